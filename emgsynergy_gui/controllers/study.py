"""The Study panel: the tree of people, visits and trials, and the edits that are made from it."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..analysis.dates import in_time_order
from ..analysis.words import visit_title
from ..project.cycles import has_usable_cycle
from ..project.electrodes import screen
from ..project.loose_comments import with_comment_attached, without_loose_comment
from ..project.people import (
    person_of,
    trials_by_visit,
    unclear_dates,
    visit_date,
    visits_in_order,
    with_dates_settled,
    with_visit_order,
)
from ..project.study import LooseComment, Study, Trial
from ..workflow.study.details import details_of, with_details
from .controller import Controller
from .session import Session

_MARKING_S = 0.04


@dataclass(frozen=True)
class Branch:
    """A line of the tree."""

    text: str
    path: tuple[str, ...]  # subject, visit, condition and trial id, as far as the line goes
    trial_ids: tuple[str, ...]
    tip: str = ""
    children: tuple["Branch", ...] = ()


@dataclass(frozen=True)
class TrialMark:
    verdict: str  # good, check, bad or excluded
    words: str


@dataclass(frozen=True)
class StudyState:
    branches: tuple[Branch, ...]
    marks: dict[str, TrialMark]  # by trial id; those of a large study arrive a few at a time
    selected: frozenset[str]
    loose_comments: tuple[LooseComment, ...]
    unclear_date: tuple[str, tuple[str, ...]] | None  # a visit's name, and the two dates that it may mean


@dataclass(frozen=True)
class RecordForm:
    """What the form of a person and one of their visits starts from."""

    path: tuple[str, ...]  # subject, and then visit and condition where the form has those
    values: dict[str, Any]  # see workflow.study.details
    other_people: tuple[str, ...]
    other_visits: tuple[str, ...]


class StudyController(Controller[StudyState]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._judged: object = None
        self._unmarked: list[Trial] = []
        self._marks: dict[str, TrialMark] = {}

    def refresh(self) -> None:
        study = self.session.study
        if (judged := (study.trials, study.recipe, study.limits)) != self._judged:
            self._judged, self._unmarked = judged, list(reversed(study.trials))
        # Judging hundreds of trials at once would hold the window up.
        deadline = time.monotonic() + _MARKING_S
        while self._unmarked and time.monotonic() < deadline:
            trial = self._unmarked.pop()
            self._marks[trial.id] = self._mark(study, trial)
        if self._unmarked:
            self.refresh_soon()
        self.publish(
            StudyState(
                tuple(self._person_branch(study, subject) for subject in trials_by_visit(study)),
                dict(self._marks),
                frozenset(trial.id for trial in self.session.selected_trials),
                study.loose_comments,
                self.unclear_date(),
            )
        )

    def _mark(self, study: Study, trial: Trial) -> TrialMark:
        if not trial.included:
            return TrialMark("excluded", self.tr("Left out of the analysis"))
        screening = screen(study, trial)
        words = screening.headline if trial.quality else ""
        if has_usable_cycle(trial):
            return TrialMark(screening.verdict, words)
        words += "\n" + self.tr("No complete cycle yet; see Import and segmentation.")
        return TrialMark("bad" if screening.verdict == "bad" else "check", words.strip())

    def _person_branch(self, study: Study, subject: str) -> Branch:
        visits, person = trials_by_visit(study)[subject], person_of(study, subject)
        children: list[Branch] = []
        for visit in visits_in_order(study, subject):
            children += self._visit_branches(study, subject, visit, several=len(visits) > 1)
        trials = [trial for own in visits.values() for trial in own]
        text = f"{subject} ({trials[0].group})" if trials[0].group else subject
        sides = {
            "left": self.tr("Left side affected"),
            "right": self.tr("Right side affected"),
            "both": self.tr("Both sides affected"),
        }
        born = self.tr("Born {year}").format(year=person.birth_year) if person.birth_year else ""
        tip = (text, person.code, born, person.diagnosis, sides.get(person.affected_side))
        return Branch(text, (subject,), _ids(trials), "\n".join(filter(None, tip)), tuple(children))

    def _visit_branches(self, study: Study, subject: str, visit: str, *, several: bool) -> list[Branch]:
        """A level with no name has no line, and one with a single branch shares its parent's."""
        trials = sorted(trials_by_visit(study)[subject][visit], key=lambda trial: trial.order)
        day = visit_date(study, subject, visit)
        name = visit_title(visit)
        text = f"{name} ({day})" if name and day not in name else name or day
        text = text or (self.tr("Unnamed visit") if several else "")
        conditions = in_time_order(trial.condition for trial in trials_by_visit(study)[subject][visit])
        children: list[Branch] = []
        for condition in conditions:
            path, own = (subject, visit, condition), [t for t in trials if t.condition == condition]
            leaves = tuple(Branch(trial.name, (*path, trial.id), (trial.id,)) for trial in own)
            if len(conditions) == 1:
                text = " · ".join(filter(None, (text, condition)))
            has_line = condition and len(conditions) > 1
            children += [Branch(condition, path, _ids(own), condition, leaves)] if has_line else leaves
        return [Branch(text, (subject, visit), _ids(trials), text, tuple(children))] if text else children

    def select(self, trial_ids: Sequence[str]) -> None:
        self.session.select(trial_ids)

    def selection_is_included(self) -> bool:
        return all(trial.included for trial in self.session.selected_trials)

    def include_selected(self, included: bool) -> None:
        text = self.tr("Include in the analysis") if included else self.tr("Leave out of the analysis")
        trial_ids = _ids(self.session.selected_trials)
        self.session.edit(text, lambda study: with_details(study, trial_ids, {"included": included}))

    def remove_selected(self) -> None:
        session, answers = self.session, self.session.study.answers
        if gone := set(_ids(session.selected_trials)):
            session.edit(
                self.tr("Remove trials"),
                lambda study: replace(study, trials=tuple(t for t in study.trials if t.id not in gone)),
            )
            told = self.tr("Removed from the study; Edit, Undo brings them back. The files are untouched.")
            if session.study.answers != answers:
                told += " " + self.tr("Saved answers that named them must be asked again.")
            session.told.emit(told)

    def record_form(self, path: Sequence[str] = ()) -> RecordForm | None:
        """For this line of the tree, or else for the first selected trial's person and visit."""
        study = self.session.study
        path = path or next(((t.subject, t.visit) for t in self.session.selected_trials), ())
        trials = _under(study, path[:3])
        if not trials:
            return None
        first = trials[0]
        depth = 1
        if len({trial.visit for trial in trials}) == 1:
            depth = 3 if len({trial.condition for trial in trials}) == 1 else 2
        return RecordForm(
            (first.subject, first.visit, first.condition)[:depth],
            details_of(study, first),
            tuple(name for name in trials_by_visit(study) if name != first.subject),
            tuple(name for name in trials_by_visit(study)[first.subject] if name != first.visit),
        )

    def save_record(self, path: Sequence[str], changes: Mapping[str, Any]) -> None:
        """A new name for the person goes to all their trials, and one for the visit to all of that."""

        def change(study: Study) -> Study:
            depths = {"subject": 1, "group": 1, "condition": 3}
            scopes = {depth: _ids(_under(study, path[:depth])) for depth in (3, 2, 1)}
            for depth, trial_ids in scopes.items():
                own = {name: value for name, value in changes.items() if depths.get(name, 2) == depth}
                study = with_details(study, trial_ids, own)
            return study

        self.session.edit(self.tr("Edit person and visit"), change)

    def visit_moves(self, path: Sequence[str]) -> tuple[bool, bool, bool]:
        """Whether the line's visit can move earlier, and later, and whether the order was set by hand."""
        order = visits_in_order(self.session.study, path[0])
        index = order.index(path[1]) if len(path) > 1 and path[1] in order else None
        by_hand = bool(person_of(self.session.study, path[0]).visit_order)
        return bool(index), index is not None and index < len(order) - 1, by_hand

    def move_visit(self, path: Sequence[str], step: int) -> None:
        order = visits_in_order(self.session.study, path[0])
        index = order.index(path[1])
        order.insert(index + step, order.pop(index))
        self.session.edit(self.tr("Reorder visits"), lambda study: with_visit_order(study, path[0], order))

    def order_visits_by_date(self, subject: str) -> None:
        self.session.edit(self.tr("Reorder visits"), lambda study: with_visit_order(study, subject, ()))

    def unclear_date(self) -> tuple[str, tuple[str, ...]] | None:
        return next(((visit, dates) for (_, visit), dates in unclear_dates(self.session.study).items()), None)

    def settle_dates(self, day_first: bool) -> None:
        self.session.edit(self.tr("Set dates"), lambda study: with_dates_settled(study, day_first=day_first))

    def visits(self) -> list[tuple[str, str]]:
        """Every subject and visit, in the tree's order."""
        study = self.session.study
        return [(name, visit) for name in trials_by_visit(study) for visit in visits_in_order(study, name)]

    def attach_comment(self, comment: LooseComment, subject: str, visit: str) -> None:
        self.session.edit(
            self.tr("Attach a comment"), lambda study: with_comment_attached(study, comment, subject, visit)
        )

    def delete_comment(self, comment: LooseComment) -> None:
        self.session.edit(self.tr("Delete a comment"), lambda study: without_loose_comment(study, comment))


def _ids(trials: Sequence[Trial]) -> tuple[str, ...]:
    return tuple(trial.id for trial in trials)


def _under(study: Study, path: Sequence[str]) -> list[Trial]:
    return [t for t in study.trials if path and (t.subject, t.visit, t.condition)[: len(path)] == tuple(path)]
