"""A recipe's settings as rows of a form. Ranges come from the recipe itself, so they cannot drift apart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import QCoreApplication, QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ...analysis.recipe import Recipe
from ...controllers.processing import ProcessingController
from ..widgets import Notice, plain_label, tooltip

Lookup = Callable[[str], Any]
Option = tuple[str, str]  # its name, and a sentence on what it does


def tr(text: str) -> str:
    return QCoreApplication.translate("wizard", text)


@dataclass(frozen=True)
class RecipeSetting:
    path: str  # "section.field" of the recipe
    label: str
    tip: str
    options: Mapping[str, Option] = field(default_factory=dict)
    unit: str = ""
    zero: str = ""  # what 0 means
    step: float = 1
    percent: bool = False  # a share, shown in per cent
    explained: bool = False  # the chosen option's sentence stands below it
    listed: bool = False  # every option stays in view
    when: Callable[[Lookup], bool] = lambda _: True

    @property
    def suffix(self) -> str:
        return " %" * self.percent + f" {self.unit}" * bool(self.unit)

    def in_words(self, value: Any) -> str:
        if self.options:
            return self.options[value][0]
        if isinstance(value, bool):
            return tr("Yes") if value else tr("No")
        if isinstance(value, str):
            return value
        return (
            self.zero
            if self.zero and not value
            else f"{value * (100 if self.percent else 1):.10g}{self.suffix}"
        )


@dataclass(frozen=True)
class Group:
    title: str
    settings: Sequence[RecipeSetting]


class _NumberBox(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        """Without the trailing zeros that the finest setting would give all of them."""
        text = super().textFromValue(value)
        return text.rstrip("0").removesuffix(self.locale().decimalPoint()) if self.decimals() else text


class _OptionList(QListWidget):
    def __init__(self, options: Mapping[str, Option], change: Callable[[Any], None]) -> None:
        super().__init__()
        self.setSpacing(2)
        self.choices = list(options)
        for row, (name, sentence) in enumerate(options.values()):
            self.addItem(name)
            self.item(row).setToolTip(tooltip(sentence))
        self.setFixedHeight(len(options) * (self.sizeHintForRow(0) + 4) + 8)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.currentRowChanged.connect(lambda row: change(self.choices[row]))


def _number_box(setting: RecipeSetting, change: Callable[[Any], None]) -> _NumberBox:
    section, name = setting.path.split(".")
    info = type(getattr(Recipe(), section)).model_fields[name]
    limits = {
        key: getattr(rule, key)
        for rule in info.metadata
        for key in ("ge", "gt", "le", "lt")
        if hasattr(rule, key)
    }
    whole, factor = info.annotation is int, 100 if setting.percent else 1
    box = _NumberBox(decimals=0 if whole else 7 if setting.step < 0.001 else 3, singleStep=setting.step)
    least = 10.0 ** -box.decimals()
    box.setRange(
        factor * limits["ge"] if "ge" in limits else factor * limits["gt"] + least,
        factor * limits["le"] if "le" in limits else factor * limits["lt"] - least,
    )
    box.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)
    box.setSuffix(setting.suffix)
    box.setSpecialValueText(setting.zero)
    box.valueChanged.connect(lambda value: change(int(value) if whole else round(value / factor, 9)))
    return box


class RecipeForm(QWidget):
    """Shows only the settings that the other choices make use of."""

    def __init__(self, groups: Sequence[Group], controller: ProcessingController) -> None:
        super().__init__()
        self._controller = controller
        self._settings = [setting for group in groups for setting in group.settings]
        self.editors: dict[str, QWidget] = {}
        self.notices: dict[str, Notice] = {}  # by section
        self._sentences = {s.path: plain_label(wrap=True, muted=True) for s in self._settings if s.explained}
        self._rows = QFormLayout()
        self._rows.setVerticalSpacing(6)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._rows.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.addLayout(self._rows)
        layout.addStretch()
        for group in groups:
            heading = plain_label(group.title, bold=True)
            heading.setContentsMargins(0, 0 if group is groups[0] else 8, 0, 0)
            self._rows.addRow(heading)
            for setting in group.settings:
                self._add(setting)
            if (section := group.settings[0].path.split(".")[0]) not in self.notices:
                self.notices[section] = Notice()
                self._rows.addRow(self.notices[section])
        controller.state_changed.connect(self._refresh)
        self._refresh()

    def _add(self, setting: RecipeSetting) -> None:
        editor = self.editors[setting.path] = self._editor(setting)
        editor.setToolTip(tooltip(setting.tip))
        editor.setAccessibleName(setting.label)
        if isinstance(editor, QCheckBox):
            self._rows.addRow(editor)
        else:
            label = plain_label(setting.label)
            label.setToolTip(editor.toolTip())
            editor.setMinimumWidth(150)
            self._rows.addRow(label, editor)
        if setting.explained:
            self._rows.addRow(self._sentences[setting.path])

    def _editor(self, setting: RecipeSetting) -> QWidget:
        change, value = partial(self._controller.set, setting.path), self._controller.state.get(setting.path)
        if setting.listed:
            return _OptionList(setting.options, change)
        if setting.options:
            combo = QComboBox(maxVisibleItems=12)
            for row, (choice, (name, sentence)) in enumerate(setting.options.items()):
                combo.addItem(name, choice)
                combo.setItemData(row, tooltip(sentence), Qt.ItemDataRole.ToolTipRole)
            combo.currentIndexChanged.connect(lambda _: change(combo.currentData()))
            return combo
        if isinstance(value, bool):
            check = QCheckBox(setting.label)
            check.toggled.connect(change)
            return check
        if isinstance(value, str):
            line = QLineEdit()
            line.textEdited.connect(lambda text: change(text.strip()))
            return line
        return _number_box(setting, change)

    def _refresh(self) -> None:
        for setting in self._settings:
            editor, value = self.editors[setting.path], self._controller.state.get(setting.path)
            with QSignalBlocker(editor):
                _show(editor, 100 * value if setting.percent else value)
            self._rows.setRowVisible(editor, setting.when(self._controller.state.get))
            if setting.explained:
                self._sentences[setting.path].setText(setting.options[value][1])
                self._rows.setRowVisible(
                    self._sentences[setting.path], setting.when(self._controller.state.get)
                )
        for section, notice in self.notices.items():
            notice.show_text(self._controller.state.problems.get(section, ""), "error")
            self._rows.setRowVisible(notice, section in self._controller.state.problems)


def _show(editor: QWidget, value: Any) -> None:
    """An editor that already holds the value is left alone, or typing in it would be interrupted."""
    if isinstance(editor, QComboBox):
        editor.setCurrentIndex(editor.findData(value))
    elif isinstance(editor, _OptionList):
        editor.setCurrentRow(editor.choices.index(value))
    elif isinstance(editor, QCheckBox):
        editor.setChecked(value)
    elif isinstance(editor, QLineEdit) and editor.text().strip() != value:
        editor.setText(value)
    elif isinstance(editor, QDoubleSpinBox) and abs(editor.value() - value) > 1e-9:
        editor.setValue(value)
