"""The first stage: measure every EMG channel of a recording, once.

Each interference is taken out as it is found, so that one fault is not named as another.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from ..processing.filters import bridge_gaps
from ..processing.signal_kind import SignalKind, signal_kinds
from ..recording import Array, Channel, Recording, narrowed
from . import sample_faults
from .activity import levels_of, measure_activity, measure_envelope, without_ticks
from .crosstalk import closest_partners
from .heartbeat import PULSE_BAND_HZ, Beats, describe_heartbeat, find_beats, keeps_step, take_out_beats
from .hum import take_out_hum
from .model import ChannelQuality, RecordingQuality
from .motion import SLOW_BAND_HZ, measure_motion
from .series import MUSCLE_BAND_HZ, Bands, SampleClock, brief, mask_of, runs
from .silence import lone_silences
from .spikes import describe_spikes, take_out_spikes

SHORTEST_S = 0.75
LOWEST_RAW_RATE_HZ = 150.0
_FEW_STEPS = 100
_BURSTING = 3.0  # times the baseline
_CLEAR_ENVELOPE = 4.0  # likewise
_FEWEST_BURSTING = 3
_STEEPEST_NOISE_DB = 10.0
# An idle start or end is the device's doing, not the electrode's, if it is this short or on every channel.
_LONGEST_OWN_PADDING_S = 0.3


@dataclass(frozen=True, eq=False)
class _Measured:
    quality: ChannelQuality
    signal: Array | None = None  # by which the channel is compared with the others, without its padding
    clock: SampleClock | None = None  # of that signal
    beats: Beats | None = None


def measure_recording(recording: Recording) -> RecordingQuality:
    channels = recording.emg
    kinds = dict(zip((channel.key for channel in channels), signal_kinds(channels), strict=True))
    paddings = _paddings(channels, [kind != "raw" for kind in kinds.values()])

    def measure(channel: Channel, *, heart: bool = True) -> _Measured:
        return _measure_channel(channel, kinds[channel.key], paddings.get(channel.key, (0, 0)), heart)

    measured = {channel.key: measure(channel) for channel in channels}
    for key in _jolted_by_steps(measured):
        jolts, again = measured[key].quality.heartbeat, measure(recording.channel(key), heart=False)
        measured[key] = replace(again, quality=replace(again.quality, stride_jolts=jolts))
    comparable: dict[tuple[SampleClock, bool], dict[str, Array]] = defaultdict(dict)
    for channel in channels:
        if (signal := measured[channel.key].signal) is not None:
            clock = SampleClock(channel.rate_hz, channel.start_s, len(channel.samples))
            padding, signal = paddings.get(channel.key, (0, 0)), signal.astype(np.float32, copy=False)
            padded = np.pad(signal, padding) if any(padding) else signal
            comparable[clock, kinds[channel.key] != "raw"][channel.key] = padded
    qualities = {key: one.quality for key, one in measured.items()}
    for (clock, envelope), signals in comparable.items():
        partners = closest_partners(list(signals), np.array(list(signals.values())), clock)
        levels = {} if envelope else {key: levels_of(signal, clock) for key, signal in signals.items()}
        silences = lone_silences(levels, clock)
        for key in signals:
            qualities[key] = replace(qualities[key], likeness=partners.get(key), silence=silences.get(key))
    return RecordingQuality(tuple(_among_envelopes(one, qualities.values()) for one in qualities.values()))


def _among_envelopes(own: ChannelQuality, channels: Iterable[ChannelQuality]) -> ChannelQuality:
    """An envelope has lost the spectrum that tells noise from muscle, so its size must tell instead."""
    if not own.envelope or not own.activity:
        return own
    alike = [c.activity for c in channels if c.envelope and c.unit == own.unit and c.activity]
    bursts = [activity.burst for activity in alike if activity.ratio >= _CLEAR_ENVELOPE]
    if len(bursts) < _FEWEST_BURSTING or not median(bursts):
        return own
    return replace(own, percent_of_envelopes=brief(100 * own.activity.burst / median(bursts)))


def _jolted_by_steps(measured: dict[str, _Measured]) -> list[str]:
    """The keys of the channels whose seeming heartbeat is locked to the stride."""
    beating = {key: (one.beats, one.clock) for key, one in measured.items() if one.beats and one.clock}
    levels = [
        (levels_of(one.signal, one.clock), one.clock)
        for one in (measured.values() if beating else ())
        if one.signal is not None and one.clock and not one.quality.envelope
        if one.quality.activity and one.quality.activity.ratio >= _BURSTING
    ]
    return [key for key, (beats, clock) in beating.items() if keeps_step(beats, clock, levels)]


def _varies(samples: Array) -> bool:
    if len(samples) > 1 and 0 < abs(float(samples[len(samples) // 2]) - float(samples[0])) < np.inf:
        return True
    present = samples[np.isfinite(samples)]
    return len(present) > 0 and bool(present.max() > present.min())


def _paddings(channels: tuple[Channel, ...], envelopes: list[bool]) -> dict[str, tuple[int, int]]:
    """The samples to pass over at each end of the channels that are not flat."""
    live = [(c, envelope) for c, envelope in zip(channels, envelopes, strict=True) if _varies(c.samples)]
    if not live:
        return {}
    idle = np.array(
        [sample_faults.idle_ends(c.samples, c.rate_hz, envelope=envelope) for c, envelope in live]
    )
    idle_s = idle / np.array([[channel.rate_hz] for channel, _ in live])
    shared_s = idle_s.min(axis=0) if len(live) > 1 else np.zeros(2)
    padding = np.where(idle_s <= shared_s + _LONGEST_OWN_PADDING_S, idle, 0)
    return {
        channel.key: (int(lead), int(tail))
        for (channel, _), (lead, tail) in zip(live, padding, strict=True)
        if _varies(channel.samples[lead : len(channel.samples) - tail])
    }


def _measure_channel(channel: Channel, kind: SignalKind, padding: tuple[int, int], heart: bool) -> _Measured:
    """`heart` says whether to look for a heartbeat."""
    envelope = kind != "raw"
    total, (lead, tail) = len(channel.samples), padding
    whole = SampleClock(float(channel.rate_hz), float(channel.start_s), max(1, total))
    idle = tuple(whole.stretch(*span) for span in ((0, lead), (total - tail, total)) if span[1] > span[0])
    quality = ChannelQuality(
        channel.key, whole.rate_hz, whole.stretch(0, total), channel.unit, envelope, padding=idle
    )
    quality = replace(quality, rectified=kind == "rectified")
    if not _varies(channel.samples):
        return _Measured(replace(quality, flat=True))
    recorded = channel.samples[lead : total - tail]
    values, absent = np.array(recorded, dtype=float), ~np.isfinite(recorded)
    values[absent] = np.nan
    clock = SampleClock(whole.rate_hz, whole.start_s + lead / whole.rate_hz, len(values))
    if len(values) < max(32, SHORTEST_S * clock.rate_hz * (not envelope), 8 * clock.hop):
        return _Measured(quality)

    # At unit size, no threshold below depends on the gain.
    ordered = np.sort(narrowed(recorded[~absent] if absent.any() else recorded)).astype(float, copy=False)
    middle = ordered[len(ordered) // 2]
    scale = float(max(ordered[-1] - middle, middle - ordered[0]))
    values /= scale
    step = sample_faults.converter_step(ordered) / scale
    steps = sample_faults.steps_spanned(ordered, step * scale)
    quality = replace(quality, steps=steps if steps < _FEW_STEPS else None)
    if (at_rails := sample_faults.rail_to_rail(recorded, ordered, envelope=envelope)) is not None:
        clipping = sample_faults.describe_clipping(at_rails, clock)
        swing = brief(ordered[-1] - ordered[0])
        # A converter's last bit flickers; a rail is held.
        if len(runs(recorded > (ordered[0] + ordered[-1]) / 2)) * clock.samples(0.1) < len(values):
            quality = replace(quality, steps=None)
        return _Measured(replace(quality, clipping=clipping and replace(clipping, swing=swing)))

    frozen = mask_of(sample_faults.frozen_spans(values, clock, step, envelope=envelope), len(values))
    # A held value at the amplifier's limit is clipping, but zeros are what a receiver fills gaps with.
    unfilled = np.where(frozen & (values == 0), np.nan, values) if frozen.any() else values
    clipped = np.zeros(len(values), dtype=bool)
    if _varies(unfilled):
        clipped = sample_faults.clipped_samples(unfilled, clock.rate_hz, step, envelope=envelope)
    missing = absent | (frozen & ~clipped)
    quality = replace(
        quality,
        gaps=sample_faults.describe_gaps(missing, clock),
        clipping=sample_faults.describe_clipping(clipped, clock),
    )
    if missing.any():
        values = bridge_gaps(np.where(missing, np.nan, values))
    if not _varies(values) or (not envelope and clock.rate_hz < LOWEST_RAW_RATE_HZ):
        return _Measured(quality)
    if envelope:
        activity = measure_envelope(values * scale, missing, clock)
        return _Measured(replace(quality, activity=activity), values, clock)
    values -= middle / scale
    return _measure_raw(quality, values, missing | frozen, clock, step, scale, heart)


def _measure_raw(
    quality: ChannelQuality,
    values: Array,
    missing: Array,
    clock: SampleClock,
    step: float,
    scale: float,
    heart: bool,
) -> _Measured:
    # Above the jolts and heartbeats that neighbouring electrodes share without any cross-talk.
    own_hz = min(70.0, clock.rate_hz / 5), MUSCLE_BAND_HZ[1]
    wanted = PULSE_BAND_HZ, SLOW_BAND_HZ, MUSCLE_BAND_HZ, own_hz
    bands = Bands(values, clock.rate_hz, *wanted)
    beats = find_beats(values, bands, clock) if heart else None
    values, outliers = take_out_spikes(take_out_beats(values, beats) if beats else values, clock, step)
    if not _varies(values):
        return _Measured(replace(quality, flat=True))
    if beats or outliers:
        bands = Bands(values, clock.rate_hz, *wanted)
    with_hum = bands.between(*MUSCLE_BAND_HZ)
    band, hum = take_out_hum(with_hum, clock)
    activity = measure_activity(band, missing, clock, step, scale)
    if (activity.tilt_db or 0) < _STEEPEST_NOISE_DB:
        # Before the low-pass, which would spread a tick over its neighbours.
        wide = bands.between(MUSCLE_BAND_HZ[0], 10 * clock.rate_hz) - (with_hum - band)
        calm = Bands(without_ticks(wide, clock, step), clock.rate_hz).between(*MUSCLE_BAND_HZ)
        if calm.any():
            quality = replace(quality, between_ticks=measure_activity(calm, missing, clock, step, scale))
    burst = max(activity.burst / scale, 1e-9)
    muscle = Bands(band, clock.rate_hz) if hum else bands
    quality = replace(
        quality,
        activity=activity,
        hum=hum,
        motion=measure_motion(bands, band, missing, muscle, burst, clock),
        spikes=describe_spikes(outliers, burst, clock),
        heartbeat=describe_heartbeat(beats, burst, float(band @ band) / len(band), clock) if beats else None,
    )
    return _Measured(quality, muscle.between(*own_hz).copy(), clock, beats)
