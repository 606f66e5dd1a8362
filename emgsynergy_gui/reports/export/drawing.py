"""Draws a chart for print: SVG by matplotlib, and from that PDF and PNG by Typst, which sets any script."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.errors import InputError
from ...charts.chart import Chart
from ...charts.layout.grid import arrange, height_for
from ...charts.layout.lettering import Style
from ...charts.layout.shapes import Drawing, Outlines, Text, Theme
from ...project.folders import replacing
from . import fonts
from .typesetting import typeset

FIGURE_FORMATS = ("svg", "pdf", "png")
POINTS_PER_UNIT = 0.64  # sets tick labels at 7 pt
UNITS_PER_MM = 72 / 25.4 / POINTS_PER_UNIT
PRINT_STYLE = Style(Theme(), fonts.text_width)


def print_height_mm(chart: Chart, width_mm: float) -> float:
    units = height_for(chart, width_mm * UNITS_PER_MM, chart.row_height_mm * UNITS_PER_MM, PRINT_STYLE)
    return units / UNITS_PER_MM


def print_drawing(chart: Chart, width_mm: float, height_mm: float | None = None) -> Drawing:
    height_mm = print_height_mm(chart, width_mm) if height_mm is None else height_mm
    return arrange(chart, width_mm * UNITS_PER_MM, height_mm * UNITS_PER_MM, PRINT_STYLE)


def save_chart(chart: Chart, path: Path, width_mm: float = 180.0) -> None:
    """Writes SVG, PDF or a 300 dpi PNG, as the path's ending says."""
    path = Path(path)
    ending = path.suffix.lower().lstrip(".")
    if ending not in FIGURE_FORMATS:
        raise InputError(
            f"{path.name} could not be written.",
            "Figures are saved as SVG, PDF or PNG.",
            "End the name with .svg, .pdf or .png.",
        )
    content = to_svg(print_drawing(chart, width_mm))
    if ending == "pdf":
        (content,) = typeset("figure", {}, {"figure.svg": content}, "pdf")
    elif ending == "png":
        (content,) = typeset("figure", {}, {"figure.svg": content}, "png", dpi=300)
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def to_svg(drawing: Drawing) -> bytes:
    """Text stays text, so that it can be selected and edited."""
    import matplotlib
    from matplotlib.backends.backend_svg import RendererSVG
    from matplotlib.transforms import Affine2D

    matplotlib.rcParams["svg.fonttype"] = "none"  # for good: a temporary setting is not safe across threads
    width, height = drawing.width * POINTS_PER_UNIT, drawing.height * POINTS_PER_UNIT
    to_page = Affine2D().scale(POINTS_PER_UNIT, -POINTS_PER_UNIT).translate(0, height)
    output = io.StringIO()
    renderer = RendererSVG(
        width, height, output, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    for shape in drawing.shapes:
        if isinstance(shape, Outlines):
            _draw_outlines(renderer, shape, to_page)
        elif shape.text:
            _draw_text(renderer, shape, to_page)
    renderer.finalize()
    return re.sub(r"<!DOCTYPE[^>]*>\n", "", output.getvalue(), count=1).encode()


def _draw_outlines(renderer: Any, shape: Outlines, to_page: Any) -> None:
    from matplotlib.colors import to_rgb
    from matplotlib.path import Path as Outline
    from matplotlib.transforms import Bbox

    pen = renderer.new_gc()
    pen.set_foreground(shape.stroke or shape.fill)
    pen.set_linewidth(shape.width * POINTS_PER_UNIT * 0.85 if shape.stroke else 0)
    pen.set_alpha(shape.opacity)
    pen.set_joinstyle("round")
    if shape.dashed:
        pen.set_dashes(0, [2.6, 1.9])
    if shape.clip and shape.parts:
        points, (low, _, high, _) = np.vstack(shape.parts), shape.clip.corners
        if (points < low - 0.01).any() or (points > high + 0.01).any():
            corners = to_page.transform([low, high])
            pen.set_clip_rectangle(Bbox([corners.min(axis=0), corners.max(axis=0)]))
    paths = [Outline(part) for part in shape.parts]
    if shape.opacity == 1 and paths:  # see-through parts stay apart, so that they darken where they overlap
        paths = [Outline.make_compound_path(*paths)]
    for path in paths:
        renderer.draw_path(pen, path, to_page, to_rgb(shape.fill) if shape.fill else None)


def _draw_text(renderer: Any, shape: Text, to_page: Any) -> None:
    from matplotlib.font_manager import FontProperties
    from matplotlib.text import Text as Label

    font = FontProperties(
        family=[fonts.family(), "sans-serif"],
        weight="bold" if shape.bold else "normal",
        size=shape.size * POINTS_PER_UNIT,
    )
    turn, to_baseline = np.radians(shape.angle), 0.35 * shape.size
    x, y = shape.x + to_baseline * np.sin(turn), shape.y + to_baseline * np.cos(turn)
    align: Any = {0: "left", 0.5: "center", 1: "right"}[shape.anchor]
    label = Label(x, y, horizontalalignment=align, rotation_mode="anchor", transform=to_page)
    pen = renderer.new_gc()
    pen.set_foreground(shape.color)
    left, up = to_page.transform((x, y))
    renderer.draw_text(
        pen, left, renderer.height - up, shape.text, font, shape.angle, ismath=False, mtext=label
    )
