"""Opening and saving projects, each as a background job."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..project.folders import long_path, real_path
from ..project.project import Project
from ..project.storage.recovery import UnsavedWork, discard, recover
from ..project.storage.saving import open_project, save_project
from ..project.study import Trial
from ..workflow.example_list import find_example
from ..workflow.examples import example_project
from ..workflow.study.lost_file import rescue_samples
from .session import Session, empty_project
from .settings import forget_project, remember_project, remember_selection, saved_selection


class Files(QObject):
    # The trials whose samples went with the replaced file, and what to call to save without them.
    samples_lost = Signal(object, object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session

    def new(self) -> None:
        self._session.replace_project(empty_project())

    def _replace(
        self,
        title: str,
        work: Callable[[Progress], Project],
        *,
        saved: bool = True,
        then: Callable[[], object] | None = None,
    ) -> None:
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
            if then:
                then()
            else:
                session.panel_wanted.emit("synergies" if session.project.has_results else "electrodes")

        def end() -> None:
            for unwanted in made:
                unwanted.store.close(keep_work=not saved)

        session.jobs.start(title, lambda progress: made.append(work(progress)), done, on_end=end, key="open")

    def open(self, path: Path) -> None:
        if self._session.path == long_path(path):
            self._session.told.emit(self.tr("{name} is already open.").format(name=path.name))
            return
        if not path.exists():
            forget_project(path)
            self._session.changed.emit()
        self._replace(self.tr("Opening"), lambda _: open_project(path))

    def open_example(self, name: str) -> None:
        session, panel = self._session, find_example(name).panel

        def show() -> None:
            study = session.study
            session.panel_wanted.emit(panel)
            if panel != "electrodes":
                # An example that was only looked at is nothing to save.
                session.analyse(lambda: session.mark_saved(session.state) if session.study is study else None)

        self._replace(self.tr("Simulating the example"), partial(example_project, name), then=show)

    def discard(self, work: UnsavedWork) -> None:
        discard(work)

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

        def work(progress: Progress) -> list[Trial]:
            lost = rescue_samples(project, progress) if long_path(path) != project.store.saved_path else []
            if not lost:
                save_project(project, path, progress)
            return lost

        def done(lost: list[Trial]) -> None:
            if lost:
                self.samples_lost.emit(lost, partial(self._save_without, lost, path, then))
                return
            remember_project(real_path(path))
            remember_selection(real_path(path), [trial.id for trial in session.selected_trials])
            session.mark_saved(state)
            session.told.emit(self.tr("Saved {name}").format(name=path.name))
            if then:
                then()

        session.jobs.start(self.tr("Saving"), work, done, key="save")

    def _save_without(self, lost: Sequence[Trial], path: Path, then: Callable[[], object] | None) -> None:
        gone = {trial.id for trial in lost}
        self._session.edit(
            self.tr("Remove trials"),
            lambda study: replace(study, trials=tuple(t for t in study.trials if t.id not in gone)),
        )
        self._session.undo_stack.clear()  # undoing would bring back trials that have no samples
        self.save(path, then)
