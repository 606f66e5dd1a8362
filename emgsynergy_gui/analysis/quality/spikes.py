"""Isolated spikes: a few samples far outside both their surroundings and the channel's bursts."""

from dataclasses import dataclass

import numpy as np

from ..recording import Array
from .model import Spike
from .series import MOST_STRETCHES, SampleClock, brief, runs

_HALF_WIDTH_S = 0.005
_FLANK_S = 0.025
_LEAST_ISOLATION = 6.0
_LEAST_SIZE = 1.5
_LEAST_SCORE = 6.0


@dataclass(frozen=True)
class Outlier:
    index: int
    height: float
    isolation: float  # its height over the standard deviation on either side of it
    area: float
    abrupt: bool


def take_out_spikes(values: Array, clock: SampleClock, step: float) -> tuple[Array, list[Outlier]]:
    """The signal with its outliers bridged, so that they count towards no other measurement."""
    half = max(2, clock.samples(_HALF_WIDTH_S))
    inner, flank = 2 * half + 1, max(12, clock.samples(_FLANK_S))
    # Single precision takes half the time, but loses a faint signal's variance on a large offset.
    for precision in (np.float32, np.float64):
        samples = values.astype(precision, copy=False)
        level = _flank_mean(samples, half, flank)
        offset = np.square(level)
        variance = _flank_mean(np.square(samples), half, flank) - offset
        if (1000 * variance >= offset).all():
            break
    least = max(step**2, 1e-6 * (values @ values / len(values) - values.mean() ** 2))
    np.maximum(variance, float(least), out=variance)
    heights = np.abs(samples - level)
    isolated = runs(np.square(heights) > _LEAST_ISOLATION**2 * variance)
    cleaned = values.copy() if len(isolated) else values
    outliers: list[Outlier] = []
    for first, after in isolated:
        peak = first + int(np.argmax(heights[first:after]))
        if outliers and peak - outliers[-1].index <= inner:
            if heights[peak] <= outliers[-1].height:
                continue
            outliers.pop()
        around = slice(max(0, peak - half), peak + half + 1)
        shape, spread = values[around] - level[peak], float(variance[peak]) ** 0.5
        height = float(heights[peak])
        area = float(np.abs(shape).sum()) / clock.rate_hz
        outliers.append(Outlier(int(peak), height, height / spread, area, _is_abrupt(shape)))
        cleaned[around] = level[peak] + np.clip(shape, -2 * spread, 2 * spread)
    return cleaned, outliers


def _flank_mean(values: Array, half: int, flank: int) -> Array:
    """At each sample, the mean of `flank` samples on either side, passing over the nearest `half`."""
    reach = half + flank
    sides = _moving_sum(np.concatenate([values[reach - 1 :: -1], values, values[: -reach - 1 : -1]]), flank)
    mean: Array = sides[: len(values)] + sides[flank + 2 * half + 1 :]
    mean *= 1 / (2 * flank)
    return mean


def _moving_sum(values: Array, count: int) -> Array:
    """By doubling the window, which is quicker than a running total and rounds less."""
    if count == 1:
        return values
    half = _moving_sum(values, count // 2)
    sums: Array = half[: -(count // 2)] + half[count // 2 :]
    if count % 2:
        sums = sums[:-1]
        sums += values[count - 1 :]
    return sums


def _is_abrupt(shape: Array) -> bool:
    """A motor unit's potential takes a few samples to rise, and swings back; a glitch need do neither."""
    rebound, height = sorted((max(0, shape.max()), max(0, -shape.min())))
    jump = np.abs(np.diff(shape)).max()
    return bool(jump >= 1.6 * height or (jump >= 0.8 * height and rebound <= 0.2 * height))


def describe_spikes(outliers: list[Outlier], burst: float, clock: SampleClock) -> tuple[Spike, ...]:
    """Single motor units stand out of a quiet baseline too, so height over the bursts counts as well."""
    edge = clock.samples(0.01)  # many devices settle during their first samples
    spikes = [
        Spike(clock.time(outlier.index), brief(score), brief(outlier.area / 0.1 / burst))
        for outlier in outliers
        if outlier.height >= _LEAST_SIZE * burst and edge <= outlier.index < clock.length - edge
        for score in [np.sqrt(outlier.isolation * outlier.height / burst) * (2 if outlier.abrupt else 1)]
        if score >= _LEAST_SCORE
    ]
    return tuple(sorted(spikes, key=lambda spike: -spike.score)[:MOST_STRETCHES])
