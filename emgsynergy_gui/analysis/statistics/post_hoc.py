"""Which levels differ, after an ANOVA or a mixed model.

Pairs are adjusted as a family: those of one factor, or all those within one interaction. Tukey's test then
ranges over all the family's means, as R's TukeyHSD does.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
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

MOST_COMPARISONS = 1000
# Below this ε the pooled error misleads, even where Mauchly's test has too few people to say so.
LEAST_EPSILON = 0.75


@dataclass(frozen=True)
class Contrast:
    """A factor's second level minus its first, at fixed levels of some factors and averaged over the rest."""

    factor: Factor
    first: int
    second: int
    fixed: tuple[tuple[Factor, int], ...] = ()

    def weights(self, factors: Sequence[Factor]) -> Array:
        """For each combination of these factors' levels, the last changing fastest."""
        fixed = dict(self.fixed)

        def of(factor: Factor) -> Array:
            pick = np.eye(len(factor.levels))
            if factor == self.factor:
                return pick[self.second] - pick[self.first]
            return pick[fixed[factor]] if factor in fixed else pick.mean(axis=0)

        one: Array = np.ones(1)
        return reduce(np.kron, map(of, factors), one)


# Gives a contrast's value, standard error and degrees of freedom.
Estimator = Callable[[Contrast], tuple[float, float, float]]


def is_uneven(effects: Sequence[Effect]) -> bool:
    """Whether some pairs of repeated levels vary so much more than others that each needs its own error."""
    return any(effect.epsilon is not None and effect.epsilon < LEAST_EPSILON for effect in effects)


def compare_levels(
    design: Design, effects: Sequence[Effect], estimator: Estimator, method: str
) -> StatisticalResult:
    """`method` is "tukey" or "holm"."""
    families = {term: _contrasts(term) for term in _followed_terms(design, effects)}
    if sum(map(len, families.values())) > MOST_COMPARISONS:
        return StatisticalResult(
            notes=("There are too many pairs to compare. Keep fewer levels to see which differ.",)
        )
    comparisons: list[Comparison] = []
    for term, contrasts in families.items():
        estimates = ((contrast, estimator(contrast)) for contrast in contrasts)
        pairs = [_t_test(each, *found) for each, found in estimates if not design.is_negligible(found[1])]
        means = prod(len(factor.levels) for factor in term)
        comparisons += [_tukey(pair, means) for pair in pairs] if method == "tukey" else holm(pairs)
    adjustment = "Tukey's test, with simultaneous intervals" if method == "tukey" else f"t tests, {HOLM}"
    return StatisticalResult(comparisons=tuple(comparisons), adjustment=adjustment)


def _followed_terms(design: Design, effects: Sequence[Effect]) -> list[tuple[Factor, ...]]:
    """Each factor of three levels or more, and the widest significant interactions."""
    named = {factor.name: factor for factor in design.factors}
    alone = [e.factors for e in effects if len(e.factors) == 1 and len(named[e.factors[0]].levels) > 2]
    found = [effect.factors for effect in effects if len(effect.factors) > 1 and effect.deciding_p < ALPHA]
    widest = [names for names in found if not any(set(names) < set(wider) for wider in found)]
    return [tuple(named[name] for name in names) for names in (*alone, *widest)]


def _contrasts(term: tuple[Factor, ...]) -> list[Contrast]:
    """The pairs of cells that differ in one of the factors."""
    contrasts = []
    for factor in term:
        others = [other for other in term if other != factor]
        for codes in product(*(range(len(other.levels)) for other in others)):
            fixed = tuple(zip(others, codes, strict=True))
            contrasts += [
                Contrast(factor, *pair, fixed) for pair in combinations(range(len(factor.levels)), 2)
            ]
    return contrasts


def _t_test(contrast: Contrast, mean: float, error: float, df: float) -> Comparison:
    from scipy import stats

    factor, t = contrast.factor, mean / error
    fixed = tuple((other.name, other.levels[code]) for other, code in contrast.fixed)
    return Comparison(
        factor.name,
        factor.levels[contrast.first],
        factor.levels[contrast.second],
        mean_with_interval("Mean difference", mean, error, df),
        "t",
        t,
        df,
        float(2 * stats.t.sf(abs(t), df)),
        " / ".join(level for _, level in fixed),
        fixed,
    )


def _tukey(pair: Comparison, means: int) -> Comparison:
    from scipy import stats

    mean, df = pair.difference.value, pair.df
    assert df is not None and pair.difference.high is not None
    # The bounds hold exactly, and keep the integration's noise out of very small p values.
    p = np.clip(
        stats.studentized_range.sf(abs(pair.statistic) * sqrt(2), means, df), pair.p, pair.p * comb(means, 2)
    )
    reach = (pair.difference.high - mean) * _widening(means, round(df, 6))
    return replace(
        pair, p=float(p), difference=Estimate(pair.difference.name, mean, mean - reach, mean + reach)
    )


@lru_cache(maxsize=256)
def _widening(means: int, df: float) -> float:
    """Tukey's interval over the t interval."""
    from scipy import stats

    return float(stats.studentized_range.isf(ALPHA, means, df) / sqrt(2) / stats.t.isf(ALPHA / 2, df))
