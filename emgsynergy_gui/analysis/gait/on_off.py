"""When in the gait cycle a muscle is on."""

import numpy as np

from ..recording import Array
from .cycles import POINTS

Phase = tuple[float, float]  # start and end, in % of the gait cycle

ON_SHARE = 0.25  # of the way from an envelope's lowest level to its peak
_SHORTEST_POINTS = 4


def is_on(mean_cycles: Array) -> Array:
    """For curves of … × POINTS, whether the muscle is on in each hundredth of the cycle (… × 100).

    Pauses under 4 % of the cycle are closed, and then bursts under 4 % dropped.
    """
    levels = (mean_cycles[..., :-1] + mean_cycles[..., 1:]) / 2
    low, high = levels.min(axis=-1, keepdims=True), levels.max(axis=-1, keepdims=True)
    return _without_brief(~_without_brief(levels <= low + ON_SHARE * (high - low)))


def _without_brief(mask: Array) -> Array:
    """Drops short runs of true values along the last axis, whose end joins its start."""
    steps = np.arange(_SHORTEST_POINTS)
    at = np.arange(POINTS - 1)[:, None]
    starts_long_run = np.asarray(mask[..., (at + steps) % (POINTS - 1)].all(axis=-1))
    return np.asarray(starts_long_run[..., at - steps].any(axis=-1))


def phases_of(on: Array) -> tuple[Phase, ...]:
    """The runs of one row of `is_on`. A burst that spans the foot strike is two phases."""
    edges = np.flatnonzero(np.diff(on, prepend=False, append=False)).reshape(-1, 2)
    return tuple((float(start), float(end)) for start, end in edges)
