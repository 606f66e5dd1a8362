"""Small widgets that panels share. All of them show text as typed, never as markup."""

import html
from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QLayout, QPushButton, QVBoxLayout, QWidget

from ..analysis.errors import Place

Tone = Literal["info", "good", "warning", "error"]

TONE_COLORS = {"info": "#3D8FD1", "good": "#009E73", "warning": "#D98E00", "error": "#D5451B"}
_TONE_SIGNS = {"info": "i", "good": "✓", "warning": "!", "error": "✕"}


def plain_label(
    text: str = "", *, wrap: bool = False, bold: bool = False, scale: float = 1.0, muted: bool = False
) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    font = label.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup; this settles it, and lets long ones wrap."""
    return f"<p>{html.escape(text).replace(chr(10), '<br>')}</p>" if text else ""


def no_mnemonic(text: str) -> str:
    """For users' text on a button, tab or menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


def side_name(side: str | None) -> str:
    names = {
        "left": QCoreApplication.translate("sides", "Left"),
        "right": QCoreApplication.translate("sides", "Right"),
    }
    return names.get(side or "") or QCoreApplication.translate("sides", "No side")


def go_to_text(place: Place) -> str:
    """The words on the button that leads to an error's remedy. Blank if it has no place."""
    texts = {
        "study": QCoreApplication.translate("places", "Label trials…"),
        "segmentation": QCoreApplication.translate("places", "Go to Import and segmentation"),
        "electrodes": QCoreApplication.translate("places", "Go to Electrodes"),
        "synergies": QCoreApplication.translate("places", "Go to Synergies"),
        "compare": QCoreApplication.translate("places", "Go to Compare"),
        "statistics": QCoreApplication.translate("places", "Go to Statistics"),
        "processing": QCoreApplication.translate("places", "Open Processing…"),
    }
    return texts.get(place, "")


def button(text: str, tip: str, on_click: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tooltip(tip))
    made.setAutoDefault(False)
    made.clicked.connect(lambda: on_click())
    return made


def clear_layout(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            clear_layout(inner)


class Notice(QFrame):
    """An inline message with a sign as well as a colour, and at most one button."""

    def __init__(
        self,
        text: str = "",
        tone: Tone = "info",
        action: str = "",
        on_click: Callable[[], object] | None = None,
    ) -> None:
        super().__init__()
        self._sign = plain_label(bold=True)
        self._sign.setFixedWidth(14)
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.button = button("", "", lambda: self._on_click() if self._on_click else None)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 4, 6, 4)
        layout.addWidget(self._sign)
        layout.addWidget(self.label, 1)
        layout.addWidget(self.button)
        self.show_text(text, tone, action, on_click)

    def show_text(
        self, text: str, tone: Tone = "info", action: str = "", on_click: Callable[[], object] | None = None
    ) -> None:
        """Blank text hides the notice."""
        self._tone, self._on_click = tone, on_click
        self._sign.setText(_TONE_SIGNS[tone])
        self.label.setText(text)
        self.button.setText(no_mnemonic(action))
        self.button.setVisible(bool(action))
        # Showing a widget that has no parent yet would open it as a window.
        if self.parent() or not text:
            self.setVisible(bool(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        color = QColor(TONE_COLORS[self._tone])
        painter = QPainter(self)
        painter.fillRect(0, 0, 3, self.height(), color)
        color.setAlphaF(0.13)
        painter.fillRect(self.rect(), color)


class EmptyState(QWidget):
    """Fills a panel that has nothing to show, and says what to do about it."""

    def __init__(self) -> None:
        super().__init__()
        self.headline = plain_label(wrap=True, bold=True, scale=1.35)
        self.detail = plain_label(wrap=True, muted=True)
        self._on_click: Callable[[], object] | None = None
        self.button = button("", "", lambda: self._on_click() if self._on_click else None)
        self.button.setMinimumSize(140, 32)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(80, 20, 80, 20)
        layout.setSpacing(12)
        layout.addStretch(2)
        for label in (self.headline, self.detail):
            label.setAlignment(Qt.AlignmentFlag.AlignHCenter)
            layout.addWidget(label)
        layout.addWidget(self.button, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)

    def show_text(
        self, headline: str, detail: str = "", action: str = "", on_click: Callable[[], object] | None = None
    ) -> None:
        self.headline.setText(headline)
        self.detail.setText(detail)
        self.button.setText(action)
        self.button.setVisible(bool(action))
        self._on_click = on_click
