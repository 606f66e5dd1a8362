"""Tables of events: a row for each event, or a row for each cycle and a column for each phase."""

import math
import re
from dataclasses import replace
from itertools import pairwise, zip_longest
from pathlib import Path

import numpy as np

from ..analysis.errors import InputError
from ..analysis.recording import Event, EventKind
from .event_names import named_event, side_in
from .failures import explained
from .options import DEFAULT_OPTIONS, NeedsAnswer, ReadOptions
from .printed_events import is_printed_events, read_printed_events
from .sheet import Row, Sheet, parse_sheet
from .tables.cells import clock_seconds, fold, is_missing
from .tables.labels import SECONDS_IN, is_counter, time_heading, time_unit
from .tables.marks import is_list_of_events
from .tables.preamble import stated_rate
from .tables.table import TextTable, open_table
from .vendors.visual3d import with_plain_header

_NAME = (
    "events?(?: (?:name|type|label|kind))?|kind|type|name|label|marker"
    "|ereignis|evenement|evento|イベント|事件"
)
_SIDE = "side|context|foot|leg|limb|seite|cote|lado|lato"
_NO_SIDE = "|general|both|bilateral|none|unknown|na|n a"
_DIRECTION = "(?:movement )?direction|dir|target"
_NUMBERING = "(?:cycle|stride|step|trial|movement|rep|repetition)s?(?: (?:no|nr|number|index|id))?"
_STANCE = "stance(?: (?:time|duration))?(?: (?:s|ms|sec))?"
# A column may give how long the phase that an event begins lasts, in place of the event that ends it.
_LASTING: dict[EventKind, tuple[str, EventKind]] = {
    "foot_strike": (_STANCE, "foot_off"),
    "onset": ("duration(?: (?:s|ms|sec))?", "end"),
}
_LONGEST_GAP_S = 60  # events further apart than this are unlikely to be in seconds


def read_events(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> tuple[Event, ...]:
    """The events in order of time, in seconds."""
    with explained(path):
        with path.open("rb") as file:
            if is_printed_events(file.read(2000)):
                return read_printed_events(path)
        table = open_table(path, options)
        return events_in(table, table.all_rows())


def events_in(table: TextTable, rows: list[list[str]]) -> tuple[Event, ...]:
    sheet = parse_sheet(table, _upright(table, rows), _is_header)
    time, name = _time_column(sheet), _name_column(table, sheet)
    if time is not None and name is not None:
        events = _one_each_row(table, sheet, time, name)
    else:
        events = _one_each_cell(table, sheet)
    if not events:
        raise InputError(
            f"{table.name} holds no events.",
            "It has neither columns “event” and “time”, nor columns of times such as “touchdown”.",
            "Name the columns in one of these ways.",
        )
    table.confirm_encoding(
        text for event in events for text in (event.label, event.direction, event.condition)
    )
    # A row for each cycle repeats the strike that ends one cycle and starts the next.
    unique = {(e.time_s, e.kind, e.side, e.label if e.kind == "other" else ""): e for e in events}
    return tuple(sorted(unique.values(), key=lambda event: event.time_s))


def is_event_table(table: TextTable) -> bool:
    """Judged by the first rows: events are named, or are times that lie well apart and keep rising."""
    sheet = parse_sheet(table, _upright(table, table.rows[:200]), _is_header)
    time, name = _time_column(sheet), _name_column(table, sheet)
    if time is not None and name is not None:
        times = [value for cell in sheet.cells(time) if (value := table.number(cell)) is not None]
        names = sheet.cells(name)
        changing = sum(a != b for a, b in pairwise(names)) >= (len(names) - 1) / 4
        apart = len(times) < 2 or np.median(np.abs(np.diff(times))) > 0.1
        signals = sum(_is_numeric(table, sheet.cells(index)) for index in range(len(sheet.columns)))
        return sum(map(bool, names)) > len(names) / 2 and (changing or apart) and signals <= 4
    columns = _phase_columns(table, sheet)
    if not columns or (time is not None and columns != [time]):
        return False
    numeric = [i for i in range(len(sheet.columns)) if _is_numeric(table, sheet.cells(i))]
    if not _is_header(sheet.columns) and (
        len(numeric) > len(columns) + 1 or (time is not None and len(numeric) > 1)
    ):
        return False
    for column in columns:
        steps = np.diff([value for cell in sheet.cells(column) if (value := table.number(cell)) is not None])
        if len(steps) and (np.mean(steps > 0) < 0.75 or np.median(np.abs(steps)) < 0.2):
            return False
    return True


def _upright(table: TextTable, rows: list[list[str]]) -> list[list[str]]:
    """A row for each kind of event, with all its times, becomes a column."""
    filled = [row for row in rows if row]
    wide = any(len(row) > 2 for row in filled) and len({row[0] for row in filled}) == len(filled)
    if wide and all(is_list_of_events(table, row) for row in filled):
        return [list(row) for row in zip_longest(*filled, fillvalue="")]
    return with_plain_header(rows)


def _is_header(row: Row) -> bool:
    if any(re.search(r"^[-+]?[\d.,]+$|:$", cell) for cell in row) or len(row) > 60:
        return False
    timed = any(_time_unit_of(cell) is not None for cell in row)
    if timed and any(re.fullmatch(_NAME, fold(cell)) for cell in row):
        return True
    kinds = sum(named_event(cell, 0).kind != "other" and len(cell.split()) < 6 for cell in row)
    return kinds > 1 or (kinds == 1 and len(row) <= 3 and not re.search(r"\d{2}", "".join(row)))


def _time_unit_of(heading: str) -> str | None:
    """As `time_heading`, with the names that only event tables use."""
    if re.fullmatch("(?:frame|sample)s?(?: (?:no|number|index))?", fold(heading)):
        return "none"
    return time_heading(re.sub(r"(?i)^event[ _]?time|^onset$|^latency", "time", heading))


def _time_column(sheet: Sheet) -> int | None:
    units = {i: unit for i, name in enumerate(sheet.columns) if (unit := _time_unit_of(name)) is not None}
    if sum(named_event(name, 0).kind != "other" for name in sheet.columns) > 1:
        units = {i: unit for i, unit in units.items() if fold(sheet.columns[i]) != "onset"}
    if not any(sheet.columns):  # names beside times
        numeric = [i for i, cell in enumerate(sheet.rows[0]) if re.fullmatch(r"[\d.,]+", cell)]
        return numeric[0] if len(numeric) == 1 < len(sheet.columns) else None
    return min(units, key=lambda index: units[index] == "none", default=None)


def _name_column(table: TextTable, sheet: Sheet) -> int | None:
    """The column with the most known event names, or else the one that is headed as names."""
    known = [
        sum(named_event(cell, 0).kind != "other" for cell in sheet.cells(index)[:30] if cell[:1].isalpha())
        for index in range(min(len(sheet.columns), 60))
    ]
    if any(known):
        return known.index(max(known))
    column = sheet.find(_NAME)
    return None if column is None or _is_numeric(table, sheet.cells(column)) else column


def _is_numeric(table: TextTable, cells: list[str]) -> bool:
    filled = [cell for cell in cells[:50] if not is_missing(cell)]
    numbers = sum(table.number(cell) is not None or clock_seconds(cell) is not None for cell in filled)
    return numbers > len(filled) / 2


def _phase_columns(table: TextTable, sheet: Sheet) -> list[int]:
    numeric = [
        index
        for index, name in enumerate(sheet.columns[:60])
        if _is_numeric(table, sheet.cells(index))
        and not (is_counter(name) or re.fullmatch(f"{_NUMBERING}|{_DIRECTION}|{_SIDE}", fold(name)))
        and not re.search(r"%|duration|percent", name.lower())
        and (name or sheet.cells(index) not in _countings(len(sheet.rows)))
    ]
    named = [index for index in numeric if named_event(sheet.columns[index], 0).kind != "other"]
    return named or [index for index in numeric if not re.fullmatch(_STANCE, fold(sheet.columns[index]))]


def _countings(count: int) -> list[list[str]]:
    return [[str(start + number) for number in range(count)] for start in (0, 1)]


def _one_each_row(table: TextTable, sheet: Sheet, time: int, name: int) -> list[Event]:
    times = _seconds(table, sheet, [time])[0]
    events = []
    for line, row, time_s, (side, direction, condition) in zip(
        sheet.lines, sheet.rows, times, _details(table, sheet), strict=True
    ):
        if math.isnan(time_s):
            raise _not_a_time(table, line, row[time])
        events.append(replace(named_event(row[name], time_s, side), direction=direction, condition=condition))
    return events


def _one_each_cell(table: TextTable, sheet: Sheet) -> list[Event]:
    columns = _phase_columns(table, sheet)
    if not columns:
        return []
    names = [sheet.columns[index] for index in columns]
    times = _seconds(table, sheet, columns)
    kinds = [named_event(name, 0).kind for name in names]
    if set(kinds) == {"other"}:
        if sorted(side_in(name) or "" for name in names) == ["left", "right"]:
            kinds = ["foot_strike", "foot_strike"]
        else:
            _check_unnamed_phases(table, times)
            kinds = ["foot_strike", "foot_off"] if len(names) == 2 else ["foot_strike", *kinds[1:]]
    elif "foot_off" in kinds and "foot_strike" not in kinds:  # start, toe-off, end
        kinds = ["foot_strike" if kind in ("onset", "end") else kind for kind in kinds]
    if len(kinds) == 1 and kinds[0] in _LASTING:
        heading, ending = _LASTING[kinds[0]]
        if (length := sheet.find(heading)) is not None:
            names, kinds = [*names, sheet.columns[length]], [*kinds, ending]
            start, lasting = _seconds(table, sheet, [columns[0], length])
            times.append([a + b if b > 0 else math.nan for a, b in zip(start, lasting, strict=True)])

    events = []
    for row, (side, direction, condition) in enumerate(_details(table, sheet)):
        for name, kind, column in zip(names, kinds, times, strict=True):
            if not math.isnan(column[row]):
                event = replace(named_event(name, column[row], side), kind=kind)
                starts = kind in ("onset", "foot_strike") and kind not in kinds[: names.index(name)]
                events.append(replace(event, direction=direction, condition=condition) if starts else event)
    return events


def _check_unnamed_phases(table: TextTable, times: list[list[float]]) -> None:
    """Without names, columns are phases only if their times rise along each row and down the table."""
    cycles = np.array(times).T
    if np.any(np.diff(cycles[~np.isnan(cycles)]) < 0):
        raise InputError(
            f"The columns of {table.name} do not name their events.",
            "Nor do its times rise from phase to phase and from cycle to cycle.",
            "Head the columns “foot strike” and “foot off”, or “onset” and “end”.",
        )


def _sides(table: TextTable, sheet: Sheet) -> list[str]:
    column = sheet.find(_SIDE)
    if column is None:
        unnamed = [index for index, name in enumerate(sheet.columns) if not name]
        column = next((i for i in unnamed if all(map(side_in, sheet.cells(i)))), None)
    for line, cell in zip(sheet.lines, sheet.cells(column), strict=True):
        if not side_in(cell) and not re.fullmatch(_NO_SIDE, fold(cell)):
            raise InputError(
                f"Line {line} of {table.name} has “{cell[:40]}” as its side.",
                remedy="Write left or right, or leave the cell empty.",
            )
    return sheet.cells(column)


def _details(table: TextTable, sheet: Sheet) -> list[tuple[str, str, str]]:
    """Each row's side, direction and condition."""
    directions, conditions = (
        ["" if cell.lower() in ("na", "nan", "n/a") else cell for cell in sheet.cells(sheet.find(names))]
        for names in (_DIRECTION, "condition")
    )
    return list(zip(_sides(table, sheet), directions, conditions, strict=True))


def _seconds(table: TextTable, sheet: Sheet, columns: list[int]) -> list[list[float]]:
    """Each column's times in seconds, with NaN for an empty cell."""
    found: list[list[tuple[float, str]]] = []
    for index in columns:
        words = fold(sheet.columns[index].lower()).split()
        unit = _time_unit_of(sheet.columns[index]) or (len(words) > 1 and time_unit(words[-1])) or ""
        cells = zip(sheet.lines, sheet.cells(index), strict=True)
        found.append(
            [_time(table, line, cell, unit or table.options.time_unit or "") for line, cell in cells]
        )
    units = {unit for column in found for value, unit in column if not math.isnan(value)}
    default = _usual_unit(table, found[0]) if units == {""} else min(units - {""}, default="s")
    rate = stated_rate(table, sheet.preamble) or table.options.rate_hz
    if "none" in units and not rate:
        raise NeedsAnswer(
            f"{table.name} gives its events in frames or samples.",
            "It does not say how many there are in a second.",
            "Give the times in seconds, or add a first line such as “Rate: 100 Hz”.",
            topic="rate",
            guess=replace(table.options, rate_hz=100.0),
            preview=table.preview(),
        )

    def converted(value: float, unit: str) -> float:
        if unit == "none" and rate:
            return (value - 1) / rate
        return value if unit == "s" else round(value * SECONDS_IN[unit], 9)

    return [[converted(value, unit or default) for value, unit in column] for column in found]


def _time(table: TextTable, line: int, cell: str, unit: str) -> tuple[float, str]:
    value = table.style.parse(cell)
    if value is not None and not math.isinf(value):
        return value, unit
    if (seconds := clock_seconds(cell)) is not None and seconds < 1e8:
        return seconds, "s"
    if (typed := table.style.parse_with_unit(cell)) and (typed_unit := time_unit(typed[1])) in SECONDS_IN:
        return typed[0], str(typed_unit)
    raise _not_a_time(table, line, cell)


def _usual_unit(table: TextTable, column: list[tuple[float, str]]) -> str:
    times = np.unique([value for value, _ in column if not math.isnan(value)])
    gap = float(np.median(np.diff(times))) if len(times) > 1 else 0.0
    whole = len(times) > 1 and np.all(times == np.rint(times))
    if gap <= (10 if whole else _LONGEST_GAP_S):
        return "s"
    raise NeedsAnswer(
        f"{table.name} does not state the unit of its times.",
        f"Its events lie about {gap:g} apart, which may be milliseconds or samples.",
        "Choose the unit, or add it to the column's name, as in “time (ms)”.",
        topic="time_unit",
        guess=replace(table.options, time_unit="ms"),
        preview=table.preview(),
    )


def _not_a_time(table: TextTable, line: int, cell: str) -> InputError:
    return InputError(
        f"Line {line} of {table.name} has no valid time.",
        f"The cell holds “{cell[:40]}”." if cell else "The cell is empty.",
        "Enter the time in seconds, or delete the row.",
    )
