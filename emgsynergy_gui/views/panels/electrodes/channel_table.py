"""A row a channel: verdict, findings, what to do, trace and spectrum."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import (
    QEvent,
    QPoint,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
)

from ....analysis.quality.outline import Sketch
from ...widgets import tooltip
from .badges import verdict_word
from .row_painter import CHANNEL, FINDINGS, MARGIN, SPECTRUM, TALLEST_SKETCH, TRACE, USE, VERDICT, RowPainter
from .row_text import Row

_NARROW_LETTERS = 110


class VerdictTable(QTableWidget):
    finding_chosen = Signal(str, int)  # the channel's key and the finding's place; -1 for the whole recording
    moment_chosen = Signal(str, float)  # the key, and a time on its trace
    use_toggled = Signal(str, bool)
    moved_to = Signal(str)  # with the keyboard

    def __init__(self) -> None:
        super().__init__(0, 6)
        self.cells = RowPainter(self)
        self.setAccessibleName(self.tr("Channels, worst first"))
        headings = (
            (self.tr("Verdict"), self.tr("Bad: redo it. Check: look at it. Good: nothing to do.")),
            (self.tr("Channel"), self.tr("The muscle, and the channel's label in the file")),
            (self.tr("Finding, and what to do"), self.tr("Click a finding to see that stretch of signal")),
            (self.tr("Trace"), self.tr("The whole recording, with faults shaded. Click to look closer.")),
            (self.tr("Spectrum"), self.tr("Power from 0 to 500 Hz. A muscle gives one broad hump.")),
            (self.tr("Use"), self.tr("Whether the channel is in the synergy analysis of this visit")),
        )
        for column, (text, tip) in enumerate(headings):
            item = QTableWidgetItem(text)
            item.setToolTip(tooltip(tip))
            self.setHorizontalHeaderItem(column, item)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSectionsClickable(False)
        header.setHighlightSections(False)
        self.verticalHeader().hide()
        self.setShowGrid(False)
        self.setMouseTracking(True)
        self.setTabKeyNavigation(False)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalScrollBar().setSingleStep(16)
        # Always there: row heights follow the width, which must not in turn follow them.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setItemDelegate(self.cells)

    @property
    def rows(self) -> Sequence[Row]:
        return self.cells.rows

    def show_rows(self, rows: Sequence[Row], current: str | None) -> None:
        self.cells.rows = rows
        self.setRowCount(len(rows))
        for number, row in enumerate(rows):
            # Painted otherwise, but this is what a screen reader says.
            use = self.tr("Left out") if row.absent_from else self.tr("Used")
            texts = (verdict_word(row.channel.verdict), row.channel.name, row.findings_text, "", "", use)
            for column, text in enumerate(texts):
                self.setItem(number, column, QTableWidgetItem(text))
        self._fit()
        self.mark(current)

    def show_sketches(self, sketches: Mapping[str, Sketch]) -> None:
        self.cells.sketches = sketches
        self.viewport().update()

    def mark(self, key: str | None) -> None:
        number = next((n for n, row in enumerate(self.rows) if row.key == key), None)
        if number is None:
            self.clearSelection()
        else:
            self.setCurrentCell(number, VERDICT)
            self.scrollTo(self.model().index(number, VERDICT))

    def _fit(self) -> None:
        metrics, room = self.fontMetrics(), self.viewport().width()
        letter = metrics.averageCharWidth()
        names = (metrics.horizontalAdvance(f"{row.channel.name} {row.key}") for row in self.rows)
        wordy = any(row.channel.own_findings or row.ruling for row in self.rows)
        widths = {
            VERDICT: 36 + max(metrics.horizontalAdvance(verdict_word("check")) + 8, 6 * letter),
            CHANNEL: min(max(max(names, default=0) + 4 * letter, 20 * letter), round(0.25 * room)),
            TRACE: round(0.17 * room),
            SPECTRUM: max(round(0.075 * room), 11 * letter),
            USE: 6 * letter,
        }
        narrow = room < _NARROW_LETTERS * letter  # as beside another panel, where the words matter most
        self.setColumnHidden(SPECTRUM, narrow)
        if narrow:
            del widths[SPECTRUM]
            widths[CHANNEL], widths[TRACE] = round(0.23 * room), round(0.13 * room)
        widths[FINDINGS] = (18 if narrow else 26) * letter
        widths[FINDINGS if wordy else TRACE] += max(room - sum(widths.values()), 0)
        for column, width in widths.items():
            self.setColumnWidth(column, width)
        heights = []
        for number in range(len(self.rows)):
            cells = (self.cells.paragraphs(number, column) for column in (CHANNEL, FINDINGS))
            heights.append(max(cell[-1][0].bottom() + 1 - cell[0][0].top() for cell in cells) + 2 * MARGIN)
        # Spare height goes to the traces. It is the parent's, so that rows stay put when a close-up opens.
        spare = (
            (self.parentWidget() or self).height() - self.horizontalHeader().height() - 2 * self.frameWidth()
        )
        fitting = (low for low in range(TALLEST_SKETCH, 0, -1) if sum(max(h, low) for h in heights) <= spare)
        least = next(fitting, 0)
        for number, height in enumerate(heights):
            self.setRowHeight(number, max(height, least))

    def _finding_at(self, position: QPoint) -> int | None:
        index = self.indexAt(position)
        if not index.isValid() or index.column() != FINDINGS:
            return None
        boxes = self.cells.paragraphs(index.row(), FINDINGS)[
            : len(self.rows[index.row()].channel.own_findings)
        ]
        return next((n for n, (box, _) in enumerate(boxes) if position.y() <= box.bottom() + MARGIN), None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()
        if self.selectedIndexes():
            self.scrollTo(self.currentIndex())

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over_row = self.indexAt(event.position().toPoint()).isValid()
        self.viewport().setCursor(
            Qt.CursorShape.PointingHandCursor if over_row else Qt.CursorShape.ArrowCursor
        )

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The first click has done the work, and may have moved the rows."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        index = self.indexAt(position)
        if event.button() != Qt.MouseButton.LeftButton or not index.isValid():
            return
        row, finding = self.rows[index.row()], self._finding_at(position)
        if index.column() == USE:
            self.use_toggled.emit(row.key, bool(row.absent_from))
        elif index.column() == TRACE:
            box, (start, end) = self.cells.sketch_box(index.row(), TRACE), row.channel.measured.span
            self.moment_chosen.emit(
                row.key, start + (position.x() - box.left()) / box.width() * (end - start)
            )
        else:
            self.finding_chosen.emit(row.key, -1 if finding is None else finding)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentRow()
        row = self.rows[before] if 0 <= before < len(self.rows) else None
        if row and event.key() == Qt.Key.Key_Space:
            self.use_toggled.emit(row.key, bool(row.absent_from))
        elif row and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finding_chosen.emit(row.key, 0 if row.channel.own_findings else -1)
        else:
            super().keyPressEvent(event)
            if self.currentRow() != before:
                self.moved_to.emit(self.rows[self.currentRow()].key)
