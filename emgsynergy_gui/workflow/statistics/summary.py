"""The mean and spread of each cell of a design."""

from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from ...analysis.recording import Array
from ...analysis.statistics.circular import circular_mean, unwrapped
from ...analysis.statistics.design import Design, cell_names
from ...analysis.statistics.effect_sizes import mean_with_interval
from ...analysis.statistics.outcome import Estimate


@dataclass(frozen=True)
class CellSummary:
    count: int
    mean: Estimate
    sd: float | None
    median: float


def summarise(values: Array, period: float | None = None) -> CellSummary:
    """Timings are summarised about their circular mean."""
    if period:
        values = unwrapped(values, period)
    mean = float(circular_mean(values, period) if period else values.mean())
    summary = CellSummary(len(values), Estimate("Mean", mean), None, float(np.median(values)))
    if len(values) < 2:
        return summary
    sd = float(values.std(ddof=1))
    return replace(
        summary, mean=mean_with_interval("Mean", mean, sd / sqrt(len(values)), len(values) - 1), sd=sd
    )


def cell_summaries(design: Design) -> dict[str, CellSummary]:
    cells, names = design.cell_of(design.factors), cell_names(design.factors)
    return {
        names[cell] or "All": summarise(design.values[cells == cell], design.question.period)
        for cell in np.unique(cells)
    }
