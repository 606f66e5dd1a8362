"""Small tables of text: a header row, then a row for each thing."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..analysis.errors import InputError
from .failures import explained
from .options import DEFAULT_OPTIONS, ReadOptions
from .tables.cells import fold, is_missing
from .tables.labels import is_unit
from .tables.table import TextTable, open_table

Row = tuple[str, ...]
_SUMMARIES = re.compile(
    "(?:grand )?totals?|sum|mean|average|sd|std|summe|gesamt|mittelwert|moyenne|合计|合計"
)


@dataclass(frozen=True)
class Sheet:
    columns: Row  # blank where the table has no names
    rows: tuple[Row, ...]  # each as long as `columns`
    lines: tuple[int, ...]  # of the rows in the file, from 1
    preamble: int  # the number of lines above the table

    def find(self, names: str) -> int | None:
        """The first column whose folded name matches the pattern `names`."""
        return next((i for i, name in enumerate(self.columns) if re.fullmatch(names, fold(name))), None)

    def cells(self, column: int | None) -> list[str]:
        return ["" if column is None else row[column] for row in self.rows]


def read_sheet(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> tuple[Row, tuple[Row, ...]]:
    """Column names and rows of any small CSV or workbook. Numbers come with a decimal point."""
    with explained(path):
        table = open_table(path, options)
        sheet = parse_sheet(table, table.all_rows())
        columns = [_with_plain_numbers(table, sheet.cells(index)) for index in range(len(sheet.columns))]
        table.confirm_encoding(cell for row in (sheet.columns, *sheet.rows) for cell in row)
        return sheet.columns, tuple(zip(*columns, strict=True))


def parse_sheet(
    table: TextTable, rows: list[list[str]], is_header: Callable[[Row], bool] | None = None
) -> Sheet:
    """`is_header` knows the column names that are expected, which helps to tell them from a preamble."""
    filled = [line for line, row in enumerate(rows) if row and not _is_decoration(row)]
    if not filled:
        raise _no_rows(table)
    header = _header_line(table, rows, filled, is_header)
    start = header if header is not None else _first_full_line(rows, filled)
    body = [line for line in filled if line > start or (header is None and line == start)]
    body = [line for line in body if not rows[line][0].startswith("# ")]
    names = list(rows[header]) if header is not None else []
    if body and header is not None and _is_units_row(rows[body[0]]):
        for index, unit in enumerate(rows[body.pop(0)][: len(names)]):
            if not is_missing(unit) and unit not in names[index]:
                names[index] += f" ({unit.strip('()[]')})"
    summaries = []
    while body and _SUMMARIES.fullmatch(fold(next(filter(None, rows[body[-1]])))):
        summaries.append(body.pop())
    while summaries and fold(next(filter(None, rows[summaries[-1]]))) in ("sd", "std"):
        body.append(summaries.pop())  # with no mean above them, these are somebody's initials
    if not body:
        raise _no_rows(table)

    width = max(len(names), *(len(rows[line]) for line in body))
    if names and width > len(names) and not _has_room(table, start, width):
        line = next(line for line in body if len(rows[line]) > len(names))
        raise InputError(
            f"Line {line + 1} of {table.name} has more cells than there are column names.",
            f"It has {len(rows[line])}, and the header has {len(names)}.",
            "Put quotes around any cell that holds the separator, or name the extra column.",
        )

    def padded(row: list[str]) -> Row:
        return (*row, *[""] * (width - len(row)))

    return Sheet(padded(names), tuple(padded(rows[i]) for i in body), tuple(i + 1 for i in body), start)


def _has_room(table: TextTable, header: int, width: int) -> bool:
    return header < len(table.lines) and table.lines[header].count(table.delimiter) >= width - 1


def _is_decoration(row: list[str]) -> bool:
    return row[0].startswith(("```", "sep="))


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith("#") and (row[0] != "#" or len(row) == 1)


def _is_units_row(row: list[str]) -> bool:
    return all(is_missing(cell) or is_unit(cell.strip("()[]")) for cell in row) and (
        len(row) == 1 or any(len(cell) != 1 or cell in "-s" for cell in row)
    )


def _first_full_line(rows: list[list[str]], filled: list[int]) -> int:
    """Titles and settings above a table are narrower than it, or set off by an empty line."""
    lines = [line for line in filled[:200] if not _is_comment(rows[line])] or filled
    counts = {line: sum(map(bool, rows[line])) for line in lines}
    widest = max(counts[line] for line in lines[len(lines) // 2 :])
    full = [
        line
        for line in lines
        if counts[line] >= 0.75 * widest or (not rows[line][0] and counts[line] == widest - 1)
    ]
    if widest <= 2:
        for line in full[1:15]:
            worded = not any(re.search(r"^[-+]?[\d.,]+$", cell) for cell in rows[line])
            numbers_follow = line + 1 < len(rows) and re.search(r"\d", "".join(rows[line + 1][-1:]))
            if not rows[line - 1] and worded and numbers_follow and not re.search(r"\d", rows[line][-1]):
                return line
    return next((line for line in full if not rows[line][0].endswith(":")), full[0])


def _header_line(
    table: TextTable, rows: list[list[str]], filled: list[int], is_header: Callable[[Row], bool] | None
) -> int | None:
    if (chosen := table.options.header_line) is not None:
        return chosen - 1 if 0 < chosen <= len(rows) else None
    line = _first_full_line(rows, filled)
    if is_header:
        known = [i for i in filled[:100] if not _is_comment(rows[i]) and is_header(tuple(rows[i]))]
        if known and (max(known) >= line or len(rows[known[-1]]) >= len(rows[line])):
            return max(known, key=lambda index: len(rows[index]))
    numbers = [
        [table.number(cell) is not None for cell in rows[index]] for index in filled[filled.index(line) :][:4]
    ]
    # A row with numbers just where the rows below have them is one of those rows.
    like_the_rest = any(numbers[0]) and (all(numbers[0]) or numbers[0] in numbers[1:])
    numbered_columns = len(rows[line]) > 2 and rows[line][1:] == [str(n) for n in range(1, len(rows[line]))]
    return None if like_the_rest and not numbered_columns else line


def _with_plain_numbers(table: TextTable, cells: list[str]) -> list[str]:
    """Only a column of nothing but numbers is rewritten, and 007 stays 007."""
    odd = [cell for cell in cells if not re.fullmatch(r"[-+0-9.eE]*[0-9]|", cell) and not is_missing(cell)]
    if any(not re.search(r"\d", cell) for cell in odd) or not odd:
        return cells
    values = [table.style.parse(cell) for cell in cells]
    return [
        cell if value is None or math.isnan(value) else repr(value).removesuffix(".0")
        for cell, value in zip(cells, values, strict=True)
    ]


def _no_rows(table: TextTable) -> InputError:
    return InputError(f"{table.name} has no rows.", "Nothing was found below its header.", "Fill it in.")
