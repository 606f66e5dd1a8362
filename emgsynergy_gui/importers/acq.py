"""BIOPAC AcqKnowledge files, through bioread. Each appended segment is a recording of its own."""

import logging
import math
import struct
import zlib
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.errors import InputError
from ..analysis.recording import Channel, Recording
from .blocks import numbered
from .event_names import noted_event
from .limits import MAX_CHANNELS, check_shape
from .options import ReadOptions

_REVISIONS = range(30, 200)  # of the file's layout; AcqKnowledge 5.0 writes 132
_LONGEST_PATTERN = 2**16  # ticks after which the channels' turns repeat; bioread lays them all out
_APPEND = "apnd"  # the type of the marker at the start of each segment
_FAILURES = (ValueError, ArithmeticError, LookupError, AttributeError, EOFError, struct.error, zlib.error)


def matches(head: bytes, path: Path) -> bool:
    """There is no signature, but the first fields are a revision, a header's length and a channel count."""
    fields = [struct.unpack_from(f"{order}iih", head, 2) for order in "<>"] if len(head) >= 12 else []
    return any(
        revision in _REVISIONS and 24 <= length < 2**20 and 0 < channels <= MAX_CHANNELS
        for revision, length, channels in fields
    )


def read(path: Path, options: ReadOptions) -> list[Recording]:
    file = _load(path)
    markers = file.event_markers or []
    length = max(channel.point_count * channel.frequency_divider for channel in file.channels)
    joins = {m.sample_index for m in markers if m.type_code == _APPEND and 0 < m.sample_index < length}
    made = next(filter(None, (marker.date_created_utc for marker in markers)), None)
    warnings = (
        () if file.event_markers is not None else ("The file's markers are damaged, and were left out.",)
    )
    segments = []
    for first, stop in pairwise([0, *sorted(joins), length]):
        channels = [_channel(channel, first, stop) for channel in file.channels]
        events = [
            noted_event(marker.text, marker.sample_index / file.samples_per_second)
            for marker in markers
            if marker.type_code != _APPEND and first <= marker.sample_index < stop
        ]
        segments.append(
            Recording(
                path.name,
                "acq",
                tuple(channel for channel in channels if len(channel.samples)),
                tuple(events),
                warnings=warnings,
                recorded_on=made.date().isoformat() if made and made.year > 1970 else "",
            )
        )
    return numbered(segments, "segment")


def _load(path: Path) -> Any:
    from bioread.reader import Reader

    logging.getLogger("bioread").disabled = True  # it prints what it then raises
    try:
        channels = Reader.read_headers(str(path)).datafile.channels
        check_shape(path.name, 1, sum(abs(channel.point_count) for channel in channels))
        dividers = [channel.frequency_divider for channel in channels]
        if min(dividers) < 1 or math.lcm(*dividers) > _LONGEST_PATTERN:
            raise ValueError("The channels' rates do not fit together.")
        file = Reader.read(str(path)).datafile
        if not any(len(channel.data) for channel in file.channels):
            raise ValueError("It holds no samples.")
    except InputError:
        raise
    except _FAILURES as error:
        raise InputError(
            f"{path.name} is damaged or cut short.",
            "It begins like a BIOPAC AcqKnowledge file, but its samples cannot be read.",
            "Copy it again, or save it from AcqKnowledge as text or MAT.",
            f"{type(error).__name__}: {error}",
        ) from error
    return file


def _channel(channel: Any, first: int, stop: int) -> Channel:
    """`first` and `stop` count ticks of the file's fastest rate."""
    start, end = (math.ceil(tick / channel.frequency_divider) for tick in (first, stop))
    rate = float(channel.samples_per_second)
    samples = np.array(channel.data[start:end], dtype=float)
    return Channel(channel.name.strip(), samples, rate, start / rate, channel.units.strip())
