"""The figures of the shared-synergies question, each for one person."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....analysis.comparison.modulation import FAR_PATH_PERCENTILE
from ....analysis.recording import Array
from ....charts.chart import (
    INK,
    MUTED,
    Axis,
    Chart,
    Heatmap,
    Line,
    Mark,
    Plot,
    Points,
    Rule,
    Span,
    palette_color,
)
from ..figures import Series, in_rows, level, synergy_chart, violin_plot, weight_plot
from ..measure_names import BURST_DURATION
from .bursts import BurstChange, CycleActivations, flagged_shares
from .episodes import PersonCycles
from .search import PersonSynergies

_MOST_TRACED = 4
_MOST_MAPPED = 3


def pool_chart(pool: PersonSynergies) -> Chart:
    found, x = pool.found, Axis(categories=tuple(pool.conditions))
    means = np.where(found.selection, np.array([rows.mean(axis=1) for rows in found.activations]).T, np.nan)
    rows = []
    for synergy in pool.order:
        color, users = palette_color(pool.numbers[synergy]), len(pool.users(synergy))
        series = Series(found.weights[None, :, synergy], np.empty(0), color)
        grid = Heatmap(means[None, synergy], 0, float(np.nanmax(means)))
        use = "all" if users == len(pool.conditions) else f"{users} of {len(pool.conditions)}"
        rows.append(
            (
                weight_plot([series], pool.sets[0].envelopes.muscles, pool.name(synergy), color),
                Plot((grid,), x, Axis(categories=("",), tick_labels=False), f"Used in {use}"),
            )
        )
    caption = (
        "A filled cell: the condition uses the synergy, with this mean activation. Weights have length 1."
    )
    return synergy_chart(rows, f"Shared and specific synergies of {pool.subject}", caption, row_height_mm=28)


def bursts_chart(pool: PersonSynergies, cycles: PersonCycles, traces: Sequence[CycleActivations]) -> Chart:
    """The cycle of middle length in each of the first conditions."""
    shown = []
    for condition in range(min(len(pool.conditions), _MOST_TRACED)):
        own = sorted(
            np.flatnonzero(cycles.conditions == condition).tolist(), key=lambda index: traces[index].times[-1]
        )
        shown.append(traces[own[len(own) // 2]])
    x = Axis("Time (s)", (0, max(float(trace.times[-1]) for trace in shown)))
    rows: list[tuple[Plot, ...]] = []
    for synergy in pool.order:
        color = palette_color(pool.numbers[synergy])
        top = 1.08 * max(float(trace.activations[synergy].max()) for trace in shown) or 1.0
        plots = []
        for condition, trace in enumerate(shown):
            marks: list[Mark] = []
            for phase, (start, _) in trace.phases.items():
                spans = trace.bursts(synergy, phase)
                marks += [Span(start + b.onset_s, start + b.onset_s + b.duration_s, color) for b in spans]
                marks += [Rule(start, label="Foot-off")] if start else []
            if pool.found.selection[synergy, condition]:
                marks.append(Line(trace.times, trace.activations[synergy], color))
            y = Axis(pool.name(synergy) * (condition == 0), (0, top), tick_labels=condition == 0)
            plots.append(Plot(tuple(marks), x, y, "" if rows else pool.conditions[condition]))
        rows.append(tuple(plots))
    caption = (
        "Activation in the cycle of middle length, with bursts shaded. An empty plot: the synergy is not "
        "used."
    )
    if len(pool.conditions) > len(shown):
        caption += f" The first {len(shown)} conditions are drawn."
    return synergy_chart(rows, f"Bursts of {pool.subject}", caption, row_height_mm=24)


def change_name(pool: PersonSynergies, change: BurstChange) -> str:
    feature = "duration" if change.feature == BURST_DURATION else "peak"
    return f"{pool.name(change.synergy)}, {change.phase.lower()}: {feature}"


def flags_chart(pool: PersonSynergies, cycles: PersonCycles, changes: Sequence[BurstChange]) -> Chart:
    shares = 100 * np.array([flagged_shares(change, cycles) for change in changes])
    heatmap = Heatmap(shares, -100, 100, diverging=True, digits=0, label="% of cycles")
    y = Axis(categories=tuple(change_name(pool, change) for change in changes))
    caption = (
        "The share of cycles whose bursts lie above the range of the baseline, less the share below it. "
        "Each cycle is set against the five baseline cycles most like it; a few in every condition stray "
        "by chance."
    )
    plot = Plot((heatmap,), Axis(categories=tuple(pool.conditions)), y)
    return Chart(((plot,),), "Which bursts change", caption, row_height_mm=25 + 5 * len(changes))


def space_chart(pool: PersonSynergies, cycles: PersonCycles, changes: Sequence[BurstChange]) -> Chart:
    """The changes that flag the most cycles, in the plane of the first two descriptors."""
    (x_name, x), *rest = cycles.descriptors.items()
    y_name, y = rest[0] if rest else ("Cycle", np.array([cycles.number(i) for i in range(len(x))]))
    plots: list[Plot] = []
    for change in sorted(changes, key=lambda change: -abs(change.flags[~cycles.is_baseline].sum()))[
        :_MOST_MAPPED
    ]:
        other = ~cycles.is_baseline & np.isfinite(change.differences)
        kinds = (
            (cycles.is_baseline, Points(x, y, MUTED, 5, shape="cross", label="Baseline")),
            (other & (change.flags == 0), Points(x, y, INK, 5, hollow=True, label="Within its range")),
            (other & (change.flags > 0), Points(x, y, "#D55E00", 7, shape="triangle", label="Above")),
            (other & (change.flags < 0), Points(x, y, "#0072B2", 6, shape="square", label="Below")),
        )
        marks = tuple(replace(points, x=x[held], y=y[held]) for held, points in kinds if held.any())
        plots.append(Plot(marks, Axis(x_name), Axis("" if plots else y_name), change_name(pool, change)))
    caption = "A mark is a cycle. The changes that flag the most cycles are drawn."
    return Chart(in_rows(plots, _MOST_MAPPED), "Where the changed cycles lie", caption, row_height_mm=70)


def paths_chart(pool: PersonSynergies, cycles: PersonCycles, distances: Array, signals: str) -> Chart:
    groups = [
        (name, distances[cycles.conditions == c], palette_color(0)) for c, name in enumerate(pool.conditions)
    ]
    usual = level(float(np.percentile(distances[cycles.is_baseline], FAR_PATH_PERCENTILE)))
    caption = (
        f"How far the path of {signals} lies from those of the five nearest baseline cycles, in their unit. "
        f"The line is the baseline's own {FAR_PATH_PERCENTILE}th percentile."
    )
    plot = violin_plot(groups, Axis("Figural distance"), rules=[usual])
    return Chart(((plot,),), "How far the movement itself changes", caption, row_height_mm=58)
