"""Each synergy's name, place and colour, kept the same across a person's legs, visits and conditions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_uppercase

import numpy as np

from ...analysis.clinical.naming import TASKS, gait_tasks, task_name
from ...analysis.envelopes import Muscle, common_muscles
from ...analysis.factorization.matching import assign, cosine_matrix
from ...analysis.factorization.sweep import Synergies
from ...analysis.recording import Array
from ...project.planning import plan
from ...project.project import Project
from ...project.results import Result
from ...project.study import Choice

SAME_SYNERGY = 0.75  # the cosine similarity of weights from which two synergies count as one
FEWEST_COMMON_MUSCLES = 3
_COLORS = 8


@dataclass(frozen=True)
class SynergyStyle:
    index: int  # the column in the fit's weights
    name: str
    color_index: int
    place: int = 0  # the same in the person's other results; a merged synergy takes its first part's
    tasks: tuple[int, ...] = ()  # of walking; several for a merged synergy


class ResultCacheKey:
    """A result that equals any other with its key and rank, so that what it yields can be cached."""

    def __init__(self, result: Result) -> None:
        self.result = result

    def __hash__(self) -> int:
        return hash(self.result.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ResultCacheKey) and (other.result.key, other.result.rank) == (
            self.result.key,
            self.result.rank,
        )


@lru_cache(maxsize=64)
def _solved(same: ResultCacheKey) -> tuple[Synergies, Array]:
    synergies = same.result.synergies()
    return synergies, same.result.envelopes.by_cycle(synergies.activations)


def synergies_of(result: Result) -> Synergies:
    return _solved(ResultCacheKey(result))[0]


def activation_cycles(result: Result) -> Array:
    """Cycles × rank × points."""
    return _solved(ResultCacheKey(result))[1]


def rows_of(muscles: Sequence[Muscle], identities: Sequence[str]) -> list[int]:
    own = [muscle.identity for muscle in muscles]
    return [own.index(identity) for identity in identities]


def common_rows(first: Result, second: Result) -> tuple[list[int], list[int]] | None:
    """Where the muscles that both hold are in each; None if they are too few to compare."""
    sets = first.envelopes.muscles, second.envelopes.muscles
    shared = common_muscles(sets)
    enough = len(shared) >= min(FEWEST_COMMON_MUSCLES, max(map(len, sets)))
    return (rows_of(sets[0], shared), rows_of(sets[1], shared)) if enough else None


def results_of(project: Project, subject: str) -> list[Result]:
    """The person's current results."""
    results = (project.result(unit) for unit in plan(project.study).units if unit.labels.subject == subject)
    return [result for result in results if result]


def _tasks(result: Result) -> tuple[tuple[int, ...], ...]:
    muscles = [muscle.muscle for muscle in result.envelopes.muscles]
    if not result.is_one_leg:
        return ((),) * result.rank
    mean = activation_cycles(result).mean(axis=0)
    return gait_tasks(synergies_of(result).weights, mean, muscles, result.foot_off_percent)


@lru_cache(maxsize=64)
def _places(person: tuple[ResultCacheKey, ...]) -> list[list[tuple[int, tuple[int, ...]]]]:
    """For each result, each synergy's place and tasks. Those with no task are followed by their weights."""
    results = [same.result for same in person]
    all_tasks = [_tasks(result) for result in results]
    first_free = len(TASKS) if any(any(tasks) for tasks in all_tasks) else 0
    known: list[tuple[Result, int]] = []
    placed = []
    for result, tasks in zip(results, all_tasks, strict=True):
        places = {index: own[0] for index, own in enumerate(tasks) if own}
        unnamed = [index for index, own in enumerate(tasks) if not own]
        similarity = np.zeros((len(unnamed), len(known)))
        for column, (other, index) in enumerate(known):
            if unnamed and (rows := common_rows(result, other)):
                own_weights = result.fit().weights[rows[0]][:, unnamed]
                similarity[:, column] = cosine_matrix(own_weights, other.fit().weights[rows[1]][:, [index]])[
                    :, 0
                ]
        for row, column, cosine in zip(*assign(similarity), strict=True):
            if cosine >= SAME_SYNERGY:
                places[unnamed[row]] = first_free + int(column)
        for index in unnamed:
            if index not in places:
                places[index] = first_free + len(known)
                known.append((result, index))
        placed.append([(places[index], own) for index, own in enumerate(tasks)])
    return placed


def synergy_styles(project: Project, result: Result) -> tuple[SynergyStyle, ...]:
    """In display order. A name or an order that the user gave one result carries to the person's others."""
    person = [result if r.labels == result.labels else r for r in results_of(project, result.labels.subject)]
    if result not in person:
        person.append(result)
    placed = _places(tuple(map(ResultCacheKey, person)))
    names: dict[tuple[int, tuple[int, ...]], str] = {}
    order: list[int] = []
    # The result's own choices come last, and so prevail.
    for other, places in sorted(zip(person, placed, strict=True), key=lambda pair: pair[0] is result):
        choice = project.study.choices.get(other.key, Choice())
        given = choice.names.get(other.rank, {})
        names.update({places[index]: name for index, name in given.items() if name and index < other.rank})
        if sorted(wanted := choice.orders.get(other.rank, ())) == list(range(other.rank)):
            order = [places[index][0] for index in wanted]
    own = placed[person.index(result)]
    any_named = any(tasks for places in placed for _, tasks in places)
    colors = _colors([place for place, _ in own])
    styles = [
        SynergyStyle(
            index, names.get((place, tasks)) or _name(place, tasks, any_named), colors[place], place, tasks
        )
        for index, (place, tasks) in enumerate(own)
    ]
    return tuple(
        sorted(styles, key=lambda s: order.index(s.place) if s.place in order else len(order) + s.place)
    )


def _name(place: int, tasks: tuple[int, ...], any_named: bool) -> str:
    if tasks or not any_named:
        return task_name(tasks) or f"Synergy {place + 1}"
    number = place - len(TASKS)
    return f"Unnamed {ascii_uppercase[number] if number < len(ascii_uppercase) else number + 1}"


def _colors(places: Sequence[int]) -> dict[int, int]:
    """A place beyond the palette takes a colour that this result does not use, while there is one."""
    spare = (color for color in reversed(range(_COLORS)) if color not in places)
    return {place: place if place < _COLORS else next(spare, place % _COLORS) for place in sorted(places)}
