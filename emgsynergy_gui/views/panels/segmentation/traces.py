"""The stacked traces, and what the mouse and keyboard do on them. Edits are announced, never made here."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QGraphicsLineItem, QGraphicsRectItem

from ....analysis.recording import Cycle, Event
from ....charts.layout.shapes import Box, Frame, blend
from ....charts.units import value_text
from ....workflow.segmentation.scene import Curve, NumberedCycle, Scene
from ...plots.shape_items import ShapeItems, screen_style
from ...plots.surface import PlotSurface, ZoomBox, line_pen
from .lanes import LaneLayout, PlacedLane, TraceScale, least_height
from .trace_items import CycleShading, DataTrace, EventLines, ThresholdLine, cycles_between, side_color
from .trace_labels import TraceLabels, lane_name
from .words import cycle_name, cycle_note, event_text

_FIRST_VIEW_S = 12.0
_NARROWEST_S = 0.02
_GAIN_STEP, _MOST_GAIN = 2**0.5, 64.0


def is_long(scene: Scene) -> bool:
    """Too long to be read all at once."""
    return scene.span[1] - scene.span[0] > 1.7 * _FIRST_VIEW_S


class TraceView(PlotSurface):
    event_changed = Signal(object, object)  # the old event and the new; either may be None
    cycle_clicked = Signal(object, bool)  # the cycle, and whether it extends the selection
    menu_wanted = Signal(QPoint)
    view_changed = Signal()

    shown: Scene | None = None

    def __init__(self) -> None:
        super().__init__()
        self.lanes: LaneLayout | None = None
        self.amplitude = TraceScale()
        self._picked = ""
        self._selected: frozenset[Cycle] = frozenset()
        self._traces: list[DataTrace] = []
        self._placed: list[tuple[DataTrace, Curve, PlacedLane]] = []
        self._labels = TraceLabels(screen_style(self), self.fontInfo().pixelSize())
        self.box = ZoomBox(self)
        self.box.invertY()
        self.box.setMouseEnabled(True, False)
        self.event_lines, self.threshold = EventLines(), ThresholdLine()
        self.event_lines.setZValue(10)
        self.threshold.setZValue(11)
        self.box.addItem(self.event_lines, ignoreBounds=True)
        self.box.addItem(self.threshold, ignoreBounds=True)
        self._shading = CycleShading(self.box.childGroup)
        self.fixed_lettering, self.moving_lettering = (ShapeItems(self.centralWidget) for _ in range(2))
        above = QGraphicsRectItem(self.centralWidget)  # so that the labels' backings cover the curves
        above.setPen(Qt.PenStyle.NoPen)
        self._tags = ShapeItems(above)
        self.cursor_line = QGraphicsLineItem(self.centralWidget)
        self.cursor_line.hide()
        self.scene().setMoveDistance(3)
        self.box.sigXRangeChanged.connect(self._draw_view)
        self.box.clicked.connect(self._clicked)
        self.event_lines.dropped.connect(self.event_changed)
        self.threshold.level_moved.connect(self._draw_tags)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(self.tr("Signals and events"))
        self.setMinimumWidth(320)

    def show_scene(self, scene: Scene) -> None:
        earlier, self.shown = self.shown, scene
        same = earlier is not None and earlier.trial.recording_id == scene.trial.recording_id
        view, (first_s, last_s) = self.view, scene.span
        if not same:
            first_cycle_s = min((item.cycle.start_s for item in scene.cycles), default=first_s)
            start_s = max(first_s, first_cycle_s - 1)
            view = (start_s, start_s + _FIRST_VIEW_S) if is_long(scene) else scene.span
            self._picked = ""
        self.lanes = None  # nothing is drawn until all is in place
        self.box.setLimits(xMin=first_s, xMax=last_s, minXRange=_NARROWEST_S)
        self.show_times(*view)
        self.restyle()

    def show_events(self, events: Sequence[Event], level: float | None) -> None:
        self.event_lines.set_events(events)
        self.threshold.place(self.lanes.threshold_lane if self.lanes else None, level)
        self._draw_tags()

    def select_cycles(self, cycles: list[Cycle]) -> None:
        if self._selected != frozenset(cycles):
            self._selected = frozenset(cycles)
            self._draw_view()

    def pick_channel(self, key: str) -> None:
        self._picked = key
        self.restyle()

    def change_gain(self, steps: int) -> None:
        gain = min(max(self.amplitude.gain * _GAIN_STEP**steps, 1 / _MOST_GAIN), _MOST_GAIN)
        self.amplitude = replace(self.amplitude, gain=gain)
        self.restyle()

    def share_scale(self, shared: bool) -> None:
        self.amplitude = TraceScale(shared=shared)
        self.restyle()

    @property
    def view(self) -> tuple[float, float]:
        start_s, end_s = self.box.viewRange()[0]
        return start_s, end_s

    def show_times(self, start_s: float, end_s: float) -> None:
        first_s, last_s = self.shown.span if self.shown else (0.0, 1.0)
        width_s = min(max(end_s - start_s, _NARROWEST_S), last_s - first_s)
        start_s = min(max(start_s, first_s), last_s - width_s)
        self.box.setXRange(start_s, start_s + width_s, padding=0)

    def reset_view(self) -> None:
        if self.shown:
            self.show_times(*self.shown.span)
            self.share_scale(self.amplitude.shared)

    def reveal(self, start_s: float, end_s: float) -> None:
        first_s, last_s = self.view
        if start_s < first_s or end_s > last_s:
            middle_s, half_s = (start_s + end_s) / 2, max(last_s - first_s, 1.2 * (end_s - start_s)) / 2
            self.show_times(middle_s - half_s, middle_s + half_s)

    def zoom(self, factor: float) -> None:
        """About the chosen event, or the middle."""
        chosen = self.event_lines.chosen
        self.box.zoom_by(factor, QPointF(chosen.time_s, 0) if chosen else None)

    @property
    def frame(self) -> Frame:
        area = self.box.geometry()
        return Frame(Box(area.left(), 0, area.width(), area.height()), self.view, (area.height(), 0))

    def time_at(self, x: float) -> float:
        return self.frame.values_at(x, 0)[0]

    def restyle(self) -> None:
        """Places all that does not depend on the time in view."""
        if (scene := self.shown) is None:
            return
        labels = self._labels = TraceLabels(screen_style(self), self.fontInfo().pixelSize())
        axis, theme, self.lanes = labels.line + 6, self.theme, None
        least = least_height(scene, labels.line)
        self.setMinimumHeight(least + axis)
        (left, right), height = labels.margins(scene, self.width()), max(self.height() - axis, least)
        self.box.setGeometry(QRectF(left, 0, self.width() - left - right, height))
        self.box.setYRange(0, height, padding=0)
        lanes = self.lanes = LaneLayout(scene, height, labels.line, self.amplitude)
        curves = [(curve, lane) for lane in lanes.lanes for curve in lane.lane.curves]
        while len(self._traces) < len(curves):
            self._traces.append(DataTrace())
            self.box.addItem(self._traces[-1], ignoreBounds=True)
        for spare in self._traces[len(curves) :]:
            spare.hide()
        self._placed = [(trace, *pair) for trace, pair in zip(self._traces, curves, strict=False)]
        for trace, curve, lane in self._placed:
            ink = blend(theme.paper, theme.ink, 0.3 if lane.lane.left_out else 0.76)
            trace.setPen(line_pen(side_color(curve.side, theme) if curve.side else ink))
        self.threshold.place(lanes.threshold_lane, self.threshold.level)
        self.cursor_line.setPen(line_pen(theme.muted))
        shapes = labels.fixed(lanes, self.frame, self.width(), self._picked)
        self.fixed_lettering.show(shapes, self.font().family())
        self._draw_view()

    def _draw_view(self) -> None:
        if self.shown is None or (lanes := self.lanes) is None:
            return
        frame, theme, labels = self.frame, self.theme, self._labels
        pixels = frame.box.width
        self.box.updateMatrix()  # left to pyqtgraph, it is done while painting, and all is painted twice
        self.point_at(None)
        for trace, curve, lane in self._placed:
            trace.show_curve(curve, lane, frame.x, round(pixels * self.devicePixelRatioF()))
        self._shading.show(lanes.blocks, self._selected, frame.x, pixels, theme)
        self.event_lines.place(lanes, frame.x, pixels, theme)
        title = self.tr("Cycles") if self.shown.trial.points_per_cycle else self.tr("Time (s)")
        shapes = *labels.time_axis(frame, title), *labels.cycle_numbers(lanes, frame)
        self.moving_lettering.show(shapes, self.font().family())
        self._draw_tags()
        self.view_changed.emit()

    def _draw_tags(self) -> None:
        frame, theme, threshold = self.frame, self.theme, self.threshold
        names = [
            (float(frame.across(crest_s)), lane.middle, curve.name, side_color(curve.side, theme))
            for trace, curve, lane in self._placed
            if curve.name and (crest_s := trace.first_crest_s(lane)) is not None
        ]
        shapes = list(self._labels.curve_names(names, frame))
        if threshold.lane and threshold.level is not None:
            shapes += self._labels.threshold_handle(threshold.level, threshold.value(), frame)
        self._tags.show(shapes, self.font().family())

    def event_at(self, point: QPointF) -> Event | None:
        return self.event_lines.event_at(QPointF(self.time_at(point.x()), point.y()))

    def cycle_at(self, point: QPointF) -> NumberedCycle | None:
        inside = self.lanes and self.box.geometry().contains(point)
        block, time_s = self.lanes.block_at(point.y()) if self.lanes else None, self.time_at(point.x())
        found = cycles_between(block.block.cycles, time_s, time_s) if block and inside else ()
        return found[-1] if found else None

    def new_event_at(self, point: QPointF) -> Event:
        """The start of a cycle, for the foot whose muscles lie under the point."""
        block = self.lanes.block_at(point.y()) if self.lanes else None
        kinds = {event.kind for event in self.event_lines.events}
        moving = "onset" in kinds and "foot_strike" not in kinds
        time_s = self.event_lines.time_in_view(self.time_at(point.x()))
        return Event("onset" if moving else "foot_strike", time_s, block.block.foot if block else None)

    def _clicked(self, point: QPointF, keys: Qt.KeyboardModifier) -> None:
        event = self.event_at(point)
        self.event_lines.choose(event)
        if event or not self.lanes:
            return
        if keys & Qt.KeyboardModifier.ControlModifier:
            if self.lanes.block_at(point.y()):
                self.event_changed.emit(None, self.new_event_at(point))
        elif item := self.cycle_at(point):
            self.cycle_clicked.emit(item.cycle, bool(keys & Qt.KeyboardModifier.ShiftModifier))

    def point_at(self, position: QPoint | None) -> None:
        area = self.box.geometry()
        inside = position is not None and self.lanes is not None and area.contains(position)
        self.cursor_line.setVisible(inside)
        if position is None or self.lanes is None:
            self.readout.hide()
            return
        point, lane, shape = QPointF(position), self.lanes.lane_at(position.y()), Qt.CursorShape.ArrowCursor
        self.cursor_line.setLine(point.x(), 0, point.x(), area.height())
        if not inside:
            words = list(dict.fromkeys((lane_name(lane.lane), lane.lane.key))) if lane else []
        elif self.threshold.is_near(point.y()):
            words = [self.tr("The threshold. Drag it, and the events follow.")]
            shape = Qt.CursorShape.SplitVCursor
        elif event := self.event_at(point):
            words, shape = [event_text(event)], Qt.CursorShape.SplitHCursor
        else:
            words = self._values_at(lane, point) if lane else []
            if item := self.cycle_at(point):
                words.append(self.tr("Cycle {0}: {1:.2f} s").format(cycle_name(item), item.cycle.duration_s))
                words += filter(None, (item.cycle.direction, item.cycle.condition, cycle_note(item)))
        self.viewport().setCursor(shape)
        self.show_readout("\n".join(words), position)

    def _values_at(self, lane: PlacedLane, point: QPointF) -> list[str]:
        """The furthest sample under the pointer's column of pixels, which is what the trace shows there."""
        time_s, extent_s = self.time_at(point.x()), self.view[1] - self.view[0]
        unit = "" if self.shown and self.shown.trial.points_per_cycle else "s"
        words = [lane_name(lane.lane)]
        for curve in lane.lane.curves:
            if found := curve.outline.peak_near(time_s, extent_s / self.box.width() / 2):
                value, moment = lane.value_text(found[1]), value_text(found[0], extent_s / 3, unit)
                text = self.tr("{0} at {1}").format(value, moment)
                words.append(f"{curve.name}: {text}" if curve.name else text)
        return words if len(words) > 1 else [*words, self.tr("No samples here")]

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event:
            self.restyle()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.shown:
            if event.reason() == QContextMenuEvent.Reason.Mouse:
                self.event_lines.choose(self.event_at(QPointF(event.pos())))
            self.point_at(None)
            self.menu_wanted.emit(event.pos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys, chosen = event.key(), Qt.Key, self.event_lines.chosen
        way = -1 if key in (keys.Key_Left, keys.Key_PageUp, keys.Key_Down) else 1
        if key in (keys.Key_Left, keys.Key_Right) and chosen:
            step_s = 0.001 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 0.01
            self.event_changed.emit(chosen, replace(chosen, time_s=round(chosen.time_s + way * step_s, 5)))
        elif key in (keys.Key_Left, keys.Key_Right):
            self.box.pan_by(0.2 * way)
        elif key in (keys.Key_Up, keys.Key_Down):
            self.change_gain(way)
        elif key in (keys.Key_PageUp, keys.Key_PageDown):
            self._choose_next(way)
        elif key in (keys.Key_Delete, keys.Key_Backspace) and chosen:
            self.event_changed.emit(chosen, None)
        elif key in (keys.Key_Plus, keys.Key_Equal, keys.Key_Minus):
            self.zoom(2 if key == keys.Key_Minus else 0.5)
        elif key == keys.Key_Home:
            self.reset_view()
        elif key == keys.Key_Escape:
            self.event_lines.let_go()
        else:
            super().keyPressEvent(event)

    def _choose_next(self, way: int) -> None:
        events, chosen = self.event_lines.events, self.event_lines.chosen
        if chosen in events:
            index = events.index(chosen) + way
        else:
            index = sum(event.time_s < self.view[0] for event in events)
        if 0 <= index < len(events):
            self.event_lines.choose(events[index])
            self.reveal(events[index].time_s, events[index].time_s)
