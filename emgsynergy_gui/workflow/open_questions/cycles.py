"""Trials without a complete cycle, and the sources of events that would give them some."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...analysis.quality.still_trials import task_of
from ...analysis.recipe import Events
from ...analysis.recording import Event, Recording, Side
from ...analysis.segmentation.coverage import sides_served, usable_cycles
from ...analysis.segmentation.cycles import UNKNOWN_FOOT
from ...analysis.segmentation.detection import SOURCE_NAMES, Detection, find_events, likely_foot, sources_in
from ...analysis.segmentation.signals import SIDES
from ...analysis.words import counted, listed
from ...project.cycles import channel_groups, marked_cycles
from ...project.planning import is_reference
from ...project.project import Project
from ...project.study import Study, Trial
from .remedies import OpenQuestion, Remedy

_SLACK_S = 0.005
_MOST_SIGNALS = 2  # of a file's many joint angles
_OF_STRIDES = ("file", "plates", "markers", "switches")


def sides_without_cycle(trial: Trial) -> dict[Side | None, bool]:
    """For each group of two or more muscles, whether it lacks a cycle that its signals cover."""
    return {
        group.side: not any(
            cycle.side == group.cut_by
            and not cycle.rejected
            and all(
                c.start_s - _SLACK_S <= cycle.start_s and cycle.end_s <= c.end_s + _SLACK_S
                for c in group.channels
            )
            for cycle in marked_cycles(trial)
        )
        for group in channel_groups(trial)
        if len(group.channels) > 1
    }


def _candidates(recording: Recording, settings: Events) -> Iterator[Detection]:
    """In order of trust."""
    for source in sources_in(recording):
        if source == "periodicity":
            moving = [channel.key for channel in recording.channels if channel.role == "kinematic"]
            unnamed = [] if "velocity" in sources_in(recording) else moving[:_MOST_SIGNALS]
            yield from (Detection("velocity", key) for key in unnamed)
        options = [Detection(source)]
        if source in ("plates", "switches"):
            with suppress(InputError):
                options = _with_first_foot(recording, options[0], settings)
        yield from options
        if source == "plates":
            yield from (replace(option, estimate=True) for option in options)


def _with_first_foot(recording: Recording, detection: Detection, settings: Events) -> list[Detection]:
    """One for each foot that may have struck first, the likelier first, if the file does not say."""
    found = find_events(recording, detection, settings)
    unknown = [trace.label for trace in found.traces if trace.label in found.sensors and not trace.side]
    if not unknown or not any(event.label == UNKNOWN_FOOT and not event.side for event in found.events):
        return [detection]
    likely = likely_foot(recording, detection, unknown[0], settings)
    return [
        replace(detection, sides=((unknown[0], side),)) for side in sorted(SIDES, key=lambda s: s != likely)
    ]


def working_sources(recording: Recording, events: Sequence[Event], settings: Events) -> dict[Detection, int]:
    """The sources that give cycles to more of the muscles than these events do, with how many cycles."""
    present = usable_cycles(recording, events)
    working: dict[Detection, int] = {}
    for detection in _candidates(recording, settings):
        # One leg's real strides must not be traded for windows on both.
        if (present and detection.source not in _OF_STRIDES) or replace(detection, estimate=False) in working:
            continue
        with suppress(InputError):
            cycles = usable_cycles(recording, find_events(recording, detection, settings).events)
            enough = len(cycles) > 1 or detection.source not in ("windows", "trigger")
            if enough and sides_served(recording, cycles) > sides_served(recording, present):
                working[detection] = len(cycles)
    return working


def _described(detection: Detection) -> str:
    words = SOURCE_NAMES[detection.source]
    if detection.signal:
        words = f"Movements of {detection.signal}"
    words += "".join(f", {side} foot first on {sensor}" for sensor, side in detection.sides)
    if detection.estimate:
        words += ", with estimated strikes off the plates"
    return {
        "periodicity": f"{words}, not aligned to foot strike",
        "windows": f"{words} of {detection.window_s:g} s, without timing",
        "whole": f"{words} as one cycle, without timing",
    }.get(detection.source, words)


def _lacking(study: Study, every_trial: bool) -> list[Trial]:
    """On a short walkway many trials lack a stride, which matters only if no other trial has one."""
    reference = study.recipe.amplitude.reference_condition or "MVC"
    trials = [
        t for t in study.trials if t.included and not t.points_per_cycle and not is_reference(t, study.recipe)
    ]
    moving = [trial for trial in trials if task_of(trial.name, trial.condition, reference) == "moving"]
    lacks = {trial: sides_without_cycle(trial) for trial in moving or trials}
    served = {
        (trial.subject, trial.visit, trial.condition, side)
        for trial, sides in lacks.items()
        for side, lacking in sides.items()
        if not lacking and not every_trial
    }
    return [
        trial
        for trial, sides in lacks.items()
        if any(
            lacking and (trial.subject, trial.visit, trial.condition, side) not in served
            for side, lacking in sides.items()
        )
    ]


def cycle_questions(
    project: Project,
    passed: frozenset[str] = frozenset(),
    progress: Progress = no_progress,
    *,
    every_trial: bool = False,
) -> list[OpenQuestion]:
    """One for each set of trials that the same sources would help, except those whose ids are `passed`.

    With `every_trial`, also for trials whose condition has cycles from others.
    """
    trials = [trial for trial in _lacking(project.study, every_trial) if trial.id not in passed]
    alike: dict[tuple[Detection, ...], dict[Trial, dict[Detection, int]]] = defaultdict(dict)
    for done, trial in enumerate(trials):
        progress(done / len(trials), trial.name)
        if working := working_sources(project.recording(trial), trial.events, project.study.recipe.events):
            alike[tuple(working)][trial] = working
    questions = []
    for detections, counts in alike.items():
        first = next(iter(counts))
        names = listed([trial.name for trial in counts], 3)
        lacks = {side for trial in counts for side, lacking in sides_without_cycle(trial).items() if lacking}
        which = (
            f" of the {side} leg"
            if len(lacks) == 1 and (side := lacks.pop()) and marked_cycles(first)
            else ""
        )
        remedies = [
            Remedy(f"{_described(one)} ({counted(sum(c[one] for c in counts.values()), 'cycle')})", one)
            for one in detections
        ]
        reason = first.events_warnings[0] if first.events_warnings and len(counts) == 1 else ""
        questions.append(
            OpenQuestion(
                "cycles",
                tuple(trial.id for trial in counts),
                f"{names} {'has' if len(counts) == 1 else 'have'} no complete cycle{which}.",
                f"{reason} Where should the cycles come from?".strip(),
                (*remedies, Remedy("None of these: go on without")),
            )
        )
    return questions
