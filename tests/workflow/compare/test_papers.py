"""Each paper's question on a small version of its example, from raw EMG to the sentence."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.comparison.groups import chance_of_large
from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.simulation.examples import banks, cheung, jacobs, oscari
from emgsynergy_gui.workflow.compare import answer_question
from emgsynergy_gui.workflow.compare import measure_names as names
from tests.workflow.compare.planted import (
    complementary_cosines,
    effect_sizes,
    lead,
    losses,
    opened,
    rows,
    texts,
)

PHASES = {"phases": ["Direct effect", "After-effect"]}


def quick(simulated):
    changes = {**simulated.recipe_changes, "factorization": {"restarts": 3}}
    return opened(replace(simulated, recipe_changes=changes))


def values(answer, name, **labels):
    kept = (
        m for m in answer.measures if m.name == name and all(getattr(m, k) == v for k, v in labels.items())
    )
    return np.array([measure.value for measure in kept])


def test_oscari_finds_the_planted_synergies_and_kinematics():
    simulated = oscari.build(people=2)
    with quick(simulated) as project:
        answer = answer_question(project, "complementary", PHASES)
    baseline, later = complementary_cosines(answer, simulated.truth)
    assert (len(baseline), len(later)) == (2 * 4, 2 * 2 * 2)
    assert min(*baseline, *later) >= 0.9
    assert "4 synergies; 2 new synergies" in lead(answer) and not texts(answer, "warning")
    # The hand is pushed 3 cm aside at peak speed and 0.6 of that on average, against a 15 cm target.
    phases = ("Baseline", *PHASES["phases"])
    errors = [values(answer, names.LATERAL_ERROR, condition=phase).mean() for phase in phases]
    assert errors == pytest.approx([0, 0.12, -0.088], abs=0.035)
    usual, slowed = (values(answer, names.TRAVEL_TIME, condition=phase).mean() for phase in phases[:2])
    assert slowed / usual == pytest.approx(1.2, abs=0.06)
    # Moves take 0.95 s, of which 88 % is above 5 % of peak speed, and rests take 0.45 s.
    assert usual == pytest.approx(0.95 * 0.88 / (0.95 + 0.45), abs=0.04)
    smooth, jerky = (values(answer, names.SPEED_CORRELATION, condition=phase) for phase in phases[:2])
    assert smooth.min() > 0.97 and 0.6 < jerky.mean() < 0.95
    lags = values(answer, names.PEAK_LAG, condition="Baseline", direction="positive").reshape(2, 4)
    assert np.sort(lags)[:, 0] == pytest.approx(0.15 - 0.5, abs=0.06)


def test_oscari_finds_nothing_new_where_nothing_was_planted():
    with quick(oscari.build(people=1, complementary=False)) as project:
        answer = answer_question(project, "complementary")
    assert [row["New synergies"] for row in rows(answer, "Phases")] == [0] * 10
    assert "without a new one" in lead(answer)


def test_banks_finds_the_more_variable_group_whatever_the_scaling():
    simulated = banks.build()
    with quick(replace(simulated, trials=simulated.trials[:3] + simulated.trials[5:8])) as project:
        answer = answer_question(project, "sensitivity", {"ranks": "3"})
    variability = effect_sizes(answer, "Responders", names.WEIGHT_VARIABILITY)
    similarity = effect_sizes(answer, "Responders", names.ACTIVATION_SIMILARITY)
    assert (len(variability), len(similarity)) == (15, 30)
    assert variability.min() >= 0.8 and similarity.max() <= -0.8
    assert "too few to tell a difference from chance" in lead(answer) and not answer.finding
    assert [row["Analyses"] for row in rows(answer, "Analyses with")] == [15, 10, 10, 10]
    variant = "Peak per cycle, varying, weight length 1"
    a, b = (
        values(answer, names.WEIGHT_VARIABILITY, variant=variant, group=g)
        for g in ("Responders", "Non-responders")
    )
    by_hand = 0.79788 * (a.mean() - b.mean()) / np.sqrt((a.var(ddof=1) + b.var(ddof=1)) / 2)
    assert np.isclose(variability, by_hand, rtol=1e-4).any()
    by_fit = defaultdict(list)
    for one in answer.measures:
        if one.name == names.VAF:
            by_fit[one.subject, one.variant.rpartition(",")[0]].append(one.value)
    assert len(by_fit) == 6 * 10 and max(map(np.ptp, by_fit.values())) < 1e-6


def test_the_chance_of_a_large_effect_agrees_with_a_simulation():
    a, b = np.random.default_rng(0).normal(size=(2, 20_000, 5))
    sizes = 0.9027 * (a.mean(1) - b.mean(1)) / np.sqrt((a.var(1, ddof=1) + b.var(1, ddof=1)) / 2)
    assert chance_of_large(5, 5) == pytest.approx(np.mean(np.abs(sizes) >= 0.8), abs=0.01)


@pytest.fixture(scope="module")
def loads():
    simulated = cheung.build(people=1)
    with quick(replace(simulated, trials=simulated.trials[:3])) as project:
        yield project, answer_question(project, "shared")


def test_cheung_finds_the_load_synergy_and_the_changed_burst(loads):
    _, answer = loads
    assert "4 synergies are shared by all 3 conditions, and 1 is used only in Load 1" in lead(answer)
    assert texts(answer, "plain") == [
        "Bursts outside the baseline's range in most cycles: "
        "Synergy 3 is longer in swing (Load 1); Synergy 3 is higher in swing (Load 1)."
    ]
    # A Gaussian burst with an SD of 0.055 × 1.2 s is above 5 % of its peak for ±2.45 SD round 0.42 × 1.2 s.
    push_off = {"synergy": "Synergy 2", "variant": "Stance", "condition": "Before load"}
    assert np.median(values(answer, names.BURST_DURATION, **push_off)) == pytest.approx(0.32, abs=0.04)
    assert np.median(values(answer, names.BURST_ONSETS[0], **push_off)) == pytest.approx(0.34, abs=0.04)
    assert not len(values(answer, names.BURST_COUNT, synergy="Synergy 5", condition="Before load"))
    loaded, after = (values(answer, names.FIGURAL_DISTANCE, condition=c) for c in ("Load 1", "After load 1"))
    assert np.median(loaded) > 1.3 * np.median(after)


def test_cheung_times_bursts_alike_in_normalised_cycles(loads):
    project, natural = loads
    recipe = project.study.recipe.with_choices(cycles={"timing": "phases"})
    stretched = project.with_study(replace(project.study, recipe=recipe))
    answer = answer_question(stretched, "shared", {"others": "After load 1", "rank": 4})
    where = {"synergy": "Synergy 4", "variant": "Swing", "condition": "Before load"}
    for name in (names.BURST_DURATION, names.BURST_ONSETS[0]):
        assert np.median(values(answer, name, **where)) == pytest.approx(
            np.median(values(natural, name, **where)), abs=0.02
        )


def test_cheung_takes_descriptors_from_a_table_that_describes_every_cycle(loads, tmp_path):
    project, earlier = loads
    lines = [f"{row['Trial']},{row['Start (s)']:.2f},{row['Cycle']}" for row in rows(earlier, "Cycles")]
    path = tmp_path / "lengths.csv"
    settings = {"descriptor_file": str(path), "others": "After load 1", "rank": 4}
    path.write_text("\n".join(["Trial,Start (s),Step length", *reversed(lines)]), encoding="utf-8")
    found = rows(answer_question(project, "shared", settings), "Cycles")
    assert len(found) == 48 and all(row["Step length"] == row["Cycle"] for row in found)
    path.write_text("\n".join(["Trial,Start (s),Step length", *lines[1:]]), encoding="utf-8")
    with pytest.raises(
        InputError, match=r"lengths.csv does not describe the cycle at .* of simulated_person_1"
    ):
        answer_question(project, "shared", settings)
    path.write_text("Name,Length\nAnn,3\nBo,4\n", encoding="utf-8")
    with pytest.raises(InputError, match="not a table of descriptors"):
        answer_question(project, "shared", settings)


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ("timing", "the timing changed, not the weights"),
        ("weights", "the weights changed, not the timing"),
        ("none", "neither the timing nor the weights"),
    ],
)
def test_jacobs_attributes_the_planted_change(change, verdict):
    with quick(jacobs.build(change=change, people=1, visits=2, unpowered=3, powered=3)) as project:
        answer = answer_question(project, "timing-weights")
    assert verdict in lead(answer), losses(answer)
    assert len(values(answer, names.MUSCLE_R2)) == 12
    for name in names.SCALED_R2.values():
        assert len(values(answer, name, variant="Timing")) == 12


def test_jacobs_halves_a_lone_trial_and_does_not_claim_too_much():
    with quick(jacobs.build(people=1, visits=1, unpowered=1, powered=1)) as project:
        answer = answer_question(project, "timing-weights", {"rank": 4})
    assert "the timing may have changed, but these trials cannot rule out chance" in lead(answer)
    assert any("cut into halves" in note for note in texts(answer, "point")) and not answer.finding
    assert rows(answer, "Extra loss")[0]["Cycles in each"] == 3  # of 7 strides
