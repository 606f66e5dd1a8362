"""What every dock's content has in common: one refresh path, taken only while it can be seen."""

from typing import Any, Generic, TypeVar

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from ..controllers.controller import Controller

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
