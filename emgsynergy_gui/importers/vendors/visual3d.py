"""Visual3D text: five rows give each column's file, name, type, folder and component."""

from ...analysis.errors import InputError
from ...analysis.recording import Recording
from ..tables.body import read_body
from ..tables.layout import Heading, cell_at
from ..tables.signals import build_signals
from ..tables.table import TextTable


def _header(rows: list[list[str]]) -> list[int]:
    """The lines of the five rows, or none. A title or empty rows may have been added."""
    filled = [line for line, row in enumerate(rows[:30]) if row]
    last = next((place for place, line in enumerate(filled) if rows[line][0] == "ITEM"), 0)
    lines = filled[last - 4 : last + 1] if last >= 4 else []
    return lines if all(rows[line][0] == "" for line in lines[:4]) else []


def matches(table: TextTable) -> bool:
    lines = _header(table.rows)
    return bool(lines) and "EVENT_LABEL" not in table.rows[lines[2]]


def with_plain_header(rows: list[list[str]]) -> list[list[str]]:
    """Rows of exported events, under their names alone. Any other rows stay as they are."""
    if not (lines := _header(rows)):
        return rows
    return [*([] for _ in range(lines[4])), ["Item", *rows[lines[1]][1:]], *rows[lines[4] + 1 :]]


def read(table: TextTable) -> Recording:
    lines = _header(table.rows)
    files, names, types, _, components = (table.rows[line] for line in lines)
    if len(set(files[1:])) > 1:
        raise InputError(
            f"{table.name} holds several trials side by side.",
            f"It has columns from {len(set(files[1:]))} files.",
            "Export each trial to a file of its own.",
        )
    headings = [Heading("Item")]
    for index, name in enumerate(names[1:], start=1):
        if name == "ANALOGTIME" or (name == "TIME" and cell_at(types, index) == "FRAME_NUMBERS"):
            headings.append(Heading(time_unit="s"))
        else:
            headings.append(
                Heading(f"{name} {cell_at(components, index)}" if names.count(name) > 1 else name)
            )
    return build_signals(table, read_body(table, lines[4] + 1), headings).recording(table, "visual3d")
