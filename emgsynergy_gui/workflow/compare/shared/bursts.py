"""One person's bursts in each cycle and phase, and how they differ from the baseline's."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ....analysis.comparison.bursts import BURST_THRESHOLD, Burst, find_bursts
from ....analysis.comparison.modulation import modulation
from ....analysis.processing.timing import cycle_times
from ....analysis.recording import Array
from ..measure_names import BURST_COUNT, BURST_DURATION, BURST_ONSETS, BURST_PEAK
from .episodes import PersonCycles
from .search import PersonSynergies


@dataclass(frozen=True, eq=False)
class CycleActivations:
    """One cycle's activations against real time."""

    times: Array  # from the start of the cycle
    activations: Array  # synergies × samples
    thresholds: Array  # for each synergy
    phases: dict[str, tuple[float, float]]  # start and end of each

    def bursts(self, synergy: int, phase: str) -> list[Burst]:
        """Onsets are from the start of the phase."""
        start, end = self.phases[phase]
        inside = (self.times >= start) & (self.times < end)
        if not inside.any():
            return []
        step_s, first = self.times[1] - self.times[0], self.times[inside][0] - start
        found = find_bursts(self.activations[synergy, inside], step_s, self.thresholds[synergy])
        return [replace(burst, onset_s=burst.onset_s + max(first - step_s / 2, 0)) for burst in found]


@dataclass(frozen=True, eq=False)
class BurstChange:
    """One feature of one synergy's bursts in one phase, against each cycle's baseline neighbours."""

    synergy: int
    phase: str
    feature: str
    differences: Array  # for each cycle; NaN where its condition does not use the synergy
    flags: Array  # +1 above the baseline's range, −1 below it, else 0


# By synergy, phase and measure: a value for each cycle, NaN where there is none.
Features = dict[tuple[int, str, str], Array]


def traces_of(pool: PersonSynergies) -> list[CycleActivations]:
    """Walking is cut at foot-off if every cycle has one."""
    peaks: dict[str, Array] = {}
    for one, activations in zip(pool.sets, pool.found.activations, strict=True):
        peaks[one.labels.visit] = np.maximum(peaks.get(one.labels.visit, 0), activations.max(axis=1))
    phased = all(e.cycle.foot_off_s is not None for one in pool.sets for e in one.envelopes.episodes)
    traces = []
    for one, activations in zip(pool.sets, pool.found.activations, strict=True):
        for episode, piece in zip(one.envelopes.episodes, one.envelopes.split(activations), strict=True):
            cycle = episode.cycle
            rate_hz = min(one.rates_hz, key=lambda rate: abs(rate * cycle.duration_s - episode.points))
            times = cycle_times(cycle, one.recipe, rate_hz) - cycle.start_s
            off = (cycle.foot_off_s or 0) - cycle.start_s
            end = cycle.duration_s - 1e-9
            phases = {"Stance": (0.0, off), "Swing": (off, end)} if phased else {"Whole cycle": (0.0, end)}
            traces.append(CycleActivations(times, piece, BURST_THRESHOLD * peaks[one.labels.visit], phases))
    return traces


def burst_features(pool: PersonSynergies, cycles: PersonCycles, traces: list[CycleActivations]) -> Features:
    names = (BURST_COUNT, BURST_DURATION, BURST_PEAK, *BURST_ONSETS)
    features: Features = {}
    for synergy, phase in product(pool.order, traces[0].phases):
        values = np.full((len(traces), len(names)), np.nan)
        for index in np.flatnonzero(pool.found.selection[synergy, cycles.conditions]):
            found = traces[index].bursts(synergy, phase)
            onsets = [burst.onset_s for burst in found[: len(BURST_ONSETS)]]
            peak = max((burst.peak for burst in found), default=0.0)
            values[index, : 3 + len(onsets)] = len(found), sum(b.duration_s for b in found), peak, *onsets
        features |= {(synergy, phase, name): column for name, column in zip(names, values.T, strict=True)}
    return features


def changes_of(features: Features, cycles: PersonCycles) -> list[BurstChange]:
    """For the synergies that the whole baseline uses."""
    changes = []
    for (synergy, phase, name), values in features.items():
        comparable = name in (BURST_DURATION, BURST_PEAK) and np.isfinite(values[cycles.is_baseline]).all()
        if comparable and cycles.nearest is not None:
            found = modulation(values, cycles.nearest, cycles.is_baseline)
            changes.append(BurstChange(synergy, phase, name, found.differences, found.flags))
    return changes


def flagged_shares(change: BurstChange, cycles: PersonCycles) -> Array:
    """For each condition, the share of its cycles flagged high less the share flagged low."""
    flags = np.where(np.isfinite(change.differences), change.flags, np.nan)
    return np.bincount(cycles.conditions, flags) / np.bincount(cycles.conditions)
