"""Checks of what the tests of means assume: normal errors, symmetry, equal spreads and sphericity."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from ..recording import Array
from .design import Design
from .question import ALPHA
from .strata import lay_out

SHAPIRO = "Shapiro–Wilk"
SKEWNESS = "Skewness over its standard error"
LEVENE = "Levene (about the medians)"
MAUCHLY = "Mauchly"
SKEWNESS_LIMIT = 1.96


@dataclass(frozen=True)
class Check:
    assumption: str
    test: str
    statistic: float
    p: float | None
    doubtful: bool


def looks_abnormal(checks: Sequence[Check]) -> bool:
    """By any check of normality or symmetry, so that no advice contradicts the table of checks."""
    return any(check.doubtful for check in checks if check.test not in (LEVENE, MAUCHLY))


def check_assumptions(design: Design) -> tuple[Check, ...]:
    """Those checks that the data are enough for."""
    if design.is_curves:
        return ()
    if design.against is not None:
        names = design.question.value, design.question.against
        return (*normality(design.values, names[0]), *normality(design.against, names[1]))
    whole = _less_covariate(design).complete_cases()
    if len(whole.subjects) < 3:
        return ()
    errors, what = _errors(whole)
    checks = [] if whole.is_negligible(np.ptp(errors)) else normality(errors, what)
    return (*checks, *_equal_spread(whole), *_sphericity(whole))


def _less_covariate(design: Design) -> Design:
    """The values without the covariate's straight-line effect within the cells."""
    if design.covariate is None:
        return design
    cells = design.cell_of(design.factors)
    deviations = design.covariate - (np.bincount(cells, design.covariate)[cells] / np.bincount(cells)[cells])
    slope = np.linalg.lstsq(deviations[:, None], design.values, rcond=1e-10)[0][0]
    return replace(design, values=design.values - slope * deviations, covariate=None)


def normality(values: Array, what: str) -> list[Check]:
    from scipy import stats
    from statsmodels.stats.diagnostic import lilliefors

    n = len(values)
    if n < 3 or np.ptp(values) <= 1e-11 * np.abs(values).max():
        return []
    scores = (values - values.mean()) / values.std()
    with warnings.catch_warnings():
        # SciPy remarks that p is approximate under 20 values and over 5,000.
        warnings.simplefilter("ignore", UserWarning)
        tests = {SHAPIRO: stats.shapiro(scores)}
        if n >= 8:
            tests["D'Agostino–Pearson"] = stats.normaltest(scores)
    if n >= 5:
        tests["Kolmogorov–Smirnov (Lilliefors)"] = lilliefors(scores, pvalmethod="approx")
    checks = [
        Check(f"Normality of {what}", name, float(statistic), float(p), bool(p < ALPHA))
        for name, (statistic, p) in tests.items()
    ]
    ratio = float(stats.skew(scores, bias=False)) / sqrt(6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3)))
    return [*checks, Check(f"Symmetry of {what}", SKEWNESS, ratio, None, abs(ratio) >= SKEWNESS_LIMIT)]


def _errors(design: Design) -> tuple[Array, str]:
    """What is left when the means of the cells, and of each person, are taken away."""
    table, groups = design.wide()
    if not design.factors:
        return table.ravel(), "the values"
    if design.within_cells == 2 and not design.between:
        return table[:, 1] - table[:, 0], "the changes"
    for group in np.unique(groups):
        table[groups == group] -= table[groups == group].mean(axis=0)
    if design.within_cells == 2:
        return table[:, 1] - table[:, 0], "the changes"
    return (table - table.mean(axis=1, keepdims=True) if design.within else table).ravel(), "the residuals"


def _equal_spread(design: Design) -> list[Check]:
    from scipy import stats

    table, groups = design.wide()
    samples = [table[groups == group].mean(axis=1) for group in np.unique(groups)]
    distances = [np.abs(sample - np.median(sample)).std() for sample in samples]
    if len(samples) < 2 or design.is_negligible(distances):
        return []
    statistic, p = stats.levene(*samples, center="median")
    return [Check("Equal spread in the groups", LEVENE, float(statistic), float(p), bool(p < ALPHA))]


def _sphericity(design: Design) -> list[Check]:
    groups = len(np.unique(design.cell_of(design.between)))
    if not groups == np.prod([len(factor.levels) for factor in design.between]) < len(design.subjects):
        return []
    checks = []
    for stratum in lay_out(design).strata:
        if not design.is_negligible(sqrt(stratum.mean_square)) and (found := stratum.mauchly()):
            name = " × ".join(factor.name for factor in stratum.term)
            checks.append(Check(f"Sphericity of {name}", MAUCHLY, *found, found[1] < ALPHA))
    return checks
