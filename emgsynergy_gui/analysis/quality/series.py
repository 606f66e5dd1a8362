"""Small tools on sampled signals that the measurements share."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..recording import Array
from .model import HIGH_PASSES_HZ, Stretch

MUSCLE_BAND_HZ = (20.0, 450.0)
HOP_S = 0.025
# A long recording can hold thousands of stretches; the project keeps this many of each kind.
MOST_STRETCHES = 40


def brief(value: float) -> float:
    """Four digits are plenty, and keep the project file small."""
    return float(f"{value:.4g}")


def quantiles(values: Array, *shares: float) -> list[float]:
    """As `np.quantile`, for values without NaN. Sorting takes a fraction of its time."""
    ordered, last = np.sort(values), len(values) - 1
    found = []
    for share in shares:
        below = int(share * last)
        low, high = float(ordered[below]), float(ordered[min(below + 1, last)])
        found.append(low + (share * last - below) * (high - low))
    return found


def quantile(values: Array, share: float) -> float:
    return quantiles(values, share)[0]


@dataclass(frozen=True)
class SampleClock:
    rate_hz: float
    start_s: float
    length: int

    def samples(self, seconds: float) -> int:
        return max(1, round(seconds * self.rate_hz))

    @property
    def hop(self) -> int:
        """The samples in one block, the unit in which levels are followed over time."""
        return self.samples(HOP_S)

    def time(self, index: float) -> float:
        return round(float(self.start_s + min(max(index, 0), self.length - 1) / self.rate_hz), 4)

    def stretch(self, first: float, after: float) -> Stretch:
        return self.time(first), self.time(after)


class Bands:
    """One transform, from which any band is cut with the gain of a zero-phase Butterworth filter.

    In single precision, which is ample for signals at unit size and twice as fast. The `wanted` bands, each
    a low and a high frequency, are cut at once, which takes half as long as cutting four one by one.
    """

    def __init__(self, values: Array, rate_hz: float, *wanted: tuple[float, float]) -> None:
        from scipy import fft

        self._length, self._rate_hz = len(values), rate_hz
        self._margin = min(len(values) - 1, round(0.5 * rate_hz))
        self._size = fft.next_fast_len(len(values) + 2 * self._margin, real=True)
        after = self._size - len(values) - self._margin
        self._spectrum = fft.rfft(_mirrored(values.astype(np.float32, copy=False), self._margin, after))
        self._cut = dict(zip(wanted, self._bands(wanted), strict=True)) if wanted else {}

    def between(self, low_hz: float, high_hz: float) -> Array:
        band = low_hz, high_hz
        return self._cut[band] if band in self._cut else self._bands((band,))[0]

    def _bands(self, bands: tuple[tuple[float, float], ...]) -> Array:
        from scipy import fft

        signals = fft.irfft(
            self._spectrum * _band_gains(self._size, self._rate_hz, bands), self._size, overwrite_x=True
        )
        return signals[:, self._margin : self._margin + self._length]


def _mirrored(values: Array, before: int, after: int) -> Array:
    if after >= len(values) - 1:
        return np.pad(values, (before, after), mode="reflect")
    return np.concatenate([values[before:0:-1], values, values[-2 : -2 - after : -1]])


@lru_cache(maxsize=6)
def _band_gains(size: int, rate_hz: float, bands: tuple[tuple[float, float], ...]) -> Array:
    hz = np.fft.rfftfreq(size, 1 / rate_hz)
    gains = np.array([high_pass_gain(hz, low) * (1 - high_pass_gain(hz, high)) for low, high in bands])
    return np.where(gains > 1e-12, gains, 0).astype(np.complex64)  # subnormal numbers are slow


def thinned(values: Array) -> Array:
    """Enough of a long signal for a median. A prime stride keeps step with no mains cycle."""
    return values[:: next(n for n in (1, 7, 23, 97, 401) if len(values) <= 20_000 * n or n == 401)]


def high_pass_gain(hz: Array, cutoff_hz: float) -> Array:
    """In amplitude, for order 4 run forward and backward."""
    if not cutoff_hz:
        return np.ones_like(hz)
    steep = np.square(np.square(np.square(hz / cutoff_hz)))
    return steep / (1 + steep)


def left_by_high_passes(hz: Array, power: Array) -> tuple[float, ...]:
    return tuple(float(power @ high_pass_gain(hz, cutoff) ** 2) for cutoff in HIGH_PASSES_HZ)


@lru_cache(maxsize=16)
def _welch_windows(length: int, size: int) -> tuple[Array, Array]:
    """Where the half-overlapping windows start, and their taper."""
    count = int(np.ceil(2 * (length - size) / size)) + 1
    return np.linspace(0, length - size, count).astype(int), np.hanning(size + 2)[1:-1]


def power_spectrum(values: Array, rate_hz: float, window_s: float = 1.0) -> tuple[Array, Array]:
    """Welch's estimate as power in each bin, so that the bins add up to the mean square."""
    from scipy import fft

    size = min(len(values), max(8, round(window_s * rate_hz)))
    starts, taper = _welch_windows(len(values), size)
    pieces = np.lib.stride_tricks.sliding_window_view(values, size)[starts]
    pieces *= taper.astype(values.dtype)
    parts = fft.rfft(pieces).view(values.dtype)
    power = np.einsum("ij,ij->j", parts, parts).reshape(-1, 2).sum(axis=1, dtype=float) / len(starts)
    return fft.rfftfreq(size, 1 / rate_hz), 2 * power / (size * float(taper @ taper))


def blocks(values: Array, size: int) -> Array:
    """Rows of `size` samples; what is left over at the end is dropped."""
    return values[: len(values) // size * size].reshape(-1, size)


def block_power(values: Array, size: int) -> Array:
    rows = blocks(values, size)
    return np.einsum("ij,ij->i", rows, rows).astype(float) / size


def moving_mean(values: Array, count: int) -> Array:
    """Entry i is the mean of `count` values from i on."""
    count = min(count, len(values))
    return np.convolve(values, np.full(count, 1 / count), mode="valid")


def runs(mask: Array) -> Array:
    """A row for each run of true values: its first index, and the one after its last."""
    edged = np.zeros(len(mask) + 2, dtype=bool)
    edged[1:-1] = mask
    return (edged[1:] != edged[:-1]).nonzero()[0].reshape(-1, 2)


def mask_of(spans: Array, length: int) -> Array:
    if not len(spans):
        return np.zeros(length, dtype=bool)
    change = np.zeros(length + 1, dtype=np.int32)
    np.add.at(change, np.clip(spans[:, 0], 0, length), 1)
    np.add.at(change, np.clip(spans[:, 1], 0, length), -1)
    return np.cumsum(change[:-1]) > 0


def groups_of(spans: Array) -> list[Array]:
    """Ordered spans in at most MOST_STRETCHES groups, split at the widest distances between them."""
    if not len(spans):
        return []
    distances = spans[1:, 0] - spans[:-1, 1]
    return np.split(spans, np.sort(np.argsort(-distances, kind="stable")[: MOST_STRETCHES - 1]) + 1)


def share_near(stretches: Iterable[Stretch], span: Stretch, margin_s: float) -> float:
    """The share of `span` that lies within `margin_s` of any of the stretches."""
    covered, reached = 0.0, span[0]
    for start, end in sorted(stretches):
        end = min(end + margin_s, span[1])
        covered += max(0.0, end - max(start - margin_s, reached))
        reached = max(reached, end)
    return covered / (span[1] - span[0]) if span[1] > span[0] else 0.0
