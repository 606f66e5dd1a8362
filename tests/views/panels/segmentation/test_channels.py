from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QInputDialog, QLineEdit, QMessageBox

from emgsynergy_gui.analysis.recording import ForcePlate
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.project.cycles import channel_groups
from emgsynergy_gui.project.montages import saved_montages

MADE = simulate_gait(strides=4)
WALK = MADE.recording
ROLE, MUSCLE, SIDE = 1, 2, 3


def with_emg(recording, change):
    channels = tuple(
        change(n, c) if c.role == "emg" else c for n, c in enumerate(recording.channels, start=1)
    )
    return replace(recording, channels=channels)


def numbered(name="numbered"):
    return replace(
        with_emg(WALK, lambda n, c: replace(c, label=f"EMG{n}", key="", muscle=None, side=None)), name=name
    )


def editor(user, row, column):
    table = user.panel.channel_table.table
    user.cell(table, row, column)
    return next(box for box in table.findChildren(QComboBox) if box.isVisible())


def shown(user, row):
    model = user.panel.channel_table.table.model()
    return [model.index(row, column).data() for column in range(4)]


def test_muscle_side_and_role_are_set_in_every_trial_with_those_labels(user):
    user.open(numbered(), numbered("second"))
    table = user.channels()
    box = editor(user, 0, MUSCLE)
    QTest.keyClicks(box.lineEdit(), "soleus")
    user.key(Qt.Key.Key_Return, box)
    user.pick(editor(user, 0, SIDE), "Left")
    assert shown(user, 0) == ["EMG1", "EMG", "Soleus", "Left"]
    assert [(t.channels[0].muscle, t.channels[0].side) for t in user.session.study.trials] == [
        ("soleus", "left")
    ] * 2
    user.pick(editor(user, 0, SIDE), "No side")
    assert shown(user, 0)[SIDE] == "–"
    user.key(Qt.Key.Key_Space, table.to_all)
    user.pick(editor(user, 1, ROLE), "Other")
    assert [len(trial.emg) for trial in user.session.study.trials] == [15, 16]
    for _ in range(4):
        user.undo()
    assert shown(user, 0) == ["EMG1", "EMG", "–", "–"]


def test_several_channels_get_a_side_and_the_rest_a_foot(user):
    user.open(numbered())
    assert user.question.startswith("Some muscles have no side.")
    table = user.channels()
    user.cell(table.table, 0, 0)
    user.cell(table.table, 7, 0, Qt.KeyboardModifier.ShiftModifier)
    user.choose(table.set_menu, "Right")
    user.pick(table.foot, "Left foot")
    groups = [(group.side, group.cut_by, len(group.channels)) for group in channel_groups(user.trial)]
    assert groups == [("right", "right", 8), (None, "left", 8)]
    assert user.question == ""


@pytest.mark.parametrize("order", [1, -1])
def test_muscles_named_twice_are_split_into_legs_by_one_answer(user, order):
    shuffled = replace(WALK, channels=WALK.emg[::order])
    user.open(with_emg(shuffled, lambda n, c: replace(c, label=f"EMG{n}", key="", side=None)))
    assert user.question.startswith("8 muscles appear twice")
    assert {channel.side for channel in user.trial.emg} == {None}
    user.press("Confirm")
    assert [channel.side for channel in user.trial.emg] == [channel.side for channel in shuffled.emg]


def test_an_ambiguous_name_is_asked_once_for_both_legs(user):
    meanings = ("gluteus_medius", "gastrocnemius_medialis")
    vague = {"muscle": None, "candidates": meanings, "key": ""}
    user.open(
        with_emg(
            WALK, lambda _, c: replace(c, label=c.label[0] + "_GM", **vague) if c.muscle == meanings[1] else c
        )
    )
    assert "“R_GM” and “L_GM”" in user.question
    assert user.panel.notices.answer.currentText() == "Gastrocnemius medialis"  # the other one is taken
    assert user.trial.channels[2].muscle is None
    user.press("Confirm")
    assert [channel.muscle for channel in user.trial.emg] == [channel.muscle for channel in WALK.emg]
    assert user.question == ""


@pytest.mark.parametrize(("order", "foot"), [(1, "Right foot"), (-1, "Left foot")])
def test_the_foot_on_an_unnamed_plate_is_asked_with_a_guess(user, order, foot):
    plates = tuple(ForcePlate(f"Plate {n}", p.vertical, 1000) for n, p in enumerate(WALK.plates[::order], 1))
    user.open(replace(WALK, channels=WALK.emg, plates=plates, events=()))
    assert user.rows == []
    assert user.question.startswith("Which foot strikes Plate 1 first?")
    assert user.panel.notices.answer.currentText() == foot
    user.press("Confirm")
    assert (len(user.rows), user.question) == (8, "")
    assert not user.panel.notices.warning.isVisible()
    user.choose(user.panel.source_bar.feet_menu, f"Plate 1: {'left' if order == 1 else 'right'} foot")
    assert "left and right are not swapped" in user.panel.notices.warning.label.text()


def test_a_channel_made_a_force_gives_events(user):
    leg = simulate_gait({"right": gait_synergies()}, strides=4, stored_events=False).recording
    unknown = replace(leg.channels[-1], label="Aux", key="", role="other", side=None)
    user.open(replace(leg, channels=(*leg.emg, unknown), plates=()))
    assert user.rows == []
    user.channels()
    user.pick(editor(user, 8, ROLE), "Force")
    assert len(user.rows) == 4
    user.undo()
    assert user.rows == []


def test_a_montage_is_saved_applied_and_deleted(user):
    user.open(numbered())
    table = user.channels()
    user.pick(editor(user, 0, SIDE), "Left")
    user.choose(table.montage_menu, "Save as a lab montage…")
    line = table.findChild(QInputDialog).findChild(QLineEdit)
    QTest.keyClicks(line, "R&D/lab")
    user.key(Qt.Key.Key_Return, line)
    user.undo()
    assert shown(user, 0)[SIDE] == "–"
    user.choose(table.montage_menu, "Apply “R&&D/lab”")
    assert shown(user, 0)[SIDE] == "Left"

    user.open(numbered("later"))
    assert shown(user, 0)[SIDE] == "Left"
    assert "“R&D/lab”" in user.panel.notices.warning.label.text()
    user.choose(table.montage_menu, "Delete “R&&D/lab”…")
    assert len(saved_montages()) == 1
    user.click(next(b for b in table.findChild(QMessageBox).buttons() if b.text() == "Delete"))
    assert saved_montages() == []
