"""The plot of a finding. It always shows each person's own value."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ...analysis.recording import Array
from ...analysis.statistics.answer import StatisticalAnswer
from ...analysis.statistics.circular import circular_mean, unwrapped, wrapped
from ...analysis.statistics.design import Design, Factor, cell_names
from ...analysis.statistics.outcome import Cluster
from ...analysis.statistics.question import ALPHA
from ...charts.chart import INK, MUTED, Axis, Chart, Line, Mark, Plot, Points, Span, Whiskers, palette_color
from .summary import summarise

MOST_PLOTS = 12
_HEIGHT_MM = 70
_MOST_LEVELS_SIDE_BY_SIDE = 6
Shape = Literal["circle", "square", "triangle", "cross"]
_SHAPES: tuple[Shape, ...] = ("circle", "square", "triangle", "cross")


def finding_chart(finding: StatisticalAnswer, cycle_axis: str) -> Chart | None:
    design = finding.design
    if design is None:
        return None
    if design.is_curves:
        return _curves(design, finding.outcome.clusters if finding.outcome else (), cycle_axis)
    if design.against is not None:
        return _scatter(design, design.against, with_line=finding.test == "pearson" and bool(finding.outcome))
    return _points(design)


def _one(design: Design) -> str:
    return design.count(1).removeprefix("1 ")


def _points(design: Design) -> Chart | None:
    """The widest repeated factor runs along x, the narrowest other one is coloured, the rest make plots."""
    ranked = sorted(design.factors, key=lambda factor: (not factor.within, -len(factor.levels)))
    along, rest = ranked[:1], sorted(ranked[1:], key=lambda factor: len(factor.levels))
    coloured, split = rest[:1], rest[1:]
    titles = cell_names(split)
    if len(titles) > MOST_PLOTS:
        return None
    period = design.question.period
    values = unwrapped(design.values, period) if period else design.values
    places = design.cell_of(split)
    plots = [
        _point_plot(design, values, places == at, along, coloured, title) for at, title in enumerate(titles)
    ]
    caption = (
        f"A small mark is one {_one(design)}. A large mark is the mean, with its 95 % confidence interval."
    )
    if period and not 0 <= values.min() <= values.max() <= period:
        caption += f" The axis runs on past the cycle's ends: −2 is {period - 2:g}, and {period + 2:g} is 2."
    across = 1 if len(plots) == 1 or len(cell_names(along)) > _MOST_LEVELS_SIDE_BY_SIDE else 2
    for at, plot in enumerate(plots[:-across]):
        plots[at] = replace(plot, x=replace(plot.x, label="", tick_labels=False))
    padded: list[Plot | None] = [*plots, *[None] * (-len(plots) % across)]
    rows = tuple(tuple(padded[start : start + across]) for start in range(0, len(padded), across))
    return Chart(rows, caption=caption, row_height_mm=_HEIGHT_MM if len(plots) < 3 else 42)


def _point_plot(
    design: Design, values: Array, shown: Array, along: list[Factor], coloured: list[Factor], title: str
) -> Plot:
    categories, series = cell_names(along), cell_names(coloured)
    x, colours = design.cell_of(along), design.cell_of(coloured)
    width = 0.7 / len(series)
    # The golden ratio scatters people evenly, and puts each at the same offset in every cell.
    offsets = ((np.arange(len(design.subjects)) * 0.618) % 1 - 0.75) * min(0.45 * width, 0.2)
    behind: list[Mark] = []
    marks: list[Mark] = []
    for index, label in enumerate(series):
        here = shown & (colours == index)
        color, shape = palette_color(index), _SHAPES[index % len(_SHAPES)]
        centre = (index - (len(series) - 1) / 2) * width
        places = x[here] + centre + offsets[design.who[here]]
        if along and along[0].within and (len(series) == 1 or len(categories) < 4) and here.any():
            # A gap after each person breaks the one line into one for each.
            gaps = np.flatnonzero(np.diff(design.who[here])) + 1
            order = np.lexsort((x[here], design.who[here]))
            joined = (np.insert(each[order], gaps, np.nan) for each in (places, values[here]))
            behind.append(Line(next(joined), next(joined), color, 0.8, 0.3))
        marks.append(
            Points(
                places, values[here], color, 5.5 if len(categories) < 5 else 4, 0.7, shape=shape, label=label
            )
        )
        for level in np.unique(x[here]):
            at = np.array([level + centre + min(0.25 * width, 0.14)])
            marks += _mean(design, values[here & (x == level)], at, color if len(series) > 1 else INK, shape)
    x_axis = Axis(along[0].name if along else "", (-0.6, len(categories) - 0.4), tuple(categories))
    return Plot((*behind, *marks), x_axis, Axis(design.question.value), title)


def _mean(design: Design, values: Array, at: Array, color: str, shape: Shape) -> list[Mark]:
    period = design.question.period
    mean, shift = summarise(values, period).mean, 0.0
    if period:
        middle = circular_mean(design.values, period)
        shift = float(middle + wrapped(mean.value - middle, period)) - mean.value
    marks: list[Mark] = [Points(at, np.array([mean.value + shift]), color, 8, shape=shape)]
    if mean.low is not None and mean.high is not None:
        marks.append(Whiskers(at, np.array([mean.low + shift]), np.array([mean.high + shift]), color))
    return marks


def _scatter(design: Design, against: Array, *, with_line: bool) -> Chart:
    marks: list[Mark] = [Points(against, design.values, palette_color(0), 7, 0.8)]
    caption = f"A mark is one {_one(design)}."
    if with_line:
        ends = np.array([against.min(), against.max()])
        marks.append(Line(ends, np.polynomial.Polynomial.fit(against, design.values, 1)(ends), INK))
        caption += " The line is the least-squares fit."
    plot = Plot(tuple(marks), Axis(design.question.against), Axis(design.question.value))
    return Chart(((plot,),), caption=caption, row_height_mm=_HEIGHT_MM)


def _curves(design: Design, clusters: tuple[Cluster, ...], cycle_axis: str) -> Chart:
    x = np.linspace(0, 100, design.values.shape[1])
    stretches = [
        stretch
        for cluster in clusters
        if cluster.p < ALPHA
        for stretch in (
            [(cluster.start, cluster.end)]
            if cluster.start <= cluster.end
            else [(cluster.start, 100), (0, cluster.end)]
        )
    ]
    half = x[1] / 2
    marks: list[Mark] = [
        Span(start - half, end + half, MUTED, 0.18, "" if index else "The curves differ")
        for index, (start, end) in enumerate(stretches)
    ]
    cells, names = design.cell_of(design.factors), cell_names(design.factors)
    for cell in np.unique(cells):
        marks.append(Line(x, design.values[cells == cell], palette_color(cell), 0.8, 0.3))
    for cell in np.unique(cells):
        mean = design.values[cells == cell].mean(axis=0)
        marks.append(Line(x, mean, palette_color(cell), 2.6, dashed=bool(cell % 2), label=names[cell]))
    plot = Plot(tuple(marks), Axis(cycle_axis, (0, 100)), Axis("Activation"))
    return Chart(
        ((plot,),),
        caption=f"A thin line is one {_one(design)}; a thick one is the mean.",
        row_height_mm=_HEIGHT_MM,
    )
