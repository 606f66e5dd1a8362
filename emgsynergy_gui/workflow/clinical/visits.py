"""The clinical reading of one person: each occasion's legs, and what changed between visits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...analysis.clinical import change
from ...analysis.clinical.change import Change
from ...analysis.clinical.complexity import cycle_tvaf1, mean_products, tvaf1_of
from ...analysis.clinical.merging import Merge, MergeLimits, find_merges
from ...analysis.clinical.symmetry import Symmetry, left_right_similarity
from ...analysis.clinical.timing import activity_width, centre_of_activity
from ...analysis.errors import InputError
from ...analysis.factorization.matching import match
from ...analysis.recording import Array
from ...project.project import Project
from ...project.results import Labels, Result
from ..importing.labelling import visit_dates
from ..synergies.names_and_colours import (
    SAME_SYNERGY,
    ResultCacheKey,
    SynergyStyle,
    activation_cycles,
    common_rows,
    results_of,
    synergies_of,
    synergy_styles,
)
from .against_controls import AgainstControls, ReferenceBands, against_controls


@dataclass(frozen=True, eq=False)
class Leg:
    """One side's result; an arm, or channels with no side, are read in the same way."""

    result: Result
    styles: tuple[SynergyStyle, ...]
    controls: AgainstControls | None
    refusal: InputError | None  # why the reference set does not apply

    @property
    def name(self) -> str:
        return (self.result.labels.side or "").capitalize()

    @property
    def bands(self) -> ReferenceBands | None:
        return self.controls.bands if self.controls else None

    def synergy_name(self, index: int) -> str:
        return next(style.name for style in self.styles if style.index == index)


@dataclass(frozen=True, eq=False)
class Occasion:
    """One visit and condition."""

    labels: Labels  # without a side
    legs: tuple[Leg, ...]  # left first
    symmetry: Symmetry | None
    merges: tuple[tuple[Leg, Leg, Merge], ...]  # a synergy of the first leg blends several of the second's

    @property
    def title(self) -> str:
        return replace(self.labels, subject="").title


@dataclass(frozen=True)
class Measured:
    measure: str  # tvaf1, vaf, weights, centre or width
    change: Change
    synergy: int | None = None  # of the later result


@dataclass(frozen=True, eq=False)
class LegChange:
    before: Leg
    after: Leg
    muscles: int  # in common; 0 if they are too few to compare
    measured: tuple[Measured, ...] = ()
    separated: tuple[Merge, ...] = ()  # an earlier synergy that blends several later ones
    merged: tuple[Merge, ...] = ()  # a later synergy that blends several earlier ones


def timings(result: Result, activations: Array) -> tuple[Array, Array]:
    """The centres and widths of activations on this result's time axis."""
    closed = result.recipe.cycles.timing != "phases"
    centres = centre_of_activity(activations, circular=result.activity != "movement", closed=closed)
    return centres, activity_width(activations, closed=closed)


def read_leg(project: Project, result: Result) -> Leg:
    found = against_controls(project, result)
    controls, refusal = (None, found) if isinstance(found, InputError) else (found, None)
    return Leg(result, synergy_styles(project, result), controls, refusal)


def _occasion(project: Project, results: Sequence[Result]) -> Occasion:
    legs = tuple(read_leg(project, r) for r in sorted(results, key=lambda r: r.labels.side or "~"))
    labels = replace(results[0].labels, side=None)
    sided = [leg for leg in legs if leg.name]
    rows = (
        common_rows(sided[0].result, sided[1].result)
        if [leg.name for leg in sided] == ["Left", "Right"]
        else None
    )
    if rows is None:
        return Occasion(labels, legs, None, ())
    weights = [leg.result.fit().weights[own] for leg, own in zip(sided, rows, strict=True)]
    left, right = (activation_cycles(leg.result).mean(axis=0) for leg in sided)
    merges = tuple(
        (sided[a], sided[b], merge)
        for a, b in ((0, 1), (1, 0))
        if sided[a].result.rank <= sided[b].result.rank
        for merge in find_merges(weights[a], weights[b], project.study.merge_limits)
    )
    return Occasion(labels, legs, left_right_similarity(weights[0], weights[1], left, right), merges)


def occasion_of(project: Project, result: Result) -> Occasion:
    """The result together with the other side's."""
    labels = replace(result.labels, side=None)
    others = (r for r in results_of(project, labels.subject) if r.labels.side != result.labels.side)
    return _occasion(project, [result, *(r for r in others if replace(r.labels, side=None) == labels)])


def occasions_of(project: Project, subject: str) -> list[Occasion]:
    """Earliest visit first."""
    grouped: dict[Labels, list[Result]] = defaultdict(list)
    for result in results_of(project, subject):
        grouped[replace(result.labels, side=None)].append(result)
    visits = list(visit_dates(project.study, subject))
    return [
        _occasion(project, grouped[key]) for key in sorted(grouped, key=lambda key: visits.index(key.visit))
    ]


def changes_over(occasions: Sequence[Occasion], limits: MergeLimits) -> list[LegChange]:
    """Each leg from one visit to the next in the same condition. Single trials' results are not followed."""
    series: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    for occasion in occasions:
        for leg in () if occasion.labels.trial else occasion.legs:
            series[occasion.labels.condition, leg.name].append(leg)
    return [
        LegChange(
            before, after, *_compared(ResultCacheKey(before.result), ResultCacheKey(after.result), limits)
        )
        for legs in series.values()
        for before, after in pairwise(legs)
    ]


@lru_cache(maxsize=64)
def _compared(
    earlier: ResultCacheKey, later: ResultCacheKey, limits: MergeLimits
) -> tuple[int, tuple[Measured, ...], tuple[Merge, ...], tuple[Merge, ...]]:
    results = earlier.result, later.result
    rows = common_rows(*results)
    if rows is None:
        return 0, (), (), ()
    weights = [result.fit().weights[own] for result, own in zip(results, rows, strict=True)]
    growth = results[1].rank - results[0].rank
    separated = find_merges(weights[0], weights[1], limits) if growth > 0 else ()
    merged = find_merges(weights[1], weights[0], limits) if growth < 0 else ()
    # A synergy that has been regrouped is no longer the same one, so its timing is not followed.
    regrouped = {(merge.whole, part) for merge in separated for part in merge.parts}
    regrouped |= {(part, merge.whole) for merge in merged for part in merge.parts}
    matched = zip(*match(weights[0], weights[1]), strict=True)
    pairs = [
        (int(a), int(b)) for a, b, cosine in matched if cosine >= SAME_SYNERGY and (a, b) not in regrouped
    ]
    return len(rows[0]), tuple(_measures(results, rows, pairs)), separated, merged


def _measures(
    results: tuple[Result, Result], rows: tuple[list[int], list[int]], pairs: list[tuple[int, int]]
) -> Iterator[Measured]:
    values = [result.envelopes.values[own].astype(float) for result, own in zip(results, rows, strict=True)]
    pieces = [result.envelopes.split(own) for result, own in zip(results, values, strict=True)]
    tvaf1, by_cycle = (
        [100 * tvaf1_of(mean_products(v)) for v in values],
        [100 * cycle_tvaf1(p) for p in pieces],
    )
    yield Measured(
        "tvaf1", change.change_in(tvaf1[0], tvaf1[1], by_cycle[0], by_cycle[1], change.SMALLEST_VAF_CHANGE)
    )
    before, after = results
    if before.rank != after.rank and len(rows[0]) == len(before.envelopes.muscles) == len(
        after.envelopes.muscles
    ):
        # A count can flip on a hair's difference; the fit at the lower count shows whether it did.
        first, second = (result.fit(min(before.rank, after.rank)) for result in results)
        fits = 100 * first.vaf, 100 * second.vaf, 100 * first.cycle_vaf, 100 * second.cycle_vaf
        yield Measured("vaf", change.change_in(*fits, change.SMALLEST_VAF_CHANGE))
    own_weights = [
        change.weights_by_cycle(own, result.envelopes.split(synergies_of(result).activations))
        for result, own in zip(results, pieces, strict=True)
    ]
    means = [timings(result, activation_cycles(result).mean(axis=0)) for result in results]
    cycles = [timings(result, activation_cycles(result)) for result in results]
    for a, b in pairs:
        ends = before.fit().weights[rows[0], a], after.fit().weights[rows[1], b]
        yield Measured(
            "weights", change.change_in_weights(*ends, own_weights[0][..., a], own_weights[1][..., b]), b
        )
        for n, measure in enumerate(("centre", "width")):
            found = change.change_in(
                float(means[0][n][a]),
                float(means[1][n][b]),
                cycles[0][n][:, a],
                cycles[1][n][:, b],
                change.SMALLEST_TIMING_CHANGE,
                circular=measure == "centre" and after.activity != "movement",
            )
            if np.isfinite(found.difference):
                yield Measured(measure, found, b)
