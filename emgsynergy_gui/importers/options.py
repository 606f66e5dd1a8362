"""What a user can tell a reader, and how a reader asks for it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from ..analysis.errors import InputError

Topic = Literal["rate", "variable", "encoding", "decimal", "time_unit", "layout"]
TimeUnit = Literal["s", "ms", "us", "min", "none"]

USUAL_RATE_HZ = 1000.0


@dataclass(frozen=True)
class ReadOptions:
    """Answers for what a file leaves open. None means: work it out from the file."""

    rate_hz: float | None = None  # used only where the file states no rate
    variable: str | None = None  # of a MAT file, or the worksheet of a workbook
    encoding: str | None = None
    delimiter: str | None = None  # " " stands for any run of spaces
    decimal: str | None = None
    time_unit: TimeUnit | None = None  # for times that state none; "none": they only count samples
    header_line: int | None = None  # the line with the column names, from 1; 0 for none
    channels_in_rows: bool | None = None
    points_per_cycle: int = 0  # above 0, the rows are normalised cycles and need no rate
    block: int | None = None  # from 1, where the file holds several recordings


DEFAULT_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class ArrayOption:
    """One array or worksheet that a user may pick."""

    name: str  # what ReadOptions.variable takes
    description: str = ""  # such as "12,000 × 8 numbers"


@dataclass(frozen=True)
class RowsPreview:
    """The first rows as they were understood."""

    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()


class NeedsAnswer(InputError):
    """The file can be read once the user has settled `topic`.

    `guess` holds the options given so far plus the best guess. Reading with it may raise a further question.
    """

    def __init__(
        self,
        headline: str,
        cause: str = "",
        remedy: str = "",
        *,
        topic: Topic,
        guess: ReadOptions,
        variables: tuple[ArrayOption, ...] = (),
        preview: RowsPreview | None = None,
    ) -> None:
        super().__init__(headline, cause, remedy)
        self.path: Path | None = None  # the file that the question is about
        self.topic = topic
        self.guess = guess
        self.variables = variables
        self.preview = preview or RowsPreview()


def rate_question(name: str, options: ReadOptions, preview: RowsPreview | None = None) -> NeedsAnswer:
    """For a file that gives neither times nor a sampling rate."""
    return NeedsAnswer(
        f"{name} does not state its sampling rate.",
        "It has no usable time column, and no rate is written in it.",
        "Enter the rate that the recording system used (on the command line: --rate HZ).",
        topic="rate",
        guess=replace(options, rate_hz=USUAL_RATE_HZ),
        preview=preview,
    )
