"""The key numbers of the visit in view, and the one sentence that says most."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy

from ....charts.section import Fact
from ....reports.sections.clinical_reading import TERMS, key_numbers
from ....reports.sections.sentences import headline
from ....workflow.clinical.visits import Occasion
from ...plots.painting import screen_style
from ...plots.section_view import fact_widget, text_label
from ...widgets import clear_layout, tooltip

_LEAST_SENTENCE_WIDTH = 260


class ReadingCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._facts: tuple[Fact, ...] = ()
        self._tiles = QHBoxLayout()
        self._tiles.setSpacing(14)
        self.sentence = text_label("")
        self.sentence.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 4, 10, 4)
        layout.setSpacing(18)
        layout.addLayout(self._tiles)
        layout.addWidget(self.sentence, 1)

    def show_occasion(self, occasion: Occasion | None) -> None:
        self.setVisible(occasion is not None)
        if occasion is None:
            return
        self.sentence.setText(headline(occasion))
        self.sentence.setToolTip(tooltip(self.sentence.text()))
        if (facts := key_numbers(occasion)) != self._facts:
            self._facts = facts
            self._fill()

    def _fill(self) -> None:
        clear_layout(self._tiles)
        theme = screen_style(self.palette(), self.font().family()).theme
        for fact in self._facts:
            tile = fact_widget(fact, theme, 1.35, wrap=False)
            meanings = (meaning for term, meaning in TERMS.items() if fact.label[:6] in term)
            tile.setToolTip(tooltip(next(meanings, "")))
            self._tiles.addWidget(tile)
            tile.show()
        self._fit_sentence()

    def _fit_sentence(self) -> None:
        self.sentence.setVisible(self.width() - self._tiles.sizeHint().width() > _LEAST_SENTENCE_WIDTH)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_sentence()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and getattr(self, "_facts", None):
            self._fill()
        super().changeEvent(event)
