"""The sources of events, and the choice of the best one for a recording."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import median
from typing import Literal

import numpy as np

from ..errors import InputError
from ..recipe import Events
from ..recording import Event, Recording, Side
from .coverage import sides_served, usable_cycles, what_is_missing
from .cycles import stance_share
from .estimates import ESTIMATE_WARNING, ESTIMATED, estimated_events
from .forces import plates_of
from .legs import SWAPPED, both_swapped, sides_agree
from .markers import has_foot_markers, marker_events
from .periodicity import NOT_ALIGNED, RHYTHM, periodic_events
from .plates import plate_events
from .signals import DetectedEvents, counted, emg_span
from .switches import switch_channels, switch_events, trigger_channels, trigger_events
from .velocity import motion_signals, velocity_events

Source = Literal[
    "none", "file", "plates", "markers", "switches", "velocity", "trigger", "periodicity", "windows", "whole"
]
_MOST_WINDOWS = 20_000
_BRIEFEST_S = 0.2  # of a movement that a trigger marks


@dataclass(frozen=True)
class Detection:
    """Where a trial's events come from."""

    source: Source = "none"
    signal: str = ""  # a channel's key or a marker's label; blank for the one that is named like it
    threshold: float | None = None  # newtons for plates, otherwise per cent; None follows the recipe
    inverted: bool = False  # a switch or trigger that reads low when on
    window_s: float = 1.0
    sides: tuple[tuple[str, Side], ...] = ()  # the foot that the user named for a plate or switch
    recipe_values: tuple[float, ...] = ()  # the recipe's thresholds that the events depend on
    estimate: bool = False  # the foot strikes just off the plates

    def values_in(self, settings: Events) -> tuple[float, ...]:
        """What `recipe_values` would be under these settings."""
        level = (settings.plate_threshold_n, settings.plate_threshold_body_weight)
        if self.source in ("plates", "markers"):
            return (settings.plate_low_pass_hz, *(() if self.threshold else level))
        return (settings.velocity_share,) if self.source == "velocity" and not self.threshold else ()


@dataclass(frozen=True)
class Segmentation:
    events: tuple[Event, ...]
    detection: Detection
    description: str  # names the source
    warnings: tuple[str, ...] = ()  # the first says what is missing, if muscles are left without a cycle


def _stored(recording: Recording, detection: Detection, settings: Events) -> DetectedEvents:
    if not recording.events:
        raise InputError(
            f"{recording.name} holds no events.", "", "Add a file of events, or choose another source."
        )
    # Events that we found earlier and that come back in a file keep their cautions.
    labels = {event.label for event in recording.events}
    cautions = {ESTIMATED: ESTIMATE_WARNING, RHYTHM: NOT_ALIGNED}
    warnings = tuple(caution for label, caution in cautions.items() if label in labels)
    return DetectedEvents(recording.events, "Events stored in the file", warnings)


def _plates(recording: Recording, detection: Detection, settings: Events) -> DetectedEvents:
    found = plate_events(recording, settings, detection.threshold, dict(detection.sides))
    if not detection.estimate or not (added := estimated_events(found.events, *emg_span(recording))):
        return found
    strikes = counted(sum(event.kind == "foot_strike" for event in added), "estimated foot strike")
    return replace(
        found,
        events=(*found.events, *added),
        description=f"{found.description}, with {strikes}",
        warnings=(ESTIMATE_WARNING, *found.warnings),
    )


def _markers(recording: Recording, detection: Detection, settings: Events) -> DetectedEvents:
    contacts: tuple[Event, ...] = ()
    with suppress(InputError):
        plates = plate_events(recording, settings)
        # Strikes on a single belt are estimates themselves, and come without foot-offs.
        contacts = plates.events if any(event.kind == "foot_off" for event in plates.events) else ()
    return marker_events(recording, contacts)


def _switches(recording: Recording, detection: Detection, settings: Events) -> DetectedEvents:
    sides = dict(detection.sides)
    return switch_events(recording, detection.signal, detection.threshold, detection.inverted, sides)


def _velocity(recording: Recording, detection: Detection, settings: Events) -> DetectedEvents:
    share = detection.threshold / 100 if detection.threshold else settings.velocity_share
    return velocity_events(recording, detection.signal, share)


def _trigger(recording: Recording, detection: Detection, settings: Events) -> DetectedEvents:
    return trigger_events(recording, detection.signal, detection.threshold, detection.inverted)


def _windows(recording: Recording, detection: Detection, settings: Events) -> DetectedEvents:
    start_s, end_s = emg_span(recording)
    count = (end_s - start_s) / detection.window_s if detection.window_s > 0 else 0
    if not 0.999 <= count <= _MOST_WINDOWS:
        raise InputError(
            f"{recording.name} cannot be cut into windows of {detection.window_s:g} s.",
            f"It lasts {end_s - start_s:.2f} s, and must hold from 1 to {_MOST_WINDOWS:,} windows.",
            "Change the length of the windows.",
        )
    # The last window may lack its final sample, as when 10 s at 1 kHz end at 9.999 s.
    borders = np.minimum(start_s + detection.window_s * np.arange(int(count + 0.011) + 1), end_s)
    events = tuple(Event("onset", float(time), label="Window") for time in borders)
    return DetectedEvents(events, f"Fixed windows of {detection.window_s:g} s")


def _whole(recording: Recording, detection: Detection, settings: Events) -> DetectedEvents:
    start_s, end_s = emg_span(recording)
    return DetectedEvents((Event("onset", start_s), Event("end", end_s)), "The whole recording as one cycle")


@dataclass(frozen=True)
class _Detector:
    name: str
    find: Callable[[Recording, Detection, Events], DetectedEvents]
    present: Callable[[Recording], object]


_DETECTORS: dict[Source, _Detector] = {
    "file": _Detector("Stored events", _stored, lambda recording: recording.events),
    "plates": _Detector("Force plates", _plates, plates_of),
    "markers": _Detector("Foot markers", _markers, has_foot_markers),
    "switches": _Detector("Foot switches", _switches, switch_channels),
    "velocity": _Detector("Movement speed", _velocity, motion_signals),
    "trigger": _Detector("Trigger channel", _trigger, trigger_channels),
    "periodicity": _Detector("Rhythm of the EMG", lambda r, *_: periodic_events(r), lambda r: r.emg),
    "windows": _Detector("Fixed windows", _windows, lambda recording: recording.channels),
    "whole": _Detector("Whole recording", _whole, lambda recording: recording.channels),
}
SOURCE_NAMES: dict[Source, str] = {source: detector.name for source, detector in _DETECTORS.items()}
# In order of trust. The others say nothing about the movement, so only the user chooses them.
_AUTOMATIC: tuple[Source, ...] = ("file", "plates", "markers", "switches", "velocity", "trigger")


def sources_in(recording: Recording) -> tuple[Source, ...]:
    """Those for which the recording has something by name; they may still find nothing."""
    return tuple(source for source, detector in _DETECTORS.items() if detector.present(recording))


def find_events(recording: Recording, detection: Detection, settings: Events) -> DetectedEvents:
    """The events of one source, with the signals behind them. Raises InputError if the file lacks it."""
    if detection.source == "none":
        return DetectedEvents((), "No source of events")
    found = _DETECTORS[detection.source].find(recording, detection, settings)
    return replace(found, events=tuple(sorted(found.events, key=lambda event: event.time_s)))


def detect(recording: Recording, detection: Detection, settings: Events) -> Segmentation:
    """Segments by the given source. Raises InputError if the file lacks it."""
    found = find_events(recording, detection, settings)
    swapped = SWAPPED if both_swapped(recording, found.events) else ""
    missing = what_is_missing(recording, found.events)
    warnings = (missing, swapped, *found.warnings, _step_warning(recording, found))
    detection = replace(detection, recipe_values=detection.values_in(settings))
    return Segmentation(found.events, detection, found.description, tuple(filter(None, warnings)))


def _step_warning(recording: Recording, found: DetectedEvents) -> str:
    stances = [
        share
        for cycle in usable_cycles(recording, found.events)
        if not cycle.side and (share := stance_share(cycle))
    ]
    if not stances or median(stances) > 0.35:
        return ""
    return (
        f"Foot-off comes at {100 * median(stances):.0f} % of the cycle and the events have no side. Unless "
        "this is running, they may be of both feet, which would make each cycle a step, not a stride."
    )


def segment(recording: Recording, settings: Events) -> Segmentation:
    """By the most trusted source that gives cycles to the most muscles, or else comes nearest to it."""
    best: Segmentation | None = None
    best_served = best_count = 0
    for source in _AUTOMATIC:
        walking = best is not None and any(event.kind == "foot_strike" for event in best.events)
        # A swinging hand or a sync pulse must not stand in for strides that are merely incomplete.
        if (walking and source in ("velocity", "trigger")) or not _DETECTORS[source].present(recording):
            continue
        try:
            tried = detect(recording, Detection(source), settings)
        except InputError:
            continue
        cycles = usable_cycles(recording, tried.events)
        if source == "trigger" and (len(cycles) < 2 or median(c.duration_s for c in cycles) < _BRIEFEST_S):
            continue  # it only keeps two systems in step
        served = sides_served(recording, cycles)
        if source == "file" and cycles and not what_is_missing(recording, tried.events):
            return tried
        # Overground plates catch a stride at most, where markers follow the whole walk.
        far_more = served == best_served and len(cycles) > 1.5 * best_count and source == "markers"
        nearer = not best_served and _starts(tried) > (_starts(best) if best else 0)
        if served > best_served or far_more or nearer or (best is None and tried.events):
            best, best_served, best_count = tried, served, len(cycles)
    return best or Segmentation((), Detection(), "No source of events", (no_source_reason(recording),))


def _starts(segmentation: Segmentation) -> int:
    return sum(event.kind in ("foot_strike", "onset") for event in segmentation.events)


def no_source_reason(recording: Recording) -> str:
    """Why no source gave events."""
    idle = [SOURCE_NAMES[source].lower() for source in _AUTOMATIC if _DETECTORS[source].present(recording)]
    if idle:
        return f"No step or movement shows in the {' or the '.join(idle)}."
    return "The file holds no events, forces, foot markers, foot switches, trigger or movement speed."


def fallbacks(
    recording: Recording, events: Sequence[Event], tried: Detection, settings: Events
) -> list[Detection]:
    """Ways to cycles that really give some, but that are too uncertain to take unasked. The best first."""
    if partly := usable_cycles(recording, events):
        estimate = replace(tried, estimate=True)
        more = tried.source == "plates" and _cycle_count(recording, estimate, settings) > len(partly)
        return [estimate] if more else []
    moving = [channel.key for channel in recording.channels if channel.role == "kinematic"]
    options = [replace(tried, estimate=True)] if tried.source == "plates" else []
    options += [Detection("periodicity"), *(Detection("velocity", key) for key in moving[:1])]
    working = [option for option in options if option != tried and _cycle_count(recording, option, settings)]
    return [*working, Detection("whole")][:2]


def likely_foot(recording: Recording, detection: Detection, sensor: str, settings: Events) -> Side | None:
    """The first foot on a plate or switch, as far as the timing of the EMG tells."""
    if_right = replace(detection, sides=((sensor, "right"),))
    agreeing = set(sides_agree(recording, find_events(recording, if_right, settings).events))
    return None if len(agreeing) != 1 else "right" if agreeing.pop() else "left"


def _cycle_count(recording: Recording, detection: Detection, settings: Events) -> int:
    try:
        return len(usable_cycles(recording, find_events(recording, detection, settings).events))
    except InputError:
        return 0
