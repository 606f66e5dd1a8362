"""The Muscles panel: each muscle over the gait cycle, left beside right."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from ...controllers.muscles import MusclesController, MusclesPage, MusclesState
from ...controllers.session import Session
from ..panel import Panel
from ..plots.chart_view import ChartView
from ..plots.section_view import SectionView, text_label
from ..widgets import EmptyState, Notice, clear_layout, go_to_text, plain_label


class MusclesPanel(Panel[MusclesController]):
    def __init__(self, session: Session) -> None:
        super().__init__(MusclesController(session))
        self._page: MusclesPage | None = None
        self.title = plain_label(wrap=True, bold=True, scale=1.15)
        self.walks = QComboBox()
        self.walks.setAccessibleName(self.tr("Person, visit and condition"))
        self.walks.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName(self.tr("What to show"))
        for name in (self.tr("Envelopes"), self.tr("Raw EMG"), self.tr("Strides and co-contraction")):
            self.tabs.addTab(name)
        self.said = QWidget()
        self._said_layout = QVBoxLayout(self.said)
        self._said_layout.setContentsMargins(0, 0, 0, 0)
        self._said_layout.setSpacing(3)
        self.chart, self.measures, self.empty = ChartView(), SectionView(), EmptyState()
        self._body = QStackedWidget()
        for widget in (self.empty, self.chart, self.measures):
            self._body.addWidget(widget)

        top = QHBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.walks, 1)
        top.addWidget(self.tabs)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 6, 10, 6)
        layout.addLayout(top)
        layout.addWidget(self.said)
        layout.addWidget(self._body, 1)

        self.walks.activated.connect(self.controller.choose)
        self.tabs.currentChanged.connect(self._show_tab)
        self.chart.muscle_clicked.connect(self.controller.open_recording)
        self.chart.cycle_clicked.connect(self.controller.open_recording)

    def show_state(self, state: MusclesState) -> None:
        self.title.setText(state.walks[state.shown] if state.walks else "")
        self.title.setVisible(len(state.walks) < 2)
        self.walks.setVisible(len(state.walks) > 1)
        self.walks.clear()
        self.walks.addItems(state.walks)
        self.walks.setCurrentIndex(state.shown)
        self._page = state.page
        self.tabs.setVisible(state.page is not None)
        clear_layout(self._said_layout)
        if state.page is None:
            self._show_empty(state)
            return
        for paragraph in state.page.said:
            warning = paragraph.tone == "warning"
            said = Notice(paragraph.text, "warning") if warning else text_label(paragraph.text)
            self._said_layout.addWidget(said)
            said.show()  # now, so that the chart is laid out once, at its final size
        self.measures.set_section(state.page.measures)
        self.tabs.setTabVisible(2, bool(state.page.measures.blocks))
        self._show_tab()

    def _show_tab(self) -> None:
        if self._page is None:
            return
        chart = (self._page.envelopes, self._page.raw, None)[self.tabs.currentIndex()]
        self._body.setCurrentWidget(self.chart if chart else self.measures)
        if chart:
            self.chart.set_chart(chart)

    def _show_empty(self, state: MusclesState) -> None:
        self._body.setCurrentWidget(self.empty)
        show = self.empty.show_text
        if state.working:
            show(self.tr("Working…"))
        elif state.needs_analysis:
            detail = self.tr("Analyse to see each muscle over the gait cycle, and when it is on.")
            show(
                self.tr("This walk has not been analysed as it is now"),
                detail,
                self.tr("Analyse"),
                self.controller.analyse,
            )
        elif problem := state.problem:
            go = partial(self.controller.go_to, problem.place)
            show(problem.headline, f"{problem.cause} {problem.remedy}".strip(), go_to_text(problem.place), go)
        elif state.not_walking:
            detail = self.tr("These cycles do not begin at foot strikes. Synergies shows their envelopes.")
            go = partial(self.controller.go_to, "synergies")
            show(self.tr("This page is for walking"), detail, go_to_text("synergies"), go)
        else:
            show(
                self.tr("No walk to show"), self.tr("Import a recording, or select a trial that is included.")
            )
