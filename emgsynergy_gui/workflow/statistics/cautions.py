"""What could make a test of the chosen rows mislead, and what was averaged to get them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import median

from ...analysis.statistics.question import LongTable, Question
from ...analysis.words import listed
from .limbs import LIMB, LIMBS
from .measures import Measures
from .query import Query
from .result_measures import CYCLES
from .variables import CONDITION, CYCLE, LABELS, SIDE, TRIAL, TRIAL_NUMBER, VISIT, Place, Variable

# Levels count as unequal when the median number of cycles in one is this many times that in another.
UNEQUAL_CYCLES = 1.5


def warnings_of(
    measures: Measures, query: Query, variable: Variable, places: Sequence[Place]
) -> Iterator[str]:
    """`places` are those of the rows that were kept."""
    yield from variable.warnings
    yield from (text for name, text in variable.warnings_by.items() if name in query.factors)
    held = {place: found for place in places if (found := measures.basis_of(place))}
    if "muscles" in variable.depends_on and len({basis.muscles for basis in held.values()}) > 1:
        yield "The results do not all hold the same muscles, which by itself changes the fit and synergies."
    if "rank" in variable.depends_on and len({basis.rank for basis in held.values()}) > 1:
        yield "The results differ in their number of synergies, and more synergies always fit better."
    if "cycles" in variable.depends_on and query.covariate != CYCLES and not query.person:
        for name in query.factors:
            at = measures.columns.index(name)
            usual = _usual_cycles((p.subject, measures.labels_of(p)[at], b.cycles) for p, b in held.items())
            if usual and usual[-1][0] >= UNEQUAL_CYCLES * usual[0][0]:
                (fewest, low), (most, high) = usual[0], usual[-1]
                yield (
                    f"{low} has fewer cycles than {high} (a median of {fewest:g} against {most:g}), which by "
                    f"itself can shift {variable.name}. To check, allow for “{CYCLES}”."
                )
    if LIMB not in query.factors and {*map(measures.limbs.label_of, places)} >= {*LIMBS}:
        yield "Affected and less affected limbs were taken together."


def _usual_cycles(counted: Iterable[tuple[str, str, int]]) -> list[tuple[float, str]]:
    """The median count at each level, fewest first. Whoever missed a repeat is not counted."""
    people: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for subject, level, cycles in counted:
        if level:
            people[subject][level].append(cycles)
    most, counts = max(map(len, people.values()), default=0), defaultdict(list)
    for own in (own for own in people.values() if len(own) == most):
        for level, found in own.items():
            counts[level].append(median(found))
    return sorted((median(found), level) for level, found in counts.items())


def uneven_averages(table: LongTable, question: Question) -> Iterator[str]:
    """A mean over visits moves with which visits a person has, so a missed one can pass for a difference."""
    cells = list(zip(*(table.labels(name) for name in (question.subject, *question.factors)), strict=True))
    for name in (VISIT, CONDITION):
        held = defaultdict(set)
        for cell, label in zip(cells, table.labels(name), strict=True):
            held[cell].add(label)
        if len({len(labels) for labels in held.values()}) > 1:
            yield (
                f"Values were averaged over {name.lower()}s, of which some people have more than others. "
                f"Compare {name.lower()}s too, or keep one."
            )


def mixing_notes(table: LongTable, question: Question, *, by_limb: bool) -> list[str]:
    """Says what was averaged within a person, and what was pooled across people, without being compared."""
    cells = list(zip(*(table.labels(name) for name in (question.subject, *question.factors)), strict=True))
    averaged, pooled = [], []
    for name in LABELS[1:]:
        if name in (*question.factors, question.subject, TRIAL_NUMBER) or (name == SIDE and by_limb):
            continue
        labelled = set(zip(cells, table.labels(name), strict=True))
        shared = {(cell[1:], label) for cell, label in labelled}
        if len(labelled) > len(set(cells)):
            averaged.append(name.lower())
        elif name not in (TRIAL, CYCLE) and len(shared) > len({cell[1:] for cell in cells}):
            pooled.append(name.lower())
    notes = [f"Values were averaged over {listed(averaged)}."] if averaged else []
    return notes + ([f"Values that differ in {listed(pooled)} were taken together."] if pooled else [])
