"""Watches a folder and checks each new recording once it has been written in full."""

import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ..analysis.errors import InputError
from ..importers.options import ReadOptions
from ..workflow.importing.import_files import Imported, with_imported
from ..workflow.importing.watched_folder import NewRecordings, Stamp, is_locked, list_folder, read_arrival
from .faults import explained
from .session import Session

POLL_MS = 500
QUIET_S = 2.0
_JOB = "watch"


class FolderWatch(QObject):
    """It polls, off the window's thread: network drives give no notice of changes, and can hang."""

    changed = Signal()  # it started or stopped, or a problem came or went
    arrived = Signal(str)  # the id of a trial that is now in the study

    def __init__(self, session: Session, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._session = session
        self.folder: Path | None = None
        self.problems: dict[Path, InputError] = {}  # by file, or under the folder itself; the latest last
        self._arrivals: NewRecordings | None = None
        self._options: dict[str, ReadOptions] = {}  # the user's answers, by file ending
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._look)
        session.replaced.connect(self.stop)

    def start(self, folder: Path) -> None:
        """What the folder holds already is left alone."""
        self.stop()
        self.folder = folder.absolute()
        self._timer.start(POLL_MS)
        self._list()
        self.changed.emit()

    def stop(self) -> None:
        self._timer.stop()
        self._session.jobs.cancel(_JOB)
        self.folder, self._arrivals, self.problems, self._options = None, None, {}, {}
        self.changed.emit()

    def answer(self, path: Path, options: ReadOptions) -> None:
        """Reads the file again with these answers, which also serve for later files of its kind."""
        self._options[path.suffix.lower()] = options
        for waiting in [other for other in self.problems if other.suffix.lower() == path.suffix.lower()]:
            if self._arrivals:
                self._arrivals.handled.pop(waiting, None)
            self.dismiss(waiting)

    def dismiss(self, path: Path) -> None:
        if self.problems.pop(path, None):
            self.changed.emit()

    def _look(self) -> None:
        if not self._session.jobs.is_running(_JOB):
            self._list()

    def _list(self) -> None:
        if folder := self.folder:
            failed = partial(self._failed, folder)
            self._session.jobs.start(
                "", lambda _: list_folder(folder), self._listed, on_error=failed, key=_JOB, owner=self
            )

    def _listed(self, stamps: dict[Path, Stamp]) -> None:
        for gone in [path for path in self.problems if path not in stamps]:
            self.dismiss(gone)
        self._arrivals = self._arrivals or NewRecordings(stamps, QUIET_S)
        # One at a time, so that each is compared with a study that holds the one before.
        path = next((p for p in self._arrivals.complete(stamps, time.monotonic()) if not is_locked(p)), None)
        if path is None:
            return
        self._arrivals.handle(path)
        options = self._options.get(path.suffix.lower(), ReadOptions())
        self._session.jobs.start(
            self.tr("Checking a new recording"),
            partial(read_arrival, self._session.project, path, options),
            partial(self._add, path),
            on_error=partial(self._failed, path),
            key=_JOB,
            owner=self,
        )

    def _add(self, path: Path, outcome: Imported) -> None:
        self.dismiss(path)
        for problem in (*outcome.problems, *(question for _, question in outcome.questions)):
            self._failed(path, problem)
        for trial in outcome.trials:
            self._session.edit(self.tr("Import"), partial(with_imported, trials=[trial]))
            self._session.select([trial.id])
            self.arrived.emit(trial.id)
        self._list()

    def _failed(self, path: Path, error: Exception) -> None:
        if str(self.problems.get(path)) != str(error):
            self.problems[path] = explained(error)
            self.changed.emit()
