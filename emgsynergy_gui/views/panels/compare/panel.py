"""Chooses a question, runs it, and keeps its answers."""

from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QRadioButton, QStackedWidget, QVBoxLayout, QWidget

from ....controllers.compare import CompareController, CompareState
from ....controllers.session import Session
from ....workflow.compare.registry import QUESTIONS
from ....workflow.compare.settings import Setting
from ...form_and_answer import FormAndAnswer
from ...panel import Panel
from ...widgets import EmptyState, Notice, button, go_to_text, plain_label, tooltip
from .answer_page import ComparisonPage
from .settings_form import SettingsForm


def _words(method: str) -> str:
    return QCoreApplication.translate("questions", QUESTIONS[method].words)


class ComparePanel(Panel[CompareController]):
    def __init__(self, session: Session) -> None:
        super().__init__(CompareController(session))
        self._settings: tuple[Setting, ...] = ()
        self.questions = {method: QRadioButton(_words(method)) for method in QUESTIONS}
        self.form = SettingsForm()
        self.form.edited.connect(self.controller.set_value)
        self.form.rebuilt.connect(self._order_tabs)
        self.run_button = button("", "", self._run_or_cancel)
        self.run_button.setMinimumHeight(32)
        self.saved = QComboBox()
        self.saved.setToolTip(self.tr("The answers that are saved in this project"))
        self.saved.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.saved.setPlaceholderText(self.tr("Saved answers"))
        self.saved.activated.connect(self.controller.open_saved)
        self.notice, self.empty, self.page = Notice(), EmptyState(), ComparisonPage(self.controller)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self.page)
        self._lay_out()
        if self.controller.state:
            self.show_state(self.controller.state)

    def _lay_out(self) -> None:
        left = QWidget()
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(plain_label(self.tr("Question"), bold=True))
        for method, choice in self.questions.items():
            choice.setToolTip(tooltip(QUESTIONS[method].summary))
            choice.clicked.connect(lambda _=False, method=method: self.controller.ask(method))
            column.addWidget(choice)
        column.addSpacing(10)
        column.addWidget(self.form, 1)
        column.addSpacing(4)
        column.addWidget(self.run_button)
        left.setFixedWidth(max(290, *(choice.sizeHint().width() for choice in self.questions.values())))
        answer = QWidget()
        right = QVBoxLayout(answer)
        right.setContentsMargins(0, 0, 0, 0)
        right.setSpacing(4)
        right.addWidget(self.saved)
        right.addWidget(self.notice)
        right.addWidget(self._pages, 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 8, 6, 4)
        self.parts = FormAndAnswer(left, answer)
        layout.addWidget(self.parts)

    def _order_tabs(self) -> None:
        for before, after in pairwise([*self.questions.values(), *self.form.controls, self.run_button]):
            self.setTabOrder(before, after)

    def show_state(self, state: CompareState) -> None:
        self.questions[state.method].setChecked(True)
        if state.settings is not self._settings:  # progress alone must not disturb what is being typed
            self._settings = state.settings
            self.form.show_settings(state.settings)
        self._list_saved(state)
        if state.answer and state.section:
            self.page.show_answer(
                state.answer, state.section, current=state.answer.id not in state.out_of_date
            )
        self._pages.setCurrentWidget(self.page if state.answer else self.empty)
        self.run_button.setText(self.tr("Cancel") if state.running else self.tr("&Run"))
        self.run_button.setToolTip(
            self.tr("Stop; nothing is saved")
            if state.running
            else self.tr("Find the answer and save it in the project")
        )
        self.run_button.setEnabled(bool(state.running) or not state.missing)
        self._show_notice(state)

    def _list_saved(self, state: CompareState) -> None:
        seen: Counter[str] = Counter()
        texts = []
        for answer in state.saved:
            seen[answer.title] += 1
            text = f"{answer.title} ({seen[answer.title]})" if seen[answer.title] > 1 else answer.title
            stale = answer.id in state.out_of_date
            texts.append(self.tr("{title} (out of date)").format(title=text) if stale else text)
        if texts != [self.saved.itemText(index) for index in range(self.saved.count())]:
            self.saved.clear()
            self.saved.addItems(texts)
        self.saved.setCurrentIndex(state.saved.index(state.answer) if state.answer else -1)
        self.saved.setVisible(bool(texts))

    def _show_notice(self, state: CompareState) -> None:
        if state.running:
            done = self.tr("{percent} % done. {words}").format(
                percent=round(100 * state.running.done), words=state.running.words
            )
            self._say(state, _words(state.running.method), done)
        elif problem := state.missing or state.failure:
            self._say(
                state,
                problem.headline,
                "\n\n".join(filter(None, (problem.cause, problem.remedy))),
                go_to_text(problem.place),
                lambda: self.controller.go_to(problem.place),
            )
        elif not state.answer:
            self._say(state, _words(state.method), QUESTIONS[state.method].summary, self.tr("Run"), self._run)
        elif state.answer.id in state.out_of_date:
            text = self.tr(
                "Out of date: the trials, their labels or the recipe have changed since this answer."
            )
            self.notice.show_text(text, "warning", self.tr("Run again"), self._run)
        elif state.has_other_settings:
            text = self.tr("This answer was found with other settings than those on the left.")
            self.notice.show_text(text, "info", self.tr("Run with these"), self._run)
        elif state.answer.finding is None:
            text = self.tr(
                "An earlier version gave this answer, and tested its sentence less strictly against chance."
            )
            self.notice.show_text(text, "info", self.tr("Run again"), self._run)
        else:
            self.notice.show_text("")

    def _say(
        self,
        state: CompareState,
        headline: str,
        detail: str,
        action: str = "",
        on_click: Callable[[], object] | None = None,
    ) -> None:
        """Above the answer if there is one, and else in its place."""
        self.empty.show_text(headline, detail, action, on_click)
        text = " ".join(f"{headline} {detail}".split()) if state.answer else ""
        self.notice.show_text(text, "info" if state.running else "error", action, on_click)

    def _run_or_cancel(self) -> None:
        if self.controller.state and self.controller.state.running:
            self.controller.cancel()
        else:
            self._run()

    def _run(self) -> None:
        self.run_button.setFocus()  # which also takes a number that is still being typed
        self.controller.run()
        self.parts.show_answer()
