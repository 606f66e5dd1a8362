"""The panels as docks. Each is built when first shown, so the window appears without waiting for them."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from PySide6.QtCore import (
    QT_TRANSLATE_NOOP,
    QByteArray,
    QCoreApplication,
    QEvent,
    QPoint,
    QRect,
    QSize,
    Qt,
    QTimer,
)
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabWidget, QVBoxLayout, QWidget

from ..controllers.session import Session
from ..controllers.settings import settings

_STUDY_WIDTH, _NARROW_STUDY_WIDTH = 230, 150
_FRAME = 2
_CASCADE = 28  # pixels between the corners of floated panels


@dataclass(frozen=True)
class PanelSpec:
    name: str  # also its module under panels/, and its page in the manual
    title: object
    class_name: str

    def load(self) -> Callable[[Session], QWidget]:
        kind: Callable[[Session], QWidget] = getattr(
            import_module(f".panels.{self.name}", __package__), self.class_name
        )
        return kind


PANELS = (
    PanelSpec("study", QT_TRANSLATE_NOOP("docks", "Study"), "StudyPanel"),
    PanelSpec("segmentation", QT_TRANSLATE_NOOP("docks", "Import and segmentation"), "SegmentationPanel"),
    PanelSpec("electrodes", QT_TRANSLATE_NOOP("docks", "Electrodes"), "ElectrodesPanel"),
    PanelSpec("muscles", QT_TRANSLATE_NOOP("docks", "Muscles"), "MusclesPanel"),
    PanelSpec("synergies", QT_TRANSLATE_NOOP("docks", "Synergies"), "SynergiesPanel"),
    PanelSpec("compare", QT_TRANSLATE_NOOP("docks", "Compare"), "ComparePanel"),
    PanelSpec("statistics", QT_TRANSLATE_NOOP("docks", "Statistics"), "StatisticsPanel"),
)


class Dock(QDockWidget):
    def __init__(self, spec: PanelSpec, session: Session, window: QMainWindow) -> None:
        super().__init__(QCoreApplication.translate("docks", str(spec.title)), window)
        self.setObjectName(spec.name)
        self._spec, self._session, self._window = spec, session, window
        self._panel: QWidget | None = None
        self._no_title = QWidget(self)
        # With no layout, its size hint is negative.
        QVBoxLayout(self._no_title).setContentsMargins(0, 0, 0, 0)
        self._no_title.hide()
        self.in_front = False
        # The panel lies in a holder, since a dock whose own widget is hidden gives up its width.
        self.setWidget(QWidget())
        self._holder = QVBoxLayout(self.widget())
        self._holder.setContentsMargins(0, 0, 0, 0)
        self.visibilityChanged.connect(self._follow_visibility)
        self.topLevelChanged.connect(self._floated)
        self.placed_by_layout = False  # a saved layout is being restored, with its own places

    @property
    def panel(self) -> QWidget:
        if self._panel is None:
            self._panel = self._spec.load()(self._session)
            self._holder.addWidget(self._panel)
            self._panel.setVisible(self.in_front)
        return self._panel

    def _follow_visibility(self, visible: bool) -> None:
        # Qt keeps a dock behind another tab "visible", but off screen. Hiding its panel spares refreshes.
        self.in_front = visible
        QTimer.singleShot(0, self, self._settle)

    def _floated(self, floating: bool) -> None:
        self._holder.setContentsMargins(*[_FRAME if floating else 0] * 4)
        dragged = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        if floating and not dragged and not self.placed_by_layout:
            QTimer.singleShot(0, self, self._stand_clear)

    def _stand_clear(self) -> None:
        """Qt floats a panel exactly over its old place, where it hides the tabs of all the others."""
        if not self.isFloating():
            return
        self._settle()
        room = self._window.geometry().intersected(self._window.screen().availableGeometry())
        size = self.size().boundedTo(QSize(round(0.66 * room.width()), round(0.76 * room.height())))
        area = QRect(QPoint(), size.expandedTo(self.minimumSizeHint()))
        others = sum(dock.isFloating() for dock in self._window.findChildren(Dock)) - 1
        area.moveBottomRight(room.bottomRight() - QPoint(_CASCADE * (others + 1), _CASCADE))
        area.moveTopLeft(QPoint(max(area.left(), room.left()), max(area.top(), room.top())))
        self.setGeometry(area)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.isFloating():  # on Linux, the system gives it no frame
            with QPainter(self) as painter:
                painter.setPen(QPen(self.palette().highlight(), 2 * _FRAME))
                painter.drawRect(self.rect())

    def _settle(self) -> None:
        if self.in_front or self._panel:
            self.panel.setVisible(self.in_front)
        # A tab already names the dock, and can be dragged as a title bar can.
        tabbed = not self.isFloating() and any(
            other.isVisible() for other in self._window.tabifiedDockWidgets(self)
        )
        if tabbed != (self.titleBarWidget() is not None):
            self.setTitleBarWidget(self._no_title if tabbed else None)  # type: ignore[arg-type]

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.ParentChange):
            QTimer.singleShot(0, self, self._settle)
        return super().event(event)


class Docks:
    def __init__(self, window: QMainWindow, session: Session) -> None:
        self._window = window
        self.by_name = {spec.name: Dock(spec, session, window) for spec in PANELS}
        self.shown = False
        options = QMainWindow.DockOption
        window.setDockOptions(options.AllowNestedDocks | options.AllowTabbedDocks | options.GroupedDragging)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        for dock in self.by_name.values():
            dock.hide()
        session.recording_wanted.connect(self.show_recording)

    def show_recording(self, trial_id: str, channel_key: str, seconds: float | None) -> None:
        self.bring_forward("segmentation")
        panel: Any = self.by_name["segmentation"].panel
        panel.controller.go_to(trial_id, channel_key, seconds)

    def load_ahead(self, first: int = 0) -> None:
        """Loads one panel's code at a time between events, so that first showing it does not stall."""
        if first < len(PANELS):
            PANELS[first].load()
            QTimer.singleShot(50, self._window, lambda: self.load_ahead(first + 1))

    def _dock_all(self) -> None:
        """In one area: with no central widget to give way, Qt does not keep the widths of two."""
        for dock in self.by_name.values():
            dock.setFloating(False)
            dock.hide()  # moved while shown, they leave their old tab bar lying over the window
        for dock in self.by_name.values():
            self._window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)

    def reset(self) -> None:
        study, first, *rest = self.by_name.values()
        self._dock_all()
        self._window.splitDockWidget(study, first, Qt.Orientation.Horizontal)
        for dock in rest:
            self._window.tabifyDockWidget(first, dock)
        for dock in self.by_name.values():
            dock.show()
        self.by_name["synergies"].raise_()
        widths = [_STUDY_WIDTH, self._window.width() - _STUDY_WIDTH]
        self._window.resizeDocks([study, first], widths, Qt.Orientation.Horizontal)

    def set_shown(self, shown: bool) -> None:
        """Hidden while the start page fills the window."""
        if shown == self.shown:
            return
        self.remember()
        self.shown = shown
        if shown:
            self.reset()
            if isinstance(layout := settings().value("layout"), QByteArray):
                self._restore(layout)
        else:
            for dock in self.by_name.values():
                dock.hide()

    def _restore(self, layout: QByteArray) -> None:
        for dock in self.by_name.values():
            dock.placed_by_layout = True
        self._window.restoreState(layout)
        for dock in self.by_name.values():
            dock.placed_by_layout = False

    def put_beside(self) -> None:
        """Gives the current panel the right half of the window, and the others the left."""
        study, *panels = self.by_name.values()
        chosen = self.by_name[self.current if self.current != "study" else "synergies"]
        first, *rest = (dock for dock in panels if dock is not chosen)
        self._dock_all()
        self._window.splitDockWidget(study, first, Qt.Orientation.Horizontal)
        self._window.splitDockWidget(first, chosen, Qt.Orientation.Horizontal)
        for dock in rest:
            self._window.tabifyDockWidget(first, dock)
        for dock in self.by_name.values():
            dock.show()
        first.raise_()
        half = (self._window.width() - _NARROW_STUDY_WIDTH) // 2
        widths = [_NARROW_STUDY_WIDTH, half, half]
        self._window.resizeDocks([study, first, chosen], widths, Qt.Orientation.Horizontal)

    def remember(self) -> None:
        if self.shown:
            settings().setValue("layout", self._window.saveState())

    def bring_forward(self, name: str) -> None:
        if self.shown:
            self.by_name[name].show()
            self.by_name[name].raise_()

    @property
    def current(self) -> str:
        """The panel that the user is working in."""
        front = [name for name, dock in self.by_name.items() if dock.in_front and name != "study"]
        focused = [
            name
            for name in front
            if self.by_name[name].isAncestorOf(self._window.focusWidget() or self._window)
        ]
        return next(iter(focused + front), "study")
