"""Every test, with the designs that it suits. A new test is one function and one entry here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from . import circular_tests, correlation, rank_tests, t_tests
from .anova import anova
from .cluster_test import cluster_test
from .design import Design
from .mixed_model import mixed_model, mixed_trend
from .outcome import StatisticalResult

Data = Literal["numbers", "timings", "curves", "pairs", "timing pairs", "two timings"]
Suits = Callable[[Design], bool]


@dataclass(frozen=True)
class Procedure:
    name: str
    purpose: str
    run: Callable[[Design], StatisticalResult]
    suits: Suits
    data: Data = "numbers"
    allows_gaps: bool = False
    allows_covariate: bool = False
    pools_errors: bool = False  # takes the errors to be normal, and alike in every group


def _one_factor(within: bool | None = None, least: int = 2, most: float = 2) -> Suits:
    return lambda design: (
        len(design.factors) == 1
        and within in (None, design.factors[0].within)
        and least <= len(design.factors[0].levels) <= most
    )


def _no_factor(design: Design) -> bool:
    return not design.factors


def _repeated(design: Design) -> bool:
    return bool(design.within)


_ANY = float("inf")
_PAIRED, _TWO_GROUPS = _one_factor(within=True), _one_factor(within=False)

TESTS: dict[str, Procedure] = {
    "rayleigh": Procedure(
        "Rayleigh test",
        "Whether timings gather at one point of the cycle.",
        circular_tests.rayleigh,
        _no_factor,
        "timings",
    ),
    "watson-williams": Procedure(
        "Watson–Williams test",
        "Mean timings of separate groups, each closely gathered.",
        circular_tests.watson_williams,
        _one_factor(within=False, most=_ANY),
        "timings",
    ),
    "circular-permutation": Procedure(
        "Circular permutation test",
        "Timings across the levels of one factor, however scattered.",
        circular_tests.circular_permutation,
        _one_factor(most=_ANY),
        "timings",
    ),
    "normality": Procedure(
        "Description only",
        "The values of one sample, and whether they look normal.",
        lambda design: StatisticalResult(),
        _no_factor,
    ),
    "paired-t": Procedure(
        "Paired t test",
        "The mean change between two measurements of the same people.",
        t_tests.paired_t,
        _PAIRED,
    ),
    "wilcoxon": Procedure(
        "Wilcoxon signed-rank test",
        "Changes between two measurements that are symmetric but need not be normal.",
        rank_tests.wilcoxon,
        _PAIRED,
    ),
    "sign": Procedure(
        "Sign test",
        "Whether more people rise than fall between two measurements.",
        rank_tests.sign_test,
        _PAIRED,
    ),
    "welch-t": Procedure(
        "Welch's t test",
        "The means of two separate groups, whose spreads may differ.",
        t_tests.welch_t,
        _TWO_GROUPS,
    ),
    "student-t": Procedure(
        "Student's t test",
        "The means of two separate groups with the same spread.",
        t_tests.student_t,
        _TWO_GROUPS,
        pools_errors=True,
    ),
    "mann-whitney": Procedure(
        "Mann–Whitney test", "The ranks of two separate groups.", rank_tests.mann_whitney, _TWO_GROUPS
    ),
    "anova": Procedure(
        "ANOVA",
        "Means across one factor or more, between or within people, and their interactions.",
        anova,
        lambda design: bool(design.factors),
        pools_errors=True,
    ),
    "welch-anova": Procedure(
        "Welch's ANOVA",
        "The means of three separate groups or more, whose spreads may differ.",
        t_tests.welch_anova,
        _one_factor(within=False, least=3, most=_ANY),
    ),
    "kruskal-wallis": Procedure(
        "Kruskal–Wallis test",
        "The ranks of two separate groups or more.",
        rank_tests.kruskal_wallis,
        _one_factor(within=False, most=_ANY),
    ),
    "friedman": Procedure(
        "Friedman test",
        "The ranks of three measurements or more of the same people.",
        rank_tests.friedman,
        _one_factor(within=True, least=3, most=_ANY),
    ),
    "mixed-model": Procedure(
        "Linear mixed model",
        "Repeated measurements, some of which may be missing.",
        mixed_model,
        _repeated,
        allows_gaps=True,
        allows_covariate=True,
        pools_errors=True,
    ),
    "mixed-trend": Procedure(
        "Linear mixed model of trends",
        "A steady rise or fall over repeated measurements, such as visits and trials.",
        mixed_trend,
        _repeated,
        allows_gaps=True,
        allows_covariate=True,
        pools_errors=True,
    ),
    "random-intercept": Procedure(
        "Random-intercept model",
        "The mixed model as it is often published, which finds too much where people respond differently.",
        partial(mixed_model, intercept_only=True),
        _repeated,
        allows_gaps=True,
        allows_covariate=True,
        pools_errors=True,
    ),
    "random-intercept-trend": Procedure(
        "Random-intercept model of trends",
        "The model of Jacobs and others (2018), which finds too much where people have good and bad days.",
        partial(mixed_trend, intercept_only=True),
        _repeated,
        allows_gaps=True,
        allows_covariate=True,
        pools_errors=True,
    ),
    "ancova": Procedure(
        "Analysis of covariance",
        "The means of separate groups, allowing for a covariate such as walking speed.",
        mixed_model,
        lambda design: design.covariate is not None and not design.within,
        allows_covariate=True,
        pools_errors=True,
    ),
    "pearson": Procedure(
        "Pearson correlation",
        "How closely two measures follow a straight line.",
        correlation.pearson,
        _no_factor,
        "pairs",
    ),
    "spearman": Procedure(
        "Spearman correlation",
        "How closely the ranks of two measures agree.",
        correlation.spearman,
        _no_factor,
        "pairs",
    ),
    "circular-linear": Procedure(
        "Circular–linear correlation",
        "How closely a measure follows a timing in the cycle.",
        correlation.circular_linear,
        _no_factor,
        "timing pairs",
    ),
    "cluster-permutation": Procedure(
        "Cluster permutation test",
        "Where in the cycle two sets of curves differ.",
        cluster_test,
        _one_factor(),
        "curves",
    ),
}


def data_of(design: Design) -> Data:
    question = design.question
    if design.is_curves:
        return "curves"
    if not question.against:
        return "timings" if question.period else "numbers"
    if question.period and question.against_period:
        return "two timings"
    return "timing pairs" if question.period or question.against_period else "pairs"


def suitable_tests(design: Design) -> tuple[str, ...]:
    """Timings that lie close together may also take the tests for ordinary numbers."""
    data = data_of(design)
    kinds = (data, "numbers") if data == "timings" else (data,)
    return tuple(
        key
        for key, test in TESTS.items()
        if test.data in kinds and test.suits(design) and (test.allows_covariate or design.covariate is None)
    )


def name_of_test(key: str, design: Design) -> str:
    if key != "anova":
        return TESTS[key].name
    if design.within:
        return "Mixed between-within ANOVA" if design.between else "Repeated-measures ANOVA"
    return "Factorial ANOVA" if len(design.factors) > 1 else "One-way ANOVA"
