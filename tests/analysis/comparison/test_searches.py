"""The papers' searches, on matrices made from known synergies."""

import numpy as np
import pytest

from emgsynergy_gui.analysis import factorize, find_shared_synergies
from emgsynergy_gui.analysis.comparison.attribution import TrialFit, exchange_factors, loss_from_sharing
from emgsynergy_gui.analysis.comparison.clustering import cluster_people, cluster_synergies
from emgsynergy_gui.analysis.comparison.cohort import Demands, baseline_stability, fit_cohort
from emgsynergy_gui.analysis.comparison.shared import bootstrap_ranks, complementary_pairs
from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.progress import Cancelled
from emgsynergy_gui.analysis.simulation.synergies import bursts
from emgsynergy_gui.analysis.simulation.synergy_pool import simulate_pool
from tests.workflow.compare.planted import pool_scores, shuffled

SMALL = {"samples": 600, "episodes": 12}
QUICK = {"restarts": 5, "resamples": 200}
WEIGHTS = np.array([[1, 0.6, 0.1, 0.1, 0, 0], [0.1, 0.1, 1, 0.7, 0.1, 0], [0, 0, 0, 0.1, 0.8, 1]]).T


def test_the_pool_and_its_selections_are_found_but_not_in_shuffled_data():
    pool = simulate_pool(1, **SMALL)
    found = find_shared_synergies(pool.conditions, ranks=[4] * 4, **QUICK)
    cosines, right = pool_scores(found, pool)
    assert found.weights.shape == (12, 7) and found.selection.dtype == bool
    assert np.median(cosines) >= 0.98 and right.all()
    assert not any(rows[~used].any() for rows, used in zip(found.activations, found.selection.T, strict=True))
    cosines, right = pool_scores(find_shared_synergies(shuffled(pool.conditions, 0), [4] * 4, **QUICK), pool)
    assert np.median(cosines) < 0.9 and right.mean() < 0.4


def _noisy(noises, weights=(WEIGHTS, WEIGHTS)):
    random = np.random.default_rng(0)
    clean = [own @ random.exponential(size=(own.shape[1], 600)) ** 2 for own in weights]
    noisy = (np.maximum(random.normal(v, sd), 0) for v, sd in zip(clean, noises, strict=True))
    return [np.split(values, 20, axis=1) for values in noisy]


def test_a_noisier_condition_blocks_the_published_search_but_not_the_mended_one():
    def shared(noises, **options):
        return int(
            find_shared_synergies(_noisy(noises), [3, 3], **QUICK, **options).selection.all(axis=1).sum()
        )

    assert shared((0.2, 0.2), search="published") == 3
    assert shared((0.1, 0.6), search="published") == 0
    assert shared((0.1, 0.6), search="published", join_pairs=True) == 3
    assert shared((0.1, 0.6)) == 3


def test_pairs_must_be_alike_and_never_used_together():
    selection = np.array([[1, 0], [0, 1], [1, 1], [0, 1]], bool)
    assert [pair[:2] for pair in complementary_pairs(WEIGHTS[:, [0, 0, 0, 1]], selection)] == [(0, 1)]


def test_each_condition_gets_its_own_rank():
    conditions = _noisy((0.15, 0.1), (WEIGHTS[:, :2], WEIGHTS))
    assert bootstrap_ranks(conditions, **QUICK) == ([2, 3], [True, True])


def test_the_search_reports_progress_and_can_be_cancelled():
    seen = []

    def progress(done, words):
        seen.append(done)
        if "shared by" in words:
            raise Cancelled

    with pytest.raises(Cancelled):
        find_shared_synergies(_noisy((0.1, 0.1)), [3, 3], progress=progress, **QUICK)
    assert len(seen) > 2 and seen == sorted(seen)


@pytest.mark.parametrize(
    ("conditions", "ranks", "words"),
    [
        ([[np.ones((4, 9))]], [1], "two or more conditions"),
        ([[np.ones((4, 9))]] * 2, [1], "a rank for each"),
        ([[np.ones((4, 9))], []], [1, 1], "condition 2"),
        ([[np.ones((4, 9))], [np.ones((5, 9))]], [1, 1], "same muscles"),
        ([[np.ones((4, 9))], [-np.ones((4, 9))]], [1, 1], "negative"),
        ([[np.ones((4, 9))]] * 2, [1, 5], "rank"),
    ],
)
def test_bad_arguments_say_what_was_expected(conditions, ranks, words):
    with pytest.raises(InputError, match=words):
        find_shared_synergies(conditions, ranks)


def _cohort(spread):
    random = np.random.default_rng(0)
    own = WEIGHTS * random.lognormal(0, spread, (4, 6, 3))
    return [
        [w @ (random.uniform(0.5, 1.5, (3, 1)) * bursts([0.2, 0.5, 0.8], 0.08)) for _ in range(7)]
        for w in own
    ]


@pytest.mark.parametrize("leeway", [0.1, 0.4])
def test_personal_weights_reach_their_bounds_and_never_pass_them(leeway):
    fit = fit_cohort(_cohort(0.6), 3, Demands(leeway, restarts=3))
    held = fit.pooled > 0
    ratios = fit.weights[:, held] / fit.pooled[held]
    assert (ratios.min(), ratios.max()) == pytest.approx((1 - leeway, 1 + leeway))
    assert np.linalg.norm(fit.pooled, axis=0) == pytest.approx(1)


def test_held_weights_stay_and_the_missing_synergy_is_added():
    held = np.tile(WEIGHTS[:, :2], (4, 1, 1))
    fit = fit_cohort(_cohort(0), 1, Demands(restarts=3), held)
    np.testing.assert_array_equal(fit.weights[:, :, :2], held)
    assert fit.pooled[:, 0] @ WEIGHTS[:, 2] / np.linalg.norm(WEIGHTS[:, 2]) > 0.99


def test_a_baseline_that_changes_half_way_is_not_stable():
    people = _cohort(0.05)
    people[0][4:] = [movement[[2, 0, 4, 1, 5, 3]] for movement in people[0][4:]]
    scores = baseline_stability(people, 3, Demands(restarts=3))
    assert scores[0] < 0.9 and scores[1:].min() > 0.99


def test_clusters_are_as_few_as_the_similarity_allows():
    near = WEIGHTS[:, [0, 1, 0, 2, 1]] + np.random.default_rng(0).uniform(0, 0.1, (6, 5))
    assert cluster_synergies(near).labels.tolist() == [0, 1, 0, 2, 1]
    assert cluster_people([near[:, :2], near[:, 2:]]).labels.tolist() == [0, 1, 0, 2, 1]
    assert cluster_people([near[:, [0, 2]], near[:, [0]]]).labels.tolist() == [0, 1, 0]  # one a person


def test_the_relabelling_test_cannot_beat_the_number_of_ways_to_relabel():
    random = np.random.default_rng(0)
    trials = []
    for condition in (0, 0, 1, 1):
        values = WEIGHTS @ bursts([0.2, 0.5 + 0.1 * condition, 0.8], 0.06) + random.uniform(0, 0.02, (6, 101))
        fit = factorize(values, 3, restarts=3)
        trials.append(TrialFit(values, fit.weights, fit.activations, condition))
    exchange = exchange_factors(trials)
    timing, weights = (loss_from_sharing([exchange], factor) for factor in ("timing", "weights"))
    assert timing.mean > 5 and abs(weights.mean) < 0.2
    assert timing.p == pytest.approx(1 / 3, abs=0.04)
    assert loss_from_sharing([exchange] * 3, "timing").p == pytest.approx(1 / 27, abs=0.015)
