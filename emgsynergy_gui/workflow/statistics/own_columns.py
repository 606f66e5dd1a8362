"""The user's own spreadsheet, joined to the study by subject and any other label that it names."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...analysis.errors import InputError
from ...analysis.words import listed
from ...importers.sheet import read_sheet
from ...importers.tables.cells import fold, is_missing
from ...project.planning import plan
from ...project.study import OwnColumns, Study
from .limbs import LIMB, limbs_of
from .variables import LABELS, OWN, Place, Variable, numbers_in

_HEADINGS = {
    "subject": (
        "subject",
        "subject id",
        "participant",
        "participant id",
        "patient",
        "patient id",
        "person",
        "id",
    ),
    "visit": ("visit", "session"),
    "condition": ("condition",),
    "trial": ("trial", "file"),
    "trial_number": ("trial number", "order"),
    "side": ("side", "leg"),
    "direction": ("direction",),
}
_SIDES = {"l": "Left", "left": "Left", "r": "Right", "right": "Right"}
# A column of whole numbers with no more levels than this, such as a severity grade, can also form groups.
_MOST_GRADES = 6


@dataclass(frozen=True, eq=False)
class Grouping:
    """A column of labels, which can be compared or filtered by."""

    name: str
    labels: dict[str, list[tuple[Place, str]]]  # by subject
    against_side: bool = False  # the labels name a side, and a row is on that side or the other

    def label_of(self, place: Place) -> str:
        """Blank where the sheet has no label for this place, or several."""
        found = {
            label
            for own, label in self.labels.get(place.subject, ())
            if all(a == b for a, b in zip(own, place, strict=True) if a and b)
        }
        label = found.pop() if len(found) == 1 else ""
        if not self.against_side:
            return label
        return (
            ("Same side" if _SIDES[label.casefold()] == place.side else "Other side")
            if label and place.side
            else ""
        )


@dataclass(frozen=True, eq=False)
class Joined:
    variables: tuple[Variable, ...] = ()
    groupings: tuple[Grouping, ...] = ()
    keys: tuple[str, ...] = ()  # the sheet's columns that it was joined by
    unmatched: tuple[str, ...] = ()  # rows that fit nothing in the study, or repeat another


def read_own_columns(path: Path, study: Study) -> OwnColumns:
    columns, rows = read_sheet(path)
    own = OwnColumns(path.name, tuple(columns), tuple(tuple(row) for row in rows))
    joined = join(own, study)
    if not joined.keys:
        raise InputError(
            f"{path.name} names nobody in this study.",
            f"The study's subjects are {listed(list(dict.fromkeys(t.subject for t in study.trials)), 5)}.",
            "Give the sheet a column called Subject that holds those names.",
        )
    if not joined.variables and not joined.groupings:
        raise InputError(
            f"{path.name} has nothing to add.",
            " ".join(joined.unmatched[:2]) or f"It holds only {listed(joined.keys)}.",
            "Add a column for each value, and use the study's own labels in the others.",
        )
    return own


def join(own: OwnColumns, study: Study) -> Joined:
    known = _known_labels(study)
    keys = _key_columns(own, known["subject"])
    if "subject" not in keys:
        return Joined(unmatched=(f"{own.source} names nobody in this study.",) if own.rows else ())
    groups = {trial.subject: trial.group for trial in study.trials}
    placed, unmatched = [], []
    for line, row in enumerate(own.rows):
        cells = {field: row[column] for field, column in keys.items() if row[column] or field == "subject"}
        labels = {field: _label(cell, known[field]) for field, cell in cells.items()}
        if unknown := [
            f"{own.columns[keys[field]]} “{cells[field]}”" for field in labels if not labels[field]
        ]:
            unmatched.append(f"{own.source}: the study has no {' or '.join(unknown)}.")
        else:
            placed.append((Place(**labels, group=groups[labels["subject"]]), line))
    repeats = Counter(place for place, _ in placed)
    unmatched += [
        f"{own.source}: {count} rows for {' · '.join(filter(None, place._replace(group='')))} are averaged."
        for place, count in repeats.items()
        if count > 1
    ]
    listed_people = {place.subject for place, _ in placed}
    absent = tuple(
        (Place(s, g), f"{s} is not in {own.source}.") for s, g in groups.items() if s not in listed_people
    )
    variables, groupings = [], []
    for column, name in enumerate(_distinct_names(own.columns, (LIMB,) if limbs_of(study).labels else ())):
        texts = [row[column] for row in own.rows]
        filled = [(place, texts[line]) for place, line in placed if not is_missing(texts[line])]
        if column in keys.values() or not filled:
            continue
        values = numbers_in(texts, own.columns[column], own.source)
        readings = tuple((place, values[line]) for place, line in placed)
        numbers = [value for _, value in readings if isinstance(value, float)]
        if numeric := 2 * len(numbers) > len(filled):
            meaning = f"Your own column, from {own.source}."
            variables.append(Variable(OWN + name, name, own.source, readings, meaning, dropped=absent))
        if not numeric or (
            len(set(numbers)) <= min(_MOST_GRADES, len(numbers) - 1) and all(n.is_integer() for n in numbers)
        ):
            groupings += _groupings(f"{name} (as groups)" if numeric else name, filled)
    names = tuple(own.columns[column] for column in keys.values())
    return Joined(tuple(variables), tuple(groupings), names, tuple(dict.fromkeys(unmatched)))


def row_labels(own: OwnColumns, study: Study) -> tuple[dict[str, int], list[dict[str, str]]]:
    """The key columns by field, and for each row the study's own label in each; blank where it has none."""
    known = _known_labels(study)
    keys = _key_columns(own, known["subject"])
    return keys, [{field: _label(row[at], known[field]) for field, at in keys.items()} for row in own.rows]


def _distinct_names(headings: Sequence[str], more_taken: Sequence[str]) -> list[str]:
    """Unlike each other, and unlike the tidy table's own columns."""
    names: list[str] = []
    for number, heading in enumerate(headings, start=1):
        taken = heading.capitalize() in (*LABELS, *more_taken, "Source", "Measure", "Value")
        name = f"{heading} (own)" if taken else heading or f"Column {number}"
        names.append(f"{name} (column {number})" if name in names else name)
    return names


def _groupings(name: str, filled: Sequence[tuple[Place, str]]) -> list[Grouping]:
    labels, spellings = defaultdict(list), dict[str, str]()
    for place, cell in filled:
        labels[place.subject].append((place, spellings.setdefault(cell.casefold(), cell)))
    found = [Grouping(name, dict(labels))]
    if spellings.keys() <= _SIDES.keys():
        found.append(Grouping(f"Side against {name}", dict(labels), against_side=True))
    return found


def _known_labels(study: Study) -> dict[str, dict[str, str]]:
    """For each kind of label, the study's own spelling of whatever a sheet may say."""
    trials = study.trials
    labels = {
        "subject": [trial.subject for trial in trials],
        "visit": [trial.visit for trial in trials],
        "condition": [t.condition for t in trials] + [unit.labels.condition for unit in plan(study).units],
        "trial": [trial.name for trial in trials],
        "trial_number": [str(trial.order) for trial in trials],
        "direction": list({event.direction for trial in trials for event in trial.events}),
    }
    known = {
        field: _spellings(set(found) - {""}, by_number=field == "visit") for field, found in labels.items()
    }
    return {**known, "side": _SIDES}


def _spellings(labels: set[str], *, by_number: bool) -> dict[str, str]:
    """Case, spaces and leading zeros do not matter, unless they are what tells two labels apart."""
    loose = defaultdict(set)
    for label in labels:
        loose[_loosely(label)].add(label)
        if by_number and len(digits := [word for word in _loosely(label).split() if word.isdecimal()]) == 1:
            loose[digits[0]].add(label)
    return {
        **{key: found.pop() for key, found in loose.items() if key and len(found) == 1},
        **{label: label for label in labels},
    }


def _loosely(label: str) -> str:
    return " ".join(str(int(word)) if word.isdecimal() else word for word in fold(label).split())


def _label(cell: str, known: dict[str, str]) -> str:
    return (
        known.get(cell)
        or known.get(_loosely(cell))
        or known.get(_loosely(cell.rpartition(".")[0] if cell[-1:].isalpha() else ""), "")
    )


def _key_columns(own: OwnColumns, subjects: dict[str, str]) -> dict[str, int]:
    """Found by their headings. The subjects' column may have any heading, unless it holds bare numbers."""
    headings = [fold(heading) for heading in own.columns]
    keys = {
        field: next(headings.index(name) for name in names if name in headings)
        for field, names in _HEADINGS.items()
        if any(name in headings for name in names)
    }
    named = keys.pop("subject", None)
    hits = [
        sum(
            bool(_label(row[column], subjects))
            for row in own.rows
            if column == named or not row[column].isdecimal()
        )
        for column in range(len(headings))
    ]
    if not any(hits):
        return {}
    subject = named if named is not None and hits[named] else hits.index(max(hits))
    return {"subject": subject, **{field: column for field, column in keys.items() if column != subject}}
