"""Motion Analysis .anc: converter counts, with each channel's rate and range above them."""

import re
from dataclasses import replace

from ...analysis.recording import Recording
from ..tables.body import no_samples, read_body
from ..tables.layout import Heading, cell_at
from ..tables.signals import build_signals, check_length
from ..tables.table import TextTable


def matches(table: TextTable) -> bool:
    return any(re.match(r"\W*File_Type:\W+Analog R/C ASCII", line) for line in table.lines[:10])


def read(table: TextTable) -> Recording:
    lines = {row[0].lower(): line for line, row in enumerate(table.rows[:40]) if row}
    if not {"name", "rate", "range"} <= lines.keys():
        raise no_samples(table.name)
    names, rates, ranges = (table.rows[lines[key]] for key in ("name", "rate", "range"))
    preamble = " ".join(" ".join(row) for row in table.rows[: lines["name"]])

    def setting(key: str) -> float | None:
        match = re.search(rf"{re.escape(key)}:\s*(\S+)", preamble)
        return table.number(match[1]) if match else None

    rate, bits = setting("PreciseRate") or table.number(cell_at(rates, 1)), setting("BitDepth")
    body = read_body(table, max(lines["name"], lines["rate"], lines["range"]) + 1)
    check_length(table, body, (setting("Duration(Sec.)") or 0) * (rate or 0))
    headings = [Heading(time_unit="s")]
    for index, (name, column) in enumerate(zip(names[1:], body.columns[1:], strict=False), start=1):
        millivolts = table.number(cell_at(ranges, index))
        if millivolts and bits and 1 < bits <= 32:
            # A bipolar board spreads its counts from −range to +range.
            column.values *= millivolts / 1000 / 2 ** (bits - ("Unipolar" not in preamble))
            headings.append(Heading(name, "V"))
        else:
            headings.append(Heading(name, "counts"))
    signals = build_signals(table, body, headings, rate)
    recording = signals.recording(table, "anc")
    if any(re.fullmatch(r"(?i)f\d*z\d*", name) for name in names):
        note = "The force plates are in volts, since an .anc file holds no calibration."
        return replace(recording, warnings=(*recording.warnings, note))
    return recording
