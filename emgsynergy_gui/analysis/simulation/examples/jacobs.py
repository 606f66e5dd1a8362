"""Simulated walking in an ankle exoskeleton over three visits, in the design of Jacobs et al. (2018)."""

from dataclasses import replace
from itertools import product
from typing import Literal

import numpy as np

from ..gait import gait_synergies, simulate_gait
from ..study import SimulatedStudy, SimulatedTrial
from ..synergies import Planted

Change = Literal["timing", "weights", "none"]

_MUSCLES = 10
_PUSH_OFF, _CLEARANCE = 1, 2
# The variance of the weights from stride to stride, which lowers R² in proportion. It falls with practice.
_UNSTEADINESS = 0.085
_PER_VISIT = -0.018
_OVER_A_VISIT = -0.040
_BETWEEN_PEOPLE, _BETWEEN_DAYS = 0.008, 0.003  # SDs of that variance
_GAIN_SD = 0.2  # of the logarithm of a muscle's gain, when electrodes are put on again


def build(
    seed: int = 0,
    *,
    change: Change = "timing",
    people: int = 6,
    visits: int = 3,
    unpowered: int = 2,
    powered: int = 4,
    strides: int = 8,
    points: int = 100,
) -> SimulatedStudy:
    """The paper has 8 people, 5 unpowered and 15 powered trials a visit, and 40 strides of 400 points.

    A trial has `strides` strides, or one more or fewer.
    """
    rng = np.random.default_rng(seed)
    conditions = ["Unpowered"] * unpowered + ["Powered"] * powered
    per_trial = _OVER_A_VISIT / (len(conditions) - 1)
    trials = []
    for number in range(1, people + 1):
        usual = gait_synergies(_MUSCLES, rng)
        by_condition = {"Unpowered": usual, "Powered": _assisted(usual, change, rng.uniform(0.7, 1.3))}
        stride_s, noise = rng.uniform(1.0, 1.2), rng.uniform(0.015, 0.035)
        by_day = _UNSTEADINESS + rng.normal(0, _BETWEEN_PEOPLE) + rng.normal(0, _BETWEEN_DAYS, visits)
        gains = rng.lognormal(0, _GAIN_SD, (visits, _MUSCLES, 1))
        for visit, (trial, condition) in product(range(visits), enumerate(conditions)):
            synergies = by_condition[condition]
            spread = np.sqrt(max(by_day[visit] + _PER_VISIT * visit + per_trial * trial, 0))
            count = strides + int(rng.integers(-1, 1, endpoint=True))
            weights = synergies.weights * gains[visit] * rng.lognormal(0, 0.04, synergies.weights.shape)
            by_stride = weights * np.abs(rng.normal(1, spread, (count, _MUSCLES, 1)))
            made = simulate_gait(
                {"right": replace(synergies, weights=by_stride)},
                strides=count,
                stride_s=stride_s * rng.lognormal(0, 0.02),
                noise=noise,
                name=f"simulated_person_{number}_visit_{visit + 1}_trial_{trial + 1}",
                seed=rng,
            )
            trials.append(
                SimulatedTrial(
                    made.recording,
                    f"Simulated person {number}",
                    "",
                    f"Visit {visit + 1}",
                    condition,
                    trial + 1,
                )
            )
    truth = {
        "description": "Simulated strides made from four synergies. Strides grow steadier with each visit "
        "and each trial, so R² rises with both. People respond by different amounts and have good and bad "
        "days, electrodes have other gains at each visit, and no two trials have quite the same weights.",
        "changed_when_powered": change,
        "weight_variance_per_visit": _PER_VISIT,
        "weight_variance_per_trial": per_trial,
    }
    return SimulatedStudy(tuple(trials), "jacobs-2018", truth, {"cycles": {"points": points}})


def _assisted(usual: Planted, change: Change, response: float) -> Planted:
    """`response` is 1 for the average person."""
    weights, activations = usual.weights.copy(), usual.activations.copy()
    if change == "timing":
        activations[_PUSH_OFF] = np.roll(activations[_PUSH_OFF], -round(8 * response))
        activations[_CLEARANCE] = np.roll(activations[_CLEARANCE], -round(5 * response))
    if change == "weights":
        weights[usual.muscles.index("SOL"), _PUSH_OFF] *= 0.4**response
        weights[usual.muscles.index("BF"), _PUSH_OFF] += 0.6 * response
        weights[usual.muscles.index("VL"), _CLEARANCE] += 0.6 * response
    return replace(usual, weights=weights, activations=activations)
