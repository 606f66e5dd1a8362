"""The Compare panel: which question is asked, with which settings, and its saved answers."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..charts.section import Section, section_from_json
from ..project.study import Answer, Study
from ..reports.export.comparison import write_answer_pdf, write_answer_workbook
from ..workflow.compare.registry import (
    QUESTIONS,
    answer_question,
    filled_form,
    find_answer,
    is_up_to_date,
    opening_question,
    saved_answers,
)
from ..workflow.compare.settings import Setting, Settings
from .controller import Controller
from .session import Session

_RUN, _LOOK = "compare", "compare in view"

# The same text gives the same object, which spares drawing it again.
_section = lru_cache(maxsize=2)(section_from_json)


@dataclass(frozen=True)
class RunningQuestion:
    method: str
    done: float
    words: str


@dataclass(frozen=True, eq=False)
class CompareState:
    method: str
    settings: tuple[Setting, ...] = ()
    missing: InputError | None = None  # what the study lacks for this question
    saved: tuple[Answer, ...] = ()
    out_of_date: frozenset[str] = frozenset()  # the ids of such saved answers
    answer: Answer | None = None  # the one that has these settings, or else the question's latest
    section: Section | None = None
    has_other_settings: bool = False
    running: RunningQuestion | None = None
    failure: InputError | None = None  # of the last run


def _look(study: Study, method: str, wanted: Settings, last_shown: str) -> CompareState:
    """Runs off the window's thread, since planning a large study takes a while."""
    form, saved = filled_form(study, method, wanted), saved_answers(study)
    own = [answer for answer in reversed(saved) if answer.method == method]
    others = [answer for answer in own if answer.id == last_shown] + own
    answer = find_answer(study, method, form.values) or next(iter(others), None)
    return CompareState(
        method,
        tuple(form.settings),
        form.missing,
        tuple(saved),
        frozenset(one.id for one in saved if not is_up_to_date(study, one)),
        answer,
        _section(answer.content) if answer else None,
        answer is not None and answer.settings != form.values,
    )


class CompareController(Controller[CompareState]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.replaced.connect(self._start_afresh)
        session.jobs.changed.connect(self._follow_the_run)
        self._start_afresh()

    def _start_afresh(self) -> None:
        """Opens on the last saved answer, or on the question that goes with the study's recipe."""
        saved = [answer for answer in saved_answers(self.session.study) if answer.method in QUESTIONS]
        self._wanted: dict[str, dict[str, Any]] = defaultdict(dict)
        self._wanted.update({answer.method: dict(answer.settings) for answer in saved})
        self._failure: InputError | None = None
        self._running = self._last_shown = ""
        self._chosen = saved[-1].method if saved else ""
        self.publish(CompareState(self._method))
        self._look_again()

    @property
    def _method(self) -> str:
        return self._chosen or opening_question(self.session.study)

    def ask(self, method: str) -> None:
        self._chosen, self._failure = method, None
        self._look_again()

    def set_value(self, key: str, value: object) -> None:
        self._wanted[self._method][key] = value
        self.ask(self._method)

    def open_saved(self, index: int) -> None:
        if self.state and (answer := self.state.saved[index]).method in QUESTIONS:
            self._wanted[answer.method], self._last_shown = dict(answer.settings), answer.id
            self.ask(answer.method)

    def _look_again(self) -> None:
        self.session.jobs.cancel(_LOOK)  # its settings are from before this change
        self.refresh_soon()

    def refresh(self) -> None:
        asked = self.session.study, self._method, dict(self._wanted[self._method]), self._last_shown
        self.session.jobs.start("", lambda _: _look(*asked), self._show, key=_LOOK, owner=self)

    def _show(self, state: CompareState) -> None:
        if state.answer:
            self._last_shown = state.answer.id
        self.publish(replace(state, running=self._run_now(), failure=self._failure))

    def _run_now(self) -> RunningQuestion | None:
        job = next((job for job in self.session.jobs.shown if job.key == _RUN), None)
        return RunningQuestion(self._running, job.done, job.words) if job else None

    def _follow_the_run(self) -> None:
        if self.state and self.state.running != self._run_now():
            self._show(self.state)

    def go_to(self, place: str) -> None:
        self.session.panel_wanted.emit(place)
        if place == "synergies":
            self.session.analysis_wanted.emit()

    def cancel(self) -> None:
        self.session.jobs.cancel(_RUN)

    def run(self) -> None:
        self.session.questions_wanted.emit(self._run)

    def _run(self) -> None:
        """The answer is saved in the project, in place of the one shown if that is out of date."""
        project, method, state = self.session.project, self._method, self.state
        wanted = dict(self._wanted[method])
        self._chosen, self._running, self._failure = method, method, None
        replaced = None
        if state and state.answer and state.answer.method == method and state.answer.id in state.out_of_date:
            replaced = state.answer

        def work(progress: Progress) -> Answer:
            # As the form shows them: a wish that no longer suits the study has given way to the default.
            return answer_question(
                project, method, filled_form(project.study, method, wanted).values, progress
            )

        self.session.jobs.start(
            self.tr("Comparing"),
            work,
            lambda answer: self._keep(answer, replaced),
            on_error=lambda error: self._fail(method, error),
            on_end=self.refresh_soon,
            key=_RUN,
            owner=self,
        )

    def _keep(self, answer: Answer, replaced: Answer | None) -> None:
        def change(study: Study) -> Study:
            earlier = next((one for one in study.answers if one.id == answer.id), replaced or answer)
            if replaced and replaced.id != answer.id:
                study = study.without_answer(replaced.id)
            return study.with_answer(replace(answer, in_report=earlier.in_report))

        self._last_shown = answer.id
        self.session.edit(self.tr("Compare"), change)
        self.session.told.emit(self.tr("Answered: {title}").format(title=answer.title))

    def _fail(self, method: str, error: Exception) -> None:
        if isinstance(error, InputError) and method == self._method and self.active:
            self._failure = error
        else:
            self.session.failed.emit(error)

    def set_in_report(self, wanted: bool) -> None:
        if self.state and (answer := self.state.answer):
            text = self.tr("Put answer in report") if wanted else self.tr("Leave answer out of report")
            self.session.edit(text, lambda study: study.with_answer(replace(answer, in_report=wanted)))

    def remove(self) -> None:
        if self.state and (answer := self.state.answer):
            self.session.edit(self.tr("Remove answer"), lambda study: study.without_answer(answer.id))

    def save_pdf(self, path: Path) -> None:
        study = self.session.study
        self._save(path, lambda answer, progress: write_answer_pdf(study, answer, path, progress))

    def save_workbook(self, path: Path) -> None:
        self._save(path, lambda answer, progress: write_answer_workbook(answer, path, progress))

    def _save(self, path: Path, write: Callable[[Answer, Progress], None]) -> None:
        if self.state and (answer := self.state.answer):
            saved = self.tr("Saved {name}").format(name=path.name)
            self.session.jobs.start(
                self.tr("Saving the answer"),
                lambda progress: write(answer, progress),
                lambda _: self.session.told.emit(saved),
            )
