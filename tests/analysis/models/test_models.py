import numpy as np
import pytest

from emgsynergy_gui.analysis import (
    factorize_mixed,
    factorize_space_by_time,
    factorize_temporal,
    factorize_time_varying,
)
from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.factorization.matching import match
from emgsynergy_gui.analysis.models.prediction import as_good_as_the_best, score_models
from tests.analysis.models import planted

SHAPES = pytest.mark.parametrize(
    ("seed", "episodes", "muscles", "points", "rank"),
    [(0, 30, 8, 100, 3), (1, 20, 12, 60, 4), (2, 60, 6, 80, 2), (3, 40, 16, 100, 5)],
)


def least_similarity(truth, found):
    return match(truth, found)[2].min()


def vaf_of(stack, reconstruction):
    return 1 - np.sum((stack - reconstruction) ** 2) / np.sum(stack**2)


@SHAPES
def test_temporal_patterns_come_back(seed, episodes, muscles, points, rank):
    stack, patterns = planted.temporal(np.random.default_rng(seed), episodes, muscles, points, rank)
    fit = factorize_temporal(list(stack), rank, seed=seed)
    assert least_similarity(patterns.T, fit.patterns.T) >= 0.95
    assert fit.vaf == pytest.approx(vaf_of(stack, fit.weights @ fit.patterns)) and fit.vaf > 0.99


@SHAPES
def test_space_by_time_modules_come_back(seed, episodes, muscles, points, rank):
    timings = 2 + seed
    rng = np.random.default_rng(seed)
    stack, (weights, patterns) = planted.space_by_time(rng, episodes, muscles, points, rank, timings)
    fit = factorize_space_by_time(list(stack), spatial=rank, temporal=timings, seed=seed)
    assert least_similarity(weights, fit.weights) >= 0.95
    assert least_similarity(patterns.T, fit.patterns.T) >= 0.95
    rebuilt = np.einsum("ms,ets,tp->emp", fit.weights, fit.coefficients, fit.patterns)
    assert fit.vaf == pytest.approx(vaf_of(stack, rebuilt)) and fit.vaf > 0.99
    assert fit.coefficients.min() >= 0


@SHAPES
def test_time_varying_waveforms_and_their_onsets_come_back(seed, episodes, muscles, points, rank):
    rng = np.random.default_rng(seed)
    stack, (waveforms, onsets) = planted.time_varying(rng, episodes, muscles, points, rank, 30)
    fit = factorize_time_varying(list(stack), rank, duration=30, seed=seed)
    _, order, cosines = match(waveforms.reshape(rank, -1).T, fit.waveforms.reshape(rank, -1).T)
    assert cosines.min() >= 0.95
    assert np.mean(abs(fit.onsets[:, order] - onsets) <= 1) >= 0.95
    rebuilt = np.zeros_like(stack)
    for (episode, k), onset in np.ndenumerate(fit.onsets):
        rebuilt[episode, :, onset : onset + 30] += fit.amplitudes[episode, k] * fit.waveforms[k]
    assert fit.vaf == pytest.approx(vaf_of(stack, rebuilt)) and fit.vaf > 0.99


def test_time_varying_episodes_may_differ_in_length():
    stack, (_, onsets) = planted.time_varying(np.random.default_rng(0), rank=2)
    episodes = [episode[:, : last + 25] for episode, last in zip(stack, onsets.max(axis=1), strict=True)]
    fit = factorize_time_varying(episodes, 2, duration=25)
    assert fit.vaf > 0.99 and (fit.onsets.max(axis=1) <= onsets.max(axis=1)).all()


@SHAPES
def test_mixed_weights_come_back_with_their_signs(seed, episodes, muscles, points, rank):
    stack, weights = planted.mixed(np.random.default_rng(seed), episodes, muscles, points, rank)
    fit = factorize_mixed(np.hstack(stack), rank, signed_rows=range(muscles, muscles + 3), seed=seed)
    assert least_similarity(weights, fit.weights) >= 0.95
    assert fit.weights[:muscles].min() >= 0 > fit.weights[muscles:].min() and fit.activations.min() >= 0


@pytest.mark.parametrize("model", ["spatial", "temporal", "space_by_time", "time_varying", "mixed"])
def test_data_made_by_one_model_are_best_described_by_it(model):
    rng = np.random.default_rng(5)
    stack, _ = getattr(planted, model)(rng)
    kinematics = stack[:, 10:] if model == "mixed" else planted.spatial(rng)[0][:, :2] - 0.3
    best = as_good_as_the_best(score_models(stack[:, :10], kinematics, most=4, duration=25))[0]
    assert (best.model, best.size) == (model, (3, 2) if model == "space_by_time" else (3,))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: factorize_temporal([], 1), "one number of muscles"),
        (lambda: factorize_temporal([np.ones((3, 9)), np.ones((3, 8))], 1), "one length"),
        (lambda: factorize_space_by_time([np.ones((3, 9))], 4, 1), "at most 3"),
        (lambda: factorize_time_varying([np.ones((3, 9))], 1, 10), "at most 9 points"),
        (lambda: factorize_mixed(np.ones((3, 9)), 1, [3]), "below 3"),
        (lambda: factorize_mixed(np.full((3, 9), np.nan), 1, [2]), "finite"),
    ],
)
def test_bad_arguments_say_what_was_expected(call, words):
    with pytest.raises(InputError, match=words):
        call()
