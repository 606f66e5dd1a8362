"""Reasons to refuse a test, each with what to do instead."""

import numpy as np

from ..words import listed
from .design import Design, cell_names
from .question import Untestable


def require_people(design: Design) -> None:
    """A second person, and a second one for whatever is repeated."""
    if len(design.subjects) < 2:
        raise Untestable(
            f"There is only {design.count(1)}.",
            f"A test weighs a difference against how much {design.units} vary, and one cannot show that.",
            "Include more cycles."
            if design.question.person
            else "Add people, or compare this person's cycles, which gives an answer for that person only.",
        )
    for factor in design.within:
        seen = np.unique(np.column_stack([design.who, design.cell_of([factor])]), axis=0)[:, 0]
        repeated = np.flatnonzero(np.bincount(seen) > 1)
        if len(repeated) < 2:
            name = design.subjects[repeated[0]]
            raise Untestable(
                f"Only {name} has more than one level of {factor.name}.",
                f"A change cannot be weighed against how much {design.units} vary in it.",
                f"Leave {name} out to compare separate groups, or look at {name} alone.",
            )


def require_complete_people(design: Design) -> None:
    if len(design.subjects) < 2:
        raise Untestable(
            f"Fewer than two people have a value for every {' and '.join(f.name for f in design.within)}.",
            " ".join(design.dropped[-3:]),
            "Keep only the levels that people share, or use the linear mixed model, which allows gaps.",
        )


def require_groups(design: Design, least: int = 1) -> None:
    """At least `least` in every group, and more than one in some group."""
    sizes = np.bincount(design.wide()[1], minlength=len(cell_names(design.between)))
    short = [name for name, size in zip(cell_names(design.between), sizes, strict=True) if size < least]
    if short and sizes.min() == 0:
        raise Untestable(
            f"No {design.units} are left in {listed(short, 4)}.",
            "This test needs every combination of the groups, with all their measurements.",
            "Compare one thing at a time, or leave that level out. For missing repeated measurements, use "
            "the linear mixed model.",
        )
    if short or sizes.max() < 2:
        raise Untestable(
            f"There is only {design.count(1)} in {listed(short, 4) or 'each group'}.",
            "One value says nothing about how much a group varies.",
            f"Add {design.units}, leave that group out, or report the values without a test.",
        )


def require_variation(design: Design) -> None:
    if design.is_negligible(np.ptp(design.values, axis=0)):
        raise Untestable(
            f"{design.question.value} is the same in every row.",
            "Values that do not vary cannot be tested.",
            "Report the value itself, or choose a finer measure, such as tVAF1 in place of the rank.",
        )
    if design.covariate is not None and np.ptp(design.covariate) <= 1e-11 * np.abs(design.covariate).max():
        raise Untestable(
            f"{design.question.covariate} is the same in every row.",
            "A value that does not vary explains nothing.",
            "Allow for nothing, or for another measure.",
        )


def no_spread(design: Design) -> Untestable:
    """For tests that divide by a spread which turns out to be zero."""
    two = len(design.factors) == 1 and len(design.factors[0].levels) == 2
    if design.within:
        cause = "Everyone changes by exactly the same amount, so the variance is zero."
        instead = "the sign test" if two else "the Friedman test on one factor at a time"
    else:
        cause = "The values inside a group are all the same, so the variance is zero."
        instead = "the Mann–Whitney test" if two else "the Kruskal–Wallis test on one factor at a time"
    return Untestable(
        "There is no spread to weigh the difference against.", cause, f"Use {instead}, which needs none."
    )
