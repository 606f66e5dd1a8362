import pytest
from PySide6.QtWidgets import QTabBar

from tests.studies import walking_project
from tests.views.using import click, show_project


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
    (tabs,) = (bar for bar in window.findChildren(QTabBar) if bar.parent() is window and bar.isVisible())
    for dock in (first, second):
        assert dock.geometry().top() > tabs.mapToGlobal(tabs.rect().bottomLeft()).y()
        assert dock.titleBarWidget() is None
        assert dock.grab().toImage().pixelColor(0, dock.height() // 2) == dock.palette().highlight().color()


def test_beside_another_panel_the_traces_keep_their_width_and_the_tables_become_tabs(window, docks, settle):
    window.commands["beside"].trigger()
    settle()
    panel = window.panel("segmentation")
    assert window.width() == 1366
    assert docks["segmentation"].geometry().right() < docks["synergies"].geometry().left()
    assert panel.traces.isVisible() and window.panel("synergies").isVisible()
    assert panel.traces.width() > 480
    click(panel.tabs.tabBar(), panel.tabs.tabBar().tabRect(1).center())
    assert panel.cycle_table.isVisible()
    window.commands["reset"].trigger()
    window.show_panel("segmentation")
    settle()
    assert panel.traces.isVisible() and panel.cycle_table.isVisible()
