"""The few kinds of block from which answers and reports are built."""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

from .chart import INK, Chart

Cell = str | int | float | bool | None


@dataclass(frozen=True)
class Paragraph:
    text: str
    # lead: the one plain sentence; point: an item of a list
    tone: Literal["plain", "lead", "warning", "small", "heading", "point"] = "plain"
    kind: Literal["paragraph"] = "paragraph"


@dataclass(frozen=True)
class Table:
    """Tidy: a column a variable. Numbers stay numbers, and are rounded only when shown."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    printed: bool = True  # false for long tables, which go to the window and spreadsheets only
    kind: Literal["table"] = "table"


def without_blank_columns(table: Table) -> Table:
    kept = [n for n in range(len(table.columns)) if any(row[n] not in ("", None) for row in table.rows)]
    rows = tuple(tuple(row[n] for n in kept) for row in table.rows)
    return Table(table.title, tuple(table.columns[n] for n in kept), rows, table.printed)


@dataclass(frozen=True)
class Fact:
    label: str
    value: str
    note: str = ""
    color: str = INK
    parts: tuple["Fact", ...] = ()  # several values side by side in place of one, such as left and right


@dataclass(frozen=True)
class Facts:
    """Labelled values: side by side in a strip, as large key numbers, as a list, or as lines to sign on."""

    facts: tuple[Fact, ...]
    look: Literal["strip", "numbers", "list", "signature"] = "strip"
    kind: Literal["facts"] = "facts"


Block = Annotated[Paragraph | Table | Facts | Chart, Field(discriminator="kind")]


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]
    # In print. "own" is a page to itself, and its first chart takes the height that the rest leaves.
    page: Literal["same", "new", "own"] = "same"


@cache
def _adapter() -> TypeAdapter[Section]:
    return TypeAdapter(Section)


def section_to_json(section: Section) -> str:
    return _adapter().dump_json(section).decode()


def section_from_json(text: str) -> Section:
    return _adapter().validate_json(text)
