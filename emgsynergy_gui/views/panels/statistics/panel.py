"""Keeps the question, and the answer to it, in step with the study."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import groupby
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ....analysis.errors import InputError
from ....analysis.progress import Progress
from ....analysis.words import listed
from ....charts.section import section_from_json
from ....controllers.session import Session
from ....project.study import Answer, Study
from ....workflow.statistics.answers import QueryResult, ask, renewed_answers
from ....workflow.statistics.measures import Measures
from ....workflow.statistics.presets import Preset, cycles_instead, prepared
from ....workflow.statistics.query import Query
from ...dialogs.problems import show_problems
from ...panel import SessionPanel
from ...widgets import no_mnemonic, tooltip
from .answer_page import AnswerPage
from .form import QuestionForm
from .measures_page import MeasuresPage
from .view import StatisticsState, find_view, same_measures

Value = TypeVar("Value")

_FORM_WIDTH = 300
_LOOKING, _TESTING, _COMPARING = "statistics in view", "statistical test", "statistics' comparisons"


class StatisticsPanel(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.asked: QueryResult | None = None
        self._asked_of: Measures | None = None
        self._view: StatisticsState | None = None
        self._serial = -1  # of the store, when the view's measures were gathered
        self._wanted: Query | None = None
        self.ready = QPushButton(self.tr("Ready-made questions"))
        self.ready.setToolTip(tooltip(self.tr("Fill in the form with a common question, or a paper’s test")))
        self.ready.setMenu(menu := QMenu(self.ready))
        menu.aboutToShow.connect(partial(self._fill_menu, menu))
        self.form, self.page, self.measures = QuestionForm(), AnswerPage(session), MeasuresPage(session)
        self.form.edited.connect(self._want)
        self.page.opened.connect(self._want)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFixedWidth(round(_FORM_WIDTH * max(self.fontInfo().pixelSize() / 13, 1)))
        self._scroll.setWidget(self.form)
        self.form.hide()
        top = QHBoxLayout()
        top.setContentsMargins(8, 8, 10, 0)
        top.addWidget(self.ready)
        left = QVBoxLayout()
        left.addLayout(top)
        left.addWidget(self._scroll)
        testing = QWidget()
        columns = QHBoxLayout(testing)
        columns.setContentsMargins(0, 0, 0, 0)
        columns.setSpacing(0)
        columns.addLayout(left)
        columns.addWidget(self.page, 1)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(testing, self.tr("Test a measure"))
        self.tabs.addTab(self.measures, self.tr("Table of measures"))
        self.tabs.currentChanged.connect(lambda _: self.refresh_soon())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(self.tabs)
        session.replaced.connect(self._start_over)

    def _start_over(self) -> None:
        self._view = self._wanted = self.asked = self._asked_of = None
        self.form.query = Query()
        self.form.hide()
        self.page.show_saved({}, None)
        self.page.show_section(None)

    def _want(self, query: Query) -> None:
        self._wanted = query
        self.page.show_working()
        self.session.jobs.cancel(_LOOKING)
        self.session.jobs.cancel(_TESTING)
        self.refresh_soon()

    def refresh(self) -> None:
        session, view, wanted = self.session, self._view, self._wanted
        project, serial = session.project, session.project.store.serial
        known = (
            view.gathered if view and serial == self._serial and same_measures(view.project, project) else {}
        )
        if not known:
            session.jobs.cancel(_TESTING)
            self.page.show_working()
        selected = next((trial.subject for trial in session.selected_trials), "")
        session.jobs.start(
            "",
            lambda progress: find_view(project, wanted, selected, known, progress),
            partial(self._show, serial),
            on_error=self._show_failure,
            key=_LOOKING,
            owner=self,
        )

    def _show(self, serial: int, view: StatisticsState) -> None:
        self._view, self._serial = view, serial
        self.ready.setEnabled(bool(view.ready))
        if self.tabs.currentWidget() is self.measures:
            self.measures.show_view(view)
        query, saved = view.query, view.saved_as(self._wanted)
        if saved is None or view.saved[saved]:
            saved = view.saved_as(query)
        if saved:  # stays in view, to be marked, when the study changes under it
            self._wanted = Query.from_settings(saved.settings)
        self.page.show_saved(view.saved, saved)
        self.page.hint.show_text("")
        outdated = saved is not None and not view.saved[saved]
        self._show_notice(view, outdated)
        if query:
            self.form.show_view(view, query)
        self.form.setEnabled(query is not None)
        # The form is hidden where it could only show another question than the one answered beside it.
        self.form.setVisible(saved.id == self.form.query.id if saved else bool(self.form.query.measure))
        if self.session.jobs.is_running(_COMPARING):
            self._show_nothing(
                self.tr("Running the comparison…"), self.tr("Progress and Cancel are in the bar below.")
            )
        elif saved and outdated:
            self.asked = None
            self.form.show_tests(None)
            self.page.show_section(section_from_json(saved.content))
            self.page.grey_out()
        elif query is None:
            self._show_why_not(view)
        elif self.asked and self.asked.query == query and self._asked_of is view.measures:
            self._show_answer(view.measures, self.asked)
        else:
            self.page.show_working()
            self.session.jobs.start(
                "",
                lambda _: ask(view.project.study, view.measures, query),
                partial(self._show_answer, view.measures),
                on_error=self._show_failure,
                key=_TESTING,
                owner=self,
            )

    def _show_notice(self, view: StatisticsState, outdated: bool) -> None:
        notice, busy = self.page.notice, self.session.analysing or self.session.jobs.is_running(_COMPARING)
        if outdated:
            text = self.tr("Out of date: the study has changed since this was saved. Reports leave it out.")
            notice.show_text(
                text, "error", "" if busy else self.tr("Bring up to date"), lambda: self._renew(())
            )
        elif view.old_comparisons and not view.pending and not busy:
            titles = listed([f"“{answer.title}”" for answer in view.old_comparisons], 2)
            text = self.tr("The measures of {titles} are out of date, and not offered.").format(titles=titles)
            notice.show_text(
                text, "warning", self.tr("Bring up to date"), lambda: self._renew(view.old_comparisons)
            )
        else:
            notice.show_text("")

    def _show_nothing(
        self, headline: str, detail: str, action: str = "", on_click: Callable[[], object] | None = None
    ) -> None:
        self.asked = None
        self.page.empty.show_text(headline, detail, action, on_click)
        self.page.show_section(None)

    def _show_why_not(self, view: StatisticsState) -> None:
        session = self.session
        if session.analysing:
            self._show_nothing(
                self.tr("Finding the synergies…"), self.tr("Progress and Cancel are in the bar below.")
            )
        elif view.pending:
            detail = self.tr("The measures come from the synergies, which are not up to date.")
            self._show_nothing(self.tr("Analyse first"), detail, self.tr("Analyse"), session.analyse)
        else:
            detail = " ".join(view.measures.problems[:2]) or self.tr("No trial has a result.")
            go = partial(session.panel_wanted.emit, "synergies")
            self._show_nothing(self.tr("There is nothing to test"), detail, self.tr("Go to Synergies"), go)

    def _show_failure(self, error: Exception) -> None:
        self.form.show_tests(None)
        if isinstance(error, InputError):
            self._show_nothing(error.headline, f"{error.cause} {error.remedy}".strip())
        else:
            self._show_nothing(self.tr("This question could not be answered"), self.tr("Try another."))
            self.session.failed.emit(error)

    def _show_answer(self, measures: Measures, asked: QueryResult) -> None:
        self.asked, self._asked_of = asked, measures
        self.form.show_tests(asked.finding)
        self.page.show_section(asked.section, asked.answer)
        if self._view and (instead := cycles_instead(self._view.project.study, asked)):
            text = self.tr("The cycles of {person} can be compared instead, for that person only.")
            action = self.tr("Compare cycles")
            self.page.hint.show_text(
                text.format(person=instead.person), "info", action, lambda: self._want(instead)
            )

    def _fill_menu(self, menu: QMenu) -> None:
        menu.clear()
        for heading, questions in groupby(
            self._view.ready if self._view else (), key=lambda ready: ready.heading
        ):
            menu.addSection(no_mnemonic(heading))
            for ready in questions:
                menu.addAction(no_mnemonic(ready.words), partial(self._ask_ready, ready))

    def _after_analysis(self, then: Callable[[], object]) -> None:
        if self._view and self._view.pending:
            self.session.analyse(then)
        else:
            then()

    def _ask_ready(self, ready: Preset) -> None:
        def start() -> None:
            project = self.session.project
            if ready.method:
                self._compare(lambda progress: prepared(project, ready, progress), done)
            else:
                self._want(ready.query)

        def done(found: tuple[Query, Answer | None]) -> None:
            query, comparison = found
            self._keep(self.tr("Run the comparison"), [comparison] if comparison else [])
            self._want(query)

        self._after_analysis(start)

    def _renew(self, comparisons: Sequence[Answer]) -> None:
        def start() -> None:
            project = self.session.project
            self._compare(lambda progress: renewed_answers(project, comparisons, progress), done)

        def done(found: tuple[list[Answer], list[InputError]]) -> None:
            answers, problems = found
            still_saved = {answer.id for answer in self.session.study.answers}
            self._keep(self.tr("Bring answers up to date"), [a for a in answers if a.id in still_saved])
            if problems:
                show_problems(self.window(), problems)

        self._after_analysis(start)

    def _compare(self, work: Callable[[Progress], Value], done: Callable[[Value], object]) -> None:
        title = self.tr("Preparing the measures")
        self.session.jobs.start(title, work, done, on_end=self.refresh_soon, key=_COMPARING, owner=self)
        self.refresh_soon()

    def _keep(self, text: str, answers: Sequence[Answer]) -> None:
        self.session.edit(text, lambda study: reduce(Study.with_answer, answers, study))
