"""Units and numbers as they are read off a plot."""

import math

from ..analysis.pipeline import volts_per_unit


def readable_unit(unit: str, size: float) -> tuple[float, str]:
    """A factor and a unit (µV, mV or V) in which values of about `size` need no exponent.

    Any unit that is not a voltage is left as it is.
    """
    volts = volts_per_unit(unit)
    if volts is None:
        return 1.0, unit
    size = abs(size) * volts
    per_volt, name = (1.0, "V") if size >= 2 else (1e3, "mV") if size >= 2e-3 else (1e6, "µV")
    return volts * per_volt, name


def round_length(most: float) -> float:
    """The largest of 1, 2, 5, 10, 20… or their tenths that is at most `most`, for a scale bar."""
    power = 10.0 ** math.floor(math.log10(most))
    return next((factor * power for factor in (5, 2) if factor * power <= most), power)


def value_text(value: float, extent: float, unit: str = "") -> str:
    """With the decimals that tell neighbouring pixels apart on an axis that spans `extent`."""
    decimals = min(max(math.ceil(-math.log10(abs(extent) / 300)), 0), 12) if extent else 2
    number = f"{value:z.{0 if value == round(value) else decimals}f}".replace("-", "−")
    return f"{number} {unit}".strip()
