"""The table of trials: their labels and their people's and visits' details, typed or taken from elsewhere."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal

from ..analysis.errors import InputError
from ..importers.trial_sheet import DayOrMonth, SheetRow, read_trial_sheet
from ..project.people import unclear_dates, with_dates_settled
from ..project.study import Study, Trial
from ..workflow.importing.labelling import (
    from_name_parts,
    from_sheet_row,
    row_for,
    side_problems,
    with_sheet_details,
)
from ..workflow.study.details import details_of, typed_birth_year, typed_dates, with_details
from .controller import Controller


@dataclass(frozen=True)
class TrialTableState:
    trials: tuple[Trial, ...]
    values: tuple[dict[str, Any], ...]  # for each trial; see workflow.study.details


class TrialTableController(Controller[TrialTableState]):
    said = Signal(str, str)  # a message, and its tone
    # A date as typed, its two readings, and what to call with whether the day comes first.
    day_or_month = Signal(str, object, object)

    def refresh(self) -> None:
        study = self.session.study
        self.publish(TrialTableState(study.trials, tuple(details_of(study, trial) for trial in study.trials)))

    def set_value(self, trial_ids: Collection[str], field: str, value: Any) -> None:
        """`value` is as it was typed, chosen or ticked."""
        self.said.emit("", "info")
        value = value.strip() if isinstance(value, str) else value
        try:
            if field == "subject" and not value:
                raise InputError(self.tr("Every trial needs a subject."))
            if field == "birth_year":
                value = typed_birth_year(value)
            elif field == "date" and len(dates := typed_dates(value)) > 1:
                self.day_or_month.emit(
                    value, dates, lambda day_first: self.set_value(trial_ids, field, dates[not day_first])
                )
                return
            elif field == "date":
                value = dates[0]
        except InputError as error:
            self.said.emit(str(error), "error")
            return
        self._edit(self.tr("Label trials"), with_details(self.session.study, trial_ids, {field: value}))

    def label_from_names(self, trial_ids: Collection[str], parts: Mapping[str, str]) -> None:
        """`parts` says which piece of the name each label takes."""
        labelled = self.session.study.with_trials(trial_ids, lambda trial: from_name_parts(trial, parts))
        self._edit(self.tr("Label from names"), labelled)

    def label_from_sheet(self, path: Path, day_first: bool | None = None) -> None:
        def failed(error: Exception) -> None:
            if isinstance(error, DayOrMonth):
                self.day_or_month.emit(
                    error.text, error.readings, lambda first: self.label_from_sheet(path, first)
                )
            elif isinstance(error, InputError):
                self.said.emit(str(error), "error")
            else:
                self.session.failed.emit(error)

        self.session.jobs.start(
            self.tr("Reading the sheet"),
            lambda _: read_trial_sheet(path, day_first=day_first),
            self._apply_sheet,
            on_error=failed,
            owner=self,
        )

    def _apply_sheet(self, rows: tuple[SheetRow, ...]) -> None:
        study = self.session.study
        found = {trial.id: row for trial in study.trials if (row := row_for(trial, rows))}
        if found:
            labelled = study.with_trials(found, lambda trial: from_sheet_row(trial, found[trial.id]))
            self._edit(self.tr("Label from a sheet"), with_sheet_details(study, labelled, found))
        text = self.tr("Labelled {done} of {all} trials.").format(done=len(found), all=len(study.trials))
        missed = [trial.name for trial in study.trials if trial.id not in found]
        if missed:
            names = ", ".join(missed[:6]) + ("…" if len(missed) > 6 else "")
            text += " " + self.tr("No single row names {names}.").format(names=names)
        problems = side_problems(self.session.study, found)[:3]
        self.said.emit(" ".join([text, *map(str, problems)]), "warning" if missed or problems else "good")

    def _edit(self, text: str, after: Study) -> None:
        """Asks at once about a new visit name that is a date whose day and month could be swapped."""
        unclear = unclear_dates(self.session.study)
        self.session.edit(text, lambda _: after)
        for (subject, visit), dates in unclear_dates(self.session.study).items():
            if (subject, visit) not in unclear:
                self.day_or_month.emit(visit, dates, self._settle_dates)
                return

    def _settle_dates(self, day_first: bool) -> None:
        self.session.edit(self.tr("Set dates"), lambda study: with_dates_settled(study, day_first=day_first))

    def undo(self) -> None:
        self.session.undo_stack.undo()

    def redo(self) -> None:
        self.session.undo_stack.redo()
