"""How far the four muscle groups of walking rise and fall together. It needs no factorization or count."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ..recording import Array
from .limits import ReadingLimits
from .naming import TASKS

GroupPair = tuple[int, int]  # indices into TASKS

_WEIGHT_ACCEPTANCE, _PUSH_OFF = 0, 1
# For weight acceptance, where neither a vastus nor gluteus medius was recorded.
_STAND_INS = ("rectus_femoris", "gluteus_maximus", "gluteus")


def group_rows(muscles: Sequence[str | None]) -> dict[int, list[int]]:
    """The rows of each task's muscles, for the tasks that have any."""
    rows = {index: task.group.rows(muscles) for index, task in enumerate(TASKS)}
    if not rows[_WEIGHT_ACCEPTANCE]:
        rows[_WEIGHT_ACCEPTANCE] = [row for row, muscle in enumerate(muscles) if muscle in _STAND_INS]
    return {index: own for index, own in rows.items() if own}


def group_words(group: int, muscles: Sequence[str | None]) -> list[str]:
    """What to call those of the group's muscles that were recorded."""
    if group != _WEIGHT_ACCEPTANCE:
        return [TASKS[group].group.name]
    own = [muscles[row] or "" for row in group_rows(muscles)[group]]
    words = (m.replace("_", " ") if m.startswith(("gluteus", "rectus")) else "quadriceps" for m in own)
    return sorted(set(words), reverse=True)


def group_correlations(
    products: Array, means: Array, muscles: Sequence[str | None]
) -> dict[GroupPair, float]:
    """Pearson's r over all samples between the summed envelopes of each two groups.

    `products` is V·Vᵀ / samples and `means` each muscle's mean, which is what a reference set keeps of a
    control. A group that is absent or constant is in no pair.
    """
    covariance = products - np.outer(means, means)
    rows = group_rows(muscles)

    def between(first: int, second: int) -> float:
        return float(covariance[np.ix_(rows[first], rows[second])].sum())

    varying = [g for g in rows if between(g, g) > 1e-6 * products[np.ix_(rows[g], rows[g])].sum()]
    return {
        (a, b): float(np.clip(between(a, b) / np.sqrt(between(a, a) * between(b, b)), -1, 1))
        for a, b in combinations(varying, 2)
    }


def take_turns(pair: GroupPair) -> bool:
    """In typical walking the calf works while the others rest. They overlap each other at foot strike."""
    return _PUSH_OFF in pair


def merging_limit(pair: GroupPair, limits: ReadingLimits) -> float:
    return limits.calf_correlation if take_turns(pair) else limits.other_correlation


def linked_pairs(pairs: Sequence[GroupPair]) -> list[list[GroupPair]]:
    """The pairs gathered into sets that have no group in common, each in the order given."""
    sets: list[list[GroupPair]] = []
    for pair in pairs:
        touching = [own for own in sets if any(set(pair) & set(other) for other in own)]
        joined = sorted([pair, *(other for own in touching for other in own)], key=list(pairs).index)
        sets = [*(own for own in sets if own not in touching), joined]
    return sets
