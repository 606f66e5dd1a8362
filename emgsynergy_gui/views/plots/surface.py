"""What every plot in the window has in common: pyqtgraph's view with our colours, gestures and readout."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QMouseEvent, QPainter, QPalette, QPen
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsSceneWheelEvent, QScrollArea, QWidget

from ...charts.layout.shapes import Theme
from ..theme import chart_theme
from ..widgets import plain_label

# pyqtgraph would drop mouse moves that come quickly, and the last one is the one that counts.
pg.setConfigOptions(mouseRateLimit=0, imageAxisOrder="row-major", exitCleanup=False)

_ZOOM_A_NOTCH = 0.8


def see_through(color: str, opacity: float) -> QColor:
    made = QColor(color)
    made.setAlphaF(min(max(opacity, 0.0), 1.0))
    return made


def line_pen(color: str, width: float = 1.0, opacity: float = 1.0, dashed: bool = False) -> QPen:
    """Its width is in pixels, however far the plot is zoomed."""
    pen = QPen(see_through(color, opacity), width)
    pen.setCosmetic(True)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if dashed:
        pen.setDashPattern([4 / max(width, 1), 3 / max(width, 1)])
    return pen


class CurveItem(pg.PlotCurveItem):
    """Claims the whole view as its bounds. Working out its own would take longer than drawing it."""

    def boundingRect(self) -> QRectF:
        return _whole_view(self)


class BarItem(pg.BarGraphItem):
    """Claims the whole view, as a curve does."""

    def __init__(self) -> None:
        super().__init__(x0=[0], x1=[0], y0=[0], y1=[0])

    def boundingRect(self) -> QRectF:
        return _whole_view(self)


def _whole_view(item: pg.GraphicsObject) -> QRectF:
    box = item.getViewBox()
    if not isinstance(box, pg.ViewBox):
        return QRectF()
    (left, right), (low, high) = box.state["viewRange"]
    width, height = right - left, high - low
    return QRectF(left - width / 20, low - height / 20, 1.1 * width, 1.1 * height)


class PlotSurface(pg.GraphicsView):
    """Scene coordinates are the widget's pixels.

    Make each item in Python, as a child of `centralWidget`. PySide deletes an item twice if the scene made it
    (`addPath` and the like) and pyqtgraph has asked for its parent.
    """

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, background=None)
        # The index would be rebuilt on every zoom, and there are too few items to need one.
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.setAcceptDrops(False)  # dropped recordings are for the window
        self.viewport().setAcceptDrops(False)
        self.setRenderHint(QPainter.RenderHint.TextAntialiasing)
        self.setBackground(self.theme.paper)
        self.readout = plain_label(scale=0.92)
        self.readout.setParent(self)
        self.readout.setFrameStyle(QFrame.Shape.StyledPanel)
        self.readout.setMargin(4)
        self.readout.setBackgroundRole(QPalette.ColorRole.Window)
        self.readout.setAutoFillBackground(True)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()

    @property
    def theme(self) -> Theme:
        return chart_theme(self.palette())

    @property
    def page_scrolls(self) -> bool:
        parent = self.parentWidget()
        while parent:
            if isinstance(parent, QScrollArea) and parent.verticalScrollBar().maximum():
                return True
            parent = parent.parentWidget()
        return False

    def restyle(self) -> None:
        """Called when the palette or the font has changed."""

    def point_at(self, position: QPoint | None) -> None:
        """Called as the pointer moves with no button down, and with None when it leaves or drags."""

    def reset_view(self) -> None:
        """Called on a double click."""

    def show_readout(self, text: str, position: QPoint) -> None:
        """Beside the pointer, on whichever side keeps it in the part of the widget that can be seen."""
        self.readout.setText(text)
        self.readout.adjustSize()
        room, size = self.viewport().visibleRegion().boundingRect(), self.readout.size()
        area = QRect(position + QPoint(14, 14), size)
        if area.right() > room.right():
            area.moveLeft(max(position.x() - 12 - size.width(), room.left()))
        if area.bottom() > room.bottom():
            area.moveTop(max(position.y() - 12 - size.height(), room.top()))
        self.readout.move(area.topLeft())
        self.readout.setVisible(bool(text))

    def copy_picture(self) -> None:
        self.point_at(None)
        QGuiApplication.clipboard().setPixmap(self.grab())

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange) and self.scene():
            self.setBackground(self.theme.paper)
            self.restyle()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        dragging = event.buttons() != Qt.MouseButton.NoButton
        self.point_at(None if dragging else event.position().toPoint())
        super().mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.reset_view()

    def leaveEvent(self, event: QEvent) -> None:
        self.point_at(None)
        super().leaveEvent(event)

    def keyPressEvent(self, event: Any) -> None:
        event.ignore()  # pyqtgraph would give its own meanings to + and −


class ZoomBox(pg.ViewBox):
    """The wheel zooms and a drag pans. On a page that scrolls, the wheel zooms only with Ctrl."""

    clicked = Signal(object, object)  # the position in the scene, and the keys that were held

    def __init__(self, surface: PlotSurface) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.setFlag(self.GraphicsItemFlag.ItemIsFocusable, False)
        self.setParentItem(surface.centralWidget)

    def zoom_by(self, factor: float, about: Any = None) -> None:
        """A factor under 1 zooms in, on the axes that the mouse moves, as far as the limits allow."""
        moving, limits = self.state["mouseEnabled"], self.state["limits"]
        for moves, (low, high), key in zip(moving, self.viewRange(), ("xRange", "yRange"), strict=True):
            if moves and limits[key][0]:
                factor = max(factor, limits[key][0] / (high - low))
        self.scaleBy(x=factor if moving[0] else None, y=factor if moving[1] else None, center=about)
        self.sigRangeChangedManually.emit(moving)

    def pan_by(self, share: float) -> None:
        self.translateBy(x=share * self.viewRect().width())
        self.sigRangeChangedManually.emit([True, False])

    def wheelEvent(self, event: QGraphicsSceneWheelEvent, axis: int | None = None) -> None:
        keys, notches = Qt.KeyboardModifier, event.delta() / 120
        if event.orientation() == Qt.Orientation.Horizontal or event.modifiers() & keys.ShiftModifier:
            self.pan_by(-notches / 10)
        elif event.modifiers() & keys.ControlModifier or not self.getViewWidget().page_scrolls:
            self.zoom_by(_ZOOM_A_NOTCH**notches, self.mapSceneToView(event.scenePos()))
        else:
            event.ignore()
            return
        event.accept()

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            super().mouseDragEvent(event, axis)

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self.clicked.emit(event.scenePos(), event.modifiers())
