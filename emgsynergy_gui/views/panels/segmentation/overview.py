"""A strip with the whole of a long trial, on which the stretch in view is moved."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPen, QResizeEvent

from ....analysis.recording import Array
from ....workflow.segmentation.scene import Scene
from ...plots.surface import BarItem, CurveItem, PlotSurface, line_pen, see_through
from ...widgets import TONE_COLORS
from .words import cycle_name, cycle_note

_COLUMNS = 300


def _activity(scene: Scene, times: Array) -> Array:
    """At each time, how far the used muscles swing on average, each as a share of its usual range."""
    swings = [np.zeros(len(times))]
    for lane in (lane for block in scene.blocks for lane in block.lanes if not lane.left_out):
        outline = lane.curves[0].outline
        moments, values = outline.between(*scene.span, _COLUMNS)
        if len(moments) and outline.high > outline.low:
            column = np.clip(np.searchsorted(times, moments), 0, len(times) - 1)
            swings.append(np.zeros(len(times)))
            np.fmax.at(swings[-1], column, np.abs(values - outline.middle) / (outline.high - outline.low))
    mean = np.minimum(swings, 1).mean(axis=0)
    return mean / (mean.max() or 1)


class _StripBox(pg.ViewBox):
    pressed = Signal(float)

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self.pressed.emit(self.mapSceneToView(event.scenePos()).x())

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        self.mouseClickEvent(event)


class OverviewStrip(PlotSurface):
    """The muscles' activity, with a mark at each rejected or doubtful cycle. A click or a drag goes there."""

    time_chosen = Signal(float)

    shown: Scene | None = None

    def __init__(self) -> None:
        super().__init__()
        self.box = _StripBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self.box.setParentItem(self.centralWidget)
        self.box.disableAutoRange()
        self.box.pressed.connect(self.time_chosen)
        self._activity = CurveItem(fillLevel=0)
        self._marks = {"error": BarItem(), "warning": BarItem()}
        self.region = pg.LinearRegionItem(movable=False)
        for item in (self._activity, *self._marks.values(), self.region):
            self.box.addItem(item, ignoreBounds=True)
        self.setFixedHeight(2 * self.fontMetrics().height())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName(self.tr("The whole trial"))

    def show_scene(self, scene: Scene) -> None:
        self.shown = scene
        self.box.setRange(xRange=scene.span, yRange=(0, 1.05), padding=0)
        times = np.linspace(*scene.span, _COLUMNS // 2)
        self._activity.setData(times, _activity(scene, times))
        self.restyle()

    def restyle(self) -> None:
        if (scene := self.shown) is None:
            return
        theme, no_pen = self.theme, QPen(Qt.PenStyle.NoPen)
        self._activity.setPen(line_pen(theme.axis))
        self._activity.setBrush(QColor(theme.grid))
        self.region.setBrush(see_through(TONE_COLORS["info"], 0.3))
        for line in self.region.lines:
            line.setPen(line_pen(TONE_COLORS["info"]))
        least_s = 3 * (scene.span[1] - scene.span[0]) / max(self.width(), 1)
        for tone, marks in self._marks.items():
            cycles = [i.cycle for i in scene.cycles if (i.cycle.rejected if tone == "error" else i.remark)]
            marks.setVisible(bool(cycles))
            if cycles:
                x0, x1 = np.array([(c.start_s, max(c.end_s, c.start_s + least_s)) for c in cycles]).T
                y0 = np.full(len(x0), 0.0 if tone == "error" else 0.65)  # told apart by place too
                marks.setOpts(x0=x0, x1=x1, y0=y0, y1=y0 + 0.4, pen=no_pen, brush=QColor(TONE_COLORS[tone]))

    def point_at(self, position: QPoint | None) -> None:
        """One line only, as the strip is low."""
        if position is None or self.shown is None:
            self.readout.hide()
            return
        first_s, time_s, last_s = (
            self.box.mapSceneToView(QPointF(position.x() + shift, 0)).x() for shift in (-3, 0, 3)
        )
        notes = (
            f"{cycle_name(item)}: {cycle_note(item)}"
            for item in self.shown.cycles
            if item.cycle.start_s <= last_s and first_s <= item.cycle.end_s and cycle_note(item)
        )
        self.show_readout(next(notes, self.tr("Click to go to {0:.0f} s").format(time_s)), position)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event:
            self.box.setGeometry(QRectF(self.viewport().rect()))
            self.restyle()
