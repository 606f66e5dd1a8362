"""The export dialog's controller: what to export, its preview, and writing or printing it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QImage, QPagedPaintDevice

from ...analysis.errors import InputError
from ...analysis.progress import Progress, part_of
from ...project.folders import safe_file_name, unused_path
from ...project.output_folder import inputs_of, refuse_input
from ...project.people import (
    Person,
    Visit,
    person_of,
    trials_by_visit,
    visit_date,
    visit_of,
    visits_in_order,
    with_person,
    with_visit,
)
from ...project.planning import plan
from ...project.project import Project
from ...reports.report import ReportKind, ReportOptions
from ...workflow.study.details import typed_birth_year, typed_dates
from ..controller import Controller
from ..faults import explained
from ..report_settings import remembered_report_options
from ..session import Session
from ..settings import last_folder, remember_folder, settings
from .printing import print_pages

FileFormat = Literal["pdf", "xlsx", "mat"]
FolderFormat = Literal["csv", "svg", "pdf", "png"]

_MOST_PAGES = 30
_PRINT_DPI = 300


@dataclass(frozen=True)
class ExportState:
    options: ReportOptions  # its subject is set whatever the kind of report
    subjects: tuple[str, ...]
    occasions: tuple[tuple[str, str], ...]  # the subject's visits and conditions, earliest first
    person: Person
    visit: Visit
    visit_date: str  # from the visit's name or files, where the user gave none
    pages: tuple[QImage, ...] = ()
    waiting: str = ""  # shown in place of the pages
    refusal: InputError | None = None  # why there are no pages
    outcome: str = ""  # of the last export or edit
    failed: bool = False
    progress: float | None = None
    can_export: bool = False


def _exports() -> ModuleType:
    """Slow to import, so left to the background jobs."""
    from ...reports.export import exports

    return exports


def _pages(project: Project, options: ReportOptions, dpi: float, progress: Progress) -> tuple[QImage, ...]:
    pages = _exports().preview_report(project, options, dpi, progress)
    return tuple(QImage.fromData(page) for page in pages[:_MOST_PAGES])


class ExportController(Controller[ExportState]):
    state: ExportState
    finished = Signal()  # the report has been saved or printed
    analysis_wanted = Signal()  # the view asks what is open, and then calls `questions_over`

    def __init__(self, session: Session, kind: ReportKind | None = None) -> None:
        super().__init__(session)
        self._selected, self._analysed, self._dpi = session.selected_trials, False, 70.0
        self._previewed: object = None
        self._asking = False
        several = len({trial.subject for trial in self._selected}) > 1
        options = replace(
            remembered_report_options(),
            kind=kind or ("study" if several else "clinical"),
            subject=self._selected[0].subject,
        )
        self.state = self._about(ExportState(options, (), (), Person("", ""), Visit("", ""), ""))
        self._preview_timer = QTimer(self, singleShot=True, interval=250)
        self._preview_timer.timeout.connect(self._make_preview)
        session.jobs.changed.connect(self._update)

    def _about(self, state: ExportState) -> ExportState:
        """The state with the chosen person's visits and records. By default, their latest selected visit."""
        study, options = self.session.study, state.options
        subjects = tuple(trials_by_visit(study))
        subject = options.subject if options.subject in subjects else next(iter(subjects), "")
        order = visits_in_order(study, subject)
        found = [
            (u.labels.visit, u.labels.condition) for u in plan(study).units if u.labels.subject == subject
        ]
        found += [(visit, "") for visit in order if all(visit != known for known, _ in found)]
        occasions = sorted(dict.fromkeys(found), key=lambda pair: order.index(pair[0])) or [("", "")]
        shown = (options.visit, options.condition)
        if shown not in occasions:
            selected = {(t.visit, t.condition) for t in self._selected if t.subject == subject}
            visits = {visit for visit, _ in selected} or set(order)
            latest = next((visit for visit in reversed(order) if visit in visits), "")
            at_visit = [pair for pair in occasions if pair[0] == latest] or occasions
            shown = next((pair for pair in at_visit if pair in selected), at_visit[0])
        visit = shown[0] or ""
        trial_ids = tuple(trial.id for trial in trials_by_visit(study).get(subject, {}).get(visit, ()))
        return replace(
            state,
            options=replace(options, subject=subject, visit=visit, condition=shown[1], trial_ids=trial_ids),
            subjects=subjects,
            occasions=tuple(occasions),
            person=person_of(study, subject),
            visit=visit_of(study, subject, visit),
            visit_date=visit_date(study, subject, visit),
        )

    @property
    def _options(self) -> ReportOptions:
        options = self.state.options
        return replace(options, subject=None) if options.kind == "study" else options

    @property
    def _awaits_analysis(self) -> bool:
        options, pending = self._options, self.session.project.pending_units
        return options.kind != "electrode" and any(
            options.subject in (None, u.labels.subject) for u in pending
        )

    @property
    def _analysing(self) -> bool:
        return (self._asking or self.session.analysing) and self._awaits_analysis

    def _update(self, **changes: Any) -> None:
        jobs = self.session.jobs
        busy = jobs.is_running("export") or self._analysing
        progress = jobs.shown[-1].done if jobs.shown else None
        self.publish(replace(self.state, **changes, progress=progress, can_export=not busy))

    def refresh(self) -> None:
        self.state = self._about(self.state)
        if self._awaits_analysis and not self._analysed:
            self._analysed = self._asking = True
            self.analysis_wanted.emit()
        if self._analysing:
            self._previewed = None
            self._update(pages=(), refusal=None, waiting=self.tr("Finding the synergies first…"))
            return
        self._update(waiting=self.tr("Drawing the preview…"))
        self._preview_timer.start(250 if self.state.pages else 0)

    def questions_over(self) -> None:
        self._asking = False
        self.refresh_soon()

    def _make_preview(self) -> None:
        wanted = self.session.state, self._options, self._dpi
        if wanted == self._previewed:
            return
        self._previewed = wanted
        self.session.jobs.start(
            "",
            partial(_pages, self.session.project, self._options, self._dpi),
            lambda pages: self._update(pages=pages, refusal=None),
            on_error=lambda error: self._update(pages=(), refusal=explained(error)),
            key="preview",
            owner=self,
        )

    def set_preview_dpi(self, dpi: float) -> None:
        self._dpi = dpi

    def choose(self, **changes: Any) -> None:
        """Sets fields of the ReportOptions. Another subject starts at their latest visit."""
        old = self.state.options
        if changes.get("subject", old.subject) != old.subject:
            changes |= {"visit": None, "condition": None}
        options = replace(old, **changes)
        # Pages about someone else, or with a name that is now to be left out, must not linger.
        alike = (old.subject, old.visit, old.anonymous) == (options.subject, options.visit, options.anonymous)
        self.state = replace(self.state, options=options, pages=self.state.pages if alike else ())
        if not alike:
            self._previewed = None
            self.session.jobs.cancel("preview")
        self.refresh()

    def edit_record(self, field: str, text: str) -> bool:
        """Sets one field of the person's or the visit's record. Gives False, and says why, if it cannot."""
        try:
            self._edit_record(field, text if field == "comments" else " ".join(text.split()))
        except InputError as error:
            self._update(outcome=str(error), failed=True)
            return False
        self.state = replace(self.state, outcome="", failed=False)
        self.refresh()
        return True

    def _edit_record(self, field: str, text: str) -> None:
        subject, visit = self.state.person.name, self.state.visit.name
        if field == "name":
            self._rename(subject, text)
        elif field in ("code", "birth_year", "diagnosis", "affected_side"):
            change = {field: typed_birth_year(text) if field == "birth_year" else text}
            self.session.edit(self.tr("Edit the person"), lambda study: with_person(study, subject, **change))
        else:
            change = {field: self._date(text) if field == "date" else text}
            self.session.edit(
                self.tr("Edit the visit"), lambda study: with_visit(study, subject, visit, **change)
            )

    def _rename(self, subject: str, name: str) -> None:
        if name == subject:
            return
        if not name or name in self.state.subjects:
            problem = (
                self.tr("“{0}” is already in this study.") if name else self.tr("A person needs a name.")
            )
            raise InputError(problem.format(name), "", self.tr("Type another name, or a code."))
        own = [trial.id for trial in self.session.study.trials if trial.subject == subject]
        self.state = replace(self.state, options=replace(self.state.options, subject=name))
        self.session.edit_trials(
            self.tr("Rename the person"), own, lambda trial: replace(trial, subject=name)
        )

    def _date(self, text: str) -> str:
        readings = typed_dates(text)
        if len(readings) > 1:
            problem = self.tr("“{0}” could be {1} or {2}.").format(text, *readings)
            raise InputError(problem, "", self.tr("Type the one that you mean, with the year first."))
        return readings[0]

    @property
    def _file_stem(self) -> str:
        options = self._options
        titles = {"clinical": self.tr("Synergies"), "electrode": self.tr("Electrode check")}
        title = titles.get(options.kind or "")
        about = [options.subject, options.visit] if title else [self.session.study.title]
        words = [title or self.tr("Study"), *([] if options.anonymous else about)]
        return safe_file_name(" ".join(filter(None, words)))

    def suggested_path(self, ending: FileFormat) -> Path:
        return last_folder() / f"{self._file_stem}.{ending}"

    def save_file(self, path: Path, ending: FileFormat) -> None:
        project, options = self.session.project, self._options

        def write(progress: Progress) -> None:
            exports = _exports()
            writers = {
                "pdf": exports.write_report,
                "xlsx": exports.write_workbook,
                "mat": exports.write_matlab,
            }
            refuse_input(path, inputs_of(project))
            writers[ending](project, path, options, progress)

        self._save(write, path, finishes=ending == "pdf")

    def save_folder(self, parent: Path, ending: FolderFormat) -> None:
        """The tables as CSV, or the figures, in a new folder inside `parent`."""
        project, options = self.session.project, self._options
        what = self.tr("tables") if ending == "csv" else self.tr("figures")
        folder = unused_path(parent / f"{self._file_stem} {what}")
        if ending == "csv":
            self._save(lambda progress: _exports().write_tables(project, folder, options, progress), folder)
        else:
            self._save(lambda step: _exports().write_figures(project, folder, ending, options, step), folder)

    def print_report(self, printer: QPagedPaintDevice) -> None:
        project, options, ranges = self.session.project, self._options, printer.pageRanges()

        def work(progress: Progress) -> None:
            pages = _exports().preview_report(project, options, _PRINT_DPI, part_of(progress, 0, 0.6))
            wanted = [page for n, page in enumerate(pages, 1) if ranges.isEmpty() or ranges.contains(n)]
            if not wanted:
                raise InputError("Nothing was printed.", f"The report has only {len(pages)} pages.")
            print_pages(wanted, printer, part_of(progress, 0.6, 1))

        self._start(self.tr("Printing"), work, self.tr("Sent the report to the printer"), finishes=True)

    def _save(self, write: Callable[[Progress], object], path: Path, *, finishes: bool = False) -> None:
        remember_folder(path.parent)
        saved = self.tr("Saved {name} in {folder}").format(name=path.name, folder=path.parent)
        self._start(self.tr("Exporting"), write, saved, finishes=finishes)

    def _start(self, title: str, work: Callable[[Progress], object], outcome: str, *, finishes: bool) -> None:
        def done(_: object) -> None:
            self.session.told.emit(outcome)
            self._update(outcome=outcome, failed=False)
            if finishes:
                self.finished.emit()

        def failed(error: Exception) -> None:
            self._update(outcome=str(explained(error)), failed=True)

        self.session.jobs.start(title, work, done, on_error=failed, key="export", owner=self)
        self._update(outcome="")

    def go_to_remedy(self) -> None:
        if refusal := self.state.refusal:
            self.finished.emit()
            self.session.panel_wanted.emit(refusal.place)

    def close(self) -> None:
        """Stops the work, and remembers the lab's name, logo and paper."""
        self._preview_timer.stop()
        self.set_active(False)
        for key in ("preview", "export", "questions"):
            self.session.jobs.cancel(key)
        options, stored = self.state.options, settings()
        for name, value in (
            ("paper", options.paper),
            ("lab", options.lab_name),
            ("logo", options.logo or ""),
        ):
            stored.setValue(f"report/{name}", str(value))
        if self._previewed:
            _exports().forget_copy()
