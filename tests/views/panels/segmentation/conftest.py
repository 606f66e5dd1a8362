from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QGraphicsView, QPushButton

from emgsynergy_gui.project.planning import plan
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.study import Study
from tests.studies import QUICK, with_recording
from tests.views.plots import mouse

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


class User:
    """Works the panel with the mouse and keyboard."""

    def __init__(self, window, settle):
        self.window, self.session, self.settle = window, window.session, settle
        self.told = []
        self.session.told.connect(self.told.append)
        self.session.panel_wanted.disconnect()  # other panels are not under test, and take time to build

    def open(self, *recordings):
        project = Project(Study(recipe=QUICK))
        for recording in recordings:
            project = with_recording(project, recording)
        self.session.replace_project(project)
        return self.show()

    def drop(self, *paths):
        self.session.edit("", lambda study: replace(study, recipe=QUICK))
        self.window.flow.take(list(paths))
        self.settle()
        return self.show()

    def show(self):
        self.window.show_panel("segmentation")
        self.panel = self.window.panel("segmentation")
        self.traces = self.panel.traces
        self.settle()
        return self.panel

    @property
    def trial(self):
        return self.panel.controller.trial

    @property
    def rows(self):
        """The cycle table as it reads: ticked or not, then each cell."""
        model = self.panel.cycle_table.table.model()
        return [
            (
                model.index(row, 0).data(Qt.ItemDataRole.CheckStateRole) in (Qt.CheckState.Checked, 2),
                *(model.index(row, column).data() for column in range(model.columnCount())),
            )
            for row in range(model.rowCount())
        ]

    @property
    def problem(self):
        return self._text(self.panel.notices.problem)

    @property
    def question(self):
        return self._text(self.panel.notices.question)

    def _text(self, notice):
        return notice.label.text() if notice.isVisible() else ""

    def point(self, time_s, foot=None):
        block = next(placed for placed in self.traces.lanes.blocks if placed.block.foot == foot)
        return QPoint(round(float(self.traces.frame.across(time_s))), round((block.top + block.bottom) / 2))

    def lane(self, key):
        return next(lane for lane in self.traces.lanes.lanes if lane.lane.key == key)

    def drag(self, start, *stops, release=True):
        mouse.press(self.traces, start)
        for stop in stops:
            mouse.move(self.traces, stop)
        if release:
            mouse.release(self.traces, stops[-1])
        self.settle()

    def click(self, widget, point=None, modifier=PLAIN):
        assert widget.isVisible()
        assert widget.isEnabled()
        if isinstance(widget, QGraphicsView):
            mouse.click(widget, point, modifier)
        else:
            QTest.mouseClick(widget, LEFT, modifier, point or widget.rect().center())
        self.settle()

    def press(self, text):
        buttons = self.panel.findChildren(QPushButton)
        (button,) = (button for button in buttons if button.isVisible() and button.text() == text)
        self.click(button)

    def key(self, key, widget=None, modifier=PLAIN):
        QTest.keyClick(widget or self.traces, key, modifier)
        self.settle()

    def cell(self, table, row, column, modifier=PLAIN, x=None):
        index = table.model().index(row, column)
        table.scrollTo(index)
        area = table.visualRect(index)
        self.click(
            table.viewport(), QPoint(area.left() + x, area.center().y()) if x else area.center(), modifier
        )

    def pick(self, box, text):
        row = box.findText(text)
        assert row >= 0, [box.itemText(row) for row in range(box.count())]
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(row, 0))
        self.key(Qt.Key.Key_Return, box.view())

    def choose(self, menu, text):
        if not menu.isVisible():  # a button's own click would wait for the menu to close
            menu.popup(QPoint(200, 200))
        (action,) = (action for action in menu.actions() if action.text() == text)
        self.click(menu, menu.actionGeometry(action).center())

    def right_click(self, point):
        # Whether a press or a release asks for the menu differs between systems.
        asking = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, self.traces.mapToGlobal(point))
        QApplication.sendEvent(self.traces.viewport(), asking)
        assert QApplication.activePopupWidget() is self.panel.plot.menu
        return self.panel.plot.menu

    def channels(self):
        bar = self.panel.tabs.tabBar()
        self.click(bar, bar.tabRect(1).center())
        return self.panel.channel_table

    def undo(self):
        self.window.commands["undo"].trigger()
        self.settle()

    def analyse(self):
        """The results, by side."""
        self.session.analyse()
        self.settle()
        project = self.session.project
        return {unit.labels.side: project.result(unit) for unit in plan(project.study).units}


@pytest.fixture
def user(window, settle):
    return User(window, settle)
