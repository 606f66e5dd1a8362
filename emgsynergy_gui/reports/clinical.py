"""The clinical report: one person at one or more visits, with a first page that stands alone."""

from collections.abc import Sequence
from dataclasses import replace

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..analysis.words import counted
from ..charts.chart import Chart
from ..charts.section import Block, Fact, Paragraph, Section
from ..project.people import visits_in_order
from ..project.project import Project
from ..project.study import Study
from ..workflow.clinical.findings import Reading, readings_of
from ..workflow.clinical.side_by_side import side_by_side
from ..workflow.clinical.trend import trend_of
from ..workflow.clinical.visits import Occasion, is_walking, occasions_of
from .figures.clinical import both_sides_chart, envelopes_chart, trend_chart
from .figures.fit import fit_plot, reconstruction_chart
from .figures.tuning import tuning_section
from .report import Report, ReportOptions, problems_of, results_to_export, simulation_notice
from .sections.change import change_blocks
from .sections.clinical_reading import (
    TERMS,
    control_blocks,
    finding_list,
    group_blocks,
    key_numbers_table,
    synergy_tables,
)
from .sections.first_page import first_pages
from .sections.methods_appendix import exclusions_section, methods_section
from .sections.muscles import muscle_sections

_MOST_OCCASIONS_IN_FULL = 4


def clinical_report(project: Project, options: ReportOptions, progress: Progress) -> Report:
    study = project.study
    subject = options.subject or next((t.subject for t in study.trials if t.included), "")
    results_to_export(project, subject or None)
    progress(0.1, "Reading the synergies")
    occasions = occasions_of(project, subject)
    shown = _first_page_occasion(occasions, options)
    visits = visits_in_order(study, subject)
    later = visits[visits.index(shown.labels.visit) + 1 :] if options.visit is not None else []
    occasions = [occasion for occasion in occasions if occasion.labels.visit not in later]
    trials = [trial for trial in study.trials if trial.subject == subject and trial.visit not in later]
    results = [leg.result for occasion in occasions for leg in occasion.legs]
    readings = readings_of(occasions)
    others = [other for other in reversed(occasions) if other is not shown]
    in_full = [shown, *others[: _MOST_OCCASIONS_IN_FULL - 1]]
    progress(0.5, "Drawing the figures")
    sections = first_pages(project, readings[occasions.index(shown)], trials, options)
    optional = {
        "envelopes": lambda: _muscles(project, shown),
        "comparison": lambda: [_comparison(readings, in_full)],
        "synergies": lambda: [_synergies(in_full, len(occasions)), *_tunings(project, shown)],
        "reconstruction": lambda: [_reconstruction(shown)],
        "exclusions": lambda: [exclusions_section(results, trials, problems_of(project, subject))],
    }
    made = (section for key, make in optional.items() if key not in options.left_out for section in make())
    sections += [section for section in made if section.blocks]
    sections.append(methods_section(results, trials, _comparison_method(study, occasions), _terms(occasions)))
    subtitle = replace(shown.labels, side=None).title
    return Report("Muscle synergy report", subtitle, tuple(sections), simulation_notice(trials))


def _first_page_occasion(occasions: Sequence[Occasion], options: ReportOptions) -> Occasion:
    visit = occasions[-1].labels.visit if options.visit is None else options.visit
    at_visit = [occasion for occasion in occasions if occasion.labels.visit == visit]
    if not at_visit:
        raise InputError(f"There are no synergies for the visit “{visit}”.", "", "Choose another visit.")
    return next((one for one in at_visit if one.labels.condition == options.condition), at_visit[0])


def _muscles(project: Project, shown: Occasion) -> list[Section]:
    """The gait laboratory's page for walking; plain envelopes for anything else."""
    sections = muscle_sections(project, [leg.result for leg in shown.legs])
    return sections or [Section("Muscle activity", (envelopes_chart(shown),))]


def _synergies(in_full: Sequence[Occasion], total: int) -> Section:
    blocks = synergy_tables(in_full[0], in_full[0].title)
    for occasion in in_full[1:]:
        blocks.append(both_sides_chart(occasion, occasion.title, compact=True))
    if total > len(in_full):
        more = counted(
            total - len(in_full), "more visit, condition or trial", "more visits, conditions or trials"
        )
        blocks.append(Paragraph(f"Only the key numbers are given for {more}. The workbook has all.", "small"))
    return Section("Synergies in detail", tuple(blocks))


def _tunings(project: Project, shown: Occasion) -> list[Section]:
    return [section for leg in shown.legs if (section := tuning_section(project, leg.result))]


def _reconstruction(shown: Occasion) -> Section:
    legs = [side.leg for side in side_by_side(shown.legs)]
    why = " ".join(f"{leg.name}: {leg.result.choice.explanation}".removeprefix(": ") for leg in legs)
    curves = Chart((tuple(fit_plot(leg.result, leg.title) for leg in legs),), caption=why, row_height_mm=46)
    muscles = (replace(reconstruction_chart(leg.result, leg.styles), title=leg.title) for leg in legs)
    return Section("How well the synergies fit", (curves, *muscles))


def _comparison(readings: Sequence[Reading], in_full: Sequence[Occasion]) -> Section:
    """`in_full` begins with page one's occasion."""
    occasions, shown = [reading.occasion for reading in readings], in_full[0]
    blocks: list[Block] = [key_numbers_table(occasions)] if len(occasions) > 1 else []
    for reading in readings:
        if reading.findings and reading.occasion is not shown:
            blocks.append(
                Paragraph(f"What stands out: {reading.occasion.title or 'the unnamed visit'}", "heading")
            )
            blocks.append(finding_list(reading.findings))
    conditions = dict.fromkeys(occasion.labels.condition for occasion in in_full)
    blocks += [trend_chart(trend) for condition in conditions if (trend := trend_of(occasions, condition))]
    for reading in readings:
        if reading.occasion.labels.visit == shown.labels.visit and reading.occasion in in_full:
            blocks += change_blocks(reading.changes)
    return Section("Comparisons", (*blocks, *control_blocks(occasions), *group_blocks(shown)))


def _comparison_method(study: Study, occasions: Sequence[Occasion]) -> str:
    text = "Cosine similarity after optimal matching, on the muscles in common"
    if not any(is_walking(leg.result) for occasion in occasions for leg in occasion.legs):
        return text if len(occasions) > 1 or occasions[0].symmetry else "None"
    limits = study.reading_limits
    return (
        f"{text}. Merged: two muscle groups’ envelopes correlate at {limits.calf_correlation:g} or more "
        f"if one is the calf, else at {limits.other_correlation:g}, and clearly more than in the controls, "
        f"the other leg or typical walking. Simpler: walk-DMC at least 2 SD below the controls, or tVAF1 "
        f"over {limits.tvaf1_between_legs:g} points above the other leg’s. Change: tVAF1 by over "
        f"{limits.tvaf1_between_visits:g} points, or two groups merging or separating"
    )


def _terms(occasions: Sequence[Occasion]) -> list[Fact]:
    scored = any(leg.controls for occasion in occasions for leg in occasion.legs)
    return [Fact(term, meaning) for term, meaning in TERMS.items() if scored or term != "walk-DMC"]
