"""Simulated walking after stroke in three groups of five, in the design of Banks et al. (2017)."""

import numpy as np

from ..gait import gait_synergies, simulate_gait
from ..study import SimulatedStudy, SimulatedTrial
from ..synergies import Planted, bursts

_PEOPLE = 5
_STRIDES = (7, 13)  # the fewest and the most that a person manages
_STEADY = 0.12


def build(seed: int = 0, *, responders_variability: float = 0.35) -> SimulatedStudy:
    """Variability is the SD of weights and gains between strides; the other groups have 0.12."""
    rng = np.random.default_rng(seed)
    groups = {"Responders": responders_variability, "Non-responders": _STEADY, "Validation": _STEADY}
    trials: list[SimulatedTrial] = []
    for group, typical in groups.items():
        for _ in range(_PEOPLE):
            number = len(trials) + 1
            variability = typical * rng.lognormal(0, 0.15)
            strides = int(rng.integers(*_STRIDES, endpoint=True))
            made = simulate_gait(
                {"right": _paretic_leg(rng, variability, strides)},
                strides=strides,
                stride_s=rng.uniform(1.3, 1.9),
                stance=rng.uniform(0.63, 0.71),
                variation=variability,
                noise=rng.uniform(0.015, 0.04),
                name=f"simulated_person_{number}_walking",
                seed=rng,
            )
            trials.append(
                SimulatedTrial(made.recording, f"Simulated person {number}", group, "", "Walking", order=1)
            )
    truth = {
        "description": "Simulated slow walking made from three synergies, whose weights, gains and timing "
        "vary from stride to stride by the amount given for each group. People differ in their number of "
        "strides, pace, noise and breadth of bursts, and each has one weak muscle.",
        "variability": groups,
    }
    return SimulatedStudy(tuple(trials), "banks-2017", truth)


def _paretic_leg(rng: np.random.Generator, variability: float, strides: int) -> Planted:
    """Weight acceptance and leg deceleration are merged into one synergy."""
    typical = gait_synergies(8, rng)
    accept, push, clear, brake = typical.weights.T
    weights = np.column_stack([accept + brake, push, clear])
    weights[rng.integers(len(weights))] *= rng.uniform(0.3, 0.6)
    centres = np.array([0.08, 0.42, 0.76]) + rng.normal(0, 0.025, 3)
    activations = bursts(centres, np.array([0.12, 0.11, 0.1]) * rng.lognormal(0, 0.1, 3))
    by_stride = weights * rng.lognormal(0, variability, (strides, *weights.shape))
    return Planted(typical.muscles, by_stride, activations)
