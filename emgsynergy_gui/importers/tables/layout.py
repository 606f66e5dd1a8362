"""Where a table's numbers begin, and which of the rows above them name the columns."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace

from ...analysis.muscles import names_muscle
from ..options import NeedsAnswer
from .body import no_samples
from .cells import clock_seconds, fold, is_missing
from .labels import is_unit, split_rate, split_unit, time_heading, time_unit, usual_spelling
from .splitting import SPACES
from .table import TextTable

_COMMENT = re.compile(r"^(?:#+|%+|//)\s*")
_RATE_ROW = re.compile(r"(?i)(?:sampl\w+[ _]?)?(?:rate|freq\w*|fs)\W*(?:hz)?\W*")

_LINKING_WORDS = re.compile(r"of|the|for|from|during|with|by|vom|beim|pendant|durante")
_TITLE_WORDS = re.compile(
    r"record(?:ing)?s?|export(?:ed)?|file|ascii|text|format|version|session|experiment|measurements?|study"
    r"|test|trial|subject|patient|walk(?:ing)?|gait|run(?:ning)?|treadmill|results|aufnahme|messung"
    r"|enregistrement|registro|dados|daten|donnees|datos|dati"
)


@dataclass(frozen=True)
class Heading:
    label: str = ""
    unit: str = ""
    description: str = ""
    rate_hz: float | None = None
    time_unit: str | None = None  # None for a column that holds no times; blank if the unit is not stated


@dataclass(frozen=True)
class TableLayout:
    headings: list[Heading]  # none for a table without column names
    first_data: int
    preamble: int  # the number of lines above the column names


def heading_from(text: str, unit: str = "", description: str = "") -> Heading:
    unit = "" if is_missing(unit) else unit.strip("()[]")
    name, rate = split_rate(text)
    name, own_unit = split_unit(name)
    clock = time_heading(text)
    if clock == "" or (
        clock is None and time_unit(unit) not in (None, "none") and re.search("(?i)^$|time", text)
    ):
        clock = time_unit(unit) or ""
    return Heading(name, usual_spelling(own_unit or unit), description, rate, clock)


def cell_at(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def spread(row: list[str], width: int) -> list[str]:
    """A name that stands only above the first of its columns, repeated above the rest."""
    names = [""]
    for index in range(width):
        names.append(cell_at(row, index) or names[-1])
    return names[1:]


def holds_number(table: TextTable, cell: str) -> bool:
    if not cell:
        return False
    if (value := table.style.parse(cell)) is not None:
        return math.isfinite(value)
    with_unit = table.style.parse_with_unit(cell)
    return is_unit(with_unit[1]) if with_unit else clock_seconds(cell) is not None


def find_layout(table: TextTable) -> TableLayout:
    filled = [index for index, row in enumerate(table.rows) if row]
    numeric = _numeric_columns(table, filled)
    first = _first_data_row(table, filled, numeric)
    above = [index for index in filled if index < first][-8:]
    width = max(len(table.rows[index]) for index in [index for index in filled if index >= first][:5])

    if table.options.header_line is None:
        header = _header_row(table, above, numeric, width)
    else:
        header = table.options.header_line - 1 if 0 < table.options.header_line <= len(table.rows) else None
    if header is None:
        return TableLayout([], first, first)
    first = max(first, header + 1)
    names = _names(table, header, width)
    below = [_names(table, index, width) for index in above if index > header]
    return TableLayout(
        _headings(table, names, below, _names(table, header - 1, width) if header else []), first, header
    )


def _numeric_columns(table: TextTable, filled: list[int]) -> list[int]:
    """The columns that hold numbers in most of the last rows at hand."""
    rows = [
        [index for index, cell in enumerate(table.rows[line]) if holds_number(table, cell)]
        for line in filled[-25:]
    ]
    rows = [row for row in rows if row]
    counts = Counter(index for row in rows for index in row)
    if not counts:
        raise no_samples(table.name)
    return sorted(index for index, count in counts.items() if count >= 0.6 * max(counts.values()))


def _is_text(table: TextTable, cell: str) -> bool:
    return table.style.parse(cell) is None and not holds_number(table, cell)


def _is_data(table: TextTable, row: list[str], numeric: list[int]) -> bool:
    cells = [cell_at(row, index) for index in numeric[:50]]
    if _is_text(table, cells[0]) and not re.search(r"\d[.,]\d+$", cells[0]):
        return False
    if row[0].endswith(":") or (_COMMENT.match(row[0]) and not is_missing(row[0])):
        return False
    if all(re.fullmatch(r"(?i).*\d ?hz|", cell) for cell in cells):
        return False
    return sum(holds_number(table, cell) for cell in cells) > sum(_is_text(table, cell) for cell in cells)


def _first_data_row(table: TextTable, filled: list[int], numeric: list[int]) -> int:
    for place, line in enumerate(filled):
        row = table.rows[line]
        if not _is_data(table, row, numeric):
            continue
        following = [table.rows[index] for index in filled[place + 1 : place + 6]]
        others = [later for later in following[:-1] if not _is_data(table, later, numeric)]
        if len(others) > 2 or any(_covers(table, later, numeric) for later in others):
            continue  # numbers in the preamble, with the column names still to come
        if following and _numbers_the_columns(row, following):
            continue
        after_names = place > 0 and _covers(table, table.rows[filled[place - 1]], numeric)
        if after_names or 2 * len(row) > numeric[-1]:
            return line
    raise no_samples(table.name)


def _numbers_the_columns(row: list[str], following: list[list[str]]) -> bool:
    """0, 1, 2 … or 1, 2, 3 … is what programs write when columns have no names."""
    cells = row[1:] if row[0] == "" else row
    counting = any(cells == [str(number + start) for number in range(len(cells))] for start in (0, 1))
    whole = all(cell.lstrip("-").isdigit() for later in following for cell in later)
    return counting and len(cells) >= (4 if whole else 2)


def _covers(table: TextTable, row: list[str], numeric: list[int]) -> bool:
    return sum(_is_text(table, cell_at(row, index)) for index in numeric) >= 0.6 * len(numeric)


def _names(table: TextTable, line: int, width: int) -> list[str]:
    row = list(table.rows[line])
    if row and _COMMENT.match(row[0]) and (row[0] != "#" or len(row) > width):
        row[0] = _COMMENT.sub("", row[0])
        row = row[1:] if not row[0] and len(row) > width else row
    if len(row) >= width > 1 and all(cell.endswith(":") for cell in row[1:]):  # as Cometa ends its names
        return [cell.removesuffix(":") for cell in row]
    if (table.delimiter == SPACES and len(row) != width) or len(row) == 1 < width:
        # Names may be parted otherwise than numbers, and may hold single spaces.
        text = _COMMENT.sub("", table.lines[line].strip())
        for parting in (r"\t+", r"\s*;\s*", r"\s*,\s*", r"\s{2,}|\t", r"\s+(?![(\[])"):
            parts = [part.strip('" ') for part in re.split(parting, text)]
            if len(parts) == width and (table.delimiter in (SPACES, "\t") or "#" in table.lines[line]):
                return parts if len(row) > 1 or any(time_heading(part) is not None for part in parts) else row
    return row


def _is_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    known = [
        cell for cell in cells if is_unit(cell) or is_missing(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)
    ]
    return len(known) > 0.5 * len(cells)


def _is_remark(row: list[str]) -> bool:
    """A sentence, or a setting with its value."""
    return bool(
        any(len(cell.split()) > 9 or cell.endswith((":", "=")) for cell in row)
        or (len(row) == 1 and re.search(r"=|: ", row[0]))
        or row[0].startswith(("```", "sep="))
    )


def _is_title(table: TextTable, line: int, row: list[str]) -> bool:
    """A section's name, or a title that happens to have as many words or commas as there are columns."""
    if re.fullmatch(r"\[[^\[\]]+\]", table.text(line)) and not is_unit(table.text(line)[1:-1]):
        return not names_muscle(table.text(line))
    if any(time_heading(cell) is not None for cell in row):
        return False
    if len(row) == 2 and re.fullmatch(r"(?i)[\d., ]+k?Hz", row[1]) and not re.search(r"\d", row[0]):
        return True  # a setting
    words = [word for word in fold(" ".join(row)).split() if not word.isdigit()]
    telling = [word for word in words if _TITLE_WORDS.fullmatch(word)]
    linked = any(map(_LINKING_WORDS.fullmatch, words))
    if not (telling or linked):
        return False
    if len(row) == 1:
        return len(words) > (3 if telling else 5) or not names_muscle(row[0])
    if table.delimiter == SPACES and row == table.lines[line].split():
        numbered = any(re.fullmatch(r"\D+\d+", cell) for cell in row[1:])
        return 2 * sum(map(names_muscle, row)) < len(row) - 1 and not numbered
    phrases = all(" " in cell for cell in row) and len({re.sub(r"\d", "", cell) for cell in row}) > 1
    return phrases and len(telling) > 1 and not any(map(names_muscle, row))


def _header_row(table: TextTable, above: list[int], numeric: list[int], width: int) -> int | None:
    candidates: list[int] = []
    for line in reversed(above):
        row = _names(table, line, width)
        named = sum(bool(cell_at(row, index)) for index in numeric)
        if not any(row) or _is_remark(row) or named < 0.6 * len(numeric) or _is_title(table, line, row):
            continue
        if any(time_heading(cell) is not None and not is_unit(cell) for cell in row) and not candidates[2:]:
            candidates = [line]
            break
        if _covers(table, row, numeric) or (line == above[-1] and len(set(row)) == len(row) >= width):
            candidates.append(line)
    named_rows = [line for line in candidates if not _is_units(_names(table, line, width))] or candidates
    header = named_rows[0] if named_rows else None

    last = header if header is not None else above[-1] if above else None
    if last is None:
        return None
    row = _names(table, last, width)
    padded = table.lines[last].count(table.delimiter) >= width - 1 and table.delimiter != SPACES
    if header is None:
        fits = len(row) < 2 or _is_remark(row) or not all(_is_text(table, cell) for cell in row if cell)
        fits = fits or bool(_COMMENT.match(table.lines[last])) or table.delimiter == SPACES
        fits = fits or _is_title(table, last, row)
    elif table.delimiter == SPACES and len(row) > width:
        fits = False
    else:
        fits = len(row) > numeric[-1] or padded or _has_row_names(table, row, last)
    if fits:
        return header
    raise NeedsAnswer(
        f"The column names in {table.name} do not match its numbers.",
        f"Line {last + 1} has {len(row)} names, and the rows below it have {width} cells.",
        "Choose the separator and the line that holds the names, or give each column a name.",
        topic="layout",
        guess=replace(table.options, header_line=0 if len(row) > width or header is None else last + 1),
        preview=table.preview(),
    )


def _has_row_names(table: TextTable, names: list[str], line: int) -> bool:
    """R numbers its rows in a first column that has no cell in the header."""
    rows = [row for row in table.rows[line + 1 : line + 5] if row]
    numbered = [row[0] for row in rows] == [str(number + 1) for number in range(len(rows))]
    return numbered and all(len(row) == len(names) + 1 for row in rows)


def _headings(table: TextTable, names: list[str], below: list[list[str]], above: list[str]) -> list[Heading]:
    header = next((index for index, row in enumerate(table.rows) if row == names), None)
    if header is not None and _has_row_names(table, names, header):
        names = ["", *names]
    units = next((row for row in below if _is_units(row)), [])
    rates = next((row for row in below if _is_rates(row)), [])
    details = next((row for row in below if row not in (units, rates) and len(row) > 0.6 * len(names)), [])
    if (
        not details
        and len(above) > 1
        and not _is_remark(above)
        and all(_is_text(table, c) for c in above if c)
    ):
        details = spread(above, len(names)) if len(above) > 0.5 * len(names) else []
    repeated = Counter(names)
    headings = []
    for index, name in enumerate(names):
        detail = cell_at(details, index) if _is_text(table, cell_at(details, index)) else ""
        heading = heading_from(name, cell_at(units, index), detail)
        if detail and repeated[name] > 1 and heading.time_unit is None:
            heading = replace(heading, label=f"{detail} {heading.label}".strip(), description="")
        rate = table.number(cell_at(rates, index))
        headings.append(replace(heading, rate_hz=rate) if rate and rate > 0 else heading)
    return headings


def _is_rates(row: list[str]) -> bool:
    return bool(_RATE_ROW.fullmatch(cell_at(row, 0))) or all(
        re.fullmatch(r"(?i)[\d.,]+ ?hz|", cell) for cell in row
    )
