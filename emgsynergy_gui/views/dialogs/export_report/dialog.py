"""Previews a report, and prints it or writes it or the results in another format."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QKeySequence, QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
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

from ....controllers.export.controller import ExportController, ExportState, FileFormat, FolderFormat
from ....controllers.session import Session
from ....controllers.settings import last_folder
from ....reports.report import ReportKind
from ...plots.saving import ask_where
from ...widgets import EmptyState, Notice, button, go_to_text
from ..open_questions import ask_and_analyse
from .form import ReportForm
from .preview import PagesPreview, dpi_for

_BESIDE_PREVIEW = 410  # the form, the margins and the scroll bar


class ExportReportDialog(QDialog):
    def __init__(
        self, session: Session, parent: QWidget, kind: ReportKind | None = None, *, printing: bool = False
    ) -> None:
        """With `printing`, Enter prints the report rather than saves it."""
        super().__init__(parent)
        self.setWindowTitle(self.tr("Print") if printing else self.tr("Export"))
        self.resize(QSize(1100, 680).boundedTo(self.screen().availableSize()))
        self.controller = controller = ExportController(session, kind)
        controller.setParent(self)
        self._shown_pages: tuple[QImage, ...] = ()
        self.form = ReportForm(controller)
        self.form.setFixedWidth(330)
        self.preview, self.waiting, self.notice = PagesPreview(), EmptyState(), Notice()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumHeight(10)
        self.others = QPushButton(self.tr("Tables and figures"), autoDefault=False)
        self.others.setMenu(self._other_formats())
        self.print_button = button(self.tr("Print…"), self.tr("Print the report (Ctrl+P)"), self._print)
        self.print_button.setShortcut(QKeySequence("Ctrl+P"))
        self.save_button = button(self.tr("Save PDF…"), "", partial(self._save_file, "pdf"))
        (self.print_button if printing else self.save_button).setDefault(True)
        self._lay_out()
        controller.state_changed.connect(self.show_state)
        controller.finished.connect(self.accept)
        controller.analysis_wanted.connect(partial(ask_and_analyse, session, self, controller.questions_over))
        session.panel_wanted.connect(self.reject)  # the user has gone to a remedy
        controller.set_preview_dpi(dpi_for(self.width() - _BESIDE_PREVIEW) * self.devicePixelRatioF())
        controller.set_active(True)
        controller.refresh()

    def _other_formats(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction(self.tr("Excel workbook (XLSX)…"), partial(self._save_file, "xlsx"))
        menu.addAction(self.tr("CSV tables…"), partial(self._save_folder, "csv"))
        menu.addAction(self.tr("MATLAB file (MAT)…"), partial(self._save_file, "mat"))
        menu.addSeparator()
        figures: dict[FolderFormat, str] = {"svg": "SVG", "pdf": "PDF", "png": self.tr("PNG, 300 dpi")}
        for ending, name in figures.items():
            menu.addAction(
                self.tr("Figures as {format}…").format(format=name), partial(self._save_folder, ending)
            )
        return menu

    def _lay_out(self) -> None:
        self._pages = QStackedLayout()
        self._pages.addWidget(self.waiting)
        self._pages.addWidget(self.preview)
        middle = QHBoxLayout()
        middle.setSpacing(14)
        middle.addWidget(self.form)
        middle.addLayout(self._pages, 1)
        actions = QHBoxLayout()
        actions.addWidget(self.others)
        actions.addWidget(self.progress, 1)
        actions.addStretch()
        actions.addWidget(button(self.tr("Close"), "", self.reject))
        actions.addWidget(self.print_button)
        actions.addWidget(self.save_button)
        layout = QVBoxLayout(self)
        layout.addLayout(middle, 1)
        layout.addWidget(self.notice)
        layout.addLayout(actions)

    def show_state(self, state: ExportState) -> None:
        self.form.show_state(state)
        if state.pages is not self._shown_pages:
            self._shown_pages = state.pages
            self.preview.show_pages(state.pages, self.devicePixelRatioF())
        if problem := state.refusal:
            detail = f"{problem.cause}\n\n{problem.remedy}".strip()
            self.waiting.show_text(
                problem.headline, detail, go_to_text(problem.place), self.controller.go_to_remedy
            )
        else:
            self.waiting.show_text(state.waiting)
        self._pages.setCurrentWidget(self.preview if state.pages else self.waiting)
        self.notice.show_text(state.outcome, "error" if state.failed else "good")
        self.progress.setVisible(state.progress is not None)
        self.progress.setValue(round(100 * (state.progress or 0)))
        for each in (self.save_button, self.print_button, self.others):
            each.setEnabled(state.can_export)

    def _save_file(self, ending: FileFormat) -> None:
        if self.form.records.commit() and (path := ask_where(self, self.controller.suggested_path(ending))):
            self.controller.save_file(path, ending)

    def _save_folder(self, ending: FolderFormat) -> None:
        title = self.tr("Where to put them")
        if self.form.records.commit() and (
            parent := QFileDialog.getExistingDirectory(self, title, str(last_folder()))
        ):
            self.controller.save_folder(Path(parent), ending)

    def _print(self) -> None:
        if not self.form.records.commit():
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        letter = self.controller.state.options.paper == "letter"
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4))
        printer.setFullPage(True)  # the pages have their own margins
        printer.setDocName(self.controller.suggested_path("pdf").stem)
        asking = QPrintDialog(printer, self)
        accepted = asking.exec()
        asking.deleteLater()
        if accepted:
            self.controller.print_report(printer)

    def done(self, result: int) -> None:
        self.form.records.commit()
        self.controller.close()
        super().done(result)
