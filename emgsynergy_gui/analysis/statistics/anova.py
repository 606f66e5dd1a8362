"""ANOVA with any number of between and within factors, by type III sums of squares.

statsmodels' repeated-measures ANOVA takes no between factor and has no sphericity correction, so the
sums of squares are worked out here. Tukey's test takes its error from the strata that a pair lies in, blended
as Satterthwaite did, which assumes sphericity. Holm's method gives each pair its own error, and assumes none.
"""

from dataclasses import replace
from functools import partial
from math import sqrt

import numpy as np

from ..words import listed
from .design import Design, cell_names
from .effect_sizes import mean_with_interval, partial_eta_squared
from .guards import no_spread, require_groups
from .outcome import Effect, StatisticalResult
from .post_hoc import LEAST_EPSILON, Contrast, compare_levels, is_uneven
from .strata import ErrorStrata, Stratum, Term, lay_out, term_contrasts, terms


def anova(design: Design) -> StatisticalResult:
    require_groups(design)
    layout = lay_out(design)
    effects, untested = [], []
    for term in terms(design.factors)[1:]:
        repeated = tuple(factor for factor in term if factor.within)
        stratum = next(stratum for stratum in layout.strata if stratum.term == repeated)
        if design.is_negligible(sqrt(stratum.mean_square)):
            untested.append(" × ".join(factor.name for factor in term))
        else:
            effects.append(_effect(design, layout, stratum, term))
    if not effects:
        raise no_spread(design)
    notes, warnings = [], []
    if untested:
        warnings.append(f"Not tested, because the variance of the error is zero: {listed(untested)}.")
    if np.ptp(layout.sizes):
        sizes = [
            f"{name}: {size}" for name, size in zip(cell_names(design.between), layout.sizes, strict=True)
        ]
        notes.append(
            f"The groups differ in size ({'; '.join(sizes)}). Each group weighs the same (type III sums of "
            "squares). If their spreads differ too, Welch's test on one factor at a time is safer."
        )
    uneven = is_uneven(effects)
    method = design.question.post_hoc or ("holm" if uneven else "tukey")
    after = compare_levels(
        design, effects, partial(_contrast, design, layout, pooled=method == "tukey"), method
    )
    if uneven and after.comparisons:
        cause = f"Some pairs vary more than others (ε < {LEAST_EPSILON}), which misleads Tukey's test"
        if method == "holm":
            notes.append(f"{cause}, so each pair has its own error and Holm's correction.")
        else:
            warnings.append(f"{cause}, so confirm a borderline pair by t tests with Holm's correction.")
    return replace(after, effects=tuple(effects), notes=(*notes, *after.notes), warnings=tuple(warnings))


def _contrast(
    design: Design, layout: ErrorStrata, contrast: Contrast, *, pooled: bool = True
) -> tuple[float, float, float]:
    """The second level minus the first, its standard error, and the degrees of freedom."""
    groups, cells = contrast.weights(design.between), contrast.weights(design.within)
    if pooled:
        parts = np.array([((cells @ each.contrasts) ** 2).sum() * each.mean_square for each in layout.strata])
        variance = parts.sum()
        shares = parts / variance if variance else np.ones(len(parts))
        df = 1 / (shares**2 / [each.df for each in layout.strata]).sum()
    else:
        df = len(layout.residuals) - len(groups)
        variance = ((layout.residuals @ cells) ** 2).sum() / df
    error = sqrt(variance * (groups**2 / layout.sizes).sum())
    return float(groups @ layout.means @ cells), error, round(float(df), 9)


def _effect(design: Design, layout: ErrorStrata, stratum: Stratum, term: Term) -> Effect:
    from scipy import stats

    among_groups = term_contrasts(design.between, term)
    estimates = among_groups.T @ layout.means @ stratum.contrasts
    covariance = among_groups.T @ (among_groups / layout.sizes[:, None])
    df = estimates.size
    f = float(np.trace(estimates.T @ np.linalg.solve(covariance, estimates))) / df / stratum.mean_square
    epsilon = stratum.epsilon if stratum.term else None
    difference = None
    if len(term) == df == 1:
        difference = mean_with_interval(
            "Mean difference", *_contrast(design, layout, Contrast(term[0], 0, 1))
        )
    return Effect(
        tuple(factor.name for factor in term),
        "F",
        f,
        (df, stratum.df),
        float(stats.f.sf(f, df, stratum.df)),
        partial_eta_squared(f, df, stratum.df),
        difference,
        epsilon,
        None if epsilon is None else float(stats.f.sf(f, df * epsilon, stratum.df * epsilon)),
    )
