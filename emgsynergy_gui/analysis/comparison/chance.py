"""What chance gives: the relabellings and counts on which the comparisons' headlines rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb, prod

import numpy as np

from ..recording import Array

ALPHA = 0.05


@dataclass(frozen=True)
class MeasuredChange:
    """One person's: how large it is, and how often relabelling their cycles gives as much."""

    size: float
    p: float
    least_p: float = 0.0  # the lowest that so few cycles could have given


@dataclass(frozen=True, eq=False)
class Tally:
    changes: tuple[MeasuredChange, ...]  # one a person
    changed: Array  # for each person, whether the change is both large enough and beyond chance
    needed: int  # how many must have changed for a finding
    can_tell: bool  # whether that many have enough cycles to pass their own test

    @property
    def count(self) -> int:
        return int(self.changed.sum())

    @property
    def beyond_chance(self) -> bool:
        return self.count >= self.needed


def tally(changes: Sequence[MeasuredChange], least: float, tests: int) -> Tally:
    """Counts those whose change reaches `least` and passes its test. The answer holds `tests` tallies."""
    alpha = person_alpha(len(changes), tests)
    changed = np.array([change.size >= least and change.p <= alpha for change in changes])
    needed = people_needed(len(changes), tests)
    return Tally(tuple(changes), changed, needed, sum(one.least_p <= alpha for one in changes) >= needed)


def combined(changes: Sequence[MeasuredChange]) -> MeasuredChange:
    """One person's changes at several visits: their mean size, and Fisher's combination of their p."""
    from scipy.stats import combine_pvalues

    size = float(np.mean([change.size for change in changes]))
    p = combine_pvalues([change.p for change in changes]).pvalue
    lowest = combine_pvalues([change.least_p for change in changes]).pvalue
    return MeasuredChange(size, float(p), float(lowest))


def relabellings(second: Array, draws: int, seed: int = 0, strata: Array | None = None) -> Array:
    """Rows of booleans that deal the items into two sets of the given sizes. Row 0 is `second` itself.

    Every other deal follows if there are no more than `draws`, and else `draws` random ones. With `strata`,
    labels are exchanged only between items of one stratum.
    """
    second = np.asarray(second, bool)
    parts = [np.arange(len(second))]
    if strata is not None:
        parts = [np.flatnonzero(strata == stratum) for stratum in np.unique(strata)]
    if len(parts) == 1 and comb(len(second), int(second.sum())) <= draws + 1:
        every = np.array(
            [np.isin(parts[0], held) for held in combinations(range(len(second)), int(second.sum()))]
        )
        return np.vstack([second, every[(every != second).any(axis=1)]])
    random = np.random.default_rng(seed)
    rows = np.tile(second, (draws + 1, 1))
    for part in parts:
        rows[1:, part] = random.permuted(rows[1:, part], axis=1)
    return rows


def least_p(second: Array, strata: Array | None = None) -> float:
    """One over the number of ways in which `relabellings` can deal the items."""
    parts = [second] if strata is None else [second[strata == stratum] for stratum in np.unique(strata)]
    return max(1 / prod(comb(len(part), int(part.sum())) for part in parts), 1e-300)


def p_value(statistics: Array) -> float:
    """The share of the statistics that are as large as the first, which is the observed one."""
    return float(np.mean(statistics >= statistics[0] - 1e-9 * max(abs(statistics[0]), 1e-3)))


def set_means(deals: Array, items: Array) -> tuple[Array, Array]:
    """For each row of `deals`, the mean of the items (first axis) marked false, and of those marked true."""
    first, second = (
        np.tensordot(held / held.sum(axis=1, keepdims=True), items, axes=1) for held in (~deals, deals)
    )
    return first, second


def means_differ(features: Array, second: Array, *, draws: int = 999, seed: int = 0) -> float:
    """p of the squared distance between the two sets' mean features (items × anything), by relabelling."""
    flat = features.reshape(len(features), -1)
    flat = flat - flat.mean(axis=0)
    deals = relabellings(second, draws, seed)
    contrasts = deals / deals[0].sum() - ~deals / (~deals[0]).sum()
    distances = ((contrasts @ (flat @ flat.T)) * contrasts).sum(axis=1)
    return p_value(distances / (distances.max() or 1))


def person_alpha(people: int, tests: int) -> float:
    """The level of each person's own test: 5 %, or less where even all but one passing is too likely."""
    return float(min(ALPHA, (ALPHA / tests) ** (1 / max(people - 1, 1))))


def people_needed(people: int, tests: int) -> int:
    """The fewest who must pass their own test for a finding, when the answer holds `tests` such counts.

    One person never speaks for several: even if one has truly changed, chance adds the rest with a
    probability of at most 5 % / `tests`.
    """
    from scipy.stats import binom

    if people == 1:
        return 1
    tail = binom.sf(np.arange(people - 1), people - 1, person_alpha(people, tests))
    return int(np.argmax(tail <= ALPHA / tests * (1 + 1e-9))) + 2
