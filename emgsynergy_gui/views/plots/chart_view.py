"""Shows a chart in the window, where it can be pointed at, zoomed and panned."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from weakref import WeakSet

from PySide6.QtCore import QPoint, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
    QTransform,
)
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QGraphicsEllipseItem,
    QMenu,
    QScrollArea,
    QSizePolicy,
    QWidget,
)
from shiboken6 import isValid

from ...charts.chart import Axis, Chart, Line, Plot
from ...charts.layout.grid import arrange, height_for
from ...charts.layout.polar import without_polar_plots
from ...charts.layout.shapes import Drawing
from ...charts.pointing import Pointed, Position, fully_labelled, pointed_at
from .plot_box import PlotBox, Range
from .saving import save_figure
from .shape_items import ShapeItems, screen_style
from .surface import PlotSurface, line_pen

_MARGIN = 6
_LEAST_PIXELS_PER_MM = 2.2
_canvases: WeakSet["ChartCanvas"] = WeakSet()


class ChartCanvas(PlotSurface):
    """A chart at the widget's size, never lower than is readable. Right-click copies or saves it."""

    clicked = Signal(int, int, float, float)  # the plot's row and column, and x and y on its axes
    muscle_clicked = Signal(str, str, object)  # as Session.recording_wanted
    cycle_clicked = Signal(str, str, object)
    moved = Signal(int, int, float, float)  # a plot's row and column, and the x range that the user chose
    was_reset = Signal()

    chart: Chart | None = None

    def __init__(self, parent: QWidget | None = None, pixels_per_mm: float = _LEAST_PIXELS_PER_MM) -> None:
        super().__init__(parent)
        self.boxes: dict[Position, PlotBox] = {}
        self.lettering = ShapeItems(self.centralWidget)
        self._pixels_per_mm = pixels_per_mm
        self._made: dict[Position, PlotBox] = {}  # with those that the present chart does not use
        self._labelled: dict[Position, Plot] = {}
        self._links: dict[Position, object] = {}  # equal for x axes that move together
        self._reach: Mapping[Position, Range] = {}
        self._drawing = Drawing(0, 0, (), {})
        self._behind = False
        self._laid_out = QSize()
        self._spot = QGraphicsEllipseItem(-3.5, -3.5, 7, 7, self.centralWidget)
        self._spot.setZValue(1)
        self._spot.hide()
        self._click: Callable[[], object] = lambda: None
        self._click_timer = QTimer(self, singleShot=True)
        self._click_timer.timeout.connect(self._click_after_all)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that the menu key reaches the menu
        _canvases.add(self)

    def set_chart(self, chart: Chart | None, reach: Mapping[Position, Range] | None = None) -> None:
        """An x axis that has not changed keeps its zoom.

        A plot in `reach` can be panned that far along x; its owner answers `moved` with a new chart.
        """
        self.chart, self._reach = chart, reach or {}
        self.setAccessibleName(chart.title if chart else "")
        self.restyle()

    def restyle(self) -> None:
        self._behind = True
        if self.isVisible():
            self._catch_up()

    def position_of(self, row: int, column: int, x: float, y: float) -> QPoint:
        """Where a point of a plot is shown."""
        self._catch_up()
        self._follow_size()
        return self.mapFromScene(self.boxes[row, column].mapViewToScene(QPointF(x, y)))

    def reset_view(self) -> None:
        self._click_timer.stop()
        for position, box in self.boxes.items():
            box.go_home()
            self._move_links(position, elsewhere_only=True)
        self._lay_out()
        self.was_reset.emit()

    def context_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        how = self.tr("Ctrl+wheel") if self.page_scrolls else self.tr("Wheel")
        menu.addAction(self.tr("Zoom in") + f"\t{how}", partial(self._zoom_all, 0.5))
        reset = menu.addAction(self.tr("Show all") + "\t" + self.tr("Double-click"), self.reset_view)
        reset.setEnabled(self._is_zoomed or bool(self._reach))
        menu.addSeparator()
        menu.addAction(self.tr("Copy picture"), self.copy_picture)
        for ending, name in (("svg", "SVG"), ("pdf", "PDF"), ("png", self.tr("PNG, 300 dpi"))):
            menu.addAction(self.tr("Save as {format}…").format(format=name), partial(self._save, ending))
        return menu

    def _save(self, ending: str) -> None:
        save_figure(self, self._chart_of({p: _in_view(box) for p, box in self.boxes.items()}), ending)

    @property
    def _is_zoomed(self) -> bool:
        return any(any(box.zoomed) for box in self.boxes.values())

    @property
    def _scale(self) -> float:
        """Charts grow with the system's font size."""
        return max(self.fontInfo().pixelSize() / 13, 1.0)

    @property
    def _to_scene(self) -> QTransform:
        return QTransform(self._scale, 0, 0, self._scale, _MARGIN, _MARGIN)

    def _chart_of(self, plots: Mapping[Position, Plot]) -> Chart:
        chart = self.chart or Chart(())
        rows = (tuple(plots.get((r, c)) for c in range(len(row))) for r, row in enumerate(chart.rows))
        return replace(chart, rows=tuple(rows))

    def _catch_up(self) -> None:
        if not self._behind:
            return
        self._behind = False
        self.point_at(None)
        chart, theme = self.chart or Chart(()), self.theme
        kept = {self._links[p]: box.viewRange()[0] for p, box in self.boxes.items() if box.zoomed[0]}
        flat, self._labelled, self.boxes = without_polar_plots(chart), fully_labelled(chart), {}
        for position, plot in self._labelled.items():
            box = self.boxes[position] = self._made.get(position) or self._new_box(position)
            box.set_plot(
                flat.rows[position[0]][position[1]] or plot, theme, self._scale, self._reach.get(position)
            )
            # A plot that also zooms upwards is on its own, since the others could not follow it.
            alone = box.mouseEnabled()[1] or position in self._reach
            link = self._links[position] = (
                object() if alone else (plot.x.label, plot.x.categories, box.home[0])
            )
            if link in kept:
                box.setXRange(*kept[link], padding=0)
        for position, box in self._made.items():
            box.setVisible(position in self.boxes)
        self._spot.setPen(line_pen(theme.ink, 1.5))
        self._spot.setBrush(self.palette().base())
        self._fit_height()
        self._lay_out()

    def _new_box(self, position: Position) -> PlotBox:
        box = self._made[position] = PlotBox(self)
        box.sigRangeChangedManually.connect(self._box_moved)
        box.clicked.connect(self._box_clicked)
        return box

    def _fit_height(self) -> None:
        chart = self._chart_of({position: _at_home(box) for position, box in self.boxes.items()})
        width, row = (self.width() - 2 * _MARGIN) / self._scale, chart.row_height_mm * self._pixels_per_mm
        self.setMinimumHeight(
            int(height_for(chart, width, row, screen_style(self)) * self._scale) + 2 * _MARGIN + 1
        )

    def _lay_out(self) -> None:
        self._laid_out = self.size()
        live = {position: _in_view(box) for position, box in self.boxes.items()}
        # Room is shared out by the whole x axis, so that the plots stay still while they are panned.
        steady = {
            position: plot if plot.equal_scales else replace(plot, x=_at_home(self.boxes[position]).x)
            for position, plot in live.items()
        }
        width, height = ((length - 2 * _MARGIN) / self._scale for length in self.size().toTuple())
        self._drawing = arrange(self._chart_of(steady), width, height, screen_style(self), live)
        for position, frame in self._drawing.frames.items():
            area = QRectF(frame.box.left, frame.box.top, frame.box.width, frame.box.height)
            self.boxes[position].place(self._to_scene.mapRect(area))
        self.lettering.show(self._drawing.shapes, self.font().family(), self._to_scene)

    def _in_this_window(self) -> list["ChartCanvas"]:
        return [c for c in _canvases if isValid(c) and c.isVisible() and c.window() is self.window()]

    def _linked(self, position: Position) -> Iterator[tuple["ChartCanvas", PlotBox]]:
        """The plots that share this one's x axis: in this chart, and for a named time axis in others too."""
        plot = self._labelled[position]
        in_time = plot.x.label and any(isinstance(mark, Line) for mark in plot.marks)
        for canvas in self._in_this_window() if in_time else [self]:
            for other, box in canvas.boxes.items():
                if canvas._links[other] == self._links[position]:
                    yield canvas, box

    def _move_links(self, position: Position, *, elsewhere_only: bool = False) -> None:
        wanted, changed = self.boxes[position].viewRange()[0], set()
        for canvas, box in self._linked(position):
            if box.viewRange()[0] != wanted and not (elsewhere_only and canvas is self):
                box.setXRange(*wanted, padding=0)
                changed.add(canvas)
        for canvas in changed - {self}:
            canvas._lay_out()

    def _box_moved(self) -> None:
        position = next(position for position, box in self.boxes.items() if box is self.sender())
        self.point_at(None)
        self._move_links(position)
        self._lay_out()
        self.moved.emit(*position, *self.boxes[position].viewRange()[0])

    def _zoom_all(self, factor: float) -> None:
        for position in {self._links[position]: position for position in self.boxes}.values():
            self.boxes[position].zoom_by(factor)

    def _under(self, point: QPointF) -> tuple[Position, Pointed | None, tuple[float, float]] | None:
        """The plot at a point of the scene, what is pointed at in it, and the point on its axes."""
        across, down = self._to_scene.inverted()[0].map(point).toTuple()
        for position, frame in self._drawing.frames.items():
            if frame.box.grown(4).holds(across, down):
                pointed = pointed_at(self._labelled[position], frame, across, down)
                return position, pointed, frame.values_at(across, down)
        return None

    def point_at(self, position: QPoint | None) -> None:
        under = self._under(QPointF(position)) if position is not None else None
        place, pointed, _ = under or ((0, 0), None, None)
        with_cursor = [box for _, box in self._linked(place)] if pointed else []
        for canvas in self._in_this_window():
            for box in canvas.boxes.values():
                box.show_cursor(pointed.cursor if pointed and box in with_cursor else None)
                box.light_bars(pointed.bar if pointed else "")
        self._spot.setVisible(bool(pointed and pointed.spot))
        if pointed and pointed.spot:
            self._spot.setPos(self.boxes[place].mapViewToScene(QPointF(*pointed.spot)))
        words = list(pointed.words) if pointed else []
        link = pointed and (pointed.cycle or pointed.muscle)
        if link and link.trial_id:
            words.append(self.tr("Click to see it in the recording"))
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        else:
            self.viewport().unsetCursor()
        text = self.lettering.text_at(QPointF(position)) if position is not None and not words else None
        if text and "…" in text.text:
            words = [text.whole]
        self.show_readout("\n".join(words), position or QPoint())

    def _box_clicked(self, point: QPointF) -> None:
        if (under := self._under(point)) is None:
            return
        position, pointed, values = under
        if pointed and (link := pointed.cycle or pointed.muscle) and link.trial_id:
            signal = self.cycle_clicked if pointed.cycle else self.muscle_clicked
            self._click = partial(signal.emit, link.trial_id, link.channel_key, link.seconds)
        else:
            self._click = partial(self.clicked.emit, *position, *values)
        if self._is_zoomed:  # it may be the first half of the double click that resets the zoom
            self._click_timer.start(QApplication.doubleClickInterval())
        else:
            self._click()

    def _click_after_all(self) -> None:
        self._click()

    def sizeHint(self) -> QSize:
        return QSize(120, self.minimumHeight())

    def minimumSizeHint(self) -> QSize:
        return QSize()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event and self.chart:
            # Not at once: a panel that is being filled in resizes its charts several times.
            QTimer.singleShot(0, self, self._follow_size)

    def _follow_size(self) -> None:
        if self.chart and not self._behind and self.size() != self._laid_out:
            if self.width() != self._laid_out.width():
                self._fit_height()
            self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        self._follow_size()
        super().paintEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self._zoom_all(2 if event.key() == Qt.Key.Key_Minus else 0.5)
        elif event.key() == Qt.Key.Key_Home:
            self.reset_view()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.chart:
            self.point_at(None)
            self.context_menu().popup(event.globalPos())


def _at_home(box: PlotBox) -> Plot:
    """With its ranges stated, so that the layout need not go through the marks again."""
    plot, (x, y) = box.plot, box.home
    return replace(plot, x=replace(plot.x, limits=x), y=replace(plot.y, limits=y))


def _in_view(box: PlotBox) -> Plot:
    def shown(axis: Axis, dimension: int) -> Axis:
        return replace(axis, limits=box.shown[dimension], ticks=()) if box.zoomed[dimension] else axis

    plot = _at_home(box)
    return replace(plot, x=shown(plot.x, 0), y=shown(plot.y, 1))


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
