"""Simulated reaches from the centre to eight targets and back, with four synergies tuned by direction.

Holding the arm takes tonic activity that depends on where the hand is, which the recipe removes.
"""

from typing import Any

import numpy as np

from ...recording import Array, Channel, Event, Recording
from ..emg import emg_channels
from ..reaching import share_of_duration_at
from ..study import SimulatedStudy, SimulatedTrial
from ..synergies import Planted, bursts, personal_weights

_PREFERRED_DEG = np.array([20.0, 110.0, 200.0, 290.0])
_WEIGHTS = {
    "DeltMid": (1.00, 0.15, 0.00, 0.05),
    "Infraspinatus": (1.00, 0.00, 0.00, 0.20),
    "DeltAnt": (0.10, 1.00, 0.30, 0.00),
    "TricepsLat": (0.20, 1.00, 0.00, 0.00),
    "TricepsLong": (0.00, 1.00, 0.00, 0.10),
    "PecMaj": (0.00, 0.10, 1.00, 0.00),
    "BicepsBrachii": (0.00, 0.00, 1.00, 0.35),
    "DeltPost": (0.25, 0.00, 0.00, 1.00),
    "LatDorsi": (0.00, 0.00, 0.10, 1.00),
    "Brachioradialis": (0.00, 0.00, 0.30, 1.00),
}
_PEOPLE, _ROUNDS, _TARGETS = 2, 3, 8
_RATE_HZ, _REACH_M, _REST_S = 1000.0, 0.15, 0.8


def build(seed: int = 0) -> SimulatedStudy:
    rng = np.random.default_rng(seed)
    trials, planted = [], []
    for number in range(1, _PEOPLE + 1):
        subject = f"Simulated person {number}"
        recording, truth = _person(f"simulated_person_{number}_centre_out", rng)
        trials.append(SimulatedTrial(recording, subject, condition="Centre-out", order=1))
        planted.append({"subject": subject, "side": "right", **truth})
    description = "Simulated reaches to eight targets and back, made from four synergies with cosine tuning."
    return SimulatedStudy(tuple(trials), "reaching-phasic", {"description": description, "planted": planted})


def _person(name: str, rng: np.random.Generator) -> tuple[Recording, dict[str, Any]]:
    targets = np.concatenate([rng.permutation(_TARGETS) for _ in range(_ROUNDS)]) * 360 // _TARGETS
    degrees = np.column_stack([targets, (targets + 180) % 360]).ravel()
    count, preferred = len(degrees), (_PREFERRED_DEG + rng.normal(0, 6, 4)) % 360
    durations = 0.8 * rng.lognormal(0, 0.08, count)
    stops = np.cumsum(durations + _REST_S * rng.uniform(0.9, 1.2, count))
    starts = stops - durations
    times = np.arange(round((stops[-1] + _REST_S) * _RATE_HZ)) / _RATE_HZ
    movement = np.searchsorted((stops[:-1] + starts[1:]) / 2, times)
    tau = np.clip((times - starts[movement]) / durations[movement], 0, 1)
    steps = _REACH_M * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    path = (steps.cumsum(axis=1) - steps)[:, movement] + steps[:, movement] * tau**3 * (
        10 - 15 * tau + 6 * tau**2
    )

    weights = personal_weights(np.array(list(_WEIGHTS.values())), rng)
    synergies = Planted(tuple(_WEIGHTS), weights, _activations(degrees, preferred)).with_unit_peaks()
    phasic = synergies.varied(count, rng, 0.15).envelopes(count, movement, tau) * (tau > 0) * (tau < 1)
    tonic = 0.15 + rng.uniform(-0.07, 0.07, (len(_WEIGHTS), 2)) @ path / _REACH_M
    channels = (
        *emg_channels([f"R_{muscle}" for muscle in _WEIGHTS], phasic + tonic, _RATE_HZ, rng),
        *(
            Channel(
                f"Hand velocity {axis}",
                (speed + rng.normal(0, 0.002, len(times))).astype(np.float32),
                _RATE_HZ,
                unit="m/s",
                role="kinematic",
            )
            for axis, speed in zip("xy", np.gradient(path, axis=1) * _RATE_HZ, strict=True)
        ),
    )
    margins = share_of_duration_at(0.05) * durations
    events = [
        event
        for onset, end, direction in zip(
            (starts + margins).round(3), (stops - margins).round(3), degrees, strict=True
        )
        for event in (Event("onset", float(onset), direction=f"{direction}°"), Event("end", float(end)))
    ]
    truth = {**synergies.as_truth(), "preferred_deg": preferred.round(1).tolist()}
    return Recording(name, "simulated", channels, events=tuple(events)), truth


def _activations(degrees: Array, preferred: Array) -> Array:
    """Movements × synergies × points. A synergy launches in its direction, and brakes in the opposite."""
    pull = np.cos(np.radians(degrees[:, None] - preferred))[:, :, None]
    launch, brake = bursts([0.3, 0.72], 0.1, circular=False)
    return np.maximum(pull, 0) * launch + 0.4 * np.maximum(-pull, 0) * brake
