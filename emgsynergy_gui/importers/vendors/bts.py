"""BTS .emt: "Key: value" lines, then frame, time and a column for each track."""

from dataclasses import replace

from ...analysis.recording import Recording
from ..tables.body import read_body
from ..tables.layout import find_layout
from ..tables.signals import build_signals, check_length
from ..tables.table import TextTable


def _settings(table: TextTable) -> dict[str, str]:
    pairs = (" ".join(row).partition(":") for row in table.rows[:20])
    return {key.lower(): value.strip() for key, _, value in pairs}


def matches(table: TextTable) -> bool:
    titled = any("BTS ASCII format" in line for line in table.lines[:10])
    return titled and "event" not in _settings(table).get("type", "").lower()


def read(table: TextTable) -> Recording:
    settings = _settings(table)
    layout = find_layout(table)
    body = read_body(table, layout.first_data)
    check_length(table, body, table.number(settings.get("frames", "")))
    kind, unit = settings.get("type", "").lower(), settings.get("measure unit", "")
    headings = [
        replace(heading, unit=unit, description="Force" if "force" in kind and unit == "N" else "")
        if heading.time_unit is None
        else replace(heading, time_unit=heading.time_unit or "s")
        for heading in layout.headings
    ]
    rate, start = (table.number(settings.get(key, "")) for key in ("frequency", "start time"))
    signals = build_signals(table, body, headings, rate, start or 0.0)
    if "emg" in kind:
        signals.channels = [replace(channel, role="emg") for channel in signals.channels]
    return signals.recording(table, "bts")
