"""How far each foot is ahead of the pelvis, for any marker set, axes and direction of walking."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..recording import Array, Marker, Recording, Side
from .marker_names import HEEL, TOE, find_marker, frames_seen, mirrored_pairs, pelvis_marker, subjects
from .signals import SIDES, DetectorSignal, bridged, long_gaps, low_pass, runs

SHORTEST_SWING_M = 0.08
_CUTOFF_HZ = 6.0
_LONGEST_GAP_S = 0.1
_JUMP_M = 0.06  # off its own path for a frame or two: another marker took its label
_FOOT_HEIGHT_M = 0.16
_STRAYS_M = 1.5  # no part of the body moves this far relative to the rest of it
_SLOWEST_WALK_M_S = 0.2


@dataclass(frozen=True, eq=False)
class Foot:
    """Metres ahead of the pelvis in the direction of travel; NaN while out of view."""

    landing: DetectorSignal  # the heel, or the toe of someone who walks backwards
    leaving: DetectorSignal
    backwards: bool = False


def foot_markers(recording: Recording) -> tuple[dict[Side, tuple[Marker, Marker]], Marker | None]:
    """Each foot's heel and toe, which may be one marker, and the pelvis; all of one person."""
    people = subjects(recording.markers)
    for markers in people:
        pairs: dict[Side, tuple[Marker, Marker]] = {}
        for side in SIDES:
            if heel := find_marker(markers, HEEL + TOE, side):
                pairs[side] = heel, find_marker(markers, TOE, side) or heel
        if pairs:
            return pairs, pelvis_marker(markers)
    for markers in people:
        if pair := _stepping_pair(markers):
            return {"left": (pair[0], pair[0]), "right": (pair[1], pair[1])}, pelvis_marker(markers)
    return {}, None


def _stepping_pair(markers: Sequence[Marker]) -> tuple[Marker, Marker] | None:
    """For a marker set with unknown names: a left and right marker on the floor that pass each other."""
    pairs = [pair for pair in mirrored_pairs(markers) if pair[0].positions.shape == pair[1].positions.shape]
    if not pairs or (up := _vertical_axis(markers, pairs)) is None:
        return None
    best, widest = None, 2 * SHORTEST_SWING_M
    for left, right in pairs:
        apart = left.positions - right.positions
        both = np.isfinite(apart).all(axis=1)
        if both.sum() < 10 or np.median(np.abs(left.positions[both, up])) > _FOOT_HEIGHT_M:
            continue
        ahead = apart[both] @ _main_axis(apart[both])
        if (passing := min(np.percentile(ahead, 98), -np.percentile(ahead, 2))) > widest:
            best, widest = (left, right), passing
    return best


def _vertical_axis(markers: Sequence[Marker], pairs: Sequence[tuple[Marker, Marker]]) -> int | None:
    """The laboratory's axis along which the body is longest, or None if only the feet have markers.

    Reflections and markers on equipment would stretch the body along the walkway. So the left-right pairs
    decide where they can, and other markers count only if they travel with them.
    """
    left, right = max(pairs, key=lambda pair: min(map(frames_seen, pair)))
    middle = (left.positions + right.positions) / 2
    for candidates in ([marker for pair in pairs for marker in pair], markers):
        places = []
        for marker in (one for one in candidates if one.positions.shape == middle.shape):
            offset = marker.positions - middle
            offset = offset[np.isfinite(offset).all(axis=1)]
            if len(offset) > 9 and np.ptp(np.percentile(offset, [5, 95], axis=0), axis=0).max() < _STRAYS_M:
                places.append(np.median(offset, axis=0))
        if places and (extent := np.ptp(places, axis=0)).max() > 0.4:
            return int(extent.argmax())
    return None


def _main_axis(points: Array) -> Array:
    centred = points - points.mean(axis=0)
    return np.linalg.eigh(centred.T @ centred)[1][:, -1]


def _cleaned(marker: Marker) -> Marker:
    """Without the zeros that some systems write for a hidden marker, and without brief jumps."""
    from scipy.ndimage import median_filter

    positions = np.where((marker.positions == 0).all(axis=1, keepdims=True), np.nan, marker.positions)
    filled = bridged(positions)
    usual = np.column_stack([median_filter(axis, 5, mode="nearest") for axis in filled.T])
    positions[np.linalg.norm(filled - usual, axis=1) > _JUMP_M] = np.nan
    return replace(marker, positions=positions)


def feet_of(recording: Recording) -> dict[Side, Foot]:
    """The feet that have markers and that step."""
    named, pelvis = foot_markers(recording)
    if len({marker.positions.shape for pair in named.values() for marker in pair}) != 1:
        return {}
    pairs = {side: [_cleaned(marker) for marker in pair] for side, pair in named.items()}
    heels = [heel for heel, _ in pairs.values()]
    rate_hz = heels[0].rate_hz
    pelvis = _cleaned(pelvis) if pelvis and pelvis.positions.shape == heels[0].positions.shape else None
    if pelvis and frames_seen(pelvis) >= 0.5 * min(map(frames_seen, heels)):
        origin = pelvis.positions
    else:
        # The slow part of the feet's own path travels with the body.
        origin = low_pass(np.mean([bridged(heel.positions) for heel in heels], axis=0), rate_hz, 0.25)
    relative = {
        side: [_smoothed(m.positions - origin, rate_hz) for m in pair] for side, pair in pairs.items()
    }
    forward, backwards = _forward(list(relative.values()), origin, rate_hz)
    feet = {}
    for side, pair in pairs.items() if forward is not None else ():
        heel, toe = (
            DetectorSignal(marker.label, (path * forward).sum(axis=1), rate_hz, marker.start_s, side)
            for marker, path in zip(pair, relative[side], strict=True)
        )
        if swing_of(heel.samples) > SHORTEST_SWING_M:
            feet[side] = Foot(toe, heel, backwards) if backwards else Foot(heel, toe)
    return feet


def _smoothed(path: Array, rate_hz: float) -> Array:
    filled, smooth = bridged(path), np.full(path.shape, np.nan)
    for start, stop in runs(~long_gaps(path, _LONGEST_GAP_S * rate_hz)):
        smooth[start:stop] = low_pass(filled[start:stop], rate_hz, _CUTOFF_HZ)
    return smooth


def swing_of(ahead: Array) -> float:
    seen = ahead[np.isfinite(ahead)]
    return float(np.ptp(np.percentile(seen, [2, 98]))) if len(seen) else 0.0


def _forward(feet: Sequence[Sequence[Array]], origin: Array, rate_hz: float) -> tuple[Array | None, bool]:
    """The direction of travel, as one vector or one a frame; and whether the toes point against it."""
    paths = [heel[np.isfinite(heel[:, 0])] for heel, _ in feet]
    paths = [path for path in paths if len(path) > 9]
    if not paths:
        return None, False
    axis = _main_axis(np.concatenate([path - path.mean(axis=0) for path in paths]))
    up = _up(paths, axis)
    heading = low_pass(np.sum([bridged(toe - heel) for heel, toe in feet], axis=0), rate_hz, 0.4)
    has_toes = np.linalg.norm(heading, axis=1).mean() >= 0.03
    if not has_toes:
        heading = low_pass(np.gradient(bridged(origin), axis=0) * rate_hz, rate_hz, 0.4)
        if np.median(np.linalg.norm(heading, axis=1)) < _SLOWEST_WALK_M_S:  # on a treadmill
            lifted, mostly = _swings_along(feet, axis, up)
            return axis * np.sign(lifted if abs(lifted) > 0.2 else -mostly), False
    level = heading - np.outer(heading @ up, up)
    level /= np.maximum(np.linalg.norm(level, axis=1, keepdims=True), 1e-9)
    axis = axis * np.sign(np.median(heading @ axis) or 1)
    forward = level if np.mean(level @ axis < 0.5) > 0.05 else axis
    lifted, mostly = _swings_along(feet, forward, up)
    backwards = bool(has_toes and lifted < -0.2 and mostly > 0)
    return -forward if backwards else forward, backwards


def _up(paths: Sequence[Array], axis: Array) -> Array:
    """The laboratory's axis that points up, from the heels' paths relative to the body."""
    middle = np.mean([path.mean(axis=0) for path in paths], axis=0)
    if np.linalg.norm(middle) > 0.3:  # the pelvis is above the feet
        index = np.abs(middle).argmax()
        return -np.eye(3)[index] * np.sign(middle[index])
    # Otherwise it is the axis, across the walk, in which a foot moves most; and a foot rests at its low end.
    across = np.concatenate([path - path.mean(axis=0) for path in paths])
    across -= np.outer(across @ axis, axis)
    index = across.std(axis=0).argmax()
    return np.eye(3)[index] * np.sign(np.sum(across[:, index] ** 3) or 1)


def _swings_along(feet: Sequence[Sequence[Array]], forward: Array, up: Array) -> tuple[float, float]:
    """Two signs of which way is forward.

    The correlation of a heel's height with its speed is positive, because it swings forward while lifted.
    Its median speed is negative, because in walking the stance outlasts the swing.
    """
    speeds = np.concatenate([np.diff((heel * forward).sum(axis=1)) for heel, _ in feet])
    heights = np.concatenate([heel[1:] @ up for heel, _ in feet])
    seen = np.isfinite(speeds)
    speeds, heights = speeds[seen], heights[seen]
    if len(speeds) < 3 or not speeds.std() * heights.std():
        return 0.0, -1.0
    return float(np.corrcoef(speeds, heights)[0, 1]), float(np.median(speeds))


def standing_foot(feet: dict[Side, Foot], start_s: float, end_s: float) -> Side | None:
    """The one foot that moves backwards under the pelvis between two times."""
    standing = []
    for side, foot in feet.items():
        first, last = (
            round((time - foot.landing.start_s) * foot.landing.rate_hz) for time in (start_s, end_s)
        )
        ahead = foot.landing.samples
        if first >= 0 and last < len(ahead) and ahead[last] - ahead[first] < -0.01:
            standing.append(side)
    return standing[0] if len(standing) == 1 else None
