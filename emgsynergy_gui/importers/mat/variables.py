"""Which of a MAT file's variables are signals, and what the variables around them say."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...analysis.recording import Array
from ..event_names import named_event

Contents = dict[str, Array]

_FEWEST_SAMPLES = 20
_RATE = re.compile(
    r"(?:sampl(?:e|ing)?|samp|s|analog)?(?:rate|freq(?:uency)?)(?:hz)?|fs(?:amp(?:le)?|hz)?|sr|sf|hz"
)
_INTERVAL = re.compile(r"dt|interval|sampl(?:e|ing)(?:interval|period)")
_TIME = re.compile(r"(?:t|times?|timestamps?|timevec(?:tor)?|temps|zeit|tiempo|tempo)(?:s|sec|ms)?")
_LABELS = re.compile(
    r"(?:ch|chan|channel|muscle|col|column|signal)?s?(?:labels?|names?|titles?|headers?|descriptions?)?"
)
_UNITS = re.compile(r"units?")


@dataclass(frozen=True)
class SignalArray:
    """One matrix, or vectors that belong together."""

    name: str
    members: tuple[str, ...]


def split(name: str) -> tuple[str, str]:
    parent, _, leaf = name.rpartition(".")
    return parent, leaf


def _beside(contents: Contents, name: str, pattern: re.Pattern[str]) -> Iterator[list[Array]]:
    """Variables named by the pattern, from the variable's own structure outwards.

    "fs_emg" belongs to "emg", and comes before a plain "fs".
    """
    own = [*re.findall(r"[a-z]{3,}", name.lower()), *([] if "force" in name.lower() else ["emg"])]
    scope = name
    while scope:
        scope = split(scope)[0]
        near = {
            re.sub(r"[^a-z]", "", split(other)[1].lower()): value
            for other, value in contents.items()
            if split(other)[0] == scope and other != name
        }
        for word in [*own, ""]:
            rests = {leaf: leaf.replace(word, "", 1) for leaf in near if word in leaf}
            if found := [near[leaf] for leaf, rest in rests.items() if rest and pattern.fullmatch(rest)]:
                yield found


def _numeric(value: Array) -> bool:
    return value.dtype.kind != "U"


def is_clock(values: Array) -> bool:
    """Whether values rise in even steps, allowing for rounding."""
    if not np.all(np.abs(values) < 1e15):
        return False
    line = np.linspace(float(values[0]), float(values[-1]), len(values))
    return bool(line[1] > line[0] and np.all(np.abs(values - line) <= 1.01 * (line[1] - line[0])))


def find_choices(contents: Contents) -> list[SignalArray]:
    choices, vectors = [], defaultdict(list)
    for name, value in contents.items():
        parent, leaf = split(name)
        is_time = _TIME.fullmatch(re.sub(r"[^a-z]|emg", "", leaf.lower()))
        if (
            _numeric(value)
            and named_event(leaf, 0).kind.startswith("foot")
            and np.all(np.diff(value.ravel()) > 0)
        ):
            continue  # the times of events
        if not _numeric(value) or value.squeeze().ndim > 2 or max(value.shape, default=0) < _FEWEST_SAMPLES:
            continue
        if value.squeeze().ndim == 2 and not is_time:
            choices.append(SignalArray(name, (name,)))
        elif not is_time and not is_clock(value.ravel()):
            vectors[parent, value.size].append(name)
    # Vectors are channels side by side: the fields of one structure, or one field of several structures.
    groups = defaultdict(list)
    for (parent, _), names in vectors.items():
        outer, leaf = split(parent)[0], split(names[0])[1]
        if len(names) > 1 or not parent:
            groups[f"{parent}.*".lstrip("."), contents[names[0]].size] = names
        else:
            groups[f"{outer}.*.{leaf}".lstrip("."), 0] += names
    titles = [title for title, _ in groups]
    for (title, size), names in groups.items():
        title = f"{title} ({size} samples)" if titles.count(title) > 1 else title
        choices.append(SignalArray(title if len(names) > 1 else names[0], tuple(names)))
    return choices


def stated_rates(contents: Contents, name: str, columns: int) -> Array | None:
    """A rate for each column; None where there is none, or where several disagree."""
    if "isi" in contents and "ms" in np.char.strip(contents.get("isi_units", np.array([""]))):  # BIOPAC
        return np.full(columns, 1000 / float(contents["isi"].ravel()[0]))
    for pattern, power in ((_RATE, 1), (_INTERVAL, -1)):
        for found in _beside(contents, name, pattern):
            rates = [
                np.broadcast_to(value.ravel().astype(float) ** power, columns)
                for value in found
                if _numeric(value) and value.size in (1, columns) and np.all((value > 1e-7) & (value < 1e7))
            ]
            if rates:
                return rates[0] if all(np.allclose(rate, rates[0]) for rate in rates) else None
    return None


def stated_times(contents: Contents, name: str, samples: int) -> Array | None:
    found = (value.ravel() for near in _beside(contents, name, _TIME) for value in near if _numeric(value))
    return next((times for times in found if len(times) == samples and is_clock(times)), None)


def _texts(contents: Contents, name: str, pattern: re.Pattern[str], counts: tuple[int, ...]) -> list[str]:
    for near in _beside(contents, name, pattern):
        for value in near:
            if not _numeric(value) and value.size in counts:
                return [str(text).strip(" \0") for text in value.ravel()]
    return []


def stated_labels(contents: Contents, name: str, counts: tuple[int, ...]) -> list[str]:
    return _texts(contents, name, _LABELS, counts)


def stated_units(contents: Contents, name: str, columns: int) -> list[str]:
    units = _texts(contents, name, _UNITS, (1, columns)) or [""]
    return units * (columns // len(units))
