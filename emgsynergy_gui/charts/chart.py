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


@dataclass(frozen=True)
class RecordingLink:
    """Names a muscle or a cycle on screen, and says where in the recordings a click on it leads."""

    name: str  # shown when pointed at; bars of one name light up together
    trial_id: str = ""  # blank where there is no recording to open
    channel_key: str = ""
    seconds: float | None = None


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
    muscles: tuple[RecordingLink, ...] = ()  # one a bar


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
    cycles: tuple[RecordingLink, ...] = ()  # one a row of y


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
    names: tuple[str, ...] = ()  # one a point, such as whose value it is; shown when pointed at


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


@dataclass(frozen=True)
class TextMark:
    """One line of text at a point of the plot. It is moved as far as is needed to stay inside the plot."""

    x: float
    y: float
    text: str
    color: str = INK
    align: Literal["left", "centre", "right"] = "centre"  # the part of the text that is at x
    place: Literal["above", "on", "below"] = "on"  # where the text is, relative to y
    bold: bool = False
    label: str = ""
    kind: Literal["text"] = "text"


@dataclass(frozen=True)
class Bracket:
    """Joins two places on the x axis at height y, with a text such as "*" or "p = 0.02" above it."""

    start: float
    end: float
    y: float
    text: str = ""
    color: str = INK
    label: str = ""
    kind: Literal["bracket"] = "bracket"


Mark = Annotated[
    Bars | Whiskers | Line | Band | Points | Heatmap | Rule | Span | TextMark | Bracket,
    Field(discriminator="kind"),
]


@dataclass(frozen=True)
class Axis:
    label: str = ""
    limits: tuple[float, float] | None = None
    categories: tuple[str, ...] = ()  # named ticks at 0, 1, 2…; slanted or shortened to fit
    ticks: tuple[float, ...] = ()  # blank: chosen automatically
    tick_labels: bool = True
    unit: str = ""  # follows a value that is pointed at; blank takes it from a label such as "Time (s)"
    hidden: bool = False  # no line, grid, ticks or labels


@dataclass(frozen=True)
class Plot:
    """On screen, the plots of a chart whose numeric x axes have the same range zoom together.

    A polar plot takes Line, Points, Band and TextMark, with x in degrees anticlockwise from the right and y
    as the radius. `x.ticks` are its spokes, named by `x.categories`; `y.ticks` and `y.limits` set its rings.
    Repeat a line's first point to close it.
    """

    marks: tuple[Mark, ...]
    x: Axis = Axis()
    y: Axis = Axis()
    title: str = ""
    title_color: str = INK
    equal_scales: bool = False  # a unit is as long on x as on y
    polar: bool = False
    muscle: RecordingLink | None = None  # where the whole plot shows one muscle


@dataclass(frozen=True)
class Chart:
    """A grid of plots with one legend. Every text is shown as typed, never as markup."""

    rows: tuple[tuple[Plot | None, ...], ...]
    title: str = ""
    caption: str = ""
    column_widths: tuple[float, ...] = ()  # relative; blank for equal columns
    row_height_mm: float = 45.0  # in print; on screen it sets the least height before scrolling
    kind: Literal["chart"] = "chart"
