"""Whose a BIDS recording is and when it was made, from its name and the dataset's tables."""

import re
from contextlib import suppress
from pathlib import Path

from ...analysis.errors import InputError
from ..tables.cells import iso_date
from ..trial_sheet import SheetRow, affected_side_of
from .dataset import entities, is_recording, read_rows, sidecars

_AFFECTED = (
    r"(?:(?:more|most)_?)?(?:affected|paretic|impaired|involved)_?(?:side|leg|limb|arm)|side_?affected"
)
_LAST_SHIFTED_YEAR = "1925"  # BIDS marks dates that were shifted for privacy by putting them this early


def facts(path: Path) -> dict[str, str]:
    """What the tables say of this recording, by column. Its own row overrides its session's and person's."""
    named = entities(path)
    found: dict[str, str] = {}
    for ending, column, value in (
        ("participants.tsv", "participant_id", named["sub"]),
        ("sessions.tsv", "session_id", named.get("ses")),
        ("scans.tsv", "filename", path.name),
    ):
        for table in sidecars(path, ending)[:1] if value else ():
            for row in read_rows(table, column):
                cell = row[column].replace("\\", "/").rpartition("/")[2]
                if value in (cell, cell.removeprefix("sub-").removeprefix("ses-")):
                    found |= {name: text for name, text in row.items() if text}
    return found


def fact(known: dict[str, str], columns: str) -> str:
    return next((text for name, text in known.items() if re.fullmatch(columns, name)), "")


def recording_date(known: dict[str, str]) -> str:
    date = iso_date(known.get("acq_time", ""))
    return date if date[:4] > _LAST_SHIFTED_YEAR else ""


def unclear_side(known: dict[str, str]) -> str:
    """The affected side as written, if it cannot be understood."""
    text = fact(known, _AFFECTED)
    return text if affected_side_of(text) is None else ""


def sheet_row(path: Path) -> SheetRow | None:
    """The labels that a trial sheet would give this file. None unless it is a BIDS recording."""
    if not is_recording(path):
        return None
    named, known = entities(path), {}
    with suppress(InputError, OSError):  # reading the recording reports it
        known = facts(path)
    session, run = named.get("ses", ""), named.get("run", "")
    born = re.search(r"(?:19|20)\d\d", fact(known, "birth_?year|year_?of_?birth|yob"))
    return SheetRow(
        path,
        subject=f"sub-{named['sub']}",
        group=fact(known, "group|cohort"),
        visit=f"Visit {int(session)}" if session.isdecimal() and len(session) < 4 else session,
        condition=named.get("task", ""),
        order=int(run) if run.isdecimal() else 0,
        date=recording_date(known),
        affected_side=affected_side_of(fact(known, _AFFECTED)) or "",
        birth_year=int(born[0]) if born else None,
        diagnosis=fact(known, "diagnosis|pathology"),
    )
