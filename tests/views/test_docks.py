import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QTabBar

from tests.studies import walking_project
from tests.views.plots import mouse
from tests.views.using import click, show_project


def tab_bars(window):
    """Those of the docks that can be seen. Qt keeps spare ones off screen."""
    bars = (bar for bar in window.findChildren(QTabBar) if bar.parent() is window and bar.isVisible())
    return [bar for bar in bars if window.rect().intersects(bar.geometry())]


@pytest.fixture
def docks(window, settle):
    show_project(window, walking_project(strides=3), settle)
    return window.docks.by_name


def test_floated_panels_are_framed_and_hide_neither_the_tabs_nor_each_other(window, docks, settle):
    window.move(0, 0)
    for name in ("segmentation", "electrodes"):
        window.show_panel(name)
        settle()
        docks[name].setFloating(True)
        settle()
    first, second = docks["segmentation"], docks["electrodes"]
    assert first.geometry().topLeft() != second.geometry().topLeft()
    (tabs,) = tab_bars(window)
    for dock in (first, second):
        assert dock.geometry().top() > tabs.mapToGlobal(tabs.rect().bottomLeft()).y()
        assert dock.titleBarWidget() is None
        assert dock.grab().toImage().pixelColor(0, dock.height() // 2) == dock.palette().highlight().color()


def test_beside_another_panel_the_traces_keep_their_width_and_the_tables_become_tabs(window, docks, settle):
    window.commands["beside"].trigger()
    settle()
    panel = window.panel("segmentation")
    assert (window.width(), len(tab_bars(window))) == (1366, 1)
    assert docks["segmentation"].geometry().right() < docks["synergies"].geometry().left()
    assert panel.traces.isVisible() and window.panel("synergies").isVisible()
    assert panel.traces.width() > 480
    click(panel.tabs.tabBar(), panel.tabs.tabBar().tabRect(1).center())
    assert panel.cycle_table.isVisible()
    window.commands["reset"].trigger()
    window.show_panel("segmentation")
    settle()
    assert panel.traces.isVisible() and panel.cycle_table.isVisible()
    assert len(tab_bars(window)) == 1


def test_no_panel_needs_more_than_half_of_a_laptops_window(window, docks, settle):
    window.commands["analyse"].trigger()
    for name, dock in docks.items():
        window.show_panel(name)
        settle()
        assert dock.minimumSizeHint().width() <= 600, name


def test_side_by_side_a_click_on_a_single_cycle_shows_it_in_the_recording(window, docks, settle):
    window.commands["analyse"].trigger()
    settle()
    window.commands["beside"].trigger()
    settle()
    page = window.panel("synergies").overview
    click(page.single_cycles, QPoint(8, page.single_cycles.height() // 2))
    settle()
    canvas = page.sides[1].chart.canvas
    (lines,) = (mark for mark in canvas.chart.rows[0][1].marks if getattr(mark, "cycles", ()))
    # Where the highest cycle stands furthest above the others.
    row, at = np.unravel_index(np.argmax(lines.y - np.sort(lines.y, axis=0)[-2]), lines.y.shape)
    mouse.click(canvas, canvas.position_of(0, 1, lines.x[at], lines.y[row, at]))
    settle()
    assert window.panel("segmentation").cycle_table.cycles == [
        page.sides[1].result.envelopes.episodes[row].cycle
    ]
    click(page.fit_curves, QPoint(8, page.fit_curves.height() // 2))
    assert page.curves.isVisible() and not canvas.isVisible()
