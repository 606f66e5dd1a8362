"""What is asked, and of which table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from ..dates import in_time_order
from ..errors import InputError

NOT_STATED = "(not stated)"
ALPHA = 0.05


@dataclass(frozen=True, eq=False)
class LongTable:
    """A row an observation. A cell is a label, a number, a curve over the cycle, or None where missing."""

    columns: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]

    def column(self, name: str) -> list[Any]:
        if name not in self.columns:
            raise InputError(
                f"The table has no column named “{name}”.",
                f"Its columns are {', '.join(self.columns)}.",
                "Use one of those names.",
            )
        index = self.columns.index(name)
        return [row[index] for row in self.rows]

    def labels(self, name: str) -> list[str]:
        return ["" if cell is None else str(cell) for cell in self.column(name)]

    def levels(self, name: str) -> tuple[str, ...]:
        return ordered_levels(label or NOT_STATED for label in self.labels(name))

    def keeping(self, name: str, levels: Iterable[str]) -> "LongTable":
        wanted = set(levels)
        labelled = zip(self.rows, self.labels(name), strict=True)
        return LongTable(
            self.columns, tuple(row for row, label in labelled if (label or NOT_STATED) in wanted)
        )


@dataclass(frozen=True)
class Question:
    value: str  # the column that is analysed
    subject: str  # the column that names the independent unit
    factors: tuple[str, ...] = ()
    within: tuple[str, ...] = ()  # factors declared repeated; undeclared ones are worked out from the rows
    between: tuple[str, ...] = ()
    against: str = ""  # a second column of numbers, to correlate with
    test: str = ""  # a key of the registry; blank for the proposed test
    post_hoc: Literal["", "tukey", "holm"] = ""
    period: float | None = None  # of values that go round, such as 100 for % of a gait cycle
    against_period: float | None = None
    closed_curves: bool = False  # a curve's end meets its start, as in walking
    person: str = ""  # set when the units are this one person's cycles
    order: dict[str, tuple[str, ...]] = field(default_factory=dict)  # of a factor's levels, where known
    seed: int = 0
    covariate: str = ""  # a column of numbers to allow for


class Untestable(InputError):
    """These data cannot carry this test. The remedy names an alternative."""


def ordered_levels(labels: Iterable[str]) -> tuple[str, ...]:
    """By number or by time (Pre before Post) where the names settle it, else in order of appearance."""
    levels = tuple(dict.fromkeys(labels))
    if (numbers := level_numbers(levels)) is not None:
        return tuple(level for _, level in sorted(zip(numbers, levels, strict=True)))
    in_time = in_time_order(levels)
    return tuple(in_time) if in_time == in_time_order(levels[::-1]) else levels


def levels_in_order(labelled: Iterable[tuple[str, str]]) -> tuple[str, ...]:
    """Of subjects and their levels. Whoever has most leads, so that one missed visit reorders nothing."""
    held: dict[str, dict[str, None]] = {}
    for subject, level in labelled:
        held.setdefault(subject, {})[level] = None
    return ordered_levels(level for own in sorted(held.values(), key=len, reverse=True) for level in own)


def level_numbers(levels: tuple[str, ...]) -> list[float] | None:
    """2 and 10 for "Visit 2" and "Visit 10"; None unless the labels are alike but for a number."""
    # A hyphen after a letter joins words ("week-2"); elsewhere it is a minus sign.
    found = [re.fullmatch(r"(\D*?)((?:(?<!\w)-)?\d+(?:[.,]\d+)?)(\D*)", level) for level in levels]
    matches = [match for match in found if match]
    if len(matches) < len(levels) or len({(match[1], match[3].removesuffix("s")) for match in matches}) != 1:
        return None
    numbers = [float(match[2].replace(",", ".")) for match in matches]
    return numbers if len(set(numbers)) == len(numbers) else None
