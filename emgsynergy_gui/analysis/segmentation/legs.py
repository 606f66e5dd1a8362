"""Which leg a muscle's timing points to. It makes guesses and warnings, and never decides a side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..recording import Channel, Cycle, Event, Recording, Side
from .estimates import stances
from .signals import SIDES, bridged

# When muscles that are seldom mistimed by half a stride are most active, as a share of the gait cycle.
_ACTIVE = {"gastrocnemius": 0.35, "soleus": 0.35, "triceps_surae": 0.35, "vastus": 0.05, "gluteus": 0.1}
_STANCE_SHARE = 0.61
SWAPPED = (
    "The muscles of each leg are active when the other leg's usually are. Check that left and right are not "
    "swapped, in the channels or in the events."
)


def sides_agree(recording: Recording, events: Sequence[Event]) -> list[bool]:
    """For each leg whose muscles tell, whether they work in step with the foot of that side."""
    return [side == found for side, found in _likely_legs(recording, events) if found]


def both_swapped(recording: Recording, events: Sequence[Event]) -> bool:
    """Whether each leg's muscles work in step with the other foot."""
    if not {channel.side for channel in recording.emg}.issuperset(SIDES):
        return False
    return all(found and found != side for side, found in _likely_legs(recording, events))


def _likely_legs(recording: Recording, events: Sequence[Event]) -> Iterator[tuple[Side, Side | None]]:
    strides = [replace(s, end_s=s.start_s + s.duration_s / _STANCE_SHARE) for s in stances(events)]
    for side in SIDES:
        yield side, likely_leg([c for c in recording.emg if c.side == side], strides)


def likely_leg(channels: Sequence[Channel], cycles: Sequence[Cycle]) -> Side | None:
    """For channels that are all on one leg. None when their timing does not tell."""
    votes = []
    for channel in channels:
        due = next((at for name, at in _ACTIVE.items() if (channel.muscle or "").startswith(name)), None)
        if due is None:
            continue
        for cycle in cycles[:24]:
            first, last = (
                round((t - channel.start_s) * channel.rate_hz) for t in (cycle.start_s, cycle.end_s)
            )
            if cycle.side and not cycle.rejected and 0 <= first < last - 10 and last <= len(channel.samples):
                samples = bridged(channel.samples[first:last])
                activity = np.abs(np.diff(samples)) if samples.min() < 0 else samples
                # Single precision is ample for a vote, and its cosine many times as fast.
                shares = np.arange(len(activity), dtype=np.float32) / (len(activity) - 1)
                match = np.cos(2 * np.pi * (shares - due))
                vote = activity @ match / (activity.sum() or 1)
                votes.append(vote if cycle.side == "right" else -vote)
    if not votes or abs(np.mean(votes)) < 0.1:
        return None
    return "right" if np.mean(votes) > 0 else "left"
