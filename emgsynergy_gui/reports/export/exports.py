"""Everything that can be exported, for the window and the command line alike."""

from dataclasses import replace
from pathlib import Path

from ... import __version__
from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress, part_of
from ...analysis.words import listed
from ...charts.chart import Chart
from ...charts.section import Paragraph, Table
from ...project.folders import safe_file_name
from ...project.output_folder import OutputFolder, output_folder
from ...project.project import Project
from ...workflow.sharing.without_identities import AnonymousCopy, without_identities
from ..clinical import clinical_report
from ..electrodes import MOST_FULL_CHECKSUMS, electrode_sections
from ..report import Report, ReportKind, ReportOptions, results_to_export, simulation_notice
from ..sections.methods_appendix import source_table
from ..study import study_report
from .drawing import save_chart
from .matlab import write_mat
from .pdf import PdfOptions, page_images, write_pdf
from .result_tables import result_tables
from .spreadsheets import write_csv, write_xlsx

_DEFAULTS = ReportOptions()
# Kept so that each change to the preview, and the export after it, need not copy the recordings again.
_last_copy: dict[tuple[object, ...], AnonymousCopy] = {}


def default_kind(project: Project) -> ReportKind:
    return (
        "study"
        if len({trial.subject for trial in project.study.trials if trial.included}) > 1
        else "clinical"
    )


def _electrode_report(project: Project, options: ReportOptions, progress: Progress) -> Report:
    trials = [
        trial for trial in project.study.trials if not options.trial_ids or trial.id in options.trial_ids
    ]
    if not trials:
        raise InputError("There is no recording to report on.", "", "Import one first.")
    *sections, last = electrode_sections(project, trials)
    # Kept small and within the last section, so that one visit's check stays on one page.
    files = "".join(f"\n{name}: SHA-256 {checksum}" for name, checksum in source_table(trials).rows)
    if len(trials) > MOST_FULL_CHECKSUMS:
        starts = "; ".join(f"{name} {str(checksum)[:8]}" for name, checksum in source_table(trials).rows)
        files = f" Files, with the start of each SHA-256: {starts}." if starts else ""
    rates = listed(
        f"{rate:g}" for rate in sorted({channel.rate_hz for trial in trials for channel in trial.emg})
    )
    methods = f"Checked by EMG Synergy {__version__} on the recorded EMG, sampled at {rates} Hz.{files}"
    sections.append(replace(last, blocks=(*last.blocks, Paragraph(methods, "small"))))
    subjects = list(dict.fromkeys(trial.subject for trial in trials))
    subtitle = listed(subjects) if len(subjects) < 4 else f"{len(subjects)} people"
    return Report("Electrode check", subtitle, tuple(sections), simulation_notice(trials))


def _exported(
    project: Project, options: ReportOptions, progress: Progress
) -> tuple[Project, ReportOptions, str]:
    """What to export from: the project, or its copy without identities and a note on what that lacks."""
    if not options.anonymous:
        return project, options, ""
    wanted = (
        project,
        project.store.serial,
        options.keep_labels,
        options.subject,
        options.kind != "electrode",
    )
    copy = _last_copy.get(wanted)
    if copy is None:
        copy = without_identities(
            project, progress, keep_labels=options.keep_labels, subject=options.subject, analysed=wanted[-1]
        )
        forget_copy()
        _last_copy[wanted] = copy
    aliases = copy.aliases
    options = replace(
        options,
        subject=options.subject and aliases.people.get(options.subject, "nobody"),
        visit=options.visit and aliases.label(options.visit),
        condition=options.condition and aliases.label(options.condition),
    )
    return copy.project, options, copy.note


def forget_copy() -> None:
    """Lets go of the copy without identities, whose file goes once no export uses it."""
    _last_copy.clear()


def build_report(
    project: Project, options: ReportOptions = _DEFAULTS, progress: Progress = no_progress
) -> Report:
    """Raises InputError rather than use a result that is out of date."""
    builders = {"electrode": _electrode_report, "clinical": clinical_report, "study": study_report}
    kind = options.kind or default_kind(project)
    options = replace(options, subject=None) if kind == "study" else options
    project, options, note = _exported(project, options, part_of(progress, 0, 0.5))
    report = builders[kind](project, options, part_of(progress, 0.5, 1))
    if not note or kind != "study":
        return report
    first, *rest = report.sections
    return replace(report, sections=(replace(first, blocks=(*first.blocks, Paragraph(note, "small"))), *rest))


def _pdf_options(report: Report, options: ReportOptions) -> PdfOptions:
    return PdfOptions(
        options.paper,
        options.lab_name,
        options.logo,
        report.subtitle,
        report.notice,
        dated=not options.anonymous,
    )


def write_report(
    project: Project, path: Path, options: ReportOptions = _DEFAULTS, progress: Progress = no_progress
) -> None:
    """By default the clinical report for one person, and the study report for several."""
    report = build_report(project, options, part_of(progress, 0, 0.3))
    write_pdf(path, report.title, report.sections, _pdf_options(report, options), part_of(progress, 0.3, 1))


def preview_report(
    project: Project, options: ReportOptions, dpi: float, progress: Progress = no_progress
) -> list[bytes]:
    """Each page as PNG."""
    report = build_report(project, options, progress)
    return page_images(report.title, report.sections, _pdf_options(report, options), dpi, progress)


def _tables(project: Project, options: ReportOptions, progress: Progress) -> list[Table]:
    project, options, note = _exported(project, _of_results(options), part_of(progress, 0, 0.2))
    tables = result_tables(project, options.subject, part_of(progress, 0.2, 0.4))
    return [*tables, Table("Left out", ("note",), ((note,),))] if note else tables


def _of_results(options: ReportOptions) -> ReportOptions:
    """Tables hold results whichever report is chosen."""
    return replace(options, kind=None)


def _file_name(title: str, ending: str) -> str:
    return f"{safe_file_name('_'.join(title.replace('·', ' ').casefold().split())[:80])}.{ending}"


def add_tables(
    project: Project,
    output: OutputFolder,
    options: ReportOptions = _DEFAULTS,
    progress: Progress = no_progress,
) -> None:
    """A tidy CSV file for each table, of everyone unless the options name a subject."""
    tables = _tables(project, options, progress)
    for done, table in enumerate(tables):
        progress(0.4 + 0.6 * done / len(tables), table.title)
        write_csv(table, output.path(_file_name(table.title, "csv")))


def write_tables(
    project: Project, folder: Path, options: ReportOptions = _DEFAULTS, progress: Progress = no_progress
) -> None:
    with output_folder(folder, "tables") as output:
        add_tables(project, output, options, progress)


def write_workbook(
    project: Project, path: Path, options: ReportOptions = _DEFAULTS, progress: Progress = no_progress
) -> None:
    write_xlsx(_tables(project, options, progress), path, part_of(progress, 0.4, 1))


def write_matlab(
    project: Project, path: Path, options: ReportOptions = _DEFAULTS, progress: Progress = no_progress
) -> None:
    project, options, _ = _exported(project, _of_results(options), progress)
    write_mat(project, results_to_export(project, options.subject), path)


def write_figures(
    project: Project,
    folder: Path,
    ending: str,
    options: ReportOptions = _DEFAULTS,
    progress: Progress = no_progress,
) -> None:
    """Each of the report's charts as a file of its own: svg, pdf or png."""
    report = build_report(project, options, part_of(progress, 0, 0.2))
    charts = [
        (s.title or "Summary", block)
        for s in report.sections
        for block in s.blocks
        if isinstance(block, Chart)
    ]
    with output_folder(folder, f"figures as {ending}") as output:
        for done, (section, chart) in enumerate(charts):
            progress(0.2 + 0.8 * done / len(charts), chart.title)
            caption = f"{chart.caption} {report.notice}." if report.notice else chart.caption
            path = output.path(_file_name(f"{done + 1:02} {section} {chart.title}", ending))
            save_chart(replace(chart, caption=caption), path)
