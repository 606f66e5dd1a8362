"""The first rows of a file, as its reader sees them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from ...importers.options import RowsPreview
from ..widgets import tooltip


class PreviewTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("The first rows of the file"))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)

    def show_rows(self, preview: RowsPreview, room: int) -> None:
        """`room` is the width in pixels that the columns share, if they need no more."""
        width = max(map(len, (preview.columns, *preview.rows)))
        self.clear()
        self.clearSpans()
        self.setRowCount(len(preview.rows))
        self.setColumnCount(width)
        self.setHorizontalHeaderLabels(list(preview.columns))
        self.horizontalHeader().setVisible(bool(preview.columns))
        for number, row in enumerate(preview.rows):
            for column, text in enumerate(row):
                item = QTableWidgetItem(text)
                item.setToolTip(tooltip(text) if len(text) > 20 else "")
                self.setItem(number, column, item)
            if len(row) == 1 < width:  # a title gets the whole row, so that it does not stretch a column
                self.setSpan(number, 0, 1, width)
        for column in range(width):
            cells = [
                row[column] for row in (preview.columns, *preview.rows) if len(row) > max(column, width > 1)
            ]
            widest = self.fontMetrics().horizontalAdvance(max(cells, key=len, default=""))
            self.setColumnWidth(column, max(room // width, min(widest + 24, 220)))
