"""Offers a comment whose visit is not known."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ...project.study import LooseComment
from ..widgets import button, plain_label


class LooseCommentDialog(QDialog):
    attach_wanted = Signal(str, str)  # to this subject's visit
    delete_wanted = Signal()

    def __init__(self, comment: LooseComment, visits: Sequence[tuple[str, str]], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Whose comment is this?"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(520, 300)
        self._visits = visits
        self.text = QPlainTextEdit(comment.text, readOnly=True, tabChangesFocus=True)
        # Nothing is chosen at first, so that Enter cannot attach it to the wrong person.
        self.visit = QComboBox(placeholderText=self.tr("Choose a person and visit"))
        self.visit.addItems([" · ".join(filter(None, place)) for place in visits])
        self.visit.setToolTip(self.tr("The visit on whose report it will be printed"))
        self.attach_button = button(
            self.tr("Attach"), self.tr("Add it to that visit’s comments"), self._attach
        )
        self.attach_button.setEnabled(False)
        self.visit.currentIndexChanged.connect(lambda index: self.attach_button.setEnabled(index >= 0))
        buttons = QDialogButtonBox()
        buttons.addButton(self.attach_button, QDialogButtonBox.ButtonRole.ActionRole)
        delete = button(self.tr("Delete it"), self.tr("Edit, Undo brings it back"), self._delete)
        buttons.addButton(delete, QDialogButtonBox.ButtonRole.DestructiveRole)
        buttons.addButton(self.tr("Decide later"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        lead = self.tr(
            "This was written under “{name}”, whose trials have since been renamed, split or removed. "
            "It is on no report until you attach it."
        )
        layout, row = QVBoxLayout(self), QFormLayout()
        row.addRow(self.tr("It &belongs to"), self.visit)
        layout.addWidget(plain_label(lead.format(name=comment.written_under), wrap=True))
        layout.addWidget(self.text)
        layout.addLayout(row)
        layout.addWidget(buttons)

    def _attach(self) -> None:
        self.attach_wanted.emit(*self._visits[self.visit.currentIndex()])
        self.accept()

    def _delete(self) -> None:
        self.delete_wanted.emit()
        self.accept()
