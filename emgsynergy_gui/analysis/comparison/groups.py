"""Do two groups differ, when several measures were each taken in many ways from the same people?"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

import numpy as np

from ..recording import Array
from ..statistics.effect_sizes import small_sample_factor
from .chance import ALPHA, p_value, relabellings, set_means

FEWEST_CYCLES = 3  # someone with fewer does not pull everyone else down to their number

_DRAWS = 1999


@dataclass(frozen=True)
class GroupDifference:
    mean_g: float  # Hedges' g of the first group against the second, averaged over the analyses
    p: float  # allowing for the choice of the best of the measures


def group_differences(measures: Sequence[Array], second: Array, *, seed: int = 0) -> list[GroupDifference]:
    """Each measure is people × analyses; `second` is true for the people of the second group.

    p is how often people dealt at random into two groups give as large a mean g in any of the measures.
    """
    deals = relabellings(second, _DRAWS, seed)
    count, others = len(second), int(np.sum(second))
    sizes = []
    for values in measures:
        centred = values - values.mean(axis=0)
        one, other = set_means(deals, centred)
        total = np.square(centred).sum(axis=0)
        variance = np.maximum(total - (count - others) * one**2 - others * other**2, 0) / (count - 2)
        varies = variance > 1e-20 * np.square(values).mean(axis=0)
        d = np.divide(one - other, np.sqrt(variance), out=np.zeros_like(one), where=varies)
        sizes.append(small_sample_factor(count - 2) * d.mean(axis=1))
    best = np.abs(sizes).max(axis=0)
    return [GroupDifference(float(own[0]), p_value(np.r_[abs(own[0]), best[1:]])) for own in sizes]


def can_rule_out_chance(first: int, second: int) -> bool:
    """Whether groups of these sizes can be dealt in enough ways for p to reach 0.05."""
    return (2 if first == second else 1) / comb(first + second, first) <= ALPHA


def chance_of_large(first: int, second: int, large: float = 0.8) -> float:
    """How often groups of these sizes from one normal population give |g| ≥ `large`."""
    from scipy import stats

    df = first + second - 2
    return float(2 * stats.t.sf(large / small_sample_factor(df) / np.sqrt(1 / first + 1 / second), df))


def common_cycle_count(groups: Sequence[Sequence[int]]) -> int:
    """How many cycles to take from each person, given each group's counts. Those with fewer are left out.

    It is the lowest count of FEWEST_CYCLES or more, unless that would leave a group under two people.
    """
    spared = min(sorted(counts)[-2:][0] for counts in groups if counts)
    return min(count for counts in groups for count in counts if count >= min(FEWEST_CYCLES, spared))
