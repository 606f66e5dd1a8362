"""Paints the stacked traces with their cycles, events and threshold."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPalette, QPen

from ....analysis.recording import Cycle, Event, Side
from ....charts.chart import SIDE_COLORS
from ...plots.painting import polygon_of
from ...widgets import TONE_COLORS
from .geometry import Geometry, PlacedBlock, PlacedLane
from ....workflow.segmentation.scene import NumberedCycle
from .words import block_title, cycle_note, tr

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PIXELS_AN_EVENT = 4  # any closer, and the lines would hide the signal


def visible_events(events: Sequence[Event], geometry: Geometry) -> Sequence[Event]:
    """Those in view; none when they are too dense to tell apart."""
    first = bisect_left(events, geometry.start_s, key=lambda event: event.time_s)
    stop = bisect_right(events, geometry.end_s, key=lambda event: event.time_s)
    return events[first:stop] if (stop - first) * _PIXELS_AN_EVENT < geometry.plot.width() else ()


def _faded(color: QColor, alpha: float) -> QColor:
    faded = QColor(color)
    faded.setAlphaF(alpha)
    return faded


@lru_cache(maxsize=128)
def _mixed(ink: int, paper: int, share: float) -> QColor:
    parts = ((ink >> shift & 255, paper >> shift & 255) for shift in (16, 8, 0))
    return QColor(*(round(share * first + (1 - share) * second) for first, second in parts))


class TracePainter:
    def __init__(self, painter: QPainter, geometry: Geometry, palette: QPalette) -> None:
        self._painter, self._geometry = painter, geometry
        self._ink, self._paper = (
            palette.color(QPalette.ColorRole.Text),
            palette.color(QPalette.ColorRole.Base),
        )
        dark = self._paper.lightness() < 128
        self._colors = {
            side: QColor(code).lighter(145 if dark else 100) for side, code in SIDE_COLORS.items()
        }
        self._line = painter.fontMetrics().height()
        self._names: list[tuple[QRectF, float, str, QColor]] = []

    def _text(self, area: QRectF, text: str, color: QColor, align: Qt.AlignmentFlag = _LEFT) -> None:
        self._painter.setPen(color)
        # Names are right-aligned, and their last word tells medialis from lateralis.
        mode = Qt.TextElideMode.ElideMiddle if align == _RIGHT else Qt.TextElideMode.ElideRight
        elided = self._painter.fontMetrics().elidedText(text, mode, int(area.width()))
        self._painter.drawText(area, align | Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip, elided)

    def _gutter(self, area: QRectF) -> QRectF:
        return QRectF(6, area.top(), area.left() - 12, area.height())

    def block(self, placed: PlacedBlock, selected: Collection[Cycle]) -> None:
        painter, geometry, cycles = self._painter, self._geometry, placed.block.cycles
        color = self._colors[placed.block.foot]
        painter.fillRect(placed.strip.adjusted(-placed.strip.left(), 0, 0, 0), _faded(self._ink, 0.06))
        painter.save()
        font = painter.font()
        font.setBold(True)
        painter.setFont(font)
        self._text(
            self._gutter(placed.strip), block_title(placed.block), color if placed.block.foot else self._ink
        )
        painter.restore()
        painter.setClipRect(placed.area.toAlignedRect())
        first = bisect_left(cycles, geometry.start_s, key=lambda item: item.cycle.end_s)
        shown = cycles[first : bisect_right(cycles, geometry.end_s, key=lambda item: item.cycle.start_s)]
        if len(shown) * _PIXELS_AN_EVENT > geometry.plot.width():
            painter.fillRect(
                self._extent(shown[0].cycle.start_s, shown[-1].cycle.end_s, placed.area),
                self._blend(0.1, color),
            )
            shown = tuple(item for item in shown if item.cycle.rejected or item.cycle in selected)
        for item in shown:
            self._cycle(item, placed, color, item.cycle in selected)
        painter.setClipping(False)
        for lane in placed.lanes:
            ink = _faded(self._ink, 0.4 if lane.lane.left_out else 1)
            name = tr("{0} (not used)").format(lane.lane.name) if lane.lane.left_out else lane.lane.name
            painter.save()
            if lane.area.height() < self._line - 2:
                font = painter.font()
                font.setPixelSize(int(lane.area.height()) - 1)
                painter.setFont(font)
            self._text(self._gutter(lane.area), name, ink, _RIGHT)
            painter.restore()
            self._curves(lane, self._blend(0.3 if lane.lane.left_out else 0.72))

    def _blend(self, share: float, color: QColor | None = None) -> QColor:
        """The ink, or a colour, thinned with the paper's. Translucent ones are far slower to draw."""
        return _mixed((color or self._ink).rgb(), self._paper.rgb(), share)

    def _extent(self, start_s: float, end_s: float, area: QRectF) -> QRectF:
        left = max(self._geometry.x_of(start_s), area.left() - 3)
        right = min(self._geometry.x_of(end_s), area.right() + 3)
        return QRectF(left, area.top(), max(right - left, 1), area.height())

    def _cycle(self, item: NumberedCycle, placed: PlacedBlock, color: QColor, selected: bool) -> None:
        painter, cycle = self._painter, item.cycle
        area = self._extent(cycle.start_s, cycle.end_s, placed.area)
        strip = self._extent(cycle.start_s, cycle.end_s, placed.strip)
        if cycle.rejected:
            painter.fillRect(
                area.adjusted(0, strip.height(), 0, 0), QBrush(self._blend(0.4), Qt.BrushStyle.BDiagPattern)
            )
            painter.fillRect(strip, self._blend(0.2))
        else:
            painter.fillRect(area, self._blend(0.07, color))
            if (stance_end_s := cycle.foot_off_s or cycle.end_s) > self._geometry.start_s:
                stance = self._extent(cycle.start_s, stance_end_s, placed.area)
                painter.fillRect(stance, self._blend(0.15, color))
            warning = QColor(TONE_COLORS["warning"])
            painter.fillRect(strip, self._blend(0.55, warning) if item.remark else self._blend(0.3, color))
        if selected:
            painter.setPen(QPen(self._ink, 2))
            painter.drawRect(area.adjusted(2, 1, -2, -1))
        number = f"{'✕ ' if cycle.rejected else '! ' if item.remark else ''}{item.number}"
        room = strip.adjusted(6, 0, -3, 0)
        if room.width() >= painter.fontMetrics().horizontalAdvance(number):
            detail = cycle_note(item) or cycle.condition * item.labelled or cycle.direction
            detail = detail if room.width() > 3.2 * self._line else ""
            self._text(room, f"{number} {detail}".strip(), self._ink)

    def _curves(self, placed: PlacedLane, ink: QColor) -> None:
        painter, geometry = self._painter, self._geometry
        painter.setClipRect(placed.area.toAlignedRect())
        pixels = round(geometry.plot.width() * painter.device().devicePixelRatioF())
        names = []
        for curve in placed.lane.curves:
            times, values = curve.outline.between(geometry.start_s, geometry.end_s, pixels)
            if len(times) > 1:
                xs = geometry.plot.left() + (times - geometry.start_s) * geometry.pixels_per_s
                ys = np.clip(
                    placed.y_of(values.astype(float)), placed.area.top() - 1, placed.area.bottom() + 1
                )
                color = self._colors[curve.side] if curve.side else ink
                painter.setPen(QPen(color, 0))
                points = np.column_stack([xs, ys])
                for stretch in np.ma.clump_unmasked(np.ma.masked_invalid(ys)):
                    painter.drawPolyline(polygon_of(points[stretch]))
                # Under its first high stretch, which for a plate is a stance.
                high = np.flatnonzero(ys < placed.area.center().y()) if curve.name else ()
                if len(high):
                    first = high[: np.argmax(np.diff(high, append=len(ys) + 9) > 8) + 1]
                    names.append((float(xs[first].mean()), curve.name, color))
        painter.setClipping(False)
        self._names += [(placed.area, *name) for name in sorted(names, key=lambda name: name[0])]

    def curve_names(self) -> None:
        """Drawn last, above the events' lines."""
        taken: list[QRectF] = []
        for lane, x, name, color in self._names:
            width = min(self._painter.fontMetrics().horizontalAdvance(name) + 6, 9 * self._line)
            left = min(max(x - width / 2, lane.left()), lane.right() - width)
            area = QRectF(left, lane.center().y() - self._line / 2, width, self._line)
            if any(area.intersects(other) for other in taken):
                area.translate(0, self._line)
            if not any(area.intersects(other) for other in taken):
                taken.append(area)
                self._painter.fillRect(area, _faded(self._paper, 0.85))
                self._text(area, name, color, Qt.AlignmentFlag.AlignCenter)

    def guide(self, placed: PlacedLane) -> None:
        painter, area = self._painter, placed.area
        painter.setPen(self._blend(0.25))
        painter.drawLine(QLineF(0, area.top(), area.right(), area.top()))
        gutter = self._gutter(area)
        top = max(curve.outline.high for curve in placed.lane.curves)
        widest = 0
        for value in (top, max(0.0, min(curve.outline.low for curve in placed.lane.curves))):
            text = (
                f"{value:.0f}"
                if abs(value) >= 20
                else f"{value:.2g}"
                if abs(value) > 0.02 * abs(top)
                else "0"
            )
            y = min(max(float(placed.y_of(value)) - self._line / 2, area.top()), area.bottom() - self._line)
            self._text(QRectF(gutter.left(), y, gutter.width(), self._line), text, self._blend(0.6), _RIGHT)
            widest = max(widest, painter.fontMetrics().horizontalAdvance(text))
        painter.setPen(self._ink)
        painter.drawText(
            gutter.adjusted(0, 0, -widest - 4, 0),
            _LEFT | Qt.TextFlag.TextWordWrap,
            placed.lane.name.replace("/", "/\u2060"),
        )
        self._curves(placed, self._blend(0.8))

    def threshold(self, placed: PlacedLane, level: float) -> None:
        area, color = placed.area, QColor(TONE_COLORS["good"])
        y = min(max(float(placed.y_of(level)), area.top()), area.bottom())
        self._painter.setPen(QPen(color, 2, Qt.PenStyle.DashLine))
        self._painter.drawLine(QLineF(area.left(), y, area.right(), y))
        text = f"↕ {level:.3g}" if level < 100 else f"↕ {level:.0f}"
        width = self._painter.fontMetrics().horizontalAdvance(text) + 10
        handle = QRectF(
            area.right() - width, min(y - self._line / 2, area.bottom() - self._line), width, self._line
        )
        self._painter.fillRect(handle, color.darker(125))
        self._text(handle, text, QColor("white"), Qt.AlignmentFlag.AlignCenter)

    def events(self, events: Sequence[Event], chosen: Event | None) -> None:
        """Starts are solid and ends dashed. Each crosses its own foot's muscles and the signals below."""
        geometry = self._geometry
        alike: dict[tuple[Side | None, str], list[float]] = {}
        for event in events:
            alike.setdefault((event.side, event.kind), []).append(round(geometry.x_of(event.time_s)))
        styles = {"foot_off": Qt.PenStyle.DashLine, "end": Qt.PenStyle.DashLine, "other": Qt.PenStyle.DotLine}
        for (side, kind), xs in alike.items():
            style = styles.get(kind, Qt.PenStyle.SolidLine)
            self._painter.setPen(QPen(self._colors[side], 1, style))
            self._lines(xs, side)
        if chosen and geometry.start_s <= chosen.time_s <= geometry.end_s:
            self._painter.setPen(QPen(self._colors[chosen.side], 3))
            self._lines([round(geometry.x_of(chosen.time_s))], chosen.side)

    def _lines(self, xs: Sequence[float], side: Side | None) -> None:
        areas = [block.area for block in self._geometry.blocks if block.block.foot == side]
        areas += [guide.area for guide in self._geometry.guides]
        self._painter.drawLines([QLineF(x, area.top(), x, area.bottom()) for area in areas for x in xs])

    def axis(self, title: str) -> None:
        painter, geometry = self._painter, self._geometry
        plot, least_s = geometry.plot, 3.2 * self._line / geometry.pixels_per_s
        power = 10 ** math.floor(math.log10(least_s))
        step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least_s)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        painter.setPen(self._blend(0.45))
        painter.drawLine(QLineF(plot.bottomLeft(), plot.bottomRight()))
        for tick in range(math.ceil(geometry.start_s / step), math.floor(geometry.end_s / step) + 1):
            x, text = geometry.x_of(tick * step), f"{tick * step:.{decimals}f}"
            half = painter.fontMetrics().horizontalAdvance(text) / 2
            painter.setPen(self._ink)
            painter.drawLine(QLineF(x, plot.bottom(), x, plot.bottom() + 3))
            if x + half < plot.right() + 8:
                painter.drawText(QPointF(x - half, plot.bottom() + 4 + painter.fontMetrics().ascent()), text)
        self._text(QRectF(6, plot.bottom() + 4, plot.left() - 30, self._line), title, self._ink, _RIGHT)
