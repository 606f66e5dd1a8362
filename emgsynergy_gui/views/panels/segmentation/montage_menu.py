"""Saving, applying and deleting the lab's montages."""

from functools import partial

from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from ....controllers.segmentation import SegmentationController
from ....project.montages import saved_montages
from ....project.study import Trial
from ...dialogs.question import Role, ask
from ...widgets import no_mnemonic


class MontageMenu(QMenu):
    def __init__(self, controller: SegmentationController, parent: QWidget) -> None:
        super().__init__(parent)
        self.trial: Trial | None = None
        self._controller, self._parent = controller, parent
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        montages = saved_montages()
        self.clear()
        self.addAction(self.tr("Save as a lab montage…"), self._ask_name)
        self.addSeparator()
        for montage in montages:
            if self.trial and montage.fits(self.trial):
                text = no_mnemonic(self.tr("Apply “{0}”").format(montage.name))
                self.addAction(text, partial(self._controller.apply_montage, montage))
        self.addSeparator()
        for montage in montages:
            text = no_mnemonic(self.tr("Delete “{0}”…").format(montage.name))
            self.addAction(text, partial(self._ask_to_delete, montage.name))

    def _ask_name(self) -> None:
        dialog = QInputDialog(self._parent)
        dialog.setWindowTitle(self.tr("Save as a lab montage"))
        dialog.setLabelText(self.tr("Name of the montage (it replaces one with the same name):"))
        dialog.setTextValue(self.tr("Montage {0}").format(len(saved_montages()) + 1))
        dialog.textValueSelected.connect(self._controller.save_montage)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _ask_to_delete(self, name: str) -> None:
        delete = partial(self._controller.delete_montage, name)
        ask(
            self._parent,
            self.tr("Delete the montage “{0}”?").format(name),
            self.tr("This cannot be undone. Trials that it has set up stay as they are."),
            [(self.tr("Keep"), Role.RejectRole, None), (self.tr("Delete"), Role.DestructiveRole, delete)],
        )
