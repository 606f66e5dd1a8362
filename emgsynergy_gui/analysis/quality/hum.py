"""Mains hum: narrow lines at 50 or 60 Hz and their multiples."""

from statistics import fmean, median

import numpy as np

from ..recording import Array
from .model import Hum
from .series import MUSCLE_BAND_HZ, SampleClock, block_power, blocks, brief, moving_mean, power_spectrum

_LEAST_PROMINENCE = 5.0
_LEAST_PERCENT = 2.0


def take_out_hum(band: Array, clock: SampleClock) -> tuple[Array, Hum | None]:
    """`band` is the signal in the muscle band. The hum is removed so that the muscle can be judged too."""
    hz, power = power_spectrum(band, clock.rate_hz)
    # With the bursts levelled, a line stands clear of the chance peaks of a few strong bursts.
    level = np.sqrt(moving_mean(np.pad(block_power(band, clock.hop), 2, mode="edge"), 5))
    level = np.maximum(level, 1e-3 * level.max())
    level = np.interp(np.arange(len(band)), (np.arange(len(level)) + 0.5) * clock.hop, level)
    levelled = power_spectrum(band / level.astype(band.dtype), clock.rate_hz)[1]
    found = {mains: _lines(hz, power, levelled, mains) for mains in (50.0, 60.0)}
    mains = max(found, key=lambda candidate: sum(found[candidate].values()))
    lines = found[mains]
    percent = 100 * sum(lines.values()) / power.sum()
    if percent < _LEAST_PERCENT:
        return band, None
    hum = _fit_lines(band, clock, list(lines))
    loudest = int(np.argmax(moving_mean(block_power(hum, clock.hop), 12))) * clock.hop
    harmonics = sum(line > 1.5 * mains for line in lines)
    return band - hum, Hum(mains, brief(percent), harmonics, clock.stretch(loudest, loudest + 12 * clock.hop))


def _lines(hz: Array, power: Array, levelled: Array, mains_hz: float) -> dict[float, float]:
    """The power above the muscle's own at each multiple that stands out, by its exact frequency."""
    lines = {}
    for multiple in range(1, int(min(MUSCLE_BAND_HZ[1], hz[-1] - 3) / mains_hz) + 1):
        offset = hz - multiple * mains_hz
        width = 1.6 * hz[1] + 0.2 * multiple
        line = np.abs(offset) <= width
        sides = [(sign * offset > width) & (sign * offset <= width + 10) for sign in (-1, 1)]
        floor = _floor(levelled, sides)
        if levelled[np.abs(offset) <= width - hz[1]].max() > _LEAST_PROMINENCE * floor:
            excess = np.maximum(levelled[line] - floor, 0)
            above = float((power[line] - _floor(power, sides)).sum())
            lines[float(hz[line] @ excess / excess.sum())] = max(0.0, above)
    # A lone high line is some other device's, and may be a multiple of either frequency.
    return lines if any(line < 3.5 * mains_hz for line in lines) else {}


def _floor(spectrum: Array, sides: list[Array]) -> float:
    """Each side counts alike, which keeps the estimate fair on a slope."""
    return fmean(median(spectrum[side].tolist()) for side in sides if side.any())


def _fit_lines(band: Array, clock: SampleClock, lines_hz: list[float]) -> Array:
    """Least squares in pieces of half a second, in each of which a line may swell or fade."""
    size = min(len(band), clock.samples(0.5))
    phases = 2 * np.pi * np.outer(np.arange(size) / clock.rate_hz, lines_hz)
    waves = np.hstack([np.sin(phases), np.cos(phases)])
    basis = np.linalg.qr(np.hstack([waves, waves * np.linspace(-1, 1, size)[:, None]]))[0].astype(band.dtype)
    hum = np.empty_like(band)
    hum[-size:] = basis @ (band[-size:] @ basis)
    whole = (blocks(band, size) @ basis @ basis.T).ravel()
    hum[: len(whole)] = whole
    return hum
