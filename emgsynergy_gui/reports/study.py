"""The study report: everyone's synergies, then the saved comparisons and statistics."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..analysis.progress import Progress
from ..analysis.words import counted, listed
from ..charts.section import (
    Block,
    Cell,
    Fact,
    Facts,
    Paragraph,
    Section,
    Table,
    section_from_json,
    without_blank_columns,
)
from ..project.project import Project
from ..project.results import Result
from ..project.study import Answer, Study
from ..workflow.clinical.against_controls import AgainstControls, against_controls
from ..workflow.statistics.query import is_current
from .figures.study import common_synergies_chart, key_numbers_chart, series_of
from .report import Report, ReportOptions, problems_of, results_to_export, simulation_notice
from .sections.methods_appendix import exclusions_section, methods_section
from .sections.sentences import percent


def current_answers(study: Study) -> list[Answer]:
    """Comparisons first, since statistics may rest on them."""
    answers = (answer for answer in study.answers if answer.in_report and is_current(study, answer))
    return sorted(answers, key=lambda answer: answer.kind == "statistics")


def study_report(project: Project, options: ReportOptions, progress: Progress) -> Report:
    study, results = project.study, results_to_export(project)
    scores = {}
    for done, result in enumerate(results):
        progress(0.5 * done / len(results), "Reading the results")
        if isinstance(found := against_controls(project, result), AgainstControls):
            scores[result] = found
    answers = [answer for answer in current_answers(study) if answer.kind not in options.left_out]
    sections = [_overview(project, results, scores, answers, options)]
    for answer in answers:
        section = section_from_json(answer.content)
        sections.append(replace(section, title=section.title or answer.title, page="same"))
    if "results" not in options.left_out:
        sections.append(Section("Each result", (_results_table(results, scores),)))
    if "exclusions" not in options.left_out:
        sections.append(exclusions_section(results, study.trials, problems_of(project, None)))
    comparison = "; ".join(
        [
            "Synergies clustered across results by the cosine similarity of weights",
            *(a.title for a in answers),
        ]
    )
    sections.append(methods_section(results, study.trials, comparison))
    subtitle = "" if options.anonymous else study.title
    return Report("Study report", subtitle, tuple(sections), simulation_notice(study.trials))


def _overview(
    project: Project,
    results: Sequence[Result],
    scores: dict[Result, AgainstControls],
    answers: Sequence[Answer],
    options: ReportOptions,
) -> Section:
    people = {result.labels.subject: result.labels.group for result in results}
    groups = Counter(filter(None, people.values()))
    conditions = list(dict.fromkeys(filter(None, (result.labels.condition for result in results))))
    ranks, tvaf1 = [result.rank for result in results], [result.tvaf1 for result in results]
    trials = len({trial_id for result in results for trial_id in result.trial_ids})
    cycles = sum(len(result.envelopes.episodes) for result in results)
    numbers = (
        Fact(
            "People",
            str(len(people)),
            ", ".join(f"{group} {count}" for group, count in groups.most_common(4)),
        ),
        Fact(
            "Trials",
            str(trials),
            ", ".join(
                filter(
                    None,
                    (counted(cycles, "cycle"), counted(len(conditions), "condition") * (len(conditions) > 1)),
                )
            ),
        ),
        Fact(
            "Synergies, median",
            f"{np.median(ranks):g}",
            f"From {min(ranks)} to {max(ranks)} in {counted(len(results), 'result')}",
        ),
        Fact(
            "tVAF1, median",
            percent(float(np.median(tvaf1))),
            f"From {percent(min(tvaf1))} to {percent(max(tvaf1))}",
        ),
    )
    blocks: list[Block] = [Facts(numbers, "numbers")]
    outdated = [
        f"“{a.title}”" for a in project.study.answers if a.in_report and not is_current(project.study, a)
    ]
    if outdated:
        blocks.append(
            Paragraph(f"Out of date, and therefore not in this report: {listed(outdated)}.", "warning")
        )
    series = series_of(results)
    if "synergies" not in options.left_out:
        blocks.append(common_synergies_chart(project, results, series))
    blocks.append(key_numbers_chart(results, series, scores))
    leads = [
        f"{answer.title}: {block.text}"
        for answer in answers
        for block in [
            b
            for b in section_from_json(answer.content).blocks
            if isinstance(b, Paragraph) and b.tone == "lead"
        ][:1]
    ]
    if leads:
        blocks += [Paragraph("Findings", "heading"), *(Paragraph(lead, "point") for lead in leads)]
    return Section("", tuple(blocks), "same" if "synergies" in options.left_out else "own")


def _results_table(results: Sequence[Result], scores: dict[Result, AgainstControls]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for result in results:
        labels, envelopes = result.labels, result.envelopes
        who = (
            labels.subject,
            labels.group,
            labels.visit,
            labels.condition,
            labels.trial,
            (labels.side or "").capitalize(),
        )
        fit = result.rank, 100 * float(result.fit().vaf), 100 * result.tvaf1
        score = round(scores[result].walk_dmc) if result in scores else None
        rows.append((*who, len(envelopes.muscles), len(envelopes.episodes), *fit, score))
    columns = "Subject", "Group", "Visit", "Condition", "Trial", "Side", "Muscles", "Cycles", "Synergies"
    reference = next((f"walk-DMC is against {found.title}" for found in scores.values()), "")
    return without_blank_columns(
        Table(reference, (*columns, "VAF (%)", "tVAF1 (%)", "walk-DMC"), tuple(rows))
    )
