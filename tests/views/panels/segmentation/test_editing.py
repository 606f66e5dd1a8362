from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox

from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.project.planning import plan
from emgsynergy_gui.views.panels.segmentation.attach_dialog import AttachDialog
from emgsynergy_gui.workflow.examples import write_recording
from tests.studies import QUICK
from tests.views.plots import mouse

MADE = simulate_gait(strides=5)
WALK = MADE.recording
EMG_ONLY = replace(WALK, channels=WALK.emg, plates=(), events=())
RIGHT = [cycle for cycle in MADE.cycles if cycle.side == "right"]
SHIFT = Qt.KeyboardModifier.ShiftModifier


def strikes(user, side="right"):
    return [e.time_s for e in user.trial.events if (e.kind, e.side) == ("foot_strike", side)]


def test_signals_cycles_and_their_source_are_shown(user):
    panel = user.open(WALK)
    assert panel.description.text() == "Events stored in the file"
    assert [row[1] for row in user.rows] == [f"{side} {n}" for side in ("Left", "Right") for n in range(1, 6)]
    assert (user.problem, user.question) == ("", "")
    image = user.traces.grab().toImage()
    box = user.traces.frame.box
    for lane in user.traces.lanes.lanes:
        inked = [
            any(image.pixelColor(x, y).lightness() < 150 for y in range(int(lane.top), int(lane.bottom)))
            for x in range(int(box.left), int(box.right), 9)
        ]
        assert np.mean(inked) > 0.9, lane.lane.name


def test_dragging_an_event_outdates_the_result_and_is_undone(user):
    user.open(WALK)
    user.analyse()
    before, old_s = user.rows, RIGHT[2].start_s
    user.drag(user.point(old_s, "right"), user.point(old_s + 0.05, "right"), user.point(old_s + 0.1, "right"))
    assert strikes(user)[2] == pytest.approx(
        old_s + 0.1, abs=np.ptp(user.traces.view) / user.traces.box.width()
    )
    assert user.rows[7][2] == f"{strikes(user)[2]:.2f} s"
    assert user.panel.description.text().endswith("edited by hand")
    assert "right" in [unit.labels.side for unit in user.session.project.pending_units]
    user.undo()
    assert user.rows == before
    assert user.session.project.pending_units == ()


def test_deleting_a_strike_flags_the_impossible_stride_and_a_ctrl_click_mends_it(user):
    user.open(WALK)
    place = user.point(RIGHT[2].start_s, "right")
    user.click(user.traces, place)
    assert user.panel.plot.hint.text().startswith("Foot strike (right) at")
    user.key(Qt.Key.Key_Delete)
    assert [row[-1] for row in user.rows if not row[0]] == [
        "2 foot-offs in one stride: a foot strike is missing or a foot-off is extra"
    ]
    assert user.panel.doubt.label.text().startswith("After this edit, cycle Right 2 is left out. 2 foot-offs")
    user.click(user.traces, place, mouse.CTRL)
    assert not user.panel.doubt.isVisible()
    assert [row[0] for row in user.rows] == [True] * 10
    assert strikes(user)[2] == pytest.approx(RIGHT[2].start_s, abs=0.02)


def test_an_event_stored_twice_is_deleted_at_once(user):
    twin = replace(WALK.events[0], time_s=WALK.events[0].time_s + 0.004, label="RHS")
    user.open(replace(WALK, events=(twin, *WALK.events)))
    user.click(user.traces, user.point(twin.time_s, "right"))
    user.key(Qt.Key.Key_Delete)
    assert strikes(user)[0] == RIGHT[1].start_s


def test_the_keyboard_chooses_and_nudges_events_and_a_short_stride_is_flagged(user):
    user.open(WALK)
    user.key(Qt.Key.Key_PageDown)
    user.key(Qt.Key.Key_Right, modifier=SHIFT)
    for _ in range(20):
        QTest.keyClick(user.traces, Qt.Key.Key_Right)
    user.settle()
    assert strikes(user)[0] == pytest.approx(RIGHT[0].start_s + 0.201)
    assert user.rows[5][0]
    assert user.rows[5][-1].startswith(f"Check: Lasts {RIGHT[0].duration_s - 0.201:.2f} s")


def test_the_menu_changes_adds_and_clears_events(user):
    user.open(WALK)
    user.choose(user.right_click(user.point(RIGHT[-1].end_s, "right")), "Change to foot-off")
    assert len(user.rows) == 9
    inside = user.point(RIGHT[1].start_s + 0.25, "right")
    user.choose(user.right_click(inside), "Reject this cycle")
    assert user.rows[6][-1] == "Rejected by hand"
    user.choose(user.right_click(inside), "Include this cycle")
    assert user.rows[6][0]
    count = len(user.trial.events)
    user.choose(user.right_click(inside), "Add foot-off here")
    assert len(user.trial.events) == count + 1
    user.choose(user.right_click(user.point(RIGHT[3].start_s + 0.25, "right")), "Delete all events")
    assert user.rows == []
    assert "There are no events." in user.problem


def test_a_cycle_is_rejected_with_a_reason_and_included_again(user):
    table = user.open(WALK).cycle_table
    user.click(user.traces, user.point(RIGHT[1].start_s + 0.25, "right"))
    QTest.keyClicks(table.reason.lineEdit(), "<b>Tripped</b>")
    user.press("Reject")
    assert (user.rows[6][0], user.rows[6][-1]) == (False, "<b>Tripped</b>")
    assert table.note.text() == "Right 2: <b>Tripped</b>"
    assert "Right: 4 of 5 used" in table.summary.text().replace("\u00a0", " ")
    user.cell(table.table, 6, 0, x=10)
    assert user.rows[6][0]
    user.undo()
    assert not user.rows[6][0]


def test_a_cycle_without_samples_cannot_be_included_and_says_so(user):
    short = tuple(replace(c, samples=c.samples[:5600]) for c in WALK.emg)
    table = user.open(replace(EMG_ONLY, channels=short, events=WALK.events)).cycle_table
    user.cell(table.table, 9, 0, x=10)
    assert not user.rows[9][0]
    assert user.told[-1] == "This cycle cannot be used. The EMG does not cover it."


def test_gaps_in_a_channel_that_is_left_out_reject_no_cycle(user):
    broken = replace(
        WALK.emg[0], samples=np.where(np.arange(len(WALK.emg[0].samples)) % 500 < 450, np.nan, 0)
    )
    user.open(replace(WALK, channels=(broken, *WALK.channels[1:])))
    assert [row[0] for row in user.rows] == [True] * 10


def test_a_range_of_cycles_gets_a_condition_and_its_own_result(user):
    table = user.open(WALK).cycle_table
    user.click(user.traces, user.point(RIGHT[2].start_s + 0.25, "right"))
    user.click(user.traces, user.point(RIGHT[4].start_s + 0.25, "right"), SHIFT)
    QTest.keyClicks(table.condition.lineEdit(), "Fast")
    user.key(Qt.Key.Key_Return, table.condition)
    assert [row[4] for row in user.rows] == ["", "", "Fast", "Fast", "Fast"] * 2
    units = {(unit.labels.side, unit.labels.condition) for unit in plan(user.session.study).units}
    assert units == {("left", ""), ("left", "Fast"), ("right", ""), ("right", "Fast")}
    user.undo()
    user.key(Qt.Key.Key_Space, table.both_legs)
    user.press("Label")
    assert [row[4] for row in user.rows] == [""] * 7 + ["Fast"] * 3


def test_events_follow_the_threshold_while_it_is_dragged_and_one_undo_returns(user):
    bar = user.open(WALK).source_bar
    user.pick(bar.source, "Force plates")
    assert user.panel.description.text() == "2 force plates at 20 N"
    before, lane = user.trial.events, user.traces.lanes.threshold_lane
    start, middle, stop = (QPoint(user.traces.width() // 2, round(lane.y_of(n))) for n in (20, 200, 400))
    user.drag(start, middle, release=False)
    halfway_s = strikes(user)[0]
    assert halfway_s > RIGHT[0].start_s + 0.02
    mouse.move(user.traces, stop)
    mouse.release(user.traces, stop)
    user.settle()
    level, force = bar.threshold.value(), WALK.plates[0].vertical
    assert level == pytest.approx(400, abs=15)
    first = round(1000 * RIGHT[0].start_s)
    assert strikes(user)[0] == pytest.approx((first + np.argmax(force[first:] > level)) / 1000, abs=0.003)
    user.undo()
    assert (user.trial.events, bar.threshold.value()) == (before, 20)


def test_a_source_is_used_for_all_trials_and_one_that_lacks_it_is_named(user):
    other = simulate_gait(strides=4, name="second", seed=1).recording
    panel = user.open(WALK, other, replace(EMG_ONLY, name="third"))
    user.pick(panel.source_bar.source, "Force plates")
    user.press("Use for all 3")
    assert [trial.detection.source for trial in user.session.study.trials] == ["plates", "plates", "none"]
    assert user.problem.startswith("third has no force-plate contact.")
    user.pick(panel.trial_box, "second")
    assert (len(user.rows), user.problem) == (8, "")


def test_emg_alone_is_offered_its_rhythm_and_can_be_cut_into_windows(user):
    panel = user.open(EMG_ONLY)
    assert "holds no events, forces" in user.problem
    user.press("Use the EMG’s rhythm")
    assert "not aligned to foot strike" in panel.description.text()
    assert len(user.rows) >= 4
    user.pick(panel.source_bar.source, "Fixed windows")
    user.key(Qt.Key.Key_Up, panel.source_bar.window_length)
    assert {row[3] for row in user.rows} == {"1.25 s"}


def attach(user, path, offset):
    user.press("Add file…")
    dialog = user.panel.findChild(AttachDialog)
    dialog.file.selectAll()
    QTest.keyClicks(dialog.file, str(path))
    dialog.offset.selectAll()
    QTest.keyClicks(dialog.offset, offset + "\t")
    user.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))


def test_forces_on_another_clock_are_attached(user, tmp_path):
    forces = tuple(replace(c, start_s=10.0) for c in WALK.channels if c.role == "force")
    write_recording(replace(EMG_ONLY, channels=forces), tmp_path / "plates.csv")
    user.open(EMG_ONLY)
    attach(user, tmp_path / "plates.csv", "-10")
    assert strikes(user)[:5] == pytest.approx([cycle.start_s for cycle in RIGHT], abs=0.008)
    assert user.told[-1] == "Added plates.csv. 2 force plates at 20 N."
    user.undo()
    assert (user.rows, len(user.trial.channels)) == ([], 16)


def test_events_on_another_clock_are_attached_and_a_wrong_offset_loses_nothing(user, tmp_path):
    path = tmp_path / "marks.csv"
    path.write_text(
        "event,side,time\n" + "".join(f"foot strike,right,{c.start_s + 60:.3f}\n" for c in RIGHT),
        encoding="utf-8",
    )
    user.open(EMG_ONLY)
    errors, before = [], user.trial
    user.session.failed.disconnect(user.window.show_error)
    user.session.failed.connect(errors.append)
    attach(user, path, "0")
    assert "marks.csv" in errors[0].headline
    assert user.trial is before
    attach(user, path, "-60")
    assert strikes(user) == pytest.approx([cycle.start_s for cycle in RIGHT])
    assert "The left foot has no strike." in user.problem


def test_a_drag_that_spoils_one_of_two_strides_is_flagged_and_taken_back(user):
    made = simulate_gait(strides=2)
    user.open(made.recording)
    before, first = user.rows, next(cycle for cycle in made.cycles if cycle.side == "right")
    user.drag(user.point(first.start_s, "right"), user.point(first.start_s + 0.04, "right"))
    assert strikes(user)[0] > first.start_s + 0.03
    assert not user.panel.doubt.isVisible()
    user.undo()
    user.drag(user.point(first.start_s, "right"), user.point(first.start_s + 0.3, "right"))
    assert user.panel.doubt.label.text().startswith("After this edit, cycle Right 1 looks wrong. Lasts 0.")
    assert user.rows[2][-1].startswith("Check: Lasts 0.")
    user.press("Undo the edit")
    assert (user.rows, user.panel.doubt.isVisible()) == (before, False)


def test_escape_gives_up_a_drag(user):
    user.open(WALK)
    start, stop = (user.point(RIGHT[2].start_s + shift_s, "right") for shift_s in (0, 0.2))
    user.drag(start, stop, release=False)
    user.key(Qt.Key.Key_Escape)
    mouse.release(user.traces, stop)
    assert user.session.undo_stack.count() == 0


def test_a_cycle_that_the_analysis_found_knocked_is_shown_rejected_until_it_is_included(user):
    def knocked(channel):
        knock = (
            30 * np.abs(channel.samples).max() * np.random.default_rng(0).normal(size=len(channel.samples))
        )
        during = np.abs(channel.times - RIGHT[2].start_s - 0.3) < 0.02
        return replace(channel, samples=channel.samples + 0.2 * knock * during)

    channels = tuple(knocked(c) if c.key in ("R_TA", "R_SOL") else c for c in WALK.channels)
    table = user.open(replace(WALK, channels=channels)).cycle_table
    recipe = QUICK.with_choices(cycles={"knock_factor": 3})
    user.session.edit("", lambda study: replace(study, recipe=recipe))
    user.settle()
    assert user.rows[7][0]
    assert len(user.analyse()["right"].envelopes.episodes) == 4
    assert [(row[1], row[-1][:7]) for row in user.rows if not row[0]] == [("Right 3", "A knock")]
    user.cell(table.table, 7, 0, x=10)
    assert len(user.analyse()["right"].envelopes.episodes) == 5
    assert user.rows[7][0]


def test_a_source_that_is_refused_does_not_stay_chosen(user):
    noise = replace(
        WALK.emg[0], label="Aux", key="", role="other", samples=np.zeros(len(WALK.emg[0].samples))
    )
    bar = user.open(replace(WALK, channels=(*WALK.channels, noise))).source_bar
    user.pick(bar.source, "Foot switches")
    user.pick(bar.signal, "Aux")
    assert "has no working" in user.problem
    assert (bar.source.currentText(), len(user.rows)) == ("Stored events", 10)
