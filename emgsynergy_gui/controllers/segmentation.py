"""Undoable edits to trials that have to read samples, and so run in the background."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..analysis.quality.model import RecordingQuality
from ..analysis.segmentation.detection import Detection, Segmentation
from ..importers.options import NeedsAnswer, ReadOptions
from ..project.electrodes import needs_measuring, with_quality
from ..project.study import Trial
from ..workflow.importing.import_files import attach_file
from ..workflow.segmentation.events import (
    bears_on_events,
    detect_in_trials,
    detected_again,
    with_segmentation,
    with_segmentations,
)
from .session import Session

_Consequences = tuple[dict[str, RecordingQuality | None], dict[str, Segmentation]]


class Segmenting(QObject):
    refused = Signal(list)  # InputErrors of the last request; empty when all went well

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._waiting: tuple[Sequence[Trial], Detection | None, str] | None = None

    def detect(self, trials: Sequence[Trial], detection: Detection | None, merge: str = "") -> None:
        """None picks each trial's best source. During a drag, only the latest request waits its turn."""
        if merge and self._session.jobs.is_running("detect"):
            self._waiting = trials, detection, merge
            return
        self._waiting = None
        project = self._session.project

        def apply(outcome: tuple[dict[str, Segmentation], list[InputError]]) -> None:
            found, problems = outcome
            if found:
                self._session.edit(
                    self.tr("Detect events"), lambda s: with_segmentations(s, found), merge=merge
                )
                if any(trial.events_edited for trial in trials if trial.id in found):
                    self._session.told.emit(
                        self.tr("Events edited by hand were replaced. Undo brings them back.")
                    )
            self.refused.emit(problems)

        self._session.jobs.start(
            "" if merge else self.tr("Detecting events"),
            lambda progress: detect_in_trials(project, trials, detection, progress),
            apply,
            on_end=self._serve_waiting,
            key="detect",
            owner=self,
        )

    def _serve_waiting(self) -> None:
        waiting, self._waiting = self._waiting, None
        if waiting and all(self._session.study.trial(trial.id) for trial in waiting[0]):
            self.detect(*waiting)

    def change_channels(self, text: str, trials: Sequence[Trial], change: Callable[[Trial], Trial]) -> None:
        """One step to undo, with what follows from it: new EMG is checked, and new forces give events."""
        project, ids = self._session.project, [trial.id for trial in trials]
        changed = [change(trial) for trial in trials]
        unmeasured = [trial for trial in changed if needs_measuring(trial) and not trial.points_per_cycle]
        stale = [new for old, new in zip(trials, changed, strict=True) if bears_on_events(old, new)]

        def work(progress: Progress) -> _Consequences:
            measured, found, affected = {}, {}, dict.fromkeys(unmeasured + stale)
            for number, trial in enumerate(affected):
                progress(number / len(affected), trial.name)
                recording = project.recording(trial)
                if trial in unmeasured:
                    measured[trial.id] = with_quality(trial, recording).quality
                if trial in stale:
                    found[trial.id] = detected_again(trial, recording, project.study.recipe.events)
            return measured, found

        def apply(consequences: _Consequences) -> None:
            measured, found = consequences

            def changed_in_full(trial: Trial) -> Trial:
                trial = replace(change(trial), quality=measured.get(trial.id, trial.quality))
                again = trial.id in found and not trial.events_edited
                return with_segmentation(trial, found[trial.id]) if again else trial

            self._session.edit_trials(text, ids, changed_in_full)
            if len(ids) > 1:
                self._session.told.emit(
                    self.tr("Changed in all {0} trials with these labels.").format(len(ids))
                )

        if unmeasured or stale:
            self._session.jobs.start(self.tr("Changing channels"), work, apply, owner=self)
        else:
            apply(({}, {}))

    def attach(
        self,
        trial: Trial,
        path: Path,
        offset_s: float,
        ask: Callable[[NeedsAnswer], ReadOptions | None],
        options: ReadOptions | None = None,
    ) -> None:
        """`ask` is called for whatever the file leaves open, such as its sampling rate."""
        project = self._session.project

        def apply(joined: Trial) -> None:
            if self._session.study.trial(trial.id) is trial:
                self._session.edit_trials(self.tr("Add a file to the trial"), [trial.id], lambda _: joined)
                self._session.told.emit(self.tr("Added {0}. {1}.").format(path.name, joined.events_source))
                self.refused.emit([])
            elif current := self._session.study.trial(trial.id):
                self.attach(current, path, offset_s, ask, options)  # an edit made meanwhile must not be lost

        def failed(error: Exception) -> None:
            if not isinstance(error, NeedsAnswer):
                self._session.failed.emit(error)
            elif answer := ask(error):
                self.attach(trial, path, offset_s, ask, answer)

        self._session.jobs.start(
            self.tr("Adding {0}").format(path.name),
            lambda _: attach_file(project, trial, path, offset_s, options),
            apply,
            on_error=failed,
            owner=self,
        )
