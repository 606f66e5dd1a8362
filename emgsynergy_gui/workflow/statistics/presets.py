"""Ready-made questions: those that the study's labels invite, and the tests of the four papers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ...project.planning import plan
from ...project.results import Labels
from ...project.study import Study
from .answers import QueryResult
from .limbs import LIMB, limbs_of
from .own_columns import join
from .query import Query
from .result_measures import RANK, TVAF1
from .synergy_measures import CURVE, MEAN
from .variables import CONDITION, GROUP, SIDE, VISIT

if TYPE_CHECKING:
    from .papers import Paper, PaperTest

_MOST_OWN = 4
_ACROSS = "Across people"
_PLURALS = {
    GROUP: "groups",
    VISIT: "visits",
    CONDITION: "conditions",
    LIMB: "affected and less affected limbs",
    SIDE: "left and right sides",
}


@dataclass(frozen=True, eq=False)
class Preset:
    heading: str
    words: str
    query: Query  # of a paper's test, with the measure's name alone and no levels yet: see roles.py
    paper: "Paper | None" = None
    test: "PaperTest | None" = None


def ready_questions(study: Study, person: str) -> list[Preset]:
    """`person` is whose cycles to offer."""
    return [*_of_labels(study, person), *_of_papers(study, person)]


def _levels_held(study: Study) -> dict[str, set[tuple[str, str]]]:
    """For each column, the pairs of a subject and a level that the results will have."""
    limbs = limbs_of(study).labels

    def level(labels: Labels, column: str) -> str:
        if column == LIMB:
            return limbs.get((labels.subject, (labels.side or "").capitalize()), "")
        return getattr(labels, column.lower()) or ""

    every = [unit.labels for unit in plan(study).units]
    return {name: {(one.subject, found) for one in every if (found := level(one, name))} for name in _PLURALS}


def _of_labels(study: Study, person: str) -> Iterator[Preset]:
    held = _levels_held(study)
    shared = []
    for column, pairs in held.items():
        levels = [level for _, level in pairs]
        if sum(levels.count(level) > 1 for level in set(levels)) > 1:
            shared.append(column)
    if GROUP in shared:
        for column in (name for name in (VISIT, CONDITION) if name in shared):
            words = f"Does tVAF1 change differently between {_PLURALS[column]} in each group?"
            yield Preset(_ACROSS, words, Query(TVAF1, (GROUP, column)))
    for column in shared:
        for measure, words in (
            (TVAF1, "Does tVAF1 differ between {}?"),
            (RANK, "Does the number of synergies differ between {}?"),
            (CURVE, "Where in the cycle do the {} differ?"),
        ):
            yield Preset(_ACROSS, words.format(_PLURALS[column]), Query(measure, (column,)))
    for variable in join(study.own_columns, study).variables[:_MOST_OWN]:
        yield Preset(_ACROSS, f"Does tVAF1 go with {variable.name}?", Query(TVAF1, against=variable.key))
    own = [name for name, pairs in held.items() if sum(subject == person for subject, _ in pairs) > 1]
    for column in own:
        if column != SIDE or LIMB not in own:
            for measure, words in (
                (CURVE, "Where in the cycle do the {} differ?"),
                (MEAN, "Does mean activation differ between {}?"),
            ):
                query = Query(measure, (column,), person=person)
                yield Preset(f"Cycles of {person}", words.format(_PLURALS[column]), query)


def _of_papers(study: Study, person: str) -> Iterator[Preset]:
    """Of each paper whose design the labels allow: groups, or somebody in two conditions or visits."""
    from .papers import PAPERS  # brings in the comparisons, which are slow to import

    held = _levels_held(study)
    varying = {name for name in (CONDITION, VISIT) if len(held[name]) > len({who for who, _ in held[name]})}
    if len({group for _, group in held[GROUP]}) > 1:
        varying.add(GROUP)
    for paper in PAPERS:
        for test in paper.tests if varying.intersection(paper.across) else ():
            query = replace(test.query, person=person if test.by_cycle else "")
            yield Preset(f"As in {paper.title}", test.words, query, paper, test)


def cycles_instead(study: Study, asked: QueryResult) -> Query | None:
    """Where a test across people was refused because only one person has what it compares."""
    design, query = asked.finding.design, asked.query
    if asked.answer or query.person or design is None:
        return None
    repeated = [name for at, name in enumerate(design.subjects) if (design.who == at).sum() > 1]
    people = design.subjects if len(design.subjects) == 1 else repeated
    if len(people) != 1:
        return None
    invited = next((ready.query for ready in _of_labels(study, people[0]) if ready.query.person), None)
    if invited is None:
        return None
    return replace(invited, factors=tuple(factor.name for factor in design.within)[:1] or invited.factors)
