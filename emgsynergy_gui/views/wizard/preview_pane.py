"""The recipe's effect on one trial, beside its settings."""

from collections import Counter

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from ...analysis.muscles import channel_name
from ...analysis.pipeline import NO_REST
from ...controllers.recipe_preview import PreviewState, RecipePreviewController
from ...project.study import Trial
from ...workflow.synergies.preview import MOST_RESTARTS, RecipePreview
from ..plots.chart_view import ChartView
from ..widgets import Notice, plain_label, tooltip

_MOST_NOTES = 2


class PreviewPane(QWidget):
    def __init__(self, controller: RecipePreviewController) -> None:
        super().__init__()
        self.controller, self._state = controller, PreviewState()
        self.trial_box, self.channel_box = QComboBox(), QComboBox()
        self.status = plain_label(muted=True)
        self.strip, self.chart = ChartView(), ChartView()
        self.strip.setFixedHeight(10 * self.fontMetrics().height())
        self.strip.hide()
        self.caption = plain_label(wrap=True)
        self.notice = Notice()
        self._lay_out()
        self._list_trials()
        self.trial_box.currentIndexChanged.connect(self._choose_trial)
        self.channel_box.currentIndexChanged.connect(
            lambda _: controller.choose(controller.trial, self.channel_box.currentData())
        )
        controller.state_changed.connect(self._show)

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
        trials, chosen = self.controller.trials, self.controller.trial
        if chosen is None:
            self.trial_box.addItem(self.tr("Simulated walk (no EMG imported)"))
            return
        several = len({(trial.subject, trial.visit) for trial in trials}) > 1
        self.trial_box.addItems(
            [" · ".join(filter(None, (t.subject, t.visit, t.name))) if several else t.name for t in trials]
        )
        self.trial_box.setCurrentIndex(trials.index(chosen))
        self._fill_channels(chosen)

    def _choose_trial(self, row: int) -> None:
        trial = self.controller.trials[row]
        self._fill_channels(trial)
        self.controller.choose(trial, self.channel_box.currentData())

    def _fill_channels(self, trial: Trial) -> None:
        before = self.channel_box.currentData()
        with QSignalBlocker(self.channel_box):
            self.channel_box.clear()
            for channel in trial.emg:
                self.channel_box.addItem(channel_name(channel.key, channel.muscle, channel.side), channel.key)
            self.channel_box.setCurrentIndex(max(0, self.channel_box.findData(before)))

    def _show(self, state: PreviewState) -> None:
        before, self._state, found = self._state, state, state.found
        self.status.setText(self.tr("Updating…") if state.busy else "")
        if state.strip is not before.strip:
            self.strip.set_chart(state.strip)
            self.strip.setVisible(state.strip is not None)
        if state.chart is not before.chart:
            self.chart.set_chart(state.chart)
        self.caption.setText(self._caption(found) if found and state.chart else "")
        if found is None:
            self.notice.show_text(state.problem, "warning")
            return
        if not self.channel_box.count():
            self._fill_channels(found.trial)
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
        if found.prepared and NO_REST in found.prepared.notes:
            notes.append(NO_REST)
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
            if prepared.recipe.factorization.restarts == MOST_RESTARTS:
                text += " " + self.tr("The preview stops at {n} restarts.").format(n=MOST_RESTARTS)
            return f"{found.result.choice.explanation} {text}"
        if reasons := Counter(rejected.cycle.rejected for rejected in prepared.rejected):
            listed = "; ".join(f"{reason} ({count})" for reason, count in reasons.most_common(_MOST_NOTES))
            text += " " + self.tr("Left out: {n}, most often because: {reasons}.").format(
                n=reasons.total(), reasons=listed
            )
        return text
