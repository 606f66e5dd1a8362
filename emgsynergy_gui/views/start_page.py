"""What an empty project shows: a drop target, recent projects and the examples."""

from pathlib import Path

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import (
    QAbstractButton,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ..controllers.settings import recent_projects
from ..workflow.example_list import EXAMPLES
from .widgets import button, clear_layout, plain_label, tooltip

_MOST_RECENT = 4


class Card(QAbstractButton):
    """A button with a title and a line beneath it."""

    def __init__(self, title: str, detail: str) -> None:
        super().__init__()
        self.title, self._detail = title, detail
        self.setAccessibleName(title)
        self.setToolTip(tooltip(f"{title}\n{detail}"))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(200, 2 * self.fontMetrics().height() + 22)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, roles = self.palette(), QPalette.ColorRole
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(
                palette.color(roles.Highlight if self.underMouse() or self.hasFocus() else roles.Midlight)
            )
            painter.setBrush(palette.base())
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            line = self.fontMetrics().height()
            for row, (text, role) in enumerate(
                ((self.title, roles.Text), (self._detail, roles.PlaceholderText))
            ):
                font = self.font()
                font.setBold(row == 0)
                painter.setFont(font)
                painter.setPen(palette.color(role))
                shown = painter.fontMetrics().elidedText(
                    text, Qt.TextElideMode.ElideMiddle, self.width() - 24
                )
                painter.drawText(QRectF(12, 10 + row * (line + 2), self.width() - 24, line), shown)


class _DropTarget(QFrame):
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(
                QPen(self.palette().color(QPalette.ColorRole.Highlight), 1.5, Qt.PenStyle.DashLine)
            )
            painter.setBrush(self.palette().base())
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 10, 10)


class StartPage(QScrollArea):
    import_wanted = Signal()
    open_wanted = Signal()
    project_chosen = Signal(Path)
    example_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.import_button = button(
            self.tr("Import recordings…"),
            self.tr("Choose the files that your recording system exported"),
            self.import_wanted.emit,
        )
        self.open_button = button(
            self.tr("Open a project…"), self.tr("Continue with a saved project"), self.open_wanted.emit
        )
        self.examples = {example.name: Card(example.title, example.summary) for example in EXAMPLES}
        examples = QGridLayout()
        examples.setSpacing(8)
        for index, (name, card) in enumerate(self.examples.items()):
            card.clicked.connect(lambda _=False, name=name: self.example_chosen.emit(name))
            examples.addWidget(card, index // 2, index % 2)
        self._recent = QVBoxLayout()
        self._recent.setSpacing(8)
        self.recent_cards: list[Card] = []
        lists = QGridLayout()
        lists.setHorizontalSpacing(28)
        lists.addWidget(plain_label(self.tr("Try an example (simulated data)"), bold=True), 0, 0)
        lists.addWidget(plain_label(self.tr("Recent projects"), bold=True), 0, 1)
        lists.addLayout(examples, 1, 0)
        lists.addLayout(self._recent, 1, 1)
        lists.setColumnStretch(0, 2)
        lists.setColumnStretch(1, 1)
        column = QWidget(maximumWidth=1040)
        layout = QVBoxLayout(column)
        layout.addStretch()
        layout.addWidget(plain_label("EMG Synergy", bold=True, scale=2.0))
        layout.addWidget(
            plain_label(
                self.tr("From surface EMG to muscle synergies and a report. Nothing leaves this computer."),
                muted=True,
            )
        )
        layout.addSpacing(10)
        layout.addWidget(self._drop_target(), 5)
        layout.addSpacing(14)
        layout.addLayout(lists)
        layout.addStretch(1)
        page = QWidget()
        QHBoxLayout(page).addWidget(column)
        self.setWidget(page)

    def _drop_target(self) -> QWidget:
        target = _DropTarget()
        target.setMaximumHeight(280)
        layout = QVBoxLayout(target)
        layout.setSpacing(12)
        formats = self.tr("C3D, Delsys, Noraxon, Vicon, Qualisys, BTS, OpenSim, EDF, MAT, or any table")
        layout.addStretch()
        for label in (
            plain_label(self.tr("Drop recordings or a folder here"), scale=1.5),
            plain_label(formats, muted=True),
        ):
            layout.addWidget(label, alignment=Qt.AlignmentFlag.AlignHCenter)
        buttons = QHBoxLayout()
        buttons.addStretch()
        for each in (self.import_button, self.open_button):
            each.setMinimumSize(170, 34)
            buttons.addWidget(each)
        buttons.addStretch()
        layout.addLayout(buttons)
        layout.addStretch()
        return target

    def show_recent(self) -> None:
        clear_layout(self._recent)
        self.recent_cards = []
        for path in recent_projects()[:_MOST_RECENT]:
            self.recent_cards.append(card := Card(path.stem, str(path.parent)))
            card.clicked.connect(lambda _=False, path=path: self.project_chosen.emit(path))
            self._recent.addWidget(card)
        if not self.recent_cards:
            self._recent.addWidget(plain_label(self.tr("Projects that you save appear here."), muted=True))
        self._recent.addStretch()
