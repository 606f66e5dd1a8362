"""What the pointer is on in a plot, and the words that say so."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.recording import Array
from .cells import cell_text
from .chart import Axis, Band, Bars, Chart, Line, Plot, Points, RecordingLink, Whiskers
from .layout.polar import cartesian
from .layout.scales import heatmap_of, x_range, y_range
from .layout.shapes import Frame
from .units import value_text

_NEAR_PIXELS = 6.0
_LABEL_AND_UNIT = re.compile(r"(.+?)\s*\(([^()\s]{1,8}|% [^()]+)\)")

Position = tuple[int, int]  # a plot's row and column


@dataclass(frozen=True)
class Pointed:
    words: tuple[str, ...]  # the lines of the readout
    spot: tuple[float, float] | None = None  # the value that is read, on the frame's axes
    cursor: float | None = None  # the x that is read off a curve
    bar: str = ""  # the name of the bar
    muscle: RecordingLink | None = None
    cycle: RecordingLink | None = None


def fully_labelled(chart: Chart) -> dict[Position, Plot]:
    """Each plot with the title and axis labels that a grid shows only once, on a neighbour."""
    plots = {(r, c): plot for r, row in enumerate(chart.rows) for c, plot in enumerate(row) if plot}
    ranges = {cell: (x_range(plot), y_range(plot)) for cell, plot in plots.items()}

    def axis(cell: Position, dimension: int) -> Axis:
        alike = (other for other in plots if ranges[other][dimension] == ranges[cell][dimension])
        in_line = [other for other in alike if other[1 - dimension] == cell[1 - dimension]]
        own, *others = ((plots[each].x, plots[each].y)[dimension] for each in (cell, *in_line))
        named = next((each for each in (own, *others) if each.label), own)
        return replace(own, label=named.label, unit=own.unit or named.unit)

    def title(row: int, column: int) -> str:
        leftwards = (plots.get((row, other)) for other in range(column, -1, -1))
        return next((plot.title for plot in leftwards if plot and plot.title), "")

    return {
        cell: replace(plot, x=axis(cell, 0), y=axis(cell, 1), title=title(*cell))
        for cell, plot in plots.items()
    }


def named_bars(plot: Plot) -> Iterator[tuple[str, float, float]]:
    """The name, x and width of each muscle's bar, or failing that of each category that has bars."""
    bars = [mark for mark in plot.marks if isinstance(mark, Bars)]
    if any(mark.muscles for mark in bars):
        for mark in bars:
            for link, x in zip(mark.muscles, np.atleast_1d(mark.x), strict=False):
                yield link.name, float(x), min(1.3 * mark.width, max(mark.width, 1.0))
    elif bars:
        yield from ((name, float(x), 1.0) for x, name in enumerate(plot.x.categories))


def pointed_at(plot: Plot, frame: Frame, across: float, down: float) -> Pointed | None:
    """A point if one is near, else a cell, bar, curve or band. `across` and `down` are in the frame's box."""
    pointer = _Pointer(plot, frame, across, down)
    found = pointer.point() or pointer.cell() or pointer.bar() or pointer.curve() or pointer.band()
    if found is None:
        return None
    heading = plot.title or (plot.muscle.name if plot.muscle else "")
    words = tuple(dict.fromkeys(filter(None, (heading, *found.words))))
    return replace(found, words=words, muscle=found.muscle or plot.muscle)


def _quantity(axis: Axis, extent: float, *values: float, name: str = "") -> str:
    """Such as "Time: 1.25 s", or with two values "Weight: 0.2 to 0.4"."""
    if axis.categories and len(values) == 1:
        index = round(values[0])
        # Names that run from edge to edge mark a scale, such as decades, and say nothing of what is between.
        if axis.limits and all(end == round(end) for end in axis.limits) and index != values[0]:
            return ""
        return axis.categories[index] if 0 <= index < len(axis.categories) else ""
    label, unit = axis.label, axis.unit
    if match := _LABEL_AND_UNIT.fullmatch(label):
        label, unit = match[1], unit or match[2]
    elif label.startswith("%"):
        label, unit = "", label
    text = f"{' to '.join(value_text(float(value), extent) for value in values)} {unit}".strip()
    return f"{name or label}: {text}" if name or label else text


class _Pointer:
    def __init__(self, plot: Plot, frame: Frame, across: float, down: float) -> None:
        self._plot, self._frame, self._pixel = plot, frame, np.array([across, down])
        self._x, self._y = frame.values_at(across, down)

    def _x_words(self, x: float) -> str:
        if self._plot.polar:
            named = dict(zip(self._plot.x.ticks, self._plot.x.categories, strict=False))
            return named.get(x % 360, f"{x % 360:.0f}°")
        return _quantity(self._plot.x, self._frame.x[1] - self._frame.x[0], x)

    def _y_words(self, *values: float, name: str = "") -> str:
        return _quantity(self._plot.y, self._frame.y[1] - self._frame.y[0], *values, name=name)

    def _placed(self, x: Array | float, y: Array | float) -> tuple[Array, Array]:
        return cartesian(x, y) if self._plot.polar else (np.asarray(x), np.asarray(y))

    def _spot(self, x: float, y: float) -> tuple[float, float]:
        across, up = self._placed(x, y)
        return float(across), float(up)

    def _distances(self, x: Array, y: Array) -> Array:
        offsets = self._frame.points(*self._placed(x, y)) - self._pixel
        return np.nan_to_num(np.hypot(*offsets.T), nan=np.inf, posinf=np.inf)

    def _whiskers(self, x: float) -> Iterator[str]:
        for mark in self._plot.marks:
            if isinstance(mark, Whiskers):
                for at, low, high in np.broadcast(mark.x, mark.low, mark.high):
                    if abs(at - x) < 1e-9 and np.isfinite([low, high]).all():
                        yield self._y_words(low, high, name=mark.label or "Whiskers")

    def point(self) -> Pointed | None:
        nearest, found = np.inf, None
        for mark in self._plot.marks:
            if isinstance(mark, Points) and np.size(mark.x):
                xs, ys = np.broadcast_arrays(np.ravel(mark.x), np.ravel(mark.y))
                distances = self._distances(xs, ys)
                index = int(distances.argmin())
                if distances[index] <= min(nearest, _NEAR_PIXELS + mark.size / 2):
                    x, y = float(xs[index]), float(ys[index])
                    name = mark.names[index] if index < len(mark.names) else ""
                    words = name, mark.label, self._x_words(x), self._y_words(y), *self._whiskers(x)
                    nearest, found = distances[index], Pointed(words, self._spot(x, y))
        return found

    def cell(self) -> Pointed | None:
        mark, row, column = heatmap_of(self._plot), round(self._y), round(self._x)
        if mark is None:
            return None
        values = np.atleast_2d(mark.values)
        if not (0 <= row < values.shape[0] and 0 <= column < values.shape[1]):
            return None
        value = cell_text(float(values[row, column]))
        return Pointed(
            (self._y_words(row), self._x_words(column), f"{mark.label}: {value}" if mark.label else value)
        )

    def bar(self) -> Pointed | None:
        """Anywhere above or below a bar counts, since a low one would be hard to hit."""
        candidates = []
        for mark in self._plot.marks:
            if not isinstance(mark, Bars):
                continue
            bottoms = 0.0 if mark.bottoms is None else mark.bottoms
            xs, bases, heights = np.broadcast_arrays(np.atleast_1d(mark.x), bottoms, mark.heights)
            for index in np.flatnonzero((abs(xs - self._x) <= 0.6 * mark.width) & np.isfinite(heights)):
                x, base, height = float(xs[index]), float(bases[index]), float(heights[index])
                link = mark.muscles[index] if index < len(mark.muscles) else None
                name = link.name if link else self._x_words(x)
                value = self._y_words(base, base + height) if base else self._y_words(height)
                words = name, mark.label, value, *self._whiskers(x)
                outside = abs(self._y - base - height / 2) > abs(height) / 2
                found = Pointed(words, (x, base + height), bar=name, muscle=link)
                candidates.append(((link is None, outside, bool(base), abs(x - self._x)), found))
        return min(candidates, key=lambda candidate: candidate[0])[1] if candidates else None

    def curve(self) -> Pointed | None:
        nearest, found = np.inf, None
        for mark in self._plot.marks:
            if not isinstance(mark, Line) or not np.size(mark.x):
                continue
            xs = np.asarray(mark.x, float)
            in_order = not self._plot.polar and len(xs) > 1 and bool((np.diff(xs) > 0).all())
            for row, ys in enumerate(np.atleast_2d(mark.y)):
                if in_order:
                    index = int(abs(xs - self._x).argmin())
                    there = np.interp(self._x, xs, ys, left=np.nan, right=np.nan)
                    distance = abs(float(self._frame.down(there)) - self._pixel[1])
                else:
                    index = int((distances := self._distances(xs, ys)).argmin())
                    distance = float(distances[index])
                if distance <= nearest and np.isfinite(ys[index]):
                    x, y = float(xs[index]), float(ys[index])
                    link = mark.cycles[row] if row < len(mark.cycles) and distance <= _NEAR_PIXELS else None
                    name = mark.cycles[row].name if row < len(mark.cycles) else mark.label
                    # One of several stacked traces is named by its own row, wherever its peak reaches.
                    level = float(np.nanmedian(ys)) if self._plot.y.categories else y
                    words = name, self._x_words(x), self._y_words(level), *self._labelled_bands(x)
                    nearest = distance
                    found = Pointed(words, self._spot(x, y), x if in_order else None, cycle=link)
        return found

    def _band_words(self, mark: Band, x: float) -> str:
        along, low, high = np.broadcast_arrays(mark.along, mark.low, mark.high)
        if mark.upright or not along.size or not along.min() <= x <= along.max():
            return ""
        index = abs(along - x).argmin()
        bounds = float(low[index]), float(high[index])
        return self._y_words(*bounds, name=mark.label) if np.isfinite(bounds).all() else ""

    def _labelled_bands(self, x: float) -> Iterator[str]:
        return (
            self._band_words(mark, x) for mark in self._plot.marks if isinstance(mark, Band) and mark.label
        )

    def band(self) -> Pointed | None:
        bands = [mark for mark in self._plot.marks if isinstance(mark, Band) and not self._plot.polar]
        words = tuple(filter(None, (self._band_words(mark, self._x) for mark in bands)))
        return Pointed((self._x_words(self._x), *words), cursor=self._x) if words else None
