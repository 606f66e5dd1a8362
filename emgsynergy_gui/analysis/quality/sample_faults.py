"""Faults that show in the sample values themselves: few steps, gaps, frozen stretches and clipping."""

import numpy as np

from ..recording import Array
from .model import Clipping, Gaps
from .series import SampleClock, block_power, brief, groups_of, mask_of, moving_mean, quantile, runs, thinned

_SHORTEST_FROZEN_S = 0.01
_FLANK_SAMPLES = 24
# A frozen stretch is one whose length the neighbouring samples would give by chance less often than this.
_CHANCE = 1e-10
_HEAVY_CLIPPING = 0.25


def converter_step(ordered: Array) -> float:
    """The smallest difference between these sorted values; next to nothing if they were ever filtered."""
    differences = np.diff(ordered)
    # Text exports and single precision split one step into near twins.
    real = differences.compress(differences > 1e-6 * (ordered[-1] - ordered[0]))
    return quantile(thinned(real), 0.1) if len(real) else 0.0


def steps_spanned(ordered: Array, step: float) -> float:
    outermost = round(0.002 * (len(ordered) - 1))
    return round(float(ordered[-1 - outermost] - ordered[outermost]) / step) + 1 if step else 1


def repeats(values: Array, least: int) -> Array:
    """Spans of at least `least` equal values."""
    spans = runs(values[1:] == values[:-1]) + np.array([0, 1])
    return spans[spans[:, 1] - spans[:, 0] >= least]


def idle_ends(values: Array, rate_hz: float, *, envelope: bool) -> tuple[int, int]:
    """How many samples at the start and at the end are missing or stand still."""

    def idle(ordered: Array) -> int:
        present = np.isfinite(ordered)
        if not present[0]:
            return int(np.argmax(present))
        count = int(np.argmax(ordered != ordered[0]))
        return count if not envelope and count >= max(8, _SHORTEST_FROZEN_S * rate_hz) else 0

    return idle(values), idle(values[::-1])


def frozen_spans(values: Array, clock: SampleClock, step: float, *, envelope: bool) -> Array:
    """Runs of one value that a resting muscle on a coarse converter, or a smooth envelope, cannot explain."""
    spans = repeats(values, max(5 if envelope else 8, clock.samples(_SHORTEST_FROZEN_S)))
    if not len(spans):
        return spans
    change = np.nan_to_num(np.abs(np.diff(values)))
    last = len(change) - 1
    if envelope:
        edges = np.column_stack([spans[:, 0] - 1, spans[:, 1] - 1])
        jumps = np.where((edges >= 0) & (edges <= last), change[np.clip(edges, 0, last)], 0).max(axis=1)
        return spans[jumps > 3 * np.percentile(change, 99)]
    # The jumps into and out of the run say nothing about its neighbourhood, so they are skipped.
    reach = np.arange(_FLANK_SAMPLES)
    flanks = np.stack([spans[:, :1] - 2 - reach, spans[:, 1:] + reach])
    inside = (flanks >= 0) & (flanks <= last)
    moving = ~mask_of(spans + np.array([-1, 0]), len(change))
    inside &= moving[np.clip(flanks, 0, last)]
    moves = change[np.clip(flanks, 0, last)] * inside
    counts = inside.sum(axis=2)
    lively = ((moves.sum(axis=2) > step * counts) | (counts == 0)).all(axis=0)
    still = (((moves == 0) & inside).sum(axis=(0, 2)) + 1) / (counts.sum(axis=0) + 2)
    unlikely = (spans[:, 1] - spans[:, 0] - 1) * np.log(still) < np.log(_CHANCE)
    # With a fine converter no run is natural, however quiet its neighbours are.
    fine = np.count_nonzero(moving & (change == 0)) < 0.1 * moving.sum()
    return spans[unlikely & (lively | fine)]


def describe_gaps(missing: Array, clock: SampleClock) -> Gaps | None:
    spans = runs(missing)
    if not len(spans):
        return None

    def longest(group: Array) -> float:
        return brief(np.diff(group).max() / clock.rate_hz)

    # Joining short gaps with long ones would spoil the sound signal between them.
    lengths = np.diff(spans)[:, 0]
    long_ones = spans[lengths > clock.samples(0.02)]
    stretches = tuple(
        (*clock.stretch(group[0, 0], group[-1, 1]), longest(group))
        for group in groups_of(long_ones if len(long_ones) else spans)
    )
    return Gaps(brief(100 * missing.mean()), len(spans), longest(spans), stretches)


def clipped_samples(values: Array, rate_hz: float, step: float, *, envelope: bool) -> Array:
    """Where samples pile up at the highest or lowest value. An envelope may rest on its lowest."""
    present = np.isfinite(values)
    centred = values - quantile(thinned(values if present.all() else values[present]), 0.5)
    centred[~present] = 0
    if envelope:
        top = centred == centred.max()
        return top & (top.sum() >= max(5, 0.02 * len(top))) & (centred.max() > 0)
    return _at_rail(centred, step, rate_hz) | _at_rail(-centred, step, rate_hz)


def _at_rail(heights: Array, step: float, rate_hz: float) -> Array:
    rail = heights.max()
    nothing = np.zeros(len(heights), dtype=bool)
    if rail < 4 * step or rail <= 0:
        return nothing
    if np.count_nonzero(heights >= 0.94 * rail) < 4:  # too few for any of the signs below
        return nothing
    upper = heights[heights >= 0.4 * rail]

    def count(low: float, high: float = np.inf) -> int:
        return int(np.count_nonzero((upper >= low) & (upper < high)))

    def pile(top: float, below: float) -> float:
        """The samples above `top` of the rail over those from `below` up to it; a sine wave gives 0.9."""
        return count(top * rail) / (count(min(below * rail, top * rail - 1.5 * step), top * rail) + 7)

    if pile(0.98, 0.9) >= 1.5:
        near = heights >= 0.98 * rail
    elif count(rail) >= 4 + 2 * count(rail - 2.5 * step, rail):
        near = heights == rail
    else:
        # A soft or noisy ceiling piles up less, but is met often by a signal that is mostly far from it.
        near = heights >= 0.94 * rail
        often = len(runs(near)) >= max(20, 4 * len(heights) / rate_hz)
        if pile(0.94, 0.75) < 0.7 or not often or np.abs(heights).mean() > 0.5 * rail:
            return nothing
    # Equal spikes share one height as well, but nothing leads up to them.
    return near if len(upper) >= 2 * near.sum() or near.mean() > 0.02 else nothing


def rail_to_rail(values: Array, ordered: Array, *, envelope: bool) -> Array | None:
    """The samples at either rail, if the signal swings between the two and rests at each; else None.

    `ordered` is the values sorted, without the missing ones. A sine wave is near its ends 28 % of the time.
    """
    low, high = ordered[len(ordered) // 50], ordered[-1 - len(ordered) // 50]
    margin = 0.05 * (high - low)
    bottom, top = np.searchsorted(ordered, [low + margin, high - margin]) / len(ordered)
    # Bursts reach far beyond the levels at which a signal rests; nothing reaches beyond a rail.
    bounded = ordered[-1] - ordered[0] <= 1.25 * (high - low)
    # An envelope rests at its floor, and regular bursts pass the same top.
    least = 0.25 if envelope else 0.05
    if not bounded or min(bottom, 1 - top) < least or bottom + 1 - top < 0.45:
        return None
    return np.asarray((values < low + margin) | (values >= high - margin))


def describe_clipping(clipped: Array, clock: SampleClock) -> Clipping | None:
    if not clipped.any():
        return None
    share = moving_mean(block_power(clipped.astype(float), clock.hop), 4)
    worst = int(np.argmax(share))
    heavy = (runs(share >= _HEAVY_CLIPPING) + np.array([0, 3])) * clock.hop
    return Clipping(
        brief(100 * clipped.mean()),
        clock.stretch(worst * clock.hop, (worst + 4) * clock.hop),
        tuple(clock.stretch(group[0, 0], group[-1, 1]) for group in groups_of(heavy)),
    )
