"""Each synergy's name, place and colour, kept the same across a person's legs, visits and conditions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress
from statistics import fmean
from string import ascii_uppercase

import numpy as np

from ...analysis.clinical.naming import TASKS, GaitName, gait_names
from ...analysis.envelopes import Muscle, common_muscles
from ...analysis.factorization.matching import assign, cosine_matrix
from ...analysis.factorization.sweep import Synergies
from ...analysis.gait.cycles import USUAL_FOOT_OFF, gait_cycles, with_foot_off_at
from ...analysis.gait.timing_rules import has_rule, timing_fault
from ...analysis.recording import Array
from ...analysis.segmentation.cycles import stance_share
from ...project.planning import plan
from ...project.project import Project
from ...project.results import Result, Summary
from ...project.study import Choice

SAME_SYNERGY = 0.75  # the cosine similarity of weights from which two synergies count as one
FEWEST_COMMON_MUSCLES = 3
_COLORS = 8


@dataclass(frozen=True)
class SynergyStyle:
    index: int  # the column in the fit's weights
    name: str
    color_index: int
    place: int = 0  # the same in the person's other results; one with several tasks takes the first's
    tasks: tuple[int, ...] = ()  # of walking, done at their proper time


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


@lru_cache(maxsize=16)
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


def naming_summary(result: Result) -> Summary:
    found = {"weights": synergies_of(result).weights, "activations": activation_cycles(result).mean(axis=0)}
    return found | {"out_of_time": _out_of_time(result)} if result.is_one_leg else found


def mean_activations(result: Result) -> Array:
    """Rank × points."""
    stored = result.stored_summary("naming")
    return stored["activations"] if stored else activation_cycles(result).mean(axis=0)


@lru_cache(maxsize=256)
def _gait_names(same: ResultCacheKey) -> tuple[GaitName, ...]:
    result = same.result
    if not result.is_one_leg:
        return (GaitName(""),) * result.rank
    muscles = [muscle.muscle for muscle in result.envelopes.muscles]
    found = result.stored_summary("naming") or naming_summary(result)
    out_of_time = list(compress(muscles, found["out_of_time"]))
    return gait_names(found["weights"], found["activations"], muscles, result.foot_off_percent, out_of_time)


def _out_of_time(result: Result) -> Array:
    """Which muscles break a rule of timing, so that no name contradicts a finding about them."""
    shares = [share for episode in result.envelopes.episodes if (share := stance_share(episode.cycle))]
    foot_off = 100 * fmean(shares) if shares else USUAL_FOOT_OFF
    cycles = with_foot_off_at(gait_cycles(result.envelopes, result.recipe), foot_off, USUAL_FOOT_OFF)
    muscles = enumerate(muscle.muscle for muscle in result.envelopes.muscles)
    return np.array([has_rule(one) and bool(timing_fault(cycles[:, row], one)) for row, one in muscles])


@lru_cache(maxsize=64)
def _places(person: tuple[ResultCacheKey, ...]) -> list[list[tuple[int, GaitName]]]:
    """For each result, each synergy's place and gait name.

    The first places are the tasks' own. A synergy without a task takes the place of the task whose muscles
    lead it, if that is free; else that of a synergy with similar weights in an earlier result; else a
    new one.
    """
    all_names = [_gait_names(same) for same in person]
    first_free = len(TASKS) if any(gait.name for names in all_names for gait in names) else 0
    known: list[tuple[Result, int]] = []
    placed = []
    for same, names in zip(person, all_names, strict=True):
        result = same.result
        places = {index: gait.tasks[0] for index, gait in enumerate(names) if gait.tasks}
        for index, gait in enumerate(names):
            if gait.led_by is not None and gait.led_by not in places.values():
                places[index] = gait.led_by
        others = [index for index in range(result.rank) if index not in places]
        similarity = np.zeros((len(others), len(known)))
        for column, (earlier, index) in enumerate(known):
            if others and (rows := common_rows(result, earlier)):
                own, theirs = result.fit().weights[rows[0]], earlier.fit().weights[rows[1]]
                similarity[:, column] = cosine_matrix(own[:, others], theirs[:, [index]])[:, 0]
        for row, column, cosine in zip(*assign(similarity), strict=True):
            if cosine >= SAME_SYNERGY:
                places[others[row]] = first_free + int(column)
        for index in others:
            if index not in places:
                places[index] = first_free + len(known)
                known.append((result, index))
        placed.append([(places[index], gait) for index, gait in enumerate(names)])
    return placed


def _person(project: Project, result: Result, results: list[Result]) -> list[Result]:
    """The person's results, then the same at any other rank that the user named or that is asked for."""
    for own in list(results):
        choice = project.study.choices.get(own.key, Choice())
        ranks = {*choice.names, *choice.orders} & {fit.rank for fit in own.fits}
        results += [replace(own, rank=rank) for rank in sorted(ranks - {own.rank})]
    asked = ResultCacheKey(result)
    person = [result if ResultCacheKey(own) == asked else own for own in results]
    return person if result in person else [*person, result]


def synergy_styles(
    project: Project, result: Result, own: Sequence[Result] | None = None
) -> tuple[SynergyStyle, ...]:
    """In display order. A name or an order that the user gave one result carries to the person's others.

    `own` is the person's `results_of`, for a caller that goes through many of them.
    """
    person = _person(
        project, result, list(results_of(project, result.labels.subject) if own is None else own)
    )
    # What was named before a trial was added, or two people were merged, still counts.
    earlier = [
        named
        for named in project.earlier_named_results(result.labels.subject)
        if named.key != result.key and named.activity == result.activity
    ]
    placed = _places(tuple(map(ResultCacheKey, person + earlier)))
    given: dict[tuple[int, GaitName], str] = {}
    order: list[int] = []
    # The result's own choices come last, and so prevail.
    for other, places in sorted(
        zip(person + earlier, placed, strict=True), key=lambda pair: (pair[0] in person, pair[0] is result)
    ):
        choice = project.study.choices.get(other.key, Choice())
        typed = choice.names.get(other.rank, {})
        given.update({places[index]: name for index, name in typed.items() if index < other.rank})
        if sorted(wanted := choice.orders.get(other.rank, ())) == list(range(other.rank)):
            order = [places[index][0] for index in wanted]
    own_places = placed[person.index(result)]
    any_named = any(gait.name for places in placed for _, gait in places)
    colors = _colors([place for place, _ in own_places])
    names = _numbered(
        [given.get((place, gait)) or gait.name or _name(place, any_named) for place, gait in own_places]
    )
    styles = [
        SynergyStyle(index, names[index], colors[place], place, gait.tasks)
        for index, (place, gait) in enumerate(own_places)
    ]
    return tuple(
        sorted(styles, key=lambda s: order.index(s.place) if s.place in order else len(order) + s.place)
    )


def _numbered(names: list[str]) -> list[str]:
    """A name that repeats gets "(2)", so that tables can tell the synergies apart."""
    repeats = [names[:at].count(name) for at, name in enumerate(names)]
    return [f"{name} ({before + 1})" if before else name for name, before in zip(names, repeats, strict=True)]


def _name(place: int, any_named: bool) -> str:
    if not any_named:
        return f"Synergy {place + 1}"
    number = place - len(TASKS)
    return f"Unnamed {ascii_uppercase[number] if number < len(ascii_uppercase) else number + 1}"


def _colors(places: Sequence[int]) -> dict[int, int]:
    """A place beyond the palette takes a colour that this result does not use, while there is one."""
    spare = (color for color in reversed(range(_COLORS)) if color not in places)
    return {place: place if place < _COLORS else next(spare, place % _COLORS) for place in sorted(places)}
