"""A worksheet as tab-separated text, so that workbooks and text files share every reader."""

import re
import zipfile
import zlib
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path

from ...analysis.errors import InputError
from ...analysis.parallel import WorkerDied, run_each
from ..limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS, check_bytes
from ..options import ArrayOption, NeedsAnswer, ReadOptions

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELL_ADDRESS = re.compile(rb"""\br=["']([A-Za-z]*)(\d+)""")
_MINOR_SHARE = 0.1  # a sheet this much smaller than the largest holds notes, not the data


def is_workbook(head: bytes) -> bool:
    return head.startswith((_ZIP, _OLD_OFFICE))


def worksheet_text(path: Path, options: ReadOptions) -> str:
    if not _is_unchecked(path):
        return _read((path, options))
    try:
        ((_, text),) = run_each(_read, [(path, options)], workers=2)
    except WorkerDied as error:
        raise _unreadable(path, "The reader stopped.") from error
    return text


def _is_unchecked(path: Path) -> bool:
    """The extent of an XLS or ODS sheet is not known beforehand, so a separate process reads it."""
    with path.open("rb") as stream:
        head = stream.read(100)
    return head.startswith(_OLD_OFFICE) or b"opendocument" in head


def _unreadable(path: Path, details: str) -> InputError:
    return InputError(
        f"{path.name} could not be opened as a workbook.",
        "It is damaged, protected by a password, or another kind of file.",
        "Open it in a spreadsheet program and save it as XLSX or CSV.",
        details,
    )


def _read(task: tuple[Path, ReadOptions]) -> str:
    from python_calamine import CalamineError, CalamineWorkbook

    path, options = task
    try:
        if zipfile.is_zipfile(path):
            _check_extent(path)
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
            shapes = {name: (sheet.height, sheet.width) for name, sheet in sheets.items() if sheet.height}
            if not shapes:
                return ""
            # Row by row, since converting a whole sheet at once would hold up the window.
            rows = sheets[_choose(path.name, shapes, options)].iter_rows()
            return "".join("\t".join(map(_cell_text, row)) + "\n" for row in rows)
    except BaseException as error:
        # The reader is written in Rust, and its panics are not Exceptions.
        damage = CalamineError | zipfile.BadZipFile | zlib.error | EOFError | NotImplementedError
        if isinstance(error, damage) or type(error).__name__ == "PanicException":
            raise _unreadable(path, str(error)) from error
        raise


def _check_extent(path: Path) -> None:
    """The reader reserves memory for the rectangle around all cells, and aborts if it cannot."""
    with zipfile.ZipFile(path) as archive:
        check_bytes(path.name, sum(part.file_size for part in archive.infolist()), MAX_WORKBOOK_BYTES)
        for part in archive.namelist():
            if not re.search(r"worksheets/[^/]+\.xml$", part):
                continue
            rows = columns = 0
            with archive.open(part) as stream:
                tail = b""  # an address may straddle two blocks
                while block := stream.read(256 * 1024):
                    addresses, tail = _CELL_ADDRESS.findall(tail + block) or [(b"", b"0")], block[-32:]
                    letters, numbers = map(set, zip(*addresses, strict=True))
                    rows = max(rows, *map(int, numbers))
                    columns = max(columns, *map(_column_number, letters))
            if rows * columns > MAX_WORKBOOK_CELLS:
                raise InputError(
                    f"{path.name} is too large to open.",
                    f"A sheet spans {rows * columns:,} cells, and the limit is {MAX_WORKBOOK_CELLS:,}.",
                    "Delete any stray cells far from the table, or save the sheet as CSV.",
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _choose(name: str, shapes: dict[str, tuple[int, int]], options: ReadOptions) -> str:
    if options.variable in shapes:
        return options.variable
    largest = max(shapes, key=lambda sheet: shapes[sheet][0])
    rivals = [sheet for sheet, (rows, _) in shapes.items() if rows >= _MINOR_SHARE * shapes[largest][0]]
    if len(shapes) == 1 or (len(rivals) == 1 and options.variable is None):
        return largest
    raise NeedsAnswer(
        f"{name} has several worksheets.",
        f"They are: {', '.join(shapes)}.",
        "Choose the one to read, or save it as a file of its own.",
        topic="variable",
        guess=replace(options, variable=rivals[0]),
        variables=tuple(
            ArrayOption(sheet, f"{rows:,} rows × {columns:,} columns")
            for sheet, (rows, columns) in shapes.items()
        ),
    )


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, timedelta):
        return repr(value.total_seconds())
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    text = " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
