import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QTreeWidgetItemIterator

from tests.studies import walking_project, write_walk
from tests.views.using import LEFT, click, click_tool, drop, open_dialog, show_project, words_in


@pytest.fixture
def panel(window, settle):
    show_project(window, walking_project(("Ann", "Bob"), trials=2, strides=4), settle)
    return window.panel("study")


def items(panel):
    return {each.value().text(0): each.value() for each in QTreeWidgetItemIterator(panel.tree)}


def choose(panel, text):
    click(panel.tree.viewport(), panel.tree.visualItemRect(items(panel)[text]).center())


def test_the_selection_drives_the_other_panels(panel, window, settle):
    click_tool(window, "analyse")
    choose(panel, "Bob")
    settle()
    assert [result.labels.subject for result in window.panel("synergies").results] == ["Bob", "Bob"]


def test_removed_trials_come_back_with_undo(panel, window, settle):
    choose(panel, "Bob")
    panel.remove_action.trigger()
    settle()
    assert list(items(panel)) == ["Ann", "walk1", "walk2"]
    window.commands["undo"].trigger()
    settle()
    assert list(items(panel)) == ["Ann", "walk1", "walk2", "Bob", "walk3", "walk4"]


def test_typing_labels_every_selected_trial(panel, window, settle):
    click(panel.label_button)
    table = open_dialog(window).table
    first, last = (table.visualRect(table.model().index(row, 4)).center() for row in (1, 2))
    click(table.viewport(), first)
    QTest.mouseClick(table.viewport(), LEFT, Qt.KeyboardModifier.ShiftModifier, last)
    QTest.keyClick(table, Qt.Key.Key_F2)
    QTest.keyClicks(table.focusWidget(), "<i>Fast</i>'; --")
    QTest.keyClick(table.focusWidget(), Qt.Key.Key_Return)
    QApplication.processEvents()
    settle()
    assert [trial.condition for trial in window.session.study.trials] == ["", *["<i>Fast</i>'; --"] * 2, ""]
    assert "<i>Fast</i>'; --" in items(panel)


def test_labels_come_from_file_names_after_a_preview(panel, window, settle):
    click(panel.label_button)
    click(open_dialog(window).from_names)
    dialog = open_dialog(window)
    QTest.keyClick(dialog.sources["visit"], Qt.Key.Key_Down)
    assert dialog.preview.item(2, 3).text() == "walk3"
    click(dialog.buttons.button(dialog.buttons.StandardButton.Ok))
    assert [trial.visit for trial in window.session.study.trials] == ["walk1", "walk2", "walk3", "walk4"]


def test_a_sheet_labels_the_trials_that_it_names_and_lists_the_rest(
    panel, window, settle, tmp_path, monkeypatch
):
    (tmp_path / "sheet.csv").write_text(
        "File;Group\nwalk1;Stroke\nwalk2;Stroke\nwalk3;Control\n", encoding="utf-8"
    )
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "sheet.csv"), ""))
    click(panel.label_button)
    click(open_dialog(window).from_sheet)
    settle()
    assert "Labelled 3 of 4 trials. No single row names walk4." in words_in(open_dialog(window))
    assert "Ann (Stroke)" in items(panel)


@pytest.mark.parametrize(
    ("key", "titles"),
    [
        (Qt.Key.Key_V, {"Subject 1 · March", "Subject 1 · October"}),
        (Qt.Key.Key_P, {"Doe_March", "Doe_October"}),
        (Qt.Key.Key_O, {"Subject 1 · Visit 1"}),
    ],
)
def test_trials_from_two_folders_are_not_pooled_silently(window, settle, tmp_path, key, titles):
    for seed, month in enumerate(("March", "October")):
        (tmp_path / f"Doe_{month}" / "gait").mkdir(parents=True)
        write_walk(tmp_path / f"Doe_{month}" / "gait" / "walk.csv", seed, strides=3)
    drop(window, [tmp_path])
    settle()
    assert "the folders “Doe_March” and “Doe_October” count as" in words_in(window.panel("electrodes"))
    click_tool(window, "analyse")
    settle()
    synergies = window.panel("synergies")
    assert synergies.results[0].notes[0].startswith("Trials from different folders are pooled")
    notice = synergies.notices.mixed
    QTimer.singleShot(0, lambda: QTest.keyClick(notice.menu, key))
    click(notice.button)
    settle()
    assert {synergies.chooser.itemText(n) for n in range(synergies.chooser.count())} == titles
    assert "pooled" not in words_in(synergies) and not notice.isVisible()
    assert not window.session.project.pending_units
