"""One trial from several files, such as EMG from one system and forces from another."""

import math
from dataclasses import replace

from ..analysis.errors import InputError
from ..analysis.recording import Recording

_ENOUGH_OVERLAP = 0.5  # of the shorter recording


def merge_recordings(main: Recording, other: Recording, offset_s: float = 0.0) -> Recording:
    """`main` with everything in `other`, whose times get `offset_s` added. Each channel keeps its rate."""
    if not math.isfinite(offset_s):
        raise InputError(f"The offset for {other.name} is not a number.", remedy="Give it in seconds.")
    moved = replace(
        other,
        channels=tuple(replace(c, start_s=c.start_s + offset_s, key="") for c in other.channels),
        markers=tuple(replace(marker, start_s=marker.start_s + offset_s) for marker in other.markers),
        plates=tuple(replace(plate, start_s=plate.start_s + offset_s) for plate in other.plates),
        events=tuple(replace(event, time_s=event.time_s + offset_s) for event in other.events),
    )
    events = {(e.kind, e.side, round(e.time_s, 4)): e for e in (*moved.events, *main.events)}
    names = [*main.other_names, *other.other_names]
    clash = []
    if main.subject_name and other.subject_name.casefold() not in ("", main.subject_name.casefold()):
        names.append(other.subject_name)
        clash = [f"{other.name} names another person than {main.name}. Check that they are one trial."]
    return replace(
        main,
        channels=main.channels + tuple(replace(channel, key="") for channel in moved.channels),
        markers=main.markers + moved.markers,
        plates=main.plates + moved.plates,
        events=tuple(sorted(events.values(), key=lambda event: event.time_s)),
        warnings=(
            *main.warnings,
            *(f"{other.name}: {text}" for text in other.warnings),
            *_overlap(main, moved),
            *clash,
        ),
        body_mass_kg=main.body_mass_kg or other.body_mass_kg,
        recorded_on=main.recorded_on or other.recorded_on,
        subject_name=main.subject_name or other.subject_name,
        other_names=tuple(dict.fromkeys(filter(None, names))),
    )


def time_span(recording: Recording) -> tuple[float, float] | None:
    """From the first sample to the last, or over the events where there are no samples."""
    spans = [(channel.start_s, channel.end_s) for channel in recording.channels]
    spans += [(m.start_s, m.start_s + (len(m.positions) - 1) / m.rate_hz) for m in recording.markers]
    spans += [(p.start_s, p.start_s + (len(p.vertical) - 1) / p.rate_hz) for p in recording.plates]
    spans = spans or [(event.time_s, event.time_s) for event in recording.events]
    return (min(start for start, _ in spans), max(end for _, end in spans)) if spans else None


def _overlap(main: Recording, other: Recording) -> tuple[str, ...]:
    first, second = time_span(main), time_span(other)
    if first is None or second is None:
        return ()
    shared = min(first[1], second[1]) - max(first[0], second[0])
    spans = (
        f"{main.name} runs from {first[0]:g} to {first[1]:g} s, "
        f"and {other.name} from {second[0]:g} to {second[1]:g} s."
    )
    if shared < 0:
        raise InputError(
            f"{other.name} does not overlap {main.name} in time.",
            spans,
            "Check that they are one trial. If so, add the file to it in Import and segmentation: "
            f"an offset of {first[0] - second[0]:+g} s more aligns their starts.",
        )
    if shared < _ENOUGH_OVERLAP * min(first[1] - first[0], second[1] - second[0]):
        return (f"The files overlap for only {shared:.3g} s, so check the offset. {spans}",)
    return ()
