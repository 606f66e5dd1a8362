"""What every dock's content has in common: one refresh path, taken only while it can be seen."""

from typing import Any, Generic, TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from ..controllers.controller import Controller
from ..controllers.session import Session

Own = TypeVar("Own", bound=Controller[Any])


class Panel(QWidget, Generic[Own]):
    """Shows its controller's state, and calls the controller's methods for what the user does."""

    def __init__(self, controller: Own) -> None:
        super().__init__()
        self.controller = controller
        controller.setParent(self)
        controller.state_changed.connect(self.show_state)

    def show_state(self, state: Any) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.controller.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.controller.set_active(False)


class SessionPanel(QWidget):
    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.session = session
        self._behind = True
        # Changes in one turn of the event loop cost one refresh, and none rebuilds a widget mid-signal.
        self._refresh_timer = QTimer(self, singleShot=True, interval=0)
        self._refresh_timer.timeout.connect(self._catch_up)
        session.changed.connect(self.refresh_soon)

    def refresh(self) -> None:
        """Shows the session as it is now."""
        raise NotImplementedError

    def refresh_soon(self) -> None:
        self._behind = True
        self._refresh_timer.start()

    def _catch_up(self) -> None:
        if self._behind and self.isVisible():
            self._behind = False
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh_timer.start()
