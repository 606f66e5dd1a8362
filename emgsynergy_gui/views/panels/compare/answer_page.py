"""One saved answer, and what can be done with it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from ....charts.section import Section, Table
from ....controllers.compare import CompareController
from ....project.folders import safe_file_name
from ....project.study import Answer
from ...plots.saving import ask_where
from ...plots.section_view import SectionView
from ...widgets import button, tooltip


class ComparisonPage(QWidget):
    def __init__(self, controller: CompareController) -> None:
        super().__init__()
        self.answer: Answer | None = None
        self._section = Section("", ())
        self.view = SectionView()
        self.all_values = button(
            self.tr("All values"), self.tr("Show the long tables behind this answer"), self._show_section
        )
        self.all_values.setCheckable(True)
        self.in_report = QCheckBox(self.tr("In the study report"))
        self.in_report.setToolTip(tooltip(self.tr("Whether Export report includes this answer")))
        self.in_report.clicked.connect(controller.set_in_report)
        self.statistics = button(
            self.tr("Test in Statistics"),
            self.tr("This answer’s measures can be tested in the Statistics panel"),
            lambda: controller.go_to("statistics"),
        )
        self.export = QPushButton(self.tr("Save as"))
        self.export.setToolTip(
            tooltip(self.tr("This answer alone. Right-click a figure or table to save just that."))
        )
        menu = QMenu(self.export)
        menu.addAction(self.tr("PDF…"), lambda: self._save("pdf", controller.save_pdf))
        menu.addAction(
            self.tr("Workbook of its tables…"), lambda: self._save("xlsx", controller.save_workbook)
        )
        self.export.setMenu(menu)
        self.remove = button(
            self.tr("Remove"), self.tr("Take this answer out of the project"), controller.remove
        )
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

    def _save(self, ending: str, save: Callable[[Path], None]) -> None:
        if self.answer and (path := ask_where(self, Path(f"{safe_file_name(self.answer.title)}.{ending}"))):
            save(path)
