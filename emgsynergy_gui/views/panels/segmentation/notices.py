"""What the panel says above the traces: what is missing, one question at a time, and the warnings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from ...widgets import Notice, Tone, button, no_mnemonic, tooltip
from .controls import described, fill_box

_MOST_SHOWN = 8
_LONGEST = 400


@dataclass(frozen=True)
class Prompt:
    text: str
    answers: dict[Any, str]  # the best guess first
    on_answer: Callable[[Any], object]


class SegmentationNotices(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.problem, self.question, self.warning = Notice(), Notice(), Notice()
        self.answer = described(
            QComboBox(), self.tr("Answer"), self.tr("A guess counts only once you confirm it.")
        )
        if isinstance(row := self.question.layout(), QHBoxLayout):
            row.insertWidget(2, self.answer)
        self._second: Callable[[], object] | None = None
        self.second_offer = button("", "", lambda: self._second() if self._second else None)
        self.second_offer.hide()
        if isinstance(row := self.problem.layout(), QHBoxLayout):
            row.addWidget(self.second_offer)
        self._asked = ""
        self._warnings: Sequence[str] = ()
        self._unfolded = False
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for notice in (self.problem, self.question, self.warning):
            layout.addWidget(notice)

    def report(self, text: str, tone: Tone, offers: Sequence[tuple[str, Callable[[], object]]] = ()) -> None:
        """With up to two buttons."""
        first, second, *_ = (*offers, ("", None), ("", None))
        self.problem.show_text(text, tone, *first)
        self.second_offer.setText(no_mnemonic(second[0]))
        self.second_offer.setVisible(bool(second[0]))
        self._second = second[1]

    def ask(self, questions: Sequence[Prompt]) -> None:
        if not questions:
            self.question.show_text("")
            return
        first = questions[0]
        more = self.tr(" ({0} more to answer)").format(len(questions) - 1) if len(questions) > 1 else ""
        kept = self.answer.currentData() if first.text == self._asked else None
        fill_box(self.answer, first.answers, kept if kept in first.answers else next(iter(first.answers)))
        self.answer.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, first.answers.values())) + 40)
        self._asked = first.text
        self.question.show_text(
            first.text + more, "info", self.tr("Confirm"), lambda: first.on_answer(self.answer.currentData())
        )

    def warn(self, warnings: Sequence[str]) -> None:
        self._warnings = warnings
        shown = warnings[: _MOST_SHOWN if self._unfolded else 1]
        lines = [text if len(text) <= _LONGEST else text[:_LONGEST] + "…" for text in shown]
        action = self.tr("Show less") if self._unfolded else self.tr("{0} more").format(len(warnings) - 1)
        self.warning.show_text("\n".join(lines), "warning", action if len(warnings) > 1 else "", self._fold)
        self.warning.setToolTip(tooltip("\n".join(warnings)))

    def _fold(self) -> None:
        self._unfolded = not self._unfolded
        self.warn(self._warnings)
