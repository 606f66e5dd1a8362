"""Tables as CSV and XLSX. A name that looks like a formula stays text."""

import csv
import io
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...charts.section import Cell, Table
from ...project.folders import replacing

_FORMULA_STARTS = ("=", "+", "-", "@")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEET_ROWS = 1_048_575  # Excel's limit, less the heading


def _plain(cell: Cell) -> Cell:
    value = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(value, str):
        return _CONTROL_CHARACTERS.sub(" ", value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _csv_cell(cell: Cell) -> Cell:
    value = _plain(cell)
    # CSV has no cell types; a leading apostrophe is what keeps a spreadsheet from running the text.
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS) else value


def write_csv(table: Table, path: Path) -> None:
    """UTF-8 with a byte-order mark, commas, decimal points, and numbers in full."""
    with replacing(Path(path)) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(_csv_cell, row) for row in (table.columns, *table.rows))


def tab_separated(rows: Sequence[Sequence[Cell]]) -> str:
    """For pasting into a spreadsheet."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def write_xlsx(tables: Sequence[Table], path: Path, progress: Progress = no_progress) -> None:
    """One workbook with a sheet a table. A table too long for a sheet continues on the next."""
    from openpyxl import Workbook

    path = Path(path)
    if not tables:
        raise InputError(f"{path.name} was not written.", "There is no table to put in it.")
    with replacing(path) as temporary:
        workbook = Workbook(write_only=True)
        workbook.properties.creator = "EMG Synergy"
        try:
            for done, table in enumerate(tables):
                progress(done / len(tables), table.title)
                for start in range(0, max(len(table.rows), 1), _SHEET_ROWS):
                    sheet = workbook.create_sheet(_sheet_name(table.title, workbook.sheetnames))
                    _fill(sheet, table.columns, table.rows[start : start + _SHEET_ROWS])
        finally:
            workbook.save(temporary)  # also when cancelled: only saving removes openpyxl's own scratch files


def _sheet_name(title: str, taken: Sequence[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:31].strip(" '") or "Table"
    name, number = stem, 1
    while name.casefold() in {"history", *(other.casefold() for other in taken)}:  # Excel reserves History
        number += 1
        name = f"{stem[:25]} ({number})"
    return name


def _fill(sheet: Any, columns: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text_cell(text: Cell) -> Any:
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        cell.quotePrefix = str(text).startswith(_FORMULA_STARTS)  # stays text when edited, too
        return cell

    for index, column in enumerate(columns):
        texts = [column, *(row[index] for row in rows[:100] if index < len(row))]
        longest = max(len(text) for text in texts if isinstance(text, str))
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(max(longest + 3, 11), 70)
    sheet.freeze_panes = "A2"
    heading = [text_cell(_plain(column)) for column in columns]
    for cell in heading:
        cell.font = Font(bold=True)
    sheet.append(heading)
    special = (*_FORMULA_STARTS, "#")  # "#N/A" would become an error value
    for row in rows:
        sheet.append(
            [text_cell(v) if isinstance(v, str) and v.startswith(special) else v for v in map(_plain, row)]
        )
