"""One MAT file as a Recording, asking which variable holds the EMG when there are several."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...analysis.errors import InputError
from ...analysis.recording import Array, Channel, Recording
from ..limits import check_shape
from ..options import ArrayOption, NeedsAnswer, ReadOptions, RowsPreview, rate_question
from .contents import load_contents
from .events import stored_events
from .labchart import unstrung
from .variables import (
    Contents,
    SignalArray,
    find_choices,
    is_clock,
    split,
    stated_labels,
    stated_rates,
    stated_times,
    stated_units,
)

_LONGEST_STEP_S = 0.05  # a longer step is in milliseconds, or counts samples
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 8, 32


def matches(head: bytes, path: Path) -> bool:
    if head.startswith((b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file")):
        return True
    # Version 4 has no signature: it begins with a small number that gives the first variable's type.
    is_version_4 = path.suffix.lower() == ".mat" and head[1:4] == bytes(3) and head[0] < 53
    return is_version_4 or head[124:128] in (b"\x00\x01IM", b"\x01\x00MI")


def read(path: Path, options: ReadOptions) -> Recording:
    contents = unstrung(load_contents(path))
    choice = _choose(path.name, contents, options)
    check_shape(path.name, len(choice.members))
    channels = [
        channel
        for member in choice.members
        for channel in _channels(path.name, contents, choice, member, options)
    ]
    span_s = min(channel.start_s for channel in channels), max(channel.end_s for channel in channels)
    events, warnings = stored_events(contents, choice.members[0], span_s)
    return Recording(path.name, "mat", tuple(channels), tuple(events), warnings=tuple(warnings))


def _table(values: Array, options: ReadOptions) -> Array:
    """Samples × channels."""
    values = values.squeeze()
    if values.ndim == 1:
        return values[:, None]
    in_rows = len(values) < values.shape[1] if options.channels_in_rows is None else options.channels_in_rows
    return values.T if in_rows else values


def _shape(contents: Contents, choice: SignalArray, options: ReadOptions) -> tuple[int, int]:
    shapes = [_table(contents[member], options).shape for member in choice.members]
    return max(samples for samples, _ in shapes), sum(columns for _, columns in shapes)


def _preview(contents: Contents, choice: SignalArray, options: ReadOptions) -> RowsPreview:
    tables = [_table(contents[member], options)[:_PREVIEW_ROWS] for member in choice.members]
    rows = np.hstack([table[: min(map(len, tables))] for table in tables])[:, :_PREVIEW_COLUMNS]
    names = choice.members if len(tables) > 1 else [str(column + 1) for column in range(rows.shape[1])]
    return RowsPreview(tuple(names[:_PREVIEW_COLUMNS]), tuple(tuple(f"{x:.5g}" for x in row) for row in rows))


def _choose(name: str, contents: Contents, options: ReadOptions) -> SignalArray:
    choices = find_choices(contents)
    if not choices:
        raise InputError(
            f"{name} holds no signals that can be read.",
            "No variable is a numeric matrix or vector of samples. MATLAB tables and objects cannot be read.",
            "In MATLAB, save the EMG as a matrix (table2array), with its sampling rate as fs.",
        )
    picked = [choice for choice in choices if options.variable in (None, choice.name)]
    if len(picked) == 1:
        return picked[0]
    shapes = {choice: _shape(contents, choice, options) for choice in choices}
    best = max(choices, key=lambda choice: ("emg" in choice.name.lower(), np.prod(shapes[choice])))
    raise NeedsAnswer(
        f"{name} holds several variables." if picked else f"{name} has no signals named {options.variable}.",
        f"These could be the EMG: {', '.join(choice.name for choice in choices[:12])}.",
        "Choose the variable that holds the EMG (on the command line: --variable NAME).",
        topic="variable",
        guess=replace(options, variable=best.name),
        variables=tuple(
            ArrayOption(choice.name, f"{samples:,} samples × {columns} channel{'s' * (columns > 1)}")
            for choice, (samples, columns) in shapes.items()
        ),
        preview=_preview(contents, best, options),
    )


def _channels(
    name: str, contents: Contents, choice: SignalArray, member: str, options: ReadOptions
) -> list[Channel]:
    table = _table(contents[member], options)
    samples, columns = table.shape
    check_shape(name, columns, samples)
    skip = int(columns > 1 and samples > 2 and is_clock(table[:, 0]))
    times = table[:, 0] if skip else stated_times(contents, member, samples)
    step = 0.0 if times is None else (float(times[-1]) - float(times[0])) / (samples - 1)

    rates = stated_rates(contents, member, columns)
    if rates is None:
        rate_hz = float(f"{1 / step:.7g}") if 0 < step <= _LONGEST_STEP_S else options.rate_hz
        if not rate_hz:
            question = rate_question(name, options, _preview(contents, choice, options))
            if step:
                question.guess = replace(options, rate_hz=float(f"{1000 / step:.7g}"))
            raise question
        rates = np.full(columns, rate_hz)
    in_seconds = abs(step * rates.max() - 1) < 0.01
    start_s = float(times[0]) if times is not None and in_seconds else 0.0

    labels = _labels(contents, choice, member, columns, skip)
    units = stated_units(contents, member, columns)
    channels = []
    for column in range(skip, columns):
        with np.errstate(invalid="ignore"):
            values = table[:, column].astype(float)
        values[np.isinf(values)] = np.nan
        # In a matrix of mixed rates the slower channels are padded to the length of the fastest.
        length = max(round(samples * rates[column] / rates.max()), 1)
        if not np.nan_to_num(values[length + 1 :]).any():
            values = values[:length]
        channels.append(Channel(labels[column], values, float(rates[column]), start_s, units[column]))
    return channels


def _labels(contents: Contents, choice: SignalArray, member: str, columns: int, skip: int) -> list[str]:
    parent, leaf = split(member)
    if columns > 1:
        stated = stated_labels(contents, member, (columns, columns - skip))
        labels = stated or [f"{leaf} {number + 1}" for number in range(columns - skip)]
        return [""] * (columns - len(labels)) + labels
    if ".*." not in f".{choice.name}":
        listed = stated_labels(contents, member, (len(choice.members),)) if leaf.endswith(")") else []
        return [listed[choice.members.index(member)] if listed else leaf]
    # Each channel is a structure of its own, which may hold its name.
    own = {name: value for name, value in contents.items() if split(name)[0] == parent}
    return stated_labels(own, member, (1,)) or [split(parent)[1]]
