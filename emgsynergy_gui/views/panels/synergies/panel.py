"""Chooses which results are in view, and hands them to the page in front."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QStackedLayout, QTabWidget, QVBoxLayout, QWidget

from ....analysis.errors import InputError
from ....controllers.session import Session
from ....project.results import Labels, Result
from ....reports.sections.synergy_pages import muscles_section, reliability_section
from ...panel import SessionPanel
from ...widgets import EmptyState, go_to_text, side_name
from .detail_pages import SectionPage
from .notices import SynergyNotices
from .overview_page import OverviewPage
from .reading_card import ReadingCard
from .reading_page import ReadingPage
from .view import SynergiesState, find_view

# With more, two legs side by side leave no room for the muscles' names.
_MOST_MUSCLES_SIDE_BY_SIDE = 12


class SynergiesPanel(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.results: list[Result] = []
        self._wanted: Labels | None = None
        self._wanted_sides: tuple[str | None, ...] | None = None
        self._choices: list[Labels] = []
        self._side_choices: list[tuple[str | None, ...]] = []
        self.chooser, self.side_chooser = QComboBox(), QComboBox()
        self.chooser.setToolTip(self.tr("Which of the selected trials’ results to show"))
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.chooser.setMinimumContentsLength(30)
        self.chooser.activated.connect(self._choose)
        self.side_chooser.setToolTip(self.tr("Which side to show"))
        self.side_chooser.setMinimumContentsLength(10)
        self.side_chooser.activated.connect(self._choose_sides)
        choosers = QWidget()
        row = QHBoxLayout(choosers)
        row.setContentsMargins(0, 0, 0, 2)
        row.addWidget(self.chooser)
        row.addWidget(self.side_chooser)
        self.notices = SynergyNotices(session)
        self.overview = OverviewPage(session)
        self.card, self.reading = ReadingCard(), ReadingPage(session)
        self.muscles = SectionPage(session, muscles_section, self.tr("Reconstructing the muscles"))
        self.reliability = SectionPage(session, reliability_section, self.tr("Checking the result"))
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setCornerWidget(choosers)
        self.tabs.addTab(self.overview, self.tr("Weights and timing"))
        self.tabs.addTab(self.reading, self.tr("Clinical reading"))
        self.tabs.addTab(self.muscles, self.tr("Each muscle"))
        self.tabs.addTab(self.reliability, self.tr("Reliability"))
        self.tabs.currentChanged.connect(lambda _: self.refresh_soon())
        self._content = QWidget()
        layout = QVBoxLayout(self._content)
        layout.setContentsMargins(6, 6, 6, 0)
        layout.setSpacing(4)
        layout.addWidget(self.card)
        layout.addWidget(self.notices)
        layout.addWidget(self.tabs, 1)
        self.empty = EmptyState()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._content)

    def _choose(self, index: int) -> None:
        self._wanted = self._choices[index]
        self.refresh_soon()

    def _choose_sides(self, index: int) -> None:
        self._wanted_sides = self._side_choices[index]
        self.refresh_soon()

    def refresh(self) -> None:
        project = self.session.project
        selected = {trial.id for trial in self.session.selected_trials}
        # In the background: naming one result's synergies reads all of that person's results.
        self.session.jobs.start(
            "",
            lambda _: find_view(project, selected, self._wanted),
            # An edit since then has already asked for a newer view.
            lambda view: self._show(view) if project is self.session.project else None,
            key="synergies in view",
            owner=self,
        )

    def _show(self, view: SynergiesState) -> None:
        if not view.results or view.labels is None:
            self.results = []
            self._show_empty(view.pending, view.problems)
            return
        self._choices = view.choices
        self._fill(self.chooser, [choice.title for choice in view.choices], view.choices.index(view.labels))
        self.results = self._sides_in_view(view.results)
        self.card.show_occasion(view.occasion)
        self.notices.show_for(self.results, view.problems, outdated=view.pending)
        self._pages.setCurrentWidget(self._content)
        page = self.tabs.currentWidget()
        page.setEnabled(not view.pending)
        page.show_results(self.results)  # type: ignore[attr-defined]

    def _sides_in_view(self, results: list[Result]) -> list[Result]:
        by_side = {result.labels.side: result for result in results}
        sides = [side for side in ("left", "right", None) if side in by_side]
        self._side_choices = [(side,) for side in sides]
        if {"left", "right"} <= by_side.keys():
            few = all(len(result.envelopes.muscles) <= _MOST_MUSCLES_SIDE_BY_SIDE for result in results)
            self._side_choices.insert(0 if few else 2, ("left", "right"))
        wanted = self._wanted_sides if self._wanted_sides in self._side_choices else self._side_choices[0]
        names = [
            side_name(choice[0]) if len(choice) == 1 else self.tr("Both sides")
            for choice in self._side_choices
        ]
        self._fill(self.side_chooser, names, self._side_choices.index(wanted))
        return [result for side in wanted for result in results if result.labels.side == side]

    @staticmethod
    def _fill(combo: QComboBox, texts: list[str], current: int) -> None:
        with QSignalBlocker(combo):
            if texts != [combo.itemText(index) for index in range(combo.count())]:
                combo.clear()
                combo.addItems(texts)
            combo.setCurrentIndex(current)

    def _show_empty(self, pending: bool, problems: tuple[InputError, ...]) -> None:
        session = self.session
        self._pages.setCurrentWidget(self.empty)
        if session.analysing:
            self.empty.show_text(
                self.tr("Finding the synergies…"), self.tr("Progress and Cancel are in the bar below.")
            )
        elif pending:
            detail = self.tr("The recipe is {name}; Processing changes it.").format(
                name=session.study.recipe.name
            )
            self.empty.show_text(self.tr("Ready to analyse"), detail, self.tr("Analyse"), session.analyse)
        elif problems:
            first = problems[0]
            detail = "\n\n".join(
                part
                for part in (first.cause, first.remedy, *(other.headline for other in problems[1:4]))
                if part
            )
            action = go_to_text(first.place)
            self.empty.show_text(
                first.headline, detail, action, lambda: session.panel_wanted.emit(first.place)
            )
        else:
            self.empty.show_text(
                self.tr("Nothing to analyse"),
                self.tr("The selected trials are left out of the analysis, or serve only as a reference."),
            )
