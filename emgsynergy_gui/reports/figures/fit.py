"""How well a result's synergies reproduce the EMG: by their number, and muscle by muscle."""

from collections.abc import Sequence

import numpy as np

from ...analysis.factorization.rank_rules import MEASURE_NAMES
from ...charts.chart import INK, MUTED, Axis, Band, Chart, Line, Mark, Plot, Points, Rule, palette_color
from ...charts.links import muscle_links
from ...charts.section import Table
from ...project.results import Result
from ...workflow.synergies.names_and_colours import SynergyStyle, activation_cycles, synergies_of
from .synergies import anatomical_rows, cycle_axis, foot_off_marks, percent_points

_RULES_WITH_A_LINE = ("overall", "overall_and_muscles", "overall_and_cycles")


def fit_plot(result: Result, title: str = "") -> Plot:
    """Fit against the number of synergies, in the measure that the recipe's rule reads."""
    settings = result.recipe.rank
    measure = "r2" if settings.rule in ("line_fit", "bootstrap", "median_muscle_r2") else settings.measure
    ranks = np.array([fit.rank for fit in result.fits], dtype=float)
    values = 100 * np.array([getattr(fit, measure) for fit in result.fits])
    marks: list[Mark] = []
    if settings.rule == "median_muscle_r2":
        values = 100 * np.array([np.nanmedian(fit.muscle_r2) for fit in result.fits])
    if settings.rule in (*_RULES_WITH_A_LINE, "median_muscle_r2"):
        marks.append(Rule(100 * settings.overall, vertical=False))
    weakest = {
        "overall_and_muscles": ("muscle_vaf", "Worst muscle"),
        "overall_and_cycles": ("cycle_vaf", "Worst cycle"),
        "median_muscle_r2": ("muscle_r2", "Worst muscle"),
    }
    lowest = values.min()
    if settings.rule in weakest:
        field, label = weakest[settings.rule]
        worst = np.maximum(100 * np.array([np.nanmin(getattr(fit, field)) for fit in result.fits]), 0)
        marks.append(Line(ranks, worst, MUTED, 1.2, label=label))
        lowest = min(lowest, worst.min())
    shown, chosen = ranks == result.rank, ranks == result.choice.rank
    marks += [
        Line(ranks, values, INK),
        Points(ranks, values, INK, 4.5),
        Points(ranks[chosen], values[chosen], INK, 13, hollow=True, label="Rule’s choice"),
        Points(ranks[shown], values[shown], "#D55E00", 8, label="Shown"),
    ]
    name = "Median R²" if settings.rule == "median_muscle_r2" else MEASURE_NAMES[measure]
    return Plot(
        tuple(marks),
        Axis(
            "Number of synergies",
            (0.5, ranks[-1] + 0.5),
            ticks=tuple(ranks[:: 1 + len(ranks) // 13].tolist()),
        ),
        Axis(f"{name} (%)", (max(0.0, 10 * float(np.floor(lowest / 10 - 0.2))), 104)),
        title,
    )


def in_columns(plots: Sequence[Plot], columns: int) -> tuple[tuple[Plot | None, ...], ...]:
    padded: list[Plot | None] = [*plots, *[None] * (-len(plots) % columns)]
    return tuple(tuple(padded[start : start + columns]) for start in range(0, len(padded), columns))


def reconstruction_chart(result: Result, styles: Sequence[SynergyStyle], columns: int = 4) -> Chart:
    """Each muscle's mean envelope, over the stacked shares that the synergies contribute to it."""
    envelopes, synergies = result.envelopes, synergies_of(result)
    measured, activations = envelopes.by_cycle().mean(axis=0), activation_cycles(result)
    if synergies.cycle_weights is None:
        shares = synergies.weights[:, :, None] * activations.mean(axis=0)
    else:
        shares = np.einsum("cmk,ckp->mkp", synergies.cycle_weights, activations) / len(activations)
    x, rows = percent_points(measured.shape[1]), anatomical_rows(envelopes.muscles)
    plots = []
    for position, row in enumerate(rows):
        marks: list[Mark] = []
        floor = np.zeros_like(x)
        for style in styles:
            top = floor + shares[row, style.index]
            marks.append(Band(x, floor, top, palette_color(style.color_index), 0.75, label=style.name))
            floor = top
        marks += [Line(x, measured[row], INK, 1.6, label="Measured"), *foot_off_marks(result)]
        vaf = result.fit().muscle_vaf[row]
        plots.append(
            Plot(
                tuple(marks),
                cycle_axis(result, labelled=position >= len(rows) - columns),
                Axis(
                    "EMG (normalised)" if position % columns == 0 else "",
                    (0, 1.05 * float(max(floor.max(), measured[row].max())) or 1.0),
                ),
                envelopes.muscles[row].name + (f" · {100 * vaf:.0f} %" if np.isfinite(vaf) else ""),
                muscle=muscle_links(envelopes)[row],
            )
        )
    caption = "Mean measured envelope over each synergy’s share of it. Titles give the muscle’s VAF."
    return Chart(in_columns(plots, columns), caption=caption, row_height_mm=32)


def muscle_fit_table(result: Result) -> Table:
    fit, muscles = result.fit(), result.envelopes.muscles
    measures = (fit.muscle_vaf, fit.muscle_r2, fit.muscle_nrmse)
    rows = tuple(
        (
            muscles[row].name,
            *(float(values[row]) if np.isfinite(values[row]) else None for values in measures),
        )
        for row in anatomical_rows(muscles)
    )
    return Table(f"Fit of each muscle with {result.rank} synergies", ("Muscle", "VAF", "R²", "NRMSE"), rows)
