"""An import, from the dropped files through its questions to one undoable edit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ..importers.trial_sheet import DayOrMonth
from ..project.people import trials_by_visit, visit_date, visits_in_order
from ..project.study import Study
from ..workflow.importing.import_files import Imported, Request, import_files, read_requests, with_imported
from ..workflow.importing.labelling import from_plain_words, from_sheet_row, latest_visit, side_problems
from ..workflow.importing.whose_trials import Arrival, Placement, arrivals, placed, with_placement_details
from .session import Session


@dataclass(frozen=True, eq=False)
class WhoseTrials:
    """The question about an import into a project that already holds someone."""

    outcome: Imported
    arrivals: tuple[Arrival, ...]
    visits: dict[str, dict[str, str]]  # each listed person's visits in order, with their dates
    shown: str  # the person whom the window shows


class Importing(QObject):
    # A date as typed, its two readings, and what to call with whether the day comes first.
    day_or_month = Signal(str, object, object)
    files_unclear = Signal(object)  # an Imported with questions, which waits for `read_answered`
    whose_trials = Signal(object)  # a WhoseTrials, which waits for `place`
    imported = Signal(object)  # an Imported, whose trials are now in the study

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session

    def import_paths(self, paths: Sequence[Path], points_per_cycle: int = 0) -> None:
        self._start(partial(import_files, self._session.project, paths, points_per_cycle=points_per_cycle))

    def read_answered(self, outcome: Imported, requests: Sequence[Request]) -> None:
        """Goes on with the files whose questions were answered. The others are skipped."""
        outcome = replace(outcome, questions=[])
        if requests:
            self._start(partial(read_requests, self._session.project, requests, outcome=outcome))
        else:
            self._read(outcome)

    def _start(self, work: Callable[..., Imported], day_first: bool | None = None) -> None:
        def failed(error: Exception) -> None:
            if isinstance(error, DayOrMonth):
                self.day_or_month.emit(error.text, error.readings, partial(self._start, work))
            else:
                self._session.failed.emit(error)

        title = self.tr("Importing")
        self._session.jobs.start(title, partial(work, day_first=day_first), self._read, on_error=failed)

    def _read(self, outcome: Imported) -> None:
        if outcome.questions:
            self.files_unclear.emit(outcome)
            return
        study = self._session.study
        settled = outcome.labelled.union(trial.id for trial in study.trials)
        new = [trial for trial in outcome.trials if trial.id not in settled]
        if not (new and study.trials):
            stated = {trial.id: from_plain_words(trial) for trial in new}
            stated |= {
                key: from_sheet_row(stated[key], row) for key, row in outcome.rows.items() if key in stated
            }
            self._add(replace(outcome, trials=[stated.get(trial.id, trial) for trial in outcome.trials]))
            return
        visits = {
            subject: {visit: visit_date(study, subject, visit) for visit in visits_in_order(study, subject)}
            for subject in trials_by_visit(study)
        }
        dated = [
            replace(t, recorded_on=outcome.rows[t.id].date or t.recorded_on) if t.id in outcome.rows else t
            for t in new
        ]
        shown = self._session.selected_trials[0].subject
        self.whose_trials.emit(WhoseTrials(outcome, tuple(arrivals(study, dated, shown)), visits, shown))

    def place(self, question: WhoseTrials, placements: Sequence[Placement]) -> None:
        """Adds the trials, with a placement for each of the question's arrivals."""
        labelled = {
            trial.id: trial
            for arrival, placement in zip(question.arrivals, placements, strict=True)
            for trial in placed(self._session.study, arrival, placement)
        }
        trials = [labelled.get(trial.id, trial) for trial in question.outcome.trials]
        self._add(replace(question.outcome, trials=trials, notes=[]), placements)

    def _add(self, outcome: Imported, placements: Sequence[Placement] = ()) -> None:
        def change(study: Study) -> Study:
            return with_placement_details(with_imported(study, outcome.trials, outcome.rows), placements)

        session, trial_ids = self._session, {trial.id for trial in outcome.trials}
        if trial_ids:
            session.edit(self.tr("Import"), change)
            added = [trial for trial in session.study.trials if trial.id in trial_ids]
            session.select(trial.id for trial in latest_visit(session.study, added))
        problems = outcome.problems + side_problems(session.study, outcome.rows)
        self.imported.emit(replace(outcome, problems=problems))
