"""How well each number of synergies fits the two conditions: the paper's second figure and its sign tests."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....analysis.comparison.attribution import PairedScores, paired_scores
from ....analysis.comparison.chance import ALPHA
from ....charts.chart import PALETTE, Axis, Bracket, Chart, Mark, Plot
from ....charts.section import Block, Table
from ..figures import level, violin_marks
from .trials import ENOUGH_R2, LOWEST_R2, Fitted, muscle_scores

_SCORES = {"R²": "muscle_r2", "NRMSE": "muscle_nrmse"}


def rank_blocks(by_block: Sequence[Sequence[Fitted]], names: Sequence[str]) -> list[Block]:
    fitted = [one for block in by_block for one in block]
    ranks = range(1, len(fitted[0].fits) + 1)
    subjects = [block[0].data.labels.subject for block in by_block]
    tests = {
        (label, rank): paired_scores(
            [
                (muscle_scores(block, 0, rank, score), muscle_scores(block, 1, rank, score))
                for block in by_block
            ],
            subjects,
        )
        for label, score in _SCORES.items()
        for rank in ranks
    }
    rows = tuple(
        (label, rank, *one.medians, one.people_higher, one.p_of_people, one.p_of_muscles)
        for (label, rank), one in tests.items()
    )
    columns = ("Measure", "Synergies", *(f"Median, {name}" for name in names))
    columns += (f"People higher in {names[1]}", "p (people)", "p (muscles, as published)")
    caption = (
        f"Every muscle of every trial. The median R² should pass {ENOUGH_R2}, and few muscles fall below "
        f"{LOWEST_R2}. A bracket: a sign test over people gives p ≤ 0.05 (not adjusted), with the way that "
        f"{names[1]} differs."
    )
    plots = tuple((_plot(fitted, names, label, [tests[label, rank] for rank in ranks]),) for label in _SCORES)
    return [
        Chart(plots, "How many synergies", caption, row_height_mm=55),
        Table("Sign tests at each number of synergies (p not adjusted)", columns, rows),
    ]


def _plot(fitted: Sequence[Fitted], names: Sequence[str], label: str, tests: Sequence[PairedScores]) -> Plot:
    is_r2 = label == "R²"
    marks: list[Mark] = [level(ENOUGH_R2), level(LOWEST_R2)] if is_r2 else []
    highest = 0.0
    for place, test in enumerate(tests):
        both = [muscle_scores(fitted, condition, place + 1, _SCORES[label]).ravel() for condition in (0, 1)]
        top = max(float(np.nanmax(values)) for values in both)
        highest = max(highest, top)
        for values, offset, color, name in zip(both, (-0.2, 0.2), PALETTE, names, strict=False):
            shape, *rest = violin_marks(values, place + offset, color, 0.18)
            marks += [replace(shape, label=name), *rest]
        if test.p_of_people <= ALPHA:
            way = "higher" if test.people_higher > test.people / 2 else "lower"
            marks.append(Bracket(place - 0.2, place + 0.2, top + 0.04 * highest, way))
    x = Axis("Synergies", (-0.6, len(tests) - 0.4), tuple(str(place + 1) for place in range(len(tests))))
    return Plot(tuple(marks), x, Axis(f"{label} of each muscle", (0, 1.2 * highest)))
