"""Tonic activity: what a muscle does to hold the limb, before and after a movement."""

from collections.abc import Sequence

import numpy as np

from ..recipe import Amplitude
from ..recording import Array, Cycle

_SHORTEST_REST_S = 0.03


def tonic_levels(
    times: Array, envelope: Array, cycles: Sequence[Cycle], settings: Amplitude
) -> list[tuple[float, float] | None]:
    """For each movement, in order of time, the envelope's mean before its onset and after its end.

    None where there is no rest on one side. A rest too short for the window gives its middle third.
    """
    gap_s, window_s = settings.tonic_gap_ms / 1000, settings.tonic_window_ms / 1000

    def level(edge_s: float, limit_s: float) -> float | None:
        rest_s, away = abs(limit_s - edge_s), np.sign(limit_s - edge_s)
        near_s, far_s = gap_s, gap_s + window_s
        if rest_s < 2 * gap_s + window_s:
            near_s, far_s = rest_s / 3, 2 * rest_s / 3
        moments = edge_s + away * np.linspace(near_s, far_s, 50)
        return float(np.interp(moments, times, envelope).mean()) if rest_s >= _SHORTEST_REST_S else None

    ends = [times[0], *(cycle.end_s for cycle in cycles)]
    starts = [*(cycle.start_s for cycle in cycles), times[-1]]
    levels = []
    for cycle, previous_s, next_s in zip(cycles, ends[:-1], starts[1:], strict=True):
        before = level(cycle.start_s, min(previous_s, cycle.start_s))
        after = level(cycle.end_s, max(next_s, cycle.end_s))
        levels.append(None if before is None or after is None else (before, after))
    return levels


def tonic_line(moments: Array, cycle: Cycle, levels: tuple[float, float] | None) -> Array:
    """A straight line from the level before the onset to the level after the end, at these moments."""
    return np.interp(moments, (cycle.start_s, cycle.end_s), levels or (0, 0))
