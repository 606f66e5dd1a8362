"""A person's key numbers over three or more visits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...analysis.envelopes import common_muscles
from ...analysis.recording import Array, Side
from ..muscles.measures import stride_measures
from ..synergies.names_and_colours import FEWEST_COMMON_MUSCLES
from .visits import Leg, Occasion, common_tvaf1, rank_range

_FEWEST_VISITS = 3
_STRIDE_MEASURES = ("Walking speed", "Cadence", "Stance")


@dataclass(frozen=True, eq=False)
class SideTrend:
    side: Side | None
    title: str
    values: Array  # one a visit; NaN where the side lacks it
    ranges: Array | None = None  # 2 × visits, for the number of synergies


@dataclass(frozen=True, eq=False)
class Trend:
    condition: str
    visits: tuple[str, ...]
    measures: dict[str, list[SideTrend]]  # by the measure's name and unit
    muscles_differ: bool


def _numbers(legs: Sequence[Leg]) -> list[dict[str, float]]:
    """For each visit of one side. tVAF1 is on the muscles that all have, and absent if those are too few."""
    results = [leg.result for leg in legs]
    sets = [result.envelopes.muscles for result in results]
    enough = len(common_muscles(sets)) >= min(FEWEST_COMMON_MUSCLES, max(map(len, sets)))
    numbers = [{"tVAF1 (%)": value} for value in common_tvaf1(results)] if enough else [{} for _ in legs]
    for leg, own in zip(legs, numbers, strict=True):
        if leg.controls:
            own["walk-DMC"] = leg.controls.walk_dmc
        own["Number of synergies"] = leg.result.choice.rank
        strides = stride_measures(leg.project, leg.result)
        own.update({measure.title: measure.value for measure in strides if measure.name in _STRIDE_MEASURES})
    return numbers


def trend_of(occasions: Sequence[Occasion], condition: str) -> Trend | None:
    """`occasions` are one person's, earliest first. None with fewer than three visits in this condition."""
    visits = [one for one in occasions if one.labels.condition == condition and not one.labels.trial]
    if len(visits) < _FEWEST_VISITS:
        return None
    measures: dict[str, list[SideTrend]] = {}
    differ = False
    for side in dict.fromkeys(leg.result.labels.side for visit in visits for leg in visit.legs):
        legs = {at: leg for at, visit in enumerate(visits) if (leg := visit.leg(side))}
        numbers = dict(zip(legs, _numbers(list(legs.values())), strict=True))
        differ |= (
            len({frozenset(m.identity for m in leg.result.envelopes.muscles) for leg in legs.values()}) > 1
        )
        spans = [rank_range(legs[at].result) if at in legs else (np.nan, np.nan) for at in range(len(visits))]
        for name in dict.fromkeys(name for own in numbers.values() for name in own):
            values = np.array([numbers.get(at, {}).get(name, np.nan) for at in range(len(visits))], float)
            ranges = np.array(spans, float).T if name == "Number of synergies" else None
            measures.setdefault(name, []).append(
                SideTrend(side, next(iter(legs.values())).title, values, ranges)
            )
    return Trend(condition, tuple(visit.labels.visit for visit in visits), measures, differ)
