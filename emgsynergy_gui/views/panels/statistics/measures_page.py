"""The tidy table of every measure, and the user's own columns."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QVBoxLayout, QWidget

from ....analysis.errors import InputError
from ....analysis.words import listed
from ....charts.section import Table
from ....controllers.settings import last_folder
from ....controllers.statistics import StatisticsController, StatisticsState
from ...dialogs.problems import show_problems
from ...plots.saving import save_table
from ...plots.table_view import TableView
from ...widgets import Notice, button, clear_layout, plain_label
from .choosers import Chooser, Option


class MeasuresPage(QWidget):
    def __init__(self, controller: StatisticsController) -> None:
        super().__init__()
        self._controller = controller
        self.table: Table | None = None
        self.measure = Chooser(self.tr("Measure"), self.tr("Which measure’s rows to show and save"))
        self.measure.setMinimumContentsLength(18)
        self.measure.chosen.connect(controller.choose_table_measure)
        self.count = plain_label(muted=True)
        self.count.setMinimumWidth(1)
        self.join = button(
            "",
            self.tr("Join a CSV or Excel sheet with a Subject column and values such as walking speed"),
            self._choose_sheet,
        )
        self.remove = button(
            self.tr("Remove own columns"),
            self.tr("Take the joined sheet out of the project"),
            controller.remove_columns,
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

    def show_state(self, state: StatisticsState) -> None:
        if state.table is not self.table:
            self._show_table(state.table)
        if (view := state.overview) is None:
            return
        measures, source = view.gathered[""], view.project.study.own_columns.source
        own = measures.own
        self.join.setText(self.tr("Replace own columns…") if source else self.tr("Add your own columns…"))
        self.remove.setVisible(bool(source))
        text = self.tr("The synergies’ measures are not here, because the analysis is not up to date.")
        self.pending.show_text(text * view.pending, "warning", self.tr("Analyse"), self._controller.analyse)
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
        options = [Option(v.name, v.key, v.meaning) for v in measures.variables if not v.curve_axis]
        self.measure.offer([Option(self.tr("Every measure"), ""), *options], state.table_measure)

    def _show_table(self, table: Table | None) -> None:
        self.table = table
        self.count.setText(self.tr("Rows: {n}").format(n=f"{len(table.rows):,}") if table else "")
        self.save.setEnabled(bool(table and table.rows))
        clear_layout(self._holder)
        self._holder.addWidget(TableView(table, fills=True) if table else QWidget())

    def _choose_sheet(self) -> None:
        kinds = self.tr("Spreadsheets (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)")
        chosen, _ = QFileDialog.getOpenFileName(
            self, self.tr("Add your own columns"), str(last_folder()), kinds
        )
        if chosen:
            self._controller.join_columns(Path(chosen))
