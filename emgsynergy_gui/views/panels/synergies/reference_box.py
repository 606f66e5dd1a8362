"""Choosing, making and saving the study's reference set."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from ....analysis.errors import InputError
from ....analysis.progress import Progress
from ....controllers.session import Session
from ....controllers.settings import last_folder
from ....project.folders import safe_file_name
from ....project.planning import plan
from ....project.project import Project
from ....project.results import Labels
from ....reports.report import results_to_export
from ....workflow.clinical import references
from ...plots.saving import ask_where
from ...widgets import button, plain_label, tooltip

_CONTROL_WORDS = ("control", "health", "typical", "norm")


def _use(session: Session, text: str) -> None:
    session.edit(session.tr("Change the controls"), lambda study: replace(study, reference=text))


class ReferenceBox(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.summary = plain_label(wrap=True)
        self.make = button(
            self.tr("Make…"), self.tr("Turn controls in this study into a reference set"), self._make
        )
        self.choose = button(self.tr("Open…"), self.tr("Use a reference set from a file"), self._choose)
        self.save = button(
            self.tr("Save as…"), self.tr("A file to reuse and share; it holds no identities"), self._save
        )
        self.remove = button(
            self.tr("Remove"), self.tr("Compare with no controls"), partial(_use, session, "")
        )
        self.for_new = QCheckBox(self.tr("Use in new projects"))
        self.for_new.setToolTip(
            tooltip(self.tr("Start every new project on this computer with these controls"))
        )
        self.for_new.clicked.connect(self._set_for_new)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(plain_label(self.tr("Controls"), bold=True), 0, 0, 1, 2)
        layout.addWidget(self.summary, 1, 0, 1, 2)
        for index, each in enumerate((self.make, self.choose, self.save, self.remove)):
            layout.addWidget(each, 2 + index // 2, index % 2)
        layout.addWidget(self.for_new, 4, 0, 1, 2)

    def refresh(self) -> None:
        text, usual, real = self._session.study.reference, "", False
        summary = self.tr("None. With your lab’s controls, walk-DMC and their bands are shown.")
        with suppress(InputError):  # the reading itself says what is wrong
            if text:
                reference = references.parse_reference(text)
                summary = self.tr("{name}: {n} people").format(name=reference.title[:80], n=reference.people)
                real = not reference.simulated
            usual = references.lab_reference()
        self.summary.setText(summary)
        for each in (self.save, self.remove):
            each.setEnabled(bool(text))
        self.for_new.setEnabled(real)
        self.for_new.setChecked(bool(text) and text == usual)

    def _make(self) -> None:
        MakeReferenceDialog(self._session, self.window()).open()

    def _choose(self) -> None:
        kinds = self.tr("Reference sets") + " (*.json)"
        chosen, _ = QFileDialog.getOpenFileName(
            self, self.tr("Open a reference set"), str(last_folder()), kinds
        )
        if chosen:
            use = partial(_use, self._session)
            self._session.jobs.start(
                self.tr("Opening"), lambda _: references.load_reference(Path(chosen)), use
            )

    def _save(self) -> None:
        session, text = self._session, self._session.study.reference
        name = safe_file_name(references.parse_reference(text).title)
        if path := ask_where(self, last_folder() / f"{name}.json"):
            saved = self.tr("Saved {name}").format(name=path.name)
            session.jobs.start(
                self.tr("Saving"),
                lambda _: references.save_reference(text, path),
                lambda _: session.told.emit(saved),
            )

    def _set_for_new(self, wanted: bool) -> None:
        text = self._session.study.reference if wanted else ""
        self._session.jobs.start(
            "", lambda _: references.set_lab_reference(text), on_end=self.refresh, owner=self
        )


def _made(project: Project, chosen: set[Labels], name: str, progress: Progress) -> str:
    controls = [
        result for result in results_to_export(project) if replace(result.labels, side=None) in chosen
    ]
    return references.make_reference(project, controls, name)


class MakeReferenceDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Make a reference set"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(560, 460)
        self._session = session
        self._labels = list(
            dict.fromkeys(replace(unit.labels, side=None) for unit in plan(session.study).units)
        )
        self.name = QLineEdit(self.tr("Controls"), maxLength=80)
        self.name.setToolTip(self.tr("Shown in reports and kept in the file, so it should name no person"))
        self.people = QListWidget()
        self.people.setAccessibleName(self.tr("Controls"))
        labelled = {
            labels.group for labels in self._labels if any(w in labels.group.lower() for w in _CONTROL_WORDS)
        }
        ticked: set[str] = set()
        for labels in self._labels:
            item = QListWidgetItem(labels.title + f" ({labels.group})" * bool(labels.group), self.people)
            wanted = labels.subject not in ticked and (labels.group in labelled or not labelled)
            item.setCheckState(Qt.CheckState.Checked if wanted else Qt.CheckState.Unchecked)
            ticked |= {labels.subject} if wanted else set()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        hint = self.tr(
            "Tick the controls: at least {n} people, better 10 or more, walking in the same way. Each person "
            "counts once, with the first of their ticked rows."
        )
        layout = QFormLayout(self)
        layout.addRow(plain_label(hint.format(n=references.FEWEST_PEOPLE), wrap=True))
        layout.addRow(self.people)
        layout.addRow(self.tr("Name"), self.name)
        layout.addRow(self.buttons)

    def accept(self) -> None:
        states = (self.people.item(row).checkState() for row in range(len(self._labels)))
        chosen = {
            labels
            for labels, state in zip(self._labels, states, strict=True)
            if state == Qt.CheckState.Checked
        }
        session = self._session
        work = partial(_made, session.project, chosen, self.name.text())
        session.jobs.start(self.tr("Making the reference set"), work, partial(_use, session))
        super().accept()
