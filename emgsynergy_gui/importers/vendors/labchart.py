"""ADInstruments LabChart text: for each block, "Key=" lines with a cell for each channel, then samples."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...analysis.recording import Recording
from ..blocks import numbered
from ..tables.body import Body, no_samples, read_body
from ..tables.layout import Heading, cell_at, holds_number
from ..tables.preamble import interval_rate
from ..tables.signals import build_signals
from ..tables.table import TextTable

_BLOCK_START = re.compile(r'\n"?(Interval=)')
_HEADER_ROWS = 40


def matches(table: TextTable) -> bool:
    return any(row[:1] == ["ChannelTitle="] for row in table.rows[:12])


def read(table: TextTable) -> list[Recording]:
    starts = [0, *(line for _, line in table.find_lines(_BLOCK_START)[1:])]
    settings: dict[str, list[str]] = {}
    blocks: list[Recording] = []
    for start, stop in zip(starts, [*starts[1:], None], strict=True):
        rows = table.rows_at(start, _HEADER_ROWS if stop is None else min(_HEADER_ROWS, stop - start))
        first = next((line for line, row in enumerate(rows) if row and holds_number(table, row[0])), None)
        settings |= {row[0]: row[1:] for row in rows[:first] if row}
        if first is not None:
            blocks += _read_block(table, settings, read_body(table, start + first, stop))
    if not blocks:
        raise no_samples(table.name)
    return numbered(blocks, "block")


def _read_block(table: TextTable, settings: dict[str, list[str]], body: Body) -> list[Recording]:
    """Several, where the times start again with no header between them."""
    ranges, units = settings.get("Range=", []), settings.get("UnitName=", [])
    headings = [
        # A channel that was not converted has a star for its unit, and is in the unit of its range.
        Heading(title, cell_at(units, index).strip("*") or cell_at(ranges, index).rpartition(" ")[2])
        for index, title in enumerate(settings.get("ChannelTitle=", []))
    ]
    # A channel that was off during this block is a column of NaN, so a first column that rises counts too.
    filled = sum(column.count > len(column.texts) for column in body.columns)
    steps = np.diff(body.columns[0].values)
    restarts: list[int] = []
    if filled > len(headings) or (len(body.columns) > len(headings) and np.mean(steps[:1000] > 0) > 0.95):
        dated = len(body.columns) > 1 and len(body.columns[1].texts) >= min(body.rows / 2, 1000)
        headings[:0] = [Heading(time_unit="s"), *([Heading()] if dated else [])]
        restarts = (np.flatnonzero(steps < 0) + 1).tolist()
    rate = interval_rate(cell_at(settings.get("Interval=", []), 0))
    spans = list(pairwise([0, *restarts, body.rows]))
    in_blocks = restarts and all(stop - first >= 20 for first, stop in spans)  # not rows out of order
    parts = [_rows(body, *span) for span in spans] if in_blocks else [body]
    return [build_signals(table, part, headings, rate).recording(table, "labchart") for part in parts]


def _rows(body: Body, first: int, stop: int) -> Body:
    columns = [
        replace(
            column,
            values=column.values[first:stop],
            texts={row - first: text for row, text in column.texts.items() if first <= row < stop},
        )
        for column in body.columns
    ]
    return replace(body, columns=columns, rows=stop - first)
