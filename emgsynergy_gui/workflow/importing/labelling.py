"""Filling many trials' labels at once: from their file and folder names, or from a sheet."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import PurePath, PureWindowsPath

from ...analysis.errors import InputError
from ...analysis.words import listed
from ...importers.trial_sheet import SheetRow
from ...project.people import trials_by_visit, visit_date, visits_in_order, with_person, with_visit
from ...project.study import Study, Trial
from ..study.following import followed

LABELS = ("subject", "group", "visit", "condition")

_START, _NUMBER = r"(?<![a-z])", r"[ _-]?(\d+)(?!\d)"
_SUBJECT = re.compile(_START + r"(?:subject|subj|sub|patient|pat|participant|id)" + _NUMBER, re.IGNORECASE)
_VISIT = re.compile(_START + r"(?:visit|session|ses)" + _NUMBER, re.IGNORECASE)


def _path(text: str | PurePath) -> PureWindowsPath:
    """Windows' rules also split a POSIX path. macOS gives “ë” as two characters, and keyboards as one."""
    return PureWindowsPath(unicodedata.normalize("NFC", str(text)))


def name_parts(trial: Trial) -> dict[str, str]:
    """The pieces that a label can be taken from: enclosing folders, the name, and the words of the name."""
    folders = _path(trial.sources[0].folder).parts[::-1] if trial.sources else ()
    stem = _path(trial.name).stem
    words = [word for word in re.split(r"[\s_.-]+", stem) if word]
    return {
        **{f"folder {level}": name for level, name in enumerate(folders[:3], start=1)},
        "name": stem,
        **{f"word {number}": word for number, word in enumerate(words, start=1)},
    }


def from_name_parts(trial: Trial, parts: Mapping[str, str]) -> Trial:
    """`parts` says which piece each label takes. A trial that lacks the piece keeps its label."""
    pieces = name_parts(trial)
    return replace(trial, **{label: pieces[part] for label, part in parts.items() if part in pieces})  # type: ignore[arg-type]


def from_plain_words(trial: Trial) -> Trial:
    """Takes only what a name says outright, such as `sub-03` or `visit2`."""
    subject, visit = stated_labels(trial)
    return replace(trial, subject=subject or trial.subject, visit=visit or trial.visit)


def stated_labels(trial: Trial) -> tuple[str, str]:
    """The subject and the visit that the trial's file or folders name outright; blank where they do not."""
    pieces = name_parts(trial)
    text = "/".join(pieces.get(part, "") for part in ("name", "folder 1", "folder 2"))
    subject, visit = _SUBJECT.search(text), _VISIT.search(text)
    return subject[0] if subject else "", f"Visit {int(visit[1])}" if visit else ""


def from_sheet_row(trial: Trial, row: SheetRow) -> Trial:
    labels = {label: getattr(row, label) for label in (*LABELS, "order") if getattr(row, label)}
    return replace(trial, **labels)


def free_name(word: str, taken: Iterable[str], first: int = 1) -> str:
    """Such as “Visit 3”: the first, counting from `first`, that is not taken."""
    used = {name.casefold() for name in taken}
    return next(name for number in count(first) if (name := f"{word} {number}").casefold() not in used)


def with_sheet_details(before: Study, after: Study, rows: Mapping[str, SheetRow]) -> Study:
    """`after`, whose trials the rows (by trial id) have labelled, with the rows' details in the records."""
    after = followed(before, _with_visits_by_date(after, rows))
    dated = [(trial, rows[trial.id]) for trial in after.trials if trial.id in rows]
    # A visit that spans several days keeps its first.
    for trial, row in sorted(dated, key=lambda pair: pair[1].date, reverse=True):
        if details := _given(row, "birth_year", "diagnosis"):
            after = with_person(after, trial.subject, **details)
        if details := _given(row, "date", "examiner", "walking_aids"):
            after = with_visit(after, trial.subject, trial.visit, **details)
    for subject, (side, *others) in _stated_sides(after, rows).items():
        after = after if others else with_person(after, subject, affected_side=side)
    return after


def _stated_sides(study: Study, rows: Mapping[str, SheetRow]) -> dict[str, list[str]]:
    sides = defaultdict(set)
    for trial in study.trials:
        if trial.id in rows and rows[trial.id].affected_side:
            sides[trial.subject].add(rows[trial.id].affected_side)
    return {subject: sorted(own) for subject, own in sides.items()}


def side_problems(study: Study, rows: Mapping[str, SheetRow]) -> list[InputError]:
    """For each person whose trials' rows disagree, which a sheet with no subject column cannot show alone."""
    return [
        InputError(
            f"The sheet’s affected side for {subject} was not used.",
            f"The rows of their trials say {listed(sides)}.",
            "If the trials are different people’s, give each their subject. Otherwise correct the sheet.",
            place="study",
        )
        for subject, sides in _stated_sides(study, rows).items()
        if len(sides) > 1
    ]


def _given(row: SheetRow, *names: str) -> dict[str, object]:
    return {name: getattr(row, name) for name in names if getattr(row, name)}


def _with_visits_by_date(study: Study, rows: Mapping[str, SheetRow]) -> Study:
    """Where a sheet gives dates but no visits, each of a person's days is a visit."""
    dates = {trial_id: row.date for trial_id, row in rows.items() if row.date and not row.visit}
    names: dict[str, str] = {}
    for subject, visits in trials_by_visit(study).items():
        own = {trial.id: dates[trial.id] for trial in visits.get("", ()) if trial.id in dates}
        others = [name for name, trials in visits.items() if any(trial.id not in own for trial in trials)]
        known = {visit_date(study, subject, name): name for name in others}
        if len((set(own.values()) | set(known)) - {""}) < 2 and not any(others):
            continue
        for day in sorted(set(own.values()) - set(known)):
            known[day] = free_name("Visit", [*others, *known.values()], len(others) + 1)
        names |= {trial_id: known[day] for trial_id, day in own.items()}
    return study.with_trials(names, lambda trial: replace(trial, visit=names[trial.id])) if names else study


def row_for(trial: Trial, rows: Sequence[SheetRow]) -> SheetRow | None:
    """The one row that names the trial's file, with or without its extension and folders."""
    name = _path(trial.sources[0].name if trial.sources else trial.name)
    wanted = {name.name.casefold(), name.stem.casefold()}
    named = [row for row in rows if _path(row.file).name.casefold() in wanted]
    if len(named) > 1 and trial.sources:
        folders = _path(trial.sources[0].folder).parts
        for depth in (1, 2, 3):
            if len(named) > 1:
                named = [row for row in named if _path(row.file).parent.parts[-depth:] == folders[-depth:]]
    return named[0] if len(named) == 1 else None


def visit_dates(study: Study, subject: str) -> dict[str, list[str]]:
    """The person's visits with included trials, earliest first, each with the days that its files give."""
    days: dict[str, set[str]] = defaultdict(set)
    for trial in study.trials:
        if trial.subject == subject and trial.included:
            days[trial.visit] |= {trial.recorded_on} - {""}
    return {visit: sorted(days[visit]) for visit in visits_in_order(study, subject) if visit in days}


def latest_visit(study: Study, among: Sequence[Trial]) -> tuple[Trial, ...]:
    """Of these trials, those of the first person's latest visit, which is what a clinic looks at."""
    own = [trial for trial in among if trial.subject == among[0].subject]
    if not own:
        return ()
    visits = [visit for visit in visit_dates(study, own[0].subject) if any(t.visit == visit for t in own)]
    return tuple(trial for trial in own if trial.visit == (visits or [own[0].visit])[-1])
