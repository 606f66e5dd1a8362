"""Keeps what was written about people with their trials, when those are renamed, merged, split or removed.

An edit only changes the trials' labels. `carry_records` compares the study before and after it, by trial id.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...analysis.dates import date_readings
from ...charts.section import Section, section_to_json
from ...project.loose_comments import with_comment_attached
from ...project.people import person_of, trials_by_visit, with_every_record
from ...project.planning import plan
from ...project.study import Answer, LooseComment, Person, Study, Trial, Visit, new_id


@dataclass(frozen=True)
class Moves:
    """What an edit made of each person and visit, by their names before it."""

    people: dict[str, str]  # the new name; lacks those who were removed, or split among several new names
    visits: dict[tuple[str, str], str]  # the visit's new name under the person's new name
    removed: frozenset[str]  # the people who have no trial left

    @staticmethod
    def between(before: Study, after: Study) -> "Moves":
        now = {trial.id: trial for trial in after.trials}
        people, visits, removed = {}, {}, set()
        for subject, own in trials_by_visit(before).items():
            names = {now[t.id].subject for trials in own.values() for t in trials if t.id in now}
            if not names:
                removed.add(subject)
            elif subject in names or len(names) == 1:
                people[subject] = heir = subject if subject in names else names.pop()
                for visit, trials in own.items():
                    place = _visit_holding((now.get(trial.id) for trial in trials), heir, visit)
                    if place is not None:
                        visits[subject, visit] = place
        return Moves(people, visits, frozenset(removed))


def _visit_holding(trials: Iterable[Trial | None], subject: str, former: str) -> str | None:
    """The subject's visit that holds these trials: `former` if it has any, else the only one that has."""
    names = {trial.visit for trial in trials if trial and trial.subject == subject}
    return former if former in names else names.pop() if len(names) == 1 else None


def carry_records(before: Study, after: Study) -> Study:
    """`after` with a record for each person and visit, and with nothing of those who were removed.

    A comment whose trials have gone to another person, or to several visits, becomes a loose comment.
    """
    after = _with_owned_choices(before, after)
    if _labels(before) == _labels(after):
        return after
    moves = Moves.between(before, after)
    after = _Carrier(before, after, moves).carried()
    return _without_removed(before, with_every_record(_with_comments_returned(after)), moves.removed)


def _labels(study: Study) -> list[tuple[str, str, str]]:
    return [(trial.id, trial.subject, trial.visit) for trial in study.trials]


def _with_owned_choices(before: Study, after: Study) -> Study:
    if all(choice.trial_ids for choice in after.choices.values()):
        return after
    for unit in plan(before).units:
        if unit.key in after.choices and not after.choices[unit.key].trial_ids:
            after = after.with_choice(unit.key, trial_ids=unit.trial_ids)
    return after


class _Carrier:
    """Moves the records of one edit. A record that the edit itself made is already under its new name."""

    def __init__(self, before: Study, after: Study, moves: Moves) -> None:
        self.before, self.after, self.moves = before, after, moves
        self.trials = {trial.id: trial for trial in after.trials}
        self.old_people = {person.id: person.name for person in before.people}
        self.old_visits = {v.id: (person.name, v.name) for person in before.people for v in person.visits}
        self.loose = list(after.loose_comments)

    def carried(self) -> Study:
        people: dict[str, Person] = {}
        heirs: dict[str, str] = {}
        # In a merge, the record that keeps its name comes first, and keeps its id.
        for person in sorted(self.after.people, key=self._turn):
            former = self.old_people.get(person.id)
            name = person.name if former is None else self.moves.people.get(former)
            if former in self.moves.removed:
                self.loose = [comment for comment in self.loose if comment.person_id != person.id]
            elif name is None:
                self._loosen_all(person)
            else:
                moved = self._moved(person, name)
                people[name] = _merged(people[name], moved, former is None) if name in people else moved
                heirs[person.id] = people[name].id
        loose = [replace(comment, person_id=heirs.get(comment.person_id, "")) for comment in self.loose]
        return replace(self.after, people=tuple(people.values()), loose_comments=tuple(loose))

    def _turn(self, person: Person) -> int:
        former = self.old_people.get(person.id)
        return 2 if former is None else int(self.moves.people.get(former) != former)

    def _loosen_all(self, person: Person) -> None:
        for visit in person.visits:
            self._loosen(person, visit)

    def _loosen(self, person: Person, visit: Visit) -> None:
        trial_ids = tuple(trial.id for trial in self._commented(visit))
        if visit.comments.strip() and trial_ids:
            under = " · ".join(filter(None, (person.name, visit.name)))
            self.loose.append(LooseComment(under, visit.comments, person.id, trial_ids))

    def _commented(self, visit: Visit) -> list[Trial]:
        """The trials that the visit's comments are about, as they are after the edit."""
        subject, name = self.old_visits.get(visit.id, ("", ""))
        held = [
            t.id for t in trials_by_visit(self.before).get(subject, {}).get(name, ()) if t.id in self.trials
        ]
        return [self.trials[key] for key in [key for key in held if key in visit.commented_trials] or held]

    def _moved(self, person: Person, name: str) -> Person:
        visits: dict[str, Visit] = {}

        def add(visit: Visit) -> None:
            visits[visit.name] = _joined(visits[visit.name], visit) if visit.name in visits else visit

        strays = []
        for visit in sorted(person.visits, key=lambda visit: self._new_name(visit) != visit.name):
            place = self._new_name(visit)
            if visit.comments and visit.id in self.old_visits:
                commented = _visit_holding(self._commented(visit), name, self.old_visits[visit.id][1])
                if commented is None:
                    self._loosen(person, visit)
                elif commented != place:
                    strays.append(
                        Visit(new_id(), commented, "", "", "", visit.comments, visit.commented_trials)
                    )
                if commented is None or commented != place:
                    visit = replace(visit, comments="", commented_trials=())
            if place is not None:
                dates = date_readings(place) if place != visit.name and visit.id in self.old_visits else ()
                add(replace(visit, name=place, date=visit.date if not dates or visit.date in dates else ""))
        for visit in strays:
            add(visit)
        former = self.old_people.get(person.id, name)
        shown = former != name and any(_mentions(answer, [former]) for answer in self.after.answers)
        names = tuple(dict.fromkeys((*person.former_names, former))) if shown else person.former_names
        return replace(person, name=name, visits=tuple(visits.values()), former_names=names)

    def _new_name(self, visit: Visit) -> str | None:
        return self.moves.visits.get(self.old_visits[visit.id]) if visit.id in self.old_visits else visit.name


def _joined(first: Visit, second: Visit) -> Visit:
    return replace(
        first,
        date=first.date or second.date,
        examiner=_both(first.examiner, second.examiner, "; "),
        walking_aids=_both(first.walking_aids, second.walking_aids, "; "),
        comments=_both(first.comments, second.comments, "\n\n"),
        commented_trials=tuple(dict.fromkeys(first.commented_trials + second.commented_trials)),
    )


def _both(first: str, second: str, between: str) -> str:
    return between.join(dict.fromkeys(filter(None, (first, second))))


def _merged(first: Person, second: Person, second_is_newer: bool) -> Person:
    """One record of two. Where only one value can stand, it is the first's, unless the second is newer.

    Affected sides that disagree are left for the user to state again.
    """
    visits = {visit.name: visit for visit in first.visits}
    for visit in second.visits:
        visits[visit.name] = _joined(visits[visit.name], visit) if visit.name in visits else visit
    sides = {first.affected_side, second.affected_side} - {""}
    main, other = (second, first) if second_is_newer else (first, second)
    return replace(
        first,
        code=main.code or other.code,
        birth_year=main.birth_year or other.birth_year,
        affected_side=""
        if len(sides) > 1 and not second_is_newer
        else main.affected_side or other.affected_side,
        diagnosis=_both(first.diagnosis, second.diagnosis, "; "),
        visits=tuple(visits.values()),
        visit_order=first.visit_order or second.visit_order,
        former_names=tuple(dict.fromkeys(first.former_names + second.former_names)),
    )


def _with_comments_returned(study: Study) -> Study:
    """A person who is renamed one trial at a time is two people for a while, and then one again."""
    trials = {trial.id: trial for trial in study.trials}
    for comment in study.loose_comments:
        places = {(trials[key].subject, trials[key].visit) for key in comment.trial_ids if key in trials}
        if len(places) == 1 and all(key in trials for key in comment.trial_ids):
            subject, visit = places.pop()
            if comment.person_id and person_of(study, subject).id == comment.person_id:
                study = with_comment_attached(study, comment, subject, visit)
    return study


def _without_removed(before: Study, after: Study, removed: frozenset[str]) -> Study:
    """Drops the synergy names, loose comments, answers and warnings that are removed people's."""
    left = {trial.id for trial in after.trials}
    if left.issuperset(trial.id for trial in before.trials):
        return after
    theirs = [trial for trial in before.trials if trial.subject in removed]
    their_ids = {trial.id for trial in theirs}
    choices = {
        key: choice
        for key, choice in after.choices.items()
        if (left.intersection(choice.trial_ids) and their_ids.isdisjoint(choice.trial_ids))
        or not (choice.trial_ids or removed)
    }
    loose = [c for c in after.loose_comments if left and (left.intersection(c.trial_ids) or not c.trial_ids)]
    files = {trial.name for trial in theirs} - {trial.name for trial in after.trials}
    names = [name for s in removed for name in (s, *person_of(before, s).former_names)] + sorted(files)
    answers = (_without_mention(answer, names) for answer in after.answers if left)
    after = replace(after, choices=choices, loose_comments=tuple(loose), answers=tuple(filter(None, answers)))
    warned = [trial.id for trial in after.trials if any(_holds(text, files) for text in trial.warnings)]
    return after.with_trials(
        warned, lambda t: replace(t, warnings=tuple(text for text in t.warnings if not _holds(text, files)))
    )


def _holds(text: str, names: Iterable[str]) -> bool:
    """Whether the text, which may be JSON, holds one of the names as whole words."""
    forms = {form for name in names for form in (name, json.dumps(name, ensure_ascii=False)[1:-1])}
    return any(
        form in text and re.search(rf"(?:(?<!\w)|(?<=\\n)){re.escape(form)}(?!\w)", text) for form in forms
    )


def _question_text(answer: Answer) -> str:
    return json.dumps([answer.title, answer.settings], ensure_ascii=False, default=str)


def _mentions(answer: Answer, names: list[str]) -> bool:
    subjects = {measure.subject for measure in answer.measures}
    return any(name in subjects for name in names) or _holds(answer.content + _question_text(answer), names)


def _without_mention(answer: Answer, names: list[str]) -> Answer | None:
    """A question about these people goes. One that only included them is emptied, to be asked again."""
    if not _mentions(answer, names):
        return answer
    if _holds(_question_text(answer), names):
        return None
    empty = section_to_json(Section(answer.title, ()))
    return replace(answer, inputs_key="", content=empty, measures=(), finding=None)
