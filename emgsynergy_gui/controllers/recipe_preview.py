"""The wizard's recipe tried on one trial, in the background, as its settings change."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..charts.chart import Chart
from ..project.study import Trial
from ..reports.figures.preview import stages_strip
from ..workflow.synergies.preview import Depth, RecipePreview, preview, simulated_trial
from .processing import ProcessingController

_JOB = "recipe preview"
_PAUSE_MS = 60  # so that a number is not previewed digit by digit


@dataclass(frozen=True)
class PreviewRequest:
    """What a page wants to see."""

    depth: Depth
    chart: Callable[[RecipePreview], Chart | None]


@dataclass(frozen=True, eq=False)
class PreviewState:
    found: RecipePreview | None = None
    strip: Chart | None = None  # the signal's stages, above a chart of something later
    chart: Chart | None = None
    problem: str = ""  # why there is nothing to show
    busy: bool = False


class RecipePreviewController(QObject):
    state_changed = Signal(object)

    def __init__(self, processing: ProcessingController) -> None:
        super().__init__(processing)
        self._processing, self._session = processing, processing.session
        self.trials = [trial for trial in self._session.study.trials if trial.emg]
        selected = [trial for trial in self._session.selected_trials if trial.emg]
        self.trial: Trial | None = next(iter(selected or self.trials), None)  # None: a simulated walk
        self.state = PreviewState()
        self._key = ""
        self._request: PreviewRequest | None = None
        self._wanted = self._working = False
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._start)
        processing.state_changed.connect(self._refresh)

    def choose(self, trial: Trial | None, key: str) -> None:
        self.trial, self._key = trial, key
        self._refresh()

    def request(self, request: PreviewRequest | None) -> None:
        """None stops the previews."""
        if request != self._request:
            self._request, self.state = request, replace(self.state, chart=None)
        self._refresh()

    def _publish(self, state: PreviewState) -> None:
        self.state = replace(state, busy=self._wanted or self._working)
        self.state_changed.emit(self.state)

    def _refresh(self) -> None:
        self._session.jobs.cancel(_JOB)
        problem = next(iter(self._processing.state.problems.values()), "")
        self._wanted = bool(self._request) and not problem
        words = self.tr("No preview with these settings. {problem}").format(problem=problem)
        self._publish(PreviewState(problem=words) if problem else self.state)
        self._timer.start()

    def _start(self) -> None:
        """One job at a time: a cancelled one may take a moment to stop, and its end starts the next."""
        if self._working or not self._wanted or not (request := self._request):
            return
        self._wanted, self._working = False, True
        project, recipe, trial, key = (
            self._session.project,
            self._processing.state.recipe,
            self.trial,
            self._key,
        )

        def work(progress: Progress) -> PreviewState:
            shown = trial or simulated_trial()
            found = preview(project, shown, key or shown.emg[0].key, recipe, request.depth, progress)
            strip = None if request.depth == "signal" else stages_strip(found)
            return PreviewState(found, strip, request.chart(found))

        self._session.jobs.start(
            "", work, self._publish, on_error=self._fail, on_end=self._ended, key=_JOB, owner=self
        )

    def _ended(self) -> None:
        self._working = False
        self._start()
        self._publish(self.state)

    def _fail(self, error: Exception) -> None:
        self._publish(PreviewState(problem=str(error) if isinstance(error, InputError) else ""))
        if not isinstance(error, InputError):
            self._session.failed.emit(error)
