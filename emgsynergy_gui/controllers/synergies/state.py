"""What the Synergies panel shows, worked out from a project and what the user asked to see. Holds no Qt."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from ...analysis.clinical.limits import ReadingLimits
from ...analysis.clinical.merging import MergeLimits
from ...analysis.errors import InputError
from ...analysis.recording import Side
from ...analysis.words import listed
from ...charts.chart import Chart
from ...charts.section import Fact, Section
from ...project.people import visit_of
from ...project.planning import PlannedResult, plan
from ...project.project import Project
from ...project.results import Labels, LeftOut, Result
from ...project.study import Trial
from ...project.trial_notes import reading_warnings
from ...reports.figures.fit import fit_plot
from ...reports.figures.synergies import Bounds, abbreviations, on_shared_scales, synergy_chart
from ...reports.sections.clinical_reading import key_numbers
from ...reports.sections.sentences import doubtful_words, nothing_stands_out, reading_cautions
from ...workflow.clinical.findings import Finding, reading_of
from ...workflow.clinical.side_by_side import drawn_together, side_by_side
from ...workflow.clinical.visits import Occasion, changes_over, occasion_from, occasions_of
from ...workflow.synergies.names_and_colours import SynergyStyle
from ...workflow.synergies.tuning import directional_tuning

SynergiesPage = Literal["tuning", "overview", "reading", "muscles", "reliability"]
Sides = tuple[Side | None, ...]

# With more, two legs side by side leave no room for the muscles' names.
_MOST_MUSCLES_SIDE_BY_SIDE = 12
_MOST_FULL_NAMES = 16


@dataclass(frozen=True)
class SynergiesRequest:
    """What the user has asked to see. None of it is saved."""

    labels: Labels | None = None  # without a side
    sides: Sides | None = None
    page: SynergiesPage = "overview"
    single_cycles: bool = False
    intervals: bool = False


@dataclass(frozen=True, eq=False)
class DrawnSide:
    title: str
    result: Result  # at the number of synergies that is drawn
    styles: tuple[SynergyStyle, ...]
    chart: Chart


@dataclass(frozen=True, eq=False)
class DrawnSynergies:
    sides: tuple[DrawnSide, ...]
    curves: Chart
    abbreviations: str
    together: bool | None  # whether both sides have one number of synergies; None with only one
    made_from: object  # equal as long as it would be drawn the same


@dataclass(frozen=True)
class Summary:
    numbers: tuple[Fact, ...]
    findings: tuple[Finding, ...]
    otherwise: str  # said where there is no finding
    doubtful: str  # the electrodes used despite a warning
    cautions: tuple[str, ...]


@dataclass(frozen=True)
class ControlsSummary:
    title: str = ""  # blank without a reference set that can be read
    people: int = 0
    chosen: bool = False
    real: bool = False
    for_new_projects: bool = False


@dataclass(frozen=True, eq=False)
class SynergiesState:
    choices: tuple[Labels, ...] = ()  # each without a side
    labels: Labels | None = None  # the choice that the results belong to
    all_sides: tuple[Result, ...] = ()
    side_choices: tuple[Sides, ...] = ()
    results: tuple[Result, ...] = ()  # of the sides in view, each at its own number of synergies
    problems: tuple[InputError, ...] = ()
    pending: bool = False  # a side is yet to be analysed, or its result is out of date
    drawing: DrawnSynergies | None = None
    summary: Summary | None = None  # of current results only
    notes: tuple[str, ...] = ()
    left_out: tuple[LeftOut, ...] = ()  # of the sides in view
    returnable: tuple[tuple[str, str], ...] = ()  # the trial and key of channels that can be put back
    tuned: bool = False  # the movements go in enough directions for tuning curves
    first_trial: Trial | None = None
    comments: str = ""
    reading_limits: ReadingLimits = field(default_factory=ReadingLimits)
    merge_limits: MergeLimits = field(default_factory=MergeLimits)
    recipe_name: str = ""
    # The controller adds the rest.
    analysing: bool = False
    controls: ControlsSummary = field(default_factory=ControlsSummary)
    sections: Mapping[SynergiesPage, Section] = field(default_factory=dict)


def load_state(
    project: Project,
    selected: set[str],
    request: SynergiesRequest,
    intervals: Mapping[tuple[str, int], Bounds],
    drawn: DrawnSynergies | None,
) -> SynergiesState:
    """For the selected trials. `intervals` are by result key and rank; `drawn` is kept if it still holds."""
    study = project.study
    together: dict[Labels, list[PlannedResult]] = defaultdict(list)
    for unit in plan(study).units:
        together[replace(unit.labels, side=None)].append(unit)
    choices = tuple(
        labels for labels, units in together.items() if any(selected.intersection(u.trial_ids) for u in units)
    )
    labels = request.labels if request.labels in choices else next(iter(choices), None)
    units = together[labels] if labels else []
    pending = any(project.store.item(unit.key) is None for unit in units)
    state = SynergiesState(choices, labels, pending=pending, recipe_name=study.recipe.name)
    try:
        found = (project.result(u) or project.outdated_result(u) for u in units if not project.failure(u))
        results = [result for result in found if result]
        state = replace(state, problems=project.problems_of(selected))
        if not results or labels is None:
            return state
        occasion, summary = (occasion_from(project, results), None) if pending else _read(project, labels)
        side_choices = _side_choices(occasion)
        sides = request.sides if request.sides in side_choices else side_choices[0]
        in_view = tuple(leg.result for leg in occasion.legs if leg.result.labels.side in sides)
        drawing = _drawing(occasion, sides, request, intervals, drawn)
        tuned = not pending and any(directional_tuning(project, result) for result in in_view)
    except InputError as damage:
        return replace(state, problems=(damage,), pending=False)
    keys = {result.key for result in in_view}
    batches = (batch for batch in plan(study).batches if any(unit.key in keys for unit in batch.units))
    return replace(
        state,
        returnable=tuple(channel for batch in batches for channel in batch.returnable),
        left_out=tuple(c for leg in occasion.legs if leg.result.key in keys for c in leg.left_out),
        tuned=tuned,
        all_sides=tuple(leg.result for leg in occasion.legs),
        side_choices=side_choices,
        results=in_view,
        drawing=drawing,
        summary=summary,
        notes=(*summary.cautions, *_file_notes(project, in_view)) if summary else (),
        first_trial=study.trial(in_view[0].trial_ids[0]),
        comments=visit_of(study, labels.subject, labels.visit).comments,
        reading_limits=study.reading_limits,
        merge_limits=study.merge_limits,
    )


def _read(project: Project, labels: Labels) -> tuple[Occasion, Summary]:
    occasions = occasions_of(project, labels.subject)
    occasion = next(one for one in occasions if one.labels == labels)
    reading = reading_of(occasion, changes_over(occasions))
    otherwise = "" if reading.findings else nothing_stands_out(reading)
    cautions = tuple(reading_cautions(occasion.legs, reading.changes))
    return occasion, Summary(
        key_numbers(occasion), reading.findings, otherwise, doubtful_words(occasion.legs), cautions
    )


def _side_choices(occasion: Occasion) -> tuple[Sides, ...]:
    """The first is shown unless the user chooses another."""
    results = [leg.result for leg in occasion.legs]
    choices: list[Sides] = [(result.labels.side,) for result in results]
    if occasion.leg("left") and occasion.leg("right"):
        few = all(len(result.envelopes.muscles) <= _MOST_MUSCLES_SIDE_BY_SIDE for result in results)
        choices.insert(0 if few else 2, ("left", "right"))
    return tuple(choices)


def _file_notes(project: Project, results: tuple[Result, ...]) -> tuple[str, ...]:
    pooled = {trial_id for result in results for trial_id in result.trial_ids}
    read = reading_warnings([trial for trial in project.study.trials if trial.id in pooled])
    return tuple(f"{listed(names, 3)}: {warning}" for warning, names in read.items())


def _drawing(
    occasion: Occasion,
    sides: Sides,
    request: SynergiesRequest,
    intervals: Mapping[tuple[str, int], Bounds],
    drawn: DrawnSynergies | None,
) -> DrawnSynergies:
    project = occasion.legs[0].project
    study, results = project.study, [leg.result for leg in occasion.legs]
    made_from = (
        [(leg.result.key, leg.result.rank, leg.result.labels, leg.title) for leg in occasion.legs],
        (plan(study), study.choices, study.reference, project.store.serial),
        (sides, request.single_cycles, request.intervals and len(intervals) + 1),
    )
    if drawn and drawn.made_from == made_from:
        return drawn
    shown = [side for side in side_by_side(occasion.legs) if side.leg.result.labels.side in sides]
    both = len(shown) > 1
    short_names = both or len(shown[0].leg.result.envelopes.muscles) > _MOST_FULL_NAMES
    made = []
    for side in shown:
        result, styles = side.leg.result, tuple(style for style in side.rows if style)
        chart = synergy_chart(
            result,
            side.rows if both else styles,
            side.bands,
            single_cycles=request.single_cycles,
            interval=intervals.get((result.key, result.rank)) if request.intervals else None,
            short_names=short_names,
        )
        made.append(DrawnSide(side.leg.title, result, styles, chart))
    charts = on_shared_scales([side.chart for side in made])
    return DrawnSynergies(
        tuple(replace(side, chart=chart) for side, chart in zip(made, charts, strict=True)),
        Chart(tuple((fit_plot(side.leg.result, side.leg.name if both else ""),) for side in shown)),
        abbreviations([side.result for side in made]) if short_names else "",
        drawn_together(study, results) if len(results) > 1 else None,
        made_from,
    )
