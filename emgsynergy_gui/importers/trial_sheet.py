"""A table with a row for each recording, saying whose it is and how it was made."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from ..analysis.dates import date_readings, writes_day_first
from ..analysis.errors import InputError
from .failures import explained
from .options import DEFAULT_OPTIONS, ReadOptions
from .sheet import Row, Sheet, parse_sheet
from .tables.cells import fold, is_missing
from .tables.table import TextTable, open_table

_FILE = (
    "(?:(?:emg|data|trial|recording|c 3 d) )?(?:files?|file ?name|file ?path|path)|recording|c 3 d"
    "|datei(?:name)?|fichier|archivo|ファイル名?|文件名?|파일명?"
)
_TRIAL = "trial(?: name)?"
_LABELS = {
    "subject": "(?:subject|participant|patient|person|subj)(?: ?(?:id|code|name|no|number))?"
    "|id|proband|sujeto?|soggetto|被験者|受试者",
    "group": "(?:group|cohort)(?: name)?|gruppe|groupe|grupo",
    "visit": "(?:visit|session)(?: (?:id|no|number|name))?|time ?point|visite|besuch",
    "condition": "(?:condition|task)(?: name)?|cond|bedingung|condicion",
}
_DATE = (
    "(?:(?:visit|session|test|exam|examination|assessment|recording|measurement|trial) )?date"
    "(?: of (?:visit|session|test|exam|examination|assessment|recording|measurement))?(?: [dmy]+)*"
    "|recorded(?: on)?|(?:mess|untersuchungs)?datum|fecha|日付|日期"
)
_AFFECTED = (
    "(?:(?:more|most) )?(?:affected|paretic|hemiparetic|hemiplegic|involved|impaired|injured|operated)"
    "(?: ?(?:side|leg|limb|arm))?(?: l r)?|side affected|betroffene seite|cote (?:atteint|paretique)"
    "|lado afect(?:ad)?o|lato affetto|aangedane zijde|麻痺側|患側|患侧"
)
_DETAILS = {
    "diagnosis": "diagnos[ie]s?|diagnostico?|pathology",
    "examiner": "examiner|assessor|tester|untersucher",
    "walking_aids": "(?:walking|gait) aids?|aids|assistive devices?|hilfsmittel",
}
_BIRTH = "(?:year|date) of birth|birth ?(?:year|date)|born|yob|dob|geburts(?:jahr|datum)"
_DAY_ZERO = datetime(1899, 12, 30)
_ORDER = "(?:trial )?order|sequence|trial (?:no|number)|repetition|reihenfolge"
_EVENTS = "(?:events?|cycles?)(?: (?:file|table|path|file ?name))?"
_FORCES = "forces|grf|markers|(?:forces?|grf|markers?) (?:file|path|file ?name)"
_SIDES = {
    "left": "l|lt|li|left|links?|g|gauche|izq|izquierd[ao]|sx|sinistr[ao]|左",
    "right": "r|rt|re|right|rechts?|d|droite?|der|derech[ao]|dx|destr[ao]|右",
    "both": "b|both|bil|bilat|bilaterale?|beide|beidseitig|beidseits|bds|ambos|lr|rl|両側|双侧"
    "|(?:l|left) (?:and )?(?:r|right)|(?:r|right) (?:and )?(?:l|left)",
    "none": "none|no|neither|healthy|control|keine?|aucune?|ninguno|nessuno",
}
_SIDE_FILLERS = "sides?|sided|legs?|arms?|hemiparesis|hemiplegia"
_OFFSET = "(?:(?:forces?|grf|time) )?offset(?: s)?"


class DayOrMonth(InputError):
    """A sheet's dates may be day first or month first. Reading it again with `day_first` settles that."""

    text = ""  # one such date, as typed
    readings: tuple[str, ...] = ()  # of that date: day first, then month first


@dataclass(frozen=True)
class SheetRow:
    file: Path  # absolute, taken from the sheet's folder; it may not exist
    subject: str = ""
    group: str = ""
    visit: str = ""
    condition: str = ""
    order: int = 0  # 0 where the sheet gives none
    events: Path | None = None
    forces: Path | None = None  # a second recording of the trial, with its forces or markers
    offset_s: float = 0.0  # added to that recording's times
    date: str = ""  # of the visit, ISO
    affected_side: str = ""  # left, right, both or none
    birth_year: int | None = None
    diagnosis: str = ""
    examiner: str = ""
    walking_aids: str = ""


def read_trial_sheet(
    path: Path, options: ReadOptions = DEFAULT_OPTIONS, *, day_first: bool | None = None
) -> tuple[SheetRow, ...]:
    with explained(path):
        table = open_table(path, options)
        sheet = parse_sheet(table, table.all_rows(), _is_header)
        column = _file_column(sheet)
        if column is None:
            raise InputError(
                f"{path.name} has no column of file names.",
                f"Its columns are: {', '.join(filter(None, sheet.columns[:12])) or 'not named'}.",
                "Head the column that names the recordings “file”.",
            )
        labels = [_spelt_alike(sheet.cells(sheet.find(names))) for names in _LABELS.values()]
        dated = _dates(table, sheet, day_first)
        if sheet.find(_LABELS["visit"]) is None and sheet.find("(?:visit|session) date") is not None:
            labels[2] = dated  # such a column names the visits too
        labels[2] = _with_iso_dates(table, sheet, labels[0], labels[2], day_first, ask=not any(dated))
        sides = _affected_sides(table, sheet, labels[0])
        details = {name: sheet.cells(sheet.find(names)) for name, names in _DETAILS.items()}
        births = list(map(_birth_year, sheet.cells(sheet.find(_BIRTH))))
        files, events, forces = map(sheet.cells, (column, sheet.find(_EVENTS), sheet.find(_FORCES)))
        orders, offsets = map(sheet.cells, (sheet.find(_ORDER), sheet.find(_OFFSET)))
        table.confirm_encoding(
            cell for cells in (files, events, forces, *labels, *details.values()) for cell in cells
        )
        rows = []
        for index, line in enumerate(sheet.lines):
            if not files[index]:
                raise InputError(
                    f"Line {line} of {path.name} names no file.", remedy="Fill it in or delete it."
                )
            subject, group, visit, condition = (cells[index] for cells in labels)
            rows.append(
                SheetRow(
                    _located(path, files[index]),
                    subject,
                    group,
                    visit,
                    condition,
                    int(_number(table, orders[index], line, "order")),
                    _located_if_named(table, path, events[index]),
                    _located_if_named(table, path, forces[index]),
                    _number(table, offsets[index], line, "offset") if forces[index] else 0.0,
                    dated[index],
                    sides[index],
                    births[index],
                    **{
                        name: "" if is_missing(cells[index]) else cells[index]
                        for name, cells in details.items()
                    },
                )
            )
        return tuple(rows)


def affected_side_of(text: str) -> str | None:
    """Left, right, both or none for the usual spellings, blank for a blank, and None for anything else."""
    words = re.sub(rf" ?\b(?:{_SIDE_FILLERS})\b", "", fold(text)).strip()
    side = next((side for side, spellings in _SIDES.items() if re.fullmatch(spellings, words)), None)
    return side or ("" if is_missing(text) or words in ("unknown", "nan") else None)


def _birth_year(cell: str) -> int | None:
    """From a year, even one with its thousands grouped, or a date. Two digits do not say which century."""
    text = unicodedata.normalize("NFKC", cell)
    text = re.sub(r"^([12])[.,' ](\d{3})$", r"\1\2", text)
    found = re.search(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)
    return int(found[0]) if found else None


def is_trial_sheet(table: TextTable) -> bool:
    if not any(_is_header(tuple(row)) for row in table.rows[:100]):
        return False
    sheet = parse_sheet(table, table.rows, _is_header)
    column = _file_column(sheet)
    if column is None:
        return False
    files = sheet.cells(column)
    # A long table of samples or events may name its source file too, but on row after row.
    return len(set(files)) > len(files) / 2 and any(table.number(file) is None for file in files if file)


def _is_header(row: Row) -> bool:
    names = [fold(cell) for cell in row[:100]]
    has_file = any(re.fullmatch(f"{_FILE}|{_TRIAL}", name) for name in names)
    others = "|".join([*_LABELS.values(), _ORDER, _EVENTS, _AFFECTED, _DATE])
    return has_file and (len(names) == 1 or any(re.fullmatch(others, name) for name in names))


def _file_column(sheet: Sheet) -> int | None:
    column = sheet.find(_FILE)
    return sheet.find(_TRIAL) if column is None else column


def _spelt_alike(cells: list[str]) -> list[str]:
    """ "Control" and "control" are one group. The commonest spelling stands for all."""
    spellings: dict[str, list[str]] = {}
    keys = [unicodedata.normalize("NFKC", cell).casefold().rstrip(".") for cell in cells]
    for key, cell in zip(keys, cells, strict=True):
        spellings.setdefault(key, []).append(cell)
    chosen = {key: max(dict.fromkeys(found), key=found.count) for key, found in spellings.items()}
    return [chosen[key] for key in keys]


def _readings(cells: list[str], day_first: bool | None) -> list[tuple[str, ...]]:
    """Each cell's possible ISO dates. A column is taken to be written in one way."""
    habit = writes_day_first(cells)
    return [
        ((_DAY_ZERO + timedelta(int(days[1]))).date().isoformat(),)
        if (days := re.fullmatch(r"([34]\d{4})(?:[.,]\d+)?", cell))  # a spreadsheet's count of days
        else date_readings(cell, day_first=day_first if habit is None else habit)
        for cell in cells
    ]


def _day_or_month(
    table: TextTable, sheet: Sheet, cells: list[str], readings: list[tuple[str, ...]]
) -> DayOrMonth:
    index = next(index for index, dates in enumerate(readings) if len(dates) > 1)
    question = DayOrMonth(
        f"Line {sheet.lines[index]} of {table.name} has the date “{cells[index][:40]}”, "
        f"which may be {' or '.join(readings[index])}.",
        "The sheet does not show whether the day or the month comes first.",
        "Write the dates with the year first, as shown here.",
    )
    question.text, question.readings = cells[index], readings[index]
    return question


def _dates(table: TextTable, sheet: Sheet, day_first: bool | None) -> list[str]:
    cells = sheet.cells(sheet.find(_DATE))
    readings = _readings(cells, day_first)
    for line, cell, dates in zip(sheet.lines, cells, readings, strict=True):
        if not dates and not is_missing(cell) and cell.casefold() not in ("nan", "nat", "unknown"):
            raise InputError(
                f"Line {line} of {table.name} has “{cell[:40]}” as its date.",
                "That is not a day of the calendar, with its month and year.",
                "Write it like 2024-02-15, or leave the cell empty.",
            )
    if any(len(dates) > 1 for dates in readings):
        raise _day_or_month(table, sheet, cells, readings)
    return [dates[0] if dates else "" for dates in readings]


def _with_iso_dates(
    table: TextTable,
    sheet: Sheet,
    subjects: list[str],
    visits: list[str],
    day_first: bool | None,
    *,
    ask: bool,
) -> list[str]:
    """Visits that are named by their dates alone get ISO names.

    If day and month may be swapped they stay as typed, unless that decides the order of someone's visits.
    """
    readings = _readings(visits, day_first)
    bare = r"[\d\s./-]+|\d\d?\.?[ -][^\W\d]+\.?[ -]\d+"
    if any(
        visit and not (dates and re.fullmatch(bare, visit))
        for visit, dates in zip(visits, readings, strict=True)
    ):
        return visits
    if all(len(dates) < 2 for dates in readings):
        return [dates[0] if dates else "" for dates in readings]
    dated = {(subject, dates) for subject, dates in zip(subjects, readings, strict=True) if dates}
    if ask and sorted(dated) != sorted(dated, key=lambda pair: (pair[0], pair[1][-1])):
        raise _day_or_month(table, sheet, visits, readings)
    return visits


def _affected_sides(table: TextTable, sheet: Sheet, subjects: list[str]) -> list[str]:
    sides, stated = [], dict[str, tuple[str, int]]()
    for line, subject, cell in zip(sheet.lines, subjects, sheet.cells(sheet.find(_AFFECTED)), strict=True):
        side = affected_side_of(cell)
        if side is None:
            raise InputError(
                f"Line {line} of {table.name} has “{cell[:40]}” as its affected side.",
                remedy="Write left, right, both or none, or leave the cell empty.",
            )
        earlier, earlier_line = stated.setdefault(subject, (side, line)) if side and subject else (side, line)
        if earlier != side:
            raise InputError(
                f"{table.name} gives {subject} two affected sides.",
                f"Line {earlier_line} says {earlier}, and line {line} says {side}.",
                "Correct one of them, or write “both”.",
            )
        sides.append(side)
    return sides


def _located(sheet: Path, name: str) -> Path:
    """A sheet written on another system has its slashes, its letter case and its form of accents."""
    path = sheet.absolute().parent / name.replace("\\", "/")
    if path.exists() or not path.parent.is_dir():
        return path

    def key(file_name: str) -> str:
        return " ".join(unicodedata.normalize("NFC", file_name).casefold().split())

    siblings = list(path.parent.iterdir())
    alike = [file for file in siblings if key(file.name) == key(path.name)]
    alike = alike or [file for file in siblings if key(file.stem) == key(path.name) and file.is_file()]
    return alike[0] if len(alike) == 1 else path


def _located_if_named(table: TextTable, sheet: Path, cell: str) -> Path | None:
    """A column headed "cycles" may count them, rather than name their file."""
    return None if table.style.parse(cell) is not None else _located(sheet, cell)


def _number(table: TextTable, cell: str, line: int, name: str) -> float:
    value = 0.0 if is_missing(cell) or cell.lower() == "nan" else table.number(cell)
    if value is None or abs(value) > 1e9 or (name == "order" and not value.is_integer()):
        raise InputError(
            f"Line {line} of {table.name} has “{cell[:40]}” as its {name}.",
            "The order must be a whole number." if name == "order" else "It must be a number of seconds.",
            "Correct the cell or leave it empty.",
        )
    return value
