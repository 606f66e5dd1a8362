"""A channel that falls silent while the others carry on, as when a sensor drops off."""

from collections.abc import Mapping

import numpy as np

from ..recording import Array
from .activity import WINDOW_BLOCKS
from .model import Stretch
from .series import HOP_S, SampleClock, quantile, runs

_SHORTEST_S = 1.5
_FEWEST_BURSTS = 3
_FEWEST_OTHERS = 3
_SILENT_SHARE = 0.15  # of the channel's own bursts
_TIMES_OTHER_PAUSES = 2.5
_CARRYING_ON_SHARE = 0.5  # of a channel's bursts at other times
_OTHERS_CARRYING_ON = 0.75


def lone_silences(levels: Mapping[str, Array], clock: SampleClock) -> dict[str, Stretch]:
    """By key. `levels` follow each raw channel block by block, all on one clock."""
    silences = {}
    for key, own in levels.items():
        if len(levels) > _FEWEST_OTHERS and (pause := _odd_pause(own)):
            others = [_carries_on(other, *pause) for name, other in levels.items() if name != key]
            if np.mean(others) >= _OTHERS_CARRYING_ON:
                silences[key] = clock.stretch(
                    pause[0] * clock.hop, (pause[1] + WINDOW_BLOCKS - 1) * clock.hop
                )
    return silences


def _odd_pause(levels: Array) -> tuple[int, int] | None:
    """The longest pause, if it is out of keeping with the rhythm of the rest."""
    burst = quantile(levels, 0.98)
    pauses = runs(levels < _SILENT_SHARE * burst)
    lengths = np.diff(pauses)[:, 0]
    if not len(pauses) or lengths.max() * HOP_S < _SHORTEST_S:
        return None
    first, after = pauses[np.argmax(lengths)]
    starts = runs(levels > burst / 2)[:, 0]
    bursts = 1 + np.count_nonzero(np.diff(starts) * HOP_S > 0.4)
    usual = np.sort(lengths)[-2] if len(lengths) > 1 else 0
    odd = bursts >= _FEWEST_BURSTS and after - first >= _TIMES_OTHER_PAUSES * usual
    return (int(first), int(after)) if odd else None


def _carries_on(levels: Array, first: int, after: int) -> bool:
    """In both halves of the pause, since the end of a task trails into it."""
    elsewhere = quantile(np.delete(levels, slice(first, after)), 0.95)
    halves = np.array_split(levels[first:after], 2)
    return all(quantile(half, 0.95) >= _CARRYING_ON_SHARE * elsewhere for half in halves)
