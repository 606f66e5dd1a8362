"""The numbers of a table, read in blocks so that time and memory grow only with its size."""

import math
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

import numpy as np

from ...analysis.errors import InputError
from ...analysis.recording import Array
from ..limits import MAX_VALUES, check_shape
from .blocks import ParsedLines, parsed_blocks
from .cells import NumberStyle, clean, clock_seconds, unquoted
from .labels import is_unit
from .table import TextTable

_TEXTS_KEPT = 20_000


@dataclass
class Column:
    values: Array = field(default_factory=lambda: np.empty(0))  # NaN where a cell holds no number
    texts: dict[int, str] = field(default_factory=dict)  # the first such cells that hold text, by row
    units: set[str] = field(default_factory=set)  # typed beside the numbers; "clock" for 00:01:02.5

    @property
    def count(self) -> int:
        return len(self.values) - int(np.count_nonzero(np.isnan(self.values)))

    def parse(self, cells: Any, style: NumberStyle, first_row: int) -> Array:
        values = []
        parsed: dict[str, float | None] = {"": math.nan}
        for row, cell in enumerate(cells, first_row):
            if not isinstance(cell, str):
                values.append(cell)
                continue
            if cell not in parsed:
                parsed[cell] = self._number(cell, style)
            if (value := parsed[cell]) is None and len(self.texts) < _TEXTS_KEPT:
                self.texts[row] = clean(cell)
            values.append(math.nan if value is None else value)
        return np.array(values, dtype=float)

    def _number(self, cell: str, style: NumberStyle) -> float | None:
        if ":" in cell and (value := clock_seconds(unquoted(cell.strip()))) is not None:
            self.units.add("clock")
        elif (value := style.parse(cell)) is not None:
            return value
        elif (with_unit := style.parse_with_unit(cell)) and is_unit(with_unit[1]):
            value = with_unit[0]
            self.units.add(with_unit[1])
        return value


@dataclass
class Body:
    columns: list[Column]
    rows: int
    blank_rows: int  # between rows of data
    ends_mid_line: bool
    warnings: list[str]


def read_body(table: TextTable, first: int, stop: int | None = None) -> Body:
    """The rows from line `first` up to `stop`, without blank lines, comments and footers."""
    reader = _Reader(table)
    for block in parsed_blocks(table, first, stop):
        reader.add(block)
    return reader.finish()


class _Reader:
    def __init__(self, table: TextTable) -> None:
        self.table = table
        self.columns: list[Column] = []
        self.widths: list[Array] = []  # how many cells each row has
        self.rows = self.blank_rows = self.room = 0
        self.ends_mid_line = False

    def add(self, block: ParsedLines) -> None:
        self.ends_mid_line = block.ends_mid_line
        self.blank_rows += block.blank_rows
        if not block.columns:
            return
        start, stop = self.rows, self.rows + len(block.widths)
        width = max(len(self.columns), len(block.columns))
        check_shape(self.table.name, width, stop)
        if stop > self.room:
            # Room for the whole file spares a second copy. Memory that is never written costs nothing.
            expected = int(1.05 * len(block.widths) * self.table.size / block.characters)
            self.room = max(stop, min(max(expected, 2 * self.room), MAX_VALUES // width))
        while len(self.columns) < width:
            self.columns.append(Column(np.full(start, np.nan)))
        for column, cells in zip_longest(self.columns, block.columns):
            if len(column.values) < self.room:
                earlier, column.values = column.values[:start], np.empty(self.room)
                column.values[:start] = earlier
            if cells is None:
                cells = np.nan
            elif not (isinstance(cells, np.ndarray) and cells.dtype.kind in "fiub"):
                cells = column.parse(cells, self.table.style, start)
            column.values[start:stop] = cells
        self.widths.append(block.widths.astype(np.int32))
        self.rows = stop

    def finish(self) -> Body:
        filled = np.zeros(self.rows, dtype=bool)
        for column in self.columns:
            column.values.resize(self.rows, refcheck=False)
            finite = np.isfinite(column.values)
            if not finite.all():
                column.values[~finite] = np.nan
            filled |= finite
        if not filled.any():
            raise no_samples(self.table.name)
        body = Body(self.columns, self.rows, self.blank_rows, self.ends_mid_line, [])
        widths = np.concatenate(self.widths)
        self._blank_misaligned_rows(body, widths)
        keep = np.ones(self.rows, dtype=bool)
        worded = sorted({row for column in self.columns for row in column.texts if not filled[row]})
        keep[worded] = False
        end = int(np.flatnonzero(filled)[-1]) + 1
        if within := [row for row in worded if row < end]:
            body.warnings.append(f"Rows of text among the samples were skipped ({len(within):,} in all).")
        keep[self._end_of_samples(body, widths, end) :] = False
        if not keep.all():
            _keep_rows(body, keep)
        if not body.rows:
            raise no_samples(self.table.name)
        return body

    def _end_of_samples(self, body: Body, widths: Array, end: int) -> int:
        lead = next(column for column in self.columns if column.count or column.texts)
        if self.ends_mid_line and end == self.rows > 1:
            before = [index for index, column in enumerate(self.columns) if not np.isnan(column.values[-2])]
            if before and widths[-1] <= before[-1] + self._last_cell_is_empty(before[-1]):
                body.warnings.append("The file ends in the middle of a row, so it may have been cut short.")
                return end - 1
        if lead.count > len(lead.texts):
            # Rows such as Total or Mean are named where the samples have a number.
            while end - 1 in lead.texts and not any(map(str.isdigit, lead.texts[end - 1])):
                end -= 1
        return end

    def _last_cell_is_empty(self, index: int) -> bool:
        return bool(np.isnan(self.columns[index].values[-1]))

    def _blank_misaligned_rows(self, body: Body, widths: Array) -> None:
        """A row that has lost or gained a separator would put its numbers in the wrong channels."""
        before, here, after = widths[:-2], widths[1:-1], widths[2:]
        odd = []
        for row in np.flatnonzero((before == after) & (here != before)) + 1:
            extra = self.columns[min(widths[row], widths[row - 1]) : max(widths[row], widths[row - 1])]
            fuller = [row] if widths[row] > widths[row - 1] else [row - 1, row + 1]
            if any(not np.isnan(column.values[fuller]).any() for column in extra):
                odd.append(row)
        # Many such rows are a pattern: a slower channel, with its empty cells left off.
        if odd and len(odd) <= max(3, self.rows // 1000):
            for column in self.columns:
                column.values[odd] = np.nan
            body.warnings.append(
                f"Rows with the wrong number of cells were left blank ({len(odd):,} in all; "
                f"the first is data row {odd[0] + 1:,})."
            )


def _keep_rows(body: Body, keep: Array) -> None:
    renumbered = np.cumsum(keep) - 1
    for column in body.columns:
        column.values = column.values[keep]
        column.texts = {int(renumbered[row]): text for row, text in column.texts.items() if keep[row]}
    body.rows = int(keep.sum())


def no_samples(name: str) -> InputError:
    return InputError(
        f"{name} holds no samples.",
        "No rows of numbers were found in it.",
        "Check that it is a recording and that its export finished.",
    )
