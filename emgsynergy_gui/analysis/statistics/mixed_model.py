"""Linear mixed models, which allow missing cells and a covariate.

Each person has a level of their own, and their own response to each repeated factor and to each combination
of those. The published model has the level alone, with the degrees of freedom of R's nlme.
"""

from dataclasses import dataclass, replace
from functools import partial
from math import sqrt

import numpy as np

from ..recording import Array
from ..words import listed
from .design import Design, Factor, cell_names
from .effect_sizes import mean_with_interval, partial_eta_squared
from .guards import no_spread
from .outcome import Effect, StatisticalResult
from .post_hoc import Contrast, compare_levels, is_uneven
from .question import Untestable, level_numbers
from .reml import RemlFit, fit_reml
from .strata import Stratum, Term, term_contrasts, terms
from .words import number

SLOPE = "Slope"
INTERCEPT_ONLY = (
    "This model takes everyone to respond alike and to have no good or bad days. Where that is not so, it "
    "can call an effect significant in half of the studies that have none. Quote it only beside the mixed "
    "model that gives each person their own response."
)
Blocks = dict[Term, Array]  # each term's columns of the model matrix


@dataclass(frozen=True, eq=False)
class _FittedModel:
    design: Design
    matrix: Array  # the intercept, the terms, then any covariate
    rows: dict[Term, Array]  # for each term, the rows of the identity that pick its coefficients
    fit: RemlFit
    intercept_only: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def residuals(self) -> Array:
        return self.design.values - self.matrix @ self.fit.coefficients

    def df(self, rows: Array) -> float:
        if not self.intercept_only:
            return round(self.fit.joint_df(rows), 6)
        used = np.abs(rows).max(axis=0) > 1e-9
        return float(_nlme_dfs(self.design, self.matrix)[used].min())

    def estimate(self, weights: Array) -> tuple[float, float, float]:
        """Of a weighted sum of the coefficients: its value, standard error and degrees of freedom."""
        error = sqrt(weights @ self.fit.covariance @ weights)
        return float(weights @ self.fit.coefficients), error, self.df(weights[None])


def mixed_model(design: Design, *, intercept_only: bool = False) -> StatisticalResult:
    """The levels as categories, with their interactions where the data hold every combination."""
    blocks = {term: _categories(design, term) for term in terms(design.factors)[1:]}
    warnings = []
    if len(design.factors) > 1 and not _is_estimable(design, blocks):
        blocks = {term: columns for term, columns in blocks.items() if len(term) == 1}
        warnings.append("Some combinations of levels have too few values, so interactions were left out.")
    model = _fit(design, blocks, {}, intercept_only)
    effects = [_f_test(model, term) for term in blocks]
    if not intercept_only:
        effects = [_corrected(model, term, effect) for term, effect in zip(blocks, effects, strict=True)]
    after = compare_levels(design, effects, partial(_contrast, model, pooled=not is_uneven(effects)), "holm")
    return replace(
        after,
        effects=tuple(effects),
        covariate=_covariate_effect(model),
        notes=(*model.notes, *after.notes),
        warnings=(*model.warnings, *warnings),
    )


def mixed_trend(design: Design, *, intercept_only: bool = False) -> StatisticalResult:
    """A straight-line trend over each repeated factor, such as visit and trial. Groups stay categories."""
    blocks: Blocks = {(factor,): _categories(design, (factor,)) for factor in design.between}
    slopes, notes = {}, []
    for factor in design.within:
        steps = level_numbers(factor.levels)
        if steps is None or steps != sorted(steps):
            steps = list(range(len(factor.levels)))
            notes.append(f"{factor.name} was taken as equal steps in this order: {listed(factor.levels)}.")
        blocks[factor,] = (np.array(steps) - np.mean(steps))[design.cell_of([factor]), None]
        if len(steps) > 2:  # with two levels, a person's slope is their response to the factor
            slopes[factor] = blocks[factor,]
    model = _fit(design, blocks, slopes, intercept_only)
    effects = [
        _slope(model, term[0].name, rows[0]) if term[0].within else _f_test(model, term)
        for term, rows in model.rows.items()
    ]
    return StatisticalResult(
        tuple(effects),
        covariate=_covariate_effect(model),
        notes=(*model.notes, *notes),
        warnings=model.warnings,
    )


def _categories(design: Design, term: Term) -> Array:
    return term_contrasts(term, term)[design.cell_of(term)]


def _matrix(design: Design, blocks: Blocks) -> tuple[Array, dict[Term, Array]]:
    columns = [np.ones(len(design.who)), *blocks.values()]
    if design.covariate is not None:
        columns.append((design.covariate - design.covariate.mean()) / design.covariate.std())
    matrix = np.column_stack(columns)
    ends = np.cumsum([1, *(block.shape[1] for block in blocks.values())])
    return matrix, dict(zip(blocks, np.split(np.eye(matrix.shape[1]), ends)[1:], strict=False))


def _less_own_mean(design: Design, columns: Array) -> Array:
    sums = np.zeros((len(design.subjects), columns.shape[1]))
    np.add.at(sums, design.who, columns)
    return columns - (sums / np.bincount(design.who)[:, None])[design.who]


def _nlme_dfs(design: Design, matrix: Array) -> Array:
    """For each coefficient: the observations or the people that are left once the coefficients are fitted."""
    repeated = np.abs(_less_own_mean(design, matrix)).max(axis=0) > 1e-9
    people = len(design.subjects)
    return np.where(repeated, len(matrix) - people - repeated.sum(), people - (~repeated).sum())


def _is_estimable(design: Design, blocks: Blocks) -> bool:
    matrix = _matrix(design, blocks)[0]
    return bool(_nlme_dfs(design, matrix).min() > 0 and np.linalg.matrix_rank(matrix) == len(matrix.T))


def _fit(design: Design, blocks: Blocks, slopes: dict[Factor, Array], intercept_only: bool) -> _FittedModel:
    if not _is_estimable(design, blocks):
        covariate = design.question.covariate
        raise Untestable(
            "The model cannot tell these effects apart.",
            "There are too few values, or one factor's levels always go with another's"
            + (f" or with {covariate}." if covariate else "."),
            "Compare one thing at a time, or keep fewer levels.",
        )
    matrix, rows = _matrix(design, blocks)
    centred = design.values - design.values.mean()
    both = np.column_stack([matrix, centred])
    both = _less_own_mean(design, both) if design.within else both
    explained = both[:, :-1] @ np.linalg.lstsq(both[:, :-1], both[:, -1], rcond=1e-10)[0]
    if design.is_negligible(both[:, -1] - explained):
        raise no_spread(design)
    # The response to all repeated factors together is the residual.
    responses = terms(design.within)[: 1 if intercept_only else -1]
    random = {
        " × ".join(["person", *(factor.name for factor in term)]): np.eye(len(cell_names(term)))[
            design.cell_of(term)
        ]
        for term in responses
    }
    if not intercept_only:
        random |= {f"person's slope over {f.name}": steps / steps.std() for f, steps in slopes.items()}
    fit = fit_reml(centred, matrix, design.who, list(random.values()))
    warnings = (INTERCEPT_ONLY,) if intercept_only else ()
    notes = (_random_terms(fit, [*random], slopes),) if random else ()
    return _FittedModel(
        design, matrix, rows, fit, intercept_only, notes, warnings + _covariate_warning(design)
    )


def _random_terms(fit: RemlFit, names: list[str], slopes: dict[Factor, Array]) -> str:
    units = {f"person's slope over {factor.name}": steps.std() for factor, steps in slopes.items()}
    sds = [
        f"{name} {number(sqrt(variance) / units.get(name, 1))}"
        for name, variance in zip([*names, "residual"], fit.variances, strict=True)
        if np.isfinite(variance)
    ]
    return f"Fitted by REML. SD of the random terms: {'; '.join(sds)}."


def _covariate_warning(design: Design) -> tuple[str, ...]:
    """Where the factors explain much of the covariate, the adjusted effect answers another question."""
    if design.covariate is None:
        return ()
    cells = design.cell_of(design.factors)
    means = np.bincount(cells, design.covariate) / np.maximum(np.bincount(cells), 1)
    # Chance alone explains (cells − 1) / (values − 1) of the variance.
    left = (design.covariate - means[cells]).var() / design.covariate.var()
    left *= (len(cells) - 1) / max(len(cells) - len(np.unique(cells)), 1)
    if left > 0.75:
        return ()
    name = design.question.covariate
    return (
        f"{name} itself differs between the levels compared, so allowing for it also takes away any part of "
        f"the effect that goes with {name}.",
    )


def _f_test(model: _FittedModel, term: Term) -> Effect:
    from scipy import stats

    rows = model.rows[term]
    estimates, df = rows @ model.fit.coefficients, (len(rows), model.df(rows))
    f = float(estimates @ np.linalg.solve(rows @ model.fit.covariance @ rows.T, estimates)) / df[0]
    difference = None
    if len(term) == len(rows) == 1:
        difference = mean_with_interval("Mean difference", *_contrast(model, Contrast(term[0], 0, 1)))
    names = tuple(factor.name for factor in term)
    return Effect(names, "F", f, df, float(stats.f.sf(f, *df)), partial_eta_squared(f, *df), difference)


def _slope(model: _FittedModel, name: str, weights: Array) -> Effect:
    from scipy import stats

    slope, error, df = model.estimate(weights)
    t = slope / error
    size, estimate = partial_eta_squared(t**2, 1, df), mean_with_interval(SLOPE, slope, error, df)
    return Effect((name,), "t", t, (df,), float(2 * stats.t.sf(abs(t), df)), size, estimate)


def _covariate_effect(model: _FittedModel) -> Effect | None:
    covariate = model.design.covariate
    if covariate is None:
        return None
    return _slope(model, model.design.question.covariate, np.eye(len(model.matrix.T))[-1] / covariate.std())


def _by_person(model: _FittedModel, cells: Array, count: int, kept: Array | bool = True) -> Array:
    """People × cells: the mean of the kept residuals, or NaN where there is none."""
    design = model.design
    at, size = design.who * count + cells, len(design.subjects) * count
    numbers = np.bincount(at, kept * np.ones(len(at)), size)
    sums = np.bincount(at, kept * model.residuals, size)
    return (sums / np.where(numbers, numbers, np.nan)).reshape(-1, count)


def _corrected(model: _FittedModel, term: Term, effect: Effect) -> Effect:
    """With Greenhouse and Geisser's correction, since the model gives every level the same variance."""
    from scipy import stats

    repeated = tuple(factor for factor in term if factor.within)
    contrasts = term_contrasts(repeated, repeated)
    if contrasts.shape[1] < 2:
        return effect
    table = _by_person(model, model.design.cell_of(repeated), len(contrasts))
    # Once each person's own means are taken away, a missing cell can stand as zero.
    table = table.reshape(-1, *(len(factor.levels) for factor in repeated))
    for axis in range(1, table.ndim):
        counts = np.isfinite(table).sum(axis=axis, keepdims=True)
        table = table - np.nansum(table, axis=axis, keepdims=True) / np.maximum(counts, 1)
    scores = np.nan_to_num(table).reshape(len(table), -1) @ contrasts
    if model.design.is_negligible(scores):
        return effect
    epsilon = Stratum(repeated, contrasts, scores.T @ scores, len(scores)).epsilon
    p = float(stats.f.sf(effect.statistic, *(df * epsilon for df in effect.df)))
    return replace(effect, epsilon=epsilon, p_corrected=p)


def _contrast(model: _FittedModel, contrast: Contrast, *, pooled: bool = True) -> tuple[float, float, float]:
    """The second level minus the first, its standard error, and the degrees of freedom."""
    weights = np.zeros(len(model.matrix.T))
    for term, rows in model.rows.items():
        if contrast.factor in term:
            weights += contrast.weights(term) @ term_contrasts(term, term) @ rows
    estimate = model.estimate(weights)
    return estimate if pooled else (estimate[0], *_own_error(model, contrast))


def _own_error(model: _FittedModel, contrast: Contrast) -> tuple[float, float]:
    """The standard error and df from the people who have both levels; no error where they are too few."""
    design = model.design
    signs = contrast.weights(design.within)[design.cell_of(design.within)]
    table = _by_person(model, (signs > 0).astype(int), 2, signs != 0)
    scores = table[:, 1] - table[:, 0] if contrast.factor.within else table[:, 1]
    groups, shares = np.empty(len(scores), dtype=int), contrast.weights(design.between)
    groups[design.who] = design.cell_of(design.between)
    samples = [scores[(groups == group) & np.isfinite(scores)] for group in range(len(shares))]
    df = sum(len(sample) - 1 for sample in samples if len(sample))
    used = [(share, len(sample)) for share, sample in zip(shares, samples, strict=True) if share]
    if df < 1 or not all(count for _, count in used):
        return 0.0, 1.0
    variance = sum(sample.var() * len(sample) for sample in samples if len(sample)) / df
    return sqrt(variance * sum(share**2 / count for share, count in used)), df
