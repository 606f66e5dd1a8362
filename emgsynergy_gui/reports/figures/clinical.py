"""Charts that set a person's sides or visits beside each other."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Literal

import numpy as np

from ...analysis.clinical.group_correlation import group_rows, group_words
from ...analysis.envelopes import Muscle
from ...analysis.words import visit_title
from ...charts.chart import (
    INK,
    MUTED,
    SIDE_COLORS,
    Axis,
    Band,
    Chart,
    Line,
    Mark,
    Plot,
    Points,
    Rule,
    Whiskers,
    palette_color,
)
from ...workflow.clinical.side_by_side import ShownLeg, lined_up, side_by_side
from ...workflow.clinical.trend import Trend
from ...workflow.clinical.visits import LegChange, Occasion
from ...workflow.synergies.names_and_colours import SynergyStyle, activation_cycles
from .fit import in_columns
from .synergies import (
    abbreviations,
    activation_marks,
    anatomical_rows,
    cycle_axis,
    foot_off_marks,
    mean_and_spread,
    muscle_axis,
    on_one_scale,
    percent_points,
    top_of,
    weight_marks,
)

_MOST_MUSCLES_SIDE_BY_SIDE = 40  # of both sides together
_PlotPair = tuple[Plot, Plot]  # a synergy's weights and activation


def _synergy_plots(shown: ShownLeg, style: SynergyStyle, *, labelled: bool, compact: bool) -> _PlotPair:
    """One title stands over both."""
    leg, result = shown.leg, shown.leg.result
    muscles, cycle = (
        muscle_axis(result, labelled=labelled, short_names=True),
        cycle_axis(result, labelled=labelled),
    )
    return (
        Plot(
            weight_marks(result, style, shown.bands),
            muscles,
            Axis("Weight"),
            f"{leg.title}: {style.name}" if leg.title else style.name,
            palette_color(style.color_index),
        ),
        Plot(
            activation_marks(result, style, shown.bands),
            replace(cycle, ticks=cycle.ticks[::2]),
            Axis("" if compact else "Activation"),  # low rows leave it no room between the titles
        ),
    )


def _side_plots(shown: ShownLeg, compact: bool) -> list[_PlotPair | None]:
    drawn = [style for style in shown.rows if style]
    return [
        _synergy_plots(shown, style, labelled=style is drawn[-1], compact=compact) if style else None
        for style in shown.rows
    ]


def both_sides_chart(occasion: Occasion, title: str = "", *, compact: bool = False) -> Chart:
    """A row a synergy; for each side its weights and its activation. Plots of a kind share their scale."""
    shown = side_by_side(occasion.legs)
    results = [side.leg.result for side in shown]
    counts = [len(result.envelopes.muscles) for result in results]
    sides = [_side_plots(side, compact) for side in shown]
    if sum(counts) > _MOST_MUSCLES_SIDE_BY_SIDE:
        sides, counts = [[pair for side in sides for pair in side if pair]], [max(counts)]
    tops = [top_of(pair[kind] for side in sides for pair in side if pair) for kind in (0, 1)]
    columns = [
        [replace(pair[kind], y=replace(pair[kind].y, limits=(0, top))) if pair else None for pair in side]
        for side in sides
        for kind, top in enumerate(tops)
    ]
    widths = tuple(width for count in counts for width in (min(max(count / 5.5, 1.45), 4.2), 1))
    caption = "Each row is a synergy: how much each muscle takes part, and when it is active (mean ± SD)."
    if any(result.rank != leg.result.rank for result, leg in zip(results, occasion.legs, strict=True)):
        caption += (
            f" Both sides are drawn with {results[0].rank} synergies, so that the rows can be compared."
        )
    caption = f"{caption} {abbreviations(results)}".strip()
    return Chart(tuple(zip_longest(*columns)), title, caption, widths, row_height_mm=19 if compact else 25)


def groups_chart(occasion: Occasion) -> Chart | None:
    """For each walking leg, the mean activity of its muscle groups. None if no leg has two groups."""
    plots = []
    for leg in occasion.legs:
        muscles = [muscle.muscle for muscle in leg.result.envelopes.muscles]
        if not leg.result.is_one_leg or len(groups := group_rows(muscles)) < 2:
            continue
        mean = leg.result.envelopes.by_cycle().mean(axis=0)
        marks: list[Mark] = [*foot_off_marks(leg.result)]
        for group, rows in groups.items():
            curve, label = mean[rows].mean(axis=0), "/".join(group_words(group, muscles)).capitalize()
            share = 100 * curve / (curve.max() or 1)
            marks.append(
                Line(
                    percent_points(len(curve)),
                    share,
                    palette_color(group),
                    1.8,
                    dashed=group > 1,
                    label=label,
                )
            )
        plots.append(
            Plot(tuple(marks), cycle_axis(leg.result), Axis("Activity (% of its peak)", (0, 105)), leg.title)
        )
    return Chart((tuple(plots),), "When each muscle group works", row_height_mm=46) if plots else None


def envelopes_chart(occasion: Occasion, columns: int = 4) -> Chart:
    """Each muscle's envelope, with the sides over each other."""
    muscles: dict[str, Muscle] = {}
    marks: dict[str, list[Mark]] = {}
    for leg in occasion.legs:
        side, cycles = leg.result.labels.side, leg.result.envelopes.by_cycle()
        color = SIDE_COLORS[side] if side else INK
        for row, muscle in enumerate(leg.result.envelopes.muscles):
            muscles.setdefault(muscle.identity, muscle)
            own = marks.setdefault(muscle.identity, [])
            band, line = mean_and_spread(cycles[:, row], color)
            own += [
                replace(band, opacity=0.15),
                replace(line, width=1.6, dashed=side == "left", label=leg.title),
            ]
            own += [replace(rule, color=color, label="") for rule in foot_off_marks(leg.result)]
    listed, plots = list(muscles.values()), list[Plot]()
    for position, row in enumerate(anatomical_rows(listed)):
        x_axis = cycle_axis(occasion.legs[0].result, labelled=position >= len(listed) - columns)
        plot = Plot(tuple(marks[listed[row].identity]), x_axis, title=listed[row].name)
        label = "" if position % columns else "EMG (normalised)"
        plots.append(replace(plot, y=Axis(label, (0, top_of([plot])))))
    caption = "Mean ± SD of the cycles. Each side is scaled on its own, so compare shapes and not heights."
    if any(leg.result.foot_off_percent is not None for leg in occasion.legs):
        caption += " Upright lines are foot-off."
    return Chart(in_columns(plots, columns), occasion.title, caption, row_height_mm=30)


def visits_chart(changes: Sequence[LegChange]) -> Chart:
    """For each side, every synergy's activation over its counterpart at the visit before."""
    columns = []
    for found in changes:
        rank = min(
            max(leg.result.rank for leg in (found.before, found.after)),
            *(leg.result.fits[-1].rank for leg in (found.before, found.after)),
        )
        before, after = (
            replace(leg, result=replace(leg.result, rank=rank)) for leg in (found.before, found.after)
        )
        plots = []
        for style, earlier in zip(after.styles, lined_up(after, before), strict=True):
            color = palette_color(style.color_index)
            marks: list[Mark] = []
            if earlier:
                band, line = mean_and_spread(activation_cycles(before.result)[:, earlier.index], MUTED)
                marks += [
                    band,
                    replace(
                        line, dashed=True, label=visit_title(before.result.labels.visit) or "Visit before"
                    ),
                ]
            marks += mean_and_spread(activation_cycles(after.result)[:, style.index], color)
            heading = f"{after.title}: {style.name}" if after.name else style.name
            x_axis = cycle_axis(after.result, labelled=style is after.styles[-1])
            plots.append(Plot(tuple(marks), x_axis, Axis("Activation"), heading, color))
        columns.append(on_one_scale(plots))
    caption = "Mean ± SD of the cycles, with the same number of synergies at both. The later is in colour."
    return Chart(tuple(zip_longest(*columns)), caption=caption, row_height_mm=22)


def trend_chart(trend: Trend) -> Chart:
    """A plot for each key number, across the visits."""
    x_axis = Axis(categories=tuple(visit_title(visit) or "Unnamed" for visit in trend.visits))
    plots = []
    for measure, by_side in trend.measures.items():
        marks: list[Mark] = []
        if measure == "walk-DMC":
            ends, level = np.array([-0.5, len(trend.visits) - 0.5]), np.full(2, 100.0)
            marks += [
                Band(ends, level - 20, level + 20, opacity=0.18, label="Controls ± 2 SD"),
                Rule(100, vertical=False),
            ]
        for n, series in enumerate(by_side):
            x = np.arange(len(trend.visits)) + 0.1 * (n - (len(by_side) - 1) / 2)
            color = SIDE_COLORS[series.side] if series.side else INK
            shape: Literal["square", "circle"] = "square" if series.side == "right" else "circle"
            if series.ranges is not None:
                marks.append(Whiskers(x, series.ranges[0], series.ranges[1], color))
            marks += [
                Line(x, series.values, color, 1.3),
                Points(x, series.values, color, 7, shape=shape, label=series.title),
            ]
        plots.append(Plot(tuple(marks), x_axis, _trend_axis(measure, trend), measure))
    title = " · ".join(filter(None, ("Across the visits", trend.condition)))
    caption = "Whiskers give the range of the number of synergies."
    if trend.muscles_differ:
        caption += " The visits’ muscles differ: tVAF1 uses those in common, but the other numbers do not."
    return Chart(in_columns(plots, min(len(plots), 3)), title, caption, row_height_mm=40)


def _trend_axis(measure: str, trend: Trend) -> Axis:
    """Wide enough that an ordinary difference between two walks does not look like a steep change."""
    sides = trend.measures[measure]
    if ranges := [series.ranges for series in sides if series.ranges is not None]:
        most = int(np.nanmax(ranges))
        return Axis(limits=(0, most + 0.6), ticks=tuple(range(0, most + 1, 1 + most // 7)))
    if measure == "walk-DMC":
        return Axis()
    values = [series.values for series in sides]
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = max(0.1 * (high - low), (0.3 * high - (high - low)) / 2)
    return Axis(limits=(low - margin, high + margin)) if margin else Axis()
