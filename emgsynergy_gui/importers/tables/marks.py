"""Events that stand in a table of samples: beside the samples, or in rows above them."""

import re

import numpy as np

from ...analysis.recording import Array, Event
from ..event_names import is_sentence, named_event, noted_event
from .body import Column
from .clock import Clock
from .table import TextTable

_MOST_MARKS = 0.05  # of the rows; words beside more of the samples are a label
_COMMENT_MARK = re.compile(r"^#(?:\*|\d+) ")  # LabChart's, for all channels or for one


def marked_events(label: str, column: Column, clock: Clock) -> tuple[list[Event], str]:
    """The events in a column of words, and a warning about any words that were left out."""
    if len(column.texts) > min(_MOST_MARKS * len(column.values), 10_000):
        return [], f"{label} holds words, not samples, so it was left out." if label else ""
    rows = np.arange(len(column.values)) if clock.slots is None else clock.slots
    times = clock.start_s + rows / clock.rate_hz if clock.uneven_s is None else clock.uneven_s
    marks = [
        noted_event(_COMMENT_MARK.sub("", text), float(times[row]))
        for row, text in column.texts.items()
        if row < len(times)
    ]
    first = next(filter(is_sentence, marks), None)
    if first is None:
        return marks, ""
    warning = f"Notes beside the samples were not taken as events (the first is at {first.time_s:g} s)."
    return [mark for mark in marks if not is_sentence(mark)], warning


def flags_as_marks(column: Column, name: str) -> None:
    """Puts `name` in place of the numbers, wherever they leave zero."""
    raised = np.nan_to_num(column.values) != 0
    column.texts |= {int(row): name for row in np.flatnonzero(raised & ~np.r_[False, raised[:-1]])}
    column.values = np.full(len(column.values), np.nan)


def flags_gait_event(label: str, values: Array) -> bool:
    """A column such as "heel_strike" that is 1 now and then, and otherwise 0 or empty."""
    if named_event(label, 0).kind not in ("foot_strike", "foot_off"):
        return False
    flags = np.nan_to_num(values)
    return bool(np.all((flags == 0) | (flags == 1)) and 0 < flags.mean() < _MOST_MARKS)


def is_list_of_events(table: TextTable, row: list[str]) -> bool:
    """An event's name, then its times."""
    timed = len(row) > 1 and all(table.number(cell) is not None for cell in row[1:])
    return timed and named_event(row[0], 0).kind != "other"


def listed_events(table: TextTable, lines: int) -> list[Event]:
    """Gait events in the first `lines`, as Mokka writes them."""
    rows = [row for row in table.rows[:lines] if is_list_of_events(table, row)]
    events = [named_event(row[0], table.number(cell) or 0.0) for row in rows for cell in row[1:]]
    return sorted(
        (event for event in events if event.kind.startswith("foot")), key=lambda event: event.time_s
    )
