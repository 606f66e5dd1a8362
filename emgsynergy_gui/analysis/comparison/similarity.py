"""How alike two sets of synergies are, and how alike they would be by chance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..factorization.matching import assign, cosine_matrix, match, unit_columns
from ..factorization.measures import vaf
from ..factorization.nmf import solve_activations
from ..recording import Array
from .chance import p_value

_CHANCE_PERCENTILE = 95
_CHANCE_SAMPLES = 2000


@dataclass(frozen=True, eq=False)
class Similarity:
    matrix: Array  # cosine of each synergy of the first set (rows) with each of the second
    first: Array  # the matched pairs: columns of the first set,
    second: Array  # and of the second
    chance: float  # only 5 % of matched pairs exceed it when the muscles are shuffled
    chance_of_mean: float  # the same for the mean over the pairs, which is the more telling test

    @property
    def cosines(self) -> Array:
        return self.matrix[self.first, self.second]


@dataclass(frozen=True)
class Transfer:
    """VAF of some EMG from its own weights, from another set's, and from that set with muscles shuffled."""

    own: float
    borrowed: float
    chance: float


def likeness(first: Array, second: Array, *, shuffles: int = 1000, seed: int = 0) -> Similarity:
    """Matches two sets of weights (muscles × rank; the ranks may differ).

    Chance is measured after matching too, because picking the best pairs makes any two sets look alike.
    """
    random = np.random.default_rng(seed)
    matrix = cosine_matrix(first, second)
    by_chance = [match(first, random.permuted(second, axis=0))[2] for _ in range(shuffles)]
    rows, columns, _ = assign(matrix)
    one, mean = (
        np.percentile(found, _CHANCE_PERCENTILE) for found in (by_chance, np.mean(by_chance, axis=1))
    )
    return Similarity(matrix, rows, columns, float(one), float(mean))


def transfer(values: Array, own: Array, borrowed: Array, *, shuffles: int = 100, seed: int = 0) -> Transfer:
    """Reconstructs `values` (muscles × samples) with weights held fixed and activations solved afresh."""

    def explained(some: Array, weights: Array) -> float:
        return vaf(some, weights @ solve_activations(some, weights))

    random = np.random.default_rng(seed)
    sample = values[:, random.permutation(values.shape[1])[:_CHANCE_SAMPLES]]
    by_chance = [explained(sample, random.permuted(borrowed, axis=0)) for _ in range(shuffles)]
    chance = float(np.percentile(by_chance, _CHANCE_PERCENTILE))
    return Transfer(explained(values, own), explained(values, borrowed), chance)


def circular_correlations(first: Array, second: Array) -> Array:
    """Along the last axis, for each lag: the cosine of `first` with `second` moved that much earlier."""
    one, other = (np.fft.rfft(unit_columns(rows[..., None])[..., 0]) for rows in (first, second))
    return np.fft.irfft(one.conj() * other, first.shape[-1])


def delay_percent(first: Array, second: Array, *, circular: bool) -> float:
    """How much later `second` comes than `first`, in % of the cycle. Both run from 0 to 100 % inclusive."""
    steps = len(first) - 1
    if circular:
        lag = int(circular_correlations(first[:-1], second[:-1]).argmax())
        lag -= steps * (lag > steps / 2)
    else:
        lag = int(np.correlate(second - second.min(), first - first.min(), "full").argmax()) - steps
    return 100 * lag / steps


@dataclass(frozen=True)
class Agreement:
    similarity: float  # of a synergy with the most similar one of another person, on average
    chance: float  # only 5 % of groups exceed it when each person's muscles are shuffled
    p: float


def agreement(people: Sequence[Array], *, shuffles: int = 199, seed: int = 0) -> Agreement:
    """How alike people's weights (each muscles × rank) are. A shuffle keeps each person's own structure."""
    random = np.random.default_rng(seed)
    units = [unit_columns(weights) for weights in people]
    ranks = [weights.shape[1] for weights in units]
    others = np.repeat(np.arange(len(units)), ranks)[:, None] != np.arange(len(units))
    starts = np.cumsum(ranks) - ranks

    def mean_best(sets: Sequence[Array]) -> float:
        columns = np.hstack(sets)
        return float(np.maximum.reduceat(columns.T @ columns, starts, axis=1)[others].mean())

    shuffled = ([random.permutation(weights) for weights in units] for _ in range(shuffles))
    found = np.array([mean_best(units), *map(mean_best, shuffled)])
    return Agreement(float(found[0]), float(np.percentile(found[1:], _CHANCE_PERCENTILE)), p_value(found))
