"""What the rows of one trial cannot say: the rest of the visit, and remedies that lie elsewhere."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pydantic import ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ....analysis.errors import InputError
from ....analysis.quality.findings import severity
from ....analysis.words import listed
from ....controllers.session import Session
from ....project.electrodes import Screening
from ....project.recipes import explain
from ....project.study import Trial
from ....workflow.electrodes.visit import VisitCheck, sharing_muscles
from ...widgets import Notice
from ..mixed_notice import MixedNotice


class ElectrodeNotices(QWidget):
    visit_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.watch, self.visit, self.scope = Notice(), Notice(), Notice()
        self.mixed = MixedNotice(session)
        self.remedies = {"notch": Notice(), "high_pass": Notice()}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        side_by_side = QHBoxLayout()
        for notice in (self.watch, self.mixed, self.visit, self.scope):
            layout.addWidget(notice)
        layout.addLayout(side_by_side)
        for notice in self.remedies.values():
            side_by_side.addWidget(notice, 1)

    def show_problem(self, problem: InputError | None, attend: Callable[[], object]) -> None:
        text = f"{problem.headline} {problem.cause}" if problem else ""
        self.watch.show_text(text, "error", self.tr("What to do…"), attend)

    def show_for(self, visit: VisitCheck, screening: Screening | None) -> None:
        """`screening` is that of the trial in view, or None for the whole visit."""
        shown = (screening,) if screening else visit.screenings
        self.mixed.show_for(visit.trials[-1])
        self._show_visit(visit, screening)
        self._show_remedies(shown)
        recorder = {found.kind: found for each in shown for found in each.about_recorder}.values()
        notes = [f"{found.title}. {found.message} {found.advice}" for found in recorder]
        notes += dict.fromkeys(note for each in shown for note in each.notes)
        if spare := screening.spare_inputs if screening else visit.spare_inputs:
            notes.append(self.tr("Empty inputs, left out: {names}.").format(names=listed(spare, 3)))
        serious = any(found.verdict != "good" for found in recorder)
        self.scope.show_text(" ".join(notes), "warning" if serious else "info")

    def _show_visit(self, visit: VisitCheck, screening: Screening | None) -> None:
        """A muscle that is bad in a few trials is lost to all of them, unless those trials go instead."""
        study = self._session.study
        together = max((sharing_muscles(study, trial) for trial in visit.trials), key=len)
        included = [index for index, trial in enumerate(visit.trials) if trial in together]
        lost: dict[str, list[int]] = {}
        for electrode in visit.electrodes:
            cells = [(index, cell) for index, cell in electrode.recorded if index in included]
            bad = [index for index, cell in cells if cell.verdict == "bad" and not cell.used]
            if bad and any(cell.used for _, cell in cells):
                lost[electrode.name] = bad
        # The cheapest first: the fewest trials to give up for a muscle.
        name = min(lost, key=lambda name: len(lost[name]), default=None)
        if name is None:
            self._show_elsewhere(visit, screening)
            return
        trials = [visit.trials[index] for index in lost[name]]
        text = self.tr("{name} is bad only in {trials}, but that keeps it out of this visit's synergies.")
        self.visit.show_text(
            text.format(name=name, trials=listed([trial.name for trial in trials], 3)),
            "warning",
            self.tr("Leave out that trial instead")
            if len(trials) == 1
            else self.tr("Leave out those trials instead"),
            partial(self._exclude, trials),
        )

    def _show_elsewhere(self, visit: VisitCheck, screening: Screening | None) -> None:
        """A clean trial must not pass for a clean visit."""
        here = {channel.info.key: channel.verdict for channel in screening.channels} if screening else {}
        names = [
            electrode.name
            for electrode in visit.electrodes
            if severity(electrode.verdict) > severity(here.get(electrode.key, "bad"))
        ]
        text = self.tr("Worse in other trials of this visit: {names}.").format(names=listed(names, 3))
        self.visit.show_text(
            text if names else "", "info", self.tr("Show the whole visit"), self.visit_wanted.emit
        )

    def _exclude(self, trials: list[Trial]) -> None:
        ids = [trial.id for trial in trials]
        self._session.edit_trials(
            self.tr("Leave out trials"), ids, lambda trial: replace(trial, included=False)
        )

    def _show_remedies(self, screenings: tuple[Screening, ...]) -> None:
        wanted = {
            finding.remedy
            for screening in screenings
            for channel in screening.channels
            for finding in channel.findings
            if not channel.overruled
        }
        offers = {
            "notch": (
                self.tr("Too late to redo it? A notch filter takes the hum out."),
                self.tr("Add a mains notch"),
                {"notch": "auto"},
            ),
            "high_pass": (
                self.tr("A higher cut-off takes most of the heartbeat out."),
                self.tr("Add a 30 Hz high-pass"),
                {"against_heartbeat": True},
            ),
        }
        for remedy, (text, action, filters) in offers.items():
            change = partial(self._change_filters, action, filters)
            self.remedies[remedy].show_text(text if remedy in wanted else "", "info", action, change)

    def _change_filters(self, action: str, filters: object) -> None:
        session = self._session
        try:
            recipe = session.study.recipe.with_choices(filters=filters)
        except ValidationError as error:
            headline = self.tr("The recipe cannot take this filter.")
            session.failed.emit(
                InputError(
                    headline,
                    explain(error.errors()),
                    self.tr("Change it under Processing."),
                    place="processing",
                )
            )
            return
        session.edit(action, lambda study: replace(study, recipe=recipe))
        session.told.emit(self.tr("The recipe's filters have changed, for every channel and trial."))
