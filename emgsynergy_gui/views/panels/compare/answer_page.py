"""One saved answer, and what can be done with it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from ....analysis.progress import Progress
from ....charts.section import Section, Table
from ....controllers.session import Session
from ....project.folders import safe_file_name
from ....project.study import Answer
from ....reports.export.comparison import answer_tables, write_answer_pdf
from ....reports.export.spreadsheets import write_xlsx
from ...plots.saving import ask_where
from ...plots.section_view import SectionView
from ...widgets import button, tooltip


class ComparisonPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.answer: Answer | None = None
        self._section = Section("", ())
        self.view = SectionView()
        self.all_values = button(
            self.tr("All values"), self.tr("Show the long tables behind this answer"), self._show_section
        )
        self.all_values.setCheckable(True)
        self.in_report = QCheckBox(self.tr("In the study report"))
        self.in_report.setToolTip(tooltip(self.tr("Whether Export report includes this answer")))
        self.in_report.clicked.connect(self._set_in_report)
        self.statistics = button(
            self.tr("Test in Statistics"),
            self.tr("This answer’s measures can be tested in the Statistics panel"),
            lambda: session.panel_wanted.emit("statistics"),
        )
        self.export = QPushButton(self.tr("Save as"))
        self.export.setToolTip(
            tooltip(self.tr("This answer alone. Right-click a figure or table to save just that."))
        )
        menu = QMenu(self.export)
        menu.addAction(self.tr("PDF…"), self._save_pdf)
        menu.addAction(self.tr("Workbook of its tables…"), self._save_tables)
        self.export.setMenu(menu)
        self.remove = button(self.tr("Remove"), self.tr("Take this answer out of the project"), self._remove)
        actions = QHBoxLayout()
        actions.addWidget(self.in_report)
        actions.addStretch()
        for widget in (self.all_values, self.statistics, self.export, self.remove):
            actions.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 1)
        layout.addLayout(actions)

    def show_answer(self, answer: Answer, section: Section, *, current: bool) -> None:
        """An answer that is out of date is greyed, and cannot be saved or tested."""
        self.answer = answer
        if section is not self._section:
            self._section = section
            self.all_values.setChecked(False)
            self._show_section()
        self.in_report.setChecked(answer.in_report)
        for widget in (self.view, self.export, self.statistics):
            widget.setEnabled(current)

    def _show_section(self) -> None:
        blocks = self._section.blocks
        long = [isinstance(block, Table) and not block.printed for block in blocks]
        self.all_values.setVisible(any(long))
        shown = tuple(
            b for b, is_long in zip(blocks, long, strict=True) if is_long == self.all_values.isChecked()
        )
        self.view.set_section(replace(self._section, blocks=shown))

    def _set_in_report(self, wanted: bool) -> None:
        if answer := self.answer:
            text = self.tr("Put answer in report") if wanted else self.tr("Leave answer out of report")
            self._session.edit(text, lambda study: study.with_answer(replace(answer, in_report=wanted)))

    def _remove(self) -> None:
        if answer := self.answer:
            self._session.edit(self.tr("Remove answer"), lambda study: study.without_answer(answer.id))

    def _save_pdf(self) -> None:
        study = self._session.study
        self._save("pdf", lambda answer, path, progress: write_answer_pdf(study, answer, path, progress))

    def _save_tables(self) -> None:
        self._save("xlsx", lambda answer, path, progress: write_xlsx(answer_tables(answer), path, progress))

    def _save(self, ending: str, write: Callable[[Answer, Path, Progress], None]) -> None:
        answer, session = self.answer, self._session
        if answer and (path := ask_where(self, Path(f"{safe_file_name(answer.title)}.{ending}"))):
            saved = self.tr("Saved {name}").format(name=path.name)
            session.jobs.start(
                self.tr("Saving the answer"),
                lambda progress: write(answer, path, progress),
                lambda _: session.told.emit(saved),
            )
