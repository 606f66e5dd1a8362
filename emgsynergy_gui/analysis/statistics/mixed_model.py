"""Linear mixed models by REML, with a random intercept for each person. They allow missing cells.

statsmodels finds the two variances. Standard errors and degrees of freedom follow R's nlme, since
statsmodels' z tests are too generous with few people.
"""

import warnings
from dataclasses import dataclass, replace
from itertools import combinations
from math import sqrt

import numpy as np

from ..recording import Array
from ..words import listed
from .design import Design, Factor
from .effect_sizes import mean_with_interval, partial_eta_squared
from .guards import no_spread
from .outcome import Comparison, Effect, StatisticalResult
from .pairwise import HOLM, holm
from .question import Untestable, level_numbers
from .strata import Term, term_contrasts, terms
from .words import number

SLOPE = "Slope"
Blocks = dict[Term, Array]  # each term's columns of the model matrix


@dataclass(frozen=True, eq=False)
class _Fit:
    coefficients: dict[Term, Array]
    covariances: dict[Term, Array]
    dfs: dict[Term, int]
    note: str


def mixed_model(design: Design) -> StatisticalResult:
    """The levels as categories, with their interactions where the data hold every combination."""
    blocks = {term: term_contrasts(term, term)[design.cell_of(term)] for term in terms(design.factors)[1:]}
    notes = []
    if len(design.factors) > 1 and not _is_estimable(design, blocks):
        blocks = {term: columns for term, columns in blocks.items() if len(term) == 1}
        notes.append("Some combinations of levels have too few values, so interactions were left out.")
    fit = _fit(design, blocks)
    effects: list[Effect] = []
    comparisons: list[Comparison] = []
    for term in blocks:
        effect = _f_test(fit, term)
        pairs = _pairs(fit, term[0]) if len(term) == 1 else ()
        if len(pairs) == 1:
            effect = replace(effect, difference=pairs[0].difference)
        else:
            comparisons += pairs
        effects.append(effect)
    if len(design.within) > 1:
        notes.append(
            "This model takes everyone to respond alike to each factor. Where people do not, its p values "
            "are too small; confirm them on one factor at a time."
        )
    return StatisticalResult(tuple(effects), tuple(comparisons), f"t tests, {HOLM}", notes=(fit.note, *notes))


def mixed_trend(design: Design) -> StatisticalResult:
    """A straight-line trend over each repeated factor, such as visit and trial. Groups stay categories."""
    blocks, notes = {}, []
    for factor in design.factors:
        term: Term = (factor,)
        if factor.within:
            steps = level_numbers(factor.levels)
            if steps is None:
                steps = list(range(len(factor.levels)))
                notes.append(
                    f"{factor.name} was taken as equal steps in this order: {listed(factor.levels)}."
                )
            blocks[term] = (np.array(steps) - np.mean(steps))[design.cell_of(term), None]
        else:
            blocks[term] = term_contrasts(term, term)[design.cell_of(term)]
    fit = _fit(design, blocks)
    effects = []
    for term in blocks:
        effect = _f_test(fit, term)
        if term[0].within:
            slope, error = fit.coefficients[term][0], sqrt(fit.covariances[term][0, 0])
            estimate = mean_with_interval(SLOPE, slope, error, fit.dfs[term])
            effect = replace(
                effect, symbol="t", statistic=slope / error, df=effect.df[1:], difference=estimate
            )
        effects.append(effect)
    return StatisticalResult(tuple(effects), notes=(fit.note, *notes))


def _matrix(design: Design, blocks: Blocks) -> Array:
    return np.column_stack([np.ones(len(design.who)), *blocks.values()])


def _error_dfs(design: Design, blocks: Blocks) -> dict[Term, int]:
    repeated = {term: any(factor.within for factor in term) for term in blocks}
    inner = len(design.who) - len(design.subjects) - sum(blocks[t].shape[1] for t in blocks if repeated[t])
    outer = len(design.subjects) - 1 - sum(blocks[t].shape[1] for t in blocks if not repeated[t])
    return {term: inner if repeated[term] else outer for term in blocks}


def _is_estimable(design: Design, blocks: Blocks) -> bool:
    matrix = _matrix(design, blocks)
    return min(_error_dfs(design, blocks).values()) > 0 and np.linalg.matrix_rank(matrix) == matrix.shape[1]


def _fit(design: Design, blocks: Blocks) -> _Fit:
    if not _is_estimable(design, blocks):
        raise Untestable(
            "The mixed model cannot tell these effects apart.",
            "There are too few repeated values, or one factor's levels always go with another's.",
            "Compare one thing at a time, or keep fewer levels.",
        )
    matrix = _matrix(design, blocks)
    sizes = np.bincount(design.who)

    def less_own_mean(columns: Array, share: Array) -> Array:
        sums = np.zeros((len(sizes), columns.shape[1]))
        np.add.at(sums, design.who, columns)
        return columns - (sums * (share / sizes)[:, None])[design.who]

    def regress(share: Array) -> tuple[Array, Array, Array]:
        both = less_own_mean(np.column_stack([matrix, design.values - design.values.mean()]), share)
        coefficients = np.linalg.lstsq(both[:, :-1], both[:, -1], rcond=1e-10)[0]
        return both[:, :-1], coefficients, both[:, -1] - both[:, :-1] @ coefficients

    if design.is_negligible(regress(np.ones(len(sizes)))[2]):
        raise no_spread(design)
    ratio = variance_ratio(design.values, matrix, design.who)
    # Taking this share of each person's mean away leaves independent errors: generalised least squares.
    whitened, coefficients, residuals = regress(1 - 1 / np.sqrt(1 + sizes * ratio))
    variance = residuals @ residuals / (len(matrix) - matrix.shape[1])
    covariance = variance * np.linalg.inv(whitened.T @ whitened)
    ends = np.cumsum([1, *(columns.shape[1] for columns in blocks.values())])
    places = {term: slice(ends[index], ends[index + 1]) for index, term in enumerate(blocks)}
    note = f"SD between people {number(sqrt(ratio * variance))}, within people {number(sqrt(variance))}."
    if ratio < 1e-4:
        note = "People differ no more than their own repeats do, so the model is an ordinary regression."
    return _Fit(
        {term: coefficients[place] for term, place in places.items()},
        {term: covariance[place, place] for term, place in places.items()},
        _error_dfs(design, blocks),
        note,
    )


def variance_ratio(values: Array, matrix: Array, who: Array) -> float:
    """The REML estimate of the variance between people over the variance within them."""
    from statsmodels.regression.mixed_linear_model import MixedLM

    model = MixedLM((values - values.mean()) / values.std(), matrix, groups=who)
    # Gradient methods stop short near a zero variance; the simplex does not. Its warnings concern
    # standard errors that are not used here.
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            fit = model.fit(reml=True, method="nm", maxiter=300)
            ratio = float(np.asarray(fit.cov_re)[0, 0] / fit.scale) if fit.converged else np.nan
        except np.linalg.LinAlgError:
            ratio = np.nan
    if not np.isfinite(ratio):
        raise Untestable(
            "The mixed model did not converge.",
            "These values do not settle how much of the variation lies between people.",
            "Use the ANOVA on the people who have every measurement, or compare one thing at a time.",
        )
    return ratio


def _f_test(fit: _Fit, term: Term) -> Effect:
    from scipy import stats

    coefficients = fit.coefficients[term]
    df = len(coefficients), fit.dfs[term]
    f = float(coefficients @ np.linalg.solve(fit.covariances[term], coefficients)) / df[0]
    names = tuple(factor.name for factor in term)
    return Effect(names, "F", f, df, float(stats.f.sf(f, *df)), partial_eta_squared(f, *df))


def _pairs(fit: _Fit, factor: Factor) -> tuple[Comparison, ...]:
    from scipy import stats

    term = (factor,)
    coding, df = term_contrasts(term, term), fit.dfs[term]
    pairs = []
    for first, second in combinations(range(len(factor.levels)), 2):
        weights = coding[second] - coding[first]
        mean, error = float(weights @ fit.coefficients[term]), sqrt(weights @ fit.covariances[term] @ weights)
        difference, t = mean_with_interval("Mean difference", mean, error, df), mean / error
        names = factor.levels[first], factor.levels[second]
        pairs.append(
            Comparison(factor.name, *names, difference, "t", t, df, float(2 * stats.t.sf(abs(t), df)))
        )
    return holm(pairs)
