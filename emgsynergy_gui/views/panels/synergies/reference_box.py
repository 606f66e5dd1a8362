"""Choosing, making and saving the study's reference set."""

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

from ....controllers.settings import last_folder
from ....controllers.synergies.controller import SynergiesController
from ....controllers.synergies.state import ControlsSummary
from ....project.folders import safe_file_name
from ....project.results import Labels
from ....workflow.clinical.references import FEWEST_PEOPLE
from ...plots.saving import ask_where
from ...widgets import button, plain_label, tooltip


class ReferenceBox(QWidget):
    def __init__(self, controller: SynergiesController) -> None:
        super().__init__()
        self._controller, self._title = controller, ""
        self.summary = plain_label(wrap=True)
        self.make = button(
            self.tr("Make…"), self.tr("Turn controls in this study into a reference set"), self._make
        )
        self.choose = button(self.tr("Open…"), self.tr("Use a reference set from a file"), self._choose)
        self.save = button(
            self.tr("Save as…"), self.tr("A file to reuse and share; it holds no identities"), self._save
        )
        self.remove = button(
            self.tr("Remove"), self.tr("Compare with no controls"), partial(controller.use_reference, "")
        )
        self.for_new = QCheckBox(self.tr("Use in new projects"))
        self.for_new.setToolTip(
            tooltip(self.tr("Start every new project on this computer with these controls"))
        )
        self.for_new.clicked.connect(controller.use_reference_in_new_projects)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(plain_label(self.tr("Controls"), bold=True), 0, 0, 1, 2)
        layout.addWidget(self.summary, 1, 0, 1, 2)
        for index, each in enumerate((self.make, self.choose, self.save, self.remove)):
            layout.addWidget(each, 2 + index // 2, index % 2)
        layout.addWidget(self.for_new, 4, 0, 1, 2)

    def show_controls(self, controls: ControlsSummary) -> None:
        self._title = controls.title
        self.summary.setText(
            self.tr("{name}: {n} people").format(name=controls.title[:80], n=controls.people)
            if controls.people
            else self.tr("None. With your lab’s controls, walk-DMC and their bands are shown.")
        )
        self.save.setEnabled(bool(controls.people))
        self.remove.setEnabled(controls.chosen)
        self.for_new.setEnabled(controls.real)
        self.for_new.setChecked(controls.for_new_projects)

    def _make(self) -> None:
        MakeReferenceDialog(self._controller, self.window()).open()

    def _choose(self) -> None:
        kinds = self.tr("Reference sets") + " (*.json)"
        chosen, _ = QFileDialog.getOpenFileName(
            self, self.tr("Open a reference set"), str(last_folder()), kinds
        )
        if chosen:
            self._controller.open_reference(Path(chosen))

    def _save(self) -> None:
        if path := ask_where(self, last_folder() / f"{safe_file_name(self._title)}.json"):
            self._controller.save_reference(path)


class MakeReferenceDialog(QDialog):
    def __init__(self, controller: SynergiesController, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Make a reference set"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(560, 460)
        self._controller = controller
        self._candidates = controller.control_candidates()
        self.name = QLineEdit(self.tr("Controls"), maxLength=80)
        self.name.setToolTip(self.tr("Shown in reports and kept in the file, so it should name no person"))
        self.people = QListWidget()
        self.people.setAccessibleName(self.tr("Controls"))
        for labels, ticked in self._candidates.items():
            item = QListWidgetItem(
                f"{labels.title} ({labels.group})" if labels.group else labels.title, self.people
            )
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.all = self.buttons.addButton(self.tr("Tick all"), QDialogButtonBox.ButtonRole.ResetRole)
        self.all.setToolTip(tooltip(self.tr("For a study that holds only controls")))
        self.all.clicked.connect(self._tick_all)
        hint = self.tr(
            "Tick the controls, and no patient: at least {n} people, better 10 or more, walking in the same "
            "way. Each person counts once, with the first of their ticked rows."
        )
        layout = QFormLayout(self)
        layout.addRow(plain_label(hint.format(n=FEWEST_PEOPLE), wrap=True))
        layout.addRow(self.people)
        layout.addRow(self.tr("Name"), self.name)
        layout.addRow(self.buttons)
        self.people.itemChanged.connect(self._allow_making)
        self._allow_making()

    def _chosen(self) -> set[Labels]:
        rows = enumerate(self._candidates)
        return {labels for row, labels in rows if self.people.item(row).checkState() == Qt.CheckState.Checked}

    def _tick_all(self) -> None:
        for row in range(self.people.count()):
            self.people.item(row).setCheckState(Qt.CheckState.Checked)

    def _allow_making(self) -> None:
        enough = len({labels.subject for labels in self._chosen()}) >= FEWEST_PEOPLE
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(enough)

    def accept(self) -> None:
        self._controller.make_reference(self._chosen(), self.name.text())
        super().accept()
