"""Importing, opening and saving, each as a background job."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..project.project import Project
from ..project.storage.recovery import UnsavedWork, recover
from ..project.storage.saving import open_project, save_project
from ..workflow.examples import example_project
from ..workflow.importing.import_files import Imported, Request, import_files, read_requests, with_imported
from ..workflow.importing.labelling import from_plain_words, latest_visit
from .session import Session
from .settings import forget_project, remember_project, remember_selection, saved_selection


class Files(QObject):
    imported = Signal(object)  # an Imported, whose trials are now in the study
    opened = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session

    def import_paths(self, paths: Sequence[Path], points_per_cycle: int = 0) -> None:
        self._import(partial(import_files, self._session.project, paths, points_per_cycle=points_per_cycle))

    def import_answered(self, requests: Sequence[Request]) -> None:
        self._import(partial(read_requests, self._session.project, requests))

    def _import(self, work: Callable[[Progress], Imported]) -> None:
        self._session.jobs.start(self.tr("Importing"), work, self._add)

    def _add(self, outcome: Imported) -> None:
        session = self._session
        known = {trial.id for trial in session.study.trials}
        trials = [
            t if t.id in known or t.id in outcome.labelled else from_plain_words(t) for t in outcome.trials
        ]
        if trials:
            session.edit(self.tr("Import"), lambda study: with_imported(study, trials))
            session.select(trial.id for trial in latest_visit(session.study, trials))
        self.imported.emit(outcome)

    def _replace(self, title: str, work: Callable[[Progress], Project], *, saved: bool = True) -> None:
        made: list[Project] = []
        session, before = self._session, self._session.state

        def done(_: object) -> None:
            if session.study is not before[0]:
                session.told.emit(self.tr("Not opened, because this project was edited meanwhile."))
                return
            session.replace_project(made.pop(), saved=saved)
            if session.path:
                remember_project(session.path)
                session.select(saved_selection(session.path))
            self.opened.emit()

        def end() -> None:
            for unwanted in made:
                unwanted.store.close(keep_work=not saved)

        session.jobs.start(title, lambda progress: made.append(work(progress)), done, on_end=end, key="open")

    def open(self, path: Path) -> None:
        if self._session.path == path.resolve():
            self._session.told.emit(self.tr("{name} is already open.").format(name=path.name))
            return
        if not path.exists():
            forget_project(path)
            self._session.changed.emit()
        self._replace(self.tr("Opening"), lambda _: open_project(path))

    def open_example(self, name: str) -> None:
        self._replace(self.tr("Simulating the example"), partial(example_project, name))

    def recover(self, work: UnsavedWork) -> None:
        self._replace(self.tr("Recovering unsaved work"), lambda _: recover(work), saved=False)

    @property
    def saving(self) -> bool:
        return self._session.jobs.is_active("save")

    def save(self, path: Path, then: Callable[[], object] | None = None) -> None:
        session = self._session
        if self.saving:
            session.failed.emit(
                InputError(
                    self.tr("The project is still being saved."), "", self.tr("Try again in a moment.")
                )
            )
            return
        project, state = session.project, session.state

        def done(_: object) -> None:
            remember_project(path.resolve())
            remember_selection(path.resolve(), [trial.id for trial in session.selected_trials])
            session.mark_saved(state)
            session.told.emit(self.tr("Saved {name}").format(name=path.name))
            if then:
                then()

        session.jobs.start(self.tr("Saving"), partial(save_project, project, path), done, key="save")
