"""Mouse gestures sent through the window system, so that they travel as a user's do."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
CTRL = Qt.KeyboardModifier.ControlModifier


def _on_window(widget, point):
    return widget.window().windowHandle(), widget.mapTo(widget.window(), point)


def hover(widget, point):
    """What the readout then says."""
    window, place = _on_window(widget, point)
    QTest.mouseMove(window, place + QPoint(1, 1))
    QTest.mouseMove(window, place)
    return widget.readout.text().splitlines() if widget.readout.isVisible() else []


def wheel(widget, point, notches, keys=PLAIN):
    QTest.wheelEvent(*_on_window(widget, point), QPoint(0, 120 * notches), QPoint(), keys)
    QApplication.processEvents()


def press(widget, point):
    window, place = _on_window(widget, point)
    QTest.mouseMove(window, place)
    QTest.mousePress(window, LEFT, PLAIN, place)


def move(widget, point):
    QTest.mouseMove(*_on_window(widget, point))


def release(widget, point):
    window, place = _on_window(widget, point)
    QTest.mouseRelease(window, LEFT, PLAIN, place)


def drag(widget, start, *stops):
    press(widget, start)
    for stop in stops:
        move(widget, stop)
    release(widget, stops[-1])


def click(widget, point, keys=PLAIN):
    window, place = _on_window(widget, point)
    QTest.mouseMove(window, place)
    QTest.mouseClick(window, LEFT, keys, place)


def double_click(widget, point):
    window, place = _on_window(widget, point)
    QTest.mouseDClick(window, LEFT, PLAIN, place)
