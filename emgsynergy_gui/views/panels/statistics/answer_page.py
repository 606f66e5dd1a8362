"""The answer in view, with what can be done to it: save it, put it in the report, remove it."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from ....charts.section import Section
from ....controllers.session import Session
from ....project.study import Answer
from ....workflow.statistics.query import Query
from ...plots.section_view import SectionView
from ...widgets import EmptyState, Notice, button, tooltip
from .choosers import Chooser, Option


class AnswerPage(QWidget):
    opened = Signal(Query)  # a saved answer's, or a blank one for a new question

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._saved: Answer | None = None
        self._unsaved: Answer | None = None
        self.saved = Chooser(self.tr("Saved answers"), self.tr("The answers that are saved in this project"))
        self.saved.chosen.connect(self._open)
        self.save = button(
            self.tr("Save and add to report"),
            self.tr("Keep this answer in the project, and put it in the study report"),
            self._save,
        )
        self.in_report = QCheckBox(self.tr("In the report"))
        self.in_report.setToolTip(tooltip(self.tr("Whether the study report holds this answer")))
        self.in_report.clicked.connect(self._set_in_report)
        self.remove = button(self.tr("Remove"), self.tr("Take this answer out of the project"), self._remove)
        bar = QHBoxLayout()
        bar.addWidget(self.saved, 1)
        for widget in (self.save, self.in_report, self.remove):
            bar.addWidget(widget)
        self.notice, self.hint = Notice(), Notice()
        self.section_view, self.empty = SectionView(), EmptyState()
        self._pages = QStackedLayout()
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self.section_view)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 8, 6)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(self.notice)
        layout.addWidget(self.hint)
        layout.addLayout(self._pages, 1)
        self.show_saved({}, None)
        self.show_section(None)

    def show_saved(self, answers: dict[Answer, bool], shown: Answer | None) -> None:
        self._saved = shown
        old = self.tr("Out of date: {title}")
        options = [Option(a.title if answers[a] else old.format(title=a.title), a.id) for a in answers]
        first = (
            self.tr("Saved answers: {n}").format(n=len(answers)) if answers else self.tr("No saved answers")
        )
        self.saved.offer(
            [Option(self.tr("New question") if shown else first, ""), *options], shown.id if shown else ""
        )
        self.saved.setEnabled(bool(answers))
        self.save.setVisible(not shown)
        self.in_report.setVisible(bool(shown))
        self.in_report.setChecked(bool(shown and shown.in_report))
        self.remove.setVisible(bool(shown))

    def show_section(self, section: Section | None, answer: Answer | None = None) -> None:
        """`answer` is what Save would keep. With no section, `empty` is shown."""
        self._unsaved = answer
        self.save.setEnabled(bool(answer))
        if section is not self.section_view.section:
            self.section_view.set_section(section)
        if content := self.section_view.widget():
            content.setEnabled(True)
        self._pages.setCurrentWidget(self.section_view if section else self.empty)

    def grey_out(self) -> None:
        if content := self.section_view.widget():
            content.setEnabled(False)

    def show_working(self) -> None:
        """What is in view no longer answers the form, and is greyed until its successor arrives."""
        self.save.setEnabled(False)
        self.grey_out()
        self.hint.show_text("")
        self.empty.show_text(self.tr("Working out the answer…"))

    def _open(self, answer_id: str) -> None:
        if answer := next((a for a in self._session.study.answers if a.id == answer_id), None):
            self.opened.emit(Query.from_settings(answer.settings))
        elif self._saved:
            self.opened.emit(Query())

    def _save(self) -> None:
        if answer := self._unsaved:
            self._session.edit(self.tr("Save the answer"), lambda study: study.with_answer(answer))

    def _set_in_report(self, wanted: bool) -> None:
        if answer := self._saved:
            text = self.tr("Add to the report") if wanted else self.tr("Take out of the report")
            self._session.edit(text, lambda study: study.with_answer(replace(answer, in_report=wanted)))

    def _remove(self) -> None:
        if answer := self._saved:
            self._session.edit(self.tr("Remove the answer"), lambda study: study.without_answer(answer.id))
