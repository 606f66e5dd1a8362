"""A trial reading with the user's answers, so that they see the effect before they accept it."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..analysis.errors import InputError
from ..analysis.recording import Recording
from .event_table import read_events
from .failures import explained
from .options import NeedsAnswer, ReadOptions, RowsPreview
from .registry import classify, read_recordings
from .tables.table import open_table
from .trial_sheet import read_trial_sheet

_CYCLE_LENGTHS = (101, 201, 200, 100, 51)
_LARGEST_BYTES = 40 * 1024**2  # reading more than this after each keystroke would keep the user waiting


@dataclass(frozen=True)
class ImportPreview:
    preview: RowsPreview | None = None
    recording: Recording | None = None  # None for a trial sheet, a failure, or a file too large to try
    problem: InputError | None = None
    too_large: bool = False
    cycle_rows: int = 0  # above 0 if the rows may be normalised cycles: the likeliest length of one
    likely_cycles: bool = False
    trials: int = 1  # that the file makes; `recording` is the first
    reading: bool = False  # nothing is known yet


def attempt_reading(path: Path, options: ReadOptions) -> ImportPreview:
    cells = _cells(path, options)
    try:
        with explained(path):
            if path.stat().st_size > _LARGEST_BYTES:
                return ImportPreview(cells, too_large=True)
        kind = classify(path, options)
        if kind == "sheet":
            read_trial_sheet(path, options)
            return ImportPreview(cells)
        if kind == "events":
            return ImportPreview(cells, Recording(path.name, kind, (), read_events(path, options)))
        recording, *others = read_recordings(path, options)
    except InputError as problem:
        return ImportPreview(
            cells or (problem.preview if isinstance(problem, NeedsAnswer) else None), None, problem
        )
    rows = max((len(channel.samples) for channel in recording.emg), default=0)
    if options.points_per_cycle and rows % options.points_per_cycle:
        headline = f"{rows:,} rows are not whole cycles of {options.points_per_cycle}."
        return ImportPreview(cells, None, InputError(headline))
    attempt = ImportPreview(cells or _first_samples(recording), recording, trials=len(others) + 1)
    if not rows or any(np.mean(channel.samples < 0) > 0.2 for channel in recording.emg):
        return attempt
    usual = next((length for length in _CYCLE_LENGTHS if rows % length == 0), 0)
    # A recording this short would last a second or less.
    return replace(attempt, cycle_rows=usual or min(rows, 100), likely_cycles=bool(usual) and rows < 1000)


def _cells(path: Path, options: ReadOptions) -> RowsPreview | None:
    """None for a file that is no table."""
    try:
        with explained(path):
            return None if path.suffix.lower() == ".mat" else open_table(path, options).preview()
    except InputError:
        return None


def _first_samples(recording: Recording) -> RowsPreview:
    channels = recording.channels[:40]
    rows = zip(*([f"{value:.6g}" for value in channel.samples[:30]] for channel in channels), strict=False)
    return RowsPreview(tuple(channel.key for channel in channels), tuple(rows))
