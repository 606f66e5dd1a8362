"""Says what a copy without identities holds, and asks where to save it."""

from PySide6.QtWidgets import QCheckBox, QDialog, QHBoxLayout, QVBoxLayout, QWidget

from ....controllers.export.anonymous_copy import save_anonymous_copy
from ....controllers.session import Session
from ....controllers.settings import last_folder
from ...plots.saving import ask_where
from ...widgets import button, plain_label


class AnonymousCopyDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Save a copy without identities"))
        self.setMinimumWidth(520)
        self._session = session
        self.keep_labels = QCheckBox(self.tr("Keep my names for groups, conditions and synergies"))
        self.keep_labels.setToolTip(self.tr("Tick this only if none of them holds a name or a date"))
        self.save_button = button(self.tr("Save the copy…"), "", self._save)
        self.save_button.setDefault(True)
        layout = QVBoxLayout(self)
        layout.setSpacing(12)
        for text in (
            self.tr("The copy keeps the signals, cycles and results, and each person’s affected side."),
            self.tr(
                "People, trials and files get numbers. So does any label that is not made of common words "
                "such as “barefoot” or “after surgery”."
            ),
            self.tr(
                "Dates, folders, IDs, years of birth, diagnoses, comments, notes and your own columns are "
                "left out. The open project is not changed."
            ),
        ):
            layout.addWidget(plain_label(text, wrap=True))
        layout.addWidget(self.keep_labels)
        actions = QHBoxLayout()
        actions.addStretch()
        actions.addWidget(button(self.tr("Cancel"), "", self.reject))
        actions.addWidget(self.save_button)
        layout.addLayout(actions)

    def _save(self) -> None:
        if path := ask_where(self, last_folder() / f"{self.tr('Study without identities')}.emgsyn"):
            save_anonymous_copy(self._session, path, keep_labels=self.keep_labels.isChecked())
            self.accept()
