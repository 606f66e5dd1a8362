"""Any table of samples that no recording system's reader claims."""

from dataclasses import replace

import numpy as np

from ..analysis.recording import Recording
from .limits import check_shape
from .options import NeedsAnswer
from .tables.body import Body, Column, read_body
from .tables.clock import fit_clock
from .tables.labels import time_unit
from .tables.layout import Heading, find_layout, holds_number
from .tables.marks import listed_events
from .tables.preamble import stated_rate, with_stated_channels
from .tables.signals import build_signals
from .tables.table import TextTable

_LONG_ROW = 100  # cells; a table with few rows of this many numbers has a row for each channel


def read(table: TextTable) -> Recording:
    table = _upright(table)
    check_shape(table.name, max(map(len, table.rows)))
    layout = find_layout(table)
    body = read_body(table, layout.first_data)
    while len(body.columns) > max(len(layout.headings), 1) and not _is_filled(body.columns[-1]):
        body.columns.pop()  # left by a separator at the end of each row
    headings = _with_unnamed_times(layout.headings, body)
    headings, unused = with_stated_channels(table, layout.preamble, headings)
    signals = build_signals(table, body, headings, stated_rate(table, layout.preamble))
    signals.events += listed_events(table, layout.preamble)
    signals.warnings.append(unused)
    return signals.recording(table, "table")


def _is_filled(column: Column) -> bool:
    return bool(column.count or column.texts)


def _upright(table: TextTable) -> TextTable:
    """The table with a column for each channel."""
    chosen = table.options.channels_in_rows
    filled = [index for index, row in enumerate(table.rows) if row]
    if chosen is False or not filled:
        return table
    width = max(map(len, table.rows))
    long = [index for index in filled if len(table.rows[index]) > width / 2]
    if chosen:
        return table.transposed(long[0])
    rows_in_file = table.size / max(len(table.lines[long[-1]]), 1)
    if width < _LONG_ROW or width < 2 * rows_in_file or not holds_number(table, table.rows[long[0]][-1]):
        return table
    if not any(holds_number(table, table.rows[index][0]) for index in long[1:] or long):
        return table.transposed(long[0])
    raise NeedsAnswer(
        f"{table.name} seems to have a row for each channel.",
        f"It has {width:,} columns, few rows, and no names.",
        "Confirm the layout, or save it with a column for each channel.",
        topic="layout",
        guess=replace(table.options, channels_in_rows=True),
        preview=table.preview(),
    )


def _with_unnamed_times(headings: list[Heading], body: Body) -> list[Heading]:
    """No signal rises by the same fraction in every row, so a first column that does holds times."""
    headings = headings + [Heading()] * (len(body.columns) - len(headings))
    if any(heading.time_unit is not None for heading in headings) or len(body.columns) < 2:
        return headings
    for index, column in enumerate(body.columns[:2]):
        times = column.values[:5000]
        clock = fit_clock(times) if len(times) >= 5 else None
        if clock and not clock.warning and not np.all(np.diff(times) == 1):
            timed = replace(headings[index], time_unit=time_unit(headings[index].label) or "")
            return [*headings[:index], timed, *headings[index + 1 :]]
    return headings
