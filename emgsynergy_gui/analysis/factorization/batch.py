"""Many factorizations held in one set of arrays, so that each NumPy call advances them all."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from ..recording import Array

TINY = np.float32(1e-12)  # against division by zero; the solvers work on values scaled to about 1
_BLOCK = 4000


class Bounds(NamedTuple):
    """Elementwise limits on a factor, a row a synergy. Equal limits hold a value fixed."""

    lower: Array
    upper: Array


@dataclass(frozen=True, eq=False)
class Batch:
    """Members in order of falling rank. Rows beyond a member's own rank are zero and stay zero."""

    weights: Array  # members × rank × muscles: a row a synergy, like the activations
    activations: Array  # members × rank × samples
    ranks: Array
    errors: Array  # sums of squared errors
    iterations: Array
    converged: Array

    @classmethod
    def starting_at(cls, weights: Array, activations: Array, ranks: Array | None = None) -> "Batch":
        members, rank, _ = weights.shape
        return cls(
            weights,
            activations,
            np.full(members, rank) if ranks is None else ranks,
            np.full(members, np.inf),
            np.zeros(members, int),
            np.zeros(members, bool),
        )

    @classmethod
    def joined(cls, batches: Sequence["Batch"]) -> "Batch":
        """Batches of one highest rank, end to end."""
        return cls(*(np.concatenate([getattr(each, part.name) for each in batches]) for part in fields(cls)))

    def take(self, members: Array | Sequence[int]) -> "Batch":
        """A copy of some members, which must still be in order of falling rank."""
        rank = self.ranks[members[0]]
        return Batch(
            self.weights[members, :rank],
            self.activations[members, :rank],
            self.ranks[members],
            self.errors[members],
            self.iterations[members],
            self.converged[members],
        )


def single_precision(values: Array) -> tuple[Array, float]:
    """The values as float32 with a largest value of 1, and the factor that restores them."""
    scale = float(values.max()) or 1.0
    scaled = np.divide(values, scale, out=np.empty(values.shape, np.float32), casting="same_kind")
    scaled[scaled < 1e-15] = 0  # their squares would be subnormal numbers, which are very slow
    return scaled, scale


def random_weights(random: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Starting weights, a row a synergy. Cubing spreads the rows apart, which shortens the descent."""
    weights = random.random(shape, np.float32) ** 3 + np.float32(1e-3)
    return weights / np.linalg.norm(weights, axis=-1, keepdims=True)


def rough_activations(values: Array, weights: Array) -> Array:
    """Activations of about the right size that share each sample among all synergies, so that none dies."""
    overlaps = weights @ weights.sum(axis=1)[:, :, None]
    return weights / (overlaps + TINY) @ values


def inner(first: Array, second: Array) -> Array:
    """`first @ secondᵀ`, in blocks of columns: BLAS has a much faster path for small matrices."""
    if first.shape[-1] <= _BLOCK:
        return first @ second.swapaxes(-1, -2)
    blocks = (slice(start, start + _BLOCK) for start in range(0, first.shape[-1], _BLOCK))
    total = sum(first[..., block] @ second[..., block].swapaxes(-1, -2) for block in blocks)
    return total  # type: ignore[return-value]  # an empty sum would be 0


def gram(stack: Array) -> Array:
    # Given one array twice, NumPy calls a symmetric routine that is four times slower at these sizes.
    return inner(stack, stack.copy(order="K"))


def squared_errors(energy: Array, weights: Array, activation_gram: Array, products: Array) -> Array:
    """‖V − W·H‖² from ‖V‖², H·Hᵀ and H·Vᵀ, without forming W·H."""
    return energy + np.einsum("bkm,bkm->b", weights, activation_gram @ weights - 2 * products, dtype=float)
