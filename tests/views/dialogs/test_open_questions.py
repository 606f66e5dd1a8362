"""What Analyse asks before it starts."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.views.dialogs.open_questions import OpenQuestionsDialog
from emgsynergy_gui.workflow.synergies.running import current_results
from tests.faulty import visit, walk
from tests.views.using import click, click_text, click_tool, drop, open_dialog, show_project, words_in


def relabelled(recording, change):
    return replace(recording, channels=tuple(change(c) if c.role == "emg" else c for c in recording.channels))


@pytest.fixture(scope="module")
def no_sides():
    """Both legs, the right one's muscles first, with labels that name no side."""
    both = simulate_gait(strides=4).recording
    both = replace(both, channels=tuple(sorted(both.channels, key=lambda c: c.side != "right")))
    return relabelled(
        both, lambda c: replace(c, label=f"{c.label[2:]} {1 + (c.side == 'left')}", key="", side=None)
    )


def asked(window):
    return next((one for one in window.findChildren(OpenQuestionsDialog) if one.isVisible()), None)


def press_analyse(window, settle):
    click_tool(window, "analyse")
    settle()
    return asked(window)


def choose(box, words):
    wanted = box.choice.findText(words, Qt.MatchFlag.MatchContains)
    while box.choice.currentIndex() != wanted:
        QTest.keyClick(box.choice, Qt.Key.Key_Down if box.choice.currentIndex() < wanted else Qt.Key.Key_Up)


def labels_by_side(window):
    return {
        r.labels.side: {m.label for m in r.envelopes.muscles} for r in current_results(window.session.project)
    }


def test_two_legs_are_not_pooled_unasked_and_an_undone_answer_is_asked_again(window, settle, no_sides):
    show_project(window, visit(no_sides), settle)
    dialog = press_analyse(window, settle)
    assert "8 muscles appear twice" in words_in(dialog) and not window.session.project.has_results
    click(dialog.analyse_button)  # on the guess, from the muscles' timing
    settle()
    found = labels_by_side(window)
    assert {side: {label[-1] for label in labels} for side, labels in found.items()} == {
        "right": {"1"},
        "left": {"2"},
    }
    assert not asked(window)
    window.commands["undo"].trigger()
    click_text(press_analyse(window, settle), "Cancel")
    settle()
    assert not labels_by_side(window)
    click(press_analyse(window, settle).skip_button)
    settle()
    assert len(labels_by_side(window)[None]) == 16


def test_channels_that_name_no_muscle_get_their_sides_one_by_one(window, settle, no_sides):
    show_project(window, visit(relabelled(no_sides, lambda c: replace(c, muscle=None))), settle)
    dialog = press_analyse(window, settle)
    (box,) = dialog.boxes
    choose(box, "On both sides")
    assert not dialog.analyse_button.isEnabled()
    for (key, side), choice in box.grid.buttons.items():
        if key.endswith("1") == (side == "left"):
            QTest.keyClick(choice, Qt.Key.Key_Space)
    click(dialog.analyse_button)
    settle()
    assert {label[-1] for label in labels_by_side(window)["left"]} == {"1"}


def test_cycles_are_asked_for_and_then_a_muscle(window, settle):
    bare = replace(walk(), events=(), plates=(), channels=walk().emg)
    both = ("gastrocnemius_medialis", "gluteus_medius")
    bare = relabelled(
        bare,
        lambda c: (
            replace(c, label="R_GM", key="", muscle=None, candidates=both) if c.muscle == both[0] else c
        ),
    )
    show_project(window, visit(bare), settle)
    dialog = press_analyse(window, settle)
    assert "walk has no complete cycle" in words_in(dialog) and not dialog.analyse_button.isEnabled()
    choose(dialog.boxes[0], "Rhythm of the EMG")
    click(dialog.analyse_button)
    settle()
    assert "Which muscle is “R_GM”?" in words_in(dialog) and not dialog.analyse_button.isEnabled()
    choose(dialog.boxes[0], "Gastrocnemius")
    click(dialog.analyse_button)
    settle()
    (result,) = current_results(window.session.project)
    assert {m.label: m.muscle for m in result.envelopes.muscles}["R_GM"] == both[0]
    assert np.median([e.cycle.duration_s for e in result.envelopes.episodes]) == pytest.approx(1.1, abs=0.05)


def test_nothing_is_asked_of_a_trial_without_a_stride_if_others_have_some(window, settle):
    bare = replace(walk("second", 1), events=(), plates=(), channels=walk(seed=1).emg)
    show_project(window, visit(walk(), bare), settle)
    assert not press_analyse(window, settle) and list(labels_by_side(window)) == ["right"]


def test_export_asks_too(window, settle, no_sides):
    show_project(window, visit(no_sides), settle)
    window.show_panel("synergies")
    click_tool(window, "export")
    export = open_dialog(window)
    settle()
    assert not export.save_button.isEnabled() and not window.session.project.has_results
    click_text(asked(window), "Go to Import and segmentation")
    settle()
    assert window.docks.current == "segmentation" and not window.session.project.has_results


def test_the_channel_that_spoils_the_only_cycle_can_be_left_out(window, settle, recordings):
    drop(window, [recordings / "c3d" / "type1_plates_walk.c3d"])
    settle()
    dialog = press_analyse(window, settle)
    assert dialog.boxes[0].choice.currentText() == "Leave out right adductor longus"
    click(dialog.analyse_button)
    settle()
    (result,) = current_results(window.session.project)
    assert "Right Adductor Longus" in [channel.key for channel in result.left_out]


def test_put_back_adds_no_empty_input(window, settle):
    recording = walk()
    empty = [
        replace(
            recording.emg[0], label=f"R_EMG{n}", key="", muscle=None, samples=0 * recording.emg[0].samples
        )
        for n in range(5)
    ]
    project = visit(replace(recording, channels=(*recording.channels, *empty)))
    study = project.study.with_trials(
        [project.study.trials[0].id], lambda t: t.with_channel("R_TA", use=False)
    )
    show_project(window, project.with_study(study), settle)
    press_analyse(window, settle)
    assert len(labels_by_side(window)["right"]) == 7
    click_text(window.panel("synergies"), "Put back")
    settle()
    assert labels_by_side(window)["right"] == {channel.label for channel in recording.emg}


def test_analyse_in_statistics_asks_too(window, settle, no_sides):
    show_project(window, visit(no_sides), settle)
    window.show_panel("statistics")
    settle()
    click_text(window.panel("statistics"), "Analyse")
    settle()
    assert "8 muscles appear twice" in words_in(asked(window)) and not window.session.project.has_results
    click(asked(window).analyse_button)
    settle()
    assert set(labels_by_side(window)) == {"left", "right"}


def test_a_comparison_asks_first_and_is_not_run_if_cancelled(window, settle, no_sides):
    show_project(window, visit(no_sides), settle)
    window.show_panel("compare")
    settle()
    panel = window.panel("compare")
    click(panel.questions["models"], QPoint(8, panel.questions["models"].height() // 2))
    settle()
    click(panel.run_button)
    settle()
    click_text(asked(window), "Cancel")
    settle()
    assert not window.session.study.answers
    click(panel.run_button)
    settle()
    click(asked(window).analyse_button)
    settle()
    (answer,) = window.session.study.answers
    assert answer.title.endswith(("Left", "Right"))
