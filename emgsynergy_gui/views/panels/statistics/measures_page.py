"""The tidy table of every measure, and the user's own columns."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QVBoxLayout, QWidget

from ....analysis.errors import InputError
from ....analysis.words import listed
from ....charts.section import Table
from ....controllers.session import Session
from ....controllers.settings import last_folder
from ....project.study import OwnColumns
from ....workflow.statistics.measures import Measures
from ....workflow.statistics.own_columns import read_own_columns
from ...dialogs.problems import show_problems
from ...plots.saving import save_table
from ...plots.table_view import TableView
from ...widgets import Notice, button, clear_layout, plain_label
from .choosers import Chooser, Option
from .view import StatisticsState


class MeasuresPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._measures: Measures | None = None
        self._wanted = ""
        self.table: Table | None = None
        self.measure = Chooser(self.tr("Measure"), self.tr("Which measure’s rows to show and save"))
        self.measure.setMinimumContentsLength(28)
        self.measure.chosen.connect(self._choose)
        self.count = plain_label(muted=True)
        self.join = button(
            "",
            self.tr("Join a CSV or Excel sheet with a Subject column and values such as walking speed"),
            self._choose_sheet,
        )
        self.remove = button(
            self.tr("Remove own columns"),
            self.tr("Take the joined sheet out of the project"),
            lambda: self._set_own(self.tr("Remove own columns"), OwnColumns()),
        )
        self.save = button(
            self.tr("Save as XLSX…"),
            self.tr("Save the rows shown, unrounded. Right-click the table for CSV."),
            lambda: save_table(self, self.table, "xlsx") if self.table else None,
        )
        self.pending, self.joined, self.unmatched = Notice(), Notice(), Notice()
        bar = QHBoxLayout()
        bar.addWidget(self.measure)
        bar.addWidget(self.count, 1)
        for widget in (self.join, self.remove, self.save):
            bar.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 6)
        layout.addLayout(bar)
        for notice in (self.pending, self.joined, self.unmatched):
            layout.addWidget(notice)
        self._holder = QVBoxLayout()
        layout.addLayout(self._holder, 1)

    def show_view(self, view: StatisticsState) -> None:
        measures, source = view.gathered[""], view.project.study.own_columns.source
        own = measures.own
        self.join.setText(self.tr("Replace own columns…") if source else self.tr("Add your own columns…"))
        self.remove.setVisible(bool(source))
        text = self.tr("The synergies’ measures are not here, because the analysis is not up to date.")
        self.pending.show_text(text * view.pending, "warning", self.tr("Analyse"), self._session.analyse)
        names = [each.name for each in own.variables] + [each.name for each in own.groupings]
        text = self.tr("From {file}, joined by {keys}: {columns}.")
        self.joined.show_text(
            text.format(file=source, keys=listed(own.keys), columns=listed(names, 10)) if names else "",
            "good",
        )
        absent = [line for variable in own.variables[:1] for _, line in variable.dropped]
        lines = [*own.unmatched, *absent]
        self.unmatched.show_text(
            " ".join(lines[:2]),
            "warning",
            self.tr("{n} more…").format(n=len(lines) - 2) if len(lines) > 2 else "",
            lambda: show_problems(self.window(), [InputError("", line) for line in lines]),
        )
        if measures is not self._measures:
            self._measures = measures
            self._choose(self._wanted)

    def _choose(self, key: str) -> None:
        measures = self._measures
        assert measures is not None
        self._wanted = key if measures.variable(key) else ""
        options = [Option(v.name, v.key, v.meaning) for v in measures.variables if not v.curve_axis]
        self.measure.offer([Option(self.tr("Every measure"), ""), *options], self._wanted)
        shown = replace(
            measures, variables=tuple(v for v in measures.variables if self._wanted in ("", v.key))
        )
        self.save.setEnabled(False)
        title = self.tr("Measures")
        self._session.jobs.start(
            "",
            lambda _: shown.tidy(),
            lambda tidy: self._show_table(Table(title, tidy.columns, tidy.rows)),
            key="tidy table",
            owner=self,
        )

    def _show_table(self, table: Table) -> None:
        self.table = table
        self.count.setText(self.tr("Rows: {n}").format(n=f"{len(table.rows):,}"))
        self.save.setEnabled(bool(table.rows))
        clear_layout(self._holder)
        self._holder.addWidget(TableView(table, fills=True))

    def _choose_sheet(self) -> None:
        kinds = self.tr("Spreadsheets (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)")
        chosen, _ = QFileDialog.getOpenFileName(
            self, self.tr("Add your own columns"), str(last_folder()), kinds
        )
        if chosen:
            study = self._session.study
            self._session.jobs.start(
                self.tr("Reading the sheet"),
                lambda _: read_own_columns(Path(chosen), study),
                lambda own: self._set_own(self.tr("Add own columns"), own),
                key="own columns",
                owner=self,
            )

    def _set_own(self, text: str, own: OwnColumns) -> None:
        self._session.edit(text, lambda study: replace(study, own_columns=own))
