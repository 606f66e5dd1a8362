"""What the main window shows and enables, and its own actions."""

from dataclasses import dataclass

from .controller import Controller


@dataclass(frozen=True)
class WindowState:
    name: str  # the project's; blank if it has none
    modified: bool
    has_trials: bool
    analysing: bool


class WindowController(Controller[WindowState]):
    def refresh(self) -> None:
        session = self.session
        name = session.path.stem if session.path else session.study.title
        self.publish(WindowState(name, session.modified, bool(session.study.trials), session.analysing))

    def refresh_soon(self) -> None:
        """At once, so that a command is never enabled for a study that has gone."""
        self.refresh()

    def close(self) -> None:
        self.session.close(wait=True)
