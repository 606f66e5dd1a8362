"""A widget for each kind of setting."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QWidget,
)

from ....workflow.compare.settings import Setting
from ...widgets import button, no_mnemonic, tooltip

_ROWS_WITHOUT_SCROLLING = 6
_BESIDE_LABEL, _WHOLE_ROW = 162, 260


class ChoiceField(QComboBox):
    edited = Signal(object)

    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for value, words in setting.options.items():
            self.addItem(words, value)
        self.currentIndexChanged.connect(lambda _: self.edited.emit(self.currentData()))

    def show_value(self, value: str) -> None:
        self.setCurrentIndex(self.findData(value))

    def showPopup(self) -> None:
        # The form is narrow, and options may differ only in their last words.
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 700))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the form must not change a setting


class Several(QListWidget):
    edited = Signal(object)

    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self._values = list(setting.options)
        for words in setting.options.values():
            QListWidgetItem(words, self).setCheckState(Qt.CheckState.Unchecked)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        rows = min(self.count(), _ROWS_WITHOUT_SCROLLING)
        self.setFixedHeight(rows * self.sizeHintForRow(0) + 2 * self.frameWidth() + 2)
        self.itemChanged.connect(lambda _: self.edited.emit(self._ticked()))

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def _ticked(self) -> list[str]:
        return [
            v for row, v in enumerate(self._values) if self.item(row).checkState() == Qt.CheckState.Checked
        ]

    def show_value(self, value: list[str]) -> None:
        for row, option in enumerate(self._values):
            self.item(row).setCheckState(
                Qt.CheckState.Checked if option in value else Qt.CheckState.Unchecked
            )


class Number(QDoubleSpinBox):
    edited = Signal(object)

    def __init__(self, setting: Setting) -> None:
        super().__init__()
        whole = isinstance(setting.value, int)
        self.setDecimals(0 if whole else 2)
        self.setRange(*setting.limits)
        self.setSingleStep(0.01 if setting.limits[1] <= 1 else 1)
        self.setSpecialValueText(setting.zero_means)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.valueChanged.connect(self.edited.emit)

    def show_value(self, value: float) -> None:
        if value != self.value():  # else what is being typed would be lost
            self.setValue(value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Flag(QCheckBox):
    edited = Signal(object)

    def __init__(self, setting: Setting) -> None:
        super().__init__(no_mnemonic(setting.label))
        self.toggled.connect(self.edited.emit)

    def show_value(self, value: bool) -> None:
        self.setChecked(value)


class File(QWidget):
    edited = Signal(object)

    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self.choose = button("", setting.tooltip, self._ask)
        self.choose.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.clear = button("✕", self.tr("Do without the table"), lambda: self.edited.emit(""))
        self.clear.setFixedWidth(28)
        self.setFocusProxy(self.choose)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.choose, 1)
        layout.addWidget(self.clear)

    def _ask(self) -> None:
        kinds = self.tr("Tables (*.csv *.tsv *.txt *.xlsx)")
        if path := QFileDialog.getOpenFileName(self, self.tr("Choose a table"), "", kinds)[0]:
            self.edited.emit(path)

    def show_value(self, value: str) -> None:
        self.choose.setText(no_mnemonic(Path(value).name) or self.tr("Choose…"))
        self.clear.setVisible(bool(value))


Field = ChoiceField | Several | Number | Flag | File


def field_for(setting: Setting) -> Field:
    field: Field
    if setting.is_file:
        field = File(setting)
    elif isinstance(setting.value, bool):
        field = Flag(setting)
    elif isinstance(setting.value, list):
        field = Several(setting)
    else:
        field = ChoiceField(setting) if setting.options else Number(setting)
    if setting.options:
        # A field that would hide the ends of its options takes a row to itself.
        widest = max(map(field.fontMetrics().horizontalAdvance, setting.options.values()))
        field.setMinimumWidth(widest + 36 if widest + 36 <= _BESIDE_LABEL else _WHOLE_ROW)
    field.setToolTip(tooltip(setting.tooltip))
    field.setAccessibleName(setting.label)
    return field


def show_quietly(field: Field, value: Any) -> None:
    with QSignalBlocker(field):
        field.show_value(value)
