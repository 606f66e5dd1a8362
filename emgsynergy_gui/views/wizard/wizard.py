"""The wizard's pages and buttons."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QListWidget,
    QScrollArea,
    QVBoxLayout,
    QWidget,
    QWizard,
    QWizardPage,
)

from ...controllers.processing import ProcessingController
from ...controllers.recipe_preview import PreviewRequest, RecipePreviewController
from ...controllers.session import Session
from ...reports.figures.preview import amplitude_chart, cycles_chart, filters_chart, synergies_chart
from ..dialogs.manual import ManualDialog
from ..widgets import plain_label, tooltip
from .cycle_settings import amplitude_groups, cycle_groups
from .filter_settings import filter_groups
from .form import RecipeForm
from .preview_pane import PreviewPane
from .recipe_list import RecipeList
from .summary import RecipeSummary
from .synergy_settings import synergy_groups

_Button = QWizard.WizardButton
_SIZE = 1240, 680
_SETTINGS_WIDTH = 53  # in digits, so that it follows the font


class _Page(QWizardPage):
    """Settings on the left; the one preview moves to whichever page is shown."""

    def __init__(
        self,
        controller: ProcessingController,
        name: str,
        purpose: str,
        content: QWidget,
        view: PreviewRequest | None,
    ) -> None:
        super().__init__()
        self._controller, self.name, self.content, self.view = controller, name, content, view
        self.body = QHBoxLayout()
        if view:
            scroll = QScrollArea(widgetResizable=True)
            scroll.setWidget(content)
            scroll.setFrameShape(QFrame.Shape.NoFrame)
            scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            scroll.setFixedWidth(_SETTINGS_WIDTH * self.fontMetrics().horizontalAdvance("0"))
            self.body.addWidget(scroll)
        else:
            self.body.addWidget(content)
        header = QHBoxLayout()
        header.setSpacing(14)
        header.addWidget(plain_label(name, bold=True, scale=1.35))
        header.addWidget(plain_label(purpose, wrap=True, muted=True), 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 0, 0, 0)
        layout.setSpacing(10)
        layout.addLayout(header)
        layout.addLayout(self.body, 1)
        self.setFinalPage(True)
        controller.state_changed.connect(self.completeChanged)

    def isComplete(self) -> bool:
        return not self._controller.state.problems


class ProcessingWizard(QWizard):
    """Edits a copy of the project's recipe. Nothing changes until Apply, which is one step to undo."""

    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.controller = ProcessingController(session, self)
        self.setWindowTitle(self.tr("Processing"))
        self.setWizardStyle(QWizard.WizardStyle.ClassicStyle)
        self.recipes = RecipeList(self.controller)
        self.summary = RecipeSummary(
            self.controller, [*filter_groups(), *cycle_groups(), *amplitude_groups(), *synergy_groups()]
        )
        self.preview = PreviewPane(RecipePreviewController(self.controller))
        self.pages = self._make_pages()
        for page in self.pages:
            self.addPage(page)
        self.pages[0].body.addWidget(self.preview, 1)
        self.steps = QListWidget()
        self.steps.setSpacing(4)
        self.steps.addItems([page.name for page in self.pages])
        self.steps.setAccessibleName(self.tr("Steps"))
        self.steps.setFixedWidth(self.steps.sizeHintForColumn(0) + 28)
        self.steps.currentRowChanged.connect(self.setCurrentId)
        self.setSideWidget(self.steps)
        self._make_buttons()
        self.currentIdChanged.connect(self._turned)
        room = self.screen().availableSize()
        self.resize(min(_SIZE[0], room.width() - 20), min(_SIZE[1], room.height() - 50))

    def _make_pages(self) -> list[_Page]:
        controller, signal = self.controller, PreviewRequest("signal", filters_chart)
        return [
            _Page(
                controller,
                self.tr("Recipe"),
                self.tr(
                    "A recipe holds every choice of method. Apply one as it is, "
                    "or adjust it on the next pages."
                ),
                self.recipes,
                signal,
            ),
            _Page(
                controller,
                self.tr("Filters"),
                self.tr(
                    "Clean the raw EMG, then smooth it into an envelope that follows the muscle’s activity."
                ),
                RecipeForm(filter_groups(), controller),
                signal,
            ),
            _Page(
                controller,
                self.tr("Cycles"),
                self.tr("Choose which strides or movements count, and line them up in time."),
                RecipeForm(cycle_groups(), controller),
                PreviewRequest("envelopes", cycles_chart),
            ),
            _Page(
                controller,
                self.tr("Normalisation"),
                self.tr(
                    "Put the muscles on one scale, so that a strong signal does not outweigh a weak one."
                ),
                RecipeForm(amplitude_groups(), controller),
                PreviewRequest("envelopes", amplitude_chart),
            ),
            _Page(
                controller,
                self.tr("Synergies"),
                self.tr("Find the groups of muscles that act together, and decide how many there are."),
                RecipeForm(synergy_groups(), controller),
                PreviewRequest("synergies", synergies_chart),
            ),
            _Page(
                controller,
                self.tr("Summary"),
                self.tr(
                    "The recipe in the words of a paper. Reports add what was particular to each recording."
                ),
                self.summary,
                None,
            ),
        ]

    def _make_buttons(self) -> None:
        options = QWizard.WizardOption
        self.setOptions(
            options.IndependentPages
            | options.HaveHelpButton
            | options.HaveCustomButton1
            | options.HaveNextButtonOnLastPage
        )
        self.setButtonLayout(
            [
                _Button.HelpButton,
                _Button.Stretch,
                _Button.BackButton,
                _Button.NextButton,
                _Button.FinishButton,
                _Button.CustomButton1,
                _Button.CancelButton,
            ]
        )
        self.setButtonText(_Button.FinishButton, self.tr("&Apply"))
        self.setButtonText(_Button.CustomButton1, self.tr("Apply and ana&lyse"))
        self.button(_Button.FinishButton).setToolTip(
            tooltip(self.tr("Use this recipe in the project. Earlier results become out of date."))
        )
        self.button(_Button.CustomButton1).setToolTip(
            tooltip(self.tr("Use this recipe, and find the synergies with it now"))
        )
        self.customButtonClicked.connect(lambda _: self._finish(analyse=True))
        self.helpRequested.connect(self._show_manual)
        QShortcut(QKeySequence(Qt.Key.Key_F1), self).activated.connect(self._show_manual)
        self.controller.state_changed.connect(self._enable_analyse)
        self._enable_analyse()

    def _enable_analyse(self) -> None:
        self.button(_Button.CustomButton1).setEnabled(self.controller.can_analyse)

    def _turned(self, number: int) -> None:
        if number < 0:
            return
        page = self.pages[number]
        with QSignalBlocker(self.steps):
            self.steps.setCurrentRow(number)
        if page.view:
            page.body.addWidget(self.preview, 1)
            self.preview.show()
        self.preview.controller.request(page.view)

    def _show_manual(self) -> None:
        manual = self.findChild(ManualDialog) or ManualDialog(self)
        manual.show_page("factorization" if self.currentPage() is self.pages[-2] else "processing")

    def accept(self) -> None:
        self._finish(analyse=False)

    def _finish(self, *, analyse: bool) -> None:
        if not self.controller.state.problems:
            self.controller.apply(self.summary.named(), analyse=analyse)
            super().accept()

    def done(self, result: int) -> None:
        self.preview.controller.request(None)
        super().done(result)
