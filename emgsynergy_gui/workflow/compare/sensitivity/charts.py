"""The figures of the method-variants question."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from ....analysis.comparison.variants import AMPLITUDES, SCALINGS, STRUCTURES, Sensitivity, Variant
from ....analysis.envelopes import Muscle
from ....analysis.factorization.matching import match, unit_columns
from ....charts.chart import Axis, Chart, Heatmap, Plot, palette_color
from ....project.results import Prepared
from .. import words
from ..figures import Series, activation_plot, in_rows, synergy_chart, weight_plot
from ..measure_names import WEIGHT_VARIABILITY
from .effects import BANDS, Effects
from .names import AMPLITUDE_NAMES, FIELDS, SCALING_NAMES

_AMPLITUDE_AXIS = Axis(categories=tuple(AMPLITUDE_NAMES[amplitude] for amplitude in AMPLITUDES))
_EDGES = (*(-edge for edge in reversed(BANDS)), *BANDS)


def effects_chart(effects: Effects, ranks: Sequence[int], first: str, second: str, title: str) -> Chart:
    plots = []
    for name in FIELDS:
        # Only weights that vary have a variability, and only that is changed by the output scaling.
        kinds = {f"{kind} weights": (kind, SCALINGS[0]) for kind in STRUCTURES}
        if name == WEIGHT_VARIABILITY:
            kinds = {SCALING_NAMES[scaling]: ("varying", scaling) for scaling in SCALINGS}
        rows = {
            f"{words.synergies(rank)}, {label}": [
                effects.get((name, Variant(amplitude, *kind), rank)) for amplitude in AMPLITUDES
            ]
            for rank in ranks
            for label, kind in kinds.items()
        }
        grid = np.array([[cell.value if cell else np.nan for cell in row] for row in rows.values()])
        if np.isfinite(grid).any():
            heatmap = Heatmap(grid, -2, 2, True, _EDGES, 1, "Hedges' g")
            plots.append([Plot((heatmap,), _AMPLITUDE_AXIS, Axis(categories=tuple(rows)), name)])
    caption = (
        f"Hedges' g, positive where {first} is above {second}; 0.2 is small, 0.5 medium, 0.8 large and 1.3 "
        "very large. Columns: what each muscle's EMG is divided by. The three output scalings change only "
        "weight variability, so elsewhere a cell stands for three variants."
    )
    return Chart(tuple(map(tuple, plots)), title, caption, row_height_mm=18 + 11 * len(ranks))


def person_charts(
    found: Sensitivity, subject: str, rank: int, muscles: Sequence[Muscle], enough: float
) -> list[Chart]:
    """How one person's number of synergies and weights move. Output scaling cannot move either."""
    methods = list(product(STRUCTURES, AMPLITUDES))
    usual = unit_columns(found.outcomes[Variant("max_over", "constant", "unit_weights"), rank].weights)
    weights, cosines = [], []
    for structure, amplitude in methods:
        own = unit_columns(found.outcomes[Variant(amplitude, structure, "unit_weights"), rank].weights)
        _, order, alike = match(usual, own)
        weights.append(own[:, order])
        cosines.append(alike.min())
    needed = np.reshape([found.needed[amplitude, structure] for structure, amplitude in methods], (2, -1))
    y = Axis(categories=tuple(f"{structure.capitalize()} weights" for structure in STRUCTURES))
    counts = Heatmap(needed, 0, int(needed.max()) + 1, digits=0, label="Synergies")
    likeness = Heatmap(np.reshape(cosines, (2, -1)), 0.5, 1, label="Similarity")
    moves = (
        Plot((counts,), _AMPLITUDE_AXIS, y, f"Synergies needed for {enough:g} % VAF"),
        Plot(
            (likeness,),
            _AMPLITUDE_AXIS,
            Axis(categories=y.categories, tick_labels=False),
            f"Least similar of {words.synergies(rank)}",
        ),
    )
    bars = [
        weight_plot([Series(rows, np.empty(0), color)], muscles, f"Synergy {index + 1}", color)
        for index, rows in enumerate(np.transpose(weights, (2, 0, 1)))
        for color in [palette_color(index)]
    ]
    return [
        Chart(
            (moves,),
            f"How the method moves the result of {subject}",
            "Similarity is the cosine with the weights found from “Peak overall” with constant weights.",
            row_height_mm=48,
        ),
        Chart(
            in_rows(bars, 3),
            f"Weights of {subject} across variants",
            "Bars are means; each dot is one of the ten variants that output scaling leaves distinct.",
            row_height_mm=52,
        ),
    ]


def cycles_chart(found: Sensitivity, one: Prepared, rank: int) -> Chart:
    """Each cycle's own weights and activations, as in the paper's second figure."""
    weights, activations = found.cycle_fits[rank]
    rows = []
    for index in range(rank):
        series = [Series(weights[:, :, index], activations[:, index], palette_color(index))]
        bars = weight_plot(series, one.envelopes.muscles, f"Synergy {index + 1}", series[0].color)
        rows.append((bars, activation_plot(series, one.cycle_axis, singles=True)))
    who = f"{one.labels.subject} ({one.labels.group})" if one.labels.group else one.labels.subject
    caption = (
        "Dots and thin lines are cycles; bars and thick lines are their means. EMG is divided by its peak in "
        "each cycle, and weights have length 1."
    )
    return synergy_chart(rows, f"Each cycle of {who}", caption)
