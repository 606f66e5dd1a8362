"""From rows to a design: one value for each person and cell, and which factors repeat within people."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Any

import numpy as np

from ..recording import Array
from ..words import listed
from .circular import circular_mean, concentration, unwrapped
from .question import LongTable, Question, Untestable, levels_in_order

_EXTREME = 1e30  # the checks raise values to the fourth power and beyond


@dataclass(frozen=True)
class Factor:
    name: str
    levels: tuple[str, ...]
    within: bool


@dataclass(frozen=True, eq=False)
class Design:
    """Observation i belongs to `subjects[who[i]]` and has level `codes[i, j]` of factor j."""

    question: Question
    factors: tuple[Factor, ...]  # those between people come first
    subjects: tuple[str, ...]
    who: Array
    codes: Array
    values: Array  # observations, or observations × points for curves
    against: Array | None = None
    dropped: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    covariate: Array | None = None

    @property
    def within(self) -> tuple[Factor, ...]:
        return tuple(factor for factor in self.factors if factor.within)

    @property
    def between(self) -> tuple[Factor, ...]:
        return tuple(factor for factor in self.factors if not factor.within)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(factor.name for factor in self.factors)

    @property
    def is_curves(self) -> bool:
        return self.values.ndim == 2

    @property
    def units(self) -> str:
        return "cycles" if self.question.person else "people"

    def count(self, number: int) -> str:
        one = "cycle" if self.question.person else "person"
        return f"{number} {one if number == 1 else self.units}"

    @property
    def within_cells(self) -> int:
        return prod(len(factor.levels) for factor in self.within)

    @property
    def complete(self) -> Array:
        """For each subject, whether every repeated cell has a value."""
        return np.bincount(self.who, minlength=len(self.subjects)) == self.within_cells

    def cell_of(self, factors: Sequence[Factor]) -> Array:
        """Each observation's place among the combinations of these factors, the last changing fastest."""
        cells = np.zeros(len(self.who), dtype=int)
        for factor in factors:
            cells = cells * len(factor.levels) + self.codes[:, self.factors.index(factor)]
        return cells

    def wide(self) -> tuple[Array, Array]:
        """Of a complete design: subjects × repeated cells, and each subject's group."""
        table = np.empty((len(self.subjects), self.within_cells, *self.values.shape[1:]))
        table[self.who, self.cell_of(self.within)] = self.values
        groups = np.empty(len(self.subjects), dtype=int)
        groups[self.who] = self.cell_of(self.between)
        return table, groups

    def samples(self) -> list[Array]:
        """The values at each level of the only factor, in the order of the subjects."""
        return [self.values[self.codes[:, 0] == code] for code in range(len(self.factors[0].levels))]

    def is_negligible(self, spread: Any) -> bool:
        """Whether a spread is no more than the rounding error of these values."""
        return bool(np.max(np.abs(spread)) <= 1e-11 * np.abs(self.values).max())

    def complete_cases(self) -> "Design":
        """Without those who lack a repeated cell, each of whom is listed."""
        complete = self.complete
        cells = self.cell_of(self.within)
        names = cell_names(self.within)
        dropped = []
        for index in np.flatnonzero(~complete):
            present = set(cells[self.who == index])
            lacking = [name for cell, name in enumerate(names) if cell not in present]
            dropped.append(f"{self.subjects[index]}: no value for {listed(lacking, 4)}.")
        kept = complete[self.who]
        return replace(
            self,
            subjects=tuple(name for name, whole in zip(self.subjects, complete, strict=True) if whole),
            who=(np.cumsum(complete) - 1)[self.who[kept]],
            codes=self.codes[kept],
            values=self.values[kept],
            dropped=(*self.dropped, *dropped),
        )

    def straightened(self) -> "Design":
        """Timing laid on a straight line, for tests that know nothing of cycles."""
        period = self.question.period
        if period is None:
            return self
        values = unwrapped(self.values, period)
        if np.ptp(values) > period / 2:
            raise Untestable(
                "These timings are spread over more than half of the cycle.",
                "An ordinary test would take 98 % and 2 % to be far apart.",
                "Keep one synergy, compare one thing at a time, and use a circular test.",
            )
        note = "The timings lie within half a cycle, so they were laid on a line around their circular mean."
        return replace(self, values=values, notes=(*self.notes, note))

    def describe(self) -> str:
        text = self.count(len(self.subjects))
        if self.question.person:
            text += f" of {self.question.person}"
        parts = [
            f"{factor.name}: {len(factor.levels)} levels, "
            + (f"repeated in the same {self.units}" if factor.within else f"different {self.units} in each")
            for factor in self.factors
        ]
        return ". ".join([text, *parts]) + "."


def cell_names(factors: Sequence[Factor]) -> list[str]:
    return [" / ".join(levels) for levels in product(*(factor.levels for factor in factors))]


def build_design(table: LongTable, question: Question) -> Design:
    """Rows of the same person and cell are averaged, so strides and trials never count as people."""
    if question.covariate and (question.against or not question.factors):
        raise Untestable(
            f"{question.covariate} can be allowed for only where levels are compared.",
            "",
            "Choose something to compare, or relate the measure to it instead.",
        )
    second = question.against or question.covariate
    measured = [question.value, *([second] if second else [])]
    labelled = [question.subject, *question.factors]
    for name in labelled + measured:
        if (labelled + measured).count(name) > 1:
            raise Untestable(f"“{name}” is used twice.", "", "Give each column one part in the question.")
    cells, dropped = _usable_rows(table, labelled, measured)
    if not cells:
        raise Untestable(
            f"No row has a usable value of {listed(measured)}.",
            " ".join(dropped[:3]),
            "Choose another measure, or keep more of the rows.",
        )
    cells = _without_aimless_timings(cells, (question.period, question.against_period), dropped)
    subjects = tuple(dict.fromkeys(key[0] for key in cells))
    factors = [
        _factor(name, [(key[0], key[at]) for key in cells], question)
        for at, name in enumerate(labelled)
        if at
    ]
    factors.sort(key=lambda factor: factor.within)
    places = {name: index for index, name in enumerate(subjects)}
    keys = sorted(cells, key=lambda key: places[key[0]])
    codes = [[factor.levels.index(key[labelled.index(factor.name)]) for factor in factors] for key in keys]

    def means(at: int, period: float | None) -> Array:
        columns = [[row[at] for row in cells[key]] for key in keys]
        return np.array(
            [circular_mean(rows, period) if period else np.mean(rows, axis=0) for rows in columns]
        )

    notes = []
    warnings = [*_lookalikes(subjects), *(note for factor in factors for note in _lookalikes(factor.levels))]
    rows = sum(len(repeats) for repeats in cells.values())
    if rows > len(cells):
        each = ("cycle" if question.person else "person") + (" and cell" if factors else "")
        notes.append(f"{rows} rows were averaged to {len(cells)}, one for each {each}.")
    values = means(0, question.period)
    others = means(1, question.against_period) if second else None
    for name, column in zip(measured, (values, others), strict=False):
        if column is not None and column.any() and not 1 / _EXTREME < np.abs(column).max() < _EXTREME:
            raise Untestable(
                f"{name} holds numbers too large or too small to work with.",
                f"The largest is {np.abs(column).max():.3g}.",
                "Use another unit, and leave missing values blank in place of a code.",
            )
    return Design(
        question,
        tuple(factors),
        subjects,
        who=np.array([places[key[0]] for key in keys]),
        codes=np.array(codes, dtype=int).reshape(len(keys), len(factors)),
        values=values,
        against=others if question.against else None,
        dropped=tuple(dropped),
        notes=tuple(notes),
        warnings=tuple(warnings),
        covariate=others if question.covariate else None,
    )


Cells = dict[tuple[str, ...], list[tuple[Any, ...]]]


def _usable_rows(table: LongTable, labelled: list[str], measured: list[str]) -> tuple[Cells, list[str]]:
    cells: Cells = defaultdict(list)
    faults: dict[str, int] = defaultdict(int)
    keys = zip(*(table.labels(name) for name in labelled), strict=True)
    for key, row in zip(keys, zip(*(table.column(name) for name in measured), strict=True), strict=True):
        problems = [f"{name} is blank" for name, label in zip(labelled, key, strict=True) if not label]
        for name, cell in zip(measured, row, strict=True):
            if isinstance(cell, str):
                problems.append(f"{name} is “{cell}”, which is not a number")
            elif cell is None or not np.isfinite(cell).all():
                problems.append(f"{name} is missing")
        if problems:
            faults[f"{' / '.join(filter(None, key)) or 'Unlabelled'}: {listed(problems)}"] += 1
        else:
            cells[key].append(row)
    return cells, [f"{fault} ({rows} row{'s' * (rows > 1)})." for fault, rows in faults.items()]


def _without_aimless_timings(cells: Cells, periods: tuple[float | None, ...], dropped: list[str]) -> Cells:
    """Opposite timings have no mean, and rounding would otherwise invent one."""
    kept = {}
    for key, rows in cells.items():
        columns = zip(zip(*rows, strict=True), periods, strict=False)
        if any(period and concentration(column, period) < 1e-9 for column, period in columns):
            dropped.append(f"{' / '.join(key)}: the timings cancel out, so they have no mean.")
        else:
            kept[key] = rows
    if not kept:
        raise Untestable("The timings cancel out, so they have no mean.", "", "Keep one synergy.")
    return kept


def _factor(name: str, labelled: list[tuple[str, str]], question: Question) -> Factor:
    levels = levels_in_order(labelled)
    if name in question.order:
        levels = tuple(sorted(levels, key=question.order[name].index))
    if len(levels) < 2:
        raise Untestable(
            f"{name} has only one level, “{levels[0]}”.",
            "There is nothing to compare it with.",
            f"Leave {name} out, or include another level of it.",
        )
    seen = defaultdict(set)
    for subject, level in labelled:
        seen[subject].add(level)
    repeated = [subject for subject, held in seen.items() if len(held) > 1]
    if repeated and name in question.between:
        raise Untestable(
            f"{name} does not divide people into groups.",
            f"More than one level of it is given for {listed(repeated, 4)}.",
            f"If these are the same people, make {name} a within factor. If they are different people who "
            "share a name or number, give each their own.",
        )
    if not repeated and name in question.within:
        raise Untestable(
            f"{name} is not repeated within people.",
            "Nobody has more than one level of it.",
            f"Make {name} a between factor, or check that each person has the same name in all their rows.",
        )
    return Factor(name, levels, within=bool(repeated))


def _lookalikes(labels: Sequence[str]) -> list[str]:
    spellings = defaultdict(list)
    for label in labels:
        spellings["".join(label.casefold().split())].append(f"“{label}”")
    return [
        f"{listed(alike)} were taken to be different. If they are the same, spell them alike."
        for alike in spellings.values()
        if len(alike) > 1
    ]
