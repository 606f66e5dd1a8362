"""Cadence, stride time and stance from the events, and stride length and speed from foot markers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

import numpy as np

from ..errors import InputError
from ..recording import Array, Cycle, Marker, Recording, Side
from ..segmentation.cycles import stance_share
from ..segmentation.feet import foot_markers
from ..segmentation.markers import marker_events

# The part of a stride in which the forefoot rests on the ground, also in toe walking.
_FOOT_FLAT = (0.15, 0.35)
# A resting marker creeps a little as the foot rolls. Any faster, and the ground is a treadmill's belt.
_SLOWEST_BELT_M_S = 0.15
# Outside this range a marker was mislabelled, or the file's unit of length is wrong.
_BELIEVABLE_LENGTH_M = (0.1, 3.0)
# A stride of the markers is a cycle's own if both of its ends are within this share of the cycle's.
_SAME_STRIDE = 0.25


@dataclass(frozen=True)
class MarkerStride:
    """One stride as the foot's markers show it. It does not change when the events are edited."""

    side: Side
    start_s: float
    end_s: float
    length_m: float


@dataclass(frozen=True)
class StrideSummary:
    """Means over one leg's strides; None where the events or markers do not give one."""

    stride_time_s: float
    stance_percent: float | None
    stride_length_m: float | None
    speed_m_s: float | None

    @property
    def cadence(self) -> float:
        """Steps a minute. A stride is two steps."""
        return 120 / self.stride_time_s


def summarise_strides(strides: Sequence[tuple[Cycle, MarkerStride | None]]) -> StrideSummary:
    """Speed is the distance of the strides that have markers over their time."""
    stances = [share for cycle, _ in strides if (share := stance_share(cycle)) is not None]
    seen = [stride for _, stride in strides if stride]
    distance_m = sum(stride.length_m for stride in seen)
    return StrideSummary(
        fmean(cycle.duration_s for cycle, _ in strides),
        100 * fmean(stances) if stances else None,
        distance_m / len(seen) if seen else None,
        distance_m / sum(stride.end_s - stride.start_s for stride in seen) if seen else None,
    )


def stride_of(cycle: Cycle, strides: Iterable[MarkerStride]) -> MarkerStride | None:
    """The marker stride that begins and ends with this cycle, if there is one."""
    slack_s = _SAME_STRIDE * cycle.duration_s
    for stride in strides:
        together = abs(stride.start_s - cycle.start_s) < slack_s and abs(stride.end_s - cycle.end_s) < slack_s
        if together and cycle.side in (stride.side, None):
            return stride
    return None


def marker_strides(recording: Recording) -> tuple[MarkerStride, ...]:
    """Every stride of each foot that has markers; none for a recording without them."""
    feet = foot_markers(recording)[0]
    if not feet:
        return ()
    try:
        events = marker_events(recording).events
    except InputError:  # the feet do not step
        return ()
    strides = []
    for side, (heel, toe) in feet.items():
        strikes = sorted(e.time_s for e in events if e.kind == "foot_strike" and e.side == side)
        for start_s, end_s in pairwise(strikes):
            length_m = stride_length(heel, toe, start_s, end_s)
            if _BELIEVABLE_LENGTH_M[0] <= length_m <= _BELIEVABLE_LENGTH_M[1]:
                strides.append(MarkerStride(side, start_s, end_s, round(length_m, 4)))
    return tuple(strides)


def stride_length(heel: Marker, toe: Marker, start_s: float, end_s: float) -> float:
    """Metres that the heel travels over the ground between two strikes; NaN if it is hidden at either.

    On a treadmill the ground moves, at the velocity that the toe has while it rests on the belt.
    """
    duration_s = end_s - start_s
    first_s, last_s = (start_s + share * duration_s for share in _FOOT_FLAT)
    ground = (_position(toe, last_s) - _position(toe, first_s)) / (last_s - first_s)
    if np.linalg.norm(ground) < _SLOWEST_BELT_M_S:
        ground = np.zeros(3)
    return float(np.linalg.norm(_position(heel, end_s) - _position(heel, start_s) - ground * duration_s))


def _position(marker: Marker, time_s: float) -> Array:
    """Interpolated between two frames. Some systems write zeros for a hidden marker."""
    frame = (time_s - marker.start_s) * marker.rate_hz
    before = min(int(np.floor(frame)), len(marker.positions) - 2)
    pair = marker.positions[max(0, before) : before + 2].astype(float)
    if before < 0 or not pair.any(axis=1).all():
        return np.full(3, np.nan)
    return pair[0] + (frame - before) * (pair[1] - pair[0])
