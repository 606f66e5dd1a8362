"""What goes into a report, and how it looks."""

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ....controllers.export.controller import ExportController, ExportState
from ....controllers.settings import last_folder
from ...widgets import button, no_mnemonic, tooltip
from .record_form import ReportDetailsForm

_ABSENT_SECTIONS = {
    "clinical": ("results", "statistics"),
    "study": ("comments", "envelopes", "reconstruction"),
}


def _combo(tip: str) -> QComboBox:
    combo = QComboBox(minimumContentsLength=12)
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setToolTip(tooltip(tip))
    return combo


def _fill(combo: QComboBox, texts: list[str], current: int) -> None:
    if [combo.itemText(index) for index in range(combo.count())] != texts:
        combo.clear()
        combo.addItems(texts)
    combo.setCurrentIndex(current)


class ReportForm(QWidget):
    def __init__(self, controller: ExportController) -> None:
        super().__init__()
        self._controller, self._showing = controller, False
        self.kind = _combo(self.tr("Which report to make"))
        self.kind.addItem(self.tr("Clinical report: one person"), "clinical")
        self.kind.addItem(self.tr("Electrode check"), "electrode")
        self.kind.addItem(self.tr("Study report: everyone"), "study")
        self.subject = _combo(self.tr("Whom the report is about"))
        self.occasion = _combo(self.tr("The visit on the first page. Earlier ones are compared with it."))
        self.paper = _combo(self.tr("The size of the pages"))
        self.paper.addItem("A4", "a4")
        self.paper.addItem(self.tr("US Letter"), "letter")
        self.lab = QLineEdit(controller.state.options.lab_name, maxLength=120)
        self.lab.setToolTip(self.tr("Printed at the top of the first page"))
        self.logo = button(
            "", self.tr("A PNG or JPEG picture for the top of the first page"), self._choose_logo
        )
        self.no_logo = button(self.tr("Remove"), self.tr("Print no logo"), lambda: self._choose(logo=None))
        self.anonymous = QCheckBox(self.tr("Leave out identities"))
        tip = self.tr(
            "Gives people, files and labels numbers, and leaves out dates and comments, in every format"
        )
        self.anonymous.setToolTip(tooltip(tip))
        self.keep_labels = QCheckBox(self.tr("Keep my own labels"))
        tip = self.tr(
            "Keeps the names of groups, conditions and synergies. Tick it only if none names anyone."
        )
        self.keep_labels.setToolTip(tooltip(tip))
        self.records = ReportDetailsForm(controller)
        self._lay_out()
        self.kind.currentIndexChanged.connect(lambda: self._choose(kind=self.kind.currentData()))
        self.subject.currentTextChanged.connect(lambda name: self._choose(subject=name))
        self.occasion.currentIndexChanged.connect(self._choose_occasion)
        self.paper.currentIndexChanged.connect(lambda: self._choose(paper=self.paper.currentData()))
        self.lab.textChanged.connect(lambda text: self._choose(lab_name=text.strip()))
        self.anonymous.toggled.connect(lambda ticked: self._choose(anonymous=ticked))
        self.keep_labels.toggled.connect(lambda ticked: self._choose(keep_labels=ticked))
        for box in self.sections.values():
            box.toggled.connect(self._choose_sections)

    def _lay_out(self) -> None:
        titles = {
            "comments": self.tr("Your comments"),
            "envelopes": self.tr("Muscle activity"),
            "reconstruction": self.tr("How well the synergies fit"),
            "synergies": self.tr("Synergies in detail"),
            "results": self.tr("A table of each result"),
            "comparison": self.tr("Comparisons"),
            "statistics": self.tr("Statistics"),
            "exclusions": self.tr("What was left out"),
        }
        self.sections = {key: QCheckBox(title) for key, title in titles.items()}
        self._section_rows = QVBoxLayout()
        for box in self.sections.values():
            box.setChecked(True)
            box.setToolTip(self.tr("The first page and the methods are always there"))
            self._section_rows.addWidget(box)
        logo = QHBoxLayout()
        logo.addWidget(self.logo, 1)
        logo.addWidget(self.no_logo)
        self.contents = QWidget()
        self._contents = contents = QFormLayout(self.contents)
        contents.setVerticalSpacing(9)
        contents.addRow(self.tr("Sections"), self._section_rows)
        contents.addRow(self.tr("Paper"), self.paper)
        contents.addRow(self.tr("Lab name"), self.lab)
        contents.addRow(self.tr("Logo"), logo)
        contents.addRow(self.tr("To share"), self.anonymous)
        contents.addRow("", self.keep_labels)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.contents, self.tr("Contents"))
        self.tabs.addTab(self.records, self.tr("Person and visit"))
        self._rows = QFormLayout()
        self._rows.addRow(self.tr("Report"), self.kind)
        self._rows.addRow(self.tr("Person"), self.subject)
        self._rows.addRow(self.tr("Visit"), self.occasion)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(10)
        layout.addLayout(self._rows)
        layout.addWidget(self.tabs, 1)

    def _choose(self, **changes: Any) -> None:
        if not self._showing:
            self.records.commit()
            self._controller.choose(**changes)

    def _choose_occasion(self, index: int) -> None:
        if not self._showing:
            visit, condition = self._controller.state.occasions[index]
            self._choose(visit=visit, condition=condition)

    def _choose_sections(self) -> None:
        self._choose(left_out=frozenset(key for key, box in self.sections.items() if not box.isChecked()))

    def _choose_logo(self) -> None:
        kinds = self.tr("Pictures") + " (*.png *.jpg *.jpeg)"
        chosen, _ = QFileDialog.getOpenFileName(self, self.tr("The lab’s logo"), str(last_folder()), kinds)
        if chosen:
            self._choose(logo=Path(chosen))

    def show_state(self, state: ExportState) -> None:
        options, kind = state.options, state.options.kind or ""
        self._showing = True
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self.paper.setCurrentIndex(self.paper.findData(options.paper))
        _fill(
            self.subject,
            list(state.subjects),
            state.subjects.index(state.person.name) if state.subjects else -1,
        )
        occasions = [" · ".join(filter(None, pair)) or self.tr("Unnamed") for pair in state.occasions]
        _fill(self.occasion, occasions, state.occasions.index((state.visit.name, options.condition or "")))
        self._showing = False
        self._rows.setRowVisible(self.subject, kind != "study")
        self._rows.setRowVisible(self.occasion, kind != "study" and state.occasions != (("", ""),))
        self.tabs.setTabVisible(self.tabs.indexOf(self.records), kind != "study")
        self._contents.setRowVisible(self._section_rows, kind != "electrode")
        for key, box in self.sections.items():
            box.setVisible(kind in _ABSENT_SECTIONS and key not in _ABSENT_SECTIONS[kind])
        self.keep_labels.setEnabled(options.anonymous)
        self.logo.setText(no_mnemonic(options.logo.name[-14:]) if options.logo else self.tr("Choose…"))
        self.no_logo.setEnabled(bool(options.logo))
        self.records.show_state(state)
