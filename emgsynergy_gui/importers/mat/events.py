"""Gait events among a MAT file's variables."""

import re

import numpy as np

from ...analysis.recording import Event
from ..event_names import named_event
from .variables import Contents, split

_MOST_EVENTS = 10_000


def stored_events(
    contents: Contents, signals: str, span_s: tuple[float, float], *, is_epoch: bool = False
) -> tuple[list[Event], list[str]]:
    """The events that lie beside the variable `signals`, and any warning. No epoch can claim them."""
    events, unclear = [], []
    for name, value in contents.items():
        parent, leaf = split(name)
        if value.size < 2 and leaf != "Time":
            continue
        if value.dtype.kind == "U" or value.size > _MOST_EVENTS or not _near(name, signals):
            continue
        times = value.ravel().astype(float)
        times = times[np.isfinite(times)]
        label = contents.get(f"{parent}.Label")
        if (
            leaf == "Time" and label is not None and len(times) == 1 and not is_epoch
        ):  # as Qualisys writes them
            events.append(named_event(str(label.ravel()[0]), float(times[0])))
            continue
        words = f"{split(parent)[1]} {leaf}"
        if (
            len(times) < 2
            or np.any(np.diff(times) < 0.2)
            or not named_event(words, 0).kind.startswith("foot")
        ):
            continue
        # Whole numbers may count samples or frames, at a rate that nothing states.
        if is_epoch or np.all(times == np.rint(times)) or times[0] < span_s[0] or times[-1] > span_s[1]:
            unclear.append(name)
        else:
            events += [named_event(words, float(time_s)) for time_s in times]
    warning = (
        f"Not read as events, since they are not in seconds of this recording: {', '.join(unclear[:6])}."
    )
    return sorted(events, key=lambda event: event.time_s), [warning] if unclear else []


def _near(name: str, signals: str) -> bool:
    """Not in a sibling of the signals' own structure, as trial(2) is of trial(1), or run is of walk."""
    path = [
        part for part in name.split(".")[:-1] if not re.match(r"(?i)(?:gait_?)?events?|left$|right$", part)
    ]
    return signals.split(".")[: len(path)] == path
