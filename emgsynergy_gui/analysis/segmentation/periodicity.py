"""Cycles from the rhythm of the EMG itself, for walking that was recorded with nothing else."""

import numpy as np

from ..errors import InputError
from ..recording import Array, Event, Recording
from .signals import DetectedEvents, DetectorSignal, bridged, emg_span, low_pass

RHYTHM = "EMG rhythm"  # the label of its events
NOT_ALIGNED = (
    "These cycles follow the rhythm of the EMG and are not aligned to foot strike. Weights can be read as "
    "usual, but timing cannot be compared with the gait cycle or between trials."
)
_RATE_HZ = 100.0
_PERIODS_S = (0.5, 4.0)
_WEAKEST_RHYTHM = 0.3  # autocorrelation at the period


def periodic_events(recording: Recording) -> DetectedEvents:
    """An onset wherever the pattern of all muscles repeats, placed at the quietest moment of the cycle."""
    from scipy.signal import correlate, find_peaks

    start_s, end_s = emg_span(recording)
    activity = _activity(recording, np.arange(start_s, end_s, 1 / _RATE_HZ))
    period = _period(activity)
    if not period:
        raise InputError(
            f"The EMG in {recording.name} has no steady rhythm.",
            "It takes at least three similar cycles of 0.5 to 4 s.",
            "Add events by hand, or use fixed windows or the whole recording.",
        )
    middle = (len(activity) - period) // 2
    template, starts = activity[middle : middle + period], np.array([middle])
    for _ in range(3):
        match = correlate(activity, template, mode="valid")[:, 0] / np.sum(template**2)
        peaks = find_peaks(match, height=0.35, distance=0.7 * period)[0]
        starts = peaks if len(peaks) else starts
        template = np.mean([activity[start : start + period] for start in starts], axis=0)
    onsets = starts + int(template.sum(axis=1).argmin())
    trace = DetectorSignal("All muscles", activity.mean(axis=1), _RATE_HZ, start_s)
    return DetectedEvents(
        tuple(Event("onset", trace.time_at(onset), label=RHYTHM) for onset in onsets),
        f"The rhythm of the EMG ({period / _RATE_HZ:.2f} s), not aligned to foot strike",
        (NOT_ALIGNED,),
        (trace,),
        "Mean activity (SD)",
    )


def _activity(recording: Recording, times: Array) -> Array:
    """Samples × muscles, each with mean 0 and SD 1."""
    columns = []
    for channel in recording.emg if len(times) > 10 else ():
        samples = bridged(channel.samples)
        if samples.min() < 0 or np.std(np.diff(samples)) > 0.3 * np.std(samples):  # raw, not an envelope
            samples = np.abs(np.diff(samples, prepend=samples[0]))
        total = np.interp(np.r_[times, times[-1] + 1 / _RATE_HZ], channel.times, np.cumsum(samples))
        # The root keeps one artefact or one strong burst from deciding the match.
        envelope = np.sqrt(low_pass(np.diff(total), _RATE_HZ, 6).clip(0))
        if envelope.std() > 1e-6 * envelope.mean():
            columns.append((envelope - envelope.mean()) / envelope.std())
    return np.column_stack(columns) if columns else np.empty((0, 0))


def _period(activity: Array) -> int:
    """In samples: the shortest lag that is nearly as alike as the best, since its multiples are too."""
    from scipy.signal import find_peaks

    count = len(activity)
    if not count:
        return 0
    power = (np.abs(np.fft.rfft(activity, 2 * count, axis=0)) ** 2).mean(axis=1)
    longest = min(round(_PERIODS_S[1] * _RATE_HZ), count // 3) + 2
    alike = np.fft.irfft(power)[:longest] / (count - np.arange(longest))
    lags = find_peaks(alike, height=_WEAKEST_RHYTHM, prominence=_WEAKEST_RHYTHM)[0]
    lags = lags[lags >= _PERIODS_S[0] * _RATE_HZ]
    return int(lags[alike[lags] >= 0.8 * alike[lags].max()][0]) if len(lags) else 0
