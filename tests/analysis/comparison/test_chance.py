"""The nulls behind the headlines, against hand counts and SciPy."""

import numpy as np
import pytest
from scipy import stats

from emgsynergy_gui.analysis.comparison.chance import (
    MeasuredChange,
    least_p,
    means_differ,
    people_needed,
    relabellings,
    tally,
)
from emgsynergy_gui.analysis.comparison.groups import (
    can_rule_out_chance,
    common_cycle_count,
    group_differences,
)
from emgsynergy_gui.analysis.comparison.novelty import electrode_gains, novelty


def scipy_p(first, second, statistic):
    return stats.permutation_test(
        (first, second), statistic, alternative="greater", n_resamples=np.inf
    ).pvalue


def test_few_items_are_dealt_in_every_way_as_scipy_does():
    values = np.random.default_rng(0).normal(size=9) + (np.arange(9) >= 4)
    expected = scipy_p(values[:4], values[4:], lambda a, b: abs(np.mean(a) - np.mean(b)))
    assert means_differ(values, np.arange(9) >= 4) == pytest.approx(expected)


def test_labels_stay_within_their_stratum():
    second, strata = np.array([0, 0, 1, 0, 1, 1], bool), np.repeat(["out", "back"], 3)
    deals = relabellings(second, 99, strata=strata)
    assert set(deals[:, :3].sum(axis=1)) == {1} and set(deals[:, 3:].sum(axis=1)) == {2}
    assert len(np.unique(deals, axis=0)) == 9
    assert (least_p(second, strata), least_p(second)) == (1 / 9, 1 / 20)


def test_enough_people_must_change():
    # One of eight is granted. Of the other seven, two or more pass 4.4 % of the time, and three 0.38 %.
    assert [people_needed(8, tests) for tests in (1, 2, 20)] == [3, 4, 5]
    assert (people_needed(1, 1), people_needed(2, 1)) == (1, 2)
    clear, small, unsure = MeasuredChange(5, 0.001), MeasuredChange(0.5, 0.001), MeasuredChange(5, 0.2)
    counted = tally([clear, clear, small, *[unsure] * 5], 1, 1)
    assert counted.count == 2 and not counted.beyond_chance
    assert not tally(
        [MeasuredChange(5, 0.03)], 1, 2
    ).beyond_chance  # a lone person shares 5 % between the tests


def test_the_best_of_several_measures_is_set_against_the_best_by_chance():
    def g(a, b):  # 0.86863 is Hedges' factor for 6 degrees of freedom
        return 0.86863 * (a.mean(0) - b.mean(0)) / np.sqrt((a.var(0, ddof=1) + b.var(0, ddof=1)) / 2)

    values = np.random.default_rng(3).normal(size=(8, 3))
    values[:4, 0] += 2
    found = group_differences([values[:, [column]] for column in range(3)], np.arange(8) >= 4)
    assert [one.mean_g for one in found] == pytest.approx(g(values[:4], values[4:]), rel=1e-4)
    expected = scipy_p(np.arange(4), np.arange(4, 8), lambda a, b: np.abs(g(values[a], values[b])).max())
    assert min(one.p for one in found) == pytest.approx(expected)
    assert [can_rule_out_chance(*sizes) for sizes in ((3, 3), (3, 4), (4, 4))] == [False, True, True]


def test_one_short_recording_does_not_shorten_everyones():
    assert common_cycle_count([[5, 6, 7], [12, 12, 1]]) == 5
    assert common_cycle_count([[2, 9], [12, 12]]) == 2  # or the first group would be one person


def cycles_of(weights, count, noise, random):
    made = weights @ random.exponential(size=(count, weights.shape[1], 50))
    return list(np.abs(made + random.normal(0, noise, made.shape)))


def test_more_noise_is_nothing_new_but_another_synergy_is():
    random = np.random.default_rng(0)
    weights = np.kron(np.eye(4), np.ones((2, 1)))
    baseline = cycles_of(weights, 12, 0.1, random)
    assert novelty(baseline, cycles_of(weights, 6, 0.4, random), 4).size < 0.3
    more = np.column_stack([weights, [1, 0, 0, 1, 0, 0, 0, 0]])
    found = novelty(baseline, cycles_of(more, 6, 0.1, random), 4)
    # Outside the span it has a squared length of 1 and a mean square of 2, of 8 × 2 + 2 × 4 in all.
    assert found.size == pytest.approx(100 * 2 / 24, rel=0.2) and found.p == 1 / 400


def test_the_gains_of_new_electrodes_are_found():
    random = np.random.default_rng(1)
    weights, gains = random.exponential(size=(9, 2)), np.array([1, 1, 1, 1.5, 1.2, 0.7, 0.8, 1, 1])
    values = gains[:, None] * (weights @ random.exponential(size=(2, 400)))
    assert electrode_gains(values, weights) == pytest.approx(gains, abs=0.06)
