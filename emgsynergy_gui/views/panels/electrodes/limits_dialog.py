"""Edits the limits of the electrode check, and shows at once what they make of the trial in view."""

from collections.abc import Callable

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QGridLayout,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ....analysis.quality.limits import LIMIT_GROUPS, LimitInfo
from ....analysis.quality.model import Limits
from ...widgets import Notice, plain_label, tooltip

_Button = QDialogButtonBox.StandardButton


class _LimitBox(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "g", 6).replace(self.locale().groupSeparator(), "")


class LimitsDialog(QDialog):
    def __init__(self, limits: Limits, effect_of: Callable[[Limits], str], parent: QWidget) -> None:
        super().__init__(parent)
        self._effect_of = effect_of
        self.setWindowTitle(self.tr("Limits of the electrode check"))
        self.setMinimumWidth(820)
        self.boxes: dict[str, QDoubleSpinBox] = {}
        self.tabs = QTabWidget()
        for group, infos in LIMIT_GROUPS.items():
            self.tabs.addTab(self._page(infos), group)
        self.effect = Notice()
        self.for_lab = QCheckBox(self.tr("Start &new projects with these limits too"))
        self.for_lab.setToolTip(tooltip(self.tr("Otherwise they hold for this project only")))
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        self.buttons.button(_Button.RestoreDefaults).setText(self.tr("&Standard limits"))
        self.buttons.button(_Button.RestoreDefaults).clicked.connect(lambda: self._fill(Limits()))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        about = self.tr(
            "Few pass marks are published, so these are house limits. The report lists any you change."
        )
        layout = QVBoxLayout(self)
        for widget in (plain_label(about, wrap=True), self.tabs, self.effect, self.for_lab, self.buttons):
            layout.addWidget(widget)
        self._fill(limits)
        for box in self.boxes.values():
            box.valueChanged.connect(self._show_effect)
        self._show_effect()

    @property
    def limits(self) -> Limits:
        return Limits(**{name: box.value() for name, box in self.boxes.items()})

    def _page(self, limits: tuple[LimitInfo, ...]) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setHorizontalSpacing(12)
        for number, info in enumerate(limits):
            standard = getattr(Limits(), info.name)
            box = self.boxes[info.name] = _LimitBox(decimals=3)
            box.setMinimumWidth(96)
            box.setRange(info.lowest, info.highest)
            box.setSingleStep(
                0.01 if info.highest <= 1 else 0.1 if standard < 5 else 1 if standard < 200 else 50
            )
            box.setSuffix(f" {info.unit}" if info.unit else "")
            usual = self.tr("Standard: {value:g} {unit}").format(value=standard, unit=info.unit)
            box.setToolTip(tooltip(f"{info.meaning}\n{usual}"))
            label = plain_label(info.label)
            label.setBuddy(box)
            for column, widget in enumerate((label, box, plain_label(info.meaning, wrap=True, muted=True))):
                grid.addWidget(widget, number, column)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(len(limits), 1)
        return page

    def _fill(self, limits: Limits) -> None:
        for name, box in self.boxes.items():
            box.setValue(getattr(limits, name))

    def _show_effect(self) -> None:
        self.effect.show_text(self._effect_of(self.limits))
