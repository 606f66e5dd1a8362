"""Tests for timing in a cycle, where the end meets the start."""

from math import exp, sqrt

import numpy as np

from ..recording import Array
from .circular import circular_mean, concentration, unit_vectors, unwrapped, wrapped
from .design import Design
from .effect_sizes import mean_with_interval, partial_eta_squared
from .guards import no_spread, require_groups
from .outcome import Effect, Estimate, StatisticalResult
from .permutations import relabel
from .question import Untestable

# Watson and Williams's F holds for groups at least this tightly gathered (a von Mises κ of about 2).
LEAST_CONCENTRATION = 0.7
MEAN_TIMING = "Mean timing"
TIMING_SHIFT = "Shift in timing"


def rayleigh(design: Design) -> StatisticalResult:
    """Whether the timings gather anywhere. p is Zar's approximation, which holds for small samples too."""
    period, n = _period(design), len(design.values)
    length = concentration(design.values, period)
    p = min(1.0, exp(sqrt(1 + 4 * n + 4 * n**2 * (1 - length**2)) - (1 + 2 * n)))
    mean = _mean_direction(MEAN_TIMING, design.values, period, float(circular_mean(design.values, period)))
    return StatisticalResult(
        (Effect((), "z", n * length**2, (), p, Estimate("Resultant length", length), mean),)
    )


def within_concentration(design: Design) -> float:
    """The mean resultant length about each level's own mean."""
    lengths = [abs(unit_vectors(sample, _period(design)).sum()) for sample in design.samples()]
    return float(sum(lengths)) / len(design.values)


def watson_williams(design: Design) -> StatisticalResult:
    from scipy import stats

    require_groups(design)
    inside = within_concentration(design)
    if inside > 1 - 1e-14:
        refusal = no_spread(design)
        raise Untestable(refusal.headline, refusal.cause, "Use the circular permutation test.")
    if inside < LEAST_CONCENTRATION:
        raise Untestable(
            "The timings are too scattered for the Watson–Williams test.",
            f"It needs a resultant length of {LEAST_CONCENTRATION} in the groups; theirs is {inside:.2f}.",
            "Use the circular permutation test.",
        )
    levels = len(design.factors[0].levels)
    df = levels - 1, len(design.values) - levels
    among = max(inside - concentration(design.values, _period(design)), 0.0)
    f = (1 + 3 / (8 * _kappa(inside))) * among / (1 - inside) * df[1] / df[0]
    size = partial_eta_squared(f, *df)
    return StatisticalResult(
        (Effect(design.names, "F", f, df, float(stats.f.sf(f, *df)), size, _shift(design)),)
    )


def circular_permutation(design: Design) -> StatisticalResult:
    """The score is the resultant length about the levels' own means, which grows as the levels part."""
    require_groups(design)
    vectors = unit_vectors(design.values, _period(design))
    if design.within:
        # Turning each person to their own mean removes the differences between people.
        own = unit_vectors(design.wide()[0], _period(design)).sum(axis=1)
        vectors = vectors * np.exp(-1j * np.angle(own))[design.who]
    relabellings = relabel(design)
    levels = range(len(design.factors[0].levels))
    null = np.sum([np.abs((relabellings.codes == level) @ vectors) for level in levels], axis=0) / len(
        vectors
    )
    score = float(null[0])
    effect = Effect(design.names, "R", score, (), relabellings.p(null, score), difference=_shift(design))
    return StatisticalResult((effect,), notes=(relabellings.note,), warnings=relabellings.warnings(design))


def _period(design: Design) -> float:
    assert design.question.period is not None
    return design.question.period


def _kappa(length: float) -> float:
    """Fisher's approximation to the von Mises concentration, for resultant lengths above 0.53."""
    if length < 0.85:
        return -0.4 + 1.39 * length + 0.43 / (1 - length)
    return 1 / (length * (1 - length) * (3 - length))


def _mean_direction(name: str, values: Array, period: float, mean: float) -> Estimate:
    """With a t interval from the spread about the mean, which only gathered values can give."""
    if concentration(values, period) < LEAST_CONCENTRATION:
        return Estimate(name, mean)
    return mean_with_interval(
        name, mean, unwrapped(values, period).std(ddof=1) / sqrt(len(values)), len(values) - 1
    )


def _shift(design: Design) -> Estimate | None:
    samples, period = design.samples(), _period(design)
    if len(samples) > 2:
        return None
    if design.within:
        changes = samples[1] - samples[0]
        return _mean_direction(
            TIMING_SHIFT, changes, period, float(wrapped(circular_mean(changes, period), period))
        )
    shift = float(wrapped(circular_mean(samples[1], period) - circular_mean(samples[0], period), period))
    if within_concentration(design) < LEAST_CONCENTRATION:
        return Estimate(TIMING_SHIFT, shift)
    df = len(design.values) - 2
    variance = sum(unwrapped(sample, period).var() * len(sample) for sample in samples) / df
    return mean_with_interval(
        TIMING_SHIFT, shift, sqrt(variance * sum(1 / len(each) for each in samples)), df
    )
