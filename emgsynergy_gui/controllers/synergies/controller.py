"""What can be done in the Synergies panel."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...analysis.errors import InputError
from ...analysis.factorization.intervals import weight_intervals
from ...analysis.progress import Progress
from ...charts.section import Paragraph, Section
from ...project.electrodes import with_use
from ...project.people import visits_in_order, with_visit
from ...project.planning import plan
from ...project.project import Project
from ...project.results import Labels, Result
from ...project.study import Choice, Study
from ...reports.figures.synergies import Bounds
from ...reports.report import results_to_export
from ...reports.sections.synergy_pages import (
    muscles_section,
    reading_section,
    reliability_section,
    tunings_section,
)
from ...workflow.clinical import references
from ...workflow.clinical.side_by_side import with_drawn_together, with_shown_rank
from ..controller import Controller
from ..session import Session
from .state import (
    ControlsSummary,
    Sides,
    SynergiesPage,
    SynergiesRequest,
    SynergiesState,
    load_state,
)

FEWEST_CYCLES_FOR_INTERVALS = 3


def _controls(text: str) -> ControlsSummary:
    """A set that cannot be read counts as chosen; the reading itself says what is wrong with it."""
    summary = ControlsSummary(chosen=bool(text))
    with suppress(InputError):
        if text:
            found = references.parse_reference(text)
            summary = replace(summary, title=found.title, people=found.people, real=not found.simulated)
            summary = replace(summary, for_new_projects=text == references.lab_reference())
    return summary


def _reference_from(project: Project, chosen: Collection[Labels], name: str, _progress: Progress) -> str:
    controls = [r for r in results_to_export(project) if replace(r.labels, side=None) in chosen]
    return references.make_reference(project, controls, name)


class SynergiesController(Controller[SynergiesState]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._request = SynergiesRequest()
        self._intervals: dict[tuple[str, int], Bounds] = {}
        self._sections: dict[SynergiesPage, Section] = {}
        self._section_inputs: dict[SynergiesPage, object] = {}
        self._state_of: Study | None = None

    def refresh(self) -> None:
        project, request, intervals = self.session.project, self._request, dict(self._intervals)
        selected = {trial.id for trial in self.session.selected_trials}
        drawn = self.state.drawing if self.state else None

        # In the background: naming one result's synergies reads all of that person's results.
        def load(_progress: Progress) -> SynergiesState:
            state = load_state(project, selected, request, intervals, drawn)
            return replace(state, controls=_controls(project.study.reference))

        self.session.jobs.start(
            "",
            load,
            # An edit since then has already asked for a newer state.
            lambda state: self._loaded(state) if project is self.session.project else None,
            key="synergies in view",
            owner=self,
        )

    def _loaded(self, state: SynergiesState) -> None:
        self._state_of = self.session.study
        if state.drawing and not state.pending:
            if self._request.page != "overview":
                self._build_section(self._request.page, state)
            elif self._request.intervals:
                for side in state.drawing.sides:
                    self._find_intervals(side.result)
        self.publish(replace(state, analysing=self.session.analysing, sections=dict(self._sections)))

    def _build_section(self, page: SynergiesPage, state: SynergiesState) -> None:
        assert state.drawing
        project, study = self.session.project, self.session.study
        build, working = {
            "tuning": (tunings_section, self.tr("Fitting the directions")),
            "reading": (reading_section, self.tr("Reading the synergies")),
            "muscles": (muscles_section, self.tr("Reconstructing the muscles")),
            "reliability": (reliability_section, self.tr("Checking the result")),
        }[page]
        results = [side.result for side in state.drawing.sides]
        inputs = (
            [(side.result.key, side.result.rank, side.title) for side in state.drawing.sides],
            (plan(study), project.store.serial, visits_in_order(study, results[0].labels.subject)),
            (study.choices, study.reference, study.merge_limits, study.reading_limits),
        )
        if inputs == self._section_inputs.get(page):
            return
        self._section_inputs[page] = inputs
        self._sections[page] = Section("", (Paragraph(f"{working}…"),))
        job = self.session.jobs.start(
            working,
            partial(build, project, results),
            partial(self._show_section, page),
            on_end=lambda: self._section_stopped(page, inputs) if job.cancelled or job.error else None,
            key=f"synergies page {page}",
            owner=self,
        )

    def _show_section(self, page: SynergiesPage, section: Section) -> None:
        self._sections[page] = section
        # After an edit the state is behind, and would undo what is being typed. The next one has the page.
        if self.state and self._state_of is self.session.study:
            self.publish(replace(self.state, sections=dict(self._sections)))

    def _section_stopped(self, page: SynergiesPage, inputs: object) -> None:
        if inputs is self._section_inputs.get(page):
            del self._section_inputs[page]
            self._show_section(
                page, Section("", (Paragraph(self.tr("Stopped. Open this tab again to start over.")),))
            )

    def _find_intervals(self, result: Result) -> None:
        key, envelopes, jobs = (result.key, result.rank), result.envelopes, self.session.jobs
        if (
            key in self._intervals
            or len(envelopes.episodes) < FEWEST_CYCLES_FOR_INTERVALS
            or jobs.is_running(f"intervals {key}")
        ):
            return

        def keep(bounds: Bounds) -> None:
            self._intervals[key] = bounds
            self.refresh_soon()

        jobs.start(
            self.tr("Resampling the cycles"),
            lambda _: weight_intervals(envelopes.values, envelopes.lengths, result.fit(), result.recipe),
            keep,
            key=f"intervals {key}",
            owner=self,
        )

    # What is in view

    def _ask(self, **changes: Any) -> None:
        self._request = replace(self._request, **changes)
        self.refresh_soon()

    def choose(self, labels: Labels) -> None:
        self._ask(labels=labels)

    def choose_sides(self, sides: Sides) -> None:
        self._ask(sides=sides)

    def open_page(self, page: SynergiesPage) -> None:
        self._ask(page=page)

    def show_single_cycles(self, wanted: bool) -> None:
        self._ask(single_cycles=wanted)

    def show_intervals(self, wanted: bool) -> None:
        self._ask(intervals=wanted)

    # The results

    def choose_rank(self, drawn: Result, rank: int) -> None:
        if self.state and rank != drawn.rank and 1 <= rank <= drawn.fits[-1].rank:
            sides = self.state.all_sides
            self.session.edit(
                self.tr("Choose the number of synergies"),
                lambda study: with_shown_rank(study, sides, drawn, rank),
            )

    def draw_together(self, together: bool) -> None:
        if self.state:
            sides = self.state.all_sides
            self.session.edit(
                self.tr("Choose the number of synergies"),
                lambda study: with_drawn_together(study, sides, together),
            )

    def rename(self, drawn: Result, names: Mapping[int, str], order: Sequence[int] | None) -> None:
        """`names` and `order` are over the columns of the weights; a blank name is the automatic one."""
        rank = drawn.rank

        def change(study: Study) -> Study:
            old = study.choices.get(drawn.key, Choice())
            return study.with_choice(
                drawn.key,
                names={**old.names, rank: {**old.names.get(rank, {}), **names}},
                orders=old.orders if order is None else {**old.orders, rank: tuple(order)},
            )

        self.session.edit(self.tr("Rename and reorder"), change)

    def put_channels_back(self) -> None:
        returnable = self.state.returnable if self.state else ()

        def change(study: Study) -> Study:
            for trial_id, key in returnable:
                study = with_use(study, [trial_id], key, True)
            return study

        self.session.edit(self.tr("Put channels back"), change)
        self.session.analyse()

    def write_comments(self, text: str) -> None:
        if labels := self.state and self.state.labels:
            self.session.edit(
                self.tr("Write comments"),
                lambda study: with_visit(study, labels.subject, labels.visit, comments=text),
                merge=f"comments on {labels.subject} at {labels.visit}",
            )

    def set_reading_limit(self, name: str, value: float) -> None:
        """`name` is a field of ReadingLimits."""
        self.session.edit(
            self.tr("Change what stands out"),
            lambda study: replace(study, reading_limits=replace(study.reading_limits, **{name: value})),
            merge=name,
        )

    def set_merge_limit(self, name: str, value: float) -> None:
        """`name` is a field of MergeLimits."""
        self.session.edit(
            self.tr("Change what counts as a blend"),
            lambda study: replace(study, merge_limits=replace(study.merge_limits, **{name: value})),
            merge=name,
        )

    # The controls

    def use_reference(self, text: str) -> None:
        """Blank text compares with no controls."""
        self.session.edit(self.tr("Change the controls"), lambda study: replace(study, reference=text))

    def control_candidates(self) -> dict[Labels, bool]:
        return references.control_candidates(self.session.study)

    def make_reference(self, chosen: Collection[Labels], name: str) -> None:
        work = partial(_reference_from, self.session.project, chosen, name)
        self.session.jobs.start(self.tr("Making the reference set"), work, self.use_reference, owner=self)

    def open_reference(self, path: Path) -> None:
        self.session.jobs.start(
            self.tr("Opening"), lambda _: references.load_reference(path), self.use_reference, owner=self
        )

    def save_reference(self, path: Path) -> None:
        session, text = self.session, self.session.study.reference
        saved = self.tr("Saved {name}").format(name=path.name)
        session.jobs.start(
            self.tr("Saving"),
            lambda _: references.save_reference(text, path),
            lambda _: session.told.emit(saved),
        )

    def use_reference_in_new_projects(self, wanted: bool) -> None:
        text = self.session.study.reference if wanted else ""
        self.session.jobs.start(
            "", lambda _: references.set_lab_reference(text), on_end=self.refresh_soon, owner=self
        )
