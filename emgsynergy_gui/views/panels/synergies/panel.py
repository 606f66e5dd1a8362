"""The summary card and the notices, over the pages about the results in view."""

from PySide6.QtCore import QSignalBlocker, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLayout,
    QStackedLayout,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ....controllers.session import Session
from ....controllers.synergies.controller import SynergiesController
from ....controllers.synergies.state import SynergiesPage, SynergiesState
from ....project.results import Result
from ...form_and_answer import is_narrow
from ...panel import Panel
from ...widgets import EmptyState, go_to_text, side_name
from .notices import SynergyNotices
from .overview_page import OverviewPage
from .reading_card import ReadingCard
from .section_pages import ReadingPage, ReliabilityPage, SectionPage

_PAGES: tuple[SynergiesPage, ...] = ("tuning", "overview", "reading", "muscles", "reliability")


class SynergiesPanel(Panel[SynergiesController]):
    def __init__(self, session: Session) -> None:
        controller = SynergiesController(session)
        super().__init__(controller)
        self._state = SynergiesState()
        self.chooser, self.side_chooser = QComboBox(), QComboBox()
        self.chooser.setToolTip(self.tr("Which of the selected trials’ results to show"))
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.chooser.setMinimumContentsLength(30)
        self.chooser.activated.connect(lambda index: controller.choose(self._state.choices[index]))
        self.side_chooser.setToolTip(self.tr("Which side to show"))
        self.side_chooser.setMinimumContentsLength(10)
        self.side_chooser.activated.connect(
            lambda index: controller.choose_sides(self._state.side_choices[index])
        )
        choosers = self._choosers = QWidget()
        row = QHBoxLayout(choosers)
        row.setContentsMargins(0, 0, 0, 2)
        row.addWidget(self.chooser)
        row.addWidget(self.side_chooser)
        self.card, self.notices = ReadingCard(), SynergyNotices(controller)
        self.overview, self.reading = OverviewPage(controller), ReadingPage(controller)
        self.muscles, self.reliability = SectionPage(controller, "muscles"), ReliabilityPage(controller)
        self.tuning = SectionPage(controller, "tuning")
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setCornerWidget(choosers)
        self.tabs.addTab(self.tuning, self.tr("Tuning"))
        self.tabs.addTab(self.overview, self.tr("Weights and timing"))
        self.tabs.addTab(self.reading, self.tr("Clinical reading"))
        self.tabs.addTab(self.muscles, self.tr("Each muscle"))
        self.tabs.addTab(self.reliability, self.tr("Reliability"))
        self.tabs.setCurrentWidget(self.overview)
        self.tabs.setTabVisible(0, False)
        self.tabs.currentChanged.connect(lambda index: controller.open_page(_PAGES[index]))
        self._content = QWidget()
        layout = self._column = QVBoxLayout(self._content)
        layout.setContentsMargins(6, 6, 6, 0)
        layout.setSpacing(4)
        layout.addWidget(self.card)
        layout.addWidget(self.notices)
        layout.addWidget(self.tabs, 1)
        self.empty = EmptyState()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._content)
        self._pages.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self._narrow = False

    def minimumSizeHint(self) -> QSize:
        """That of the narrow arrangement, which could otherwise never be reached."""
        return QSize(32 * self.fontMetrics().height(), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._narrow == is_narrow(self):
            return
        self._narrow = not self._narrow
        self.overview.arrange(narrow=self._narrow)
        if self._narrow:  # beside the tabs, the choosers would hide most of them
            self.tabs.setCornerWidget(None)  # type: ignore[arg-type]
            self._column.insertWidget(0, self._choosers)
        else:
            self._column.removeWidget(self._choosers)
            self.tabs.setCornerWidget(self._choosers)
        self._choosers.show()

    @property
    def results(self) -> tuple[Result, ...]:
        return self._state.results

    def show_state(self, state: SynergiesState) -> None:
        self._state = state
        if not state.results or state.labels is None:
            self._show_empty(state)
            return
        _fill(self.chooser, [choice.title for choice in state.choices], state.choices.index(state.labels))
        names = [
            side_name(sides[0]) if len(sides) == 1 else self.tr("Both sides") for sides in state.side_choices
        ]
        in_view = {result.labels.side for result in state.results}
        _fill(self.side_chooser, names, [set(sides) for sides in state.side_choices].index(in_view))
        self.card.show_summary(state.summary)
        self.notices.show_state(state)
        self._pages.setCurrentWidget(self._content)
        if not state.pending and state.tuned != self.tabs.isTabVisible(0):
            self._offer_tuning(state.tuned)
        pages = self.tuning, self.overview, self.reading, self.muscles, self.reliability
        page = pages[self.tabs.currentIndex()]
        page.setEnabled(not state.pending)
        page.show_state(state)

    def _offer_tuning(self, offered: bool) -> None:
        """Tuning is opened in place of the overview, but not of a page that the user chose."""
        at_first = self.tabs.currentWidget() in (self.tuning, self.overview)
        self.tabs.setTabVisible(0, offered)
        if at_first:
            self.tabs.setCurrentWidget(self.tuning if offered else self.overview)

    def _show_empty(self, state: SynergiesState) -> None:
        self._pages.setCurrentWidget(self.empty)
        if state.analysing:
            self.empty.show_text(
                self.tr("Finding the synergies…"), self.tr("Progress and Cancel are in the bar below.")
            )
        elif state.pending:
            detail = self.tr("The recipe is {name}; Processing changes it.").format(name=state.recipe_name)
            self.empty.show_text(
                self.tr("Ready to analyse"),
                detail,
                self.tr("Analyse"),
                self.controller.session.analysis_wanted.emit,
            )
        elif state.problems:
            first, *others = state.problems
            parts = first.cause, first.remedy, *(other.headline for other in others[:3])
            self.empty.show_text(
                first.headline,
                "\n\n".join(filter(None, parts)),
                go_to_text(first.place),
                lambda: self.controller.session.panel_wanted.emit(first.place),
            )
        else:
            self.empty.show_text(
                self.tr("Nothing to analyse"),
                self.tr("The selected trials are left out of the analysis, or serve only as a reference."),
            )


def _fill(combo: QComboBox, texts: list[str], current: int) -> None:
    with QSignalBlocker(combo):
        if texts != [combo.itemText(index) for index in range(combo.count())]:
            combo.clear()
            combo.addItems(texts)
        combo.setCurrentIndex(current)
