"""Puts a report's pages on a printer."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage, QPagedPaintDevice, QPainter

from ...analysis.errors import InputError
from ...analysis.progress import Progress


def print_pages(pages: list[bytes], printer: QPagedPaintDevice, progress: Progress) -> None:
    """Each page fills the sheet. Qt allows painting on a printer from any one thread."""
    painter = QPainter()
    if not painter.begin(printer):
        raise InputError(
            "The report could not be printed.",
            "The printer did not accept it.",
            "Check the printer, or save a PDF and print that.",
        )
    try:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        for number, page in enumerate(pages):
            progress(number / len(pages), "")
            if number:
                printer.newPage()
            image, sheet = QImage.fromData(page), painter.viewport()
            place = QRect(
                sheet.topLeft(), image.size().scaled(sheet.size(), Qt.AspectRatioMode.KeepAspectRatio)
            )
            place.moveCenter(sheet.center())
            painter.drawImage(place, image.convertToFormat(QImage.Format.Format_RGB32))
    finally:
        painter.end()
