"""What could make a test of the chosen rows mislead, and what was averaged to get them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from ...analysis.statistics.question import LongTable, Question
from ...analysis.words import listed
from .limbs import LIMB, LIMBS
from .measures import Measures
from .query import Query
from .result_measures import CYCLES
from .variables import CYCLE, LABELS, TRIAL, TRIAL_NUMBER, Place, Variable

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
            counts = defaultdict(list)
            for place, basis in held.items():
                counts[measures.labels_of(place)[measures.columns.index(name)]].append(basis.cycles)
            usual = sorted((median(found), level) for level, found in counts.items() if level)
            if usual and usual[-1][0] >= UNEQUAL_CYCLES * usual[0][0]:
                (fewest, low), (most, high) = usual[0], usual[-1]
                yield (
                    f"{low} has fewer cycles than {high} (a median of {fewest:g} against {most:g}), which by "
                    f"itself can shift {variable.name}. To check, allow for “{CYCLES}”."
                )
    if LIMB not in query.factors and {*map(measures.limbs.label_of, places)} >= {*LIMBS}:
        yield "Affected and less affected limbs were taken together."


def mixing_notes(table: LongTable, question: Question) -> list[str]:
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
