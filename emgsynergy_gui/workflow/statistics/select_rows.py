"""The rows of the tidy table that a query is about, and what was mixed or dropped on the way."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import isfinite
from statistics import fmean

from ...analysis.errors import InputError
from ...analysis.statistics.circular import circular_mean
from ...analysis.statistics.question import NOT_STATED, LongTable, Question
from ...analysis.words import listed
from .cautions import mixing_notes, uneven_averages, warnings_of
from .limbs import LIMB, LIMBS
from .measures import Measures
from .query import Query, levels_of
from .variables import CYCLE, LABELS, SUBJECT, SYNERGY, VARIANT, Place, Reading, Variable


@dataclass(frozen=True, eq=False)
class SelectedRows:
    table: LongTable
    question: Question
    scope: str  # the rows that were kept, in words
    notes: tuple[str, ...]
    dropped: tuple[str, ...]
    curve_axis: str
    warnings: tuple[str, ...]


def pick(measures: Measures, query: Query) -> SelectedRows:
    variable, other = _variable(measures, query.measure), None
    readings = _kept(measures, variable.readings, query)
    columns, values = [variable.name], [[value for _, value in readings]]
    dropped = _kept(measures, variable.dropped, query, blanks_pass=True)
    if query.against or query.covariate:
        other = _variable(measures, query.against or query.covariate)
        columns.append(f"{other.name} ({other.source})" if other.name == variable.name else other.name)
        # A covariate follows the rows of the measure, so it needs no choosing of its own.
        partners = _kept(measures, other.readings, query) if query.against else other.readings
        values.append(_partners(readings, partners, other, same_source=other.source == variable.source))
    if other and query.against:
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
        against=columns[1] if query.against else "",
        test=query.test,
        post_hoc=query.post_hoc,
        period=variable.period,
        against_period=other.period if other and query.against else None,
        closed_curves=variable.closed,
        person=measures.person,
        order=levels_of(measures, [variable]),
        covariate=columns[1] if query.covariate else "",
    )
    scope = "; ".join(_kept_in_words(name, held) for name, held in query.kept.items() if held)
    kept, used = [place for place, _ in readings], [variable, *([other] if other else [])]
    notes = [
        *mixing_notes(table, question, by_limb=LIMB in query.factors or bool(query.kept.get(LIMB))),
        *(note for each in used for note in each.notes),
    ]
    if query.kept.get(LIMB) and (
        controls := _people(p for p in kept if p.subject in measures.limbs.controls)
    ):
        notes.insert(0, f"With no affected side, {listed(controls, 4)} gave both limbs.")
    warnings = [text for each in used for text in warnings_of(measures, query, each, kept)]
    warnings += uneven_averages(table, question)
    lines = [*_without_limb(measures, variable, query), *(line for _, line in dropped), *measures.problems]
    return SelectedRows(
        table, question, scope, _once(notes), _once(lines), variable.curve_axis, _once(warnings)
    )


def _once(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))


def _people(places: Iterable[Place]) -> tuple[str, ...]:
    return _once(place.subject for place in places)


def _without_limb(measures: Measures, variable: Variable, query: Query) -> list[str]:
    """Who is left out only because the question goes by the affected side."""
    if not measures.limbs.labels or not (LIMB in query.factors or query.kept.get(LIMB)):
        return []
    factors = tuple(name for name in query.factors if name != LIMB)
    either = _kept(measures, variable.readings, replace(query, factors=factors, kept=query.kept | {LIMB: ()}))
    kept = _people(place for place, _ in _kept(measures, variable.readings, query))
    absent = [name for name in _people(place for place, _ in either) if name not in kept]
    stated = {subject for subject, _ in measures.limbs.labels}
    causes = {
        "no affected side is stated (set it in Study)": [name for name in absent if name not in stated],
        "no result for that limb": [name for name in absent if name in stated],
    }
    return [f"{listed(names, 8)}: {cause}." for cause, names in causes.items() if names]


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
        if name == LIMB and measures.limbs.labels:
            if carried[at] and (held := query.kept.get(LIMB) or (LIMB in query.factors and LIMBS)):
                # Controls stand beside either limb, but have no two limbs to tell apart.
                either = () if LIMB in query.factors else measures.limbs.controls
                rows = [row for row in rows if row[1][at] in held or row[0][0].subject in either]
        elif query.kept.get(name) and carried[at]:
            wanted = {*query.kept[name], *([NOT_STATED] if blanks_pass else [])}
            rows = [(reading, labels) for reading, labels in rows if (labels[at] or NOT_STATED) in wanted]
    return [reading for reading, _ in rows]


def _kept_in_words(name: str, held: tuple[str, ...]) -> str:
    text = listed(held, 4)
    if name == LIMB and {*held} <= {*LIMBS}:
        return f"{text} limb"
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
