"""Heat maps and their colour scale."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...analysis.recording import Array
from ..chart import Heatmap
from .lettering import Style
from .scales import number_labels, round_ticks
from .shapes import Box, Frame, Outlines, Shape, Text, blend, brightness, channels, rectangle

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


def cell_colors(mark: Heatmap) -> Array:
    """Rows × columns × red, green, blue and opacity, in bytes. A cell with no value is transparent."""
    values = np.atleast_2d(np.asarray(mark.values, float))
    known, (low, high) = np.isfinite(values), _limits(mark)
    values, steps = np.where(known, values, low), len(mark.bands) or 64
    if mark.bands:
        levels = np.searchsorted(mark.bands, values, side="right")
    else:
        levels = np.clip(np.round((values - low) / (high - low) * steps), 0, steps).astype(int)
    ramp = np.array([(*channels(_ramp(mark, level / steps)), 255) for level in range(steps + 1)], np.uint8)
    return ramp[levels] * known[..., None]


def _cell_size(frame: Frame) -> tuple[float, float]:
    return frame.box.width / abs(frame.x[1] - frame.x[0]), frame.box.height / abs(frame.y[1] - frame.y[0])


def _cells(mark: Heatmap, frame: Frame) -> Iterator[tuple[float, float, float, str]]:
    """The middle, value and colour of each cell that has a value."""
    values, colors = np.atleast_2d(np.asarray(mark.values, float)), cell_colors(mark)
    xs, ys = frame.across(np.arange(values.shape[1])), frame.down(np.arange(values.shape[0]))
    for row, column in np.argwhere(np.isfinite(values)):
        yield xs[column], ys[row], values[row, column], "#" + colors[row, column, :3].tobytes().hex()


def heatmap_cells(mark: Heatmap, frame: Frame, style: Style) -> Iterator[Shape]:
    width, height = _cell_size(frame)
    gap = 0.5 if min(width, height) > 8 else -0.3  # small cells overlap, or seams would show
    across, down = width / 2 - gap, height / 2 - gap
    cells: dict[str, list[Array]] = defaultdict(list)
    for x, y, _, color in _cells(mark, frame):
        cells[color].append(rectangle(x - across, y - down, x + across, y + down))
    yield from (Outlines(parts, fill=color, clip=frame.box) for color, parts in cells.items())
    yield from cell_numbers(mark, frame, style)


def cell_numbers(mark: Heatmap, frame: Frame, style: Style) -> Iterator[Text]:
    """Nothing where the cells are too small to read them."""
    (width, height), box = _cell_size(frame), frame.box
    if mark.digits is None or min(width, height) < 9:
        return
    numbers = [
        (x, y, f"{value:z.{mark.digits}f}".replace("-", "−"), color)
        for x, y, value, color in _cells(mark, frame)
    ]
    widest = max((style.width(number, 1) for _, _, number, _ in numbers), default=1)
    size = min(11.0, (width - 3) / widest, height - 2)
    for x, y, number, color in numbers if size >= 7 else ():
        if box.holds(x - size * widest / 2, y - size / 2) and box.holds(x + size * widest / 2, y + size / 2):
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
