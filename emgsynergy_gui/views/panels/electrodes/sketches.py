"""Paints the small trace and spectrum of a row."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from ....analysis.quality.outline import SPECTRUM_DEPTH_DB, Sketch, Spectrum
from ....project.electrodes import ChannelVerdict
from ....reports.figures.electrodes import TRACE_COLOR, marked_stretches
from .badges import verdict_tint


def paint_trace(painter: QPainter, box: QRectF, sketch: Sketch, channel: ChannelVerdict) -> None:
    start, end = channel.measured.span
    across = box.width() / max(end - start, 1e-9)
    for first, last in marked_stretches(channel):
        width = max((last - first) * across, 5.0)
        middle = box.left() + ((first + last) / 2 - start) * across
        painter.fillRect(
            QRectF(middle - width / 2, box.top(), width, box.height()), verdict_tint("check", 0.3)
        )
    trace, (low, high) = sketch.trace, sketch.limits
    present = np.isfinite(trace.low)
    tops, bottoms = (
        box.top() + (high - edge[present]) / (high - low) * box.height() for edge in (trace.high, trace.low)
    )
    width, color = max(box.width() / max(len(trace.times), 1), 0.8), QColor(TRACE_COLOR)
    for x, top, bottom in zip(
        box.left() + (trace.times[present] - start) * across, tops, bottoms, strict=True
    ):
        painter.fillRect(QRectF(x - width / 2, top - 0.5, 1.3 * width, bottom - top + 1), color)


def paint_spectrum(painter: QPainter, box: QRectF, spectrum: Spectrum, color: QColor) -> None:
    if len(spectrum.hz) < 2:
        return
    xs = box.left() + spectrum.hz / spectrum.hz[-1] * box.width()
    ys = box.top() - spectrum.db / SPECTRUM_DEPTH_DB * box.height()
    curve = [QPointF(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]
    fill = QColor(color)
    fill.setAlphaF(0.16)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(fill)
    painter.drawPolygon(QPolygonF([box.bottomLeft(), *curve, box.bottomRight()]))
    painter.setPen(QPen(color, 0.9))
    painter.drawPolyline(QPolygonF(curve))
