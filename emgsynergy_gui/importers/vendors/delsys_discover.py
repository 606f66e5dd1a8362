"""Delsys Trigno Discover CSV: rows of sensors, modes, channels and rates, then the samples."""

import re
from dataclasses import replace

import numpy as np

from ...analysis.errors import InputError
from ...analysis.recording import Event, Recording
from ..event_names import noted_event
from ..tables.body import Body, no_samples, read_body
from ..tables.cells import iso_date
from ..tables.layout import cell_at, heading_from, holds_number, spread
from ..tables.signals import build_signals
from ..tables.table import TextTable


def matches(table: TextTable) -> bool:
    return any(row[:1] == ["Application:"] and "Trigno" in cell_at(row, 1) for row in table.rows[:10])


def read(table: TextTable) -> Recording:
    rows = table.rows
    first = next(
        (
            line
            for line, row in enumerate(rows)
            if row
            and not row[0].endswith(":")
            and any(table.style.parse(cell) is not None and holds_number(table, cell) for cell in row[:2])
        ),
        0,
    )
    above = [row for row in rows[:first] if row and not row[0].endswith(":")]
    rates = next((row for row in above if any(re.fullmatch(r"-?[\d.,]+ ?Hz", cell) for cell in row)), [])
    periods = next((row for row in above if any(re.fullmatch(r"[\d.,Ee-]+ ?s", cell) for cell in row)), [])
    named = [
        row for row in above if row not in (rates, periods) and "sensor mode" not in " ".join(row).lower()
    ]
    if not named:
        raise no_samples(table.name)
    names = named[-1]
    modes = next((i for i, row in enumerate(above) if "sensor mode" in " ".join(row).lower()), 0)
    sensors = spread(above[modes - 1] if modes else named[-2] if len(named) > 1 else [], len(names))

    headings = []
    for index, name in enumerate(names):
        heading = heading_from(name)
        if heading.time_unit is None:
            if any(sensors) and not sensors[index]:
                raise InputError(
                    f"{table.name} does not say which sensor each column belongs to.",
                    f"No sensor is named above or before “{name}”, so the columns may have been moved.",
                    "Export the recording from Trigno Discover again, and leave its columns in order.",
                )
            after_times = index > 0 and heading_from(names[index - 1]).time_unit is not None
            rate = cell_at(rates, index) or (cell_at(rates, index - 1) if after_times else "")
            sensor = re.sub(r"\s*\(\d+\)$", "", sensors[index])  # without its serial number
            label = f"{sensor}: {heading.label}" if sensor else heading.label
            heading = replace(
                heading, label=label, rate_hz=max(table.number(rate) or 0, 0) or heading.rate_hz
            )
        headings.append(heading)

    body = read_body(table, first)
    events = _markers(body, periods)
    del body.columns[len(names) :]
    signals = build_signals(table, body, headings)
    signals.events += events
    date = next((iso_date(table.text(line)) for line in range(first) if rows[line][:1] == ["Date/Time:"]), "")
    return replace(signals.recording(table, "delsys-discover"), recorded_on=date)


def _markers(body: Body, headings: list[str]) -> list[Event]:
    """Marked moments are listed to the right of the samples."""
    if not {"Name", "Time (s)"} <= set(headings) or headings.index("Time (s)") >= len(body.columns):
        return []
    times = body.columns[headings.index("Time (s)")].values
    names = body.columns[headings.index("Label" if "Label" in headings else "Name")].texts
    return [
        noted_event(names.get(int(row), ""), float(times[row])) for row in np.flatnonzero(~np.isnan(times))
    ]
