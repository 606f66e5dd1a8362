"""A trial's events: detecting them, editing them, and keeping them in step with the recipe."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...analysis.recipe import Events
from ...analysis.recording import Event, Recording
from ...analysis.segmentation.cycles import SAME_EVENT_S
from ...analysis.segmentation.detection import Detection, Segmentation, detect, segment
from ...analysis.segmentation.estimates import ESTIMATE_WARNING
from ...analysis.segmentation.periodicity import NOT_ALIGNED
from ...project.project import Project
from ...project.study import ChannelInfo, Study, Trial


def with_segmentation(trial: Trial, segmentation: Segmentation) -> Trial:
    return replace(
        trial,
        events=segmentation.events,
        detection=segmentation.detection,
        events_source=segmentation.description,
        events_warnings=segmentation.warnings,
        events_edited=False,
    )


def with_event_changed(trial: Trial, old: Event | None, new: Event | None) -> Trial:
    """Adds (no `old`), deletes (no `new`) or replaces an event by hand."""
    events = [event for event in trial.events if not (old and _same_event(event, old))]
    events += [new] if new else []
    return replace(
        trial,
        events=tuple(sorted(events, key=lambda event: event.time_s)),
        events_source=trial.events_source if trial.detection.source != "none" else "Placed by hand",
        events_warnings=tuple(
            text for text in trial.events_warnings if text in (NOT_ALIGNED, ESTIMATE_WARNING)
        ),
        events_edited=True,
    )


def _same_event(first: Event, second: Event) -> bool:
    """A file may hold an event twice, and the two are drawn as one line."""
    alike = (first.kind, first.side) == (second.kind, second.side)
    return alike and abs(first.time_s - second.time_s) < SAME_EVENT_S


def without_events(trial: Trial) -> Trial:
    empty = Segmentation((), Detection(), "No events")
    return replace(with_segmentation(trial, empty), events_edited=True)


def with_channels_changed(trial: Trial, keys: Sequence[str], changes: dict[str, Any]) -> Trial:
    """Sets a role, muscle or side. Naming the muscle, even as none, answers an ambiguous label."""
    answered: dict[str, Any] = {"candidates": ()} if "muscle" in changes else {}
    for key in keys:
        trial = trial.with_channel(key, **changes, **answered)
    return trial


def trials_with_labels_of(study: Study, trial: Trial) -> list[Trial]:
    """Those with the same EMG labels, whatever forces and other channels they hold."""
    keys, emg = {channel.key for channel in trial.channels}, {channel.key for channel in trial.emg}
    return [
        other
        for other in study.trials
        for own in [{channel.key for channel in other.channels}]
        if own == keys or (emg and emg <= own and all(channel.key in keys for channel in other.emg))
    ]


def paired_channels(trial: Trial) -> list[tuple[ChannelInfo, ChannelInfo]]:
    """Channels with no side that name the same muscle, where there are enough to suggest two legs."""
    alike: dict[object, list[ChannelInfo]] = {}
    for channel in trial.emg:
        if not channel.side and (meaning := channel.muscle or channel.candidates):
            alike.setdefault(meaning, []).append(channel)
    pairs = [(group[0], group[1]) for group in alike.values() if len(group) == 2]
    return pairs if len(pairs) >= 2 else []


def open_labels(trial: Trial) -> list[list[ChannelInfo]]:
    """The channels whose muscle must be asked. One name on the left and on the right is one question."""
    alike: dict[tuple[str, ...], list[ChannelInfo]] = {}
    for channel in trial.emg:
        if channel.candidates and not channel.muscle:
            alike.setdefault(channel.candidates, []).append(channel)
    questions = []
    for group in alike.values():
        mirrored = sorted(str(channel.side) for channel in group) == ["left", "right"]
        questions += [group] if mirrored else [[channel] for channel in group]
    return questions


def bears_on_events(before: Trial, after: Trial) -> bool:
    """Whether a change of channels may change the events, or what is said to be missing from them."""

    def sensors(trial: Trial) -> list[object]:
        return [(c.key, c.role, c.side) for c in trial.channels if c.role != "emg"]

    legs_changed = [c.side for c in before.emg] != [c.side for c in after.emg]
    changed = sensors(before) != sensors(after) or (legs_changed and bool(before.events_warnings))
    return changed and not before.events_edited and not before.points_per_cycle


def detected_again(trial: Trial, recording: Recording, settings: Events) -> Segmentation:
    """From the trial's own source, or from the best if it has none or has lost it."""
    if trial.detection.source != "none":
        with suppress(InputError):
            return detect(recording, trial.detection, settings)
    return segment(recording, settings)


def likely_muscles(trial: Trial, channel: ChannelInfo) -> list[str]:
    """What an ambiguous label may mean. A muscle that another channel of that side records comes last."""
    taken = {other.muscle for other in trial.emg if other.side == channel.side}
    return sorted(channel.candidates, key=lambda muscle: muscle in taken)


def detect_in_trials(
    project: Project, trials: Sequence[Trial], detection: Detection | None, progress: Progress = no_progress
) -> tuple[dict[str, Segmentation], list[InputError]]:
    """By trial id, the events from one source (None: each trial's best); and why any trial lacks it."""
    settings = project.study.recipe.events
    found, problems = {}, []
    for number, trial in enumerate(trial for trial in trials if not trial.points_per_cycle):
        progress(number / len(trials), trial.name)
        recording = project.recording(trial)
        try:
            if detection is None:
                found[trial.id] = segment(recording, settings)
            else:
                sides = detection.sides or trial.detection.sides
                found[trial.id] = detect(recording, replace(detection, sides=sides), settings)
        except InputError as problem:
            problems.append(problem)
    return found, problems


def with_segmentations(study: Study, found: dict[str, Segmentation]) -> Study:
    return study.with_trials(found, lambda trial: with_segmentation(trial, found[trial.id]))


def follow_recipe(project: Project, progress: Progress = no_progress) -> Study:
    """Detects events again where the recipe's thresholds changed, unless they were edited by hand.

    Gives the very same study when there is nothing to do.
    """
    study, settings = project.study, project.study.recipe.events
    stale = [
        trial
        for trial in study.trials
        if not trial.events_edited and trial.detection.values_in(settings) != trial.detection.recipe_values
    ]
    found = {}
    for number, trial in enumerate(stale):
        progress(number / len(stale), trial.name)
        with suppress(InputError):  # its channel was given another role since: the events that it gave stay
            found[trial.id] = detect(project.recording(trial), trial.detection, settings)
    return with_segmentations(study, found) if found else study
