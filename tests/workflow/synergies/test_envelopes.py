"""What is pooled under the default recipe, and what is kept from harming the rest."""

from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.processing.knocks import knocked_cycles
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.project.cycles import with_cycle_edits
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.recipes import find_recipe
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.synergies.running import prepare_envelopes
from tests.studies import with_recording

LEG = {"right": gait_synergies(8, np.random.default_rng(0))}


def walk(seed, change=lambda number, channel: channel.samples, name=""):
    recording = simulate_gait(LEG, strides=4, seed=seed, name=name or f"walk{seed}").recording
    channels = (
        replace(c, samples=change(n, c)) if c.role == "emg" else c for n, c in enumerate(recording.channels)
    )
    return replace(recording, channels=tuple(channels))


def with_two_walks(third=None, **labels):
    project = Project(Study(recipe=find_recipe("clinical-gait")))
    project = with_recording(with_recording(project, walk(1)), walk(2))
    return with_recording(project, third, **labels) if third else project


def walking(project):
    return next(one for one in prepare_envelopes(project) if not one.labels.condition)


def test_another_condition_changes_neither_the_scale_nor_the_muscles_of_walking():
    crouch = walk(3, lambda n, c: c.samples * {0: 0, 1: 3}.get(n, 1))
    alone, beside = walking(with_two_walks()), walking(with_two_walks(crouch, condition="Crouch"))
    assert np.array_equal(alone.envelopes.values, beside.envelopes.values)


@pytest.mark.parametrize(
    ("third", "words"),
    [
        (walk(3, lambda n, c: 0 * c.samples), "walk3 was left out: most of its channels have no"),
        (walk(3, lambda n, c: c.samples * (n < 3)), "walk3 was left out: most of its channels have no"),
        (walk(3, name="Static 01"), "Static 01 was left out: by its name it is a standing"),
    ],
)
def test_a_trial_that_is_no_walk_is_left_out_and_harms_no_other(third, words):
    found = walking(with_two_walks(third))
    assert np.array_equal(found.envelopes.values, walking(with_two_walks()).envelopes.values)
    assert any(note.startswith(words) for note in found.notes)


def test_a_standing_trial_with_a_condition_of_its_own_is_analysed():
    project = with_two_walks(walk(3, name="Static 01"), condition="Marching")
    assert [one.labels.condition for one in prepare_envelopes(project)] == ["", "Marching"]


def test_a_knock_rejects_its_stride_unless_the_user_includes_it():
    def knocked(number, channel):
        burst = np.exp(-(((channel.times - 3.0) / 0.08) ** 2)) * np.random.default_rng(number).normal(
            size=len(channel.times)
        )
        return channel.samples + (number < 3) * np.ptp(channel.samples) * burst

    project = with_two_walks(walk(3, knocked))
    found = walking(project)
    (rejected,) = found.rejected
    assert rejected.cycle.start_s < 3.0 < rejected.cycle.end_s and rejected.cycle.rejected.startswith(
        "A knock"
    )
    assert any("One cycle was left out of walk3" in note for note in found.notes)
    study = project.study.with_trials(
        [rejected.trial_id], lambda trial: with_cycle_edits(trial, [rejected.cycle], included=True)
    )
    assert not walking(project.with_study(study)).rejected


@pytest.mark.parametrize(
    ("peaks", "found"),
    [
        ([[1, 1, 1], [2.6, 2.6, 1]], {1: [0, 1]}),
        ([[1, 1, 1], [2.4, 9, 1]], {}),
        ([[1, 1, 1]] * 4 + [[3, 3, 3]] * 3, {}),
        ([[3, 3, 1, 1], [1, 1, 3, 3]], {}),
    ],
)
def test_a_knock_is_rare_and_in_two_muscles(peaks, found):
    assert (
        knocked_cycles(
            [np.pad(np.array(each, float)[:, None], ((0, 0), (2, 2)), constant_values=0.1) for each in peaks],
            2.5,
        )
        == found
    )


def test_a_trial_a_thousand_times_the_others_is_named():
    assert not any("times that" in note for note in walking(with_two_walks(walk(3))).notes)
    notes = walking(with_two_walks(walk(3, lambda n, c: 1000 * c.samples))).notes
    assert any("walk3 is about 1,000 times that of walk" in note for note in notes)
