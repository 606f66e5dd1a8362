"""Mains hum: narrow lines at 50 or 60 Hz and their multiples."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean, median

import numpy as np

from ..recording import Array
from .model import Hum
from .series import MUSCLE_BAND_HZ, SampleClock, block_power, blocks, brief, moving_mean, power_spectrum, runs

_LEAST_PROMINENCE = 5.0
_LEAST_PERCENT = 2.0
_LOW_MULTIPLES = 3


@dataclass(frozen=True)
class _LineBins:
    """Where in a spectrum one multiple of the mains frequency lies."""

    core: slice
    whole: slice
    sides: tuple[slice, ...]


def take_out_hum(band: Array, clock: SampleClock) -> tuple[Array, Hum | None]:
    """`band` is the signal in the muscle band. The hum is removed so that the muscle can be judged too."""
    # With the bursts levelled, a line stands clear of the chance peaks of a few strong bursts.
    hz, levelled = power_spectrum(band / _level(band, clock.hop), clock.rate_hz)
    standing = {mains: _standing_out(hz, levelled, mains) for mains in (50.0, 60.0)}
    if not any(standing.values()):
        return band, None
    power = power_spectrum(band, clock.rate_hz)[1]
    found = {mains: _lines(hz, power, levelled, places) for mains, places in standing.items()}
    mains = max(found, key=lambda candidate: sum(found[candidate].values()))
    lines = found[mains]
    percent = 100 * sum(lines.values()) / power.sum()
    if percent < _LEAST_PERCENT:
        return band, None
    hum = _fit_lines(band, clock, list(lines))
    loudest = int(np.argmax(moving_mean(block_power(hum, clock.hop), 12))) * clock.hop
    harmonics = sum(line > 1.5 * mains for line in lines)
    return band - hum, Hum(mains, brief(percent), harmonics, clock.stretch(loudest, loudest + 12 * clock.hop))


def _level(band: Array, hop: int) -> Array:
    """The smoothed root mean square at each sample, along straight lines between the blocks' middles."""
    power = block_power(band, hop)
    level = np.sqrt(moving_mean(np.concatenate([power[[0, 0]], power, power[[-1, -1]]]), 5))
    level = np.maximum(level, 1e-3 * level.max()).astype(band.dtype)
    ends = np.concatenate([level[:1], level, level[[-1, -1]]])
    along = ((np.arange(hop) + hop % 2 / 2) / hop).astype(band.dtype)
    lines = np.column_stack([ends[:-1], ends[1:]]) @ np.array([1 - along, along])
    return lines.ravel()[hop // 2 : hop // 2 + len(band)]


@lru_cache(maxsize=32)
def _line_bins(count: int, bin_hz: float, mains_hz: float) -> tuple[_LineBins, ...]:
    hz, found = np.arange(count) * bin_hz, []

    def bins(*masks: Array) -> list[slice]:
        return [slice(*runs(mask)[0].tolist()) for mask in masks if mask.any()]

    for multiple in range(1, int(min(MUSCLE_BAND_HZ[1], hz[-1] - 3) / mains_hz) + 1):
        offset = hz - multiple * mains_hz
        width = 1.6 * bin_hz + 0.2 * multiple
        core, whole = bins(np.abs(offset) <= width - bin_hz, np.abs(offset) <= width)
        sides = bins(*((sign * offset > width) & (sign * offset <= width + 10) for sign in (-1, 1)))
        found.append(_LineBins(core, whole, tuple(sides)))
    return tuple(found)


def _standing_out(hz: Array, levelled: Array, mains_hz: float) -> list[_LineBins]:
    def stands_out(line: _LineBins) -> bool:
        return bool(levelled[line.core].max() > _LEAST_PROMINENCE * _floor(levelled, line))

    lines = _line_bins(len(hz), float(hz[1]), mains_hz)
    # A lone high line is some other device's, and may be a multiple of either frequency.
    return list(filter(stands_out, lines)) if any(map(stands_out, lines[:_LOW_MULTIPLES])) else []


def _lines(hz: Array, power: Array, levelled: Array, places: list[_LineBins]) -> dict[float, float]:
    """The power above the muscle's own in each line, by its exact frequency."""
    lines = {}
    for line in places:
        excess = np.maximum(levelled[line.whole] - _floor(levelled, line), 0)
        above = float((power[line.whole] - _floor(power, line)).sum())
        lines[float(hz[line.whole] @ excess / excess.sum())] = max(0.0, above)
    return lines


def _floor(spectrum: Array, line: _LineBins) -> float:
    """Each side counts alike, which keeps the estimate fair on a slope."""
    return fmean([median(spectrum[side].tolist()) for side in line.sides])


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
