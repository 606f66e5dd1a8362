"""The study report: everyone's synergies, then the saved comparisons and statistics."""

from collections import Counter
from collections.abc import Iterator, Sequence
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
    without_blank_columns,
)
from ..project.people import leg_title
from ..project.project import Project
from ..project.results import Result
from ..project.study import Answer, Study
from ..workflow.clinical.against_controls import AgainstControls, against_controls
from ..workflow.statistics.answers import saved_section
from ..workflow.statistics.query import is_current
from ..workflow.statistics.section import lead_in, warnings_in
from ..workflow.statistics.subgroups import Subgroup, subgroups_of
from .figures.study import common_synergies_chart, key_numbers_chart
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
    subgroups = subgroups_of(study, results)
    sections = _overview(project, subgroups, scores, answers, options)
    for answer in answers:
        section = saved_section(answer)
        sections.append(replace(section, title=section.title or answer.title, page="same"))
    if "results" not in options.left_out:
        if len(subgroups) > 1:
            sections.append(Section("Each group, visit and condition", (_medians_table(subgroups, scores),)))
        sections.append(Section("Each result", (_results_table(study, results, scores),)))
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
    subgroups: Sequence[Subgroup],
    scores: dict[Result, AgainstControls],
    answers: Sequence[Answer],
    options: ReportOptions,
) -> list[Section]:
    """The findings come first. Without any, the synergies take their place on the front page."""
    study = project.study
    blocks: list[Block] = [_key_facts(subgroups)]
    if outdated := [f"“{a.title}”" for a in study.answers if a.in_report and not is_current(study, a)]:
        blocks.append(
            Paragraph(f"Out of date, and therefore not in this report: {listed(outdated)}.", "warning")
        )
    numbers = key_numbers_chart(subgroups, scores)
    synergies = [] if "synergies" in options.left_out else [common_synergies_chart(project, subgroups)]
    findings = [block for answer in answers for block in _finding(answer)]
    if synergies and not findings and len(numbers.rows) == 1:
        return [Section("", (*blocks, *synergies, numbers), "own")]
    blocks += [Paragraph("Findings", "heading"), *findings] if findings else []
    return [Section("", (*blocks, numbers, *synergies))]


def _finding(answer: Answer) -> Iterator[Paragraph]:
    """Its headline, and every warning that stands under the headline in the answer itself."""
    section = saved_section(answer)
    if lead := lead_in(section):
        yield Paragraph(f"{answer.title}. {lead}", "point")
        if warnings := warnings_in(section):
            yield Paragraph(" ".join(warnings), "warning")


def _key_facts(subgroups: Sequence[Subgroup]) -> Facts:
    """Medians only where all the results are of one kind. Otherwise they would describe nobody."""
    results = [result for each in subgroups for result in each.results]
    people = {result.labels.subject: result.labels.group for result in results}
    groups = Counter(filter(None, people.values()))
    occasions = len({each.occasion for each in subgroups})
    trials = len({trial_id for result in results for trial_id in result.trial_ids})
    extent = [counted(sum(len(result.envelopes.episodes) for result in results), "cycle")]
    extent += [f"{occasions} visits or conditions"] * (occasions > 1)
    ranks, tvaf1 = [result.rank for result in results], [result.tvaf1 for result in results]
    rank_range = " to ".join(dict.fromkeys(map(str, (min(ranks), max(ranks)))))
    tvaf1_range = " to ".join(dict.fromkeys(map(percent, (min(tvaf1), max(tvaf1)))))
    in_all = f"in {counted(len(results), 'result')}"
    facts = [
        Fact("People", str(len(people)), ", ".join(f"{name} {n}" for name, n in groups.most_common(4))),
        Fact("Trials", str(trials), ", ".join(extent)),
    ]
    if len(subgroups) == 1:
        facts.append(Fact("Synergies, median", f"{np.median(ranks):g}", f"{rank_range} {in_all}"))
        facts.append(Fact("tVAF1, median", percent(float(np.median(tvaf1))), tvaf1_range))
    else:
        facts.append(Fact("Synergies", rank_range, f"The range {in_all}"))
        low, high = (round(100 * value) for value in (min(tvaf1), max(tvaf1)))
        facts.append(Fact("tVAF1 (%)", f"{low} to {high}", f"The range {in_all}"))
    return Facts(tuple(facts), "numbers")


def _medians_table(subgroups: Sequence[Subgroup], scores: dict[Result, AgainstControls]) -> Table:
    def median(values: dict[str, float]) -> float | None:
        return float(np.median(list(values.values()))) if values else None

    rows: list[tuple[Cell, ...]] = []
    for each in subgroups:
        ranks = each.by_person(lambda result: result.rank)
        cycles = each.by_person(lambda result: len(result.envelopes.episodes))
        tvaf1 = each.by_person(lambda result: 100 * result.tvaf1)
        dmc = each.by_person(lambda result: scores[result].walk_dmc if result in scores else None)
        rows.append(
            (each.occasion, each.group, each.limb, len(ranks), *map(median, (cycles, ranks, tvaf1, dmc)))
        )
    columns = "Visit or condition", "Group", "Limb", "People", "Cycles", "Synergies", "tVAF1 (%)", "walk-DMC"
    return without_blank_columns(Table("Medians of the people's means", columns, tuple(rows)))


def _results_table(study: Study, results: Sequence[Result], scores: dict[Result, AgainstControls]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for result in results:
        labels, envelopes = result.labels, result.envelopes
        who = (
            labels.subject,
            labels.group,
            labels.visit,
            labels.condition,
            labels.trial,
            leg_title(study, labels.subject, labels.side),
        )
        fit = result.rank, 100 * float(result.fit().vaf), 100 * result.tvaf1
        score = round(scores[result].walk_dmc) if result in scores else None
        rows.append((*who, len(envelopes.muscles), len(envelopes.episodes), *fit, score))
    columns = "Subject", "Group", "Visit", "Condition", "Trial", "Side", "Muscles", "Cycles", "Synergies"
    reference = next((f"walk-DMC is against {found.title}" for found in scores.values()), "")
    return without_blank_columns(
        Table(reference, (*columns, "VAF (%)", "tVAF1 (%)", "walk-DMC"), tuple(rows))
    )
