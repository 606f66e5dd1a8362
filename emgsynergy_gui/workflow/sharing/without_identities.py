"""Builds a project in which names, labels' prefixes, dates, paths and notes are already replaced.

Numbers and fixed words are copied. Any other text is dropped unless this module gives it an alias, so a
field that is added to the study later cannot leak.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

from ...analysis.errors import InputError
from ...analysis.muscles import all_muscles
from ...analysis.progress import Progress, no_progress, part_of
from ...analysis.quality.model import VERDICTS
from ...analysis.recipe import Recipe
from ...analysis.recording import Channel, Event, Recording, Side
from ...analysis.segmentation.cycles import UNKNOWN_FOOT
from ...analysis.segmentation.detection import SOURCE_NAMES
from ...analysis.segmentation.estimates import ESTIMATE_WARNING, ESTIMATED
from ...analysis.segmentation.legs import SWAPPED
from ...analysis.segmentation.marker_names import mirrored_pairs
from ...analysis.segmentation.periodicity import NOT_ALIGNED
from ...analysis.words import counted
from ...project.mixed_origins import mixed_note
from ...project.output_folder import inputs_of, refuse_input
from ...project.people import person_of, trials_by_visit, visits_in_order, with_person, with_visit_order
from ...project.planning import PlannedResult, plan
from ...project.project import Project
from ...project.recipes import shipped_recipes
from ...project.results import Prepared, Result
from ...project.storage.packing import pack
from ...project.storage.saving import save_project
from ...project.study import ChannelInfo, Study, Trial
from ..synergies.envelopes import prepare_batch
from ..synergies.running import analyse_study
from ..synergies.summaries import with_summaries
from .aliases import Aliases
from .answers import with_answers_asked_again

Value = TypeVar("Value")

WARNINGS_LEFT_OUT = "Reading the file gave a warning. Its words are left out, since they may name someone."


@dataclass(frozen=True, eq=False)
class AnonymousCopy:
    project: Project  # with a store of its own
    aliases: Aliases
    answers_left_out: int  # saved comparisons and statistics that could not be asked again

    @property
    def note(self) -> str:
        """Says what the copy lacks; blank if nothing."""
        if not self.answers_left_out:
            return ""
        return (
            f"{counted(self.answers_left_out, 'saved answer')} could not be given without identities, "
            "as happens with those that rest on your own columns or on a file outside the project."
        )


@cache
def _fixed_words(kind: type) -> dict[str, frozenset[object]]:
    """By field, the values that its Literal types allow."""

    def literals(hint: Any) -> frozenset[object]:
        parts = get_args(hint)
        return frozenset(parts) if get_origin(hint) is Literal else frozenset().union(*map(literals, parts))

    return {name: literals(hint) for name, hint in get_type_hints(kind).items()}


def _rebuilt(value: Value, known: Mapping[str, str], /, **given: Any) -> Value:
    """A copy of a dataclass with these fields given. Other text is looked up in `known`, or dropped."""

    def copied(part: Any, fixed: frozenset[object]) -> Any:
        if isinstance(part, str):
            return part if part in fixed else known.get(part, "")
        if isinstance(part, tuple | list):
            return tuple(copied(item, fixed) for item in part)
        if isinstance(part, dict):
            return {copied(key, fixed): copied(item, fixed) for key, item in part.items()}
        return _rebuilt(part, known) if is_dataclass(part) else part

    record: Any = value
    kind: type = type(value)
    rest = {
        name: copied(getattr(value, name), fixed)
        for name, fixed in _fixed_words(kind).items()
        if name not in given
    }
    return replace(record, **rest, **given)


def _events(events: tuple[Event, ...], aliases: Aliases) -> tuple[Event, ...]:
    return tuple(
        _rebuilt(
            event,
            {UNKNOWN_FOOT: UNKNOWN_FOOT, ESTIMATED: ESTIMATED},
            direction=aliases.label(event.direction),
            condition=aliases.label(event.condition),
        )
        for event in events
    )


def _signal_names(trial: Trial, recording: Recording, aliases: Aliases) -> dict[str, str]:
    """The alias of every label, key and unit in the trial."""
    pairs = mirrored_pairs(recording.markers)
    markers: dict[str, Side | None] = dict.fromkeys(marker.label for marker in recording.markers)
    for left, right in pairs:
        markers[left.label], markers[right.label] = "left", "right"
    units = [channel.unit for channel in recording.channels] + [channel.unit for channel in trial.channels]
    plates = [plate.label for plate in recording.plates] + [label for label, _ in trial.detection.sides]
    return {
        **{unit: aliases.signal(unit) for unit in units},
        **aliases.of_signals(markers),
        **aliases.of_signals(dict.fromkeys(plates)),
        **aliases.of_signals({text: c.side for c in recording.channels for text in (c.label, c.key)}),
    }


def _channel(channel: Value, names: Mapping[str, str], **given: Any) -> Value:
    assert isinstance(channel, Channel | ChannelInfo)
    muscle = channel.muscle if channel.muscle in all_muscles() else None
    candidates = tuple(one for one in channel.candidates if one in all_muscles())
    return _rebuilt(channel, names, muscle=muscle, candidates=candidates, **given)


def _trial(project: Project, trial: Trial, aliases: Aliases, note: str) -> tuple[Trial, Recording]:
    recording = project.store.get(trial.recording_id, Recording)
    aliases.forbid([recording.subject_name, *recording.other_names])
    names, name = _signal_names(trial, recording, aliases), aliases.trials[trial.name]
    warnings = (WARNINGS_LEFT_OUT,) if trial.warnings else ()
    source = "Placed by hand" if trial.events else "No source of events"
    if trial.points_per_cycle:
        source = f"a table of normalised cycles, {trial.points_per_cycle} points each"
    return _rebuilt(
        trial,
        names,
        id=trial.id,
        name=name,
        subject=aliases.people[trial.subject],
        group=aliases.label(trial.group),
        visit=aliases.label(trial.visit),
        condition=aliases.label(trial.condition),
        channels=tuple(
            _channel(c, names, verdict=c.verdict if c.verdict in VERDICTS else "", note="")
            for c in trial.channels
        ),
        sources=tuple(_rebuilt(s, {}, name=aliases.files[s.name], sha256=s.sha256) for s in trial.sources),
        events=_events(trial.events, aliases),
        events_source=SOURCE_NAMES.get(trial.detection.source, source),
        events_warnings=tuple(
            w for w in trial.events_warnings if w in (SWAPPED, ESTIMATE_WARNING, NOT_ALIGNED)
        ),
        cycle_edits=tuple(_rebuilt(e, {}, condition=aliases.label(e.condition)) for e in trial.cycle_edits),
        warnings=(*warnings, note) if note else warnings,
    ), _rebuilt(
        recording,
        names,
        name=name,
        format=recording.format,
        channels=tuple(_channel(channel, names, description="") for channel in recording.channels),
        events=_events(recording.events, aliases),
        warnings=warnings,
        other_names=(),
    )


def _recipe(recipe: Recipe, study: Study, aliases: Aliases) -> Recipe:
    # The reference trials are found whatever the case of their condition.
    reference = recipe.amplitude.reference_condition
    reference = next(
        (t.condition for t in study.trials if t.condition.casefold() == reference.casefold()), reference
    )
    shipped = next((one for one in shipped_recipes() if one.name == recipe.name), None)
    words = {
        "name": shipped.name if shipped else "own recipe",
        "description": shipped.description if shipped else "",
    }
    return recipe.with_choices(amplitude={"reference_condition": aliases.label(reference)}).model_copy(
        update=words
    )


def _reference(text: str) -> str:
    """A reference set holds no identities, but its own name is the user's."""
    return json.dumps(json.loads(text) | {"name": "Reference set"}) if text else ""


def _with_records(copy: Study, study: Study, aliases: Aliases) -> Study:
    """Only the affected side, and the order that the visits had by their names and dates."""
    for subject in trials_by_visit(study):
        alias, visits = aliases.people[subject], [aliases.label(v) for v in visits_in_order(study, subject)]
        copy = with_person(copy, alias, affected_side=person_of(study, subject).affected_side)
        copy = with_visit_order(copy, alias, visits) if len(visits) > 1 else copy
    return copy


def _same_rows_and_columns(first: Prepared, second: Prepared) -> bool:
    def layout(prepared: Prepared) -> list[object]:
        cycles = [(one.trial_id, one.cycle.start_s, one.points) for one in prepared.envelopes.episodes]
        return [*cycles, *(muscle.muscle for muscle in prepared.envelopes.muscles)]

    return layout(first) == layout(second)


def _with_results(copy: Project, project: Project, aliases: Aliases, progress: Progress) -> Project:
    """Each result keeps its numbers. Its words are made afresh from the copy, by cutting the cycles again."""

    def place(unit: PlannedResult, condition: str) -> tuple[object, ...]:
        return unit.trial_ids, unit.labels.side, condition

    originals = {
        place(unit, aliases.label(unit.labels.condition)): unit for unit in plan(project.study).units
    }
    batches, choices, incomplete = plan(copy.study).batches, {}, False
    for done, batch in enumerate(batches):
        progress(0.8 * done / len(batches), "")
        for unit, prepared in zip(
            batch.units, prepare_batch(batch, copy.study.recipe, copy.recording), strict=True
        ):
            original = originals.get(place(unit, unit.labels.condition))
            if original and project.store.item(original.key) is None:
                continue
            result = (
                project.store.get(original.key, Result) if original and project.is_current(original) else None
            )
            if not result or isinstance(prepared, InputError) or not _same_rows_and_columns(prepared, result):
                incomplete = True
            else:
                words = {field.name: getattr(prepared, field.name) for field in fields(Prepared)}
                words["envelopes"] = replace(prepared.envelopes, values=result.envelopes.values)
                copy.store.put(unit.key, "result", pack(with_summaries(replace(result, **words))), unit.slot)
            if original and (choice := project.study.choices.get(original.key)):
                named = choice if copy.is_current(unit) else replace(choice, names={}, orders={})
                choices[unit.key] = _rebuilt(named, aliases.labels | {own: own for own in unit.trial_ids})
    if incomplete:
        analyse_study(copy, part_of(progress, 0.8, 1))
    return copy.with_study(replace(copy.study, choices=choices))


def without_identities(
    project: Project,
    progress: Progress = no_progress,
    *,
    keep_labels: bool = False,
    subject: str | None = None,
    analysed: bool = True,
) -> AnonymousCopy:
    """The copy has the same results, and its saved answers are asked again. Close its store after use.

    `keep_labels` keeps the user's names for groups, conditions, directions and synergies. With a `subject`
    only their trials are copied, and without `analysed` no results are.
    """
    study, aliases = project.study, Aliases(project.study, keep_labels=keep_labels)
    notes = {
        trial_id: note
        for unit in plan(study).units
        if (note := mixed_note([member.trial for member in unit.members]))
        for trial_id in unit.trial_ids
    }
    copy, trials = Project(), []
    try:
        wanted = [trial for trial in study.trials if subject in (None, trial.subject)]
        for done, original in enumerate(wanted):
            progress(0.3 * done / len(wanted), "")
            trial, recording = _trial(project, original, aliases, notes.get(original.id, ""))
            trials.append(replace(trial, recording_id=copy.store.add_recording(recording)))
        dropped = {
            name: getattr(Study(), name)
            for name in ("choices", "answers", "own_columns", "people", "loose_comments")
        }
        recipe, reference = _recipe(study.recipe, study, aliases), _reference(study.reference)
        bare = _rebuilt(study, {}, trials=tuple(trials), recipe=recipe, reference=reference, **dropped)
        copy = copy.with_study(_with_records(bare, study, aliases))
        if not analysed:
            return AnonymousCopy(copy, aliases, 0)
        copy = _with_results(copy, project, aliases, part_of(progress, 0.3, 0.6))
        if subject is not None:
            return AnonymousCopy(copy, aliases, 0)
        copy, left_out = with_answers_asked_again(copy, study, aliases, part_of(progress, 0.6, 1))
    except BaseException:
        copy.store.close()
        raise
    return AnonymousCopy(copy, aliases, left_out)


def save_without_identities(
    project: Project, path: Path, progress: Progress = no_progress, *, keep_labels: bool = False
) -> str:
    """Writes the copy as a project of its own, and gives the note on what it lacks."""
    refuse_input(path, inputs_of(project))
    copy = without_identities(project, part_of(progress, 0, 0.8), keep_labels=keep_labels)
    try:
        save_project(copy.project, path, part_of(progress, 0.8, 1))
    finally:
        copy.project.store.close()
    return copy.note
