"""The main window: menus, toolbar, the start page and the docks."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, QUrl
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDesktopServices,
    QDragEnterEvent,
    QDropEvent,
    QKeySequence,
    QPalette,
)
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QWidget

from .. import __version__
from ..analysis.errors import Place
from ..controllers.faults import explained, log_path
from ..controllers.main_window import WindowController, WindowState
from ..controllers.session import Session
from ..controllers.settings import recent_projects, settings
from ..workflow.example_list import EXAMPLES
from .dialogs.manual import ManualDialog
from .dialogs.problems import show_problems
from .docks import Docks
from .file_flow import FileFlow
from .icons import toolbar_icon
from .start_page import StartPage
from .status_bar import StatusBar
from .theme import apply_theme, chosen_theme
from .widgets import no_mnemonic

_Key = QKeySequence.StandardKey
_USUAL_SIZE, _FRAME = QSize(1366, 768), QSize(20, 50)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = session = Session(self)
        self.controller = WindowController(session)
        self.controller.setParent(self)
        self.flow = FileFlow(session, self)
        self.docks = Docks(self, session)
        self.commands: dict[str, QAction] = {}
        self._needing_trials: list[QAction] = []
        self._may_close = False
        self.start_page = StartPage()
        self.start_page.import_wanted.connect(self.flow.choose_recordings)
        self.start_page.open_wanted.connect(self.flow.choose_project)
        self.start_page.project_chosen.connect(self.flow.open)
        self.start_page.example_chosen.connect(self.flow.open_example)
        self.setCentralWidget(self.start_page)
        self.status = StatusBar(session)
        self.setStatusBar(self.status)
        self._add_file_menu()
        self._add_edit_menu()
        self._add_view_menu()
        self._add_analysis_menu()
        self._add_help_menu()
        self._add_toolbar()
        self.setAcceptDrops(True)
        self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize()))
        self.controller.state_changed.connect(self._show_state)
        session.failed.connect(self.show_error)
        session.panel_wanted.connect(self.go_to)
        session.analysis_wanted.connect(self._analyse)
        session.questions_wanted.connect(self._ask_first)
        self.controller.refresh()

    def show_as_last_time(self) -> None:
        """The first time it fills a small screen, where its frame would push the status bar off the edge."""
        geometry = settings().value("geometry")
        restored = isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)
        room, framed = self.screen().availableSize(), _USUAL_SIZE + _FRAME
        if not restored and framed.boundedTo(room) != framed:
            self.showMaximized()
        else:
            self.show()

    def panel(self, name: str) -> QWidget:
        return self.docks.by_name[name].panel

    def show_panel(self, name: str) -> None:
        self.docks.bring_forward(name)

    def go_to(self, place: Place) -> None:
        """Opens the place where an error's remedy is carried out."""
        if place == "processing":
            self._processing()
        elif place == "study":
            self.commands["label"].trigger()
        else:
            self.show_panel(place)

    def show_error(self, error: BaseException) -> None:
        show_problems(self, [explained(error)], go_to=self.go_to if self.docks.shown else None)

    def _command(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        key: str | QKeySequence.StandardKey = "",
        tip: str = "",
        *,
        needs_trials: bool = False,
    ) -> None:
        action = self.commands[name] = menu.addAction(text)
        action.setShortcut(QKeySequence(key))
        action.setToolTip(tip)
        action.setStatusTip(tip)
        action.triggered.connect(lambda: run())
        if needs_trials:
            self._needing_trials.append(action)

    def _add_file_menu(self) -> None:
        menu, flow = self.menuBar().addMenu(self.tr("&File")), self.flow
        add = partial(self._command, menu)
        add("new", self.tr("&New project"), flow.new, _Key.New)
        add("open", self.tr("&Open a project…"), flow.choose_project, _Key.Open)
        self._recent_menu = menu.addMenu(self.tr("Open &recent"))
        self._recent_menu.aboutToShow.connect(self._fill_recent_menu)
        examples = menu.addMenu(self.tr("Open a simulated e&xample"))
        for example in EXAMPLES:
            examples.addAction(example.title, partial(flow.open_example, example.name))
        menu.addSeparator()
        add(
            "import",
            self.tr("&Import…"),
            flow.choose_recordings,
            "Ctrl+I",
            self.tr("Add recordings, event tables or a trial sheet"),
        )
        add("import_folder", self.tr("Import a &folder…"), flow.choose_folder, "Ctrl+Shift+I")
        tip = self.tr("For envelopes that another program has already cut and normalised")
        add(
            "import_cycles",
            self.tr("Import tables of normalised &cycles…"),
            flow.choose_cycle_tables,
            "",
            tip,
        )
        add(
            "watch",
            self.tr("&Watch a folder…"),
            self._watch_folder,
            "",
            self.tr("Check each new recording as it is saved"),
        )
        menu.addSeparator()
        add("save", self.tr("&Save"), flow.save, _Key.Save)
        add("save_as", self.tr("Save &as…"), flow.save_as, "Ctrl+Shift+S")
        text = self.tr("Save a copy without i&dentities…")
        add("save_anonymous", text, self._save_anonymous, needs_trials=True)
        tip = self.tr("A PDF report, or the tables and figures")
        add("export", self.tr("&Export report…"), self._export, "Ctrl+E", tip, needs_trials=True)
        add("print", self.tr("&Print…"), partial(self._export, printing=True), "Ctrl+P", needs_trials=True)
        menu.addSeparator()
        add("quit", self.tr("&Quit"), self.close, "Ctrl+Q")

    def _add_edit_menu(self) -> None:
        menu, stack = self.menuBar().addMenu(self.tr("&Edit")), self.session.undo_stack
        for name, action, key in (
            ("undo", stack.createUndoAction(self, self.tr("&Undo")), _Key.Undo),
            ("redo", stack.createRedoAction(self, self.tr("&Redo")), _Key.Redo),
        ):
            action.setShortcuts(key)
            menu.addAction(action)
            self.commands[name] = action
        menu.addSeparator()
        add = partial(self._command, menu, needs_trials=True)
        add("record", self.tr("&Person and visit…"), partial(self._in_panel, "study", "edit_record"))
        add("label", self.tr("&Label trials…"), partial(self._in_panel, "study", "label_trials"), "Ctrl+L")
        add(
            "remove",
            self.tr("Re&move the selected trials"),
            partial(self._in_panel, "study", "remove_selected"),
        )

    def _add_view_menu(self) -> None:
        menu = self.menuBar().addMenu(self.tr("&View"))
        add = partial(self._command, menu, needs_trials=True)
        for number, (name, dock) in enumerate(self.docks.by_name.items(), start=1):
            add(f"show_{name}", dock.windowTitle(), partial(self.show_panel, name), f"Ctrl+{number}")
        menu.addSeparator()
        add("beside", self.tr("Put this panel &beside the others"), self.docks.put_beside)
        add(
            "float",
            self.tr("&Float this panel"),
            lambda: self.docks.by_name[self.docks.current].setFloating(True),
        )
        add("reset", self.tr("&Reset the layout"), self.docks.reset)
        themes, group = menu.addMenu(self.tr("&Theme")), QActionGroup(self)
        for theme, text in (
            ("system", self.tr("As the system")),
            ("light", self.tr("Light")),
            ("dark", self.tr("Dark")),
        ):
            self._command(themes, f"theme_{theme}", text, partial(apply_theme, theme))
            action = group.addAction(self.commands[f"theme_{theme}"])
            action.setCheckable(True)
            action.setChecked(theme == chosen_theme())

    def _add_analysis_menu(self) -> None:
        add = partial(self._command, self.menuBar().addMenu(self.tr("&Analysis")))
        tip = self.tr("Which electrodes must be redone, and how")
        add(
            "electrodes",
            self.tr("&Check electrodes"),
            partial(self.show_panel, "electrodes"),
            "",
            tip,
            needs_trials=True,
        )
        tip = self.tr("Choose a recipe, or change its filters, normalisation and number of synergies")
        add("processing", self.tr("&Processing…"), self._processing, "Ctrl+R", tip)
        tip = self.tr("Find the synergies of everything that is not up to date")
        add("analyse", self.tr("&Analyse"), self._analyse, "F5", tip, needs_trials=True)

    def _add_help_menu(self) -> None:
        add = partial(self._command, self.menuBar().addMenu(self.tr("&Help")))
        add("manual", self.tr("&Manual"), self._show_manual, "F1")
        add(
            "log",
            self.tr("Show &log"),
            lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(log_path().parent)),
        )
        add("about", self.tr("&About EMG Synergy"), self._about)

    def _add_toolbar(self) -> None:
        self.toolbar = self.addToolBar(self.tr("Main steps"))
        self.toolbar.setObjectName("steps")
        self.toolbar.setMovable(False)
        self.toolbar.toggleViewAction().setVisible(False)
        self.toolbar.setIconSize(QSize(20, 20))
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for name in ("import", "electrodes", "processing", "analyse", "export"):
            self.commands[name].setData(name)
            self.toolbar.addAction(self.commands[name])
        if layout := self.toolbar.layout():
            layout.setSpacing(8)
        self._draw_icons()

    def _draw_icons(self) -> None:
        for action in self.toolbar.actions():
            action.setIcon(toolbar_icon(action.data(), self.palette().color(QPalette.ColorRole.Link)))

    def _fill_recent_menu(self) -> None:
        self._recent_menu.clear()
        for path in recent_projects():
            self._recent_menu.addAction(
                no_mnemonic(f"{path.stem}  ({path.parent})"), partial(self.flow.open, path)
            )
        if self._recent_menu.isEmpty():
            self._recent_menu.addAction(self.tr("None yet")).setEnabled(False)

    def _show_state(self, state: WindowState) -> None:
        """The one place that decides what is shown and enabled."""
        has_trials, name = state.has_trials, state.name or self.tr("Untitled")
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – EMG Synergy")
        self.setWindowModified(state.modified)
        for action in self._needing_trials:
            action.setEnabled(has_trials)
        self.commands["analyse"].setEnabled(has_trials and not state.analysing)
        # The two are never shown together, which would squeeze the docks' widths.
        if has_trials:
            self.start_page.hide()
        self.docks.set_shown(has_trials)
        if not has_trials:
            self.start_page.show()
            self.start_page.show_recent()

    def _in_panel(self, name: str, method: str) -> None:
        getattr(self.panel(name), method)()

    def _watch_folder(self) -> None:
        self._in_panel("electrodes", "choose_watched_folder")

    def _analyse(self) -> None:
        from .dialogs.open_questions import ask_and_analyse

        if self.docks.current not in ("muscles", "compare", "statistics"):
            self.show_panel("synergies")
        ask_and_analyse(self.session, self)

    def _ask_first(self, start: Callable[[], object]) -> None:
        from .dialogs.open_questions import OpenQuestionsDialog

        OpenQuestionsDialog(self.session, self, start).controller.refresh()

    def _processing(self) -> None:
        from .wizard.wizard import ProcessingWizard

        wizard = ProcessingWizard(self.session, self)
        wizard.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        wizard.open()

    def _export(self, *, printing: bool = False) -> None:
        from ..reports.report import ReportKind
        from .dialogs.export_report import ExportReportDialog

        kinds: dict[str, ReportKind] = {"electrodes": "electrode", "compare": "study", "statistics": "study"}
        dialog = ExportReportDialog(self.session, self, kinds.get(self.docks.current), printing=printing)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _save_anonymous(self) -> None:
        from .dialogs.export_report import AnonymousCopyDialog

        dialog = AnonymousCopyDialog(self.session, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _show_manual(self) -> None:
        manual = self.findChild(ManualDialog) or ManualDialog(self)
        manual.show_page(self.docks.current if self.docks.shown else "getting-started")

    def _about(self) -> None:
        QMessageBox.about(
            self,
            self.tr("About EMG Synergy"),
            self.tr(
                "EMG Synergy {version}\n\nMuscle synergy analysis of surface EMG. It supports clinical "
                "judgement and makes no diagnosis.\n\nIt works offline and sends nothing anywhere. Free "
                "under the MIT licence; built on Qt, which is used under the LGPL."
            ).format(version=__version__),
        )

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "toolbar"):
            self._draw_icons()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)  # never a move: the source must keep its file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.flow.take([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            event.ignore()
            self.flow.leave(self.close_without_asking)
        if self._may_close:
            event.accept()
            self.docks.remember()
            settings().setValue("geometry", self.saveGeometry())
            self.hide()
            self.controller.close()

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()
