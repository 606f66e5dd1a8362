"""The figures of the timing-or-weights question."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ....analysis.comparison.attribution import FACTORS, TESTS, Exchange, Factor, aligned
from ....analysis.envelopes import Muscle
from ....analysis.factorization.matching import unit_columns
from ....analysis.recording import Array
from ....charts.chart import MUTED, PALETTE, Axis, Chart
from ..figures import Series, activation_plot, level, on_one_axis, synergy_chart, violin_plot, weight_plot
from .trials import TrialBlock

SIMILAR = 0.75
_CONDITION_COLORS = PALETTE[:2]
_FACTOR_COLORS = {"weights": PALETTE[2], "timing": PALETTE[3]}


def similarities(exchanges: Sequence[Exchange], kind: str, factor: Factor) -> Array:
    return np.concatenate([one.similarity[kind, factor].values for one in exchanges])


def similarity_chart(exchanges: Sequence[Exchange]) -> Chart:
    plots = []
    for factor in FACTORS:
        groups = [
            (kind.capitalize(), similarities(exchanges, kind, factor), color)
            for kind, color in (
                ("chance", MUTED),
                *((k, _FACTOR_COLORS[factor]) for k in ("within", "between")),
            )
        ]
        plots.append(
            violin_plot(groups, Axis("Cosine", (0, 1.03)), f"Similarity of {factor}", [level(SIMILAR)])
        )
    caption = (
        f"Pairs of trials within and between conditions, with a line at {SIMILAR}. Bars span the middle half."
    )
    return Chart((tuple(plots),), "How similar the trials are", caption, row_height_mm=58)


def synergies_chart(
    blocks: Sequence[TrialBlock], names: Sequence[str], muscles: Sequence[Muscle], axis: str
) -> Chart:
    """Everyone's synergies matched to the mean of the first condition, as a mean for each person."""
    trials = [(block, trial) for block in blocks for trial in block.trials if trial.compared]
    usual = trials[0][1].weights
    for _ in range(2):
        usual = np.mean([aligned(t, usual).weights for _, t in trials if t.condition == 0], axis=0)
    several = len({block.subject for block in blocks}) > 1
    found: list[dict[object, list[tuple[Array, Array]]]] = [defaultdict(list), defaultdict(list)]
    for block, trial in trials:
        own = aligned(trial, usual)
        timing = np.mean(np.split(own.activations, block.cycles, axis=1), axis=0)
        found[trial.condition][block.subject if several else trial].append(
            (own.weights, on_one_axis([timing])[0])
        )
    weights = [
        np.array([unit_columns(np.mean([w for w, _ in own], axis=0)) for own in c.values()]) for c in found
    ]
    timings = [np.array([np.mean([h for _, h in own], axis=0) for own in c.values()]) for c in found]
    rows = []
    for number, index in enumerate(np.argsort(timings[0].mean(axis=0).argmax(axis=1)), start=1):
        both = [
            Series(w[:, :, index], h[:, index], color, name)
            for w, h, color, name in zip(weights, timings, _CONDITION_COLORS, names, strict=True)
        ]
        rows.append((weight_plot(both, muscles, f"Synergy {number}"), activation_plot(both, axis)))
    caption = f"Bars and lines are means; dots are {'people' if several else 'trials'}, and bands one SD."
    return synergy_chart(rows, "Weights beside timing", caption)


def tests_chart(scaled: dict[tuple[str, Factor], Array]) -> Chart:
    rows = tuple(
        tuple(
            violin_plot(
                [(f.capitalize(), scaled[test, f][:, column], _FACTOR_COLORS[f]) for f in FACTORS],
                Axis(label * (test == TESTS[0]), (-2, 102)),
                test.capitalize() * (column == 0),
            )
            for test in TESTS
        )
        for column, label in enumerate(("Scaled R²", "Scaled NRMSE"))
    )
    caption = (
        "How well trials are rebuilt with the weights, or the timing, of the other condition (swapped), in "
        "common with one of its trials (paired) or in common with all trials (shared). 0 is chance and 100 "
        "is perfect. Timing scores lower even when nothing changed, since no two strides are timed alike."
    )
    return Chart(rows, "Swapped, paired and shared", caption, row_height_mm=46)
