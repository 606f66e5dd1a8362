"""How a channel's level rises and falls, and whether its spectrum has a muscle's shape."""

from statistics import NormalDist

import numpy as np

from ..recording import Array
from .model import Activity
from .series import (
    HOP_S,
    SampleClock,
    block_power,
    blocks,
    brief,
    moving_mean,
    power_spectrum,
    quantile,
    quantiles,
)

WINDOW_BLOCKS = 4
_TICK_OVER_MEDIAN = 4.5  # three standard deviations of plain noise
_LOW_BAND_HZ = (40.0, 140.0)
_HIGH_BAND_HZ = (250.0, 400.0)


def levels_of(band: Array, clock: SampleClock, count: int = WINDOW_BLOCKS) -> Array:
    """The root mean square in windows of `count` blocks, one starting at each block."""
    return np.sqrt(moving_mean(block_power(band, clock.hop), count))


def _ranks(count: int) -> tuple[float, float]:
    """The quantiles of baseline and bursts. One short burst or rest in a long recording still counts."""
    duration_s = count * HOP_S
    return min(0.10, 1.0 / duration_s), 1 - min(0.05, 0.4 / duration_s)


def _sound_windows(missing: Array, clock: SampleClock, count: int) -> Array:
    """Windows with enough real samples; all of them where gaps leave too few."""
    if not missing.any():
        return np.ones(max(1, len(missing) // clock.hop - count + 1), dtype=bool)
    sound = moving_mean(blocks(missing, clock.hop).mean(axis=1), count) < 0.1
    return sound | (sound.sum() < 8)


def measure_activity(band: Array, missing: Array, clock: SampleClock, step: float, scale: float) -> Activity:
    """`band` is the cleaned signal in the muscle band; `scale` turns its levels into the channel's unit."""
    from scipy import fft

    powers = block_power(band, clock.hop)
    levels = np.sqrt(moving_mean(powers, WINDOW_BLOCKS))
    sound = _sound_windows(missing, clock, WINDOW_BLOCKS)
    baseline, burst, resting_level = quantiles(levels[sound], *_ranks(sound.sum()), 0.25)
    quiet = np.flatnonzero(sound & (levels <= resting_level))
    size = WINDOW_BLOCKS * clock.hop
    resting = np.lib.stride_tricks.sliding_window_view(band, size)[
        quiet[:: len(quiet) // 200 + 1] * clock.hop
    ]
    resting *= np.hanning(size).astype(band.dtype)
    resting_power = (np.abs(fft.rfft(resting)) ** 2).mean(axis=0, dtype=float)
    hz, power = power_spectrum(band, clock.rate_hz, window_s=0.1)
    typical = quiet[np.argmin(np.abs(levels[quiet] - baseline))] * clock.hop
    return Activity(
        brief(burst * scale),
        brief(max(baseline, step / np.sqrt(12)) * scale),
        clock.stretch(typical, typical + size),
        _variation(powers, missing, clock, bandwidth_hz=hz[1] * power.sum() ** 2 / (power @ power)),
        _tilt_db(hz, power),
        _tilt_db(np.fft.rfftfreq(size, 1 / clock.rate_hz), resting_power),
    )


def without_ticks(values: Array, clock: SampleClock, step: float) -> Array:
    """Zeroes the samples that stand far out of their own 50 ms. A burst lifts that level, and so stays."""
    size = 2 * clock.hop
    heights = np.abs(values)
    usual = np.maximum(np.median(blocks(heights, size), axis=1), step / 2)
    limit = _TICK_OVER_MEDIAN * usual[np.minimum(np.arange(len(values)) // size, len(usual) - 1)]
    return np.where(heights > limit, 0, values)


def _variation(powers: Array, missing: Array, clock: SampleClock, bandwidth_hz: float) -> float:
    """The spread of the level, over the spread that steady noise of this bandwidth has by chance."""
    count = 2 * WINDOW_BLOCKS
    levels = np.sqrt(moving_mean(powers, count))[_sound_windows(missing, clock, count)]
    ranks = _ranks(len(levels))
    low, high = np.maximum(quantiles(levels, *ranks), 1e-12)
    chance_sd = 0.5 / np.sqrt(bandwidth_hz * count * HOP_S)
    chance = chance_sd * (NormalDist().inv_cdf(ranks[1]) - NormalDist().inv_cdf(ranks[0]))
    return brief(np.log(high / low) / chance)


def _tilt_db(hz: Array, power: Array) -> float | None:
    """Muscle has far more power at low frequencies than at high ones; an amplifier's noise has not."""
    low, high = (power[(hz >= band[0]) & (hz <= band[1])] for band in (_LOW_BAND_HZ, _HIGH_BAND_HZ))
    if not len(high):
        return None
    return round(10 * float(np.log10(max(quantile(low, 0.5), 1e-30) / max(quantile(high, 0.5), 1e-30))), 1)


def measure_envelope(values: Array, missing: Array, clock: SampleClock) -> Activity:
    levels = moving_mean(blocks(np.abs(values), clock.hop).mean(axis=1), WINDOW_BLOCKS)
    sound = _sound_windows(missing, clock, WINDOW_BLOCKS)
    baseline, burst = quantiles(levels[sound], *_ranks(sound.sum()))
    typical = int(np.argmin(np.abs(levels - baseline))) * clock.hop
    return Activity(
        brief(burst), brief(baseline), clock.stretch(typical, typical + WINDOW_BLOCKS * clock.hop)
    )
