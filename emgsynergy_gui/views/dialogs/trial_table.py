"""The editable table of trials and their labels."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QHeaderView,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ...analysis.errors import InputError
from ...controllers.session import Session
from ...controllers.settings import last_folder
from ...importers.trial_sheet import SheetRow, read_trial_sheet
from ...project.study import Trial
from ...workflow.importing.labelling import LABELS, from_sheet_row, row_for
from ..widgets import Notice, button, plain_label, tooltip
from .labels_from_names import LabelsFromNamesDialog

Index = QModelIndex | QPersistentModelIndex
_FIELDS = ("name", *LABELS, "order")
_NO_PARENT = QModelIndex()


class _TrialModel(QAbstractTableModel):
    def __init__(self, session: Session, view: QTableView) -> None:
        super().__init__(view)
        self._session, self._view, self._trials = session, view, session.study.trials
        self._titles = (
            self.tr("Trial"),
            self.tr("Subject"),
            self.tr("Group"),
            self.tr("Visit"),
            self.tr("Condition"),
            self.tr("Order"),
        )
        session.changed.connect(self._follow)

    def _follow(self) -> None:
        trials = self._session.study.trials
        if [trial.id for trial in trials] == [trial.id for trial in self._trials]:
            self._trials = trials
            self._view.viewport().update()
        else:
            self.beginResetModel()
            self._trials = trials
            self.endResetModel()

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self._trials)

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return len(_FIELDS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self._titles[section] if wanted else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (
            Qt.ItemFlag.ItemIsEditable if index.column() else Qt.ItemFlag.ItemIsUserCheckable
        )

    def data(self, index: Index, role: int = 0) -> Any:
        trial = self._trials[index.row()]
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return getattr(trial, _FIELDS[index.column()])
        if index.column() == 0 and role == Qt.ItemDataRole.CheckStateRole:
            return Qt.CheckState.Checked if trial.included else Qt.CheckState.Unchecked
        if index.column() == 0 and role == Qt.ItemDataRole.ToolTipRole:
            files = [str(Path(source.folder, source.name)) for source in trial.sources]
            return tooltip("\n".join([self.tr("Untick to leave the trial out of the analysis."), *files]))
        return None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        """What is typed goes to every selected row."""
        field = _FIELDS[index.column()]
        if role == Qt.ItemDataRole.CheckStateRole:
            field, value = "included", Qt.CheckState(value) == Qt.CheckState.Checked
        elif isinstance(value, str):
            value = value.strip()
        selected = {cell.row() for cell in self._view.selectedIndexes()}
        rows = selected if index.row() in selected else {index.row()}
        changing = [self._trials[row].id for row in rows if getattr(self._trials[row], field) != value]
        if not changing or (field == "subject" and not value):
            return False
        self._session.edit_trials(
            self.tr("Label trials"), changing, lambda trial: replace(trial, **{field: value})
        )
        return True


class TrialTableDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Label trials"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(900, 540)
        self._session = session
        self.table = QTableView()
        self.table.setModel(_TrialModel(session, self.table))
        self.table.verticalHeader().hide()
        self.table.setWordWrap(False)
        self.table.setAlternatingRowColors(True)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column, width in ((0, 280), (len(_FIELDS) - 1, 70)):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Interactive)
            header.resizeSection(column, width)
        self.notice = Notice()
        self.from_names = button(
            self.tr("From file names…"),
            self.tr("Take labels from pieces of the file and folder names"),
            self._from_names,
        )
        self.from_sheet = button(
            self.tr("From a spreadsheet…"),
            self.tr(
                "A row a trial, with a “file” column and any of subject, group, visit, condition and order"
            ),
            self._from_sheet,
        )
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        self.buttons.rejected.connect(self.reject)
        QShortcut(QKeySequence.StandardKey.Undo, self, session.undo_stack.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self, session.undo_stack.redo)
        actions = QHBoxLayout()
        for widget in (self.from_names, self.from_sheet, self.buttons):
            actions.addWidget(widget)
        layout = QVBoxLayout(self)
        hint = self.tr(
            "Trials with the same subject, visit and condition are analysed together. "
            "To fill many at once, select their cells and type."
        )
        layout.addWidget(plain_label(hint, wrap=True))
        layout.addWidget(self.table)
        layout.addWidget(self.notice)
        layout.addLayout(actions)

    def _chosen(self) -> tuple[Trial, ...]:
        """The selected rows if there are several, else all."""
        trials, rows = (
            self._session.study.trials,
            sorted({cell.row() for cell in self.table.selectedIndexes()}),
        )
        return tuple(trials[row] for row in rows) if len(rows) > 1 else trials

    def _from_names(self) -> None:
        LabelsFromNamesDialog(self._session, self._chosen(), self).open()

    def _from_sheet(self) -> None:
        chosen, _ = QFileDialog.getOpenFileName(self, self.tr("Trial sheet"), str(last_folder()))
        if chosen:
            self._session.jobs.start(
                self.tr("Reading the sheet"),
                lambda _: read_trial_sheet(Path(chosen)),
                self._apply_sheet,
                on_error=self._sheet_failed,
                owner=self,
            )

    def _sheet_failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.notice.show_text(str(error), "error")
        else:
            self._session.failed.emit(error)

    def _apply_sheet(self, rows: tuple[SheetRow, ...]) -> None:
        trials = self._session.study.trials
        found = {trial.id: row for trial in trials if (row := row_for(trial, rows))}
        if found:
            self._session.edit_trials(
                self.tr("Label from a sheet"), found, lambda trial: from_sheet_row(trial, found[trial.id])
            )
        text = self.tr("Labelled {done} of {all} trials.").format(done=len(found), all=len(trials))
        missed = [trial.name for trial in trials if trial.id not in found]
        if missed:
            text += " " + self.tr("No single row names {names}.").format(
                names=", ".join(missed[:6]) + "…" * (len(missed) > 6)
            )
        self.notice.show_text(text, "warning" if missed else "good")
