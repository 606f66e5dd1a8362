"""Blocks of lines as columns of cells. pandas parses most of them, several at a time."""

import io
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...analysis.parallel import core_count
from ...analysis.recording import Array
from ..limits import check_shape
from .splitting import SPACES, split_line
from .table import TextTable

_SMALL_BLOCK = 200_000  # characters; Python reads so few faster than pandas loads
_MOST_THREADS = 4
_REUSED_BYTES = 31 * 1024**2


@dataclass
class ParsedLines:
    characters: int
    ends_mid_line: bool
    columns: list[Any] = field(default_factory=list)  # each an array of numbers, or a sequence of cells
    widths: Array = field(default_factory=lambda: np.empty(0, dtype=int))  # how many cells each row has
    blank_rows: int = 0


def parsed_blocks(table: TextTable, first: int, stop: int | None) -> Iterator[ParsedLines]:
    """In the file's order. pandas lets other threads run while it parses."""
    decimal, threads = table.style.decimal, min(core_count(), _MOST_THREADS)
    if table.size > _REUSED_BYTES:
        # Once glibc has freed this much at once, it reuses each block's memory instead of mapping it afresh.
        np.empty(_REUSED_BYTES, np.uint8)
    waiting: deque[Future[ParsedLines]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for text in table.blocks(first, stop):
            waiting.append(pool.submit(_parse, table, text, decimal))
            if len(waiting) > threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def _parse(table: TextTable, text: str, decimal: str) -> ParsedLines:
    filler = ' \t\x00\x1a"' + table.delimiter
    block = ParsedLines(len(text), bool(text[text.rfind("\n") + 1 :].strip(filler)))
    # Blank lines around the block are no gaps among the samples.
    start = len(text) - len(text.lstrip(filler + "\n"))
    tail = text[-1000:].rstrip(filler + "\n")  # stripping the whole block would copy it
    end = max(len(text) - 1000, 0) + len(tail) if tail else len(text.rstrip(filler + "\n"))
    if not end:
        return block
    text = text[text.rfind("\n", 0, start) + 1 : text.find("\n", end) + 1 or None]
    if "#" not in text and _parse_quickly(block, table, text, decimal):
        return block
    lines = text.removesuffix("\n").split("\n")
    kept = [line for line in lines if line.strip(filler)]
    block.blank_rows = len(lines) - len(kept)
    kept = [line for line in kept if not line.startswith(("# ", "##", "```"))]
    if kept and not _parse_quickly(block, table, "\n".join(kept), decimal, ragged=True):
        rows = [split_line(line, table.delimiter) for line in kept]
        block.widths = np.array([len(row) for row in rows])
        width = int(block.widths.max())
        check_shape(table.name, width, len(rows))
        block.columns = list(zip(*(row + [""] * (width - len(row)) for row in rows), strict=True))
    return block


def _parse_quickly(
    block: ParsedLines, table: TextTable, text: str, decimal: str, ragged: bool = False
) -> bool:
    """Lets pandas fill the block, if that is sure to give what splitting each line gives."""
    delimiter = table.delimiter
    if len(text) < _SMALL_BLOCK or "\x00" in text:
        return False
    data = text.encode()
    if ragged:
        widths = np.array([len(split_line(line, delimiter)) for line in text.split("\n")])
    else:
        lines = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")) + (not text.endswith("\n"))
        widths = np.full(lines, len(split_line(text[: text.find("\n")], delimiter)))
    width = int(widths.max())
    check_shape(table.name, width)
    frame = _frame(data, delimiter, decimal, width) if width else None
    if frame is None or len(frame) != len(widths):
        return False
    all_numbers = all(kind.kind in "fiub" for kind in frame.dtypes)
    columns = [frame[name].to_numpy() for name in frame]
    # With no gap in the first and last columns, no row can be blank or short.
    ends_filled = all_numbers and not (np.isnan(columns[0]).any() or np.isnan(columns[-1]).any())
    if not ragged and not ends_filled and frame.iloc[:, [0, -1]].isna().to_numpy().any():
        even = delimiter != SPACES and text.count(delimiter) == (width - 1) * len(widths)
        if not even or frame.isna().to_numpy().all(axis=1).any():
            return False
    block.columns, block.widths = columns, widths
    return True


def _frame(data: bytes, delimiter: str, decimal: str, width: int) -> Any:
    import pandas as pd

    try:
        return pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if delimiter == SPACES else delimiter,
            decimal=decimal,
            header=None,
            names=range(width),
            skipinitialspace=b" " in data,  # looking for spaces slows pandas by a quarter
            low_memory=False,
        )
    except (ValueError, OverflowError):
        return None
