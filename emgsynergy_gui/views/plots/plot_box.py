"""The adapter from one plot of a chart to pyqtgraph items, which are reused when the plot changes."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem, QGraphicsRectItem

from ...analysis.recording import Array
from ...charts.chart import Band, Bars, Heatmap, Line, Mark, Plot, Points, Rule, Span, Whiskers
from ...charts.layout.heatmaps import cell_colors
from ...charts.layout.marks import band_polygons, finite_rows
from ...charts.layout.scales import heatmap_of, x_range, y_range
from ...charts.layout.shapes import Theme
from ...charts.pointing import named_bars
from .surface import BarItem, CurveItem, PlotSurface, ZoomBox, line_pen, see_through

Range = tuple[float, float]

_SYMBOLS = {"circle": "o", "square": "s", "triangle": "t1", "cross": "x"}
_DEEPEST_ZOOM = 200
_MOST_CELLS_WITH_GAPS = 40
# Qt strokes a long line wider than a pixel very slowly, and dense traces read better thin.
_DENSE_POINTS = 700
_NO_PEN = QPen(Qt.PenStyle.NoPen)


def _broken_between(rows: Array) -> Array:
    """Rows of coordinates as one run, with a NaN after each."""
    return np.column_stack([rows, np.full(len(rows), np.nan)]).ravel()


class PlotBox(ZoomBox):
    """Holds the marks only. The axes and any lettering come from the chart's layout."""

    _overhang = 0.0  # pixels by which a point at the edge may stick out

    def __init__(self, surface: PlotSurface) -> None:
        super().__init__(surface)
        self.plot = Plot(())
        self.home: tuple[Range, Range] = (0.0, 1.0), (0.0, 1.0)  # left to right, and bottom to top
        self._theme, self._scale = Theme(), 1.0
        self._items: dict[object, list[Any]] = defaultdict(list)
        self._used: dict[object, int] = {}
        self._clip = QGraphicsRectItem(self.childGroup)
        self._clip.setPen(_NO_PEN)
        self._clip.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsChildrenToShape)
        self._bars: list[tuple[str, float, float]] = []
        self.cursor_line, self.lit_bars = QGraphicsPathItem(self._clip), QGraphicsPathItem(self._clip)
        self.cursor_line.setZValue(1000)
        self.lit_bars.setZValue(-1)
        self.lit_bars.setPen(_NO_PEN)

    @property
    def shown(self) -> tuple[Range, Range]:
        """Like `home`, for what is in view."""
        (left, right), (low, high) = self.viewRange()
        return (
            (right, left) if self.xInverted() else (left, right),
            (high, low) if self.yInverted() else (low, high),
        )

    @property
    def zoomed(self) -> tuple[bool, bool]:
        x, y = (
            max(abs(now[0] - home[0]), abs(now[1] - home[1])) > 1e-6 * abs(home[1] - home[0])
            for now, home in zip(self.shown, self.home, strict=True)
        )
        return x, y

    def set_plot(self, plot: Plot, theme: Theme, scale: float, reach: Range | None = None) -> None:
        """`reach` is how far the x axis can be panned, if that is further than the plot shows."""
        self.plot, self._theme, self._scale = plot, theme, scale
        self.home = x, y = x_range(plot), y_range(plot)
        self._bars, self._used = list(named_bars(plot)), defaultdict(int)
        sizes = [mark.size for mark in plot.marks if isinstance(mark, Points)]
        self.prepareGeometryChange()
        self._overhang = 1 + scale * max(sizes, default=0) / 2
        left, right = sorted(reach or x)
        self.invertX(x[0] > x[1])
        self.invertY(y[0] > y[1])
        self.setLimits(
            xMin=left,
            xMax=right,
            yMin=min(y),
            yMax=max(y),
            minXRange=None if reach else _narrowest(x, bool(plot.x.categories or heatmap_of(plot))),
            minYRange=_narrowest(y, bool(plot.y.categories or heatmap_of(plot))),
        )
        # Curves and bars keep their height, so that zooming in on a moment never loses the signal.
        self.setMouseEnabled(True, bool(sizes or plot.equal_scales or heatmap_of(plot)))
        self.go_home()
        for mark in plot.marks:
            self._show_mark(mark)
        for kind, items in self._items.items():
            for item in items[self._used[kind] :]:
                item.hide()
        self.cursor_line.setPen(line_pen(theme.muted))
        self.lit_bars.setBrush(see_through(theme.ink, 0.16))

    def go_home(self) -> None:
        self.setRange(xRange=sorted(self.home[0]), yRange=sorted(self.home[1]), padding=0)

    def place(self, area: QRectF) -> None:
        self.setGeometry(area)
        self.updateMatrix()
        across, up = self.viewRect().width() / area.width(), self.viewRect().height() / area.height()
        self._clip.setRect(self.viewRect().adjusted(-across, -up, across, up))

    def boundingRect(self) -> QRectF:
        return self.rect().adjusted(-self._overhang, -self._overhang, self._overhang, self._overhang)

    def shape(self) -> QPainterPath:
        path = QPainterPath()
        path.addRect(self.boundingRect())
        return path

    def show_cursor(self, x: float | None) -> None:
        path = QPainterPath()
        if x is not None:
            path.moveTo(x, self.home[1][0])
            path.lineTo(x, self.home[1][1])
        self.cursor_line.setPath(path)

    def light_bars(self, name: str) -> None:
        """Shades the full height behind each bar of that name."""
        path, (bottom, top) = QPainterPath(), self.home[1]
        for _, x, width in (bar for bar in self._bars if name and bar[0] == name):
            path.addRect(x - width / 2, bottom, width, top - bottom)
        self.lit_bars.setPath(path)

    def _item(self, kind: Callable[[], Any]) -> Any:
        """The next free item of that kind, in front of those handed out before."""
        items, index = self._items[kind], self._used[kind]
        if index == len(items):
            items.append(kind())
            items[-1].setParentItem(self.childGroup if kind is pg.ScatterPlotItem else self._clip)
        self._used[kind] += 1
        items[index].setZValue(sum(self._used.values()))
        items[index].show()
        return items[index]

    def _curve(self, x: Array, y: Array, pen: QPen, smooth: bool = True) -> None:
        """`x` and `y` hold a line a row."""
        x, y = np.broadcast_arrays(np.atleast_2d(np.asarray(x, float)), np.atleast_2d(np.asarray(y, float)))
        if (np.isfinite(x) & np.isfinite(y)).any():
            self._item(CurveItem).setData(
                _broken_between(x), _broken_between(y), pen=pen, connect="finite", antialias=smooth
            )

    def _rectangles(self, edges: Array, pen: QPen, brush: Any) -> None:
        """`edges` has a row a rectangle: its two x, then its two y."""
        if len(edges):
            x0, x1, y0, y1 = edges.T
            self._item(BarItem).setOpts(x0=x0, x1=x1, y0=y0, y1=y1, pen=pen, brush=brush)

    def _show_mark(self, mark: Mark) -> None:
        if isinstance(mark, Heatmap):
            self._show_heatmap(mark)
            return
        color, scale, (xs, ys) = self._theme.color(mark.color), self._scale, self.home
        match mark:
            case Bars():
                x, base = np.asarray(mark.x, float), 0.0 if mark.bottoms is None else mark.bottoms
                edges = finite_rows(x - mark.width / 2, x + mark.width / 2, base, np.add(base, mark.heights))
                if mark.hollow:
                    self._rectangles(edges, line_pen(color, 1.2 * scale, mark.opacity), None)
                else:
                    self._rectangles(edges, _NO_PEN, see_through(color, mark.opacity))
            case Whiskers():
                ends = finite_rows(mark.x, mark.low, mark.high)
                cap = abs(xs[1] - xs[0]) / max(100, 6 * len(ends))
                x = ends[:, :1] + cap * np.array([-1, 1, 0, 0, -1, 1])
                self._curve(x, np.repeat(ends[:, 1:], 3, axis=1), line_pen(color), smooth=False)
            case Line():
                width = min(mark.width, 1.0) if np.size(mark.y) > _DENSE_POINTS else mark.width * scale
                self._curve(mark.x, mark.y, line_pen(color, width, mark.opacity, mark.dashed))
            case Band():
                path = QPainterPath()
                for polygon in band_polygons(mark):
                    path.addPath(pg.arrayToQPath(*polygon.T, finiteCheck=False))
                area = self._item(QGraphicsPathItem)
                area.setPath(path)
                area.setPen(_NO_PEN)
                area.setBrush(see_through(color, mark.opacity))
            case Points() if len(points := finite_rows(np.ravel(mark.x), np.ravel(mark.y))):
                self._item(pg.ScatterPlotItem).setData(
                    pos=points,
                    symbol=_SYMBOLS[mark.shape],
                    size=mark.size * scale * (1.2 if mark.shape in ("triangle", "cross") else 1),
                    pen=line_pen(color, 1.3, mark.opacity) if mark.hollow else None,
                    brush=None if mark.hollow else see_through(color, mark.opacity),
                    antialias=True,
                )
            case Rule():
                across, up = (mark.at, ys) if mark.vertical else (xs, mark.at)
                self._curve(np.array(across), np.array(up), line_pen(color, dashed=mark.dashed), smooth=False)
            case Span():
                edges = finite_rows(mark.start, mark.end, *ys)
                self._rectangles(edges, _NO_PEN, see_through(color, mark.opacity))

    def _show_heatmap(self, mark: Heatmap) -> None:
        colors = cell_colors(mark)
        rows, columns, _ = colors.shape
        if not colors.size:
            return
        image = self._item(pg.ImageItem)
        image.setImage(colors, autoLevels=False)
        image.setPos(-0.5, -0.5)
        if max(rows, columns) <= _MOST_CELLS_WITH_GAPS:
            xs, ys = np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5
            gap = line_pen(self._theme.paper)
            self._curve(xs[:, None], ys[[0, -1]], gap, smooth=False)
            self._curve(xs[[0, -1]], ys[:, None], gap, smooth=False)


def _narrowest(home: Range, in_cells: bool) -> float:
    extent = abs(home[1] - home[0])
    return min(2.0, extent) if in_cells else extent / _DEEPEST_ZOOM
