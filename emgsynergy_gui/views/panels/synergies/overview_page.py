"""Weights and activations of one or two sides, beside their fit curves."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from ....controllers.synergies.controller import FEWEST_CYCLES_FOR_INTERVALS, SynergiesController
from ....controllers.synergies.state import DrawnSide, DrawnSynergies, SynergiesState
from ....project.results import Result
from ....reports.sections.sentences import count_words
from ...plots.chart_view import ChartView
from ...widgets import button, plain_label, tooltip
from .rename_dialog import RenameDialog


class _Side(QWidget):
    def __init__(self, controller: SynergiesController) -> None:
        super().__init__()
        self._controller = controller
        self._drawn: DrawnSide | None = None
        self.title = plain_label(bold=True)
        self.rank = QSpinBox(minimum=1)
        self.rank.setKeyboardTracking(False)
        self.rank.setAccessibleName(self.tr("Number of synergies"))
        self.rank.valueChanged.connect(self.choose_rank)
        self.facts = plain_label(muted=True)
        self.facts.setMinimumWidth(40)
        self.rename = button(self.tr("Rename…"), self.tr("Rename and reorder these synergies"), self._rename)
        self.chart = ChartView()
        self.chart.muscle_clicked.connect(controller.session.recording_wanted)
        self.chart.cycle_clicked.connect(controller.session.recording_wanted)
        header = QHBoxLayout()
        header.addWidget(self.title)
        header.addWidget(self.rank)
        header.addStretch()
        header.addWidget(self.rename)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(header)
        layout.addWidget(self.facts)
        layout.addWidget(self.chart, 1)

    @property
    def result(self) -> Result | None:
        """At the number of synergies that is drawn."""
        return self._drawn.result if self._drawn else None

    def show_side(self, drawn: DrawnSide, by_hand: bool) -> None:
        self._drawn, result = drawn, drawn.result
        self.title.setText(drawn.title or self.tr("All muscles"))
        with QSignalBlocker(self.rank):
            self.rank.setMaximum(result.fits[-1].rank)
            self.rank.setValue(result.rank)
        self.rank.setSuffix(self.tr(" synergy") if result.rank == 1 else self.tr(" synergies"))
        self.rank.setToolTip(tooltip(self.tr("How many synergies to draw")))
        cycles, own, span = len(result.envelopes.episodes), str(result.choice.rank), count_words(result)
        drawn_own = result.rank == result.choice.rank
        vaf = self.tr("VAF {vaf:.0f} %") if drawn_own else self.tr("VAF {vaf:.0f} % with {n}")
        facts = [
            self.tr("Own count {count}").format(count=own if span == own else f"{own} ({span})"),
            vaf.format(vaf=100 * result.fit().vaf, n=result.rank),
            self.tr("1 cycle") if cycles == 1 else self.tr("{n} cycles").format(n=cycles),
        ]
        self.facts.setText(" · ".join([*facts, self.tr("your choice")] if by_hand else facts))
        meaning = self.tr(
            "In brackets, the numbers that fit about as well. VAF is the variance accounted for: the share "
            "of the EMG that the drawn synergies reproduce."
        )
        self.facts.setToolTip(tooltip(f"{result.choice.explanation}\n{meaning}"))
        self.chart.set_chart(drawn.chart)

    def choose_rank(self, rank: int) -> None:
        if self.result:
            self._controller.choose_rank(self.result, rank)

    def _rename(self) -> None:
        if self._drawn:
            keep = partial(self._controller.rename, self._drawn.result)
            RenameDialog(self._drawn.styles, keep, self.window()).open()


class OverviewPage(QWidget):
    def __init__(self, controller: SynergiesController) -> None:
        super().__init__()
        self._drawing: DrawnSynergies | None = None
        self.sides = (_Side(controller), _Side(controller))
        self.curves = ChartView()
        self.curves.setToolTip(tooltip(self.tr("Click a number of synergies to switch to it.")))
        self.curves.clicked.connect(lambda row, _column, x, _y: self.sides[row].choose_rank(round(x)))
        self.single_cycles = QCheckBox(self.tr("Single cycles"))
        self.single_cycles.setToolTip(
            tooltip(self.tr("Show up to 30 single cycles as thin bars and lines. Click one to go to it"))
        )
        self.single_cycles.toggled.connect(controller.show_single_cycles)
        self.intervals = QCheckBox(self.tr("Intervals"))
        self.intervals.setToolTip(
            tooltip(self.tr("Show each weight’s 95 % interval, found by resampling the cycles"))
        )
        self.intervals.toggled.connect(controller.show_intervals)
        self.together = QCheckBox(self.tr("Same number on both sides"))
        self.together.setToolTip(
            tooltip(
                self.tr(
                    "Draw both sides with the higher of their two counts, so that the rows can be compared"
                )
            )
        )
        self.together.clicked.connect(controller.draw_together)
        self.fit_curves = QCheckBox(self.tr("Fit"))
        self.fit_curves.setToolTip(tooltip(self.tr("Show how well each number of synergies fits")))
        self.fit_curves.toggled.connect(self._show_parts)
        self._options = QWidget()
        self._option_grid = QGridLayout(self._options)
        self._option_grid.setContentsMargins(0, 0, 0, 0)
        self._option_grid.setSpacing(3)
        self._option_grid.addWidget(self.single_cycles, 0, 0)
        self._option_grid.addWidget(self.intervals, 0, 1)
        self._option_grid.addWidget(self.fit_curves, 0, 4)
        self._beside = QVBoxLayout()
        self._beside.setSpacing(3)
        self._beside.addWidget(self.curves, 1)
        self.abbreviations = plain_label(wrap=True, muted=True, scale=0.9)
        self._layout = QHBoxLayout()
        self._layout.setSpacing(6)
        whole = self._whole = QVBoxLayout(self)
        whole.setContentsMargins(4, 4, 4, 0)
        whole.setSpacing(2)
        whole.addLayout(self._layout, 1)
        whole.addWidget(self.abbreviations)
        for side in self.sides:
            self._layout.addWidget(side, 15)
        self._layout.addLayout(self._beside)
        self.arrange(narrow=False)

    def arrange(self, *, narrow: bool) -> None:
        """With no room for both, a tick box switches between the synergies and the fit curves."""
        self._narrow = narrow
        for layout in (self._whole, self._beside):
            layout.removeWidget(self._options)
        (self._whole if narrow else self._beside).insertWidget(0, self._options)
        self._option_grid.removeWidget(self.together)
        self._option_grid.addWidget(self.together, *((0, 2) if narrow else (1, 0)), 1, 2)
        self.fit_curves.setVisible(narrow)
        self._show_parts()

    def _show_parts(self) -> None:
        only_curves = self._narrow and self.fit_curves.isChecked()
        both = self._drawing is not None and len(self._drawing.sides) > 1
        self.sides[0].setVisible(not only_curves)
        self.sides[1].setVisible(both and not only_curves)
        self.curves.setVisible(only_curves or not self._narrow)
        self._layout.setStretch(2, 0 if self._narrow else 8 if both else 6)

    def show_state(self, state: SynergiesState) -> None:
        drawing = state.drawing
        if drawing is None or drawing is self._drawing:
            return
        self._drawing = drawing
        self._show_parts()
        self.abbreviations.setText(drawing.abbreviations)
        self.abbreviations.setVisible(bool(drawing.abbreviations))
        self.together.setVisible(drawing.together is not None)
        self.together.setChecked(bool(drawing.together))
        for side, drawn, own in zip(self.sides, drawing.sides, state.results, strict=False):
            side.show_side(drawn, own.rank != own.choice.rank)
        self.curves.set_chart(drawing.curves)
        self.intervals.setEnabled(
            any(len(result.envelopes.episodes) >= FEWEST_CYCLES_FOR_INTERVALS for result in state.results)
        )
