"""Says in the status bar that a folder is being watched, whichever panel or page is in view."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from ....controllers.folder_watch import FolderWatch, WatchState
from ....importers.options import NeedsAnswer
from ...dialogs.problems import show_problems
from ...widgets import button, plain_label, tooltip


class WatchStatus(QWidget):
    def __init__(self, watch: FolderWatch, parent: QWidget) -> None:
        super().__init__(parent)
        self._watch = watch
        self.label = plain_label(bold=True)
        self.problem = button("", self.tr("Why, and what to do"), self.attend)
        self.stop = button(self.tr("Stop watching"), self.tr("What has been checked is kept"), watch.stop)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        for widget in (self.label, self.problem, self.stop):
            layout.addWidget(widget)
        watch.state_changed.connect(self.show_state)

    def show_state(self, state: WatchState) -> None:
        folder, problems = state.folder, dict(state.problems)
        self.setVisible(folder is not None)
        if folder:
            words = self.tr("Cannot reach {name}") if folder in problems else self.tr("Watching {name}")
            self.label.setText(words.format(name=(folder.name or str(folder))[:40]))
            self.label.setToolTip(tooltip(str(folder)))
        unread = sum(path != folder for path in problems)
        self.problem.setText(self.tr("Not checked: {n}…").format(n=unread))
        self.problem.setVisible(bool(unread))

    def attend(self) -> None:
        """Asks the latest file's open question, or says why it could not be read."""
        if not (problems := self._watch.state.problems):
            return
        path, problem = problems[-1]
        if isinstance(problem, NeedsAnswer):
            from ...dialogs.import_options import ask_import_options

            if options := ask_import_options(self.window(), path, problem):
                self._watch.answer(path, options)
                return
        else:
            show_problems(self.window(), [problem])
        self._watch.dismiss(path)
