"""The methods paragraph, and the ways to keep a recipe: save, share, or make it the default."""

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ...analysis.errors import InputError
from ...analysis.recipe import Recipe
from ...controllers.processing import ProcessingController
from ...controllers.settings import last_folder
from ...project.folders import safe_file_name
from ...workflow.synergies.methods_text import methods_paragraph
from ..dialogs.question import Role, ask
from ..plots.saving import ask_where
from ..widgets import Notice, button, plain_label, tooltip
from .form import Group


class RecipeSummary(QWidget):
    def __init__(self, controller: ProcessingController, groups: Sequence[Group]) -> None:
        super().__init__()
        self._controller, self._groups = controller, groups
        self.changes = QListWidget()
        self.changes.setSpacing(2)
        self.changes.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.changes.setAccessibleName(self.tr("Your changes"))
        self.paragraph = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.paragraph.setAccessibleName(self.tr("Methods paragraph"))
        self.paragraph.setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse | Qt.TextInteractionFlag.TextSelectableByKeyboard
        )
        self.paragraph.setFont(plain_label(scale=1.2).font())
        self.paragraph.document().setDocumentMargin(14)
        self.copy_button = button(
            self.tr("Copy the paragraph"), self.tr("Copy it for a paper or a protocol"), self._copy
        )
        self.name, self.description = QLineEdit(maxLength=100), QLineEdit()
        self.name.setToolTip(
            tooltip(self.tr("The name under which the recipe is saved, shared and reported"))
        )
        self.description.setToolTip(tooltip(self.tr("What the recipe is for, shown in the list of recipes")))
        self.save_button = button(
            self.tr("Save to my recipes"),
            self.tr("Keep it on this computer for other projects"),
            self._ask_to_save,
        )
        self.share_button = button(
            self.tr("Share as a file…"), self.tr("Write a small file that a colleague can open"), self._share
        )
        self.default_button = button(
            self.tr("Make it my default"),
            self.tr("New projects will start with this recipe"),
            self._make_default,
        )
        self.notice = Notice()
        self._lay_out()
        controller.state_changed.connect(self._refresh)
        self._refresh()

    def _lay_out(self) -> None:
        header, actions, names = QHBoxLayout(), QHBoxLayout(), QFormLayout()
        header.addWidget(plain_label(self.tr("Methods"), bold=True), 1)
        header.addWidget(self.copy_button)
        names.addRow(self.tr("Name"), self.name)
        names.addRow(self.tr("Description"), self.description)
        for action in (self.save_button, self.share_button, self.default_button):
            actions.addWidget(action)
        actions.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(header)
        layout.addWidget(self.paragraph, 5)
        layout.addWidget(plain_label(self.tr("Your changes"), bold=True))
        layout.addWidget(self.changes, 2)
        layout.addWidget(self.notice)
        layout.addSpacing(6)
        layout.addWidget(plain_label(self.tr("Keep this recipe"), bold=True))
        layout.addLayout(names)
        layout.addLayout(actions)

    def _refresh(self) -> None:
        recipe, problems = self._controller.state.recipe, self._controller.state.problems
        self.paragraph.setPlainText("" if problems else methods_paragraph(recipe))
        self.notice.show_text(next(iter(problems.values()), ""), "error")
        for action in (self.copy_button, self.save_button, self.share_button, self.default_button):
            action.setEnabled(not problems)
        self.name.setText(recipe.name)
        self.description.setText(recipe.description)
        self.description.setCursorPosition(0)
        self.changes.clear()
        self.changes.addItems(
            list(self._differences())
            or [self.tr("None: this is “{name}” as it stands.").format(name=recipe.name)]
        )

    def _differences(self) -> Iterator[str]:
        for group in self._groups:
            for setting in group.settings:
                before, now = (
                    attrgetter(setting.path)(self._controller.state.origin),
                    self._controller.state.get(setting.path),
                )
                if before != now:
                    words = self.tr("{group} · {setting}: {now} in place of {before}")
                    yield words.format(
                        group=group.title,
                        setting=setting.label,
                        now=setting.in_words(now),
                        before=setting.in_words(before),
                    )

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.paragraph.toPlainText())
        self.notice.show_text(self.tr("The paragraph is on the clipboard."), "good")

    def named(self) -> Recipe:
        """The recipe under the name and description that are typed here."""
        name = self.name.text().strip() or self._controller.state.recipe.name
        return self._controller.state.recipe.with_choices(
            name=name, description=self.description.text().strip()
        )

    def _keep(self, write: Callable[[Recipe], None], done: str) -> None:
        recipe = self.named()
        try:
            write(recipe)
        except InputError as error:
            self.notice.show_text(str(error), "error")
            return
        self.notice.show_text(done, "good")

    def _ask_to_save(self) -> None:
        recipe = self.named()

        def save() -> None:
            self._keep(self._controller.save, self.tr("Saved. It is now in the list on the first page."))

        if any(own.name == recipe.name and own != recipe for own in self._controller.state.own):
            ask(
                self,
                self.tr("Replace your recipe “{name}”?").format(name=recipe.name),
                self.tr("Projects that use it keep their own copy."),
                [(self.tr("Cancel"), Role.RejectRole, None), (self.tr("Replace"), Role.AcceptRole, save)],
            )
        else:
            save()

    def _share(self) -> None:
        if path := ask_where(self, last_folder() / f"{safe_file_name(self.named().name)}.toml"):
            done = self.tr("{file} is written. A colleague opens it on this wizard’s first page.")
            self._keep(lambda recipe: self._controller.share(recipe, path), done.format(file=path.name))

    def _make_default(self) -> None:
        self._keep(self._controller.make_default, self.tr("New projects will start with this recipe."))
