"""The pages behind the overview: the clinical reading, each muscle's fit, and reliability."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QHBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from ....controllers.synergies.controller import SynergiesController
from ....controllers.synergies.state import SynergiesPage, SynergiesState
from ...plots.section_view import SectionView
from ...widgets import plain_label, tooltip
from .reference_box import ReferenceBox

_SHARE = (0.01, 0.99, 0.05, 2)  # the least, the most, the step and the decimals
_POINTS = (1.0, 50.0, 1.0, 0)


class SectionPage(QWidget):
    def __init__(self, controller: SynergiesController, page: SynergiesPage) -> None:
        super().__init__()
        self._page = page
        self.view = SectionView()
        self.view.muscle_clicked.connect(controller.session.recording_wanted)
        self.view.cycle_clicked.connect(controller.session.recording_wanted)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self.view, 1)

    def show_state(self, state: SynergiesState) -> None:
        section = None if state.pending else state.sections.get(self._page)
        if section is not self.view.section:
            self.view.set_section(section)

    def _side_column(self, width: int) -> QVBoxLayout:
        side = QWidget(maximumWidth=width)
        self._layout.addWidget(side)
        column = QVBoxLayout(side)
        column.setContentsMargins(4, 6, 2, 4)
        column.setSpacing(4)
        return column


class _LimitsForm(QFormLayout):
    """A box for each field of a frozen value of limits."""

    def __init__(self, set_limit: Callable[[str, float], None]) -> None:
        super().__init__()
        self.setVerticalSpacing(2)
        self._set_limit = set_limit
        self.boxes: dict[str, QDoubleSpinBox] = {}

    def add_limit(self, name: str, label: str, tip: str, scale: tuple[float, float, float, int]) -> None:
        least, most, step, decimals = scale
        box = self.boxes[name] = QDoubleSpinBox(
            decimals=decimals, minimum=least, maximum=most, singleStep=step
        )
        box.setKeyboardTracking(False)
        box.setToolTip(tooltip(tip))
        box.valueChanged.connect(partial(self._set_limit, name))
        self.addRow(label, box)

    def show_limits(self, limits: object) -> None:
        for name, box in self.boxes.items():
            if box.value() != getattr(limits, name):
                with QSignalBlocker(box):
                    box.setValue(getattr(limits, name))


class ReadingPage(SectionPage):
    """The reading, beside the clinician's comments, the controls and the limits."""

    def __init__(self, controller: SynergiesController) -> None:
        super().__init__(controller, "reading")
        self.reference = ReferenceBox(controller)
        self.comments = QPlainTextEdit(tabChangesFocus=True)
        self.comments.setAccessibleName(self.tr("Your comments on this visit"))
        self.comments.setPlaceholderText(self.tr("These are printed on the report’s first page."))
        self.comments.setMinimumHeight(44)
        self.comments.textChanged.connect(lambda: controller.write_comments(self.comments.toPlainText()))
        self.limits = _LimitsForm(controller.set_reading_limit)
        self.limits.add_limit(
            "calf_correlation",
            self.tr("Merged with the calf"),
            self.tr("The least correlation of the calf with another muscle group that counts as merged"),
            _SHARE,
        )
        self.limits.add_limit(
            "other_correlation",
            self.tr("Other groups merged"),
            self.tr("The same for two other groups, which normally overlap around foot strike"),
            _SHARE,
        )
        self.limits.add_limit(
            "tvaf1_between_legs",
            self.tr("tVAF1 between legs"),
            self.tr("A leg is simpler than the other if its tVAF1 is higher by more points than this"),
            _POINTS,
        )
        self.limits.add_limit(
            "tvaf1_between_visits",
            self.tr("tVAF1 between visits"),
            self.tr("A leg has changed if its tVAF1 has moved by more points than this"),
            _POINTS,
        )
        column = self._side_column(270)
        column.addWidget(plain_label(self.tr("Your comments on this visit"), bold=True))
        column.addWidget(self.comments, 1)
        column.addWidget(self.reference)
        column.addWidget(plain_label(self.tr("Limits for findings"), bold=True))
        column.addLayout(self.limits)

    def show_state(self, state: SynergiesState) -> None:
        super().show_state(state)
        self.reference.show_controls(state.controls)
        self.limits.show_limits(state.reading_limits)
        if state.comments != self.comments.toPlainText():
            with QSignalBlocker(self.comments):
                self.comments.setPlainText(state.comments)


class ReliabilityPage(SectionPage):
    def __init__(self, controller: SynergiesController) -> None:
        super().__init__(controller, "reliability")
        self.limits = _LimitsForm(controller.set_merge_limit)
        tip = self.tr("The least share that a part has in a blend of weights, in this page’s last table")
        self.limits.add_limit("coefficient", self.tr("Each part above"), tip, _SHARE)
        tip = self.tr("How closely the blend must match the synergy")
        self.limits.add_limit("similarity", self.tr("Similarity above"), tip, _SHARE)
        column = self._side_column(200)
        column.addWidget(plain_label(self.tr("What counts as a blend"), bold=True))
        column.addLayout(self.limits)
        column.addStretch()

    def show_state(self, state: SynergiesState) -> None:
        super().show_state(state)
        self.limits.show_limits(state.merge_limits)
