"""Shows a chart in the window."""

import html

from PySide6.QtCore import QEvent, QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
    QPixmap,
    QResizeEvent,
)
from PySide6.QtWidgets import QFrame, QMenu, QScrollArea, QSizePolicy, QToolTip, QWidget

from ...charts.chart import Chart
from ...charts.layout.grid import arrange, height_for
from ...charts.layout.lettering import Style
from ...charts.layout.shapes import Drawing, Text
from .painting import paint_drawing, screen_style, text_outline
from .saving import save_figure

_MARGIN = 6
_LEAST_PIXELS_PER_MM = 2.2


class ChartCanvas(QWidget):
    """A chart at the widget's size, never lower than is readable. Right-click copies or saves it."""

    clicked = Signal(int, int, float, float)  # the plot's row and column, and x and y on its axes
    muscle_clicked = Signal(str, str, object)  # as Session.recording_wanted
    cycle_clicked = Signal(str, str, object)

    def __init__(self, parent: QWidget | None = None, pixels_per_mm: float = _LEAST_PIXELS_PER_MM) -> None:
        super().__init__(parent)
        self.chart: Chart | None = None
        self._pixels_per_mm = pixels_per_mm
        self._drawing: Drawing | None = None
        self._picture: QPixmap | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that the menu key reaches the menu

    def set_chart(self, chart: Chart | None) -> None:
        self.chart = chart
        self.setAccessibleName(chart.title if chart else "")
        self._start_over()

    @property
    def drawing(self) -> Drawing:
        if self._drawing is None:
            width, height = ((length - 2 * _MARGIN) / self._zoom for length in self.size().toTuple())
            self._drawing = arrange(self.chart or Chart(()), width, height, self._style)
        return self._drawing

    def position_of(self, row: int, column: int, x: float, y: float) -> QPoint:
        """Where a point of a plot is shown."""
        frame = self.drawing.frames[row, column]
        point = QPointF(float(frame.across(x)), float(frame.down(y)))
        return (point * self._zoom + QPointF(_MARGIN, _MARGIN)).toPoint()

    def context_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(
            self.tr("Copy picture"), lambda: QGuiApplication.clipboard().setPixmap(self._render(2))
        )
        menu.addSeparator()
        for ending, name in (("svg", "SVG"), ("pdf", "PDF"), ("png", self.tr("PNG, 300 dpi"))):
            action = menu.addAction(self.tr("Save as {format}…").format(format=name))
            action.triggered.connect(
                lambda _=False, e=ending: save_figure(self, self.chart, e) if self.chart else None
            )
        return menu

    @property
    def _zoom(self) -> float:
        """Charts grow with the system's font size."""
        return max(self.fontInfo().pixelSize() / 13, 1.0)

    @property
    def _style(self) -> Style:
        return screen_style(self.palette(), self.font().family())

    def _start_over(self) -> None:
        self._drawing = self._picture = None
        least = 0.0
        if self.chart and self.isVisible():
            width = (self.width() - 2 * _MARGIN) / self._zoom
            least = height_for(self.chart, width, self.chart.row_height_mm * self._pixels_per_mm, self._style)
        if self.isVisible() or not self.chart:
            self.setMinimumHeight(int(least * self._zoom) + 2 * _MARGIN + 1)
        self.update()

    def _render(self, ratio: float) -> QPixmap:
        picture = QPixmap(self.size() * ratio)
        picture.setDevicePixelRatio(ratio)
        picture.fill(self.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base))
        with QPainter(picture) as painter:
            painter.translate(_MARGIN, _MARGIN)
            painter.scale(self._zoom, self._zoom)
            paint_drawing(painter, self.drawing, self.font().family())
        return picture

    def _in_drawing(self, position: QPointF) -> QPointF:
        return (position - QPointF(_MARGIN, _MARGIN)) / self._zoom

    def _whole_text_at(self, position: QPoint) -> str:
        point = self._in_drawing(QPointF(position))
        for shape in self.drawing.shapes:
            if isinstance(shape, Text) and "…" in shape.text:
                outline = text_outline(shape, self.font().family())
                if outline.containsPoint(point, Qt.FillRule.OddEvenFill):
                    return shape.whole
        return ""

    def event(self, event: QEvent) -> bool:
        kinds = QEvent.Type
        if isinstance(event, QHelpEvent) and (whole := self._whole_text_at(event.pos())):
            QToolTip.showText(event.globalPos(), f"<qt>{html.escape(whole)}</qt>", self)
            return True
        if event.type() in (kinds.PaletteChange, kinds.FontChange, kinds.Show):
            self._start_over()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._start_over()
        self._drawing = self._picture = None

    def paintEvent(self, event: QPaintEvent) -> None:
        # Kept as a picture, so that scrolling and uncovering cost nothing.
        if self._picture is None or self._picture.devicePixelRatio() != self.devicePixelRatioF():
            self._picture = self._render(self.devicePixelRatioF())
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        point = self._in_drawing(event.position())
        for (row, column), frame in self.drawing.frames.items():
            box = frame.box.grown(4)
            if box.left <= point.x() <= box.right and box.top <= point.y() <= box.bottom + 12:
                self.clicked.emit(row, column, *frame.values_at(point.x(), point.y()))
                return

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.chart:
            self.context_menu().popup(event.globalPos())


class ChartView(QScrollArea):
    """A chart that fills its space, and scrolls only when its rows would become too low to read."""

    clicked = Signal(int, int, float, float)  # the plot's row and column, and x and y on its axes
    muscle_clicked = Signal(str, str, object)  # as Session.recording_wanted
    cycle_clicked = Signal(str, str, object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.canvas = ChartCanvas()
        self.canvas.clicked.connect(self.clicked)
        self.canvas.muscle_clicked.connect(self.muscle_clicked)
        self.canvas.cycle_clicked.connect(self.cycle_clicked)
        self.setWidget(self.canvas)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def chart(self) -> Chart | None:
        return self.canvas.chart

    def set_chart(self, chart: Chart | None) -> None:
        self.canvas.set_chart(chart)

    def sizeHint(self) -> QSize:
        return QSize(420, 260)
