"""Reads a file in the background with the user's answers, as they give them."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ..importers.options import ReadOptions
from ..importers.preview import ImportPreview, attempt_reading
from .jobs import Jobs

_JOB = "attempt"
_TYPING_PAUSE_MS = 200


class ImportOptionsController(QObject):
    state_changed = Signal(object)  # an ImportPreview

    def __init__(self, parent: QObject, path: Path) -> None:
        super().__init__(parent)
        self._path = path
        self._options = ReadOptions()
        self._jobs = Jobs(self)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._read)

    def try_answers(self, options: ReadOptions, *, at_once: bool = False) -> None:
        self._jobs.cancel(_JOB)
        self._options = options
        self._pause.start(0 if at_once else _TYPING_PAUSE_MS)

    def close(self) -> None:
        self._pause.stop()
        self._jobs.abandon_all()

    def _read(self) -> None:
        path, options = self._path, self._options
        self.state_changed.emit(ImportPreview(reading=True))
        self._jobs.start(
            "", lambda _: attempt_reading(path, options), self.state_changed.emit, key=_JOB, owner=self
        )
