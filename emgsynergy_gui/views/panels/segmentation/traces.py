"""The stacked traces, and what the mouse and keyboard do on them. Edits are announced, never made here."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from ....analysis.recording import Cycle, Event, Side
from ...widgets import tooltip
from .drawing import TracePainter, visible_events
from .geometry import Geometry, least_height
from .scene import NumberedCycle, Scene
from .words import block_title, cycle_name, cycle_note, event_text

_GRAB_PIXELS = 5
_FIRST_VIEW_S = 12.0
_NARROWEST_S = 0.02
_PAN, _THRESHOLD = "pan", "threshold"


class TraceView(QWidget):
    event_changed = Signal(object, object)  # the old event and the new; either may be None
    event_chosen = Signal()
    threshold_grabbed = Signal()
    threshold_moved = Signal(float)
    cycle_clicked = Signal(object, bool)  # the cycle, and whether it extends the selection
    menu_wanted = Signal(QPoint)
    view_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.events: tuple[Event, ...] = ()
        self.chosen: Event | None = None
        self.level: float | None = None
        self.view = (0.0, 1.0)
        self._selected: frozenset[Cycle] = frozenset()
        self._held: Event | str | None = None
        self._pressed = QPointF()
        self._pressed_view = self.view
        self._dragging = False
        self._geometry: tuple[object, Geometry] | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(self.tr("Signals and events"))
        self.setMinimumWidth(320)

    def show_scene(self, scene: Scene) -> None:
        earlier, self.scene = self.scene, scene
        self.setMinimumHeight(least_height(scene, self.fontMetrics().height()))
        if earlier and (earlier.trial.id, earlier.span) == (scene.trial.id, scene.span):
            self.update()
        elif earlier and earlier.trial.recording_id == scene.trial.recording_id:
            self.show_times(*self.view)
        else:
            first_s, last_s = scene.span
            first_cycle_s = min((item.cycle.start_s for item in scene.cycles), default=first_s)
            start_s = max(first_s, first_cycle_s - 1)
            long = last_s - first_s > 1.7 * _FIRST_VIEW_S
            self.show_times(*((start_s, start_s + _FIRST_VIEW_S) if long else scene.span))

    def show_events(self, events: tuple[Event, ...], level: float | None) -> None:
        self.events = tuple(sorted(events, key=lambda event: event.time_s))
        if self._held != _THRESHOLD:
            self.level = level
        if self.chosen and self.chosen not in events and not isinstance(self._held, Event):
            self.choose(None)
        self.update()

    def select_cycles(self, cycles: list[Cycle]) -> None:
        self._selected = frozenset(cycles)
        self.update()

    def choose(self, event: Event | None) -> None:
        self.chosen = event
        self.event_chosen.emit()
        self.update()

    def show_times(self, start_s: float, end_s: float) -> None:
        first_s, last_s = self.scene.span if self.scene else (0.0, 1.0)
        width_s = min(max(end_s - start_s, _NARROWEST_S), last_s - first_s)
        start_s = min(max(start_s, first_s), last_s - width_s)
        self.view = start_s, start_s + width_s
        self.view_changed.emit()
        self.update()

    def show_all(self) -> None:
        if self.scene:
            self.show_times(*self.scene.span)

    def zoom(self, factor: float, about_s: float | None = None) -> None:
        start_s, end_s = self.view
        about_s = (start_s + end_s) / 2 if about_s is None else about_s
        factor = max(factor, _NARROWEST_S / (end_s - start_s))
        self.show_times(about_s - factor * (about_s - start_s), about_s + factor * (end_s - about_s))

    def pan(self, share: float) -> None:
        shift_s = share * (self.view[1] - self.view[0])
        self.show_times(self.view[0] + shift_s, self.view[1] + shift_s)

    def reveal(self, start_s: float, end_s: float) -> None:
        if start_s < self.view[0] or end_s > self.view[1]:
            middle_s, half_s = (
                (start_s + end_s) / 2,
                max(self.view[1] - self.view[0], 1.2 * (end_s - start_s)) / 2,
            )
            self.show_times(middle_s - half_s, middle_s + half_s)

    @property
    def layout_now(self) -> Geometry:
        assert self.scene
        metrics, key = self.fontMetrics(), (self.scene, self.size(), self.font())
        if not self._geometry or self._geometry[0] != key:
            names = [
                lane.name + " (not used)" * lane.left_out
                for block in self.scene.blocks
                for lane in block.lanes
            ]
            names += [block_title(block) + "     " for block in self.scene.blocks]
            widest = max([7 * metrics.height(), *map(metrics.horizontalAdvance, names)])
            gutter = min(widest + 14, 0.3 * self.width())
            self._geometry = key, Geometry(self.scene, QRectF(self.rect()), gutter, metrics.height())
        geometry = self._geometry[1]
        geometry.start_s, geometry.end_s = self.view
        return geometry

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().color(QPalette.ColorRole.Base))
            if self.scene is None:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.tr("Reading the signals…"))
                return
            geometry = self.layout_now
            drawing = TracePainter(painter, geometry, self.palette())
            for block in geometry.blocks:
                drawing.block(block, self._selected)
            for guide in geometry.guides:
                drawing.guide(guide)
            drawing.events(
                [e for e in visible_events(self.events, geometry) if e is not self._held], self.chosen
            )
            drawing.curve_names()
            if geometry.threshold_lane and self.level is not None:
                drawing.threshold(geometry.threshold_lane, self.level)
            drawing.axis(self.tr("Cycles") if self.scene.trial.points_per_cycle else self.tr("Time (s)"))

    def event_at(self, point: QPointF) -> Event | None:
        geometry = self.layout_now
        block = geometry.block_at(point.y())
        near = [
            (distance, event != self.chosen, index, event)
            for index, event in enumerate(visible_events(self.events, geometry))
            if (distance := round(abs(geometry.x_of(event.time_s) - point.x()))) <= _GRAB_PIXELS
            and (block is None or block.block.foot == event.side)
        ]
        return min(near)[-1] if near and point.y() < geometry.plot.bottom() else None

    def cycle_at(self, point: QPointF) -> NumberedCycle | None:
        geometry = self.layout_now
        block, time_s = geometry.block_at(point.y()), geometry.time_at(point.x())
        cycles = block.block.cycles if block and point.x() >= geometry.plot.left() else ()
        return next((item for item in cycles if item.cycle.start_s <= time_s < item.cycle.end_s), None)

    def new_event_at(self, point: QPointF) -> Event:
        """The start of a cycle, for the foot whose muscles lie under the point."""
        geometry = self.layout_now
        block = geometry.block_at(point.y())
        side: Side | None = block.block.foot if block else None
        kinds = {event.kind for event in self.events}
        moving = "onset" in kinds and "foot_strike" not in kinds
        return Event("onset" if moving else "foot_strike", self._time_at(point.x()), side)

    def _time_at(self, x: float) -> float:
        return round(min(max(self.layout_now.time_at(x), self.view[0]), self.view[1]), 4)

    def _grabbed_at(self, point: QPointF) -> Event | str:
        lane = self.layout_now.threshold_lane
        if lane and self.level is not None and point.x() >= lane.area.left():
            y = min(max(float(lane.y_of(self.level)), lane.area.top()), lane.area.bottom())
            if abs(y - point.y()) <= _GRAB_PIXELS + 2:
                return _THRESHOLD
        return self.event_at(point) or _PAN

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.scene and event.button() == Qt.MouseButton.LeftButton:
            self._held, self._dragging = self._grabbed_at(event.position()), False
            self._pressed, self._pressed_view = event.position(), self.view
            self.choose(self._held if isinstance(self._held, Event) else None)
            if self._held == _THRESHOLD:
                self.threshold_grabbed.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.scene is None:
            return
        point, geometry = event.position(), self.layout_now
        if self._held is None:
            under = self._grabbed_at(point)
            shapes = {_PAN: Qt.CursorShape.ArrowCursor, _THRESHOLD: Qt.CursorShape.SplitVCursor}
            self.setCursor(Qt.CursorShape.SplitHCursor if isinstance(under, Event) else shapes[under])
            return
        self._dragging = self._dragging or (point - self._pressed).manhattanLength() > 2
        if not self._dragging:
            return
        if isinstance(self._held, Event):
            self.choose(replace(self._held, time_s=self._time_at(point.x())))
        elif self._held == _PAN:
            shift_s = (self._pressed.x() - point.x()) / geometry.pixels_per_s
            self.show_times(self._pressed_view[0] + shift_s, self._pressed_view[1] + shift_s)
        elif lane := geometry.threshold_lane:
            self.level = round(min(max(lane.value_at(point.y()), 0.5), 0.8 * lane.high), 1)
            self.threshold_moved.emit(self.level)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        held, self._held = self._held, None
        if isinstance(held, Event) and self._dragging and self.chosen:
            self.event_changed.emit(held, self.chosen)
        elif held == _PAN and not self._dragging and (item := self.cycle_at(event.position())):
            self.cycle_clicked.emit(item.cycle, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self.scene and event.button() == Qt.MouseButton.LeftButton and self._grabbed_at(point) == _PAN:
            block = self.layout_now.block_at(point.y())
            if block and block.area.contains(point):
                self.event_changed.emit(None, self.new_event_at(point))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.scene:
            if event.reason() == QContextMenuEvent.Reason.Mouse:
                self.choose(self.event_at(QPointF(event.pos())))
            self.menu_wanted.emit(event.pos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.scene is None or event.position().x() < self.layout_now.plot.left():
            event.ignore()  # over the names, the wheel scrolls a long list of channels
            return
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(-(turn.x() or turn.y()) / 1200)
        else:
            self.zoom(0.8 ** (turn.y() / 120), self.layout_now.time_at(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys = event.key(), Qt.Key
        way = -1 if key in (keys.Key_Left, keys.Key_PageUp) else 1
        if key in (keys.Key_Left, keys.Key_Right) and self.chosen:
            step_s = 0.001 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 0.01
            self.event_changed.emit(
                self.chosen, replace(self.chosen, time_s=round(self.chosen.time_s + way * step_s, 5))
            )
        elif key in (keys.Key_Left, keys.Key_Right):
            self.pan(0.2 * way)
        elif key in (keys.Key_PageUp, keys.Key_PageDown):
            self._choose_next(way)
        elif key in (keys.Key_Delete, keys.Key_Backspace) and self.chosen:
            self.event_changed.emit(self.chosen, None)
        elif key in (keys.Key_Plus, keys.Key_Equal, keys.Key_Minus):
            self.zoom(2 if key == keys.Key_Minus else 0.5, self.chosen.time_s if self.chosen else None)
        elif key == keys.Key_Home:
            self.show_all()
        elif key == keys.Key_Escape:
            self._held = None
            self.choose(None)
        else:
            super().keyPressEvent(event)

    def _choose_next(self, way: int) -> None:
        if self.chosen in self.events:
            index = self.events.index(self.chosen) + way
        else:
            index = sum(event.time_s < self.view[0] for event in self.events)
        if 0 <= index < len(self.events):
            self.choose(self.events[index])
            self.reveal(self.events[index].time_s, self.events[index].time_s)

    def tip_at(self, point: QPointF) -> str:
        geometry = self.layout_now
        if point.x() < geometry.plot.left():
            lanes = [p.lane for p in geometry.lanes if p.area.top() <= point.y() < p.area.bottom()]
            return "".join(f"{lane.name}\n{lane.tip}" for lane in lanes[:1])
        under = self._grabbed_at(point)
        if isinstance(under, Event):
            return event_text(under)
        if under == _THRESHOLD:
            return self.tr("The threshold. Drag it, and the events follow.")
        item = self.cycle_at(point)
        if item is None:
            return ""
        headline = self.tr("{0}: {1:.2f} s").format(cycle_name(item), item.cycle.duration_s)
        return "\n".join(
            filter(None, (headline, item.cycle.direction, item.cycle.condition, cycle_note(item)))
        )

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.scene:
            QToolTip.showText(event.globalPos(), tooltip(self.tip_at(QPointF(event.pos()))), self)
            return True
        return super().event(event)
