"""What the rows of one trial cannot say: the rest of the visit, and remedies that lie elsewhere."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ....analysis.words import listed
from ....controllers.electrodes import ElectrodesController
from ....project.electrodes import Screening
from ....workflow.electrodes.visit import LostMuscle, VisitCheck
from ...widgets import Notice
from ..mixed_notice import MixedNotice


class ElectrodeNotices(QWidget):
    def __init__(self, controller: ElectrodesController) -> None:
        super().__init__()
        self._controller = controller
        self.watch, self.visit, self.scope = Notice(), Notice(), Notice()
        self.mixed = MixedNotice(controller.session)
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

    def show_for(self, visit: VisitCheck, screening: Screening | None, lost: LostMuscle | None) -> None:
        """`screening` is that of the trial in view, or None for the whole visit."""
        shown = (screening,) if screening else visit.screenings
        self.mixed.show_for(visit.trials[-1])
        if lost:
            self._show_lost(lost)
        else:
            self._show_elsewhere(visit.worse_elsewhere(screening) if screening else [])
        self._show_remedies(shown)
        recorder = {found.kind: found for each in shown for found in each.about_recorder}.values()
        notes = [f"{found.title}. {found.message} {found.advice}" for found in recorder]
        notes += dict.fromkeys(note for each in shown for note in each.notes)
        if spare := screening.spare_inputs if screening else visit.spare_inputs:
            notes.append(self.tr("Empty inputs, left out: {names}.").format(names=listed(spare, 3)))
        serious = any(found.verdict != "good" for found in recorder)
        self.scope.show_text(" ".join(notes), "warning" if serious else "info")

    def _show_lost(self, lost: LostMuscle) -> None:
        text = self.tr("{name} is bad only in {trials}, but that keeps it out of this visit's synergies.")
        self.visit.show_text(
            text.format(name=lost.name, trials=listed([trial.name for trial in lost.trials], 3)),
            "warning",
            self.tr("Leave out that trial instead")
            if len(lost.trials) == 1
            else self.tr("Leave out those trials instead"),
            partial(self._controller.leave_out_trials, lost.trials),
        )

    def _show_elsewhere(self, names: list[str]) -> None:
        """A clean trial must not pass for a clean visit."""
        text = self.tr("Worse in other trials of this visit: {names}.").format(names=listed(names, 3))
        show_visit = partial(self._controller.show_trial, None)
        self.visit.show_text(text if names else "", "info", self.tr("Show the whole visit"), show_visit)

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
                self._controller.add_notch,
            ),
            "high_pass": (
                self.tr("A higher cut-off takes most of the heartbeat out."),
                self.tr("Add a 30 Hz high-pass"),
                self._controller.filter_heartbeat,
            ),
        }
        for remedy, (text, action, change) in offers.items():
            self.remedies[remedy].show_text(text if remedy in wanted else "", "info", action, change)
