"""What a reader must know about the results in view, in as little height as will hold it."""

from collections.abc import Sequence

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ....analysis.errors import InputError
from ....analysis.words import listed
from ....controllers.session import Session
from ....project.electrodes import with_use
from ....project.mixed_origins import OTHER_DAYS, OTHER_FOLDERS
from ....project.planning import plan
from ....project.results import Result
from ....project.study import Study
from ....project.trial_notes import reading_warnings
from ...dialogs.problems import show_problems
from ...widgets import Notice, side_name
from ..mixed_notice import MixedNotice

_LONGEST_INLINE = 260


class SynergyNotices(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.outdated, self.problems, self.left_out, self.notes = Notice(), Notice(), Notice(), Notice()
        self.mixed = MixedNotice(session)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for notice in (self.outdated, self.mixed, self.problems, self.left_out, self.notes):
            layout.addWidget(notice)

    def show_for(self, results: Sequence[Result], problems: Sequence[InputError], *, outdated: bool) -> None:
        session = self._session
        if outdated and session.analysing:
            self.outdated.show_text(self.tr("Out of date. The new results are being computed…"), "info")
        else:
            text = self.tr("Out of date: the trials or the recipe have changed since this was computed.")
            self.outdated.show_text(
                text if outdated else "", "error", self.tr("Analyse again"), session.analyse
            )
        headlines = " ".join(problem.headline for problem in problems[:2]) + " …" * (len(problems) > 2)
        self.problems.show_text(
            headlines, "warning", self.tr("What to do…"), lambda: show_problems(self.window(), problems)
        )
        self.mixed.show_for(session.study.trial(results[0].trial_ids[0]) if results else None)
        self._show_left_out(() if outdated else results)
        self._show_notes(() if outdated else results)

    def _show_left_out(self, results: Sequence[Result]) -> None:
        channels = [channel for result in results for channel in result.left_out]
        named = "; ".join(f"{channel.name}, {channel.reason}" for channel in channels)
        if len(named) > _LONGEST_INLINE:
            named = ", ".join(channel.name for channel in channels[:6])
            named += self.tr(" and {n} more").format(n=len(channels) - 6) if len(channels) > 6 else ""
        text = (
            self.tr("Left out of the muscle set: {channels}.").format(channels=named.rstrip("."))
            if channels
            else ""
        )
        action = self.tr("Put back") if any(channel.can_return for channel in channels) else ""
        self.left_out.show_text(text, "warning", action, lambda: self._put_back(results))

    def _put_back(self, results: Sequence[Result]) -> None:
        keys = {result.key for result in results}

        def change(study: Study) -> Study:
            for batch in plan(study).batches:
                if any(unit.key in keys for unit in batch.units):
                    for trial_id, key in batch.returnable:
                        study = with_use(study, [trial_id], key, True)
            return study

        self._session.edit(self.tr("Put channels back"), change)
        self._session.analyse()

    def _show_notes(self, results: Sequence[Result]) -> None:
        asked = (OTHER_DAYS, OTHER_FOLDERS) if self.mixed.trials else ()
        said = [[note for note in (*r.notes, *r.cautions) if note not in asked] for r in results]
        notes = list(
            dict.fromkeys(
                note if all(note in other for other in said) else f"{side_name(result.labels.side)}: {note}"
                for result, own in zip(results, said, strict=True)
                for note in own
            )
        )
        pooled = {trial_id for result in results for trial_id in result.trial_ids}
        read = reading_warnings([trial for trial in self._session.study.trials if trial.id in pooled])
        notes += [f"{listed(names, 3)}: {warning}" for warning, names in read.items()]
        if len(" ".join(notes)) <= _LONGEST_INLINE or len(notes) == 1:
            self.notes.show_text(" ".join(notes), "info")
            return
        more = self.tr("{n} more…").format(n=len(notes) - 1)
        self.notes.show_text(
            notes[0],
            "info",
            more,
            lambda: show_problems(self.window(), [InputError("", note) for note in notes]),
        )
