"""The numbers of one result's cycles and activations. They are found for all cycles at once."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...analysis.clinical.timing import activity_width, centre_of_activity
from ...analysis.comparison.bursts import BURST_THRESHOLD, burst_totals
from ...analysis.comparison.variants import mean_cosine
from ...analysis.envelopes import resample
from ...analysis.fractal import FEWEST_CYCLES, higuchi_dimension, hurst_exponent
from ...analysis.recording import Array, Cycle
from ...project.results import Result, Summary
from ...project.study import Trial
from ..synergies.names_and_colours import activation_cycles, synergies_of
from .variables import Place, place_of

CYCLE_VAF, DURATION = "VAF of single cycles", "Cycle duration (s)"
MEAN, PEAK, CURVE = "Mean activation", "Peak activation", "Activation over the cycle"
CENTRE, PEAK_TIME, WIDTH = "Centre of activity (%)", "Time of peak (%)", "Width of activation (%)"
BURSTS, BURST_TIME, VARIABILITY = "Bursts in a cycle", "Time in bursts (s)", "Cycle-to-cycle variability"
HIGUCHI, HURST = "Higuchi's fractal dimension", "Hurst exponent"

# By place and measure: a number, or for a measure of synergies, a value for each column of the weights.
Numbers = Iterator[tuple[Place, dict[str, Any]]]


def of_whole_result(result: Result) -> Numbers:
    place, found = place_of(result), dict(result.stored_summary("whole") or whole_summary(result))
    directions = dict.fromkeys(episode.cycle.direction for episode in result.envelopes.episodes)
    for direction, changes in zip(directions, found.pop(VARIABILITY), strict=True):
        yield place._replace(direction=direction), {VARIABILITY: changes}
    if found:
        yield place, found


def whole_summary(result: Result) -> Summary:
    """Over all the result's trials, since an overground trial often holds a single cycle."""
    cycles = activation_cycles(result)
    directions = np.array([episode.cycle.direction for episode in result.envelopes.episodes])
    sets = (cycles[directions == direction] for direction in dict.fromkeys(directions.tolist()))
    changes = [[1 - mean_cosine(own[:, column, None]) for column in range(result.rank)] for own in sets]
    found = {VARIABILITY: np.array(changes)}
    if len(cycles) >= FEWEST_CYCLES:
        series = cycles.swapaxes(0, 1).reshape(result.rank, -1)  # the cycles end to end
        found |= {HIGUCHI: higuchi_dimension(series), HURST: hurst_exponent(series, cycles.shape[-1])}
    return found


def of_trials(result: Result, trials: Mapping[str, Trial], *, by_cycle: bool) -> Numbers:
    sets, of_result = _cycle_sets(result, by_cycle=by_cycle), place_of(result)
    found = (not by_cycle and result.stored_summary("trials")) or trial_summary(result, by_cycle=by_cycle)
    # A table of normalised cycles has no clock.
    if any(trials[trial_id].points_per_cycle for trial_id, *_ in sets):
        found = {name: values for name, values in found.items() if name not in (DURATION, BURSTS, BURST_TIME)}
    for at, (trial_id, direction, cycle) in enumerate(sets):
        name, number = trials[trial_id].name, str(trials[trial_id].order or "")
        place = of_result._replace(trial=name, trial_number=number, direction=direction, cycle=cycle)
        yield place, {measure: values[at] for measure, values in found.items()}


def _cycle_sets(result: Result, *, by_cycle: bool) -> dict[tuple[str, str, str], list[int]]:
    """The cycles that are measured together, by trial, direction and cycle number."""
    sets = defaultdict(list)
    for index, episode in enumerate(result.envelopes.episodes):
        sets[episode.trial_id, episode.cycle.direction, str(index + 1) if by_cycle else ""].append(index)
    return sets


def trial_summary(result: Result, *, by_cycle: bool = False) -> Summary:
    """Shapes are measured on a trial's mean cycle; counts and durations on each cycle, then averaged."""
    sets = _cycle_sets(result, by_cycle=by_cycle)

    def averaged(values: Array) -> Array:
        return np.stack([values[indices].mean(axis=0) for indices in sets.values()])

    curves, closed = averaged(activation_cycles(result)), result.recipe.cycles.timing != "phases"
    whole = curves if closed else np.concatenate([curves, curves[..., :1]], axis=-1)
    peak_times = 100 * curves.argmax(axis=-1) / (curves.shape[-1] - closed)
    bursts, burst_times = _bursts(result)
    return {
        CYCLE_VAF: averaged(result.fit().cycle_vaf),
        MEAN: curves.mean(axis=-1),
        PEAK: curves.max(axis=-1),
        CENTRE: centre_of_activity(curves, circular=result.activity != "movement", closed=closed),
        PEAK_TIME: np.where(np.ptp(curves, axis=-1) > 0, peak_times, np.nan),
        WIDTH: activity_width(curves, closed=closed),
        CURVE: resample(whole.reshape(-1, whole.shape[-1]), 101).reshape(len(sets), result.rank, 101),
        DURATION: averaged(np.array([episode.cycle.duration_s for episode in result.envelopes.episodes])),
        BURSTS: averaged(bursts),
        BURST_TIME: averaged(burst_times),
    }


def _bursts(result: Result) -> tuple[Array, Array]:
    """Their number and their total time, each as cycles × rank."""
    episodes, activations = result.envelopes.episodes, synergies_of(result).activations
    pieces, thresholds = result.envelopes.split(activations), BURST_THRESHOLD * activations.max(axis=1)
    if result.recipe.cycles.timing == "phases":
        stance_points = result.recipe.cycles.stance_points
        pieces = [_even_in_time(p, e.cycle, stance_points) for p, e in zip(pieces, episodes, strict=True)]
    counts, times = np.zeros((2, len(episodes), result.rank))
    lengths = np.array(result.envelopes.lengths)
    for points in np.unique(lengths):
        own = np.flatnonzero(lengths == points)
        curves = np.stack([pieces[index] for index in own])
        above = curves > thresholds[:, None]
        if result.activity != "movement":
            # Begun at its quietest point, so that a burst across the foot strike counts once.
            above = np.take_along_axis(
                above, (np.arange(points) + curves.argmin(axis=-1)[..., None]) % points, -1
            )
        steps = np.array([episodes[index].cycle.duration_s for index in own]) / points
        counts[own], times[own] = burst_totals(above, steps[:, None])
    return counts, times


def _even_in_time(activations: Array, cycle: Cycle, stance_points: int) -> Array:
    """Undoes the stretching of stance and swing to fixed numbers of points."""
    if cycle.foot_off_s is None:
        return activations
    points = activations.shape[1]
    even = np.linspace(cycle.start_s, cycle.end_s, points, endpoint=False)
    source = np.interp(even, (cycle.start_s, cycle.foot_off_s, cycle.end_s), (0, stance_points, points))
    before = np.minimum(source.astype(int), points - 2)
    share = np.minimum(source - before, 1)
    return activations[:, before] * (1 - share) + activations[:, before + 1] * share
