"""What Analyse asks first, where the recordings leave sides, cycles or a muscle's name open."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QComboBox,
    QDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QRadioButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...analysis.recording import Side
from ...controllers.open_questions import OpenQuestionsController, QuestionsState
from ...controllers.session import Session
from ...workflow.open_questions.remedies import OpenQuestion, Remedy
from ..widgets import button, clear_layout, go_to_text, plain_label, side_name, tooltip

_WIDTH, _TALLEST = 700, 520
_LABEL_WIDTH = 150


class SideGrid(QWidget):
    """Left or right for each channel, in two columns."""

    changed = Signal()

    def __init__(self, keys: tuple[str, ...]) -> None:
        super().__init__()
        self.buttons: dict[tuple[str, Side], QRadioButton] = {}
        grid, rows = QGridLayout(self), (len(keys) + 1) // 2
        grid.setContentsMargins(8, 0, 0, 0)
        grid.setVerticalSpacing(2)
        sides: tuple[Side, ...] = ("left", "right")
        for number, key in enumerate(keys):
            row, column = number % rows, 4 * (number // rows)
            label = plain_label(
                self.fontMetrics().elidedText(key, Qt.TextElideMode.ElideMiddle, _LABEL_WIDTH)
            )
            label.setToolTip(tooltip(key))
            grid.addWidget(label, row, column)
            grid.setColumnStretch(column + 3, 1)
            pair = QButtonGroup(self)
            pair.buttonToggled.connect(self.changed)
            for place, side in enumerate(sides, start=column + 1):
                choice = self.buttons[key, side] = QRadioButton(side_name(side))
                choice.setAccessibleName(f"{key}: {side_name(side)}")
                pair.addButton(choice)
                grid.addWidget(choice, row, place)

    @property
    def sides(self) -> tuple[tuple[str, Side], ...]:
        return tuple(entry for entry, choice in self.buttons.items() if choice.isChecked())


class QuestionBox(QWidget):
    changed = Signal()

    def __init__(self, question: OpenQuestion) -> None:
        super().__init__()
        self._question = question
        self.choice = QComboBox(placeholderText=self.tr("Choose…"))
        self.choice.setAccessibleName(question.headline)
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.choice.addItems([remedy.text for remedy in question.remedies])
        if question.topic == "sides":
            self.choice.addItem(self.tr("On both sides: I will say which…"))
        self.choice.setCurrentIndex(-1 if question.suggested is None else question.suggested)
        self.choice.currentIndexChanged.connect(self._chosen)
        self.grid = SideGrid(question.channels if question.topic == "sides" else ())
        self.grid.changed.connect(self.changed)
        self.grid.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 10)
        layout.addWidget(plain_label(question.headline, wrap=True, bold=True))
        layout.addWidget(plain_label(question.detail, wrap=True))
        layout.addWidget(self.choice)
        layout.addWidget(self.grid)

    def _chosen(self, index: int) -> None:
        self.grid.setVisible(index == len(self._question.remedies))
        self.changed.emit()

    @property
    def remedy(self) -> Remedy | None:
        index, remedies = self.choice.currentIndex(), self._question.remedies
        if index == len(remedies):
            return Remedy(sides=self.grid.sides) if self.grid.sides else None
        return remedies[index] if index >= 0 else None


class OpenQuestionsDialog(QDialog):
    """Shows itself only if there is something to ask."""

    def __init__(self, session: Session, parent: QWidget, start: Callable[[], object] | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Before the analysis"))
        self.controller = controller = OpenQuestionsController(session, start)
        controller.setParent(self)
        self.boxes: list[QuestionBox] = []
        self._listing = QWidget()
        self._rows = QVBoxLayout(self._listing)
        self._rows.setContentsMargins(4, 4, 8, 0)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setWidget(self._listing)
        self.analyse_button = button(self.tr("Analyse"), "", self._answer)
        self.analyse_button.setDefault(True)
        tip = self.tr("Analyse the trials as they are. The results will say what is still open.")
        self.skip_button = button(self.tr("Skip"), tip, controller.skip)
        tip = self.tr("See the signals, add a file of events, or place events by hand")
        actions = QHBoxLayout()
        actions.addWidget(button(go_to_text("segmentation"), tip, controller.go_to_segmentation))
        actions.addStretch()
        actions.addWidget(button(self.tr("Cancel"), "", self.reject))
        actions.addWidget(self.skip_button)
        actions.addWidget(self.analyse_button)
        layout = QVBoxLayout(self)
        layout.addWidget(self._scroll, 1)
        layout.addLayout(actions)
        controller.state_changed.connect(self.show_state)
        controller.finished.connect(self.hide)
        controller.finished.connect(self.deleteLater)
        self.rejected.connect(controller.cancel)

    def show_state(self, state: QuestionsState) -> None:
        if state.working:
            self.hide()
            return
        clear_layout(self._rows)
        self.boxes = [QuestionBox(question) for question in state.questions]
        for box in self.boxes:
            box.changed.connect(self._fit)
            self._rows.addWidget(box)
            box.show()
        self._rows.addStretch()
        self._fit()
        self.open()
        self.boxes[0].choice.setFocus()

    def _fit(self) -> None:
        self.analyse_button.setEnabled(all(box.remedy for box in self.boxes))
        needed = sum(box.heightForWidth(_WIDTH - 30) + self._rows.spacing() for box in self.boxes)
        self._scroll.setMinimumSize(_WIDTH, min(_TALLEST, needed + 8))
        self.adjustSize()

    def _answer(self) -> None:
        self.controller.answer([remedy for box in self.boxes if (remedy := box.remedy)])


def ask_and_analyse(session: Session, parent: QWidget, then: Callable[[], object] | None = None) -> None:
    """`then` follows once the analysis has started, or the user has cancelled it."""
    dialog = OpenQuestionsDialog(session, parent)
    if then:
        dialog.controller.finished.connect(then)
    dialog.controller.refresh()
