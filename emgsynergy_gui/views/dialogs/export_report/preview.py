"""A report's pages, one under another."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPalette, QPixmap
from PySide6.QtWidgets import QLabel, QScrollArea, QVBoxLayout, QWidget

_WIDEST_PAPER_INCHES = 8.5


def dpi_for(width: int) -> float:
    """Shows a page's whole width, while its text stays legible."""
    return min(max(width / _WIDEST_PAPER_INCHES, 55), 80)


class PagesPreview(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setMinimumWidth(360)
        self.setAccessibleName(self.tr("Preview"))
        self.setBackgroundRole(QPalette.ColorRole.Mid)
        self.pages: list[QLabel] = []

    def show_pages(self, images: Sequence[QImage], ratio: float) -> None:
        position = self.verticalScrollBar().value()
        sheet = QWidget()
        layout = QVBoxLayout(sheet)
        layout.setSpacing(10)
        self.pages = [QLabel() for _ in images]
        for page, image in zip(self.pages, images, strict=True):
            picture = QPixmap.fromImage(image)
            picture.setDevicePixelRatio(ratio)
            page.setPixmap(picture)
            layout.addWidget(page, alignment=Qt.AlignmentFlag.AlignHCenter)
        self.setWidget(sheet)
        self.verticalScrollBar().setValue(position)
