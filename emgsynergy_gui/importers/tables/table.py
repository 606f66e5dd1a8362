"""A text file or worksheet, with its first rows at hand and the rest read on demand."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import TextIO

from ...analysis.errors import InputError
from ..limits import MAX_LINE_CHARACTERS, MAX_SHEET_BYTES, check_bytes
from ..options import NeedsAnswer, ReadOptions, RowsPreview
from ..refused_formats import unknown_format
from .cells import NumberStyle, clean, sniff_numbers, unquoted
from .encoding import STRAY_BYTES, detect_encoding, is_text
from .splitting import sniff_delimiter, split_lines
from .workbook import is_workbook, worksheet_text

BLOCK_CHARACTERS = 4 * 1024**2
_HEAD_CHARACTERS = 256 * 1024
_HEAD_LINES = 3000
_BARE_NUMBERS = re.compile(r"[-+.,0-9eE]*")
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 30, 40


class TextTable:
    """`rows[i]` holds the tidied cells of line i (from 0), without the empty ones at its end."""

    def __init__(
        self,
        name: str,
        opener: Callable[[], TextIO],
        options: ReadOptions,
        size: int,
        *,
        delimiter: str | None = None,
        doubtful_encoding: str = "",
    ) -> None:
        self.name = name
        self.options = options
        self.size = size
        self._opener = opener
        self._doubtful_encoding = doubtful_encoding
        head = next(self._read_blocks(_HEAD_CHARACTERS), "")
        self.lines = head.split("\n", _HEAD_LINES)[:_HEAD_LINES]
        if not head.strip(" \t\n,;\x00\ufeff") and len(head) < _HEAD_CHARACTERS:
            raise InputError(f"{name} is empty.", "It holds no data.", "Export or copy it again.")
        self.delimiter = delimiter or options.delimiter or sniff_delimiter(self.lines)
        self.rows = self.split(self.lines)

    def split(self, lines: list[str]) -> list[list[str]]:
        rows = [
            row if _BARE_NUMBERS.fullmatch("".join(row)) else [unquoted(clean(cell)) for cell in row]
            for row in split_lines(lines, self.delimiter)
        ]
        for row in rows:
            while row and not row[-1]:
                row.pop()
        return rows

    def all_rows(self, limit: int = MAX_SHEET_BYTES) -> list[list[str]]:
        check_bytes(self.name, self.size, limit)
        return self.split("".join(self.blocks()).split("\n"))

    def rows_at(self, first: int, count: int) -> list[list[str]]:
        """Rows from anywhere in the file, padded with empty ones past its end."""
        rows = self.split("".join(self.blocks(first, first + count)).split("\n"))
        return (rows + [[] for _ in range(count)])[:count]

    def find_lines(self, pattern: re.Pattern[str]) -> list[tuple[str, int]]:
        """The first group and the line (from 0) of each match of a pattern that begins with a line break."""
        found = []
        line = 0
        for block in self.blocks():
            counted = 0
            for match in pattern.finditer("\n" + block):
                line += block.count("\n", counted, match.start())
                counted = match.start()
                found.append((match[1], line))
            line += block.count("\n", counted)
        return found

    def blocks(self, first: int = 0, stop: int | None = None) -> Iterator[str]:
        """Lines `first` up to `stop`, as pieces of text that end at line ends."""
        line = 0
        for block in self._read_blocks(BLOCK_CHARACTERS):
            start = line
            if stop is not None or start < first:
                line += block.count("\n")
            if stop is not None and line >= stop:
                block = block[: len(block) - len(block.split("\n", stop - start)[-1])]
            if start < first:
                block = block.split("\n", first - start)[-1] if line >= first else ""
            if block:
                yield block
            if stop is not None and line >= stop:
                return

    def _read_blocks(self, size: int) -> Iterator[str]:
        with self._opener() as stream:
            while block := stream.read(size):
                rest = "" if block.endswith("\n") else stream.readline(MAX_LINE_CHARACTERS)
                if len(rest) == MAX_LINE_CHARACTERS:
                    raise InputError(
                        f"{self.name} is not a table.",
                        f"One of its lines is over {MAX_LINE_CHARACTERS:,} characters long.",
                        "Export it with a row for each sample.",
                    )
                yield block + rest

    def transposed(self, first: int) -> "TextTable":
        """Rows from `first` on become columns. The lines above stay as they are."""
        rows = self.all_rows(4 * MAX_SHEET_BYTES)
        turned = [*rows[:first], *zip_longest(*filter(None, rows[first:]), fillvalue="")]
        text = "".join("\t".join(row) + "\n" for row in turned)
        return TextTable(
            self.name,
            _opener_of(text),
            self.options,
            len(text),
            delimiter="\t",
            doubtful_encoding=self._doubtful_encoding,
        )

    @cached_property
    def style(self) -> NumberStyle:
        rows = self.rows[len(self.rows) // 2 :] if len(self.rows) > 200 else self.rows
        cells = islice((cell for row in reversed(rows) for cell in row), 6000)
        style, doubt = sniff_numbers(list(cells), self.options.decimal)
        if not doubt and self.options.decimal is None and (doubt := _grouped_by_points(rows[-300:])):
            style = NumberStyle(",")
        if doubt:
            raise NeedsAnswer(
                f"The numbers in {self.name} can be read in two ways.",
                f"The mark in {doubt} may stand for decimals or for thousands.",
                "Choose the decimal mark, or save the file without thousands separators.",
                topic="decimal",
                guess=replace(self.options, decimal=style.decimal),
                preview=self.preview(),
            )
        return style

    def number(self, cell: str) -> float | None:
        """A finite number from a header, with or without a unit. No system groups thousands there."""
        style = NumberStyle()
        value = style.parse(cell)
        if value is None and (with_unit := style.parse_with_unit(cell)):
            value = with_unit[0]
        return value if value is not None and abs(value) < 1e300 else None

    def rate(self, cell: str) -> float | None:
        """As `number`, but nothing samples at 1.000 Hz: a spreadsheet has grouped the thousands."""
        return self.number(re.sub(r"^([1-9]\d?)[.,](\d00)(?!\d)", r"\1\2", cell))

    def text(self, index: int) -> str:
        """A line of prose, without the quotes and padding that a spreadsheet may have added."""
        return (", " if self.delimiter == "," else " ").join(filter(None, self.rows[index]))

    def confirm_encoding(self, texts: Iterable[str]) -> None:
        """Ask about a doubtful code page, but only if it changes any of the `texts` that are kept."""
        foreign = next((text for text in texts if not text.isascii()), "")
        if self._doubtful_encoding and foreign:
            raise NeedsAnswer(
                f"{self.name} does not say which text encoding it uses.",
                f"The likeliest encoding ({self._doubtful_encoding}) gives “{foreign[:60]}”.",
                "Choose the encoding that shows the names correctly, or save the file as UTF-8.",
                topic="encoding",
                guess=replace(self.options, encoding=self._doubtful_encoding),
                preview=self.preview(),
            )

    def preview(self) -> RowsPreview:
        rows = [row[:_PREVIEW_COLUMNS] for row in self.rows[:_PREVIEW_ROWS]]
        return RowsPreview((), tuple(tuple(cell[:200] for cell in row) for row in rows))


def _grouped_by_points(rows: list[list[str]]) -> str:
    """A cell such as 1.024 from a column that also holds 987, and never a plain fraction."""
    for column in zip_longest(*rows, fillvalue=""):
        numbers = [cell.lstrip("-") for cell in column if cell[-1:].isdigit() and not cell[0].isalpha()]
        grouped = [cell for cell in numbers if re.fullmatch(r"[1-9]\d?\.\d{3}", cell)]
        whole = [cell for cell in numbers if cell.isdigit() and len(cell) <= 3]
        if grouped and len(grouped) + len(whole) == len(numbers) and any(len(cell) == 3 for cell in whole):
            return grouped[0]
    return ""


def _opener_of(text: str) -> Callable[[], TextIO]:
    """Unlike StringIO, this does not copy the text each time that it is opened."""
    data = text.encode(errors="replace")
    return lambda: io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")


def open_table(path: Path, options: ReadOptions) -> TextTable:
    size = path.stat().st_size
    check_bytes(path.name, size)
    with path.open("rb") as stream:
        head = stream.read(4 * _HEAD_CHARACTERS)
    if is_workbook(head):
        text = worksheet_text(path, options)
        # A whole line of CSV in each row's first cell is what opening it in the wrong locale leaves.
        delimiter = "\t" if "\t" in text else None
        return TextTable(path.name, _opener_of(text), options, len(text), delimiter=delimiter)
    if not is_text(head):
        raise unknown_format(path)
    encoding, sure = (options.encoding, True) if options.encoding else detect_encoding(head)
    try:
        "".encode(encoding)
    except LookupError as error:
        raise InputError(
            f"“{encoding}” is not a known text encoding.", remedy="Try utf-8 or cp1252."
        ) from error
    errors = STRAY_BYTES if encoding.startswith("utf-8") else "replace"
    return TextTable(
        path.name,
        lambda: path.open(encoding=encoding, errors=errors),
        options,
        size,
        doubtful_encoding="" if sure else encoding,
    )
