"""One channel from close by: a finding's stretch of signal, and what can be done about the channel."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from ....analysis.quality.findings import ElectrodeFinding, stretch_words
from ....analysis.quality.model import Stretch
from ....analysis.quality.outline import Spectrum
from ....analysis.recording import Channel
from ....charts.units import readable_unit
from ....reports.figures.electrodes import close_up, view_at, view_of
from ...plots.chart_view import ChartCanvas
from ...widgets import button, plain_label, tooltip
from .row_text import Row

_MOMENT_S = 1.0
_NARROWEST_S = 0.02


def _in_readable_unit(channel: Channel) -> Channel:
    sizes = np.abs(channel.samples[:: len(channel.samples) // 20_000 + 1])
    sizes = sizes[np.isfinite(sizes)]
    factor, unit = readable_unit(channel.unit, float(np.percentile(sizes, 99.5)) if sizes.size else 0.0)
    return replace(channel, samples=channel.samples * factor, unit=unit)


class CloseUp(QWidget):
    closed = Signal()
    overrule_wanted = Signal()
    shift_wanted = Signal()
    use_toggled = Signal(str, bool)

    def __init__(self) -> None:
        super().__init__()
        self.row: Row | None = None
        self.view: Stretch | None = None  # None for the whole recording
        self._signal: tuple[Channel, Spectrum] | None = None
        self.title = plain_label(bold=True)
        self.title.setMinimumWidth(60)
        self.places = QComboBox(minimumContentsLength=22)
        self.places.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.places.setToolTip(tooltip(self.tr("Which stretch of the signal is shown")))
        self.places.setAccessibleName(self.tr("Stretch shown"))
        self.places.activated.connect(self._go_to)
        self.closer = self._small(
            "+", self.tr("Zoom in; or turn the wheel over the trace"), lambda: self._zoom(1 / 3)
        )
        self.wider = self._small("−", self.tr("Zoom out; a double click shows all"), lambda: self._zoom(3))
        tip = self.tr("Find the synergies with and without this channel, and see how far they move")
        self.shift = button(self.tr("Synergies without it…"), tip, self.shift_wanted.emit)
        tip = self.tr("Give your own verdict, with a note for the report")
        self.overrule = button(self.tr("Overrule…"), tip, self.overrule_wanted.emit)
        tip = self.tr("Changes the muscle set of this visit's synergies")
        self.use = button("", tip, self._toggle_use)
        self.dismiss = self._small("✕", self.tr("Close (Esc)"), self.closed.emit)
        self.chart = ChartCanvas()
        self.chart.moved.connect(self._chart_moved)
        self.chart.was_reset.connect(self._show_whole)
        bar = QHBoxLayout()
        for widget in (self.title, self.places, self.closer, self.wider):
            bar.addWidget(widget)
        bar.addStretch()
        for widget in (self.shift, self.overrule, self.use, self.dismiss):
            bar.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(self.chart, 1)

    @staticmethod
    def _small(sign: str, tip: str, on_click: Callable[[], object]) -> QPushButton:
        made = button(sign, tip, on_click)
        made.setAccessibleName(tip)
        made.setFixedWidth(made.sizeHint().height() + 4)
        return made

    def show_channel(self, row: Row, signal: tuple[Channel, Spectrum] | None) -> None:
        """Keeps the stretch in view if the row is still the same measured channel."""
        before, self.row = self.row, row
        self._signal = (_in_readable_unit(signal[0]), signal[1]) if signal else None
        self.title.setText(row.channel.name)
        self.use.setText(self.tr("Put back") if row.absent_from else self.tr("Leave out"))
        same = before is not None and before.channel.measured is row.channel.measured
        place = self.places.currentText() if same else ""
        self.places.clear()
        self.places.addItem(self.tr("Whole recording"), (-1, -1))
        for number, finding in enumerate(row.channel.own_findings):
            for index, stretch in enumerate(finding.stretches):
                self.places.addItem(f"{finding.title}, {stretch_words(stretch)}", (number, index))
        self.places.setCurrentIndex(max(0, self.places.findText(place, Qt.MatchFlag.MatchExactly)))
        self._look(self.view if same else None)

    def show_finding(self, number: int) -> None:
        """Its clearest stretch; the whole recording for one that lasts throughout, or for -1."""
        places = range(self.places.count())
        self._go_to(next((n for n in places if tuple(self.places.itemData(n)) == (number, 0)), 0))

    def show_moment(self, time_s: float) -> None:
        self.places.setCurrentIndex(0)
        self._look(view_at(time_s, _MOMENT_S, self._span))

    @property
    def _span(self) -> Stretch:
        return self.row.channel.measured.span if self.row else (0.0, 1.0)

    @property
    def _finding(self) -> ElectrodeFinding | None:
        number = (self.places.currentData() or (-1,))[0]
        return self.row.channel.own_findings[number] if self.row and number >= 0 else None

    def _go_to(self, place: int) -> None:
        self.places.setCurrentIndex(place)
        finding = self._finding
        self._look(view_of(finding.stretches[self.places.currentData()[1]], self._span) if finding else None)

    def _zoom(self, factor: float) -> None:
        start, end = self.view or self._span
        width_s = max(factor * (end - start), _NARROWEST_S)
        self._look(view_at((start + end) / 2, width_s, self._span))

    def _chart_moved(self, _row: int, column: int, start_s: float, end_s: float) -> None:
        """The trace is drawn anew from the samples, so that zooming in brings out more of them."""
        if column == 0:
            self._look(view_at((start_s + end_s) / 2, max(end_s - start_s, _NARROWEST_S), self._span))

    def _show_whole(self) -> None:
        self._look(None)

    def _look(self, view: Stretch | None) -> None:
        span = self._span
        self.view = view if view and view[1] - view[0] < 0.999 * (span[1] - span[0]) else None
        if self.view and self.places.currentIndex() <= 0:
            self.places.setPlaceholderText(stretch_words(self.view))
            self.places.setCurrentIndex(-1)
        elif not self.view and self.places.currentIndex() < 0:
            self.places.setCurrentIndex(0)
        if self.row and self._signal:
            channel, spectrum = self._signal
            chart = close_up(channel, self.row.channel, spectrum, self.view or span, self._finding)
            self.chart.set_chart(chart, {(0, 0): span} if span[1] > span[0] else None)
        else:
            self.chart.set_chart(None)

    def _toggle_use(self) -> None:
        if self.row:
            self.use_toggled.emit(self.row.key, bool(self.row.absent_from))
