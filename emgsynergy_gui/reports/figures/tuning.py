"""Each synergy's tuning by direction, as polar plots with a table."""

import numpy as np

from ...charts.chart import Axis, Chart, Line, Mark, Plot, Points, palette_color
from ...charts.section import Paragraph, Section, Table
from ...project.project import Project
from ...project.results import Result
from ...workflow.synergies.names_and_colours import synergy_styles
from ...workflow.synergies.tuning import directional_tuning

_COLUMNS = 4
_CIRCLE = np.linspace(0, 360, 73)
_SPOKES = Axis(
    "Direction",
    ticks=tuple(range(0, 360, 45)),
    categories=tuple(f"{d}°" for d in range(0, 360, 45)),
    unit="°",
)


def tuning_section(project: Project, result: Result) -> Section | None:
    """None where the movements do not go in enough directions."""
    if (tuning := directional_tuning(project, result)) is None:
        return None
    plots: list[Plot | None] = []
    rows = []
    names = tuple(f"Movement {number + 1}" for number in range(len(tuning.degrees)))
    for style in synergy_styles(project, result):
        own, fit, tuned = (
            tuning.activations[style.index],
            tuning.fits[style.index],
            tuning.is_tuned(style.index),
        )
        top, color = 1.1 * float(own.max()) or 1.0, palette_color(style.color_index)
        marks: list[Mark] = [Points(tuning.degrees, own, color, 4.5, 0.7, names=names)]
        if tuned:
            marks.append(Line(_CIRCLE, np.maximum(fit.at(_CIRCLE), 0), color, 2))
            marks.append(Line(np.full(2, fit.preferred_deg), np.array([0, top]), color, 1.2, dashed=True))
        title = f"{style.name}: {round(fit.preferred_deg) % 360}°" if tuned else style.name
        plots.append(Plot(tuple(marks), _SPOKES, Axis(limits=(0, top)), title, color, polar=True))
        rows.append(
            (
                style.name,
                tuned,
                round(fit.preferred_deg) % 360 if tuned else None,
                fit.mean,
                fit.depth,
                fit.r2,
                fit.p,
            )
        )
    width = min(_COLUMNS, len(plots))
    plots += [None] * (-len(plots) % width)
    grid = tuple(tuple(plots[first : first + width]) for first in range(0, len(plots), width))
    caption = (
        "A dot is one movement's mean activation. The curve is the fitted cosine, and the dashed line "
        "its peak."
    )
    columns = ("Synergy", "Tuned", "Preferred direction (°)", "Mean", "Depth", "R²", "p")
    methods = (
        f"Directions are from {tuning.source}. Each synergy's mean activation in a movement was fitted by a "
        "constant plus a cosine of the direction. It is called tuned where the F test gives p below 0.01 "
        "divided by the number of synergies."
    )
    blocks = (
        Chart(grid, "", caption, row_height_mm=70),
        Table("Cosine tuning", columns, tuple(rows)),
        Paragraph(methods, "small"),
    )
    return Section(f"Tuning by direction: {result.labels.title}", blocks)
