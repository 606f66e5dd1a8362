"""Weights and activations of one or two sides, beside their fit curves."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from ....analysis.factorization.intervals import weight_intervals
from ....charts.chart import Chart
from ....controllers.session import Session
from ....project.results import Result
from ....reports.figures.fit import fit_plot
from ....reports.figures.synergies import Bounds, abbreviations, synergy_chart
from ....workflow.clinical.against_controls import reference_bands
from ....workflow.synergies.names_and_colours import synergy_styles
from ...plots.chart_view import ChartView
from ...widgets import button, plain_label, side_name, tooltip
from .rename_dialog import RenameDialog

_MOST_FULL_NAMES = 16


class _Side(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.result: Result | None = None
        self.title = plain_label(bold=True)
        self.rank = QSpinBox(minimum=1)
        self.rank.setKeyboardTracking(False)
        self.rank.setAccessibleName(self.tr("Number of synergies"))
        self.rank.valueChanged.connect(self.choose_rank)
        self.facts = plain_label(muted=True)
        self.facts.setMinimumWidth(40)
        self.rename = button(self.tr("Rename…"), self.tr("Rename and reorder these synergies"), self._rename)
        self.chart = ChartView()
        header = QHBoxLayout()
        header.setContentsMargins(4, 0, 0, 0)
        for widget in (self.title, self.rank, self.facts, self.rename):
            header.addWidget(widget, int(widget is self.facts))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(header)
        layout.addWidget(self.chart, 1)

    def show_result(self, result: Result, chart: Chart) -> None:
        self.result = result
        self.title.setText(side_name(result.labels.side) if result.labels.side else self.tr("All muscles"))
        with QSignalBlocker(self.rank):
            self.rank.setMaximum(result.fits[-1].rank)
            self.rank.setValue(result.rank)
        self.rank.setSuffix(self.tr(" synergy") if result.rank == 1 else self.tr(" synergies"))
        self.rank.setToolTip(tooltip(result.choice.explanation))
        cycles = len(result.envelopes.episodes)
        facts = self.tr("VAF {vaf:.0f} % · ").format(vaf=100 * result.fit().vaf)
        facts += self.tr("1 cycle") if cycles == 1 else self.tr("{n} cycles").format(n=cycles)
        self.facts.setText(facts if result.rank == result.choice.rank else facts + self.tr(" · your choice"))
        self.facts.setToolTip(
            tooltip(
                self.tr(
                    "VAF is the variance accounted for: the share of the EMG that these synergies reproduce."
                )
            )
        )
        self.chart.set_chart(chart)

    def choose_rank(self, rank: int) -> None:
        if (result := self.result) and rank != result.rank and 1 <= rank <= result.fits[-1].rank:
            chosen = 0 if rank == result.choice.rank else rank
            self._session.edit(
                self.tr("Choose the number of synergies"),
                lambda study: study.with_choice(result.key, rank=chosen),
            )

    def _rename(self) -> None:
        if self.result:
            RenameDialog(self._session, self.result, self.window()).open()


class OverviewPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._results: Sequence[Result] = ()
        self._shown: object = None
        self._intervals: dict[tuple[str, int], Bounds] = {}
        self.sides = (_Side(session), _Side(session))
        self.curves = ChartView()
        self.curves.setToolTip(tooltip(self.tr("Click a number of synergies to switch to it.")))
        self.curves.clicked.connect(lambda row, _column, x, _y: self.sides[row].choose_rank(round(x)))
        self.single_cycles = QCheckBox(self.tr("Single cycles"))
        self.single_cycles.setToolTip(tooltip(self.tr("Show up to 30 single cycles as thin bars and lines")))
        self.intervals = QCheckBox(self.tr("Intervals"))
        self.intervals.setToolTip(
            tooltip(self.tr("Show each weight’s 95 % interval, found by resampling the cycles"))
        )
        options = QHBoxLayout()
        for box in (self.single_cycles, self.intervals):
            box.toggled.connect(lambda _: self.show_results(self._results))
            box.setMinimumHeight(self.sides[0].rename.sizeHint().height())
            options.addWidget(box)
        beside = QVBoxLayout()
        beside.setSpacing(3)
        beside.addLayout(options)
        beside.addWidget(self.curves, 1)
        self.abbreviations = plain_label(wrap=True, muted=True, scale=0.9)
        self._layout = QHBoxLayout()
        self._layout.setSpacing(6)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(4, 4, 4, 0)
        whole.setSpacing(2)
        whole.addLayout(self._layout, 1)
        whole.addWidget(self.abbreviations)
        for side in self.sides:
            self._layout.addWidget(side, 15)
        self._layout.addLayout(beside)

    def show_results(self, results: Sequence[Result]) -> None:
        study = self._session.study
        shown = (
            [(r.key, r.rank, r.labels) for r in results],
            study.choices,
            study.reference,
            study.merge_limits,
        )
        asked = self.single_cycles.isChecked(), self.intervals.isChecked(), len(self._intervals)
        if (shown, asked, self._session.project.store.serial) == self._shown:
            return
        self._results, self._shown = results, (shown, asked, self._session.project.store.serial)
        self._layout.setStretch(2, 8 if len(results) > 1 else 6)
        self.sides[1].setVisible(len(results) > 1)
        short_names = len(results) > 1 or len(results[0].envelopes.muscles) > _MOST_FULL_NAMES
        self.abbreviations.setText(abbreviations(results) if short_names else "")
        self.abbreviations.setVisible(bool(self.abbreviations.text()))
        for side, result in zip(self.sides, results, strict=False):
            chart = synergy_chart(
                result,
                synergy_styles(self._session.project, result),
                reference_bands(self._session.project, result),
                single_cycles=self.single_cycles.isChecked(),
                interval=self._interval(result),
                short_names=short_names,
            )
            side.show_result(result, chart)
        titles = [side_name(result.labels.side) if len(results) > 1 else self.tr("Fit") for result in results]
        self.curves.set_chart(Chart(tuple((fit_plot(*pair),) for pair in zip(results, titles, strict=True))))
        self.intervals.setEnabled(any(len(result.envelopes.episodes) > 2 for result in results))

    def _interval(self, result: Result) -> Bounds | None:
        """Starts computing it if it is wanted and not yet known."""
        if not self.intervals.isChecked() or len(result.envelopes.episodes) <= 2:
            return None
        key, envelopes = (result.key, result.rank), result.envelopes
        if key not in self._intervals and not self._session.jobs.is_running(f"intervals {key}"):
            self._session.jobs.start(
                self.tr("Resampling the cycles"),
                lambda _: weight_intervals(envelopes.values, envelopes.lengths, result.fit(), result.recipe),
                partial(self._keep_interval, key),
                key=f"intervals {key}",
                owner=self,
            )
        return self._intervals.get(key)

    def _keep_interval(self, key: tuple[str, int], bounds: Bounds) -> None:
        self._intervals[key] = bounds
        self.show_results(self._results)
