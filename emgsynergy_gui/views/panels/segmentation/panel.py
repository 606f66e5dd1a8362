"""One trial at a time: its signals, events, cycles and channels."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLayout,
    QSplitter,
    QStackedLayout,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ....analysis.recording import Cycle, Event
from ....controllers.segmentation import RecordingPlace, SegmentationController, SegmentationState
from ....controllers.session import Session
from ....workflow.segmentation.scene import Scene
from ...dialogs.import_options import ask_import_options
from ...form_and_answer import is_narrow
from ...panel import Panel
from ...widgets import EmptyState, Notice, button, plain_label, tooltip
from .attach_dialog import AttachDialog
from .channel_table import ChannelTable
from .controls import fill_box, narrow_box
from .cycle_table import CycleTable
from .guidance import Guidance
from .notices import SegmentationNotices
from .plot_area import PlotArea
from .source_bar import SourceBar

_CYCLES_AROUND = 2.5  # shown on each side of the middle of a cycle that another panel leads to


class SegmentationPanel(Panel[SegmentationController]):
    def __init__(self, session: Session) -> None:
        super().__init__(controller := SegmentationController(session))
        self._shown = SegmentationState()
        self._place: RecordingPlace | None = None
        self._attached: dict[str, tuple[str, float]] = {}  # offered again, to try another offset

        self.trial_box = narrow_box(self.tr("Trial"), self.tr("Which of the selected trials is shown."), 14)
        self.source_bar = SourceBar()
        self.apply_button = button(
            "",
            self.tr("Detect the events of every selected trial with this source and these settings."),
            controller.detect_in_all,
        )
        self.attach_button = button(
            self.tr("Add file…"),
            self.tr("Add this trial's forces, markers or events from another file."),
            self._attach,
        )
        self.notices = SegmentationNotices()
        self.doubt = Notice()
        self.description = plain_label(muted=True, wrap=True)
        self.plot = PlotArea()
        self.traces = self.plot.traces
        self.cycle_table = CycleTable()
        self.channel_table = ChannelTable(controller)
        self._guidance = Guidance(self.notices, self.source_bar, controller)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.cycle_table, self.tr("Cycles"))
        self.tabs.addTab(self.channel_table, self.tr("Channels"))
        self.empty = EmptyState()
        self._lay_out()

        self.trial_box.activated.connect(lambda _: controller.choose_trial(self.trial_box.currentData()))
        self.source_bar.wanted.connect(controller.detect)
        self.traces.event_changed.connect(self._change_event)
        self.traces.threshold.grabbed.connect(controller.grab_threshold)
        self.traces.threshold.level_moved.connect(controller.move_threshold)
        self.traces.cycle_clicked.connect(self._cycle_clicked)
        self.plot.stage_chosen.connect(controller.choose_stage)
        self.plot.events_cleared.connect(controller.clear_events)
        self.plot.cycle_toggled.connect(lambda cycle, used: self.cycle_table.set_used([cycle], used))
        self.cycle_table.selected.connect(self._cycles_selected)
        self.cycle_table.use_changed.connect(controller.use_cycles)
        self.cycle_table.labelled.connect(controller.label_cycles)

    def _lay_out(self) -> None:
        self._sources = QWidget()
        row = QHBoxLayout(self._sources)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.source_bar)
        row.addWidget(self.apply_button)
        row.addStretch(1)
        self.trial_box.setMaximumWidth(340)
        self._bar = QGridLayout()
        self._bar.setHorizontalSpacing(14)
        self._bar.addWidget(self.trial_box, 0, 0)
        self._bar.addWidget(self._sources, 0, 1)
        self._bar.addWidget(self.attach_button, 0, 2)
        self._bar.setColumnStretch(0, 1)
        self._bar.setColumnStretch(1, 1)
        self._signals = QWidget()
        column = QVBoxLayout(self._signals)
        column.setContentsMargins(0, 0, 2, 0)
        column.setSpacing(3)
        column.addWidget(self.description)
        column.addWidget(self.plot, 1)
        column.addWidget(self.doubt)  # below, so that the events stay under the pointer when it appears
        self._splitter = QSplitter(Qt.Orientation.Horizontal)
        self._splitter.addWidget(self.tabs)
        self._content = QWidget()
        layout = QVBoxLayout(self._content)
        layout.setContentsMargins(8, 6, 8, 4)
        layout.setSpacing(4)
        layout.addLayout(self._bar)
        layout.addWidget(self.notices)
        layout.addWidget(self._splitter, 1)
        self._pages = QStackedLayout(self)
        self._pages.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._content)
        self._arrange(narrow=False)

    def _arrange(self, *, narrow: bool) -> None:
        """With no room beside the tables, the traces become one of their tabs."""
        self._narrow = narrow
        self._bar.removeWidget(self._sources)
        if narrow:
            self._bar.addWidget(self._sources, 1, 0, 1, 3)
            self.tabs.setCurrentIndex(self.tabs.insertTab(0, self._signals, self.tr("Signals")))
        else:
            self._bar.addWidget(self._sources, 0, 1)
            self._splitter.insertWidget(0, self._signals)
            self._signals.show()
            self._splitter.setCollapsible(0, False)
            self._splitter.setStretchFactor(0, 1)
            self._splitter.setSizes([700, 23 * self.fontMetrics().height()])

    def minimumSizeHint(self) -> QSize:
        """That of the narrow arrangement, which could otherwise never be reached."""
        return QSize(self.plot.minimumSizeHint().width() + 24, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._narrow != is_narrow(self):
            self._arrange(narrow=not self._narrow)

    def show_state(self, state: SegmentationState) -> None:
        before, self._shown = self._shown, state
        trial, scene = state.trial, state.scene
        if trial is None:
            self.empty.show_text(
                self.tr("No trials yet"), self.tr("Drop recordings on the window, or press Import.")
            )
        elif state.failure:
            self.empty.show_text(self.tr("This trial cannot be shown"), state.failure)
        self._pages.setCurrentWidget(self.empty if trial is None or state.failure else self._content)
        if trial is None:
            return
        fill_box(self.trial_box, {each.id: each.name for each in state.trials}, trial.id)
        self.trial_box.setToolTip(tooltip("\n".join(source.name for source in trial.sources) or trial.name))
        self.apply_button.setText(self.tr("Use for all {0}").format(len(state.trials)))
        self.apply_button.setVisible(len(state.trials) > 1 and trial.detection.source != "none")
        self.plot.stage.setCurrentIndex(self.plot.stage.findData(state.stage))
        # Not until its own scene has come, so that no edit lands on another trial.
        ready = scene is not None and scene.trial.id == trial.id
        for widget in (self._sources, self.notices, self.plot, self.doubt, self.tabs, self.attach_button):
            widget.setEnabled(ready)
        if scene is None or not ready:
            self.description.setText(self.tr("Reading the signals…"))
            return
        if scene is not before.scene:
            self._show_scene(scene, state)
        self.description.setText(self._described(scene))
        levels = [lane.level for lane in scene.signals.guides if lane.level is not None]
        level = (trial.detection.threshold or levels[0]) if levels else None
        self.traces.show_events(trial.events, level)
        # After a refusal, too: the bar must not go on naming a source that gave no events.
        if scene.trial is trial and (scene is not before.scene or state.refusals is not before.refusals):
            self.source_bar.show_scene(scene, level)
        self._guidance.show(scene, state)
        doubt = self._guidance.doubt(state.spoiled)
        self.doubt.show_text(doubt, "warning", self.tr("Undo the edit"), self.controller.undo_event_edit)
        if state.place and state.place is not self._place and scene.trial is trial:
            self._place = state.place
            self._show_place(scene, state.place)

    def _show_scene(self, scene: Scene, state: SegmentationState) -> None:
        trial = scene.trial
        self.plot.show_scene(scene)
        for widget in (self.source_bar, self.attach_button):
            widget.setVisible(not trial.points_per_cycle)
        self.cycle_table.show_cycles(
            trial.id, scene.cycles, list(state.conditions), not trial.points_per_cycle
        )
        self.traces.select_cycles(self.cycle_table.cycles)
        self.channel_table.show_trial(trial, scene.unsided_foot, state.alike)

    def _show_place(self, scene: Scene, place: RecordingPlace) -> None:
        self.tabs.setCurrentWidget(self._signals if self._narrow else self.cycle_table)
        self.plot.show_channel(place.channel_key)
        if place.seconds is not None and (cycle := scene.cycle_at(place.seconds, place.channel_key)):
            reach_s = _CYCLES_AROUND * cycle.duration_s
            self.traces.show_times(place.seconds - reach_s, place.seconds + reach_s)
            self.cycle_table.select(cycle, False)

    def _described(self, scene: Scene) -> str:
        trial, parts = scene.trial, [scene.trial.events_source]
        if trial.events_edited and trial.detection.source != "none":
            parts.append(self.tr("edited by hand"))
        if hidden := len(trial.emg) - sum(len(block.lanes) for block in scene.blocks):
            parts.append(self.tr("empty channels not drawn: {0}").format(hidden))
        text = "; ".join(parts)
        return text[:1].upper() + text[1:]

    def _change_event(self, old: Event | None, new: Event | None) -> None:
        self.controller.change_event(old, new)
        self.traces.event_lines.choose(new if new in self.traces.event_lines.events else None)

    def _cycle_clicked(self, cycle: Cycle, extend: bool) -> None:
        if not self._narrow:
            self.tabs.setCurrentWidget(self.cycle_table)
        view = self.traces.view
        self.cycle_table.select(cycle, extend)
        self.traces.show_times(*view)  # what was clicked stays under the pointer

    def _cycles_selected(self, cycles: list[Cycle]) -> None:
        self.traces.select_cycles(cycles)
        if len(cycles) == 1:
            self.traces.reveal(cycles[0].start_s, cycles[0].end_s)

    def _attach(self) -> None:
        if trial := self._shown.trial:
            dialog = AttachDialog(trial, self, *self._attached.get(trial.id, ()))
            dialog.accepted.connect(lambda: self._attach_chosen(dialog))
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

    def _attach_chosen(self, dialog: AttachDialog) -> None:
        if trial := self._shown.trial:
            self._attached = {trial.id: (str(dialog.path), dialog.offset.value())}
            ask = partial(ask_import_options, self, dialog.path)
            self.controller.attach(trial, dialog.path, dialog.offset.value(), ask)
