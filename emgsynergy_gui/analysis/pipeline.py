"""The one path from a trial's channels and cycles to the matrix that is factorized."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .envelopes import Episode
from .processing.amplitude import Levels, normalise
from .processing.filters import bridge_gaps, moving_mean
from .processing.signal_kind import mains_frequency, signal_kinds
from .processing.stages import process_channel
from .processing.timing import cycle_times
from .processing.tonic import tonic_levels, tonic_line
from .recipe import Recipe
from .recording import Array, Channel, Cycle

_VOLTS = {"v": 1.0, "volt": 1.0, "volts": 1.0, "mv": 1e-3, "µv": 1e-6, "μv": 1e-6, "uv": 1e-6}
_EDGE_S, _EDGE_PERIODS = 0.4, 4
NO_REST = "Tonic activity was not removed from cycles with no rest before or after them."


@dataclass(frozen=True, eq=False)
class CutTrial:
    """A trial's envelopes, a piece (muscles × points) a cycle."""

    pieces: tuple[Array, ...]
    episodes: tuple[Episode, ...]
    levels: Levels | None  # None for a table that came normalised, which is left as it is
    notes: tuple[str, ...] = ()


def volts_per_unit(unit: str) -> float | None:
    return _VOLTS.get(unit.strip().lower())


def cut_trial(
    trial_id: str, channels: Sequence[Channel], cycles: Sequence[Cycle], recipe: Recipe, mean_cycle_s: float
) -> CutTrial:
    """Filters each whole channel, then reads it at each cycle's points. Known units become volts."""
    times = [cycle_times(cycle, recipe, max(channel.rate_hz for channel in channels)) for cycle in cycles]
    moments = np.concatenate([[], *times])
    amplitude = recipe.amplitude
    mains_hz = _commonest_mains(channels) if recipe.filters.notch == "auto" else 0
    rows, extremes = [], []
    notes: dict[str, None] = {}
    for channel, kind in zip(channels, signal_kinds(channels), strict=True):
        stages = process_channel(channel, recipe, mean_cycle_s=mean_cycle_s, kind=kind, mains_hz=mains_hz)
        notes.update(dict.fromkeys(stages.notes))
        clock = channel.times - recipe.filters.emg_delay_ms / 1000
        row = np.interp(moments, clock, stages.envelope)
        inside = _scaling_samples(clock, cycles, recipe)
        lowest, highest, peak = stages.envelope[inside].min(), stages.envelope[inside].max(), 0.0
        if amplitude.method == "moving_mean_max":
            peak = moving_mean(stages.rectified, channel.rate_hz, amplitude.window_ms)[inside].max()
        if amplitude.remove_tonic and cycles:
            levels = tonic_levels(clock, stages.envelope, cycles, amplitude)
            tonic = np.concatenate([tonic_line(*each) for each in zip(times, cycles, levels, strict=True)])
            row = np.maximum(row - tonic, 0)
            lowest, highest = row.min(), row.max()
            if None in levels:
                notes[NO_REST] = None
        to_volts = volts_per_unit(channel.unit) or 1.0
        rows.append(row * to_volts)
        extremes.append(np.array([lowest, highest, peak]) * to_volts)
    lengths = [len(each) for each in times]
    return CutTrial(
        tuple(np.split(np.array(rows), np.cumsum(lengths), axis=1)[:-1]),
        tuple(Episode(trial_id, cycle, points) for cycle, points in zip(cycles, lengths, strict=True)),
        Levels(*np.array(extremes).T),
        tuple(notes),
    )


def _commonest_mains(channels: Sequence[Channel]) -> float:
    found = [mains_frequency(bridge_gaps(channel.samples), channel.rate_hz) for channel in channels]
    return max((hz for hz in found if hz), key=found.count, default=0)


def _scaling_samples(clock: Array, cycles: Sequence[Cycle], recipe: Recipe) -> Array:
    """Which samples may set a scale: the cycles', and maybe the rest, but never a filter's ringing ends."""
    spans = [(cycle.start_s, cycle.end_s) for cycle in cycles]
    if not (spans and recipe.amplitude.inside_cycles):
        edge_s = min(max(_EDGE_S, _EDGE_PERIODS / recipe.smoothing.cutoff_hz), (clock[-1] - clock[0]) / 4)
        spans.append((clock[0] + edge_s, clock[-1] - edge_s))
    inside = np.zeros(len(clock), bool)
    for first, last in np.searchsorted(clock, spans):
        inside[min(first, len(clock) - 1) : last + 1] = True
    return inside


def take_cycles(trial_id: str, channels: Sequence[Channel], cycles: Sequence[Cycle], points: int) -> CutTrial:
    """From a table of normalised envelopes, `points` rows a cycle, whose clock counts cycles."""
    values = np.array([bridge_gaps(channel.samples) for channel in channels])
    firsts = [round(cycle.start_s * points) for cycle in cycles]
    notes = ["The table already held normalised cycles, so it was factorized as it is."]
    if values.min() < 0:
        notes.append("Negative values in the table were set to zero.")
    return CutTrial(
        tuple(np.maximum(values[:, first : first + points], 0) for first in firsts),
        tuple(Episode(trial_id, cycle, points) for cycle in cycles),
        None,
        tuple(notes),
    )


def normalise_trials(
    trials: Sequence[CutTrial], recipe: Recipe, reference: Levels | None = None
) -> list[CutTrial]:
    """Scales the trials of one visit (or one person) by the recipe's method and scope."""
    scope = recipe.amplitude.scope
    sharing: dict[object, list[tuple[int, int]]] = defaultdict(list)
    for t, trial in enumerate(trials):
        if trial.levels is not None:
            for e, episode in enumerate(trial.episodes):
                sharing[{"trial": t, "condition": episode.cycle.condition}.get(scope)].append((t, e))
    pieces = [list(trial.pieces) for trial in trials]
    for members in sharing.values():
        own = [levels for t in {t for t, _ in members} if (levels := trials[t].levels)]
        scaled = normalise(
            [pieces[t][e] for t, e in members], recipe.amplitude.method, reference or Levels.over(own)
        )
        for (t, e), piece in zip(members, scaled, strict=True):
            pieces[t][e] = piece
    return [replace(trial, pieces=tuple(scaled)) for trial, scaled in zip(trials, pieces, strict=True)]
