"""Processed EMG, cut into cycles and laid end to end: the matrix that is factorized."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from .recording import Array, Cycle


@dataclass(frozen=True)
class Muscle:
    """One row of the matrix."""

    label: str  # the channel's key in the first trial
    muscle: str | None  # its identifier in the muscle dictionary
    name: str  # for people, without the side
    identity: str  # equal for the same muscle in other trials, legs and people


@dataclass(frozen=True)
class Episode:
    """A cycle that was used, and where it came from."""

    trial_id: str
    cycle: Cycle
    points: int


@dataclass(frozen=True, eq=False)
class Envelopes:
    values: Array  # muscles × samples, amplitude-normalised, never negative
    muscles: tuple[Muscle, ...]
    episodes: tuple[Episode, ...]

    @property
    def lengths(self) -> tuple[int, ...]:
        return tuple(episode.points for episode in self.episodes)

    def split(self, matrix: Array | None = None) -> list[Array]:
        """The values, or any matrix with the same columns such as activations, a piece a cycle."""
        whole = self.values if matrix is None else matrix
        return [whole[:, start:stop] for start, stop in pairwise(accumulate(self.lengths, initial=0))]

    def by_cycle(self, matrix: Array | None = None) -> Array:
        """Cycles × rows × points. Cycles of unequal length are resampled to 101 points."""
        if len(set(self.lengths)) > 1:
            return np.stack([resample(piece, 101) for piece in self.split(matrix)])
        whole = self.values if matrix is None else matrix
        return whole.reshape(len(whole), len(self.episodes), -1).swapaxes(0, 1).copy()

    def with_muscles(self, identities: Sequence[str]) -> "Envelopes":
        rows = [[muscle.identity for muscle in self.muscles].index(identity) for identity in identities]
        return replace(self, values=self.values[rows], muscles=tuple(self.muscles[row] for row in rows))

    def with_episodes(self, indices: Sequence[int]) -> "Envelopes":
        pieces = self.split()
        values = np.concatenate([pieces[index] for index in indices], axis=1)
        return replace(self, values=values, episodes=tuple(self.episodes[index] for index in indices))


def resample(rows: Array, points: int) -> Array:
    """Each row interpolated linearly at `points` even steps from its first value to its last."""
    before, after, share = _neighbours(rows.shape[1], points)
    low = rows.take(before, axis=1).astype(float)
    return (rows.take(after, axis=1) - low) * share + low


@lru_cache(maxsize=64)
def _neighbours(length: int, points: int) -> tuple[Array, Array, Array]:
    """For each new point, the old ones on either side, and how far it lies between them."""
    new = np.linspace(0, length - 1, points)
    before = new.astype(int)
    return before, np.where(new > before, before + 1, before), new - before


def common_muscles(sets: Sequence[Sequence[Muscle]]) -> list[str]:
    """The identities that every set holds, in the order of the first."""
    shared = set.intersection(*({muscle.identity for muscle in muscles} for muscles in sets))
    return [muscle.identity for muscle in sets[0] if muscle.identity in shared]
