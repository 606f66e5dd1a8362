"""The question beside its answer, and the table of measures."""

from functools import partial
from itertools import groupby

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

from ....controllers.session import Session
from ....controllers.statistics import StatisticsController, StatisticsState
from ....workflow.statistics.presets import Preset
from ....workflow.statistics.query import Query
from ...dialogs.problems import show_problems
from ...form_and_answer import FormAndAnswer
from ...panel import Panel
from ...widgets import no_mnemonic, tooltip
from .answer_page import StatisticsAnswerPage
from .form import QuestionForm
from .measures_page import MeasuresPage

_FORM_WIDTH = 300


class StatisticsPanel(Panel[StatisticsController]):
    def __init__(self, session: Session) -> None:
        super().__init__(StatisticsController(session))
        controller = self.controller
        self.ready = QPushButton(self.tr("Ready-made questions"))
        self.ready.setToolTip(tooltip(self.tr("Fill in the form with a common question, or a paper’s test")))
        self.ready.setMenu(menu := QMenu(self.ready))
        menu.aboutToShow.connect(partial(self._fill_menu, menu))
        self.form, self.page = QuestionForm(), StatisticsAnswerPage(controller)
        self.measures = MeasuresPage(controller)
        self.form.edited.connect(controller.ask)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFixedWidth(round(_FORM_WIDTH * max(self.fontInfo().pixelSize() / 13, 1)))
        self._scroll.setWidget(self.form)
        top = QHBoxLayout()
        top.setContentsMargins(8, 8, 10, 0)
        top.addWidget(self.ready)
        question = QWidget()
        question.setFixedWidth(self._scroll.width())
        left = QVBoxLayout(question)
        left.setContentsMargins(0, 0, 0, 0)
        left.addLayout(top)
        left.addWidget(self._scroll)
        self.testing = FormAndAnswer(question, self.page)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.testing, self.tr("Test a measure"))
        self.tabs.addTab(self.measures, self.tr("Table of measures"))
        self.tabs.currentChanged.connect(
            lambda at: controller.want_table(self.tabs.widget(at) is self.measures)
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(self.tabs)
        controller.not_renewed.connect(lambda problems: show_problems(self.window(), problems))
        self._shown = StatisticsState()
        self.show_state(self._shown)

    def show_state(self, state: StatisticsState) -> None:
        overview, form = state.overview, self.form
        if overview is None:
            form.query = Query()
        elif overview.query and overview is not self._shown.overview:
            form.show_query(overview, overview.query)
        if state.stage != "working":
            form.show_tests(state.asked.finding if state.asked else None)
        self._shown = state
        self.ready.setEnabled(bool(overview and overview.ready))
        form.setEnabled(bool(overview and overview.query))
        # The form is hidden where it could only show another question than the one beside it.
        if state.stage != "working" or form.isHidden() or overview is None:
            fits = state.saved.id == form.query.id if state.saved else bool(form.query.measure)
            form.setVisible(fits and state.stage != "parts")
        self.page.show_state(state)
        self.measures.show_state(state)

    def _ask_ready(self, preset: Preset) -> None:
        self.testing.show_answer()
        self.controller.ask_ready(preset)

    def _fill_menu(self, menu: QMenu) -> None:
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        menu.clear()
        ready = self._shown.overview.ready if self._shown.overview else ()
        for heading, questions in groupby(ready, key=lambda preset: preset.heading):
            # The first heading's questions stand in the menu itself, and the others' in submenus.
            holder = menu if menu.isEmpty() else menu.addMenu(no_mnemonic(heading))
            if holder is menu:
                menu.addSection(no_mnemonic(heading))
            for preset in questions:
                holder.addAction(no_mnemonic(preset.words), partial(self._ask_ready, preset))
            if holder is menu:
                menu.addSeparator()
