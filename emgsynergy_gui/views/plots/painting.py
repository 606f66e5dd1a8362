"""Paints a laid-out chart with Qt."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPalette, QPen, QPolygonF, QTransform
from shiboken6 import VoidPtr

from ...analysis.recording import Array
from ...charts.layout.lettering import Style
from ...charts.layout.shapes import Drawing, Outlines, Text, Theme

# Text is set at one size and scaled, so that its width is exactly proportional to its size.
_SET_SIZE = 48


@lru_cache(maxsize=8)
def _font(family: str, bold: bool) -> QFont:
    font = QFont(family)
    font.setPixelSize(_SET_SIZE)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return font


@lru_cache(maxsize=8192)
def _width(family: str, text: str, bold: bool) -> float:
    return QFontMetricsF(_font(family, bold)).horizontalAdvance(text) / _SET_SIZE


def screen_style(palette: QPalette, family: str) -> Style:
    active = QPalette.ColorGroup.Active
    ink, paper = (
        palette.color(active, role).name() for role in (QPalette.ColorRole.Text, QPalette.ColorRole.Base)
    )
    return Style(Theme(ink, paper), lambda text, bold: _width(family, text, bold))


def paint_drawing(painter: QPainter, drawing: Drawing, family: str) -> None:
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    for shape in drawing.shapes:
        painter.save()
        if isinstance(shape, Text):
            _paint_text(painter, shape, family)
        else:
            _paint_outlines(painter, shape)
        painter.restore()


def text_outline(text: Text, family: str) -> QPolygonF:
    """The area that a text covers."""
    width = _width(family, text.text, text.bold) * text.size
    area = QRectF(-text.anchor * width, -text.size / 2, width, text.size)
    return QTransform().translate(text.x, text.y).rotate(-text.angle).map(QPolygonF(area))


def _paint_text(painter: QPainter, text: Text, family: str) -> None:
    painter.translate(text.x, text.y)
    painter.rotate(-text.angle)
    painter.scale(text.size / _SET_SIZE, text.size / _SET_SIZE)
    painter.setFont(_font(family, text.bold))
    painter.setPen(QColor(text.color))
    start = -text.anchor * _width(family, text.text, text.bold)
    painter.drawText(QPointF(start * _SET_SIZE, 0.35 * _SET_SIZE), text.text)


def polygon_of(points: Array) -> QPolygonF:
    """Filled through its memory, since making a QPointF for each point would take longer than drawing."""
    polygon = QPolygonF()
    polygon.resize(len(points))
    if len(points):
        memory = VoidPtr(polygon.data(), 16 * len(points), True)  # type: ignore[call-arg, arg-type]
        np.frombuffer(memory).reshape(-1, 2)[:] = points  # type: ignore[call-overload]
    return polygon


def _paint_outlines(painter: QPainter, shape: Outlines) -> None:
    if shape.clip:
        painter.setClipRect(QRectF(shape.clip.left, shape.clip.top, shape.clip.width, shape.clip.height))
    painter.setOpacity(shape.opacity)
    if shape.fill:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(shape.fill))
        for part in shape.parts:
            painter.drawPolygon(polygon_of(part))
        return
    # Qt strokes a long line wider than a pixel very slowly, and dense traces read better thin.
    dense = sum(map(len, shape.parts)) > 700
    pen = QPen(QColor(shape.stroke), min(shape.width, 1.0) if dense else shape.width)
    pen.setCosmetic(dense)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if shape.dashed:
        pen.setDashPattern([4 / max(shape.width, 1), 3 / max(shape.width, 1)])
    painter.setPen(pen)
    for part in shape.parts:
        level_or_upright = len(part) == 2 and (part[0] == part[1]).any()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not level_or_upright)
        painter.drawPolyline(polygon_of(part))
