"""Filling many trials' labels at once: from their file and folder names, or from a sheet."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath, PureWindowsPath

from ...importers.trial_sheet import SheetRow
from ...project.people import visits_in_order
from ...project.study import Study, Trial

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
    pieces = name_parts(trial)
    text = "/".join(pieces.get(part, "") for part in ("name", "folder 1", "folder 2"))
    subject, visit = _SUBJECT.search(text), _VISIT.search(text)
    return replace(
        trial,
        subject=subject[0] if subject else trial.subject,
        visit=f"Visit {int(visit[1])}" if visit else trial.visit,
    )


def from_sheet_row(trial: Trial, row: SheetRow) -> Trial:
    labels = {label: getattr(row, label) for label in (*LABELS, "order") if getattr(row, label)}
    return replace(trial, **labels)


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
