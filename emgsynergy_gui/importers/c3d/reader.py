"""One C3D file as a Recording."""

import os
from pathlib import Path

import numpy as np

from ...analysis.recording import Recording
from ..limits import check_shape
from ..options import ReadOptions
from .events import read_events
from .layout import BLOCK, cut_short, damaged, find_layout
from .numbers import Processor
from .parameters import parse_parameters
from .person import read_body_mass_kg, read_date, read_names
from .plates import read_plates
from .signals import read_channels, read_markers

_KEY = 0x50
_MOST_PARAMETER_BYTES = 2048 * BLOCK


def matches(head: bytes, path: Path) -> bool:
    if len(head) < 2 or head[1] != _KEY or head[0] < 2:
        return False
    # Text can begin with the same two bytes ("EP"), but has no zeros among its first sixteen-bit numbers.
    stamp = (head[0] - 1) * BLOCK + 3
    stamped = stamp < len(head) and head[stamp] in list(Processor)
    return (stamped and b"\0" in head[:24]) or path.suffix.lower() == ".c3d"


def read(path: Path, options: ReadOptions) -> Recording:
    name = path.name
    with path.open("rb") as file:
        header = file.read(BLOCK)
        file.seek(max(header[0] - 1, 0) * BLOCK if header else 0)
        section = file.read(_MOST_PARAMETER_BYTES)
        if len(header) < BLOCK or len(section) < 4:
            raise cut_short(name, "It ends inside its header.")
        if section[3] not in list(Processor):
            raise damaged(name, "Its header does not say how its numbers are stored.")
        processor = Processor(section[3])
        parameters = parse_parameters(section, processor)
        file.seek(-BLOCK, os.SEEK_END)
        padding = BLOCK - len(file.read().rstrip(b"\0"))
        layout = find_layout(name, file.tell(), padding, header, parameters, processor)
        if layout.analogs and "ANALOG:USED" not in parameters.values:
            raise damaged(name, "The description of its analog channels is missing.")
        check_shape(name, layout.analogs, layout.frames * layout.subframes)
        width = 4 * layout.points + layout.analogs * layout.subframes
        file.seek(layout.data_start)
        kind = f"{processor.order}u{4 if layout.is_float else 2}"
        frames = np.fromfile(file, kind, layout.frames * width).reshape(layout.frames, width)

    markers, metres = read_markers(frames, layout, parameters)
    channels, plates, about_plates = read_plates(
        read_channels(frames, layout, parameters), parameters, metres
    )
    events, about_events = read_events(header, parameters, processor)
    warnings = [*layout.warnings, *about_plates, *about_events]
    if len(parameters.numbers("ANALOG:SCALE")) < layout.analogs:
        warnings.append("The file gives no scale for some channels; their values are as stored.")
    end_s = layout.start_s + layout.frames / layout.point_rate_hz
    if events and not any(layout.start_s <= event.time_s <= end_s for event in events):
        warnings.append("All the stored events lie outside the recording. It may have been cropped since.")
    subject, others = read_names(parameters)
    return Recording(
        name,
        "c3d",
        tuple(channels),
        tuple(events),
        tuple(markers),
        tuple(plates),
        tuple(warnings),
        read_body_mass_kg(parameters),
        read_date(parameters),
        subject,
        others,
    )
