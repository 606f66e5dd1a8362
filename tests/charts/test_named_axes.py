import numpy as np

from emgsynergy_gui.charts.chart import Axis, Line, Plot, Points
from emgsynergy_gui.charts.layout.scales import x_range, y_range
from emgsynergy_gui.charts.layout.shapes import Box, Frame
from emgsynergy_gui.charts.pointing import pointed_at


def words_at(plot, x, y):
    frame = Frame(Box(0, 0, 400, 300), x_range(plot), y_range(plot))
    return pointed_at(plot, frame, float(frame.across(x)), float(frame.down(y))).words


def test_a_point_between_two_decades_is_not_read_as_either_but_one_beside_a_category_is():
    marks = (Points(np.array([1.3]), np.array([5.0])),)
    assert words_at(Plot(marks, Axis("", (0, 2), ("1", "10", "100"))), 1.3, 5) == ("5",)
    assert words_at(Plot(marks, Axis(categories=("Left", "Right"))), 1.3, 5) == ("Right", "5")


def test_a_stacked_trace_keeps_its_name_where_it_reaches_into_the_next_row():
    marks = (Line(np.arange(5.0), np.array([1.4, 1.4, 0.2, 1.4, 1.4])),)
    assert words_at(Plot(marks, y=Axis(categories=("TA", "Sol"))), 2, 0.2) == ("2", "Sol")
