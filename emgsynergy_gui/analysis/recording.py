"""What every importer gives. Times are seconds on the file's own clock; a missing sample is NaN."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Role = Literal["emg", "force", "kinematic", "other"]
Side = Literal["left", "right"]
EventKind = Literal["foot_strike", "foot_off", "onset", "end", "other"]


def narrowed(samples: Array) -> Array:
    """In single precision if that changes no value, as with many files' samples; else as they are."""
    if samples.dtype != np.float64:
        return samples
    with np.errstate(over="ignore", under="ignore"):
        single = samples.astype(np.float32)
    changed = single != samples
    return single if np.isnan(samples[changed]).all() else samples


@dataclass(frozen=True, eq=False)
class Channel:
    label: str  # the file's own, trimmed; may be blank or repeated
    samples: Array  # one dimension, floating point, in `unit`
    rate_hz: float
    start_s: float = 0.0
    unit: str = ""
    description: str = ""
    role: Role = "other"
    muscle: str | None = None  # an identifier from the muscle dictionary
    side: Side | None = None
    candidates: tuple[str, ...] = ()  # the muscles that an ambiguous label may mean
    key: str = ""  # the label made unique within its recording; Recording fills it in

    @property
    def times(self) -> Array:
        return self.start_s + np.arange(len(self.samples)) / self.rate_hz

    @property
    def end_s(self) -> float:
        """The time of the last sample."""
        return self.start_s + (len(self.samples) - 1) / self.rate_hz


@dataclass(frozen=True, eq=False)
class Marker:
    label: str
    positions: Array  # frames × 3, metres, in the laboratory's axes
    rate_hz: float
    start_s: float = 0.0


@dataclass(frozen=True, eq=False)
class ForcePlate:
    label: str
    vertical: Array  # newtons where the file allows; neither zeroed nor given a sign
    rate_hz: float
    start_s: float = 0.0
    corners: Array | None = None  # 4 × 3, metres, in the markers' axes
    side: Side | None = None  # only where the file says so, as for a split-belt treadmill


@dataclass(frozen=True)
class Event:
    kind: EventKind
    time_s: float
    side: Side | None = None
    label: str = ""  # the file's own name for it
    direction: str = ""  # of a movement, on its onset
    condition: str = ""  # of the cycle that it begins, where an event table says so


@dataclass(frozen=True)
class Cycle:
    """A stride, a movement or a window."""

    start_s: float
    end_s: float
    side: Side | None = None
    foot_off_s: float | None = None  # where the first phase ends
    direction: str = ""
    condition: str = ""  # blank: the trial's own
    rejected: str = ""  # the reason; blank for a cycle that is used

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


@dataclass(frozen=True, eq=False)
class Recording:
    name: str  # the file's name, without its folder
    format: str
    channels: tuple[Channel, ...]
    events: tuple[Event, ...] = ()
    markers: tuple[Marker, ...] = ()
    plates: tuple[ForcePlate, ...] = ()
    warnings: tuple[str, ...] = ()
    body_mass_kg: float | None = None
    recorded_on: str = ""  # an ISO date, where the file holds one
    subject_name: str = ""  # the person's name or code, where the file says whose it is
    other_names: tuple[str, ...] = ()  # whatever else in it may identify someone: a patient number, a prefix
    block: str = ""  # such as "block 2" or "epoch 7", where the file holds several recordings

    def __post_init__(self) -> None:
        taken: set[str] = set()
        keyed = []
        for number, channel in enumerate(self.channels, start=1):
            stem = key = channel.key or channel.label or f"Channel {number}"
            repeat = 1
            while key in taken:
                repeat += 1
                key = f"{stem} ({repeat})"
            taken.add(key)
            keyed.append(channel if key == channel.key else replace(channel, key=key))
        object.__setattr__(self, "channels", tuple(keyed))

    @property
    def emg(self) -> tuple[Channel, ...]:
        return tuple(channel for channel in self.channels if channel.role == "emg")

    def channel(self, key: str) -> Channel:
        return {channel.key: channel for channel in self.channels}[key]
