"""How a table's cells are shown, in the window and in print."""

import math
import re
from numbers import Integral, Real

import numpy as np

from .section import Cell, Table

_NUMBER = re.compile(r"[<>±+−-]?\s?\d[\d.e+−]*( ± [\d.]+)?(\s%)?")


def cell_text(cell: Cell) -> str:
    """Numbers get about three significant digits, and a small one never reads as zero."""
    if isinstance(cell, bool | np.bool_):
        return "Yes" if cell else "No"
    if cell is None or (isinstance(cell, Real) and math.isnan(cell)):
        return "–"
    if isinstance(cell, str):
        return cell
    size = abs(cell)
    if math.isinf(size):
        text = "∞" if cell > 0 else "-∞"
    elif isinstance(cell, Integral) or size >= 99.95 or size == 0:
        text = f"{cell:z.0f}"
    elif size < 0.001:
        text = f"{cell:.1e}"
    else:
        text = f"{cell:.{1 if size >= 9.995 else 2 if size >= 1.0005 else 3}f}"
    return text.replace("-", "−")


def numeric_columns(table: Table) -> list[bool]:
    """Which columns are set flush right: those that hold mostly numbers, judged by the first rows."""
    flags = []
    for index in range(len(table.columns)):
        cells = [row[index] for row in table.rows[:200] if index < len(row) and row[index] not in (None, "")]
        numbers = sum(bool(_NUMBER.fullmatch(cell_text(cell))) for cell in cells)
        flags.append(2 * numbers > len(cells))
    return flags
