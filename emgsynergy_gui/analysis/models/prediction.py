"""Which model predicts EMG that it has not seen?

A model learns its shared parts from some cycles. In the other cycles a fifth of the muscle-by-time tiles is
hidden at a time; the cycle's own coefficients are fitted to the rest, and the hidden tiles are predicted.
Merely fitting held-out cycles would favour whichever model has most coefficients in each.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..factorization.least_squares import nonnegative_solve
from ..factorization.measures import spread
from ..factorization.nmf import sweep_ranks
from ..progress import Progress, no_progress
from ..recording import Array
from .episodes import as_columns, end_to_end
from .mixed import factorize_mixed
from .space_by_time import fit_together
from .temporal import separated, sweep_temporal
from .time_varying import Windows, learn_waveforms

Model = Literal["spatial", "temporal", "space_by_time", "time_varying", "mixed"]
MODELS: tuple[Model, ...] = ("spatial", "temporal", "space_by_time", "time_varying", "mixed")
FEWEST_CYCLES = 3
FOLDS = 3
TILES_A_CYCLE = 10
TURNS = 5  # each tile is hidden in one of them
CERTAINTY = 0.99
NEGLIGIBLE = 0.03  # of the least error
_RESTARTS = 3

# From cycles × channels × points and which of channels × points are seen, to a guess at the muscles.
_Predictor = Callable[[Array, Array], Array]
_Size = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class ModelScore:
    model: Model
    size: _Size  # the number of synergies; spatial and then temporal ones for space-by-time
    parameters: int  # the numbers that describe all the cycles
    errors: Array  # each cycle's sum of squared errors on its hidden tiles
    r2: float  # of the hidden tiles, about the grand mean


def score_models(
    stack: Array,
    kinematics: Array | None = None,
    *,
    most: int = 5,
    duration: int,
    seed: int = 0,
    progress: Progress = no_progress,
) -> list[ModelScore]:
    """Every model at every size up to `most`, on cycles × muscles × points.

    The mixed model also sees `kinematics` (cycles × signals × points), and is left out without them.
    """
    cycles, muscles, points = stack.shape
    signals = stack if kinematics is None else np.concatenate([stack, kinematics], axis=1)
    tiles = np.arange(muscles)[:, None] + np.arange(points) * TILES_A_CYCLE // points
    turns = np.full(signals.shape[1:], -1)
    turns[:muscles] = tiles % TURNS
    folds = np.array_split(np.random.default_rng(seed).permutation(cycles), min(FOLDS, cycles))
    errors: dict[tuple[Model, _Size], Array] = {}
    most = min(most, muscles - 1)
    candidates = most * (most + (3 if kinematics is None else 4))
    for number, held in enumerate(folds):
        learnt = _learn(np.delete(signals, held, axis=0), muscles, most, duration, seed)
        for done, (model, size, predict) in enumerate(learnt):
            progress((number + done / candidates) / len(folds), "Trying the models")
            own = errors.setdefault((model, size), np.zeros(cycles))
            for turn in range(TURNS):
                missed = predict(signals[held], turns != turn) - stack[held]
                own[held] += np.square(missed[:, turns[:muscles] == turn]).sum(axis=1)
    total = float(spread(stack)) or 1.0
    return [
        ModelScore(
            model,
            size,
            _parameters(model, size, stack.shape, signals.shape[1], duration),
            own,
            1 - own.sum() / total,
        )
        for (model, size), own in errors.items()
    ]


def as_good_as_the_best(scores: Sequence[ModelScore]) -> list[ModelScore]:
    """Those hardly worse than the best, or not surely so by a paired t test. Fewest parameters first."""
    from scipy.stats import t

    best = max(scores, key=lambda score: score.r2)
    cycles = len(best.errors)
    limit = t.ppf(CERTAINTY, cycles - 1) / np.sqrt(cycles)
    gaps = ((score, score.errors - best.errors) for score in scores)
    tied = [
        score
        for score, gap in gaps
        if gap.mean() <= max(limit * gap.std(ddof=1), NEGLIGIBLE * best.errors.mean())
    ]
    return sorted(tied, key=lambda score: score.parameters)


def _parameters(model: Model, size: _Size, shape: tuple[int, ...], channels: int, duration: int) -> int:
    (cycles, muscles, points), first, last = shape, size[0], size[-1]
    return {
        "spatial": first * (muscles + cycles * points),
        "temporal": first * (points + cycles * muscles),
        "space_by_time": first * muscles + last * points + cycles * first * last,
        "time_varying": first * (muscles * duration + 2 * cycles),
        "mixed": first * (channels + cycles * points),
    }[model]


def _learn(
    signals: Array, muscles: int, most: int, duration: int, seed: int
) -> Iterator[tuple[Model, _Size, _Predictor]]:
    stack, ranks = signals[:, :muscles], range(1, most + 1)
    spatial = sweep_ranks(end_to_end(stack), ranks, restarts=_RESTARTS, seed=seed)
    temporal = sweep_temporal(stack, ranks, _RESTARTS, seed)
    for rank, groups, timing in zip(ranks, spatial, temporal, strict=True):
        yield "spatial", (rank,), _by_point(groups.weights, stack, muscles)
        yield "temporal", (rank,), _by_muscle(timing.patterns.T, stack)
        for other in temporal:
            both = fit_together(stack, separated(groups.weights), other.patterns, max_iterations=8)
            yield (
                "space_by_time",
                (rank, len(other.patterns)),
                _by_cycle(np.kron(both.weights, both.patterns.T), stack),
            )
        fit, _ = learn_waveforms(
            stack, np.full(len(stack), stack.shape[2]), rank, duration, 3, seed, rough=True
        )
        yield "time_varying", (rank,), _by_shifting(fit.waveforms, stack)
        if signals.shape[1] > muscles:
            signed = range(muscles, signals.shape[1])
            mixed = factorize_mixed(end_to_end(signals), rank, signed, restarts=_RESTARTS, seed=seed)
            yield "mixed", (rank,), _by_point(mixed.weights, signals, muscles)


def _filler(basis: Array, known: Array) -> Callable[[Array, Array], Array]:
    """Completes columns of which only some rows are seen, as non-negative blends of the basis.

    A coefficient that the seen rows say little about stays near its mean in the `known` columns, as strongly
    as its spread there and the model's error warrant. Without that, hiding a synergy's only muscle would
    give a wild guess.
    """
    coefficients = nonnegative_solve(basis, known)
    unfitted = max(1 - basis.shape[1] / len(basis), 1 / len(basis))
    noise = np.sqrt(np.square(known - basis @ coefficients).mean() / unfitted) + 1e-6 * np.abs(known).max()
    pulls = noise / (coefficients.std(axis=1) + noise * 1e-3)

    def fill(columns: Array, seen: Array) -> Array:
        usual = np.repeat((pulls * coefficients.mean(axis=1))[:, None], columns.shape[1], axis=1)
        return basis @ nonnegative_solve(
            np.vstack([basis[seen], np.diag(pulls)]), np.vstack([columns[seen], usual])
        )

    return fill


def _line_by_line(fill: Callable[[Array, Array], Array], cycles: Array, seen: Array) -> Array:
    """Completes each column of each cycle. Columns in which the same rows are seen are solved together."""
    guess = np.empty(cycles.shape)
    kinds, kind_of = np.unique(seen, axis=1, return_inverse=True)
    for number, rows in enumerate(kinds.T):
        own = kind_of.ravel() == number
        filled = fill(end_to_end(cycles[:, :, own]), rows)
        guess[:, :, own] = filled.reshape(len(rows), len(cycles), -1).swapaxes(0, 1)
    return guess


def _by_point(weights: Array, known: Array, muscles: int) -> _Predictor:
    fill = _filler(weights, end_to_end(known))
    rows = slice(len(weights))
    return lambda cycles, seen: _line_by_line(fill, cycles[:, rows], seen[rows])[:, :muscles]


def _by_muscle(patterns: Array, known: Array) -> _Predictor:
    fill, rows = _filler(patterns, as_columns(known)), slice(known.shape[1])
    return lambda cycles, seen: _line_by_line(fill, cycles[:, rows].swapaxes(1, 2), seen[rows].T).swapaxes(
        1, 2
    )


def _by_cycle(basis: Array, known: Array) -> _Predictor:
    fill, rows = _filler(basis, known.reshape(len(known), -1).T), slice(known.shape[1])

    def predict(cycles: Array, seen: Array) -> Array:
        return fill(cycles[:, rows].reshape(len(cycles), -1).T, seen[rows].ravel()).T.reshape(
            -1, *known.shape[1:]
        )

    return predict


def _by_shifting(waveforms: Array, known: Array) -> _Predictor:
    """Hidden tiles start as the mean cycle, and then take the model's own guess, several times over."""
    _, muscles, points = known.shape

    def predict(cycles: Array, seen: Array) -> Array:
        guess, onsets = known.mean(axis=0), None
        for _ in range(4):
            filled = np.where(seen[:muscles], cycles[:, :muscles], guess)
            placed = Windows(filled, np.full(len(cycles), points), waveforms.shape[2]).place(
                waveforms, onsets
            )
            guess, onsets = placed.reconstruction(points), placed.onsets
        return guess

    return predict
