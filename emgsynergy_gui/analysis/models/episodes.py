"""Episodes (cycles or movements, each muscles × points) as the models take them."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..factorization.arguments import checked_matrix
from ..recording import Array


def padded_episodes(episodes: Iterable[ArrayLike]) -> tuple[Array, Array]:
    """Episodes × muscles × points, with zeros after the shorter ones, and each one's own points."""
    checked = [checked_matrix(episode, "an episode", "muscles × points") for episode in episodes]
    if len(muscles := {len(episode) for episode in checked}) != 1:
        raise InputError(f"Expected episodes with one number of muscles, got {sorted(muscles) or 'none'}.")
    lengths = np.array([episode.shape[1] for episode in checked])
    stack = np.stack([np.pad(each, ((0, 0), (0, lengths.max() - each.shape[1]))) for each in checked])
    if not stack.any():
        raise InputError("Expected some muscle activity, got episodes that are zero throughout.")
    return stack, lengths


def stacked_episodes(episodes: Iterable[ArrayLike]) -> Array:
    """Episodes × muscles × points, for the models that match episodes point by point."""
    stack, lengths = padded_episodes(episodes)
    if np.ptp(lengths):
        raise InputError(f"Expected episodes of one length, got {lengths.min()} to {lengths.max()} points.")
    return stack


def end_to_end(stack: Array) -> Array:
    """Muscles × (episodes · points)."""
    return stack.transpose(1, 0, 2).reshape(stack.shape[1], -1)


def as_columns(stack: Array) -> Array:
    """Points × (episodes · muscles)."""
    return stack.reshape(-1, stack.shape[2]).T
