"""What a channel's samples look like, whatever it is called: a signal, a clock, codes or a constant."""

from typing import Literal

import numpy as np

from ..recording import Array

# "counter" is exact, so no electrode gives it. A drifting electrode may give "clock".
Pattern = Literal["signal", "counter", "clock", "codes", "constant"]

_FEWEST_SAMPLES = 20  # with fewer, anything may rise steadily by chance
_WINDOW = 4000
_MOST_CODES = 100
_SHORTEST_RUN = 10  # samples for which a code typically stays; a quiet converter flickers faster
_UNIX_TIME = 1e8


def sample_pattern(samples: Array) -> Pattern:
    """One channel's pattern. NaN is ignored, and "signal" means only that nothing speaks against it."""
    if len(samples) < _FEWEST_SAMPLES:
        return "signal"
    if len(samples) > _WINDOW and _rises_and_falls(samples[len(samples) // 2 :][:_WINDOW]):
        return "signal"  # spares a pass over a long recording
    values = _ordinary(samples)
    if len(values) < _FEWEST_SAMPLES:
        return "signal" if len(values) else "constant"
    steps = np.diff(values)
    changes = np.flatnonzero(steps)
    if not len(changes):
        return "constant"
    runs = np.diff(changes, prepend=-1, append=len(steps))
    if pattern := _counting(values, steps[changes], runs):
        return pattern
    levels = np.unique(values[np.r_[0, changes + 1]])
    if len(levels) <= _MOST_CODES and np.median(runs) >= _SHORTEST_RUN:
        return "codes"
    return "signal"


def _ordinary(samples: Array) -> Array:
    """Without NaN, and without damaged values whose squares would overflow."""
    values = samples.astype(float)
    return values[np.abs(values) < 1e100]


def _rises_and_falls(window: Array) -> bool:
    rises, falls = np.mean(window[1:] > window[:-1]), np.mean(window[1:] < window[:-1])
    if rises < 0.35 or falls < 0.35:
        return False
    # Times with jitter rise and fall too, but get somewhere.
    return bool(abs(float(window[-1]) - float(window[0])) < 0.1 * np.abs(np.diff(window.astype(float))).sum())


def _counting(values: Array, steps: Array, runs: Array) -> Pattern | None:
    """`steps` are the changes between samples that are not zero, and `runs` the lengths between them."""
    if np.count_nonzero(steps < 0) > len(steps) / 2:
        steps = -steps
    restarts: Array = (steps < -10 * np.median(np.abs(steps))) | (steps < -0.6 * np.ptp(values))
    onward = steps[~restarts]
    if len(onward) < max(2 * int(np.count_nonzero(restarts)), 5) or onward.sum() < 0.5 * np.abs(onward).sum():
        return None
    usual = np.median(onward)
    even = np.mean(np.abs(onward - usual) <= 0.01 * usual) > 0.9
    if (even and np.mean(runs == 1) > 0.9) or np.abs(values).min() > _UNIX_TIME:
        return "counter"
    if restarts.any():
        return "clock" if even else None
    # An envelope may rise throughout one movement, but not in a straight line, nor for long.
    straight = abs(np.corrcoef(np.arange(len(values)), values - values[0])[0, 1]) > 0.995
    return "clock" if even or straight or (len(values) >= 1000 and onward.min() > 0) else None


def roughness(samples: Array) -> float:
    """Sample-to-sample change against overall spread: about 1 for raw EMG, near 0 for a force or a switch."""
    values = _ordinary(samples[:50_000])
    spread = values.std() if len(values) > 2 else 0.0
    return float(np.diff(values).std() / spread) if spread else 0.0
