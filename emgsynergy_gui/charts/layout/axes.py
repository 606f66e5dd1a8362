"""Ticks, their labels and the axis titles, fitted so that none is clipped or overlaps another."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from ..chart import Plot
from .lettering import Style, one_line
from .scales import heatmap_of, ticks_of, x_range, y_range
from .shapes import FONT_SIZE, LINE_HEIGHT, Box, Frame, Outlines, Shape, Text, segment

TICK_FONT = 11.0
TITLE_LINE = FONT_SIZE * LINE_HEIGHT
_SMALLEST_FONT = 8.0
_LONGEST_SLANTED = 146.0
_TICK_GAP = 6.0


@dataclass(frozen=True)
class BottomLabels:
    """How the labels under a plot are set."""

    ticks: tuple[tuple[float, str, tuple[str, ...]], ...] = ()  # value, whole label, its lines
    size: float = TICK_FONT
    angle: float = 0.0
    height: float = 0.0
    left_overhang: float = 0.0
    right_overhang: float = 0.0


def bottom_labels(
    plot: Plot, width: float, left_room: float, style: Style, most_height: float = math.inf
) -> BottomLabels:
    """Level if the labels fit on two lines, else slanted, else upright, smaller, and at last thinned out."""
    limits = x_range(plot)
    ticks = ticks_of(plot.x, limits, min(width / 62, 8))
    if not plot.x.tick_labels or not ticks:
        return BottomLabels(tuple((value, "", ()) for value, _ in ticks))
    return _fitted(tuple(ticks), bool(plot.x.categories), tuple(limits), width, left_room, style, most_height)


@lru_cache(maxsize=512)  # a layout asks many times for the same labels in the same room
def _fitted(
    ticks: tuple[tuple[float, str], ...],
    named: bool,
    limits: tuple[float, ...],
    width: float,
    left_room: float,
    style: Style,
    most_height: float,
) -> BottomLabels:
    offsets = [(value - limits[0]) / (limits[1] - limits[0]) * width for value, _ in ticks]
    slot = min((abs(b - a) for a, b in pairwise(offsets)), default=width)
    widest = max(style.width(label, TICK_FONT) for _, label in ticks)
    if not named or all(label.isdigit() for _, label in ticks):
        step = math.ceil((widest + 6) / max(slot, 0.01))
        ticks, offsets, slot = ticks[::step], offsets[::step], slot * step + 6

    wrapped = [tuple(style.wrap(label, slot - 6, TICK_FONT, 2)) for _, label in ticks]
    if all(
        " ".join(lines).split() == one_line(t[1]).split() for lines, t in zip(wrapped, ticks, strict=True)
    ):
        halves = [max((style.width(line, TICK_FONT) for line in lines), default=0) / 2 for lines in wrapped]
        return BottomLabels(
            tuple((*tick, lines) for tick, lines in zip(ticks, wrapped, strict=True)),
            height=max(map(len, wrapped)) * TICK_FONT * LINE_HEIGHT,
            left_overhang=max(half - offset for half, offset in zip(halves, offsets, strict=True)),
            right_overhang=max(half + offset - width for half, offset in zip(halves, offsets, strict=True)),
        )

    angle = next((a for a in (35, 45, 60) if slot * math.sin(math.radians(a)) >= TICK_FONT + 0.5), 90)
    sine, cosine = math.sin(math.radians(angle)), math.cos(math.radians(angle))
    size = min(TICK_FONT, max(slot * sine - 0.5, _SMALLEST_FONT))
    step = math.ceil((size + 0.4) / max(slot * sine, 0.01))
    placed, overhang, longest = [], 0.0, 0.0
    for (value, label), offset in list(zip(ticks, offsets, strict=True))[::step]:
        room = min(_LONGEST_SLANTED * size / TICK_FONT, (left_room + offset - size / 2) / max(cosine, 1e-6))
        short = style.shorten(label, min(room, (most_height - size * cosine - 2) / sine), size)
        length = style.width(short, size)
        placed.append((value, label, (short,)))
        overhang, longest = max(overhang, length * cosine + size / 2 - offset), max(longest, length)
    return BottomLabels(tuple(placed), size, angle, longest * sine + size * cosine + 2, overhang)


def bottom_height(plot: Plot, labels: BottomLabels) -> float:
    return _TICK_GAP + labels.height + (TITLE_LINE + 1 if plot.x.label else 0)


def bottom_axis(plot: Plot, frame: Frame, labels: BottomLabels, style: Style) -> Iterator[Shape]:
    box, theme = frame.box, style.theme
    top = box.bottom + _TICK_GAP
    lines = (
        [] if heatmap_of(plot) or plot.x.hidden else [segment(box.left, box.bottom, box.right, box.bottom)]
    )
    for value, whole, texts in labels.ticks:
        x = float(frame.across(value))
        if not plot.x.categories:
            lines.append(segment(x, box.bottom, x, box.bottom + 3))
        for number, text in enumerate(texts):
            if labels.angle:
                y = top + labels.size / 2 * math.cos(math.radians(labels.angle)) - 1
            else:
                y = top + (number + 0.45) * labels.size * LINE_HEIGHT
            color = theme.ink if plot.x.categories else theme.quiet_text
            yield Text(x, y, text, color, labels.size, 1 if labels.angle else 0.5, labels.angle, whole=whole)
    yield Outlines(lines, theme.axis)
    if plot.x.label:
        x, y = box.left + box.width / 2, top + labels.height + TITLE_LINE / 2
        title = style.shorten(plot.x.label, box.width + 12, TICK_FONT)
        yield Text(x, y, title, theme.quiet_text, TICK_FONT, 0.5, whole=plot.x.label)


def _side_ticks(plot: Plot, height: float) -> list[tuple[float, str]]:
    return ticks_of(plot.y, y_range(plot), min(height / 36, 6))


def side_labels_width(plot: Plot, height: float, most: float, style: Style) -> float:
    if not plot.y.tick_labels:
        return 0.0
    widest = max((style.width(label, TICK_FONT) for _, label in _side_ticks(plot, height)), default=0)
    return min(widest, most if plot.y.categories else math.inf) + _TICK_GAP


def side_axis(plot: Plot, frame: Frame, room: float, style: Style) -> Iterator[Shape]:
    """Faint lines across the plot take the place of an axis line."""
    box, theme = frame.box, style.theme
    ticks = [(float(frame.down(value)), label) for value, label in _side_ticks(plot, box.height)]
    if not heatmap_of(plot) and (plot.y.tick_labels or plot.y.ticks):
        yield Outlines([segment(box.left, y, box.right, y) for y, _ in ticks], theme.grid)
    previous = math.inf
    for y, label in ticks if plot.y.tick_labels else ():
        if abs(y - previous) >= TICK_FONT + 0.5:
            text = style.shorten(label, room - _TICK_GAP, TICK_FONT)
            color = theme.ink if plot.y.categories else theme.quiet_text
            yield Text(box.left - _TICK_GAP, y, text, color, TICK_FONT, 1, whole=label)
            previous = y


def side_title_lines(label: str, height: float, style: Style) -> list[str]:
    return style.wrap(label, height + 8, TICK_FONT, 3)


def side_title(label: str, room: Box, style: Style) -> Iterator[Text]:
    """Upright, against the right edge of its room."""
    lines = style.wrap(label, room.height + 8, TICK_FONT, max(int(room.width / TITLE_LINE + 0.01), 1))
    for number, line in enumerate(reversed(lines)):
        x, y = room.right - (number + 0.6) * TITLE_LINE, room.top + room.height / 2
        yield Text(x, y, line, style.theme.quiet_text, TICK_FONT, 0.5, 90, whole=label)
