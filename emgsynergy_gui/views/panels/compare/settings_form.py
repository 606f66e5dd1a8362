"""A question's settings, with the rarely changed ones folded away."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea, QToolButton, QWidget

from ....workflow.compare.settings import Setting
from ...widgets import plain_label, tooltip
from .fields import Field, Flag, field_for, show_quietly

_LABEL_WIDTH = 104


class SettingsForm(QScrollArea):
    edited = Signal(str, object)
    rebuilt = Signal()

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.fields: dict[str, Field] = {}
        self.controls: list[QWidget] = []  # in the order of the Tab key
        self._shapes: list[Setting] = []
        self._unfolded = False

    def show_settings(self, settings: Sequence[Setting]) -> None:
        """The widgets are kept unless the choices themselves have changed."""
        shapes = [replace(setting, value=type(setting.value)) for setting in settings]
        if shapes != self._shapes:
            self._shapes = shapes
            self._build(settings)
        for setting in settings:
            show_quietly(self.fields[setting.key], setting.value)

    def _build(self, settings: Sequence[Setting]) -> None:
        focused = next((key for key, field in self.fields.items() if field.hasFocus()), "")
        page = QWidget()
        self._rows = QFormLayout(page)
        self._rows.setContentsMargins(0, 0, 2, 0)
        self._rows.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.more = QToolButton(page, autoRaise=True)
        self.more.setText(self.tr("More settings"))
        self.more.setCheckable(True)
        self.more.setToolTip(self.tr("Thresholds and options that seldom need changing"))
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more.setChecked(self._unfolded)
        self.more.setVisible(any(setting.advanced for setting in settings))
        self.more.toggled.connect(self._unfold)
        self.fields, self.controls = {}, []
        for setting in settings:
            if setting.advanced and self.more not in self.controls:
                self._rows.addRow(self.more)
                self.controls.append(self.more)
            self._add(setting)
        self._unfold(self._unfolded)
        position = self.verticalScrollBar().value()
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)
        self.verticalScrollBar().setValue(position)
        if focused in self.fields:
            self.fields[focused].setFocus()
        self.rebuilt.emit()

    def _add(self, setting: Setting) -> None:
        field = self.fields[setting.key] = field_for(setting)
        field.edited.connect(partial(self.edited.emit, setting.key))
        self.controls.append(field)
        if isinstance(field, Flag):
            self._rows.addRow(field)
            return
        label = plain_label(setting.label, wrap=True)
        label.setFixedWidth(_LABEL_WIDTH)
        label.setToolTip(tooltip(setting.tooltip))
        self._rows.addRow(label, field)

    def _unfold(self, unfolded: bool) -> None:
        self._unfolded = unfolded
        self.more.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        for setting in self._shapes:
            if setting.advanced:
                self._rows.setRowVisible(self.fields[setting.key], unfolded)
