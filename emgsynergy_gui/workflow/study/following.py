"""What follows from any edit of the trials' labels: records and the user's own columns move with them."""

from dataclasses import replace

from ...project.study import OwnColumns, Study
from .record_keeping import Moves, carry_records


def followed(before: Study, after: Study) -> Study:
    """`after`, with all that belongs to each person moved along with their trials, or removed with them."""
    after = carry_records(before, after)
    untouched = after.own_columns is before.own_columns
    if untouched and before.own_columns.rows and _labels(before) != _labels(after):
        after = replace(after, own_columns=_own_columns(before, after))
    return after


def _labels(study: Study) -> list[tuple[str, ...]]:
    return [(trial.id, trial.subject, trial.visit, trial.condition) for trial in study.trials]


def _own_columns(before: Study, after: Study) -> OwnColumns:
    """The sheet with the new names in its cells, and without the rows of those who were removed."""
    from ..statistics.own_columns import row_labels  # its table readers would delay the window

    if not after.trials:
        return OwnColumns()
    own, moves = before.own_columns, Moves.between(before, after)
    keys, labels = row_labels(own, before)
    if "subject" not in keys:
        return own
    # Where the sheet has rows of its own under a person's new name, it knows the two as different people.
    now = (found.get("subject", "") for found in row_labels(own, after)[1])
    taken = {name for name, old in zip(now, labels, strict=True) if not old["subject"]}
    rows = []
    for row, old in zip(own.rows, labels, strict=True):
        subject, cells = old["subject"], list(row)
        if subject in moves.removed:
            continue
        if (heir := moves.people.get(subject)) and (heir == subject or heir not in taken):
            new = {
                "subject": heir,
                "visit": moves.visits.get((subject, old.get("visit", ""))),
                "condition": _new_condition(before, after, subject, old.get("condition", "")),
            }
            for field, name in new.items():
                if name is not None and old.get(field) and name != old[field]:
                    cells[keys[field]] = name
        rows.append(tuple(cells))
    if not rows:
        return OwnColumns()
    return own if tuple(rows) == own.rows else replace(own, rows=tuple(rows))


def _new_condition(before: Study, after: Study, subject: str, condition: str) -> str | None:
    held = {t.id for t in before.trials if condition and (t.subject, t.condition) == (subject, condition)}
    names = {trial.condition for trial in after.trials if trial.id in held}
    return names.pop() if len(names) == 1 else None
