"""Shows a table block in the window."""

import html
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from ...charts.cells import cell_text, numeric_columns
from ...charts.section import Table
from ...reports.export.spreadsheets import tab_separated
from .saving import save_table

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROWS_WITHOUT_SCROLLING = 16
_GAP = "\u00a0" * 2


class _Model(QAbstractTableModel):
    def __init__(self, table: Table, parent: QObject) -> None:
        super().__init__(parent)
        self._table = table
        self._alignments = [
            Qt.AlignmentFlag.AlignVCenter
            | (Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft)
            for numeric in numeric_columns(table)
        ]

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._table.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._table.columns)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignments[index.column()]
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        row = self._table.rows[index.row()]
        text = cell_text(row[index.column()] if index.column() < len(row) else None)
        return text if role == Qt.ItemDataRole.DisplayRole else f"<qt>{html.escape(text)}</qt>"

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            flush_right = self._alignments[section] & Qt.AlignmentFlag.AlignRight
            return self._table.columns[section] + (_GAP if flush_right else "")
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignments[section]
        return None


class _Padded(QStyledItemDelegate):
    """Keeps a number clear of the text in the next column."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: _Index) -> None:
        super().initStyleOption(option, index)
        if option.displayAlignment & Qt.AlignmentFlag.AlignRight:
            option.text += _GAP


class TableView(QTableView):
    """As tall as its rows, up to a limit. Right-click copies or saves the unrounded values."""

    def __init__(self, table: Table, parent: QWidget | None = None, *, fills: bool = False) -> None:
        super().__init__(parent)
        self.table, self._fills = table, fills
        self.setModel(_Model(table, self))
        self.setAccessibleName(table.title)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setItemDelegate(_Padded(self))
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        metrics = self.fontMetrics()
        self._natural_widths = [
            max(
                map(
                    metrics.horizontalAdvance,
                    (name, *(cell_text(r[i]) for r in table.rows[:60] if i < len(r))),
                )
            )
            + 20
            for i, name in enumerate(table.columns)
        ]
        self._fit()

    def _fit(self) -> None:
        """Fills the width. Where that is too little, wordy columns wrap before the table scrolls."""
        room, widths = self.viewport().width(), self._natural_widths
        cap = next((cap for cap in range(room, 180, -10) if sum(min(w, cap) for w in widths) <= room), 180)
        headings = (self.fontMetrics().horizontalAdvance(name) + 20 for name in self.table.columns)
        widths = [max(min(width, cap), heading) for width, heading in zip(widths, headings, strict=True)]
        spare = max(room - sum(widths), 0) // max(len(widths), 1)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + spare)
        wraps = widths != self._natural_widths
        usual = self.verticalHeader().defaultSectionSize()
        for row in range(min(len(self.table.rows), 60)):
            self.setRowHeight(row, max(self.sizeHintForRow(row) + 4, usual) if wraps else usual)
        if self._fills:
            return
        height = sum(self.rowHeight(row) for row in range(min(len(self.table.rows), _ROWS_WITHOUT_SCROLLING)))
        bar = self.horizontalScrollBar().sizeHint().height() if sum(widths) > room else 0
        self.setFixedHeight(
            height + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth() + bar
        )

    def _copy(self) -> None:
        chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
        rows = [self.table.rows[row] for row in chosen] if chosen else self.table.rows
        QGuiApplication.clipboard().setText(tab_separated([self.table.columns, *rows]))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(self.tr("Copy"), self._copy)
        menu.addAction(self.tr("Save as XLSX…"), lambda: save_table(self, self.table, "xlsx"))
        menu.addAction(self.tr("Save as CSV…"), lambda: save_table(self, self.table, "csv"))
        menu.popup(event.globalPos())
