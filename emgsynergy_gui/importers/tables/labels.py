"""What a column's heading says: its name, its unit, and whether it holds times or counts rows."""

import re
import unicodedata

from .cells import fold

SECONDS_IN = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0}
METRES_IN = {
    name: metres
    for metres, names in {
        1.0: "m meter meters metre metres",
        0.1: "dm",
        0.01: "cm centimeter centimeters centimetre centimetres",
        0.001: "mm millimeter millimeters millimetre millimetres",
        0.0254: "in inch inches",
        0.3048: "ft foot feet",
    }.items()
    for name in names.split()
}

_TIME_UNITS = {
    "s": "s|secs?|seconds?|sek|sekunden?|secondes?|seg|segundos?|secondi|秒|초|с|сек",
    "ms": "ms|msecs?|millis|milliseconds?|millisekunden?|毫秒|ミリ秒|мс",
    "us": "us|μs|usecs?|micros|microseconds?",
    "ns": "ns|nanoseconds?",
    "min": "min|minutes?",
    "none": "samples?|frames?|points?|pts|index|percent",
}
_UNIT = re.compile(
    r"[muμnk]?v(?:olts?)?|(?:milli|micro)volts?|м?к?в|k?n|newtons?|n[ .·*-]?[cm]?m|[cm]?m|k?g|k?hz|k?pa|bw|w"
    r"|(?:[cm]?m|deg|°|rad)(?:/s(?:ec)?\^?2?)?|degrees?|rpm|dps|a\.?u\.?|adc|bits?|counts?|lsb|% ?\w*|[uμ]t"
    r"|inch(?:es)?|ft|feet"
)
_TIME = (
    "times?|t|time ?stamps?|elapsed(?: time)?|(?:rel|relative|sample|abs|absolute) time|date ?time|zeit|temps"
    "|tiempo|tempo|tijd|tid|aika|czas|cas|zaman|время|时间|時間|時刻|시간"
)
_COUNTER = re.compile(
    "(?:sub ?)?frames?(?: (?:no|nr|number|index))?|samples?(?: (?:no|nr|number|index|count|counter))?"
    "|index|idx|n ?seq|rows?|no|nr|item|counter|unnamed 0"
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[（［]([^()\[\]（）]*)[)\]）］]")
_SUFFIXED = re.compile(r"(.+?)\s*[,/]\s*([^\s,/]+(?:/s)?)")
_RATE = re.compile(r"(?i)[(\[@]?\s*(\d+(?:[.,]\d+)?)\s*(k?)Hz\s*[)\]]?")
_FILTER = re.compile(r"(?i)(?:\b[lhb]pf?|pass|filter\w*|notch)\W*$")


def time_unit(text: str) -> str | None:
    """A key of SECONDS_IN, or "none" for a unit that counts samples."""
    if "%" in text:
        return "none"
    folded = fold(text.lower())
    return next((unit for unit, names in _TIME_UNITS.items() if re.fullmatch(names, folded)), None)


def is_unit(text: str) -> bool:
    plain = unicodedata.normalize("NFKC", text).casefold()
    return bool(_UNIT.fullmatch(plain)) or time_unit(text) not in (None, "none")


def usual_spelling(unit: str) -> str:
    """A header in capitals turns mV into MV, and µV into what looks the same."""
    return {"v": "V", "mv": "mV", "uv": "uV", "μv": "µV"}.get(unit.casefold(), unit)


def split_unit(heading: str) -> tuple[str, str]:
    """ "TA (mV)" gives TA and mV. "TA (left)" is all name."""
    heading = heading.removesuffix(":")
    if (match := _BRACKETED.fullmatch(heading)) and (is_unit(match[2].strip()) or match[2] in ("", "-")):
        return match[1], match[2].strip(" -")
    # After a comma or a slash, a single letter is more often part of the name.
    if (match := _SUFFIXED.fullmatch(heading)) and len(match[2]) > 1 and is_unit(match[2]):
        return match[1], match[2]
    match = re.search(r"_([mµμu]V)$", heading)
    return heading, match[1] if match else ""


def split_rate(heading: str) -> tuple[str, float | None]:
    """ "EMG 1 (1259 Hz)" gives EMG 1 and 1259. A filter's "20-450 Hz" or "LP 6 Hz" is no rate."""
    match = _RATE.search(heading)
    if not match:
        return heading, None
    before = heading[: match.start()]
    rate = float(match[1].replace(",", ".")) * (1000 if match[2] else 1)
    # No filter for EMG is set this high, or to a fraction of a hertz.
    plainly_a_rate = (rate >= 1000 or not rate.is_integer()) and not re.search(r"\d ?[-–] ?$", before)
    is_set_off = match[0].lstrip().startswith(("(", "[", "@"))
    if rate <= 60 or _FILTER.search(before) or not (is_set_off or plainly_a_rate):
        return heading, None
    return " ".join(f"{before.rstrip(' -_')} {heading[match.end() :]}".split()), rate


def time_heading(heading: str) -> str | None:
    """None unless the heading names a time column; then its unit, or "" if it gives none."""
    words = fold(heading.lower() if re.search("(?i)[(\\[_ ][mμµu]s\\b", heading) else heading)
    if re.fullmatch("x(?: \\d+)?", words):
        return "" if re.fullmatch(r"X ?\[ ?\]", heading) else None  # EMGworks leaves the unit empty
    if unit := time_unit(heading):
        return unit if unit != "none" and len(words) > 1 and words != "min" else None
    match = re.fullmatch(
        rf"(?:(?:{_TIME})|.*time series|(?P<axis>x))(?: (?:value|in))?(?: (.+?))??(?: \d+)?", words
    )
    if not match or re.fullmatch(r"t \d+", words):  # T1 and T12 are vertebrae
        return None
    stated = "none" if "%" in heading else time_unit(match[2] or "")
    if match["axis"]:
        return stated if stated != "none" else None
    return stated or (None if match[2] and not re.fullmatch(r"[\d hms]+", match[2]) else "")


def is_counter(heading: str) -> bool:
    return heading == "#" or bool(_COUNTER.fullmatch(fold(heading)))
