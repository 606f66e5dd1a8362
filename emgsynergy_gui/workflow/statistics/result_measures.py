"""The measures of the current results: for each trial, or for each cycle of one person."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median_high
from typing import Any

import numpy as np

from ...analysis.clinical.symmetry import left_right_similarity
from ...analysis.clinical.timing import activity_width, centre_of_activity
from ...analysis.comparison.bursts import BURST_THRESHOLD, Burst, find_bursts
from ...analysis.comparison.variants import mean_cosine
from ...analysis.envelopes import resample
from ...analysis.fractal import FEWEST_CYCLES, higuchi_dimension, hurst_exponent
from ...analysis.progress import Progress
from ...analysis.recipe import Recipe
from ...analysis.recording import Array, Cycle
from ...project.project import Project
from ...project.results import Result
from ..clinical.against_controls import AgainstControls, against_controls
from ..synergies.names_and_colours import SAME_SYNERGY, activation_cycles, common_rows, synergies_of
from ..synergies.pooling import MatchedSynergy, pool_synergies
from .variables import CONDITION, VISIT, Dependence, Place, Reading, Variable, place_of

SOURCE = "Synergies"
RANK, TVAF1, VAF, R2, NRMSE = "Number of synergies", "tVAF1", "VAF", "R²", "NRMSE"
CYCLE_VAF, DURATION, WALK_DMC = "VAF of single cycles", "Cycle duration (s)", "walk-DMC"
USUAL_VAF = "VAF at the usual number of synergies"
LEFT_RIGHT_WEIGHTS = "Left–right similarity of weights"
LEFT_RIGHT_ACTIVATIONS = "Left–right similarity of activations"
MEAN, PEAK, CURVE = "Mean activation", "Peak activation", "Activation over the cycle"
CENTRE, PEAK_TIME, WIDTH = "Centre of activity (%)", "Time of peak (%)", "Width of activation (%)"
BURSTS, BURST_TIME, VARIABILITY = "Bursts in a cycle", "Time in bursts (s)", "Cycle-to-cycle variability"
CYCLES, HIGUCHI, HURST = "Number of cycles", "Higuchi's fractal dimension", "Hurst exponent"
_SIZES = MEAN, PEAK, CURVE
_OF_RESULTS = {
    TVAF1: "The share of the EMG that one synergy accounts for, from 0 to 1. Higher is simpler control.",
    RANK: "How many synergies the recipe's rule, or you, chose.",
    WALK_DMC: "tVAF1 against controls, who average 100 with an SD of 10. Lower is simpler control.",
    VAF: "Variance accounted for: the share of the EMG that the synergies reproduce, from 0 to 1.",
    USUAL_VAF: "Variance accounted for, with the same number of synergies for everyone.",
    R2: "The share of the EMG's variation about its mean that the synergies reproduce.",
    NRMSE: "The root-mean-square error over a muscle's range, averaged over the muscles.",
    LEFT_RIGHT_WEIGHTS: "How alike the two sides' matched synergies are in their muscles; 1 is identical.",
    LEFT_RIGHT_ACTIVATIONS: "How alike the two sides' matched synergies are in timing; 1 is identical.",
    CYCLE_VAF: "Variance accounted for in each cycle on its own, from 0 to 1.",
    DURATION: "How long a stride or movement takes.",
    CYCLES: "How many cycles the synergies were found from.",
}
_OF_SYNERGIES = {
    MEAN: "A synergy's activation, averaged over the cycle.",
    PEAK: "A synergy's highest activation in the cycle.",
    CENTRE: "Where in the cycle a synergy's activation is centred.",
    PEAK_TIME: "Where in the cycle a synergy's activation is highest.",
    WIDTH: "The share of the cycle in which a synergy is above half of its range.",
    BURSTS: "How often in a cycle a synergy rises above 5 % of its highest activation.",
    BURST_TIME: "How long in a cycle a synergy stays above 5 % of its highest activation.",
    VARIABILITY: "How much a synergy's activation changes shape between cycles; 0 is not at all.",
    HIGUCHI: "How rough a synergy's activation is: 1 is smooth and 2 is noise.",
    HURST: "How a synergy's activation carries over between cycles: near 0 it repeats, near 1 it drifts.",
    CURVE: "A synergy's whole activation curve. The test shades where two sets of curves differ.",
}

Found = Iterator[tuple[str, Place, Any]]


def result_variables(
    project: Project, results: Sequence[Result], progress: Progress, *, by_cycle: bool
) -> list[Variable]:
    pools = pool_synergies(project, results)
    readings: dict[str, list[Reading]] = defaultdict(list)
    unmatched, no_controls = [], []
    by_place = {place_of(result): result for result in results}
    usual = median_high(result.rank for result in results)
    for at, result in enumerate(results):
        progress(at / len(results), result.labels.subject)
        names = {pool.members[at]: pool.name for pool in pools if at in pool.members}
        found = [*_of_cycles(project, result, names, by_cycle)]
        if not by_cycle:
            found += [
                *_of_result(result, names, usual),
                *_of_sides(result, by_place),
                *_of_series(result, names),
            ]
            controls = against_controls(project, result)
            if isinstance(controls, AgainstControls):
                found.append((WALK_DMC, place_of(result), controls.walk_dmc))
            elif controls is not None:
                no_controls.append((place_of(result), f"{result.labels.title}: {controls.cause}"))
        for name, place, value in found:
            readings[name].append(
                (place, value if name == CURVE else float(value) if np.isfinite(value) else None)
            )
        unmatched += [
            (
                place_of(result)._replace(synergy=pool.name),
                f"{result.labels.title}: no synergy is like {pool.name}.",
            )
            for pool in pools
            if at not in pool.members
        ]
    repeating = all(result.activity != "movement" for result in results)
    rejected = [
        (place_of(result), f"{result.labels.title}: {count} rejected cycle{'s' * (count > 1)}.")
        for result in results
        if by_cycle and (count := len(result.rejected))
    ]
    short = [
        (place_of(result), f"{result.labels.title}: fewer than {FEWEST_CYCLES} cycles.")
        for result in results
        if len(result.envelopes.episodes) < FEWEST_CYCLES
    ]
    dropped = dict.fromkeys(_OF_SYNERGIES, unmatched) | dict.fromkeys((HIGUCHI, HURST), short + unmatched)
    dropped[WALK_DMC] = no_controls
    axes = {result.cycle_axis for result in results}
    return [
        Variable(
            name,
            name,
            SOURCE,
            tuple(readings[name]),
            meaning,
            period=100.0 if repeating and name in (CENTRE, PEAK_TIME) else None,
            curve_axis="" if name != CURVE else next(iter(axes)) if len(axes) == 1 else "% of cycle",
            closed=repeating,
            notes=tuple(_notes(name, results, pools, usual)),
            dropped=(*dropped.get(name, ()), *rejected),
            warnings_by=_scale_warnings(results[0].recipe) if name in _SIZES else {},
            depends_on=_depends_on(name),
        )
        for name, meaning in (_OF_RESULTS | _OF_SYNERGIES).items()
        if any(value is not None for _, value in readings[name])
    ]


def _of_result(result: Result, names: dict[int, str], usual_rank: int) -> Found:
    place, fit = place_of(result), result.fit()
    whole = {RANK: result.rank, TVAF1: result.tvaf1, VAF: fit.vaf, R2: fit.r2, NRMSE: fit.muscle_nrmse.mean()}
    whole[USUAL_VAF] = next((each.vaf for each in result.fits if each.rank == usual_rank), np.nan)
    whole[CYCLES] = len(result.envelopes.episodes)
    yield from ((name, place, value) for name, value in whole.items())
    # Over all the result's trials, since an overground trial often holds a single cycle.
    directions = np.array([episode.cycle.direction for episode in result.envelopes.episodes])
    for direction in dict.fromkeys(directions.tolist()):
        cycles = activation_cycles(result)[directions == direction]
        for column, synergy in names.items():
            similarity = mean_cosine(cycles[:, [column]])
            yield VARIABILITY, place._replace(direction=direction, synergy=synergy), 1 - similarity


def _of_series(result: Result, names: dict[int, str]) -> Found:
    """Of each activation over all the result's cycles, laid end to end."""
    cycles = activation_cycles(result)
    if len(cycles) < FEWEST_CYCLES or result.recipe.factorization.structure == "mean":
        return
    for column, synergy in names.items():
        place, series = place_of(result)._replace(synergy=synergy), cycles[:, column].ravel()
        yield HIGUCHI, place, higuchi_dimension(series)
        yield HURST, place, hurst_exponent(series, cycles.shape[-1])


def _of_sides(left: Result, by_place: dict[Place, Result]) -> Found:
    right = by_place.get(place_of(left)._replace(side="Right")) if left.labels.side == "left" else None
    if right and (rows := common_rows(left, right)):
        weights = (side.fit().weights[held] for side, held in zip((left, right), rows, strict=True))
        found = left_right_similarity(
            *weights, *(activation_cycles(side).mean(axis=0) for side in (left, right))
        )
        yield LEFT_RIGHT_WEIGHTS, place_of(left)._replace(side=""), found.weights
        yield LEFT_RIGHT_ACTIVATIONS, place_of(left)._replace(side=""), found.activations


def _of_cycles(project: Project, result: Result, names: dict[int, str], by_cycle: bool) -> Found:
    """Shapes are measured on a trial's mean cycle; counts and durations on each cycle, then averaged."""
    episodes, cycles = result.envelopes.episodes, activation_cycles(result)
    trials = {trial.id: trial for trial in project.study.trials}
    sets: dict[Place, list[int]] = defaultdict(list)
    for index, episode in enumerate(episodes):
        trial = trials[episode.trial_id]
        place = place_of(result)._replace(trial=trial.name, trial_number=str(trial.order or ""))
        cycle = str(index + 1) if by_cycle else ""
        sets[place._replace(direction=episode.cycle.direction, cycle=cycle)].append(index)
    # A table of normalised cycles has no clock.
    timed = not any(trials[episode.trial_id].points_per_cycle for episode in episodes)
    activations = synergies_of(result).activations
    pieces, thresholds = result.envelopes.split(activations), BURST_THRESHOLD * activations.max(axis=1)
    closed = result.recipe.cycles.timing != "phases"
    for place, indices in sets.items():
        yield CYCLE_VAF, place, result.fit().cycle_vaf[indices].mean()
        if timed:
            yield DURATION, place, np.mean([episodes[index].cycle.duration_s for index in indices])
        for column, synergy in names.items():
            here, curve = place._replace(synergy=synergy), cycles[indices, column].mean(axis=0)
            yield MEAN, here, curve.mean()
            yield PEAK, here, curve.max()
            yield (
                CENTRE,
                here,
                centre_of_activity(curve, circular=result.activity != "movement", closed=closed),
            )
            yield PEAK_TIME, here, 100 * curve.argmax() / (len(curve) - closed) if np.ptp(curve) else np.nan
            yield WIDTH, here, activity_width(curve, closed=closed)
            yield CURVE, here, resample((curve if closed else np.append(curve, curve[0]))[None], 101)[0]
            if timed:
                bursts = [
                    _bursts(result, episodes[i].cycle, pieces[i][column], thresholds[column]) for i in indices
                ]
                yield BURSTS, here, np.mean([len(found) for found in bursts])
                yield (
                    BURST_TIME,
                    here,
                    np.mean([sum(burst.duration_s for burst in found) for found in bursts]),
                )


def _bursts(result: Result, cycle: Cycle, activation: Array, threshold: float) -> tuple[Burst, ...]:
    points, timing = len(activation), result.recipe.cycles
    if timing.timing == "phases" and cycle.foot_off_s is not None:
        even = np.linspace(cycle.start_s, cycle.end_s, points, endpoint=False)
        knots = (cycle.start_s, cycle.foot_off_s, cycle.end_s), (0, timing.stance_points, points)
        activation = np.interp(np.interp(even, *knots), np.arange(points), activation)
    if result.activity != "movement":
        # Begun at its quietest point, so that a burst across the foot strike counts once.
        activation = np.roll(activation, -int(activation.argmin()))
    return find_bursts(activation, cycle.duration_s / points, threshold)


def _notes(
    name: str, results: Sequence[Result], pools: Sequence[MatchedSynergy], usual_rank: int
) -> Iterator[str]:
    if name == USUAL_VAF:
        yield f"The usual (median) number of synergies in this study is {usual_rank}."
    if name in _OF_SYNERGIES:
        made_of = "; ".join(f"{pool.name}: {pool.main_muscles}" for pool in pools)
        matched = f"Synergies were matched by their weights (similarity {SAME_SYNERGY} or more)."
        yield f"{matched} Main muscles of {made_of}."
        if alone := sum(result.rank for result in results) - sum(len(pool.members) for pool in pools):
            yield f"Synergies that are like no other, and so are in no test: {alone}."
    if name in _SIZES:
        yield "Activation is relative to each muscle's normalisation, so it does not measure absolute effort."
        if results[0].recipe.factorization.output_scaling == "max_activations":
            yield "The recipe scales every activation to a maximum of 1, so only shapes can differ."


def _scale_warnings(recipe: Recipe) -> dict[str, str]:
    """For each column whose levels do not share one amplitude scale."""
    amplitude = recipe.amplitude
    sharing = {VISIT: ("subject",), CONDITION: ("subject", "visit")}
    return {
        name: f"Each {name.lower()} has its own amplitude scale, so only a change of shape can show."
        for name, scopes in sharing.items()
        if amplitude.method not in ("none", "reference")
        and (amplitude.scope not in scopes or amplitude.method.endswith("_per"))
    }


def _depends_on(name: str) -> tuple[Dependence, ...]:
    measures: dict[Dependence, bool] = {
        "muscles": name not in (WALK_DMC, DURATION, CYCLES),
        "rank": name in (VAF, R2, NRMSE, CYCLE_VAF),
        "cycles": name in (TVAF1, RANK, WALK_DMC, VAF, USUAL_VAF, R2, NRMSE, CYCLE_VAF, HURST, *_SIZES),
    }
    return tuple(what for what, depends in measures.items() if depends)
