"""The key numbers of the visit in view, and what stands out in it."""

from itertools import groupby

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QLabel, QSizePolicy

from ....charts.section import Fact
from ....controllers.synergies.state import Summary
from ...plots.section_view import text_label
from ...theme import chart_theme
from ...widgets import clear_layout, tooltip

_MOST_A_LEG = 3


class ReadingCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self._numbers: tuple[Fact, ...] = ()
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(16)
        self._grid.setVerticalSpacing(0)
        self.sentence = text_label("")
        self.sentence.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 4, 10, 4)
        self._row.setSpacing(24)
        self._row.addLayout(self._grid)
        self._row.addWidget(self.sentence, 1)

    def show_summary(self, summary: Summary | None) -> None:
        self.setVisible(summary is not None)
        if summary is None:
            return
        doubt = self.tr(" (depends on an electrode with a warning)")
        lines = []
        for leg, own in groupby(summary.findings, lambda found: found.leg):
            said = [found.words + doubt * bool(found.depends_on) for found in own]
            if len(said) > _MOST_A_LEG:
                more = self.tr("and {n} more, under Clinical reading").format(n=len(said) - _MOST_A_LEG)
                said[_MOST_A_LEG:] = [more]
            lines.append(f"{leg or self.tr('Findings')}: {'; '.join(said)}.")
        self.sentence.setText("\n".join(lines) or summary.otherwise)
        self.sentence.setToolTip(tooltip("\n\n".join(found.text for found in summary.findings)))
        if summary.numbers != self._numbers:
            self._numbers = summary.numbers
            self._fill()

    def _fill(self) -> None:
        """A row a side, and a column a number."""
        # Each label that is shown would otherwise lay the whole panel out again.
        self._row.setEnabled(False)
        clear_layout(self._grid)
        theme = chart_theme(self.palette())
        for column, fact in enumerate(self._numbers, start=1):
            self._place(text_label(fact.label, 0.9, True, theme.quiet_text), 0, column, fact.note)
            for row, part in enumerate(fact.parts, start=1):
                color = theme.text_color(part.color)
                self._place(text_label(part.value, 1.25, True, color), row, column, fact.note)
                if column == 1 and part.label:
                    self._place(text_label(part.label, color=color), row, 0, "")
        self._row.setEnabled(True)
        self._row.invalidate()

    def _place(self, label: QLabel, row: int, column: int, meaning: str) -> None:
        label.setWordWrap(False)
        label.setMinimumWidth(0)
        label.setToolTip(tooltip(meaning))
        self._grid.addWidget(label, row, column, Qt.AlignmentFlag.AlignVCenter)
        label.show()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and getattr(self, "_numbers", None):
            self._fill()
        super().changeEvent(event)
