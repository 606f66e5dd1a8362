"""Asks which level of the study plays which part in a paper's test."""

from functools import partial

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from ....controllers.statistics import StatisticsController
from ....workflow.statistics.roles import Parts
from ...widgets import button, plain_label
from .choosers import Chooser, Option


class PartsPage(QWidget):
    def __init__(self, controller: StatisticsController) -> None:
        super().__init__()
        self._controller = controller
        self.choosers: dict[str, Chooser] = {}
        self._title = plain_label(wrap=True, bold=True, scale=1.2)
        self._detail = plain_label(wrap=True, muted=True)
        self._rows = QFormLayout()
        self.accept = button("", self.tr("Go on with these choices"), controller.accept_parts)
        self.cancel = button(
            self.tr("Cancel"), self.tr("Go back to the last question"), controller.cancel_parts
        )
        buttons = QHBoxLayout()
        buttons.addWidget(self.accept)
        buttons.addWidget(self.cancel)
        buttons.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 20, 120, 20)
        layout.setSpacing(12)
        layout.addWidget(self._title)
        layout.addWidget(self._detail)
        layout.addLayout(self._rows)
        layout.addLayout(buttons)
        layout.addStretch()

    def show_parts(self, parts: Parts) -> None:
        self._title.setText(f"{parts.preset.heading}: {parts.preset.words}")
        self._detail.setText(
            self.tr("Which of yours is the test about? Decide before you see the answer.")
            if parts.query
            else self.tr(
                "This test takes its measure from the paper’s comparison, which is run and saved first. "
                "Which of your labels plays which part?"
            )
        )
        self.accept.setText(self.tr("Run the test") if parts.query else self.tr("Run the comparison"))
        # Rows are kept while they ask the same, so that the keyboard focus stays.
        if [(r.key, r.words) for r in parts.roles] != [
            (k, c.accessibleName()) for k, c in self.choosers.items()
        ]:
            while self._rows.rowCount():
                self._rows.removeRow(0)
            self.choosers = {role.key: Chooser(role.words, role.tip or role.words) for role in parts.roles}
            for key, chooser in self.choosers.items():
                chooser.chosen.connect(partial(self._controller.choose_part, key))
                self._rows.addRow(plain_label(chooser.accessibleName()), chooser)
        for role in parts.roles:
            self.choosers[role.key].offer(
                [Option(words, level) for level, words in role.options.items()], role.value
            )
