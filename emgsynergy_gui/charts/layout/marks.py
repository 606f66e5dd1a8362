"""The shapes of each kind of mark."""

from collections.abc import Iterator

import numpy as np

from ...analysis.recording import Array
from ..chart import MUTED, Band, Bars, Bracket, Heatmap, Line, Mark, Points, Rule, Span, TextMark, Whiskers
from .heatmaps import cell_numbers, heatmap_cells
from .lettering import Style
from .shapes import Frame, Outlines, Shape, Text, rectangle, segment

_FONT = 11.0
_TURN = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_CROSS_ARM = np.array([(0.3, 0.0), (1.05, 0.75), (0.75, 1.05)])
_SYMBOLS = {
    "circle": np.column_stack([np.cos(_TURN), np.sin(_TURN)]),
    "square": rectangle(-0.9, -0.9, 0.9, 0.9),
    "triangle": np.array([(0, -1.2), (1.15, 0.85), (-1.15, 0.85)]),
    "cross": np.vstack([_CROSS_ARM @ np.linalg.matrix_power([[0, 1], [-1, 0]], n) for n in range(4)]),
}


def mark_shapes(mark: Mark, frame: Frame, style: Style) -> Iterator[Shape]:
    if isinstance(mark, Heatmap):
        yield from heatmap_cells(mark, frame, style)
        return
    color, box = style.theme.color(mark.color), frame.box
    match mark:
        case Bars():
            stroke, fill = (color, "") if mark.hollow else ("", color)
            bars = _bars(mark, frame)
            closed = [np.vstack([bar, bar[:1]]) for bar in bars] if mark.hollow else bars
            yield Outlines(closed, stroke, fill, 1.2, mark.opacity, clip=box.grown(0.6))
        case Whiskers():
            yield Outlines(_whiskers(mark, frame), color, clip=box.grown(1))
        case Line():
            lines = (frame.points(mark.x, y) for y in np.atleast_2d(mark.y))
            parts = [_thinned(run, box.width) for line in lines for run in _finite_runs(line)]
            yield Outlines(parts, color, "", mark.width, mark.opacity, mark.dashed, box.grown(1))
        case Band():
            yield Outlines(
                [frame.points(*polygon.T) for polygon in band_polygons(mark)],
                fill=color,
                opacity=mark.opacity,
                clip=box,
            )
        case Points():
            centres = frame.points(np.ravel(mark.x), np.ravel(mark.y))
            symbol = _SYMBOLS[mark.shape] * mark.size / 2
            symbols = [centre + symbol for centre in centres[np.isfinite(centres).all(axis=1)]]
            closed = [np.vstack([part, part[:1]]) for part in symbols] if mark.hollow else symbols
            stroke, fill = (color, "") if mark.hollow else ("", color)
            yield Outlines(closed, stroke, fill, 1.3, mark.opacity, clip=box.grown(mark.size / 2 + 1))
        case Rule() if np.isfinite(mark.at):
            x, y = frame.across(mark.at), frame.down(mark.at)
            line = segment(x, box.top, x, box.bottom) if mark.vertical else segment(box.left, y, box.right, y)
            yield Outlines([line], color, dashed=mark.dashed, clip=box.grown(0.5))
        case Span() if np.isfinite([mark.start, mark.end]).all():
            area = rectangle(
                float(frame.across(mark.start)), box.top, float(frame.across(mark.end)), box.bottom
            )
            yield Outlines([area], fill=color, opacity=mark.opacity, clip=box)
        case TextMark() if np.isfinite([mark.x, mark.y]).all():
            yield from _text(mark, frame, style)
        case Bracket() if np.isfinite([mark.start, mark.end, mark.y]).all():
            left, right, y = frame.across(mark.start), frame.across(mark.end), frame.down(mark.y)
            outline = np.array([(left, y + 4), (left, y), (right, y), (right, y + 4)])
            yield Outlines([outline], color, clip=box.grown(1))
            above = TextMark((mark.start + mark.end) / 2, mark.y, mark.text, mark.color, place="above")
            yield from _text(above, frame, style)


def mark_lettering(mark: Mark, frame: Frame, style: Style) -> Iterator[Shape]:
    """The part of a mark that is sized in pixels and fitted like text, whatever the zoom."""
    if isinstance(mark, Heatmap):
        yield from cell_numbers(mark, frame, style)
    elif isinstance(mark, TextMark | Bracket):
        for shape in mark_shapes(mark, frame, style):
            if isinstance(shape, Text):
                yield shape
            elif frame.box.top - 1 <= shape.parts[0][1, 1] <= frame.box.bottom:
                box = frame.box
                inside = np.clip(shape.parts[0], (box.left, box.top), (box.right, box.bottom))
                yield Outlines([inside[n : n + 2] for n in range(3)], shape.stroke)


def _text(mark: TextMark, frame: Frame, style: Style) -> Iterator[Text]:
    """Nothing if its point is out of view."""
    box, x, y = frame.box, float(frame.across(mark.x)), float(frame.down(mark.y))
    if not box.grown(1).holds(x, y):
        return
    text = style.shorten(mark.text, box.width, _FONT, mark.bold)
    width = style.width(text, _FONT, mark.bold)
    left = x - {"left": 0, "centre": 0.5, "right": 1}[mark.align] * width
    y += {"above": -0.7, "on": 0, "below": 0.8}[mark.place] * _FONT
    left, y = min(max(left, box.left), box.right - width), min(max(y, box.top), box.bottom - _FONT / 2)
    color = style.theme.quiet_text if mark.color == MUTED else style.theme.text_color(mark.color)
    yield Text(left + width / 2, y, text, color, _FONT, 0.5, bold=mark.bold, whole=mark.text)


def _columns(*values: Array | float) -> Array:
    return np.column_stack(np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, float)) for v in values)))


def finite_rows(*values: Array | float) -> Array:
    """The values side by side as columns, without the rows that lack one."""
    rows = _columns(*values)
    return rows[np.isfinite(rows).all(axis=1)]


def _bars(mark: Bars, frame: Frame) -> list[Array]:
    x, base, height = _columns(mark.x, 0.0 if mark.bottoms is None else mark.bottoms, mark.heights).T
    edges = _columns(
        frame.across(x - mark.width / 2),
        frame.down(base + height),
        frame.across(x + mark.width / 2),
        frame.down(base),
    )
    return [rectangle(*bar) for bar in edges if np.isfinite(bar).all()]


def _whiskers(mark: Whiskers, frame: Frame) -> list[Array]:
    ends = _columns(frame.across(mark.x), frame.down(mark.low), frame.down(mark.high))
    cap = min(2.5, frame.box.width / max(len(ends), 1) / 6)
    return [
        np.array([(x - cap, low), (x + cap, low), (x, low), (x, high), (x - cap, high), (x + cap, high)])
        for x, low, high in ends[np.isfinite(ends).all(axis=1)]
    ]


def band_polygons(mark: Band) -> list[Array]:
    """Each is points × 2, on the plot's axes."""
    polygons = []
    for run in _finite_runs(_columns(mark.along, mark.low, mark.high)):
        along = np.concatenate([run[:, 0], run[::-1, 0]])
        bounds = np.concatenate([run[:, 1], run[::-1, 2]])
        polygons.append(_columns(bounds, along) if mark.upright else _columns(along, bounds))
    return polygons


def _finite_runs(rows: Array) -> list[Array]:
    finite = np.isfinite(rows).all(axis=1)
    edges = np.flatnonzero(np.diff(finite, prepend=False, append=False))
    return [rows[start:end] for start, end in edges.reshape(-1, 2) if end - start > 1]


def _thinned(line: Array, width: float) -> Array:
    """A long trace reduced to the highest and lowest point of each half pixel, which looks the same."""
    group = int(len(line) / max(2 * abs(line[-1, 0] - line[0, 0]), 2 * width))
    if group < 3 or (np.diff(line[:, 0]) < 0).any():
        return line
    starts = np.arange(0, len(line) - group + 1, group)
    groups = line[: starts[-1] + group, 1].reshape(-1, group)
    kept = [[0], starts + groups.argmin(axis=1), starts + groups.argmax(axis=1)]
    return line[np.unique(np.concatenate([*kept, np.arange(starts[-1] + group - 1, len(line))]))]
