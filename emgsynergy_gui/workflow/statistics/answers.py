"""From an enquiry to an answer that can be saved, and from saved answers to up-to-date ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress, part_of
from ...analysis.statistics.answer import Finding, answer
from ...analysis.statistics.question import Untestable
from ...charts.section import Section, section_to_json
from ...project.project import Project
from ...project.study import Answer, Study
from .measures import Measures, gather_measures
from .query import KIND, Enquiry, enquiry_key, fitted, is_current
from .section import finding_section
from .select_rows import pick
from .variables import SYNERGY


@dataclass(frozen=True, eq=False)
class Asked:
    enquiry: Enquiry
    finding: Finding
    section: Section
    answer: Answer | None  # None where the test was refused


def ask(study: Study, measures: Measures, enquiry: Enquiry) -> Asked:
    picked = pick(measures, enquiry)
    finding = answer(picked.table, picked.question)
    if (refusal := finding.refusal) and picked.dropped and enquiry.kept.get(SYNERGY):
        remedy = f"{refusal.remedy} Or keep another synergy, since this one may not be found everywhere."
        finding = replace(finding, refusal=Untestable(refusal.headline, refusal.cause, remedy))
    section = finding_section(
        finding,
        scope=picked.scope,
        notes=picked.notes,
        dropped=picked.dropped,
        cycle_axis=picked.curve_axis,
    )
    if finding.refusal:
        return Asked(enquiry, finding, section, None)
    key, content = enquiry_key(study, enquiry), section_to_json(section)
    saved = Answer(enquiry.id, KIND, finding.test, section.title, key, content, enquiry.as_settings())
    return Asked(enquiry, finding, section, saved)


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
    enquiries = {saved: Enquiry.from_settings(saved.settings) for saved in saved_statistics(study)}
    sources = [source for enquiry in enquiries.values() for source in enquiry.sources(study)]
    outdated = [
        old for old in dict.fromkeys([*comparisons, *sources, *enquiries]) if not is_current(study, old)
    ]
    renewed, problems = [], []
    gathered: dict[str, Measures] = {}
    for done, old in enumerate(outdated):
        step = part_of(progress, done / len(outdated), (done + 1) / len(outdated))
        step(0, "")
        try:
            if enquiry := enquiries.get(old):
                if enquiry.person not in gathered:
                    gathered[enquiry.person] = gather_measures(project, step, enquiry.person)
                new = _asked_again(project.study, gathered[enquiry.person], enquiry)
            else:
                new = answer_question(project, old.method, old.settings, step)
        except InputError as error:
            headline = f"“{old.title}” is still out of date."
            problems.append(InputError(headline, f"{error.headline} {error.cause}", error.remedy))
            continue
        renewed.append(replace(new, id=old.id, in_report=old.in_report))
        project = project.with_study(project.study.with_answer(renewed[-1]))
    return renewed, problems


def _asked_again(study: Study, measures: Measures, enquiry: Enquiry) -> Answer:
    asked = ask(study, measures, enquiry)
    if asked.answer is None:
        raise asked.finding.refusal or AssertionError
    # Otherwise a synergy or a side that has since appeared would be averaged in.
    if fitted(measures, enquiry).kept.keys() - enquiry.kept.keys():
        raise InputError(
            "The study now holds synergies, variants or sides that the question did not choose between.",
            "",
            "Remove this answer and ask again.",
        )
    return asked.answer
