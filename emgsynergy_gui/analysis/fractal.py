"""How rough an activation is within cycles, and how persistent from one cycle to the next."""

import numpy as np

from .recording import Array

FEWEST_CYCLES = 8  # gives the Hurst exponent four window lengths to fit a line to
LONGEST_STEP = 10


def higuchi_dimension(series: Array, longest_step: int = LONGEST_STEP) -> float:
    """From 1 for a smooth curve to 2 for white noise; NaN for a constant or too short a series.

    The slope of log L(k) against log 1/k for k = 1 to `longest_step`, where the curve's length L(k) is
    proportional to the mean absolute difference of samples k apart, over k².
    """
    if len(series) <= 2 * longest_step:
        return float("nan")
    steps = np.arange(1, longest_step + 1)
    lengths = np.array([np.abs(series[k:] - series[:-k]).mean(dtype=float) / k**2 for k in steps])
    return -_slope(steps, lengths)


def hurst_exponent(series: Array, shortest_window: int) -> float:
    """About 0.5 for independent values, towards 1 for trends and towards 0 for an exact repetition.

    The slope of log R/S against log window length, for the whole series, its halves, its quarters and so on
    down to `shortest_window` samples. R is the range of the summed deviations from the window's mean, and S
    the window's SD. NaN for a constant series, or with fewer than three window lengths.
    """
    windows, ratios = [], []
    parts = 1
    while (window := len(series) // parts) >= max(shortest_window, 4):
        pieces = np.asarray(series[: parts * window], float).reshape(parts, window)
        deviations = pieces - pieces.mean(axis=1, keepdims=True)
        varying = np.ptp(pieces, axis=1) > 0
        if varying.any():
            ranges = np.ptp(deviations[varying].cumsum(axis=1), axis=1)
            windows.append(window)
            ratios.append(np.mean(ranges / deviations[varying].std(axis=1)))
        parts *= 2
    return _slope(np.array(windows), np.array(ratios)) if len(windows) >= 3 else float("nan")


def _slope(x: Array, y: Array) -> float:
    if not (y > 0).all():
        return float("nan")
    centred = np.log(x) - np.log(x).mean()
    return float(centred @ np.log(y) / (centred @ centred))
