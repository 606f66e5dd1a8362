"""Episodes made by each model, with noise whose SD is 5 % of the signal's root mean square."""

import numpy as np
from scipy.optimize import linear_sum_assignment


def bumps(centres, widths, points):
    return np.exp(-0.5 * ((np.linspace(0, 1, points) - centres[..., None]) / widths[..., None]) ** 2)


def groups(rng, muscles, rank):
    """Each synergy leads its own muscles and helps with some others."""
    weights = rng.random((muscles, rank)) * 0.6 * (rng.random((muscles, rank)) < 0.35)
    weights[:rank] = 0
    weights[np.arange(muscles), np.arange(muscles) % rank] = rng.uniform(0.6, 1, muscles)
    return rng.permutation(weights)


def patterns(rng, count, points):
    return bumps(
        (np.arange(count) + rng.uniform(0.35, 0.65, count)) / count,
        rng.uniform(0.2, 0.3, count) / count,
        points,
    )


def noisy(rng, clean, signed=()):
    values = clean + 0.05 * np.sqrt(np.mean(clean**2)) * rng.standard_normal(clean.shape)
    unsigned = np.setdiff1d(np.arange(values.shape[1]), signed)
    values[:, unsigned] = np.maximum(values[:, unsigned], 0)
    return values


def free_activations(rng, episodes, rank, points):
    shape = episodes, rank, 3
    bursts = bumps(rng.random(shape), rng.uniform(0.02, 0.07, shape), points)
    return (rng.uniform(0.3, 1, (*shape, 1)) * bursts).sum(axis=2)


def spatial(rng, episodes=24, muscles=10, points=50, rank=3):
    weights = groups(rng, muscles, rank)
    return noisy(rng, weights @ free_activations(rng, episodes, rank, points)), weights


def temporal(rng, episodes=24, muscles=10, points=50, rank=3):
    shared = patterns(rng, rank, points)
    return noisy(rng, rng.random((episodes, muscles, rank)) @ shared), shared


def space_by_time(rng, episodes=24, muscles=10, points=50, rank=3, timings=2):
    weights, shared = groups(rng, muscles, rank), patterns(rng, timings, points)
    return noisy(rng, weights @ rng.random((episodes, rank, timings)) @ shared), (weights, shared)


def time_varying(rng, episodes=24, muscles=10, points=50, rank=3, duration=25):
    shape = rank, muscles
    waveforms = bumps(rng.uniform(0.2, 0.8, shape), rng.uniform(0.07, 0.14, shape), duration)
    waveforms *= rng.random((*shape, 1))
    onsets = rng.integers(0, points - duration + 1, (episodes, rank))
    clean = np.zeros((episodes, muscles, points))
    for episode, k in np.ndindex(episodes, rank):
        start = onsets[episode, k]
        clean[episode, :, start : start + duration] += rng.uniform(0.4, 1.5) * waveforms[k]
    return noisy(rng, clean), (waveforms, onsets)


def mixed(rng, episodes=24, muscles=10, points=50, rank=3, signals=3):
    weights = np.vstack([groups(rng, muscles, rank), rng.uniform(-1, 1, (signals, rank))])
    clean = weights @ free_activations(rng, episodes, rank, points)
    return noisy(rng, clean, np.arange(muscles, muscles + signals)), weights


def least_at_best_shifts(truth, found):
    """The lowest matched cosine. A waveform that starts later, with earlier onsets, is the same model."""
    cosines = np.array(
        [
            [
                sum(np.correlate(a, b, "full") for a, b in zip(one, other, strict=True)).max()
                / (np.linalg.norm(one) * np.linalg.norm(other))
                for other in found
            ]
            for one in truth
        ]
    )
    return cosines[linear_sum_assignment(-cosines)].min()
