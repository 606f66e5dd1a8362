"""Reading and changing the records of people and visits, looked up by the names that trials carry."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import Any

from ..analysis.dates import date_readings, in_time_order, month_in, writes_day_first
from .study import AffectedSide, Person, Study, Trial, Visit, new_id

__all__ = [
    "AffectedSide",
    "Person",
    "Visit",
    "affected",
    "leg_title",
    "person_of",
    "trials_by_visit",
    "unclear_dates",
    "visit_date",
    "visit_of",
    "visits_in_order",
    "with_dates_settled",
    "with_every_record",
    "with_person",
    "with_visit",
    "with_visit_order",
]


def person_of(study: Study, subject: str) -> Person:
    """The subject's record, or a blank one with no id."""
    return next((person for person in study.people if person.name == subject), Person("", subject))


def visit_of(study: Study, subject: str, visit: str) -> Visit:
    """The visit's record, or a blank one with no id."""
    return next((own for own in person_of(study, subject).visits if own.name == visit), Visit("", visit))


def with_person(study: Study, subject: str, **changes: Any) -> Study:
    """Sets fields of the subject's record. Gives the same study if nothing changes, or they have no trial.

    To rename a person, relabel their trials.
    """
    person = person_of(study, subject)
    changed = replace(person, **changes)
    if changed == person or subject not in trials_by_visit(study):
        return study
    people = {other.name: other for other in study.people}
    people[subject] = replace(changed, id=person.id or new_id(), name=subject)
    return replace(study, people=tuple(people.values()))


def with_visit(study: Study, subject: str, visit: str, **changes: Any) -> Study:
    """Sets fields of the visit's record. Gives the same study if nothing changes, or it has no trial."""
    record = visit_of(study, subject, visit)
    changed = replace(record, **changes)
    if changed == record or visit not in trials_by_visit(study).get(subject, {}):
        return study
    if changed.comments != record.comments:
        trials = trials_by_visit(study)[subject][visit] if changed.comments else []
        changed = replace(changed, commented_trials=tuple(trial.id for trial in trials))
    visits = {other.name: other for other in person_of(study, subject).visits}
    visits[visit] = replace(changed, id=record.id or new_id(), name=visit)
    return with_person(study, subject, visits=tuple(visits.values()))


def with_visit_order(study: Study, subject: str, visits: Sequence[str]) -> Study:
    """Orders the named visits by hand. With none, dates and names decide again."""
    for visit in visits:
        study = with_visit(study, subject, visit, id=visit_of(study, subject, visit).id or new_id())
    return with_person(study, subject, visit_order=tuple(visit_of(study, subject, v).id for v in visits))


def with_every_record(study: Study) -> Study:
    """With exactly one record for each person and visit that has a trial."""
    known = {person.name: person for person in study.people}
    people = []
    for subject, own in trials_by_visit(study).items():
        person = known.get(subject) or Person(new_id(), subject)
        held = {visit.name: visit for visit in person.visits}
        visits = tuple(held.get(name) or Visit(new_id(), name) for name in own)
        order = tuple(key for key in person.visit_order if any(visit.id == key for visit in visits))
        people.append(replace(person, visits=visits, visit_order=order))
    return replace(study, people=tuple(people))


def affected(study: Study, subject: str, side: str | None) -> bool | None:
    """Whether this side ("left" or "right", in any case) is affected. None where that is not stated."""
    stated = person_of(study, subject).affected_side
    return stated in (side.casefold(), "both") if stated and side else None


def leg_title(study: Study, subject: str, side: str | None) -> str:
    """“Left (affected)”, “Right (less affected)” or plain “Left”; blank for no side."""
    if not side:
        return ""
    if affected(study, subject, side):
        return f"{side.capitalize()} (affected)"
    one_sided = person_of(study, subject).affected_side in ("left", "right")
    return f"{side.capitalize()} (less affected)" if one_sided else side.capitalize()


def trials_by_visit(study: Study) -> dict[str, dict[str, list[Trial]]]:
    """Every trial by subject and then visit, in the order of import. Cached: do not change it."""
    return _grouped(study.trials)


@lru_cache(maxsize=8)
def _grouped(trials: tuple[Trial, ...]) -> dict[str, dict[str, list[Trial]]]:
    grouped: dict[str, dict[str, list[Trial]]] = {}
    for trial in trials:
        grouped.setdefault(trial.subject, {}).setdefault(trial.visit, []).append(trial)
    return grouped


def _possible_dates(study: Study, subject: str, visit: str) -> tuple[str, ...]:
    """One date where it is known, and two where only the visit's name gives it, ambiguously."""
    if given := visit_of(study, subject, visit).date:
        return (given,)
    visits = trials_by_visit(study).get(subject, {})
    named = date_readings(visit, day_first=writes_day_first(visits))
    recorded = sorted({trial.recorded_on for trial in visits.get(visit, ())} - {""})
    return tuple(day for day in named if day in recorded)[:1] or named or tuple(recorded[:1])


def visit_date(study: Study, subject: str, visit: str) -> str:
    """The ISO date that the user gave, else the one in the visit's name, else its files' earliest."""
    dates = _possible_dates(study, subject, visit)
    return dates[0] if len(dates) == 1 else ""


def unclear_dates(study: Study) -> dict[tuple[str, str], tuple[str, ...]]:
    """By subject and visit, the day-first and month-first readings of names such as 03/04/2024."""
    places = ((subject, visit) for subject, visits in trials_by_visit(study).items() for visit in visits)
    return {place: dates for place in places if len(dates := _possible_dates(study, *place)) > 1}


def with_dates_settled(study: Study, *, day_first: bool) -> Study:
    for (subject, visit), dates in unclear_dates(study).items():
        study = with_visit(study, subject, visit, date=dates[not day_first])
    return study


def visits_in_order(study: Study, subject: str | None = None) -> list[str]:
    """The names of a person's visits, earliest first: as set by hand, else by date, else by name.

    Without a subject, every visit name in the study, in the order that most people's visits have.
    Visits whose trials are all excluded are listed too.
    """
    return list(_study_order(study) if subject is None else _own_order(study, subject))


@lru_cache(maxsize=256)
def _own_order(study: Study, subject: str) -> tuple[str, ...]:
    names = in_time_order(trials_by_visit(study).get(subject, {}))
    dates = {name: _possible_dates(study, subject, name) or (month_in(name),) for name in names}
    day_first = _reordered(names, {name: dates[name][0] for name in names if dates[name][0]})
    month_first = _reordered(names, {name: dates[name][-1] for name in names if dates[name][0]})
    if day_first == month_first:
        names = day_first
    else:
        # Such names say nothing until the user is asked, so they stay in the order of import.
        imported = list(trials_by_visit(study)[subject])
        names = _reordered(names, {name: imported.index(name) for name in names if dates[name][0]})
        names = _reordered(names, {n: dates[n][0] for n in names if len(dates[n]) == 1 and dates[n][0]})
    person = person_of(study, subject)
    by_hand = {v.name: person.visit_order.index(v.id) for v in person.visits if v.id in person.visit_order}
    return tuple(_reordered(names, by_hand))


def _reordered(names: list[str], keys: dict[str, Any]) -> list[str]:
    """Sorts the names that have a key among the places that they hold; the others stay where they are."""
    in_order = iter(sorted((name for name in names if name in keys), key=keys.__getitem__))
    return [next(in_order) if name in keys else name for name in names]


@lru_cache(maxsize=8)
def _study_order(study: Study) -> tuple[str, ...]:
    votes = Counter(
        pair for name in trials_by_visit(study) for pair in combinations(_own_order(study, name), 2)
    )
    earlier: dict[str, set[str]] = defaultdict(set)
    for (first, second), count in votes.items():
        if count > votes[second, first]:
            earlier[second].add(first)
    left = in_time_order(trial.visit for trial in study.trials)
    left = _reordered(left, {name: days[0] for name in left if len(days := date_readings(name)) == 1})
    order: list[str] = []
    while left:
        order.append(min(left, key=lambda name: len(earlier[name].difference(order))))
        left.remove(order[-1])
    return tuple(order)
