"""Previews a report, and writes it or the results in another format."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import ModuleType

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QMenu,
    QProgressBar,
    QPushButton,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from ....analysis.progress import Progress
from ....controllers.faults import explained
from ....controllers.session import Session
from ....controllers.settings import last_folder, remember_folder
from ....project.folders import safe_file_name, unused_path
from ....project.project import Project
from ....reports.report import ReportKind, ReportOptions
from ...plots.saving import ask_where
from ...widgets import EmptyState, Notice, button
from .form import ReportForm
from .preview import PagesPreview, dpi_for

_BESIDE_PREVIEW = 410  # the form, the margins and the scroll bar

_MOST_PAGES = 30


def _exports() -> ModuleType:
    """Slow to import, so left to the background jobs."""
    from ....reports.export import exports

    return exports


def _pages(project: Project, options: ReportOptions, dpi: float, progress: Progress) -> list[QImage]:
    pages = _exports().preview_report(project, options, dpi, progress)
    return [QImage.fromData(page) for page in pages[:_MOST_PAGES]]


class ExportReportDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget, kind: ReportKind | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Export"))
        self.resize(QSize(1100, 680).boundedTo(self.screen().availableSize()))
        self._session, self._analysed = session, False
        self.form = ReportForm(session, kind)
        self.form.setFixedWidth(330)
        self.preview, self.waiting, self.notice = PagesPreview(), EmptyState(), Notice()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumHeight(10)
        self.progress.hide()
        self.others = QPushButton(self.tr("Tables and figures"), autoDefault=False)
        self.others.setMenu(self._other_formats())
        self.save_button = button(self.tr("Save PDF…"), "", partial(self._write_file, "write_report", "pdf"))
        self.save_button.setDefault(True)
        self._lay_out()
        self._preview_timer = QTimer(self, singleShot=True, interval=250)
        self._preview_timer.timeout.connect(self._make_preview)
        self.form.changed.connect(self._preview_timer.start)
        session.jobs.changed.connect(self._show_progress)
        self._make_preview()

    def _other_formats(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction(self.tr("Excel workbook (XLSX)…"), partial(self._write_file, "write_workbook", "xlsx"))
        menu.addAction(self.tr("CSV tables…"), partial(self._write_folder, "write_tables", self.tr("tables")))
        menu.addAction(self.tr("MATLAB file (MAT)…"), partial(self._write_file, "write_matlab", "mat"))
        menu.addSeparator()
        for ending, name in (("svg", "SVG"), ("pdf", "PDF"), ("png", self.tr("PNG, 300 dpi"))):
            write = partial(self._write_folder, "write_figures", self.tr("figures"), ending)
            menu.addAction(self.tr("Figures as {format}…").format(format=name), write)
        return menu

    def _lay_out(self) -> None:
        self._pages = QStackedLayout()
        self._pages.addWidget(self.waiting)
        self._pages.addWidget(self.preview)
        left = QVBoxLayout()
        left.addWidget(self.form)
        left.addStretch()
        middle = QHBoxLayout()
        middle.setSpacing(14)
        middle.addLayout(left)
        middle.addLayout(self._pages, 1)
        actions = QHBoxLayout()
        actions.addWidget(self.others)
        actions.addWidget(self.progress, 1)
        actions.addStretch()
        actions.addWidget(button(self.tr("Cancel"), "", self.reject))
        actions.addWidget(self.save_button)
        layout = QVBoxLayout(self)
        layout.addLayout(middle, 1)
        layout.addWidget(self.notice)
        layout.addLayout(actions)

    @property
    def _awaits_analysis(self) -> bool:
        options, pending = self.form.options, self._session.project.pending_units
        return options.kind != "electrode" and any(
            options.subject in (None, u.labels.subject) for u in pending
        )

    def _make_preview(self) -> None:
        session = self._session
        if self._awaits_analysis and not self._analysed:
            self._analysed = True
            session.analyse()
        if self._awaits_analysis and session.analysing:
            self._show_words(self.tr("Finding the synergies first…"))
            self._preview_timer.start()
            return
        if self._pages.currentWidget() is self.waiting:
            self._show_words(self.tr("Drawing the preview…"))
        ratio = self.devicePixelRatioF()
        work = partial(
            _pages, session.project, self.form.options, dpi_for(self.width() - _BESIDE_PREVIEW) * ratio
        )
        session.jobs.start(
            "", work, partial(self._show_pages, ratio), on_error=self._refuse, key="preview", owner=self
        )

    def _show_words(self, headline: str, detail: str = "") -> None:
        self.waiting.show_text(headline, detail)
        self._pages.setCurrentWidget(self.waiting)
        self._show_progress()

    def _show_pages(self, ratio: float, images: list[QImage]) -> None:
        self.preview.show_pages(images, ratio)
        self._pages.setCurrentWidget(self.preview)
        self._show_progress()

    def _refuse(self, error: Exception) -> None:
        problem = explained(error)
        self._show_words(problem.headline, f"{problem.cause}\n\n{problem.remedy}".strip())

    def _show_progress(self) -> None:
        jobs = self._session.jobs.shown
        self.progress.setVisible(bool(jobs))
        self.progress.setValue(round(100 * jobs[-1].done) if jobs else 0)
        ready = not self._session.jobs.is_running("export") and not (
            self._session.analysing and self._awaits_analysis
        )
        for each in (self.save_button, self.others):
            each.setEnabled(ready)

    @property
    def _name(self) -> str:
        options = self.form.options
        title = {"clinical": self.tr("Synergies"), "electrode": self.tr("Electrode check")}.get(
            options.kind or ""
        )
        about = [options.subject, options.visit] if title else [self._session.study.title]
        return safe_file_name(
            " ".join(filter(None, [title or self.tr("Study"), *about * (not options.anonymous)]))
        )

    def _write_file(self, writer: str, ending: str) -> None:
        if path := ask_where(self, last_folder() / f"{self._name}.{ending}"):
            self._write(writer, path, then=self.accept if ending == "pdf" else None)

    def _write_folder(self, writer: str, what: str, *arguments: str) -> None:
        """Into a new folder, so that nothing is replaced."""
        if parent := QFileDialog.getExistingDirectory(self, self.tr("Where to put them"), str(last_folder())):
            self._write(writer, unused_path(Path(parent) / f"{self._name} {what}"), *arguments)

    def _write(
        self, writer: str, path: Path, *arguments: str, then: Callable[[], object] | None = None
    ) -> None:
        session, project, options = self._session, self._session.project, self.form.options
        remember_folder(path.parent)
        self.notice.show_text("")

        def done(_: object) -> None:
            saved = self.tr("Saved {name} in {folder}").format(name=path.name, folder=path.parent)
            session.told.emit(saved)
            self.notice.show_text(saved, "good")
            if then:
                then()

        session.jobs.start(
            self.tr("Exporting"),
            lambda progress: getattr(_exports(), writer)(project, path, *arguments, options, progress),
            done,
            on_error=lambda error: self.notice.show_text(str(explained(error)), "error"),
            key="export",
            owner=self,
        )

    def done(self, result: int) -> None:
        self._preview_timer.stop()
        for key in ("preview", "export"):
            self._session.jobs.cancel(key)
        self.form.remember()
        super().done(result)
