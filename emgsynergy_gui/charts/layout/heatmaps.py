"""Heat maps and their colour scale."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...analysis.recording import Array
from ..chart import Heatmap
from .lettering import Style
from .scales import number_labels, round_ticks
from .shapes import Box, Frame, Outlines, Shape, Text, blend, brightness, rectangle

# Both ramps change steadily in lightness, so that they survive grey printing.
_RISING = ("#f3f8fc", "#b5d5ea", "#5aa3d0", "#1369a6", "#0a3358")
_DIVERGING = ("#0a4f85", "#6fb0d8", "#f5f5f3", "#f0a462", "#a33f00")
_SCALE_FONT = 11.0


def _ramp(mark: Heatmap, share: float) -> str:
    stops = _DIVERGING if mark.diverging else _RISING
    position = min(max(share, 0.0), 1.0) * (len(stops) - 1)
    index = min(int(position), len(stops) - 2)
    return blend(stops[index], stops[index + 1], position - index)


def _limits(mark: Heatmap) -> tuple[float, float]:
    return (mark.low, mark.high) if mark.high > mark.low else (mark.low, mark.low + 1)


def _color(mark: Heatmap, value: float) -> str:
    if mark.bands:
        return _ramp(mark, int(np.searchsorted(mark.bands, value, side="right")) / len(mark.bands))
    low, high = _limits(mark)
    return _ramp(mark, round((value - low) / (high - low) * 64) / 64)


def heatmap_cells(mark: Heatmap, frame: Frame, style: Style) -> Iterator[Shape]:
    values = np.atleast_2d(np.asarray(mark.values, float))
    xs = frame.across(np.arange(values.shape[1] + 1) - 0.5)
    ys = frame.down(np.arange(values.shape[0] + 1) - 0.5)
    if not values.size:
        return
    width, height = abs(xs[1] - xs[0]), abs(ys[1] - ys[0])
    gap = 0.5 if min(width, height) > 8 else -0.3  # small cells overlap, or seams would show
    cells: dict[str, list[Array]] = defaultdict(list)
    numbers = []
    for row, column in np.argwhere(np.isfinite(values)):
        color = _color(mark, values[row, column])
        left, top = xs[column], ys[row]
        cells[color].append(rectangle(left + gap, top + gap, left + width - gap, top + height - gap))
        if mark.digits is not None:
            number = f"{values[row, column]:z.{mark.digits}f}".replace("-", "−")
            numbers.append((left + width / 2, top + height / 2, number, color))
    yield from (Outlines(parts, fill=color, clip=frame.box) for color, parts in cells.items())
    widest = max((style.width(number, 1) for _, _, number, _ in numbers), default=1)
    size = min(11.0, (width - 3) / widest, height - 2)
    if size >= 7:
        for x, y, number, color in numbers:
            yield Text(x, y, number, "#ffffff" if brightness(color) < 0.52 else "#1c2430", size, 0.5)


def _scale_ticks(mark: Heatmap) -> list[tuple[float, str]]:
    """Each tick's share of the scale's height, and its label."""
    if mark.bands:
        shares = [(index + 1) / (len(mark.bands) + 1) for index in range(len(mark.bands))]
        return list(zip(shares, number_labels(mark.bands), strict=True))
    low, high = _limits(mark)
    values = round_ticks((low, high), 4)
    return list(zip(((value - low) / (high - low) for value in values), number_labels(values), strict=True))


def scale_width(mark: Heatmap, style: Style) -> float:
    widest = max(style.width(label, _SCALE_FONT) for _, label in _scale_ticks(mark))
    return 26 + widest + (18 if mark.label else 0)


def color_scale(mark: Heatmap, plot: Box, style: Style) -> Iterator[Shape]:
    height, left = min(plot.height, 220), plot.right + 10
    bottom = plot.top + (plot.height + height) / 2
    steps = len(mark.bands) + 1 if mark.bands else 48
    for index, (start, end) in enumerate(pairwise(np.linspace(bottom, bottom - height, steps + 1))):
        area = rectangle(left, end - 0.4, left + 11, start)
        yield Outlines([area], fill=_ramp(mark, index / (steps - 1)))
    previous = np.inf
    for share, label in _scale_ticks(mark):
        y = bottom - share * height
        if previous - y >= _SCALE_FONT + 1:
            yield Text(left + 15, y, label, style.theme.quiet_text, _SCALE_FONT)
            previous = y
    if mark.label:
        x, label = (
            plot.right + scale_width(mark, style) - 7,
            style.shorten(mark.label, plot.height, _SCALE_FONT),
        )
        yield Text(
            x, bottom - height / 2, label, style.theme.quiet_text, _SCALE_FONT, 0.5, 90, whole=mark.label
        )
