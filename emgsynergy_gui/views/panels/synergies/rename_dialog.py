"""Renames and reorders one result's synergies."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QListWidget, QListWidgetItem, QWidget

from ....charts.chart import palette_color
from ....workflow.synergies.names_and_colours import SynergyStyle
from ...widgets import button, plain_label

_INDEX = Qt.ItemDataRole.UserRole


class RenameDialog(QDialog):
    def __init__(
        self,
        styles: Sequence[SynergyStyle],
        keep: Callable[[dict[int, str], list[int] | None], object],
        parent: QWidget,
    ) -> None:
        """`keep` is given the changed names and the new order, if any, by the columns of the weights."""
        super().__init__(parent)
        self.setWindowTitle(self.tr("Rename and reorder"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(460, 320)
        self._keep = keep
        self._names = {}
        self.list = QListWidget()
        self.list.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.list.setSpacing(2)
        for style in styles:
            self._names[style.index] = style.name
            item = QListWidgetItem(style.name, self.list)
            item.setData(_INDEX, style.index)
            item.setData(Qt.ItemDataRole.DecorationRole, QColor(palette_color(style.color_index)))
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        self.list.setCurrentRow(0)
        self.rename = button(
            self.tr("Rename"),
            self.tr("A blank name brings the automatic one back"),
            lambda: self.list.editItem(self.list.currentItem()),
        )
        self.up = button(self.tr("Move up"), self.tr("Show this synergy earlier"), lambda: self._move(-1))
        self.down = button(self.tr("Move down"), self.tr("Show this synergy later"), lambda: self._move(1))
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QGridLayout(self)
        hint = self.tr("Names and order carry over to this person’s other results, and into reports.")
        layout.addWidget(plain_label(hint, wrap=True), 0, 0, 1, 2)
        layout.addWidget(self.list, 1, 0, 4, 1)
        for row, each in enumerate((self.rename, self.up, self.down), start=1):
            layout.addWidget(each, row, 1)
        layout.addWidget(self.buttons, 5, 0, 1, 2)

    def _move(self, step: int) -> None:
        row = self.list.currentRow()
        if 0 <= row + step < self.list.count():
            self.list.insertItem(row + step, self.list.takeItem(row))
            self.list.setCurrentRow(row + step)

    def accept(self) -> None:
        items = [self.list.item(row) for row in range(self.list.count())]
        typed = {item.data(_INDEX): item.text().strip() for item in items}
        renamed = {index: name for index, name in typed.items() if name != self._names[index]}
        order = list(typed) if list(typed) != list(self._names) else None
        if renamed or order:
            self._keep(renamed, order)
        super().accept()
