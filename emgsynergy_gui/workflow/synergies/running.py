"""Carries out a study's plan: on all cores, keeping each result as it finishes."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

from ... import __version__
from ...analysis.errors import InputError
from ...analysis.factorization.rank_rules import choose_rank
from ...analysis.factorization.sweep import fit_ranks
from ...analysis.parallel import run_each
from ...analysis.progress import Progress, no_progress, part_of
from ...analysis.recipe import Recipe
from ...analysis.recording import Recording, Side
from ...project.planning import PlannedResult, ScaleGroup, plan
from ...project.project import Failure, Project
from ...project.results import Prepared, Result
from ...project.storage.database import Item
from ...project.storage.packing import Packed, pack
from ...project.storage.store import load
from ...project.study import Trial
from .envelopes import prepare_batch
from .summaries import with_summaries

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
        return "result", pack(with_summaries(factorize_prepared(prepared)))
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


def rejected_by_analysis(project: Project, trial_id: str) -> dict[tuple[Side | None, float], str]:
    """Why the current results left out cycles of this trial, by each cycle's side and start.

    A knock shows only against the other trials' cycles, so one trial alone cannot tell.
    """
    return {
        (rejected.cycle.side, rejected.cycle.start_s): rejected.cycle.rejected
        for result in current_results(project, {trial_id})
        for rejected in result.rejected
        if rejected.trial_id == trial_id
    }
