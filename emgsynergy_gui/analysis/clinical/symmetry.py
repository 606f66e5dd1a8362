"""How alike the synergies of two sides are."""

from dataclasses import dataclass

import numpy as np

from ..envelopes import resample
from ..factorization.matching import cosine_matrix, match, match_stack
from ..recording import Array

_SHUFFLES = 200


@dataclass(frozen=True)
class Pair:
    left: int
    right: int
    weights: float  # cosine similarity
    activations: float  # cosine similarity of the mean cycles, each on its own side's time


@dataclass(frozen=True)
class Symmetry:
    """With unequal ranks, the spare synergies are in no pair."""

    pairs: tuple[Pair, ...]

    @property
    def weights(self) -> float:
        return float(np.mean([pair.weights for pair in self.pairs]))

    @property
    def activations(self) -> float:
        return float(np.mean([pair.activations for pair in self.pairs]))


def left_right_similarity(
    left_weights: Array, right_weights: Array, left_activations: Array, right_activations: Array
) -> Symmetry:
    """Pairs by weights (the same muscles × rank). Activations are rank × points of a mean cycle."""
    timing = cosine_matrix(resample(left_activations, 101).T, resample(right_activations, 101).T)
    matched = zip(*match(left_weights, right_weights), strict=True)
    return Symmetry(
        tuple(Pair(int(a), int(b), float(cosine), float(timing[a, b])) for a, b, cosine in matched)
    )


def chance_weight_similarity(first: Array, second: Array) -> float:
    """The mean similarity of the best pairs, once each synergy of `second` has had its muscles shuffled."""
    stack = np.broadcast_to(second, (_SHUFFLES, *second.shape))
    return float(match_stack(first, np.random.default_rng(0).permuted(stack, axis=1))[1].mean())


def chance_timing_similarity(first: Array, second: Array) -> float:
    """The cosine of two activations (points each), averaged over every shift of one round the cycle."""
    a, b = resample(first[None], 101)[0], resample(second[None], 101)[0]
    return float(a.mean() * b.sum() / (np.linalg.norm(a) * np.linalg.norm(b) or 1))


def chance_space_similarity(weights: Array) -> float:
    """The mean cosine of the principal angles between the weights and themselves with muscles shuffled."""
    stack = np.random.default_rng(0).permuted(np.broadcast_to(weights, (_SHUFFLES, *weights.shape)), axis=1)
    return float(np.linalg.svd(np.linalg.qr(weights).Q.T @ np.linalg.qr(stack).Q, compute_uv=False).mean())
