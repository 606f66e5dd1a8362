"""The draft recipe's effect on one trial, computed in the background as the settings change."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from ...analysis.errors import InputError
from ...analysis.muscles import channel_name
from ...analysis.progress import Progress
from ...charts.chart import Chart
from ...controllers.session import Session
from ...project.study import Trial
from ...reports.figures.preview import stages_strip
from ...workflow.synergies.preview import MOST_RESTARTS, Depth, RecipePreview, preview, simulated_trial
from ..plots.chart_view import ChartView
from ..widgets import Notice, plain_label, tooltip
from .draft import Draft

_JOB = "recipe preview"
_PAUSE_MS = 60  # so that a number is not previewed digit by digit
_MOST_NOTES = 2

_Drawn = tuple[RecipePreview, Chart | None, Chart | None]


@dataclass(frozen=True)
class PreviewRequest:
    """What a page wants to see."""

    depth: Depth
    chart: Callable[[RecipePreview], Chart | None]


class PreviewPane(QWidget):
    def __init__(self, session: Session, draft: Draft) -> None:
        super().__init__()
        self._session, self._draft, self._project = session, draft, session.project
        self._view: PreviewRequest | None = None
        self._wanted = self._working = False
        self.shown: RecipePreview | None = None
        self._trials = [trial for trial in session.study.trials if trial.emg]
        self.trial_box, self.channel_box = QComboBox(), QComboBox()
        self.status = plain_label(muted=True)
        self.strip, self.chart = ChartView(), ChartView()
        self.strip.setFixedHeight(10 * self.fontMetrics().height())
        self.caption = plain_label(wrap=True)
        self.notice = Notice()
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._start)
        self._lay_out()
        self._list_trials()
        self.trial_box.currentIndexChanged.connect(self._list_channels)
        self.channel_box.currentIndexChanged.connect(self.refresh)
        draft.changed.connect(self.refresh)

    def _lay_out(self) -> None:
        header = QHBoxLayout()
        header.addWidget(plain_label(self.tr("Preview"), bold=True))
        for box, name in (
            (self.trial_box, self.tr("The trial to preview")),
            (self.channel_box, self.tr("The muscle to preview")),
        ):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setAccessibleName(name)
            box.setToolTip(tooltip(name))
            header.addWidget(box, 1)
        self.status.setFixedWidth(self.fontMetrics().horizontalAdvance(self.tr("Updating…")) + 4)
        header.addWidget(self.status)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(header)
        for widget in (self.notice, self.strip, self.chart, self.caption):
            layout.addWidget(widget, int(widget is self.chart))

    def _list_trials(self) -> None:
        if not self._trials:
            self.trial_box.addItem(self.tr("Simulated walk (no EMG imported)"))
            return
        several = len({(trial.subject, trial.visit) for trial in self._trials}) > 1
        self.trial_box.addItems(
            [
                " · ".join(filter(None, (t.subject, t.visit, t.name))) if several else t.name
                for t in self._trials
            ]
        )
        selected = [trial for trial in self._session.selected_trials if trial.emg]
        self.trial_box.setCurrentIndex(self._trials.index(selected[0]) if selected else 0)
        self._list_channels()

    @property
    def _trial(self) -> Trial | None:
        return self._trials[self.trial_box.currentIndex()] if self._trials else None

    def _list_channels(self) -> None:
        if trial := self._trial:
            self._fill_channels(trial)
        self.refresh()

    def _fill_channels(self, trial: Trial) -> None:
        before = self.channel_box.currentData()
        with QSignalBlocker(self.channel_box):
            self.channel_box.clear()
            for channel in trial.emg:
                self.channel_box.addItem(channel_name(channel.key, channel.muscle, channel.side), channel.key)
            self.channel_box.setCurrentIndex(max(0, self.channel_box.findData(before)))

    @property
    def busy(self) -> bool:
        return self._wanted or self._working

    def show_view(self, view: PreviewRequest | None) -> None:
        """None stops the previews."""
        if view != self._view:
            self._view = view
            self.chart.set_chart(None)
            self.caption.clear()
            self.strip.setVisible(bool(view and view.depth != "signal"))
        self.refresh()

    def refresh(self) -> None:
        self._session.jobs.cancel(_JOB)
        self._wanted = bool(self._view) and not self._draft.problems
        self.status.setText(self.tr("Updating…") if self._wanted else "")
        if self._draft.problems:
            self._clear()
            problem = next(iter(self._draft.problems.values()))
            self.notice.show_text(
                self.tr("No preview with these settings. {problem}").format(problem=problem), "warning"
            )
        self._timer.start()

    def _start(self) -> None:
        """One job at a time: a cancelled one may take a moment to stop, and its end starts the next."""
        if self._working or not self._wanted or not (view := self._view):
            return
        self._wanted, self._working = False, True
        project, recipe = self._project, self._draft.recipe
        trial, key = self._trial, self.channel_box.currentData()

        def work(progress: Progress) -> _Drawn:
            shown = trial or simulated_trial()
            found = preview(project, shown, key or shown.emg[0].key, recipe, view.depth, progress)
            return found, stages_strip(found), view.chart(found)

        self._session.jobs.start(
            "", work, self._show, on_error=self._fail, on_end=self._ended, key=_JOB, owner=self
        )

    def _ended(self) -> None:
        self._working = False
        self.status.setText(self.tr("Updating…") if self._wanted else "")
        self._start()

    def _clear(self) -> None:
        self.shown = None
        self.strip.set_chart(None)
        self.chart.set_chart(None)
        self.caption.clear()

    def _fail(self, error: Exception) -> None:
        self._clear()
        if isinstance(error, InputError):
            self.notice.show_text(str(error), "error")
        else:
            self._session.failed.emit(error)

    def _show(self, drawn: _Drawn) -> None:
        found, strip, chart = drawn
        self.shown = found
        if not self.channel_box.count():
            self._fill_channels(found.trial)
        self.strip.set_chart(strip)
        self.strip.setVisible(bool(strip and self._view and self._view.depth != "signal"))
        self.chart.set_chart(chart)
        self.caption.setText(self._caption(found))
        if found.problem:
            self.notice.show_text(str(found.problem), "error")
        else:
            self.notice.show_text(" ".join(self._notes(found)[:_MOST_NOTES]), "warning")

    def _notes(self, found: RecipePreview) -> list[str]:
        notes = list(found.stages.notes) if found.stages else []
        if found.trial.points_per_cycle:
            notes.append(
                self.tr(
                    "This table already holds normalised cycles, so only the synergy settings apply to it."
                )
            )
        if found.prepared and found.row is None:
            reasons = [out.reason for out in found.prepared.left_out if out.key == found.channel.key]
            why = f" ({reasons[0]})" if reasons else ""
            notes.append(self.tr("This channel is left out of the analysis{why}.").format(why=why))
        if found.result and not found.result.choice.met:
            notes.insert(0, self.tr("The rule is not met."))
        return notes

    def _caption(self, found: RecipePreview) -> str:
        if not (prepared := found.prepared):
            sampled = self.tr("{channel}, sampled at {rate:g} Hz.")
            return (
                sampled.format(channel=found.channel.key, rate=found.channel.rate_hz) if found.stages else ""
            )
        text = self.tr("Trials previewed: {trials}. Cycles used: {cycles}.").format(
            trials=len(prepared.trial_ids), cycles=len(prepared.envelopes.episodes)
        )
        if found.result:
            if self._draft.recipe.factorization.restarts > MOST_RESTARTS:
                text += " " + self.tr("The preview stops at {n} restarts.").format(n=MOST_RESTARTS)
            return f"{found.result.choice.explanation} {text}"
        if reasons := Counter(rejected.cycle.rejected for rejected in prepared.rejected):
            listed = "; ".join(f"{reason} ({count})" for reason, count in reasons.most_common(_MOST_NOTES))
            text += " " + self.tr("Left out: {n}, most often because: {reasons}.").format(
                n=reasons.total(), reasons=listed
            )
        return text
