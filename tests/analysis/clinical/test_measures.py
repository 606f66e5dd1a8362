import numpy as np
import pytest
from scipy.optimize import nnls

from emgsynergy_gui.analysis import factorize
from emgsynergy_gui.analysis.clinical.complexity import (
    count_range,
    lowest_usual_walk_dmc,
    mean_products,
    tvaf1_of,
    walk_dmc,
)
from emgsynergy_gui.analysis.clinical.group_correlation import group_correlations, linked_pairs
from emgsynergy_gui.analysis.clinical.merging import MergeLimits, find_merges
from emgsynergy_gui.analysis.clinical.naming import gait_names
from emgsynergy_gui.analysis.clinical.symmetry import (
    chance_timing_similarity,
    chance_weight_similarity,
    left_right_similarity,
)
from emgsynergy_gui.analysis.clinical.timing import activity_width, centre_of_activity
from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.simulation.gait import gait_synergies

PERCENT = np.linspace(0, 100, 101)
TYPICAL = gait_synergies()
MUSCLES = [
    *("tibialis_anterior", "soleus", "gastrocnemius_medialis", "vastus_medialis"),
    *("rectus_femoris", "semitendinosus", "biceps_femoris", "gluteus_medius"),
]


def burst(centre, sd):
    return np.exp(-0.5 * (((PERCENT - centre + 50) % 100 - 50) / sd) ** 2)


def test_bursts_at_98_and_2_percent_centre_on_zero():
    assert centre_of_activity(burst(98, 3) + burst(2, 3)) == pytest.approx(0, abs=1e-6)
    assert centre_of_activity(burst(97, 5)) == pytest.approx(97)
    assert np.isnan(centre_of_activity(np.ones(101)))


def test_a_single_movement_does_not_wrap_round():
    assert centre_of_activity(PERCENT, circular=False) == pytest.approx(200 / 3, abs=0.01)


def test_width_is_the_full_width_at_half_maximum_whatever_the_floor():
    assert activity_width(burst(1, 8) + 5) == pytest.approx(2.3548 * 8, abs=0.05)


def test_walk_dmc_by_hand():
    assert walk_dmc(0.80, [0.60, 0.65, 0.70]) == pytest.approx(70)
    with pytest.raises(InputError):
        walk_dmc(0.8, [0.6, 0.6])


def test_tvaf1_from_products_is_the_vaf_of_one_synergy():
    values = np.random.default_rng(0).random((6, 300)) ** 3
    fit = factorize(values, 1)
    vaf = 1 - ((values - fit.weights @ fit.activations) ** 2).sum() / (values**2).sum()
    assert tvaf1_of(mean_products(values)) == pytest.approx(vaf, abs=1e-5)


def test_names_follow_the_synergies_in_any_order():
    order = [2, 0, 3, 1]
    names = gait_names(TYPICAL.weights[:, order], TYPICAL.activations[order], MUSCLES)
    assert [found.name for found in names] == [
        "Foot clearance",
        "Weight acceptance",
        "Leg deceleration",
        "Push-off",
    ]


def test_the_right_muscles_at_the_wrong_time_are_named_by_their_time():
    activations = TYPICAL.activations.copy()
    activations[1] = burst(10, 6)
    assert gait_names(TYPICAL.weights, activations, MUSCLES)[1].name == "Calf, in early stance"


def test_a_planted_blend_is_merged_with_scipys_coefficients():
    parts = TYPICAL.weights / np.linalg.norm(TYPICAL.weights, axis=0)
    wholes = np.column_stack([parts[:, 2], parts[:, :2] @ [0.8, 0.5], parts[:, 3]])
    (merge,) = find_merges(wholes, parts)
    assert (merge.whole, merge.parts) == (1, (0, 1))
    expected = nnls(parts, wholes[:, 1] / np.linalg.norm(wholes[:, 1]))[0][:2]
    assert merge.coefficients == pytest.approx(expected, abs=1e-4)
    assert find_merges(wholes, parts, MergeLimits(coefficient=0.6)) == ()


def test_two_typical_legs_are_not_merged_into_each_other():
    rng = np.random.default_rng(0)
    assert not any(find_merges(*(gait_synergies(rng=rng).weights for _ in range(2))) for _ in range(50))


def test_left_right_similarity_by_hand():
    left, right = np.array([[1.0, 0], [0, 1], [0, 0]]), np.array([[0, 1.0], [1, 0], [1, 0]])
    timing = np.array([burst(20, 5), burst(70, 5)])
    symmetry = left_right_similarity(left, right, timing, timing[::-1])
    assert (symmetry.weights, symmetry.activations) == pytest.approx(((1 + 0.5**0.5) / 2, 1))


def test_chance_similarity_by_hand():
    # One muscle of four lands on its own row in a quarter of the shuffles.
    alone = np.eye(4)[:, :1]
    assert chance_weight_similarity(alone, alone) == pytest.approx(0.25, abs=0.07)
    first, second = burst(20, 5), burst(70, 9)
    shifted = [first @ np.roll(second, shift) for shift in range(101)]
    expected = np.mean(shifted) / np.linalg.norm(first) / np.linalg.norm(second)
    assert chance_timing_similarity(first, second) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("curve", "count", "span"),
    [
        ([0.7, 0.8, 0.89, 0.93, 0.96], 4, (3, 4)),
        ([0.7, 0.8, 0.86, 0.93, 0.96], 4, (4, 4)),
        ([0.7, 0.8, 0.86, 0.93, 0.96], 5, (4, 5)),
        ([0.7, 0.8, 0.85], 3, (3, 3)),
    ],
)
def test_the_counts_range_runs_from_88_to_92_percent(curve, count, span):
    assert count_range(curve, 0.9, count) == span


def test_few_controls_lower_the_walk_dmc_that_stands_out():
    assert lowest_usual_walk_dmc(30) == 80
    assert lowest_usual_walk_dmc(3) == round(100 - 10 * 2.920 * (4 / 3) ** 0.5)  # t(95 %, 2) from a table


def test_groups_correlate_as_their_summed_envelopes_do():
    values = np.random.default_rng(0).random((8, 200)) + np.linspace(0, 1, 200)
    values[0] = 0.3
    found = group_correlations(mean_products(values), values.mean(axis=1), MUSCLES)
    calf, hamstrings = values[[1, 2]].sum(axis=0), values[[5, 6]].sum(axis=0)
    assert found[1, 3] == pytest.approx(np.corrcoef(calf, hamstrings)[0, 1])
    assert set(found) == {(0, 1), (0, 3), (1, 3)}  # a constant tibialis anterior is in no pair


def test_pairs_that_share_a_group_are_one_merge():
    assert linked_pairs([(0, 1), (2, 3)]) == [[(0, 1)], [(2, 3)]]
    assert linked_pairs([(0, 1), (2, 3), (1, 3)]) == [[(0, 1), (2, 3), (1, 3)]]
