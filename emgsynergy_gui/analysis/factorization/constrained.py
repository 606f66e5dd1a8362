"""Factorization with factors held fixed, weights bounded, or activations masked to zero."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..recording import Array
from . import measures
from .arguments import check_lengths, check_search, checked_envelopes, checked_matrix, checked_whole
from .batch import Batch, Bounds, random_weights, rough_activations, single_precision
from .hals import WorkingFactor, descend, improve_activations, improve_weights
from .least_squares import nonnegative_solve
from .multiplicative import multiply, uniform_start
from .nmf import Fit, stability_of


def factorize_constrained(
    envelopes: ArrayLike,
    rank: int,
    *,
    weights: ArrayLike | None = None,
    activations: ArrayLike | None = None,
    fixed_columns: Sequence[int] = (),
    fixed_activations: bool = False,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    restarts: int = 20,
    seed: int = 0,
    algorithm: str = "hals",
    tolerance: float = 1e-6,
    max_iterations: int = 1000,
) -> Fit:
    """Minimise ‖V − W·H‖² under constraints. Synergies keep their order and scale.

    weights: muscles × rank or fewer columns, to start from. Missing columns start at random, `restarts`
        times; a complete start is run once.
    activations: rank × samples, to start from.
    fixed_columns: the columns of `weights` that must not change. `fixed_activations` holds all activations.
    lower, upper: limits on the weights that broadcast to muscles × rank. Fixed columns ignore them.
    mask: rank × samples, false where an activation must be zero. See `mask_by_condition`.
    tolerance: the gain in R² an iteration below which HALS stops. Multiplicative updates use Cheung's rule.

    The rank may exceed the number of muscles, since a mask can leave few synergies to each sample.
    """
    values = checked_envelopes(envelopes)
    muscles, samples = values.shape
    rank = checked_whole(rank, "the rank", 1)
    check_search(restarts, seed, algorithm)
    checked_whole(max_iterations, "max_iterations", 1)
    if not tolerance >= 0:
        raise InputError(f"Expected a tolerance of 0 or more, got {tolerance!r}.")
    given = np.empty((muscles, 0))
    if weights is not None:
        given = checked_matrix(weights, "weights", "muscles × rank", (muscles, None))
    if given.shape[1] > rank:
        raise InputError(f"Expected weights with at most {rank} columns, got {given.shape[1]}.")
    limits = _weight_bounds(given, rank, fixed_columns, lower, upper)
    allowed = _checked_mask(mask, rank, samples)
    known = None
    if activations is not None:
        known = checked_matrix(activations, "activations", "rank × samples", (rank, samples))
        known = known if allowed is None else known * allowed
    elif fixed_activations:
        raise InputError("Expected activations to hold fixed, got none.")

    if known is not None and fixed_activations and limits is None:
        return _measured(values, nonnegative_solve(known.T, values.T).T, known)
    if limits is not None and not fixed_activations and np.array_equal(*limits):
        return _measured(values, limits.lower.T, nonnegative_solve(limits.lower.T, values, allowed))

    # In single precision, with every synergy's weights near length 1 whatever the caller's units.
    scaled, scale = single_precision(values)
    sizes = _column_sizes(given, limits, known, scale, rank)
    members = 1 if given.shape[1] == rank or fixed_activations else restarts
    random = np.random.default_rng([seed, rank])
    first_weights = random_weights(random, (members, rank, muscles))
    first_weights[:, : given.shape[1]] = given.T / sizes[: given.shape[1]]
    weight_bounds = activation_bounds = None
    if limits is not None:
        weight_bounds = Bounds(*((limit / sizes).astype(np.float32) for limit in limits))
        first_weights = np.clip(first_weights, *weight_bounds)
    if known is not None:
        first_activations = np.tile((known * (sizes / scale)).astype(np.float32), (members, 1, 1))
    elif algorithm == "multiplicative":
        first_activations = uniform_start(random, members, rank, values.shape).activations
    else:
        first_activations = rough_activations(scaled, first_weights)
    if fixed_activations:
        activation_bounds = Bounds(first_activations[0], first_activations[0])
    elif allowed is not None:
        activation_bounds = _mask_bounds(allowed, np.float32)
        first_activations *= allowed

    if algorithm == "hals":
        if known is None:  # given weights would otherwise be pulled away by the rough activations
            settling = WorkingFactor(first_activations, np.full(members, rank), activation_bounds)
            improve_activations(scaled, first_weights, settling, passes=5)
            first_activations = settling.stack
        ended = descend(
            scaled,
            Batch.starting_at(first_weights, first_activations),
            tolerance=tolerance,
            max_iterations=max_iterations,
            weight_bounds=weight_bounds,
            activation_bounds=activation_bounds,
        )
    else:
        ended = multiply(
            scaled,
            Batch.starting_at(first_weights, first_activations),
            max_iterations=max_iterations,
            weight_bounds=weight_bounds,
            activation_bounds=activation_bounds,
        )
    order = np.argsort(ended.errors, kind="stable")
    best = order[0]
    found = ended.weights[best] * sizes
    return _measured(
        values,
        (found if limits is None else np.clip(found, *limits)).T,  # exact again after the rounding
        known if known is not None and fixed_activations else ended.activations[best] * (scale / sizes),
        int(ended.iterations[best]),
        bool(ended.converged[best]),
        stability_of(ended.weights[order]),
    )


def mask_by_condition(selection: ArrayLike, samples: Sequence[int]) -> Array:
    """A mask for conditions laid end to end, from synergies × conditions and each condition's samples."""
    chosen = np.asarray(selection, bool)
    if chosen.ndim != 2 or chosen.shape[1] != len(samples):
        raise InputError(
            f"Expected a selection of synergies × {len(samples)} conditions, got {chosen.shape}."
        )
    check_lengths(samples, sum(samples))
    return np.repeat(chosen, samples, axis=1)


def update_activations(values: Array, weights: Array, activations: Array, mask: Array | None = None) -> Array:
    """The activations after one HALS pass, for callers that run their own iteration."""
    size = float(weights.max()) or 1.0
    allowed = _checked_mask(mask, *activations.shape)
    bounds = None if allowed is None else _mask_bounds(allowed, float)
    rows = WorkingFactor(activations[None].astype(float), np.array([len(activations)]), bounds)
    improve_activations(values / size, weights.T[None] / size, rows)
    return rows.stack[0]


def update_weights(
    values: Array,
    weights: Array,
    activations: Array,
    *,
    fixed_columns: Sequence[int] = (),
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
) -> Array:
    """The weights after one HALS pass, for callers that run their own iteration."""
    size = float(activations.max()) or 1.0
    bounds = _weight_bounds(weights, len(activations), fixed_columns, lower, upper)
    rows = WorkingFactor(weights.T[None].astype(float), np.array([len(activations)]), bounds)
    improve_weights(values / size, rows, activations[None] / size)
    return rows.stack[0].T


def _weight_bounds(
    given: Array, rank: int, fixed_columns: Sequence[int], lower: ArrayLike | None, upper: ArrayLike | None
) -> Bounds | None:
    fixed = [checked_whole(column, "a fixed column", 0) for column in fixed_columns]
    if not fixed and lower is None and upper is None:
        return None
    if fixed and max(fixed) >= given.shape[1]:
        raise InputError(f"Expected weights for fixed column {max(fixed)}, got {given.shape[1]} columns.")
    low, high = np.zeros((len(given), rank)), np.full((len(given), rank), np.inf)
    for limits, wanted in ((low, lower), (high, upper)):
        try:
            limits[:] = limits if wanted is None else wanted
        except ValueError as error:
            raise InputError(
                f"Expected bounds that fit {low.shape} (muscles × rank), got {np.asarray(wanted).shape}."
            ) from error
    low[:, fixed] = high[:, fixed] = given[:, fixed]
    if wrong := np.count_nonzero(~((low >= 0) & (low <= high) & np.isfinite(low))):
        raise InputError(f"Expected bounds with 0 ≤ lower ≤ upper, got {wrong} weights for which that fails.")
    return Bounds(low.T, high.T)


def _checked_mask(mask: ArrayLike | None, rank: int, samples: int) -> Array | None:
    if mask is None:
        return None
    if np.shape(mask) != (rank, samples):
        raise InputError(
            f"Expected a mask of shape {(rank, samples)} (rank × samples), got {np.shape(mask)}."
        )
    return np.asarray(mask, bool)


def _mask_bounds(allowed: Array, precision: type) -> Bounds:
    return Bounds(np.zeros(allowed.shape, precision), np.where(allowed, precision(np.inf), precision(0)))


def _column_sizes(given: Array, limits: Bounds | None, known: Array | None, scale: float, rank: int) -> Array:
    """Rank × 1: about how long each synergy's weights will be, from the best evidence that there is."""
    sizes = np.ones(rank)
    clues = []
    if known is not None:
        peaks = known.max(axis=1)
        clues.append(np.divide(scale, peaks, out=np.zeros(rank), where=peaks > 0))
    if limits is not None:
        clues.append(np.linalg.norm(np.where(np.isfinite(limits.upper), limits.upper, limits.lower), axis=1))
    clues.append(np.pad(np.linalg.norm(given, axis=0), (0, rank - given.shape[1])))
    for clue in clues:
        sizes = np.where(clue > 0, clue, sizes)
    return sizes[:, None]


def _measured(
    values: Array,
    weights: Array,
    activations: Array,
    iterations: int = 0,
    converged: bool = True,
    stability: float | None = None,
) -> Fit:
    vaf, r2 = measures.vaf_and_r2(values, weights @ activations)
    return Fit(weights.copy(), activations.copy(), vaf, r2, iterations, converged, stability)
