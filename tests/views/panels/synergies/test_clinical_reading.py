from dataclasses import replace

import pytest
from PIL import Image
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from emgsynergy_gui.charts.chart import MUTED, PALETTE, Band
from tests.studies import walking_project
from tests.views.using import (
    click,
    click_tab,
    click_tool,
    open_dialog,
    pixels_of,
    show_project,
    will_save_to,
    words_in,
)


def will_open(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))


@pytest.fixture
def panel(window, settle):
    show_project(window, walking_project(("Ann", "Bob", "Cy", "Di"), strides=4), settle)
    click_tool(window, "analyse")
    settle()
    panel = window.panel("synergies")
    click_tab(panel.tabs, panel.reading)
    settle()
    return panel


def test_controls_become_a_file_that_gives_walk_dmc_and_bands(panel, window, settle, tmp_path, monkeypatch):
    box = panel.reading.reference
    assert "walk-DMC" not in words_in(panel.card)
    assert "Nothing stands out between the legs" in words_in(panel.reading)
    click(box.make)
    dialog = open_dialog(window)
    assert not dialog.buttons.button(dialog.buttons.StandardButton.Ok).isEnabled()  # nobody is ticked
    click(dialog.all)
    dialog.people.setCurrentRow(0)
    QTest.keyClick(dialog.people, Qt.Key.Key_Space)
    click(dialog.buttons.button(dialog.buttons.StandardButton.Ok))
    settle()
    assert box.summary.text() == "Controls: 3 people" and "walk-DMC" in words_in(panel.card)
    will_save_to(monkeypatch, tmp_path / "controls.json")
    click(box.save)
    click(box.remove)
    settle()
    assert "walk-DMC" not in words_in(panel.card)
    will_open(monkeypatch, tmp_path / "controls.json")
    click(box.choose)
    settle()
    QTest.keyClick(box.for_new, Qt.Key.Key_Space)
    click_tab(panel.tabs, panel.overview)
    settle()
    marks = panel.overview.sides[0].chart.chart.rows[0][1].marks
    assert any(isinstance(mark, Band) and mark.color == MUTED for mark in marks)
    window.session.mark_saved(window.session.state)
    window.commands["new"].trigger()
    assert window.session.study.reference == (tmp_path / "controls.json").read_text(encoding="utf-8")


def test_comments_and_the_labs_name_and_logo_reach_the_pdf(
    panel, window, settle, qtbot, tmp_path, monkeypatch
):
    QTest.keyClicks(panel.reading.comments, "Walks <b>well</b>")
    click_tool(window, "export")
    settle()
    dialog = open_dialog(window)
    assert pixels_of(dialog.preview.pages[0], PALETTE[0]) > 300
    pages = len(dialog.preview.pages)
    Image.new("RGB", (60, 30), "#ff00ff").save(tmp_path / "logo.png")
    will_open(monkeypatch, tmp_path / "logo.png")
    click(dialog.form.logo)
    QTest.keyClicks(dialog.form.lab, "North Lab")
    for key in ("envelopes", "reconstruction"):
        QTest.keyClick(dialog.form.sections[key], Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: len(dialog.preview.pages) < pages, timeout=60_000)
    assert pixels_of(dialog.preview.pages[0], "#ff00ff") > 500
    will_save_to(monkeypatch, tmp_path / "missing" / "report.pdf")
    click(dialog.save_button)
    settle()
    assert "report.pdf could not be written" in words_in(dialog)
    will_save_to(monkeypatch, tmp_path / "report.pdf")
    click(dialog.save_button)
    settle()
    first = PdfReader(tmp_path / "report.pdf").pages[0].extract_text()
    assert "Walks <b>well</b>" in first and "North Lab" in first
    window.commands["undo"].trigger()
    settle()
    assert panel.reading.comments.toPlainText() == ""


def test_exporting_results_that_are_out_of_date_analyses_first(window, settle, qtbot, tmp_path, monkeypatch):
    project = walking_project(("../A: =B",))
    show_project(window, project.with_study(replace(project.study, title="Trial")), settle)
    click_tool(window, "export")
    dialog = open_dialog(window)
    assert not dialog.save_button.isEnabled() and "Finding the synergies" in words_in(dialog)
    qtbot.waitUntil(lambda: bool(dialog.preview.pages), timeout=60_000)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    for _ in range(2):
        next(action for action in dialog.others.menu().actions() if "CSV" in action.text()).trigger()
        settle()
    written = sorted(path.parent.name for path in tmp_path.glob("*/weights.csv"))
    assert written == ["Synergies .._A_ =B tables", "Synergies .._A_ =B tables (2)"]
