"""The Statistics panel: keeps the question, and the answer to it, in step with the study."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from pathlib import Path
from typing import Any, Literal, TypeVar

from PySide6.QtCore import Signal

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..charts.section import Section, Table
from ..project.project import Project
from ..project.study import Answer, OwnColumns, Study
from ..workflow.statistics.answers import QueryResult, ask, renewed_answers, saved_section, saved_statistics
from ..workflow.statistics.measures import Measures, gather_measures
from ..workflow.statistics.overview import Overview, find_overview, same_measures
from ..workflow.statistics.own_columns import read_own_columns
from ..workflow.statistics.presets import Preset, cycles_instead
from ..workflow.statistics.query import Query
from ..workflow.statistics.roles import Parts, comparison_parts, parts_of_test, run_comparison, source_of
from .controller import Controller
from .session import Session

Value = TypeVar("Value")
Stage = Literal[
    "working", "analysing", "pending", "empty", "comparing", "parts", "failed", "outdated", "answered"
]

_LOOKING, _TESTING, _COMPARING = "statistics in view", "statistical test", "statistics' comparisons"
_TABLE, _GATHERING = "tidy table", "the other measures"


@dataclass(frozen=True, eq=False)
class StatisticsState:
    stage: Stage = "working"
    overview: Overview | None = None
    busy: bool = False  # an analysis or a comparison is running
    saved: Answer | None = None  # the saved answer to the question in view
    section: Section | None = None  # while working, the last one shown
    asked: QueryResult | None = None
    instead: Query | None = None  # one person's cycles, where a test across people was refused
    parts: Parts | None = None  # to be settled before a paper's test
    failure: InputError | None = None
    table: Table | None = None  # of the measures, while it is wanted and up to date
    table_measure: str = ""


class StatisticsController(Controller[StatisticsState]):
    not_renewed = Signal(list)  # an InputError for each answer that stays out of date

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._table_wanted = False
        session.replaced.connect(self._start_over)
        self._start_over()

    def _start_over(self) -> None:
        saved = saved_statistics(self.session.study)
        self._wanted = Query.from_settings(saved[-1].settings) if saved else None
        self._asked_of: Measures | None = None
        self._table_of: Measures | None = None
        self._all_measures: Measures | None = None  # of a large study, gathered after its first answer
        self._serial = -1  # of the store, when the overview's measures were gathered
        self._parts: Parts | None = None
        self._refusal: InputError | None = None  # of a ready-made question, shown until another is asked
        self.publish(StatisticsState())

    @property
    def _now(self) -> StatisticsState:
        return self.state or StatisticsState()

    def _change(self, **changes: Any) -> None:
        self.publish(replace(self._now, **changes))

    def ask(self, query: Query) -> None:
        self._wanted, self._parts, self._refusal = query, None, None
        self._look_again()

    def _look_again(self) -> None:
        self.session.jobs.cancel(_LOOKING)
        self.session.jobs.cancel(_TESTING)
        self._change(stage="working")
        self.refresh_soon()

    def refresh(self) -> None:
        session, last, wanted = self.session, self._now.overview, self._wanted
        project, serial = session.project, session.project.store.serial
        known = (
            last.gathered if last and serial == self._serial and same_measures(last.project, project) else {}
        )
        if not known:
            session.jobs.cancel(_TESTING)
            session.jobs.cancel(_GATHERING)
            self._all_measures = None
            self._change(stage="working")
        known = known | {"": self._all_measures} if self._all_measures else known
        selected = next((trial.subject for trial in session.selected_trials), "")
        session.jobs.start(
            "",
            lambda progress: find_overview(project, wanted, selected, known, progress),
            partial(self._found, serial),
            on_error=self._failed,
            key=_LOOKING,
            owner=self,
        )

    def _found(self, serial: int, overview: Overview) -> None:
        self._serial = serial
        query, saved, asked = overview.query, overview.saved_as(self._wanted), self._now.asked
        if saved is None or overview.saved[saved]:
            saved = overview.saved_as(query)
        if saved:  # stays in view, to be marked, when the study changes under it
            self._wanted = Query.from_settings(saved.settings)
        comparing, analysing = self.session.jobs.is_running(_COMPARING), self.session.analysing
        found = replace(self._now, overview=overview, saved=saved, busy=comparing or analysing)
        bare = replace(
            found, section=None, asked=None, instead=None, parts=self._parts, failure=self._refusal
        )
        if comparing:
            self.publish(replace(bare, stage="comparing"))
        elif self._parts or self._refusal:
            self.publish(replace(bare, stage="parts" if self._parts else "failed", saved=None))
        elif saved and not overview.saved[saved]:
            self.publish(replace(bare, stage="outdated", section=saved_section(saved)))
        elif query is None:
            self.publish(
                replace(bare, stage="analysing" if analysing else "pending" if overview.pending else "empty")
            )
        elif asked and asked.query == query and self._asked_of is overview.measures:
            self.publish(replace(found, stage="answered"))
        else:
            self.publish(replace(found, stage="working"))
            self.session.jobs.start(
                "",
                lambda _: ask(overview.project.study, overview.measures, query),
                partial(self._answered, overview),
                on_error=self._failed,
                key=_TESTING,
                owner=self,
            )
        if overview.gathered[""].fits_only:
            self._gather_the_rest(overview.project)
        else:
            self.session.jobs.cancel(_GATHERING)
        if self._table_wanted and self._table_of is not overview.gathered[""]:
            self.choose_table_measure(self._now.table_measure)

    def _gather_the_rest(self, project: Project) -> None:
        def done(measures: Measures) -> None:
            self._all_measures = measures
            self.refresh_soon()

        if not self.session.jobs.is_running(_GATHERING):
            title = self.tr("Gathering the other measures")
            self.session.jobs.start(
                title, partial(gather_measures, project), done, key=_GATHERING, owner=self
            )

    def _answered(self, overview: Overview, asked: QueryResult) -> None:
        self._asked_of, instead = overview.measures, cycles_instead(overview.project.study, asked)
        self._change(stage="answered", asked=asked, section=asked.section, instead=instead)

    def _failed(self, error: Exception) -> None:
        known = error if isinstance(error, InputError) else None
        self._change(stage="failed", failure=known, section=None, asked=None, instead=None)
        if known is None:
            self.session.failed.emit(error)

    def analyse(self) -> None:
        self.session.analysis_wanted.emit()

    def go_to(self, place: str) -> None:
        self.session.panel_wanted.emit(place)

    def ask_ready(self, preset: Preset) -> None:
        self._after_analysis(lambda: self._prepare(preset) if preset.paper else self.ask(preset.query))

    def _prepare(self, preset: Preset, chosen: dict[str, str] | None = None) -> None:
        """Asks for the comparison's parts, or once it is saved, for the test's own."""
        study = self.session.study
        try:
            source = source_of(study, preset)
            parts = (
                parts_of_test(source, preset, chosen or {})
                if source
                else comparison_parts(study, preset, chosen or {})
            )
        except InputError as refusal:
            self._refused(refusal)
            return
        self._parts, self._refusal = parts, None
        if parts.roles:
            self._look_again()
        else:
            self.accept_parts()

    def choose_part(self, key: str, level: str) -> None:
        if self._parts:
            self._prepare(self._parts.preset, self._parts.chosen | {key: level})

    def accept_parts(self) -> None:
        parts, self._parts = self._parts, None
        if parts is None:
            return

        def done(comparison: Answer) -> None:
            self._keep(self.tr("Run the comparison"), [comparison])
            if source_of(self.session.study, parts.preset):  # unless the study changed meanwhile
                self._prepare(parts.preset)

        if parts.query:
            self.ask(parts.query)
        else:
            self._compare(
                lambda project, step: run_comparison(project, parts.preset, parts.chosen, step), done
            )

    def cancel_parts(self) -> None:
        self._parts = None
        self._look_again()

    def _refused(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._parts, self._refusal = None, error
            self._look_again()
        else:
            self.session.failed.emit(error)

    def renew(self, comparisons: Sequence[Answer] = ()) -> None:
        """Asks the saved questions again, and these comparisons."""

        def done(found: tuple[list[Answer], list[InputError]]) -> None:
            answers, problems = found
            still_saved = {answer.id for answer in self.session.study.answers}
            self._keep(self.tr("Bring answers up to date"), [a for a in answers if a.id in still_saved])
            if problems:
                self.not_renewed.emit(problems)

        self._after_analysis(
            lambda: self._compare(lambda project, step: renewed_answers(project, comparisons, step), done)
        )

    def _after_analysis(self, then: Callable[[], object]) -> None:
        if self._now.overview and self._now.overview.pending:
            self.session.questions_wanted.emit(partial(self.session.analyse, then))
        else:
            then()

    def _compare(self, work: Callable[[Project, Progress], Value], done: Callable[[Value], object]) -> None:
        self.session.jobs.start(
            self.tr("Preparing the measures"),
            partial(work, self.session.project),
            done,
            on_error=self._refused,
            on_end=self.refresh_soon,
            key=_COMPARING,
            owner=self,
        )
        self._look_again()

    def _keep(self, text: str, answers: Sequence[Answer]) -> None:
        self.session.edit(text, lambda study: reduce(Study.with_answer, answers, study))

    def open_saved(self, answer_id: str) -> None:
        """A blank id starts a new question."""
        if answer := next((a for a in self.session.study.answers if a.id == answer_id), None):
            self.ask(Query.from_settings(answer.settings))
        elif self._now.saved:
            self.ask(Query())

    def save(self) -> None:
        if self._now.stage == "answered" and self._now.asked and self._now.asked.answer:
            self._keep(self.tr("Save the answer"), [self._now.asked.answer])

    def set_in_report(self, wanted: bool) -> None:
        if answer := self._now.saved:
            text = self.tr("Add to the report") if wanted else self.tr("Take out of the report")
            self._keep(text, [replace(answer, in_report=wanted)])

    def remove(self) -> None:
        if answer := self._now.saved:
            self.session.edit(self.tr("Remove the answer"), lambda study: study.without_answer(answer.id))

    def want_table(self, wanted: bool) -> None:
        self._table_wanted = wanted
        self.refresh_soon()

    def choose_table_measure(self, key: str) -> None:
        """A blank key shows every measure."""
        if self._now.overview is None:
            return
        self._table_of = measures = self._now.overview.gathered[""]
        key, title = key if measures.variable(key) else "", self.tr("Measures")
        shown = replace(measures, variables=tuple(v for v in measures.variables if key in ("", v.key)))
        self._change(table=None, table_measure=key)
        if measures.fits_only:  # a part of the table would be taken for the whole
            return
        self.session.jobs.start(
            "",
            lambda _: shown.tidy(),
            lambda tidy: self._change(table=Table(title, tidy.columns, tidy.rows)),
            key=_TABLE,
            owner=self,
        )

    def join_columns(self, sheet: Path) -> None:
        study = self.session.study
        self.session.jobs.start(
            self.tr("Reading the sheet"),
            lambda _: read_own_columns(sheet, study),
            partial(self._set_columns, self.tr("Add own columns")),
            key="own columns",
            owner=self,
        )

    def remove_columns(self) -> None:
        self._set_columns(self.tr("Remove own columns"), OwnColumns())

    def _set_columns(self, text: str, own: OwnColumns) -> None:
        self.session.edit(text, lambda study: replace(study, own_columns=own))
