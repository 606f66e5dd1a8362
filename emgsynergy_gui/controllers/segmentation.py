"""The Segmentation panel's controller: which trial is shown, and every edit to its events and channels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..analysis.quality.model import RecordingQuality
from ..analysis.recording import Cycle, Event, Side
from ..analysis.segmentation.detection import Detection, Segmentation
from ..importers.options import NeedsAnswer, ReadOptions
from ..project.cycles import with_cycle_edits
from ..project.electrodes import needs_measuring, with_quality
from ..project.montages import Montage, delete_montage, save_montage
from ..project.study import Trial, new_id
from ..workflow.importing.import_files import attach_file
from ..workflow.segmentation.events import (
    bears_on_events,
    detect_in_trials,
    detected_again,
    trials_with_labels_of,
    with_channels_changed,
    with_event_changed,
    with_segmentation,
    with_segmentations,
    without_events,
)
from ..workflow.segmentation.muscle_signals import SignalStage
from ..workflow.segmentation.scene import NumberedCycle, Scene, build_scene, spoiled_by_edit
from .controller import Controller
from .jobs import Job
from .session import Session

_Consequences = tuple[dict[str, RecordingQuality | None], dict[str, Segmentation]]


@dataclass(frozen=True, eq=False)
class RecordingPlace:
    """Where a click in another panel leads. Each click makes a new one."""

    channel_key: str
    seconds: float | None


@dataclass(frozen=True)
class SegmentationState:
    trials: tuple[Trial, ...] = ()  # those to choose from
    trial: Trial | None = None  # as it is now
    scene: Scene | None = None  # may lag behind the trial, or still be of the one before
    stage: SignalStage = "raw"
    failure: str = ""  # why the trial cannot be shown
    refusals: tuple[InputError, ...] = ()  # of the last request to detect events
    spoiled: tuple[NumberedCycle, ...] = ()  # what the last edit to an event made implausible
    conditions: tuple[str, ...] = ()  # the study's
    alike: int = 0  # trials with this one's channel labels
    place: RecordingPlace | None = None


class SegmentationController(Controller[SegmentationState]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._now = SegmentationState()
        self._trial_id = ""
        self._asked: object = None  # what the latest scene was asked for
        self._scene_job: Job | None = None
        self._waiting: tuple[Sequence[Trial], Detection | None, str] | None = None
        self._drag = ""
        self._included: set[tuple[Side | None, float]] = set()
        self._event_edit: tuple[Trial, Trial] | None = None  # before and after
        self._to_all_alike = True

    @property
    def trial(self) -> Trial | None:
        return self.session.study.trial(self._trial_id)

    def _show(self, **changes: Any) -> None:
        self._now = replace(self._now, **changes)
        self.publish(self._now)

    def refresh(self) -> None:
        session, stage = self.session, self._now.stage
        trials = session.selected_trials
        if not trials:
            self._trial_id, self._asked, self._now = "", None, SegmentationState(stage=stage)
            session.jobs.cancel("segmentation scene")
            self._show()
            return
        trial = next((trial for trial in trials if trial.id == self._trial_id), trials[0])
        if trial.id != self._trial_id:
            self._turn_to(trial.id)
        if self._asked != (session.state, trial.id, stage):
            self._asked = session.state, trial.id, stage
            earlier = self._now.scene
            same = earlier and (earlier.trial.id, earlier.muscles.stage) == (trial.id, stage)
            self._scene_job = session.jobs.start(
                "" if same or stage == "raw" else self.tr("Filtering"),
                partial(build_scene, session.project, trial, earlier, stage),
                self._scene_built,
                on_error=self._scene_failed,
                on_end=self._scene_ended,
                key="segmentation scene",
                owner=self,
            )
        everyone = session.study.trials
        conditions = {t.condition for t in everyone} | {e.condition for t in everyone for e in t.cycle_edits}
        self._show(
            trials=trials,
            trial=trial,
            conditions=tuple(sorted(conditions - {""})),
            alike=len(trials_with_labels_of(session.study, trial)),
        )

    def _turn_to(self, trial_id: str) -> None:
        self._trial_id = trial_id
        self._now = replace(self._now, refusals=(), spoiled=(), failure="", place=None)

    def _scene_built(self, scene: Scene) -> None:
        if scene.trial.id != self._trial_id:
            return
        edit = self._event_edit
        spoiled = spoiled_by_edit(edit[0], scene) if edit and edit[1] is scene.trial else ()
        self._show(scene=scene, spoiled=spoiled, failure="")
        # Ticking a cycle that has no samples changes nothing, which must not look like a lost click.
        if scene.trial is self.trial:
            wanted, self._included = self._included, set()
            for cycle in (item.cycle for item in scene.cycles):
                if cycle.rejected and (cycle.side, cycle.start_s) in wanted:
                    self.session.told.emit(self.tr("This cycle cannot be used. {0}.").format(cycle.rejected))

    def _scene_failed(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            self.session.failed.emit(error)
        self._show(failure=str(error))

    def _scene_ended(self) -> None:
        """Filtering that the user cancelled goes back to the raw signals."""
        if self._scene_job and self._scene_job.cancelled and self._now.stage != "raw":
            self.choose_stage("raw")

    def choose_trial(self, trial_id: str) -> None:
        self._turn_to(trial_id)
        self.refresh()

    def choose_stage(self, stage: SignalStage) -> None:
        self._now = replace(self._now, stage=stage)
        self.refresh()

    def go_to(self, trial_id: str, channel_key: str, seconds: float | None) -> None:
        """Shows that trial, with the channel and the cycle at that time picked out."""
        if self.session.study.trial(trial_id) is None:
            self.session.told.emit(self.tr("That trial is no longer in the study."))
            return
        if all(trial.id != trial_id for trial in self.session.selected_trials):
            self.session.select([trial_id])
        self._turn_to(trial_id)
        self._now = replace(self._now, place=RecordingPlace(channel_key, seconds))
        self.refresh()

    def detect(self, detection: Detection | None) -> None:
        """None picks the trial's best source."""
        if trial := self.trial:
            self._detect([trial], detection)

    def detect_in_all(self) -> None:
        if trial := self.trial:
            # Which foot lands on a plate differs from walk to walk, so those answers are not copied.
            others = [each for each in self.session.selected_trials if each is not trial]
            self._detect(others, replace(trial.detection, sides=()))

    def grab_threshold(self) -> None:
        """All the moves until the next grab are one step to undo."""
        self._drag = new_id()

    def move_threshold(self, level: float) -> None:
        if trial := self.trial:
            self._detect([trial], replace(trial.detection, threshold=level), self._drag)

    def dismiss_refusals(self) -> None:
        self._show(refusals=())

    def _detect(self, trials: Sequence[Trial], detection: Detection | None, merge: str = "") -> None:
        """During a drag, only the latest request waits its turn."""
        session = self.session
        if merge and session.jobs.is_running("detect"):
            self._waiting = trials, detection, merge
            return
        self._waiting = None

        def apply(outcome: tuple[dict[str, Segmentation], list[InputError]]) -> None:
            found, problems = outcome
            if found:
                session.edit(self.tr("Detect events"), lambda s: with_segmentations(s, found), merge=merge)
                if any(trial.events_edited for trial in trials if trial.id in found):
                    session.told.emit(self.tr("Events edited by hand were replaced. Undo brings them back."))
            self._now = replace(self._now, refusals=tuple(problems))
            self.refresh_soon()

        session.jobs.start(
            "" if merge else self.tr("Detecting events"),
            partial(detect_in_trials, session.project, trials, detection),
            apply,
            on_end=self._serve_waiting,
            key="detect",
            owner=self,
        )

    def _serve_waiting(self) -> None:
        waiting, self._waiting = self._waiting, None
        if waiting and all(self.session.study.trial(trial.id) for trial in waiting[0]):
            self._detect(*waiting)

    def change_event(self, old: Event | None, new: Event | None) -> None:
        """Adds (no `old`), deletes (no `new`) or replaces an event."""
        trial = self.trial
        if trial is None or trial.points_per_cycle or old == new:
            return
        text = self.tr("Change an event") if new else self.tr("Delete an event")
        changed = with_event_changed(trial, old, new)
        self._event_edit = trial, changed
        self.session.edit_trials(text if old else self.tr("Add an event"), [trial.id], lambda _: changed)
        self._show(trial=changed)

    def undo_event_edit(self) -> None:
        """Takes back the last edit to an event, whatever has been done to other trials since."""
        if self._event_edit and self._event_edit[1] is self.trial:
            before = self._event_edit[0]
            self.session.edit_trials(self.tr("Put an event back"), [before.id], lambda _: before)

    def clear_events(self) -> None:
        self.session.edit_trials(self.tr("Delete all events"), [self._trial_id], without_events)

    def use_cycles(self, cycles: Sequence[Cycle], used: bool, reason: str = "") -> None:
        self._included = {(cycle.side, cycle.start_s) for cycle in cycles if used}
        self.session.edit_trials(
            self.tr("Include cycles") if used else self.tr("Reject cycles"),
            [self._trial_id],
            lambda trial: with_cycle_edits(trial, cycles, included=used, reason="" if used else reason),
        )

    def label_cycles(self, cycles: Sequence[Cycle], condition: str) -> None:
        self.session.edit_trials(
            self.tr("Label cycles"),
            [self._trial_id],
            lambda trial: with_cycle_edits(trial, cycles, condition=condition),
        )

    def change_all_alike(self, wanted: bool) -> None:
        """Whether changes to channels reach every trial with the same labels."""
        self._to_all_alike = wanted

    def change_channels(self, keys: Sequence[str], changes: dict[str, Any]) -> None:
        self._change_trials(self.tr("Change channels"), lambda t: with_channels_changed(t, keys, changes))

    def set_legs(self, left: Sequence[str], right: Sequence[str]) -> None:
        def change(trial: Trial) -> Trial:
            trial = with_channels_changed(trial, left, {"side": "left"})
            return with_channels_changed(trial, right, {"side": "right"})

        self._change_trials(self.tr("Set the sides"), change)

    def set_foot(self, side: Side) -> None:
        """Whose strides cut the channels that have no side."""
        self._change_trials(self.tr("Choose the foot"), lambda trial: replace(trial, unsided_foot=side))

    def apply_montage(self, montage: Montage) -> None:
        self._change_trials(self.tr("Apply a montage"), montage.applied_to)

    def save_montage(self, name: str) -> None:
        if not name.strip():
            self.session.told.emit(self.tr("The montage was not saved, because it has no name."))
        elif trial := self.trial:
            done = self.tr("Saved. Files with these labels will be set up like this when they are imported.")
            self._on_disk(partial(save_montage, Montage.of(trial, name.strip())), done)

    def delete_montage(self, name: str) -> None:
        self._on_disk(partial(delete_montage, name), self.tr("The montage was deleted."))

    def _on_disk(self, action: Callable[[], None], done: str) -> None:
        try:
            action()
            self.session.told.emit(done)
        except InputError as error:
            self.session.failed.emit(error)

    def _change_trials(self, text: str, change: Callable[[Trial], Trial]) -> None:
        """One step to undo, with what follows from it: new EMG is checked, and new forces give events."""
        if (shown := self.trial) is None:
            return
        trials = trials_with_labels_of(self.session.study, shown) if self._to_all_alike else [shown]
        project, ids = self.session.project, [trial.id for trial in trials]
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

            self.session.edit_trials(text, ids, changed_in_full)
            if len(ids) > 1:
                self.session.told.emit(
                    self.tr("Changed in all {0} trials with these labels.").format(len(ids))
                )

        if unmeasured or stale:
            self.session.jobs.start(self.tr("Changing channels"), work, apply, owner=self)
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
        project = self.session.project

        def apply(joined: Trial) -> None:
            if self.session.study.trial(trial.id) is trial:
                self.session.edit_trials(self.tr("Add a file to the trial"), [trial.id], lambda _: joined)
                self.session.told.emit(self.tr("Added {0}. {1}.").format(path.name, joined.events_source))
                self.dismiss_refusals()
            elif current := self.session.study.trial(trial.id):
                self.attach(current, path, offset_s, ask, options)  # an edit made meanwhile must not be lost

        def failed(error: Exception) -> None:
            if not isinstance(error, NeedsAnswer):
                self.session.failed.emit(error)
            elif answer := ask(error):
                self.attach(trial, path, offset_s, ask, answer)

        self.session.jobs.start(
            self.tr("Adding {0}").format(path.name),
            lambda _: attach_file(project, trial, path, offset_s, options),
            apply,
            on_error=failed,
            owner=self,
        )
