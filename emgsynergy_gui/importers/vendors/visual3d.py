"""Visual3D text: five rows give each column's file, name, type, folder and component."""

from ...analysis.errors import InputError
from ...analysis.recording import Recording
from ..tables.body import read_body
from ..tables.layout import Heading, cell_at
from ..tables.signals import build_signals
from ..tables.table import TextTable


def _has_header(rows: list[list[str]]) -> bool:
    return len(rows) > 5 and rows[4][:1] == ["ITEM"] and all(row[:1] == [""] for row in rows[:4])


def matches(table: TextTable) -> bool:
    return _has_header(table.rows) and "EVENT_LABEL" not in table.rows[2]


def with_plain_header(rows: list[list[str]]) -> list[list[str]]:
    """Rows of exported events, under their names alone. Any other rows stay as they are."""
    return [[], [], [], [], ["Item", *rows[1][1:]], *rows[5:]] if _has_header(rows) else rows


def read(table: TextTable) -> Recording:
    files, names, types, _, components = table.rows[:5]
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
    return build_signals(table, read_body(table, 5), headings).recording(table, "visual3d")
