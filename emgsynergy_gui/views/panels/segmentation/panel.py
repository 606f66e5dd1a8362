"""One trial at a time: its signals, events, cycles and channels."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QStackedLayout, QTabWidget, QVBoxLayout, QWidget

from ....analysis.errors import InputError
from ....analysis.recording import Cycle, Event
from ....analysis.segmentation.detection import Detection
from ....controllers.segmentation import Segmenting
from ....controllers.session import Session
from ....project.cycles import with_cycle_edits
from ....project.study import Trial, new_id
from ....workflow.segmentation.events import with_event_changed, without_events
from ...dialogs.import_options import ask_import_options
from ...panel import SessionPanel
from ...widgets import EmptyState, button, plain_label, tooltip
from .attach_dialog import AttachDialog
from .channel_table import ChannelTable
from .controls import fill_box, narrow_box
from .cycle_table import CycleTable
from .guidance import Guidance
from .notices import SegmentationNotices
from .plot_area import PlotArea
from .scene import Scene, build_scene
from .source_bar import SourceBar


class SegmentationPanel(SessionPanel):
    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(session, parent)
        self._segmenting = Segmenting(session, self)
        self._trial_id = ""
        self._shown_study: object = None  # with the trial, what the latest scene was asked for
        self._refusals: list[InputError] = []
        self._drag = ""
        self._attached: dict[str, tuple[str, float]] = {}  # offered again, to try another offset
        self._included: set[object] = set()

        self.trial_box = narrow_box(self.tr("Trial"), self.tr("Which of the selected trials is shown."), 14)
        self.source_bar = SourceBar()
        self.apply_button = button(
            "",
            self.tr("Detect the events of every selected trial with this source and these settings."),
            self._apply_to_all,
        )
        self.attach_button = button(
            self.tr("Add file…"),
            self.tr("Add this trial's forces, markers or events from another file."),
            self._attach,
        )
        self.notices = SegmentationNotices()
        self.description = plain_label(muted=True, wrap=True)
        self.plot = PlotArea()
        self.traces = self.plot.traces
        self.cycle_table = CycleTable()
        self.channel_table = ChannelTable(session, self._segmenting)
        self._guidance = Guidance(self.notices, self.source_bar, self.channel_table)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.cycle_table, self.tr("Cycles"))
        self.tabs.addTab(self.channel_table, self.tr("Channels"))
        self.empty = EmptyState()
        self._lay_out()

        self.trial_box.activated.connect(self._trial_chosen)
        self.source_bar.wanted.connect(self._detect)
        self._segmenting.refused.connect(self._refused)
        self.traces.event_changed.connect(self._change_event)
        self.traces.threshold_grabbed.connect(self._begin_drag)
        self.traces.threshold_moved.connect(self._move_threshold)
        self.traces.cycle_clicked.connect(self._cycle_clicked)
        self.plot.events_cleared.connect(self._clear_events)
        self.plot.cycle_toggled.connect(lambda cycle, used: self.cycle_table.set_used([cycle], used))
        self.cycle_table.selected.connect(self._cycles_selected)
        self.cycle_table.edited.connect(self._edit_cycles)

    def _lay_out(self) -> None:
        bar = QHBoxLayout()
        bar.addWidget(self.trial_box, 3)
        self.trial_box.setMaximumWidth(340)
        bar.addSpacing(8)
        bar.addWidget(self.source_bar)
        bar.addWidget(self.apply_button)
        bar.addStretch(1)
        bar.addWidget(self.attach_button)
        left = QWidget()
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 2, 0)
        column.setSpacing(3)
        column.addWidget(self.description)
        column.addWidget(self.plot, 1)
        splitter = QSplitter(Qt.Orientation.Horizontal)
        splitter.addWidget(left)
        splitter.addWidget(self.tabs)
        splitter.setCollapsible(0, False)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([700, 25 * self.fontMetrics().height()])
        self._content = QWidget()
        layout = QVBoxLayout(self._content)
        layout.setContentsMargins(8, 6, 8, 4)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(self.notices)
        layout.addWidget(splitter, 1)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._content)

    @property
    def trial(self) -> Trial | None:
        return self.session.study.trial(self._trial_id)

    def refresh(self) -> None:
        trials = self.session.selected_trials
        if not trials:
            self._trial_id, self._shown_study, self.traces.scene = "", None, None
            self.empty.show_text(
                self.tr("No trials yet"), self.tr("Drop recordings on the window, or press Import.")
            )
            self._pages.setCurrentWidget(self.empty)
            return
        trial = next((trial for trial in trials if trial.id == self._trial_id), trials[0])
        fill_box(self.trial_box, {each.id: each.name for each in trials}, trial.id)
        self.trial_box.setToolTip(tooltip("\n".join(source.name for source in trial.sources) or trial.name))
        self.apply_button.setText(self.tr("Use for all {0}").format(len(trials)))
        self.apply_button.setVisible(len(trials) > 1 and trial.detection.source != "none")
        if trial.id != self._trial_id:
            self._trial_id, self._refusals = trial.id, []
            self._set_editable(False)  # until its own scene has come, so that no edit lands on another trial
        if self._shown_study != (self.session.study, trial.id):
            self._shown_study = self.session.study, trial.id
            project, earlier = self.session.project, self.traces.scene
            self._pages.setCurrentWidget(self._content)
            self.session.jobs.start(
                "",
                lambda _: build_scene(project, trial, earlier),
                self._show_scene,
                on_error=self._show_failure,
                key="segmentation scene",
                owner=self,
            )

    def _set_editable(self, editable: bool) -> None:
        for widget in (
            self.source_bar,
            self.notices,
            self.plot,
            self.tabs,
            self.apply_button,
            self.attach_button,
        ):
            widget.setEnabled(editable)

    def _show_failure(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            self.session.failed.emit(error)
        self.empty.show_text(self.tr("This trial cannot be shown"), str(error))
        self._pages.setCurrentWidget(self.empty)

    def _show_scene(self, scene: Scene) -> None:
        trial = scene.trial
        if trial.id != self._trial_id:
            return
        self._set_editable(True)
        levels = [lane.level for lane in scene.signals.guides if lane.level is not None]
        level = (trial.detection.threshold or levels[0]) if levels else None
        self.traces.show_scene(scene)
        if trial is self.trial:
            self.traces.show_events(trial.events, level)
            self.source_bar.show_scene(scene, level)
        for widget in (self.source_bar, self.attach_button, self.plot.hint):
            widget.setVisible(not trial.points_per_cycle)
        self.description.setText(self._described(scene))
        trials = self.session.study.trials
        conditions = {t.condition for t in trials} | {e.condition for t in trials for e in t.cycle_edits}
        self.cycle_table.show_cycles(
            trial.id, scene.cycles, sorted(conditions - {""}), not trial.points_per_cycle
        )
        self.traces.select_cycles(self.cycle_table.cycles)
        self.channel_table.show_trial(trial, scene.unsided_foot)
        self.plot.show_hint()
        self._guidance.show(scene, self._refusals, partial(self._refused, []))
        self._explain_unused(scene)

    def _described(self, scene: Scene) -> str:
        trial, parts = scene.trial, [scene.trial.events_source]
        if trial.events_edited and trial.detection.source != "none":
            parts.append(self.tr("edited by hand"))
        if hidden := len(trial.emg) - sum(len(block.lanes) for block in scene.blocks):
            parts.append(self.tr("empty channels not drawn: {0}").format(hidden))
        text = "; ".join(parts)
        return text[:1].upper() + text[1:]

    def _explain_unused(self, scene: Scene) -> None:
        """Ticking a cycle that has no samples changes nothing, which must not look like a lost click."""
        if scene.trial is self.trial:
            wanted, self._included = self._included, set()
            for cycle in (item.cycle for item in scene.cycles):
                if cycle.rejected and (cycle.side, cycle.start_s) in wanted:
                    self.session.told.emit(self.tr("This cycle cannot be used. {0}.").format(cycle.rejected))

    def _trial_chosen(self, _row: int) -> None:
        self._trial_id, self._refusals = self.trial_box.currentData(), []
        self._set_editable(False)
        self._shown_study = None
        self.refresh()

    def _detect(self, detection: Detection | None, merge: str = "") -> None:
        if trial := self.trial:
            self._segmenting.detect([trial], detection, merge)

    def _apply_to_all(self) -> None:
        if trial := self.trial:
            # Which foot lands on a plate differs from walk to walk, so those answers are not copied.
            others = [each for each in self.session.selected_trials if each is not trial]
            self._segmenting.detect(others, replace(trial.detection, sides=()))

    def _refused(self, problems: list[InputError]) -> None:
        if problems or self._refusals:
            self._refusals, self._shown_study = problems, None
            self.refresh_soon()

    def _begin_drag(self) -> None:
        self._drag = new_id()

    def _move_threshold(self, level: float) -> None:
        if trial := self.trial:
            self._detect(replace(trial.detection, threshold=level), self._drag)

    def _change_event(self, old: Event | None, new: Event | None) -> None:
        trial = self.trial
        if trial is None or trial.points_per_cycle or old == new:
            return
        text = (
            self.tr("Add an event")
            if not old
            else self.tr("Change an event")
            if new
            else self.tr("Delete an event")
        )
        changed = with_event_changed(trial, old, new)
        self.session.edit_trials(text, [trial.id], lambda _: changed)
        self.traces.show_events(changed.events, self.traces.level)
        self.traces.choose(new)

    def _clear_events(self) -> None:
        self.session.edit_trials(self.tr("Delete all events"), [self._trial_id], without_events)

    def _cycle_clicked(self, cycle: Cycle, extend: bool) -> None:
        self.tabs.setCurrentWidget(self.cycle_table)
        view = self.traces.view
        self.cycle_table.select(cycle, extend)
        self.traces.show_times(*view)  # a double click must find the traces where they were

    def _cycles_selected(self, cycles: list[Cycle]) -> None:
        self.traces.select_cycles(cycles)
        if len(cycles) == 1:
            self.traces.reveal(cycles[0].start_s, cycles[0].end_s)

    def _edit_cycles(self, text: str, cycles: list[Cycle], changes: dict[str, Any]) -> None:
        self._included = {(cycle.side, cycle.start_s) for cycle in cycles if changes.get("included")}
        self.session.edit_trials(
            text, [self._trial_id], lambda trial: with_cycle_edits(trial, cycles, **changes)
        )

    def _attach(self) -> None:
        if trial := self.trial:
            dialog = AttachDialog(trial, self, *self._attached.get(trial.id, ()))
            dialog.accepted.connect(lambda: self._attach_chosen(dialog))
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

    def _attach_chosen(self, dialog: AttachDialog) -> None:
        if trial := self.trial:
            self._attached = {trial.id: (str(dialog.path), dialog.offset.value())}
            ask = partial(ask_import_options, self, dialog.path)
            self._segmenting.attach(trial, dialog.path, dialog.offset.value(), ask)
