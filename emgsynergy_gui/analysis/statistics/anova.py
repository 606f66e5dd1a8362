"""ANOVA with any number of between and within factors, by type III sums of squares.

statsmodels' repeated-measures ANOVA takes no between factor and has no sphericity correction, so the
sums of squares are worked out here.
"""

from math import sqrt

import numpy as np

from ..words import listed
from .design import Design, cell_names
from .effect_sizes import partial_eta_squared
from .guards import no_spread, require_groups
from .outcome import Effect, StatisticalResult
from .post_hoc import compare_levels, two_level_difference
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
    notes = []
    if untested:
        notes.append(f"Not tested, because the variance of the error is zero: {listed(untested)}.")
    if np.ptp(layout.sizes):
        sizes = [
            f"{name}: {size}" for name, size in zip(cell_names(design.between), layout.sizes, strict=True)
        ]
        notes.append(
            f"The groups differ in size ({'; '.join(sizes)}). Each group weighs the same (type III sums of "
            "squares). If their spreads differ too, Welch's test on one factor at a time is safer."
        )
    after = compare_levels(design, layout, effects)
    return StatisticalResult(
        tuple(effects), after.comparisons, after.adjustment, notes=(*notes, *after.notes)
    )


def _effect(design: Design, layout: ErrorStrata, stratum: Stratum, term: Term) -> Effect:
    from scipy import stats

    among_groups = term_contrasts(design.between, term)
    estimates = among_groups.T @ layout.means @ stratum.contrasts
    covariance = among_groups.T @ (among_groups / layout.sizes[:, None])
    df = estimates.size
    f = float(np.trace(estimates.T @ np.linalg.solve(covariance, estimates))) / df / stratum.mean_square
    epsilon = stratum.epsilon if stratum.term else None
    return Effect(
        tuple(factor.name for factor in term),
        "F",
        f,
        (df, stratum.df),
        float(stats.f.sf(f, df, stratum.df)),
        partial_eta_squared(f, df, stratum.df),
        two_level_difference(design, layout, term[0]) if len(term) == 1 and df == 1 else None,
        epsilon,
        None if epsilon is None else float(stats.f.sf(f, df * epsilon, stratum.df * epsilon)),
    )
