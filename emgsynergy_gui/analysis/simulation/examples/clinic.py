"""A simulated patient at two visits, with simulated controls.

At the first visit the right leg's weight acceptance and push-off are one synergy that lasts through stance.
At the second they have partly separated. As on a walkway, trials have a few uneven strides, and
everyone has one weak channel.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ...recording import Side
from ..gait import SYNERGY_NAMES, gait_synergies, simulate_gait
from ..study import SimulatedStudy, SimulatedTrial
from ..synergies import Planted, bursts

PATIENT = "Simulated patient"
# How long each control's bursts last. People differ in this, and walk-DMC is scaled by how much.
_CONTROL_BREADTHS = (1.0, 1.15, 0.85, 0.75, 1.3, 0.95, 1.2, 0.8)
_TRIALS_A_VISIT = 3
_UNEVENNESS = 0.2


def build(seed: int = 0) -> SimulatedStudy:
    rng = np.random.default_rng(seed)
    trials: list[SimulatedTrial] = []
    planted: list[dict[str, Any]] = []

    def visit(
        subject: str, group: str, label: str, legs: dict[Side, Planted], walks: int, **gait: Any
    ) -> None:
        weak = [f"{rng.choice(['L', 'R'])}_{rng.choice(legs['left'].muscles)}"]
        for order in range(1, walks + 1):
            name = f"{subject} {label} walk {order}".lower().replace(" ", "_")
            recording = simulate_gait(
                legs,
                strides=int(rng.integers(2, 5)),
                unevenness=_UNEVENNESS,
                weak=weak,
                name=name,
                seed=rng,
                **gait,
            ).recording
            trials.append(SimulatedTrial(recording, subject, group, label, "Walking", order))
        planted.extend(
            {"subject": subject, "visit": label, "side": side, **synergies.as_truth()}
            for side, synergies in legs.items()
        )

    sound, affected = gait_synergies(rng=rng), gait_synergies(rng=rng)
    for label, right, stride_s in (("Visit 1", _merged(affected), 1.35), ("Visit 2", _parted(affected), 1.2)):
        legs: dict[Side, Planted] = {"left": sound, "right": right}
        visit(PATIENT, "Patient", label, legs, _TRIALS_A_VISIT, stride_s=stride_s)
    for number, breadth in enumerate(_CONTROL_BREADTHS, start=1):
        legs = {side: gait_synergies(rng=rng, breadth=breadth) for side in ("left", "right")}
        person = {"stride_s": rng.normal(1.08, 0.05), "body_mass_kg": round(rng.normal(72, 9))}
        visit(f"Simulated control {number}", "Control", "Visit 1", legs, _TRIALS_A_VISIT, **person)
    truth = {
        "description": "Simulated walking. In the patient's right leg, weight acceptance and push-off are "
        "merged at visit 1 and partly separate at visit 2.",
        "typical_synergies": list(SYNERGY_NAMES),
        "planted": planted,
    }
    return SimulatedStudy(tuple(trials), "clinical-gait", truth)


def _merged(leg: Planted) -> Planted:
    weights = np.column_stack([leg.weights[:, :2].sum(axis=1), leg.weights[:, 2:]])
    activations = np.vstack([bursts([0.26], 0.14), leg.activations[2:]])
    return replace(leg, weights=weights, activations=activations).with_unit_peaks()


def _parted(leg: Planted) -> Planted:
    """Two synergies again, each of which still recruits some of the other's muscles."""
    weights, activations = leg.weights.copy(), leg.activations.copy()
    weights[:, :2] = weights[:, :2] @ np.array([[1, 0.12], [0.12, 1]])
    activations[:2] = bursts([0.12, 0.41], 0.085)
    return replace(leg, weights=weights, activations=activations).with_unit_peaks()
