"""MegaWin ASCII: sections such as [SOURCE NAMES] with a line for each channel, then [DATA]."""

import re
from dataclasses import replace

from ...analysis.errors import InputError
from ...analysis.recording import Recording
from ...analysis.words import listed
from ..blocks import numbered
from ..event_names import side_in
from ..tables.body import no_samples, read_body
from ..tables.cells import clean
from ..tables.clock import first_step_back
from ..tables.layout import Heading, cell_at
from ..tables.signals import build_signals
from ..tables.table import TextTable

_SECTION = re.compile(r'\n *"?\[([^\]\n]{1,40})\][ \t,;"]*(?=\n)')
_READ = ("DEFINITIONS", "SOURCE NAMES", "SIDE INFO", "UNITS")
_MOST_LINES = 3000  # of a section that is not data


def matches(table: TextTable) -> bool:
    return any("megawin ascii" in clean(line[:200]).lower() for line in table.lines[:10])


def read(table: TextTable) -> list[Recording]:
    titles = table.find_lines(_SECTION)
    stops = [*(line for _, line in titles[1:]), None]
    sections: dict[str, list[str]] = {}
    blocks = []
    for (title, line), stop in zip(titles, stops, strict=False):
        if re.fullmatch(r"(?i)data(?: ?block)? ?\d*", title):
            blocks.append(_read_block(table, sections, line + 1, stop))
        else:
            rows = table.rows_at(line + 1, min(stop - line - 1, _MOST_LINES) if stop else _MOST_LINES)
            sections[clean(title).upper()] = [" ".join(filter(None, row)) for row in rows]
    if not blocks:
        raise no_samples(table.name)
    unread = [f"[{title}]" for title, lines in sections.items() if title not in _READ and any(lines)]
    note = (f"These parts of the file were not read: {listed(unread, 5)}.",) if unread else ()
    return numbered([replace(block, warnings=block.warnings + note) for block in blocks], "block")


def _read_block(table: TextTable, sections: dict[str, list[str]], first: int, stop: int | None) -> Recording:
    pairs = (line.partition("=") for line in sections.get("DEFINITIONS", []))
    definitions = {key.strip().lower(): value.strip().replace(" ", ".") for key, _, value in pairs}
    rate, start, stated = (
        table.number(definitions.get(key, "")) for key in ("samplingfreq", "firstsampletime", "channelcount")
    )
    body = read_body(table, first, stop)
    body.columns = [column for column in body.columns if column.count]  # each row begins with a tab
    count = int(stated or len(body.columns))
    timed = len(body.columns) == count + 1 and first_step_back(body.columns[0].values) is None
    if len(body.columns) != count + timed:
        raise InputError(
            f"The header of {table.name} does not match its columns.",
            f"It describes {count} channels, and the rows have {len(body.columns)} numbers.",
            "Export it again from MegaWin.",
        )
    names, sides, units = (_one_each(sections.get(title, []), count) for title in _READ[1:])
    headings = [Heading(time_unit="s")] if timed else []
    headings += [Heading(cell_at(names, place), cell_at(units, place)) for place in range(count)]
    signals = build_signals(table, body, headings, rate, start or 0.0)
    if len(signals.channels) == len(sides):
        sided = zip(signals.channels, sides, strict=True)
        signals.channels = [replace(channel, side=side_in(side)) for channel, side in sided]
    return signals.recording(table, "megawin")


def _one_each(lines: list[str], count: int) -> list[str]:
    """Empty lines count only where they stand for a channel, such as one with no side."""
    filled = list(filter(None, lines))
    return filled if len(filled) == count else lines[:count]
