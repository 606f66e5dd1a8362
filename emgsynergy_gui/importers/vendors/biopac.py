"""BIOPAC AcqKnowledge text: the sampling interval, then two lines for each channel, then columns CH1, CH2…"""

import re

from ...analysis.recording import Recording
from ..tables.body import no_samples, read_body
from ..tables.layout import Heading
from ..tables.preamble import interval_rate
from ..tables.signals import build_signals
from ..tables.table import TextTable


def _interval_line(table: TextTable) -> int | None:
    lines = range(min(len(table.rows) - 1, 8))
    found = (line for line in lines if re.fullmatch(r"\d+ channels?", table.text(line + 1)))
    return next((line for line in found if "sec/sample" in table.text(line)), None)


def matches(table: TextTable) -> bool:
    return _interval_line(table) is not None


def read(table: TextTable) -> Recording:
    line = _interval_line(table) or 0
    rate = interval_rate(table.text(line).partition("/")[0].replace(", ", ","))
    names = line + 2 + 2 * int(table.text(line + 1).split()[0])
    if names + 2 >= len(table.rows) or not table.rows[names]:
        raise no_samples(table.name)
    headings = [Heading(table.text(index), table.text(index + 1)) for index in range(line + 2, names, 2)]
    # The times are rounded, often to minutes; the interval is exact. Below the names are the sample counts.
    leading = [] if table.rows[names][0].startswith("CH") else [Heading("Sample")]
    body = read_body(table, names + 2)
    return build_signals(table, body, leading + headings, rate).recording(table, "biopac")
