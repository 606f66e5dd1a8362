"""A verdict as a shape, a sign and a word, so that it never rests on colour alone."""

from PySide6.QtCore import QCoreApplication, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap, QPolygonF

from ....analysis.quality.model import Verdict
from ....reports.figures.electrodes import VERDICT_COLORS

# Strokes in a square of side 16.
_SIGNS = {
    "good": (((4.6, 8.3), (7, 10.7), (11.4, 5.6)),),
    "check": (((8, 6), (8, 9.6)), ((8, 12.3), (8, 12.4))),
    "bad": (((5.4, 5.4), (10.6, 10.6)), ((10.6, 5.4), (5.4, 10.6))),
}
_OCTAGON = ((5.1, 1), (10.9, 1), (15, 5.1), (15, 10.9), (10.9, 15), (5.1, 15), (1, 10.9), (1, 5.1))


def verdict_word(verdict: Verdict) -> str:
    return {
        "good": QCoreApplication.translate("verdicts", "Good"),
        "check": QCoreApplication.translate("verdicts", "Check"),
        "bad": QCoreApplication.translate("verdicts", "Bad"),
    }[verdict]


def verdict_tint(verdict: Verdict, opacity: float) -> QColor:
    color = QColor(VERDICT_COLORS[verdict])
    color.setAlphaF(opacity)
    return color


def _polygon(points: tuple[tuple[float, float], ...]) -> QPolygonF:
    return QPolygonF([QPointF(*point) for point in points])


def verdict_pixmap(verdict: Verdict, size: int, ratio: float) -> QPixmap:
    pixmap = QPixmap(round(size * ratio), round(size * ratio))
    pixmap.fill(Qt.GlobalColor.transparent)
    color, cap, join = QColor(VERDICT_COLORS[verdict]), Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(pixmap.width() / 16, pixmap.width() / 16)
        painter.setBrush(color)
        painter.setPen(QPen(color, 1.5, Qt.PenStyle.SolidLine, cap, join))
        if verdict == "check":
            painter.drawPolygon(_polygon(((8, 1.5), (15, 14.2), (1, 14.2))))
        elif verdict == "bad":
            painter.drawPolygon(_polygon(_OCTAGON))
        else:
            painter.drawEllipse(QRectF(1.3, 1.3, 13.4, 13.4))
        painter.setPen(QPen(QColor("white"), 1.8, Qt.PenStyle.SolidLine, cap, join))
        for stroke in _SIGNS[verdict]:
            painter.drawPolyline(_polygon(stroke))
    pixmap.setDevicePixelRatio(ratio)
    return pixmap


def verdict_icon(verdict: Verdict) -> QIcon:
    icon = QIcon()
    for ratio in (1, 2, 3):
        for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
            icon.addPixmap(verdict_pixmap(verdict, 16, ratio), mode)
    return icon
