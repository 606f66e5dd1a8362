"""Recipes as TOML files: those that ship, the user's own, and which is the default."""

import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from ..analysis.bundled import RESOURCES
from ..analysis.errors import InputError
from ..analysis.recipe import RECIPE_FORMAT, Recipe
from .folders import replacing, safe_file_name, user_folder

_SHIPPED = (
    "clinical-gait",
    "oscari-2016",
    "banks-2017",
    "cheung-2009",
    "jacobs-2018",
    "santuz-2017",
    "reaching-phasic",
    "gait-each-muscle",
)
_LARGEST_BYTES = 1 << 20
_MOST_FAULTS = 5


@cache
def shipped_recipes() -> tuple[Recipe, ...]:
    return tuple(read_recipe(RESOURCES / "recipes" / f"{name}.toml") for name in _SHIPPED)


def _own_files() -> dict[Path, Recipe]:
    recipes = {}
    for path in sorted(user_folder("recipes").glob("*.toml")):
        with suppress(InputError):
            recipes[path] = read_recipe(path)
    return recipes


def own_recipes() -> tuple[Recipe, ...]:
    """The user's saved recipes. One that no longer reads is passed over here and explained when opened."""
    return tuple(_own_files().values())


def find_recipe(name_or_path: str) -> Recipe:
    known = {recipe.name: recipe for recipe in (*own_recipes(), *shipped_recipes())}
    if name_or_path in known:
        return known[name_or_path]
    if name_or_path.lower().endswith(".toml") or Path(name_or_path).is_file():
        return read_recipe(Path(name_or_path))
    raise InputError(
        f"There is no recipe called “{name_or_path}”.",
        "",
        f"Name a .toml file or one of: {', '.join(known)}.",
    )


def explain(faults: Iterable[Mapping[str, Any]]) -> str:
    """What is wrong with a recipe's values, from a ValidationError's `errors()`, a sentence each."""
    sentences = []
    for fault in faults:
        if fault["type"] == "value_error":
            sentences.append(fault["msg"].removeprefix("Value error, "))
        else:
            reason = "no such setting" if fault["type"] == "extra_forbidden" else fault["msg"].lower()
            sentences.append(f"{'.'.join(map(str, fault['loc']))}: {reason}.")
    return " ".join(sentences[:_MOST_FAULTS])


def read_recipe(path: Path) -> Recipe:
    headline = f"The recipe {path.name} could not be read."
    remedy = "Correct the file, or save the recipe again from the processing wizard."
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise InputError(headline, "It is far too large to be a recipe.", "Choose a recipe's .toml file.")
        data = path.read_bytes()
        values = tomllib.loads(
            data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
        if isinstance(values.get("format"), int) and values["format"] > RECIPE_FORMAT:
            raise InputError(headline, "A newer version of EMG Synergy wrote it.", "Update EMG Synergy.")
        if not values:
            raise InputError(headline, "It is empty.", remedy)
        return _scaled_inside_cycles(Recipe.model_validate({"name": path.stem, **values}))
    except OSError as error:
        raise InputError(
            headline, f"The system says: {error.strerror}.", "Check its name and folder."
        ) from error
    except InputError:
        raise
    except ValidationError as error:
        raise InputError(headline, explain(error.errors()), remedy) from error
    except (ValueError, RecursionError) as error:
        raise InputError(headline, f"It is not valid TOML: {error}.", remedy) from error


def _scaled_inside_cycles(recipe: Recipe) -> Recipe:
    """A hand-written recipe takes its scale from the cycles unless it says otherwise.

    One that version 0.1 saved states every other setting, and keeps the whole trial that it used.
    """
    stated = recipe.amplitude.model_fields_set
    says = "inside_cycles" in stated or stated >= {"method", "scope", "window_ms", "reference_condition"}
    if says or recipe.amplitude.method not in ("range", "moving_mean_max"):
        return recipe
    return recipe.with_choices(amplitude={"inside_cycles": True})


def write_recipe(recipe: Recipe, path: Path) -> None:
    with replacing(path) as temporary:
        temporary.write_text(tomli_w.dumps(recipe.model_dump()), encoding="utf-8")


def save_own_recipe(recipe: Recipe) -> None:
    """Replaces the user's recipe of that name, and no other whose name gives the same file name."""
    if recipe.name.casefold() in _SHIPPED:
        raise InputError(
            f"“{recipe.name}” is the name of a built-in recipe.", "", "Give your recipe a name of its own."
        )
    own = [path for path, saved in _own_files().items() if saved.name == recipe.name]
    folder, stem = user_folder("recipes"), safe_file_name(recipe.name)
    paths = (folder / f"{stem}{f' ({number})' if number > 1 else ''}.toml" for number in count(1))
    write_recipe(recipe, own[0] if own else next(path for path in paths if not path.exists()))
    with suppress(InputError):  # a damaged default has no name to compare
        if default_recipe().name == recipe.name:
            set_default_recipe(recipe)


def delete_own_recipe(name: str) -> None:
    """If it was the default, the built-in default returns."""
    for path, saved in _own_files().items():
        if saved.name == name:
            _remove(path)
    with suppress(InputError):
        if default_recipe().name == name:
            _remove(_default_path())


def _remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path.name} could not be deleted.",
            f"The system says: {error.strerror}.",
            f"Delete it yourself from {path.parent}.",
        ) from error


def _default_path() -> Path:
    return user_folder() / "default-recipe.toml"


def set_default_recipe(recipe: Recipe) -> None:
    """Choosing the built-in default also brings back the one for reaching."""
    if recipe == shipped_recipes()[0]:
        _remove(_default_path())
    else:
        write_recipe(recipe, _default_path())


def default_recipe(*, reaching: bool = False) -> Recipe:
    """The user's default if one is set, else the shipped one for the activity."""
    path = _default_path()
    return read_recipe(path) if path.exists() else shipped_recipes()[1 if reaching else 0]
