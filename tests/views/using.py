"""What a user does with the main window, and what they see."""

import numpy as np
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QColor, QDragEnterEvent, QDropEvent, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QGraphicsView, QLabel

LEFT = Qt.MouseButton.LeftButton


def click(widget, position=None):
    assert widget.isVisible() and widget.isEnabled()
    widget = widget.viewport() if isinstance(widget, QGraphicsView) else widget
    QTest.mouseClick(widget, LEFT, pos=position or widget.rect().center())


def click_tool(window, name):
    click(window.toolbar.widgetForAction(window.commands[name]))


def click_tab(tabs, page):
    click(tabs.tabBar(), tabs.tabBar().tabRect(tabs.indexOf(page)).center())


def click_text(parent, text):
    (button,) = (b for b in parent.findChildren(QAbstractButton) if b.isVisible() and b.text() == text)
    click(button)


def drop(window, paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(window.rect().center()), *rest))
    QApplication.sendEvent(window, QDropEvent(QPointF(window.rect().center()), *rest))


def will_save_to(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (str(path), ""))


def open_dialog(window):
    return [dialog for dialog in window.findChildren(QDialog) if dialog.isVisible()][-1]


def words_in(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def pixels_of(widget, color):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    return int((np.frombuffer(image.constBits(), np.uint32) == QColor(color).rgb()).sum())


def show_project(window, project, settle):
    window.session.replace_project(project)
    settle()
