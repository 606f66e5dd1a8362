"""Asks what the recordings leave open, carries out the answers, and then analyses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Signal

from ..project.study import Study
from ..workflow.open_questions.asking import open_questions
from ..workflow.open_questions.remedies import OpenQuestion, Remedy, with_remedies
from .controller import Controller
from .session import Session


@dataclass(frozen=True)
class QuestionsState:
    questions: tuple[OpenQuestion, ...] = ()
    working: bool = False


class OpenQuestionsController(Controller[QuestionsState]):
    """Serves one press of Analyse, from `refresh` to `finished`."""

    state: QuestionsState
    finished = Signal()  # the analysis has started, or will not

    def __init__(self, session: Session, start: Callable[[], object] | None = None) -> None:
        """`start` takes the place of the plain analysis."""
        super().__init__(session)
        self._start = start or session.analyse
        self.state = QuestionsState()
        # Kept apart from what was declined, so that an answer which is undone is asked for again.
        self._answered: set[tuple[object, ...]] = set()
        self._over = False
        session.replaced.connect(self.cancel)

    def refresh(self) -> None:
        session = self.session
        work = partial(open_questions, session.project, session.declined | self._answered)
        session.jobs.start(
            self.tr("Finding synergies"),
            work,
            self._ask,
            on_end=self._end_unless_asking,
            key="questions",
            owner=self,
        )

    def _ask(self, questions: list[OpenQuestion]) -> None:
        self.publish(QuestionsState(tuple(questions), working=not questions))
        if not questions:
            self._start()

    def _end_unless_asking(self) -> None:
        """Also follows a job that failed, or that the user stopped in the status bar."""
        asking = self.state.questions and not self.state.working
        if not asking and not self.session.jobs.is_running("questions"):
            self.cancel()

    def answer(self, remedies: Sequence[Remedy]) -> None:
        """One remedy for each question, as one step to undo."""
        project, chosen = self.session.project, list(zip(self.state.questions, remedies, strict=True))
        for question, remedy in chosen:
            (self.session.declined if remedy.changes_nothing else self._answered).update(question.subjects)

        def apply(study: Study) -> None:
            if self.session.study is project.study:
                self.session.edit(self.tr("Answer questions about the trials"), lambda _: study)
            else:  # such as by a watched folder: ask again rather than lose that change
                self._answered.clear()
            self.refresh()

        self.publish(QuestionsState(self.state.questions, working=True))
        work = partial(with_remedies, project, chosen)
        self.session.jobs.start(
            self.tr("Changing the trials"),
            work,
            apply,
            on_end=self._end_unless_asking,
            key="questions",
            owner=self,
        )

    def skip(self) -> None:
        """Analyses the trials as they are. The results then carry a note on each open point."""
        self.answer([Remedy()] * len(self.state.questions))

    def go_to_segmentation(self) -> None:
        self.cancel()
        self.session.select(self.state.questions[0].trial_ids[:1])
        self.session.panel_wanted.emit("segmentation")

    def cancel(self) -> None:
        if not self._over:
            self._over = True
            self.session.jobs.cancel("questions")
            self.finished.emit()
