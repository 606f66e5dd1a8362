"""Over-relaxed hierarchical alternating least squares (HALS), for a whole batch at once.

An iteration solves each synergy's activations in turn, then each synergy's weights. Every step goes 1.7 times
as far as the exact solution. That still cannot raise the error, about halves the iterations needed, as
extrapolating would, and costs no pass over the data.
"""

import numpy as np

from ..recording import Array
from .batch import TINY, Batch, Bounds, gram, inner, squared_errors
from .measures import spread

_RELAXATION = 1.7


def descend(
    values: Array,
    start: Batch,
    *,
    tolerance: float,
    max_iterations: int,
    check_every: int = 5,
    weight_bounds: Bounds | None = None,
    activation_bounds: Bounds | None = None,
    totals: tuple[float, float] | None = None,
) -> Batch:
    """Improve every member until an iteration gains less than `tolerance` in R², averaged between checks.

    `values` is muscles × samples, or a stack with a matrix for each member. `totals` are its sums of
    squares about zero and about the mean, where the caller has them already.
    """
    running = np.arange(len(start.ranks))
    result = start.take(running)
    flat = values.reshape(-1, values.shape[-2] * values.shape[-1])
    squares, spreads = totals or (np.einsum("ij,ij->i", flat, flat, dtype=float), spread(flat, axis=1))
    energy = squares * np.ones(len(running))
    enough = check_every * tolerance * spreads + 2e-7 * energy  # the second term is float32's noise
    weights = WorkingFactor(start.weights, start.ranks, weight_bounds)
    activations = WorkingFactor(start.activations, start.ranks, activation_bounds)
    checked = np.full(len(running), np.inf)

    for iteration in range(1, max_iterations + 1):
        relaxation = _RELAXATION if iteration > 1 else 1.0  # overshooting a rough start kills synergies
        improve_activations(values, weights.stack, activations, relaxation)
        activation_gram, products = improve_weights(values, weights, activations.stack, relaxation)
        if (iteration - 1) % check_every and iteration < max_iterations:
            continue

        errors = squared_errors(energy, weights.stack, activation_gram, products)
        settled = checked - errors <= enough
        checked = errors
        leaving = settled | (iteration == max_iterations)
        if not leaving.any():
            continue
        members, rank = running[leaving], weights.stack.shape[1]
        result.weights[members, :rank] = weights.stack[leaving]
        result.activations[members, :rank] = activations.stack[leaving]
        result.errors[members] = errors[leaving]
        result.iterations[members] += iteration
        result.converged[members] = settled[leaving]
        if leaving.all():
            break
        stay = ~leaving
        running, energy, enough, checked = (each[stay] for each in (running, energy, enough, checked))
        ranks = start.ranks[running]
        weights = WorkingFactor(weights.stack[stay, : ranks[0]], ranks, weight_bounds)
        activations = WorkingFactor(activations.stack[stay, : ranks[0]], ranks, activation_bounds)
        values = values[stay] if values.ndim == 3 else values
    return result


class WorkingFactor:
    """A working copy of the members' weights or activations (members × rank × columns).

    NumPy's cost for each call outweighs the arithmetic here, so the buffers and views are made once, and
    memory runs synergy by synergy, which makes each step's arrays contiguous.
    """

    def __init__(self, stack: Array, ranks: Array, bounds: Bounds | None = None) -> None:
        members, rank, columns = stack.shape
        self.stack = stack.transpose(1, 0, 2).copy().transpose(1, 0, 2)
        self.targets = np.empty_like(self.stack)
        self._coupling = np.empty((members, rank, rank), stack.dtype)
        self._identity = np.eye(rank, dtype=stack.dtype)
        best, zeros = np.zeros((2, members, 1, columns), stack.dtype)
        self._steps = [
            (
                self._coupling[:count, row : row + 1],
                self.stack[:count],
                self.targets[:count, row : row + 1],
                best[:count],
                zeros[:count] if bounds is None else bounds.lower[row],
                None if bounds is None else bounds.upper[row],
                self.stack[:count, row : row + 1],
            )
            for row, count in enumerate((ranks > np.arange(rank)[:, None]).sum(axis=1).tolist())
        ]

    def couple(self, other_gram: Array, relaxation: float) -> Array:
        """Takes the other factor's Gram matrix, and gives what to multiply its products with V by."""
        # A synergy whose other factor is zero gets a 1 on the diagonal: it is left as it is and may revive.
        scales = relaxation / (other_gram.diagonal(axis1=1, axis2=2)[:, :, None] + TINY)
        np.subtract(self._identity, other_gram * scales, out=self._coupling)
        return scales

    def solve_rows(self) -> None:
        for coupling, stack, target, best, lower, upper, row in self._steps:
            np.matmul(coupling, stack, out=best)
            best += target
            if upper is not None:
                np.minimum(best, upper, out=best)
            np.maximum(best, lower, out=row)


def improve_activations(
    values: Array, weights: Array, activations: WorkingFactor, relaxation: float = 1.0, passes: int = 1
) -> None:
    np.matmul(weights * activations.couple(gram(weights), relaxation), values, out=activations.targets)
    for _ in range(passes):
        activations.solve_rows()


def improve_weights(
    values: Array, weights: WorkingFactor, activations: Array, relaxation: float = 1.0
) -> tuple[Array, Array]:
    """One pass over the weights. Returns H·Hᵀ and H·Vᵀ, from which the error follows."""
    activation_gram, products = gram(activations), inner(activations, values)
    np.multiply(products, weights.couple(activation_gram, relaxation), out=weights.targets)
    weights.solve_rows()
    return activation_gram, products


def fitted_activations(values: Array, weights: Array, ranks: Array) -> Array:
    """Nearly the best activations for good weights, which rough ones would pull away from where they are."""
    overlaps = gram(weights)
    # The ridge keeps two like synergies from cancelling each other with huge activations.
    overlaps += (0.02 * overlaps + TINY) * np.eye(weights.shape[1], dtype=weights.dtype)
    activations = WorkingFactor(np.linalg.solve(overlaps, weights) @ values, ranks)
    np.maximum(activations.stack, np.zeros(values.shape[-1], values.dtype), out=activations.stack)
    improve_activations(values, weights, activations, 1.2, passes=4)
    return activations.stack
