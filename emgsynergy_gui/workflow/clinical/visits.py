"""One person's results, gathered by visit and condition, and each leg's change from visit to visit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...analysis.clinical.change import Change
from ...analysis.clinical.complexity import count_range, mean_products, tvaf1_of
from ...analysis.clinical.limits import ReadingLimits
from ...analysis.clinical.symmetry import Symmetry, left_right_similarity
from ...analysis.clinical.timing import activity_width, centre_of_activity, timing_difference
from ...analysis.envelopes import common_muscles
from ...analysis.errors import InputError
from ...analysis.recording import Array
from ...project.electrodes import screen
from ...project.people import affected, leg_title, visits_in_order
from ...project.project import Project
from ...project.results import Labels, LeftOut, Result
from ..muscles.measures import key_measures
from ..synergies.names_and_colours import (
    SynergyStyle,
    activation_cycles,
    common_rows,
    results_of,
    rows_of,
    synergy_styles,
)
from .against_controls import AgainstControls, against_controls
from .doubtful_electrodes import DoubtfulElectrode, doubtful_electrodes
from .smoothed_elsewhere import smoothed_elsewhere

_USUAL_VAF = 0.90


@dataclass(frozen=True, eq=False)
class Leg:
    """One side's result; an arm, or channels with no side, are read in the same way."""

    project: Project
    result: Result

    @property
    def name(self) -> str:
        return (self.result.labels.side or "").capitalize()

    @property
    def title(self) -> str:
        """The name, with whether the side is affected."""
        return leg_title(self.project.study, self.result.labels.subject, self.result.labels.side)

    @cached_property
    def styles(self) -> tuple[SynergyStyle, ...]:
        return synergy_styles(self.project, self.result)

    @property
    def controls(self) -> AgainstControls | None:
        found = against_controls(self.project, self.result)
        return found if isinstance(found, AgainstControls) else None

    @property
    def refusal(self) -> InputError | None:
        """Why the reference set does not apply."""
        found = against_controls(self.project, self.result)
        return found if isinstance(found, InputError) else None

    @cached_property
    def doubtful(self) -> tuple[DoubtfulElectrode, ...]:
        return doubtful_electrodes(self.project, self.result)

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        """The channels that are missing from the muscle set, apart from the recorder's empty inputs."""
        study = self.project.study
        trials = filter(None, map(study.trial, self.result.trial_ids))
        spare = {key for trial in trials for key in screen(study, trial).spare_inputs}
        return tuple(channel for channel in self.result.left_out if channel.key not in spare)

    @property
    def smoothed_elsewhere(self) -> bool:
        return smoothed_elsewhere(self.result, self.project.study.trials)

    def synergy_name(self, index: int) -> str:
        return next(style.name for style in self.styles if style.index == index)


@dataclass(frozen=True, eq=False)
class Occasion:
    """One visit and condition."""

    labels: Labels  # without a side
    legs: tuple[Leg, ...]  # the affected one first, else the left

    @property
    def title(self) -> str:
        return replace(self.labels, subject="").title

    def leg(self, side: str | None) -> Leg | None:
        return next((leg for leg in self.legs if leg.result.labels.side == side), None)

    def opposite(self, leg: Leg) -> Leg | None:
        side = leg.result.labels.side
        return self.leg("right" if side == "left" else "left") if side else None

    @cached_property
    def symmetry(self) -> Symmetry | None:
        left, right = self.leg("left"), self.leg("right")
        if not (left and right and (rows := common_rows(left.result, right.result))):
            return None
        results = left.result, right.result
        weights = [result.fit().weights[own] for result, own in zip(results, rows, strict=True)]
        means = [activation_cycles(result).mean(axis=0) for result in results]
        return left_right_similarity(weights[0], weights[1], means[0], means[1])


@dataclass(frozen=True)
class Measured:
    measure: str  # its name, with the unit
    change: Change
    synergy: int | None = None  # of the later result
    digits: int = 1  # worth showing after the decimal point


@dataclass(frozen=True, eq=False)
class LegChange:
    before: Leg
    after: Leg

    @property
    def muscles(self) -> int:
        """How many are in common; 0 if they are too few to compare."""
        rows = common_rows(self.before.result, self.after.result)
        return len(rows[0]) if rows else 0

    @cached_property
    def measured(self) -> tuple[Measured, ...]:
        """Only tVAF1 has a limit: testing every measure would find a change in most people."""
        return tuple(_measures(self.before, self.after))


def visit_words(labels: Labels) -> str:
    """The visit as it reads inside a sentence, where a bare "2" would not."""
    return f"visit {labels.visit}" if labels.visit.isdigit() else labels.visit or "the unnamed visit"


def rank_range(result: Result) -> tuple[int, int]:
    """The lowest and highest number of synergies that the data cannot tell apart."""
    rule, count = result.recipe.rank, result.choice.rank
    if rule.rule == "fixed":
        return count, count
    if rule.rule == "overall":
        return count_range([getattr(fit, rule.measure) for fit in result.fits], rule.overall, count)
    threshold = rule.overall if rule.rule.startswith("overall") else _USUAL_VAF
    return count_range([fit.vaf for fit in result.fits], threshold, count)


def is_walking(result: Result) -> bool:
    """Whether the limits, which were measured in walking, apply. A table of cycles is taken on trust."""
    return result.activity == "gait" or (not result.rates_hz and result.activity != "movement")


def timings(result: Result, activations: Array) -> tuple[Array, Array]:
    """The centres and widths of activations on this result's time axis."""
    closed = result.recipe.cycles.timing != "phases"
    centres = centre_of_activity(activations, circular=result.activity != "movement", closed=closed)
    return centres, activity_width(activations, closed=closed)


def common_tvaf1(results: Sequence[Result]) -> list[float]:
    """Each result's tVAF1 in per cent, on the muscles that all have. Those must not be none."""
    shared = common_muscles([result.envelopes.muscles for result in results])
    values = (r.envelopes.values[rows_of(r.envelopes.muscles, shared)] for r in results)
    return [100 * tvaf1_of(mean_products(own)) for own in values]


def tvaf1_change(before: Result, after: Result, limits: ReadingLimits) -> Change | None:
    """To one decimal, so that the verdict agrees with the printed numbers. None without muscles in common."""
    if common_rows(before, after) is None:
        return None
    first, second = (round(value, 1) for value in common_tvaf1([before, after]))
    limit = limits.tvaf1_between_visits if is_walking(before) and is_walking(after) else None
    return Change(first, second, round(second - first, 1), limit)


def occasion_from(project: Project, results: Sequence[Result]) -> Occasion:
    """`results` are the sides of one visit and condition."""

    def order(result: Result) -> tuple[bool, str]:
        labels = result.labels
        return not affected(project.study, labels.subject, labels.side), labels.side or "~"

    legs = tuple(Leg(project, result) for result in sorted(results, key=order))
    return Occasion(replace(results[0].labels, side=None), legs)


def occasions_of(project: Project, subject: str) -> list[Occasion]:
    """Earliest visit first."""
    grouped: dict[Labels, list[Result]] = defaultdict(list)
    for result in results_of(project, subject):
        grouped[replace(result.labels, side=None)].append(result)
    visits = visits_in_order(project.study, subject)
    in_order = sorted(grouped, key=lambda labels: visits.index(labels.visit))
    return [occasion_from(project, grouped[labels]) for labels in in_order]


def changes_over(occasions: Sequence[Occasion]) -> list[LegChange]:
    """Each leg from one visit to the next in the same condition. Single trials' results are not followed."""
    series: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    for occasion in occasions:
        for leg in () if occasion.labels.trial else occasion.legs:
            series[occasion.labels.condition, leg.name].append(leg)
    return [LegChange(before, after) for legs in series.values() for before, after in pairwise(legs)]


def unmatched_visit(leg: Leg) -> tuple[Labels, list[str]] | None:
    """The visit before and its conditions, if no earlier visit has this leg's condition to follow."""
    study, labels = leg.project.study, leg.result.labels
    visits = visits_in_order(study, labels.subject)
    own = [trial for trial in study.trials if trial.subject == labels.subject and trial.included]
    earlier = [
        trial for visit in visits[: visits.index(labels.visit)] for trial in own if trial.visit == visit
    ]
    # Cycles can carry conditions of their own, which the trials' labels say nothing about.
    of_trials = any((t.visit, t.condition) == (labels.visit, labels.condition) for t in own)
    if labels.trial or not (earlier and of_trials) or any(t.condition == labels.condition for t in earlier):
        return None
    last = earlier[-1].visit
    return replace(labels, visit=last), list(dict.fromkeys(t.condition for t in earlier if t.visit == last))


def _plain_change(before: float, after: float, digits: int) -> Change:
    first, second = round(before, digits), round(after, digits)
    return Change(first, second, round(second - first, digits))


def _measures(before: Leg, after: Leg) -> Iterator[Measured]:
    project = after.project
    if tvaf1 := tvaf1_change(before.result, after.result, project.study.reading_limits):
        yield Measured("tVAF1 (%)", tvaf1)
    if before.controls and after.controls:
        yield Measured(
            "walk-DMC", _plain_change(before.controls.walk_dmc, after.controls.walk_dmc, 0), None, 0
        )
    earlier = {measure.title: measure.value for measure in key_measures(project, before.result)}
    for measure in key_measures(project, after.result):
        if measure.title in earlier:
            change = _plain_change(earlier[measure.title], measure.value, measure.digits)
            yield Measured(measure.title, change, None, measure.digits)
    (centres, widths), (new_centres, new_widths) = (
        timings(leg.result, activation_cycles(leg.result).mean(axis=0)) for leg in (before, after)
    )
    subtract = np.subtract if after.result.activity == "movement" else timing_difference
    same = {(style.place, style.name): style.index for style in before.styles}
    for style in after.styles:
        a, b = same.get((style.place, style.name)), style.index
        if a is not None and np.isfinite(shift := float(subtract(new_centres[b], centres[a]))):
            yield Measured("Centre (% of cycle)", Change(float(centres[a]), float(new_centres[b]), shift), b)
            yield Measured("Width (% of cycle)", _plain_change(float(widths[a]), float(new_widths[b]), 1), b)
