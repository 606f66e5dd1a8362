"""The choice of where a trial's events come from, with only the settings that this source has."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QHBoxLayout, QMenu, QPushButton, QWidget

from ....analysis.recording import Side
from ....analysis.segmentation.detection import SOURCE_NAMES, Detection
from ....workflow.segmentation.scene import Scene
from ...widgets import no_mnemonic, plain_label, tooltip
from .controls import described, fill_box, narrow_box
from .words import foot_names

_BEST = "best"
_WITH_SIGNAL = ("velocity", "switches", "trigger")


class SourceBar(QWidget):
    wanted = Signal(object)  # a Detection, or None for the best available

    def __init__(self) -> None:
        super().__init__()
        self._detection = Detection()
        self._scene: Scene | None = None
        self.source = narrow_box(self.tr("Events from"), self.tr("Where this trial's events come from."), 13)
        self.source.setPlaceholderText(self.tr("Choose…"))
        self.source.activated.connect(self._source_chosen)
        self.signal = narrow_box(
            self.tr("Signal"), self.tr("The channel or marker that gives the events."), 11
        )
        self.signal.activated.connect(lambda _: self._change(signal=self.signal.currentData()))
        self.threshold = QDoubleSpinBox(decimals=1, minimum=0.5)
        self.threshold.setKeyboardTracking(False)
        self.threshold.setAccessibleName(self.tr("Threshold"))
        self.threshold.setToolTip(tooltip(self.tr("The threshold. Its green line can also be dragged.")))
        self.threshold.valueChanged.connect(lambda value: self._change(threshold=value))
        self.window_length = QDoubleSpinBox(
            decimals=2, minimum=0.05, maximum=3600, singleStep=0.25, suffix=" s"
        )
        self.window_length.setKeyboardTracking(False)
        described(self.window_length, self.tr("Window"), self.tr("The length of each window."))
        self.window_length.valueChanged.connect(lambda value: self._change(window_s=value))
        self.inverted = described(
            QCheckBox(self.tr("Invert")), "", self.tr("For a signal that reads low when on.")
        )
        self.inverted.clicked.connect(lambda checked: self._change(inverted=checked))
        self.feet = QPushButton(self.tr("Feet"))
        self.feet.setToolTip(
            tooltip(self.tr("Which foot is on each plate or switch; on a shared one, the first."))
        )
        self.feet_menu = QMenu(self)
        self.feet_menu.aboutToShow.connect(self._list_feet)
        self.feet.setMenu(self.feet_menu)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(plain_label(self.tr("Events from")))
        for widget in (
            self.source,
            self.signal,
            self.threshold,
            self.window_length,
            self.inverted,
            self.feet,
        ):
            layout.addWidget(widget)
            widget.setVisible(widget is self.source)

    def show_scene(self, scene: Scene, level: float | None) -> None:
        self._scene = scene
        detection = self._detection = scene.trial.detection
        # Any channel may be a switch, a trigger or a speed, whatever it is called.
        spare = {c.key: c.key for c in scene.trial.channels if c.role != "emg"}
        markers = {label: label for label in scene.signals.markers}
        offered = {
            *scene.signals.sources,
            detection.source,
            *(_WITH_SIGNAL if spare else ["velocity"] * bool(markers)),
        }
        sources = {source: self.tr(name) for source, name in SOURCE_NAMES.items() if source in offered}
        fill_box(self.source, {_BEST: self.tr("Best available"), **sources}, detection.source)
        signals = {"": self.tr("Automatic"), **spare, **(markers if detection.source == "velocity" else {})}
        fill_box(self.signal, signals, detection.signal)
        in_newtons = any(lane.level is not None and "(N)" in lane.name for lane in scene.signals.guides)
        for box, value in ((self.threshold, level or 0), (self.window_length, detection.window_s)):
            box.blockSignals(True)
            if box is self.threshold:
                box.setMaximum(2000 if in_newtons else 95)
                box.setSuffix(" N" if in_newtons else " %")
            box.setValue(value)
            box.blockSignals(False)
        self.inverted.setChecked(detection.inverted)
        self.signal.setVisible(detection.source in _WITH_SIGNAL)
        self.threshold.setVisible(level is not None)
        self.window_length.setVisible(detection.source == "windows")
        self.inverted.setVisible(detection.source in ("switches", "trigger"))
        self.feet.setVisible(bool(scene.signals.sensors))

    def _source_chosen(self, _row: int) -> None:
        source, scene = self.source.currentData(), self._scene
        if source == _BEST or scene is None:
            self.wanted.emit(None)
        elif source in _WITH_SIGNAL and source not in scene.signals.sources:
            self._ask_signal(Detection(source), scene)
        else:
            self.wanted.emit(Detection(source))

    def _ask_signal(self, detection: Detection, scene: Scene) -> None:
        """No channel is named like this source, so nothing is detected until the user picks one."""
        self._detection = detection
        names = [channel.key for channel in scene.trial.channels if channel.role != "emg"]
        names += scene.signals.markers if detection.source == "velocity" else ()
        self.signal.setPlaceholderText(self.tr("Which signal?"))
        fill_box(self.signal, {name: name for name in names}, None)
        for widget in (self.threshold, self.window_length, self.inverted, self.feet):
            widget.hide()
        self.signal.show()
        self.signal.setFocus()

    def _change(self, **changes: Any) -> None:
        self.wanted.emit(replace(self._detection, **changes))

    def name_foot(self, sensor: str, side: Side) -> None:
        self._change(sides=tuple({**dict(self._detection.sides), sensor: side}.items()))

    def _list_feet(self) -> None:
        self.feet_menu.clear()
        for sensor, found in self._scene.signals.sensors.items() if self._scene else ():
            for side, name in foot_names().items():
                action = self.feet_menu.addAction(no_mnemonic(f"{sensor}: {name.lower()}"))
                action.setCheckable(True)
                action.setChecked(dict(self._detection.sides).get(sensor, found) == side)
                action.triggered.connect(partial(self._foot_chosen, sensor, side))
            self.feet_menu.addSeparator()
        if self._detection.source == "plates":
            action = self.feet_menu.addAction(self.tr("Estimate the strikes just off the plates"))
            action.setCheckable(True)
            action.setChecked(self._detection.estimate)
            action.triggered.connect(lambda: self._change(estimate=not self._detection.estimate))

    def _foot_chosen(self, sensor: str, side: Any, _checked: bool = False) -> None:
        self.name_foot(sensor, side)
