"""Bursts of an activation (Cheung et al. 2009)."""

from dataclasses import dataclass

import numpy as np

from ..recording import Array

BURST_THRESHOLD = 0.05  # of a synergy's highest activation

# Durations are sums of steps, so a burst of exactly the shortest length must survive rounding.
_ROUNDING_S = 1e-9


@dataclass(frozen=True)
class Burst:
    onset_s: float  # from the first sample given
    duration_s: float
    peak: float


def find_bursts(
    activation: Array, step_s: float, threshold: float, *, gap_s: float = 0.02, shortest_s: float = 0.04
) -> tuple[Burst, ...]:
    """Stretches above `threshold`; gaps under `gap_s` are closed, then bursts under `shortest_s` dropped.

    Each sample stands for one step of time, so four samples 10 ms apart last 40 ms.
    """
    edges = np.flatnonzero(np.diff(activation > threshold, prepend=False, append=False))
    stretches: list[list[int]] = []
    for start, stop in edges.reshape(-1, 2).tolist():
        if stretches and (start - stretches[-1][1]) * step_s < gap_s - _ROUNDING_S:
            stretches[-1][1] = stop
        else:
            stretches.append([start, stop])
    return tuple(
        Burst(start * step_s, (stop - start) * step_s, float(activation[start:stop].max()))
        for start, stop in stretches
        if (stop - start) * step_s >= shortest_s - _ROUNDING_S
    )
