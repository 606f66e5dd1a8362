"""The settings above a table, however they are punctuated: its rate, its channels' names and units."""

import re
import unicodedata
from dataclasses import replace
from itertools import pairwise

from .cells import fold
from .labels import SECONDS_IN, is_unit, time_unit, usual_spelling
from .layout import Heading, heading_from
from .table import TextTable

_MOST_LINES = 400
# The beginnings of the word for sampling, without accents.
_SAMPLING = re.compile(
    r"sampl|\bsamp\b|abtast|echantillon|muestre|amostra|campiona|mostreig|bemonster|probkow|vzor[kc]|uzork"
    r"|ornekleme|mintavetel|naytteenott|naytetaaj|esantion|lay mau|δειγματοληψ|дискретиз|оцифров|опрос"
    r"|выборк|サンプリング|サンプル|標本化|采样|採樣|取樣|取样|샘플|표본|a[cd]?quisi|\bscan"
    r"|^(?:emg|analog|data|record\w*)(?= ?(?:rate|freq))"
)
_RATE = re.compile(
    r"rate|fre[qkc]|taxa|tasa|taux|tasso|cadence|velocidad|snelheid|hastighet|cz\w+tliwosc|kmitocet|hizi"
    r"|taajuus|συχνοτητα|ρυθμ|частот|周波数|レート|率|주파수|속도|레이트|per sec"
)
_BARE_RATE = re.compile(
    r"rate|fre[qkc]\w*|f ?s|f ?e|s ?rate|s ?freq|sr|частота|周波数|频率|頻率|주파수|taajuus|cz\w+tliwosc"
)
_OF_SOMETHING_ELSE = re.compile(
    r"\b(?:video|camera|marker|mocap|motion|kinemat|point|frame|force|plate|acc\b|accel|gyro|imu|gonio|ecg"
    r"|eeg|original|notch|filt|cut|low|high|band|interval|period)"
)
# After "sampled at 2000 Hz, then decimated by 4", the rows have another rate.
_RATE_CHANGED = re.compile(r"(?i)\b(?:decimated|(?:down|up|re|sub)[- ]?sampled) (?:by|to|at)\b")
_VALUE = (
    r"(?P<value>\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d+(?:[.,]\d+)*(?:e[-+]?\d+)?)"
    r"(?:[\s,]{0,3}[(\[]?(?P<unit>k?hz|к?гц|k?sa?/s|sps|samples? ?(?:/|per) ?s\w*))?"
)
_SETTING = re.compile(rf"(?i)(?P<name>[^\d:=,;|]{{1,120}})[^\w.]{{0,8}}?{_VALUE}")
_RATE_FIRST = re.compile(rf"(?i)\W*{_VALUE}[)\]]?(?P<name>\D*)")
_INTERVAL = re.compile(r"(?i)[#% ]*(?:dt|(?:sampl\w+ )?interval|sampl\w+ period)[:=, ]+(.+)")
_PAIR = re.compile(r"(?P<key>[^:=]{1,80})[:=]+[ ,]*(?P<value>.*)")
_LABELS = re.compile(
    r"(?:(?:channel|column|signal|muscle) )?labels?|(?:channel|column|signal|muscle) ?names?|muscles"
)
_UNITS = re.compile(
    r"(?:channel )?(?:units?|unidade?s?|unites?|unita|einheit(?:en)?|eenheid|единиц\w+|单位|単位|단위)"
)
_LONGEST_NAME = 7  # words; more make a sentence, which is asked about


def settings(table: TextTable, lines: int) -> list[tuple[str, str]]:
    """Each key and value in the first `lines`, from "key: value", "key = value" or a row of two cells."""
    found = []
    for line in range(min(lines, _MOST_LINES)):
        row = list(filter(None, table.rows[line]))
        if pair := _PAIR.fullmatch((" " if table.delimiter == " " else ", ").join(row)[:2000]):
            found.append((pair["key"], pair["value"].strip('" ')))
        elif len(row) == 2 and line < lines - 1:  # the last line may be the names of two columns
            found.append((row[0], row[1]))
    return found


def stated_rate(table: TextTable, lines: int) -> float | None:
    """The sampling rate that the first `lines` give, if they agree on one."""
    texts = [unicodedata.normalize("NFKC", table.text(line)[:500]) for line in range(min(lines, _MOST_LINES))]
    if any(_RATE_CHANGED.search(text) for text in texts):
        return None
    of_emg: set[float] = set()
    of_sampling: set[float] = set()
    bare: set[float] = set()
    for text in texts:
        # A comma may have cut "1259,26" or "2,000" into two cells.
        whole = re.sub(r"(?<=\d), (?=\d+ ?k?[Hh]z)", ",", text)
        whole = re.sub(r"(?i), *(k?hz|к?гц)(?= ?[:=,])", r" \1", whole)  # as in "Rate, Hz: 2000"
        for setting in filter(None, [*_SETTING.finditer(whole), _RATE_FIRST.fullmatch(whole)]):
            name, unit = fold(setting["name"]).replace("k hz", "khz").replace("ı", "i"), setting["unit"] or ""
            if stated := re.search(r"(?: in| en| em)? (k?hz|к?гц)$", name):
                name, unit = name[: stated.start()], unit or stated[1]
            if len(name.split()) > _LONGEST_NAME or _OF_SOMETHING_ELSE.search(name):
                continue
            rate = hertz(setting["value"], unit)
            if _SAMPLING.search(f"{name} {unit.lower()}".strip()) and (unit or _RATE.search(name)):
                (of_emg if "emg" in name else of_sampling).add(rate)
            elif _BARE_RATE.fullmatch(name):
                bare.add(rate)
    intervals = (_INTERVAL.fullmatch(text[:200]) for text in texts)
    from_intervals = {interval_rate(match[1]) or 0.0 for match in intervals if match}
    rates = of_emg or of_sampling or bare or from_intervals
    return rates.pop() or None if len(rates) == 1 else None


def mentioned_rate(table: TextTable) -> tuple[str, float] | None:
    """Words in the first lines that may give the rate, and that rate: a guess for the user to confirm."""
    prose = " ".join(line[:500] for line in table.lines[:50])
    for lead in (r"sampl[^.\d]{0,60}", r"(?:[^\W\d]+[^\w.]{1,4}){0,4}(?=\d{3}|[\d.,]+ ?k)"):
        if mention := re.search(rf"(?i)\b{lead}{_VALUE}(?<=hz)", prose):
            return mention[0], hertz(mention["value"], mention["unit"] or "")
    return None


def interval_rate(text: str) -> float | None:
    """The rate for a sampling interval with its unit, such as "0.5 ms"."""
    match = re.fullmatch(r"(\d*[.,]?\d+(?:[eE][-+]?\d+)?) ?(\w+)", text)
    seconds = float(match[1].replace(",", ".")) * SECONDS_IN.get(time_unit(match[2]) or "", 0) if match else 0
    return float(f"{1 / seconds:.9g}") if seconds else None


def hertz(value: str, unit: str) -> float:
    kilo = unit.lower().startswith(("k", "к"))
    value = re.sub("[ '’]", "", value)
    if not kilo and re.fullmatch(r"[1-9]\d?[.,]\d{3}", value):  # nothing samples at 2.000 Hz
        value = re.sub("[.,]", "", value)
    whole, _, fraction = value.replace(",", ".").rpartition(".")
    return float(f"{whole.replace('.', '')}.{fraction}" if whole else fraction) * (1000 if kilo else 1)


def with_stated_channels(table: TextTable, lines: int, headings: list[Heading]) -> tuple[list[Heading], str]:
    """Names and units from the settings, for columns that have none, and a warning if names do not fit."""
    pairs = [(fold(key), value) for key, value in settings(table, lines) if value]
    places = [place for place, heading in enumerate(headings) if heading.time_unit is None]
    headings, warning = list(headings), ""
    names = [value for key, value in pairs if _LABELS.fullmatch(key)]
    if names and not any(headings[place].label for place in places):
        if labels := _one_each(names, len(places)):
            for place, label in zip(places, labels, strict=True):
                headings[place] = heading_from(label)
        elif labels := _one_each(names, len(headings)):
            headings = [heading_from(label) for label in labels]
        else:
            warning = f"The names above the samples were not used: they do not fit the {len(places)} columns."
    units = [value for key, value in pairs if _UNITS.fullmatch(key)]
    if len(units) == 1 and re.fullmatch("[mµμu]?V", units[0]):
        units *= len(places)
    for place, unit in zip(places, _one_each(units, len(places)), strict=False):
        if is_unit(unit) and not headings[place].unit:
            headings[place] = replace(headings[place], unit=usual_spelling(unit))
    return headings, warning


def _one_each(values: list[str], count: int) -> list[str]:
    """A setting for each channel, or one that lists them all."""
    if len(values) == count:
        return values
    lists = (re.split(parting, values[0].strip("[]{} ")) for parting in (r"\s*[,;|]\s*", r"\s+") if values)
    return next(([cell.strip("'\"") for cell in cells] for cells in lists if len(cells) == count), [])


def header_settings(table: TextTable) -> list[tuple[str, str]]:
    """The settings above the samples in any export, also as a row of keys over a row of values."""
    rows = table.rows[:_MOST_LINES]
    numeric = (2 * sum(table.number(cell) is not None for cell in row[:8]) > len(row[:8]) for row in rows)
    lines = next((line for line, both in enumerate(pairwise(numeric)) if all(both)), 0)
    found = settings(table, lines)
    for keys, values in pairwise(rows[: max(lines - 1, 0)]):
        if len(keys) > 2 and len(values) > 2 and all(key.isidentifier() for key in keys):
            found += zip(keys, values, strict=False)
    return found
