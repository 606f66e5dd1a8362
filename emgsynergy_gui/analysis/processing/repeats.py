"""Whether cycles are repeats of one movement, so that their mean stands for them."""

import numpy as np

from ..envelopes import Envelopes

_LEAST_LIKENESS = 0.5


def likeness_to_the_rest(envelopes: Envelopes) -> np.ndarray:
    """Each cycle's correlation, over all muscles and points, with the mean of the other cycles."""
    cycles = envelopes.by_cycle().reshape(len(envelopes.episodes), -1).astype(float)
    cycles -= cycles.mean(axis=1, keepdims=True)
    others = cycles.sum(axis=0) - cycles
    sizes = np.linalg.norm(cycles, axis=1) * np.linalg.norm(others, axis=1)
    return (cycles * others).sum(axis=1) / np.where(sizes > 0, sizes, np.inf)


def are_unlike(envelopes: Envelopes) -> bool:
    """True if, among the cycles of any one direction, a quarter or more bear little likeness to the rest."""
    directions = [episode.cycle.direction for episode in envelopes.episodes]
    for direction in set(directions):
        own = [index for index, each in enumerate(directions) if each == direction]
        if (
            len(own) > 1
            and np.mean(likeness_to_the_rest(envelopes.with_episodes(own)) < _LEAST_LIKENESS) >= 0.25
        ):
            return True
    return False
