"""A finding as one plain sentence. A result that is not significant is open, never "no difference"."""

from collections.abc import Sequence

import numpy as np

from ..words import listed
from .answer import StatisticalAnswer
from .assumptions import looks_abnormal
from .circular_tests import TIMING_SHIFT
from .design import Design, Factor
from .mixed_model import SLOPE
from .outcome import Cluster, Effect, Estimate, StatisticalResult
from .question import ALPHA, level_numbers
from .words import number, p_phrase

_OPEN = "which does not rule one out"
_MOST_PAIRS_IN_WORDS = 2


def plain_sentence(finding: StatisticalAnswer) -> str:
    design, outcome = finding.design, finding.outcome
    if design is None or outcome is None:
        return str(finding.refusal)
    if design.is_curves:
        text = _curves(design, outcome)
    elif design.against is not None:
        text = _correlation(design, outcome.effects[0])
    elif not outcome.effects:
        text = _description(design, finding)
    elif not design.factors:
        text = _gathering(design, outcome.effects[0])
    elif len(design.factors) == 1 and outcome.effects[0].difference and not is_slope(outcome.effects[0]):
        text = _two_levels(design, outcome.effects[0], outcome.effects[0].difference)
    else:
        text = _several(design, outcome, finding.claimed)
    if design.question.covariate:
        text = f"allowing for {design.question.covariate}, {text}"
    if design.question.person:
        return f"For {design.question.person} only: {text}."
    # A measure's name keeps its own capitals, as in tVAF1.
    return f"{text}." if text.startswith(design.question.value) else f"{text[0].upper()}{text[1:]}."


def interval(estimate: Estimate) -> str:
    if estimate.low is None or estimate.high is None:
        return ""
    return f"{number(estimate.low)} to {number(estimate.high)}"


def effect_name(effect: Effect) -> str:
    return " × ".join(effect.factors)


def stretch(cluster: Cluster) -> str:
    if cluster.start == cluster.end:
        return f"{cluster.start:.0f} %"
    of_next = " of the next cycle" * (cluster.start > cluster.end)
    return f"{cluster.start:.0f} to {cluster.end:.0f} %{of_next}"


def _evidence(estimate: Estimate | None, p: float) -> str:
    bounds = interval(estimate) if estimate else ""
    return f"95 % confidence interval {bounds}; {p_phrase(p)}" if bounds else p_phrase(p)


def is_slope(effect: Effect) -> bool:
    return effect.difference is not None and effect.difference.name == SLOPE


def _named_levels(factor: Factor) -> list[str]:
    """A bare number says nothing without its factor's name."""
    return [level if any(map(str.isalpha, level)) else f"{factor.name} {level}" for level in factor.levels]


def _two_levels(design: Design, effect: Effect, difference: Estimate) -> str:
    measure, p = design.question.value, effect.deciding_p
    first, second = _named_levels(design.factors[0])
    if p >= ALPHA:
        bounds = interval(difference)
        left_open = f"; {second} minus {first} could be anywhere from {bounds}" if bounds else f", {_OPEN}"
        return (
            f"these data do not show a clear difference in {measure} between {first} and {second} "
            f"({p_phrase(p)}){left_open}"
        )
    if difference.value == 0:  # ranks can differ while the median shift is zero
        return f"{measure} differed between {first} and {second} ({p_phrase(p)})"
    if difference.value < 0:
        ends = [None if end is None else -end for end in (difference.high, difference.low)]
        first, second, difference = second, first, Estimate(difference.name, -difference.value, *ends)
    word = "later" if difference.name == TIMING_SHIFT or design.question.period else "higher"
    return (
        f"{measure} was {word} in {second} than in {first}, by {number(difference.value)} "
        f"({_evidence(difference, p)})"
    )


def _several(design: Design, outcome: StatisticalResult, found: Sequence[Effect]) -> str:
    measure = design.question.value
    hints = [
        f"{effect_name(effect)} ({p_phrase(effect.deciding_p)})"
        for effect in outcome.effects
        if effect.deciding_p < ALPHA and effect not in found
    ]
    unclear = [
        f"{effect_name(effect)} ({p_phrase(effect.deciding_p)})"
        for effect in outcome.effects
        if effect.deciding_p >= ALPHA and len(effect.factors) == 1
    ]
    changes, depends = [], []
    for effect in found:
        p, name = effect.deciding_p, effect.factors[0]
        if effect.difference and is_slope(effect):
            slope = effect.difference
            verb = "rose" if slope.value > 0 else "fell"
            size = f"slope {number(slope.value)}; {_evidence(slope, p)}"
            changes.append(f"{verb} with {name}{_ends(design, name)} ({size})")
        elif len(effect.factors) == 1:
            changes.append(f"differed by {name} ({_direction(design, outcome, effect)}{p_phrase(p)})")
        else:
            # Repeated factors come last, and it is their effect that differs between groups.
            *others, name = effect.factors
            detail = _simple_effects(design, outcome, effect)
            depends.append(f"the effect of {name} depended on {listed(others)} ({p_phrase(p)}{detail})")
    # An interaction comes first, since the overall effects beside it are averages of unlike things.
    clauses = [f"for {measure}, {listed(depends)}"] if depends else []
    if changes:
        clauses.append(f"{'on average it' if depends else measure} {listed(changes)}")
    if hints:
        on = "" if clauses else f"for {measure}, "
        clauses.append(
            f"{on}{listed(hints)} would be significant alone, but not once the {len(outcome.effects)} "
            "effects tested are allowed for"
        )
    if unclear:
        on = "" if clauses else f" on {measure}"
        clauses.append(
            f"these data do not show a clear overall effect of {' or '.join(unclear)}{on}, {_OPEN}"
        )
    return "; ".join(clauses) or f"these data do not show a clear interaction in {measure}, {_OPEN}"


def _ends(design: Design, name: str) -> str:
    """Which way a trend runs, unless the levels' own numbers say so."""
    levels = design.factors[design.names.index(name)].levels
    numbers = level_numbers(levels)
    return "" if numbers and numbers == sorted(numbers) else f" from {levels[0]} to {levels[-1]}"


def _simple_effects(design: Design, outcome: StatisticalResult, effect: Effect) -> str:
    """The significant pairs of an interaction's last factor, where they are few enough to read."""
    factor = design.factors[design.names.index(effect.factors[-1])]
    names = dict(zip(factor.levels, _named_levels(factor), strict=True))
    pairs = [
        pair
        for pair in outcome.comparisons
        if pair.p < ALPHA and (*(name for name, _ in pair.fixed), pair.factor) == effect.factors
    ]
    if len(pairs) > _MOST_PAIRS_IN_WORDS:
        return ""
    up, down = ("later", "earlier") if design.question.period else ("higher", "lower")
    return "".join(
        f"; {pair.where}: {number(abs(pair.difference.value))} {up if pair.difference.value > 0 else down} "
        f"in {names[pair.second]} than in {names[pair.first]}"
        for pair in pairs
    )


def _direction(design: Design, outcome: StatisticalResult, effect: Effect) -> str:
    """Which level is highest, by the test's own estimates."""
    if design.question.period:
        return ""
    factor = design.factors[design.names.index(effect.factors[0])]
    names = dict(zip(factor.levels, _named_levels(factor), strict=True))
    if effect.difference and effect.difference.value:
        return f"higher in {names[factor.levels[effect.difference.value > 0]]}; "
    pairs = [pair for pair in outcome.comparisons if pair.factor == factor.name and not pair.where]
    widest = max(pairs, key=lambda pair: abs(pair.difference.value), default=None)
    if widest is None or not widest.difference.value:
        return ""
    low, high = (widest.first, widest.second)[:: 1 if widest.difference.value > 0 else -1]
    return f"highest in {names[high]}, lowest in {names[low]}; "


def _correlation(design: Design, effect: Effect) -> str:
    assert effect.size is not None
    measure, other, size = design.question.value, design.question.against, effect.size
    evidence = f"{size.name} = {number(size.value)}; {_evidence(size, effect.p)}"
    if effect.p >= ALPHA:
        return f"these data do not show a clear relation between {measure} and {other} ({evidence}), {_OPEN}"
    if design.question.period or design.question.against_period:
        return f"{measure} was related to {other} ({evidence})"
    word = "higher" if size.value > 0 else "lower"
    return f"{measure} tended to be {word} where {other} was higher ({evidence})"


def _curves(design: Design, outcome: StatisticalResult) -> str:
    measure = design.question.value
    first, second = _named_levels(design.factors[0])
    found = [
        f"{'higher' if cluster.mass > 0 else 'lower'} from about {stretch(cluster)} ({p_phrase(cluster.p)})"
        for cluster in outcome.clusters
        if cluster.p < ALPHA
    ]
    if found:
        return f"{measure} in {second}, against {first}, was {listed(found)}"
    between = f"between {first} and {second} at any point"
    return f"these data do not show a clear difference in {measure} {between}, {_OPEN}"


def _gathering(design: Design, effect: Effect) -> str:
    measure = design.question.value
    if effect.p >= ALPHA or effect.difference is None:
        return f"these data do not show a clear preferred timing in {measure} ({p_phrase(effect.p)}), {_OPEN}"
    evidence = _evidence(effect.difference, effect.p)
    return f"{measure} gathered around {number(effect.difference.value)} ({evidence})"


def _description(design: Design, finding: StatisticalAnswer) -> str:
    values = design.values
    text = (
        f"{design.question.value} averaged {number(values.mean())} in {design.count(len(values))} "
        f"(SD {number(values.std(ddof=1))}, median {number(float(np.median(values)))})"
    )
    if looks_abnormal(finding.checks):
        text += ", and does not look normally distributed"
    return text
