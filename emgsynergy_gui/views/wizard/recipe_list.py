"""The recipes to start from: built in, the user's own, and one from a file."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QListWidget, QVBoxLayout, QWidget

from ...analysis.errors import InputError
from ...analysis.recipe import Recipe
from ...controllers.processing import ProcessingController
from ...controllers.settings import last_folder
from ...project.recipes import shipped_recipes
from ..dialogs.question import Role, ask
from ..widgets import Notice, button, tooltip

_LONGEST_DESCRIPTION = 200


class RecipeList(QWidget):
    def __init__(self, controller: ProcessingController) -> None:
        super().__init__()
        self._controller = controller
        self._recipes: list[Recipe] = []
        self._unsaved: Recipe | None = None  # stays listed, so that trying another recipe loses nothing
        self.list = QListWidget()
        self.list.setSpacing(5)
        self.list.setWordWrap(True)
        self.list.setToolTip(tooltip(self.tr("Choosing a recipe sets every page to its values")))
        self.list.setAccessibleName(self.tr("Recipes"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._choose)
        self.notice = Notice()
        self.open_button = button(
            self.tr("Open a file…"), self.tr("Use a recipe that someone shared with you"), self._open
        )
        self.delete_button = button(
            self.tr("Delete…"), self.tr("Delete this recipe of your own"), self._ask_to_delete
        )
        buttons = QHBoxLayout()
        buttons.addWidget(self.open_button)
        buttons.addWidget(self.delete_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        for widget in (self.list, self.notice):
            layout.addWidget(widget, int(widget is self.list))
        layout.addLayout(buttons)
        controller.state_changed.connect(self._refresh)
        self._refresh()
        if controller.state.default is None:
            self.notice.show_text(
                self.tr("Your default recipe is damaged. Set it again on the last page."), "warning"
            )

    def _refresh(self) -> None:
        state = self._controller.state
        current, own, default = state.recipe, state.own, state.default
        known = [*shipped_recipes(), *own]
        known += [default] if default and default not in known else []
        if current not in known:
            self._unsaved = current
        recipes = known + ([self._unsaved] if self._unsaved and self._unsaved not in known else [])
        with QSignalBlocker(self.list):
            if recipes != self._recipes:
                self._recipes = recipes
                self.list.clear()
                self.list.addItems([""] * len(recipes))
            for row, recipe in enumerate(recipes):
                marks = [self.tr("yours")] * (recipe in own) + [self.tr("default")] * (recipe == default)
                unsaved = (
                    "" if recipe in known else self.tr("Not among your recipes. The last page can save it.")
                )
                about = f"{recipe.description[:_LONGEST_DESCRIPTION]} {unsaved}".strip()
                self.list.item(row).setText(f"{' · '.join([recipe.name, *marks])}\n{about}".strip())
            self.list.setCurrentRow(recipes.index(current))
        self.delete_button.setEnabled(current in own)

    def _choose(self, row: int) -> None:
        self.notice.show_text("")
        self._controller.choose(self._recipes[row])

    def _open(self) -> None:
        kinds = self.tr("Recipes (*.toml);;All files (*)")
        chosen, _ = QFileDialog.getOpenFileName(self, self.tr("Open a recipe"), str(last_folder()), kinds)
        if chosen:
            try:
                self._controller.open_file(Path(chosen))
                self.notice.show_text("")
            except InputError as error:
                self.notice.show_text(str(error), "error")

    def _ask_to_delete(self) -> None:
        ask(
            self,
            self.tr("Delete the recipe “{name}”?").format(name=self._controller.state.recipe.name),
            self.tr("Projects that use it keep their own copy."),
            [
                (self.tr("Keep"), Role.RejectRole, None),
                (self.tr("Delete"), Role.DestructiveRole, self._delete),
            ],
        )

    def _delete(self) -> None:
        try:
            self._controller.delete()
        except InputError as error:
            self.notice.show_text(str(error), "error")
