"""Restates a polar plot as an ordinary one with equal scales, whose rings and spokes are marks."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from ...analysis.recording import Array
from ..chart import MUTED, Axis, Band, Chart, Line, Mark, Plot, Points, TextMark
from .scales import number_labels, round_ticks, y_range

_SPOKES = tuple(range(0, 360, 45))
_REACH = 1.6, 1.3  # across and up, in outer radii, which leaves room for the spokes' names


def without_polar_plots(chart: Chart) -> Chart:
    rows = tuple(tuple(_flat_plot(p) if p and p.polar else p for p in row) for row in chart.rows)
    return replace(chart, rows=rows)


def cartesian(degrees: Array | float, radius: Array | float) -> tuple[Array, Array]:
    """A negative radius is put at the centre, since it would otherwise read as the opposite direction."""
    angle, radius = np.radians(degrees), np.maximum(radius, 0)
    return radius * np.cos(angle), radius * np.sin(angle)


def _flat_plot(plot: Plot) -> Plot:
    radius = max(y_range(plot)) if max(y_range(plot)) > 0 else 1.0
    x, y = (Axis(limits=(-reach * radius, reach * radius), hidden=True) for reach in _REACH)
    marks = (*_grid(plot, radius), *(flat for mark in plot.marks for flat in _flat_marks(mark)))
    return replace(plot, marks=marks, x=x, y=y, equal_scales=True, polar=False)


def _grid(plot: Plot, radius: float) -> Iterator[Mark]:
    rings = [ring for ring in plot.y.ticks or round_ticks((0, radius), 2) if 0 < ring <= radius]
    spokes = plot.x.ticks or _SPOKES
    for ring in {*rings, radius}:
        yield Line(*cartesian(np.linspace(0, 360, 73), ring), MUTED, 0.8, 0.35)
    for degrees in spokes:
        yield Line(*cartesian(degrees, np.array([0, radius])), MUTED, 0.8, 0.35)
    if plot.y.tick_labels and rings:
        x, y = map(float, cartesian(spokes[0] + 180 / len(spokes), rings[-1]))
        yield TextMark(x, y, number_labels(rings)[-1], MUTED)
    names = plot.x.categories or tuple("" if degrees % 90 else f"{degrees:g}°" for degrees in spokes)
    for degrees, name in zip(spokes, names if plot.x.tick_labels else (), strict=False):
        x, y = map(float, cartesian(degrees, 1.04))
        align: Literal["left", "centre", "right"] = "left" if x > 0.3 else "right" if x < -0.3 else "centre"
        place: Literal["above", "on", "below"] = "above" if y > 0.3 else "below" if y < -0.3 else "on"
        yield TextMark(x * radius, y * radius, name, MUTED, align, place)


def _flat_marks(mark: Mark) -> Iterator[Mark]:
    match mark:
        case Line():
            for number, row in enumerate(np.atleast_2d(mark.y)):
                x, y = cartesian(mark.x, row)
                yield replace(mark, x=x, y=y, cycles=mark.cycles[number : number + 1])
        case Points():
            x, y = cartesian(mark.x, mark.y)
            yield replace(mark, x=x, y=y)
        case Band():
            for bound in (mark.low, mark.high):
                yield Line(*cartesian(mark.along, bound), mark.color, 0.8, 0.7, True, mark.label)
        case TextMark():
            x, y = cartesian(mark.x, mark.y)
            yield replace(mark, x=float(x), y=float(y))
        case _:
            raise ValueError(f"A polar plot cannot show {mark.kind}.")
