"""Fits text to the room it has."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from .shapes import FONT_SIZE, Theme

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


@lru_cache(maxsize=8192)
def one_line(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text).strip()


@dataclass(frozen=True)
class Style:
    """All that differs between drawers."""

    theme: Theme
    measure: Callable[[str, bool], float]  # the width of a text, plain or bold, at font size 1

    def width(self, text: str, size: float = FONT_SIZE, bold: bool = False) -> float:
        return self.measure(one_line(text), bold) * size

    def shorten(self, text: str, room: float, size: float = FONT_SIZE, bold: bool = False) -> str:
        """Drops the middle, since names that start alike often differ at the end."""
        text = one_line(text)
        width = self.width(text, size, bold)
        if width <= room + 0.01:
            return text
        for kept in range(min(len(text) - 1, int(len(text) * room / max(width, 1)) + 3), 0, -1):
            tail = kept * 2 // 5
            short = f"{text[: kept - tail].rstrip()}…{text[len(text) - tail :].lstrip()}"
            if self.width(short, size, bold) <= room:
                return short
        return ""

    def wrap(self, text: str, room: float, size: float, most: int, bold: bool = False) -> list[str]:
        """At most `most` lines, each no wider than `room`."""
        lines: list[str] = []
        for word in one_line(text).split():
            if lines and (len(lines) == most or self.width(f"{lines[-1]} {word}", size, bold) <= room):
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return [self.shorten(line, room, size, bold) for line in lines]
