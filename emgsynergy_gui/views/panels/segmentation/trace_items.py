"""The pyqtgraph items of the traces. Their x is in seconds, and their y in pixels from the top."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsItem

from ....analysis.recording import Array, Cycle, Event, Side
from ....charts.chart import SIDE_COLORS
from ....charts.layout.shapes import Theme, blend, brightness
from ....workflow.segmentation.scene import Curve, NumberedCycle
from ...plots.surface import BarItem, CurveItem, line_pen
from ...widgets import TONE_COLORS
from .lanes import LaneLayout, PlacedBlock, PlacedLane

GRAB_PIXELS = 5
_PIXELS_AN_EVENT = 4  # any closer, and the lines would hide the signal
_EVENT_STYLES = {"foot_off": Qt.PenStyle.DashLine, "end": Qt.PenStyle.DashLine, "other": Qt.PenStyle.DotLine}
_NO_PEN = QPen(Qt.PenStyle.NoPen)


def side_color(side: Side | None, theme: Theme) -> str:
    return QColor(SIDE_COLORS[side]).lighter(145 if brightness(theme.paper) < 0.5 else 100).name()


def cycles_between(cycles: Sequence[NumberedCycle], start_s: float, end_s: float) -> Sequence[NumberedCycle]:
    first = bisect_left(cycles, start_s, key=lambda item: item.cycle.end_s)
    return cycles[first : bisect_right(cycles, end_s, key=lambda item: item.cycle.start_s)]


class DataTrace(CurveItem):
    """One signal in its lane, at two points a pixel."""

    def show_curve(self, curve: Curve, lane: PlacedLane, view: tuple[float, float], pixels: int) -> None:
        times, values = curve.outline.between(*view, pixels)
        ys = np.clip(lane.y_of(values.astype(float)), lane.top, lane.bottom)
        # What leaves the lane is not drawn along its edge, where it would look like a clipping amplifier.
        beyond = (ys == lane.top) | (ys == lane.bottom)
        if beyond.any():
            ys[1:-1][beyond[1:-1] & (ys[1:-1] == ys[:-2]) & (ys[1:-1] == ys[2:])] = np.nan
        whole = bool(np.isfinite(ys).all())
        self.setVisible(len(ys) > 1 and bool(np.isfinite(ys).any()))
        if self.isVisible():
            self.setData(times, ys, connect="all" if whole else "finite", skipFiniteCheck=whole)

    def first_crest_s(self, lane: PlacedLane) -> float | None:
        """The middle of its first stretch in the upper half of the lane, which for a plate is a stance."""
        high = np.flatnonzero(self.yData < lane.middle) if self.isVisible() else np.empty(0, int)
        if not len(high):
            return None
        return float(self.xData[high[: np.argmax(np.diff(high, append=len(self.yData) + 9) > 8) + 1]].mean())


class CycleShading:
    """Stance darker than swing, rejected cycles hatched, and a frame round the selected ones.

    The colours are mixed with the paper's, since translucent ones are far slower to draw.
    """

    def __init__(self, parent: QGraphicsItem) -> None:
        self._parent = parent
        self._items: dict[tuple[str, Side | None], BarItem] = {}

    def show(
        self,
        blocks: Sequence[PlacedBlock],
        selected: Collection[Cycle],
        view: tuple[float, float],
        pixels: float,
        theme: Theme,
    ) -> None:
        edges: dict[tuple[str, Side | None], list[tuple[float, ...]]] = defaultdict(list)
        pixel_s = (view[1] - view[0]) / pixels
        for placed in blocks:
            foot, shown = placed.block.foot, cycles_between(placed.block.cycles, *view)
            strip, lanes = (placed.top, placed.lanes_top), (placed.lanes_top, placed.bottom)
            if len(shown) * _PIXELS_AN_EVENT > pixels:
                edges["swing", foot].append((shown[0].cycle.start_s, shown[-1].cycle.end_s, *lanes))
                edges["strip", foot].append((shown[0].cycle.start_s, shown[-1].cycle.end_s, *strip))
                shown = [i for i in shown if i.cycle.rejected or i.remark or i.cycle in selected]
            for item in shown:
                cycle = item.cycle
                span = cycle.start_s, max(cycle.end_s, cycle.start_s + pixel_s)
                if cycle.rejected:
                    edges["rejected", None].append((*span, *lanes))
                    edges["rejected strip", None].append((*span, *strip))
                else:
                    edges["swing", foot].append((*span, *lanes))
                    edges["stance", foot].append((cycle.start_s, cycle.foot_off_s or cycle.end_s, *lanes))
                    edges["doubtful strip" if item.remark else "strip", foot].append((*span, *strip))
                if cycle in selected:
                    inside = span[0] + 2 * pixel_s, span[1] - 2 * pixel_s
                    edges["selected", None].append((*inside, placed.top + 1, placed.bottom - 1))
        for key, item in self._items.items():
            item.setVisible(key in edges)
        for (kind, foot), rows in edges.items():
            x0, x1, y0, y1 = np.array(rows).T
            x0, x1 = (np.clip(x, view[0] - 4 * pixel_s, view[1] + 4 * pixel_s) for x in (x0, x1))
            depth, pen, brush = _shade(kind, side_color(foot, theme), theme)
            if (kind, foot) not in self._items:
                self._items[kind, foot] = BarItem()
                self._items[kind, foot].setParentItem(self._parent)
                self._items[kind, foot].setZValue(depth)
            self._items[kind, foot].setOpts(x0=x0, x1=x1, y0=y0, y1=y1, pen=pen, brush=brush)


def _shade(kind: str, color: str, theme: Theme) -> tuple[int, QPen, QBrush]:
    """The depth, outline and filling of one kind of rectangle."""
    if kind == "selected":
        return 5, line_pen(theme.ink, 2), QBrush()
    depth, color, share = {
        "swing": (-9, color, 0.07),
        "stance": (-8, color, 0.15),
        "strip": (-7, color, 0.3),
        "doubtful strip": (-6, TONE_COLORS["warning"], 0.55),
        "rejected strip": (-5, theme.ink, 0.2),
        "rejected": (-4, theme.ink, 0.4),
    }[kind]
    pattern = Qt.BrushStyle.BDiagPattern if kind == "rejected" else Qt.BrushStyle.SolidPattern
    return depth, _NO_PEN, QBrush(QColor(blend(theme.paper, color, share)), pattern)


class EventLines(pg.GraphicsObject):
    """The events in view, each across its own foot's muscles and the signals below. Any can be dragged.

    Lines of one look are one curve, so that the cost of a pan does not grow with the number of events.
    """

    chosen_changed = Signal()
    dropped = Signal(object, object)  # the event as it was, and where it was let go

    def __init__(self) -> None:
        super().__init__()
        self.setFlag(self.GraphicsItemFlag.ItemHasNoContents)
        self.events: tuple[Event, ...] = ()
        self.chosen: Event | None = None
        self.held: Event | None = None
        self._curves: dict[tuple[Side | None, Qt.PenStyle, int], CurveItem] = {}
        self._lanes: LaneLayout | None = None
        self._area, self._pixel_s, self._theme = QRectF(), 1.0, Theme()

    def boundingRect(self) -> QRectF:
        return self._area

    def place(self, lanes: LaneLayout, view: tuple[float, float], pixels: float, theme: Theme) -> None:
        self.prepareGeometryChange()
        self._area = QRectF(view[0], 0, view[1] - view[0], lanes.height)
        self._lanes, self._pixel_s, self._theme = lanes, self._area.width() / pixels, theme
        self._draw()

    def set_events(self, events: Sequence[Event]) -> None:
        self.events = tuple(sorted(events, key=lambda event: event.time_s))
        self.choose(self.chosen if self.held or self.chosen in self.events else None)

    def choose(self, event: Event | None) -> None:
        self.chosen = event
        self._draw()
        self.chosen_changed.emit()

    def _in_view(self) -> Sequence[Event]:
        """None when they are too dense to tell apart."""
        first = bisect_left(self.events, self._area.left(), key=lambda event: event.time_s)
        stop = bisect_right(self.events, self._area.right(), key=lambda event: event.time_s)
        apart = (stop - first) * _PIXELS_AN_EVENT * self._pixel_s < self._area.width()
        return self.events[first:stop] if apart else ()

    def _draw(self) -> None:
        if (lanes := self._lanes) is None:
            return
        alike: dict[tuple[Side | None, Qt.PenStyle, int], list[float]] = defaultdict(list)
        for event in (event for event in self._in_view() if event is not self.held):
            alike[event.side, _EVENT_STYLES.get(event.kind, Qt.PenStyle.SolidLine), 1].append(event.time_s)
        if self.chosen and self._area.left() <= self.chosen.time_s <= self._area.right():
            alike[self.chosen.side, Qt.PenStyle.SolidLine, 3].append(self.chosen.time_s)
        for key, curve in self._curves.items():
            curve.setVisible(key in alike)
        for key, times in alike.items():
            side, style, width = key
            if key not in self._curves:
                self._curves[key] = CurveItem()
                self._curves[key].setParentItem(self)
            ends = [
                y for block in lanes.blocks if block.block.foot == side for y in (block.top, block.bottom)
            ]
            ends += [lanes.guides[0].top, lanes.guides[-1].bottom] if lanes.guides else []
            pen = line_pen(side_color(side, self._theme), width)
            pen.setStyle(style)
            xs: Array = np.repeat(times, len(ends))
            self._curves[key].setData(xs, np.tile(ends, len(times)), pen=pen, connect="pairs")

    def event_at(self, point: QPointF) -> Event | None:
        if self._lanes is None or not 0 <= point.y() < self._lanes.height:
            return None
        block = self._lanes.block_at(point.y())
        near = [
            (distance, event != self.chosen, index, event)
            for index, event in enumerate(self._in_view())
            if (distance := round(abs(event.time_s - point.x()) / self._pixel_s)) <= GRAB_PIXELS
            and (block is None or block.block.foot == event.side)
        ]
        return min(near)[-1] if near else None

    def time_in_view(self, time_s: float) -> float:
        return round(min(max(time_s, self._area.left()), self._area.right()), 4)

    def let_go(self) -> None:
        """Gives up a drag, and leaves the event where it was."""
        self.held = None
        self.choose(None)

    def mouseDragEvent(self, drag: Any) -> None:
        if drag.isStart() and drag.button() == Qt.MouseButton.LeftButton:
            self.held = self.event_at(drag.buttonDownPos())
        if (held := self.held) is None:
            return
        drag.accept()
        self.choose(replace(held, time_s=self.time_in_view(drag.pos().x())))
        if drag.isFinish():
            self.held = None
            self.dropped.emit(held, self.chosen)


class ThresholdLine(pg.InfiniteLine):
    """The level at which events are found."""

    grabbed = Signal()
    level_moved = Signal(float)

    def __init__(self) -> None:
        super().__init__(angle=0, movable=True)
        self.level: float | None = None
        self.lane: PlacedLane | None = None
        color = TONE_COLORS["good"]
        self.setPen(line_pen(color, 2, dashed=True))
        self.setHoverPen(line_pen(color, 3))
        self.hide()

    def place(self, lane: PlacedLane | None, level: float | None) -> None:
        self.lane, self.level = lane, self.level if self.moving else level
        self.setVisible(lane is not None and self.level is not None)
        if lane and self.level is not None:
            self.setValue(min(max(float(lane.y_of(self.level)), lane.top + 1), lane.bottom - 1))

    def is_near(self, y: float) -> bool:
        return bool(self.isVisible() and abs(y - self.value()) <= GRAB_PIXELS + 2)

    def boundingRect(self) -> QRectF:
        """Taller than the line, so that it is easy to grab."""
        area: QRectF = super().boundingRect()
        return QRectF(area.left(), -GRAB_PIXELS - 2, area.width(), 2 * GRAB_PIXELS + 4)

    def shape(self) -> QPainterPath:
        path = QPainterPath()
        path.addRect(self.boundingRect())
        return path

    def mouseClickEvent(self, _click: Any) -> None:
        """Left for whatever lies beneath."""

    def mouseDragEvent(self, drag: Any) -> None:
        if drag.button() != Qt.MouseButton.LeftButton or (lane := self.lane) is None:
            self.moving = False
            return
        drag.accept()
        if drag.isStart():
            self.grabbed.emit()
        self.moving = not drag.isFinish()
        y = self.getViewBox().mapSceneToView(drag.scenePos()).y()
        level = round(max(min(lane.value_at(y), 0.8 * lane.high), 0.5), 1)
        if level != self.level:
            self.level = level
            self.place(lane, level)
            self.level_moved.emit(level)
