"""A long signal reduced to two points a pixel, at a cost that does not grow with its length."""

import numpy as np

from ...analysis.recording import Array

_STEP = 8


class Outline:
    """The lowest and highest values in blocks of 1, 8, 64… samples, so that no spike is ever lost."""

    def __init__(self, samples: Array, rate_hz: float, start_s: float) -> None:
        self.rate_hz, self.start_s, self.count = rate_hz, start_s, len(samples)
        self._levels = [(samples, samples)]
        while len(self._levels[-1][0]) > 2000:
            lows, highs = self._levels[-1]
            starts = np.arange(0, len(lows), _STEP)
            self._levels.append((np.fmin.reduceat(lows, starts), np.fmax.reduceat(highs, starts)))
        seen = samples[:: max(1, len(samples) // 100_000)]
        seen = seen[np.isfinite(seen)]
        # One artefact must not flatten the rest of the trace.
        low, middle, high = np.percentile(seen if len(seen) else [0.0], [0.05, 50, 99.95])
        self.low, self.middle, self.high = float(low), float(middle), float(high)

    @property
    def end_s(self) -> float:
        return self.start_s + (self.count - 1) / self.rate_hz

    def peak_near(self, time_s: float, within_s: float) -> tuple[float, float] | None:
        """The time and value of the sample furthest from the median that near; None where there is none."""
        first, last = (round((time_s + way * within_s - self.start_s) * self.rate_hz) for way in (-1, 1))
        first = max(first, 0)
        samples = self._levels[0][0][first : max(last + 1, 0)]
        if not np.isfinite(samples).any():
            return None
        index = int(np.argmax(np.where(np.isfinite(samples), np.abs(samples - self.middle), -1)))
        return self.start_s + (first + index) / self.rate_hz, float(samples[index])

    def between(self, start_s: float, end_s: float, pixels: int) -> tuple[Array, Array]:
        """Times and values of a line that looks like the signal at that width; NaN where it has a gap."""
        first = max(0, int((start_s - self.start_s) * self.rate_hz))
        stop = min(self.count, int((end_s - self.start_s) * self.rate_hz) + 2)
        if stop <= first:
            return np.empty(0), np.empty(0)
        per_pixel = (end_s - start_s) * self.rate_hz / max(pixels, 1)
        if per_pixel <= 2:
            return self.start_s + np.arange(first, stop) / self.rate_hz, self._levels[0][0][first:stop]
        level = min(int(np.log(per_pixel / 2) / np.log(_STEP)), len(self._levels) - 1)
        block = _STEP**level
        width = max(1, int(per_pixel / block))
        # Columns stay on a fixed grid of samples, so that the trace does not shimmer while it pans.
        shown = slice(first // (block * width) * width, -(-stop // block))
        lows, highs = (values[shown] for values in self._levels[level])
        starts = np.arange(0, len(lows), width)
        pairs = np.column_stack([np.fmin.reduceat(lows, starts), np.fmax.reduceat(highs, starts)])
        pairs[1::2] = pairs[1::2, ::-1]  # down one column and up the next halves the length of the line
        times = self.start_s + ((shown.start + starts + width / 2) * block - 0.5) / self.rate_hz
        return np.repeat(times, 2), pairs.ravel()
