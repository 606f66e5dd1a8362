"""Non-negative matrix factorization: V (muscles × samples) ≈ W (muscles × rank) · H (rank × samples)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..recording import Array
from .arguments import check_search, checked_envelopes, checked_rank
from .batch import Batch, single_precision
from .least_squares import solve_activations, solve_weights
from .matching import match_stack
from .measures import explained, spread
from .multiplicative import multiply, uniform_start
from .search import BestFits, search

__all__ = ["Fit", "factorize", "solve_activations", "solve_weights", "sweep_ranks"]

_NUMBERS_AT_ONCE = 200_000  # of activations, which bounds the memory that many restarts take


@dataclass(frozen=True, eq=False)
class Fit:
    weights: Array  # muscles × rank
    activations: Array  # rank × samples
    vaf: float  # 1 − SSE / ΣV²
    r2: float  # 1 − SSE / Σ(V − grand mean)²
    iterations: int
    converged: bool
    stability: float | None  # mean matched cosine of the other restarts' weights; None without any

    @property
    def rank(self) -> int:
        return self.weights.shape[1]

    @property
    def reconstruction(self) -> Array:
        return self.weights @ self.activations


def factorize(
    envelopes: ArrayLike, rank: int, *, restarts: int = 20, seed: int = 0, algorithm: str = "hals"
) -> Fit:
    """The W ≥ 0 and H ≥ 0 with the least ‖V − W·H‖² found from `restarts` random starts.

    `envelopes` is muscles × samples, finite and not negative; it is never modified. Weights have unit
    length, and synergies are ordered by the sample at which their activation peaks. `algorithm` is "hals"
    or "multiplicative". The same seed gives the same result.
    """
    return sweep_ranks(envelopes, [rank], restarts=restarts, seed=seed, algorithm=algorithm)[0]


def sweep_ranks(
    envelopes: ArrayLike, ranks: Iterable[int], *, restarts: int = 20, seed: int = 0, algorithm: str = "hals"
) -> list[Fit]:
    """A fit for each of `ranks`, in their order. Much faster than `factorize` once a rank.

    Ranks lend each other starts, so a fit may differ slightly from `factorize`'s with the same seed.
    """
    values = checked_envelopes(envelopes)
    if not isinstance(ranks, Iterable):
        raise InputError(f"Expected several ranks, such as range(1, 9), got {ranks!r}.")
    wanted = [checked_rank(rank, *values.shape) for rank in ranks]
    check_search(restarts, seed, algorithm)
    scaled, scale = single_precision(values)
    active = scaled.max(axis=1) > 0  # silent muscles are set aside, so their weights are exactly zero
    solver = search if algorithm == "hals" else _search_multiplicatively
    useful = {rank: min(rank, int(active.sum())) for rank in wanted}
    found = solver(scaled[active], sorted(set(useful.values())), restarts, seed) if wanted else {}
    totals = float(np.vdot(values, values)), float(spread(values))
    return [_as_fit(values, scale, totals, found[useful[rank]], active, rank) for rank in wanted]


def stability_of(rivals: Array) -> float | None:
    """How closely the other restarts' weights match the first's. `rivals` is restarts × rank × muscles."""
    if len(rivals) < 2:
        return None
    return float(match_stack(rivals[0].T, rivals[1:].transpose(0, 2, 1))[1].mean())


def with_unit_weights(weights: Array, activations: Array) -> tuple[Array, Array]:
    """The same product with weights of length 1. A synergy with no weights gets even ones and no activity."""
    lengths = np.linalg.norm(weights, axis=-2, keepdims=True)
    unit = np.where(lengths > 0, weights / np.where(lengths > 0, lengths, 1), weights.shape[-2] ** -0.5)
    return unit, activations * lengths.swapaxes(-1, -2)


def _search_multiplicatively(
    values: Array, ranks: list[int], restarts: int, seed: int
) -> dict[int, BestFits]:
    found = {}
    for rank in ranks:
        random = np.random.default_rng([seed, rank])
        step = max(1, _NUMBERS_AT_ONCE // (rank * values.shape[1]))
        best: Batch | None = None
        ends: list[tuple[float, Array]] = []
        for first in range(0, restarts, step):
            ended = multiply(values, uniform_start(random, min(step, restarts - first), rank, values.shape))
            ends += zip(ended.errors, ended.weights, strict=True)
            if best is None or ended.errors.min() < best.errors[0]:
                best = ended.take([int(ended.errors.argmin())])
        assert best is not None
        found[rank] = BestFits(
            best, np.array([weights for _, weights in sorted(ends, key=lambda end: end[0])])
        )
    return found


def _as_fit(
    values: Array, scale: float, totals: tuple[float, float], found: BestFits, active: Array, rank: int
) -> Fit:
    best = found.best
    order = np.argsort(best.activations[0].argmax(axis=1), kind="stable")
    weights, activations = np.zeros((len(values), rank)), np.zeros((rank, values.shape[1]))
    weights[active, : len(order)], sizes = with_unit_weights(
        best.weights[0, order].T.astype(float), np.full((len(order), 1), scale)
    )
    np.multiply(best.activations[0, order], sizes, out=activations[: len(order)])
    # Synergies beyond the active muscles have nothing to do: each takes a silent one.
    weights[np.flatnonzero(~active)[: rank - len(order)], np.arange(len(order), rank)] = 1
    residual = weights @ activations
    residual -= values
    vaf, r2 = explained(float(np.vdot(residual, residual)), np.array(totals)).tolist()
    iterations, converged = int(best.iterations[0]), bool(best.converged[0])
    return Fit(weights, activations, vaf, r2, iterations, converged, stability_of(found.rivals))
