"""Errors as a headline, the cause, what to do, and folded details."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QPlainTextEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...analysis.errors import InputError, Place
from ..widgets import go_to_text, plain_label

GoTo = Callable[[Place], object]

_WIDTH = 560
_MOST_LISTED = 60


class ProblemsDialog(QDialog):
    def __init__(
        self, parent: QWidget, problems: Sequence[InputError], summary: str = "", go_to: GoTo | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("EMG Synergy")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.problems = tuple(problems)
        listing = QWidget()
        rows = QVBoxLayout(listing)
        rows.setContentsMargins(4, 4, 8, 4)
        for problem in problems[:_MOST_LISTED]:
            for text, bold in ((problem.headline, True), (problem.cause, False), (problem.remedy, False)):
                if text:
                    label = plain_label(text, wrap=True, bold=bold)
                    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                    rows.addWidget(label)
            rows.addSpacing(10)
        rows.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(listing)
        scroll.setMinimumSize(_WIDTH, min(400, listing.heightForWidth(_WIDTH - 20) + 4))
        folded = [problem.details for problem in problems[:_MOST_LISTED] if problem.details]
        details = QPlainTextEdit(readOnly=True)
        details.setPlainText("\n\n".join([*folded, *map(str, problems[_MOST_LISTED:])]))
        details.hide()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok)
        self.buttons.accepted.connect(self.accept)
        if go_to:
            for place in dict.fromkeys(problem.place for problem in problems if problem.place):
                going = self.buttons.addButton(go_to_text(place), QDialogButtonBox.ButtonRole.AcceptRole)
                going.setAutoDefault(False)
                going.clicked.connect(partial(lambda to, _checked=False: go_to(to), place))
        if details.toPlainText():
            fold = self.buttons.addButton(self.tr("Details"), QDialogButtonBox.ButtonRole.ActionRole)
            fold.setCheckable(True)
            fold.setAutoDefault(False)
            fold.toggled.connect(details.setVisible)
        layout = QVBoxLayout(self)
        if summary:
            layout.addWidget(plain_label(summary, wrap=True, bold=True, scale=1.15))
        for widget in (scroll, details, self.buttons):
            layout.addWidget(widget)


def show_problems(
    parent: QWidget, problems: Sequence[InputError], summary: str = "", go_to: GoTo | None = None
) -> None:
    """A fault that repeats, as in painting, opens one dialog and not one each time."""
    texts = [str(problem) for problem in problems]
    shown = (dialog for dialog in parent.findChildren(ProblemsDialog) if dialog.isVisible())
    if not any([str(problem) for problem in dialog.problems] == texts for dialog in shown):
        ProblemsDialog(parent, problems, summary, go_to).open()
