"""The plots and tables that several questions share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...analysis.envelopes import Muscle, resample
from ...analysis.factorization.matching import unit_columns
from ...analysis.factorization.nmf import with_unit_weights
from ...analysis.muscles import muscle_name, muscle_order, short_name
from ...analysis.recording import Array
from ...charts.chart import INK, MUTED, Axis, Band, Bars, Chart, Line, Mark, Plot, Points, Rule, Whiskers
from ...charts.section import Cell, Table
from ...project.results import Result
from ...project.study import Measure

MAIN_WEIGHT = 0.35
_ROWS_IN_VIEW = 2
_MEASURE_COLUMNS = {"subject": "Person"} | {
    field: field.capitalize()
    for field in ("group", "visit", "condition", "trial", "cycle", "side", "direction", "synergy", "variant")
}


@dataclass(frozen=True, eq=False)
class Series:
    """One synergy in one leg, condition or group. Each array has a row a person, cycle or trial."""

    weights: Array  # rows × muscles
    activations: Array  # rows × points
    color: str
    label: str = ""


def series_of(result: Result, color: str = INK, label: str = "") -> list[Series]:
    """Each synergy of a result, with weights of length 1 and a row of activation a cycle."""
    found = result.synergies()
    weights, activations = with_unit_weights(found.weights, found.activations)
    by_cycle = on_one_axis(result.envelopes.split(activations))
    return [Series(column[None], by_cycle[:, index], color, label) for index, column in enumerate(weights.T)]


def on_one_axis(pieces: Sequence[Array]) -> Array:
    """Pieces × rows × 101 points, whatever the length of each piece."""
    return np.stack([resample(piece, 101) for piece in pieces])


def muscle_axis(muscles: Sequence[Muscle]) -> Axis:
    """With the short names of the Synergies panel."""
    names = (
        one.name.replace(muscle_name(one.muscle), short_name(one.muscle), 1) if one.muscle else one.name
        for one in muscles
    )
    return Axis(categories=tuple(names))


def weight_plot(series: Sequence[Series], muscles: Sequence[Muscle], title: str, color: str = INK) -> Plot:
    """Mean weights as bars side by side, with a dot a row. The second series is hollow, for grey print.

    The muscles run from trunk to foot, as in the Synergies panel.
    """
    order = sorted(range(len(muscles)), key=lambda row: muscle_order(muscles[row].muscle))
    width = 0.76 / len(series)
    marks: list[Mark] = []
    for index, one in enumerate(series):
        x = np.arange(len(muscles)) + (index - (len(series) - 1) / 2) * width
        weights = one.weights[:, order]
        marks.append(Bars(x, weights.mean(axis=0), one.color, width, 0.85, index == 1, label=one.label))
        if len(weights) > 1:
            spread = np.linspace(-0.3, 0.3, len(weights))[:, None] * width
            marks.append(Points((x + spread).ravel(), weights.ravel(), INK, 2.5, 0.55))
    return Plot(
        tuple(marks), muscle_axis([muscles[row] for row in order]), Axis("Weight", (0, 1.05)), title, color
    )


def activation_plot(
    series: Sequence[Series], axis_label: str, title: str = "", *, singles: bool = False, top: float = 0.0
) -> Plot:
    """Mean activations, over either each row's trace or a band of one SD."""
    marks: list[Mark] = []
    for index, one in enumerate(series):
        x = np.linspace(0, 100, one.activations.shape[1])
        mean, spread = one.activations.mean(axis=0), one.activations.std(axis=0)
        if len(one.activations) > 1 and singles:
            marks.append(Line(x, one.activations, one.color, 0.8, 0.35))
        elif len(one.activations) > 1:
            marks.append(Band(x, np.maximum(mean - spread, 0), mean + spread, one.color, 0.18))
        marks.append(Line(x, mean, one.color, 2.2, dashed=index == 1))
    return Plot(
        tuple(marks), Axis(axis_label, (0, 100)), Axis("Activation", (0, 1.05 * top) if top else None), title
    )


def synergy_chart(
    rows: Sequence[Sequence[Plot | None]],
    title: str,
    caption: str,
    widths: tuple[float, ...] = (),
    row_height_mm: float = 32,
) -> Chart:
    return Chart(sharing_x_axes(rows), title, caption, widths, row_height_mm)


def sharing_x_axes(rows: Sequence[Sequence[Plot | None]]) -> tuple[tuple[Plot | None, ...], ...]:
    """Labels the x axes below every other row and the last, so that a small screen always shows some."""
    return tuple(
        tuple(
            replace(plot, x=replace(plot.x, label="", tick_labels=False))
            if plot and number % _ROWS_IN_VIEW and number < len(rows) and rows[number][column]
            else plot
            for column, plot in enumerate(row)
        )
        for number, row in enumerate(rows, start=1)
    )


def violin_marks(given: Array, position: float, color: str, half_width: float = 0.4) -> list[Mark]:
    """The distribution's shape (or its points, if they are few), then its middle half and its median."""
    from scipy.stats import gaussian_kde

    values = given[np.isfinite(given)]
    marks: list[Mark]
    if len(values) >= 8 and np.ptp(values) > 1e-9:
        along = np.linspace(values.min(), values.max(), 48)
        density = gaussian_kde(values)(along)
        half = half_width * density / density.max()
        marks = [Band(along, position - half, position + half, color, 0.5, upright=True)]
    else:
        marks = [Points(position + half_width * np.linspace(-0.4, 0.4, len(values)), values, color, 5)]
    if len(values):
        low, median, high = np.percentile(values, [25, 50, 75])[:, None]
        marks += [Whiskers(np.array([position]), low, high), Points(np.array([position]), median, INK, 5)]
    return marks


def violin_plot(
    groups: Sequence[tuple[str, Array, str]], y: Axis, title: str = "", rules: Sequence[Rule] = ()
) -> Plot:
    """A violin for each (name, values, colour)."""
    marks = [
        mark for place, (_, values, color) in enumerate(groups) for mark in violin_marks(values, place, color)
    ]
    x = Axis(categories=tuple(name for name, _, _ in groups), limits=(-0.6, len(groups) - 0.4))
    return Plot((*rules, *marks), x, y, title)


def mean_marks(
    values: Array, color: str, label: str, offset: float = 0.0, second: bool = False
) -> list[Mark]:
    """A line through the mean of each column, with whiskers of one SD. NaN is a missing value."""
    masked = np.ma.masked_invalid(values)
    mean = masked.mean(axis=0).filled(np.nan)
    spread = np.sqrt(masked.var(axis=0, ddof=1).filled(0)) if len(values) > 1 else np.zeros_like(mean)
    x, held = np.arange(len(mean)) + offset, np.isfinite(mean)
    return [
        Whiskers(x[held], (mean - spread)[held], (mean + spread)[held], color),
        Line(x, mean, color, dashed=second, label=label),
        Points(x[held], mean[held], color, 5, hollow=second),
    ]


def level(at: float, label: str = "") -> Rule:
    return Rule(at, vertical=False, color=MUTED, label=label)


def in_rows(plots: Sequence[Plot], columns: int) -> tuple[tuple[Plot | None, ...], ...]:
    columns = min(columns, len(plots))
    padded = [*plots, *[None] * (-len(plots) % columns)]
    return tuple(tuple(padded[start : start + columns]) for start in range(0, len(padded), columns))


def main_muscles(weights: Array, muscles: Sequence[Muscle]) -> str:
    """Those above 0.35 when the weights have length 1, the strongest first."""
    unit = unit_columns(weights[:, None])[:, 0]
    return "; ".join(muscles[index].name for index in np.argsort(-unit) if unit[index] > MAIN_WEIGHT)


def weights_table(
    columns: Sequence[str], weights: Sequence[tuple[Sequence[Cell], Array]], muscles: Sequence[Muscle]
) -> Table:
    """A row a muscle, for each (labels, weights of one synergy)."""
    rows = tuple(
        (*labels, muscle.name, weight)
        for labels, column in weights
        for muscle, weight in zip(muscles, column.tolist(), strict=True)
    )
    return Table("Weights", (*columns, "Muscle", "Weight"), rows, printed=False)


def measures_table(title: str, measures: Sequence[Measure]) -> Table:
    """The tidy rows, without the labels that none of them has."""
    fields = [field for field in _MEASURE_COLUMNS if any(getattr(measure, field) for measure in measures)]
    rows = tuple((*(getattr(one, field) for field in fields), one.name, one.value) for one in measures)
    return Table(
        title, (*(_MEASURE_COLUMNS[field] for field in fields), "Measure", "Value"), rows, printed=False
    )
