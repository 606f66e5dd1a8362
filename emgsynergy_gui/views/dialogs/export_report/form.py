"""What goes into a report, and how it looks. The lab's name, logo and paper are remembered."""

from pathlib import Path

from PySide6.QtCore import QLocale, QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from ....controllers.session import Session
from ....controllers.settings import last_folder, settings
from ....project.planning import plan
from ....reports.report import ReportKind, ReportOptions
from ....workflow.importing.labelling import visit_dates
from ...widgets import button, no_mnemonic, tooltip


def _combo(tip: str) -> QComboBox:
    combo = QComboBox(minimumContentsLength=12)
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setToolTip(tooltip(tip))
    return combo


class ReportForm(QWidget):
    changed = Signal()

    def __init__(self, session: Session, kind: ReportKind | None) -> None:
        super().__init__()
        self._session, self._selected = session, session.selected_trials
        self._occasions: list[tuple[str, str]] = []
        self._logo = str(settings().value("report/logo", ""))
        self.kind = _combo(self.tr("Which report to make"))
        self.kind.addItem(self.tr("Clinical report: one person"), "clinical")
        self.kind.addItem(self.tr("Electrode check"), "electrode")
        self.kind.addItem(self.tr("Study report: everyone"), "study")
        several = len({trial.subject for trial in self._selected}) > 1
        self.kind.setCurrentIndex(self.kind.findData(kind or ("study" if several else "clinical")))
        self.subject = _combo(self.tr("Whom the report is about"))
        self.subject.addItems(list(dict.fromkeys(trial.subject for trial in session.study.trials)))
        self.subject.setCurrentText(self._selected[0].subject)
        self.occasion = _combo(self.tr("The visit on the first page. Earlier ones are compared with it."))
        self.paper = _combo(self.tr("The size of the pages"))
        self.paper.addItem("A4", "a4")
        self.paper.addItem(self.tr("US Letter"), "letter")
        american = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
        paper = settings().value("report/paper", "letter" if american else "a4")
        self.paper.setCurrentIndex(max(self.paper.findData(paper), 0))
        self.lab = QLineEdit(str(settings().value("report/lab", "")), maxLength=120)
        self.lab.setToolTip(self.tr("Printed at the top of the first page"))
        self.logo = button(
            "", self.tr("A PNG or JPEG picture for the top of the first page"), self._choose_logo
        )
        self.no_logo = button(self.tr("Remove"), self.tr("Print no logo"), lambda: self._set_logo(""))
        self.anonymous = QCheckBox(self.tr("Leave out identities"))
        self.anonymous.setToolTip(
            tooltip(self.tr("Replaces names, file names and dates, and leaves out comments, in every format"))
        )
        self._lay_out()
        self._set_logo(self._logo)
        self._fill_occasions()
        self._show_kind()
        self.subject.currentIndexChanged.connect(self._fill_occasions)
        self.kind.currentIndexChanged.connect(self._show_kind)
        for combo in (self.kind, self.subject, self.occasion, self.paper):
            combo.currentIndexChanged.connect(self.changed)
        for box in (self.anonymous, *self.sections.values()):
            box.toggled.connect(self.changed)
        self.lab.textChanged.connect(self.changed)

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
        for box in self.sections.values():
            box.setChecked(True)
        self._section_rows = QVBoxLayout()
        for box in self.sections.values():
            box.setToolTip(self.tr("The first page and the methods are always there"))
            self._section_rows.addWidget(box)
        logo = QHBoxLayout()
        logo.addWidget(self.logo, 1)
        logo.addWidget(self.no_logo)
        self._rows = rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(9)
        rows.addRow(self.tr("Report"), self.kind)
        rows.addRow(self.tr("Person"), self.subject)
        rows.addRow(self.tr("Visit"), self.occasion)
        rows.addRow(self.tr("Sections"), self._section_rows)
        rows.addRow(self.tr("Paper"), self.paper)
        rows.addRow(self.tr("Lab name"), self.lab)
        rows.addRow(self.tr("Logo"), logo)
        rows.addRow(self.tr("To share"), self.anonymous)

    def _show_kind(self) -> None:
        kind = self.kind.currentData()
        absent = {"clinical": ("results", "statistics"), "study": ("comments", "envelopes", "reconstruction")}
        self._rows.setRowVisible(self._section_rows, kind != "electrode")
        for key, box in self.sections.items():
            box.setVisible(kind in absent and key not in absent[kind])
        for combo in (self.subject, self.occasion):
            self._rows.setRowVisible(combo, kind != "study" and (combo is self.subject or self._has_visits))

    @property
    def _has_visits(self) -> bool:
        return self._occasions != [("", "")]

    def _fill_occasions(self) -> None:
        study, subject = self._session.study, self.subject.currentText()
        order = list(visit_dates(study, subject))
        found = [
            (u.labels.visit, u.labels.condition) for u in plan(study).units if u.labels.subject == subject
        ]
        found += [(visit, "") for visit in order if all(visit != known for known, _ in found)]
        self._occasions = sorted(dict.fromkeys(found), key=lambda pair: order.index(pair[0])) or [("", "")]
        selected = {(trial.visit, trial.condition) for trial in self._selected if trial.subject == subject}
        visits = {visit for visit, _ in selected} or set(order)
        latest = next((visit for visit in reversed(order) if visit in visits), "")
        at_visit = [pair for pair in self._occasions if pair[0] == latest] or self._occasions
        with QSignalBlocker(self.occasion):
            self.occasion.clear()
            self.occasion.addItems(
                [" · ".join(filter(None, p)) or self.tr("Unnamed") for p in self._occasions]
            )
            shown = next((pair for pair in at_visit if pair in selected), at_visit[0])
            self.occasion.setCurrentIndex(self._occasions.index(shown))
        self._show_kind()

    def _choose_logo(self) -> None:
        kinds = self.tr("Pictures") + " (*.png *.jpg *.jpeg)"
        chosen, _ = QFileDialog.getOpenFileName(self, self.tr("The lab’s logo"), str(last_folder()), kinds)
        if chosen:
            self._set_logo(chosen)

    def _set_logo(self, path: str) -> None:
        self._logo = path
        self.logo.setText(no_mnemonic(Path(path).name[-18:]) or self.tr("Choose…"))
        self.no_logo.setEnabled(bool(path))
        self.changed.emit()

    @property
    def options(self) -> ReportOptions:
        kind, subject = self.kind.currentData(), self.subject.currentText()
        visit, condition = self._occasions[self.occasion.currentIndex()]
        at_visit = (t.id for t in self._session.study.trials if (t.subject, t.visit) == (subject, visit))
        return ReportOptions(
            kind,
            None if kind == "study" else subject,
            visit,
            condition,
            tuple(at_visit),
            frozenset(key for key, box in self.sections.items() if not box.isChecked()),
            self.anonymous.isChecked(),
            self.paper.currentData(),
            self.lab.text().strip(),
            Path(self._logo) if self._logo else None,
        )

    def remember(self) -> None:
        for name, value in (
            ("paper", self.paper.currentData()),
            ("lab", self.lab.text()),
            ("logo", self._logo),
        ):
            settings().setValue(f"report/{name}", value)
