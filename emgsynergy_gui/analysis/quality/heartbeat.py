"""Heartbeat: one brief waveform that repeats at a pulse's pace, whatever the muscle is doing.

Footfalls repeat at the same pace. They differ in that they vary in size and shape, ring for longer,
come with muscle activity, and keep step with every muscle's bursts.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..recording import Array
from .activity import WINDOW_BLOCKS
from .model import Heartbeat
from .series import HOP_S, Bands, SampleClock, brief, left_by_high_passes, moving_mean, quantile, thinned

PULSE_BAND_HZ = (5.0, 45.0)
_HALF_BEAT_S = 0.12
_INTERVALS_S = (0.33, 1.6)
_FEWEST_BEATS = 3
_LEAST_LIKENESS = 0.85
_MOST_CANDIDATES = 120
_IN_STEP = 0.6  # the mean correlation of a muscle's level from one beat to any other
_FEWEST_LEVELS = 12  # between two beats; no stride is shorter than that


@dataclass(frozen=True, eq=False)
class Beats:
    at: Array  # sample indices, the most typical first
    interval_s: float
    waveform: Array  # from one beat to the next, with its peak a third of the way along


def find_beats(values: Array, bands: Bands, clock: SampleClock) -> Beats | None:
    pulse = bands.between(*PULSE_BAND_HZ)
    stride = max(1, int(clock.rate_hz // 250))
    reach = np.arange(-clock.samples(_HALF_BEAT_S), clock.samples(_HALF_BEAT_S) + 1, stride)
    floor = 3 * quantile(np.abs(thinned(pulse)), 0.5)
    # The taller side first, so that swapping the two leads changes nothing.
    for sign in (1, -1) if pulse @ (pulse * pulse) >= 0 else (-1, 1):
        peaks = _tallest_peaks(sign * pulse, floor, clock.samples(0.15))
        peaks = peaks[(peaks + reach[0] >= 0) & (peaks + reach[-1] < len(pulse))]
        if len(peaks) < _FEWEST_BEATS:
            continue
        shapes = np.lib.stride_tricks.sliding_window_view(pulse, reach[-1] - reach[0] + 1)[
            peaks + reach[0], ::stride
        ]
        alike = _most_alike(shapes)
        if len(alike) < _FEWEST_BEATS:
            continue
        interval_s = _pulse_interval(np.sort(peaks[alike]) / clock.rate_hz, len(values) / clock.rate_hz)
        if interval_s and _is_brief(pulse, peaks[alike], stride, clock):
            beats = _with_waveform(values, peaks[alike], interval_s, clock)
            if _has_heart_shape(beats, clock) and _ignores_muscle(values, beats, clock):
                return beats
    return None


def _tallest_peaks(values: Array, floor: float, distance: int) -> Array:
    """Peaks above `floor` with no taller one kept within `distance`. scipy.signal takes a second to load."""
    inner = values[1:-1]
    peaks = 1 + np.flatnonzero((inner >= floor) & (inner > values[:-2]) & (inner >= values[2:]))
    taken, around, kept = bytearray(len(values) + 2 * distance), b"\1" * (2 * distance - 1), []
    for peak in peaks[np.argsort(-values[peaks], kind="stable")].tolist():
        if not taken[peak + distance - 1]:
            taken[peak : peak + len(around)] = around
            kept.append(peak)
    return np.array(sorted(kept), dtype=int)


def _most_alike(shapes: Array) -> Array:
    """The largest family of rows that agree in shape and size, the most typical first."""
    energy = np.einsum("ij,ij->i", shapes, shapes)
    models = np.arange(0, len(shapes), len(shapes) // _MOST_CANDIDATES + 1)
    # 1 for equal rows; lower when either shape or size differs.
    agreement = 2 * shapes[models] @ shapes.T / (energy[models, None] + energy)
    support = np.maximum(agreement - _LEAST_LIKENESS, 0).sum(axis=1)
    typical = shapes[agreement[np.argmax(support)] >= _LEAST_LIKENESS].mean(axis=0)
    final = 2 * shapes @ typical / (typical @ typical + energy)
    order = np.argsort(-final, kind="stable")
    return order[final[order] >= _LEAST_LIKENESS]


def _pulse_interval(times_s: Array, duration_s: float) -> float | None:
    """The time between beats, if they keep one; bursts may hide some of them."""
    intervals = np.diff(times_s)
    shortest = np.sort(intervals)[(len(intervals) - 1) // 4]
    for hidden in (1, 2):
        if not _INTERVALS_S[0] <= shortest / hidden <= _INTERVALS_S[1]:
            continue
        interval = quantile(intervals[np.abs(intervals / shortest - 1) < 0.25], 0.5) / hidden
        multiples = intervals / interval
        regular = np.abs(multiples - np.maximum(1, np.round(multiples))) < 0.2
        if regular.mean() >= 0.75 and len(times_s) >= 0.4 * duration_s / interval:
            return interval
    return None


def _is_brief(pulse: Array, at: Array, stride: int, clock: SampleClock) -> bool:
    """Whether the mean beat is as short and sharp as the heart's main deflection."""
    reach = stride * np.arange(-(clock.samples(0.2) // stride), clock.samples(0.2) // stride + 1)
    shape = pulse[np.clip(at[:, None] + reach, 0, len(pulse) - 1)].mean(axis=0)
    rate_hz = clock.rate_hz / stride
    middle = np.abs(np.arange(len(shape)) - len(shape) // 2) <= 0.05 * rate_hz
    power = np.abs(np.fft.rfft(shape, 256)) ** 2
    centre_hz = np.fft.rfftfreq(256, 1 / rate_hz) @ power / power.sum()
    # Q, R and S make three deflections at most; a sensor that is knocked rings on.
    deflections = 1 + np.count_nonzero(np.diff(shape[np.abs(shape) > 0.28 * np.abs(shape).max()] > 0))
    compact = shape[middle] @ shape[middle] >= 0.75 * (shape @ shape)
    return bool(compact and deflections <= 3 and 8.5 <= centre_hz <= 32)


def _with_waveform(values: Array, at: Array, interval_s: float, clock: SampleClock) -> Beats:
    size = clock.samples(0.9 * min(interval_s, 0.9))
    pieces = values[np.clip(at[:60, None] + np.arange(size) - size // 3, 0, len(values) - 1)]
    waveform = np.median(pieces - np.median(pieces, axis=1, keepdims=True), axis=0)
    ends = max(1, size // 20)
    line = np.linspace(waveform[:ends].mean(), waveform[-ends:].mean(), size)
    return Beats(at, interval_s, waveform - line)


def _has_heart_shape(beats: Beats, clock: SampleClock) -> bool:
    """Wider than a motor unit's potential, the tallest part of its cycle, and with no ringing after it."""
    heights = np.abs(beats.waveform)
    after_s = (np.arange(len(heights)) - len(heights) // 3) / clock.rate_hz
    main = heights[np.abs(after_s) <= 0.05]
    wide = np.count_nonzero(main > 0.4 * main.max()) >= 0.008 * clock.rate_hz
    pause = max(np.quantile(heights[(s >= 0.06) & (s <= 0.12)], 0.8) for s in (after_s, -after_s))
    return not _rings(beats.waveform, clock) and bool(
        wide and main.max() >= 0.8 * heights.max() and pause <= 0.28 * main.max()
    )


def _rings(waveform: Array, clock: SampleClock) -> bool:
    """Whether the tallest deflection comes first, then swings over and back later than the heart's."""
    smooth = moving_mean(waveform, clock.samples(0.012))
    peak = int(np.argmax(np.abs(smooth)))
    after = smooth[peak : peak + clock.samples(0.12)] / smooth[peak]
    late = after[clock.samples(0.06) :]
    before = smooth[max(0, peak - clock.samples(0.06)) : peak + 1] / smooth[peak]
    return bool(before.min() > -0.3 and after.min() < -0.4 and len(late) and late.max() > 0.25)


def _ignores_muscle(values: Array, beats: Beats, clock: SampleClock) -> bool:
    """Whether some of the beats come with no burst around them."""
    half, peak = clock.samples(0.05), len(beats.waveform) // 3
    lag = clock.samples(0.002)
    pieces = values[beats.at[:, None] + np.arange(-half, half)]
    rest = pieces - beats.waveform[peak - half : peak + half]
    around = np.quantile(np.median(np.abs(rest[:, lag:] - rest[:, :-lag]), axis=1), 0.25)
    usual = np.median(np.abs(thinned(values[lag:]) - thinned(values[:-lag])))
    main = np.abs(beats.waveform[peak - half : peak + half])
    quiet = len(beats.at) > _FEWEST_BEATS and around <= 3 * usual
    return bool(quiet or around <= 0.07 * main.max())


def keeps_step(beats: Beats, clock: SampleClock, levels: Iterable[tuple[Array, SampleClock]]) -> bool:
    """Whether most muscles do the same after every beat, which makes the beats footfalls.

    `levels` are those of the channels that burst, block by block, each with its clock.
    """
    # Over a few strides a heart can keep their pace by chance.
    if _has_t_wave(beats, clock):
        return False
    beats_s = clock.start_s + beats.at[:_MOST_CANDIDATES] / clock.rate_hz
    # The beat itself is passed over, since a heart shows faintly in neighbouring channels too.
    times_s = beats_s[:, None] + np.arange(_HALF_BEAT_S, beats.interval_s - _HALF_BEAT_S, HOP_S)
    likeness = []
    for level, own in levels:
        middles_s = own.start_s + (np.arange(len(level)) + WINDOW_BLOCKS / 2) * own.hop / own.rate_hz
        pieces = np.interp(times_s, middles_s, level, left=np.nan, right=np.nan)
        pieces = pieces[np.ptp(pieces, axis=1) > 0]
        if len(pieces) >= 2 and pieces.shape[1] >= _FEWEST_LEVELS:
            likeness.append(np.corrcoef(pieces)[np.triu_indices(len(pieces), 1)].mean())
    return len(likeness) >= 2 and bool(np.median(likeness) >= _IN_STEP)


def _has_t_wave(beats: Beats, clock: SampleClock) -> bool:
    """A slow hump a quarter of a second after the beat, with a pause before it."""
    width = clock.samples(0.06)
    slow = np.abs(moving_mean(beats.waveform, width))
    after_s = (np.arange(len(slow)) + width / 2 - len(beats.waveform) // 3) / clock.rate_hz
    hump = slow[(after_s >= 0.18) & (after_s <= 0.36)].max(initial=0)
    pause = slow[(after_s >= 0.08) & (after_s <= 0.13)].mean()
    return bool(hump >= 0.12 * np.abs(beats.waveform).max() and hump >= 2 * pause)


def take_out_beats(values: Array, beats: Beats) -> Array:
    size = len(beats.waveform)
    train = np.zeros(len(values) + 2 * size)
    for start in beats.at + size - size // 3:
        train[start : start + size] += beats.waveform
    return values - train[size:-size]


def describe_heartbeat(beats: Beats, burst: float, muscle_power: float, clock: SampleClock) -> Heartbeat:
    size = len(beats.waveform)
    power = 2 * np.abs(np.fft.rfft(beats.waveform)) ** 2 / (size * beats.interval_s * clock.rate_hz)
    left = left_by_high_passes(np.fft.rfftfreq(size, 1 / clock.rate_hz)[1:], power[1:] / muscle_power)
    reach = clock.samples(1.3 * beats.interval_s)
    return Heartbeat(
        round(60 / beats.interval_s),
        brief(np.abs(beats.waveform).max() / burst),
        tuple(map(brief, left)),
        clock.stretch(beats.at[0] - reach, beats.at[0] + reach),
    )
