"""Delsys EMGworks CSV: a "Label:" line for each channel, then columns of times and samples."""

import re
from dataclasses import replace

from ...analysis.recording import Recording
from ..tables.body import read_body
from ..tables.layout import Heading, find_layout
from ..tables.signals import build_signals, check_length
from ..tables.table import TextTable

_LABEL = re.compile(
    r"Label: ?(?P<label>.*?) Sampling frequency: ?(?P<rate>\S+) Number of points: ?(?P<count>\d+)"
    r"(?:.*? Unit: ?(?P<unit>.*?) ?Domain Unit)?"
)


def matches(table: TextTable) -> bool:
    return any(
        line.lstrip('"').startswith("Label:") and "Sampling frequency" in line for line in table.lines[:20]
    )


def read(table: TextTable) -> Recording:
    layout = find_layout(table)
    lines = (re.sub(r"(?<=\d), (?=\d)", ",", table.text(line)) for line in range(layout.first_data))
    declared = [match for line in lines if (match := _LABEL.match(line))]
    stated = [Heading(m["label"], m["unit"] or "", rate_hz=table.number(m["rate"])) for m in declared]
    headings = list(layout.headings)
    signal_columns = [index for index, heading in enumerate(headings) if heading.time_unit is None]
    for place, index in enumerate(signal_columns):
        named = [heading for heading in stated if heading.label == headings[index].label]
        if len(named) == 1 or len(stated) == len(signal_columns):
            known = named[0] if len(named) == 1 else stated[place]
            headings[index] = replace(
                headings[index], unit=headings[index].unit or known.unit, rate_hz=known.rate_hz
            )

    body = read_body(table, layout.first_data)
    check_length(table, body, max((int(match["count"]) for match in declared), default=0))
    if not headings and len(body.columns) == 2 * len(stated):
        headings = [column for heading in stated for column in (Heading(time_unit="s"), heading)]
    elif not headings:
        headings = [Heading(time_unit="s")] * (len(body.columns) > len(stated)) + stated
    elif len(headings) < 2 * len(signal_columns) and len({heading.rate_hz for heading in stated}) > 1:
        # One time column cannot serve several rates, and each channel's samples are in consecutive rows.
        headings = [heading if heading.time_unit is None else Heading("Sample") for heading in headings]
    return build_signals(table, body, headings).recording(table, "delsys-emgworks")
