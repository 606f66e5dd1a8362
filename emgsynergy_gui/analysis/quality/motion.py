"""Motion artefact: slow swings below the muscle's band, and jolts that ring just inside it."""

import numpy as np

from ..recording import Array
from .activity import WINDOW_BLOCKS, levels_of
from .model import MotionArtefact
from .series import (
    MUSCLE_BAND_HZ,
    Bands,
    SampleClock,
    brief,
    left_by_high_passes,
    mask_of,
    power_spectrum,
    quantile,
    runs,
    thinned,
)

SLOW_BAND_HZ = (0.0, MUSCLE_BAND_HZ[0])
_SMALLEST_SWING = 0.75
_MOST_SWINGS = 20
_FAST_HZ = 100.0
# A jolt is this many times the level that the channel stays below for three quarters of the time.
_JOLT_CREST = 8.0


def measure_motion(
    bands: Bands, band: Array, missing: Array, muscle: Bands, burst: float, clock: SampleClock
) -> MotionArtefact:
    """`band` is the cleaned signal in the muscle band, and `muscle` its transform."""
    slow = bands.between(*SLOW_BAND_HZ)
    slow = slow - quantile(thinned(slow), 0.5)
    slow[missing] = 0  # the line across a gap is no swing
    stride = max(1, int(clock.rate_hz // 200))
    hz, power = power_spectrum(slow[::stride], clock.rate_hz / stride)
    left = np.array(left_by_high_passes(hz, power / max(power.sum(), 1e-300))) * slow.var() / np.mean(band**2)

    sizes = levels_of(slow, clock) / burst
    swings = []
    windows = runs(sizes >= max(_SMALLEST_SWING, sizes.max() / 4)) + np.array([0, WINDOW_BLOCKS - 1])
    for first, after in runs(mask_of(windows, len(sizes) + WINDOW_BLOCKS - 1)):  # overlapping ones are one
        stretch = clock.stretch(first * clock.hop, after * clock.hop)
        swings.append((*stretch, brief(sizes[first:after].max())))
    largest = tuple(sorted(swings, key=lambda swing: -swing[2])[:_MOST_SWINGS])

    levels = levels_of(band, clock, 2)
    peak = int(np.argmax(levels))
    if clock.rate_hz < 500 or levels[peak] < _JOLT_CREST * quantile(levels, 0.75):
        return MotionArtefact(tuple(map(brief, left)), largest)
    size = levels[peak] / levels_of(muscle.between(_FAST_HZ, MUSCLE_BAND_HZ[1]), clock, 2).max()
    at = clock.stretch((peak - 1) * clock.hop, (peak + 3) * clock.hop)
    return MotionArtefact(tuple(map(brief, left)), largest, brief(size), at, brief(levels[peak] / burst))
