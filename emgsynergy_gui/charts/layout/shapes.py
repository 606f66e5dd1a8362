"""What a laid-out chart consists of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...analysis.recording import Array
from ..chart import INK, MUTED

FONT_SIZE = 12.0
LINE_HEIGHT = 1.25  # of the font size


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def corners(self) -> Array:
        return rectangle(self.left, self.top, self.right, self.bottom)

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.width + 2 * by, self.height + 2 * by)


@dataclass(frozen=True, eq=False)
class Outlines:
    """Lines or polygons in one style. Each part is points × 2."""

    parts: Sequence[Array]
    stroke: str = ""
    fill: str = ""
    width: float = 1.0
    opacity: float = 1.0
    dashed: bool = False
    clip: Box | None = None


@dataclass(frozen=True)
class Text:
    """One line. (x, y) is at half its height and `anchor` of its length; it turns anticlockwise there."""

    x: float
    y: float
    text: str
    color: str
    size: float = FONT_SIZE
    anchor: float = 0.0
    angle: float = 0.0
    bold: bool = False
    whole: str = ""  # the text before it was shortened


Shape = Outlines | Text


@dataclass(frozen=True)
class Frame:
    """The data area of a plot. `x` runs from its left edge to its right, `y` from bottom to top."""

    box: Box
    x: tuple[float, float]
    y: tuple[float, float]

    def across(self, x: Array | float) -> Array:
        return self.box.left + (np.asarray(x, float) - self.x[0]) / (self.x[1] - self.x[0]) * self.box.width

    def down(self, y: Array | float) -> Array:
        share = (np.asarray(y, float) - self.y[0]) / (self.y[1] - self.y[0])
        return self.box.bottom - share * self.box.height

    def points(self, x: Array, y: Array) -> Array:
        return np.column_stack(np.broadcast_arrays(self.across(x), self.down(y)))

    def values_at(self, across: float, down: float) -> tuple[float, float]:
        return (
            self.x[0] + (across - self.box.left) / self.box.width * (self.x[1] - self.x[0]),
            self.y[0] + (self.box.bottom - down) / self.box.height * (self.y[1] - self.y[0]),
        )


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    shapes: tuple[Shape, ...]
    frames: dict[tuple[int, int], Frame]  # by row and column


@dataclass(frozen=True)
class Theme:
    ink: str = "#1c2430"
    paper: str = "#ffffff"

    @property
    def muted(self) -> str:
        return blend(self.paper, self.ink, 0.55)

    @property
    def quiet_text(self) -> str:
        return blend(self.paper, self.ink, 0.76)

    @property
    def axis(self) -> str:
        return blend(self.paper, self.ink, 0.42)

    @property
    def grid(self) -> str:
        return blend(self.paper, self.ink, 0.1)

    def color(self, name: str) -> str:
        """A mark's colour, lightened on dark paper."""
        if name in (INK, MUTED):
            return self.ink if name == INK else self.muted
        return blend(name, "#ffffff", 0.18) if brightness(self.paper) < 0.5 else name

    def text_color(self, name: str) -> str:
        """Pale colours that suit a bar are too faint for letters."""
        return blend(self.color(name), self.ink, 0.22)


def rectangle(left: float, top: float, right: float, bottom: float) -> Array:
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)], dtype=float)


def segment(x0: float | Array, y0: float | Array, x1: float | Array, y1: float | Array) -> Array:
    return np.array([(x0, y0), (x1, y1)], dtype=float)


def channels(color: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(color[1:7]))


def blend(start: str, end: str, share: float) -> str:
    mixed = (round(a + (b - a) * share) for a, b in zip(channels(start), channels(end), strict=True))
    return "#" + bytes(mixed).hex()


def brightness(color: str) -> float:
    red, green, blue = channels(color)
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255
