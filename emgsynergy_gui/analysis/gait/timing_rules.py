"""A muscle that is plainly early, prolonged or absent.

Each rule compares a muscle's level in two phases of the stride, so gain and scaling make no difference.
Curves are … × POINTS with foot-off moved to USUAL_FOOT_OFF, which keeps a long stance from looking late.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from ..recording import Array
from .cycles import POINTS
from .groups import CALF, TIBIALIS, VASTI, MuscleGroup
from .on_off import Phase

Fault = Literal["early", "prolonged", "absent"]

FEWEST_STRIDES = 2
# Below this, the lowest level over the peak, an envelope has bursts whose timing can be read.
_FLATTEST = 0.5
# A lab's controls move a limit out as far as is needed to pass this share of their legs.
_CONTROLS_PASSED = 0.95


@dataclass(frozen=True)
class TimingRule:
    """The level in `phase` over the level in `against` is too high, or for "absent" too low."""

    fault: Fault
    group: MuscleGroup
    phase: Phase
    against: Phase | None  # None for the muscle's peak
    limit: float
    when: str  # the phase, in words
    against_words: str = "the peak"

    def exceeded(self, ratios: Array | float, limit: float) -> Array:
        return np.asarray(np.less(ratios, limit) if self.fault == "absent" else np.greater(ratios, limit))


_PUSH_OFF, _LOADING = (28.0, 50.0), (0.0, 15.0)
# A muscle gets the first rule that it breaks. The hamstrings, gluteals and rectus femoris have none,
# and the tibialis anterior none for stance, because healthy people differ too much there.
RULES = (
    TimingRule("early", CALF, (95, 15), _PUSH_OFF, 0.8, "around foot strike", "that at push-off"),
    TimingRule("absent", CALF, _PUSH_OFF, None, 0.15, "at push-off"),
    TimingRule("prolonged", CALF, (62, 85), _PUSH_OFF, 0.7, "in swing", "that at push-off"),
    TimingRule("absent", TIBIALIS, (60, 90), None, 0.08, "in swing"),
    TimingRule(
        "prolonged", VASTI, (25, 50), _LOADING, 0.6, "through mid-stance", "that just after foot strike"
    ),
)


@dataclass(frozen=True)
class TimingFault:
    rule: TimingRule
    ratio: float  # of the median stride
    limit: float
    strides: int  # how many are beyond the limit
    controls_ratio: float | None  # their median


def has_rule(muscle: str | None) -> bool:
    return any(rule.group.holds(muscle) for rule in RULES)


def has_bursts(curve: Array) -> bool:
    """False for a level that hardly varies: noise and a muscle that never rests look the same."""
    return bool(curve.min() < _FLATTEST * curve.max())


def timing_fault(cycles: Array, muscle: str | None, controls: Array | None = None) -> TimingFault | None:
    """What one muscle's cycles (strides × POINTS) show, in their median and in most of the strides.

    `controls` are the same muscle's mean cycles in the lab's controls, a row a leg.
    """
    typical = np.median(cycles, axis=0)
    if len(cycles) < FEWEST_STRIDES or not has_bursts(typical):
        return None
    for rule in (rule for rule in RULES if rule.group.holds(muscle)):
        limit, usual = rule.limit, None
        if controls is not None:
            theirs = level_ratio(controls, rule, controls.min(axis=-1, keepdims=True))
            usual = float(np.median(theirs))
            far = float(
                np.quantile(theirs, 1 - _CONTROLS_PASSED if rule.fault == "absent" else _CONTROLS_PASSED)
            )
            limit = far if rule.exceeded(far, limit) else limit
        ratio = float(level_ratio(typical, rule, typical.min()))
        strides = int(rule.exceeded(level_ratio(cycles, rule, typical.min()), limit).sum())
        if rule.exceeded(ratio, limit) and 2 * strides > len(cycles):
            return TimingFault(rule, ratio, limit, strides, usual)
    return None


def level_ratio(curves: Array, rule: TimingRule, floor: Array | float) -> Array:
    """The rule's ratio for each curve, above `floor`, which is the noise that lies under all of it."""
    levels = np.maximum(curves - floor, 0)
    peak = levels.max(axis=-1)
    against = levels @ _mean_over(rule.against) if rule.against else peak
    # A phase with next to no activity would give a ratio without bounds.
    return np.asarray(levels @ _mean_over(rule.phase) / np.maximum(np.maximum(against, 0.02 * peak), 1e-30))


@lru_cache(maxsize=32)
def _mean_over(phase: Phase) -> Array:
    """Weights that average a curve over a phase, which may run on past the foot strike."""
    start, end = map(round, phase)
    steps = np.arange(start, end if end > start else end + 100) % 100
    return (np.bincount(steps, minlength=POINTS) + np.bincount(steps + 1, minlength=POINTS)) / (
        2 * len(steps)
    )
