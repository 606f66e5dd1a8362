"""What the controllers of the panels and dialogs have in common."""

from typing import Generic, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from .session import Session

State = TypeVar("State")


class Controller(QObject, Generic[State]):
    """Has a method for each thing that the user can do, and announces what to show as a frozen state.

    It follows the session only while it is active, so that a hidden panel costs nothing.
    """

    state_changed = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.state: State | None = None
        self.active = False
        self._behind = True
        # Changes in one turn of the event loop cost one refresh, and none rebuilds a widget mid-signal.
        self._refresh_timer = QTimer(self, singleShot=True, interval=0)
        self._refresh_timer.timeout.connect(self._catch_up)
        session.changed.connect(self.refresh_soon)

    def refresh(self) -> None:
        """Works out the state from the session as it is now, and publishes it, at once or from a job."""
        raise NotImplementedError

    def publish(self, state: State) -> None:
        self.state = state
        self.state_changed.emit(state)

    def refresh_soon(self) -> None:
        self._behind = True
        self._refresh_timer.start()

    def set_active(self, active: bool) -> None:
        self.active = active
        self._refresh_timer.start()

    def _catch_up(self) -> None:
        if self._behind and self.active:
            self._behind = False
            self.refresh()
