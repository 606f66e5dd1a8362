"""The range and the ticks of an axis."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from ...analysis.recording import Array
from ..chart import (
    Axis,
    Band,
    Bars,
    Bracket,
    Heatmap,
    Line,
    Mark,
    Plot,
    Points,
    Rule,
    Span,
    TextMark,
    Whiskers,
)


def _extents(mark: Mark) -> tuple[Sequence[Array | float], Sequence[Array | float]]:
    """The x values and the y values that must be in view."""
    match mark:
        case Bars():
            x, base = np.asarray(mark.x, float), np.asarray(0 if mark.bottoms is None else mark.bottoms)
            return (x - mark.width / 2, x + mark.width / 2), (base, base + np.asarray(mark.heights, float))
        case Whiskers():
            return (mark.x,), (mark.low, mark.high)
        case Line() | Points() | TextMark():
            return (mark.x,), (mark.y,)
        case Band():
            along, bounds = (mark.along,), (mark.low, mark.high)
            return (bounds, along) if mark.upright else (along, bounds)
        case Heatmap():
            rows, columns = np.atleast_2d(mark.values).shape
            return (-0.5, columns - 0.5), (-0.5, rows - 0.5)
        case Rule():
            return ((mark.at,), ()) if mark.vertical else ((), (mark.at,))
        case Span():
            return (mark.start, mark.end), ()
        case Bracket():
            return (mark.start, mark.end), (mark.y,)


def _finite_ends(plot: Plot, dimension: int) -> Iterator[float]:
    for mark in plot.marks:
        for values in _extents(mark)[dimension]:
            array = np.asarray(values, float)
            finite = array[np.isfinite(array)]
            if finite.size:
                yield from (float(finite.min()), float(finite.max()))


def heatmap_of(plot: Plot) -> Heatmap | None:
    return next((mark for mark in plot.marks if isinstance(mark, Heatmap)), None)


def _range(plot: Plot, axis: Axis, dimension: int, padding: float) -> tuple[float, float]:
    if axis.limits and all(map(math.isfinite, axis.limits)) and axis.limits[0] != axis.limits[1]:
        return axis.limits
    if axis.categories:
        return -0.5, len(axis.categories) - 0.5
    ends = list(_finite_ends(plot, dimension)) or [0.0, 1.0]
    low, high = min(ends), max(ends)
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        return (low - abs(low) / 10, high + abs(high) / 10) if low else (0.0, 1.0)
    margin = 0 if heatmap_of(plot) else padding * (high - low)
    rests_on_zero = dimension == 1 and low == 0
    has_text_on_top = dimension == 1 and any(isinstance(mark, Bracket) for mark in plot.marks)
    return low if rests_on_zero else low - margin, high + margin * (3 if has_text_on_top else 1)


def x_range(plot: Plot) -> tuple[float, float]:
    has_width = any(isinstance(mark, Bars | Points | Whiskers) for mark in plot.marks)
    return _range(plot, plot.x, 0, 0.05 if has_width else 0)


def y_range(plot: Plot) -> tuple[float, float]:
    """From the bottom of the plot to its top. Categories and heat maps read downwards."""
    low, high = _range(plot, plot.y, 1, 0.06)
    return (max(low, high), min(low, high)) if plot.y.categories or heatmap_of(plot) else (low, high)


def round_ticks(limits: tuple[float, float], wanted: float) -> list[float]:
    """About `wanted` round values within the limits, and at least two."""
    low, high = sorted(limits)
    power = 10.0 ** math.floor(math.log10((high - low) / max(wanted, 1)))
    ticks: list[float] = []
    for step in (power * factor for factor in (10, 5, 2, 1, 0.5, 0.2)):
        first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
        if len(ticks) >= 2 and last - first + 1 > wanted + 1:
            break
        ticks = [index * step for index in range(first, last + 1)]
    return ticks


def ticks_of(axis: Axis, limits: tuple[float, float], wanted: float) -> list[tuple[float, str]]:
    """Each tick in view, with its label."""
    if axis.hidden:
        return []
    if axis.categories:
        ticks = [(float(index), name) for index, name in enumerate(axis.categories)]
    else:
        ticks = _numbered(tuple(axis.ticks) or tuple(round_ticks(limits, wanted)))
    low, high = sorted(limits)
    slack = 1e-9 * (high - low)
    return [(value, label) for value, label in ticks if low - slack <= value <= high + slack]


@lru_cache(maxsize=256)
def _numbered(values: tuple[float, ...]) -> list[tuple[float, str]]:
    return list(zip(values, number_labels(values), strict=True))


def number_labels(values: Sequence[float]) -> list[str]:
    """With as few decimals as show every value, the same for all."""
    largest = max((abs(value) for value in values), default=0)
    if largest >= 1e6 or 0 < largest < 1e-5:
        labels = [_with_power_of_ten(value) for value in values]
    else:
        exact = (n for n in range(10) if all(abs(round(v, n) - v) <= 1e-9 * largest for v in values))
        decimals = next(exact, 3)
        labels = [f"{value:.{decimals}f}" if value else "0" for value in values]
    return [label.replace("-", "−") for label in labels]


def _with_power_of_ten(value: float) -> str:
    if not value:
        return "0"
    digits, power = f"{value:.3e}".split("e")
    return f"{float(digits):g}×10{str(int(power)).translate(str.maketrans('-0123456789', '⁻⁰¹²³⁴⁵⁶⁷⁸⁹'))}"
