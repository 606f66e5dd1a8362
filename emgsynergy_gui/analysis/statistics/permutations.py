"""Relabellings for permutation tests: all of them where they are few, a seeded sample otherwise."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations, product
from math import factorial, prod

import numpy as np

from ..recording import Array
from .design import Design
from .question import ALPHA

MOST_PERMUTATIONS = 5000


@dataclass(frozen=True, eq=False)
class Relabellings:
    codes: Array  # relabellings × observations; the first is the true labelling
    exact: bool

    def p(self, null: Array, observed: float) -> float:
        """The share of relabellings, the true one among them, that score at least as high."""
        return float(np.mean(null >= observed * (1 - 1e-12)))

    @property
    def note(self) -> str:
        if self.exact:
            return f"p is exact, from all {len(self.codes)} relabellings."
        return f"p comes from {len(self.codes)} random relabellings."

    def warnings(self, design: Design) -> tuple[str, ...]:
        # Swapping whole levels of equal size leaves a two-sided score as it was.
        sizes = np.bincount(self.codes[0])
        mirrors = prod(factorial(int(alike)) for alike in np.unique(sizes, return_counts=True)[1])
        if self.exact and mirrors / len(self.codes) >= ALPHA:
            return (f"With so few {design.units} this test cannot reach p < 0.05, however large the effect.",)
        return ()


def relabel(design: Design) -> Relabellings:
    """Of the only factor of a complete design: within each person if it is repeated, else among people."""
    codes, levels = design.codes[:, 0], len(design.factors[0].levels)
    rng = np.random.default_rng(design.question.seed)
    if design.within:
        people = len(design.subjects)
        exact = factorial(levels) ** people <= MOST_PERMUTATIONS
        if exact:
            orders = np.array(list(product(permutations(range(levels)), repeat=people)))
        else:
            orders = rng.permuted(np.tile(np.arange(levels), (MOST_PERMUTATIONS, people, 1)), axis=2)
            orders[0] = np.arange(levels)
        return Relabellings(orders[:, design.who, codes], exact)
    sizes = [int(size) for size in np.bincount(codes)]
    if factorial(len(codes)) // prod(map(factorial, sizes)) <= MOST_PERMUTATIONS:
        dealt = np.array(list(_deals(tuple(np.argsort(codes, kind="stable")), sizes)))
        every = np.empty_like(dealt)
        np.put_along_axis(every, dealt, np.sort(codes)[None], axis=1)
        return Relabellings(every, exact=True)
    shuffled = rng.permuted(np.tile(codes, (MOST_PERMUTATIONS, 1)), axis=1)
    shuffled[0] = codes
    return Relabellings(shuffled, exact=False)


def _deals(items: tuple[int, ...], sizes: list[int]) -> Iterator[tuple[int, ...]]:
    """Every way to deal the items into groups of these sizes, the groups laid end to end."""
    if not sizes:
        yield ()
        return
    for hand in combinations(items, sizes[0]):
        for rest in _deals(tuple(item for item in items if item not in hand), sizes[1:]):
            yield hand + rest
