"""A form beside its answer, or each on a tab of its own where there is no room for both."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLayout, QTabBar, QVBoxLayout, QWidget

_LINES_WIDE = 56  # in heights of a line of text


def is_narrow(widget: QWidget) -> bool:
    """As a panel is when it stands beside another on a laptop."""
    return widget.width() < _LINES_WIDE * widget.fontMetrics().height()


class FormAndAnswer(QWidget):
    def __init__(self, form: QWidget, answer: QWidget) -> None:
        super().__init__()
        self._parts = form, answer
        self.tabs = QTabBar(expanding=False)
        self.tabs.addTab(self.tr("Question"))
        self.tabs.addTab(self.tr("Answer"))
        self.tabs.currentChanged.connect(self._arrange)
        row = QHBoxLayout()
        row.setSpacing(10)
        row.addWidget(form)
        row.addWidget(answer, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        layout.addWidget(self.tabs)
        layout.addLayout(row, 1)
        self.tabs.hide()

    def show_answer(self) -> None:
        self.tabs.setCurrentIndex(1)

    def _arrange(self) -> None:
        narrow = is_narrow(self)
        self.tabs.setVisible(narrow)
        for index, part in enumerate(self._parts):
            part.setVisible(not narrow or index == self.tabs.currentIndex())

    def minimumSizeHint(self) -> QSize:
        """That of the narrow arrangement, which could otherwise never be reached."""
        widest = max(max(part.minimumSizeHint().width(), part.minimumWidth()) for part in self._parts)
        return QSize(widest, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()
