"""Takes subject, group, visit and condition from pieces of the trials' file and folder names."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...project.study import Trial
from ...workflow.importing.labelling import LABELS, from_name_parts, name_parts
from ..widgets import plain_label


class LabelsFromNamesDialog(QDialog):
    chosen = Signal(object)  # which piece of the name each label takes

    def __init__(self, trials: Sequence[Trial], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Labels from file and folder names"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(700, 480)
        self._trials = trials
        titles = (self.tr("Subject"), self.tr("Group"), self.tr("Visit"), self.tr("Condition"))
        wording = {
            "folder 1": self.tr("The file’s folder"),
            "folder 2": self.tr("The folder above that"),
            "folder 3": self.tr("Two folders above that"),
            "name": self.tr("The whole file name"),
        }
        samples = {part: text for trial in reversed(trials) for part, text in name_parts(trial).items()}
        form = QFormLayout()
        self.sources: dict[str, QComboBox] = {}
        for label, title in zip(LABELS, titles, strict=True):
            combo = self.sources[label] = QComboBox()
            combo.setToolTip(self.tr("The piece of each trial’s name that becomes this label"))
            combo.addItem(self.tr("Leave as it is"), "")
            for part, sample in samples.items():
                words = wording.get(part) or self.tr("Word {n} of the file name").format(n=part.split()[1])
                combo.addItem(f"{words}: {sample}", part)
            combo.currentIndexChanged.connect(self._preview)
            form.addRow(title, combo)
        self.preview = QTableWidget(len(trials), 1 + len(LABELS))
        self.preview.setHorizontalHeaderLabels([self.tr("Trial"), *titles])
        self.preview.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.preview.verticalHeader().hide()
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(
            plain_label(self.tr("Choose where each label comes from. The table shows the outcome."))
        )
        layout.addLayout(form)
        layout.addWidget(self.preview)
        layout.addWidget(self.buttons)
        self._preview()

    def _parts(self) -> dict[str, str]:
        return {label: combo.currentData() for label, combo in self.sources.items()}

    def _preview(self) -> None:
        for row, trial in enumerate(from_name_parts(trial, self._parts()) for trial in self._trials):
            for column, label in enumerate(("name", *LABELS)):
                self.preview.setItem(row, column, QTableWidgetItem(getattr(trial, label)))

    def accept(self) -> None:
        super().accept()
        self.chosen.emit(self._parts())
