"""Options and output that several commands share."""

import argparse
import json
import math
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..analysis.errors import InputError
from ..importers.options import ReadOptions
from ..project.folders import cannot_write


def _rate(text: str) -> float:
    try:
        if math.isfinite(rate_hz := float(text)) and rate_hz > 0:
            return rate_hz
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected samples a second, such as 1000, not “{text}”")


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.isdecimal() and least <= int(text) <= most:
            return int(text)
        raise argparse.ArgumentTypeError(f"expected a whole number from {least} to {most}, not “{text}”")

    return parse


def add_reading_options(parser: argparse.ArgumentParser, *, sheets: bool = False) -> None:
    """The command-line answers to whatever the import dialog can ask."""
    group = parser.add_argument_group("for files that leave something open")
    group.add_argument(
        "--rate", type=_rate, metavar="HZ", help="the sampling rate, where the file states none"
    )
    group.add_argument("--variable", metavar="NAME", help="the MAT variable or worksheet to read")
    group.add_argument(
        "--block",
        type=whole_number(1, 100_000),
        metavar="N",
        help="the block or epoch to read, in a file with several",
    )
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1252")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark")
    group.add_argument("--time-unit", choices=("s", "ms", "us", "min", "none"), help="the time column's unit")
    if sheets:
        group.add_argument(
            "--dates", choices=("day-first", "month-first"), help="how a trial sheet means 03/04/2024"
        )


def day_first(options: argparse.Namespace) -> bool | None:
    return options.dates == "day-first" if options.dates else None


def read_options(options: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        rate_hz=options.rate,
        variable=options.variable,
        block=options.block,
        encoding=options.encoding,
        decimal=options.decimal,
        time_unit=options.time_unit,
    )


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for programs")


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def warn(problem: InputError | str) -> None:
    print(f"emgsynergy: {problem}", file=sys.stderr)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(folder, error) from error


def quoted(text: str) -> str:
    """As an argument to type. Double quotes are the ones that every shell knows."""
    return text if re.fullmatch(r"[\w=.-]+", text) else f'"{text}"'
