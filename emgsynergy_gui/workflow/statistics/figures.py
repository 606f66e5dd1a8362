"""The plot of a finding. It always shows each person's own value."""

from dataclasses import replace
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from ...analysis.recording import Array
from ...analysis.statistics.answer import StatisticalAnswer
from ...analysis.statistics.circular import circular_mean, unwrapped, wrapped
from ...analysis.statistics.design import Design, Factor, cell_names
from ...analysis.statistics.outcome import Cluster
from ...analysis.statistics.question import ALPHA
from ...analysis.statistics.sentence import is_slope
from ...analysis.statistics.words import p_phrase
from ...charts.chart import (
    INK,
    MUTED,
    Axis,
    Bracket,
    Chart,
    Line,
    Mark,
    Plot,
    Points,
    Span,
    Whiskers,
    palette_color,
)
from .summary import summarise

MOST_PLOTS = 12
MOST_BRACKETS = 5  # in one plot
_SERIES_WIDTH = 0.7
_HEIGHT_MM = 70
_MOST_LEVELS_SIDE_BY_SIDE = 6
Shape = Literal["circle", "square", "triangle", "cross"]
_SHAPES: tuple[Shape, ...] = ("circle", "square", "triangle", "cross")


class _Pair(NamedTuple):
    """Two cells, or means over cells, as the level of each factor that sets them apart."""

    p: float
    first: dict[str, str]
    second: dict[str, str]


def finding_chart(finding: StatisticalAnswer, cycle_axis: str) -> Chart | None:
    design = finding.design
    if design is None:
        return None
    if design.is_curves:
        return _curves(design, finding.outcome.clusters if finding.outcome else (), cycle_axis)
    if design.against is not None:
        return _scatter(design, design.against, with_line=finding.test == "pearson" and bool(finding.outcome))
    return _points(design, _found_pairs(finding))


def _one(design: Design) -> str:
    return design.count(1).removeprefix("1 ")


def _found_pairs(finding: StatisticalAnswer) -> list[_Pair]:
    """The significant pairs of the claimed effects, less those that an interaction refines."""
    design, outcome = finding.design, finding.outcome
    if design is None or outcome is None:
        return []
    claimed = [effect for effect in finding.claimed if effect.factors and not is_slope(effect)]
    pairs = []
    for effect in claimed:
        name, *others = effect.factors
        if any({*effect.factors} < {*wider.factors} for wider in claimed):
            continue
        levels = design.factors[design.names.index(name)].levels
        if not others and len(levels) == 2:
            pairs.append(_Pair(effect.deciding_p, {name: levels[0]}, {name: levels[1]}))
        pairs += [
            _Pair(
                pair.p,
                dict(pair.fixed) | {pair.factor: pair.first},
                dict(pair.fixed) | {pair.factor: pair.second},
            )
            for pair in outcome.comparisons
            if pair.p < ALPHA and {pair.factor, *dict(pair.fixed)} == {*effect.factors}
        ]
    return sorted(pairs, key=lambda pair: pair.p)


def _offset(index: int, series: int) -> float:
    """Of a colour from the middle of its category."""
    return (index - (series - 1) / 2) * _SERIES_WIDTH / series


def _ends(pair: _Pair, along: list[Factor], coloured: list[Factor], own: dict[str, str]) -> list[float]:
    """Where a pair's bracket starts and ends in the plot of these `own` levels, if it is there."""
    ends = []
    for levels in (pair.first, pair.second):
        if along[0].name not in levels or not own.items() <= levels.items():
            return []
        x = float(along[0].levels.index(levels[along[0].name]))
        if coloured and coloured[0].name in levels:
            x += _offset(coloured[0].levels.index(levels[coloured[0].name]), len(coloured[0].levels))
        ends.append(x)
    return sorted(ends)


def _brackets(spans: list[tuple[list[float], float]], values: Array, *, starred: bool) -> list[Mark]:
    """Each span, with its p, at the lowest height at which it meets no other; the narrowest first."""
    rows: list[list[list[float]]] = []
    marks: list[Mark] = []
    for (start, end), p in sorted(spans, key=lambda span: span[0][1] - span[0][0]):
        free = (at for at, row in enumerate(rows) if all(end < a - 0.1 or b + 0.1 < start for a, b in row))
        at = next(free, len(rows))
        if at == len(rows):
            rows.append([])
        rows[at].append([start, end])
        text = "*" * (1 + (p < 0.01) + (p < 0.001)) if starred else p_phrase(p)
        marks.append(Bracket(start, end, float(values.max() + np.ptp(values) * (0.08 + 0.15 * at)), text))
    return marks


def _points(design: Design, pairs: list[_Pair]) -> Chart | None:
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
    if design.covariate is not None:
        caption += f" The values are as measured, without allowing for {design.question.covariate}."
    starred, drawn = len(cell_names(along + coloured)) > _MOST_LEVELS_SIDE_BY_SIDE, 0
    for at, levels in enumerate(product(*(factor.levels for factor in split))):
        own = {factor.name: level for factor, level in zip(split, levels, strict=True)}
        spans = [(ends, pair.p) for pair in pairs if (ends := _ends(pair, along, coloured, own))]
        heights = [values[places == at], *(m.high for m in plots[at].marks if isinstance(m, Whiskers))]
        brackets = _brackets(spans[:MOST_BRACKETS], np.concatenate(heights), starred=starred)
        plots[at] = replace(plots[at], marks=(*plots[at].marks, *brackets))
        drawn += len(brackets)
    if drawn:
        caption += " A bracket joins levels that differ" + (
            " (* p < 0.05, ** p < 0.01, *** p < 0.001)." if starred else "."
        )
        if drawn < len(pairs):
            caption += f" {drawn} of the {len(pairs)} such pairs are marked; the tables hold them all."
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
    width = _SERIES_WIDTH / len(series)
    # The golden ratio scatters people evenly, and puts each at the same offset in every cell.
    offsets = ((np.arange(len(design.subjects)) * 0.618) % 1 - 0.75) * min(0.45 * width, 0.2)
    behind: list[Mark] = []
    marks: list[Mark] = []
    for index, label in enumerate(series):
        here = shown & (colours == index)
        color, shape = palette_color(index), _SHAPES[index % len(_SHAPES)]
        centre = _offset(index, len(series))
        places = x[here] + centre + offsets[design.who[here]]
        if along and along[0].within and (len(series) == 1 or len(categories) < 4) and here.any():
            # A gap after each person breaks the one line into one for each.
            gaps = np.flatnonzero(np.diff(design.who[here])) + 1
            order = np.lexsort((x[here], design.who[here]))
            joined = (np.insert(each[order], gaps, np.nan) for each in (places, values[here]))
            behind.append(Line(next(joined), next(joined), color, 0.8, 0.3))
        marks.append(
            Points(
                places,
                values[here],
                color,
                5.5 if len(categories) < 5 else 4,
                0.7,
                shape=shape,
                label=label,
                names=tuple(design.subjects[who] for who in design.who[here]),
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
    marks: list[Mark] = [Points(against, design.values, palette_color(0), 7, 0.8, names=design.subjects)]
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
