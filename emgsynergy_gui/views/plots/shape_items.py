"""Titles, ticks and legends as scene items, from our own layout since pyqtgraph cannot slant labels."""

from collections.abc import Iterable
from functools import lru_cache, partial
from itertools import zip_longest

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainterPath, QPolygonF, QTransform
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem, QGraphicsSimpleTextItem, QWidget

from ...charts.layout.lettering import Style
from ...charts.layout.shapes import Outlines, Shape, Text, Theme
from ..theme import chart_theme
from .surface import line_pen, see_through

# Text is set at one size and scaled, so that its width is exactly proportional to its size.
_SET_SIZE = 48
_UNDER_THE_PLOTS = -200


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


@lru_cache(maxsize=8)
def _style(theme: Theme, family: str) -> Style:
    return Style(theme, partial(_width, family))


def screen_style(widget: QWidget) -> Style:
    return _style(chart_theme(widget.palette()), widget.font().family())


class ShapeItems:
    """Shows laid-out shapes in a scene, reusing its items from one call to the next."""

    def __init__(self, parent: QGraphicsItem) -> None:
        self._parent = parent
        self._letters: list[QGraphicsSimpleTextItem] = []
        self._paths: list[QGraphicsPathItem] = []
        self._setting: tuple[str, QTransform] | None = None
        self.texts: list[Text] = []

    def show(self, shapes: Iterable[Shape], family: str, to_scene: QTransform | None = None) -> None:
        shapes, to_scene = list(shapes), to_scene or QTransform()
        texts = [shape for shape in shapes if isinstance(shape, Text) and shape.text]
        outlines = [shape for shape in shapes if isinstance(shape, Outlines) and len(shape.parts)]
        while len(self._letters) < len(texts):
            self._letters.append(QGraphicsSimpleTextItem(self._parent))
        while len(self._paths) < len(outlines):
            self._paths.append(QGraphicsPathItem(self._parent))
            self._paths[-1].setZValue(_UNDER_THE_PLOTS)
        earlier = self.texts if self._setting == (family, to_scene) else []
        for letters, text, before in zip_longest(self._letters, texts, earlier):
            letters.setVisible(text is not None)
            if text and text != before:
                _set_text(letters, text, family, to_scene)
        for path, outline in zip_longest(self._paths, outlines):
            path.setVisible(outline is not None)
            if outline:
                _set_outlines(path, outline, to_scene)
        self.texts, self._setting = texts, (family, to_scene)

    def text_at(self, position: QPointF) -> Text | None:
        for item, text in zip(self._letters, self.texts, strict=False):
            if item.contains(item.mapFromScene(position)):
                return text
        return None


def _set_text(item: QGraphicsSimpleTextItem, text: Text, family: str, to_scene: QTransform) -> None:
    font, scale = _font(family, text.bold), text.size / _SET_SIZE
    item.setFont(font)
    item.setText(text.text)
    item.setBrush(QColor(text.color))
    left = -text.anchor * _width(family, text.text, text.bold) * _SET_SIZE
    top = 0.35 * _SET_SIZE - QFontMetricsF(font).ascent()
    placing = QTransform(to_scene).translate(text.x, text.y).rotate(-text.angle)
    item.setTransform(placing.scale(scale, scale).translate(left, top))


def _set_outlines(item: QGraphicsPathItem, shape: Outlines, to_scene: QTransform) -> None:
    path = QPainterPath()
    for part in shape.parts:
        points = [to_scene.map(QPointF(x, y)) for x, y in part.tolist()]
        if len(part) == 2 and (part[0] == part[1]).any():  # on whole pixels, or a thin line would blur
            points = [QPointF(point.x() // 1 + 0.5, point.y() // 1 + 0.5) for point in points]
        path.addPolygon(QPolygonF(points))
    item.setPath(path)
    item.setBrush(see_through(shape.fill, shape.opacity) if shape.fill else QBrush())
    item.setPen(
        line_pen(shape.stroke, shape.width, shape.opacity, shape.dashed)
        if shape.stroke
        else Qt.PenStyle.NoPen
    )
