"""Tests of means on one factor: paired, Student's and Welch's t, and Welch's ANOVA."""

from math import sqrt

import numpy as np

from ..recording import Array
from .design import Design
from .effect_sizes import hedges_g, mean_with_interval, partial_eta_squared, standardised
from .guards import no_spread, require_groups
from .outcome import Effect, StatisticalResult
from .pairwise import HOLM, all_pairs


def paired_t(design: Design) -> StatisticalResult:
    from scipy import stats

    first, second = design.samples()
    changes = second - first
    if design.is_negligible(changes.std()):
        raise no_spread(design)
    df, scale = len(changes) - 1, 1 / sqrt(len(changes))
    test = stats.ttest_1samp(changes, 0.0)
    t = float(test.statistic)
    size = standardised("Hedges' g of the changes", t, df, scale)
    difference = mean_with_interval("Mean difference", changes.mean(), changes.std(ddof=1) * scale, df)
    return StatisticalResult((Effect(design.names, "t", t, (df,), float(test.pvalue), size, difference),))


def student_t(design: Design) -> StatisticalResult:
    require_groups(design)
    return StatisticalResult((_independent(design, *design.samples(), pooled=True),))


def welch_t(design: Design) -> StatisticalResult:
    require_groups(design, least=2)
    return StatisticalResult((_independent(design, *design.samples(), pooled=False),))


def welch_anova(design: Design) -> StatisticalResult:
    from statsmodels.stats.oneway import anova_oneway

    require_groups(design, least=2)
    samples = design.samples()
    if any(design.is_negligible(sample.std()) for sample in samples):
        raise no_spread(design)
    test = anova_oneway(samples, use_var="unequal")
    f, df = float(test.statistic), (len(samples) - 1, float(test.df_denom))
    effect = Effect(design.names, "F", f, df, float(test.pvalue), partial_eta_squared(f, *df))
    pairs = all_pairs(design, lambda first, second: _independent(design, first, second, pooled=False))
    return StatisticalResult((effect,), pairs, f"Welch's t tests, {HOLM}")


def _independent(design: Design, first: Array, second: Array, *, pooled: bool) -> Effect:
    from statsmodels.stats.weightstats import CompareMeans

    if design.is_negligible(np.array([first.std(), second.std()])):
        raise no_spread(design)
    means = CompareMeans.from_data(second, first)
    t, p, df = (float(part) for part in means.ttest_ind(usevar="pooled" if pooled else "unequal"))
    error = means.std_meandiff_pooledvar if pooled else means.std_meandiff_separatevar
    difference = mean_with_interval("Mean difference", second.mean() - first.mean(), error, df)
    return Effect(design.names, "t", t, (df,), p, hedges_g(second, first), difference)
