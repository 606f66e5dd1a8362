"""The open project as the window sees it: its edits, selection and analysis."""

import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ..analysis.errors import InputError
from ..project.lab_limits import lab_limits
from ..project.project import Project
from ..project.recipes import default_recipe
from ..project.storage.recovery import keep_unsaved
from ..project.study import Study, Trial
from ..workflow.clinical.references import lab_reference
from ..workflow.importing.labelling import latest_visit
from ..workflow.study.following import followed
from ..workflow.synergies.running import analyse_study
from .jobs import Jobs


class _Edit(QUndoCommand):
    """Swaps one whole study for another."""

    def __init__(
        self, text: str, apply: Callable[[Study], None], before: Study, after: Study, merge: str
    ) -> None:
        super().__init__(text)
        self.apply, self.before, self.after, self.merge = apply, before, after, merge

    def redo(self) -> None:
        self.apply(self.after)

    def undo(self) -> None:
        self.apply(self.before)

    def id(self) -> int:
        return 1 if self.merge else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.merge != self.merge:
            return False
        self.after = other.after
        return True


def empty_project() -> Project:
    """With the lab's defaults. A damaged one is passed over, so that the window still opens."""
    defaults: dict[str, Any] = {}
    for name, read in (("recipe", default_recipe), ("limits", lab_limits), ("reference", lab_reference)):
        with suppress(InputError):
            defaults[name] = read()
    return Project(Study(**defaults))


class Session(QObject):
    changed = Signal()  # the study, the selection or the results
    replaced = Signal()  # another project took this one's place
    failed = Signal(Exception)  # shown in a dialog
    told = Signal(str)  # shown for a while in the status bar
    panel_wanted = Signal(str)  # an analysis.errors.Place
    analysis_wanted = Signal()  # by the user, who may first be asked what the files leave open
    questions_wanted = Signal(object)  # what to call once the user has settled what the files leave open
    recording_wanted = Signal(str, str, object)  # a trial's id, a channel's key or "", and seconds or None

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = empty_project()
        self.undo_stack = QUndoStack(self)
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self.failed)
        self.declined: set[tuple[object, ...]] = set()  # questions at Analyse that the user has passed over
        self._selection: tuple[str, ...] = ()
        self._saved: tuple[Study | None, int] = self.study, 0
        self._kept: tuple[Study | None, int] = self._saved
        self._keeping_failed = False
        self._keep_timer = QTimer(self, singleShot=True, interval=400)
        self._keep_timer.timeout.connect(self._keep_unsaved)
        self.changed.connect(self._keep_soon)

    @property
    def study(self) -> Study:
        return self.project.study

    @property
    def path(self) -> Path | None:
        return self.project.store.saved_path

    @property
    def state(self) -> tuple[Study | None, int]:
        """Differs after any edit or new result."""
        return self.study, self.project.store.serial

    @property
    def modified(self) -> bool:
        return self.state != self._saved

    def mark_saved(self, state: tuple[Study | None, int]) -> None:
        self._saved = state
        self._kept = None, 0
        self.changed.emit()

    def replace_project(self, project: Project, *, saved: bool = True) -> None:
        self.close()
        self.project = project
        self._selection = ()
        self.declined.clear()
        self.undo_stack.clear()
        self._saved = self.state if saved else (None, 0)
        self._kept = self._saved
        self.replaced.emit()
        self.changed.emit()

    def close(self, *, wait: bool = False) -> None:
        """Cancels the jobs, then drops the unsaved work and unlocks the project once they have stopped."""
        self._keep_timer.stop()
        threads, store = self.jobs.abandon_all(), self.project.store

        def finish() -> None:
            for thread in threads:
                thread.join(timeout=20)
            store.close()

        if wait or not any(thread.is_alive() for thread in threads):
            finish()
        else:
            store.unlock()
            threading.Thread(target=finish, name="closing").start()

    def edit(self, text: str, change: Callable[[Study], Study], *, merge: str = "") -> None:
        """One undoable step. Steps in a row with the same `merge`, as while dragging, undo together.

        If it relabels or removes trials, the records of their people and visits follow.
        """
        after = change(self.study)
        if after is not self.study:
            self.undo_stack.push(_Edit(text, self._apply, self.study, followed(self.study, after), merge))

    def edit_trials(
        self, text: str, trial_ids: Iterable[str], change: Callable[[Trial], Trial], *, merge: str = ""
    ) -> None:
        self.edit(text, lambda study: study.with_trials(trial_ids, change), merge=merge)

    def _apply(self, study: Study) -> None:
        self.project = self.project.with_study(study)
        self.changed.emit()

    @property
    def selected_trials(self) -> tuple[Trial, ...]:
        """In the study's order. With nothing selected, the first person's latest visit."""
        trials, wanted = self.study.trials, set(self._selection)
        return tuple(trial for trial in trials if trial.id in wanted) or latest_visit(self.study, trials)

    def select(self, trial_ids: Iterable[str]) -> None:
        selection = tuple(trial_ids)
        if selection != self._selection:
            self._selection = selection
            self.changed.emit()

    @property
    def analysing(self) -> bool:
        return self.jobs.is_running("analyse")

    def analyse(self, then: Callable[[], object] | None = None) -> None:
        """Brings every result up to date. `then` follows only if it finishes."""
        project = self.project
        self.jobs.start(
            self.tr("Finding synergies"),
            lambda progress: analyse_study(project, progress),
            lambda _: then() if then else None,
            on_end=self.changed.emit,
            key="analyse",
        )
        self.changed.emit()

    def _keep_soon(self) -> None:
        if self.state != self._kept and not self._keep_timer.isActive():
            self._keep_timer.start()

    def _keep_unsaved(self) -> None:
        if self.jobs.is_running("keep"):
            self._keep_timer.start()
            return
        project, modified, self._kept = self.project, self.modified, self.state
        self.jobs.start(
            "", lambda _: keep_unsaved(project, modified), on_error=self._could_not_keep, key="keep"
        )

    def _could_not_keep(self, error: Exception) -> None:
        if not self._keeping_failed:
            self._keeping_failed = True
            self.failed.emit(error)
