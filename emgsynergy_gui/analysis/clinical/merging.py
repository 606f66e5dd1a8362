"""Whether one synergy is a blend of several in another set. Both sets have the same muscles as rows.

Healthy legs often meet this test, so it fills a table for researchers and is behind no finding.
"""

from dataclasses import dataclass

import numpy as np

from ..factorization.least_squares import solve_activations
from ..factorization.matching import cosine_matrix, match, unit_columns
from ..recording import Array

_PRESERVED = 0.8
_SHUFFLES = 200


@dataclass(frozen=True)
class MergeLimits:
    coefficient: float = 0.2  # a part counts above this
    similarity: float = 0.75  # the blend must resemble the synergy more than this


@dataclass(frozen=True)
class Merge:
    whole: int
    parts: tuple[int, ...]
    coefficients: tuple[float, ...]
    similarity: float


def find_merges(wholes: Array, parts: Array, limits: MergeLimits | None = None) -> tuple[Merge, ...]:
    """The columns of `wholes` that are non-negative blends of two or more columns of `parts`.

    Merging is `find_merges(affected, reference)`, and fractionation is `find_merges(reference, affected)`.
    A part that lives on as another synergy of its own (cosine 0.8 or more) has not been merged into anything.
    Without that condition, two typical legs often appear merged into each other.
    """
    limits = limits or MergeLimits()
    wholes, parts = unit_columns(wholes), unit_columns(parts)
    coefficients = solve_activations(wholes, parts)
    lives_on_as = {
        part: whole for whole, part, cosine in zip(*match(wholes, parts), strict=True) if cosine >= _PRESERVED
    }
    merges = []
    for whole, shares in enumerate(coefficients.T):
        used = [
            int(p) for p in np.flatnonzero(shares > limits.coefficient) if lives_on_as.get(p, whole) == whole
        ]
        similarity = float(cosine_matrix(wholes[:, [whole]], parts @ shares[:, None])[0, 0])
        if len(used) >= 2 and similarity > limits.similarity:
            merges.append(Merge(whole, tuple(used), tuple(shares[used].tolist()), similarity))
    return tuple(merges)


def chance_blend_similarity(whole: Array, parts: Array) -> float:
    """The mean similarity that the best blend of `parts` has to one synergy with its muscles shuffled."""
    shuffled = unit_columns(np.random.default_rng(0).permuted(np.tile(whole[:, None], _SHUFFLES), axis=0))
    blends = unit_columns(parts @ solve_activations(shuffled, parts))
    return float((shuffled * blends).sum(axis=0).mean())
