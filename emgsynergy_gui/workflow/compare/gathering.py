"""The envelopes and synergies that a question works on, reduced to the muscles that all of them have."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from math import isfinite
from typing import Any, TypeVar

from ...analysis.envelopes import Envelopes, Muscle, common_muscles
from ...analysis.errors import InputError
from ...analysis.parallel import run_each
from ...analysis.progress import Progress, part_of
from ...analysis.recipe import Recipe
from ...analysis.segmentation.legs import SWAPPED
from ...analysis.segmentation.periodicity import NOT_ALIGNED
from ...project.planning import Problem, plan
from ...project.project import Project
from ...project.results import Labels, Prepared, Result
from ...project.study import Choice, Measure, Study
from ..synergies.methods_text import envelopes_paragraph
from ..synergies.running import factorize_prepared, prepare_envelopes
from .choosing import side_notes, with_pooling
from .settings import Settings
from .words import listed

Task = TypeVar("Task")
Done = TypeVar("Done")

GAINS_IN_WORDS = (
    "Since the electrodes were not the same, each muscle was first allowed a gain of its own, from half to "
    "twice the median."
)

_FEWEST_MUSCLES = 3
_SERIOUS_NOTES = (SWAPPED, NOT_ALIGNED)  # these can turn a finding round, so they are never folded away
_OVER_CYCLES = {"max_per": "max_over", "mag_per": "unit_over", "unit_per": "unit_over"}
_SCOPES = ("trial", "condition", "visit", "subject")


@dataclass(frozen=True, eq=False)
class Gathered:
    sets: list[Prepared]
    muscles: tuple[Muscle, ...]
    recipe: Recipe
    warnings: list[str]
    notes: list[str]

    @property
    def described(self) -> str:
        names = "; ".join(muscle.name for muscle in self.muscles)
        made = "The cycles came already normalised."
        if any(one.rates_hz for one in self.sets):
            made = envelopes_paragraph(self.recipe, self.sets)
        choices = self.recipe.factorization
        return (
            f"{made} The {len(self.muscles)} muscles common to all the data were used ({names}), with "
            f"{choices.restarts} restarts of the non-negative factorization from seed {choices.seed}."
        )


def gather(
    project: Project,
    wanted: Callable[[Labels], bool],
    progress: Progress,
    *,
    pooled: bool = True,
    across: str = "",
    **recipe_changes: Any,
) -> Gathered:
    """A set of envelopes for each wanted condition, or for each trial if not `pooled`.

    With `across` ("condition" or "visit"), a person's sets that differ in that label share one scale.
    """
    study = with_pooling(project.study, pooled)
    if (recipe := study.recipe.with_choices(**recipe_changes)) != study.recipe:
        study = replace(study, recipe=recipe)
    problems = [problem for problem in plan(study).problems if _concerns(study, problem, wanted)]
    rescaled = _on_one_scale(study, wanted, across) if across else study
    scale_changed, study = rescaled is not study, rescaled
    project = project.with_study(study)
    units = [unit for unit in plan(study).units if wanted(unit.labels)]
    ready: dict[str, Prepared] = {unit.key: result for unit in units if (result := project.result(unit))}
    if trial_ids := {trial_id for unit in units if unit.key not in ready for trial_id in unit.trial_ids}:
        prepared = prepare_envelopes(project, lambda done, _: progress(done, "Making envelopes"), trial_ids)
        ready = {one.key: one for one in prepared} | ready
    sets = [ready[unit.key] for unit in units if unit.key in ready]
    notes = [note for one in sets for note in one.notes]
    warnings = [note for note in notes if note in _SERIOUS_NOTES]
    if scale_changed:
        notes.append(f"The {across}s were put on one amplitude scale, unlike in the Synergies panel.")
    if failed := [unit.labels.title for unit in units if unit.key not in ready]:
        if not sets:
            raise InputError(
                f"No cycle is left to analyse in {listed(failed)}.",
                "",
                "Analyse to see why.",
                place="synergies",
            )
        warnings.append(f"Left out, with no cycle left to analyse: {listed(failed)}. Analyse to see why.")
    if problems:
        more = f" (and {len(problems) - 1} more; see Synergies)" if len(problems) > 1 else ""
        notes.append(f"Not available for comparison{more}: {problems[0].error.headline}")
    shared = _shared_muscles(sets, notes)
    sets = [_narrowed(one, shared) for one in sets]
    return Gathered(sets, sets[0].envelopes.muscles, study.recipe, warnings, notes)


def _concerns(study: Study, problem: Problem, wanted: Callable[[Labels], bool]) -> bool:
    """Whether the trials that cannot be analysed belong to someone whom the question is about."""
    trials = [trial for trial in study.trials if trial.id in problem.trial_ids]
    subjects = {unit.labels.subject for unit in plan(study).units if wanted(unit.labels)}
    return not trials or any(
        t.subject in subjects or wanted(Labels(t.subject, t.group, t.visit, t.condition, side))
        for t in trials
        for side in ("left", "right", None)
    )


def _on_one_scale(study: Study, wanted: Callable[[Labels], bool], across: str) -> Study:
    """The wanted trials under a recipe that scales them together; the study itself if it already does."""
    amplitude = study.recipe.amplitude
    scope = max(amplitude.scope, "visit" if across == "condition" else "subject", key=_SCOPES.index)
    method = _OVER_CYCLES.get(amplitude.method, amplitude.method)
    used = {trial_id for unit in plan(study).units if wanted(unit.labels) for trial_id in unit.trial_ids}
    trials = tuple(trial for trial in study.trials if trial.id in used)
    if (
        method in ("none", "reference")
        or (method, scope) == (amplitude.method, amplitude.scope)
        or all(trial.points_per_cycle for trial in trials)  # tables of cycles are never scaled
    ):
        return study
    recipe = study.recipe.with_choices(amplitude={"method": method, "scope": scope})
    return replace(study, trials=trials, recipe=recipe)


def _shared_muscles(sets: Sequence[Prepared], notes: list[str]) -> list[str]:
    shared = common_muscles([one.envelopes.muscles for one in sets])
    names = {muscle.identity: muscle.name for one in sets for muscle in one.envelopes.muscles}
    if len(shared) < _FEWEST_MUSCLES:
        fewest = min(sets, key=lambda one: len(one.envelopes.muscles))
        raise InputError(
            f"Only {len(shared)} muscles are common to everything compared; {_FEWEST_MUSCLES} are needed.",
            f"{fewest.labels.title} has {listed((muscle.name for muscle in fewest.envelopes.muscles), 16)}.",
            "Give the same muscles the same names in Import and segmentation, or put channels back in "
            "Electrodes.",
            place="segmentation",
        )
    lacking: dict[str, list[str]] = {}
    for identity, name in names.items():
        without = [
            one.labels.title for one in sets if all(m.identity != identity for m in one.envelopes.muscles)
        ]
        if without:
            lacking.setdefault(listed(without, 3), []).append(name)
    notes[:0] = [  # first, since the folded line quotes the first note
        f"Left out of the comparison: {listed(dropped, 16)} (missing or unusable in {where})."
        for where, dropped in lacking.items()
    ]
    if unnamed := [
        muscle.name for muscle in sets[0].envelopes.muscles if muscle.identity in shared and not muscle.muscle
    ]:
        notes.append(f"Matched by channel label, since no muscle is set: {listed(unnamed)}.")
    return shared


def _narrowed(one: Prepared, shared: list[str]) -> Prepared:
    own = [muscle.identity for muscle in one.envelopes.muscles]
    if own == shared:
        return one
    return with_envelopes(one, one.envelopes.with_muscles(shared))


def with_envelopes(one: Prepared, envelopes: Envelopes) -> Prepared:
    """A stored result loses its synergies with any change to its envelopes, and is fitted again."""
    known = {field.name: getattr(one, field.name) for field in fields(Prepared)}
    return replace(Prepared(**known), envelopes=envelopes)


def gather_results(
    project: Project, wanted: Callable[[Labels], bool], rank: int, progress: Progress, across: str = ""
) -> tuple[Gathered, list[Result]]:
    """With `rank` 0, each set takes the number that it has in the Synergies panel, or else the rule's."""
    data = gather(project, wanted, part_of(progress, 0, 0.3), across=across)
    check_rank(rank, data)
    sets = data.sets
    if rank:
        fixed = data.recipe.with_choices(rank={"rule": "fixed", "fixed": rank})
        sets = [one if _has_rank(one, rank) else replace(one, recipe=fixed) for one in sets]
    missing = [one for one in sets if not _has_rank(one, rank)]
    fitted = iter(run_all(factorize_prepared, missing, part_of(progress, 0.3, 1), "Finding synergies"))
    units = {unit.labels: unit for unit in plan(project.study).units}
    results = []
    for one in sets:
        result = one if isinstance(one, Result) and _has_rank(one, rank) else next(fitted)
        chosen = rank
        if not chosen and (unit := units.get(one.labels)):
            stored = project.result(unit)
            chosen = stored.rank if stored else project.study.choices.get(unit.key, Choice()).rank
        results.append(replace(result, rank=chosen) if chosen and _has_rank(result, chosen) else result)
    return data, results


def _has_rank(one: Prepared, rank: int) -> bool:
    return isinstance(one, Result) and (not rank or any(fit.rank == rank for fit in one.fits))


def check_rank(rank: int, data: Gathered) -> None:
    if rank > len(data.muscles):
        raise InputError(
            f"{rank} synergies cannot be found in {len(data.muscles)} muscles.",
            "Only the muscles common to everything compared are used.",
            f"Ask for {len(data.muscles)} or fewer.",
        )


def equal_cycles(recipe: Recipe) -> dict[str, str]:
    """The change to a recipe's cycles that gives every cycle the same number of points."""
    return {"timing": "whole"} if recipe.cycles.timing == "natural" else {}


def people_notes(
    study: Study, everyone: Iterable[Labels], used: Iterable[str], settings: Settings, why: str
) -> list[str]:
    """Who was left out and `why`, and whose side was not chosen by being affected."""
    used = list(used)
    return [*absent_people(everyone, used, why), *side_notes(study, used, settings)]


def absent_people(everyone: Iterable[Labels], used: Iterable[str], why: str) -> list[str]:
    kept = set(used)
    absent = [subject for subject in dict.fromkeys(one.subject for one in everyone) if subject not in kept]
    return [f"Left out, {why}: {listed(absent, 12)}."] if absent else []


def run_all(
    function: Callable[[Task], Done], tasks: Sequence[Task], progress: Progress, words: str
) -> list[Done]:
    done = dict(run_each(function, tasks, progress, words=words))
    return [done[index] for index in range(len(tasks))]


def measures_of(labels: Labels, values: dict[str, float], **more: Any) -> list[Measure]:
    """A row for each value that is defined."""
    known: dict[str, Any] = {"group": labels.group, "visit": labels.visit, "condition": labels.condition}
    known |= {"trial": labels.trial, "side": labels.side or "", "order": labels.order} | more
    return [
        Measure(name, float(value), labels.subject, **known)
        for name, value in values.items()
        if isfinite(value)
    ]
