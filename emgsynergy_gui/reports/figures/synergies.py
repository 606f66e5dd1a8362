"""One result's weights and activations, for the Synergies panel and the reports alike."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...analysis.envelopes import Muscle
from ...analysis.factorization.least_squares import solve_weights
from ...analysis.muscles import muscle_name, muscle_order, short_name
from ...analysis.recording import Array
from ...charts.chart import MUTED, Axis, Band, Bars, Chart, Line, Mark, Plot, Rule, Whiskers, palette_color
from ...charts.links import cycle_links, muscle_links
from ...project.results import Prepared, Result
from ...workflow.clinical.control_bands import ReferenceBands
from ...workflow.synergies.names_and_colours import SynergyStyle, activation_cycles, synergies_of

Bounds = tuple[Array, Array]  # low and high

_MOST_SINGLE_CYCLES = 30


def anatomical_rows(muscles: Sequence[Muscle]) -> list[int]:
    """From trunk to foot, so that legs, visits and people read alike."""
    return sorted(range(len(muscles)), key=lambda row: muscle_order(muscles[row].muscle))


def short_label(muscle: Muscle) -> str:
    if not muscle.muscle:
        return muscle.name
    return muscle.name.replace(muscle_name(muscle.muscle), short_name(muscle.muscle), 1)


def abbreviations(results: Sequence[Prepared]) -> str:
    """What the short labels stand for."""
    known = {muscle.muscle for result in results for muscle in result.envelopes.muscles if muscle.muscle}
    return " · ".join(f"{short_name(m)} {muscle_name(m).lower()}" for m in sorted(known, key=muscle_order))


def cycle_axis(result: Prepared, *, labelled: bool = True) -> Axis:
    return Axis(
        result.cycle_axis if labelled else "",
        (0, 100),
        ticks=(0, 25, 50, 75, 100),
        tick_labels=labelled,
        unit="%",
    )


def percent_points(points: int) -> Array:
    return np.linspace(0, 100, points)


def foot_off_marks(result: Prepared) -> list[Rule]:
    percent = result.foot_off_percent
    return (
        []
        if percent is None
        else [Rule(percent, label="Foot-off" if result.activity == "gait" else "Phase change")]
    )


def _some(count: int) -> Array:
    """Evenly spread cycles, few enough to tell apart."""
    return np.unique(np.linspace(0, count - 1, min(count, _MOST_SINGLE_CYCLES)).round().astype(int))


def mean_and_spread(cycles: Array, color: str) -> tuple[Band, Line]:
    x, mean = percent_points(cycles.shape[1]), cycles.mean(axis=0)
    spread = cycles.std(axis=0, ddof=1) if len(cycles) > 1 else np.zeros_like(mean)
    return Band(x, np.maximum(mean - spread, 0), mean + spread, color, 0.22), Line(x, mean, color, 2.0)


def single_cycle_weights(result: Result) -> Array:
    """Cycles × muscles × rank. Where weights are constant, those that best fit each cycle's activations."""
    synergies, envelopes = synergies_of(result), result.envelopes
    chosen = _some(len(envelopes.episodes))
    if synergies.cycle_weights is not None:
        return synergies.cycle_weights[chosen]
    values, activations = envelopes.split(), envelopes.split(synergies.activations)
    return np.stack([solve_weights(values[cycle], activations[cycle]) for cycle in chosen])


def controls_band(bounds: Array, label: str) -> list[Mark]:
    """NaN bounds draw nothing but keep the legend, so that both legs' rows begin at the same height."""
    low, high = bounds
    return [Band(percent_points(len(low)), low, high, MUTED, 0.28, label=label)]


def top_of(plots: Iterable[Plot]) -> float:
    """A little above the highest mark."""
    tops: list[Array] = []
    for mark in (mark for plot in plots for mark in plot.marks):
        if isinstance(mark, Band | Whiskers):
            tops.append(mark.high)
        elif isinstance(mark, Line):
            tops.append(mark.y)
        elif isinstance(mark, Bars):
            tops.append(mark.heights + (0 if mark.bottoms is None else mark.bottoms))
    return 1.05 * max((float(np.nan_to_num(top).max()) for top in tops), default=0) or 1.0


def on_one_scale(plots: Sequence[Plot]) -> list[Plot]:
    limits = 0, top_of(plots)
    return [replace(plot, y=replace(plot.y, limits=limits)) for plot in plots]


def on_shared_scales(charts: Sequence[Chart]) -> list[Chart]:
    """Gives each column one scale in all of the charts, which must have the same columns."""
    columns = zip(*(row for chart in charts for row in chart.rows), strict=True)
    tops = [top_of(plot for plot in column if plot) for column in columns]

    def scaled(row: Sequence[Plot | None]) -> tuple[Plot | None, ...]:
        pairs = zip(row, tops, strict=True)
        return tuple(
            replace(plot, y=replace(plot.y, limits=(0, top))) if plot else None for plot, top in pairs
        )

    return [replace(chart, rows=tuple(map(scaled, chart.rows))) for chart in charts]


def muscle_axis(result: Prepared, *, labelled: bool = True, short_names: bool = False) -> Axis:
    muscles = [result.envelopes.muscles[row] for row in anatomical_rows(result.envelopes.muscles)]
    return Axis(
        categories=tuple(short_label(m) if short_names else m.name for m in muscles), tick_labels=labelled
    )


def weight_marks(
    result: Result,
    style: SynergyStyle,
    controls: ReferenceBands | None,
    cycle_weights: Array | None = None,
    interval: Bounds | None = None,
) -> tuple[Mark, ...]:
    """Bars stand at x = 0, 1, 2… in the order of `muscle_axis`."""
    rows, color = anatomical_rows(result.envelopes.muscles), palette_color(style.color_index)
    x, marks = np.arange(len(rows), dtype=float), list[Mark]()
    width = 0.56 if controls else 0.7
    if controls:
        low, high = controls.weights[:, rows, style.index]
        marks.append(Bars(x, high - low, MUTED, 0.92, 0.28, bottoms=low))
    weights = synergies_of(result).weights[rows, style.index]
    by_row = muscle_links(result.envelopes)
    links = tuple(by_row[row] for row in rows)
    marks.append(Bars(x, weights, color, width, 1.0 if cycle_weights is None else 0.35, muscles=links))
    if cycle_weights is not None:
        count = len(cycle_weights)
        offsets = ((np.arange(count) + 0.5) / count - 0.5) * width
        heights = cycle_weights[:, rows, style.index]
        cycles = cycle_links(result.envelopes)
        in_cycles = tuple(
            replace(link, trial_id=cycles[at].trial_id, seconds=cycles[at].seconds)
            for at in _some(len(cycles))
            for link in links
        )
        places = (offsets[:, None] + x).ravel()
        marks.append(Bars(places, heights.ravel(), color, 0.65 * width / count, muscles=in_cycles))
    if interval is not None:
        low, high = (bound[rows, style.index] for bound in interval)
        marks.append(Whiskers(x, low, high, label="95 % interval"))
    return tuple(marks)


def activation_marks(
    result: Result, style: SynergyStyle, controls: ReferenceBands | None, *, single_cycles: bool = False
) -> tuple[Mark, ...]:
    cycles, color = activation_cycles(result)[:, style.index], palette_color(style.color_index)
    marks = controls_band(controls.activations[:, style.index], controls.label) if controls else []
    if single_cycles:
        leader = result.envelopes.muscles[int(result.fit().weights[:, style.index].argmax())]
        links, chosen = cycle_links(result.envelopes, leader.label), _some(len(cycles))
        x = percent_points(cycles.shape[1])
        marks.append(Line(x, cycles[chosen], color, 0.7, 0.5, cycles=tuple(links[at] for at in chosen)))
    return *marks, *foot_off_marks(result), *mean_and_spread(cycles, color)


def synergy_chart(
    result: Result,
    styles: Sequence[SynergyStyle | None],
    controls: ReferenceBands | None = None,
    *,
    single_cycles: bool = False,
    interval: Bounds | None = None,
    short_names: bool = False,
) -> Chart:
    """A row a synergy: its weights, then its activation as the mean and standard deviation over cycles.

    None among the styles leaves a row blank, so that the rows line up with the other leg's.
    """
    cycle_weights = single_cycle_weights(result) if single_cycles else None
    weights, activations = [], []
    drawn = [style for style in styles if style]
    for style in drawn:
        last = style is drawn[-1]
        marks = weight_marks(result, style, controls, cycle_weights, interval)
        muscles = muscle_axis(result, labelled=last, short_names=short_names)
        weights.append(Plot(marks, muscles, Axis("Weight"), style.name, palette_color(style.color_index)))
        marks = activation_marks(result, style, controls, single_cycles=single_cycles)
        activations.append(Plot(marks, cycle_axis(result, labelled=last), Axis("Activation")))
    pairs = zip(on_one_scale(weights), on_one_scale(activations), strict=True)
    rows = tuple(next(pairs) if style else (None, None) for style in styles)
    widths = 1.0 + max(0, len(result.envelopes.muscles) - 10) / 15, 1.0
    return Chart(rows, column_widths=widths, row_height_mm=22)
