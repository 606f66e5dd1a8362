"""OpenSim .sto and .mot: settings down to "endheader", then time in seconds and the columns."""

import re
from dataclasses import replace

from ...analysis.recording import Recording
from ..tables.body import no_samples, read_body
from ..tables.layout import Heading, holds_number
from ..tables.signals import build_signals, check_length
from ..tables.table import TextTable

_UNITS = {
    r"force.*_v[xyz]$": "N",
    r"force.*_p[xyz]$|^pelvis_t[xyz]$": "m",
    r"torque.*_?[xyz]$|_moment$": "Nm",
}
_COORDINATE = re.compile(
    r"^pelvis_(?:tilt|list|rotation)$|^pro_sup|_angle(?:_|$)"
    r"|^(?:hip|lumbar|arm|elbow|wrist)_(?:flex|flexion|extension|add|adduction|rot|rotation|bending|dev)(?:_|$)"
)


def _end_of_header(table: TextTable) -> int | None:
    return next((i for i, row in enumerate(table.rows[:100]) if row and row[0].lower() == "endheader"), None)


def matches(table: TextTable) -> bool:
    return _end_of_header(table) is not None


def read(table: TextTable) -> Recording:
    end = _end_of_header(table) or 0
    preamble = "\n".join(" ".join(row) for row in table.rows[:end])
    filled = [line for line in range(end + 1, len(table.rows)) if table.rows[line]]
    first = next((line for line in filled if holds_number(table, table.rows[line][0])), None)
    if first is None or first == filled[0]:
        raise no_samples(table.name)
    header = next((line for line in filled[:10] if table.text(line).lower().startswith("time")), filled[0])
    names = table.rows[header]
    if len(names) == 1 or table.delimiter == " ":
        names = table.lines[header].strip().split("\t" if "\t" in table.lines[header].strip() else None)
    body = read_body(table, first)
    rows = re.search(r"(?im)^(?:nRows ?=|datarows) ?(\d+)", preamble)
    check_length(table, body, float(rows[1]) if rows else None)
    angle_unit = "deg" if re.search(r"(?i)inDegrees ?= ?yes", preamble) else "rad"

    def heading(name: str) -> Heading:
        if name.lower() == "time":
            return Heading(time_unit="s")
        unit = next((unit for pattern, unit in _UNITS.items() if re.search(pattern, name)), "")
        return Heading(name, unit or (angle_unit if _COORDINATE.search(name) else ""))

    signals = build_signals(table, body, [heading(name.strip()) for name in names if name.strip()])
    signals.channels = [
        replace(channel, role="force") if "ground_" in channel.label else channel
        for channel in signals.channels
    ]
    return signals.recording(table, "opensim")
