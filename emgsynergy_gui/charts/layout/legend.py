"""The one legend of a chart, with its title and caption."""

from dataclasses import replace

import numpy as np

from ..chart import Band, Bars, Bracket, Chart, Heatmap, Line, Mark, Points, Rule, Span, TextMark, Whiskers
from .lettering import Style
from .marks import mark_shapes
from .shapes import Box, Frame, Shape, Text

_FONT = 11.0
_LINE = 17.0
_SAMPLE = 18.0


def _sample(mark: Mark) -> Mark:
    """The mark redrawn to fill a square from 0 to 1."""
    ends, middle, one = np.array([0.0, 1.0]), np.array([0.5]), np.ones(1)
    match mark:
        case Bars():
            return replace(mark, x=middle, heights=one, bottoms=None, width=0.65)
        case Whiskers():
            return replace(mark, x=middle, low=one * 0, high=one)
        case Line():
            return replace(mark, x=ends, y=np.full(2, 0.5), opacity=max(mark.opacity, 0.5))
        case Band():
            return replace(mark, along=ends, low=np.zeros(2), high=np.ones(2))
        case Points():
            return replace(mark, x=middle, y=middle, size=min(mark.size, 10))
        case Rule():
            return replace(mark, at=0.5)
        case Span():
            return replace(mark, start=0, end=1)
        case TextMark():
            return replace(mark, x=0.5, y=0.5, align="centre", place="on")
        case Bracket():
            return replace(mark, start=0.05, end=0.95, y=0.7, text="")
    return mark


def heading(chart: Chart, room: Box, style: Style) -> tuple[list[Shape], float]:
    """The title and the legend from the top of `room`, and the height that they take."""
    shapes: list[Shape] = []
    y = room.top
    for line in style.wrap(chart.title, room.width, 13.5, 3, bold=True):
        shapes.append(Text(room.left, y + 9, line, style.theme.ink, 13.5, bold=True, whole=chart.title))
        y += 20
    labelled: dict[str, Mark] = {}
    for mark in (mark for row in chart.rows for plot in row if plot for mark in plot.marks):
        if mark.label and not isinstance(mark, Heatmap):
            labelled.setdefault(mark.label, mark)
    x = room.left
    for label, mark in labelled.items():
        text = style.shorten(label, room.width - _SAMPLE - 5, _FONT)
        width = _SAMPLE + 5 + style.width(text, _FONT)
        if x > room.left and x + width > room.right:
            x, y = room.left, y + _LINE
        shapes += mark_shapes(_sample(mark), Frame(Box(x, y + 3, _SAMPLE, 10), (0, 1), (0, 1)), style)
        shapes.append(Text(x + _SAMPLE + 5, y + 8, text, style.theme.quiet_text, _FONT, whole=label))
        x += width + 16
    return shapes, y - room.top + (_LINE + 3 if labelled else 0)


def caption_lines(chart: Chart, width: float, style: Style) -> list[str]:
    return style.wrap(chart.caption, width, _FONT, 12)


def caption_height(lines: list[str]) -> float:
    return 14.0 * len(lines) + 4 if lines else 0.0


def caption(lines: list[str], left: float, top: float, style: Style) -> list[Text]:
    return [
        Text(left, top + 11 + 14 * n, line, style.theme.quiet_text, _FONT) for n, line in enumerate(lines)
    ]
