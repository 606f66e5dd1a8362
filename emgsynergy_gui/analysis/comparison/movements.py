"""Measures of single movements (Oscari et al. 2016). Profiles are movements × points, from onset to end."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..envelopes import Episode
from ..recording import Array, Cycle
from ..segmentation.signals import low_pass

EDGE_SHARE = 0.2
PROFILE_POINTS = 100

_SMOOTHING_HZ = 15.0


def along_main_axis(velocity: Array, rate_hz: float) -> Array:
    """Velocity (samples × axes), smoothed and projected on the line along which it is greatest.

    The line points the way of the axis that it follows most.
    """
    smooth = low_pass(velocity, rate_hz, _SMOOTHING_HZ, 4)
    line = np.linalg.eigh(smooth.T @ smooth)[1][:, -1]
    return smooth @ (line * np.sign(line[np.abs(line).argmax()]))


def profile_of(cycle: Cycle, times: Array, samples: Array) -> Array:
    """The signal at PROFILE_POINTS even steps from the cycle's start to its end."""
    return np.interp(np.linspace(cycle.start_s, cycle.end_s, PROFILE_POINTS), times, samples)


def cue_period(people: Sequence[Sequence[Episode]]) -> float:
    """The median time from one onset to the next in the same trial, in seconds; NaN if there is none."""
    gaps = [
        after.cycle.start_s - before.cycle.start_s
        for episodes in people
        for before, after in pairwise(episodes)
        if before.trial_id == after.trial_id
    ]
    return float(np.median(gaps)) if gaps else np.nan


def half_distance(velocities: Array, durations_s: Sequence[float]) -> float:
    """Half the mean distance travelled, which is the distance from the middle to a target."""
    return float((np.abs(velocities.mean(axis=1)) * durations_s).mean() / 2)


def from_the_straight_line(sideways: Array, baseline: Array) -> Array:
    """Sideways positions less their median at the ends of the baseline movements, where the targets are."""
    return sideways - np.median(baseline[:, [0, -1]])


def edge_means(activations: Array) -> tuple[Array, Array]:
    """The means over the first and the last 20 % of the last axis."""
    points = max(1, round(EDGE_SHARE * activations.shape[-1]))
    return activations[..., :points].mean(axis=-1), activations[..., -points:].mean(axis=-1)


def peak_lag(activations: Array, velocities: Array) -> Array:
    """(Time of peak activation − time of peak speed) / movement time, as movements × synergies.

    `activations` is movements × synergies × points. A silent synergy has no peak and gives NaN.
    """
    peak = activations.argmax(axis=2) / (activations.shape[2] - 1)
    fastest = np.abs(velocities).argmax(axis=1) / (velocities.shape[1] - 1)
    return np.where(activations.max(axis=2) > 0, peak - fastest[:, None], np.nan)


def lateral_error(sideways: Array, velocities: Array, target_distance: float) -> Array:
    """The mean of −sign(velocity) · sideways position / target distance, for each movement.

    The sign makes the errors of a velocity-dependent force add up over both directions.
    """
    return (-np.sign(velocities) * sideways).mean(axis=1) / abs(target_distance)


def profile_correlation(velocities: Array, reference: Array) -> Array:
    """Pearson's r of each profile with the reference; NaN where either is flat."""
    centred = velocities - velocities.mean(axis=1, keepdims=True)
    typical = reference - reference.mean()
    norms = np.linalg.norm(centred, axis=1) * np.linalg.norm(typical)
    return np.divide(centred @ typical, norms, out=np.full(len(norms), np.nan), where=norms > 0)


def speed_correlations(
    velocities: Array, directions: Array, baseline: Array, baseline_directions: Array
) -> Array:
    """Each profile's r with the baseline's mean profile in its direction; NaN where the baseline has none."""
    found = np.full(len(velocities), np.nan)
    for direction in np.unique(baseline_directions):
        same = directions == direction
        found[same] = profile_correlation(
            velocities[same], baseline[baseline_directions == direction].mean(axis=0)
        )
    return found
