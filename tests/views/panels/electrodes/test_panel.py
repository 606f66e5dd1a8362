from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QTextDocument
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QLabel

from emgsynergy_gui.charts.chart import Span
from emgsynergy_gui.controllers.session import empty_project
from emgsynergy_gui.controllers.settings import settings
from emgsynergy_gui.reports.figures.electrodes import TRACE_COLOR
from emgsynergy_gui.views.panels.electrodes.limits_dialog import LimitsDialog
from emgsynergy_gui.views.panels.electrodes.overrule_dialog import OverruleDialog
from emgsynergy_gui.views.panels.electrodes.row_painter import (
    CHANNEL,
    FINDINGS,
    SPECTRUM,
    TRACE,
    USE,
    VERDICT,
)
from emgsynergy_gui.workflow.examples import write_recording
from tests.faulty import dropping_out, humming, unplugged, visit, walk
from tests.studies import edited

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def show(window, settle):
    def show(project):
        window.session.replace_project(project)
        window.show_panel("electrodes")
        settle()
        return window.panel("electrodes")

    return show


@pytest.fixture
def panel(show):
    """The last of two walks is in view. Only the first has hum."""
    return show(
        visit(walk("a", R_TA=unplugged, R_VM=humming), walk("b", 1, R_TA=unplugged, R_SOL=dropping_out))
    )


@pytest.fixture
def click(qtbot, settle):
    def click(widget, position=None):
        qtbot.mouseClick(widget, LEFT, **({"pos": position} if position else {}))
        settle()

    return click


def cell(panel, key, column):
    number = [row.key for row in panel.table.rows].index(key)
    return panel.table.viewport(), panel.table.visualRect(panel.table.model().index(number, column)).center()


def shown(panel, key, column):
    number = [row.key for row in panel.table.rows].index(key)
    return " ".join(
        " ".join(text.toPlainText() for _, text in panel.table.cells.paragraphs(number, column)).split()
    )


def ok(dialog):
    return dialog.buttons.button(QDialogButtonBox.StandardButton.Ok)


def test_an_import_leads_to_verdicts_and_traces_with_no_click(window, settle, tmp_path):
    write_recording(walk(R_VM=humming, R_SOL=dropping_out), tmp_path / "walk.csv")
    window.flow.take([tmp_path / "walk.csv"])
    settle()
    panel = window.panel("electrodes")
    table = panel.table
    assert panel.isVisible() and not panel.tabs.isVisible()
    assert panel.headline.text() == "7 of 8 channels usable; redo right vastus medialis; check right soleus"
    assert [table.item(n, VERDICT).text() for n in range(8)] == ["Bad", "Check"] + ["Good"] * 6
    assert shown(panel, "R_VM", CHANNEL) == "Vastus medialis (right) R_VM Left out"
    assert "(limit 50 %)" in shown(panel, "R_VM", FINDINGS) and "mains cables" in shown(
        panel, "R_VM", FINDINGS
    )
    middle = table.cells.sketch_box(0, TRACE).center().toPoint()
    assert abs(table.viewport().grab().toImage().pixelColor(middle).hue() - QColor(TRACE_COLOR).hue()) < 10


def test_clicking_a_finding_shows_its_stretch(panel, click, qtbot):
    assert not panel.close_up.isVisible()
    click(*cell(panel, "R_SOL", FINDINGS))
    signal = panel.close_up.chart.chart.rows[0][0]
    assert signal.x.limits == pytest.approx((2.82, 3.48))
    assert [(mark.start, mark.end) for mark in signal.marks if isinstance(mark, Span)] == [(3.0, 3.3)]
    line = signal.marks[-1]
    assert not line.y[(line.x >= 3.0) & (line.x < 3.299)].any() and line.y[line.x < 3.0].all()
    for _ in range(3):
        click(panel.close_up.wider)
    assert panel.close_up.chart.chart.rows[0][0].x.limits == panel.close_up.row.channel.measured.span
    click(panel.close_up.dismiss)
    assert not panel.close_up.isVisible()


def test_clicking_a_trace_shows_that_moment(panel, click):
    click(*cell(panel, "R_SOL", TRACE))
    middle = sum(panel.close_up.row.channel.measured.span) / 2
    assert panel.close_up.view == pytest.approx((middle - 0.5, middle + 0.5), abs=0.1)


def test_the_keyboard_reaches_rows_findings_and_use(panel, qtbot, settle):
    panel.table.setCurrentCell(0, 0)
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return, Qt.Key.Key_Space):
        qtbot.keyClick(panel.table, key)
        settle()
    assert panel.close_up.places.currentText() == "Dropouts, 3.00–3.30 s"
    assert shown(panel, "R_SOL", CHANNEL).endswith("Left out")
    qtbot.keyClick(panel.table, Qt.Key.Key_Up)
    assert panel.close_up.title.text() == "Tibialis anterior (right)"


def test_one_click_puts_a_channel_back_in_every_trial_and_undo_takes_it_out(panel, click, window, settle):
    click(*cell(panel, "R_TA", USE))
    assert shown(panel, "R_TA", CHANNEL).endswith("Put back")
    assert [c.use for t in window.session.study.trials for c in t.emg if c.key == "R_TA"] == [True, True]
    window.commands["undo"].trigger()
    settle()
    assert shown(panel, "R_TA", CHANNEL).endswith("Left out")


def test_a_trial_can_go_in_place_of_the_muscle(panel, click, window):
    assert shown(panel, "R_VM", CHANNEL).endswith("Left out because of a")
    assert panel.notices.visit.label.text().startswith("Vastus medialis (right) is bad only in a,")
    click(panel.notices.visit.button)
    assert [trial.included for trial in window.session.study.trials] == [False, True]
    assert shown(panel, "R_VM", CHANNEL) == "Vastus medialis (right) R_VM"


def test_the_grid_covers_the_visit_and_leads_to_the_finding(panel, click, window):
    click(panel.tabs, panel.tabs.tabRect(0).center())
    cells = panel.grid.model()
    assert panel.headline.text() == "6 of 8 channels usable in every trial; 1 of them to check"
    names = [cells.headerData(n, Qt.Orientation.Vertical) for n in range(cells.rowCount())]
    row = names.index("Vastus medialis (right)")
    assert [cells.index(row, column).data() for column in (0, 1)] == ["Mains hum", ""]
    click(panel.grid.viewport(), panel.grid.visualRect(cells.index(row, 0)).center())
    assert panel.controller.state.trial.name == "a" and panel.close_up.places.currentText().startswith(
        "Mains hum"
    )
    click(panel.notices.remedies["notch"].button)
    assert window.session.study.recipe.filters.notch == "auto"
    assert panel.headline.text().endswith("check right vastus medialis")
    assert not panel.notices.remedies["notch"].isVisible()


def test_overruling_with_a_note_and_taking_it_back(panel, click, qtbot, window):
    click(*cell(panel, "R_TA", CHANNEL))
    click(panel.close_up.overrule)
    dialog = panel.findChild(OverruleDialog)
    assert dialog.verdict == "good" and dialog.whole_visit.isChecked()
    qtbot.keyClicks(dialog.note, "<b>Paralysed</b> & known")
    click(ok(dialog))
    assert panel.headline.text() == "8 of 8 channels usable; check right soleus"
    assert shown(panel, "R_TA", FINDINGS).endswith("the check said “Bad”. <b>Paralysed</b> & known")
    assert [c.verdict for t in window.session.study.trials for c in t.emg if c.key == "R_TA"] == ["good"] * 2
    click(panel.close_up.overrule)
    dialog = panel.findChildren(OverruleDialog)[-1]
    dialog.choices[""].click()
    click(ok(dialog))
    assert "redo right tibialis anterior" in panel.headline.text()


def test_limits_show_their_effect_and_can_become_the_labs(show, click):
    panel = show(visit(walk(R_VM=humming)))
    click(panel.limits_button)
    dialog = panel.findChild(LimitsDialog)
    assert dialog.limits == panel.controller.session.study.limits
    dialog.boxes["mains_bad_percent"].setValue(95)
    assert "8 of 8 channels usable" in dialog.effect.label.text() and "7 of 8" in panel.headline.text()
    dialog.for_lab.click()
    click(ok(dialog))
    assert panel.headline.text() == "8 of 8 channels usable; check right vastus medialis"
    assert empty_project().study.limits.mains_bad_percent == 95


def test_the_synergies_without_a_channel(panel, click):
    click(*cell(panel, "R_SOL", CHANNEL))
    click(panel.close_up.shift)
    said = [label.text() for label in panel.findChild(QDialog).findChildren(QLabel)]
    assert said[0].startswith("Without right soleus, the synergies")


def test_a_comparison_that_an_edit_has_overtaken_is_not_shown(panel, click):
    click(*cell(panel, "R_SOL", CHANNEL))
    panel.close_up.shift.click()
    panel.close_up.use.click()
    click(panel.close_up.wider)
    assert panel.findChild(QDialog) is None


def test_the_pdf_takes_two_clicks(panel, click, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "check.pdf"), ""))
    settings().setValue("report/lab", "Riverside gait lab")
    click(panel.pdf_button)
    (page,) = PdfReader(tmp_path / "check.pdf").pages
    assert "6 of 8 channels usable in every trial" in page.extract_text()
    assert "Riverside gait lab" in page.extract_text()


def test_the_selection_chooses_the_trial_and_a_removed_one_is_let_go(panel, window, settle):
    first, _ = window.session.study.trials
    window.session.select([first.id])
    settle()
    assert panel.controller.state.trial is first
    window.session.edit("Remove", lambda study: replace(study, trials=study.trials[1:]))
    settle()
    assert panel.controller.state.trial.name == "b" and not panel.tabs.isVisible()


def test_labels_stay_text(show):
    label = "<img src=x> & <b>1"
    recording = walk(R_TA=unplugged)
    channels = tuple(replace(c, key=label, muscle=None) if c.key == "R_TA" else c for c in recording.channels)
    panel = show(visit(replace(recording, channels=channels, name="<i>a&b"), walk("c")))
    panel.tabs.setCurrentIndex(1)
    tip = QTextDocument()
    tip.setHtml(panel.tabs.tabToolTip(1))
    assert shown(panel, label, CHANNEL).startswith(label) and label in tip.toPlainText()
    assert panel.tabs.tabText(1) == "<i>a&&b"


def test_a_low_rate_is_said_once_and_blames_no_electrode(show):
    panel = show(visit(walk(rate_hz=500)))
    assert panel.headline.text() == "8 of 8 channels usable; low sampling rate"
    assert "Sampled at 500 Hz" in panel.notices.scope.label.text()
    assert shown(panel, "R_TA", FINDINGS) == "Low sampling rate"


def test_a_table_of_cycles_has_nothing_to_check(show):
    project = visit(walk())
    panel = show(edited(project, project.study.trials[0], quality=None))
    assert panel.empty.isVisible() and "normalised cycles" in panel.empty.detail.text()


def test_a_narrow_table_gives_its_room_to_the_words(panel):
    table = panel.table
    assert not table.isColumnHidden(SPECTRUM)
    table.resize(570, table.height())
    assert table.isColumnHidden(SPECTRUM) and table.horizontalHeader().length() <= table.viewport().width()
