"""Who changed: the figure and table behind a headline that counts people."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...analysis.comparison.chance import Tally
from ...charts.chart import MUTED, PALETTE, Axis, Chart, Mark, Plot, Points
from ...charts.section import Block, Table
from . import words
from .figures import level

_MOST_PRINTED = 30


@dataclass(frozen=True, eq=False)
class NamedTally:
    name: str  # of the phase, condition or factor
    subjects: Sequence[str]
    tally: Tally

    @property
    def who(self) -> list[str]:
        return [
            subject for subject, changed in zip(self.subjects, self.tally.changed, strict=True) if changed
        ]

    @property
    def how_many(self) -> str:
        return words.how_many(self.tally.count, len(self.subjects))


def counts_in_words(tallies: Sequence[NamedTally]) -> str:
    """Such as "8 of 10 people", or "at least 8 of 10 people" where the tallies differ."""
    fewest = min(tallies, key=lambda one: one.tally.count / len(one.subjects))
    same = len({one.how_many for one in tallies}) == 1
    return fewest.how_many if same else f"at least {fewest.how_many}"


def exceptions_in_words(tallies: Sequence[NamedTally]) -> str:
    """A sentence on the few who changed in a group that did not; blank if there are none."""
    who = list(dict.fromkeys(subject for one in tallies for subject in one.who))
    total = len({subject for one in tallies for subject in one.subjects})
    if not who:
        return ""
    return (
        f" {words.how_many(len(who), total)} ({words.listed(who, 3)}) {'differ' if who[1:] else 'differs'}"
        + (" somewhere" if len(tallies) > 1 else "")
        + ", too few to speak for the group."
    )


def too_few_cycles(tallies: Sequence[NamedTally]) -> list[str]:
    """A warning about those that could not have been a finding, if others could."""
    names = [one.name for one in tallies if not one.tally.can_tell]
    if not 0 < len(names) < len(tallies):
        return []
    return [f"There are too few cycles to tell a change from chance in {words.listed(names)}."]


def tally_blocks(tallies: Sequence[NamedTally], kind: str, size: str, least: float) -> list[Block]:
    """`kind` says what the tallies are of, such as "Phase", and `size` names the measure of a change."""
    summary = Table(
        "How many people changed",
        (kind, "People", "Changed", "Needed to rule out chance", "Who changed"),
        tuple(
            (
                one.name or words.UNLABELLED,
                len(one.subjects),
                one.tally.count,
                one.tally.needed,
                "Everyone"
                if one.tally.count == len(one.subjects) > 1
                else words.listed(one.who, 4) or "Nobody",
            )
            for one in tallies
        ),
    )
    rows = tuple(
        (subject, one.name, change.size, change.p, bool(changed))
        for one in tallies
        for subject, change, changed in zip(one.subjects, one.tally.changes, one.tally.changed, strict=True)
    )
    each = Table(
        "Each person against chance", ("Person", kind, size, "p", "Changed"), rows, len(rows) <= _MOST_PRINTED
    )
    return [_chart(tallies, size, least), summary, each]


def _chart(tallies: Sequence[NamedTally], size: str, least: float) -> Chart:
    spread = [np.linspace(-0.25, 0.25, len(one.subjects) + 2)[1:-1] for one in tallies]
    x = np.concatenate([column + offsets for column, offsets in enumerate(spread)])
    y = np.array([change.size for one in tallies for change in one.tally.changes])
    names = np.array([subject for one in tallies for subject in one.subjects])
    changed = np.concatenate([one.tally.changed for one in tallies])
    marks: list[Mark] = [level(least)]
    for held, color, label in (
        (changed, PALETTE[0], "Changed"),
        (~changed, MUTED, "Within chance, or small"),
    ):
        if held.any():
            who = tuple(names[held].tolist())
            marks.append(Points(x[held], y[held], color, 7, hollow=color == MUTED, label=label, names=who))
    along = Axis(
        categories=tuple(one.name or words.UNLABELLED for one in tallies), limits=(-0.5, len(tallies) - 0.5)
    )
    low, high = min(y.min(), 0), max(y.max(), 2 * least)
    up = Axis(size, (low - 0.06 * (high - low), high + 0.08 * (high - low)))
    caption = (
        "Each mark is a person. It is filled if the change is above the line and also larger than chance, "
        "which is found by shuffling that person's cycles."
    )
    return Chart(((Plot(tuple(marks), along, up),),), "Who changed", caption, row_height_mm=58)
