"""Names walking synergies by their muscles and their time in the gait cycle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..gait.groups import CALF, HAMSTRINGS, TIBIALIS, MuscleGroup
from ..muscles import muscle_name
from ..recording import Array
from .timing import centre_of_activity

USUAL_FOOT_OFF = 60.0
_PROMINENT = 0.5  # of the synergy's largest weight
_ACTIVE = 0.5  # of the synergy's range of activation
_FAINTLY_ACTIVE = 0.2  # enough for a synergy that has no other task, where the task's own muscle leads it
_PEAK_LEEWAY = 10.0  # % of the cycle: a peak wanders more than a centre
# Each phase with the time at which it ends.
_PHASES = (
    (3, "at foot strike"),
    (20, "in early stance"),
    (35, "in mid-stance"),
    (55, "in late stance"),
    (64, "at foot-off"),
    (80, "in early swing"),
    (97, "in late swing"),
    (100, "at foot strike"),
)


@dataclass(frozen=True)
class Task:
    """A job that one synergy does in typical walking. Times are % of a cycle with foot-off at 60 %."""

    name: str
    group: MuscleGroup
    helpers: tuple[str, ...]  # muscles that serve other tasks too, and count only where no other earns it
    phase: tuple[float, float]  # the synergy must be active at some time in here
    centre: tuple[float, float]  # and centred in here, which may run past 100


_WEIGHT_BEARERS = MuscleGroup("quadriceps", ("gluteus_medius", "vastus", "quadriceps"))
TASKS = (
    Task("Weight acceptance", _WEIGHT_BEARERS, ("rectus_femoris",), (0, 21), (90, 130)),
    Task("Push-off", CALF, (), (30, 57), (22, 55)),
    Task("Foot clearance", TIBIALIS, ("rectus_femoris",), (58, 82), (55, 110)),
    Task("Leg deceleration", HAMSTRINGS, (), (84, 100), (72, 112)),
)


@dataclass(frozen=True)
class GaitName:
    name: str
    tasks: tuple[int, ...] = ()  # the TASKS that it does, at their proper time
    led_by: int | None = None  # without a task: the task whose muscles lead it, if any


def gait_names(
    weights: Array,
    mean_activations: Array,
    muscles: Sequence[str | None],
    foot_off_percent: float | None = None,
    out_of_time: Sequence[str | None] = (),
) -> tuple[GaitName, ...]:
    """A name for each synergy, from weights (muscles × rank) and activations (rank × points of a cycle).

    A synergy is named after the tasks that it does. One that does none, or that also drives a muscle group
    at the wrong time, is named after its muscles and its peak: "Calf, in early stance". The name is blank
    where its leading muscle is unknown. No synergy does the task of a muscle that is `out_of_time`.
    """
    percent = np.linspace(0, 100, mean_activations.shape[1])
    times = np.interp(percent, (0, foot_off_percent or USUAL_FOOT_OFF, 100), (0, USUAL_FOOT_OFF, 100))
    activations = mean_activations - mean_activations.min(axis=1, keepdims=True)
    centres = np.interp(centre_of_activity(activations), percent, times)
    peaks = times[activations.argmax(axis=1)]
    on_time = [_within(centres, t.centre) & _within(peaks, t.centre, _PEAK_LEEWAY) for t in TASKS]
    for index, task in enumerate(TASKS):
        on_time[index] &= not task.group.rows(out_of_time)
    done = _tasks_done(weights, activations, times, muscles, on_time)
    # The synergy that gives each task's muscles most of their activity.
    homes = {
        index: int(np.argmax(_leading(weights, rows) * mean_activations.mean(axis=1)))
        for index, task in enumerate(TASKS)
        if (rows := task.group.rows(muscles))
    }
    names = []
    for synergy, tasks in enumerate(done):
        own = weights[:, synergy]
        mistimed = [
            index
            for index, home in homes.items()
            if home == synergy
            and not on_time[index][synergy]
            and own[TASKS[index].group.rows(muscles)].max() >= _PROMINENT * own.max()
        ]
        if tasks and not mistimed:
            names.append(GaitName(" + ".join(TASKS[task].name for task in tasks).capitalize(), tuple(tasks)))
            continue
        groups = sorted({*tasks, *mistimed}, key=lambda i: -own[TASKS[i].group.rows(muscles)].max(initial=0))
        leader = muscles[int(own.argmax())]
        words = [_leading_words(TASKS[index], own, muscles) for index in groups]
        words = list(dict.fromkeys(filter(None, words))) or ([muscle_name(leader).lower()] if leader else [])
        when = next(text for end, text in _PHASES if peaks[synergy] <= end)
        led_by = next(iter(groups or [i for i, task in enumerate(TASKS) if task.group.holds(leader)]), None)
        names.append(GaitName(f"{' + '.join(words).capitalize()}, {when}" if words else "", (), led_by))
    return tuple(names)


def _within(times: Array, window: tuple[float, float], leeway: float = 0.0) -> Array:
    """Round the cycle, so that 3 % lies within (90, 130)."""
    return (times - window[0] + leeway) % 100 <= window[1] - window[0] + 2 * leeway


def _leading(weights: Array, rows: list[int]) -> Array:
    """For each synergy, the mean of the two largest weights among these rows."""
    return np.sort(weights[rows], axis=0)[-2:].mean(axis=0)


def _leading_words(task: Task, weights: Array, muscles: Sequence[str | None]) -> str:
    rows = task.group.rows(muscles)
    if not rows:
        return ""
    strongest = muscles[max(rows, key=lambda row: weights[row])]
    return "gluteus medius" if strongest == "gluteus_medius" else task.group.name


def _tasks_done(
    weights: Array, activations: Array, times: Array, muscles: Sequence[str | None], on_time: list[Array]
) -> list[list[int]]:
    """For each synergy, its tasks.

    A task goes to the synergy that gives its muscles the most activity in its phase, provided that those
    muscles are prominent in the synergy and that the synergy is on time.
    """
    found: list[list[int]] = [[] for _ in activations]

    def doer(index: int, rows: list[int], active: float = _ACTIVE) -> int | None:
        start, end = TASKS[index].phase
        during = activations[:, (times >= start) & (times <= end)]
        if not rows or not during.size:
            return None
        leading = _leading(weights, rows)
        fits = (leading >= _PROMINENT * weights.max(axis=0)) & on_time[index]
        fits &= during.max(axis=1) > active * activations.max(axis=1)
        return int(np.argmax(fits * leading * during.mean(axis=1))) if fits.any() else None

    def undone() -> list[tuple[int, Task]]:
        return [(index, task) for index, task in enumerate(TASKS) if not any(index in own for own in found)]

    for index, task in undone():
        if (synergy := doer(index, task.group.rows(muscles))) is not None:
            found[synergy].append(index)
    # Tibialis anterior often works hardest just after the strike, and only modestly in early swing.
    for index, task in undone():
        synergy = doer(index, task.group.rows(muscles), _FAINTLY_ACTIVE)
        if (
            synergy is not None
            and not found[synergy]
            and task.group.holds(muscles[int(weights[:, synergy].argmax())])
        ):
            found[synergy].append(index)
    for index, task in undone():
        helpers = [row for row, muscle in enumerate(muscles) if muscle in task.helpers]
        if (synergy := doer(index, helpers)) is not None and not found[synergy]:
            found[synergy].append(index)
    return found
