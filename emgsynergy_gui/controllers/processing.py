"""The processing wizard: a recipe being edited, and applying or keeping it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import QObject, Signal

from ..analysis.errors import InputError
from ..analysis.recipe import Recipe
from ..project import recipes
from ..project.study import Study
from ..workflow.segmentation.events import follow_recipe
from .session import Session

# Part of the saved name, so not translated. A changed recipe must not pass for the published one.
CHANGED = " (changed)"
_USUAL_ORDERS = {True: 50, False: 4}  # by whether the filter is a FIR


@dataclass(frozen=True)
class ProcessingState:
    recipe: Recipe  # the last possible one
    origin: Recipe  # what it was changed from
    values: Mapping[str, Any]  # by section and setting, as typed; they may for a moment be impossible
    problems: Mapping[str, str]  # by section
    own: tuple[Recipe, ...]  # the user's saved recipes
    default: Recipe | None  # None if its file is damaged

    def get(self, path: str) -> Any:
        """The value of "section.setting"."""
        section, name = path.split(".")
        return self.values[section][name]


class ProcessingController(QObject):
    """Edits a copy of the project's recipe. The methods that touch files raise InputError."""

    state_changed = Signal(object)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.choose(session.study.recipe)

    def _publish(self, state: ProcessingState) -> None:
        self.state = state
        self.state_changed.emit(state)

    @property
    def can_analyse(self) -> bool:
        return bool(self.session.study.trials) and not self.state.problems

    def choose(self, recipe: Recipe) -> None:
        own, default = recipes.own_recipes(), None
        with suppress(InputError):
            default = recipes.default_recipe()
        name = recipe.name.removesuffix(CHANGED)
        namesakes = [known for known in (*recipes.shipped_recipes(), *own) if known.name == name]
        origin = namesakes[0] if namesakes and name != recipe.name else recipe
        self._publish(ProcessingState(recipe, origin, recipe.model_dump(), {}, own, default))

    def set(self, path: str, value: Any) -> None:
        state, (section, name) = self.state, path.split(".")
        old = state.values[section]
        if old[name] == value:
            return
        new = {**old, name: value}
        if "order" in old and name in ("kind", "method") and (old[name] == "fir") != (value == "fir"):
            new["order"] = _USUAL_ORDERS[value == "fir"]  # no order suits both kinds
        state = replace(state, values={**state.values, section: new}, problems={})
        try:
            recipe = Recipe.model_validate(state.values)
        except ValidationError as error:
            # A fault of the whole recipe has no place: it lies between the timing and the structure.
            problems = {
                str(place): recipes.explain([fault])
                for fault in error.errors()
                for place in fault["loc"][:1] or ("cycles", "factorization")
            }
            self._publish(replace(state, problems=problems))
            return
        words = {"name": state.origin.name.removesuffix(CHANGED) + CHANGED, "description": ""}
        same = recipe.same_choices(state.origin)
        self._publish(replace(state, recipe=state.origin if same else recipe.model_copy(update=words)))

    def open_file(self, path: Path) -> None:
        self.choose(recipes.read_recipe(path))

    def save(self, recipe: Recipe) -> None:
        self._keep(recipes.save_own_recipe, recipe)

    def share(self, recipe: Recipe, path: Path) -> None:
        self._keep(lambda kept: recipes.write_recipe(kept, path), recipe)

    def make_default(self, recipe: Recipe) -> None:
        self._keep(recipes.set_default_recipe, recipe)

    def delete(self) -> None:
        self._keep(lambda recipe: recipes.delete_own_recipe(recipe.name), self.state.recipe)

    def _keep(self, write: Callable[[Recipe], None], recipe: Recipe) -> None:
        write(recipe)
        self.choose(recipe)

    def apply(self, recipe: Recipe, *, analyse: bool) -> None:
        """Events that the new thresholds move change in the same step, so that undo restores both."""
        session, before = self.session, self.session.study
        step = self.tr("Change the processing")  # the wizard may be gone when the events are found

        def finish(followed: Study) -> None:
            # A trial that was edited while events were being detected is another object, and keeps its edit.
            moved = dict(zip(before.trials, followed.trials, strict=True))
            if recipe != session.study.recipe:
                session.edit(
                    step,
                    lambda now: replace(
                        now, recipe=recipe, trials=tuple(moved.get(t, t) for t in now.trials)
                    ),
                )
            if analyse:
                session.panel_wanted.emit("synergies")
                session.analysis_wanted.emit()

        if recipe.events == before.recipe.events:
            finish(before)
        else:
            project = session.project.with_study(replace(before, recipe=recipe))
            session.jobs.start(
                self.tr("Detecting events"),
                lambda progress: follow_recipe(project, progress),
                finish,
                key="recipe",
            )
