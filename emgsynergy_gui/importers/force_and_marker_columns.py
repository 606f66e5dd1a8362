"""Force plates and markers among the columns of a table."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ..analysis.recording import Array, Channel, ForcePlate, Marker
from .event_names import side_in
from .tables.cells import fold
from .tables.labels import METRES_IN

_NEWTONS_IN = {"n": 1.0, "newton": 1.0, "newtons": 1.0, "kn": 1000.0, "kg": 9.80665}
_FORCE = re.compile(r"\b(?:f|forces?|grf|kraft|fuerza|forza)\b")
_AXIS = re.compile(r"\b(?:v?([xyz])|(vertical|vert|v))\b")
_NOT_GROUND_FORCE = re.compile(
    r"\b(?:moments?|torques?|cop|[cmpt][xyz]|hand|handle|grip|robot|pedal|combined|total|sum|net"
    r"|knee|hip|ankle|joint)\b"
)
_LANDMARK = re.compile(r"(?i)hee|toe|asi|psi|sacr|pelvis|calc|marker|wrist|hand|finger")


def plates_among(channels: Sequence[Channel]) -> tuple[ForcePlate, ...]:
    """A plate for each vertical force, such as Fz1, Left vertical force or ground_force_r_vy."""
    groups: dict[tuple[str, str, int], dict[str, Channel]] = {}
    seen: Counter[tuple[str, str, str]] = Counter()
    for channel in channels:
        if found := _force_axis(channel):
            name, axis = found
            seen[name, channel.description, axis] += 1
            groups.setdefault((name, channel.description, seen[name, channel.description, axis]), {})[
                axis
            ] = channel
    verticals = [(key[0], up) for key, axes in groups.items() if (up := _vertical(key[0], axes))]
    if any(fold(channel.label).endswith("fx 12") for channel in channels):
        return ()  # Fz1 to Fz4 are then the corners of one piezoelectric plate, not four plates
    calibrated = [pair for pair in verticals if pair[1].unit.lower() in _NEWTONS_IN]
    plates = []
    for name, channel in calibrated or verticals:
        scale = _NEWTONS_IN.get(channel.unit.lower(), 1.0)
        label = re.sub(r"(?i)\s*-\s*force$", "", channel.description) or channel.label
        vertical = channel.samples if scale == 1 else channel.samples * scale
        side = channel.side or side_in(f"{name} {channel.description}")
        plates.append(ForcePlate(label, vertical, channel.rate_hz, channel.start_s, side=side))
    return tuple(plates)


def _force_axis(channel: Channel) -> tuple[str, str] | None:
    """The label's words without the axis, and the axis."""
    words = re.sub(r"\b([lr])?(v)?(f|grf)([xyzv])?\b", r"\1 \2 \3 \4", fold(channel.label))
    words = re.sub(r"\bfor (?=[xyz]$)", "force ", words)  # Motek's FP1.ForY
    whole = f"{words} {fold(channel.description)}"
    unit = channel.unit.lower()
    if _NOT_GROUND_FORCE.search(whole) or not (
        unit in _NEWTONS_IN or unit in ("", "v", "volts", "bw", "%bw")
    ):
        return None
    if not _FORCE.search(whole) and not (unit in _NEWTONS_IN and re.search(r"\b(?:plate|fp|belt)\b", whole)):
        return None
    if axis := _AXIS.search(words):
        return " ".join(_AXIS.sub("", words).split()), axis[1] or "vertical"
    if (
        unit in _NEWTONS_IN
        and re.search(r"\b(?:grf|plate)\b", words)
        and not re.search(r"\b(?:ap|ml)\b", words)
    ):
        return " ".join(words.split()), "vertical"
    return None


def _vertical(name: str, axes: dict[str, Channel]) -> Channel | None:
    """Z is up in most laboratories and Y in OpenSim. Body weight shows which, where both are there."""
    if "vertical" in axes:
        return axes["vertical"]
    usual, other = ("y", "z") if "ground" in name else ("z", "y")
    if usual in axes and other in axes and axes[usual].unit.lower() not in ("v", "volts"):
        sizes = {axis: np.nanmean(np.abs(axes[axis].samples)) for axis in (usual, other)}
        return axes[other if sizes[other] > max(2 * sizes[usual], 20) else usual]
    return axes.get(usual)


def markers_among(channels: Iterable[Channel]) -> tuple[Marker, ...]:
    """A marker for each name that has X, Y and Z columns of positions."""
    groups: dict[str, dict[str, Channel]] = {}
    for channel in channels:
        if match := re.fullmatch(r"(?i)(.+?)[ ._:-]*([xyz])", channel.label):
            groups.setdefault(match[1].removesuffix(".Pos"), {})[match[2].lower()] = channel
    markers = []
    for name, axes in groups.items():
        if len(axes) < 3 or re.search(r"(?i)cop|force|^[cp]$|acc|gyr|vel|angle", name):
            continue
        x = axes["x"]
        if x.unit.lower() in METRES_IN or (not x.unit and _LANDMARK.search(name)):
            markers.append(marker(name, [axes[axis].samples for axis in "xyz"], x.unit, x.rate_hz, x.start_s))
    return tuple(markers)


def marker(name: str, coordinates: Sequence[Array], unit: str, rate_hz: float, start_s: float) -> Marker:
    positions = np.full((max(map(len, coordinates)), 3), np.nan)
    for axis, values in enumerate(coordinates):
        positions[: len(values), axis] = values
    positions[~positions.any(axis=1)] = np.nan  # several systems write a hidden marker as 0, 0, 0
    # Without a unit: no marker is 50 m away, and none stays within 50 mm of the origin.
    scale = METRES_IN.get(unit.lower()) or (0.001 if np.any(np.abs(positions) > 50) else 1.0)
    return Marker(name, positions * scale, rate_hz, start_s)
