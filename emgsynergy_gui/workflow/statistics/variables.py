"""The values that the tidy table is made of: a measure, and the labels of each of its rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import isfinite
from typing import Any, Literal, NamedTuple

from ...analysis.errors import InputError
from ...importers.tables.cells import sniff_numbers
from ...project.results import Result


class Place(NamedTuple):
    """Where a value belongs. A label that does not apply is blank."""

    subject: str
    group: str = ""
    visit: str = ""
    condition: str = ""
    trial: str = ""
    trial_number: str = ""
    side: str = ""
    direction: str = ""
    synergy: str = ""
    variant: str = ""
    cycle: str = ""


LABELS = tuple(field.replace("_", " ").capitalize() for field in Place._fields)
SUBJECT, GROUP, VISIT, CONDITION, TRIAL, TRIAL_NUMBER, SIDE, DIRECTION, SYNERGY, VARIANT, CYCLE = LABELS
OWN = "own/"  # begins the key of a variable from the user's spreadsheet
Dependence = Literal["muscles", "rank", "cycles"]  # what, of a result, can move a measure by itself
Reading = tuple[Place, Any]  # a number, a curve, None where missing, or the text that stood in its place


@dataclass(frozen=True, eq=False)
class Variable:
    key: str
    name: str
    source: str
    readings: tuple[Reading, ...]
    meaning: str = ""
    period: float | None = None  # for a timing in a cycle that repeats
    curve_axis: str = ""  # for curves, what they run over
    closed: bool = False  # a curve's end meets its start
    notes: tuple[str, ...] = ()
    dropped: tuple[tuple[Place, str], ...] = ()  # what has no reading, and why
    warnings: tuple[str, ...] = ()  # of any test
    warnings_by: dict[str, str] = field(default_factory=dict)  # of a test that compares this column
    depends_on: tuple[Dependence, ...] = ()


def place_of(result: Result) -> Place:
    labels = result.labels
    number, side = str(labels.order or ""), (labels.side or "").capitalize()
    return Place(labels.subject, labels.group, labels.visit, labels.condition, labels.trial, number, side)


def numbers_in(
    cells: Sequence[str], column: str, file: str, decimal: str | None = None
) -> list[float | str | None]:
    """A spreadsheet column as numbers. A missing value is None, and other text stays as it is."""
    style, doubt = sniff_numbers(list(cells), decimal)
    if doubt:
        raise InputError(
            f"{file}: “{doubt}” in the column {column} can be read in two ways.",
            "Its comma may mark decimals or thousands.",
            "Save the sheet as XLSX, or without separators for thousands.",
        )
    parsed = [style.parse(cell) for cell in cells]
    return [
        cell if value is None else value if isfinite(value) else None
        for cell, value in zip(cells, parsed, strict=True)
    ]
