"""Events from foot switches and trigger channels: a threshold with hysteresis."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..recording import Channel, Event, Recording, Side
from .cycles import UNKNOWN_FOOT
from .signals import DetectedEvents, DetectorSignal, bridged, robust_sd, side_in, spans_above

SWITCH_PERCENT = 20.0  # low, because one channel often codes heel, sole and toe as rising steps
TRIGGER_PERCENT = 50.0
_SWITCH = re.compile(
    r"foot.?sw|switch|(?<![a-z])[lr]?(fsw?|fsr)(?![a-z])|baso|contact|(heel|toe)(?![a-z])", re.IGNORECASE
)
_TRIGGER = re.compile(r"trig(?!no)|sync|ttl|pulse|(?<![a-z])(event|marker|cue)s?(?![a-z])", re.IGNORECASE)
_QUANTITY = "Signal (% of its range)"


def switch_channels(recording: Recording) -> list[Channel]:
    return [c for c in recording.channels if c.role in ("other", "force") and _SWITCH.search(c.label)]


def trigger_channels(recording: Recording) -> list[Channel]:
    return [c for c in recording.channels if c.role != "emg" and _TRIGGER.search(c.label)]


def _as_percent(channel: Channel, inverted: bool, tail: float) -> DetectorSignal | None:
    """From 0 when off to 100 when on; nothing for a channel that is flat or only noise."""
    samples = bridged(channel.samples) * (-1 if inverted else 1)
    if len(samples) < 3:
        return None
    low, high = np.percentile(samples, [tail, 100 - tail])
    if high - low <= 10 * robust_sd(np.diff(samples)):
        return None
    return DetectorSignal(
        channel.key, (samples - low) * (100 / (high - low)), channel.rate_hz, channel.start_s
    )


def _spans(trace: DetectorSignal, level: float, shortest_s: float, bridge_s: float) -> list[list[int]]:
    hysteresis = 0.25 * min(level, 100 - level)
    shortest, bridge = shortest_s * trace.rate_hz, bridge_s * trace.rate_hz
    return spans_above(trace.samples, level, level + hysteresis, shortest, bridge).tolist()


def _no_signal(recording: Recording, what: str, channels: list[Channel]) -> InputError:
    names = ", ".join(channel.key for channel in channels)
    return InputError(
        f"{recording.name} has no working {what}.",
        f"Nothing switches on and off in {names}." if channels else "No channel is named like one.",
        "Choose its channel, or another source of events.",
    )


def switch_events(
    recording: Recording,
    signal: str = "",
    threshold: float | None = None,
    inverted: bool = False,
    sides: Mapping[str, Side] | None = None,
) -> DetectedEvents:
    """A foot is down while any of its switches is on. A heel switch alone gives no foot-off."""
    channels = [c for c in recording.channels if c.key == signal] if signal else switch_channels(recording)
    level = threshold or SWITCH_PERCENT
    feet: dict[str, list[DetectorSignal]] = {}
    for channel in channels:
        trace = _as_percent(channel, inverted, 1)
        # Mains hum and drift also cross a threshold, but do not rest at one level as an open switch does.
        if trace and np.mean(trace.samples < 12) > 0.2 and _spans(trace, level, 0.08, 0):
            side = (sides or {}).get(channel.key) or channel.side or _side(channel.label)
            feet.setdefault(side or channel.key, []).append(replace(trace, side=side))
    if not feet:
        raise _no_signal(recording, "foot switch", channels)
    events, warnings = [], []
    for traces in feet.values():
        first = traces[0]
        alike = [
            t.samples for t in traces if (len(t.samples), t.rate_hz) == (len(first.samples), first.rate_hz)
        ]
        down = replace(first, samples=np.max(alike, axis=0))
        label = UNKNOWN_FOOT if len(feet) > 1 and not down.side else ""
        heel_only = all("heel" in trace.label.lower() for trace in traces)
        for start, stop in _spans(down, level, 0.08, 0.1):
            if start > 0:
                events.append(Event("foot_strike", down.time_at(start), down.side, label))
            if stop < len(down.samples) and not heel_only:
                events.append(Event("foot_off", down.time_at(stop), down.side, label))
        if label:
            warnings.append(f"Nothing tells which foot {first.label} is under. Name the foot to get strides.")
        elif not heel_only and (share := np.mean(down.samples > level)) < 0.45:
            warnings.append(
                f"{first.label} is on for only {share:.0%} of the time. If this is walking, the switch may "
                "read low on contact: invert it."
            )
    every = tuple(trace for traces in feet.values() for trace in traces)
    labels = tuple(trace.label for trace in every)
    description = f"Foot switches ({', '.join(labels)}) at {level:.3g} % of their range"
    return DetectedEvents(tuple(events), description, tuple(warnings), every, _QUANTITY, level, labels)


def _side(label: str) -> Side | None:
    return side_in(re.sub(r"^([lr])(?=fs|heel|toe|foot)", r"\1 ", label, flags=re.IGNORECASE))


def trigger_events(
    recording: Recording, signal: str = "", threshold: float | None = None, inverted: bool = False
) -> DetectedEvents:
    """Brief pulses mark back-to-back cycles; a signal that stays on marks each cycle's onset and end."""
    channels = [c for c in recording.channels if c.key == signal] if signal else trigger_channels(recording)
    trace = next(filter(None, (_as_percent(channel, inverted, 0) for channel in channels)), None)
    if trace is None:
        raise _no_signal(recording, "trigger channel", channels)
    level = threshold or TRIGGER_PERCENT
    if np.mean(trace.samples > 50) > 0.9 and not inverted:  # pulses that dip from a high resting level
        trace = replace(trace, samples=100 - trace.samples)
    spans = [span for span in _spans(trace, level, 0, 0.02) if span[0] > 0]
    gated = bool(spans) and np.median(np.diff(spans)) > 0.2 * trace.rate_hz
    events = [Event("onset", trace.time_at(start)) for start, _ in spans]
    events += [Event("end", trace.time_at(stop)) for _, stop in spans if gated and stop < len(trace.samples)]
    description = f"Trigger {trace.label}, {'while it is on' if gated else 'from pulse to pulse'}"
    return DetectedEvents(tuple(events), description, (), (trace,), _QUANTITY, level)
