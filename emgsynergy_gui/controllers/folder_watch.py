"""Watches a folder and checks each new recording once it has been written in full."""

import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ..analysis.errors import InputError
from ..importers.options import ReadOptions
from ..workflow.importing.import_files import Imported, with_imported
from ..workflow.importing.watched_folder import NewRecordings, Stamp, is_locked, list_folder, read_arrival
from .faults import explained
from .session import Session
from .settings import last_folder, settings

POLL_MS = 500
QUIET_S = 2.0
_JOB = "watch"


@dataclass(frozen=True)
class WatchState:
    folder: Path | None = None  # None while nothing is watched
    problems: tuple[tuple[Path, InputError], ...] = ()  # of files, or of the folder itself; the latest last


def last_watched_folder() -> Path:
    return Path(str(settings().value("watched", str(last_folder()))))


class FolderWatch(QObject):
    """It polls, off the window's thread: network drives give no notice of changes, and can hang."""

    state_changed = Signal(object)
    arrived = Signal(str)  # the id of a trial that is now in the study

    def __init__(self, session: Session, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._session = session
        self._folder: Path | None = None
        self._problems: dict[Path, InputError] = {}
        self._arrivals: NewRecordings | None = None
        self._options: dict[str, ReadOptions] = {}  # the user's answers, by file ending
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._look)
        session.replaced.connect(self.stop)

    @property
    def state(self) -> WatchState:
        return WatchState(self._folder, tuple(self._problems.items()))

    def start(self, folder: Path) -> None:
        """What the folder holds already is left alone."""
        self.stop()
        self._folder = folder.absolute()
        settings().setValue("watched", str(self._folder))
        self._session.told.emit(self.tr("Each recording saved there from now on will be checked."))
        self._timer.start(POLL_MS)
        self._list()
        self.state_changed.emit(self.state)

    def stop(self) -> None:
        self._timer.stop()
        self._session.jobs.cancel(_JOB)
        self._folder, self._arrivals, self._problems, self._options = None, None, {}, {}
        self.state_changed.emit(self.state)

    def answer(self, path: Path, options: ReadOptions) -> None:
        """Reads the file again with these answers, which also serve for later files of its kind."""
        self._options[path.suffix.lower()] = options
        for waiting in [other for other in self._problems if other.suffix.lower() == path.suffix.lower()]:
            if self._arrivals:
                self._arrivals.handled.pop(waiting, None)
            self.dismiss(waiting)

    def dismiss(self, path: Path) -> None:
        if self._problems.pop(path, None):
            self.state_changed.emit(self.state)

    def _look(self) -> None:
        if not self._session.jobs.is_running(_JOB):
            self._list()

    def _list(self) -> None:
        if folder := self._folder:
            failed = partial(self._failed, folder)
            self._session.jobs.start(
                "", lambda _: list_folder(folder), self._listed, on_error=failed, key=_JOB, owner=self
            )

    def _listed(self, stamps: dict[Path, Stamp]) -> None:
        for gone in [path for path in self._problems if path not in stamps]:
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
        if str(self._problems.get(path)) != str(error):
            self._problems[path] = explained(error)
            self.state_changed.emit(self.state)
