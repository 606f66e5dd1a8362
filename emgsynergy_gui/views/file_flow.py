"""The questions around importing, opening, saving and leaving a project."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from ..analysis.errors import InputError
from ..controllers.files import Files
from ..controllers.session import Session, empty_project
from ..controllers.settings import last_folder, remember_folder
from ..project.folders import safe_file_name
from ..project.storage.recovery import discard, find_unsaved
from ..project.storage.saving import SUFFIX, is_project
from ..workflow.example_list import find_example
from ..workflow.importing.import_files import Imported
from .dialogs.problems import show_problems
from .dialogs.question import Role, ask
from .plots.saving import ask_where


class FileFlow(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self.files = Files(session)
        self.files.imported.connect(self._after_import)
        self.files.opened.connect(self._after_opening)

    def take(self, paths: Sequence[Path]) -> None:
        """Whatever was dropped or named: a project, or things to import."""
        projects = [path for path in paths if is_project(path)]
        if len(paths) == 1 and projects:
            self.open(projects[0])
            return
        if others := [path for path in paths if path not in projects]:
            remember_folder(others[0].absolute().parent)
            self.files.import_paths(others)
        if projects:
            headline = self.tr("{name} is a project, and was not opened.").format(name=projects[0].name)
            self._session.failed.emit(InputError(headline, "", self.tr("Open a project on its own.")))

    def _choose_files(self, title: str) -> list[Path]:
        chosen, _ = QFileDialog.getOpenFileNames(self._window, title, str(last_folder()))
        return [Path(name) for name in chosen]

    def choose_recordings(self) -> None:
        self.take(self._choose_files(self.tr("Import recordings")))

    def choose_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(
            self._window, self.tr("Import a folder"), str(last_folder())
        ):
            self.take([Path(folder)])

    def choose_cycle_tables(self) -> None:
        title = self.tr("Import tables of normalised cycles")
        if paths := self._choose_files(title):
            points, agreed = QInputDialog.getInt(
                self._window, title, self.tr("How many rows does one cycle have?"), 101, 2, 100_000
            )
            if agreed:
                self.files.import_paths(paths, points)

    def _after_import(self, outcome: Imported) -> None:
        count = len(outcome.trials)
        summary = (
            self.tr("Imported 1 trial.") if count == 1 else self.tr("Imported {n} trials.").format(n=count)
        )
        if count:
            self._session.told.emit(summary)
            self._session.panel_wanted.emit("electrodes" if outcome.trials[0].quality else "synergies")

        def report_problems() -> None:
            if outcome.problems:
                lead = summary + self.tr(" These were not imported:") if count else ""
                show_problems(self._window, outcome.problems, lead)

        if outcome.questions:
            from .dialogs.import_questions import ask_about_files

            ask_about_files(self._window, outcome.questions, self.files.import_answered, then=report_problems)
        else:
            report_problems()

    def new(self) -> None:
        self.leave(lambda: self._session.replace_project(empty_project()))

    def choose_project(self) -> None:
        kinds = self.tr("EMG Synergy projects") + f" (*{SUFFIX})"
        chosen, _ = QFileDialog.getOpenFileName(
            self._window, self.tr("Open a project"), str(last_folder()), kinds
        )
        if chosen:
            self.open(Path(chosen))

    def open(self, path: Path) -> None:
        self.leave(partial(self.files.open, path))

    def open_example(self, name: str) -> None:
        self.leave(partial(self.files.open_example, name))

    def _after_opening(self) -> None:
        session = self._session
        if not session.study.example or session.path or session.modified:
            session.panel_wanted.emit("synergies" if session.project.has_results else "electrodes")
            return
        panel, study = find_example(session.study.example).panel, session.study
        session.panel_wanted.emit(panel)
        if panel != "electrodes":
            # An example that was only looked at is nothing to save.
            session.analyse(lambda: session.mark_saved(session.state) if session.study is study else None)

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self._session.path:
            self.files.save(self._session.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        study = self._session.study
        subjects = {trial.subject for trial in study.trials}
        name = study.title or (subjects.pop() if len(subjects) == 1 else self.tr("Study"))
        if path := ask_where(
            self._window, self._session.path or last_folder() / (safe_file_name(name) + SUFFIX)
        ):
            self.files.save(path, then)

    def leave(self, then: Callable[[], object]) -> None:
        """Goes on to `then` once nothing unsaved would be lost without the user's word."""
        session = self._session
        if self.files.saving:
            session.told.emit(self.tr("The project is being saved; try again in a moment."))
        elif not session.modified or not (session.study.trials or session.path):
            then()
        else:
            name = session.path.stem if session.path else self.tr("this project")
            ask(
                self._window,
                self.tr("Save the changes to {name}?").format(name=name),
                self.tr("If you do not, the imports, edits and results since the last save are lost."),
                [
                    (self.tr("Save"), Role.AcceptRole, lambda: self.save(lambda: self.leave(then))),
                    (self.tr("Don’t save"), Role.DestructiveRole, then),
                    (self.tr("Cancel"), Role.RejectRole, None),
                ],
            )

    def offer_recovery(self, otherwise: Callable[[], object]) -> None:
        work = next(iter(find_unsaved()), None)
        if work is None:
            otherwise()
            return

        def throw_away() -> None:
            discard(work)
            self.offer_recovery(otherwise)

        name = work.project_path.stem if work.project_path else self.tr("a project that was never saved")
        ask(
            self._window,
            self.tr("Recover the unsaved work on {name}?").format(name=name),
            self.tr("EMG Synergy did not close properly. Trials: {n}. Last change: {when}.").format(
                n=work.trials, when=f"{work.changed:%Y-%m-%d %H:%M}"
            ),
            [
                (self.tr("Recover"), Role.AcceptRole, partial(self.files.recover, work)),
                (self.tr("Discard"), Role.DestructiveRole, throw_away),
                (self.tr("Decide later"), Role.RejectRole, otherwise),
            ],
        )
