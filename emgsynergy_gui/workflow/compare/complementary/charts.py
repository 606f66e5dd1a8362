"""The figures of the complementary-synergy question."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ....analysis.envelopes import Muscle
from ....analysis.recording import Array
from ....charts.chart import INK, MUTED, PALETTE, Axis, Chart, Heatmap, Line, Mark, Plot, palette_color
from ....project.study import Measure
from ..figures import (
    Series,
    activation_plot,
    in_rows,
    mean_marks,
    on_one_axis,
    synergy_chart,
    weight_plot,
)
from ..measure_names import (
    LATERAL_ERROR,
    MEAN_ACTIVATION,
    OF_COMPLEMENTARY,
    PEAK_LAG,
    SPEED_CORRELATION,
    TRAVEL_TIME,
)
from ..words import UNLABELLED
from .measures import directions_of
from .phases import Phase

_MOST_DIRECTIONS = 4  # more than this are drawn together
_AXES = {
    MEAN_ACTIVATION: "Activation",
    PEAK_LAG: "Share of movement time",
    LATERAL_ERROR: "Share of target distance",
    SPEED_CORRELATION: "Correlation with baseline",
    TRAVEL_TIME: "Share of cue period",
}


def synergies_chart(
    phases: Sequence[Phase], names: Sequence[str], muscles: Sequence[Muscle], title: str, first_color: int
) -> Chart:
    """A row a synergy: its weights, then its activation in each direction, averaged over these phases."""
    directions = _directions(phases[0])
    weights: dict[str, dict[str, list[Array]]] = defaultdict(lambda: defaultdict(list))
    traces: dict[tuple[str, str], dict[str, list[Array]]] = defaultdict(lambda: defaultdict(list))
    for phase in phases:
        for index, person in enumerate(phase.people):
            own, activations = phase.of_person(index)
            for column, name in enumerate(phase.synergies):
                weights[name][person.labels.subject].append(own[:, column])
                for direction in directions:
                    same = (directions_of(person) == direction) | (not direction)
                    if same.any():
                        mean = activations[same, column].mean(axis=0, keepdims=True)
                        traces[name, direction][person.labels.subject].append(on_one_axis([mean])[0, 0])
    rows: list[list[Plot | None]] = []
    axis = phases[0].people[0].cycle_axis
    for number, name in enumerate(names, start=first_color):
        color, held = palette_color(number), _means(weights[name])
        series = {d: Series(held, _means(traces[name, d]), color) for d in directions if traces[name, d]}
        top = max((one.activations.max() for one in series.values()), default=0.0)
        plots = [
            activation_plot(
                [series[d]], axis, f"Direction: {d}" if d and not rows else "", singles=True, top=top
            )
            if d in series
            else None
            for d in directions
        ]
        rows.append([weight_plot([Series(held, np.empty(0), color)], muscles, name, color), *plots])
    caption = "Bars and thick lines are means; dots and thin lines are people."
    return synergy_chart(rows, title, caption, (1.6, *[1.0] * len(directions)))


def _directions(phase: Phase) -> list[str]:
    """Those drawn apart; a blank one stands for all."""
    found = list(dict.fromkeys(d for person in phase.people for d in directions_of(person).tolist()))
    return found if len(found) <= _MOST_DIRECTIONS else [""]


def curves_chart(phases: Sequence[Phase], names: Sequence[str]) -> Chart:
    """A row a synergy and a column a direction, with each phase's mean activation over people."""
    directions = _directions(phases[0])
    x = Axis(phases[0].people[0].cycle_axis, (0, 100))
    lines: dict[tuple[str, str], list[Line]] = defaultdict(list)
    for number, phase in enumerate(phases):
        traces: dict[tuple[str, str], list[Array]] = defaultdict(list)
        for index, person in enumerate(phase.people):
            activations = phase.of_person(index)[1]
            for direction in directions:
                if (same := (directions_of(person) == direction) | (not direction)).any():
                    means = on_one_axis([activations[same].mean(axis=0)])[0]
                    for name, mean in zip(phase.synergies, means, strict=True):
                        traces[name, direction].append(mean)
        color, width = (palette_color(number - 1), 1.3) if number else (INK, 2.4)
        for key, found in traces.items():
            mean = np.mean(found, axis=0)
            label, dashed = phase.name or UNLABELLED, number > len(PALETTE)
            lines[key].append(
                Line(np.linspace(0, 100, len(mean)), mean, color, width, dashed=dashed, label=label)
            )
    rows = []
    for name in names:
        top = max((float(line.y.max()) for d in directions for line in lines[name, d]), default=0.0)
        y = Axis("Activation", (0, 1.05 * top or 1))
        rows.append(
            [Plot(tuple(lines[name, d]), x, y, f"{name}, {d} direction" if d else name) for d in directions]
        )
    return synergy_chart(rows, "Activation by phase", "Each line is a phase's mean over people.", (), 36)


def _means(by_person: dict[str, list[Array]]) -> Array:
    return np.array([np.mean(found, axis=0) for found in by_person.values()])


def presence_chart(phases: Sequence[Phase], names: Sequence[str], cosines: Array, least: float) -> Chart:
    """`cosines` are those of all complementary synergies with their cluster, phase after phase."""
    grid = np.full((len(names), len(phases)), np.nan)
    found = [
        (name, column) for column, phase in enumerate(phases) for name in phase.synergies if name in names
    ]
    for (name, column), cosine in zip(found, cosines, strict=True):
        grid[names.index(name), column] = cosine
    x = Axis(categories=tuple(phase.name for phase in phases))
    plot = Plot((Heatmap(grid, least, 1, label="Similarity"),), x, Axis(categories=tuple(names)))
    caption = "A filled cell: the phase needs that synergy; the number is its cosine with the cluster's mean."
    return Chart(((plot,),), "Which phase needs which", caption, row_height_mm=35 + 7 * len(names))


def measure_charts(measures: Sequence[Measure], phases: Sequence[Phase], across: str) -> list[Chart]:
    grouped: dict[tuple[str, str], list[Measure]] = defaultdict(list)
    for measure in measures:
        grouped[measure.name.removesuffix(OF_COMPLEMENTARY), measure.synergy].append(measure)
    directions = list(dict.fromkeys(measure.direction for measure in measures))
    charts = []
    for title, names in (
        (MEAN_ACTIVATION, [MEAN_ACTIVATION]),
        (PEAK_LAG, [PEAK_LAG]),
        ("Kinematics", [LATERAL_ERROR, SPEED_CORRELATION, TRAVEL_TIME]),
    ):
        plots = [
            _across_phases(found, phases, across, directions, synergy or name, _AXES[name])
            for (name, synergy), found in grouped.items()
            if name in names and (name != PEAK_LAG or synergy not in phases[0].synergies)
        ]
        if plots:
            caption = "Mean and SD over people."
            if title == PEAK_LAG:
                caption += " The lag means little in a direction where the synergy is silent."
            rows = in_rows(plots, 3 if len(phases) <= 6 else 2)  # or the phases' names run together
            charts.append(Chart(rows, f"{title} across phases", caption, row_height_mm=60))
    return charts


def _across_phases(
    measures: Sequence[Measure],
    phases: Sequence[Phase],
    across: str,
    directions: Sequence[str],
    title: str,
    unit: str,
) -> Plot:
    columns = {phase.name: column for column, phase in enumerate(phases)}
    rows = {person.labels.subject: row for row, person in enumerate(phases[0].people)}
    marks: list[Mark] = []
    # Correlations that are all near 1 would have their rounding magnified.
    limits = (0.9, 1.005) if title == SPEED_CORRELATION and min(m.value for m in measures) > 0.95 else None
    for index, direction in enumerate(directions):
        values = np.full((len(rows), len(columns)), np.nan)
        for one in measures:
            if one.direction == direction:
                values[rows[one.subject], columns[getattr(one, across)]] = one.value
        offset = 0.3 * (index - (len(directions) - 1) / 2) / len(directions)
        color = palette_color(index) if direction else MUTED
        marks += mean_marks(values, color, direction and f"Direction: {direction}", offset, index == 1)
    return Plot(
        tuple(marks),
        Axis(categories=tuple(columns), limits=(-0.5, len(columns) - 0.5)),
        Axis(unit, limits),
        title,
    )
