"""Every pair of a factor's levels, with Holm's correction."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ..recording import Array
from .design import Design
from .outcome import Comparison, Effect, Estimate

HOLM = "p adjusted by Holm's method; the intervals are not adjusted"


def holm_adjusted(p_values: Sequence[float]) -> list[float]:
    # By hand, because statsmodels' version runs the garbage collector on every call.
    raw = np.array(p_values)
    order = np.argsort(raw)
    adjusted = np.empty(len(raw))
    adjusted[order] = np.minimum(np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)), 1.0)
    return [float(p) for p in adjusted]


def holm(comparisons: Sequence[Comparison]) -> tuple[Comparison, ...]:
    adjusted = holm_adjusted([comparison.p for comparison in comparisons])
    return tuple(replace(pair, p=p) for pair, p in zip(comparisons, adjusted, strict=True))


def all_pairs(design: Design, test: Callable[[Array, Array], Effect]) -> tuple[Comparison, ...]:
    """Of the design's only factor. Two levels need no second look."""
    factor, samples = design.factors[0], design.samples()
    if len(samples) < 3:
        return ()
    pairs = []
    for (first, a), (second, b) in combinations(zip(factor.levels, samples, strict=True), 2):
        effect = test(a, b)
        difference = effect.difference or Estimate("Difference", 0.0)
        df = effect.df[0] if effect.df else None
        pairs.append(
            Comparison(factor.name, first, second, difference, effect.symbol, effect.statistic, df, effect.p)
        )
    return holm(pairs)
