"""What has already been done to a signal, and which mains hum it carries."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ..recording import Array, Channel

SignalKind = Literal["raw", "rectified", "envelope"]

_MOST_SAMPLES = 1 << 15
# Raw surface EMG has nearly all of its power above this frequency, and an envelope nearly none.
_SPLIT_HZ = 25.0


def _middle(samples: Array) -> Array:
    present = np.isfinite(samples)
    finite = samples if present.all() else samples[present]
    start = max(0, (len(finite) - _MOST_SAMPLES) // 2)
    return finite[start : start + _MOST_SAMPLES].astype(float)


def _spectrum(values: Array, rate_hz: float) -> tuple[Array, Array]:
    power = np.abs(np.fft.rfft((values - values.mean()) * np.hanning(len(values)))) ** 2
    return np.fft.rfftfreq(len(values), 1 / rate_hz), power


def signal_kind(samples: Array, rate_hz: float) -> SignalKind:
    """Judged by shape alone, so that gain and a converter's offset make no difference."""
    values = _middle(samples)
    if len(values) < 8 or np.count_nonzero(values < 0) > 0.2 * len(values):
        return "raw"
    low, median, high = np.percentile(values, [0.5, 50, 99.5])
    # Smoothing can undershoot zero a little. A signal that sits far above zero is raw, with an offset.
    if high <= 0 or low < -0.08 * high or low > 0.7 * high:
        return "raw"
    frequencies, power = _spectrum(values, rate_hz)
    if power[frequencies > _SPLIT_HZ].sum() < 0.1 * power.sum() or rate_hz < 4 * _SPLIT_HZ:
        return "envelope"
    one_sided = values.min() >= 0 and high - median > 2.5 * (median - low)
    return "rectified" if one_sided else "raw"


def signal_kinds(channels: Sequence[Channel]) -> list[SignalKind]:
    """Among raw channels of the same rate and unit, one that looks smooth is a raw one with a fault."""
    kinds = [signal_kind(channel.samples, channel.rate_hz) for channel in channels]
    votes: dict[tuple[float, str], Counter[SignalKind]] = defaultdict(Counter)
    for channel, kind in zip(channels, kinds, strict=True):
        middle = _middle(channel.samples)
        if len(middle) and np.ptp(middle):
            votes[channel.rate_hz, channel.unit][kind] += 1
    alike = [votes[channel.rate_hz, channel.unit] for channel in channels]
    return [
        count.most_common(1)[0][0] if count and 2 * max(count.values()) > count.total() else kind
        for kind, count in zip(kinds, alike, strict=True)
    ]


def mains_frequency(samples: Array, rate_hz: float) -> float | None:
    """50 or 60 if a line there, or at a harmonic, stands well above its neighbourhood."""
    values = _middle(samples)
    if len(values) < rate_hz / 2 or not values.std():
        return None
    frequencies, power = _spectrum(values, rate_hz)
    half_width = max(0.3, 1.5 * rate_hz / len(values))

    def prominence(line_hz: float) -> float:
        distance = np.abs(frequencies - line_hz)
        around = power[(distance > half_width) & (distance < half_width + 10)]
        return float(power[distance <= half_width].mean() / max(np.median(around), 1e-300))

    scores = {
        mains: max((prominence(mains * k) for k in (1, 2, 3) if mains * k < 0.48 * rate_hz), default=0.0)
        for mains in (50.0, 60.0)
    }
    best = max(scores, key=lambda mains: scores[mains])
    return best if scores[best] > 10 else None
