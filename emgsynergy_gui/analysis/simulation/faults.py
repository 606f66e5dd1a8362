"""Electrode faults to plant in a clean raw signal. Sizes are multiples of its standard deviation."""

import numpy as np

from ..recording import Array

# Time from the main peak (s), width (s) and height of the P, Q, R, S and T waves.
_HEART_WAVES = (
    (-0.18, 0.025, 0.1),
    (-0.03, 0.008, -0.12),
    (0, 0.01, 1),
    (0.03, 0.009, -0.3),
    (0.25, 0.045, 0.22),
)


def _times(samples: Array, rate_hz: float) -> Array:
    return np.arange(len(samples)) / rate_hz


def _bell(times: Array, at_s: float, width_s: float) -> Array:
    return np.exp(-0.5 * np.minimum(np.abs(times - at_s) / width_s, 12) ** 2)


def unplugged(samples: Array, rng: np.random.Generator, size: float = 0.03) -> Array:
    return size * samples.std() * rng.standard_normal(len(samples))


def ticking(samples: Array, rng: np.random.Generator, share: float = 0.04, size: float = 0.01) -> Array:
    """An open input: faint noise in which this share of the samples are ticks several times as large."""
    ticks = (rng.random(len(samples)) < share) * rng.laplace(0, 6, len(samples))
    return unplugged(samples, rng, size) + size * samples.std() * ticks


def between_rails(samples: Array, rate_hz: float, rng: np.random.Generator, size: float = 20.0) -> Array:
    """An electrode that has lost contact: it drifts from one end of the range to the other."""
    drift = with_sway(samples, rate_hz, rng, 4 * size)
    return np.clip(drift, -size * samples.std(), size * samples.std())


def fallen_off(samples: Array, rate_hz: float, rng: np.random.Generator, at_s: float) -> Array:
    first = round(at_s * rate_hz)
    return np.concatenate([samples[:first], unplugged(samples, rng)[first:]])


def with_noise(samples: Array, rng: np.random.Generator, size: float) -> Array:
    return samples + unplugged(samples, rng, size)


def with_hum(samples: Array, rate_hz: float, size: float, mains_hz: float = 50.0) -> Array:
    """`size` is the root mean square of the fundamental; the third and fifth harmonics are weaker."""
    phase = 2 * np.pi * mains_hz * _times(samples, rate_hz)
    hum = np.sin(phase) + 0.3 * np.sin(3 * phase + 1) + 0.1 * np.sin(5 * phase + 2)
    return samples + np.sqrt(2) * size * samples.std() * hum


def clipped(samples: Array, share: float) -> Array:
    """Cut off at the height that this share of the samples exceeds."""
    middle = np.median(samples)
    rail = np.quantile(np.abs(samples - middle), 1 - share)
    return np.clip(samples, middle - rail, middle + rail)


def with_dropout(samples: Array, rate_hz: float, at_s: float, length_s: float, fill: float | None) -> Array:
    """A `fill` of None holds the last value."""
    spoiled, first = np.array(samples, dtype=float), round(at_s * rate_hz)
    spoiled[first : first + round(length_s * rate_hz)] = spoiled[first] if fill is None else fill
    return spoiled


def with_sway(samples: Array, rate_hz: float, rng: np.random.Generator, size: float) -> Array:
    """A cable that swings throughout, at 1 to 8 Hz."""
    times = _times(samples, rate_hz)
    sway = sum(np.sin(2 * np.pi * rng.uniform(1, 8) * times + rng.uniform(0, 7)) for _ in range(3))
    return samples + size * samples.std() * sway / np.std(sway)


def with_knocks(samples: Array, rate_hz: float, at_s: Array, size: float, width_s: float = 0.05) -> Array:
    times = _times(samples, rate_hz)
    return samples + size * samples.std() * sum(_bell(times, time, width_s) for time in at_s)


def with_ringing(samples: Array, rate_hz: float, size: float, ring_hz: float, every_s: float) -> Array:
    """A sensor that is shaken by each footfall."""
    since = _times(samples, rate_hz) % every_s
    return samples + size * samples.std() * np.exp(-since / 0.08) * np.sin(2 * np.pi * ring_hz * since)


def with_spikes(samples: Array, rate_hz: float, at_s: Array, size: float, width_s: float = 0.001) -> Array:
    spoiled = np.array(samples, dtype=float)
    for number, time in enumerate(at_s):
        first = round(time * rate_hz)
        spoiled[first : first + max(1, round(width_s * rate_hz))] += (-1) ** number * size * samples.std()
    return spoiled


def with_heartbeat(
    samples: Array, rate_hz: float, rng: np.random.Generator, size: float, per_minute: float = 75.0
) -> Array:
    """`size` is the height of the main peak. Intervals and heights vary a little, as with breathing."""
    times, interval_s = _times(samples, rate_hz), 60 / per_minute
    beats = np.cumsum(rng.normal(interval_s, 0.03 * interval_s, int(times[-1] / interval_s) + 2))
    heart = np.zeros(len(samples))
    for beat in beats - rng.uniform(0, interval_s):
        near, gain = slice(*np.searchsorted(times, [beat - 0.4, beat + 0.5])), rng.normal(1, 0.06)
        for delay, width, height in _HEART_WAVES:
            heart[near] += gain * height * _bell(times[near], beat + delay, width)
    return samples + size * samples.std() * heart
