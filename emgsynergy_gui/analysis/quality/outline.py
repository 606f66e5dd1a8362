"""A channel reduced to what a plot can show: the outline of its trace, and its spectrum."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from ..processing.filters import bridge_gaps
from ..recording import Array, Channel
from .model import Stretch
from .series import power_spectrum

SPECTRUM_DEPTH_DB = 50.0
_HIGHEST_HZ = 500.0
_SKETCH_COLUMNS = 240


@dataclass(frozen=True, eq=False)
class MinMaxTrace:
    """The lowest and highest sample around each time, so that no spike is lost. NaN where all are missing."""

    times: Array
    low: Array
    high: Array

    @property
    def extent(self) -> tuple[float, float]:
        present = np.isfinite(self.low)
        return (float(self.low[present].min()), float(self.high[present].max())) if present.any() else (0, 0)


@dataclass(frozen=True, eq=False)
class Spectrum:
    hz: Array
    db: Array  # 0 at the peak, and no lower than -SPECTRUM_DEPTH_DB


@dataclass(frozen=True, eq=False)
class Sketch:
    trace: MinMaxTrace
    limits: tuple[float, float]  # of the trace's vertical axis
    spectrum: Spectrum


def trace_of(channel: Channel, columns: int, stretch: Stretch | None = None) -> MinMaxTrace:
    """At most `columns` points; with no more samples than that, the samples themselves."""
    count = len(channel.samples)
    first, after = 0, count
    if stretch:
        start, end = ((time - channel.start_s) * channel.rate_hz for time in stretch)
        first, after = max(0, int(start)), max(0, min(count, int(end) + 2))
    values = np.array(channel.samples[first:after], dtype=float)
    values[~np.isfinite(values)] = np.nan
    if len(values) <= columns:
        return MinMaxTrace(
            channel.start_s + (first + np.arange(len(values))) / channel.rate_hz, values, values
        )
    edges = np.linspace(0, len(values), columns + 1).astype(int)
    times = channel.start_s + (first + (edges[:-1] + edges[1:] - 1) / 2) / channel.rate_hz
    return MinMaxTrace(times, np.fmin.reduceat(values, edges[:-1]), np.fmax.reduceat(values, edges[:-1]))


def spectrum_of(channel: Channel) -> Spectrum:
    """Empty for a channel that is flat or too short."""
    present = channel.samples[np.isfinite(channel.samples)]
    if len(present) < 16 or present.min() == present.max():
        return Spectrum(np.empty(0), np.empty(0))
    values = bridge_gaps(np.where(np.isfinite(channel.samples), channel.samples, np.nan).astype(float))
    values = values - values.mean()
    hz, power = power_spectrum(values / np.abs(values).max(), channel.rate_hz, window_s=0.4)
    shown = hz <= _HIGHEST_HZ
    share = power[shown] / max(power[shown].max(), 1e-300)
    return Spectrum(hz[shown], 10 * np.log10(np.maximum(share, 10 ** (-SPECTRUM_DEPTH_DB / 10))))


def sketch_channels(channels: Sequence[Channel]) -> dict[str, Sketch]:
    """By key. A trace fills its height unless it is faint: noise must not look like EMG."""
    traces = [trace_of(channel, _SKETCH_COLUMNS) for channel in channels]
    heights: dict[str, list[float]] = {channel.unit: [] for channel in channels}
    for channel, trace in zip(channels, traces, strict=True):
        if height := trace.extent[1] - trace.extent[0]:
            heights[channel.unit].append(height)
    sketches = {}
    for channel, trace in zip(channels, traces, strict=True):
        low, high = trace.extent
        middle = (low + high) / 2
        half = max(high - low, 0.25 * median(heights[channel.unit] or [1.0]), 1e-9 * abs(middle)) / 2
        sketches[channel.key] = Sketch(trace, (middle - half, middle + half), spectrum_of(channel))
    return sketches
