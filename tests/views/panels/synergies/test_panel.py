from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTableView

from emgsynergy_gui.analysis.progress import no_progress
from emgsynergy_gui.charts.chart import Bars, Line, Whiskers
from emgsynergy_gui.reports.clinical import clinical_report
from emgsynergy_gui.reports.report import ReportOptions
from emgsynergy_gui.workflow.examples import example_project
from tests.studies import walking_project, with_empty_column, write_walk
from tests.views.plots import mouse
from tests.views.using import (
    click,
    click_tab,
    click_text,
    click_tool,
    drop,
    open_dialog,
    show_project,
    words_in,
)


@pytest.fixture
def panel(window, settle):
    show_project(window, walking_project(), settle)
    panel = window.panel("synergies")
    assert "Ready to analyse" in words_in(panel)
    click(panel.empty.button)
    settle()
    return panel


def titles(side):
    return [row[0].title for row in side.chart.chart.rows]


def cells(page):
    models = [table.model() for table in page.findChildren(QTableView) if table.isVisible()]
    return {
        model.index(row, column).data()
        for model in models
        for row in range(model.rowCount())
        for column in range(model.columnCount())
    }


def test_both_legs_show_the_four_synergies_of_walking(panel):
    for side in panel.overview.sides:
        assert titles(side) == ["Weight acceptance", "Push-off", "Foot clearance", "Leg deceleration"]
    assert "TA tibialis anterior" in panel.overview.abbreviations.text()


def test_clicking_the_curve_switches_rank_without_analysing_and_undo_switches_back(panel, window, settle):
    stored, curves = window.session.project.store.serial, panel.overview.curves.canvas
    click(curves, curves.position_of(0, 0, 2, 80))
    settle()
    assert [len(titles(side)) for side in panel.overview.sides] == [2, 2]
    assert "your choice" in panel.overview.sides[0].facts.text()
    assert window.session.project.store.serial == stored
    window.commands["undo"].trigger()
    settle()
    assert len(titles(panel.overview.sides[0])) == 4


def test_a_result_whose_recipe_changed_is_marked_until_analysed_again(panel, window, settle):
    recipe = window.session.study.recipe.with_choices(smoothing={"cutoff_hz": 6})
    window.session.edit("Recipe", lambda study: replace(study, recipe=recipe))
    settle()
    assert "Out of date" in words_in(panel) and not panel.overview.isEnabled()
    click_text(panel, "Analyse again")
    settle()
    assert "Out of date" not in words_in(panel)
    assert panel.results[0].recipe.smoothing.cutoff_hz == 6


def test_single_cycles_and_intervals_are_drawn_on_request(panel, settle):
    def marks(kind):
        return [m for m in panel.overview.sides[0].chart.chart.rows[0][0].marks if isinstance(m, kind)]

    assert (len(marks(Bars)), marks(Whiskers)) == (1, [])
    for box in (panel.overview.single_cycles, panel.overview.intervals):
        QTest.keyClick(box, Qt.Key.Key_Space)
    settle()
    assert len(marks(Bars)[1].heights) == 6 * 8
    assert (marks(Whiskers)[0].low <= marks(Whiskers)[0].high).all()


def test_a_new_name_stays_text_and_carries_to_the_other_leg(panel, window, settle):
    click(panel.overview.sides[0].rename)
    dialog = open_dialog(window)
    click(dialog.rename)
    editor = dialog.list.focusWidget()
    QTest.keyClicks(editor, "<b>Load</b> & go")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()
    click(dialog.down)
    click_text(dialog, dialog.buttons.button(dialog.buttons.StandardButton.Ok).text())
    settle()
    for side in panel.overview.sides:
        assert titles(side)[:2] == ["Push-off", "<b>Load</b> & go"]


def test_the_detail_tabs_show_each_muscle_every_rule_and_the_cross_checks(panel, settle):
    click_tab(panel.tabs, panel.muscles)
    settle()
    assert {"Soleus", "Tibialis anterior"} <= cells(panel.muscles)
    click_tab(panel.tabs, panel.reliability)
    settle()
    shown = " ".join(map(str, cells(panel.reliability)))
    for words in ("Straight-line fit", "Against chance", "Bootstrap", "PCA", "ICA", "actor analysis"):
        assert words in shown


def test_a_bad_channel_is_said_to_be_left_out_and_one_click_puts_it_back(panel, window, settle):
    trial = window.session.study.trials[0]
    window.session.edit_trials("Overrule", [trial.id], lambda t: t.with_channel("L_TA", verdict="bad"))
    click_tool(window, "analyse")
    settle()
    assert "Tibialis anterior (left)" in panel.notices.left_out.label.text()
    assert len(panel.results[0].envelopes.muscles) == 7
    click_text(panel, "Put back")
    settle()
    assert len(panel.results[0].envelopes.muscles) == 8 and not panel.notices.left_out.isVisible()


def test_a_view_that_an_edit_has_overtaken_is_not_shown(panel, window, settle):
    click_tab(panel.tabs, panel.reading)
    settle()
    session = window.session
    panel.controller.refresh()
    for job in session.jobs._jobs:
        job.thread.join()
    session.jobs._poll()  # the view is now on its way, ahead of the refresh that the edit asks for
    session.edit_trials("", [session.study.trials[0].id], lambda trial: replace(trial, subject="Bob"))
    shown = []
    panel.controller.state_changed.connect(lambda state: shown.append(state.labels.subject))
    settle()
    assert set(shown) == {"Bob"}


def test_a_column_dropped_on_import_is_named_above_the_plots(window, settle, tmp_path):
    path = with_empty_column(write_walk(tmp_path / "walk.csv", strides=6), "R_TFL")
    drop(window, [path])
    settle()
    click_tool(window, "analyse")
    settle()
    assert "walk.csv: No values, so left out: R_TFL." in words_in(window.panel("synergies"))


def test_each_leg_can_keep_a_number_of_its_own(panel, settle):
    left, right = panel.overview.sides
    QTest.keyClick(panel.overview.together, Qt.Key.Key_Space)
    settle()
    QTest.keyClick(left.rank, Qt.Key.Key_Down)
    settle()
    assert (left.rank.value(), right.rank.value()) == (3, 4) and "Own count 4" in left.facts.text()
    assert "% with 3" in left.facts.text() and "with" not in right.facts.text()
    QTest.keyClick(panel.overview.together, Qt.Key.Key_Space)
    settle()
    assert (left.rank.value(), right.rank.value()) == (4, 4)


def test_a_bar_opens_its_muscle_and_a_line_its_cycle(panel, window, settle):
    wanted, view = [], panel.overview.sides[1].chart
    window.session.recording_wanted.connect(lambda _trial, key, seconds: wanted.append((key, seconds)))
    bars = next(mark for mark in view.chart.rows[1][0].marks if isinstance(mark, Bars))
    at = [link.channel_key for link in bars.muscles].index("R_SOL")
    point = view.canvas.position_of(1, 0, at, bars.heights[at] / 2)
    assert "Soleus" in " ".join(mouse.hover(view.canvas, point))
    mouse.click(view.canvas, point)
    settle()
    assert wanted == [("R_SOL", None)] and window.panel("segmentation").isVisible()
    window.session.panel_wanted.emit("synergies")
    QTest.keyClick(panel.overview.single_cycles, Qt.Key.Key_Space)
    settle()
    lines = next(mark for mark in view.chart.rows[1][1].marks if isinstance(mark, Line) and mark.cycles)
    cycle, peak = np.unravel_index(lines.y.argmax(), lines.y.shape)
    mouse.click(view.canvas, view.canvas.position_of(1, 1, lines.x[peak], lines.y[cycle, peak]))
    settle()
    episode = panel.results[1].envelopes.episodes[cycle]
    assert episode.cycle.start_s < wanted[1][1] < episode.cycle.end_s


def test_reaches_open_on_their_tuning_which_is_in_the_report_too(panel, window, settle):
    assert not panel.tabs.isTabVisible(0)
    project = example_project("centre_out")
    project = project.with_study(
        replace(project.study, recipe=project.study.recipe.with_choices(factorization={"restarts": 2}))
    )
    show_project(window, project, settle)
    click_tool(window, "analyse")
    settle()
    assert panel.tabs.currentWidget() is panel.tuning and panel.tabs.currentIndex() == 0
    assert "Synergy 1" in cells(panel.tuning) and "Directions are from" in words_in(panel.tuning)
    report = clinical_report(project, ReportOptions(), no_progress)
    assert any(section.title.startswith("Tuning by direction") for section in report.sections)
