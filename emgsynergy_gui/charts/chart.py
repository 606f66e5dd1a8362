"""Figures as plain values. Each is described once, then drawn on screen and in print alike."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, GetPydanticSchema
from pydantic_core import core_schema

from ..analysis.recording import Array

# A colour is "#rrggbb", or one of these two, which follow the theme.
INK = "ink"
MUTED = "muted"
# Okabe and Ito's colours for colour-blind readers, then darker ones.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#7A68C8", "#8C8C2E")
SIDE_COLORS = {"left": "#D55E00", "right": "#0072B2", None: "#7F7F7F"}


def palette_color(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def _to_lists(values: Any) -> Any:
    array = np.asarray(values, dtype=float)
    return np.where(np.isfinite(array), array, None).tolist()  # type: ignore[call-overload]


Numbers = Annotated[
    Array,
    GetPydanticSchema(
        lambda _type, _handler: core_schema.no_info_plain_validator_function(
            lambda values: np.array(values, dtype=float),
            serialization=core_schema.plain_serializer_function_ser_schema(_to_lists),
        )
    ),
]


@dataclass(frozen=True, eq=False)
class Bars:
    x: Numbers
    heights: Numbers
    color: str = INK
    width: float = 0.7
    opacity: float = 1.0
    hollow: bool = False
    bottoms: Numbers | None = None
    label: str = ""  # a mark with a label appears in the legend
    kind: Literal["bars"] = "bars"


@dataclass(frozen=True, eq=False)
class Whiskers:
    x: Numbers
    low: Numbers
    high: Numbers
    color: str = INK
    label: str = ""
    kind: Literal["whiskers"] = "whiskers"


@dataclass(frozen=True, eq=False)
class Line:
    x: Numbers
    y: Numbers  # one line, or several as rows; NaN breaks a line
    color: str = INK
    width: float = 1.5
    opacity: float = 1.0
    dashed: bool = False
    label: str = ""
    kind: Literal["line"] = "line"


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves. Upright, as for a violin, `along` is y and the bounds are x."""

    along: Numbers
    low: Numbers
    high: Numbers
    color: str = MUTED
    opacity: float = 0.25
    upright: bool = False
    label: str = ""
    kind: Literal["band"] = "band"


@dataclass(frozen=True, eq=False)
class Points:
    x: Numbers
    y: Numbers
    color: str = INK
    size: float = 6.0
    opacity: float = 1.0
    hollow: bool = False
    shape: Literal["circle", "square", "triangle", "cross"] = "circle"
    label: str = ""
    kind: Literal["points"] = "points"


@dataclass(frozen=True, eq=False)
class Heatmap:
    """Cell (row, column) is centred on y = row, x = column, with row 0 at the top."""

    values: Numbers
    low: float
    high: float
    diverging: bool = False
    bands: tuple[float, ...] = ()  # inner edges, for steps of colour in place of a ramp
    digits: int | None = 2  # printed in each cell; None prints nothing
    label: str = ""  # of the colour scale
    kind: Literal["heatmap"] = "heatmap"


@dataclass(frozen=True)
class Rule:
    """A straight line across the whole plot."""

    at: float
    vertical: bool = True
    color: str = MUTED
    dashed: bool = True
    label: str = ""
    kind: Literal["rule"] = "rule"


@dataclass(frozen=True)
class Span:
    """A shaded stretch of the x axis."""

    start: float
    end: float
    color: str = MUTED
    opacity: float = 0.2
    label: str = ""
    kind: Literal["span"] = "span"


Mark = Annotated[Bars | Whiskers | Line | Band | Points | Heatmap | Rule | Span, Field(discriminator="kind")]


@dataclass(frozen=True)
class Axis:
    label: str = ""
    limits: tuple[float, float] | None = None
    categories: tuple[str, ...] = ()  # named ticks at 0, 1, 2…; slanted or shortened to fit
    ticks: tuple[float, ...] = ()  # blank: chosen automatically
    tick_labels: bool = True


@dataclass(frozen=True)
class Plot:
    marks: tuple[Mark, ...]
    x: Axis = Axis()
    y: Axis = Axis()
    title: str = ""
    title_color: str = INK


@dataclass(frozen=True)
class Chart:
    """A grid of plots with one legend. Every text is shown as typed, never as markup."""

    rows: tuple[tuple[Plot | None, ...], ...]
    title: str = ""
    caption: str = ""
    column_widths: tuple[float, ...] = ()  # relative; blank for equal columns
    row_height_mm: float = 45.0  # in print; on screen it sets the least height before scrolling
    kind: Literal["chart"] = "chart"
