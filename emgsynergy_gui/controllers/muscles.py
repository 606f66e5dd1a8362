"""The Muscles panel: which walk it shows, and its figures."""

from dataclasses import dataclass, replace

from ..analysis.errors import InputError, Place
from ..analysis.progress import Progress, part_of
from ..charts.chart import Chart
from ..charts.section import Paragraph, Section
from ..project.planning import PlannedResult, plan
from ..project.project import Project
from ..reports.figures.muscles import muscles_chart
from ..reports.sections import muscles as words
from ..workflow.muscles.traces import leg_traces
from .controller import Controller
from .faults import explained
from .session import Session


@dataclass(frozen=True, eq=False)
class MusclesPage:
    said: tuple[Paragraph, ...]
    envelopes: Chart
    raw: Chart
    measures: Section


@dataclass(frozen=True, eq=False)
class MusclesState:
    walks: tuple[str, ...] = ()  # the selection's people, visits and conditions
    shown: int = 0
    page: MusclesPage | None = None
    # Why there is no page. With none of these, nothing has been imported.
    working: bool = False
    needs_analysis: bool = False
    not_walking: bool = False
    problem: InputError | None = None


class MusclesController(Controller[MusclesState]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._wanted = ""
        self._made_from: object = None

    def choose(self, index: int) -> None:
        if self.state and 0 <= index < len(self.state.walks):
            self._wanted = self.state.walks[index]
            self.refresh()

    def analyse(self) -> None:
        self.session.analysis_wanted.emit()

    def go_to(self, place: Place) -> None:
        self.session.panel_wanted.emit(place)

    def open_recording(self, trial_id: str, channel_key: str, seconds: float | None) -> None:
        self.session.recording_wanted.emit(trial_id, channel_key, seconds)

    def refresh(self) -> None:
        project = self.session.project
        selected = {trial.id for trial in self.session.selected_trials}
        walks: dict[str, list[PlannedResult]] = {}
        for unit in plan(project.study).units:
            walks.setdefault(replace(unit.labels, side=None).title, []).append(unit)
        titles = tuple(
            t for t, units in walks.items() if any(selected.intersection(u.trial_ids) for u in units)
        )
        state = MusclesState(titles, titles.index(self._wanted) if self._wanted in titles else 0)
        units = walks[titles[state.shown]] if titles else []
        if any(project.store.item(unit.key) is None for unit in units):
            self._without_page(replace(state, working=self.session.analysing, needs_analysis=True))
        elif not any(map(project.is_current, units)):
            self._without_page(replace(state, problem=next(iter(project.problems_of(selected)), None)))
        else:
            self._make_page(state, project, units)

    def _without_page(self, state: MusclesState) -> None:
        self.session.jobs.cancel("muscles")
        self._made_from = None
        self.publish(state)

    def _make_page(self, state: MusclesState, project: Project, units: list[PlannedResult]) -> None:
        made_from = project.study, state.walks, [unit.key for unit in units]
        if made_from == self._made_from:
            return
        # The same walk stays in view while it is brought up to date; another's must not.
        same = isinstance(self._made_from, tuple) and self._made_from[1:] == made_from[1:]
        self._made_from = made_from
        if not same:
            self.publish(replace(state, working=True))
        self.session.jobs.start(
            "",
            lambda progress: _page(project, units, progress),
            lambda page: self.publish(replace(state, page=page, not_walking=page is None)),
            on_error=lambda error: self._without_page(replace(state, problem=explained(error))),
            key="muscles",
            owner=self,
        )


def _page(project: Project, units: list[PlannedResult], progress: Progress) -> MusclesPage | None:
    results = [result for unit in units if (result := project.result(unit)) and result.activity == "gait"]
    legs = [
        leg_traces(project, result, part_of(progress, done / len(results), (done + 1) / len(results)))
        for done, result in enumerate(results)
    ]
    if not legs:
        return None
    scale = words.scale_caption(legs)
    return MusclesPage(
        tuple(words.timing_paragraphs(project, legs)),
        replace(muscles_chart(legs, ("envelope",)), caption=f"{words.envelope_caption(legs)} {scale}"),
        replace(muscles_chart(legs, ("raw",)), caption=f"{words.raw_caption(legs)} {scale}"),
        Section("", tuple(words.measure_tables(project, legs))),
    )
