"""Gait events from force plates: overground, on a split-belt treadmill, or on a single belt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..errors import InputError
from ..recipe import Events
from ..recording import Event, Recording, Side
from .cycles import LONGEST_SWING_S, UNKNOWN_FOOT
from .feet import Foot, feet_of, standing_foot
from .forces import Forces, plates_of, vertical_forces
from .signals import OTHER_SIDE, DetectedEvents, DetectorSignal, counted, low_pass, spans_above

_GRAVITY = 9.81
_SHORTEST_CONTACT_S = 0.08
_UNCALIBRATED_PERCENT = 3.0  # of the highest load: about 20 N for an adult


@dataclass
class _Contact:
    plate: str
    start_s: float
    end_s: float
    has_strike: bool = True  # false when the recording starts during the contact
    has_off: bool = True
    side: Side | None = None
    off_side: Side | None = None  # differs when the other foot followed onto the same plate


def plate_events(
    recording: Recording,
    settings: Events,
    threshold: float | None = None,
    sides: Mapping[str, Side] | None = None,
) -> DetectedEvents:
    """`threshold` replaces the recipe's. `sides` names the foot on a plate, or the first on a shared one."""
    forces = vertical_forces(recording)
    if not forces.traces:
        raise InputError(
            f"{recording.name} has no force-plate contact.",
            "Its plates carry no load." if plates_of(recording) else "It holds no vertical force.",
            "Add the file that holds the forces, or choose another source of events.",
        )
    level, wording, warnings = _level(recording, forces, settings, threshold)
    traces = forces.traces
    if settings.plate_low_pass_hz:
        traces = tuple(
            replace(trace, samples=low_pass(trace.samples, trace.rate_hz, settings.plate_low_pass_hz))
            for trace in traces
        )
    if _under_one_belt(traces, forces, level):
        traces = (
            replace(traces[0], label="All plates", samples=np.sum([t.samples for t in traces], axis=0)),
        )
    feet, sides = feet_of(recording), sides or {}
    contacts: list[_Contact] = []
    shared = []
    for trace in traces:
        own = [] if trace.label in forces.never_unloaded else _contacts(trace, level)
        if len(traces) == 1 and _never_left(own) and (steps := _single_belt_steps(trace)):
            own = steps
            warnings.append(
                "Both feet share one plate, so foot strikes are estimated from the rise of the total force "
                "and foot-offs are not known."
            )
        if _feet_alternate(own):
            shared.append(trace.label)
        _give_sides(own, sides.get(trace.label) or trace.side, trace.label in shared, feet)
        contacts += own
    contacts.sort(key=lambda contact: contact.start_s)
    rear = _rear_belt(contacts, traces) if len(shared) == len(traces) == 2 else ""
    if rear:
        contacts = _handed_over(contacts, rear)
    else:
        _alternate_overlapping(contacts)
    # One plate under one foot gives strides even when nobody says which foot it is.
    label = UNKNOWN_FOOT if len(traces) > 1 or shared or _separate_passes(contacts) else ""
    unknown = dict.fromkeys(contact.plate for contact in contacts if contact.has_strike and not contact.side)
    if unknown and label:
        warnings.append(f"Nothing tells which foot is on {', '.join(unknown)}. Name the foot to get strides.")
    return DetectedEvents(
        tuple(_events(_joined(contacts), label)),
        f"{counted(len(traces), 'force plate').capitalize()} at {wording}",
        tuple(warnings),
        tuple(replace(trace, side=_only_side(contacts, trace.label)) for trace in traces),
        "Vertical force (N)" if forces.in_newtons else "Vertical force (% of peak)",
        level,
        tuple(trace.label for trace in traces if trace.label != rear),
    )


def _level(
    recording: Recording, forces: Forces, settings: Events, threshold: float | None
) -> tuple[float, str, list[str]]:
    if not forces.in_newtons:
        level = threshold or _UNCALIBRATED_PERCENT
        warning = "The forces are not in newtons, so the threshold is a share of the highest load."
        return level, f"{level:.3g} % of the highest load", [warning]
    share = settings.plate_threshold_body_weight
    if threshold or not share:
        level = threshold or settings.plate_threshold_n
        return level, f"{level:.4g} N", []
    warnings = []
    weight = _GRAVITY * (recording.body_mass_kg or 0)
    if not weight:
        weight = _body_weight(forces.traces)
        warnings.append(f"The file gives no body mass; the forces suggest {weight / _GRAVITY:.0f} kg.")
    return share * weight, f"{100 * share:.3g} % of body weight ({share * weight:.0f} N)", warnings


def _body_weight(traces: Sequence[DetectorSignal]) -> float:
    """The mean total force while plates bear every step; otherwise from the peak, 1.1 times the weight."""
    peak = max(float(np.percentile(t.samples[t.samples > 0.3 * t.samples.max()], 90)) for t in traces)
    mean_total = sum(float(trace.samples.mean()) for trace in traces)
    borne_throughout = sum(np.mean(trace.samples > 0.05 * peak) for trace in traces) > 0.98
    return mean_total if borne_throughout else peak / 1.1


def _contacts(trace: DetectorSignal, level: float) -> list[_Contact]:
    firm = max(level, 0.25 * float(np.percentile(trace.samples, 99.9)))
    spans = spans_above(trace.samples, level, firm, _SHORTEST_CONTACT_S * trace.rate_hz, 0.02 * trace.rate_hz)
    count = len(trace.samples)
    return [
        _Contact(trace.label, trace.time_at(start), trace.time_at(stop), start > 0, stop < count)
        for start, stop in spans.tolist()
    ]


def _never_left(contacts: Sequence[_Contact]) -> bool:
    """Whether a plate that bears load is mostly loaded for far longer than a stance."""
    lengths = np.array([contact.end_s - contact.start_s for contact in contacts])
    return not contacts or lengths[lengths > 4].sum() > 0.8 * lengths.sum()


def _under_one_belt(traces: Sequence[DetectorSignal], forces: Forces, level: float) -> bool:
    """Some treadmills give the load on each of their corners."""
    return (
        len(traces) > 1
        and len({(trace.rate_hz, trace.start_s, len(trace.samples), trace.side) for trace in traces}) == 1
        and all(t.label in forces.never_unloaded or _never_left(_contacts(t, level)) for t in traces)
    )


def _separate_passes(contacts: Sequence[_Contact]) -> bool:
    """Whether someone walked to and fro over one plate, and so may have hit it with either foot."""
    pauses = [second.start_s - first.end_s for first, second in pairwise(contacts)]
    return bool(pauses) and float(np.median(pauses)) > LONGEST_SWING_S


def _single_belt_steps(trace: DetectorSignal) -> list[_Contact]:
    """The total force peaks in each double support; the strike is where it bends upwards before that."""
    from scipy.signal import find_peaks

    force = low_pass(trace.samples, trace.rate_hz, 15)
    mean = float(force.mean())
    apart = 1 + 0.35 * trace.rate_hz
    peaks = find_peaks(force, height=1.05 * mean, prominence=0.15 * mean, distance=apart)[0]
    bend, reach = np.gradient(np.gradient(force)), max(1, round(0.2 * trace.rate_hz))
    strikes = [trace.time_at(p - reach + bend[p - reach : p].argmax()) for p in peaks[peaks >= reach]]
    if len(strikes) < 5:
        return []
    step_s = float(np.median(np.diff(strikes)))
    return [_Contact(trace.label, time, time + step_s, has_off=False) for time in strikes]


def _feet_alternate(contacts: Sequence[_Contact]) -> bool:
    """Whether one plate takes both feet in turn: it is then never free for as long as a swing."""
    pauses = [second.start_s - first.end_s for first, second in pairwise(contacts)]
    return len(pauses) >= 3 and float(np.median(pauses)) < 0.22


def _give_sides(
    contacts: list[_Contact], named: Side | None, alternate: bool, feet: dict[Side, Foot]
) -> None:
    usual_step_s = np.median(np.diff([contact.start_s for contact in contacts])) if alternate else 0.0
    if named and alternate and not contacts[0].has_strike:
        named = OTHER_SIDE[named]  # the user names the first foot that is seen to land
    for index, contact in enumerate(contacts):
        if named and alternate and index:
            # Counting steps by time keeps the feet right after a step that was missed.
            steps = max(1, round((contact.start_s - contacts[index - 1].start_s) / usual_step_s))
            named = OTHER_SIDE[named] if steps % 2 else named
        early, late = (
            standing_foot(feet, *np.interp(part, [0, 1], [contact.start_s, contact.end_s]))
            for part in ((0.2, 0.45), (0.55, 0.8))
        )
        contact.side, contact.off_side = named or early or late, named or late or early


def _rear_belt(contacts: Sequence[_Contact], traces: Sequence[DetectorSignal]) -> str:
    """Of two belts in line, the one that takes over each foot in mid-stance.

    Both are also loaded when the next foot lands in front, but then the total force is higher.
    """
    totals: dict[str, list[float]] = {}
    for first, second in pairwise(contacts):
        if first.plate != second.plate and second.has_strike and second.start_s < first.end_s:
            middle_s = (second.start_s + min(first.end_s, second.end_s)) / 2
            places = [(t.samples, int((middle_s - t.start_s) * t.rate_hz)) for t in traces]
            totals.setdefault(second.plate, []).append(
                sum(force.take(at, mode="clip") for force, at in places)
            )
    usual = [plate for plate, values in totals.items() if len(values) > len(contacts) / 4]
    return min(usual, key=lambda plate: float(np.median(totals[plate])), default="")


def _handed_over(contacts: Sequence[_Contact], rear: str) -> list[_Contact]:
    """Each landing on the front belt, lasting until that foot leaves the rear one."""
    steps: list[_Contact] = []
    for contact in contacts:
        if contact.plate != rear:
            steps.append(contact)
        elif steps and contact.start_s < steps[-1].end_s < contact.end_s:
            steps[-1].end_s, steps[-1].has_off = contact.end_s, contact.has_off
    return steps


def _alternate_overlapping(contacts: list[_Contact]) -> None:
    """Contacts that overlap briefly, as in double support, are of opposite feet."""
    neighbours = list(pairwise(contacts))
    for first, second in [*neighbours, *reversed(neighbours)]:
        overlap_s = first.end_s - second.start_s
        if 0 < overlap_s < 0.4 * min(first.end_s - first.start_s, second.end_s - second.start_s):
            if first.off_side and not second.side:
                second.side = second.off_side = OTHER_SIDE[first.off_side]
            elif second.side and not first.side:
                first.side = first.off_side = OTHER_SIDE[second.side]


def _joined(contacts: Sequence[_Contact]) -> list[_Contact]:
    """A foot that lands across two plates makes one contact."""
    joined: list[_Contact] = []
    latest: dict[Side | None, _Contact] = {}
    for contact in contacts:
        earlier = latest.get(contact.side) if contact.side else None
        if earlier and earlier.plate != contact.plate and contact.start_s < earlier.end_s:
            if contact.end_s > earlier.end_s:
                earlier.end_s, earlier.has_off = contact.end_s, contact.has_off
        else:
            joined.append(replace(contact))
            latest[contact.off_side] = joined[-1]
    return joined


def _events(contacts: Sequence[_Contact], unknown_label: str) -> list[Event]:
    events = []
    for contact in contacts:
        label = "" if contact.side else unknown_label
        if contact.has_strike:
            events.append(Event("foot_strike", contact.start_s, contact.side, label))
        if contact.has_off:
            events.append(Event("foot_off", contact.end_s, contact.off_side, label))
    return events


def _only_side(contacts: Sequence[_Contact], plate: str) -> Side | None:
    sides = {contact.side for contact in contacts if contact.plate == plate}
    return sides.pop() if len(sides) == 1 else None
