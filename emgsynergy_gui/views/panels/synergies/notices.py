"""What a reader must know about the results in view, in as little height as will hold it."""

from collections.abc import Sequence

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ....analysis.errors import InputError
from ....controllers.synergies.controller import SynergiesController
from ....controllers.synergies.state import SynergiesState
from ....project.mixed_origins import OTHER_DAYS, OTHER_FOLDERS
from ....project.results import LeftOut
from ...dialogs.problems import show_problems
from ...widgets import Notice, go_to_text
from ..mixed_notice import MixedNotice

_LONGEST_INLINE = 260


class SynergyNotices(QWidget):
    def __init__(self, controller: SynergiesController) -> None:
        super().__init__()
        self._controller = controller
        self._go_to = controller.session.panel_wanted.emit
        self.outdated, self.problems, self.left_out = Notice(), Notice(), Notice()
        self.doubtful, self.notes = Notice(), Notice()
        self.mixed = MixedNotice(controller.session)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for notice in (self.outdated, self.mixed, self.problems, self.left_out, self.doubtful, self.notes):
            layout.addWidget(notice)

    def show_state(self, state: SynergiesState) -> None:
        if state.pending and state.analysing:
            self.outdated.show_text(self.tr("Out of date. The new results are being computed…"), "info")
        else:
            text = self.tr("Out of date: the trials or the recipe have changed since this was computed.")
            self.outdated.show_text(
                text if state.pending else "",
                "error",
                self.tr("Analyse again"),
                self._controller.session.analysis_wanted.emit,
            )
        self._show_problems(state.problems)
        self.mixed.show_for(state.first_trial)
        self._show_left_out(() if state.pending else state.left_out, bool(state.returnable))
        doubtful = state.summary.doubtful if state.summary else ""
        self.doubtful.show_text(
            doubtful, "warning", go_to_text("electrodes"), lambda: self._go_to("electrodes")
        )
        asked = (OTHER_DAYS, OTHER_FOLDERS) if self.mixed.trials else ()
        self._show_notes([note for note in state.notes if note not in asked])

    def _show_problems(self, problems: Sequence[InputError]) -> None:
        """The dialog behind the button has a button to each remedy's place."""
        headlines = " ".join(problem.headline for problem in problems[:2]) + (
            " …" if len(problems) > 2 else ""
        )
        self.problems.show_text(
            headlines,
            "warning",
            self.tr("What to do…"),
            lambda: show_problems(self.window(), problems, go_to=self._go_to),
        )

    def _show_left_out(self, channels: Sequence[LeftOut], can_return: bool) -> None:
        named = "; ".join(f"{channel.name}, {channel.reason}" for channel in channels)
        if len(named) > _LONGEST_INLINE:
            named = ", ".join(channel.name for channel in channels[:6])
            named += self.tr(" and {n} more").format(n=len(channels) - 6) if len(channels) > 6 else ""
        text = self.tr("Left out of the muscle set: {channels}.").format(channels=named.rstrip("."))
        action = self.tr("Put back") if can_return else ""
        self.left_out.show_text(
            text if channels else "", "warning", action, self._controller.put_channels_back
        )

    def _show_notes(self, notes: Sequence[str]) -> None:
        if len(" ".join(notes)) <= _LONGEST_INLINE or len(notes) == 1:
            self.notes.show_text(" ".join(notes), "info")
            return
        self.notes.show_text(
            notes[0],
            "info",
            self.tr("{n} more…").format(n=len(notes) - 1),
            lambda: show_problems(self.window(), [InputError("", note) for note in notes]),
        )
