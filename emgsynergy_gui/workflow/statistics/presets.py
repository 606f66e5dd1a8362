"""Ready-made questions: those that the study's labels invite, and the tests of the four papers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...project.planning import plan
from ...project.project import Project
from ...project.study import Answer, Study
from .answers import QueryResult
from .measures import answer_key, current_comparisons
from .own_columns import join
from .query import Levels, Query
from .result_measures import CURVE, MEAN, RANK, TVAF1
from .variables import CONDITION, GROUP, SIDE, VISIT

_MOST_OWN = 4


@dataclass(frozen=True)
class Preset:
    heading: str
    words: str
    query: Query
    method: str = ""  # the comparison that gives the measure, which is then known by its name alone


def ready_questions(study: Study, person: str) -> list[Preset]:
    """`person` is whose cycles to offer."""
    return [*_of_papers(study, person), *_of_labels(study, person)]


def _of_labels(study: Study, person: str) -> Iterator[Preset]:
    labels = [unit.labels for unit in plan(study).units]
    own = [one for one in labels if one.subject == person]
    for column, plural in ((GROUP, "groups"), (VISIT, "visits"), (CONDITION, "conditions"), (SIDE, "sides")):
        held = {(one.subject, level) for one in labels if (level := getattr(one, column.lower()))}
        levels = [level for _, level in held]
        if sum(levels.count(level) > 1 for level in set(levels)) > 1:
            for measure, words in (
                (TVAF1, f"Does tVAF1 differ between {plural}?"),
                (RANK, f"Does the number of synergies differ between {plural}?"),
                (CURVE, f"Where in the cycle do the {plural} differ?"),
            ):
                yield Preset("Across people", words, Query(measure, (column,)))
    for variable in join(study.own_columns, study).variables[:_MOST_OWN]:
        yield Preset(
            "Across people", f"Does tVAF1 go with {variable.name}?", Query(TVAF1, against=variable.key)
        )
    for column, plural in ((VISIT, "visits"), (CONDITION, "conditions"), (SIDE, "sides")):
        if len({getattr(one, column.lower()) for one in own} - {"", None}) > 1:
            for measure, words in (
                (CURVE, f"Where in the cycle do the {plural} differ?"),
                (MEAN, f"Does mean activation differ between {plural}?"),
            ):
                yield Preset(f"Cycles of {person}", words, Query(measure, (column,), person=person))


def _of_papers(study: Study, person: str) -> Iterator[Preset]:
    """Of the paper whose example or recipe this is, and of any whose comparison has been saved."""
    from .papers import PAPERS  # brings in the comparisons, which are slow to import

    for paper in PAPERS:
        is_example = study.example == paper.example
        saved = any(answer.method == paper.method for answer in study.answers)
        if is_example or saved or study.recipe.name == paper.recipe:
            for test in paper.tests:
                kept: Levels = test.query.kept | (test.in_example if is_example else {})
                query = replace(test.query, kept=kept, person=person if test.by_cycle else "")
                yield Preset(f"As in {paper.title}", test.words, query, paper.method)


def prepared(
    project: Project, ready: Preset, progress: Progress = no_progress
) -> tuple[Query, Answer | None]:
    """Of a paper's test: the query to ask, and the comparison to save first if it had to be run."""
    from ..compare import answer_question

    name, new = ready.query.measure, None
    sources = [answer for answer in current_comparisons(project.study) if answer.method == ready.method]
    if not sources:
        earlier = [answer for answer in project.study.answers if answer.method == ready.method]
        new = answer_question(project, ready.method, earlier[-1].settings if earlier else None, progress)
        new = replace(new, in_report=earlier[-1].in_report) if earlier else new
        sources = [new]
    for source in reversed(sources):
        if any(m.name == name and ready.query.person in ("", m.subject) for m in source.measures):
            return replace(ready.query, measure=answer_key(source, name)), new
    raise InputError(
        f"The comparison “{sources[-1].title}” does not give {name}.",
        "It measures only what the recordings and its settings allow.",
        "Run it in Compare to see its warnings and settings, or choose another question.",
    )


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
