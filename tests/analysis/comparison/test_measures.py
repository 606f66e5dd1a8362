"""The small measures, against hand calculations."""

import numpy as np
import pytest

from emgsynergy_gui.analysis.comparison.attribution import paired_scores, scaled_to_chance
from emgsynergy_gui.analysis.comparison.bursts import BURST_THRESHOLD, find_bursts
from emgsynergy_gui.analysis.comparison.modulation import (
    behavioural_overlap,
    figural_distance,
    figural_distances,
    flagged_excess,
    modulation,
    nearest_baseline,
    rank_test,
)
from emgsynergy_gui.analysis.comparison.movements import (
    along_main_axis,
    cue_period,
    edge_means,
    half_distance,
    lateral_error,
    peak_lag,
    profile_correlation,
    speed_correlations,
)
from emgsynergy_gui.analysis.comparison.similarity import delay_percent, likeness, transfer
from emgsynergy_gui.analysis.comparison.variants import activation_consistency, weight_error
from emgsynergy_gui.analysis.envelopes import Episode
from emgsynergy_gui.analysis.recording import Cycle
from emgsynergy_gui.analysis.simulation.synergies import bursts


def test_bursts_close_short_gaps_and_then_drop_short_bursts():
    #                 two 20 ms pieces, 10 ms apart | 20 ms gap | 30 ms | gap | exactly 40 ms
    activation = np.array([0, 2, 2, 0, 3, 2, 0, 0, 9, 9, 9, 0, 0, 0, 4, 5, 4, 4])
    found = find_bursts(activation, 0.01, 1)
    assert [(b.onset_s, b.duration_s, b.peak) for b in found] == [
        pytest.approx((0.01, 0.05, 3)),
        pytest.approx((0.14, 0.04, 5)),
    ]
    assert find_bursts(np.zeros(9), 0.01, 0) == ()


def test_a_burst_is_what_exceeds_a_twentieth_of_the_peak():
    triangle = 100.0 - np.abs(np.arange(-100, 101))  # above 5 from sample 6 to sample 194
    (burst,) = find_bursts(triangle, 0.01, BURST_THRESHOLD * triangle.max())
    assert (burst.onset_s, burst.duration_s) == pytest.approx((0.06, 1.89))


def test_figural_distance_ignores_speed_and_the_starting_point():
    line = np.array([[0.0, 0], [1, 0], [2, 0]])
    assert figural_distance(line, np.array([[0.0, 1], [2, 1]])) == pytest.approx((4 + np.sqrt(2)) / 5)
    assert figural_distance(line, line[[0, 0, 1, 2, 2]]) == 0
    assert figural_distances([line, line + 7], np.array([[1], [0]])).tolist() == [0, 0]


def test_neighbours_are_baseline_episodes_and_never_the_episode_itself():
    descriptors = np.array([[0.0], [1], [3], [7], [2.9]])
    nearest = nearest_baseline(descriptors, np.array([1, 1, 1, 1, 0], bool), 2)
    assert nearest.tolist() == [[1, 2], [0, 2], [1, 0], [2, 1], [2, 1]]


def test_modulation_flags_a_change_but_not_a_more_vigorous_movement():
    random = np.random.default_rng(0)
    vigour = np.r_[random.uniform(0, 10, 200), random.uniform(7, 9, 40)]
    values = vigour + random.normal(0, 0.1, 240) + 1.0 * (np.arange(240) >= 220)
    is_baseline = np.arange(240) < 200
    flags = modulation(values, nearest_baseline(vigour[:, None], is_baseline), is_baseline).flags
    assert np.abs(flags[:200]).sum() == 10
    assert np.abs(flags[200:220]).sum() <= 3
    assert (flags[220:] == 1).all()


def test_measures_of_a_movement():
    assert [float(mean) for mean in edge_means(np.arange(10.0))] == [0.5, 8.5]
    velocities = np.array([[0, 1, 2, 1, 0], [0, -1, -2, -1, 0.0]])
    activations = np.array([[[0, 0, 0, 1, 0], [0, 0, 0, 0, 0.0]]] * 2)
    np.testing.assert_equal(peak_lag(activations, velocities), [[0.25, np.nan]] * 2)
    assert lateral_error(-0.015 * velocities, velocities, 0.15) == pytest.approx([0.08, 0.08])
    assert profile_correlation(velocities, 3 * velocities[0] + 1) == pytest.approx([1, -1])


def test_speed_profiles_are_correlated_with_the_baselines_mean_in_their_own_direction():
    baseline = np.array([[0, 1, 3, 1, 0], [0, 1, 1, 1, 0], [0, -2, -1, -1, 0.0]])
    later = np.array([[0, 2, 1, 1, 0], [0, -4, -2, -2, 0], [0, 1, 2, 1, 0.0]])
    found = speed_correlations(
        later, np.array(["out", "back", "up"]), baseline, np.array(["out", "out", "back"])
    )
    # Against (0, 1, 2, 1, 0), with both means 0.8: Σxy = 5 − 3.2, and Σx² = Σy² = 6 − 3.2.
    np.testing.assert_allclose(found, [1.8 / 2.8, 1, np.nan])


def test_the_cue_period_is_the_median_gap_between_onsets_within_a_trial():
    def episodes(trial, *onsets):
        return [Episode(trial, Cycle(onset, onset + 1), 100) for onset in onsets]

    ann, bo = episodes("a", 0, 1.7, 3.5) + episodes("b", 40, 42), episodes("c", 5, 6.9, 16)
    assert cue_period([ann, bo]) == pytest.approx(1.9)  # of 1.7, 1.8, 1.9, 2.0 and 9.1
    assert np.isnan(cue_period([episodes("a", 0) + episodes("b", 2)]))


def test_a_slanting_movement_is_measured_along_its_own_line_without_its_tremor():
    times = np.arange(400) / 200
    speed = np.sin(np.pi * times)
    velocity = np.outer(speed + 0.3 * np.sin(2 * np.pi * 50 * times), [0.6, -0.8])
    assert along_main_axis(velocity, 200)[40:-40] == pytest.approx(-speed[40:-40], abs=0.002)
    assert half_distance(np.array([[0.3, 0.3], [-0.2, -0.2]]), [1.0, 2.5]) == pytest.approx(0.2)


def test_kruskal_wallis_of_burst_measures_skips_what_is_unknown():
    # Rank sums of 6 and 15: H = 12 / (6 × 7) × (36 + 225) / 3 − 21.
    samples = [np.array([1, 2, 3, np.nan]), np.array([4.0, 5, 6]), np.array([9.0])]
    assert rank_test(samples) == pytest.approx((27 / 7, 1, 0.0495), abs=1e-4)
    assert rank_test([np.array([0.3, 0.1 + 0.2]), np.array([0.3, 0.3])]) is None


def test_overlap_sets_distances_to_the_baseline_against_those_within_it():
    descriptors = np.array([[0.0], [1], [3], [7], [8], [9]])
    (found,) = behavioural_overlap(descriptors, np.arange(6) < 3)
    assert np.array(found.means) * descriptors.std() == pytest.approx([(1 + 1 + 2) / 3, (4 + 5 + 6) / 3])
    assert found.p == pytest.approx(0.0463, abs=1e-4)  # H = 27/7 over 1 − 6/210 for the tie


def test_flags_count_only_beyond_the_baselines_own():
    flags, is_baseline = np.array([1, 0, -1, 0, 1, 1, 1, 0]), np.arange(8) < 4
    assert flagged_excess(flags, is_baseline, ~is_baseline) == (0.5, -0.25)


def test_sign_tests_count_people_beside_the_published_count_of_muscles():
    before = np.zeros((2, 3))
    found = paired_scores([(before, before + 1), (before, before + 2)], ["Ann", "Bo"])
    assert (found.people_higher, found.p_of_people) == (2, pytest.approx(2 / 2**2))
    assert found.p_of_muscles == pytest.approx(2 / 2**12)


def test_variability_between_cycles():
    assert weight_error(np.array([1.0, 3.0]).reshape(2, 1, 1)) == pytest.approx(1)
    shifted = np.array([[[1.0, 1, 0, 0]], [[0, 2, 2, 0]]])
    assert activation_consistency(shifted) == pytest.approx((0.5, 1))
    assert np.isnan([weight_error(np.ones((1, 2, 2))), *activation_consistency(shifted[:1])]).all()


def test_scores_are_scaled_from_chance_to_perfect_and_cut():
    scaled = scaled_to_chance(np.array([[0.7, 0.05], [0.1, 0.3], [1, 0]]), np.array([0.4, 0.2]))
    np.testing.assert_allclose(scaled, [[50, 75], [0, 0], [100, 100]])


def test_delay_goes_the_short_way_round_a_gait_cycle():
    late, early = bursts([0.95, 0.03], 0.05)
    assert (delay_percent(late, early, circular=True), delay_percent(early, late, circular=True)) == (8, -8)
    assert delay_percent(*bursts([0.2, 0.8], 0.05, circular=False), circular=False) == 60


def test_unrelated_weights_beat_chance_one_time_in_twenty():
    random = np.random.default_rng(1)
    found = [likeness(*random.exponential(size=(2, 8, 3)), shuffles=100, seed=seed) for seed in range(100)]
    assert 1 <= sum(one.cosines.mean() > one.chance_of_mean for one in found) <= 11
    assert 0.02 < np.mean([one.cosines > one.chance for one in found]) < 0.09


def test_weights_in_another_order_are_matched_and_rebuild_the_emg():
    random = np.random.default_rng(2)
    weights = random.exponential(size=(8, 3)) ** 2
    alike = likeness(weights, weights[:, [2, 0]], shuffles=50)
    assert (alike.first.tolist(), alike.second.tolist()) == ([0, 2], [1, 0])
    rebuilt = transfer(weights @ random.random((3, 80)), weights, weights[:, ::-1], shuffles=20)
    assert rebuilt.borrowed == pytest.approx(1) and rebuilt.chance < 0.9
