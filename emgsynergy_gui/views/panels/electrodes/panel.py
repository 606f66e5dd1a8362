"""The headline, a tab for each trial of the visit, and the channels of the trial in view."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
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

from ....analysis.progress import Progress
from ....analysis.quality.model import VERDICTS, Verdict
from ....analysis.quality.outline import Sketch, sketch_channels
from ....analysis.recording import Recording
from ....controllers.folder_watch import FolderWatch
from ....controllers.session import Session
from ....controllers.settings import last_folder, settings
from ....project.electrodes import Screening, screen, visit_of
from ....project.study import Trial
from ....workflow.electrodes.visit import VisitCheck, absences, check_visits
from ...panel import SessionPanel
from ...widgets import EmptyState, button, no_mnemonic, plain_label, tooltip
from .actions import Actions
from .badges import verdict_icon, verdict_pixmap
from .channel_table import VerdictTable
from .close_up import CloseUp
from .notices import ElectrodeNotices
from .row_text import Row
from .visit_grid import VisitGrid
from .watch_status import WatchStatus


class ElectrodesPanel(SessionPanel):
    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(session, parent)
        self.watch = FolderWatch(session, self)
        self._actions = Actions(session, self)
        self._visit = VisitCheck((), ())
        self._selection: tuple[str, ...] = ()
        self._trial_id: str | None = None  # None shows the whole visit
        self._key: str | None = None  # of the channel in the close-up
        self._wanted_signals: object = None
        self._signals: tuple[Recording, dict[str, Sketch]] | None = None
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
        self.limits_button = button(self.tr("Limits…"), tip, lambda: self._actions.edit_limits(self.trial))
        tip = self.tr("This visit's check on one page, for the lab's file")
        self.pdf_button = button(self.tr("Save PDF…"), tip, lambda: self._actions.save_pdf(self._visit))
        self.notices = ElectrodeNotices(self.session)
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
        self.watch_status = WatchStatus(self.watch, self)
        if isinstance(window := self.session.parent(), QMainWindow):
            window.statusBar().insertPermanentWidget(0, self.watch_status)
        self.watch_status.refresh()

    def _connect(self) -> None:
        self.tabs.currentChanged.connect(lambda index: self._show_trial(self.tabs.tabData(index) or None))
        self.notices.visit_wanted.connect(partial(self._show_trial, None))
        self.grid.chosen.connect(self._open_cell)
        self.table.finding_chosen.connect(self._open_finding)
        self.table.moment_chosen.connect(self._open_moment)
        self.table.moved_to.connect(self._follow)
        for source in (self.table, self.close_up):
            source.use_toggled.connect(self._set_use)
        self.close_up.overrule_wanted.connect(self._overrule)
        self.close_up.shift_wanted.connect(self._show_shift)
        self.close_up.closed.connect(self._close)
        context = Qt.ShortcutContext.WidgetWithChildrenShortcut
        QShortcut(QKeySequence.StandardKey.Cancel, self, self._close, context=context)
        self.session.replaced.connect(self._forget)
        self.watch.changed.connect(self.refresh_soon)
        self.watch.arrived.connect(self._announce)

    @property
    def trial(self) -> Trial | None:
        """The one in view; None while the whole visit is."""
        return self.session.study.trial(self._trial_id or "")

    def choose_watched_folder(self) -> None:
        start = str(settings().value("watched", str(last_folder())))
        title = self.tr("Watch the folder that new recordings are saved in")
        if folder := QFileDialog.getExistingDirectory(self.window(), title, start):
            settings().setValue("watched", folder)
            self.watch.start(Path(folder))
            self.session.told.emit(self.tr("Each recording saved there from now on will be checked."))

    def refresh(self) -> None:
        session = self.session
        selected = [trial for trial in session.selected_trials if trial.quality is not None]
        if not selected:
            self._show_empty()
            return
        first = selected[0]
        (self._visit,) = check_visits(session.study, visit_of(session.study, first))
        selection = tuple(trial.id for trial in selected)
        gone = self._trial_id is not None and self.trial not in self._visit.trials
        if selection != self._selection or gone or len(self._visit.trials) == 1:
            # The latest trial tells how the electrodes are now.
            self._trial_id = next(t.id for t in reversed(self._visit.trials) if t.id in selection)
        self._selection = selection
        self._pages.setCurrentWidget(self._content)
        self._fill_tabs()
        self.notices.show_problem(
            next(reversed(self.watch.problems.values()), None), self.watch_status.attend
        )
        visit, trial = self._visit, self.trial
        screening = screen(session.study, trial) if trial else None
        self.notices.show_for(visit, screening)
        self._body.setCurrentWidget(self._splitter if trial else self.grid)
        if trial and screening:
            which = (
                trial.name
                if trial.included
                else self.tr("{name}, left out of the analysis").format(name=trial.name)
            )
            hint = self.tr("Click a row to look closer, or to overrule it")
            self._head(screening.verdict if screening.channels else "check", screening.headline, which, hint)
            self._show_rows(trial, screening)
        else:
            self._head(
                visit.verdict, visit.headline, self.tr("Click a cell to see that channel in that trial")
            )
            self.grid.show_visit(visit)

    def _forget(self) -> None:
        self._key = self._wanted_signals = None
        self._selection = ()

    def _show_empty(self) -> None:
        self._pages.setCurrentWidget(self.empty)
        self._selection = ()
        if self.session.study.trials:
            headline = self.tr("There are no electrodes to check here")
            detail = self.tr("Tables of normalised cycles no longer hold the recorded signal.")
        else:
            headline = self.tr("No recording yet")
            detail = self.tr("Import one, or watch the folder that your recorder saves in.")
        self.empty.show_text(headline, detail, self.tr("Watch folder…"), self.choose_watched_folder)

    def _head(self, verdict: Verdict, headline: str, *details: str) -> None:
        last = self._visit.trials[-1]
        self.sign.setPixmap(verdict_pixmap(verdict, 32, self.devicePixelRatioF()))
        self.headline.setText(headline)
        self.whose.setText(" · ".join(filter(None, (last.subject, last.visit, *details))))

    def _fill_tabs(self) -> None:
        visit, tabs = self._visit, self.tabs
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
        tabs.setCurrentIndex([entry[0] for entry in entries].index(self._trial_id or ""))
        tabs.blockSignals(False)

    def _show_rows(self, trial: Trial, screening: Screening) -> None:
        absent = absences(self.session.study, trial)
        rows = [
            Row(channel, absent.get(channel.info.key, ()), screening.spoils_cycles(channel))
            for channel in screening.worst_first
            if channel.info.key not in screening.spare_inputs
        ]
        self._load_signals(trial)
        self.table.show_rows(rows, self._key)
        self._show_close_up()

    def _load_signals(self, trial: Trial) -> None:
        wanted = trial.recording_id, [info.key for info in trial.emg]
        if wanted == self._wanted_signals:
            return
        self._wanted_signals, project = wanted, self.session.project
        self._take_signals(None)

        def work(_: Progress) -> tuple[Recording, dict[str, Sketch]]:
            recording = project.recording(trial)
            return recording, sketch_channels(recording.emg)

        self.session.jobs.start("", work, self._signals_loaded, key="sketches", owner=self)

    def _take_signals(self, signals: tuple[Recording, dict[str, Sketch]] | None) -> None:
        self._signals = signals
        self.table.show_sketches(signals[1] if signals else {})

    def _signals_loaded(self, signals: tuple[Recording, dict[str, Sketch]]) -> None:
        self._take_signals(signals)
        self._show_close_up()

    def _show_close_up(self) -> None:
        row = next((row for row in self.table.rows if row.key == self._key), None)
        self.close_up.setVisible(row is not None)
        if row:
            recording, sketches = self._signals or (None, {})
            signal = (recording.channel(row.key), sketches[row.key].spectrum) if recording else None
            self.close_up.show_channel(row, signal)

    def _show_trial(self, trial_id: str | None) -> None:
        self._trial_id = trial_id
        self.refresh()

    def _open_channel(self, key: str | None) -> None:
        self._key = key
        self._show_close_up()
        self.table.mark(key)

    def _open_finding(self, key: str, number: int) -> None:
        self._open_channel(key)
        if self.close_up.isVisibleTo(self):
            self.close_up.show_finding(number)

    def _open_moment(self, key: str, time_s: float) -> None:
        self._open_channel(key)
        self.close_up.show_moment(time_s)

    def _open_cell(self, trial_id: str, key: str) -> None:
        self._show_trial(trial_id)
        self._open_finding(key, 0)
        self.table.setFocus()

    def _follow(self, key: str) -> None:
        if self._key:
            self._open_finding(key, -1)

    def _set_use(self, key: str, use: bool) -> None:
        if self.trial:
            self._actions.set_use(self.trial, key, use)

    def _close(self) -> None:
        self._open_channel(None)
        self.table.setFocus()

    def _overrule(self) -> None:
        if self.trial and self.close_up.row:
            self._actions.overrule(self._visit, self.trial, self.close_up.row.channel)

    def _show_shift(self) -> None:
        if self.trial and self.close_up.row:
            self._actions.show_shift(self.trial, self.close_up.row.channel)

    def _announce(self, trial_id: str) -> None:
        """The technician is at the recorder, so a bad electrode also flashes the window in the task bar."""
        session = self.session
        if trial := session.study.trial(trial_id):
            self._trial_id, screening = trial_id, screen(session.study, trial)
            session.told.emit(f"{trial.name}: {screening.headline}")
            session.panel_wanted.emit("electrodes")
            if screening.verdict == "bad":
                QApplication.alert(self.window())
