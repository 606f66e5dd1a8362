"""The vertical force of each plate that was stepped on: zeroed, and positive under load."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from ..recording import Array, Channel, ForcePlate, Recording
from .signals import DetectorSignal, bridged, robust_sd, runs, side_in

_FORCE_WORD = re.compile(r"force|grf|(?<![a-z])f\d*[_ .-]?[xyz]|[lr]f[xyz]", re.IGNORECASE)
_NOT_FORCE = re.compile(r"torque|moment|cop\b|(?<![a-z])(p|m|c)\d*[xyz]\d*$", re.IGNORECASE)
_AXIS = re.compile(r"(?:(?<![a-z])[lr]?[fv]?\d*|force|grf)([xyz])(?![a-z])", re.IGNORECASE)
_VERTICAL = re.compile(r"vert|vgrf", re.IGNORECASE)
_LIGHTEST_STEP_N = 80.0


@dataclass(frozen=True, eq=False)
class Forces:
    traces: tuple[DetectorSignal, ...]
    in_newtons: bool  # otherwise scaled so that the highest load is 100
    never_unloaded: tuple[str, ...]  # labels; these cannot be zeroed


def plates_of(recording: Recording) -> tuple[ForcePlate, ...]:
    """The file's plates, or else its vertical force channels."""
    if recording.plates:
        return recording.plates
    groups: dict[str, list[Channel]] = {}
    for channel in recording.channels:
        named = _FORCE_WORD.search(channel.key) or _VERTICAL.search(channel.key)
        if channel.role == "force" and not _NOT_FORCE.search(channel.label) and len(channel.samples):
            axis = _AXIS.search(channel.key) if named else None
            group = channel.key[: axis.start(1)] + "*" + channel.key[axis.end(1) :] if axis else channel.key
            if named or channel.unit in ("", "N", "kN"):
                groups.setdefault(group, []).append(channel)
    # Laboratories differ on whether y or z is up, but the vertical force is by far the largest.
    vertical = [max(group, key=_vertical_rank) for group in groups.values()]
    return tuple(
        ForcePlate(
            channel.key,
            1000 * channel.samples if channel.unit == "kN" else channel.samples,
            channel.rate_hz,
            channel.start_s,
            side=channel.side or side_in(channel.label),
        )
        for channel in vertical
    )


def _vertical_rank(channel: Channel) -> float:
    return float(np.std(bridged(channel.samples[:: max(1, len(channel.samples) // 20_000)])))


@dataclass(frozen=True)
class _Plates:
    """Equal when they hold the very same samples, which holding them keeps certain."""

    identity: tuple[object, ...]
    plates: tuple[ForcePlate, ...] = field(compare=False)


def vertical_forces(recording: Recording) -> Forces:
    plates = plates_of(recording)
    identity = tuple((p.label, id(p.vertical), p.rate_hz, p.start_s, p.side) for p in plates)
    return _forces_on(_Plates(identity, plates))


@lru_cache(maxsize=1)  # asked for again at every step while a threshold is dragged
def _forces_on(held: _Plates) -> Forces:
    traces, loaded_throughout = [], []
    for number, plate in enumerate(held.plates, start=1):
        if len(plate.vertical) < 10:
            continue
        label = plate.label or f"Plate {number}"
        force, unloads = _zeroed(bridged(plate.vertical))
        if _load(force) > 15 * robust_sd(np.diff(force[:50_000])) and _load(force) > 0:
            traces.append(DetectorSignal(label, force, plate.rate_hz, plate.start_s, plate.side))
            loaded_throughout += [] if unloads else [label]
    highest = max((_load(trace.samples) for trace in traces), default=0.0)
    # A plate that nobody stepped on still picks up its neighbours' vibration.
    traces = [trace for trace in traces if _load(trace.samples) > 0.15 * highest]
    in_newtons = _LIGHTEST_STEP_N <= highest <= 10_000
    if not in_newtons:
        traces = [replace(trace, samples=trace.samples * (100 / highest)) for trace in traces]
    return Forces(tuple(traces), in_newtons, tuple(loaded_throughout))


def _load(force: Array) -> float:
    return float(np.percentile(force[:: max(1, len(force) // 100_000)], 99.9))


def _zeroed(force: Array) -> tuple[Array, bool]:
    """The force with its sign put right, less its unloaded level; and whether it has such a level."""
    sample = force[:: max(1, len(force) // 100_000)]
    low, high = np.percentile(sample, [0.1, 99.9])
    band = 0.06 * (high - low)
    if min(abs(low), abs(high)) < 0.25 * max(abs(low), abs(high)):
        inverted = abs(high) < abs(low)
    else:
        # With a large offset, the unloaded end is the one at which the signal dwells.
        at_low, at_high = np.mean(sample < low + band), np.mean(sample > high - band)
        if low * high > 0 and max(at_low, at_high) < 0.25:
            return force * np.sign(high), False
        inverted = at_high > at_low
    if inverted:
        force, low = -force, -high
    # Each unloaded stretch gives its own zero, which follows the drift of a long treadmill trial.
    resting = runs(force < low + 2.5 * band)
    lengths = resting[:, 1] - resting[:, 0]
    if not len(resting):
        return force - low, True
    resting = resting[lengths >= 0.25 * np.percentile(lengths, 90, method="lower").clip(max=len(force) / 20)]
    levels = [np.median(force[start:stop]) for start, stop in resting]
    return force - np.interp(np.arange(len(force)), resting.mean(axis=1), levels), True
