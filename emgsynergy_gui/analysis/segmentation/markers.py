"""Gait events from how far each foot is ahead of the pelvis (the coordinate method, Zeni 2008)."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from ..errors import InputError
from ..recording import Event, EventKind, Recording, Side
from .cycles import cycles_from_events, stance_share
from .feet import SHORTEST_SWING_M, Foot, feet_of, foot_markers, swing_of
from .marker_names import HEEL, TOE, find_marker, subjects
from .signals import SIDES, DetectedEvents, DetectorSignal, counted, runs

_SAME_CONTACT_S = 0.12


def has_foot_markers(recording: Recording) -> bool:
    return bool(foot_markers(recording)[0])


def _extremes(trace: DetectorSignal, sign: int) -> list[float]:
    from scipy.signal import find_peaks

    ahead = sign * trace.samples
    swing, times = swing_of(ahead), []
    for start, stop in runs(np.isfinite(ahead)) if swing > SHORTEST_SWING_M else ():
        piece = ahead[start:stop]
        low = np.nanmin(ahead)
        # The padding lets a peak count although the recording starts or stops just beside it.
        peaks = find_peaks(np.r_[low, piece, low], prominence=0.25 * swing, height=low + 0.45 * swing)[0] - 1
        margin = max(1, round(0.03 * trace.rate_hz))
        for peak in peaks[(peaks >= margin) & (peaks < len(piece) - margin)]:
            before, top, after = piece[peak - 1 : peak + 2]
            between_frames = 0.5 * (before - after) / min(before - 2 * top + after, -1e-12)
            times.append(trace.time_at(start + peak + between_frames))
    return times


def marker_events(recording: Recording, contacts: Sequence[Event] = ()) -> DetectedEvents:
    """Strike when the heel is furthest ahead, foot-off when the toe is furthest behind.

    Both are shifted by their median distance from the matching force-plate `contacts`.
    """
    feet = feet_of(recording)
    if not feet:
        raise InputError(
            f"{recording.name} has no foot markers that step.",
            "The feet hardly move relative to the pelvis."
            if has_foot_markers(recording)
            else "No marker is named like a left or right heel, ankle or toe (LHEE, R_Heel, RCAL, LTOE).",
            "Choose another source of events.",
        )
    events: list[Event] = []
    for side, foot in feet.items():
        events += [Event("foot_strike", time, side) for time in _extremes(foot.landing, 1)]
        events += [Event("foot_off", time, side) for time in _extremes(foot.leaving, -1)]
    kinds: tuple[EventKind, ...] = ("foot_strike", "foot_off")
    lags = {(kind, side): _lags(events, contacts, kind, side) for kind in kinds for side in SIDES}
    # A foot's own contacts come first, because an affected foot lands differently.
    shifts = {
        (kind, side): median(own or [*lags[kind, "left"], *lags[kind, "right"]] or [0.0])
        for (kind, side), own in lags.items()
    }
    events = [replace(e, time_s=round(e.time_s + shifts[e.kind, e.side or "left"], 5)) for e in events]
    labels = dict.fromkeys(trace.label for foot in feet.values() for trace in (foot.landing, foot.leaving))
    matched = sum(len(lags["foot_strike", side]) for side in SIDES)
    description = f"Foot markers ({', '.join(labels)})"
    description += f", timing corrected by {counted(matched, 'force-plate contact')}" if matched else ""
    return DetectedEvents(
        tuple(events),
        description,
        _warnings(recording, feet, events, corrected=bool(matched)),
        tuple(foot.landing for foot in feet.values()),
        "Foot ahead of pelvis (m)",
    )


def _warnings(
    recording: Recording, feet: dict[Side, Foot], events: Sequence[Event], corrected: bool
) -> tuple[str, ...]:
    warnings = []
    people = subjects(recording.markers)
    with_feet = sum(any(find_marker(markers, HEEL + TOE, side) for side in SIDES) for markers in people)
    used = " and ".join(foot.landing.label for foot in feet.values())
    if not with_feet:
        warnings.append(f"No marker is named as a heel or toe. {used} move like feet, and were used.")
    elif with_feet > 1:
        warnings.append(f"The file holds foot markers of {with_feet} people. {used} were used.")
    if any(foot.backwards for foot in feet.values()):
        warnings.append("The person walks backwards, so a foot strike is taken at the toe, not the heel.")
    strides = [cycle for cycle in cycles_from_events(events) if not cycle.rejected]
    stances = [share for cycle in strides if (share := stance_share(cycle))]
    if not corrected and stances and median(stances) < 0.52:
        warnings.append("This looks like running. Events from markers are meant for walking; check them.")
    elif not corrected:
        warnings.append(
            "Foot strikes from markers tend to come 10 to 70 ms early; no plate contact corrects them here."
        )
    return tuple(warnings)


def _lags(events: Sequence[Event], contacts: Sequence[Event], kind: EventKind, side: Side) -> list[float]:
    own = np.array([event.time_s for event in events if (event.kind, event.side) == (kind, side)])
    measured = [event.time_s for event in contacts if (event.kind, event.side) == (kind, side)]
    lags = [float(time - own[np.abs(own - time).argmin()]) for time in measured] if len(own) else []
    return [lag for lag in lags if abs(lag) < _SAME_CONTACT_S]
