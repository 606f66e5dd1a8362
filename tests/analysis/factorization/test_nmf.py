import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from sklearn.decomposition import NMF

from emgsynergy_gui.analysis import factorize, sweep_ranks
from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.factorization.batch import Batch, random_weights, rough_activations
from emgsynergy_gui.analysis.factorization.hals import descend
from emgsynergy_gui.analysis.factorization.multiplicative import multiply, uniform_start
from emgsynergy_gui.analysis.factorization.rank_rules import choose_rank
from emgsynergy_gui.analysis.factorization.sampling import Sampler
from emgsynergy_gui.analysis.factorization.sweep import fit_ranks
from emgsynergy_gui.project.recipes import find_recipe
from tests.analysis.factorization.planted import plain_r2, planted, similarity, unit

both_algorithms = pytest.mark.parametrize("algorithm", ["hals", "multiplicative"])


@both_algorithms
@pytest.mark.parametrize("cycles", [2, 40])  # shorter than the race's sample, and longer than the final one
def test_planted_synergies_come_back_in_order_of_time(algorithm, cycles):
    values, weights, activations = planted(cycles=cycles)
    fit = factorize(values, 3, restarts=5, algorithm=algorithm)
    assert similarity(fit.weights, weights) > 0.995
    assert similarity(fit.activations.T, activations.T) > 0.99
    assert np.linalg.norm(fit.weights, axis=0) == pytest.approx(1)
    assert (np.diff(fit.activations.argmax(axis=1)) > 0).all()
    assert fit.r2 == pytest.approx(plain_r2(values, fit.weights @ fit.activations))
    assert fit.vaf == pytest.approx(1 - ((values - fit.reconstruction) ** 2).sum() / (values**2).sum())
    assert fit.converged and fit.iterations > 0 and fit.stability > 0.99


@pytest.mark.filterwarnings("ignore:Maximum number of iterations")
def test_no_rank_fits_worse_than_scikit_learn():
    values = planted(10, 4, cycles=25, noise=0.08)[0]
    for fit in sweep_ranks(values, range(1, 8), restarts=5):
        peer = NMF(fit.rank, init="nndsvda", tol=1e-3, max_iter=500, random_state=0)
        reconstruction = (peer.fit_transform(values.T) @ peer.components_).T
        assert fit.r2 > plain_r2(values, reconstruction) - 1e-4
        if fit.rank == 4:
            assert similarity(fit.weights, peer.components_.T) > 0.999


def test_rank_one_is_the_leading_singular_pair():
    values = planted()[0]
    left, sizes, right = np.linalg.svd(values, full_matrices=False)
    assert factorize(values, 1).reconstruction == pytest.approx(
        sizes[0] * np.outer(left[:, 0], right[0]), abs=1e-5
    )


@both_algorithms
def test_same_seed_same_result_and_the_input_is_untouched(algorithm):
    values = planted(cycles=25, noise=0.1)[0]
    values.flags.writeable = False
    first, again, other = (factorize(values, 5, restarts=3, seed=s, algorithm=algorithm) for s in (7, 7, 8))
    assert np.array_equal(first.weights, again.weights) and np.array_equal(
        first.activations, again.activations
    )
    assert not np.array_equal(first.activations, other.activations)


@both_algorithms
@pytest.mark.parametrize("scale", [1e-12, 1e-6, 1e3, 1e12])
def test_the_scale_changes_only_the_activations(algorithm, scale):
    values = planted()[0]
    plain, scaled = (factorize(values * s, 3, restarts=3, algorithm=algorithm) for s in (1, scale))
    assert scaled.weights == pytest.approx(plain.weights, abs=2e-3)
    assert scaled.activations / scale == pytest.approx(plain.activations, abs=5e-3)
    assert scaled.r2 == pytest.approx(plain.r2, abs=1e-5)


@both_algorithms
def test_silent_muscles_and_samples_stay_exactly_zero(algorithm):
    values, weights, _ = planted()
    values[[4, 6]] = weights[[4, 6]] = 0
    values[:, :20] = 0
    three, full = sweep_ranks(values, [3, 8], restarts=3, algorithm=algorithm)
    assert similarity(three.weights, weights) > 0.995
    for fit in (three, full):
        assert not fit.reconstruction[[4, 6]].any()
        assert fit.reconstruction[:, :20].max() < 1e-9
        assert np.linalg.norm(fit.weights, axis=0) == pytest.approx(1)


def test_as_many_synergies_as_muscles_is_exact():
    values = planted(noise=0.1)[0]
    assert factorize(values, 8).reconstruction == pytest.approx(values, abs=1e-6)


@pytest.mark.parametrize("cycles", [1, 30])
def test_spare_synergies_do_no_harm(cycles):
    values = planted(rank=2, cycles=cycles, noise=0)[0]
    values[7] = values[0]
    assert min(fit.vaf for fit in sweep_ranks(values, range(2, 9), restarts=3)) > 0.9999


def test_a_dead_synergy_revives():
    values = planted()[0].astype(np.float32)
    weights = random_weights(np.random.default_rng(0), (1, 3, 8))
    activations = rough_activations(values, weights)
    weights[0, 2] = 0
    ended = descend(values, Batch.starting_at(weights, activations), tolerance=1e-7, max_iterations=300)
    assert similarity(ended.weights[0].T, planted()[1]) > 0.99


def test_over_relaxed_steps_never_raise_the_error():
    values = planted(noise=0.1)[0].astype(np.float32)
    weights = random_weights(np.random.default_rng(0), (6, 5, 8))
    start = Batch.starting_at(weights, rough_activations(values, weights))
    ends = [descend(values, start, tolerance=0, max_iterations=n) for n in range(1, 12)]
    errors = [((values - end.weights.swapaxes(1, 2) @ end.activations) ** 2).sum(axis=(1, 2)) for end in ends]
    assert (np.diff(errors, axis=0) < 0).all()
    assert ends[-1].errors == pytest.approx(errors[-1], rel=1e-3)


def test_multiplicative_updates_are_lee_and_seungs_and_stop_by_cheungs_rule():
    values = planted(noise=0.05)[0].astype(np.float32)
    start = uniform_start(np.random.default_rng(0), 1, 3, values.shape)
    weights, activations = start.weights[0].T.astype(float), start.activations[0].astype(float)
    curve = []
    while len(curve) < 21 or np.abs(np.diff(curve[-21:])).max() >= 1e-4:
        activations *= weights.T @ values / (weights.T @ weights @ activations)
        weights *= values @ activations.T / (weights @ activations @ activations.T)
        curve.append(plain_r2(values, weights @ activations))
    ended = multiply(values, start)
    assert abs(ended.iterations[0] - len(curve)) <= 1
    assert pytest.approx(weights, abs=2e-3) == ended.weights[0].T


def test_a_sample_has_the_whole_matrixs_gram_matrix():
    values = planted(cycles=40)[0].astype(np.float32)
    values[:, 100:300] = 0
    moments = values.astype(float) @ values.T
    sample = Sampler(values, moments).draw(100, np.random.default_rng(0))
    assert sample.shape == (8, 100)
    assert sample @ sample.T == pytest.approx(moments, rel=1e-4)


def test_a_sweep_keeps_the_callers_order():
    values = planted()[0]
    assert [fit.rank for fit in sweep_ranks(values.tolist(), (k for k in (3, 1, 3, np.int64(2))))] == [
        3,
        1,
        3,
        2,
    ]
    assert sweep_ranks(values, []) == []
    assert factorize(values, 3, restarts=1).stability is None


@given(
    arrays(
        float,
        st.tuples(st.integers(1, 6), st.integers(1, 12)),
        elements=st.sampled_from([0, 1e-9, 0.3, 1, 1e3]),
    ),
    st.sampled_from([1, 300]),
)
def test_any_valid_matrix_gives_finite_fits_that_improve_with_rank(values, repeats):
    values = np.tile(values, repeats)
    values[0, 0] = 1
    fits = sweep_ranks(values, range(1, min(values.shape) + 1), restarts=2)
    for fit in fits:
        assert np.isfinite([fit.vaf, fit.r2]).all() and np.isfinite(fit.reconstruction).all()
        assert fit.weights.min() >= 0 and fit.activations.min() >= 0
    assert (np.diff([fit.vaf for fit in fits]) > -1e-3).all()


GOOD = np.ones((3, 10))


@pytest.mark.parametrize(
    ("envelopes", "rank", "options", "words"),
    [
        (np.ones(10), 1, {}, r"muscles × samples, got shape \(10,\)"),
        (np.ones((3, 0)), 1, {}, r"got shape \(3, 0\)"),
        ([[1, 2], [3]], 1, {}, "real numbers"),
        ([["a", "b"]], 1, {}, "real numbers"),
        (GOOD * 1j, 1, {}, "complex"),
        ([[1, np.nan], [1, 1]], 1, {}, "1 NaN or infinite, the first at row 0, column 1"),
        ([[1, 1], [np.inf, 1]], 1, {}, "row 1, column 0"),
        (np.ma.masked_equal([[1.0, 2.0]], 2), 1, {}, "NaN"),
        (-GOOD, 1, {}, "no negative values"),
        (0 * GOOD, 1, {}, "zero throughout"),
        (GOOD, 0, {}, "1 or more, got 0"),
        (GOOD, 2.5, {}, "whole number"),
        (GOOD, True, {}, "whole number"),
        (GOOD, 4, {}, "at most 3 for 3 muscles × 10 samples, got 4"),
        (GOOD, 2, {"restarts": 0}, "restarts"),
        (GOOD, 2, {"seed": -1}, "seed"),
        (GOOD, 2, {"algorithm": "svd"}, "hals, multiplicative"),
    ],
)
def test_errors_say_what_was_expected_and_what_came(envelopes, rank, options, words):
    with pytest.raises(InputError, match=words):
        factorize(envelopes, rank, **options)
    with pytest.raises(ValueError, match=words):
        sweep_ranks(envelopes, [rank], **options)


def test_one_rank_given_to_a_sweep_is_explained():
    with pytest.raises(InputError, match="several ranks"):
        sweep_ranks(GOOD, 3)


def test_five_restarts_escape_the_real_cohorts_local_minima(recordings):
    files = sorted((recordings / "treadmill/cohort").glob("*.csv"))
    values = np.hstack([np.loadtxt(path, delimiter=",", skiprows=1).T for path in files])
    curves = [
        [fit.r2 for fit in sweep_ranks(values, range(5, 11), restarts=5, seed=seed)] for seed in range(8)
    ]
    assert np.ptp(curves, axis=0).max() < 2e-4  # random starts alone differ by 0.003


def test_the_real_cohort_agrees_with_musclesynergies(recordings):
    recipe = find_recipe("santuz-2017")
    reference = json.loads((recordings / "treadmill/cohort_reference.json").read_text(encoding="utf-8"))
    for name, theirs in reference.items():
        values = np.loadtxt(recordings / f"treadmill/cohort/{name}.csv", delimiter=",", skiprows=1).T
        fits = fit_ranks(values, [200], recipe)
        fit = fits[choose_rank(values, [200], fits, recipe).rank - 1]
        assert fit.rank == theirs["rank"]
        assert fit.r2 >= theirs["r2"] - 2e-4
        assert similarity(fit.weights, unit(np.array(theirs["weights"]))) >= 0.97
