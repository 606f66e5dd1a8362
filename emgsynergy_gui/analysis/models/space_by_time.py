"""Space-by-time synergies: shared muscle groups and patterns in time, combined anew in each episode."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..factorization.constrained import update_weights
from ..factorization.least_squares import nonnegative_solve
from ..factorization.matching import unit_columns
from ..factorization.measures import vaf_and_r2
from ..factorization.nmf import factorize
from ..recording import Array
from .episodes import as_columns, end_to_end, stacked_episodes
from .temporal import separated, sweep_temporal

_ENOUGH = 1e-6  # the gain in VAF an iteration below which the fit has settled


@dataclass(frozen=True, eq=False)
class SpaceByTimeFit:
    weights: Array  # muscles × spatial, each column of length 1
    patterns: Array  # temporal × points, each of length 1, in the order of their peaks
    coefficients: Array  # episodes × temporal × spatial
    vaf: float
    r2: float
    iterations: int
    converged: bool

    @property
    def reconstruction(self) -> Array:
        """Episodes × muscles × points."""
        return self.weights @ self.coefficients.swapaxes(1, 2) @ self.patterns


def factorize_space_by_time(
    episodes: Iterable[ArrayLike], spatial: int, temporal: int, *, restarts: int = 10, seed: int = 0
) -> SpaceByTimeFit:
    """Each episode (muscles × points) ≈ weights · its coefficientsᵀ · patterns, all non-negative.

    Starts from the spatial and the temporal model, each the best of `restarts`, and improves them together.
    """
    stack = stacked_episodes(episodes)
    weights = factorize(end_to_end(stack), spatial, restarts=restarts, seed=seed).weights
    return fit_together(
        stack, separated(weights), sweep_temporal(stack, [temporal], restarts, seed)[0].patterns
    )


def fit_together(stack: Array, weights: Array, patterns: Array, max_iterations: int = 300) -> SpaceByTimeFit:
    """Hierarchical alternating least squares on the weights, the patterns and the coefficients in turn."""
    by_muscle, by_point, energy = end_to_end(stack), as_columns(stack), float(np.square(stack).sum())
    flat = stack.reshape(len(stack), -1)
    shape = len(stack), weights.shape[1], len(patterns)
    mixing = nonnegative_solve(np.kron(weights, patterns.T), flat.T).T.reshape(shape)
    error, converged, iteration = np.inf, False, 0
    while iteration < max_iterations and not converged:
        iteration += 1
        weights = update_weights(by_muscle, weights, end_to_end(mixing @ patterns))
        patterns = update_weights(by_point, patterns.T, as_columns(weights @ mixing)).T
        products, spatial_gram, temporal_gram = (
            weights.T @ stack @ patterns.T,
            weights.T @ weights,
            patterns @ patterns.T,
        )
        for s, t in np.ndindex(shape[1:]):
            step = products[:, s, t] - mixing @ temporal_gram[t] @ spatial_gram[s]
            size = spatial_gram[s, s] * temporal_gram[t, t]
            mixing[:, s, t] = np.maximum(mixing[:, s, t] + step / (size or 1), 0)
        now = energy + float(np.vdot(mixing, spatial_gram @ mixing @ temporal_gram - 2 * products))
        converged, error = error - now < _ENOUGH * energy, now
    weights = unit_columns(weights)
    patterns = unit_columns(patterns.T).T[np.argsort(patterns.argmax(axis=1), kind="stable")]
    mixing = nonnegative_solve(np.kron(weights, patterns.T), flat.T).T.reshape(shape)
    vaf, r2 = vaf_and_r2(by_muscle, end_to_end(weights @ mixing @ patterns))
    return SpaceByTimeFit(weights, patterns, mixing.swapaxes(1, 2), vaf, r2, iteration, converged)
