"""A MAT file as recordings: one, or one for each block or epoch."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...analysis.recording import Array, Channel, Recording
from ..blocks import numbered
from ..limits import check_shape
from ..options import ReadOptions, rate_question
from ..person import with_person
from ..tables.labels import split_unit
from .choices import SignalArray, tables
from .choosing import choose, preview
from .contents import load_contents
from .events import stored_events
from .labchart import unstrung
from .labels import column_labels, vector_labels, with_sides
from .unpack import VERSION_5, VERSION_73
from .variables import Variables, is_clock

_LONGEST_STEP_S = 0.05  # a longer step is in milliseconds, or counts samples


def matches(head: bytes, path: Path) -> bool:
    if head.startswith((b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file")):
        return True
    # Version 4 has no signature: it begins with a small number that gives the first variable's type.
    is_version_4 = path.suffix.lower() == ".mat" and head[1:4] == bytes(3) and head[0] < 53
    return is_version_4 or head[124:128] in VERSION_5 + VERSION_73


def read(path: Path, options: ReadOptions) -> list[Recording]:
    variables = Variables(unstrung(load_contents(path)))
    choice, notes = choose(path.name, variables, options)
    recordings = []
    for members in choice.blocks:
        check_shape(path.name, len(members))
        arrays = [tables(variables.arrays[member], choice, options.channels_in_rows) for member in members]
        for epoch in zip(*arrays, strict=True):
            found = _recording(path.name, variables, choice, dict(zip(members, epoch, strict=True)), options)
            recordings.append(replace(found, warnings=(*notes, *found.warnings)))
    if options.points_per_cycle and _are_single_cycles(recordings, options.points_per_cycle):
        return [_end_to_end(recordings)]
    return numbered(recordings, "epoch" if choice.axes else "block")


def _are_single_cycles(recordings: list[Recording], points: int) -> bool:
    layouts = {tuple(len(channel.samples) for channel in recording.channels) for recording in recordings}
    return len(layouts) == 1 and set(layouts.pop()) == {points}


def _end_to_end(recordings: list[Recording]) -> Recording:
    columns = zip(*(recording.channels for recording in recordings), strict=True)
    joined = [replace(own[0], samples=np.concatenate([each.samples for each in own])) for own in columns]
    return replace(recordings[0], channels=tuple(joined), events=())


def _recording(
    file: str, variables: Variables, choice: SignalArray, members: dict[str, Array], options: ReadOptions
) -> Recording:
    """`members` has each variable's samples × channels."""
    first = next(iter(members))
    are_vectors = all(table.shape[1] == 1 for table in members.values())
    own_labels, warning = vector_labels(variables, tuple(members)) if are_vectors else ([], "")
    groups = []
    warnings = [warning]
    for place, (name, table) in enumerate(members.items()):
        check_shape(file, table.shape[1], len(table))
        skip = int(table.shape[1] > 1 and len(table) > 2 and is_clock(table[:, 0]))
        labels, warning = (
            ([own_labels[place]], "") if are_vectors else column_labels(variables, name, table, skip)
        )
        rates, start_s = _clock(file, variables, choice, name, table, skip, options)
        units = variables.units(name, table.shape[1])
        own = [
            _channel(labels[column], table[:, column], rates[column], rates.max(), start_s, units[column])
            for column in range(skip, table.shape[1])
        ]
        groups.append((name, own))
        warnings.append(warning)
    channels, warning = with_sides(variables, groups)
    warnings.append(warning)
    span_s = min(channel.start_s for channel in channels), max(channel.end_s for channel in channels)
    events, unclear = stored_events(variables.arrays, first, span_s, is_epoch=bool(choice.axes))
    notes = tuple(dict.fromkeys(filter(None, warnings + unclear)))
    recording = Recording(file, "mat", tuple(channels), tuple(events), warnings=notes)
    return with_person(recording, variables.settings(first))


def _clock(
    file: str,
    variables: Variables,
    choice: SignalArray,
    name: str,
    table: Array,
    skip: int,
    options: ReadOptions,
) -> tuple[Array, float]:
    """Each column's rate, and the time of the first sample."""
    samples, columns = table.shape
    times = table[:, 0] if skip else variables.times(name, samples)
    step = 0.0 if times is None else (float(times[-1]) - float(times[0])) / (samples - 1)
    rates = variables.rates(name, columns)
    if rates is None:
        rate_hz = float(f"{1 / step:.7g}") if 0 < step <= _LONGEST_STEP_S else options.rate_hz
        if not rate_hz:
            question = rate_question(file, options, preview(variables, choice, options))
            if step:
                question.guess = replace(options, rate_hz=float(f"{1000 / step:.7g}"))
            raise question
        rates = np.full(columns, rate_hz)
    in_seconds = abs(step * rates.max() - 1) < 0.01
    return rates, float(times[0]) if times is not None and in_seconds else variables.start_s(name)


def _channel(label: str, column: Array, rate: float, fastest: float, start_s: float, unit: str) -> Channel:
    with np.errstate(invalid="ignore"):
        values = column.astype(float)
    values[np.isinf(values)] = np.nan
    # In a matrix of mixed rates the slower channels are padded to the length of the fastest.
    length = max(round(len(values) * rate / fastest), 1)
    if not np.nan_to_num(values[length + 1 :]).any():
        values = values[:length]
    return Channel(label, values, float(rate), start_s, unit or split_unit(label)[1])
