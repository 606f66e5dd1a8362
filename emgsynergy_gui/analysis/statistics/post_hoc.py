"""Which levels differ, after an ANOVA.

Tukey's test takes its error from the strata that a comparison lies in: the within-person error for a
repeated factor, and a Satterthwaite blend where an interaction spans several. That pooling assumes
sphericity. Holm's method gives each pair its own error, and assumes none.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import combinations, product
from math import comb, prod, sqrt

import numpy as np

from ..recording import Array
from .design import Design, Factor
from .effect_sizes import mean_with_interval
from .outcome import Comparison, Effect, Estimate, StatisticalResult
from .pairwise import HOLM, holm
from .question import ALPHA
from .strata import ErrorStrata

MOST_COMPARISONS = 1000
# Below this ε the pooled error misleads, even where Mauchly's test has too few people to say so.
LEAST_EPSILON = 0.75
Family = tuple[Factor, dict[Factor, int]]  # a factor's levels, at fixed levels of some others


def compare_levels(design: Design, layout: ErrorStrata, effects: Sequence[Effect]) -> StatisticalResult:
    families = _families(design, effects)
    if sum(comb(len(factor.levels), 2) for factor, _ in families) > MOST_COMPARISONS:
        return StatisticalResult(
            notes=("There are too many pairs to compare. Keep fewer levels to see which differ.",)
        )
    notes: tuple[str, ...] = ()
    uneven = any(effect.epsilon is not None and effect.epsilon < LEAST_EPSILON for effect in effects)
    method = design.question.post_hoc or ("holm" if uneven else "tukey")
    if uneven and families:
        remedy = (
            "so each pair has its own error and Holm's correction"
            if method == "holm"
            else "so confirm a borderline pair by t tests with Holm's correction"
        )
        cause = f"Some pairs of levels vary more than others (ε < {LEAST_EPSILON})"
        notes = (f"{cause}, which misleads Tukey's test, {remedy}.",)
    comparisons: list[Comparison] = []
    for family in families:
        pairs = _pairs(design, layout, family, pooled=method == "tukey")
        comparisons += pairs if method == "tukey" else holm(pairs)
    adjustment = "Tukey's test, with simultaneous intervals" if method == "tukey" else f"t tests, {HOLM}"
    return StatisticalResult(comparisons=tuple(comparisons), adjustment=adjustment, notes=notes)


def two_level_difference(design: Design, layout: ErrorStrata, factor: Factor) -> Estimate:
    return mean_with_interval(
        "Mean difference", *_contrast(design, layout, (factor, {}), (0, 1), pooled=True)
    )


def _families(design: Design, effects: Sequence[Effect]) -> list[Family]:
    """Each factor of three levels or more, and each side of the widest significant interactions."""
    named = {factor.name: factor for factor in design.factors}
    alone = [named[effect.factors[0]] for effect in effects if len(effect.factors) == 1]
    families: list[Family] = [(factor, {}) for factor in alone if len(factor.levels) > 2]
    found = [effect.factors for effect in effects if len(effect.factors) > 1 and effect.deciding_p < ALPHA]
    for names in found:
        if any(set(names) < set(wider) for wider in found):
            continue
        for name in names:
            others = [named[other] for other in names if other != name]
            for codes in product(*(range(len(other.levels)) for other in others)):
                families.append((named[name], dict(zip(others, codes, strict=True))))
    return families


def _pairs(design: Design, layout: ErrorStrata, family: Family, *, pooled: bool) -> list[Comparison]:
    from scipy import stats

    factor, fixed = family
    levels = len(factor.levels)
    where = " / ".join(other.levels[code] for other, code in fixed.items())
    pairs = []
    for first, second in combinations(range(levels), 2):
        mean, error, df = _contrast(design, layout, family, (first, second), pooled=pooled)
        if design.is_negligible(error):
            continue
        t = mean / error
        p = float(2 * stats.t.sf(abs(t), df))
        difference = mean_with_interval("Mean difference", mean, error, df)
        if pooled and levels > 2:
            # The bounds hold exactly, and keep the integration's noise out of very small p values.
            p = float(
                np.clip(stats.studentized_range.sf(abs(t) * sqrt(2), levels, df), p, p * comb(levels, 2))
            )
            reach = _critical_range(levels, round(df, 6)) * error / sqrt(2)
            difference = Estimate(difference.name, mean, mean - reach, mean + reach)
        names = factor.levels[first], factor.levels[second]
        pairs.append(Comparison(factor.name, *names, difference, "t", t, df, p, where))
    return pairs


def _contrast(
    design: Design, layout: ErrorStrata, family: Family, pair: tuple[int, int], *, pooled: bool
) -> tuple[float, float, float]:
    """The second level minus the first, its standard error, and the degrees of freedom."""
    compared, fixed = family

    def weights(factor: Factor) -> Array:
        pick = np.eye(len(factor.levels))
        if factor == compared:
            return pick[pair[1]] - pick[pair[0]]
        return pick[fixed[factor]] if factor in fixed else pick.mean(axis=0)

    one: Array = np.ones(1)
    groups, cells = (reduce(np.kron, map(weights, side), one) for side in (design.between, design.within))
    if pooled:
        parts = np.array([((cells @ each.contrasts) ** 2).sum() * each.mean_square for each in layout.strata])
        variance = parts.sum()
        shares = parts / variance if variance else np.ones(len(parts))
        df = 1 / (shares**2 / [each.df for each in layout.strata]).sum()
    else:
        df = len(layout.residuals) - prod(len(factor.levels) for factor in design.between)
        variance = ((layout.residuals @ cells) ** 2).sum() / df
    error = sqrt(variance * (groups**2 / layout.sizes).sum())
    return float(groups @ layout.means @ cells), error, round(float(df), 9)


@lru_cache(maxsize=256)
def _critical_range(levels: int, df: float) -> float:
    from scipy import stats

    return float(stats.studentized_range.isf(ALPHA, levels, df))
