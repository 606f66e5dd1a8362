"""The answers to the notice about trials from several folders, days or people that count as one visit."""

from collections.abc import Sequence

from PySide6.QtCore import QObject

from ..project.mixed_origins import labelled_apart, labelled_together, mixed_trials
from ..project.study import Trial
from .session import Session


class MixedTrials(QObject):
    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session

    def beside(self, trial: Trial | None) -> list[Trial]:
        """The trials of this one's visit, if they seem not to belong together."""
        return mixed_trials(self._session.study, trial) if trial else []

    def label(self, trials: Sequence[Trial], label: str) -> None:
        """Tells them apart by subject, visit or condition, or with a blank `label` makes them one visit."""
        session = self._session
        session.edit(
            self.tr("Label trials"),
            lambda study: labelled_apart(study, trials, label) if label else labelled_together(study, trials),
        )
        if session.project.has_results:
            session.analyse()
