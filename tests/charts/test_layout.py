from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPolygonF, QTransform

from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.charts.cells import cell_text
from emgsynergy_gui.charts.chart import Chart
from emgsynergy_gui.charts.layout.shapes import Text
from emgsynergy_gui.charts.section import Section, section_from_json, section_to_json
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.reports.export.drawing import PRINT_STYLE, print_drawing
from emgsynergy_gui.reports.export.exports import build_report
from emgsynergy_gui.reports.report import ReportOptions
from emgsynergy_gui.workflow.synergies.running import analyse_study
from tests.charts.sample_charts import NAMES, annotated, other_marks, synergy_grid
from tests.studies import QUICK, with_recording


def outline(text):
    width = PRINT_STYLE.width(text.text, text.size, text.bold)
    area = QRectF(-text.anchor * width, -0.4 * text.size, width, 0.8 * text.size)
    return QTransform().translate(text.x, text.y).rotate(-text.angle).map(QPolygonF(area))


def assert_legible(chart):
    drawing = print_drawing(chart, 178)
    texts = [
        (shape.text, outline(shape)) for shape in drawing.shapes if isinstance(shape, Text) and shape.text
    ]
    page = QRectF(0, 0, drawing.width, drawing.height)
    assert texts and [text for text, area in texts if not page.contains(area.boundingRect())] == []
    assert [(a, b) for (a, one), (b, other) in combinations(texts, 2) if one.intersects(other)] == []
    return drawing


def charts_of(project, **options):
    sections = build_report(project, ReportOptions(**options)).sections
    return [block for section in sections for block in section.blocks if isinstance(block, Chart)]


def many_muscles(count):
    """Both legs, with labels that are long or in other scripts."""
    rng, usual = np.random.default_rng(count), gait_synergies()
    labels = tuple(f"{NAMES[n % len(NAMES)]} {n}" for n in range(count))
    leg = replace(usual, muscles=labels, weights=rng.random((count, 4)) ** 4 + 0.01)
    recording = simulate_gait({"left": leg, "right": leg}, strides=3, plates=False).recording
    sided = (
        replace(c, side="left" if c.label[0] == "L" else "right", muscle=None) for c in recording.channels
    )
    project = with_recording(Project(Study(recipe=QUICK)), replace(recording, channels=tuple(sided)))
    analyse_study(project)
    return project


@pytest.mark.parametrize("chart", [synergy_grid(4), synergy_grid(32), other_marks(), annotated()])
def test_no_label_is_clipped_or_overlaps(chart):
    assert_legible(chart)


@pytest.mark.parametrize("count", [2, 16, 32])
def test_a_clinical_report_names_every_muscle_legibly(count):
    first, *rest = charts_of(many_muscles(count))
    named = [shape.whole for shape in assert_legible(first).shapes if isinstance(shape, Text)]
    assert {name for row in first.rows for plot in row if plot for name in plot.x.categories} <= set(named)
    for chart in rest:
        assert_legible(chart)


@pytest.mark.parametrize(
    "options", [{"kind": "clinical", "visit": "Visit 1"}, {"kind": "clinical"}, {"kind": "study"}]
)
def test_the_examples_reports_are_legible(clinic, options):
    for chart in charts_of(clinic, **options):
        assert_legible(chart)


def test_equal_scales_give_a_unit_the_same_length_across_and_up():
    frames = print_drawing(annotated(), 178).frames
    for frame in (frames[0, 0], frames[0, 2]):
        assert frame.across(1.0) - frame.across(0.0) == pytest.approx(frame.down(0.0) - frame.down(1.0))


def test_a_bracket_is_labelled_over_its_middle():
    drawing = print_drawing(annotated(), 178)
    (text,) = (shape for shape in drawing.shapes if isinstance(shape, Text) and shape.text == "p = 0.02")
    frame = drawing.frames[0, 1]
    assert text.x == pytest.approx(frame.across(0.5)) and frame.box.top <= text.y < frame.down(2.2)


def test_a_saved_section_draws_the_same():
    chart = other_marks()
    (restored,) = section_from_json(section_to_json(Section("", (chart,)))).blocks
    texts = [[s for s in print_drawing(one, 178).shapes if isinstance(s, Text)] for one in (chart, restored)]
    assert texts[0] == texts[1]
    assert np.array_equal(
        restored.rows[0][0].marks[0].values, chart.rows[0][0].marks[0].values, equal_nan=True
    )


@pytest.mark.parametrize(
    ("cell", "text"),
    [(0.99971, "1.000"), (-12.34, "−12.3"), (0.00004, "4.0e−05"), (np.nan, "–"), (1234, "1234")],
)
def test_numbers_are_rounded_only_for_show_and_never_to_zero(cell, text):
    assert cell_text(cell) == text
