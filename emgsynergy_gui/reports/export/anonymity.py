"""Replaces names, file names, folders and dates in anything that is exported."""

import re
from dataclasses import fields, is_dataclass, replace
from pathlib import PurePath
from typing import Any, TypeVar

from ...project.study import Study

Value = TypeVar("Value")

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_YEAR = r"(?:19|20)\d\d"
_DATE = (
    rf"{_YEAR}[-./_]\d\d?[-./_]\d\d?|\d\d?[-./_]\d\d?[-./_]{_YEAR}|\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d"
    rf"|{_YEAR}[01]\d[0-3]\d|\d\d?\.?[ -]?{_MONTH}[ -]?{_YEAR}|{_MONTH} \d\d?,? {_YEAR}"
)
_NO_NAMES = {"subject", "sub", "patient", "participant", "person", "control", "simulated", "left", "right"}
# Fields that hold a fixed word or a colour, never something that a user typed.
_NOT_TEXT = {"kind", "tone", "look", "page", "shape", "color", "title_color"}


def _is_code(name: str) -> bool:
    """A letter or a short number identifies nobody, and replacing it would spoil other text."""
    return bool(re.fullmatch(r"[A-Za-z]?|\d{1,3}", name))


def _folded(name: str) -> str:
    return re.sub(r"[\s_]+", " ", name).casefold()


class Aliases:
    """Person 1, Trial 1, File 1 and so on, the same in every export of a study."""

    def __init__(self, study: Study) -> None:
        trials = study.trials
        labels = {_folded(label) for trial in trials for label in (trial.group, trial.visit, trial.condition)}
        subjects = dict.fromkeys(trial.subject for trial in trials)
        dated = dict.fromkeys(trial.visit for trial in trials if re.search(_DATE, trial.visit, re.IGNORECASE))
        sources = [source for trial in trials for source in trial.sources]
        files = dict.fromkeys([*(source.name for source in sources), study.own_columns.source])
        # Later entries prevail where one text is, say, both a file's and a trial's name.
        names = {source.folder: "(folder)" for source in sources if len(source.folder) > 3}
        for number, name in enumerate(files, start=1):
            stem = PurePath(name).stem
            names[name] = f"File {number}"
            if not stem.isalpha():
                names[stem] = f"File {number}"
        for number, trial in enumerate(trials, start=1):
            if _folded(trial.name) not in labels and trial.name not in files:
                names[trial.name] = f"Trial {number}"
        for note in {channel.note for trial in trials for channel in trial.channels} - {""}:
            names |= dict.fromkeys((f"({note})", f"(“{note}”)"), "(note left out)")
        names |= {visit: f"Dated visit {number}" for number, visit in enumerate(dated, start=1)}
        for number, subject in enumerate(subjects, start=1):
            words = (
                word for word in re.findall(r"[^\W\d_]{3,}", subject) if word.casefold() not in _NO_NAMES
            )
            names |= {
                w: f"Person {number}"
                for word in words
                for w in (word, word.upper())
                if _folded(w) not in labels
            }
        names |= {subject: f"Person {number}" for number, subject in enumerate(subjects, start=1)}
        self._aliases = {_folded(name): alias for name, alias in names.items() if not _is_code(name.strip())}
        longest_first = sorted(
            filter(lambda name: _folded(name) in self._aliases, names), key=len, reverse=True
        )
        known = "|".join(map(self._pattern, longest_first)) or "(?!)"
        self._finder = re.compile(rf"(?<![A-Za-z0-9])(?:({known})|(?i:{_DATE}))(?![A-Za-z0-9])")
        self._replaced: dict[str, str] = {}

    @staticmethod
    def _pattern(name: str) -> str:
        """Also finds jane_doe for Jane Doe. One plain word keeps its case, so ordinary words survive."""
        pattern = r"[\s_]+".join(map(re.escape, re.split(r"[\s_]+", name)))
        return pattern if name.isalpha() else f"(?i:{pattern})"

    def text(self, text: str) -> str:
        if text not in self._replaced:
            self._replaced[text] = self._finder.sub(
                lambda found: self._aliases.get(_folded(found[1]), "(name)") if found[1] else "(date)", text
            )
        return self._replaced[text]

    def applied_to(self, value: Value) -> Value:
        """A copy of a section, table, chart or plain collection with every text replaced."""
        changed: Any = value
        if isinstance(value, str):
            changed = self.text(value)
        elif isinstance(value, tuple | list):
            changed = type(value)(
                item if isinstance(item, float) else self.applied_to(item) for item in value
            )
        elif isinstance(value, dict):
            changed = {key: self.applied_to(item) for key, item in value.items()}
        elif is_dataclass(value) and not isinstance(value, type):
            names = [field.name for field in fields(value) if field.name not in _NOT_TEXT]
            changed = replace(value, **{name: self.applied_to(getattr(value, name)) for name in names})
        return changed
