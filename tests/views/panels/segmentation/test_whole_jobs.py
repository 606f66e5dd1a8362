"""From a recording without events or sides to synergies."""

import pytest
from PySide6.QtCore import Qt

from emgsynergy_gui.project.planning import plan
from tests.views.using import open_dialog, words_in


def test_the_reaching_example_opens_from_the_start_page(user):
    user.click(user.window.start_page.examples["reaching"])
    panel = user.show()
    assert panel.description.text() == "5 % of each movement's peak speed, from Hand velocity"
    assert [row[-1] for row in user.rows] == ["positive", "negative"] * 8
    assert user.traces.threshold.level == 5
    project = user.session.project
    assert [project.result(unit).rank for unit in plan(project.study).units] == [3, 3, 3]


@pytest.mark.parametrize(("name", "muscles"), [("bts_walk", 4), ("motion_analysis_walk", 7)])
def test_walks_without_stored_events_need_no_question(user, recordings, name, muscles):
    panel = user.drop(recordings / "c3d" / f"{name}.c3d")
    assert panel.description.text().startswith("Foot markers")
    assert user.problem == ""
    assert {side: len(result.envelopes.muscles) for side, result in user.analyse().items()} == {
        "left": muscles,
        "right": muscles,
    }


def test_a_walk_without_sides_is_analysed_at_once_and_by_leg_after_one_answer(user, recordings):
    user.drop(recordings / "c3d" / "vicon_walk.c3d")
    assert len(user.analyse()[None].envelopes.muscles) == 13
    assert user.rows[3][-1] == "Check: Lasts 0.86 s, where the others last 1.04 s"
    assert user.panel.notices.answer.currentText().startswith("EMG1, EMG3, EMG5… left")
    user.press("Confirm")
    assert {side: len(result.envelopes.muscles) for side, result in user.analyse().items()} == {
        "left": 6,
        "right": 6,
    }


def test_the_opensim_pair_says_what_is_missing_and_one_click_supplies_it(user, recordings):
    user.drop(recordings / "text" / "opensim_emg.sto", recordings / "text" / "opensim_grf.mot")
    assert "The left foot strikes only once, at 0.84 s." in user.problem
    assert "(0.27 to 1.41 s) is not covered by the EMG (0.83 to 2.00 s)" in user.problem
    (leaf,) = user.window.panel("study").tree.findItems("opensim_emg.sto", Qt.MatchFlag.MatchRecursive)
    assert leaf.text(1) == "!"
    user.click(user.window.toolbar.widgetForAction(user.window.commands["analyse"]))
    user.click(open_dialog(user.window).skip_button)
    said = words_in(user.window.panel("synergies"))
    assert "The cycle from 0.27 to 1.41 s was left out. The EMG does not cover it." in said
    user.show()
    user.press("Estimate the missing strikes")
    assert user.panel.description.text() == "2 force plates at 20 N, with 1 estimated foot strike"
    assert [row[:3] for row in user.rows] == [(True, "Left 1", "0.84 s")]
    assert len(user.analyse()[None].envelopes.muscles) == 8


def test_unnamed_plates_get_the_sides_that_markers_give_in_the_same_trials_c3d(user, recordings):
    user.drop(recordings / "text" / "motion_analysis.anc")
    user.press("Confirm")
    user.press("Estimate the missing strikes")
    assert [row[1] for row in user.rows] == ["Left 1", "Right 1"]
    assert [float(row[2][:-2]) for row in user.rows] == pytest.approx([1.59, 2.08], abs=0.03)
    assert set(user.analyse()) == {"left", "right"}


def test_an_isokinetic_test_is_cut_by_its_angle(user, recordings):
    user.drop(recordings / "c3d" / "megawin_isokinetic.c3d")
    user.press("Use movements of Angle")
    directions = [item.cycle.direction for item in user.traces.shown.cycles]
    assert directions == ["positive", "negative"] * 8 + ["positive"]  # the file cuts off two more
