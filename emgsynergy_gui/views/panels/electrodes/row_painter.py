"""Paints the cells of the channel table."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QAbstractTextDocumentLayout, QColor, QPainter, QPalette
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionButton, QStyleOptionViewItem

from .badges import verdict_pixmap, verdict_tint, verdict_word
from .row_text import Row
from .sketches import paint_spectrum, paint_trace

if TYPE_CHECKING:
    from .channel_table import VerdictTable

VERDICT, CHANNEL, FINDINGS, TRACE, SPECTRUM, USE = range(6)
MARGIN = 6
_Index = QModelIndex | QPersistentModelIndex


class RowPainter(QStyledItemDelegate):
    def __init__(self, table: "VerdictTable") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        table, number, column = self._table, index.row(), index.column()
        row, cell, palette = table.rows[number], table.visualRect(index), table.palette()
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
            for box, document in table.paragraphs(number, column):
                painter.translate(box.topLeft())
                document.documentLayout().draw(painter, context)
                painter.translate(-box.topLeft())
        elif sketch := table.sketches.get(row.key):
            if column == TRACE:
                paint_trace(painter, table.sketch_box(number, column), sketch, row.channel)
            else:
                muted = palette.placeholderText().color()
                paint_spectrum(painter, table.sketch_box(number, column), sketch.spectrum, muted)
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
