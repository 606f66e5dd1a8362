"""Each test against R. The JSON files in reference/ hold R's numbers and the calls that gave them."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from emgsynergy_gui.analysis.statistics.answer import answer
from emgsynergy_gui.analysis.statistics.assumptions import LEVENE, SHAPIRO, SKEWNESS, normality
from emgsynergy_gui.analysis.statistics.question import LongTable, Question

REFERENCE = Path(__file__).parent / "reference"
R = json.loads((REFERENCE / "values.json").read_text(encoding="utf-8"))
R |= json.loads((REFERENCE / "mixed.json").read_text(encoding="utf-8"))
NUMBERS = ("y", "x", "tied", "timing")


def table(name, rows=slice(None)):
    columns, *lines = csv.reader((REFERENCE / f"{name}.csv").read_text(encoding="utf-8").splitlines())
    parsed = [
        tuple(float(c) if n in NUMBERS else c for n, c in zip(columns, line, strict=True)) for line in lines
    ]
    return LongTable(tuple(columns), tuple(parsed[rows]))


def run(data, test, *factors, value="y", **options):
    data = table(data) if isinstance(data, str) else data
    finding = answer(data, Question(value, "id", factors, test=test, **options))
    assert finding.refusal is None
    return finding


def only(*arguments, **options):
    (effect,) = run(*arguments, **options).outcome.effects
    return effect


def agrees(ours, name, tolerance=1e-6, columns=slice(None)):
    theirs = np.array(R[name]["numbers"], dtype=float, ndmin=1)[..., columns]
    assert_allclose(
        np.array(ours, dtype=float, ndmin=1), theirs, rtol=tolerance, atol=1e-9, err_msg=R[name]["call"]
    )


def whole(estimate):
    return estimate.value, estimate.low, estimate.high


def like_emmeans(pairs):
    """emmeans takes the second level from the first."""
    return [(-c.difference.value, c.df, -c.difference.high, -c.difference.low, c.p) for c in pairs]


def agree_on_error(pairs, name, means):
    """emmeans adjusted for the `means` at one level, so its interval is taken back to a standard error."""
    ours = [(-c.difference.value, c.df, c.difference.value / c.statistic) for c in pairs]
    theirs = [
        (mean, df, (high - mean) * 2**0.5 / critical)
        for critical in [stats.studentized_range.isf(0.05, means, pairs[0].df)]
        for mean, df, _, high, _ in R[name]["numbers"]
    ]
    assert_allclose(ours, theirs, rtol=1e-4)


@pytest.mark.parametrize(
    ("data", "test", "factor", "name", "size"),
    [
        ("pairs", "paired-t", "a", "paired t", "paired g"),
        ("groups", "student-t", "g", "student t", "hedges g"),
        ("groups", "welch-t", "g", "welch t", "hedges g"),
    ],
)
def test_t_tests(data, test, factor, name, size):
    effect = only(data, test, factor)
    agrees([effect.statistic, *effect.df, effect.p, effect.difference.low, effect.difference.high], name)
    agrees(whole(effect.size), size, 1e-4)


def test_sign_test():
    effect = only("pairs", "sign", "a")
    agrees([effect.statistic, effect.p, effect.size.low, effect.size.high], "sign")
    # Of 12 values, the 3rd and 10th enclose the median with probability 1 − 2 · 79/4096 = 0.961.
    values = np.array(table("pairs").column("y"))
    changes = np.sort(values[12:] - values[:12])
    assert whole(effect.difference) == pytest.approx((np.median(changes), changes[2], changes[9]))


@pytest.mark.parametrize(
    ("data", "test", "factor"), [("pairs", "wilcoxon", "a"), ("groups", "mann-whitney", "g")]
)
def test_two_sample_rank_tests(data, test, factor):
    effect = only(data, test, factor)
    agrees([effect.statistic, effect.p, *whole(effect.difference)], test)
    agrees(whole(effect.size), f"{test} r")
    tied = only(data, test, factor, value="tied")
    agrees([tied.statistic, tied.p], f"{test} tied")


@pytest.mark.parametrize(
    ("data", "test", "factor", "value"),
    [("factorial", "kruskal-wallis", "g", "tied"), ("repeated", "friedman", "a", "y")],
)
def test_rank_tests_of_several_levels(data, test, factor, value):
    outcome = run(data, test, factor, value=value).outcome
    (effect,) = outcome.effects
    agrees([effect.statistic, *effect.df, effect.p], test)
    agrees(effect.size.value, f"{test} size")
    agrees([pair.p for pair in outcome.comparisons], f"{test} pairs")


def test_welch_anova():
    outcome = run("factorial", "welch-anova", "g").outcome
    agrees([outcome.effects[0].statistic, *outcome.effects[0].df, outcome.effects[0].p], "welch anova")
    agrees([pair.p for pair in outcome.comparisons], "welch pairs")


def test_one_way_anova_and_tukey():
    finding = run("factorial", "anova", "g")
    (effect,) = finding.outcome.effects
    agrees([effect.statistic, effect.p], "one-way")
    agrees(whole(effect.size), "one-way size", 1e-3)
    agrees([(*whole(pair.difference), pair.p) for pair in finding.outcome.comparisons], "one-way tukey", 1e-4)
    agrees(next([c.statistic, c.p] for c in finding.checks if c.test == LEVENE), "levene")


def test_unbalanced_factorial_anova():
    effects = run("factorial", "anova", "g", "h").outcome.effects
    agrees([(effect.df[0], effect.statistic, effect.p) for effect in effects], "factorial")


def test_three_within_factors():
    finding = run("repeated", "anova", "a", "b", "c")
    effects = finding.outcome.effects
    agrees([(*effect.df, effect.statistic, effect.p) for effect in effects], "three within")
    agrees(
        [(effect.epsilon, effect.p_corrected) for effect in effects if effect.df[0] > 1], "greenhouse-geisser"
    )
    mauchly = [(check.statistic, check.p) for check in finding.checks if check.test == "Mauchly"]
    agrees([w for w, _ in mauchly], "mauchly", columns=0)
    # R's second-order term counts the table's columns where Box's formula counts the contrasts.
    agrees([p for _, p in mauchly], "mauchly", 0.03, columns=1)


def test_comparisons_after_repeated_measures_use_the_within_person_error():
    pairs = run("repeated", "anova", "a", "b", post_hoc="tukey").outcome.comparisons
    agrees(like_emmeans(c for c in pairs if c.factor == "a" and not c.where), "within tukey", 1e-4)
    agree_on_error([c for c in pairs if c.factor == "a" and c.where], "within tukey by level", 4)
    agrees(
        [pair.p for pair in run("repeated", "anova", "a", post_hoc="holm").outcome.comparisons], "within holm"
    )


def test_mixed_between_within_anova():
    effects = run("split", "anova", "a", "g").outcome.effects
    assert [effect.factors for effect in effects] == [("g",), ("a",), ("g", "a")]
    agrees([(*effect.df, effect.statistic, effect.p) for effect in effects], "split plot")
    agrees([(effect.epsilon, effect.p_corrected) for effect in effects[1:]], "split plot corrected")
    even = table("split").keeping("id", [f"P{number:02}" for number in range(1, 13)])
    pairs = run(even, "anova", "a", "g", post_hoc="tukey").outcome.comparisons
    agree_on_error([pair for pair in pairs if pair.factor == "g"], "split plot groups by level", 2)


def test_pairs_within_an_interaction_are_adjusted_for_all_its_cells():
    pairs = [pair for pair in run("cells", "anova", "g", "h").outcome.comparisons if pair.where]
    agrees([(*whole(pair.difference), pair.p) for pair in pairs], "tukey in an interaction", 1e-4)


def f_tests(finding):
    return [(*effect.df, effect.statistic, effect.p) for effect in finding.outcome.effects]


def agrees_with_lmertest(ours, name):
    agrees([(df, f) for df, _, f, _ in ours], name, 1e-4, columns=[0, 2])
    # With several df, Satterthwaite's depends a little on the contrasts that stand for the effect.
    agrees([df for _, df, _, _ in ours], name, 2e-3, columns=1)
    agrees([p for *_, p in ours], name, 0.02, columns=3)


def test_mixed_models_give_each_person_their_own_response():
    agrees_with_lmertest(f_tests(run("days", "mixed-model", "visit", "trial")), "two repeated")
    whole = table("repeated")
    holed = LongTable(
        whole.columns, tuple(r for at, r in enumerate(whole.rows, 1) if at not in (1, 10, 59, 100))
    )
    agrees_with_lmertest(
        f_tests(run(holed, "mixed-model", "a", "b", "c")), "three repeated, variances at zero"
    )


def test_mixed_model_of_groups_and_visits():
    finding = run("days", "mixed-model", "g", "visit")
    agrees_with_lmertest(f_tests(finding), "groups by visit")
    pairs = [(pair.difference.value, pair.df, pair.p) for pair in finding.outcome.comparisons if pair.where]
    agrees(pairs, "groups by visit, pairs", 1e-4)


def test_without_gaps_the_mixed_model_is_the_anova():
    mixed, anova = (run("split", test, "g", "a").outcome.effects for test in ("mixed-model", "anova"))
    assert [e.df for e in mixed] == [e.df for e in anova]
    agrees([(*effect.df, effect.statistic, effect.p) for effect in mixed], "split plot")
    agrees([(effect.epsilon, effect.p_corrected) for effect in mixed[1:]], "split plot corrected")


def t_tests(effects):
    return [(effect.difference.value, *effect.df, effect.statistic, effect.p) for effect in effects]


def test_trends_allow_for_each_persons_own_slopes_and_days():
    agrees(t_tests(run("days", "mixed-trend", "visit", "trial").outcome.effects), "trends", 1e-4)


def test_a_covariate():
    finding = run("days", "", "g", "visit", covariate="x")
    agrees_with_lmertest(f_tests(finding), "covariate")
    agrees(t_tests([finding.outcome.covariate]), "covariate's slope", 1e-4)
    outcome = run("groups", "", "g", covariate="x").outcome
    agrees(
        [(effect.difference.value, effect.p) for effect in (*outcome.effects, outcome.covariate)], "ancova"
    )


def test_random_intercept_model_of_trends():
    effects = run("gaps", "random-intercept-trend", "visit", "trial").outcome.effects
    agrees(
        [(e.difference.value, e.df[0], e.statistic) for e in effects], "mixed trend", 1e-4, columns=[0, 2, 3]
    )
    agrees([effect.p for effect in effects], "mixed trend", 1e-3, columns=4)
    agrees([(e.difference.low, e.difference.high) for e in effects], "mixed trend intervals", 1e-3)


def test_random_intercept_model():
    effects = run("gaps", "random-intercept", "visit", "trial").outcome.effects
    agrees([(*effect.df, effect.statistic, effect.p) for effect in effects], "mixed categories", 1e-3)
    split = table("split")
    holed = LongTable(
        split.columns, tuple(row for at, row in enumerate(split.rows, 1) if at not in (3, 20, 37))
    )
    outcome = run(holed, "random-intercept", "g", "a").outcome
    agrees([(*effect.df, effect.statistic, effect.p) for effect in outcome.effects], "mixed groups", 1e-3)
    pairs = [(-pair.difference.value, pair.df, pair.p) for pair in outcome.comparisons if not pair.where]
    agrees(pairs, "mixed pairs", 1e-3, columns=[0, 1, 4])


def test_correlations():
    effect = only("groups", "pearson", against="x")
    agrees([effect.statistic, *effect.df, effect.p, effect.size.low, effect.size.high], "pearson")
    effect = only("groups", "spearman", value="tied", against="x")
    agrees([effect.statistic, effect.p], "spearman")
    effect = only(table("groups", slice(8)), "spearman", against="x")
    agrees([effect.statistic, effect.p], "spearman exact")


def test_normality_checks():
    checks = {
        check.test: check for check in normality(np.exp(np.array(table("groups").column("y")) / 3), "y")
    }
    agrees([checks[SHAPIRO].statistic, checks[SHAPIRO].p], "shapiro", 1e-5)
    lilliefors = checks["Kolmogorov–Smirnov (Lilliefors)"]
    agrees([lilliefors.statistic, lilliefors.p], "lilliefors")
    agrees(checks[SKEWNESS].statistic, "skewness")
    omnibus = checks["D'Agostino–Pearson"]
    agrees([omnibus.statistic, omnibus.p], "d'agostino")


def test_circular_tests():
    timing = {"value": "timing", "period": 100.0}
    effect = only("groups", "watson-williams", "g", **timing)
    # R estimates κ from all the angles together, and we from the angles about their own group's mean.
    agrees([effect.statistic, *effect.df, effect.p], "watson-williams", 0.01)
    agrees(only("groups", "rayleigh", **timing).difference.value, "circular mean")
    scattered = only("groups", "rayleigh", value="timing", period=20.0)
    agrees([scattered.size.value, scattered.p], "rayleigh", 0.01)  # R approximates p by another series
    agrees(only(table("groups", slice(12)), "circular-permutation", "g", **timing).p, "circular permutation")
    effect = only("groups", "circular-linear", against="y", **timing)
    agrees([effect.size.value, effect.statistic, *effect.df], "circular-linear")


def test_cluster_tests():
    curves = np.array(table("curves").column("y")).reshape(16, 21)
    rows = [(f"P{index % 8}", f"a{index // 8}", curve) for index, curve in enumerate(curves)]
    for name, kept in (("paired clusters", rows), ("group clusters", rows[:4] + rows[12:])):
        outcome = run(LongTable(("id", "a", "y"), tuple(kept)), "cluster-permutation", "a").outcome
        agrees([(cluster.mass, cluster.p) for cluster in outcome.clusters], name)
