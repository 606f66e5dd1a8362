"""Carries out a study's plan: on all cores, keeping each result as it finishes."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from statistics import fmean

import numpy as np

from ... import __version__
from ...analysis.envelopes import Envelopes
from ...analysis.errors import InputError
from ...analysis.factorization.rank_rules import choose_rank
from ...analysis.factorization.sweep import fit_ranks
from ...analysis.parallel import run_each
from ...analysis.pipeline import CutTrial, cut_trial, normalise_trials, take_cycles, volts_per_unit
from ...analysis.processing.amplitude import Levels
from ...analysis.progress import Progress, no_progress, part_of
from ...analysis.recipe import Recipe
from ...analysis.recording import Cycle, Recording
from ...project.cycles import judged_cycles, marked_cycles
from ...project.planning import PlannedResult, ScaleGroup, TrialSide, plan
from ...project.project import Failure, Project
from ...project.results import Activity, Prepared, RejectedCycle, Result
from ...project.storage.database import Item
from ...project.storage.packing import Packed, pack
from ...project.storage.store import load
from ...project.study import Trial

_Outcome = tuple[str, Packed]  # the kind of item to store, and its content

_FEW_BATCHES = 4
_UNITS_WORTH_WORKERS = 60


@dataclass(frozen=True)
class _Task:
    """A batch and where its samples are, which is all that a worker process needs."""

    batch: ScaleGroup
    recipe: Recipe
    places: dict[str, tuple[Path, Item]]

    def recording(self, trial: Trial) -> Recording:
        return load(*self.places[trial.recording_id], Recording)


def _activity(trial: Trial) -> Activity:
    if trial.detection.source == "periodicity":  # its cycles do not begin at a foot strike
        return "other"
    if any(event.kind == "foot_strike" for event in trial.events):
        return "gait"
    return "movement" if any(event.direction for event in trial.events) else "other"


def _cut(
    member: TrialSide, recording: Recording, cycles: Sequence[Cycle], recipe: Recipe, mean_cycle_s: float
) -> CutTrial:
    trial = member.trial
    channels = [recording.channel(channel.key) for channel in member.group.channels]
    if trial.points_per_cycle:
        return take_cycles(trial.id, channels, cycles, trial.points_per_cycle)
    try:
        return cut_trial(trial.id, channels, cycles, recipe, mean_cycle_s)
    except InputError as error:
        raise InputError(
            f"{trial.name}: {error.headline}", error.cause, error.remedy, place=error.place
        ) from error


def _unit_notes(batch: ScaleGroup) -> list[str]:
    """Known units are converted, but an unknown one cannot be set against them."""
    rows = zip(*(member.group.channels for member in batch.members + batch.references), strict=True)
    mixed = [row[0].key for row in rows if len({"V" if volts_per_unit(c.unit) else c.unit for c in row}) > 1]
    return (
        [f"The unit of {', '.join(mixed)} differs between trials, so amplitudes may not match."]
        if mixed
        else []
    )


def prepare_batch(
    batch: ScaleGroup, recipe: Recipe, recording_of: Callable[[Trial], Recording]
) -> list[Prepared | InputError]:
    """For each of the batch's units its envelopes, or why it has none. A trial that fails is left out."""
    mean_cycle_s = fmean(
        cycle.duration_s
        for member in batch.members
        for cycle in marked_cycles(member.trial)
        if cycle.side == member.group.cut_by and not cycle.rejected
    )
    cut: dict[str, CutTrial] = {}
    rejected: list[RejectedCycle] = []
    failed: dict[str, InputError] = {}
    for member in batch.members:
        recording = recording_of(member.trial)  # a file out of reach must not leave a lasting, partial result
        try:
            cycles = judged_cycles(member.trial, member.group, recording, recipe, member.spoiled)
            rejected += [RejectedCycle(member.trial.id, cycle) for cycle in cycles if cycle.rejected]
            if used := [cycle for cycle in cycles if not cycle.rejected]:
                cut[member.trial.id] = _cut(member, recording, used, recipe, mean_cycle_s)
        except InputError as error:
            failed[member.trial.id] = error
    try:
        references = [
            _cut(m, recording_of(m.trial), (), recipe, mean_cycle_s).levels for m in batch.references
        ]
    except InputError as error:
        return [error] * len(batch.units)
    levels = [found for found in references if found]
    scaled = normalise_trials(list(cut.values()), recipe, Levels.over(levels) if levels else None)
    return [
        _gather(unit, batch, recipe, dict(zip(cut, scaled, strict=True)), rejected, failed)
        for unit in batch.units
    ]


def _no_cycle_left(names: str, rejected: Sequence[Cycle]) -> InputError:
    causes = [
        f"The cycle from {cycle.start_s:.2f} to {cycle.end_s:.2f} s was left out. {cycle.rejected}."
        for cycle in rejected[:2]
    ]
    if others := dict.fromkeys(cycle.rejected for cycle in rejected[2:]):
        causes.append(f"For the rest: {'; '.join(list(others)[:3])}.")
    return InputError(
        f"{names}: no cycle is left to analyse.",
        " ".join(causes),
        "Add or include cycles in Import and segmentation, or choose another recipe under Processing.",
        place="segmentation",
    )


def _gather(
    unit: PlannedResult,
    batch: ScaleGroup,
    recipe: Recipe,
    cut: dict[str, CutTrial],
    rejected: list[RejectedCycle],
    failed: dict[str, InputError],
) -> Prepared | InputError:
    condition = unit.labels.condition
    members = unit.members
    trials = [cut[trial_id] for trial_id in unit.trial_ids if trial_id in cut]
    errors = [failed[trial_id] for trial_id in unit.trial_ids if trial_id in failed]
    rejected = [r for r in rejected if r.trial_id in unit.trial_ids and r.cycle.condition == condition]
    used = [
        (piece, episode)
        for trial in trials
        for piece, episode in zip(trial.pieces, trial.episodes, strict=True)
        if episode.cycle.condition == condition
    ]
    names = ", ".join(member.trial.name for member in members[:3]) + (
        f" ({unit.labels.side} side)" if unit.labels.side else ""
    )
    if not used:
        return errors[0] if errors else _no_cycle_left(names, [each.cycle for each in rejected])
    values = np.hstack([piece for piece, _ in used]).astype(np.float32)
    if not values.any():
        return InputError(
            f"{names}: there is no muscle activity to analyse.",
            "Every envelope is zero.",
            "See Electrodes.",
            place="electrodes",
        )
    notes = [*_unit_notes(batch), *(note for trial in trials for note in trial.notes)]
    notes += [f"A trial was left out. {error.headline} {error.cause}" for error in errors]
    if silent := [muscle.name for muscle, row in zip(batch.muscles, values, strict=True) if not row.any()]:
        notes.append(f"No activity at all in: {', '.join(silent)}.")
    return Prepared(
        unit.key,
        unit.labels,
        recipe,
        Envelopes(values, batch.muscles, tuple(episode for _, episode in used)),
        unit.trial_ids,
        _activity(members[0].trial),
        members[0].group.cut_by,
        tuple(sorted({c.rate_hz for m in members if not m.trial.points_per_cycle for c in m.group.channels})),
        unit.left_out,
        tuple(rejected),
        tuple(dict.fromkeys(notes)),
    )


def factorize_prepared(prepared: Prepared) -> Result:
    values, lengths, recipe = prepared.envelopes.values, prepared.envelopes.lengths, prepared.recipe
    if recipe.factorization.structure != "constant" and len(set(lengths)) > 1:
        raise InputError(
            "The trials' cycles have different numbers of points.",
            "They cannot be averaged or matched point by point.",
            "Use constant weights under Processing, or label the trials as different conditions.",
            place="processing",
        )
    if recipe.rank.rule == "fixed" and recipe.rank.fixed > len(values):
        raise InputError(
            f"{recipe.rank.fixed} synergies cannot be found in {len(values)} muscles.",
            "There can be no more synergies than muscles.",
            f"Ask for {len(values)} or fewer.",
        )
    fits = fit_ranks(values, lengths, recipe)
    choice = choose_rank(values, lengths, fits, recipe)
    known = {field.name: getattr(prepared, field.name) for field in fields(Prepared)}
    return Result(**known, fits=fits, choice=choice, rank=choice.rank, software=__version__)


def _prepare_task(task: _Task) -> list[Prepared | InputError]:
    return prepare_batch(task.batch, task.recipe, task.recording)


def _finish(prepared: Prepared | InputError) -> _Outcome:
    try:
        if isinstance(prepared, InputError):
            raise prepared
        return "result", pack(factorize_prepared(prepared))
    except InputError as error:
        return "failure", pack(Failure(error.headline, error.cause, error.remedy, place=error.place))


def _analyse(task: _Task) -> list[_Outcome]:
    return [_finish(prepared) for prepared in _prepare_task(task)]


def _by_batch(
    tasks: list[_Task], progress: Progress, workers: int
) -> Iterator[tuple[PlannedResult, _Outcome]]:
    """A worker takes a batch from its samples to its results, so little is held or sent."""
    long = sum(len(task.batch.units) for task in tasks) > _UNITS_WORTH_WORKERS
    for index, outcomes in run_each(_analyse, tasks, progress, workers=workers, long=long):
        yield from zip(tasks[index].batch.units, outcomes, strict=True)


def _by_unit(
    tasks: list[_Task], progress: Progress, workers: int
) -> Iterator[tuple[PlannedResult, _Outcome]]:
    """For batches too few to keep every core busy or to show progress by."""
    units: list[PlannedResult] = []
    prepared: list[Prepared | InputError] = []
    for index, found in run_each(_prepare_task, tasks, part_of(progress, 0, 0.2), workers=1):
        units += tasks[index].batch.units
        prepared += found
    for index, outcome in run_each(_finish, prepared, part_of(progress, 0.2, 1), workers=workers):
        yield units[index], outcome


def analyse_study(project: Project, progress: Progress = no_progress, *, workers: int = 0) -> None:
    """Computes whatever is not current. Afterwards `project.problems` says what could not be analysed."""
    store = project.store
    tasks = [
        _Task(
            batch,
            project.study.recipe,
            {
                m.trial.recording_id: store.locate(m.trial.recording_id)
                for m in batch.members + batch.references
            },
        )
        for batch in plan(project.study).batches
        if not all(project.is_current(unit) for unit in batch.units)
    ]
    run = _by_unit if len(tasks) <= _FEW_BATCHES else _by_batch
    for unit, (kind, packed) in run(tasks, progress, workers):
        if not project.is_current(unit):
            store.put(unit.key, kind, packed, unit.slot)


def _units_of(units: Sequence[PlannedResult], trial_ids: Collection[str] | None) -> Iterator[PlannedResult]:
    return (unit for unit in units if trial_ids is None or any(i in trial_ids for i in unit.trial_ids))


def current_results(project: Project, trial_ids: Collection[str] | None = None) -> list[Result]:
    """Every result that is up to date, or those that draw on these trials."""
    results = (project.result(unit) for unit in _units_of(plan(project.study).units, trial_ids))
    return [result for result in results if result]


def prepare_envelopes(
    project: Project, progress: Progress = no_progress, trial_ids: Collection[str] | None = None
) -> list[Prepared]:
    """The envelopes of each unit that has any, under the project's recipe, without factorizing or storing."""
    batches = [batch for batch in plan(project.study).batches if any(_units_of(batch.units, trial_ids))]
    found = []
    for done, batch in enumerate(batches):
        progress(done / len(batches), "")
        notes = {unit.key: unit.notes for unit in _units_of(batch.units, trial_ids)}
        prepared = prepare_batch(batch, project.study.recipe, project.recording)
        wanted = (one for one in prepared if isinstance(one, Prepared) and one.key in notes)
        found += [replace(one, notes=notes[one.key] + one.notes) for one in wanted]
    return found
