"""Biometrics DataLOG and DataLINK text: a sentence for each channel, then bare columns."""

import re

from ...analysis.recording import Recording
from ..tables.body import read_body
from ..tables.layout import Heading
from ..tables.signals import build_signals, check_length
from ..tables.table import TextTable

_CHANNEL = re.compile(
    r"(?:Channel \w+: '(?P<label>.*)',?|(?P<digital>Digital)[^:]*:.*?) (?P<count>\d+) values"
)
_UNIT = re.compile(r"units: ?([^\s,]+)")
_RATE = re.compile(r"(\d+(?:\.\d+)?) samples per second")


def _channel_lines(table: TextTable) -> dict[int, re.Match[str]]:
    lines = range(min(len(table.rows), 80))
    return {line: match for line in lines if (match := _CHANNEL.match(table.text(line)[:500]))}


def matches(table: TextTable) -> bool:
    return bool(_channel_lines(table))


def read(table: TextTable) -> Recording:
    lines = _channel_lines(table)
    headings = []
    rates = set()
    for match in lines.values():
        unit = _UNIT.search(match.string)
        digital = Heading("Digital inputs", "on/off")
        headings.append(digital if match["digital"] else Heading(match["label"], unit[1] if unit else ""))
        # Slower channels are stretched to the fastest rate, and only their lines mention it.
        rates |= {float(rate) for rate in _RATE.findall(match.string)}
    body = read_body(table, max(lines) + 1)
    check_length(table, body, max(int(match["count"]) for match in lines.values()))
    return build_signals(table, body, headings, max(rates, default=None)).recording(table, "biometrics")
