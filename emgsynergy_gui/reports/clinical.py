"""The clinical report: one person at one or more visits, with a first page that stands alone."""

from collections.abc import Sequence
from dataclasses import replace

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..analysis.words import counted
from ..charts.chart import Chart
from ..charts.section import Block, Fact, Paragraph, Section
from ..project.project import Project
from ..project.study import Study
from ..workflow.clinical.visits import LegChange, Occasion, changes_over, occasions_of
from ..workflow.importing.labelling import visit_dates
from .figures.clinical import both_sides_chart, course_chart, envelopes_chart, visits_chart
from .figures.fit import fit_plot, reconstruction_chart
from .report import Report, ReportOptions, problems_of, results_to_export, simulation_notice
from .sections.clinical_reading import (
    TERMS,
    change_note,
    change_table,
    control_blocks,
    regrouping_blocks,
    synergy_table,
)
from .sections.first_page import first_pages
from .sections.methods_appendix import exclusions_section, methods_section

_MOST_OCCASIONS_IN_FULL = 4


def clinical_report(project: Project, options: ReportOptions, progress: Progress) -> Report:
    study = project.study
    subject = options.subject or next((t.subject for t in study.trials if t.included), "")
    results_to_export(project, subject or None)
    progress(0.1, "Reading the synergies")
    occasions = occasions_of(project, subject)
    shown = _first_page_occasion(occasions, options)
    visits = list(visit_dates(study, subject))
    later = visits[visits.index(shown.labels.visit) + 1 :] if options.visit is not None else []
    occasions = [occasion for occasion in occasions if occasion.labels.visit not in later]
    trials = [trial for trial in study.trials if trial.subject == subject and trial.visit not in later]
    results = [leg.result for occasion in occasions for leg in occasion.legs]
    changes = changes_over(occasions, study.merge_limits)
    others = [other for other in reversed(occasions) if other is not shown]
    in_full = [shown, *others[: _MOST_OCCASIONS_IN_FULL - 1]]
    problems = problems_of(project, subject)
    progress(0.5, "Drawing the figures")
    sections = first_pages(study, shown, trials, changes, bool(problems), options)
    optional = {
        "envelopes": lambda: Section("Muscle activity", tuple(map(envelopes_chart, in_full))),
        "reconstruction": lambda: _reconstruction(shown),
        "synergies": lambda: _synergies(in_full, len(occasions)),
        "comparison": lambda: _comparison(occasions, in_full, changes),
        "exclusions": lambda: exclusions_section(results, trials, problems),
    }
    sections += [
        made for key, make in optional.items() if key not in options.left_out and (made := make()).blocks
    ]
    comparison = _comparison_method(study, occasions, changes)
    sections.append(methods_section(results, trials, comparison, _terms(occasions)))
    subtitle = replace(shown.labels, side=None).title
    return Report("Muscle synergy report", subtitle, tuple(sections), simulation_notice(trials))


def _first_page_occasion(occasions: Sequence[Occasion], options: ReportOptions) -> Occasion:
    visit = occasions[-1].labels.visit if options.visit is None else options.visit
    at_visit = [occasion for occasion in occasions if occasion.labels.visit == visit]
    if not at_visit:
        raise InputError(f"There are no synergies for the visit “{visit}”.", "", "Choose another visit.")
    return next((one for one in at_visit if one.labels.condition == options.condition), at_visit[0])


def _synergies(in_full: Sequence[Occasion], total: int) -> Section:
    blocks: list[Block] = [synergy_table(in_full[0], in_full[0].title)]
    for occasion in in_full[1:]:
        blocks += [
            replace(both_sides_chart(occasion, occasion.title), row_height_mm=19),
            synergy_table(occasion, ""),
        ]
    if total > len(in_full):
        more = counted(
            total - len(in_full), "more visit, condition or trial", "more visits, conditions or trials"
        )
        blocks.append(Paragraph(f"Only the key numbers are given for {more}. The workbook has all.", "small"))
    return Section("Synergies in detail", tuple(blocks))


def _reconstruction(shown: Occasion) -> Section:
    legs = shown.legs
    why = " ".join(f"{leg.name}: {leg.result.choice.explanation}".removeprefix(": ") for leg in legs)
    curves = Chart((tuple(fit_plot(leg.result, leg.name) for leg in legs),), caption=why, row_height_mm=46)
    muscles = (replace(reconstruction_chart(leg.result, leg.styles), title=leg.name) for leg in legs)
    return Section("How well the synergies fit", (curves, *muscles))


def _comparison(
    occasions: Sequence[Occasion], in_full: Sequence[Occasion], changes: Sequence[LegChange]
) -> Section:
    blocks: list[Block] = [course_chart(occasions)] if len(occasions) > 1 else []
    for occasion in reversed(in_full):
        if own := [found for found in changes if found.after in occasion.legs and found.muscles]:
            title = (
                f"Activations at {own[0].after.result.labels.visit or 'this visit'} and at the visit before"
            )
            blocks += [replace(visits_chart(own), title=title), *map(change_table, own), change_note(own)]
    blocks += control_blocks(occasions)
    for occasion in in_full:
        blocks += regrouping_blocks(
            occasion, " · ".join(filter(None, ("Merging and fractionation", occasion.title)))
        )
    return Section("Comparisons", tuple(blocks))


def _comparison_method(study: Study, occasions: Sequence[Occasion], changes: Sequence[LegChange]) -> str:
    controls = any(leg.controls for occasion in occasions for leg in occasion.legs)
    if not (controls or changes or any(occasion.symmetry for occasion in occasions)):
        return "None"
    limits = study.merge_limits
    text = (
        "Cosine similarity after optimal matching, on the muscles in common. Merged: a non-negative blend of "
        f"two or more synergies with coefficients above {limits.coefficient:g} and a similarity above "
        f"{limits.similarity:g}"
    )
    return text + ". Change: against t(97.5 %) times the pooled SD of single cycles" * bool(changes)


def _terms(occasions: Sequence[Occasion]) -> list[Fact]:
    scored = any(leg.controls for occasion in occasions for leg in occasion.legs)
    return [Fact(term, meaning) for term, meaning in TERMS.items() if scored or term != "walk-DMC"]
