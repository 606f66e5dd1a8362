"""Mixed synergies: muscles and kinematic signals together, of which only the latter may be negative."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..factorization.arguments import check_search, checked_matrix, checked_rank, checked_whole
from ..factorization.batch import Bounds, gram, inner, random_weights, squared_errors
from ..factorization.hals import WorkingFactor
from ..factorization.least_squares import nonnegative_solve
from ..factorization.matching import unit_columns
from ..factorization.measures import vaf_and_r2
from ..factorization.nmf import Fit, stability_of
from ..recording import Array

PENALTY = 0.003
_ENOUGH = 2e-6  # the gain in VAF between checks below which every start has settled
_CHECK_EVERY = 10
_MOST_ITERATIONS = 600
_MOST_COLUMNS = 1500


def factorize_mixed(
    signals: ArrayLike,
    rank: int,
    signed_rows: Sequence[int],
    *,
    penalty: float = PENALTY,
    restarts: int = 10,
    seed: int = 0,
) -> Fit:
    """`signals` (channels × samples) ≈ W · H, with H ≥ 0, and W ≥ 0 except in `signed_rows`.

    Minimises ‖X − W·H‖² + penalty · Σ ‖wₖ‖² ‖hₖ‖², so that two synergies gain nothing by cancelling each
    other. Weights have unit length, and synergies are ordered by the sample at which they peak.
    """
    values, signed = _checked(signals, signed_rows)
    rank = checked_rank(rank, *values.shape)
    check_search(restarts, seed, "hals")
    if not 0 <= penalty < 1:
        raise InputError(f"Expected a penalty from 0 to below 1, got {penalty!r}.")
    random = np.random.default_rng([seed, rank])
    columns = random.permutation(values.shape[1])[:_MOST_COLUMNS]  # enough to place the weights
    sample = (values[:, columns] / np.abs(values).max()).astype(np.float32)
    start = random_weights(random, (restarts, rank, len(values)))
    start[..., signed] *= random.choice([-1, 1], (restarts, rank, int(signed.sum())))
    ended, iterations = _descend(sample, start, signed, penalty)
    weights = unit_columns(ended[0].T.astype(float))
    activations = nonnegative_solve(weights, values)
    order = np.argsort(activations.argmax(axis=1), kind="stable")
    vaf, r2 = vaf_and_r2(values, weights @ activations)
    converged = iterations < _MOST_ITERATIONS
    return Fit(weights[:, order], activations[order], vaf, r2, iterations, converged, stability_of(ended))


def _checked(signals: ArrayLike, signed_rows: Sequence[int]) -> tuple[Array, Array]:
    try:
        sizes = np.abs(np.asarray(signals, float))
    except (TypeError, ValueError) as error:
        raise InputError(f"Expected signals as a matrix of real numbers, got: {error}.") from error
    if not checked_matrix(sizes, "signals", "channels × samples").any():
        raise InputError("Expected some activity, got signals that are zero throughout.")
    values = np.asarray(signals, float)
    rows = [checked_whole(row, "a signed row", 0) for row in signed_rows]
    if rows and max(rows) >= len(values):
        raise InputError(f"Expected signed rows below {len(values)}, got {max(rows)}.")
    return values, np.isin(np.arange(len(values)), rows)


def _descend(values: Array, start: Array, signed: Array, penalty: float) -> tuple[Array, int]:
    """Every start's weights (starts × rank × channels), the best first, and the iterations taken."""
    members, rank, channels = start.shape
    ranks = np.full(members, rank)
    lower = np.tile(np.where(signed, -np.inf, 0).astype(np.float32), (rank, 1))
    weights = WorkingFactor(start, ranks, Bounds(lower, np.full((rank, channels), np.inf, np.float32)))
    activations = WorkingFactor(np.abs(start) @ np.abs(values) / rank, ranks)
    penalised = 1 + np.float32(penalty) * np.eye(rank, dtype=np.float32)
    energy = np.full(members, np.square(values).sum(dtype=float))
    errors = energy * np.inf
    for iteration in range(1, _MOST_ITERATIONS + 1):
        relaxation = 1.5 if iteration > 1 else 1.0
        scales = activations.couple(gram(weights.stack) * penalised, relaxation)
        np.matmul(weights.stack * scales, values, out=activations.targets)
        activations.solve_rows()
        timing, products = gram(activations.stack) * penalised, inner(activations.stack, values)
        np.multiply(products, weights.couple(timing, relaxation), out=weights.targets)
        weights.solve_rows()
        if not iteration % _CHECK_EVERY:
            before, errors = errors, squared_errors(energy, weights.stack, timing, products)
            if (before - errors < _ENOUGH * _CHECK_EVERY * energy).all():
                break
    return weights.stack[np.argsort(errors, kind="stable")], iteration


def on_muscle_scale(kinematics: Array, envelopes: Array) -> Array:
    """Each signal (of cycles × signals × points) at the median muscle's root mean square.

    At equal peaks, a signal that swings throughout would outweigh several muscles that fire in bursts.
    """
    sizes = np.sqrt(np.square(kinematics).mean(axis=(0, 2), keepdims=True))
    usual = np.median(np.sqrt(np.square(envelopes).mean(axis=(0, 2))))
    return kinematics * usual / np.where(sizes > 0, sizes, np.inf)
