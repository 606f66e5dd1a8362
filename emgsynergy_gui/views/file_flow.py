"""The questions around importing, opening, saving and leaving a project."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from ..analysis.errors import InputError
from ..analysis.words import listed
from ..controllers.files import Files
from ..controllers.importing import Importing, WhoseTrials
from ..controllers.session import Session
from ..controllers.settings import last_folder, remember_folder
from ..project.folders import safe_file_name
from ..project.storage.recovery import find_unsaved
from ..project.storage.saving import SUFFIX, is_project
from ..project.study import Trial
from ..workflow.importing.import_files import Imported, Request
from .dialogs.day_or_month import ask_day_or_month
from .dialogs.problems import show_problems
from .dialogs.question import Role, ask
from .plots.saving import ask_where


class FileFlow(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self.files = Files(session)
        self.files.samples_lost.connect(self._ask_about_lost)
        self.importing = Importing(session)
        self.importing.day_or_month.connect(partial(ask_day_or_month, window))
        self.importing.files_unclear.connect(self._ask_about_files)
        self.importing.whose_trials.connect(self._ask_whose)
        self.importing.imported.connect(self._after_import)

    def take(self, paths: Sequence[Path]) -> None:
        """Whatever was dropped or named: a project, or things to import."""
        projects = [path for path in paths if is_project(path)]
        if len(paths) == 1 and projects:
            self.open(projects[0])
            return
        if others := [path for path in paths if path not in projects]:
            remember_folder(others[0].absolute().parent)
            self.importing.import_paths(others)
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
                self.importing.import_paths(paths, points)

    def _ask_about_files(self, outcome: Imported) -> None:
        from .dialogs.import_questions import ask_about_files

        answered: list[Request] = []
        then = partial(self.importing.read_answered, outcome, answered)
        ask_about_files(self._window, outcome.questions, answered.extend, then=then)

    def _ask_whose(self, question: WhoseTrials) -> None:
        from .dialogs.whose_trials import WhoseTrialsDialog

        dialog = WhoseTrialsDialog(question, self._window)
        dialog.answered.connect(partial(self.importing.place, question))
        dialog.rejected.connect(lambda: self._session.told.emit(self.tr("Nothing was imported.")))
        dialog.open()

    def _after_import(self, outcome: Imported) -> None:
        count = len(outcome.trials)
        summary = (
            self.tr("Imported 1 trial.") if count == 1 else self.tr("Imported {n} trials.").format(n=count)
        )
        if count:
            self._session.told.emit(" ".join([summary, *outcome.notes]))
            self._session.panel_wanted.emit("electrodes" if outcome.trials[0].quality else "synergies")
        if outcome.problems:
            lead = summary + self.tr(" These need a look:") if count else ""
            go_to = self._session.panel_wanted.emit if self._session.study.trials else None
            show_problems(self._window, outcome.problems, lead, go_to)

    def new(self) -> None:
        self.leave(self.files.new)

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

    def _ask_about_lost(self, lost: Sequence[Trial], save_without: Callable[[], object]) -> None:
        ask(
            self._window,
            self.tr("The samples of {names} cannot be found.").format(
                names=listed([t.name for t in lost], 6)
            ),
            self.tr(
                "The project’s file was replaced or removed while it was open, and the recordings have moved "
                "or changed since they were imported. Put either back and save again, or save the rest "
                "without these trials, which cannot be undone."
            ),
            [
                (self.tr("Cancel"), Role.RejectRole, None),
                (self.tr("Save without them"), Role.DestructiveRole, save_without),
            ],
        )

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
            self.files.discard(work)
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
