"""What a recipe would do to a few of the study's trials, worked out as the analysis would, but not stored."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from statistics import fmean
from typing import Literal

import numpy as np

from ...analysis.errors import InputError
from ...analysis.processing.signal_kind import signal_kinds
from ...analysis.processing.stages import Stages, process_channel
from ...analysis.progress import Progress, no_progress
from ...analysis.recipe import Recipe
from ...analysis.recording import Channel, Cycle, Recording
from ...analysis.simulation.gait import gait_synergies, simulate_gait
from ...project.cycles import channel_groups, judged_cycles
from ...project.electrodes import screen
from ...project.planning import is_reference, plan
from ...project.project import Project
from ...project.results import Prepared, Result
from ...project.study import Study, Trial
from ..importing.trials import trial_of
from ..segmentation.events import follow_recipe
from .envelopes import prepare_batch
from .running import factorize_prepared

Depth = Literal["signal", "envelopes", "synergies"]

MOST_TRIALS = 5
MOST_RESTARTS = 20


@dataclass(frozen=True, eq=False)
class RecipePreview:
    trial: Trial
    channel: Channel
    cycles: tuple[Cycle, ...]  # of this trial and channel, with the reasons for those not used
    stages: Stages | None  # None for a table of normalised cycles, which is never filtered
    prepared: Prepared | None = None  # a Result, when synergies were asked for
    row: int | None = None  # the channel's in the envelopes; None if it is left out
    problem: InputError | None = None  # why it got no further

    @property
    def result(self) -> Result | None:
        return self.prepared if isinstance(self.prepared, Result) else None


@cache
def _simulated_walk() -> tuple[Trial, Recording]:
    legs = gait_synergies(8, np.random.default_rng(0))
    recording = simulate_gait({"right": legs}, strides=12, plates=False).recording
    return trial_of(recording, (), Recipe()), recording


def simulated_trial() -> Trial:
    """Stands in while a project has no EMG of its own."""
    return _simulated_walk()[0]


def preview(
    project: Project, trial: Trial, key: str, recipe: Recipe, depth: Depth, progress: Progress = no_progress
) -> RecipePreview:
    """`trial` is one of the project's or the simulated one, and `key` one of its EMG channels."""
    recording_of: Callable[[Trial], Recording] = project.recording
    if project.study.trial(trial.id):
        few = replace(project.study, recipe=recipe, trials=_companions(project.study, trial, recipe))
        study = follow_recipe(project.with_study(few), progress)
        trial = study.trial(trial.id) or trial
    else:
        study = Study((trial,), recipe)
        recording_of = lambda own: own.applied_to(_simulated_walk()[1])  # noqa: E731
    found = _signal(study, trial, key, recording_of(trial))
    if depth == "signal" or found.problem:
        return found
    try:
        progress(0.3, "")
        prepared, row = _envelopes(study, trial, key, recording_of)
        knocks = {each.cycle.start_s: each.cycle for each in prepared.rejected if each.trial_id == trial.id}
        cycles = tuple(knocks.get(cycle.start_s, cycle) for cycle in found.cycles)
        found = replace(found, prepared=prepared, row=row, cycles=cycles)
        if depth == "synergies":
            progress(0.6, "")
            restarts = min(recipe.factorization.restarts, MOST_RESTARTS)
            quick = replace(prepared, recipe=recipe.with_choices(factorization={"restarts": restarts}))
            found = replace(found, prepared=factorize_prepared(quick))
    except InputError as error:
        return replace(found, problem=error)
    return found


def _companions(study: Study, trial: Trial, recipe: Recipe) -> tuple[Trial, ...]:
    """The trial, a few that it would be pooled with, and the reference recordings."""
    person = [other for other in study.trials if other.subject == trial.subject and other is not trial]
    alike = [
        other
        for other in person
        if other.included and (other.visit, other.condition) == (trial.visit, trial.condition)
    ]
    wanted = set(alike[: MOST_TRIALS - 1] if recipe.factorization.pool_trials else [])
    wanted |= {other for other in person if is_reference(other, recipe)}
    shown = trial if trial.included else replace(trial, included=True)
    return tuple(shown if t is trial else t for t in study.trials if t is trial or t in wanted)


def _signal(study: Study, trial: Trial, key: str, recording: Recording) -> RecipePreview:
    group = next(g for g in channel_groups(trial) if any(channel.key == key for channel in g.channels))
    cycles = judged_cycles(trial, group, recording, study.recipe, screen(study, trial).spoiled)
    found = RecipePreview(trial, recording.channel(key), cycles, None)
    if trial.points_per_cycle:
        return found
    keys = [channel.key for channel in group.channels]
    kind = signal_kinds([recording.channel(each) for each in keys])[keys.index(key)]
    mean_cycle_s = fmean([cycle.duration_s for cycle in cycles if not cycle.rejected] or [1.0])
    try:
        return replace(
            found, stages=process_channel(found.channel, study.recipe, mean_cycle_s=mean_cycle_s, kind=kind)
        )
    except InputError as error:
        return replace(found, problem=error)


def _envelopes(
    study: Study, trial: Trial, key: str, recording_of: Callable[[Trial], Recording]
) -> tuple[Prepared, int | None]:
    planned = plan(study)
    side = next(channel.side for channel in trial.emg if channel.key == key)
    for batch in planned.batches:
        for member in batch.members:
            if member.trial is trial and member.group.side == side:
                own = next(n for n, unit in enumerate(batch.units) if trial.id in unit.trial_ids)
                prepared = prepare_batch(batch, study.recipe, recording_of)[own]
                if isinstance(prepared, InputError):
                    raise prepared
                keys = [channel.key for channel in member.group.channels]
                return prepared, keys.index(key) if key in keys else None
    for problem in planned.problems:
        if trial.id in problem.trial_ids:
            raise problem.error
    raise InputError(
        f"{trial.name} is a reference recording, so it is not analysed.", "", "Preview another trial."
    )
