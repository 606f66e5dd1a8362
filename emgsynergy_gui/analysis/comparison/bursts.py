"""Bursts of an activation (Cheung et al. 2009)."""

from dataclasses import dataclass

import numpy as np

from ..recording import Array

BURST_THRESHOLD = 0.05  # of a synergy's highest activation
GAP_S, SHORTEST_S = 0.02, 0.04

# Durations are sums of steps, so a burst of exactly the shortest length must survive rounding.
_ROUNDING_S = 1e-9


@dataclass(frozen=True)
class Burst:
    onset_s: float  # from the first sample given
    duration_s: float
    peak: float


def find_bursts(
    activation: Array,
    step_s: float,
    threshold: float,
    *,
    gap_s: float = GAP_S,
    shortest_s: float = SHORTEST_S,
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


def burst_totals(above: Array, step_s: Array) -> tuple[Array, Array]:
    """The number and the total time of `find_bursts`' bursts, for many activations at once.

    `above` says, along its last axis, which samples are over the threshold. `step_s` fits the others.
    """
    shape, steps = above.shape[:-1], np.broadcast_to(step_s, above.shape[:-1]).ravel()
    rows, edges = np.nonzero(np.diff(above.reshape(len(steps), -1), prepend=False, append=False))
    rows, starts, stops = rows[::2], edges[::2], edges[1::2]
    first = np.ones(len(rows), bool)  # whether a stretch begins a burst, and does not carry one on
    first[1:] = (rows[1:] != rows[:-1]) | ((starts[1:] - stops[:-1]) * steps[rows[1:]] >= GAP_S - _ROUNDING_S)
    rows = rows[first]
    durations = (stops[np.roll(first, -1)] - starts[first]) * steps[rows]
    kept = durations >= SHORTEST_S - _ROUNDING_S
    counts, times = (np.bincount(rows[kept], each, len(steps)) for each in (None, durations[kept]))
    return counts.reshape(shape), times.reshape(shape)
