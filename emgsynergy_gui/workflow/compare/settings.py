"""A question's settings as plain values, from which the window and the command each build their own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...analysis.errors import InputError
from .words import UNLABELLED

Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Setting:
    key: str
    label: str
    tooltip: str
    value: Any
    options: dict[str, str] = field(default_factory=dict)  # value → words; a list value takes several
    limits: tuple[float, float] = (0, 0)  # of a number
    zero_means: str = ""  # shown in place of 0
    advanced: bool = False
    is_file: bool = False


class Form:
    """Collects the settings one by one, so that later ones can depend on the values of earlier ones.

    A wanted value that does not suit the study gives way to the default, and is noted in `refused`.
    """

    def __init__(self, wanted: Settings) -> None:
        self._wanted = wanted
        self.settings: list[Setting] = []
        self.refused: list[InputError] = []
        self.missing: InputError | None = None  # what the study lacks for this question
        self.advanced = False  # applies to the settings added from now on

    @property
    def values(self) -> dict[str, Any]:
        return {setting.key: setting.value for setting in self.settings}

    def choice(
        self, key: str, label: str, tooltip: str, options: Mapping[str, str], default: str | None = None
    ) -> str:
        value = next(iter(options)) if default is None else default
        if key in self._wanted:
            found = _option(self._wanted[key], options)
            if found is None:
                self._refuse(key, label, f"Choose from: {_listed(options)}.")
            value = value if found is None else found
        self.settings.append(Setting(key, label, tooltip, value, dict(options), advanced=self.advanced))
        return value

    def several(
        self, key: str, label: str, tooltip: str, options: Mapping[str, str], default: Sequence[str]
    ) -> list[str]:
        value = list(default)
        if key in self._wanted:
            wanted = self._wanted[key]
            if isinstance(wanted, str):
                whole = _option(wanted, options) is not None
                wanted = [wanted] if whole else [part.strip() for part in wanted.split(",") if part.strip()]
            found = [_option(item, options) for item in wanted]
            if None in found:
                self._refuse(key, label, f"Choose from: {_listed(options)}.")
            else:
                value = [option for option in options if option in found]
        self.settings.append(Setting(key, label, tooltip, value, dict(options), advanced=self.advanced))
        return value

    def number(
        self,
        key: str,
        label: str,
        tooltip: str,
        default: float,
        limits: tuple[float, float],
        zero_means: str = "",
    ) -> None:
        """Takes whole numbers only if the default is an int."""
        value, whole = default, isinstance(default, int)
        try:
            number = float(self._wanted.get(key, default))
        except (TypeError, ValueError):
            number = float("nan")
        if limits[0] <= number <= limits[1] and (not whole or number.is_integer()):
            value = int(number) if whole else number
        else:
            self._refuse(key, label, f"Give a {'whole ' * whole}number from {limits[0]} to {limits[1]}.")
        self.settings.append(Setting(key, label, tooltip, value, {}, limits, zero_means, self.advanced))

    def flag(self, key: str, label: str, tooltip: str, default: bool) -> None:
        value = {"yes": True, "true": True, "no": False, "false": False}.get(
            str(self._wanted.get(key, default)).lower()
        )
        if value is None:
            self._refuse(key, label, "Give yes or no.")
        self.settings.append(
            Setting(key, label, tooltip, default if value is None else value, advanced=self.advanced)
        )

    def file(self, key: str, label: str, tooltip: str) -> None:
        path = str(self._wanted.get(key, ""))
        self.settings.append(Setting(key, label, tooltip, path, advanced=self.advanced, is_file=True))

    def _refuse(self, key: str, label: str, remedy: str) -> None:
        self.refused.append(InputError(f"“{label}” cannot be {self._wanted[key]} in this study.", "", remedy))


def as_options(labels: Sequence[str]) -> dict[str, str]:
    return {label: label or UNLABELLED for label in labels}


def _option(wanted: object, options: Mapping[str, str]) -> str | None:
    """The option with this value or these words."""
    if str(wanted) in options:
        return str(wanted)
    return next((value for value, words in options.items() if words == wanted), None)


def _listed(options: Mapping[str, str]) -> str:
    return "; ".join(options.values())
