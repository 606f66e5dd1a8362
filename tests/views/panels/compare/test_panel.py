import threading
from dataclasses import replace

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from emgsynergy_gui.analysis.simulation.examples import cheung
from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.views.plots.chart_view import ChartCanvas
from emgsynergy_gui.views.plots.table_view import TableView
from emgsynergy_gui.workflow.compare.registry import QUESTIONS
from tests.studies import edited, walking_project
from tests.views.using import click, click_text, show_project, will_save_to, words_in


@pytest.fixture
def panel(window, settle):
    project = walking_project(trials=2)
    for trial, visit in zip(project.study.trials, ("Before", "<b>After"), strict=True):
        project = edited(project, trial, visit=visit)
    show_project(window, project, settle)
    window.show_panel("compare")
    settle()
    return window.docks.by_name["compare"].panel


def choose(panel, method, settle):
    click(panel.questions[method], QPoint(8, panel.questions[method].height() // 2))
    settle()


def run(panel, settle):
    click(panel.run_button)
    settle()


def test_an_answer_is_shown_saved_marked_out_of_date_and_renewed(window, panel, settle, tmp_path):
    session = window.session
    run(panel, settle)
    assert "How alike: Before and <b>After" in words_in(panel.page)
    assert panel.page.findChildren(ChartCanvas) and panel.page.findChildren(TableView)
    assert not panel.notice.isVisible()

    recipe = session.study.recipe.with_choices(smoothing={"cutoff_hz": 6})
    session.edit("Change recipe", lambda study: replace(study, recipe=recipe))
    settle()
    assert "Out of date" in panel.notice.label.text() and "(out of date)" in panel.saved.currentText()
    assert not panel.page.export.isEnabled() and not panel.page.view.isEnabled()
    click(panel.page.in_report, QPoint(8, 8))
    settle()
    click_text(panel, "Run again")
    settle()
    (answer,) = session.study.answers
    assert not panel.notice.isVisible() and not answer.in_report

    click(panel.page.remove)
    settle()
    assert not session.study.answers and panel.empty.isVisible()
    session.undo_stack.undo()
    save_project(session.project, tmp_path / "study.emgsyn")
    show_project(window, walking_project(), settle)
    assert not panel.page.isVisible()
    show_project(window, open_project(tmp_path / "study.emgsyn"), settle)
    window.show_panel("compare")
    settle()
    assert answer.title in words_in(panel.page) and not panel.notice.isVisible()


def test_settings_are_used_and_come_back_with_their_answer(panel, settle):
    rank = panel.form.fields["rank"]
    for number in ("2", "3"):
        rank.setFocus()
        rank.selectAll()
        QTest.keyClicks(rank, number)
        run(panel, settle)
        assert f"each have {number} synergies" in words_in(panel.page)
    QTest.keyClick(panel.saved, Qt.Key.Key_Up)
    settle()
    assert rank.value() == 2 and "each have 2 synergies" in words_in(panel.page)
    QTest.keyClick(panel.form.fields["second"], Qt.Key.Key_End)
    settle()
    assert "other settings" in panel.notice.label.text()


def test_it_says_what_is_missing_and_what_went_wrong(panel, settle):
    choose(panel, "typical", settle)
    assert "needs two people or more" in words_in(panel.empty) and not panel.run_button.isEnabled()
    choose(panel, "shared", settle)
    others = panel.form.fields["others"]
    tick = QPoint(10, others.visualItemRect(others.item(0)).center().y())
    click(others.viewport(), tick)
    settle()
    assert "Tick at least one visit" in words_in(panel.empty) and not panel.run_button.isEnabled()
    click(panel.form.fields["others"].viewport(), tick)
    settle()
    assert not panel.form.fields["search"].isVisible()
    click(panel.form.more)
    assert panel.form.fields["search"].isVisible()
    assert all(field.toolTip() for field in panel.form.fields.values())
    panel.form.fields["rank"].setValue(16)
    run(panel, settle)
    assert "16 synergies cannot be found" in words_in(panel.empty) and panel.run_button.isEnabled()


def test_progress_is_shown_and_cancel_saves_nothing(window, panel, settle, qtbot, monkeypatch):
    clicked, question = threading.Event(), QUESTIONS["alike"]

    def slowly(project, settings, progress):
        progress(0.25, "Waiting")
        clicked.wait(60)
        return question.answer(project, settings, progress)

    monkeypatch.setitem(QUESTIONS, "alike", replace(question, answer=slowly))
    click(panel.run_button)
    qtbot.waitUntil(lambda: "25 % done. Waiting" in words_in(panel.empty), timeout=60_000)
    click_text(panel, "Cancel")
    clicked.set()
    settle()
    assert not window.session.study.answers and panel.run_button.text() == "&Run"


def test_an_example_opens_on_its_question_and_its_answer_can_be_taken_away(
    window, settle, monkeypatch, tmp_path
):
    small = cheung.build(people=1)
    monkeypatch.setattr(cheung, "build", lambda seed: replace(small, trials=small.trials[:2]))
    click(window.start_page.examples["cheung"])
    settle()
    panel = window.docks.by_name["compare"].panel
    assert panel.isVisible() and panel.questions["shared"].isChecked()
    click_text(panel.empty, "Run")
    settle()
    assert "1 is used only in Load 1" in words_in(panel.page)
    click(panel.page.all_values)
    settle()
    assert "Bursts by cycle" in words_in(panel.page)
    for action, name in zip(panel.page.export.menu().actions(), ("answer.pdf", "answer.xlsx"), strict=True):
        will_save_to(monkeypatch, tmp_path / name)
        action.trigger()
        settle()
    assert (tmp_path / "answer.pdf").read_bytes().startswith(b"%PDF")
    assert load_workbook(tmp_path / "answer.xlsx")["Cycles"].max_row == 1 + 48
    click(panel.page.statistics)
    settle()
    assert window.docks.current == "statistics"
