"""ADInstruments LabChart text: "Key=" lines with a cell for each channel, then times and samples."""

from ...analysis.recording import Recording
from ..tables.body import no_samples, read_body
from ..tables.layout import Heading, cell_at, holds_number
from ..tables.signals import build_signals
from ..tables.table import TextTable
from ..tables.timing import interval_rate


def matches(table: TextTable) -> bool:
    return any(row[:1] == ["ChannelTitle="] for row in table.rows[:12])


def read(table: TextTable) -> Recording:
    first = next((line for line, row in enumerate(table.rows) if row and holds_number(table, row[0])), None)
    if first is None:
        raise no_samples(table.name)
    settings = {row[0]: row[1:] for row in table.rows[:first] if row}
    ranges, units = settings.get("Range=", []), settings.get("UnitName=", [])
    headings = [
        # A channel that was not converted has a star for its unit, and is in the unit of its range.
        Heading(title, cell_at(units, index).strip("*") or cell_at(ranges, index).rpartition(" ")[2])
        for index, title in enumerate(settings.get("ChannelTitle=", []))
    ]
    body = read_body(table, first)
    if sum(column.count > len(column.texts) for column in body.columns) > len(headings):
        headings.insert(0, Heading(time_unit="s"))
    rate = interval_rate(cell_at(settings.get("Interval=", []), 0))
    return build_signals(table, body, headings, rate).recording(table, "labchart")
