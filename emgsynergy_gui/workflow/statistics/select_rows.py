"""The rows of the tidy table that a query is about, and what was mixed or dropped on the way."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import isfinite
from statistics import fmean

from ...analysis.errors import InputError
from ...analysis.statistics.circular import circular_mean
from ...analysis.statistics.question import NOT_STATED, LongTable, Question
from ...analysis.words import listed
from .measures import Measures
from .query import Query, levels_of
from .variables import CYCLE, LABELS, SUBJECT, SYNERGY, TRIAL, TRIAL_NUMBER, VARIANT, Place, Reading, Variable


@dataclass(frozen=True, eq=False)
class SelectedRows:
    table: LongTable
    question: Question
    scope: str  # the rows that were kept, in words
    notes: tuple[str, ...]
    dropped: tuple[str, ...]
    curve_axis: str


def pick(measures: Measures, query: Query) -> SelectedRows:
    variable, other = _variable(measures, query.measure), None
    readings = _kept(measures, variable.readings, query)
    columns, values = [variable.name], [[value for _, value in readings]]
    dropped = _kept(measures, variable.dropped, query, blanks_pass=True)
    if query.against:
        other = _variable(measures, query.against)
        columns.append(f"{other.name} ({other.source})" if other.name == variable.name else other.name)
        partners = _kept(measures, other.readings, query)
        values.append(_partners(readings, partners, other, same_source=other.source == variable.source))
        dropped += _kept(measures, other.dropped, query, blanks_pass=True)
        paired = {place.subject for place, _ in (*readings, *dropped)}
        dropped += [
            (place, f"{place.subject}: {variable.name} is missing.")
            for place, _ in partners
            if place.subject not in paired
        ]
    # Only the labels in use, so that a column of the user's cannot be mistaken for a measure of its name.
    names = [name for name in measures.columns if name in LABELS or name in query.factors]
    columns = [f"{name} (measure)" if name in names else name for name in columns]
    places = [measures.columns.index(name) for name in names]
    labels = (measures.labels_of(place._replace(cycle=_cycle_name(place))) for place, _ in readings)
    rows = [(*(own[at] for at in places), *found) for own, *found in zip(labels, *values, strict=True)]
    table = LongTable((*names, *columns), tuple(rows))
    question = Question(
        columns[0],
        CYCLE if measures.person else SUBJECT,
        query.factors,
        against=columns[1] if other else "",
        test=query.test,
        post_hoc=query.post_hoc,
        period=variable.period,
        against_period=other.period if other else None,
        closed_curves=variable.closed,
        person=measures.person,
        order=levels_of(measures, [variable]),
    )
    scope = "; ".join(_kept_in_words(name, held) for name, held in query.kept.items() if held)
    notes = dict.fromkeys((*_mixed(table, question), *variable.notes, *(other.notes if other else ())))
    lines = dict.fromkeys((*(line for _, line in dropped), *measures.problems))
    return SelectedRows(table, question, scope, tuple(notes), tuple(lines), variable.curve_axis)


def _variable(measures: Measures, key: str) -> Variable:
    if variable := measures.variable(key):
        return variable
    raise InputError(
        f"{key.partition('/')[2] or key} is not among the current measures.",
        "The analysis, comparison or spreadsheet that gave it has changed or has been removed.",
        "Choose another measure.",
    )


def _kept(
    measures: Measures, readings: Sequence[Reading], query: Query, *, blanks_pass: bool = False
) -> list[Reading]:
    """A filter on a label that these readings never carry lets them all through."""
    rows = [(reading, measures.labels_of(reading[0])) for reading in readings]
    carried = [any(labels[at] for _, labels in rows) for at in range(len(measures.columns))]
    for at, name in enumerate(measures.columns):
        if query.kept.get(name) and carried[at]:
            wanted = {*query.kept[name], *([NOT_STATED] if blanks_pass else [])}
            rows = [(reading, labels) for reading, labels in rows if (labels[at] or NOT_STATED) in wanted]
    return [reading for reading, _ in rows]


def _kept_in_words(name: str, held: tuple[str, ...]) -> str:
    text = listed(held, 4)
    speak_for_themselves = NOT_STATED not in held and all(any(map(str.isalpha, level)) for level in held)
    return text if name in LABELS and speak_for_themselves else f"{name} {text}"


def _cycle_name(place: Place) -> str:
    parts = place.visit, place.condition, place.trial, place.side, f"cycle {place.cycle}"
    return " · ".join(filter(None, parts)) if place.cycle else ""


def _partners(
    readings: Sequence[Reading], others: Sequence[Reading], other: Variable, *, same_source: bool
) -> list[float | None]:
    """For each reading, the mean of the other measure wherever the labels that both carry agree."""
    # Different sources name their synergies, and number their cycles, in their own ways.
    ignored = () if same_source else tuple(map(LABELS.index, (SYNERGY, VARIANT, CYCLE)))
    cycles = same_source and all(place.cycle for place, _ in (*readings, *others))
    by_subject: dict[tuple[str, str], list[Reading]] = defaultdict(list)
    for place, value in others:
        if isinstance(value, float) and isfinite(value):
            by_subject[place.subject, place.cycle if cycles else ""].append((place, value))
    partners: list[float | None] = []
    for place, _ in readings:
        carried = [at for at, label in enumerate(place) if label and at not in ignored]
        near = by_subject[place.subject, place.cycle if cycles else ""]
        if found := [value for own, value in near if all(own[at] in ("", place[at]) for at in carried)]:
            partners.append(float(circular_mean(found, other.period)) if other.period else fmean(found))
        else:
            partners.append(None)
    return partners


def _mixed(table: LongTable, question: Question) -> list[str]:
    """Says what was averaged within a person, and what was pooled across people, without being compared."""
    cells = list(zip(*(table.labels(name) for name in (question.subject, *question.factors)), strict=True))
    averaged, pooled = [], []
    for name in LABELS[1:]:
        if name in (*question.factors, question.subject, TRIAL_NUMBER):
            continue
        labelled = set(zip(cells, table.labels(name), strict=True))
        shared = {(cell[1:], label) for cell, label in labelled}
        if len(labelled) > len(set(cells)):
            averaged.append(name.lower())
        elif name not in (TRIAL, CYCLE) and len(shared) > len({cell[1:] for cell in cells}):
            pooled.append(name.lower())
    notes = [f"Values were averaged over {listed(averaged)}."] if averaged else []
    return notes + ([f"Values that differ in {listed(pooled)} were taken together."] if pooled else [])
