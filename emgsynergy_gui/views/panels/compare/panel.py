"""Chooses a question, runs it, and keeps its answers."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QRadioButton, QStackedWidget, QVBoxLayout, QWidget

from ....analysis.errors import InputError
from ....analysis.progress import Progress
from ....controllers.session import Session
from ....project.study import Answer, Study
from ....workflow.compare.registry import (
    EXAMPLE_QUESTIONS,
    QUESTIONS,
    answer_question,
    filled_form,
    saved_answers,
)
from ...panel import SessionPanel
from ...widgets import EmptyState, Notice, button, go_to_text, plain_label, tooltip
from .answer_page import ComparisonPage
from .settings_form import SettingsForm
from .view import CompareState, find_view

_RUN, _VIEW = "compare", "compare in view"


def _words(method: str) -> str:
    return QCoreApplication.translate("questions", QUESTIONS[method].words)


class ComparePanel(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.questions = {method: QRadioButton(_words(method)) for method in QUESTIONS}
        self.form = SettingsForm()
        self.form.edited.connect(self._edit)
        self.form.rebuilt.connect(self._order_tabs)
        self.run_button = button("", "", self._run_or_cancel)
        self.run_button.setMinimumHeight(32)
        self.saved = QComboBox()
        self.saved.setToolTip(self.tr("The answers that are saved in this project"))
        self.saved.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.saved.setPlaceholderText(self.tr("Saved answers"))
        self.saved.activated.connect(self._open_saved)
        self.notice, self.empty, self.page = Notice(), EmptyState(), ComparisonPage(session)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self.page)
        self._lay_out()
        session.replaced.connect(self._start_afresh)
        session.jobs.changed.connect(self._show_state)
        self._start_afresh()

    def _lay_out(self) -> None:
        left = QWidget()
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(plain_label(self.tr("Question"), bold=True))
        for method, choice in self.questions.items():
            choice.setToolTip(tooltip(QUESTIONS[method].summary))
            choice.clicked.connect(lambda _=False, method=method: self._ask(method))
            column.addWidget(choice)
        column.addSpacing(10)
        column.addWidget(self.form, 1)
        column.addSpacing(4)
        column.addWidget(self.run_button)
        left.setFixedWidth(max(290, *(choice.sizeHint().width() for choice in self.questions.values())))
        right = QVBoxLayout()
        right.setSpacing(4)
        right.addWidget(self.saved)
        right.addWidget(self.notice)
        right.addWidget(self._pages, 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 8, 6, 4)
        layout.setSpacing(10)
        layout.addWidget(left)
        layout.addLayout(right, 1)

    def _order_tabs(self) -> None:
        for before, after in pairwise([*self.questions.values(), *self.form.controls, self.run_button]):
            self.setTabOrder(before, after)

    def _start_afresh(self) -> None:
        """Opens on the last saved answer, or on the question that an example was made for."""
        study = self.session.study
        self._wanted: dict[str, dict[str, Any]] = defaultdict(dict)
        self._view: CompareState | None = None
        self._failure: InputError | None = None
        self._running = self._last_shown = ""
        saved = [answer for answer in saved_answers(study) if answer.method in QUESTIONS]
        self._wanted.update({answer.method: dict(answer.settings) for answer in saved})
        self.empty.show_text("")
        self.notice.show_text("")
        self._pages.setCurrentWidget(self.empty)
        self._ask(saved[-1].method if saved else EXAMPLE_QUESTIONS.get(study.example, "alike"))

    def _ask(self, method: str) -> None:
        self.method, self._failure = method, None
        self.questions[method].setChecked(True)
        self._look_again()

    def _edit(self, key: str, value: object) -> None:
        self._wanted[self.method][key], self._failure = value, None
        self._look_again()

    def _look_again(self) -> None:
        self.session.jobs.cancel(_VIEW)  # its settings are from before this change
        self.refresh_soon()

    def _open_saved(self, index: int) -> None:
        if self._view and (answer := self._view.saved[index]).method in QUESTIONS:
            self._wanted[answer.method], self._last_shown = dict(answer.settings), answer.id
            self._ask(answer.method)

    def refresh(self) -> None:
        asked = self.session.study, self.method, dict(self._wanted[self.method]), self._last_shown
        self.session.jobs.start("", lambda _: find_view(*asked), self._show, key=_VIEW, owner=self)

    def _show(self, view: CompareState) -> None:
        self._view = view
        self.form.show_settings(view.form.settings)
        self._list_saved(view)
        if view.answer and view.section:
            self._last_shown = view.answer.id
            self.page.show_answer(
                view.answer, view.section, current=view.answer.inputs_key == view.inputs_key
            )
        self._pages.setCurrentWidget(self.page if view.answer else self.empty)
        self._show_state()

    def _list_saved(self, view: CompareState) -> None:
        seen: Counter[str] = Counter()
        texts = []
        for answer in view.saved:
            seen[answer.title] += 1
            text = answer.title + f" ({seen[answer.title]})" * (seen[answer.title] > 1)
            stale = answer.inputs_key != view.inputs_key
            texts.append(self.tr("{title} (out of date)").format(title=text) if stale else text)
        if texts != [self.saved.itemText(index) for index in range(self.saved.count())]:
            self.saved.clear()
            self.saved.addItems(texts)
        self.saved.setCurrentIndex(view.saved.index(view.answer) if view.answer else -1)
        self.saved.setVisible(bool(texts))

    def _show_state(self) -> None:
        if not (view := self._view):
            return
        running = self.session.jobs.is_running(_RUN)
        problem = view.form.missing or self._failure
        self.run_button.setText(self.tr("Cancel") if running else self.tr("&Run"))
        self.run_button.setToolTip(
            self.tr("Stop; nothing is saved")
            if running
            else self.tr("Find the answer and save it in the project")
        )
        self.run_button.setEnabled(running or not view.form.missing)
        if running:
            job = next(job for job in self.session.jobs.shown if job.key == _RUN)
            state = self.tr("{percent} % done. {words}").format(
                percent=round(100 * job.done), words=job.words
            )
            self._say(_words(self._running), state)
        elif problem:
            self._say(
                problem.headline,
                "\n\n".join(filter(None, (problem.cause, problem.remedy))),
                go_to_text(problem.place),
                lambda: self._go_to(problem.place),
            )
        elif not view.answer:
            self._say(_words(self.method), QUESTIONS[self.method].summary, self.tr("Run"), self._run)
        elif view.answer.inputs_key != view.inputs_key:
            text = self.tr(
                "Out of date: the trials, their labels or the recipe have changed since this answer."
            )
            self.notice.show_text(text, "warning", self.tr("Run again"), self._run)
        elif view.answer.settings != view.form.values:
            text = self.tr("This answer was found with other settings than those on the left.")
            self.notice.show_text(text, "info", self.tr("Run with these"), self._run)
        else:
            self.notice.show_text("")

    def _say(
        self, headline: str, detail: str, action: str = "", on_click: Callable[[], object] | None = None
    ) -> None:
        """Above the answer if there is one, and else in its place."""
        self.empty.show_text(headline, detail, action, on_click)
        text = " ".join(f"{headline} {detail}".split()) if self._view and self._view.answer else ""
        self.notice.show_text(
            text, "info" if self.session.jobs.is_running(_RUN) else "error", action, on_click
        )

    def _go_to(self, panel: str) -> None:
        self.session.panel_wanted.emit(panel)
        if panel == "synergies":
            self.session.analyse()

    def _run_or_cancel(self) -> None:
        if self.session.jobs.is_running(_RUN):
            self.session.jobs.cancel(_RUN)
        else:
            self._run()

    def _run(self) -> None:
        self.run_button.setFocus()  # which also takes a number that is still being typed
        project, method, wanted = self.session.project, self.method, dict(self._wanted[self.method])
        view, self._running, self._failure = self._view, method, None
        shown = view.answer if view and view.answer and view.answer.method == method else None
        replaced = shown if view and shown and shown.inputs_key != view.inputs_key else None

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
        if isinstance(error, InputError) and method == self.method and self.isVisible():
            self._failure = error
        else:
            self.session.failed.emit(error)
