"""One result set against the study's reference set, on the muscles that they have in common."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import median_high

import numpy as np

from ...analysis.clinical.complexity import mean_products, tvaf1_of, walk_dmc
from ...analysis.clinical.controls import ControlSynergies, control_synergies
from ...analysis.clinical.merging import Merge, MergeLimits, find_merges
from ...analysis.clinical.naming import gait_tasks, task_name
from ...analysis.errors import InputError
from ...analysis.factorization.matching import match
from ...analysis.factorization.sweep import scale_output
from ...analysis.recording import Array
from ...project.project import Project
from ...project.results import Result
from ..synergies.names_and_colours import SAME_SYNERGY, ResultCacheKey, rows_of
from .references import (
    FEWEST_MUSCLES,
    FEWEST_PEOPLE,
    POINTS,
    Reference,
    known_muscles,
    leg_tables,
    parse_reference,
    processing_of,
)

_HELD_BY = 0.75  # a muscle is used if this share of the control legs has it


@dataclass(frozen=True, eq=False)
class ReferenceBands:
    """The controls' mean − SD and mean + SD along the first axis, in the result's own order and scaling.

    NaN for a muscle that the controls lack, and for a synergy that resembles none of theirs.
    """

    label: str
    weights: Array  # 2 × muscles × rank
    activations: Array  # 2 × rank × 101
    envelopes: Array  # 2 × muscles × 101


@dataclass(frozen=True, eq=False)
class AgainstControls:
    title: str
    people: int
    muscles: tuple[str, ...]  # those compared
    is_control: bool  # this person is in the set, and was left out of it here
    tvaf1: float  # on the muscles compared
    control_tvaf1: Array  # one a leg
    walk_dmc: float
    names: tuple[str, ...]  # of the controls' synergies
    merges: tuple[Merge, ...]  # the result's synergies that blend several of the controls'
    fractions: tuple[Merge, ...]  # the controls' synergies that are split over several of the result's
    bands: ReferenceBands


def against_controls(project: Project, result: Result) -> AgainstControls | InputError | None:
    """The comparison, or why it would not be valid; None if the study has no reference set."""
    study = project.study
    return _compared(study.reference, ResultCacheKey(result), study.merge_limits) if study.reference else None


def reference_bands(project: Project, result: Result) -> ReferenceBands | None:
    found = against_controls(project, result)
    return found.bands if isinstance(found, AgainstControls) else None


@lru_cache(maxsize=256)
def _compared(text: str, same: ResultCacheKey, limits: MergeLimits) -> AgainstControls | InputError:
    try:
        return _compare(text, same.result, limits)
    except InputError as refusal:
        return refusal.with_traceback(None)


def _common_muscles(reference: Reference, result: Result) -> tuple[str, ...]:
    """Raises InputError where a comparison would mislead."""
    headline = f"No comparison with {reference.title}."
    if result.activity == "movement":
        raise InputError(headline, "Reference sets are for walking, and these are single movements.")
    if not result.is_one_leg and result.rates_hz:  # a table of normalised cycles is taken on trust
        raise InputError(
            headline,
            "These are not the muscles of one leg, cut at its own foot strikes.",
            "Set the sides and the events in Import and segmentation.",
            place="segmentation",
        )
    ours = processing_of(result.recipe)
    differences = [
        f"{step}: {words} here, {reference.processing.get(step, 'unknown')} there"
        for step, words in ours.items()
        if reference.processing.get(step) != words
    ]
    if differences:
        raise InputError(
            headline,
            f"The controls were processed differently ({'; '.join(differences)}).",
            "Use the same processing, or make the reference set again with this recipe.",
        )
    legs = reference.legs
    muscles = [
        m for m in known_muscles(result) if sum(m in leg.muscles for leg in legs) >= _HELD_BY * len(legs)
    ]
    if len(muscles) < FEWEST_MUSCLES:
        raise InputError(
            headline,
            f"It has {len(muscles)} of these muscles, and {FEWEST_MUSCLES} are needed.",
            "Check the muscles' names in Import and segmentation, or choose another reference set.",
            place="segmentation",
        )
    return tuple(muscles)


@lru_cache(maxsize=32)
def _synergies(text: str, muscles: tuple[str, ...], chosen: tuple[int, ...]) -> ControlSynergies:
    legs = [parse_reference(text).legs[index] for index in chosen]
    rank = min(median_high(leg.rank for leg in legs), len(muscles) - 1)
    return control_synergies(np.stack([leg_tables(leg, muscles)[1] for leg in legs]), rank)


def _compare(text: str, result: Result, limits: MergeLimits) -> AgainstControls:
    reference = parse_reference(text)
    muscles = _common_muscles(reference, result)
    rows = rows_of(result.envelopes.muscles, muscles)
    products = mean_products(result.envelopes.values[rows])
    legs = dict(enumerate(reference.legs))
    tables = {i: leg_tables(leg, muscles) for i, leg in legs.items() if set(muscles) <= set(leg.muscles)}
    themselves = {legs[i].person for i, table in tables.items() if np.allclose(table[0], products, 1e-4, 0)}
    chosen = tuple(i for i, table in tables.items() if legs[i].person not in themselves and table[0].any())
    people = len({legs[index].person for index in chosen})
    if people < FEWEST_PEOPLE or not products.any():
        raise InputError(
            f"No comparison with {reference.title}.",
            f"Only {people} other people in it have these muscles, and {FEWEST_PEOPLE} are needed.",
        )
    control_tvaf1 = np.array([tvaf1_of(tables[index][0]) for index in chosen])
    controls, weights = _synergies(text, muscles, chosen), result.fit().weights[rows]
    tasks = gait_tasks(controls.common, controls.activations.mean(axis=0), muscles, _foot_off(result))
    merges = find_merges(weights, controls.common, limits)
    cycles = np.stack([tables[index][1] for index in chosen])
    return AgainstControls(
        reference.title,
        people,
        muscles,
        bool(themselves),
        tvaf1_of(products),
        control_tvaf1,
        walk_dmc(tvaf1_of(products), control_tvaf1),
        tuple(task_name(own) or f"Synergy {index + 1}" for index, own in enumerate(tasks)),
        merges,
        find_merges(controls.common, weights, limits),
        _bands(f"{reference.title}, mean ± SD", result, rows, controls, cycles, merges),
    )


def _foot_off(result: Result) -> float | None:
    """The controls' foot-off is known only where time is normalised phase by phase."""
    return result.foot_off_percent if result.recipe.cycles.timing == "phases" else None


def _band(controls: Array) -> Array:
    mean, sd = controls.mean(axis=0), controls.std(axis=0, ddof=1)
    return np.stack([np.maximum(mean - sd, 0), mean + sd])


def _bands(
    label: str,
    result: Result,
    rows: list[int],
    controls: ControlSynergies,
    cycles: Array,
    merges: tuple[Merge, ...],
) -> ReferenceBands:
    muscles, rank = result.fit().weights.shape
    shapes = (muscles, rank), (rank, POINTS), (muscles, POINTS)
    weights, activations, envelopes = (np.full((2, *shape), np.nan) for shape in shapes)
    envelopes[:, rows] = _band(cycles)
    pairs = zip(*match(result.fit().weights[rows], controls.common), strict=True)
    alike = {int(own): (int(theirs),) for own, theirs, cosine in pairs if cosine >= SAME_SYNERGY}
    counterparts = {**alike, **{merge.whole: merge.parts for merge in merges}}
    peaked = scale_output(controls.weights, controls.activations, "max_weights")
    for own, parts in counterparts.items():
        # Behind a merged synergy stand all its parts: the highest of them for each muscle and moment.
        joined = (
            peaked[0][:, :, parts].max(axis=2, keepdims=True),
            peaked[1][:, parts].max(axis=1, keepdims=True),
        )
        scaled = scale_output(*joined, result.recipe.factorization.output_scaling)
        weights[:, rows, own], activations[:, own] = _band(scaled[0][:, :, 0]), _band(scaled[1][:, 0])
    return ReferenceBands(label, weights, activations, envelopes)
