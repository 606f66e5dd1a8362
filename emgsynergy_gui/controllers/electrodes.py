"""The Electrodes panel: the trial and channel in view, the technician's decisions, and the folder watch."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from pydantic import ValidationError
from PySide6.QtCore import Signal

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..analysis.quality.model import Limits
from ..analysis.quality.outline import Sketch, sketch_channels
from ..analysis.recording import Recording
from ..charts.section import Section
from ..project.electrodes import ChannelVerdict, Screening, screen, visit_of, with_overrule, with_use
from ..project.folders import safe_file_name
from ..project.lab_limits import set_lab_limits
from ..project.recipes import explain
from ..project.study import Trial
from ..reports.sections.without_channel import shift_section
from ..workflow.electrodes.visit import (
    LostMuscle,
    VisitCheck,
    absences,
    check_visits,
    lost_muscle,
    sharing_muscles,
)
from ..workflow.electrodes.without_channel import shift_without
from .controller import Controller
from .folder_watch import FolderWatch
from .report_settings import remembered_report_options
from .session import Session
from .settings import last_folder, remember_folder


@dataclass(frozen=True, eq=False)
class SketchedRecording:
    recording: Recording
    sketches: Mapping[str, Sketch]  # by channel key


@dataclass(frozen=True, eq=False)
class ElectrodesState:
    has_trials: bool
    limits: Limits
    visit: VisitCheck | None = None  # None where the selection holds nothing to check
    lost: LostMuscle | None = None
    # The rest is of the trial in view, and empty while the whole visit is.
    trial: Trial | None = None
    screening: Screening | None = None
    absent_from: Mapping[str, tuple[Trial, ...]] = field(default_factory=dict)  # by channel key
    signals: SketchedRecording | None = None  # None while they load
    key: str | None = None  # of the channel in the close-up

    @property
    def channel(self) -> ChannelVerdict | None:
        return self.screening.channel(self.key) if self.screening and self.key is not None else None


class ElectrodesController(Controller[ElectrodesState]):
    shift_found = Signal(str, object)  # a channel's name, and a Section on the synergies with and without it
    bad_electrode_arrived = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.watch = FolderWatch(session, self)
        self._selection: tuple[str, ...] = ()
        self._trial_id: str | None = None
        self._key: str | None = None
        self._signals: SketchedRecording | None = None
        self._signals_of: object = None
        self.watch.arrived.connect(self._announce)
        session.replaced.connect(self._forget)

    @property
    def _trial(self) -> Trial | None:
        return self.session.study.trial(self._trial_id or "")

    def show_trial(self, trial_id: str | None) -> None:
        """None shows the whole visit."""
        self._trial_id = trial_id
        self.refresh()

    def open_channel(self, key: str | None) -> None:
        """None closes the close-up."""
        self._key = key
        if self.state:
            self.publish(replace(self.state, key=key))

    def set_use(self, key: str, use: bool) -> None:
        """In every trial that shares the muscle set of the one in view."""
        if trial := self._trial:
            ids = [other.id for other in sharing_muscles(self.session.study, trial)]
            text = self.tr("Put a channel back") if use else self.tr("Leave a channel out")
            self.session.edit(text, lambda study: with_use(study, ids, key, use))

    def overrule(self, trials: tuple[Trial, ...], key: str, verdict: str, note: str) -> None:
        """A blank verdict leaves it to the check."""
        ids = [trial.id for trial in trials]
        self.session.edit(
            self.tr("Overrule a verdict"), lambda study: with_overrule(study, ids, key, verdict, note.strip())
        )

    def leave_out_trials(self, trials: tuple[Trial, ...]) -> None:
        ids = [trial.id for trial in trials]
        self.session.edit_trials(self.tr("Leave out trials"), ids, lambda t: replace(t, included=False))

    def add_notch(self) -> None:
        self._change_filters(self.tr("Add a mains notch"), {"notch": "auto"})

    def filter_heartbeat(self) -> None:
        self._change_filters(self.tr("Add a 30 Hz high-pass"), {"against_heartbeat": True})

    def effect_of(self, limits: Limits) -> str:
        """What other limits would make of the trial in view; blank if there is none."""
        if not (trial := self._trial):
            return ""
        headline = screen(replace(self.session.study, limits=limits), trial).headline
        return self.tr("With these limits, {trial}: {headline}.").format(trial=trial.name, headline=headline)

    def set_limits(self, limits: Limits, *, for_lab: bool) -> None:
        if limits != self.session.study.limits:
            self.session.edit(self.tr("Change the limits"), lambda study: replace(study, limits=limits))
        if for_lab:
            try:
                set_lab_limits(limits)
            except InputError as error:
                self.session.failed.emit(error)

    def find_shift(self) -> None:
        """Fits the synergies with and without the channel in the close-up."""
        project, trial, channel = self.session.project, self._trial, self.state and self.state.channel
        if not trial or not channel:
            return

        def work(progress: Progress) -> Section:
            shift = shift_without(project, trial, channel.info.key, progress)
            return shift_section(shift, channel.spoken_name)

        def done(section: Section) -> None:
            if self.session.study is project.study:
                self.shift_found.emit(channel.name, section)
            else:
                self.session.told.emit(self.tr("The comparison was dropped, because the study has changed."))

        title = self.tr("Finding the synergies with and without the channel")
        self.session.jobs.start(title, work, done, key="shift", owner=self)

    def suggested_pdf(self, visit: VisitCheck) -> Path:
        last = visit.trials[-1]
        parts = self.tr("Electrode check"), last.subject, last.visit, last.recorded_on
        return last_folder() / f"{safe_file_name(' '.join(filter(None, parts)))}.pdf"

    def save_pdf(self, visit: VisitCheck, path: Path) -> None:
        remember_folder(path.parent)
        project, ids = self.session.project, tuple(trial.id for trial in visit.trials)
        options = replace(remembered_report_options(), kind="electrode", trial_ids=ids)

        def work(progress: Progress) -> None:
            from ..reports.export.exports import write_report

            write_report(project, path, options, progress)

        saved = self.tr("Saved {name}").format(name=path.name)
        self.session.jobs.start(self.tr("Writing the PDF"), work, lambda _: self.session.told.emit(saved))

    def refresh(self) -> None:
        study = self.session.study
        selected = [trial for trial in self.session.selected_trials if trial.quality is not None]
        state = ElectrodesState(bool(study.trials), study.limits)
        earlier, self._selection = self._selection, tuple(trial.id for trial in selected)
        if selected:
            (visit,) = check_visits(study, visit_of(study, selected[0]))
            gone = self._trial_id is not None and self._trial not in visit.trials
            if self._selection != earlier or gone or len(visit.trials) == 1:
                # The latest trial tells how the electrodes are now.
                self._trial_id = next(t.id for t in reversed(visit.trials) if t.id in self._selection)
            state = replace(state, visit=visit, lost=lost_muscle(study, visit))
        if selected and (trial := self._trial):
            self._load_signals(trial)
            state = replace(
                state,
                trial=trial,
                screening=screen(study, trial),
                absent_from=absences(study, trial),
                signals=self._signals,
                key=self._key,
            )
        self.publish(state)

    def _load_signals(self, trial: Trial) -> None:
        wanted, project = (trial.recording_id, [info.key for info in trial.emg]), self.session.project
        if wanted == self._signals_of:
            return
        self._signals_of, self._signals = wanted, None

        def work(_: Progress) -> SketchedRecording:
            recording = project.recording(trial)
            return SketchedRecording(recording, sketch_channels(recording.emg))

        self.session.jobs.start("", work, self._take_signals, key="sketches", owner=self)

    def _take_signals(self, signals: SketchedRecording) -> None:
        self._signals = signals
        if self.state and self.state.trial:
            self.publish(replace(self.state, signals=signals))

    def _change_filters(self, action: str, filters: Mapping[str, object]) -> None:
        try:
            recipe = self.session.study.recipe.with_choices(filters=filters)
        except ValidationError as error:
            headline = self.tr("The recipe cannot take this filter.")
            remedy = self.tr("Change it under Processing.")
            self.session.failed.emit(
                InputError(headline, explain(error.errors()), remedy, place="processing")
            )
            return
        self.session.edit(action, lambda study: replace(study, recipe=recipe))
        self.session.told.emit(self.tr("The recipe's filters have changed, for every channel and trial."))

    def _forget(self) -> None:
        self._key = self._signals_of = None
        self._selection = ()

    def _announce(self, trial_id: str) -> None:
        session = self.session
        if trial := session.study.trial(trial_id):
            self._trial_id, screening = trial_id, screen(session.study, trial)
            session.told.emit(f"{trial.name}: {screening.headline}")
            session.panel_wanted.emit("electrodes")
            if screening.verdict == "bad":
                self.bad_electrode_arrived.emit()
