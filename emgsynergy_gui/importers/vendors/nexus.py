"""Vicon Nexus ASCII exports: sections of events, devices and trajectories, each with its own rate."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...analysis.errors import InputError
from ...analysis.recording import Marker, Recording
from ..event_table import events_in
from ..person import with_names
from ..tables.body import Body, Column, no_samples, read_body
from ..tables.clock import first_step_back
from ..tables.labels import is_counter
from ..tables.layout import Heading, cell_at, holds_number, spread
from ..tables.signals import TableSignals, build_signals
from ..tables.table import TextTable
from ..tables.timing import clock_from_times
from .trajectories import markers_at

_TITLES = (
    "devices|analog|trajectories|events|model outputs|joints|segments|objects|gait cycle parameters"
    "|analysis|force plates"
)
_TITLE_LINE = re.compile(rf'(?i)\n"?({_TITLES})[ \t,;"]*(?=\n)')
_HEADER_ROWS = 8


def matches(table: TextTable) -> bool:
    rows = [row for row in table.rows[:20] if row]
    return any(
        len(row) == 1
        and re.fullmatch(_TITLES, row[0].lower())
        and (table.number(after[0]) or after[0] == "Subject")
        for row, after in pairwise(rows)
    )


def holds_only_events(table: TextTable) -> bool:
    return matches(table) and not {title for title, _, _ in _sections(table)} & {
        "devices",
        "analog",
        "trajectories",
    }


def read(table: TextTable) -> Recording:
    signals = TableSignals()
    markers: list[Marker] = []
    names: list[str] = []
    for title, first, stop in _sections(table):
        names += _subjects(title, table.rows_at(first, 4)) if title in ("events", "trajectories") else []
        if title == "events":
            rows = table.rows_at(first, (stop or first + 100_000) - first)
            if sum(map(bool, rows)) > 2:
                signals.events += events_in(table, [[]] * first + rows)
        elif title in ("devices", "analog", "trajectories"):
            section, found = _read_section(table, title, first, stop)
            signals.channels += section.channels
            signals.warnings += section.warnings
            markers += found
    if not (signals.channels or markers):
        raise no_samples(table.name)
    return with_names(replace(signals.recording(table, "nexus"), markers=tuple(markers)), names)


def _subjects(title: str, rows: list[list[str]]) -> list[str]:
    """From the first rows of a section: the first event's subject, or the markers' prefixes."""
    if title == "events":
        return [row[0] for above, row in pairwise(rows) if row and above[:1] == ["Subject"]]
    return [cell.rpartition(":")[0] for row in rows for cell in row]


def _sections(table: TextTable) -> list[tuple[str, int, int | None]]:
    """Each section's title, the line after the title, and the line of the next title."""
    titles = [(title.lower(), line) for title, line in table.find_lines(_TITLE_LINE)]
    stops = [*(line for _, line in titles[1:]), None]
    return [(title, line + 1, stop) for (title, line), stop in zip(titles, stops, strict=False)]


def _read_section(
    table: TextTable, title: str, first: int, stop: int | None
) -> tuple[TableSignals, tuple[Marker, ...]]:
    rows = table.rows_at(first, _HEADER_ROWS if stop is None else min(_HEADER_ROWS, stop - first))
    named = next(
        (index for index, row in enumerate(rows) if row and is_counter(row[0].replace("Field", "Frame"))),
        None,
    )
    data = next(
        (i for i, row in enumerate(rows) if named and i > named and holds_number(table, cell_at(row, 0))),
        None,
    )
    if named is None or data is None or len(rows[named]) < 2:
        return TableSignals(), ()  # an export lists a section even when the trial has nothing for it
    rate = next((table.rate(row[0]) for row in rows[:named] if row), None)
    if not rate or rate <= 0:
        raise InputError(
            f"The {title} section of {table.name} has no sampling rate.",
            f"Line {first + 1} should hold it.",
            "Export the trial again.",
        )
    names = rows[named]
    owners = next((row for row in reversed(rows[:named]) if row and not row[0]), [])
    units = next((row for row in rows[named + 1 : data] if row), [])
    body = read_body(table, first + data, stop)
    if first_step_back(body.columns[0].values) is not None:
        raise InputError(
            f"The {title} section of {table.name} runs into the next one.",
            "Its frame numbers start again, with no section title alone on a line before them.",
            "Export the trial again, and import the file without editing it.",
        )
    counters = 2 if is_counter(names[1]) else 1
    times = _times(body, counters, rate)
    if title == "trajectories":
        starts = {index: name.rpartition(":")[2] for index, name in enumerate(owners) if name}
        clock = clock_from_times(table, times, "s", rate)
        found = markers_at(starts, body.columns, cell_at(units, counters) or "mm", clock)
        return TableSignals(warnings=[*body.warnings, clock.warning]), found
    devices = spread(owners, len(names))
    headings = [Heading(name, cell_at(units, index), devices[index]) for index, name in enumerate(names)]
    body.columns[:counters] = [times]
    return build_signals(table, body, [Heading(time_unit="s"), *headings[counters:]], rate), ()


def _times(body: Body, counters: int, rate_hz: float) -> Column:
    """Frame 1 is at 0 s, as in the trial's C3D file."""
    frames = body.columns[0].values
    if counters == 2 and body.columns[1].count:
        parts = body.columns[1].values
    else:  # each row's place within its frame
        rows = np.arange(body.rows)
        parts = rows - np.maximum.accumulate(np.where(np.diff(frames, prepend=np.nan) != 0, rows, 0))
    # The last sub-frame before each new frame tells how many a frame has.
    last_parts = parts[:-1][(np.diff(frames) == 1) & ~np.isnan(parts[:-1])]
    per_frame = (np.median(last_parts) if len(last_parts) else np.nanmax(parts)) + 1
    return Column(((frames - 1) * per_frame + parts) / rate_hz)
