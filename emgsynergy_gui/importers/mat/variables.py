"""What the variables around a MAT file's signals say of them: rate, times, names, sides and units."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...analysis.muscles import names_muscle
from ...analysis.recording import Array
from .unpack import DOT, UNIT, UNREAD

Contents = dict[str, Array]

# These match a variable's name in small letters, without digits or punctuation.
RATE = re.compile(
    r"(?:sampl(?:e|ing)?|samp|s|analog|acq)?(?:rate|freq(?:uency)?)(?:hz)?|fs(?:amp(?:le)?|hz)?|sr|sf|hz"
)
TIME = re.compile(
    r"(?:t|(?:all)?times?|timestamps?|time(?:vec(?:tor)?|axis)|temps|zeit|tiempo|tempo)(?:s|sec|ms)?|xs"
)
_INTERVAL = re.compile(r"dt|interval|sampl(?:e|ing)(?:interval|period)")
_START = re.compile(r"firstsampletime")
_CHANNEL = (
    "(?:ch|chn|chan|channel|mus|musc|muscle|col|column|signal|sensor|electrode|source|var|variable|data)"
)
_LABELS = re.compile(
    rf"(?:{_CHANNEL}s?)?(?:labels?|lbls?|names?|titles?|headers?|descriptions?|list|order|legend)?"
    r"|textdata|montage|muskeln?|musculos|muscoli|noms?|nombres?|nomi|namen"
)
_SIDES = re.compile(rf"(?:{_CHANNEL}s?|body)?(?:sides?(?:info)?|laterality)|seiten?|cotes?|lados?|lat[oi]")
_UNITS = re.compile(rf"(?:{_CHANNEL}s?)?units?")
_CHANNEL_COUNT = re.compile(r"(?:n|nb|num|no|numberof|nrof)?(?:ch|chan|channel|muscle)s?(?:count)?")
_SAMPLE_COUNT = re.compile(r"pnts|(?:n|nb|num|numberof|nrof)(?:samples|points|pts)")
_ELEMENT = re.compile(r"(.*)\(\d+\)")


def split(name: str) -> tuple[str, str]:
    parent, _, leaf = name.rpartition(".")
    return parent, leaf


def shown(name: str) -> str:
    return name.replace(DOT, ".")


def letters(name: str) -> str:
    return re.sub(r"[^a-z]", "", name.lower())


def is_text(value: Array) -> bool:
    return value.dtype.kind == "U"


def is_clock(values: Array) -> bool:
    """Whether values rise in even steps, allowing for rounding."""
    if not np.all(np.abs(values) < 1e15):
        return False
    line = np.linspace(float(values[0]), float(values[-1]), len(values))
    return bool(line[1] > line[0] and np.all(np.abs(values - line) <= 1.01 * (line[1] - line[0])))


def _strings(value: Array) -> list[str]:
    return [str(text).strip(" \0") for text in value.ravel()]


class Variables:
    """A file's arrays by full name, such as "trial(2).emg", looked up from one of them outwards."""

    def __init__(self, contents: Contents) -> None:
        self.arrays = {name: value for name, value in contents.items() if not name.endswith((UNIT, UNREAD))}
        self.unread = [name.removesuffix(UNREAD) for name in contents if name.endswith(UNREAD)]
        self._column_units = {name: value for name, value in contents.items() if name.endswith(UNIT)}
        self._scopes: dict[str, dict[str, Array]] = defaultdict(dict)
        listed = defaultdict(list)
        for name, value in self.arrays.items():
            parent, leaf = split(name)
            self._scopes[parent][leaf] = value
            if is_text(value) and value.size == 1 and (element := _ELEMENT.fullmatch(parent)):
                listed[split(element[1])[0], leaf, element[1]].append(value.item())
        # A structure for each channel, such as EEGLAB's chanlocs(3).labels, gives a list.
        for (scope, leaf, structure), texts in listed.items():
            if re.match(f"(?i){_CHANNEL}|info|header", split(structure)[1]):
                self._scopes[scope].setdefault(f"channel {leaf}", np.array(texts))

    def _scopes_of(self, name: str) -> Iterator[dict[str, Array]]:
        """From the variable's own structure outwards, each with the header that lies in it."""
        scope = name
        while scope:
            scope = split(scope)[0]
            yield self._scopes.get(scope, {})
            for header in ("hdr", "header", "Header", "info", "Info", "meta", "metadata", "params"):
                yield self._scopes.get(f"{scope}.{header}".lstrip("."), {})

    def _beside(
        self, name: str, pattern: re.Pattern[str], *, own_only: bool = False
    ) -> Iterator[list[Array]]:
        """Variables named by the pattern. "fs_emg" belongs to "emg", and comes before a plain "fs"."""
        own = [letters(split(name)[1]), *re.findall(r"[a-z]{3,}", name.lower())]
        own += [] if "force" in name.lower() else ["emg"]
        for scope in self._scopes_of(name):
            near = [(letters(leaf), value) for leaf, value in scope.items() if value is not self.arrays[name]]
            for word in [*dict.fromkeys(filter(None, own)), ""]:
                rests = ((leaf.replace(word, "", 1), value) for leaf, value in near if word in leaf)
                if found := [value for rest, value in rests if rest and pattern.fullmatch(rest)]:
                    yield found
            if own_only:
                return

    def _numbers(self, name: str, pattern: re.Pattern[str]) -> Iterator[Array]:
        return (value.ravel() for near in self._beside(name, pattern) for value in near if not is_text(value))

    def _lists(self, name: str, pattern: re.Pattern[str], *, own_only: bool = False) -> list[list[str]]:
        found = self._beside(name, pattern, own_only=own_only)
        return [_strings(value) for near in found for value in near if is_text(value)]

    def rates(self, name: str, columns: int) -> Array | None:
        """A rate for each column; None where there is none, or where several disagree."""
        arrays = self.arrays
        if "isi" in arrays and "ms" in np.char.strip(arrays.get("isi_units", np.array([""]))):  # BIOPAC
            return np.full(columns, 1000 / float(arrays["isi"].ravel()[0]))
        for pattern, power in ((RATE, 1), (_INTERVAL, -1)):
            for found in self._beside(name, pattern):
                rates = [
                    np.broadcast_to(value.ravel().astype(float) ** power, columns)
                    for value in found
                    if not is_text(value)
                    and value.size in (1, columns)
                    and np.all((value > 1e-7) & (value < 1e7))
                ]
                if rates:
                    return rates[0] if all(np.allclose(rate, rates[0]) for rate in rates) else None
        return None

    def times(self, name: str, samples: int) -> Array | None:
        parent, leaf = split(name)
        # FieldTrip has time{2} for trial{2}.
        own = self._scopes[parent].get(re.sub(r".*(?=\(\d+\)$)", "time", leaf, count=1))
        found = [
            *([] if own is None or own is self.arrays[name] else [own.ravel()]),
            *self._numbers(name, TIME),
        ]
        return next((t for t in found if len(t) == samples and not is_text(t) and is_clock(t)), None)

    def start_s(self, name: str) -> float:
        return next((float(value[0]) for value in self._numbers(name, _START) if value.size == 1), 0.0)

    def label_lists(self, name: str, *, own_only: bool = False) -> list[list[str]]:
        """Texts that may name the channels: first by their variable's name, then by naming muscles."""
        found = self._lists(name, _LABELS, own_only=own_only)
        for scope in () if own_only else self._scopes_of(name):
            texts = (_strings(v) for v in scope.values() if is_text(v) and 1 < v.size <= 256)
            found += [each for each in texts if 2 * sum(map(names_muscle, each)) >= len(each)]
        return found

    def sides(self, name: str, columns: int) -> list[str]:
        """One for each column, one for all, or none."""
        return next((texts for texts in self._lists(name, _SIDES) if len(texts) in (1, columns)), [])

    def units(self, name: str, columns: int) -> list[str]:
        if name + UNIT in self._column_units:
            return _strings(self._column_units[name + UNIT]) * columns
        units = next((texts for texts in self._lists(name, _UNITS) if len(texts) in (1, columns)), [""])
        return units * (columns // len(units))

    def channel_counts(self, name: str) -> set[int]:
        counts = {int(value[0]) for value in self._numbers(name, _CHANNEL_COUNT) if value.size == 1}
        return counts or {len(labels) for labels in self.label_lists(name)[:1]}

    def sample_counts(self, name: str) -> set[int]:
        counts = {int(value[0]) for value in self._numbers(name, _SAMPLE_COUNT) if value.size == 1}
        return counts or {times.size for times in self._numbers(name, TIME)}

    def settings(self, name: str) -> list[tuple[str, str]]:
        """The single texts and numbers around a variable, by their names."""
        single = ((leaf, v) for scope in self._scopes_of(name) for leaf, v in scope.items() if v.size == 1)
        return [(leaf, v.item() if is_text(v) else f"{v.item():.12g}") for leaf, v in single]
