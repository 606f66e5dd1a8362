"""One channel through a recipe's filters: raw, filtered, rectified, envelope."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..recipe import Filters, Recipe, Smoothing
from ..recording import Array, Channel
from . import filters
from .signal_kind import SignalKind, mains_frequency, signal_kind

# Where a cut-off that the sampling rate cannot carry is put, as a share of the rate.
_HIGHEST_CUTOFF = 0.45


@dataclass(frozen=True, eq=False)
class Stages:
    """Each array has the channel's own length, rate and unit."""

    filtered: Array
    rectified: Array
    envelope: Array
    notes: tuple[str, ...]  # where the recipe was not followed to the letter


def process_channel(
    channel: Channel,
    recipe: Recipe,
    *,
    mean_cycle_s: float = 1.0,
    kind: SignalKind | None = None,
    mains_hz: float = 0,
) -> Stages:
    """Filters the whole channel. Missing samples are bridged; the caller rejects cycles with long gaps.

    `mains_hz` is the recording's, where known: an automatic notch then removes no hum of another frequency.
    """
    values = filters.bridge_gaps(channel.samples)
    declared = recipe.filters.signal
    kind = (kind or signal_kind(channel.samples, channel.rate_hz)) if declared == "auto" else declared
    notes: list[str] = []
    if kind == "envelope":
        notes.append("Signals that were already envelopes were not filtered again.")
        return Stages(values, np.maximum(values, 0), np.maximum(values, 0), tuple(notes))
    if kind == "rectified":
        notes.append("Signals that were already rectified were only smoothed.")
    else:
        values = _filter(values, channel, recipe.filters, mains_hz, notes)
    rectified = np.abs(values)
    envelope = _smooth(rectified, channel.rate_hz, recipe.smoothing, mean_cycle_s, notes)
    return Stages(values, rectified, np.maximum(envelope, 0), tuple(notes))


def _possible_cutoff(cutoff_hz: float, rate_hz: float, name: str, notes: list[str]) -> float:
    if cutoff_hz < rate_hz / 2:
        return cutoff_hz
    lowered = _HIGHEST_CUTOFF * rate_hz
    notes.append(
        f"The {name} cut-off was lowered from {cutoff_hz:g} to {lowered:.4g} Hz, "
        f"because the signal was sampled at {rate_hz:g} Hz."
    )
    return lowered


def _check_fir(order: int, cutoff_hz: float, kind: str, rate_hz: float, notes: list[str]) -> None:
    real_hz = filters.fir_cutoff_hz(order, cutoff_hz, kind, rate_hz)
    if not 2 / 3 < real_hz / cutoff_hz < 1.5:
        effect = f"it really cuts at {real_hz:.0f} Hz" if real_hz else "it lets offsets and drift through"
        notes.append(
            f"A FIR filter of order {order} is too short for a {cutoff_hz:g} Hz cut-off "
            f"in a signal sampled at {rate_hz:g} Hz: {effect}. Raise its order."
        )


def _filter(
    values: Array, channel: Channel, settings: Filters, recording_hz: float, notes: list[str]
) -> Array:
    rate_hz = channel.rate_hz
    high_pass_hz = settings.effective_high_pass_hz
    low_pass_hz = _possible_cutoff(settings.low_pass_hz, rate_hz, "low-pass", notes)
    if high_pass_hz >= (low_pass_hz or _HIGHEST_CUTOFF * rate_hz):
        raise InputError(
            f"{channel.key} cannot be filtered.",
            f"It was sampled at {rate_hz:g} Hz, so a {high_pass_hz:g} Hz high-pass would leave nothing.",
            "Check the sampling rate. If the signal is already an envelope, say so under Processing.",
            place="processing",
        )
    if not np.ptp(values):  # filtering would leave rounding noise, which normalising would blow up
        return np.zeros_like(values)
    if settings.kind == "fir" and high_pass_hz:
        _check_fir(settings.order, high_pass_hz, "highpass", rate_hz, notes)
    if settings.demean == "before":
        values = values - values.mean()
    if settings.notch != "off":
        mains_hz = mains_frequency(values, rate_hz) if settings.notch == "auto" else float(settings.notch)
        if mains_hz and recording_hz in (0, mains_hz):
            values = filters.notch(values, rate_hz, mains_hz)
            if settings.notch == "auto":
                notes.append(f"Mains hum at {mains_hz:g} Hz was found and removed where it occurred.")
    if high_pass_hz or low_pass_hz:
        apply = filters.fir if settings.kind == "fir" else filters.butterworth
        values = apply(
            values, rate_hz, order=settings.order, high_pass_hz=high_pass_hz, low_pass_hz=low_pass_hz
        )
    return values - values.mean() if settings.demean == "after" else values


def _smooth(
    values: Array, rate_hz: float, settings: Smoothing, mean_cycle_s: float, notes: list[str]
) -> Array:
    if settings.method == "rms":
        smooth = np.sqrt(np.maximum(filters.moving_mean(values**2, rate_hz, settings.rms_window_ms), 0))
    else:
        scaled = settings.method == "cycle_scaled"
        wanted_hz = settings.cycle_factor / mean_cycle_s if scaled else settings.cutoff_hz
        cutoff_hz = _possible_cutoff(wanted_hz, rate_hz, "envelope's", notes)
        if settings.method == "fir":
            _check_fir(settings.order, cutoff_hz, "lowpass", rate_hz, notes)
        apply = filters.fir if settings.method == "fir" else filters.butterworth
        smooth = apply(values, rate_hz, order=settings.order, low_pass_hz=cutoff_hz)
    return filters.moving_mean(smooth, rate_hz, settings.integrate_ms) if settings.integrate_ms else smooth
