"""Ready-made questions: those that the study's labels invite, and the tests of the four papers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...project.planning import plan
from ...project.project import Project
from ...project.study import Answer, Study
from .answers import Asked
from .measures import answer_key, current_comparisons
from .own_columns import join
from .query import Enquiry, Levels
from .result_measures import CURVE, MEAN, RANK, TVAF1
from .variables import CONDITION, GROUP, SIDE, VISIT

_MOST_OWN = 4


@dataclass(frozen=True)
class Ready:
    heading: str
    words: str
    enquiry: Enquiry
    method: str = ""  # the comparison that gives the measure, which is then known by its name alone


def ready_questions(study: Study, person: str) -> list[Ready]:
    """`person` is whose cycles to offer."""
    return [*_of_papers(study, person), *_of_labels(study, person)]


def _of_labels(study: Study, person: str) -> Iterator[Ready]:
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
                yield Ready("Across people", words, Enquiry(measure, (column,)))
    for variable in join(study.own_columns, study).variables[:_MOST_OWN]:
        yield Ready(
            "Across people", f"Does tVAF1 go with {variable.name}?", Enquiry(TVAF1, against=variable.key)
        )
    for column, plural in ((VISIT, "visits"), (CONDITION, "conditions"), (SIDE, "sides")):
        if len({getattr(one, column.lower()) for one in own} - {"", None}) > 1:
            for measure, words in (
                (CURVE, f"Where in the cycle do the {plural} differ?"),
                (MEAN, f"Does mean activation differ between {plural}?"),
            ):
                yield Ready(f"Cycles of {person}", words, Enquiry(measure, (column,), person=person))


def _of_papers(study: Study, person: str) -> Iterator[Ready]:
    """Of the paper whose example or recipe this is, and of any whose comparison has been saved."""
    from .papers import PAPERS  # brings in the comparisons, which are slow to import

    for paper in PAPERS:
        is_example = study.example == paper.example
        saved = any(answer.method == paper.method for answer in study.answers)
        if is_example or saved or study.recipe.name == paper.recipe:
            for test in paper.tests:
                kept: Levels = test.enquiry.kept | (test.in_example if is_example else {})
                enquiry = replace(test.enquiry, kept=kept, person=person if test.by_cycle else "")
                yield Ready(f"As in {paper.title}", test.words, enquiry, paper.method)


def prepared(
    project: Project, ready: Ready, progress: Progress = no_progress
) -> tuple[Enquiry, Answer | None]:
    """Of a paper's test: the enquiry to ask, and the comparison to save first if it had to be run."""
    from ..compare import answer_question

    name, new = ready.enquiry.measure, None
    sources = [answer for answer in current_comparisons(project.study) if answer.method == ready.method]
    if not sources:
        earlier = [answer for answer in project.study.answers if answer.method == ready.method]
        new = answer_question(project, ready.method, earlier[-1].settings if earlier else None, progress)
        new = replace(new, in_report=earlier[-1].in_report) if earlier else new
        sources = [new]
    for source in reversed(sources):
        if any(m.name == name and ready.enquiry.person in ("", m.subject) for m in source.measures):
            return replace(ready.enquiry, measure=answer_key(source, name)), new
    raise InputError(
        f"The comparison “{sources[-1].title}” does not give {name}.",
        "It measures only what the recordings and its settings allow.",
        "Run it in Compare to see its warnings and settings, or choose another question.",
    )


def cycles_instead(study: Study, asked: Asked) -> Enquiry | None:
    """Where a test across people was refused because only one person has what it compares."""
    design, enquiry = asked.finding.design, asked.enquiry
    if asked.answer or enquiry.person or design is None:
        return None
    repeated = [name for at, name in enumerate(design.subjects) if (design.who == at).sum() > 1]
    people = design.subjects if len(design.subjects) == 1 else repeated
    if len(people) != 1:
        return None
    invited = next((ready.enquiry for ready in _of_labels(study, people[0]) if ready.enquiry.person), None)
    if invited is None:
        return None
    return replace(invited, factors=tuple(factor.name for factor in design.within)[:1] or invited.factors)
