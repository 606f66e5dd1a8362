"""Seeded sequences of import, rename, relabel, remove and undo never show one person's text under another.

Every text is a marker that no other text holds. The test keeps its own list of the trials that each was
written about, and asks only where those trials are now.
"""

import random
import re
from dataclasses import replace

import pytest

from emgsynergy_gui.controllers.session import Session
from emgsynergy_gui.project.people import person_of, trials_by_visit, visit_of, visits_in_order
from emgsynergy_gui.project.storage.packing import as_json
from emgsynergy_gui.project.study import OwnColumns, Trial
from emgsynergy_gui.workflow.importing.import_files import with_imported
from emgsynergy_gui.workflow.study.details import with_details

NAMES = ("Subject 1", "Ann", "Bob", "Cy")
VISITS = ("", "Pre", "Post", "Visit 2")


def markers(text):
    return set(re.findall(r"<\d+>", text))


class Wanderer:
    def __init__(self, seed):
        self.rng, self.session, self.count = random.Random(seed), Session(), 0
        self.about = {}  # marker: the ids of the trials that it was written about
        # For each study so far, by marker: those trials, and any that were since put with them.
        self.reach = {self.session.study: {}}

    @property
    def study(self):
        return self.session.study

    def marker(self, trials):
        self.count += 1
        self.about[f"<{self.count}>"] = {trial.id for trial in trials}
        return f"<{self.count}>"

    def some(self):
        """A person, a visit or a few trials, as can be selected."""
        one = self.rng.choice(self.study.trials)
        visits = trials_by_visit(self.study)[one.subject]
        everything = [trial for own in visits.values() for trial in own]
        few = [trial for trial in self.study.trials if self.rng.random() < 0.3]
        return {
            trial.id for trial in self.rng.choice([everything, everything, visits[one.visit], [one], few])
        }

    def imports(self, study):
        self.count += 1
        labels = {"subject": self.rng.choice(NAMES), "visit": self.rng.choice(VISITS)}
        return with_imported(study, [Trial(f"t{self.count}", f"walk{self.count}", "", (), **labels)])

    def comments(self, study):
        one = self.rng.choice(study.trials)
        text = self.marker(trials_by_visit(study)[one.subject][one.visit])
        return with_details(study, [one.id], {self.rng.choice(["comments", "comments", "examiner"]): text})

    def diagnoses(self, study):
        one = self.rng.choice(study.trials)
        text = self.marker(trial for trial in study.trials if trial.subject == one.subject)
        return with_details(study, [one.id], {self.rng.choice(["diagnosis", "code"]): text})

    def joins_columns(self, study):
        rows = tuple(
            (name, self.marker(trial for trial in study.trials if trial.subject == name))
            for name in trials_by_visit(study)
        )
        return replace(study, own_columns=OwnColumns("scores.csv", ("Subject", "Score"), rows))

    def renames(self, study):
        return with_details(study, self.some(), {"subject": self.rng.choice(NAMES)})

    def swaps_names(self, study):
        names = dict(zip(NAMES, self.rng.sample(NAMES, len(NAMES)), strict=True))
        return study.with_trials(self.some() | self.some(), lambda t: replace(t, subject=names[t.subject]))

    def relabels(self, study):
        return with_details(study, self.some(), {"visit": self.rng.choice(VISITS)})

    def removes(self, study):
        gone = self.some()
        return replace(study, trials=tuple(trial for trial in study.trials if trial.id not in gone))

    def step(self):
        stack, before = self.session.undo_stack, self.study
        if self.rng.random() < 0.15:
            self.rng.choice([stack.undo, stack.undo, stack.redo])()
            return
        edits = [self.comments, self.diagnoses, self.joins_columns, self.renames, self.renames]
        edits += [self.swaps_names, self.relabels, self.removes, self.imports, self.imports]
        edit = self.rng.choice(edits) if len(before.trials) > 1 else self.imports
        known = set(self.about)
        self.session.edit("Edit", edit)
        reach = self.reach[before] | {mark: self.about[mark] for mark in set(self.about) - known}
        for subject, text in self.texts():
            theirs = {trial.id for trial in self.study.trials if trial.subject == subject}
            for mark in markers(text):
                assert theirs & reach[mark], f"{edit.__name__} put {mark} under {subject}"
                reach[mark] = theirs | (self.about[mark] & reach[mark])
        left = {trial.id for trial in self.study.trials}
        assert all(left & reach[mark] for mark in markers(as_json(self.study))), "a removed person's text"
        if edit in (self.renames, self.swaps_names, self.relabels, self.imports):
            kept = {mark for mark in self.comments_in(before) if self.about[mark] & left}
            assert kept <= self.comments_in(self.study), f"{edit.__name__} lost a comment"
        self.reach[self.study] = reach

    def texts(self):
        study = self.study
        for subject in trials_by_visit(study):
            visits = [visit_of(study, subject, visit) for visit in visits_in_order(study, subject)]
            yield subject, as_json([replace(person_of(study, subject), visits=()), visits])
        yield from (row for row in study.own_columns.rows if row[0] in trials_by_visit(study))

    @staticmethod
    def comments_in(study):
        attached = [visit.comments for person in study.people for visit in person.visits]
        return markers(" ".join([*attached, *(comment.text for comment in study.loose_comments)]))


@pytest.mark.parametrize("seed", range(8))
def test_no_text_shows_under_another_person_and_no_comment_is_lost(qapp, seed):
    wanderer = Wanderer(seed)
    for _ in range(80):
        wanderer.step()
    assert len(wanderer.about) > 5
    wanderer.session.close(wait=True)
