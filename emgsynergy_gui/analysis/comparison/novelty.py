"""Does one set of cycles use a combination of muscles that another set's synergies cannot make?"""

from collections.abc import Sequence

import numpy as np

from ..factorization.nmf import solve_activations
from ..recording import Array
from .chance import ALPHA, MeasuredChange, least_p, p_value, relabellings, set_means

LEAST_NEW = 2.0  # points of VAF; a noisier trial of the same condition stays below it
LEAST_UNLIKE = 5.0  # the same for two legs, days or people, with their own electrodes
GAIN_RANGE = 2.0  # how many times louder or quieter than the rest a replaced electrode may be

_GAIN_SAMPLES = 600
_GAIN_STEPS = 40


def novelty(
    baseline: Sequence[Array],
    later: Sequence[Array],
    rank: int,
    *,
    strata: Array | None = None,
    seed: int = 0,
    draws: int = 399,
) -> MeasuredChange:
    """Cycles are muscles × points, on one scale. `strata` holds each cycle's direction, baseline first.

    The baseline spans its first `rank` principal axes. Outside that span, the size is the share of VAF (in
    points) that the later cycles have beyond the baseline's along one direction, less the median over the
    other directions, which is what more noise would add. p is how often cycles dealt at random into two sets
    of the same sizes give as much over all those directions, so that neither unequal counts nor fitting the
    baseline to itself matter.
    """
    moments = np.array([c.astype(float) @ c.T / c.shape[1] for c in (*baseline, *later)])
    spare = moments.shape[1] - rank
    if spare < 1:
        return MeasuredChange(0.0, 1.0)
    is_later = np.arange(len(moments)) >= len(baseline)
    deals = relabellings(is_later, draws, seed, strata)
    first, second = (
        mean / np.maximum(np.trace(mean, axis1=1, axis2=2), 1e-300)[:, None, None]
        for mean in set_means(deals, moments)
    )
    outside = np.linalg.eigh(first)[1][:, :, :spare]
    excess = np.linalg.eigvalsh(outside.transpose(0, 2, 1) @ (second - first) @ outside)
    if spare > 1:
        excess -= np.maximum(np.median(excess[:, :-1], axis=1, keepdims=True), 0)
    beyond = 100 * np.maximum(excess, 0)
    return MeasuredChange(float(beyond[0, -1]), p_value(beyond.sum(axis=1)), least_p(is_later, strata))


def either_way(
    first: Sequence[Array], second: Sequence[Array], rank: int, *, seed: int = 0, draws: int = 399
) -> MeasuredChange:
    """The clearer of what the second set has beyond the first and the reverse, with p doubled for the two."""
    ways = [novelty(a, b, rank, seed=seed, draws=draws) for a, b in ((first, second), (second, first))]
    clearer = max([way for way in ways if way.p <= ALPHA / 2] or ways, key=lambda way: way.size)
    return MeasuredChange(clearer.size, min(2 * clearer.p, 1.0), min(2 * clearer.least_p, 1.0))


def with_gains_matched(cycles: Sequence[Array], weights: Array, *, seed: int = 0) -> list[Array]:
    """The cycles with each muscle divided by its gain from `electrode_gains`."""
    gains = electrode_gains(np.hstack(cycles), weights, seed=seed)
    return [cycle / gains[:, None] for cycle in cycles]


def electrode_gains(values: Array, weights: Array, *, seed: int = 0) -> Array:
    """A gain a muscle, such that `values` / gain is best made from another visit's `weights`.

    Electrodes are put on afresh at each visit, which scales each muscle and would pass for other weights.
    The gains have a median of 1, and stay within GAIN_RANGE of it.
    """
    sample = values[:, np.random.default_rng(seed).permutation(values.shape[1])[:_GAIN_SAMPLES]].astype(float)
    gains = np.ones(len(values))
    for _ in range(_GAIN_STEPS):
        made = weights @ solve_activations(sample, gains[:, None] * weights)
        energy = np.square(made).sum(axis=1)
        best = np.divide((sample * made).sum(axis=1), energy, out=np.ones(len(made)), where=energy > 0)
        before, gains = gains, np.clip(best / (np.median(best) or 1), 1 / GAIN_RANGE, GAIN_RANGE)
        if np.abs(gains - before).max() < 1e-3:
            break
    return gains
