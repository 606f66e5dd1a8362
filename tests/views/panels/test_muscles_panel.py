import numpy as np
import pytest
from PySide6.QtCore import Qt

from emgsynergy_gui.analysis.simulation import faults
from emgsynergy_gui.charts.chart import SIDE_COLORS
from tests.faulty import RATE, unplugged, visit, walk
from tests.studies import edited, walking_project
from tests.views.plots import mouse
from tests.views.using import click, click_text, pixels_of, show_project, words_in


@pytest.fixture
def show(window, settle):
    def show(project):
        show_project(window, project, settle)
        window.show_panel("muscles")
        settle()
        panel = window.panel("muscles")
        assert "has not been analysed" in words_in(panel)
        click_text(panel, "Analyse")
        settle()
        window.show_panel("muscles")
        settle()
        return panel

    return show


def plots(chart):
    return {plot.title: plot for row in chart.rows for plot in row if plot}


def test_both_legs_side_by_side_until_an_edit_outdates_them(show, window, settle):
    panel = show(walking_project(strides=3))
    assert "Nothing is plainly early, prolonged or absent" in words_in(panel)
    assert all(pixels_of(panel.chart, SIDE_COLORS[side]) > 500 for side in ("left", "right"))
    first, second = panel.controller.state.page.envelopes.rows[0][:2]
    assert (first.title, second.title) == ("L Gluteus medius", "R Gluteus medius")
    assert first.y.limits == second.y.limits
    click(panel.tabs, panel.tabs.tabRect(1).center())
    assert "Raw EMG is of the most typical stride" in panel.chart.chart.caption
    click(panel.tabs, panel.tabs.tabRect(2).center())
    assert "Co-contraction" in words_in(panel.measures)
    session = window.session
    session.edit_trials(
        "Leave out", [session.study.trials[0].id], lambda t: t.with_channel("R_TA", use=False)
    )
    settle()
    assert "has not been analysed" in words_in(panel) and not panel.measures.isVisible()


def test_an_early_calf_is_named_with_the_electrodes_that_are_in_doubt(show):
    def early(samples):
        return np.roll(samples, -round(0.35 * RATE))

    def hum(samples):
        return faults.with_hum(early(samples), RATE, 0.5)

    panel = show(visit(walk(R_SOL=hum, R_GastMed=early, R_TA=unplugged)))
    words = words_in(panel)
    assert "Right: the calf (soleus and gastrocnemius medialis) fires early, around foot strike." in words
    assert "No signal from tibialis anterior" in words and "electrode check: soleus (mains hum)" in words
    assert {"Soleus (right): early", "Tibialis anterior (right): left out"} <= set(plots(panel.chart.chart))


def test_the_list_chooses_among_conditions(show, qtbot, settle):
    project = visit(walk("a"), walk("b", 1))
    for trial, condition in zip(project.study.trials, ("<b>shod", "barefoot"), strict=True):
        project = edited(project, trial, condition=condition)
    panel = show(project)
    assert panel.walks.currentText().endswith("<b>shod")
    qtbot.keyClick(panel.walks, Qt.Key.Key_Down)
    settle()
    assert panel.walks.currentText().endswith("barefoot")
    assert " b at " in panel.controller.state.page.raw.caption


def test_a_click_on_a_plot_opens_that_muscles_recording(show, window, qtbot):
    canvas = show(visit(walk())).chart.canvas
    with qtbot.waitSignal(window.session.recording_wanted) as wanted:
        mouse.click(canvas, canvas.position_of(0, 0, 50, 0.9 * canvas.chart.rows[0][0].y.limits[1]))
    assert wanted.args[:2] == [window.session.study.trials[0].id, "R_GlutMed"]
