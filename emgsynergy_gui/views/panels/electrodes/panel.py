"""The headline, a tab for each trial of the visit, and the channels of the trial in view."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QMainWindow,
    QSplitter,
    QStackedLayout,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from ....analysis.quality.model import VERDICTS, Verdict
from ....analysis.words import visit_title
from ....charts.section import Section
from ....controllers.electrodes import ElectrodesController, ElectrodesState
from ....controllers.folder_watch import WatchState, last_watched_folder
from ....controllers.session import Session
from ....project.electrodes import Screening
from ....workflow.electrodes.visit import VisitCheck
from ...panel import Panel
from ...plots.saving import ask_where
from ...plots.section_view import SectionView
from ...widgets import EmptyState, button, no_mnemonic, plain_label, tooltip
from .badges import verdict_icon, verdict_pixmap
from .channel_table import VerdictTable
from .close_up import CloseUp
from .limits_dialog import LimitsDialog
from .notices import ElectrodeNotices
from .overrule_dialog import OverruleDialog
from .row_text import Row
from .visit_grid import VisitGrid
from .watch_status import WatchStatus


def _open(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


class ElectrodesPanel(Panel[ElectrodesController]):
    def __init__(self, session: Session) -> None:
        super().__init__(ElectrodesController(session))
        self._icons = {verdict: verdict_icon(verdict) for verdict in VERDICTS}
        self._build()
        self._connect()

    def _build(self) -> None:
        self.sign = QLabel()
        self.headline = plain_label(wrap=True, bold=True, scale=1.3)
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.whose = plain_label(wrap=True, muted=True)
        tip = self.tr("Check each new recording in a folder as soon as it has been saved")
        self.watch_button = button(self.tr("Watch folder…"), tip, self.choose_watched_folder)
        tip = self.tr("The pass marks of the check")
        self.limits_button = button(self.tr("Limits…"), tip, self._edit_limits)
        tip = self.tr("This visit's check on one page, for the lab's file")
        self.pdf_button = button(self.tr("Save PDF…"), tip, self._save_pdf)
        self.notices = ElectrodeNotices(self.controller)
        self.tabs = QTabBar(expanding=False, drawBase=False, usesScrollButtons=True)
        self.tabs.setAccessibleName(self.tr("Trials of this visit"))
        self.table, self.grid, self.close_up, self.empty = (
            VerdictTable(),
            VisitGrid(),
            CloseUp(),
            EmptyState(),
        )
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(self.table)
        self._splitter.addWidget(self.close_up)
        self._splitter.setSizes([500, 460])
        self.close_up.hide()
        self._body = QStackedWidget()
        self._body.addWidget(self._splitter)
        self._body.addWidget(self.grid)

        words, top = QVBoxLayout(), QHBoxLayout()
        words.setSpacing(0)
        words.addWidget(self.headline)
        words.addWidget(self.whose)
        top.setSpacing(8)
        top.addWidget(self.sign)
        top.addLayout(words, 1)
        for widget in (self.watch_button, self.limits_button, self.pdf_button):
            top.addWidget(widget)
        self._content = QWidget()
        layout = QVBoxLayout(self._content)
        layout.setContentsMargins(10, 8, 10, 6)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addSpacing(8)
        layout.addWidget(self.tabs)
        layout.addWidget(self._body, 1)
        layout.addSpacing(4)
        layout.addWidget(self.notices)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._content)
        self.watch_status = WatchStatus(self.controller.watch, self)
        if isinstance(window := self.controller.session.parent(), QMainWindow):
            window.statusBar().insertPermanentWidget(0, self.watch_status)
        self.watch_status.hide()

    def _connect(self) -> None:
        controller = self.controller
        self.tabs.currentChanged.connect(lambda at: controller.show_trial(self.tabs.tabData(at) or None))
        self.grid.chosen.connect(self._open_cell)
        self.table.finding_chosen.connect(self._open_finding)
        self.table.moment_chosen.connect(self._open_moment)
        self.table.moved_to.connect(self._follow)
        for source in (self.table, self.close_up):
            source.use_toggled.connect(controller.set_use)
        self.close_up.overrule_wanted.connect(self._overrule)
        self.close_up.shift_wanted.connect(controller.find_shift)
        self.close_up.closed.connect(self._close)
        context = Qt.ShortcutContext.WidgetWithChildrenShortcut
        QShortcut(QKeySequence.StandardKey.Cancel, self, self._close, context=context)
        controller.shift_found.connect(self._open_shift)
        controller.bad_electrode_arrived.connect(self._flash)
        controller.watch.state_changed.connect(self._show_watch)

    def choose_watched_folder(self) -> None:
        title = self.tr("Watch the folder that new recordings are saved in")
        if folder := QFileDialog.getExistingDirectory(self.window(), title, str(last_watched_folder())):
            self.controller.watch.start(Path(folder))

    def show_state(self, state: ElectrodesState) -> None:
        visit, trial, screening = state.visit, state.trial, state.screening
        if visit is None:
            self._show_empty(state)
            return
        self._pages.setCurrentWidget(self._content)
        self._fill_tabs(visit, trial.id if trial else "")
        self.notices.show_for(visit, screening, state.lost)
        self._body.setCurrentWidget(self._splitter if trial else self.grid)
        if trial and screening:
            left_out = self.tr("{name}, left out of the analysis").format(name=trial.name)
            hint = self.tr("Click a row to look closer, or to overrule it")
            verdict = screening.verdict if screening.channels else "check"
            self._head(visit, verdict, screening.headline, trial.name if trial.included else left_out, hint)
            self._show_channels(state, screening)
        else:
            hint = self.tr("Click a cell to see that channel in that trial")
            self._head(visit, visit.verdict, visit.headline, hint)
            self.grid.show_visit(visit)

    def _show_watch(self, state: WatchState) -> None:
        problem = state.problems[-1][1] if state.problems else None
        text = f"{problem.headline} {problem.cause}" if problem else ""
        self.notices.watch.show_text(text, "error", self.tr("What to do…"), self.watch_status.attend)

    def _show_empty(self, state: ElectrodesState) -> None:
        self._pages.setCurrentWidget(self.empty)
        if state.has_trials:
            headline = self.tr("There are no electrodes to check here")
            detail = self.tr("Tables of normalised cycles no longer hold the recorded signal.")
        else:
            headline = self.tr("No recording yet")
            detail = self.tr("Import one, or watch the folder that your recorder saves in.")
        self.empty.show_text(headline, detail, self.tr("Watch folder…"), self.choose_watched_folder)

    def _head(self, visit: VisitCheck, verdict: Verdict, headline: str, *details: str) -> None:
        last = visit.trials[-1]
        self.sign.setPixmap(verdict_pixmap(verdict, 32, self.devicePixelRatioF()))
        self.headline.setText(headline)
        self.whose.setText(" · ".join(filter(None, (last.subject, visit_title(last.visit), *details))))

    def _fill_tabs(self, visit: VisitCheck, current_id: str) -> None:
        tabs = self.tabs
        entries = [("", self.tr("Whole visit"), visit.verdict, visit.headline)]
        entries += [
            (t.id, t.name, s.verdict, s.headline) for t, s in zip(visit.trials, visit.screenings, strict=True)
        ]
        tabs.blockSignals(True)
        while tabs.count() > len(entries):
            tabs.removeTab(tabs.count() - 1)
        for index, (trial_id, name, verdict, headline) in enumerate(entries):
            if index == tabs.count():
                tabs.addTab("")
            tabs.setTabText(
                index, no_mnemonic(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideLeft, 150))
            )
            tabs.setTabIcon(index, self._icons[verdict])
            tabs.setTabToolTip(index, tooltip(f"{name}\n{headline}"))
            tabs.setTabData(index, trial_id)
        tabs.setVisible(len(visit.trials) > 1)
        tabs.setCurrentIndex([entry[0] for entry in entries].index(current_id))
        tabs.blockSignals(False)

    def _show_channels(self, state: ElectrodesState, screening: Screening) -> None:
        rows = [
            Row(channel, state.absent_from.get(channel.info.key, ()), screening.spoils_cycles(channel))
            for channel in screening.worst_first
            if channel.info.key not in screening.spare_inputs
        ]
        signals = state.signals
        self.table.show_sketches(signals.sketches if signals else {})
        row = next((row for row in rows if row.key == state.key), None)
        self.close_up.setVisible(row is not None)
        self.table.show_rows(rows, state.key)
        if row and signals:
            signal = signals.recording.channel(row.key), signals.sketches[row.key].spectrum
            self.close_up.show_channel(row, signal)
        elif row:
            self.close_up.show_channel(row, None)

    def _open_finding(self, key: str, number: int) -> None:
        self.controller.open_channel(key)
        if self.close_up.isVisibleTo(self):
            self.close_up.show_finding(number)

    def _open_moment(self, key: str, time_s: float) -> None:
        self.controller.open_channel(key)
        self.close_up.show_moment(time_s)

    def _open_cell(self, trial_id: str, key: str) -> None:
        self.controller.show_trial(trial_id)
        self._open_finding(key, 0)
        self.table.setFocus()

    def _follow(self, key: str) -> None:
        if self.close_up.isVisibleTo(self):
            self._open_finding(key, -1)

    def _close(self) -> None:
        self.controller.open_channel(None)
        self.table.setFocus()

    def _overrule(self) -> None:
        state = self.controller.state
        if not (state and (visit := state.visit) and (trial := state.trial) and (channel := state.channel)):
            return
        dialog, key = OverruleDialog(channel, len(visit.trials), self), channel.info.key
        # What holds in every trial is most likely meant for every trial.
        cells = [screening.channel(key) for screening in visit.screenings]
        dialog.whole_visit.setChecked(all(c.verdict == channel.verdict != "good" for c in cells if c))

        def apply() -> None:
            trials = visit.trials if dialog.whole_visit.isChecked() else (trial,)
            self.controller.overrule(trials, key, dialog.verdict, dialog.note.text())

        dialog.accepted.connect(apply)
        _open(dialog)

    def _edit_limits(self) -> None:
        controller = self.controller
        if controller.state:
            dialog = LimitsDialog(controller.state.limits, controller.effect_of, self)
            dialog.accepted.connect(
                lambda: controller.set_limits(dialog.limits, for_lab=dialog.for_lab.isChecked())
            )
            _open(dialog)

    def _open_shift(self, name: str, section: Section) -> None:
        dialog = QDialog(self)
        dialog.setWindowTitle(self.tr("Synergies with and without {name}").format(name=name))
        dialog.resize(820, 640)
        view, buttons = SectionView(), QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        view.set_section(section)
        buttons.rejected.connect(dialog.reject)
        layout = QVBoxLayout(dialog)
        layout.addWidget(view)
        layout.addWidget(buttons)
        _open(dialog)

    def _save_pdf(self) -> None:
        visit = self.controller.state and self.controller.state.visit
        if visit and (path := ask_where(self, self.controller.suggested_pdf(visit))):
            self.controller.save_pdf(visit, path)

    def _flash(self) -> None:
        """The technician is at the recorder, so a bad electrode flashes the window in the task bar."""
        QApplication.alert(self.window())
