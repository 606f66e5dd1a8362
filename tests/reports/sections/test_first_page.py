from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.progress import no_progress
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.charts.section import Facts, Paragraph
from emgsynergy_gui.project.cycles import marked_cycles, with_cycle_edits
from emgsynergy_gui.reports.clinical import clinical_report
from emgsynergy_gui.reports.report import ReportOptions
from emgsynergy_gui.workflow.synergies.running import analyse_study
from tests.faulty import unplugged, visit, walk
from tests.studies import edited, walking_project

OPTIONS = ReportOptions(
    left_out=frozenset({"envelopes", "comparison", "synergies", "reconstruction", "exclusions"})
)


def page_one(project):
    analyse_study(project, workers=1)
    blocks = clinical_report(project, OPTIONS, no_progress).sections[0].blocks
    facts = {fact.label: fact for block in blocks if isinstance(block, Facts) for fact in block.facts}
    return facts, " ".join(block.text for block in blocks if isinstance(block, Paragraph))


@pytest.mark.parametrize("condition", ["barefoot", ""])
def test_visits_that_are_not_compared_say_why(condition):
    project = walking_project(trials=2)
    first, second = project.study.trials
    project = edited(project, first, visit="1", condition="barefoot")
    facts, text = page_one(edited(project, second, visit="2", condition=condition))
    caution = "Not compared with visit 1: its condition is “barefoot”, and this one’s is not stated."
    assert (caution in text) == (not condition)
    assert ("since visit 1" in text) == bool(condition)
    assert facts["Date of visit"].note == "Also in this report: Visit 1"


def test_a_single_cycle_gives_no_reassurance():
    project = visit(walk())
    assert "Nothing stands out" in (text := page_one(project)[1]) and "looked for only in the calf" in text
    (trial,) = project.study.trials
    others = with_cycle_edits(trial, marked_cycles(trial)[1:], included=False, reason="Stumble")
    _, text = page_one(edited(project, trial, cycle_edits=others.cycle_edits))
    assert "One cycle is too few to judge" in text and "Nothing stands out" not in text


def test_the_cadence_is_of_both_legs():
    walks = (
        simulate_gait({side: gait_synergies()}, strides=5, stride_s=seconds, name=side, seed=0).recording
        for side, seconds in (("left", 1.0), ("right", 1.2))
    )
    facts, _ = page_one(visit(*walks))
    shown = facts["Walking speed"].note if "Walking speed" in facts else facts["Cadence"].value
    assert float(shown.split()[0]) == pytest.approx((120 + 100) / 2, abs=3)


def test_empty_inputs_are_not_counted_as_lost_channels():
    recording = walk()
    muscle = next(channel for channel in recording.channels if channel.role == "emg")
    spare = (
        replace(muscle, label=f"EMG {n}", key="", muscle=None, samples=np.zeros_like(muscle.samples))
        for n in range(9, 17)
    )
    facts, _ = page_one(visit(replace(recording, channels=(*recording.channels, *spare))))
    assert facts["Channels used"].value == "8 of 8" and "Left out" not in facts["Channels used"].note


def test_a_report_of_unplugged_electrodes_points_to_the_electrodes():
    dead = {channel.label: unplugged for channel in walk().channels if channel.role == "emg"}
    with pytest.raises(InputError) as caught:
        page_one(visit(walk(**dead)))
    assert caught.value.place == "electrodes" and "no usable signal" in caught.value.cause
