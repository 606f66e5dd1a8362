"""Qualisys Track Manager TSV: analog (_a), force (_f) and marker files, each under KEY-value lines."""

import re
from dataclasses import replace

import numpy as np

from ...analysis.errors import InputError
from ...analysis.recording import Recording
from ..event_names import named_event
from ..force_and_marker_columns import plates_among
from ..tables.body import Body, no_samples, read_body
from ..tables.cells import iso_date
from ..tables.layout import Heading, cell_at, heading_from, holds_number
from ..tables.signals import TableSignals, build_signals, check_length
from ..tables.table import TextTable
from ..tables.timing import clock_from_times, clock_without_times
from .trajectories import markers_at

_COUNTS = {"NO_OF_SAMPLES", "NO_OF_FRAMES", "TOT_NO_OF_CHAN"}
_FORCE_COLUMNS = [
    Heading(f"{quantity}_{axis}", unit)
    for quantity, unit in (("Force", "N"), ("Moment", ""), ("COP", "mm"))
    for axis in "XYZ"
]
_FORCE_UNITS = {heading.label: heading.unit for heading in _FORCE_COLUMNS}
_CORNERS = ("POSX_POSY", "NEGX_POSY", "NEGX_NEGY", "POSX_NEGY")
_COUNTER_AND_TIME = [Heading("Sample"), Heading(time_unit="s")]


def matches(table: TextTable) -> bool:
    return any(row and row[0] in _COUNTS for row in table.rows[:12])


def read(table: TextTable) -> Recording:
    first = next((line for line, row in enumerate(table.rows) if row and holds_number(table, row[0])), None)
    if first is None:
        raise no_samples(table.name)
    above = [row for row in table.rows[:first] if row]
    settings = {row[0]: row[1:] for row in above}

    def number(key: str) -> float | None:
        return table.number(cell_at(settings.get(key, []), 0))

    body = read_body(table, first)
    check_length(table, body, number("NO_OF_SAMPLES") or number("NO_OF_FRAMES"))
    is_setting = re.fullmatch(r"[A-Z]+(?:_[A-Z]+)+|EVENT|FREQUENCY|DESCRIPTION", above[-1][0])
    names = above[-1] if not is_setting and len(above[-1]) >= len(body.columns) - 1 else []
    rate = table.rate(cell_at(settings.get("FREQUENCY", []), 0))
    if "MARKER_NAMES" in settings:
        recording = _markers(table, body, settings["MARKER_NAMES"], names, rate)
    else:
        headings = _headings(table, body, settings, names)
        signals = build_signals(table, body, headings, rate)
        if all(heading.time_unit is None for heading in headings) and (number("FIRST_SAMPLE") or 0) > 1:
            signals.warnings.append(
                f"The export begins at sample {number('FIRST_SAMPLE'):.0f} with no times. It starts at 0 s."
            )
        recording = signals.recording(table, "qualisys")
    corners = [number(f"FORCE_PLATE_CORNER_{corner}_{axis}") for corner in _CORNERS for axis in "XYZ"]
    if None not in corners and (plates := plates_among(recording.channels)):
        label = cell_at(settings.get("FORCE_PLATE_NAME", []), 0) or plates[0].label
        plate = replace(plates[0], label=label, corners=np.array(corners).reshape(4, 3) / 1000)
        recording = replace(recording, plates=(plate,))
    events = [
        named_event(row[1], time)
        for row in above
        if row[0] == "EVENT" and (time := table.number(cell_at(row, 3))) is not None
    ]
    date = iso_date(" ".join(settings.get("TIME_STAMP", [])))
    return replace(recording, events=tuple(events), recorded_on=date)


def _filled_width(body: Body) -> int:
    return max(index for index, column in enumerate(body.columns) if column.count or column.texts) + 1


def _headings(
    table: TextTable, body: Body, settings: dict[str, list[str]], names: list[str]
) -> list[Heading]:
    units, rates = settings.get("CHANNEL_UNITS", []), settings.get("CHANNEL_FREQUENCIES", [])
    stated = [
        Heading(name, cell_at(units, index), rate_hz=table.rate(cell_at(rates, index)))
        for index, name in enumerate(settings.get("CHANNEL_NAMES", []))
    ]
    if not stated and any(key.startswith("FORCE_PLATE") for key in settings):
        stated = _FORCE_COLUMNS
    if names:
        known = {heading.label: heading for heading in stated}
        if numbered := [name for name in names if re.fullmatch(r"CH\d+", name) and name not in known]:
            known |= dict(zip(numbered, stated, strict=False)) if len(numbered) == len(stated) else {}
        headings = [known.get(name) or heading_from(name, _FORCE_UNITS.get(name, "")) for name in names]
        return [replace(h, time_unit="s") if h.time_unit == "" else h for h in headings]
    extra = _filled_width(body) - len(stated)
    if extra in (0, 2) or not stated:
        return (_COUNTER_AND_TIME if extra == 2 and stated else []) + stated
    if extra == 2 * len(stated):
        return [column for heading in stated for column in (*_COUNTER_AND_TIME, heading)]
    raise _mismatch(table, len(stated), "channels", body)


def _markers(
    table: TextTable, body: Body, markers: list[str], names: list[str], rate: float | None
) -> Recording:
    # A column of words, such as Measured or Gap-filled, may follow each marker's coordinates.
    columns = [column for column in body.columns if column.count or not column.texts]
    timed = cell_at(names, 1).lower() == "time" if names else len(columns) >= 3 * len(markers) + 2
    if len(columns) < 3 * (len(markers) - 1) + 2 * timed:
        raise _mismatch(table, len(markers), "markers", body)
    clock = clock_from_times(table, columns[1], "s", rate) if timed else clock_without_times(table, rate)
    starts = {2 * timed + 3 * index: name for index, name in enumerate(markers)}
    recording = TableSignals(warnings=[*body.warnings, clock.warning]).recording(table, "qualisys")
    return replace(recording, markers=markers_at(starts, columns, "mm", clock))


def _mismatch(table: TextTable, count: int, things: str, body: Body) -> InputError:
    return InputError(
        f"The header of {table.name} does not match its columns.",
        f"It names {count} {things}, and the rows have {_filled_width(body)} cells.",
        "Export it again with the column header included.",
    )
