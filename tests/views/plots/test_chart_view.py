import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRectF
from PySide6.QtGui import QColor, QContextMenuEvent, QPolygonF, QTransform
from PySide6.QtWidgets import QApplication, QHBoxLayout, QWidget

from emgsynergy_gui.charts import chart as c
from emgsynergy_gui.views.plots.chart_view import ChartView
from emgsynergy_gui.views.plots.shape_items import screen_style
from emgsynergy_gui.views.theme import apply_theme
from tests.charts.sample_charts import annotated, other_marks, synergy_grid
from tests.views.plots.mouse import CTRL, click, double_click, drag, hover, wheel
from tests.views.using import pixels_of, will_save_to

MUSCLES = tuple(c.RecordingLink(name, "walk", f"R_{name}") for name in ("Soleus", "<b>Vastus</b>", "Gluteus"))
CYCLES = (c.RecordingLink("First", "walk", "", 1.5), c.RecordingLink("Second", "walk", "", 2.5))
PERCENT = np.arange(101.0)


def two_synergies(rank=2):
    """Weights are 0.25, 0.5 and 0.75. One cycle rises as x / 100, and the other stays at 0.9."""
    rows = []
    for index in range(rank):
        color, last = c.PALETTE[index], index == rank - 1
        bars = c.Bars(np.arange(3.0), np.array([0.25, 0.5, 0.75]), color, muscles=MUSCLES)
        lines = c.Line(PERCENT, np.array([PERCENT / 100, np.full(101, 0.9)]), color, cycles=CYCLES)
        names = c.Axis(categories=("SOL", "VL", "GM"), tick_labels=last)
        percent = c.Axis("% of gait cycle" if last else "", (0, 100), ticks=(0, 50, 100), tick_labels=last)
        rows.append(
            (
                c.Plot((bars,), names, c.Axis("Weight", (0, 1)), f"Synergy {index + 1}"),
                c.Plot((lines,), percent, c.Axis("EMG (µV)", (0, 1))),
            )
        )
    return c.Chart(tuple(rows))


@pytest.fixture
def show(qtbot):
    """Shows charts side by side, and gives their canvases."""
    apply_theme("light")
    window = QWidget()
    layout = QHBoxLayout(window)
    qtbot.addWidget(window)

    def shown(*charts, size=(900, 420)):
        views = [ChartView() for _ in charts]
        for view, chart in zip(views, charts, strict=True):
            layout.addWidget(view)
            view.set_chart(chart)
        window.resize(*size)
        window.show()
        qtbot.waitExposed(window)
        qtbot.wait(1)
        return [view.canvas for view in views]

    yield shown
    apply_theme("system")


def texts(canvas):
    return [text.text for text in canvas.lettering.texts]


def color_at(canvas, *place):
    return canvas.viewport().grab().toImage().pixelColor(canvas.position_of(*place)).name()


def test_bars_are_drawn_to_their_height_in_their_colour(show):
    (canvas,) = show(two_synergies())
    assert color_at(canvas, 1, 0, 2, 0.72) == c.PALETTE[1].lower()
    assert color_at(canvas, 1, 0, 2, 0.78) == "#ffffff"


def test_pointing_reads_a_value_with_its_muscle_and_unit(show):
    (canvas,) = show(two_synergies())
    assert hover(canvas, canvas.position_of(0, 0, 1, 0.9))[:3] == [
        "Synergy 1",
        "<b>Vastus</b>",
        "Weight: 0.500",
    ]
    assert hover(canvas, canvas.position_of(0, 1, 40, 0.5)) == [
        "Synergy 1",
        "First",
        "40 % of gait cycle",
        "EMG: 0.400 µV",
    ]
    assert hover(canvas, QPoint(2, 2)) == []


def test_cells_points_and_directions_are_read(show):
    first, second = show(other_marks(), annotated(), size=(1400, 420))
    value = other_marks().rows[0][0].marks[0].values[6, 4]
    assert hover(first, first.position_of(0, 0, 4, 6))[1:] == [
        "Soleus",
        "Variant 4",
        f"Hedges' g: {value:.2f}".replace("-", "−"),
    ]
    assert hover(second, second.position_of(0, 0, 0, 2)) == ["Tuning", "90°", "2"]
    assert "<b>Bo</b>" in hover(second, second.position_of(0, 2, 4, 1))


def test_a_muscle_lights_up_in_every_synergy(show):
    (canvas,) = show(two_synergies())
    hover(canvas, canvas.position_of(0, 0, 0, 0.1))
    assert color_at(canvas, 1, 0, 0, 0.9) != "#ffffff"
    assert color_at(canvas, 1, 0, 1, 0.9) == "#ffffff"
    hover(canvas, QPoint(2, 2))
    assert color_at(canvas, 1, 0, 0, 0.9) == "#ffffff"


def test_a_click_leads_to_the_muscle_or_cycle(show):
    (canvas,) = show(two_synergies())
    wanted = []
    canvas.muscle_clicked.connect(lambda *link: wanted.append(("muscle", *link)))
    canvas.cycle_clicked.connect(lambda *link: wanted.append(("cycle", *link)))
    for place in ((1, 0, 2, 0.3), (1, 1, 20, 0.9), (1, 1, 20, 0.55)):
        click(canvas, canvas.position_of(*place))
    assert wanted == [("muscle", "walk", "R_Gluteus", None), ("cycle", "walk", "", 2.5)]


def test_time_axes_zoom_pan_and_reset_together_with_one_cursor(show):
    left, right = show(two_synergies(), two_synergies(), size=(1300, 420))
    curves = [canvas.boxes[row, 1] for canvas in (left, right) for row in (0, 1)]
    pointer = left.position_of(0, 1, 50, 0.2)
    hover(left, pointer)
    assert [box.cursor_line.path().boundingRect().x() for box in curves] == [50] * 4
    wheel(left, pointer, 4)
    half = 50 * 0.8**4
    assert [box.shown for box in curves] == [(pytest.approx((50 - half, 50 + half), abs=0.5), (0, 1))] * 4
    assert "40" in texts(right) and "100" not in texts(right)
    assert left.boxes[0, 0].shown[0] == (-0.5, 2.5)
    drag(left, pointer, pointer + QPoint(20, 0), pointer + QPoint(45, 0))
    assert left.position_of(0, 1, 50, 0.2).x() == pytest.approx(pointer.x() + 45, abs=1)
    assert curves[3].shown == curves[0].shown
    double_click(left, pointer)
    assert [box.shown[0] for box in curves] == [(0, 100)] * 4
    assert "100" in texts(right)


def test_the_double_click_that_resets_opens_no_muscle(show, qtbot):
    (canvas,) = show(two_synergies())
    wheel(canvas, canvas.position_of(0, 0, 0, 0.1), 4)
    assert "GM" not in texts(canvas)
    with qtbot.assertNotEmitted(canvas.muscle_clicked, wait=QApplication.doubleClickInterval() + 50):
        double_click(canvas, canvas.position_of(0, 0, 0, 0.1))
    assert "GM" in texts(canvas)


def test_on_a_page_that_scrolls_the_wheel_scrolls_and_ctrl_zooms(show):
    (canvas,) = show(two_synergies(7), size=(700, 300))
    bar, box = canvas.parent().parent().verticalScrollBar(), canvas.boxes[1, 1]
    wheel(canvas, canvas.position_of(1, 1, 50, 0.5), 2, CTRL)
    assert (bar.value(), np.ptp(box.shown[0])) == (0, pytest.approx(64))
    wheel(canvas, canvas.position_of(1, 1, 50, 0.5), -1)
    assert bar.value() > 0 and np.ptp(box.shown[0]) == pytest.approx(64)


def test_a_new_chart_reuses_the_items_and_leaves_nothing_of_the_old(show):
    (canvas,) = show(two_synergies(3))
    items = set(canvas.scene().items())
    canvas.set_chart(two_synergies(2))
    assert pixels_of(canvas, c.PALETTE[2]) == 0 and "Synergy 3" not in texts(canvas)
    canvas.set_chart(two_synergies(3))
    assert pixels_of(canvas, c.PALETTE[2]) > 1000
    assert set(canvas.scene().items()) == items


@pytest.mark.parametrize(("muscles", "width"), [(8, 420), (32, 700)])
def test_muscle_names_never_overlap_however_far_zoomed(show, muscles, width):
    (canvas,) = show(synergy_grid(muscles, 2), size=(width, 600))
    style = screen_style(canvas)
    for _ in range(3):
        outlines = []
        for text in canvas.lettering.texts:
            length = style.width(text.text, text.size, text.bold)
            area = QRectF(-text.anchor * length, -0.4 * text.size, length, 0.8 * text.size)
            outlines.append(QTransform().translate(text.x, text.y).rotate(-text.angle).map(QPolygonF(area)))
        assert any(text.whole.startswith("<b>") for text in canvas.lettering.texts)
        assert not any(one.intersects(other) for one, other in combinations(outlines, 2))
        wheel(canvas, canvas.position_of(1, 0, 3, 0.5), 2, CTRL)


def test_the_menu_copies_and_saves_what_is_in_view(show, qtbot, monkeypatch, tmp_path):
    (canvas,) = show(two_synergies())
    point = canvas.position_of(0, 0, 0, 0.1)
    wheel(canvas, point, 4)
    will_save_to(monkeypatch, path := tmp_path / "figure.svg")
    QApplication.sendEvent(canvas.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
    menu = QApplication.activePopupWidget()
    actions = {action.text(): action for action in menu.actions()}
    actions["Copy picture"].trigger()
    actions["Save as SVG…"].trigger()
    menu.close()
    assert QApplication.clipboard().image().pixelColor(point) == QColor(c.PALETTE[0])
    QApplication.clipboard().clear()
    qtbot.waitUntil(path.exists, timeout=30_000)
    assert ">SOL<" in (saved := path.read_text(encoding="utf-8")) and ">GM<" not in saved


def test_a_change_of_theme_recolours_the_chart(show):
    (canvas,) = show(two_synergies())
    apply_theme("dark")
    QApplication.processEvents()
    assert color_at(canvas, 1, 0, 2, 0.9) == "#1b1d21"
    assert all(QColor(text.color).lightness() > 128 for text in canvas.lettering.texts)


def test_the_window_opens_without_loading_pyqtgraph():
    code = "import sys, emgsynergy_gui.views.main_window; sys.exit('pyqtgraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
