"""Dates as people write them, and the order in time of names such as Pre, Post and 6 months."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import date

# The start of each month's name in English, German, Dutch, French, Spanish and Italian, without accents.
_MONTHS = (
    "jan|januar[iy]?|janv|janvier|janner|ene|enero|gen|gennaio",
    "feb|februar[iy]?|fev|fevr|fevrier|febrero|febbraio",
    "mar|march|marz|maerz|mrz|mrt|maart|mars|marzo",
    "apr|april|avr|avril|abr|abril|aprile",
    "may|mai|mei|mayo|mag|maggio",
    "jun|jun[ei]|juin|junio|giu|giugno",
    "jul|jul[iy]|juil|juillet|julio|lug|luglio",
    "aug|august|augustus|aout|ago|agosto",
    "sep|sept|september|septembre|septiembre|set|settembre",
    "o[ck]t|o[ck]tober|octobre|octubre|ott|ottobre",
    "nov|november|novembre|noviembre",
    "de[cz]|de[cz]ember|decembre|dic|diciembre|dicembre",
)
_MONTH = "(?P<name>" + "|".join(_MONTHS) + ")"
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?", r"(?P<year>\d{4}|\d\d)"
_GAP = r"(?:[\s._,/-]|de\b|of\b)*"
_FORMS = tuple(
    re.compile(rf"(?<!\d){form}(?!\d)")
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/._ ])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}",
        rf"(?<![a-z]){_MONTH}{_GAP}{_DAY}[\s._,/-]+{_YEAR}",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
        rf"(?P<first>\d\d?)(?P<mark>[-/_.])(?P<second>\d\d?)(?P=mark){_YEAR}",
    )
)
_MONTH_AND_YEAR = re.compile(rf"(?<![a-z]){_MONTH}{_GAP}(?P<year>\d{{4}})(?!\d)")

_EARLY = r"pre|prae|before|base ?line|bl|initial|admission|intake|screening|vor|vorher|avant|antes|prima"
_MIDDLE = r"mid|during|interim|intra"
_LATE = r"post|after|discharge|final|end|nach|nachher|apres|despues|dopo"
_LATEST = r"follow ?up|fu|retention|review|suivi|seguimiento"
_ENDING = r"(?:op|test|surgery|treatment|training|intervention|operative|rehab|botox)?"
_STAGES = tuple(
    (stage, re.compile(rf"(?<![a-z])(?:{words}){_ENDING}(?![a-z])"))
    for stage, words in ((0, _EARLY), (3, _LATEST), (1, _MIDDLE), (2, _LATE))
)
_UNITS = (
    (1 / 1440, r"min|mins|minutes?"),
    (1 / 24, r"h|hrs?|hours?"),
    (1.0, r"d|days?|tage?"),
    (7.0, r"w|wks?|weeks?|wochen?"),
    (30.44, r"m|mos?|mths?|months?|monate?|mois"),
    (365.25, r"y|yrs?|years?|jahre?|ans?"),
)
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _month_number(name: str) -> int:
    return next(number for number, names in enumerate(_MONTHS, start=1) if re.fullmatch(names, name))


def _iso(year: str, month: int, day: int) -> str:
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        return date(full_year, month, day).isoformat() if 1900 <= full_year < 2100 else ""
    except ValueError:
        return ""


def date_readings(text: str, *, day_first: bool | None = None) -> tuple[str, ...]:
    """The ISO dates that the date in `text` may mean: none, one, or day-first and then month-first.

    03/04/2024 has two readings unless `day_first` is given. A date with dots is read day first.
    """
    plain = _plain(text)
    for form in _FORMS:
        for found in form.finditer(plain):
            parts = found.groupdict()
            if "first" in parts:
                first, second = int(parts["first"]), int(parts["second"])
                both = _iso(parts["year"], second, first), _iso(parts["year"], first, second)
                readings = (both[not day_first],) if all(both) and day_first is not None else both
            else:
                month = _month_number(parts["name"]) if "name" in parts else int(parts["month"])
                readings = (_iso(parts["year"], month, int(parts["day"])),)
            if any(readings):
                return tuple(dict.fromkeys(filter(None, readings)))
    return ()


def writes_day_first(texts: Iterable[str]) -> bool | None:
    """What dates such as 20/11/2023 show of their writer's habit. None if they show nothing, or disagree."""
    shown = set()
    for text in texts:
        if (found := _FORMS[-1].search(text)) and not _FORMS[0].search(text):
            first, second = int(found["first"]), int(found["second"])
            if (first > 12) != (second > 12):
                shown.add(first > 12)
    return shown.pop() if len(shown) == 1 else None


def month_in(text: str) -> str:
    """2024-03 for a text that holds “March 2024”, else blank."""
    found = _MONTH_AND_YEAR.search(_plain(text))
    return f"{found['year']}-{_month_number(found['name']):02}" if found else ""


def natural_key(text: str) -> list[str | int]:
    """Sorts trial 2 before trial 10."""
    parts = re.split(r"([0-9]{1,18})", text.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _days_in(words: str) -> float | None:
    """The span in days that “6 weeks” or “month 3” states."""
    for days, unit in _UNITS:
        number = r"(\d{1,4}(?:\.\d+)?)"
        found = re.search(rf"{number} ?(?:{unit})(?![a-z\d])|(?<![a-z])(?:{unit}) ?{number}", words)
        if found:
            return days * float(found[1] or found[2])
    return None


def _place_in_time(name: str) -> tuple[float, float]:
    """The stage of a treatment that a name states, and the days from the treatment."""
    words = re.sub(r"[\s_-]+", " ", _plain(name))
    stage = next((stage for stage, pattern in _STAGES if pattern.search(words)), None)
    days = _days_in(words)
    if days is None:
        return (0.5 if stage is None else stage) if words else -1, math.inf if stage == 3 else 0.0
    if stage == 0:
        return 0, -days
    return (1 if stage == 1 else 3 if days else 0.5), days


def _numbered(name: str) -> str:
    """With “second” and a lone “B” written as numbers."""
    words = re.split(r"[\s_-]+", _plain(name))
    for index, word in enumerate(words):
        if word in _ORDINALS:
            words[index] = str(_ORDINALS.index(word) + 1)
        elif re.fullmatch("[a-z]", word):
            words[index] = str(ord(word) - ord("a") + 1)
    return " ".join(words)


def in_time_order(names: Iterable[str]) -> list[str]:
    """Distinct names, with Pre before Post, 6 weeks before 3 months and Visit 2 before Visit 10.

    A blank name comes first. Names that say nothing of their order keep the order in which they were given.
    """
    distinct = list(dict.fromkeys(names))
    patterns = {name: re.sub(r"[\d\s]+", "", _numbered(name)) for name in distinct}
    first_seen = list(dict.fromkeys(patterns.values()))
    return sorted(
        distinct,
        key=lambda name: (
            _place_in_time(name),
            first_seen.index(patterns[name]),
            [int(number) for number in re.findall(r"[0-9]{1,18}", _numbered(name))],
        ),
    )
