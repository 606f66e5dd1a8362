"""Steps that every event detector shares."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..recording import Array, Event, Recording, Side

SIDES: tuple[Side, Side] = ("left", "right")
OTHER_SIDE: dict[Side, Side] = {"left": "right", "right": "left"}


@dataclass(frozen=True, eq=False)
class DetectorSignal:
    """A signal as a detector saw it."""

    label: str
    samples: Array
    rate_hz: float
    start_s: float
    side: Side | None = None

    def time_at(self, index: float) -> float:
        return round(float(self.start_s + index / self.rate_hz), 5)


@dataclass(frozen=True, eq=False)
class DetectedEvents:
    """What a detector gives."""

    events: tuple[Event, ...]
    description: str
    warnings: tuple[str, ...] = ()
    traces: tuple[DetectorSignal, ...] = ()  # what the events were read from
    quantity: str = ""  # of the traces, with its unit
    level: float | None = None  # the threshold on the traces
    sensors: tuple[str, ...] = ()  # plates or switches whose foot the user may name


def runs(mask: Array) -> Array:
    """The start and the stop (exclusive) of each run of true values, as rows."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def spans_above(samples: Array, low: float, high: float, shortest: float, bridge: float = 0) -> Array:
    """Runs above `low` that reach `high`, so that chatter about either level starts nothing.

    Gaps under `bridge` samples are closed, also at the ends; then runs under `shortest` are dropped.
    """
    spans = runs(samples > low)
    reached = np.concatenate([[0], np.cumsum(samples >= high)])
    spans = spans[reached[spans[:, 1]] > reached[spans[:, 0]]]
    if len(spans):
        apart = spans[1:, 0] - spans[:-1, 1] >= bridge
        spans = np.column_stack([spans[np.r_[True, apart], 0], spans[np.r_[apart, True], 1]])
        spans[spans < bridge] = 0
        spans[spans > len(samples) - bridge] = len(samples)
    return spans[spans[:, 1] - spans[:, 0] >= shortest]


def bridged(samples: Array) -> Array:
    """Missing values filled by straight lines down the first axis; zeros where there is nothing at all."""
    filled = np.array(samples, dtype=float)
    for column in filled.reshape(len(filled), -1).T if len(filled) else ():
        known = np.isfinite(column)
        if not known.all():
            present = np.flatnonzero(known)
            column[~known] = np.interp(np.flatnonzero(~known), present, column[known]) if len(present) else 0
    return filled


def long_gaps(samples: Array, longest: float) -> Array:
    """True within each run of more than `longest` missing samples, and within any at either end."""
    missing = ~np.asarray(np.isfinite(samples.reshape(len(samples), -1)).all(axis=1))
    for start, stop in runs(missing):
        if stop - start <= longest and start > 0 and stop < len(missing):
            missing[start:stop] = False
    return missing


def low_pass(samples: Array, rate_hz: float, cutoff_hz: float, order: int = 2) -> Array:
    """Zero-lag Butterworth down the first axis. A signal too short or too slow for it is unchanged."""
    from scipy.signal import sosfiltfilt

    if cutoff_hz >= 0.49 * rate_hz or len(samples) < 10:
        return samples
    padding = min(len(samples) - 1, round(2 * rate_hz / cutoff_hz))
    return sosfiltfilt(_butterworth(order, cutoff_hz / rate_hz), samples, axis=0, padlen=padding)


@lru_cache(maxsize=64)
def _butterworth(order: int, cutoff: float) -> Array:
    from scipy.signal import butter

    return butter(order, cutoff, fs=1, output="sos")


def robust_sd(samples: Array) -> float:
    return 1.4826 * float(np.median(np.abs(samples - np.median(samples))))


def words_of(label: str) -> list[str]:
    """`RightHeel_2` gives right, heel, 2."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", label)]


def side_in(label: str) -> Side | None:
    """The side that a label names as a word of its own."""
    words = set(words_of(label))
    named = [side for side in SIDES if words & {side, side[0], side[0] + "t"}]
    return named[0] if len(named) == 1 else None


def emg_span(recording: Recording) -> tuple[float, float]:
    """The time that every EMG channel covers, or every channel if none is EMG."""
    channels = recording.emg or recording.channels
    return (
        max((channel.start_s for channel in channels), default=0.0),
        min((channel.end_s for channel in channels), default=0.0),
    )


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"
