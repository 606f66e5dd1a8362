"""Which test to use, and why, in words for people who are not statisticians."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .assumptions import LEVENE, SHAPIRO, SKEWNESS, Check, looks_abnormal, normality
from .circular_tests import LEAST_CONCENTRATION, within_concentration
from .design import Design
from .question import Untestable
from .registry import data_of, suitable_tests

# Above this share of people with gaps, leaving them out costs more than the mixed model's assumptions.
MOST_LOST = 0.1
# Whole numbers with no more distinct values than this, such as ranks and counts, are treated as ordered.
FEW_VALUES = 5


@dataclass(frozen=True)
class Proposal:
    test: str
    reason: str


def propose(design: Design, checks: Sequence[Check]) -> Proposal:
    data = data_of(design)
    if not suitable_tests(design):
        raise _nothing_suits(design)
    if data == "curves":
        return Proposal(
            "cluster-permutation", "Whole curves are compared, allowing for the many points tested."
        )
    if data == "timing pairs":
        return Proposal("circular-linear", "One of the two measures is a timing in a cycle.")
    if design.covariate is not None:
        reason = f"It compares the levels as if {design.question.covariate} were the same in all."
        return Proposal("mixed-model" if design.within else "ancova", reason)
    if data == "timings" and len(design.factors) < 2 and (design.complete.mean() >= 1 - MOST_LOST):
        return _for_timings(design)
    doubt = _doubt_about_normality(design, checks)
    if data == "pairs":
        if doubt:
            return Proposal("spearman", f"{doubt}, so ranks are safer than a straight line.")
        return Proposal("pearson", "Nothing speaks against normality in either measure.")
    if not design.factors:
        return Proposal("normality", "Nothing is compared, so the values are described.")
    lost = int((~design.complete).sum())
    if lost > MOST_LOST * len(design.subjects):
        gaps = f"Measurements are missing for {lost} of {design.count(len(design.subjects))}"
        return Proposal(
            "mixed-model", f"{gaps}. This model keeps them, where other tests would leave them out."
        )
    if len(design.factors) > 1:
        reason = "It tests each factor, and whether the effect of one depends on another."
        return Proposal("anova", reason)
    return _for_repeats(design, checks, doubt) if design.within else _for_groups(design, checks, doubt)


def _doubtful(checks: Sequence[Check], test: str) -> bool:
    return any(check.doubtful for check in checks if check.test == test)


def _doubt_about_normality(design: Design, checks: Sequence[Check]) -> str:
    distinct = np.unique(design.values)
    if len(distinct) <= FEW_VALUES and len(distinct) < len(design.values) and (distinct % 1 == 0).all():
        return "The values are a few whole numbers"
    if looks_abnormal(checks):
        return "The values do not look normally distributed"
    if not any(check.test == SHAPIRO for check in checks) and len(design.subjects) > 3:
        return "There is too little spread to check normality"
    return ""


def _no_doubt(design: Design) -> str:
    if len(design.subjects) < 8:
        return f"so few {design.units} say little about normality, which is assumed"
    return "nothing speaks against normality"


def _for_repeats(design: Design, checks: Sequence[Check], doubt: str) -> Proposal:
    levels = len(design.factors[0].levels)
    same = f"The same {design.units} were measured {'twice' if levels == 2 else f'{levels} times'}"
    if not doubt:
        return Proposal("paired-t" if levels == 2 else "anova", f"{same}, and {_no_doubt(design)}.")
    if levels > 2:
        return Proposal("friedman", f"{same}. {doubt}, so ranks are safer than means.")
    if _doubtful(checks, SKEWNESS) or not any(check.test == SKEWNESS for check in checks):
        return Proposal(
            "sign", f"{same}. {doubt}, and the changes may be lopsided, so only their direction counts."
        )
    return Proposal("wilcoxon", f"{same}. {doubt}, but the changes are symmetric enough to be ranked.")


def _normal_but_for_spread(design: Design) -> bool:
    """Unequal spreads alone make the pooled residuals look abnormal, and they mislead rank tests too."""
    samples = design.samples()
    if len(np.unique(design.values)) <= FEW_VALUES or any(design.is_negligible(s.std()) for s in samples):
        return False
    scores = np.concatenate([(sample - sample.mean()) / sample.std(ddof=1) for sample in samples])
    return not looks_abnormal(normality(scores, "the scores"))


def _for_groups(design: Design, checks: Sequence[Check], doubt: str) -> Proposal:
    sizes = np.bincount(design.codes[:, 0])
    apart = f"The {len(sizes)} groups hold different {design.units}"
    if doubt and _doubtful(checks, LEVENE) and _normal_but_for_spread(design):
        test = "welch-t" if len(sizes) == 2 else "welch-anova"
        return Proposal(test, f"{apart}. Each looks normal but their spreads differ, which this test allows.")
    if doubt:
        test = "mann-whitney" if len(sizes) == 2 else "kruskal-wallis"
        return Proposal(test, f"{apart}. {doubt}, so ranks are safer than means.")
    reason = f"{apart}, and {_no_doubt(design)}."
    if sizes.min() < 2:
        borrowed = " A group of one is taken to vary as much as the others do."
        return Proposal("student-t" if len(sizes) == 2 else "anova", reason + borrowed)
    if len(sizes) == 2:
        return Proposal("welch-t", f"{reason} This test does not need equal spreads.")
    if _doubtful(checks, LEVENE):
        return Proposal("welch-anova", f"{reason} Their spreads differ, which this test allows.")
    return Proposal("anova", reason)


def _for_timings(design: Design) -> Proposal:
    goes_round = "Timing goes round the cycle, so 98 % lies next to 2 %."
    if not design.factors:
        return Proposal(
            "rayleigh", f"{goes_round} Nothing is compared, so this asks whether it gathers anywhere."
        )
    if design.within:
        return Proposal("circular-permutation", f"{goes_round} The same {design.units} are at every level.")
    if LEAST_CONCENTRATION <= within_concentration(design) < 1 - 1e-14:
        return Proposal(
            "watson-williams", f"{goes_round} The groups are separate, and each is closely gathered."
        )
    return Proposal("circular-permutation", f"{goes_round} This test assumes nothing about the spread.")


def _nothing_suits(design: Design) -> Untestable:
    if design.covariate is not None:
        return Untestable(
            "A covariate cannot be allowed for in whole curves.", "", "Allow for nothing, or test a number."
        )
    if design.is_curves:
        return Untestable(
            "Curves are compared two sets at a time.", "", "Compare one thing, and keep two of its levels."
        )
    if design.factors:
        return Untestable(
            "A correlation takes one pair of values from each person.",
            "",
            "Leave out the factors, or keep one level of each.",
        )
    return Untestable(
        "Two timings cannot be correlated here.", "", "Relate a timing to another kind of measure."
    )
