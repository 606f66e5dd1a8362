"""Noraxon MR CSV: a row of keys and a row of values, then one signal or many."""

from dataclasses import replace
from itertools import pairwise

from ...analysis.recording import Recording
from ..tables.body import no_samples, read_body
from ..tables.cells import iso_date
from ..tables.labels import time_unit
from ..tables.layout import Heading, find_layout
from ..tables.marks import flags_as_marks
from ..tables.signals import build_signals, check_length
from ..tables.table import TextTable

_ANNOTATIONS = ("activity", "activities", "marker", "markers")


def _settings(table: TextTable) -> dict[str, str]:
    filled = [row for row in table.rows[:20] if row]
    for keys, values in pairwise(filled):
        if {"type", "begin_time", "frequency"} <= {key.lower() for key in keys}:
            return dict(zip(map(str.lower, keys), values, strict=False))
    return {}


def matches(table: TextTable) -> bool:
    return bool(_settings(table))


def lone_signal(table: TextTable) -> tuple[str, float] | None:
    settings = _settings(table)
    count, rate = (table.number(settings.get(key, "")) for key in ("count", "frequency"))
    if settings.get("type", "").startswith("signal") and count and rate:
        return settings.get("name", ""), count / rate
    return None


def read(table: TextTable) -> Recording:
    settings = _settings(table)
    layout = find_layout(table)
    if table.rows[layout.first_data][0] == settings.get("type"):  # the only numbers are the settings
        raise no_samples(table.name)
    body = read_body(table, layout.first_data)
    check_length(table, body, table.number(settings.get("count", "")))
    name = settings.get("name", "") if settings.get("type", "").startswith("signal") else ""
    headings = []
    for index, heading in enumerate(layout.headings):
        column = body.columns[index] if index < len(body.columns) else None
        if heading.time_unit is not None:
            stated = heading.time_unit or time_unit(settings.get("time_units", "")) or "s"
            heading = replace(heading, time_unit=stated)
        elif heading.label.lower() in _ANNOTATIONS:
            if column and heading.label.lower().startswith("marker"):
                flags_as_marks(column, "Marker")
            heading = Heading("" if column and column.texts and column.count == 0 else "Index")
        elif name:
            label = name if heading.label.lower() == "value" else f"{name} {heading.label}"
            heading = replace(heading, label=label, unit=settings.get("units", ""))
        headings.append(replace(heading, description=""))
    rate, start = (table.number(settings.get(key, "")) for key in ("frequency", "begin_time"))
    recording = build_signals(table, body, headings, rate, start or 0.0).recording(table, "noraxon")
    return replace(recording, recorded_on=iso_date(settings.get("measurement_date", "")))
