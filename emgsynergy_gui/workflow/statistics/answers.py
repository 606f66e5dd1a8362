"""From a query to an answer that can be saved, and from saved answers to up-to-date ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress, part_of
from ...analysis.statistics.answer import StatisticalAnswer, answer
from ...analysis.statistics.mixed_model import INTERCEPT_ONLY
from ...analysis.statistics.question import Untestable
from ...charts.section import Paragraph, Section, section_from_json, section_to_json
from ...project.project import Project
from ...project.study import Answer, Study
from .measures import Measures, gather_measures
from .query import KIND, Query, fitted, is_current, query_key
from .section import finding_section
from .select_rows import pick
from .variables import SYNERGY


@dataclass(frozen=True, eq=False)
class QueryResult:
    query: Query
    finding: StatisticalAnswer
    section: Section
    answer: Answer | None  # None where the test was refused


def ask(study: Study, measures: Measures, query: Query) -> QueryResult:
    picked = pick(measures, query)
    finding = answer(picked.table, picked.question)
    if (refusal := finding.refusal) and picked.dropped and query.kept.get(SYNERGY):
        remedy = f"{refusal.remedy} Or keep another synergy, since this one may not be found everywhere."
        finding = replace(finding, refusal=Untestable(refusal.headline, refusal.cause, remedy))
    section = finding_section(
        finding,
        scope=picked.scope,
        notes=picked.notes,
        warnings=picked.warnings,
        dropped=picked.dropped,
        cycle_axis=picked.curve_axis,
    )
    if finding.refusal:
        return QueryResult(query, finding, section, None)
    key, content = query_key(study, query), section_to_json(section)
    saved = Answer(
        query.id,
        KIND,
        finding.test,
        section.title,
        key,
        content,
        query.as_settings(),
        finding=finding.is_finding,
    )
    return QueryResult(query, finding, section, saved)


def saved_section(saved: Answer) -> Section:
    """Of any kind of answer. The mixed models of format 1 had a random intercept only, so get its caution."""
    section = section_from_json(saved.content)
    if saved.kind != KIND or saved.finding is not None or saved.method not in ("mixed-model", "mixed-trend"):
        return section
    caution = Paragraph(f"{INTERCEPT_ONLY} To get that one, open this answer in Statistics.", "warning")
    return replace(section, blocks=(*section.blocks[:1], caution, *section.blocks[1:]))


def saved_statistics(study: Study) -> list[Answer]:
    return [saved for saved in study.answers if saved.kind == KIND]


def renewed_answers(
    project: Project, comparisons: Sequence[Answer] = (), progress: Progress = no_progress
) -> tuple[list[Answer], list[InputError]]:
    """Asks again what is out of date: these comparisons, the statistics, and the comparisons behind those.

    The results must be current. What can no longer be answered is left as it is, and explained.
    """
    from ..compare import answer_question  # slow to import, so not while the panel opens

    study = project.study
    queries = {saved: Query.from_settings(saved.settings) for saved in saved_statistics(study)}
    sources = [source for query in queries.values() for source in query.sources(study)]
    outdated = [
        old for old in dict.fromkeys([*comparisons, *sources, *queries]) if not is_current(study, old)
    ]
    renewed, problems = [], []
    gathered: dict[str, Measures] = {}
    for done, old in enumerate(outdated):
        step = part_of(progress, done / len(outdated), (done + 1) / len(outdated))
        step(0, "")
        try:
            if query := queries.get(old):
                if query.person not in gathered:
                    gathered[query.person] = gather_measures(project, step, query.person)
                new = _asked_again(project.study, gathered[query.person], query)
            else:
                new = answer_question(project, old.method, old.settings, step)
        except InputError as error:
            headline = f"“{old.title}” is still out of date."
            problems.append(
                InputError(headline, f"{error.headline} {error.cause}", error.remedy, place=error.place)
            )
            continue
        renewed.append(replace(new, id=old.id, in_report=old.in_report))
        project = project.with_study(project.study.with_answer(renewed[-1]))
    return renewed, problems


def _asked_again(study: Study, measures: Measures, query: Query) -> Answer:
    asked = ask(study, measures, query)
    if asked.answer is None:
        raise asked.finding.refusal or AssertionError
    # Otherwise a synergy or a side that has since appeared would be averaged in.
    if fitted(measures, query).kept.keys() - query.kept.keys():
        raise InputError(
            "The study now holds synergies, variants or sides that the question did not choose between.",
            "",
            "Remove this answer and ask again.",
        )
    return asked.answer
