"""From a table's columns to channels, each on its own clock."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...analysis.errors import InputError
from ...analysis.muscles import names_muscle
from ...analysis.recording import Array, Channel, Event, Recording
from ..limits import MAX_VALUES
from ..options import NeedsAnswer
from .body import Body, Column, no_samples
from .clock import Clock, first_step_back
from .labels import is_counter
from .layout import Heading
from .marks import flags_as_marks, flags_gait_event, marked_events
from .table import TextTable
from .timing import clock_from_times, clock_without_times


@dataclass
class TableSignals:
    channels: list[Channel] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def recording(self, table: TextTable, format_name: str) -> Recording:
        warnings = tuple(dict.fromkeys(filter(None, self.warnings)))
        return Recording(table.name, format_name, tuple(self.channels), tuple(self.events), warnings=warnings)


def build_signals(
    table: TextTable, body: Body, headings: list[Heading], rate_hz: float | None = None, start_s: float = 0.0
) -> TableSignals:
    """`rate_hz` is what the file states for all columns, and `start_s` applies where it has no times."""
    headings = headings + [Heading()] * (len(body.columns) - len(headings))
    columns = body.columns + [Column(np.full(body.rows, np.nan))] * (len(headings) - len(body.columns))
    for heading, column in zip(headings, columns, strict=True):
        if heading.time_unit is not None:
            _blank_padding(column.values)
        elif flags_gait_event(heading.label, column.values):
            flags_as_marks(column, heading.label)
        else:
            _check_not_stacked(table, column)
    timed = _time_columns(headings, columns)
    others = [
        index
        for index, (heading, column) in enumerate(zip(headings, columns, strict=True))
        if heading.time_unit is None and "clock" not in column.units and not _counts_rows(heading, column)
    ]
    numeric = [index for index in others if columns[index].count > len(columns[index].texts)]
    if not numeric:
        raise no_samples(table.name)
    owners = _owners(timed, numeric)
    signals = TableSignals(warnings=list(body.warnings))
    clocks: dict[tuple[int | None, float | None], Clock] = {}

    def clock_for(owner: int | None, own_hz: float | None) -> Clock:
        if (owner, own_hz) not in clocks:
            if owner is None:
                clock = replace(clock_without_times(table, own_hz or rate_hz), start_s=start_s)
            else:
                unit = headings[owner].time_unit or ""
                clock = clock_from_times(table, columns[owner], unit, own_hz or rate_hz)
            clocks[owner, own_hz] = clock
        return clocks[owner, own_hz]

    for number, index in enumerate(numeric, start=1):
        heading, column, owner = headings[index], columns[index], owners[index]
        label = heading.label or f"Channel {number}"
        shared = sum(other == owner for other in owners.values()) > 1
        try:
            clock = clock_for(owner, None if shared and owner is not None else heading.rate_hz)
        except NeedsAnswer:
            if not signals.channels or column.count > body.rows / 20:
                raise
            signals.warnings.append(f"{label} was left out, since its few samples are not evenly spaced.")
            continue
        values = column.values if owner is None else _timed_rows(column.values, columns[owner].values)
        if shared and owner is not None and _ends_apart(values, columns[owner].values):
            if heading.rate_hz:  # packed into consecutive rows, beside the times of another channel
                clock = Clock(heading.rate_hz, clock.start_s)
            elif _length(values) > _length(columns[owner].values):
                signals.warnings.append(f"{label} goes on after the last time. Check its sampling rate.")
        channel = _channel(label, heading, column, values, clock)
        signals.channels.append(channel)
        signals.warnings += [clock.warning, _unreadable(label, column)]
        column.values = np.empty(0)  # a placed or thinned copy must not double the memory
    signals.warnings += _gaps(signals.channels)

    for index in (index for index in others if index not in numeric):
        if columns[index].texts:
            events, note = marked_events(headings[index].label, columns[index], next(iter(clocks.values())))
            signals.events += events
            signals.warnings.append(note)
    if empty := [headings[i].label for i in others if i not in numeric and not columns[i].texts]:
        signals.warnings += [f"No values, so left out: {_some(empty)}."] if any(empty) else []
    if not timed and 0 < body.blank_rows < body.rows / 3:
        signals.warnings.append(
            f"Empty rows were skipped ({body.blank_rows:,} in all). "
            "If they stand for lost samples, later times are early."
        )
    return signals


def check_length(table: TextTable, body: Body, declared: float | None) -> None:
    """A file that was shortened at a line end still opens. One that was cut off, or cannot be, does not."""
    if not declared or declared <= body.rows + 1:
        return
    cause = f"Its header promises {declared:,.0f} rows, and it holds {body.rows:,}."
    if body.ends_mid_line or declared > MAX_VALUES:
        raise InputError(f"{table.name} is incomplete.", cause, "Export or copy it again.")
    body.warnings.append(f"The file has been shortened. {cause}")


def _blank_padding(times: Array) -> None:
    """Some programs fill a short column of times with zeros."""
    if len(times) > 2 and times[-1] == times[-2] == 0 and np.nanmax(times) > 0:
        times[np.flatnonzero(times > 0)[-1] + 1 :] = np.nan


def _check_not_stacked(table: TextTable, column: Column) -> None:
    """Several muscles in one column of values would be read as one signal."""
    names = list(dict.fromkeys(column.texts.values()))
    if 1 < len(names) <= 64 and column.count == 0 and all(map(names_muscle, names)):
        raise InputError(
            f"{table.name} has a row for each muscle at each time.",
            f"One of its columns names the muscle: {_some(names)}.",
            "Save it with a column for each muscle and a row for each time.",
        )


def _time_columns(headings: list[Heading], columns: list[Column]) -> list[int]:
    """Of time columns side by side, the best. Without any, a column of clock times serves."""
    named = [i for i, heading in enumerate(headings) if heading.time_unit is not None and columns[i].count]
    named = named or [i for i, column in enumerate(columns) if "clock" in column.units][:1]
    runs: list[list[int]] = []
    for index in named:
        if runs and runs[-1][-1] == index - 1:
            runs[-1].append(index)
        else:
            runs.append([index])

    def merit(index: int) -> tuple[bool, bool, bool]:
        column = columns[index]
        stated = headings[index].time_unit not in ("", "none")
        return first_step_back(column.values) is None, "clock" not in column.units, stated

    return [max(run, key=merit) for run in runs]


def _owners(timed: list[int], numeric: list[int]) -> dict[int, int | None]:
    """The time column of each channel: the one before it, or after it where the table ends with one."""
    if not timed:
        return dict.fromkeys(numeric)
    if timed[0] > numeric[0] and timed[-1] > numeric[-1]:
        return {index: min(time for time in timed if time > index) for index in numeric}
    return {index: max((time for time in timed if time < index), default=timed[0]) for index in numeric}


def _counts_rows(heading: Heading, column: Column) -> bool:
    if heading.label:
        return is_counter(heading.label)
    return len(column.values) > 2 and bool(np.mean(np.diff(column.values[:10_000]) == 1) > 0.9)


def _timed_rows(values: Array, times: Array) -> Array:
    """Some programs pad a short column with zeros, below its last time."""
    return (
        values[: _length(times)]
        if np.isnan(times[-1]) and not np.nansum(values[_length(times) :])
        else values
    )


def _ends_apart(values: Array, times: Array) -> bool:
    return abs(_length(values) - _length(times)) > 0.02 * len(times) + 20


def _length(values: Array) -> int:
    """Up to and including the last number."""
    return len(values) - int(np.argmax(~np.isnan(values[::-1]))) if np.isnan(values[-1]) else len(values)


def _channel(label: str, heading: Heading, column: Column, values: Array, clock: Clock) -> Channel:
    samples, rate, start = clock.place(values), clock.rate_hz, clock.start_s
    samples = samples[: _length(samples)]
    present = np.flatnonzero(~np.isnan(samples)) if np.isnan(samples[:1000]).any() else np.empty(0, dtype=int)
    stride = int(np.gcd.reduce(np.diff(present))) if len(present) > 3 else 1
    if stride > 1:  # a slower channel, written on every so many rows
        samples, rate, start = samples[present[0] :: stride].copy(), rate / stride, start + present[0] / rate
    typed = column.units - {"clock"}
    if len(typed) > 1:
        raise InputError(
            f"The column {label} mixes units.",
            f"Its cells are in {' and '.join(sorted(typed))}.",
            "Write all of its values in one unit.",
        )
    return Channel(label, samples, rate, float(start), heading.unit or "".join(typed), heading.description)


def _unreadable(label: str, column: Column) -> str:
    if not column.texts:
        return ""
    row, text = next(iter(column.texts.items()))
    return f"{label} has text where numbers belong, first “{text[:40]}” in data row {row + 1:,}."


def _gaps(channels: list[Channel]) -> list[str]:
    warnings = []
    if holed := [channel.label for channel in channels if np.isnan(channel.samples).any()]:
        warnings.append(f"Some samples are missing in: {_some(holed)}.")
    spans = [channel.end_s - channel.start_s + 2 / channel.rate_hz for channel in channels]
    short = [c.label for c, span in zip(channels, spans, strict=True) if span < 0.9 * max(spans)]
    if short and len({channel.rate_hz for channel in channels}) == 1:
        warnings.append(f"These end early, or were sampled at a rate that is not stated: {_some(short)}.")
    return warnings


def _some(labels: list[str]) -> str:
    labels = [label for label in labels if label]
    return ", ".join(labels[:5]) + (f" and {len(labels) - 5} more" if len(labels) > 5 else "")
