"""The first stage: measure every EMG channel of a recording, once.

Each interference is taken out as it is found, so that one fault is not named as another.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..processing.filters import bridge_gaps
from ..processing.signal_kind import signal_kinds
from ..recording import Array, Channel, Recording
from . import sample_faults
from .activity import levels_of, measure_activity, measure_envelope
from .crosstalk import closest_partners
from .heartbeat import describe_heartbeat, find_beats, take_out_beats
from .hum import take_out_hum
from .model import ChannelQuality, RecordingQuality
from .motion import measure_motion
from .series import MUSCLE_BAND_HZ, Bands, SampleClock, mask_of
from .silence import lone_silences
from .spikes import describe_spikes, take_out_spikes

SHORTEST_S = 0.75
LOWEST_RAW_RATE_HZ = 150.0
_FEW_STEPS = 100
# An idle start or end is the device's doing, not the electrode's, if it is this short or on every channel.
_LONGEST_OWN_PADDING_S = 0.3


def measure_recording(recording: Recording) -> RecordingQuality:
    channels = recording.emg
    kinds = signal_kinds(channels)
    paddings = _paddings(channels, [kind != "raw" for kind in kinds])
    measured: dict[str, ChannelQuality] = {}
    comparable: dict[tuple[SampleClock, bool], dict[str, Array]] = defaultdict(dict)
    for channel, kind in zip(channels, kinds, strict=True):
        padding = paddings.get(channel.key, (0, 0))
        quality, signal = _measure_channel(channel, kind != "raw", padding)
        measured[channel.key] = replace(quality, rectified=kind == "rectified")
        if signal is not None:
            clock = SampleClock(channel.rate_hz, channel.start_s, len(channel.samples))
            comparable[clock, kind != "raw"][channel.key] = np.pad(signal.astype(np.float32), padding)
    for (clock, envelope), signals in comparable.items():
        partners = closest_partners(list(signals), np.array(list(signals.values())), clock)
        levels = {} if envelope else {key: levels_of(signal, clock) for key, signal in signals.items()}
        silences = lone_silences(levels, clock)
        for key in signals:
            measured[key] = replace(measured[key], likeness=partners.get(key), silence=silences.get(key))
    return RecordingQuality(tuple(measured.values()))


def _varies(samples: Array) -> bool:
    finite = np.isfinite(samples)
    present = samples if finite.all() else samples[finite]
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


def _measure_channel(
    channel: Channel, envelope: bool, padding: tuple[int, int]
) -> tuple[ChannelQuality, Array | None]:
    """The measurements, and the signal by which the channel is compared with the others."""
    total, (lead, tail) = len(channel.samples), padding
    whole = SampleClock(float(channel.rate_hz), float(channel.start_s), max(1, total))
    idle = tuple(whole.stretch(*span) for span in ((0, lead), (total - tail, total)) if span[1] > span[0])
    quality = ChannelQuality(
        channel.key, whole.rate_hz, whole.stretch(0, total), channel.unit, envelope, padding=idle
    )
    if not _varies(channel.samples):
        return replace(quality, flat=True), None
    values = np.array(channel.samples[lead : total - tail], dtype=float)
    values[~np.isfinite(values)] = np.nan
    clock = SampleClock(whole.rate_hz, whole.start_s + lead / whole.rate_hz, len(values))
    if len(values) < max(32, SHORTEST_S * clock.rate_hz * (not envelope), 8 * clock.hop):
        return quality, None

    # At unit size, no threshold below depends on the gain.
    recorded = channel.samples[lead : total - tail]
    ordered = np.sort(recorded[np.isfinite(recorded)]).astype(float)
    middle = ordered[len(ordered) // 2]
    scale = float(max(ordered[-1] - middle, middle - ordered[0]))
    values /= scale
    step = sample_faults.converter_step(ordered) / scale
    steps = sample_faults.steps_spanned(ordered, step * scale)
    quality = replace(quality, steps=steps if steps < _FEW_STEPS else None)

    frozen = mask_of(sample_faults.frozen_spans(values, clock, step, envelope=envelope), len(values))
    # A held value at the amplifier's limit is clipping, but zeros are what a receiver fills gaps with.
    unfilled = np.where(frozen & (values == 0), np.nan, values)
    clipped = np.zeros(len(values), dtype=bool)
    if _varies(unfilled):
        clipped = sample_faults.clipped_samples(unfilled, clock.rate_hz, step, envelope=envelope)
    missing = np.isnan(values) | (frozen & ~clipped)
    quality = replace(
        quality,
        gaps=sample_faults.describe_gaps(missing, clock),
        clipping=sample_faults.describe_clipping(clipped, clock),
    )
    values = bridge_gaps(np.where(missing, np.nan, values))
    if not _varies(values) or (not envelope and clock.rate_hz < LOWEST_RAW_RATE_HZ):
        return quality, None
    if envelope:
        return replace(quality, activity=measure_envelope(values * scale, missing, clock)), values
    return _measure_raw(quality, values - middle / scale, missing | frozen, clock, step, scale)


def _measure_raw(
    quality: ChannelQuality, values: Array, missing: Array, clock: SampleClock, step: float, scale: float
) -> tuple[ChannelQuality, Array | None]:
    bands = Bands(values, clock.rate_hz)
    beats = find_beats(values, bands, clock)
    values, outliers = take_out_spikes(take_out_beats(values, beats) if beats else values, clock, step)
    if not _varies(values):
        return replace(quality, flat=True), None
    if beats or outliers:
        bands = Bands(values, clock.rate_hz)
    band, hum = take_out_hum(bands.between(*MUSCLE_BAND_HZ), clock)
    activity = measure_activity(band, missing, clock, step, scale)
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
    # Above the jolts and heartbeats that neighbouring electrodes share without any cross-talk.
    return quality, muscle.between(min(70.0, clock.rate_hz / 5), MUSCLE_BAND_HZ[1])
