"""One person's synergies under each of the 30 method variants of Banks et al. (2017)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import comb
from typing import NamedTuple

import numpy as np

from ..factorization.matching import unit_columns
from ..factorization.measures import cycle_vaf
from ..factorization.nmf import factorize
from ..factorization.per_cycle import factorize_cycles, stack_cycles
from ..factorization.sweep import scale_output
from ..processing.amplitude import normalise
from ..progress import Progress, no_progress
from ..recipe import AmplitudeMethod, OutputScaling, Structure
from ..recording import Array
from .similarity import circular_correlations

AMPLITUDES: tuple[AmplitudeMethod, ...] = ("mag_per", "max_over", "max_per", "unit_per", "unit_over")
STRUCTURES: tuple[Structure, ...] = ("constant", "varying")
SCALINGS: tuple[OutputScaling, ...] = ("unit_weights", "max_weights", "max_activations")


class Variant(NamedTuple):
    amplitude: AmplitudeMethod
    structure: Structure
    scaling: OutputScaling


# That of the paper's figure of single cycles.
EXAMPLE_METHOD: tuple[AmplitudeMethod, Structure] = ("max_per", "varying")
VARIANTS = tuple(Variant(*choices) for choices in product(AMPLITUDES, STRUCTURES, SCALINGS))


@dataclass(frozen=True, eq=False)
class VariantFit:
    """Measures that compare cycles are NaN with a single cycle."""

    weights: Array  # muscles × rank, the mean over cycles
    vaf: float  # the mean over cycles
    weight_error: float  # the mean standard error across cycles; NaN where weights are constant
    similarity: float  # of the activations: the mean cosine over all pairs of cycles
    cross_correlation: float  # the same, with each pair at its best circular shift


@dataclass(frozen=True, eq=False)
class Sensitivity:
    outcomes: dict[tuple[Variant, int], VariantFit]  # by variant and rank
    needed: dict[tuple[AmplitudeMethod, Structure], int]  # the fewest synergies that reach the VAF
    # By rank, under EXAMPLE_METHOD: weights of length 1 (cycles × muscles × rank) and their activations
    # (cycles × rank × points).
    cycle_fits: dict[int, tuple[Array, Array]]


def try_variants(
    cycles: Sequence[Array],
    ranks: Sequence[int],
    *,
    enough: float = 0.9,
    restarts: int = 10,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Sensitivity:
    """`cycles` are muscles × points, of one length and not yet normalised in amplitude."""
    lengths = [cycle.shape[1] for cycle in cycles]
    methods = list(product(AMPLITUDES, STRUCTURES))
    outcomes, cycle_fits = {}, {}
    needed: dict[tuple[AmplitudeMethod, Structure], int] = {}
    for done, method in enumerate(methods):
        values = np.hstack(normalise(cycles, method[0]))
        for rank in range(1, len(values) + 1):
            if method in needed and rank not in ranks:
                continue
            progress(done / len(methods), "Trying the variants")
            weights, activations = _fit(values, lengths, rank, method[1], restarts, seed)
            if _mean_vaf(values, lengths, weights, activations) >= enough or rank == len(values):
                needed.setdefault(method, rank)
            if rank in ranks:
                for scaling, outcome in _under_each_scaling(values, lengths, weights, activations).items():
                    outcomes[Variant(*method, scaling), rank] = outcome
                if method == EXAMPLE_METHOD:
                    cycle_fits[rank] = weights, activations
    return Sensitivity(outcomes, needed, cycle_fits)


def weight_error(weights: Array) -> float:
    """The standard error across cycles (the first axis), averaged over muscles and synergies."""
    return float(weights.std(axis=0, ddof=1).mean() / np.sqrt(len(weights))) if len(weights) > 1 else np.nan


def mean_cosine(activations: Array) -> float:
    """Over pairs of cycles × synergies × points. The square of the cycles' sum holds every pair's product."""
    if len(activations) < 2:
        return np.nan
    units = unit_columns(activations[..., None])
    pairs = (np.square(units.sum(axis=0)).sum() - np.square(units).sum()) / 2
    return float(pairs / (comb(len(activations), 2) * activations.shape[1]))


def activation_consistency(activations: Array) -> tuple[float, float]:
    """Mean cosine and mean highest circular cross-correlation over pairs of cycles × synergies × points."""
    if len(activations) < 2:
        return np.nan, np.nan
    best = sum(  # a cycle at a time: a long walk has too many pairs to hold
        circular_correlations(activations[index], activations[index + 1 :]).max(axis=-1).sum()
        for index in range(len(activations) - 1)
    )
    return mean_cosine(activations), float(best / (comb(len(activations), 2) * activations.shape[1]))


def _fit(
    values: Array, lengths: Sequence[int], rank: int, structure: Structure, restarts: int, seed: int
) -> tuple[Array, Array]:
    """Weights and activations; where weights vary, each has a leading axis of cycles."""
    if structure == "constant":
        fit = factorize(values, rank, restarts=restarts, seed=seed)
        return fit.weights, fit.activations
    fits = factorize_cycles(values, lengths, rank, restarts=restarts, seed=seed, match_on="activations")
    return fits.weights, stack_cycles(fits.activations, lengths)


def _mean_vaf(values: Array, lengths: Sequence[int], weights: Array, activations: Array) -> float:
    fitted = np.hstack(list(weights @ activations)) if weights.ndim == 3 else weights @ activations
    return float(cycle_vaf(values, fitted, lengths).mean())


def _under_each_scaling(
    values: Array, lengths: Sequence[int], weights: Array, activations: Array
) -> dict[OutputScaling, VariantFit]:
    varying = weights.ndim == 3
    # Cosines do not depend on the scale.
    consistency = activation_consistency(activations if varying else stack_cycles(activations, lengths))
    outcomes = {}
    for scaling in SCALINGS:
        scaled, rest = scale_output(weights, activations, scaling)
        outcomes[scaling] = VariantFit(
            scaled.mean(axis=0) if varying else scaled,
            _mean_vaf(values, lengths, scaled, rest),
            weight_error(scaled) if varying else np.nan,
            *consistency,
        )
    return outcomes
