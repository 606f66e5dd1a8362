"""Lays out and paints the cells of the channel table."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import ceil

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QAbstractTextDocumentLayout, QColor, QFont, QPainter, QPalette, QTextDocument
from PySide6.QtWidgets import (
    QStyle,
    QStyledItemDelegate,
    QStyleOptionButton,
    QStyleOptionViewItem,
    QTableView,
)

from ....analysis.quality.outline import Sketch
from .badges import verdict_pixmap, verdict_tint, verdict_word
from .row_text import Row
from .sketches import paint_spectrum, paint_trace

VERDICT, CHANNEL, FINDINGS, TRACE, SPECTRUM, USE = range(6)
MARGIN = 6
TALLEST_SKETCH = 54
_GAP = 4
_Index = QModelIndex | QPersistentModelIndex


@lru_cache(maxsize=1024)
def _laid_out(markup: str, width: int, font_description: str) -> QTextDocument:
    font, document = QFont(), QTextDocument()
    font.fromString(font_description)
    document.setDefaultFont(font)
    document.setDocumentMargin(0)
    document.setHtml(markup)
    document.setTextWidth(width)
    return document


class RowPainter(QStyledItemDelegate):
    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self._table = table
        self.rows: Sequence[Row] = ()
        self.sketches: Mapping[str, Sketch] = {}  # by channel key

    def paragraphs(self, number: int, column: int) -> list[tuple[QRect, QTextDocument]]:
        """The texts of a cell, and where each lies in the viewport."""
        table = self._table
        row, palette = self.rows[number], table.palette()
        markups = row.findings_markup(palette) if column == FINDINGS else [row.name_markup(palette)]
        width = table.columnWidth(column) - 2 * MARGIN
        left, top = table.columnViewportPosition(column) + MARGIN, table.rowViewportPosition(number) + MARGIN
        placed = []
        for markup in markups:
            document = _laid_out(markup, width, table.font().toString())
            placed.append((QRect(left, top, width, ceil(document.size().height())), document))
            top += placed[-1][0].height() + _GAP
        return placed

    def sketch_box(self, number: int, column: int) -> QRectF:
        cell = self._table.visualRect(self._table.model().index(number, column))
        box = QRectF(cell).adjusted(MARGIN, 3, -MARGIN, -3)
        box.setHeight(min(box.height(), TALLEST_SKETCH))
        return box

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        table, number, column = self._table, index.row(), index.column()
        row, cell, palette = self.rows[number], table.visualRect(index), table.palette()
        painter.save()
        painter.setClipRect(cell)
        painter.fillRect(cell, palette.base())  # over the style's own highlight, which would hide the trace
        if table.selectionModel().isRowSelected(number):
            chosen = QColor(palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight))
            chosen.setAlphaF(0.16)
            painter.fillRect(cell, chosen)
        elif row.channel.verdict == "bad":
            painter.fillRect(cell, verdict_tint("bad", 0.08))
        painter.fillRect(cell.left(), cell.bottom(), cell.width(), 1, palette.midlight())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        line = QRect(cell.left() + MARGIN, cell.top() + MARGIN, cell.width(), table.fontMetrics().height())
        if column == VERDICT:
            self._verdict(painter, line, row)
        elif column == USE:
            self._tick_box(painter, line, row)
        elif column in (CHANNEL, FINDINGS):
            context = QAbstractTextDocumentLayout.PaintContext()
            context.palette = palette
            for box, document in self.paragraphs(number, column):
                painter.translate(box.topLeft())
                document.documentLayout().draw(painter, context)
                painter.translate(-box.topLeft())
        elif sketch := self.sketches.get(row.key):
            if column == TRACE:
                paint_trace(painter, self.sketch_box(number, column), sketch, row.channel)
            else:
                muted = palette.placeholderText().color()
                paint_spectrum(painter, self.sketch_box(number, column), sketch.spectrum, muted)
        painter.restore()

    def _verdict(self, painter: QPainter, line: QRect, row: Row) -> None:
        table, verdict = self._table, row.channel.verdict
        painter.drawPixmap(
            line.left(), line.center().y() - 7, verdict_pixmap(verdict, 16, table.devicePixelRatioF())
        )
        font = table.font()
        font.setBold(verdict != "good")
        painter.setFont(font)
        painter.setPen(table.palette().text().color())
        painter.drawText(line.adjusted(22, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, verdict_word(verdict))

    def _tick_box(self, painter: QPainter, line: QRect, row: Row) -> None:
        style, box = self._table.style(), QStyleOptionButton()
        size = style.pixelMetric(QStyle.PixelMetric.PM_IndicatorWidth)
        box.palette = self._table.palette()
        box.rect = QRect(QPoint(line.left() + 2, line.center().y() - size // 2 + 1), QSize(size, size))
        ticked = QStyle.StateFlag.State_Off if row.absent_from else QStyle.StateFlag.State_On
        box.state = QStyle.StateFlag.State_Enabled | ticked
        style.drawPrimitive(QStyle.PrimitiveElement.PE_IndicatorCheckBox, box, painter, self._table)
        # The style's own outline is lost in the dark theme.
        painter.setPen(box.palette.placeholderText().color())
        painter.drawRoundedRect(QRectF(box.rect).adjusted(0.5, 0.5, -0.5, -0.5), 2, 2)
