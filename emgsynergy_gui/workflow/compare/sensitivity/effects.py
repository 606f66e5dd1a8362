"""The size of the difference between two groups under each variant."""

from collections.abc import Sequence
from functools import cache
from math import sqrt

import numpy as np

from ....analysis.comparison.variants import VARIANTS, Sensitivity, Variant
from ....analysis.progress import Progress
from ....analysis.statistics.effect_sizes import hedges_g, small_sample_factor
from ....analysis.statistics.outcome import Estimate
from .names import FIELDS

BANDS = (0.2, 0.5, 0.8, 1.3)
LARGE = 0.8

Effects = dict[tuple[str, Variant, int], Estimate]  # by measure, variant and number of synergies


def effect_sizes(
    first: Sequence[Sensitivity], second: Sequence[Sensitivity], ranks: Sequence[int], progress: Progress
) -> Effects:
    """Only where each group has the measure for two people or more."""
    once = cache(hedges_g)  # output scaling leaves most measures alone, and the intervals are slow
    effects = {}
    for done, variant in enumerate(VARIANTS):
        progress(done / len(VARIANTS), "Comparing the groups")
        for name, field in FIELDS.items():
            for rank in ranks:
                values = (
                    np.array([getattr(one.outcomes[variant, rank], field) for one in group])
                    for group in (first, second)
                )
                a, b = (tuple(found[np.isfinite(found)].round(10)) for found in values)
                if min(len(a), len(b)) > 1 and (estimate := once(a, b)):
                    effects[name, variant, rank] = estimate
    return effects


def large_counts(effects: Effects, name: str) -> tuple[int, int, int]:
    """In how many analyses this measure is much higher, much lower, and defined at all."""
    sizes = np.array([estimate.value for (measure, _, _), estimate in effects.items() if measure == name])
    return int((sizes >= LARGE).sum()), int((sizes <= -LARGE).sum()), len(sizes)


def chance_of_large(first: int, second: int) -> float:
    """How often groups of these sizes from one normal population give |g| ≥ 0.8."""
    from scipy import stats

    df = first + second - 2
    return float(2 * stats.t.sf(LARGE / small_sample_factor(df) / sqrt(1 / first + 1 / second), df))
