"""Asks what trials from several folders or days are, before they pass for one visit."""

from functools import partial

from PySide6.QtWidgets import QMenu

from ...analysis.words import listed
from ...controllers.mixed_trials import MixedTrials
from ...controllers.session import Session
from ...project.mixed_origins import difference
from ...project.study import Trial
from ..widgets import Notice


class MixedNotice(Notice):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._controller = MixedTrials(session, self)
        self.trials: list[Trial] = []
        self.menu = QMenu(self)
        for text, label in (
            (self.tr("Different &visits"), "visit"),
            (self.tr("Different &people"), "subject"),
            (self.tr("Different &conditions of one visit"), "condition"),
            (self.tr("&One visit, to be pooled"), ""),
        ):
            self.menu.addAction(text, partial(self._answer, label))
        self.button.setMenu(self.menu)

    def show_for(self, trial: Trial | None) -> None:
        self.trials = self._controller.beside(trial)
        kind, names = difference(self.trials)
        which = {
            "people": self.tr("The trials of {names}"),
            "days": self.tr("The trials recorded on {names}"),
            "folders": self.tr("The trials in the folders {names}"),
        }[kind].format(names=listed((name if kind == "days" else f"“{name}”" for name in names), 3))
        text = self.tr("{trials} count as one person’s single visit. Is that what they are?")
        self.show_text(text.format(trials=which) if self.trials else "", "warning", self.tr("They are"))

    def _answer(self, label: str) -> None:
        self._controller.label(self.trials, label)
