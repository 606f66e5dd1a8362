"""Movements from speed: each runs between the times at a share (5 %) of its own peak."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..errors import InputError
from ..recording import Array, Channel, Event, Marker, Recording
from .marker_names import hand_markers
from .signals import DetectedEvents, DetectorSignal, bridged, counted, long_gaps, low_pass, robust_sd

_VELOCITY = re.compile(r"veloc|speed|gyro|(?<![a-z])(vel|v[xyz])(?![a-z])|(?-i:Vel)", re.IGNORECASE)
_POSITION = re.compile(r"position|displacement|(?<![a-z])pos(?![a-z])|(?-i:Pos(?![a-z]))", re.IGNORECASE)
_PER_SECOND = re.compile(r"/s(ec)?$|s-1$|s\^-1$|rpm", re.IGNORECASE)
_AXIS = re.compile(r"(?<![a-z])v?([xyz])(?![a-z])|(?-i:(?<=[a-z])([XYZ])$)", re.IGNORECASE)
_WORKING_RATE_HZ = 1000.0
_FINE_HZ = 15.0  # keeps the shape of a 0.3 s movement
_COARSE_HZ = 5.0
_SMALLEST_SHARE = 0.04  # of the fast movements' peak speed
_SHORTEST_S = 0.1
_LONGEST_WOBBLE_S = 0.35


@dataclass(frozen=True, eq=False)
class Motion:
    label: str
    velocity: Array  # samples × axes
    gaps: Array
    rate_hz: float
    start_s: float


@dataclass(frozen=True)
class _Movement:
    onset: float  # in samples
    end: float
    peak: float


def is_velocity(channel: Channel) -> bool:
    return bool(_VELOCITY.search(channel.label) or _PER_SECOND.search(channel.unit))


def motion_signals(recording: Recording) -> list[str]:
    """Channels and markers that are named like the path of a reach, best first."""
    usable = [channel for channel in recording.channels if channel.role in ("kinematic", "other")]
    usable = [channel for channel in usable if "gyro" not in channel.label.lower()]
    hands = sorted(
        hand_markers(recording.markers), key=lambda marker: -bridged(marker.positions).std(0).sum()
    )
    return [
        *(channel.key for channel in usable if _VELOCITY.search(channel.label)),
        *(c.key for c in usable if _POSITION.search(c.label) and not _VELOCITY.search(c.label)),
        *(marker.label for marker in hands),
    ]


def velocity_events(recording: Recording, signal: str = "", share: float = 0.05) -> DetectedEvents:
    """`signal` is a channel's key or a marker's label. A channel that is not a velocity is differentiated."""
    motion = motion_of(recording, signal)
    fine = low_pass(motion.velocity, motion.rate_hz, _FINE_HZ, 4)
    found, unfinished = _movements(motion, fine, share)
    whole = [move for move in found if not motion.gaps[int(move.onset) : int(move.end) + 1].any()]
    speed = np.linalg.norm(fine, axis=1)
    trace = DetectorSignal(motion.label, _as_percent_of_peaks(speed, found), motion.rate_hz, motion.start_s)
    shifts = np.array([fine[int(move.onset) : int(move.end) + 1].sum(axis=0) for move in whole])
    events = []
    for move, direction in zip(whole, _directions(shifts), strict=True):
        events.append(Event("onset", trace.time_at(move.onset), direction=direction))
        events.append(Event("end", trace.time_at(move.end)))
    warnings = [
        f"Left out: {counted(number, 'movement')} {why}."
        for number, why in (
            (unfinished, "cut off by the start or the end of the recording"),
            (len(found) - len(whole), f"during which {motion.label} has a gap"),
        )
        if number
    ]
    description = f"{100 * share:.3g} % of each movement's peak speed, from {motion.label}"
    return DetectedEvents(
        tuple(events), description, tuple(warnings), (trace,), "Speed (% of peak)", 100 * share
    )


def motion_of(recording: Recording, signal: str) -> Motion:
    moving = [channel.key for channel in recording.channels if channel.role == "kinematic"]
    name = signal or next(iter(motion_signals(recording) + moving), "")
    options: list[Channel | Marker] = [channel for channel in recording.channels if channel.key == name]
    options += [marker for marker in recording.markers if marker.label == name]
    source = next(iter(options), None)
    if isinstance(source, Channel):
        axes = _axes_with(source, recording)
        values, name = np.column_stack([axis.samples for axis in axes]), ", ".join(axis.key for axis in axes)
    elif source:
        values = source.positions
    if source is None or len(values) < 10:
        raise InputError(
            f"{recording.name} has no {signal or 'velocity, position or hand marker'}.",
            "Movements are found from the speed of one of these.",
            "Choose the channel or marker that follows the movement, or another source of events.",
        )
    values = _without_padding(values)
    step = max(1, int(source.rate_hz // _WORKING_RATE_HZ))
    blocks = values[: len(values) // step * step].reshape(-1, step, values.shape[1]).mean(axis=1, dtype=float)
    rate_hz, filled = source.rate_hz / step, bridged(blocks)
    if isinstance(source, Channel) and is_velocity(source):
        velocity = _without_offset(filled, rate_hz)
    else:
        velocity = np.gradient(filled, axis=0) * rate_hz
        # Filters pivot on the end samples, which differentiation has made very noisy.
        edge = 1 + round(0.03 * rate_hz)
        velocity[[0, -1]] = velocity[:edge].mean(axis=0), velocity[-edge:].mean(axis=0)
    start_s = source.start_s + (step - 1) / 2 / source.rate_hz
    return Motion(name, velocity, long_gaps(blocks, 0.1 * rate_hz), rate_hz, start_s)


def _without_padding(values: Array) -> Array:
    """Some devices write zeros before and after their data. The jump from those is no movement."""
    values, data = values.astype(float), np.flatnonzero(values.any(axis=1))
    jump = 0.1 * np.ptp(bridged(values), axis=0).max()
    if len(data) and np.abs(values[data[0]]).max() > jump:
        values[: data[0]] = np.nan
    if len(data) and np.abs(values[data[-1]]).max() > jump:
        values[data[-1] + 1 :] = np.nan
    return values


def _axes_with(channel: Channel, recording: Recording) -> list[Channel]:
    """The channel with its other axes, as `Hand_x` with `Hand_y` and `Hand_z`."""

    def kind(other: Channel) -> tuple[object, ...]:
        return _AXIS.sub("*", other.key), other.rate_hz, other.start_s, len(other.samples)

    return [other for other in recording.channels if kind(other) == kind(channel)]


def _without_offset(velocity: Array, rate_hz: float) -> Array:
    """A sensor rarely reads exactly zero at rest, and 5 % of a small movement is less than its offset."""
    smooth = low_pass(velocity, rate_hz, _COARSE_HZ)
    speed = np.linalg.norm(smooth, axis=1)
    slow = speed < 0.15 * speed.max()
    if slow.mean() < 0.25:
        return velocity
    resting = smooth[slow]
    for _ in range(3):  # closes in on the most common value, away from the movements' tails
        distance = np.linalg.norm(resting - np.median(resting, axis=0), axis=1)
        resting = resting[distance <= np.percentile(distance, 75)]
    offset = np.median(resting, axis=0)
    steady = np.linalg.norm(resting - offset, axis=1).max() < 0.3 * np.linalg.norm(offset)
    return velocity - offset if steady else velocity


def _speed(velocity: Array, at: int) -> Array:
    """Along one axis, speed keeps its sign so that a reversal always passes below the threshold."""
    if velocity.shape[1] == 1:
        return velocity[:, 0] * np.sign(velocity[at, 0])
    return np.linalg.norm(velocity, axis=1)


def _movements(motion: Motion, fine: Array, share: float) -> tuple[list[_Movement], int]:
    """Movements in order of time, and how many more run past an end of the recording."""
    from scipy.signal import find_peaks

    rate_hz = motion.rate_hz
    coarse = low_pass(motion.velocity, rate_hz, _COARSE_HZ, 4)
    band = fine - low_pass(fine, rate_hz, 0.6 * _FINE_HZ, 4)
    noise = float(np.linalg.norm([robust_sd(axis) for axis in band.T]))
    speed = np.linalg.norm(coarse, axis=1)
    floor = max(_SMALLEST_SHARE * float(np.percentile(speed, 99.5)), 3.5 * noise, 1e-9)
    if speed.max() < 8 * noise:
        return [], 0
    peaks = find_peaks(speed, height=floor, prominence=0.75 * floor)[0]
    owner = np.zeros(len(speed))  # the peak speed of the movement that each sample belongs to
    movements, unfinished, reach, near = [], 0, round(15 * rate_hz), round(0.2 * rate_hz)
    for at in peaks[np.argsort(-speed[peaks])].tolist():
        if owner[at]:
            continue
        first = max(0, at - reach)
        window = slice(first, at + reach)
        # Bounded by faster movements, which were taken first.
        free = _extent(owner[window] == 0, at - first)
        low, high = first + free[0], first + free[1]
        rough = _speed(coarse[low:high], at - low)
        half = _extent(rough > speed[at] / 2, at - low)
        margin = 2 * (half[1] - half[0]) + near
        low, high = max(low, low + half[0] - margin), min(high, low + half[1] + margin)
        move = _timed(fine[low:high], at - low, (half[1] - half[0]) / rate_hz, rate_hz, share, noise)
        onset, end = low + max(move.onset, 0), low + min(move.end, high - low - 1)
        # A small, brief wobble straight after or before a reach is a correction, not a reach of its own.
        wobble = owner[max(0, int(onset) - near) : int(end) + near].max() > 5 * move.peak
        owner[int(onset) : int(end) + 1] = move.peak
        if end - onset < (_LONGEST_WOBBLE_S if wobble else _SHORTEST_S) * rate_hz:
            continue
        if onset <= 0 or end >= len(speed) - 1:
            unfinished += 1
        else:
            movements.append(_Movement(onset, end, move.peak))
    return sorted(movements, key=lambda move: move.onset), unfinished


def _extent(mask: Array, at: int) -> tuple[int, int]:
    """The start and stop of the run of true values about `at`."""
    before, after = np.flatnonzero(~mask[:at]), np.flatnonzero(~mask[at + 1 :])
    return int(before[-1]) + 1 if len(before) else 0, at + 1 + int(after[0]) if len(after) else len(mask)


def _timed(fine: Array, at: int, width_s: float, rate_hz: float, share: float, noise: float) -> _Movement:
    """The two crossings about the peak near `at`. `width_s` is the movement's width at half its peak."""
    speed = _speed(fine, at)
    noisy = noise > 0.002 * speed[at]
    if noisy:  # a slow movement bears more smoothing, and needs it
        # The tails of faster neighbours would be smeared in, so they are taken out first.
        resting = np.flatnonzero(np.abs(speed) < max(0.02 * speed[at], noise))
        own = fine.copy()
        if len(resting):
            own[: resting[0] if resting[0] < at else 0] = 0
            own[resting[-1] + 1 if resting[-1] > at else len(own) :] = 0
        smooth = low_pass(own, rate_hz, float(np.ceil(min(3.0 / width_s, _FINE_HZ))), 4)
        speed = _speed(smooth, at)
    start, stop = _extent(speed > speed[at] / 2, at)
    top = start + int(speed[start:stop].argmax())
    peak = float(speed[top])
    before, after = (
        _crossing(flank / max(peak, 1e-12), share, noise / max(peak, 1e-12) if noisy else 0)
        for flank in (speed[top::-1], speed[top:])
    )
    return _Movement(top - before, top + after, peak)


def _crossing(flank: Array, share: float, noise: float) -> float:
    """How many samples after its peak of 1 the flank falls to `share`."""
    stop = _extent(flank > share, 0)[1]
    if stop == len(flank):
        return float(stop)
    direct = stop - 1 + float((flank[stop - 1] - share) / max(flank[stop - 1] - flank[stop], 1e-12))
    used = np.flatnonzero(flank[:stop] < 0.9)
    if not noise or len(used) < 8:
        return direct
    # Noise moves a crossing where the curve is nearly level. Speed leaves rest as time squared, so its root
    # is a gentle curve that the whole flank can fix. The fit is used only where the data bear it out.
    root = np.sqrt(flank[used])
    curve = np.polynomial.Polynomial.fit(used, root, 2, w=root)
    crossings = (curve - np.sqrt(share)).roots()
    fitted = crossings[np.abs(crossings - direct).argmin()]
    misfit = np.abs(curve(used) ** 2 - flank[used])
    agrees = not np.iscomplex(fitted) and abs(fitted - direct) < 0.3 * stop and misfit.max() < 3 * noise
    return float(fitted.real) if agrees else direct


def _as_percent_of_peaks(speed: Array, movements: list[_Movement]) -> Array:
    """Each stretch scaled by its own movement's peak, so that one line shows every threshold."""
    if not movements:
        return speed * (100 / max(float(speed.max()), 1e-12))
    borders = [(first.end + second.onset) / 2 for first, second in pairwise(movements)]
    peaks = np.array([move.peak for move in movements])
    return np.minimum(100 * speed / peaks[np.searchsorted(borders, np.arange(len(speed)))], 110)


def _directions(shifts: Array) -> list[str]:
    """Positive or negative where the movements share a line; otherwise the axes that each mainly follows."""
    if not len(shifts):
        return []
    spread, axes = np.linalg.eigh(shifts.T @ shifts)
    if spread[-1] >= 0.85 * spread.sum():
        line = axes[:, -1] * np.sign(axes[np.abs(axes[:, -1]).argmax(), -1])
        return ["positive" if along > 0 else "negative" for along in shifts @ line]
    return [
        " ".join(
            f"{'+' if part > 0 else '−'}{axis}"
            for axis, part in zip("xyz", shift, strict=False)
            if abs(part) > np.tan(np.pi / 8) * np.abs(shift).max()
        )
        for shift in shifts
    ]
