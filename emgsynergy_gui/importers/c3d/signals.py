"""The frames of a C3D file as channels and markers."""

from dataclasses import replace

import numpy as np

from ...analysis.recording import Array, Channel, Marker
from ..tables.labels import METRES_IN
from .layout import FrameLayout
from .parameters import Parameters

# Gait models store their results among the markers, and list them under these names.
_MODEL_OUTPUTS = ("ANGLES", "FORCES", "MOMENTS", "POWERS", "SCALARS", "REACTIONS")
_SAMPLES_TO_JUDGE = 20_000


def _padded(numbers: Array, length: int, fill: float) -> Array:
    return np.concatenate([numbers, np.full(length, fill)])[:length]


def read_channels(frames: Array, layout: FrameLayout, parameters: Parameters) -> list[Channel]:
    """value = (stored − OFFSET) × SCALE × GEN_SCALE, for integers and floats alike."""
    count = layout.analogs
    if not count:
        return []
    stored = frames[:, 4 * layout.points :].reshape(layout.frames, layout.subframes, count)
    offsets = _padded(parameters.numbers("ANALOG:OFFSET"), count, 0)
    scales = _padded(parameters.numbers("ANALOG:SCALE"), count, 1) * (
        parameters.number("ANALOG:GEN_SCALE") or 1
    )
    declared = parameters.text("ANALOG:FORMAT").upper()
    unsigned = not layout.is_float and _stored_unsigned(stored, offsets, declared)
    texts = (parameters.texts(f"ANALOG:{name}", count) for name in ("LABELS", "UNITS", "DESCRIPTIONS"))

    channels = []
    for index, (label, unit, description) in enumerate(zip(*texts, strict=True)):
        column, offset = stored[:, :, index].ravel(), offsets[index]
        if layout.is_float:
            samples = layout.processor.floats(column)
            # Floats cannot wrap, so their level shows whether a negative offset is really above 32,767.
            wrapped = bool(np.count_nonzero(samples > offset + 32_768) > len(samples) / 2)
        else:
            samples = (column if unsigned else column.astype(np.int16)).astype(float)
            wrapped = unsigned
        samples -= offset + 65_536 if offset < 0 and wrapped else offset
        samples *= scales[index]
        channels.append(Channel(label, samples, layout.analog_rate_hz, layout.start_s, unit, description))
    return channels


def _stored_unsigned(stored: Array, offsets: Array, declared: str) -> bool:
    """ANALOG:FORMAT is often absent or wrong. Read the wrong way, signals leap across the whole range."""
    sample = stored[: _SAMPLES_TO_JUDGE // stored.shape[1] + 1].reshape(-1, stored.shape[2])
    as_unsigned, as_signed = (
        np.count_nonzero(np.abs(np.diff(sample.astype(kind).astype(np.int32), axis=0)) > 49_152)
        for kind in (np.uint16, np.int16)
    )
    if max(as_unsigned, as_signed) > 4 * min(as_unsigned, as_signed):
        return bool(as_unsigned < as_signed)
    if declared.startswith(("SIGNED", "UNSIGNED")):
        return declared.startswith("UNSIGNED")
    return bool(np.any(np.abs(offsets) > 16_384))


def read_markers(frames: Array, layout: FrameLayout, parameters: Parameters) -> tuple[list[Marker], float]:
    """The markers in metres, and the length in metres of the file's own unit."""
    stored = frames[:, : 4 * layout.points].reshape(layout.frames, layout.points, 4)
    outputs = {label for kind in _MODEL_OUTPUTS for label in parameters.texts(f"POINT:{kind}")} - {""}
    markers = []
    for index, label in enumerate(parameters.texts("POINT:LABELS", layout.points)):
        if label in outputs:
            continue
        point = np.ascontiguousarray(stored[:, index])
        if layout.is_float:
            values = layout.processor.floats(point)
        else:
            values = point.astype(np.int16) * np.array([layout.point_scale] * 3 + [1.0])
        positions = values[:, :3].copy()
        # A negative residual marks a gap; some writers leave zeros instead.
        positions[(values[:, 3] < 0) | ~positions.any(axis=1)] = np.nan
        if not np.isnan(positions).all():
            markers.append(Marker(label, positions, layout.point_rate_hz, layout.start_s))
    metres = METRES_IN.get(parameters.text("POINT:UNITS").lower().rstrip("."))
    if metres is None:
        reach = max((np.nanmax(np.abs(marker.positions)) for marker in markers), default=np.inf)
        metres = 1.0 if reach < 50 else 1e-3
    return [replace(marker, positions=marker.positions * metres) for marker in markers], metres
