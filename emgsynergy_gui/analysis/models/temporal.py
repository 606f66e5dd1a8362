"""Temporal synergies: a few patterns in time that all episodes share, with muscle weights that vary."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from ..factorization.constrained import factorize_constrained
from ..factorization.nmf import sweep_ranks, with_unit_weights
from ..recording import Array
from .episodes import as_columns, stacked_episodes

_AS_GOOD = 1e-3  # of R²


@dataclass(frozen=True, eq=False)
class TemporalFit:
    patterns: Array  # rank × points, each of length 1, in the order of their peaks
    weights: Array  # episodes × muscles × rank
    vaf: float
    r2: float

    @property
    def reconstruction(self) -> Array:
        return self.weights @ self.patterns


def factorize_temporal(
    episodes: Iterable[ArrayLike], rank: int, *, restarts: int = 10, seed: int = 0
) -> TemporalFit:
    """Each episode (muscles × points) ≈ its own weights · the shared patterns, all non-negative."""
    return sweep_temporal(stacked_episodes(episodes), [rank], restarts, seed)[0]


def separated(columns: Array) -> Array:
    """Each column less as much of the others as it holds wherever they are strong.

    Where every episode uses every synergy, blends of the true ones fit equally well. Starting again from
    here ends at those that overlap least.
    """
    columns = columns.copy()
    for own, other in [*permutations(range(columns.shape[1]), 2)] * 2:
        strong = columns[:, other] > 0.3 * columns[:, other].max()
        share = (columns[strong, own] / columns[strong, other]).min() if strong.any() else 0
        rest = np.maximum(columns[:, own] - share * columns[:, other], 0)
        if rest.max() > 0.05 * columns[:, own].max():  # two alike are left as they are
            columns[:, own] = rest
    return columns


def sweep_temporal(stack: Array, ranks: Sequence[int], restarts: int, seed: int) -> list[TemporalFit]:
    found = []
    values = as_columns(stack)
    for first in sweep_ranks(values, ranks, restarts=restarts, seed=seed):
        again = factorize_constrained(values, first.rank, weights=separated(first.weights), seed=seed)
        fit = again if again.r2 > first.r2 - _AS_GOOD else first
        patterns, sizes = with_unit_weights(fit.weights, fit.activations)
        order = np.argsort(fit.weights.argmax(axis=0), kind="stable")
        weights = sizes[order].T.reshape(*stack.shape[:2], -1)
        found.append(TemporalFit(patterns.T[order], weights, fit.vaf, fit.r2))
    return found
