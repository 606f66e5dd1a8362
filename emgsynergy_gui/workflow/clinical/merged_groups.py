"""A leg's muscle groups that work together, set against the controls, the other leg or typical walking."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...analysis.clinical.complexity import mean_products
from ...analysis.clinical.group_correlation import GroupPair, group_correlations, merging_limit, take_turns
from ...analysis.clinical.limits import ReadingLimits
from ...project.results import Result
from .against_controls import AgainstControls
from .references import FEWEST_PEOPLE

FULLY_MERGED = 0.8
_MARGIN = 0.3  # above the yardstick's correlation
_WITHOUT_YARDSTICK = 0.7  # the least correlation at which typical walking alone is yardstick enough
_SHORTEST_WALKING_STANCE = 50.0  # % of the cycle; in running, calf and quadriceps do work together


@dataclass(frozen=True)
class GroupReading:
    pair: GroupPair
    correlation: float
    yardstick: Literal["controls", "other_leg", "typical_walking"] | None
    usual: float | None  # the controls' mean, or the other leg's correlation
    merged: bool


def correlations_of(result: Result) -> dict[GroupPair, float]:
    """To two decimals, as they are printed. Empty unless the result is one leg's walking."""
    if not result.is_one_leg:
        return {}
    values = result.envelopes.values.astype(float)
    muscles = [muscle.muscle for muscle in result.envelopes.muscles]
    found = group_correlations(mean_products(values), values.mean(axis=1), muscles)
    return {pair: round(correlation, 2) for pair, correlation in found.items()}


def read_groups(
    result: Result, other: Result | None, controls: AgainstControls | None, limits: ReadingLimits
) -> list[GroupReading]:
    """Every pair of the leg's muscle groups, the most closely correlated first."""
    opposite = correlations_of(other) if other else {}
    of_controls = [
        group_correlations(np.array(leg.products), np.mean(leg.mean_cycle, axis=1), leg.muscles)
        for leg in (controls.legs if controls else ())
    ]
    walks = (result.foot_off_percent or 100) >= _SHORTEST_WALKING_STANCE
    unaided = FULLY_MERGED if result.single_cycle else _WITHOUT_YARDSTICK
    readings = []
    for pair, own in correlations_of(result).items():
        high = own >= merging_limit(pair, limits)
        theirs = [leg[pair] for leg in of_controls if pair in leg]
        guided = walks and take_turns(pair)
        by_guide = GroupReading(pair, own, "typical_walking", None, high and own >= unaided)
        if len(theirs) >= FEWEST_PEOPLE:
            mean, margin = float(np.mean(theirs)), max(_MARGIN, 2 * float(np.std(theirs, ddof=1)))
            reading = GroupReading(pair, own, "controls", mean, high and own >= mean + margin)
        elif pair in opposite:
            reading = GroupReading(
                pair, own, "other_leg", opposite[pair], high and own >= opposite[pair] + _MARGIN
            )
            if guided and by_guide.merged and not reading.merged:  # both legs may be affected
                reading = by_guide
        else:
            reading = by_guide if guided else GroupReading(pair, own, None, None, False)
        readings.append(reading)
    return sorted(readings, key=lambda reading: -reading.correlation)
