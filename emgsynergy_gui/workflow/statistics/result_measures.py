"""The measures of the current results: for each trial, or for each cycle of one person."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import isfinite
from statistics import median_high
from typing import Any

import numpy as np

from ...analysis.clinical.symmetry import left_right_similarity
from ...analysis.fractal import FEWEST_CYCLES
from ...analysis.progress import Progress
from ...analysis.recipe import Recipe
from ...project.project import Project
from ...project.results import Result
from ..clinical.against_controls import AgainstControls, against_controls
from ..synergies.names_and_colours import (
    SAME_SYNERGY,
    common_rows,
    mean_activations,
    synergy_styles,
)
from ..synergies.pooling import MatchedSynergy, by_subject, pool_synergies
from .synergy_measures import (
    BURST_TIME,
    BURSTS,
    CENTRE,
    CURVE,
    CYCLE_VAF,
    DURATION,
    HIGUCHI,
    HURST,
    MEAN,
    PEAK,
    PEAK_TIME,
    VARIABILITY,
    WIDTH,
    Numbers,
    of_trials,
    of_whole_result,
)
from .variables import CONDITION, VISIT, Dependence, Place, Reading, Variable, place_of

SOURCE = "Synergies"
RANK, TVAF1, VAF, R2, NRMSE = "Number of synergies", "tVAF1", "VAF", "R²", "NRMSE"
WALK_DMC, CYCLES = "walk-DMC", "Number of cycles"
USUAL_VAF = "VAF at the usual number of synergies"
LEFT_RIGHT_WEIGHTS = "Left–right similarity of weights"
LEFT_RIGHT_ACTIVATIONS = "Left–right similarity of activations"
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


def result_variables(
    project: Project,
    results: Sequence[Result],
    progress: Progress,
    *,
    by_cycle: bool,
    fits_only: bool = False,
) -> list[Variable]:
    """`fits_only` leaves out the measures of activations, which take most of the time."""
    trials, by_place = {t.id: t for t in project.study.trials}, {place_of(r): r for r in results}
    usual = median_high(result.rank for result in results)
    of_person = by_subject(results)
    styles, numbers, no_controls = [], [], []
    # Everything that needs a result's activations is done in one pass, while they are still at hand.
    for at, result in enumerate(results):
        progress(at / len(results), result.labels.subject)
        found: list[tuple[Place, dict[str, Any]]] = []
        if not fits_only:
            styles.append(synergy_styles(project, result, of_person[result.labels.subject]))
            found += of_trials(result, trials, by_cycle=by_cycle)
            found += () if by_cycle else (*of_whole_result(result), *_of_sides(result, by_place))
        if not by_cycle:
            found += _of_fit(result, usual)
            controls = against_controls(project, result)
            if isinstance(controls, AgainstControls):
                found.append((place_of(result), {WALK_DMC: controls.walk_dmc}))
            elif controls is not None:
                no_controls.append((place_of(result), f"{result.labels.title}: {controls.cause}"))
        numbers.append(found)
    pools = [] if fits_only else pool_synergies(project, results, styles)
    readings: dict[str, list[Reading]] = defaultdict(list)
    unmatched = []
    for at, result in enumerate(results):
        names = {pool.members[at]: pool.name for pool in pools if at in pool.members}
        for place, values in numbers[at]:
            places = {column: place._replace(synergy=name) for column, name in names.items()}
            for name, value in values.items():
                if name == CURVE:
                    readings[name] += [(own, value[column]) for column, own in places.items()]
                elif name in _OF_SYNERGIES:
                    readings[name] += [(own, _finite(value[column])) for column, own in places.items()]
                else:
                    readings[name].append((place, _finite(value)))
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


def _finite(value: float) -> float | None:
    return float(value) if isfinite(value) else None


def _of_fit(result: Result, usual_rank: int) -> Numbers:
    fit = result.fit()
    whole = {RANK: result.rank, TVAF1: result.tvaf1, VAF: fit.vaf, R2: fit.r2, NRMSE: fit.muscle_nrmse.mean()}
    whole[USUAL_VAF] = next((each.vaf for each in result.fits if each.rank == usual_rank), np.nan)
    yield place_of(result), whole | {CYCLES: len(result.envelopes.episodes)}


def _of_sides(left: Result, by_place: dict[Place, Result]) -> Numbers:
    right = by_place.get(place_of(left)._replace(side="Right")) if left.labels.side == "left" else None
    if right and (rows := common_rows(left, right)):
        weights = (side.fit().weights[held] for side, held in zip((left, right), rows, strict=True))
        found = left_right_similarity(*weights, *map(mean_activations, (left, right)))
        both = {LEFT_RIGHT_WEIGHTS: found.weights, LEFT_RIGHT_ACTIVATIONS: found.activations}
        yield place_of(left)._replace(side=""), both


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
