"""The answer in view, with what can be done to it: save it, put it in the report, remove it."""

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from ....analysis.words import listed
from ....controllers.statistics import StatisticsController, StatisticsState
from ....project.study import Answer
from ...plots.section_view import SectionView
from ...widgets import EmptyState, Notice, button, go_to_text, tooltip
from .choosers import Chooser, Option
from .parts_page import PartsPage


class StatisticsAnswerPage(QWidget):
    def __init__(self, controller: StatisticsController) -> None:
        super().__init__()
        self._controller = controller
        self.saved = Chooser(self.tr("Saved answers"), self.tr("The answers that are saved in this project"))
        self.saved.chosen.connect(controller.open_saved)
        self.save = button(
            self.tr("Save and add to report"),
            self.tr("Keep this answer in the project, and put it in the study report"),
            controller.save,
        )
        self.in_report = QCheckBox(self.tr("In the report"))
        self.in_report.setToolTip(tooltip(self.tr("Whether the study report holds this answer")))
        self.in_report.clicked.connect(lambda: controller.set_in_report(self.in_report.isChecked()))
        self.remove = button(
            self.tr("Remove"), self.tr("Take this answer out of the project"), controller.remove
        )
        bar = QHBoxLayout()
        bar.addWidget(self.saved, 1)
        for widget in (self.save, self.in_report, self.remove):
            bar.addWidget(widget)
        self.notice, self.hint = Notice(), Notice()
        self.section_view, self.empty, self.parts = SectionView(), EmptyState(), PartsPage(controller)
        self._pages = QStackedLayout()
        for page in (self.empty, self.section_view, self.parts):
            self._pages.addWidget(page)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 8, 6)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(self.notice)
        layout.addWidget(self.hint)
        layout.addLayout(self._pages, 1)

    def show_state(self, state: StatisticsState) -> None:
        answered = state.stage == "answered"
        self._show_saved(state.overview.saved if state.overview else {}, state.saved)
        self.save.setEnabled(bool(answered and state.asked and state.asked.answer))
        self._show_notice(state)
        if answered and (instead := state.instead):
            text = self.tr("The cycles of {person} can be compared instead, for that person only.")
            self.hint.show_text(
                text.format(person=instead.person),
                "info",
                self.tr("Compare cycles"),
                lambda: self._controller.ask(instead),
            )
        else:
            self.hint.show_text("")
        if state.section is not self.section_view.section:
            self.section_view.set_section(state.section)
        if content := self.section_view.widget():
            content.setEnabled(answered)  # greyed while it no longer answers the form
        if state.parts and state.stage in ("parts", "working"):
            self.parts.show_parts(state.parts)
            self._pages.setCurrentWidget(self.parts)
        else:
            self._show_why_not(state)
            self._pages.setCurrentWidget(self.section_view if state.section else self.empty)

    def _show_saved(self, answers: dict[Answer, bool], shown: Answer | None) -> None:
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

    def _show_notice(self, state: StatisticsState) -> None:
        overview, renew, action = state.overview, self._controller.renew, self.tr("Bring up to date")
        if overview and state.saved and not overview.saved[state.saved]:
            text = self.tr("Out of date: the study has changed since this was saved. Reports leave it out.")
            self.notice.show_text(text, "error", "" if state.busy else action, renew)
        elif overview and overview.old_comparisons and not overview.pending and not state.busy:
            titles = listed([f"“{answer.title}”" for answer in overview.old_comparisons], 2)
            text = self.tr("The measures of {titles} are out of date, and not offered.").format(titles=titles)
            self.notice.show_text(text, "warning", action, lambda: renew(overview.old_comparisons))
        else:
            self.notice.show_text("")

    def _show_why_not(self, state: StatisticsState) -> None:
        show, go_to = self.empty.show_text, self._controller.go_to
        below = self.tr("Progress and Cancel are in the bar below.")
        if state.stage == "comparing":
            show(self.tr("Running the comparison…"), below)
        elif state.stage == "analysing":
            show(self.tr("Finding the synergies…"), below)
        elif state.stage == "pending":
            detail = self.tr("The measures come from the synergies, which are not up to date.")
            show(self.tr("Analyse first"), detail, self.tr("Analyse"), self._controller.analyse)
        elif state.stage == "empty" and state.overview:
            detail = " ".join(state.overview.measures.problems[:2]) or self.tr("No trial has a result.")
            show(
                self.tr("There is nothing to test"),
                detail,
                go_to_text("synergies"),
                lambda: go_to("synergies"),
            )
        elif state.stage == "failed" and (error := state.failure):
            detail = f"{error.cause} {error.remedy}".strip()
            show(error.headline, detail, go_to_text(error.place), lambda: go_to(error.place))
        elif state.stage == "failed":
            show(self.tr("This question could not be answered"), self.tr("Try another."))
        else:
            show(self.tr("Working out the answer…"))
