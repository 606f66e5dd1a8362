"""How rough an activation is within cycles, and how persistent from one cycle to the next.

The last axis is time, and there is a value for each series along the others.
"""

import numpy as np

from .recording import Array

FEWEST_CYCLES = 8  # gives the Hurst exponent four window lengths to fit a line to
LONGEST_STEP = 10


def higuchi_dimension(series: Array, longest_step: int = LONGEST_STEP) -> Array:
    """From 1 for a smooth curve to 2 for white noise; NaN for a constant or too short a series.

    The slope of log L(k) against log 1/k for k = 1 to `longest_step`, where the curve's length L(k) is
    proportional to the mean absolute difference of samples k apart, over k².
    """
    if series.shape[-1] <= 2 * longest_step:
        return np.full(series.shape[:-1], np.nan)
    steps = np.arange(1, longest_step + 1)
    lengths = [np.abs(series[..., k:] - series[..., :-k]).mean(axis=-1, dtype=float) / k**2 for k in steps]
    return -_slope(steps, np.stack(lengths, axis=-1))


def hurst_exponent(series: Array, shortest_window: int) -> Array:
    """About 0.5 for independent values, towards 1 for trends and towards 0 for an exact repetition.

    The slope of log R/S against log window length, for the whole series, its halves, its quarters and so on
    down to `shortest_window` samples. R is the range of the summed deviations from the window's mean, and S
    the window's SD. NaN for a constant series, or with fewer than three window lengths.
    """
    series, windows, ratios = np.asarray(series, float), [], []
    parts = 1
    while (window := series.shape[-1] // parts) >= max(shortest_window, 4):
        pieces = series[..., : parts * window].reshape(*series.shape[:-1], parts, window)
        deviations = pieces - pieces.mean(axis=-1, keepdims=True)
        varying = (pieces != pieces[..., :1]).any(axis=-1)
        spreads = np.where(varying, np.sqrt(np.einsum("...i,...i", deviations, deviations) / window), np.inf)
        rescaled = np.ptp(deviations.cumsum(axis=-1), axis=-1) / spreads
        windows.append(window)
        ratios.append(rescaled.sum(axis=-1) / np.maximum(varying.sum(axis=-1), 1))
        parts *= 2
    if len(windows) < 3:
        return np.full(series.shape[:-1], np.nan)
    return _slope(np.array(windows), np.stack(ratios, axis=-1))


def _slope(x: Array, y: Array) -> Array:
    centred = np.log(x) - np.log(x).mean()
    return np.log(np.where(y > 0, y, np.nan)) @ centred / (centred @ centred)
