"""The list of cycles, where they are included, rejected and given a condition."""

from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QHeaderView,
    QVBoxLayout,
    QWidget,
)

from ....analysis.recording import Cycle
from ....project.cycles import alongside
from ....workflow.segmentation.scene import NumberedCycle
from ...widgets import TONE_COLORS, button, plain_label, tooltip
from .controls import Index, compact_table, narrow_box
from .words import cycle_name, cycle_note, side_names

_NAME, _START, _DURATION, _CONDITION, _NOTE = range(5)


class _CycleModel(QAbstractTableModel):
    toggled = Signal(object, bool)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.items: list[NumberedCycle] = []

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.items)

    def columnCount(self, parent: Index | None = None) -> int:
        return 5

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        titles = self.tr("Cycle"), self.tr("Start"), self.tr("Lasts"), self.tr("Condition"), self.tr("Note")
        shown = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return titles[section] if shown else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.column() == _NAME else flags

    def data(self, index: Index, role: int = 0) -> Any:
        item = self.items[index.row()]
        cycle = item.cycle
        if role == Qt.ItemDataRole.DisplayRole:
            times = f"{cycle.start_s:.2f} s", f"{cycle.duration_s:.2f} s"
            return (cycle_name(item), *times, cycle.condition, cycle_note(item) or cycle.direction)[
                index.column()
            ]
        if role == Qt.ItemDataRole.BackgroundRole and item.remark:
            color = QColor(TONE_COLORS["warning"])
            color.setAlphaF(0.2)
            return color
        if role == Qt.ItemDataRole.CheckStateRole and index.column() == _NAME:
            return Qt.CheckState.Unchecked if cycle.rejected else Qt.CheckState.Checked
        return tooltip(cycle_note(item)) if role == Qt.ItemDataRole.ToolTipRole else None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        self.toggled.emit(self.items[index.row()].cycle, Qt.CheckState(value) == Qt.CheckState.Checked)
        return True


class CycleTable(QWidget):
    use_changed = Signal(list, bool, str)  # the cycles, whether they are used, and why not
    labelled = Signal(list, str)  # the cycles, and their condition
    selected = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self._trial_id = ""
        self._model = _CycleModel(self)
        self._model.toggled.connect(lambda cycle, used: self.set_used([cycle], used))
        self.summary = plain_label(wrap=True, bold=True)
        self.table = compact_table(self.tr("Cycles"))
        self.table.setModel(self._model)
        self.table.horizontalHeader().setSectionResizeMode(_NOTE, QHeaderView.ResizeMode.Stretch)
        self.table.selectionModel().selectionChanged.connect(self._selection_changed)
        self.note = plain_label(wrap=True, muted=True)
        self.reason = self._text_box(
            self.tr("Reason to reject"), self.tr("Why the cycles are rejected; it goes into the report.")
        )
        self.reason.addItems(
            [self.tr("Artefact"), self.tr("Stumble"), self.tr("Turning"), self.tr("Starting or stopping")]
        )
        self.reason.setCurrentIndex(-1)
        self.condition = self._text_box(
            self.tr("Condition to give"),
            self.tr("Each condition gets its own synergies. Blank means the trial's own."),
        )
        self.reject_button = button(
            self.tr("Reject"),
            self.tr("Leave the selected cycles out."),
            lambda: self.set_used(self.cycles, False),
        )
        self.include_button = button(
            self.tr("Include"),
            self.tr("Use the selected cycles, whatever the automatic checks say."),
            lambda: self.set_used(self.cycles, True),
        )
        self.label_button = button(
            self.tr("Label"), self.tr("Give the selected cycles this condition."), self._label
        )
        self.both_legs = QCheckBox(self.tr("Both legs"))
        self.both_legs.setToolTip(tooltip(self.tr("Also label the other leg's cycles over the same time.")))
        self.both_legs.setChecked(True)
        for box, action in ((self.reason, self.reject_button), (self.condition, self.label_button)):
            if line := box.lineEdit():
                line.returnPressed.connect(action.click)
        actions = QGridLayout()
        actions.setColumnStretch(0, 1)
        actions.addWidget(self.reason, 0, 0)
        actions.addWidget(self.reject_button, 0, 1)
        actions.addWidget(self.include_button, 0, 2)
        actions.addWidget(self.condition, 1, 0)
        actions.addWidget(self.label_button, 1, 1)
        actions.addWidget(self.both_legs, 1, 2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.addWidget(self.summary)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.note)
        layout.addLayout(actions)
        self._show_selection()

    def _text_box(self, name: str, tip: str) -> QComboBox:
        box = narrow_box(name, tip, 4)
        box.setEditable(True)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        box.setCompleter(None)  # type: ignore[arg-type]
        if line := box.lineEdit():
            line.setPlaceholderText(name)
        return box

    def _items(self) -> list[NumberedCycle]:
        selection = self.table.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        return [self._model.items[row] for row in sorted(rows)]

    @property
    def cycles(self) -> list[Cycle]:
        return [item.cycle for item in self._items()]

    def show_cycles(
        self, trial_id: str, items: list[NumberedCycle], conditions: list[str], timed: bool
    ) -> None:
        """`conditions` are offered as labels. Cycles that came normalised are not `timed`."""
        model = self._model
        if trial_id == self._trial_id and len(items) == len(model.items):
            model.items = items  # the selection stays
            self.table.viewport().update()
        else:
            model.beginResetModel()
            model.items = items
            model.endResetModel()
        self._trial_id = trial_id
        self.both_legs.setVisible(len({item.cycle.side for item in items}) > 1)
        for column in (_START, _DURATION):
            self.table.setColumnHidden(column, not timed)
        self.table.setColumnHidden(_CONDITION, not any(item.labelled for item in items))
        for column in (_NAME, _START, _DURATION, _CONDITION):
            self.table.setColumnWidth(column, self._width_of(column))
        typed = self.condition.currentText()
        self.condition.clear()
        self.condition.addItems(conditions)
        self.condition.setCurrentIndex(-1)
        self.condition.setEditText(typed)
        counts = []
        for side in dict.fromkeys(item.cycle.side for item in items):
            used = [not item.cycle.rejected for item in items if item.cycle.side == side]
            count = self.tr("{0} of {1} used").format(sum(used), len(used))
            counts.append(f"{side_names()[side]}: {count}" if side else count)
        if doubtful := sum(bool(item.remark) for item in items):
            counts.append(self.tr("! {0} to check").format(doubtful))
        spaced = [count.replace(" ", "\u00a0") for count in counts]
        self.summary.setText("    ".join(spaced) or self.tr("No cycles"))
        self._show_selection()

    def _width_of(self, column: int) -> int:
        """Judged by a few rows and the last, which holds the largest numbers."""
        rows, model = len(self._model.items), self._model
        texts = [model.data(model.index(row, column)) for row in range(rows - 1, -1, -(rows // 12 + 1))]
        texts.append(model.headerData(column, Qt.Orientation.Horizontal))
        line, widest = self.fontMetrics().height(), max(map(self.fontMetrics().horizontalAdvance, texts))
        return min(widest, 6 * line) + (line + 18 if column == _NAME else 12)

    def select(self, cycle: Cycle, extend: bool) -> None:
        rows = [
            row
            for row, item in enumerate(self._model.items)
            if (item.cycle.side, item.cycle.start_s) == (cycle.side, cycle.start_s)
        ]
        if rows:
            selection, index = self.table.selectionModel(), self._model.index(rows[0], 0)
            anchor = selection.currentIndex() if extend and selection.currentIndex().isValid() else index
            flags = QItemSelectionModel.SelectionFlag
            selection.setCurrentIndex(anchor, flags.NoUpdate)
            selection.select(
                QItemSelection(anchor.siblingAtColumn(0), index), flags.ClearAndSelect | flags.Rows
            )
            self.table.scrollTo(index)

    def _selection_changed(self) -> None:
        self._show_selection()
        self.selected.emit(self.cycles)

    def _show_selection(self) -> None:
        items = self._items()
        for widget in (self.reject_button, self.include_button, self.label_button):
            widget.setEnabled(bool(items))
        if len(items) == 1 and cycle_note(items[0]):
            self.note.setText(f"{cycle_name(items[0])}: {cycle_note(items[0])}")
        elif len(items) > 1:
            self.note.setText(self.tr("{0} cycles selected").format(len(items)))
        else:
            self.note.setText(self.tr("Click a cycle, and Shift-click for a range."))

    def set_used(self, cycles: list[Cycle], used: bool) -> None:
        self.use_changed.emit(cycles, used, self.reason.currentText().strip())

    def _label(self) -> None:
        cycles = self.cycles
        if self.both_legs.isChecked():
            cycles += alongside(cycles, [item.cycle for item in self._model.items])
        self.labelled.emit(cycles, self.condition.currentText().strip())
