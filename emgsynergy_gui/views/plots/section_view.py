"""Shows a section in the window: its sentences, charts and tables, one under another."""

from dataclasses import replace

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ...charts.chart import Chart
from ...charts.layout.shapes import Theme
from ...charts.section import Block, Fact, Facts, Paragraph, Section, Table
from ..theme import chart_theme
from .chart_view import ChartCanvas
from .table_view import TableView

_CALLOUT = "QLabel {{ background: rgba({0}, 36); border-left: 3px solid rgb({0}); padding: 7px 9px; }}"
_CALLOUT_COLORS = {"lead": "40, 130, 200", "warning": "230, 159, 0"}
_PIXELS_PER_MM = 3.4


def text_label(text: str, scale: float = 1.0, bold: bool = False, color: str = "") -> QLabel:
    """Wrapping, selectable, and never read as HTML."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(True)
    label.setMinimumWidth(1)  # one long word must not widen the panel
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    font = label.font()
    font.setPointSizeF(label.fontInfo().pointSizeF() * scale)
    font.setBold(bold)
    label.setFont(font)
    if color:
        palette = label.palette()
        for role in (QPalette.ColorRole.Text, QPalette.ColorRole.WindowText):
            palette.setColor(role, QColor(color))
        label.setPalette(palette)
    return label


def fact_widget(fact: Fact, theme: Theme, scale: float) -> QWidget:
    widget = QWidget()
    layout = QVBoxLayout(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(text_label(fact.label, 0.9, bool(fact.parts), theme.quiet_text))
    values = QHBoxLayout()
    values.setSpacing(4)
    for part in fact.parts or (replace(fact, label=""),):
        color = theme.text_color(part.color)
        for label in (text_label(part.label, 0.9, color=color), text_label(part.value, scale, True, color)):
            label.setWordWrap(not fact.parts)
            if label.text():
                values.addWidget(label, 0 if fact.parts else 1)
        values.addSpacing(8)
    values.addStretch()
    layout.addLayout(values)
    if fact.note:
        layout.addWidget(text_label(fact.note, 0.9, color=theme.quiet_text))
    layout.addStretch()
    return widget


class SectionView(QScrollArea):
    muscle_clicked = Signal(str, str, object)  # as Session.recording_wanted
    cycle_clicked = Signal(str, str, object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.section: Section | None = None
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(QPalette.ColorRole.Base)

    def set_section(self, section: Section | None) -> None:
        self.section = section
        page = QWidget()
        page.setBackgroundRole(QPalette.ColorRole.Base)
        layout = QVBoxLayout(page)
        layout.setContentsMargins(14, 10, 14, 12)
        layout.setSpacing(8)
        if section and section.title:
            layout.addWidget(text_label(section.title, 1.25, bold=True))
        for block in section.blocks if section else ():
            if isinstance(block, Table) and block.title:
                layout.addWidget(text_label(block.title, bold=True))
            # A polar plot is as tall as it is wide, so more room would only be blank.
            grows = isinstance(block, Chart) and not any(
                plot and plot.polar for row in block.rows for plot in row
            )
            layout.addWidget(self._widget(block), 100 if grows else 0)
        layout.addStretch(1)
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.section:
            self.set_section(self.section)
        super().changeEvent(event)

    def _widget(self, block: Block) -> QWidget:
        theme = chart_theme(self.palette())
        match block:
            case Chart():
                canvas = ChartCanvas(pixels_per_mm=_PIXELS_PER_MM)
                canvas.muscle_clicked.connect(self.muscle_clicked)
                canvas.cycle_clicked.connect(self.cycle_clicked)
                canvas.set_chart(block)
                return canvas
            case Table():
                return TableView(block)
            case Facts():
                return _facts(block, theme)
            case Paragraph():
                return _paragraph(block, theme)


def _paragraph(paragraph: Paragraph, theme: Theme) -> QWidget:
    if paragraph.tone == "small":
        return text_label(paragraph.text, 0.9, color=theme.quiet_text)
    label = text_label(paragraph.text, 1.08 if paragraph.tone == "lead" else 1.0, paragraph.tone == "heading")
    if paragraph.tone in _CALLOUT_COLORS:
        label.setStyleSheet(_CALLOUT.format(_CALLOUT_COLORS[paragraph.tone]))
    if paragraph.tone != "point":
        return label
    item = QWidget()
    layout = QHBoxLayout(item)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(QLabel("•"), 0, Qt.AlignmentFlag.AlignTop)
    layout.addWidget(label, 1)
    return item


def _facts(facts: Facts, theme: Theme) -> QWidget:
    widget = QWidget()
    widget.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
    grid = QGridLayout(widget)
    grid.setContentsMargins(0, 0, 0, 0)
    for index, fact in enumerate(facts.facts):
        if facts.look == "list":
            row = 2 * index
            grid.addWidget(text_label(fact.label, color=theme.quiet_text), row, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(text_label(fact.value), row, 1)
            if fact.note:
                grid.addWidget(text_label(fact.note, 0.9, color=theme.quiet_text), row + 1, 1)
            grid.setColumnStretch(0, 1)
            grid.setColumnStretch(1, 4)
        else:
            grid.addWidget(
                fact_widget(fact, theme, 1.5 if facts.look == "numbers" else 1.0), *divmod(index, 6)
            )
            grid.setColumnStretch(index % 6, 1)
    return widget
