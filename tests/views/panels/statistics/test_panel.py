from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from emgsynergy_gui.analysis.progress import no_progress
from emgsynergy_gui.charts.chart import Points, Span
from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.reports.report import ReportOptions
from emgsynergy_gui.reports.study import study_report
from emgsynergy_gui.views.plots.chart_view import ChartCanvas
from tests.two_visits import GROUPS, two_visits
from tests.views.panels.statistics.asking import ask_ready, asked, choose, first_table, open_panel, tick
from tests.views.using import click, click_tab, click_text, open_dialog, words_in


@pytest.fixture
def panel(window, settle, tmp_path_factory):
    panel = open_panel(window, two_visits(tmp_path_factory), settle)
    assert list(first_table(panel)) == ["Group", "Visit", "Group × Visit"]  # visits are not pooled unasked
    tick(panel.form.rows["Visit"][0], settle)
    return panel


def marks(panel, kind):
    (canvas,) = (canvas for canvas in panel.findChildren(ChartCanvas) if canvas.isVisible())
    return [mark for mark in canvas.chart.rows[0][0].marks if isinstance(mark, kind)]


def report_titles(panel):
    report = study_report(panel.controller.session.project, ReportOptions(), no_progress)
    return [section.title for section in report.sections]


def test_the_design_and_the_test_follow_what_is_ticked(panel, settle):
    form = panel.form
    choose(form.measure, "Cycle duration", settle)
    assert form.test.currentText() == "Proposed: Welch's t test"
    assert "Cycle duration (s) was higher in Old than in Young" in words_in(panel)
    assert "The 2 groups hold different people" in form.why.text()
    assert len(marks(panel, Points)[0].y) == len(GROUPS)
    assert {"Statistic", "df", "p", "Hedges' g", "95 % interval"} < first_table(panel)["Young − Old"].keys()

    choose(form.test, "Mann–Whitney", settle)
    assert first_table(panel)["Young − Old"]["p"] == "0.100"  # 2 of the 20 ways to split six people
    assert "do not show a clear difference" in words_in(panel)
    assert "cannot reach p < 0.05" in words_in(panel)

    tick(form.rows["Visit"][0], settle)
    assert form.test.currentText() == "Proposed: Mixed between-within ANOVA"
    assert [row["df"] for row in first_table(panel).values()] == ["1, 4"] * 3

    choose(form.rows["Subject"][1], "Choose some", settle)
    dialog = open_dialog(panel)
    dialog.list.setCurrentRow(0)
    QTest.keyClick(dialog.list, Qt.Key.Key_Space)
    click(dialog.ok)
    settle()
    assert first_table(panel)["Visit"]["df"] == "1, 3"
    assert "The groups differ in size (Old: 2; Young: 3)" in words_in(panel)

    choose(form.measure, "Number of synergies", settle)
    assert "is the same in every row" in words_in(panel)
    assert not panel.page.save.isEnabled()


def test_the_stretch_where_curves_differ_is_shaded(panel, settle):
    ask_ready(panel, "Where in the cycle do the visits", settle)
    choose(panel.form.rows["Synergy"][1], "Push-off", settle)
    design = asked(panel).finding.design
    first, second = (sample.mean(axis=0).argmax() for sample in design.samples())
    earlier, later = marks(panel, Span)
    assert earlier.start < first < earlier.end < later.start < second < later.end
    # Only the true labelling and its mirror image, of the 64 for six people, score as high.
    assert [row["p"] for row in first_table(panel).values()].count("0.031") == 2


def test_one_person_is_refused_and_offered_their_cycles(panel, settle):
    choose(panel.form.rows["Subject"][1], "Bo", settle)
    tick(panel.form.rows["Group"][0], settle)
    tick(panel.form.rows["Visit"][0], settle)
    assert "There is only 1 person" in words_in(panel)
    click_text(panel, "Compare cycles")
    settle()
    assert panel.form.person.currentText() == "Cycles of Bo"
    assert "For Bo only" in words_in(panel)
    assert "12 cycles of Bo" in words_in(panel)


def test_an_answer_is_saved_reported_marked_out_of_date_and_renewed(panel, window, settle, tmp_path):
    session, page = panel.controller.session, panel.page
    click(page.save)
    settle()
    assert "tVAF1 by Group" in report_titles(panel)
    tick(page.in_report, settle)
    assert "tVAF1 by Group" not in report_titles(panel)
    session.undo_stack.undo()

    save_project(session.project, tmp_path / "kept.emgsyn")
    session.close(wait=True)
    open_panel(window, open_project(tmp_path / "kept.emgsyn"), settle)
    assert page.saved.currentText() == "tVAF1 by Group"
    assert page.in_report.isChecked() and not page.notice.isVisible()

    ann = [trial.id for trial in session.study.trials if trial.subject == "Ann"]
    session.edit_trials("Regroup", ann, lambda trial: replace(trial, group="Young"))
    session.edit_trials("Reject", ann[:1], lambda trial: replace(trial, events=trial.events[2:]))
    settle()
    assert page.saved.currentText() == "Out of date: tVAF1 by Group"
    click_text(panel, "Bring up to date")
    settle()
    assert page.saved.currentText() == "tVAF1 by Group"
    assert [len(sample) for sample in asked(panel).finding.design.samples()] == [4, 2]
    assert session.study.answers[0].content == asked(panel).answer.content

    click(page.remove)
    settle()
    assert not session.study.answers and page.save.isEnabled()


def test_nothing_is_tested_until_the_analysis_is_up_to_date(panel, settle):
    session = panel.controller.session
    session.edit_trials("Reject", [session.study.trials[0].id], lambda t: replace(t, events=t.events[2:]))
    settle()
    assert "Analyse first" in words_in(panel)
    assert not panel.page.save.isEnabled() and not panel.form.isEnabled()
    click(panel.page.empty.button)
    settle()
    assert "Young − Old" in first_table(panel)
    assert not panel.form.no_levels.isVisible()
    session.edit_trials(
        "Leave out", [t.id for t in session.study.trials], lambda t: replace(t, included=False)
    )
    settle()
    assert "There is nothing to test" in words_in(panel)


def test_own_columns_join_the_table_and_can_be_tested(panel, settle, tmp_path, monkeypatch):
    sheet = tmp_path / "ages.csv"
    sheet.write_text("Subject,<b>Age</b>\nAnn,71\nBo,75\nCy,66\nDi,30\nEd,35\nZoe,20\n", encoding="utf-8")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(sheet), ""))
    click_tab(panel.tabs, panel.measures)
    settle()
    click_text(panel, "Add your own columns…")
    settle()
    assert "the study has no Subject “Zoe”. Flo is not in ages.csv." in words_in(panel)
    choose(panel.measures.measure, "<b>Age", settle)
    assert first_table(panel)["Bo"]["Value"].startswith("75")

    click_tab(panel.tabs, panel.tabs.widget(0))
    ask_ready(panel, "Does tVAF1 go with <b>Age</b>", settle)
    choose(panel.form.measure, "Cycle duration", settle)
    choose(panel.form.test, "Pearson", settle)
    assert "tended to be higher where <b>Age</b> was higher" in words_in(panel)
    assert marks(panel, Points)[0].x.tolist() == [71, 75, 66, 30, 35]

    panel.controller.session.undo_stack.undo()
    settle()
    assert panel.form.against.currentText() == "Nothing"


def test_a_large_study_is_answered_before_all_its_measures_are_gathered(
    window, settle, tmp_path_factory, monkeypatch
):
    monkeypatch.setattr("emgsynergy_gui.workflow.statistics.overview.MANY_TRIALS", 5)
    panel = open_panel(window, two_visits(tmp_path_factory), settle)
    offered = []
    panel.controller.state_changed.connect(
        lambda state: (
            offered.append(panel.form.measure.findText("Mean activation") >= 0) if state.overview else None
        )
    )
    session = panel.controller.session
    session.edit_trials(
        "Regroup", [t.id for t in session.study.trials[:2]], lambda t: replace(t, group="Young")
    )
    settle()
    assert False in offered and offered[-1]
    choose(panel.form.measure, "Mean activation", settle)
    assert asked(panel).finding.design.codes[0, 0] == asked(panel).finding.design.codes[-1, 0]
