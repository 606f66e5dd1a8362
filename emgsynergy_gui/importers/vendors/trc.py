"""Marker trajectories in .trc, as Motion Analysis and OpenSim write them."""

from dataclasses import replace

from ...analysis.recording import Recording
from ..person import with_names
from ..tables.body import no_samples, read_body
from ..tables.layout import holds_number
from ..tables.signals import TableSignals, check_length
from ..tables.table import TextTable
from ..tables.timing import clock_from_times
from .trajectories import markers_at


def matches(table: TextTable) -> bool:
    return any(line.lstrip('" ').startswith("PathFileType") for line in table.lines[:5])


def read(table: TextTable) -> Recording:
    # Tabs and spaces are mixed freely in these headers.
    words = [table.text(line).replace(", ", " ").split() for line in range(min(len(table.rows), 12))]
    starts = {row[0]: line for line, row in enumerate(words) if row}
    if not {"DataRate", "Frame#"} <= starts.keys():
        raise no_samples(table.name)
    settings = dict(zip(words[starts["DataRate"]], words[starts["DataRate"] + 1], strict=False))
    header = starts["Frame#"]
    cells = table.lines[header].split("\t") if "\t" in table.lines[header] else table.rows[header]
    names = [name.strip('" ') for name in cells if name.strip('" ')][2:]
    first = next(
        (i for i in range(header, len(words)) if words[i] and holds_number(table, words[i][0])), None
    )
    if first is None:
        raise no_samples(table.name)
    body = read_body(table, first)
    check_length(table, body, table.number(settings.get("NumFrames", "")))
    clock = clock_from_times(table, body.columns[1], "s", table.number(settings.get("DataRate", "")))
    columns = {2 + 3 * index: name.rpartition(":")[2] for index, name in enumerate(names)}
    recording = TableSignals(warnings=[*body.warnings, clock.warning]).recording(table, "trc")
    recording = with_names(recording, [name.rpartition(":")[0] for name in names])
    return replace(recording, markers=markers_at(columns, body.columns, settings.get("Units", ""), clock))
