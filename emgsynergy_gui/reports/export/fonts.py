"""The typeface of printed figures and reports, and the width of text set in it."""

import threading
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

# The first two have the same letter widths; the last comes with matplotlib.
_FAMILIES = ("Arial", "Liberation Sans", "DejaVu Sans")
_FREETYPE = threading.Lock()


@cache
def family() -> str:
    from matplotlib.font_manager import get_font_names

    installed = set(get_font_names())
    return next(name for name in _FAMILIES if name in installed)


def bundled_folder() -> Path:
    from matplotlib import get_data_path

    return Path(get_data_path(), "fonts", "ttf")


@cache
def _face(bold: bool) -> Any:
    from matplotlib.font_manager import FontProperties, findfont
    from matplotlib.ft2font import FT2Font

    face = FT2Font(findfont(FontProperties(family=[family()], weight="bold" if bold else "normal")))
    face.set_size(100, 72)
    return face


@cache
def _advance(letter: str, bold: bool) -> float:
    with _FREETYPE:
        face = _face(bold)
        if face.get_char_index(ord(letter)):
            return float(
                face.load_char(ord(letter)).linearHoriAdvance / face.load_char(0x2014).linearHoriAdvance
            )
    # Another font will supply this letter, so its width is estimated on the generous side.
    if unicodedata.combining(letter):
        return 0.0
    return 1.05 if unicodedata.east_asian_width(letter) in "WF" else 0.85


@lru_cache(maxsize=4096)
def text_width(text: str, bold: bool) -> float:
    """In ems, which is the width of an em dash in each of the families."""
    return sum(_advance(letter, bold) for letter in text)
