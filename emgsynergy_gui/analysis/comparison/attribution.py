"""Did the timing change, or the weights? The tests of Jacobs et al. (2018) for one person and visit.

Trials are muscles × samples, all of one shape, since common activations are laid over each point by point.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np

from ..factorization.constrained import factorize_constrained
from ..factorization.matching import cosine_matrix, match, unit_columns
from ..factorization.measures import muscle_nrmse, muscle_r2
from ..factorization.nmf import solve_activations, solve_weights, with_unit_weights
from ..recording import Array
from ..statistics.rank_tests import sign_p
from .chance import least_p, means_differ, p_value
from .novelty import electrode_gains

Factor = Literal["weights", "timing"]
FACTORS: tuple[Factor, ...] = ("weights", "timing")
TESTS = ("swapped", "paired", "shared")
CHANCE_DRAWS = 100

_TOLERANCE = 1e-5
_RELABELLINGS = 2000


@dataclass(frozen=True, eq=False)
class TrialFit:
    values: Array
    weights: Array  # unit columns
    activations: Array
    condition: int  # 0 or 1
    compared: bool = True  # false for a trial that only the shared fit learns from
    cycles: int = 1  # of equal length


@dataclass(frozen=True, eq=False)
class Scores:
    values: Array
    trials: Array  # which of the compared trials each value belongs to

    def of_trial(self, index: int) -> Array:
        return self.values[self.trials == index]


@dataclass(frozen=True, eq=False)
class Exchange:
    # By ("within" | "between" | "chance", factor): the mean cosine of matched synergies.
    similarity: dict[tuple[str, Factor], Scores]
    # By (one of TESTS | "chance", factor in common): rows of (R², NRMSE), each a mean over muscles.
    scores: dict[tuple[str, Factor], Scores]
    # Trials × trials: the R² that each pair loses, against their own fits, by having this factor in common.
    pair_losses: dict[Factor, Array]
    conditions: Array  # of the compared trials
    cycle_p: dict[Factor, float]  # of a difference between the conditions, from relabelling the cycles
    least_cycle_p: float


@dataclass(frozen=True, eq=False)
class Loss:
    each: Array  # for each exchange, in points of R² out of 100
    p: float

    @property
    def mean(self) -> float:
        return float(self.each.mean())


_Rows = dict[tuple[str, Factor], list[tuple[int, Array | float]]]


def exchange_factors(trials: Sequence[TrialFit], *, seed: int = 0) -> Exchange:
    """Needs a compared trial of each condition, and two of at least one."""
    similarity: _Rows = defaultdict(list)
    scores: _Rows = defaultdict(list)
    compared = [trial for trial in trials if trial.compared]
    alone = [quality(trial.values, trial.weights @ trial.activations)[0] for trial in compared]
    losses = {factor: np.zeros((len(compared), len(compared))) for factor in FACTORS}
    for (i, first), (j, other) in combinations(enumerate(compared), 2):
        second = aligned(other, first.weights)
        between = first.condition != second.condition
        cosines = (
            _mean_cosine(first.weights, second.weights),
            _mean_cosine(first.activations.T, second.activations.T),
        )
        for factor, cosine in zip(FACTORS, cosines, strict=True):
            similarity["between" if between else "within", factor] += [(i, cosine), (j, cosine)]
            one, two = _in_common([first, second], factor)
            losses[factor][i, j] = losses[factor][j, i] = (alone[i] - one[0] + alone[j] - two[0]) / 2
            scores["paired", factor] += [(i, one), (j, two)] if between else []
        for index, own, given in ((i, first, second), (j, second, first)) if between else ():
            scores["swapped", "weights"].append((index, quality(own.values, given.weights @ own.activations)))
            scores["swapped", "timing"].append((index, quality(own.values, own.weights @ given.activations)))
    everyone = [aligned(trial, compared[0].weights) for trial in trials]
    for factor in FACTORS:
        rows = zip(_in_common(everyone, factor), trials, strict=True)
        scores["shared", factor] = list(enumerate(row for row, trial in rows if trial.compared))

    random = np.random.default_rng(seed)
    for draw in range(CHANCE_DRAWS):
        index = draw % len(compared)
        trial, values = compared[index], compared[index].values
        weights, timing = random.random(trial.weights.shape), random.random(trial.activations.shape)
        scores["chance", "weights"].append(
            (index, quality(values, weights @ solve_activations(values, weights)))
        )
        scores["chance", "timing"].append((index, quality(values, solve_weights(values, timing) @ timing)))
        similarity["chance", "weights"].append((index, match(trial.weights, weights)[2].mean()))
        similarity["chance", "timing"].append((index, match(trial.activations.T, timing.T)[2].mean()))
    conditions = np.array([trial.condition for trial in compared])
    second_cycles = np.repeat(conditions == 1, [trial.cycles for trial in compared])
    cycle_p = _cycle_p(compared, second_cycles, seed)
    # Sets of equal size are as far apart when their labels are swapped.
    lowest = least_p(second_cycles) * (2 if second_cycles.mean() == 0.5 else 1)
    return Exchange(_as_scores(similarity), _as_scores(scores), losses, conditions, cycle_p, lowest)


def _common_weights(trials: Sequence[TrialFit]) -> tuple[Array, Array]:
    """One set of weights for the trials laid end to end, and its activations."""
    start = np.mean([aligned(trial, trials[0].weights).weights for trial in trials], axis=0)
    values = np.hstack([trial.values for trial in trials])
    fit = factorize_constrained(values, start.shape[1], weights=start, tolerance=_TOLERANCE)
    return with_unit_weights(fit.weights, fit.activations)


def _cycle_p(trials: Sequence[TrialFit], second: Array, seed: int) -> dict[Factor, float]:
    """Under common weights, each cycle has a shape of each activation, and a pull on each weight."""
    weights, activations = _common_weights(trials)
    left = np.hstack([trial.values for trial in trials]) - weights @ activations
    residuals = np.array(np.split(left, len(second), axis=1))
    shapes = unit_columns(np.array(np.split(activations.T, len(second))))  # cycles × points × synergies
    return {
        "weights": means_differ(residuals @ shapes, second, seed=seed),
        "timing": means_differ(shapes, second, seed=seed),
    }


def on_first_electrodes(trials: Sequence[TrialFit], *, seed: int = 0) -> list[TrialFit]:
    """The trials, with the second condition's muscles divided by the gains that new electrodes may have."""
    usual = _common_weights([trial for trial in trials if trial.condition == 0])[0]
    later = np.hstack([trial.values for trial in trials if trial.condition == 1])
    gains = electrode_gains(later, usual, seed=seed)[:, None]

    def rescaled(trial: TrialFit) -> TrialFit:
        scaled = replace(trial, values=trial.values / gains, weights=trial.weights / gains)
        weights, activations = _common_weights([scaled])
        return replace(scaled, weights=weights, activations=activations)

    return [rescaled(trial) if trial.condition else trial for trial in trials]


def _as_scores(rows: _Rows) -> dict[tuple[str, Factor], Scores]:
    return {
        key: Scores(np.array([value for _, value in found]), np.array([index for index, _ in found]))
        for key, found in rows.items()
    }


def quality(values: Array, reconstruction: Array) -> Array:
    """R² and NRMSE, each averaged over the muscles that show any activity."""
    active = np.ptp(values, axis=1) > 0
    return np.array([measure(values, reconstruction)[active].mean() for measure in (muscle_r2, muscle_nrmse)])


def scaled_to_chance(scores: Array, chance: Array) -> Array:
    """100 (x − chance) / (best − chance), cut to 0–100, for rows of (R², NRMSE), whose bests are 1 and 0."""
    room = np.array([1.0, 0.0]) - chance
    shares = np.divide(scores - chance, room, out=np.zeros(scores.shape), where=np.abs(room) > 1e-9)
    return np.clip(100 * shares, 0, 100)


def loss_from_sharing(exchanges: Sequence[Exchange], factor: Factor, *, seed: int = 0) -> Loss:
    """How much more R² a common factor costs between conditions than within one.

    Strides never repeat exactly, so common timing always fits worse than common weights. Only the loss
    beyond that seen between trials of one condition can be put down to the change of condition. `p` is how
    often the mean loss is as large when each exchange's trials are given their conditions at random.
    """
    random = np.random.default_rng(seed)
    found = []
    for exchange in exchanges:
        labels = np.tile(exchange.conditions, (_RELABELLINGS + 1, 1))
        labels[1:] = random.permuted(labels[1:], axis=1)
        first, second = np.triu_indices(labels.shape[1], 1)
        between, lost = labels[:, first] != labels[:, second], exchange.pair_losses[factor][first, second]
        found.append(100 * (between @ lost / between.sum(axis=1) - ~between @ lost / (~between).sum(axis=1)))
    means = np.mean(found, axis=0)
    return Loss(np.array(found)[:, 0], p_value(means))


def aligned(trial: TrialFit, weights: Array) -> TrialFit:
    """The trial with its synergies in the order of these weights."""
    order = match(weights, trial.weights)[1]
    return replace(trial, weights=trial.weights[:, order], activations=trial.activations[order])


def _mean_cosine(first: Array, second: Array) -> float:
    return float(cosine_matrix(first, second).diagonal().mean())


def _in_common(trials: Sequence[TrialFit], factor: Factor) -> list[Array]:
    """Each trial's quality when all are fitted with one factor in common, starting from their own fits."""
    weights, activations = [t.weights for t in trials], [t.activations for t in trials]
    axis = 1 if factor == "weights" else 0
    fit = factorize_constrained(
        np.concatenate([trial.values for trial in trials], axis=axis),
        len(activations[0]),
        weights=np.mean(weights, axis=0) if factor == "weights" else np.vstack(weights),
        activations=np.hstack(activations) if factor == "weights" else np.mean(activations, axis=0),
        tolerance=_TOLERANCE,
    )
    parts = np.split(fit.reconstruction, len(trials), axis=axis)
    return [quality(trial.values, part) for trial, part in zip(trials, parts, strict=True)]


@dataclass(frozen=True)
class PairedScores:
    medians: tuple[float, float]  # of each condition, over every muscle and trial
    people: int
    people_higher: int  # in the second condition, by the median of their own differences
    p_of_people: float
    p_of_muscles: float  # as published: every muscle of every pair of trials counts, though they are related


def paired_scores(blocks: Sequence[tuple[Array, Array]], subjects: Sequence[str]) -> PairedScores:
    """Sign tests of a score. A block is one person's visit: trials × muscles of each condition.

    The last trials of the two conditions are paired, as many as the shorter has.
    """
    changes: dict[str, list[float]] = defaultdict(list)
    for (first, second), subject in zip(blocks, subjects, strict=True):
        count = min(len(first), len(second))
        changes[subject] += np.nan_to_num(second[-count:] - first[-count:]).round(9).ravel().tolist()
    by_person = np.array([np.median(own) for own in changes.values()])
    before, after = (float(np.nanmedian(np.vstack(scores))) for scores in zip(*blocks, strict=True))
    by_muscle = np.concatenate(list(changes.values()))
    return PairedScores(
        (before, after), len(by_person), int((by_person > 0).sum()), sign_p(by_person), sign_p(by_muscle)
    )
