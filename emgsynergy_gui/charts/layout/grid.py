"""Places the plots of a chart. Those of a column share their edges, as do those of a row."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ..chart import Chart, Plot
from . import axes, legend
from .heatmaps import color_scale, scale_width
from .lettering import Style
from .marks import mark_lettering, mark_shapes
from .polar import without_polar_plots
from .scales import heatmap_of, x_range, y_range
from .shapes import Box, Drawing, Frame, Shape, Text

_EDGE = 3.0
_COLUMN_GAP = 12.0
_TITLE_HEIGHT = 22.0
_UNTITLED_HEIGHT = 8.0
_CATEGORY_HEIGHT = 13.5
_LEAST_FRAME = 26.0


@dataclass(frozen=True)
class _Column:
    plots: dict[int, Plot]  # by row
    start: float
    titles_width: float
    labels_width: float
    left: float
    width: float
    bottoms: dict[int, axes.BottomLabels]


def arrange(
    chart: Chart,
    width: float,
    height: float,
    style: Style,
    live: Mapping[tuple[int, int], Plot] | None = None,
) -> Drawing:
    """The chart at this size, or taller if its labels would leave the plots no room.

    `live` gives, by row and column, the plots as they are zoomed on screen. Their marks are drawn there by
    other means, so only their axes and lettering are laid out.
    """
    chart = without_polar_plots(chart)
    room = Box(_EDGE, _EDGE, max(width, 120) - 2 * _EDGE, 0)
    shapes, heading_height = legend.heading(chart, room, style)
    caption = legend.caption_lines(chart, room.width, style)
    fixed = heading_height + legend.caption_height(caption) + 2 * _EDGE
    count = len(chart.rows)
    above = [_TITLE_HEIGHT if any(p and p.title for p in row) else _UNTITLED_HEIGHT for row in chart.rows]
    least = [
        max([_LEAST_FRAME] + [len(p.y.categories) * _CATEGORY_HEIGHT for p in row if p and p.y.tick_labels])
        for row in chart.rows
    ]
    # Labels decide the plots' size and the size decides the labels. The second round starts from the first.
    heights = _share(height - fixed - sum(above) - 20 * count, least)
    for _ in range(2):
        columns = _columns(chart, room, heights, style)
        below = [
            max((axes.bottom_height(c.plots[r], c.bottoms[r]) for c in columns if r in c.plots), default=0)
            for r in range(count)
        ]
        assumed, heights = heights, _share(height - fixed - sum(above) - sum(below), least)
        if heights == assumed:
            break
    # A row of round or square plots takes no more height than it can fill.
    for row, most in enumerate(heights):
        own = [(column.plots[row], column.width) for column in columns if row in column.plots]
        heights[row] = max((_data_area(p, Box(0, 0, wide, most)).height for p, wide in own), default=most)
    starts = list(
        accumulate(map(sum, zip(above, heights, below, strict=True)), initial=_EDGE + heading_height)
    )
    frames = {}
    crossed: set[int] = set()
    for index, column in enumerate(columns):
        boxes = {
            r: _data_area(plot, Box(column.left, starts[r] + above[r], column.width, heights[r]))
            for r, plot in column.plots.items()
        }
        in_the_way, crossed = crossed, set()
        for row, plot in column.plots.items():
            shown = (live or {}).get((row, index), plot)
            frames[row, index] = Frame(boxes[row], x_range(shown), y_range(shown))
            shapes += _plot_shapes(shown, frames[row, index], column, row, style, live is None)
            # A title may run on above a neighbour that has none.
            beside = columns[index + 1 : index + 2]
            end = next((c for c in beside if row in c.plots and not c.plots[row].title), column)
            if plot.title:
                shapes.append(
                    title := _title(plot, boxes[row], column.start, end.left + end.width + 3, style)
                )
                if title.x < column.left - column.labels_width:
                    in_the_way.add(row)
                if end is not column and title.x + style.width(title.text, title.size, bold=True) > end.start:
                    crossed.add(row)
        in_the_way |= {
            r + 1 for r, under in column.bottoms.items() if under.left_overhang > column.labels_width
        }
        for label, *rows in _side_titles(column.plots):
            first, last = _longest_stretch(rows[0], rows[1], in_the_way)
            left = column.left - column.labels_width - column.titles_width
            span = Box(left, boxes[first].top, column.titles_width, boxes[last].bottom - boxes[first].top)
            shapes += axes.side_title(label, span, style)
    shapes += legend.caption(caption, room.left, starts[-1], style)
    return Drawing(
        max(width, 120), starts[-1] + legend.caption_height(caption) + _EDGE, tuple(shapes), frames
    )


def height_for(chart: Chart, width: float, row_height: float, style: Style) -> float:
    """The height that gives each row `row_height`, and more where labels would take half of that."""
    if not chart.rows:
        return 0.0
    tightest = arrange(chart, width, 0, style, live={})
    heights = {row: frame.box.height for (row, _), frame in tightest.frames.items()}
    roomy = tightest.height + sum(max(0.55 * row_height - height, 0) for height in heights.values())
    return max(roomy, len(chart.rows) * row_height)


def _data_area(plot: Plot, room: Box) -> Box:
    """All of the room, or as much as equal scales allow."""
    if not plot.equal_scales:
        return room
    across, up = (abs(end - start) for start, end in (x_range(plot), y_range(plot)))
    scale = min(room.width / across, room.height / up)
    spare = (room.width - scale * across) / 2 if plot.y.hidden else 0
    return Box(room.left + spare, room.top, scale * across, scale * up)


def _share(total: float, least: list[float]) -> list[float]:
    """Equal heights that add up to `total`, except that none is below its least."""
    level, remaining = 0.0, total
    for index, height in enumerate(sorted(least, reverse=True)):
        level = remaining / (len(least) - index)
        if level >= height:
            break
        remaining -= height
    return [max(height, level) for height in least]


def _side_titles(plots: dict[int, Plot]) -> list[tuple[str, int, int]]:
    """Each y title with its first and last row. Neighbours with the same title share it."""
    runs: list[tuple[str, int, int]] = []
    for row, plot in plots.items():
        if runs and runs[-1][0] == plot.y.label and runs[-1][2] == row - 1:
            runs[-1] = (plot.y.label, runs[-1][1], row)
        elif plot.y.label:
            runs.append((plot.y.label, row, row))
    return runs


def _longest_stretch(first: int, last: int, crossed: set[int]) -> tuple[int, int]:
    """Of these rows, the most in a run that no title or slanted label passes through."""
    starts = [first, *(row for row in range(first + 1, last + 1) if row in crossed), last + 1]
    return max(((start, end - 1) for start, end in pairwise(starts)), key=lambda rows: rows[1] - rows[0])


def _columns(chart: Chart, room: Box, heights: list[float], style: Style) -> list[_Column]:
    count = max(map(len, chart.rows), default=0)
    shares = [*chart.column_widths, *[1.0] * count][:count]
    usable = room.width - _COLUMN_GAP * (count - 1)
    plots = [
        {r: plot for r, row in enumerate(chart.rows) if index < len(row) and (plot := row[index])}
        for index in range(count)
    ]
    cells = [usable * share / sum(shares) for share in shares]
    margins = [_column(p, 0, cell, heights, style) for p, cell in zip(plots, cells, strict=True)]
    # The shares are those of the plots themselves, so that equal columns stay equal whatever their labels.
    plotted = sum(column.width for column in margins)
    columns, start = [], room.left
    for column, cell, share in zip(margins, cells, shares, strict=True):
        balanced = cell - column.width + plotted * share / sum(shares)
        columns.append(_column(column.plots, start, balanced, heights, style))
        start += balanced + _COLUMN_GAP
    return columns


def _column(plots: dict[int, Plot], start: float, cell: float, heights: list[float], style: Style) -> _Column:
    lines = (
        axes.side_title_lines(text, sum(heights[a : b + 1]), style) for text, a, b in _side_titles(plots)
    )
    titles = max(map(len, lines), default=0) * axes.TITLE_LINE
    labels = max(
        (axes.side_labels_width(p, heights[r], cell * 0.4, style) for r, p in plots.items()), default=0
    )
    scales = (scale_width(mark, style) for plot in plots.values() if (mark := heatmap_of(plot)))
    left, right = titles + labels + 2, max(scales, default=4.0)

    def fit(left_room: float) -> dict[int, axes.BottomLabels]:
        width = max(cell - left - right, 10)
        return {row: axes.bottom_labels(plot, width, left_room, style) for row, plot in plots.items()}

    for _ in range(2):
        assumed, wished = (left, right), fit(max(left, cell * 0.24)).values()
        left = max([left, *(bottom.left_overhang + 1 for bottom in wished)])
        right = max([right, *(bottom.right_overhang for bottom in wished)])
        if (left, right) == assumed:
            break
    return _Column(plots, start, titles, labels, start + left, max(cell - left - right, 10), fit(left))


def _plot_shapes(
    plot: Plot, frame: Frame, column: _Column, row: int, style: Style, with_marks: bool
) -> Iterator[Shape]:
    box = frame.box
    yield from axes.side_axis(plot, frame, column.labels_width, style)
    for mark in plot.marks:
        yield from (mark_shapes if with_marks else mark_lettering)(mark, frame, style)
    labels = column.bottoms[row]
    if plot.equal_scales or plot.x != column.plots[row].x:
        most_height = math.inf if plot.equal_scales else labels.height
        labels = axes.bottom_labels(plot, box.width, box.left - column.start, style, most_height)
    yield from axes.bottom_axis(plot, frame, labels, style)
    if heatmap := heatmap_of(plot):
        yield from color_scale(heatmap, box, style)


def _title(plot: Plot, box: Box, start: float, end: float, style: Style) -> Text:
    """A long title first moves into the margin, then shrinks a little, and only then is shortened."""
    width = style.width(plot.title, 1, bold=True)
    left = max(start, min(box.left, end - width * 12))
    size = min(12.0, max((end - left) / max(width, 1), 10.0))
    title = style.shorten(plot.title, end - left, size, bold=True)
    return Text(
        left, box.top - 12, title, style.theme.text_color(plot.title_color), size, bold=True, whole=plot.title
    )
