"""Finding the best factorization at each rank quickly.

All ranks' restarts race together on a small sample. Each rank's winner then gives its neighbours new starts,
with a synergy more or fewer. The best two go on to a larger sample, and only the best to the whole matrix.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..recording import Array
from .batch import TINY, Batch, random_weights, rough_activations
from .hals import descend, fitted_activations
from .measures import spread
from .sampling import Sampler
from .starts import merged_muscles, with_one_fewer, with_one_more

_RACE_COLUMNS = 128
_FINAL_COLUMNS = 400
_OFFSPRING = 4  # starts a winner gives each neighbour; with 3, a best solution is now and then missed
_WITHIN_REACH = 0.001  # of R²: the most by which a larger sample might reorder two solutions
_SAME_SOLUTION = 0.95  # cosine
_NUMBERS_AT_ONCE = 90_000  # of activations; more would fall out of the processor's cache

_Starts = Mapping[int, Sequence[Array]]  # by rank, weights of rank × muscles


class BestFits(NamedTuple):
    best: Batch  # of one member
    rivals: Array  # the best weights, then those that other starts reached: starts × rank × muscles


def search(values: Array, ranks: Sequence[int], restarts: int, seed: int) -> dict[int, BestFits]:
    """`values` is in single precision and has no silent muscle, and no rank is above its muscles."""
    exact = values.astype(float)
    moments = exact @ exact.T
    found = {}
    if 1 in ranks:  # the leading eigenvector of a non-negative matrix is itself non-negative
        weights = np.abs(np.linalg.eigh(moments)[1][:, -1:].T)
        found[1] = _solved(weights, weights @ exact, restarts)
    if len(values) in ranks:
        found[len(values)] = _solved(np.eye(len(values)), exact, 1)
    if not (ranks := [rank for rank in ranks if rank not in found]):
        return found

    totals = float(np.trace(moments)), float(spread(exact))
    random = np.random.default_rng(seed)
    sampler = Sampler(values, moments)
    small = sampler.draw(max(_RACE_COLUMNS, 8 * len(values)), random)
    neighbours = {near for rank in ranks for near in (rank - 1, rank, rank + 1) if 1 < near < len(values)}
    merged = merged_muscles(moments, min(neighbours))
    starts = {
        rank: [*random_weights(random, (restarts if rank in ranks else 2, rank, len(values))), merged[rank]]
        for rank in sorted(neighbours)
    }
    large = sampler.draw(max(_FINAL_COLUMNS, 32 * len(values)), random)
    # A few cycles leave flatter valleys and more local minima, and going on for longer costs them little.
    iterations, tolerance = (21, 1e-6) if large is values else (11, 5e-6)
    racing = {"totals": totals, "tolerance": 1e-5, "max_iterations": iterations, "check_every": 10}
    raced = _run(small, starts, rough=True, **racing)
    bred = _run(small, _offspring(small, raced, ranks), rough=False, **racing)
    leaders = {rank: _leaders(batch, _WITHIN_REACH * totals[1]) for rank, batch in bred.items()}
    for rank, batch in _run(large, leaders, totals=totals, tolerance=tolerance, max_iterations=200).items():
        best = batch.take([0])
        if large is not values or not best.converged[0]:
            start = Batch.starting_at(best.weights, fitted_activations(values, best.weights, best.ranks))
            start.iterations[:] = best.iterations
            best = descend(values, start, totals=totals, tolerance=1e-5, max_iterations=1000, check_every=2)
        found[rank] = BestFits(best, np.concatenate([best.weights, raced[rank].weights[1:restarts]]))
    return found


def _solved(weights: Array, activations: Array, agreeing: int) -> BestFits:
    best = Batch.starting_at(weights[None], activations[None])
    best.converged[:] = True
    return BestFits(best, np.tile(weights, (min(agreeing, 2), 1, 1)))


def _run(values: Array, starts: _Starts, *, rough: bool = False, **stopping: Any) -> dict[int, Batch]:
    """Where each rank's starts end, best first."""
    ended: dict[int, Batch] = {}
    for group in _groups(starts, values.shape[1]):
        ranks = np.repeat(group, [len(starts[rank]) for rank in group])
        weights = np.zeros((len(ranks), group[0], len(values)), np.float32)
        for rank in group:
            weights[ranks == rank, :rank] = starts[rank]
        weights /= np.linalg.norm(weights, axis=2, keepdims=True) + TINY
        activations = (
            rough_activations(values, weights) if rough else fitted_activations(values, weights, ranks)
        )
        batch = descend(values, Batch.starting_at(weights, activations, ranks), **stopping)
        order = np.argsort(batch.errors, kind="stable")
        ended |= {rank: batch.take(order[ranks[order] == rank]) for rank in group}
    return ended


def _groups(starts: _Starts, columns: int) -> Iterator[list[int]]:
    """Falling ranks, as many at a time as fit the cache."""
    group: list[int] = []
    for rank in sorted(starts, reverse=True):
        if group and sum(len(starts[held]) for held in group) * group[0] * columns > _NUMBERS_AT_ONCE:
            yield group
            group = []
        group.append(rank)
    yield group


def _leaders(batch: Batch, within: float = np.inf) -> list[Array]:
    """The best weights, and the best other solution if its error is `within` so much of theirs."""
    unit = batch.weights / (np.linalg.norm(batch.weights, axis=2, keepdims=True) + TINY)
    other = (unit[1:] @ unit[0].T).max(axis=2).min(axis=1) < _SAME_SOLUTION
    other &= batch.errors[1:] <= batch.errors[0] + within
    return [unit[0], *unit[1:][other][:1]]


def _offspring(values: Array, raced: Mapping[int, Batch], ranks: Sequence[int]) -> _Starts:
    starts = {rank: _leaders(raced[rank]) for rank in ranks}
    for rank, batch in raced.items():
        if rank + 1 in starts:
            starts[rank + 1] += with_one_more(values, batch.weights[0], batch.activations[0], _OFFSPRING)
        if rank - 1 in starts:
            starts[rank - 1] += with_one_fewer(batch.weights[0], batch.activations[0], _OFFSPRING)
    return starts
