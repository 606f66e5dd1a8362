"""The editable table of trials, with their labels and the details of their people and visits."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ...controllers.session import Session
from ...controllers.settings import last_folder
from ...controllers.trial_table import TrialTableController, TrialTableState
from ..widgets import Notice, button, plain_label, tooltip
from .day_or_month import ask_day_or_month
from .labels_from_names import LabelsFromNamesDialog
from .record_form import affected_side_names

Index = QModelIndex | QPersistentModelIndex
# Each column's field, and its width.
_COLUMNS = {
    "name": 200,
    "subject": 130,
    "group": 80,
    "visit": 90,
    "condition": 95,
    "order": 50,
    "date": 90,
    "affected_side": 95,
    "code": 70,
    "birth_year": 50,
    "diagnosis": 100,
    "examiner": 80,
    "walking_aids": 95,
}
FIELDS = tuple(_COLUMNS)
_NO_PARENT = QModelIndex()


class _TrialModel(QAbstractTableModel):
    def __init__(self, controller: TrialTableController, view: QTableView) -> None:
        super().__init__(view)
        self._controller, self._view = controller, view
        self.state = TrialTableState((), ())
        self._titles = (
            self.tr("Trial"),
            self.tr("Subject"),
            self.tr("Group"),
            self.tr("Visit"),
            self.tr("Condition"),
            self.tr("Order"),
            self.tr("Date"),
            self.tr("Affected side"),
            self.tr("ID"),
            self.tr("Born"),
            self.tr("Diagnosis"),
            self.tr("Examiner"),
            self.tr("Walking aids"),
        )
        controller.state_changed.connect(self._show_state)

    def _show_state(self, state: TrialTableState) -> None:
        if [trial.id for trial in state.trials] == [trial.id for trial in self.state.trials]:
            self.state = state
            self._view.viewport().update()
        else:
            self.beginResetModel()
            self.state = state
            self.endResetModel()

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.state.trials)

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return len(FIELDS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self._titles[section] if wanted else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (
            Qt.ItemFlag.ItemIsEditable if index.column() else Qt.ItemFlag.ItemIsUserCheckable
        )

    def data(self, index: Index, role: int = 0) -> Any:
        trial, field = self.state.trials[index.row()], FIELDS[index.column()]
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            value = trial.name if field == "name" else self.state.values[index.row()][field]
            if field == "affected_side" and value and role == Qt.ItemDataRole.DisplayRole:
                return affected_side_names()[value]
            return value if field == "order" else str(value or "")
        if field == "name" and role == Qt.ItemDataRole.CheckStateRole:
            return Qt.CheckState.Checked if trial.included else Qt.CheckState.Unchecked
        if field == "name" and role == Qt.ItemDataRole.ToolTipRole:
            files = [str(Path(source.folder, source.name)) for source in trial.sources]
            return tooltip("\n".join([self.tr("Untick to leave the trial out of the analysis."), *files]))
        return None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        """What is typed goes to every selected row."""
        field = FIELDS[index.column()]
        if role == Qt.ItemDataRole.CheckStateRole:
            field, value = "included", Qt.CheckState(value) == Qt.CheckState.Checked
        selected = {cell.row() for cell in self._view.selectedIndexes()}
        rows = selected if index.row() in selected else {index.row()}
        self._controller.set_value({self.state.trials[row].id for row in rows}, field, value)
        return True


class _SideDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        combo = QComboBox(parent)
        for side, text in affected_side_names().items():
            combo.addItem(text, side)
        combo.activated.connect(lambda: self.commitData.emit(combo))
        return combo

    def setEditorData(self, editor: Any, index: Index) -> None:
        editor.setCurrentIndex(editor.findData(index.data(Qt.ItemDataRole.EditRole)))

    def setModelData(self, editor: Any, model: Any, index: Index) -> None:
        model.setData(index, editor.currentData(), Qt.ItemDataRole.EditRole)


class TrialTableDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Label trials"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(
            min(sum(_COLUMNS.values()) + 50, self.screen().availableSize().width(), parent.width()), 540
        )
        self.controller = controller = TrialTableController(session)
        controller.setParent(self)
        self.table = QTableView()
        self._model = _TrialModel(controller, self.table)
        self.table.setModel(self._model)
        self.table.setItemDelegateForColumn(FIELDS.index("affected_side"), _SideDelegate(self.table))
        self.table.verticalHeader().hide()
        self.table.setWordWrap(False)
        self.table.setAlternatingRowColors(True)
        header = self.table.horizontalHeader()
        header.setStretchLastSection(True)
        self.notice = Notice()
        controller.said.connect(self.notice.show_text)
        # Queued, so that the question does not take the focus from a cell that is still being edited.
        controller.day_or_month.connect(self._ask_day_or_month, Qt.ConnectionType.QueuedConnection)
        controller.set_active(True)
        controller.refresh()
        for column, width in enumerate(_COLUMNS.values()):
            header.resizeSection(column, max(width, header.sectionSizeHint(column)))
        self.from_names = button(
            self.tr("From file names…"),
            self.tr("Take labels from pieces of the file and folder names"),
            self._from_names,
        )
        self.from_sheet = button(
            self.tr("From a spreadsheet…"),
            self.tr("A row a trial, with a “file” column and others such as subject, date or affected side"),
            self._from_sheet,
        )
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        self.buttons.rejected.connect(self.reject)
        QShortcut(QKeySequence.StandardKey.Undo, self, controller.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self, controller.redo)
        actions = QHBoxLayout()
        for widget in (self.from_names, self.from_sheet, self.buttons):
            actions.addWidget(widget)
        layout = QVBoxLayout(self)
        hint = self.tr(
            "Trials with the same subject, visit and condition are analysed together. "
            "To fill many at once, select their cells and type. "
            "A date or a diagnosis goes to the whole visit or person."
        )
        layout.addWidget(plain_label(hint, wrap=True))
        layout.addWidget(self.table)
        layout.addWidget(self.notice)
        layout.addLayout(actions)

    def _ask_day_or_month(self, text: str, readings: tuple[str, ...], then: Any) -> None:
        ask_day_or_month(self, text, readings, then)

    def _from_names(self) -> None:
        """For the selected rows if there are several, else for all."""
        trials, rows = self._model.state.trials, sorted({cell.row() for cell in self.table.selectedIndexes()})
        chosen = [trials[row] for row in rows] if len(rows) > 1 else trials
        dialog = LabelsFromNamesDialog(chosen, self)
        dialog.chosen.connect(partial(self.controller.label_from_names, [trial.id for trial in chosen]))
        dialog.open()

    def _from_sheet(self) -> None:
        chosen, _ = QFileDialog.getOpenFileName(self, self.tr("Trial sheet"), str(last_folder()))
        if chosen:
            self.controller.label_from_sheet(Path(chosen))
