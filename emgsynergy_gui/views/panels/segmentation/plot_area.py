"""The traces with their overview, their controls and the menu for editing events."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QMenu,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ....analysis.recording import Event, EventKind
from ....workflow.segmentation.scene import Scene
from ...plots.saving import save_picture
from ...widgets import plain_label, tooltip
from .controls import described, fill_box
from .overview import OverviewStrip
from .traces import TraceView, is_long
from .words import event_text, kind_names, side_names

_KINDS: tuple[EventKind, ...] = ("foot_strike", "foot_off", "onset", "end")


def _tool(text: str, tip: str, action: Callable[[], object]) -> QToolButton:
    tool = described(QToolButton(autoRaise=True), tip, tip)
    tool.setText(text)
    tool.clicked.connect(lambda: action())
    return tool


class PlotArea(QWidget):
    events_cleared = Signal()
    cycle_toggled = Signal(object, bool)
    stage_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.traces = traces = TraceView()
        self.overview = OverviewStrip()
        self.overview.hide()
        self.menu = QMenu(self)
        self._scroller = scroller = QScrollArea()
        scroller.setWidgetResizable(True)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setWidget(traces)
        scroller.setMinimumWidth(traces.minimumWidth() + 20)
        tip = self.tr("The EMG as recorded, or after the recipe's filters. The analysis is not changed.")
        self.stage = described(QComboBox(), self.tr("Signal shown"), tip)
        stages = {"raw": self.tr("Raw"), "filtered": self.tr("Filtered"), "envelope": self.tr("Envelope")}
        fill_box(self.stage, stages, "raw")
        tip = self.tr("One scale for all muscles, to compare their sizes. Otherwise each fills its own row.")
        self.same_scale = described(QCheckBox(self.tr("Same scale")), "", tip)
        self.hint = plain_label(muted=True)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.gain_down = _tool("−", self.tr("Smaller traces (↓)"), partial(traces.change_gain, -1))
        self.gain_up = _tool("+", self.tr("Larger traces (↑)"), partial(traces.change_gain, 1))
        row = QHBoxLayout()
        row.setSpacing(2)
        row.addWidget(self.stage)
        row.addSpacing(10)
        for widget in (plain_label(self.tr("Gain")), self.gain_down, self.gain_up, self.same_scale):
            row.addWidget(widget)
        row.addStretch(1)
        row.addWidget(plain_label(self.tr("Zoom")))
        row.addWidget(_tool("−", self.tr("Zoom out (wheel, or −)"), partial(traces.zoom, 2)))
        row.addWidget(_tool("+", self.tr("Zoom in (wheel, or +)"), partial(traces.zoom, 0.5)))
        tip = self.tr("Show the whole recording at the usual gain (double-click, or Home)")
        row.addWidget(_tool(self.tr("All"), tip, traces.reset_view))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(scroller, 1)
        layout.addWidget(self.overview)
        layout.addLayout(row)
        layout.addWidget(self.hint)
        self.stage.activated.connect(lambda _: self.stage_chosen.emit(self.stage.currentData()))
        self.same_scale.toggled.connect(traces.share_scale)
        self.overview.time_chosen.connect(self._centre_on)
        traces.view_changed.connect(self._follow_view)
        traces.event_lines.chosen_changed.connect(self.show_hint)
        traces.menu_wanted.connect(self._open_menu)
        self.show_hint()

    def show_scene(self, scene: Scene) -> None:
        self.overview.setVisible(is_long(scene))
        if is_long(scene):
            self.overview.show_scene(scene)
        self.traces.show_scene(scene)
        for widget in (self.stage, self.hint):
            widget.setVisible(not scene.trial.points_per_cycle)

    def show_channel(self, key: str) -> None:
        """Marks its row, and scrolls to it."""
        self.traces.pick_channel(key)
        for lane in self.traces.lanes.lanes if self.traces.lanes else ():
            if lane.lane.key == key:
                self._scroller.ensureVisible(0, round(lane.middle))

    def show_hint(self) -> None:
        if chosen := self.traces.event_lines.chosen:
            self._hint(self.tr("{0}. ← and → move it; Delete removes it.").format(event_text(chosen)))
            return
        kinds = {event.kind for event in self.traces.event_lines.events}
        legend = self.tr("Solid lines are onsets, dashed ends. ") if "end" in kinds else ""
        legend = (
            self.tr("Solid lines are foot strikes, dashed foot-offs. ") if "foot_off" in kinds else legend
        )
        self._hint(legend + self.tr("Drag an event to move it; right-click to add or delete one."))

    def _hint(self, text: str) -> None:
        self.hint.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width()))
        self.hint.setToolTip(tooltip(text))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.show_hint()

    def _follow_view(self) -> None:
        self.overview.region.setRegion(self.traces.view)

    def _centre_on(self, time_s: float) -> None:
        half_s = (self.traces.view[1] - self.traces.view[0]) / 2
        self.traces.show_times(time_s - half_s, time_s + half_s)

    def _open_menu(self, point: QPoint) -> None:
        if (scene := self.traces.shown) is None:
            return
        self.menu.clear()
        if not scene.trial.points_per_cycle:
            self._offer_edits(point)
            self.menu.addSeparator()
        self.menu.addAction(self.tr("Show all") + "\t" + self.tr("Double-click"), self.traces.reset_view)
        self.menu.addAction(self.tr("Copy picture"), self.traces.copy_picture)
        self.menu.addAction(self.tr("Save as PNG…"), lambda: save_picture(self.traces, scene.trial.name))
        self.menu.popup(self.traces.mapToGlobal(point))

    def _offer_edits(self, point: QPoint) -> None:
        chosen = self.traces.event_lines.chosen
        if chosen:
            self._offer(self.tr("Delete this event"), chosen, None)
            self.menu.addSeparator()
            for kind in _KINDS:
                if kind != chosen.kind:
                    self._offer(
                        self.tr("Change to {0}").format(kind_names()[kind].lower()),
                        chosen,
                        replace(chosen, kind=kind),
                    )
            self.menu.addSeparator()
            for side, name in side_names().items():
                if side != chosen.side:
                    self._offer(
                        self.tr("Change to {0}").format(name.lower()),
                        chosen,
                        replace(chosen, side=side, label=""),
                    )
        else:
            if item := self.traces.cycle_at(QPointF(point)):
                use = bool(item.cycle.rejected)
                text = self.tr("Include this cycle") if use else self.tr("Reject this cycle")
                self.menu.addAction(text, lambda: self.cycle_toggled.emit(item.cycle, use))
                self.menu.addSeparator()
            new = self.traces.new_event_at(QPointF(point))
            for kind in _KINDS:
                self._offer(
                    self.tr("Add {0} here").format(kind_names()[kind].lower()), None, replace(new, kind=kind)
                )
            if self.traces.event_lines.events:
                self.menu.addSeparator()
                self.menu.addAction(self.tr("Delete all events"), self.events_cleared.emit)

    def _offer(self, text: str, old: Event | None, new: Event | None) -> None:
        self.menu.addAction(text, lambda: self.traces.event_changed.emit(old, new))
