"""Small walking studies from raw EMG, with and without something planted. Shared with the benchmark.

No two trials are exactly alike: each has its own slight drift of weights and timing, and each visit its own
electrode gains.
"""

from dataclasses import replace

import numpy as np

from emgsynergy_gui.analysis.simulation.examples import banks
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.analysis.simulation.study import SimulatedStudy, SimulatedTrial
from emgsynergy_gui.analysis.simulation.synergies import bursts

MUSCLES = 10


def person(rng):
    return gait_synergies(MUSCLES, rng)


def stranger(rng):
    """Someone whose synergies are made of muscles drawn at random."""
    usual = person(rng)
    return replace(usual, weights=rng.permutation(usual.weights))


def unchanged(usual):
    return usual


def with_new_synergy(usual):
    new = [0.8 * (muscle in ("ST", "GastMed", "GlutMed")) for muscle in usual.muscles]
    activations = np.vstack([usual.activations, bursts([0.58], [0.05])])
    return replace(usual, weights=np.column_stack([usual.weights, new]), activations=activations)


def merged(usual):
    """Weight acceptance and push-off act as one."""
    activations = usual.activations.copy()
    activations[:2] = activations[:2].max(axis=0)
    return replace(usual, activations=activations)


def earlier(usual):
    activations = usual.activations.copy()
    points = activations.shape[1]
    for synergy, share in ((1, 0.08), (2, 0.05)):
        activations[synergy] = np.roll(activations[synergy], -round(share * points))
    return replace(usual, activations=activations)


def reweighted(usual):
    weights = usual.weights.copy()
    weights[usual.muscles.index("SOL"), 1] *= 0.4
    weights[usual.muscles.index("BF"), 1] += 0.6
    weights[usual.muscles.index("VL"), 2] += 0.6
    return replace(usual, weights=weights)


def new_electrodes(usual, rng):
    return replace(usual, weights=usual.weights * rng.lognormal(0, 0.25, (MUSCLES, 1)))


def walk(rng, synergies, subject, strides, *, unsteady=0.15, noise=0.05, **labels):
    shape = synergies.weights.shape
    drift = rng.lognormal(0, 0.05, shape) * rng.lognormal(0, unsteady, (strides, MUSCLES, 1))
    shifts = np.rint(rng.normal(0, 0.005 * synergies.activations.shape[1], shape[1])).astype(int)
    activations = np.array([np.roll(*each) for each in zip(synergies.activations, shifts, strict=True)])
    own = replace(synergies, weights=synergies.weights * drift, activations=activations)
    name = f"walk{rng.integers(10**9)}"
    made = simulate_gait({"right": own}, strides=strides, noise=noise, plates=False, name=name, seed=rng)
    return SimulatedTrial(made.recording, subject, **labels)


def study(trials):
    return SimulatedStudy(tuple(trials), "clinical-gait", {}, {"factorization": {"restarts": 3}})


def two_groups(rng, strides=(5, 12), unsteady=(0.15, 0.15), people=6):
    return study(
        walk(rng, person(rng), f"{group}{number}", count, unsteady=spread, group=group)
        for group, count, spread in zip("AB", strides, unsteady, strict=True)
        for number in range(people)
    )


def banks_groups(rng):
    """The example without its validation group."""
    example = banks.build(int(rng.integers(2**31)))
    return replace(example, trials=example.trials[:10], recipe_changes={"factorization": {"restarts": 3}})


def one_group(rng, make, people=6):
    return study(walk(rng, make(rng), f"P{number}", 6) for number in range(people))


def before_and_after(
    rng, change=unchanged, *, people, changed=None, across="condition", strides=(12, 6), trials=1, later=None
):
    """The first `changed` people (by default all) undergo `change`. `later` goes to `walk` for After."""
    made = []
    for number in range(people):
        before = person(rng)
        after = change(before) if changed is None or number < changed else before
        after = new_electrodes(after, rng) if across == "visit" else after
        for level, synergies, count, more in zip(
            ("Before", "After"), (before, after), strides, ({}, later or {}), strict=True
        ):
            made += [
                walk(rng, synergies, f"P{number}", count, **{across: level}, **more) for _ in range(trials)
            ]
    return study(made)
