"""Simulated reaching before, in and after a sideways force field, in the design of Oscari et al. (2016)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...recording import Array, Channel, Cycle, Recording
from ..reaching import out_and_back, simulate_reaching
from ..study import SimulatedStudy, SimulatedTrial
from ..synergies import Planted, bursts, personal_weights

# Movements, sideways error in metres, extra travel time as a share, and gain of the complementary synergies.
_PHASES = {
    "Baseline": (14, 0.0, 0.0, 0.0),
    "Direct effect": (2, 0.030, 0.20, 1.0),
    "Early adaptation": (12, 0.015, 0.10, 1.1),
    "Middle adaptation": (14, 0.008, 0.05, 1.1),
    "Late adaptation": (14, 0.004, 0.02, 1.1),
    "After-effect": (2, -0.022, 0.14, 1.0),
    "Early re-adaptation": (12, -0.008, 0.05, 0.9),
    "Middle re-adaptation": (14, -0.003, 0.01, 0.9),
    "Late re-adaptation": (14, -0.001, 0.0, 0.8),
    "Follow-up": (14, 0.0, 0.0, 0.8),
}
# Four baseline synergies, then two complementary ones.
_WEIGHTS = {
    "DeltAnt": (1.0, 0.0, 0.0, 0.0, 0.0, 0.0),
    "DeltMid": (0.3, 0.9, 0.0, 0.0, 0.0, 0.0),
    "DeltPost": (0.0, 0.7, 0.0, 0.1, 0.0, 1.0),
    "Infraspinatus": (0.0, 0.0, 0.1, 0.7, 0.0, 0.9),
    "TrapUpper": (0.3, 0.0, 0.0, 1.0, 0.0, 0.0),
    "PecMaj": (0.7, 0.0, 0.0, 0.0, 1.0, 0.0),
    "BicepsBrachii": (0.0, 0.0, 0.1, 0.8, 0.8, 0.0),
    "TricepsLat": (0.1, 1.0, 0.0, 0.0, 0.0, 0.0),
    "Extensor carpi ulnaris": (0.0, 0.0, 1.0, 0.0, 0.0, 0.8),
    "Flexor carpi radialis": (0.0, 0.0, 1.0, 0.0, 0.9, 0.0),
}
_BASELINE_RANK = 4


def build(seed: int = 0, *, people: int = 10, complementary: bool = True) -> SimulatedStudy:
    rng = np.random.default_rng(seed)
    counts = [phase[0] for phase in _PHASES.values()]
    labels = tuple(np.repeat(list(_PHASES), counts).tolist())
    _, errors_m, slowing, gains = np.repeat(list(_PHASES.values()), counts, axis=0).T
    distances = out_and_back(len(labels), 0.3)
    trials, planted = [], []
    for number in range(1, people + 1):
        subject = f"Simulated person {number}"
        weights = personal_weights(np.array(list(_WEIGHTS.values())), rng, 0.1)
        activations = _activations(distances > 0, gains * complementary, rng)
        synergies = Planted(tuple(_WEIGHTS), weights, activations).with_unit_peaks()
        made = simulate_reaching(
            synergies,
            distances_m=distances,
            durations_s=rng.normal(0.95, 0.04) * (1 + slowing) * rng.lognormal(0, 0.04, len(labels)),
            rest_s=0.45,
            stored_events=True,  # each onset carries the phase of its movement
            name=f"simulated_person_{number}_force_field",
            seed=rng,
        )
        errors = errors_m * rng.lognormal(0, 0.2) + rng.normal(0, 0.003, len(labels))
        recording = _with_uneven_speed(
            made.recording, made.cycles, slowing, np.random.default_rng([seed, number])
        )
        recording = _with_sideways_position(recording, [cycle.start_s for cycle in made.cycles], errors)
        trials.append(SimulatedTrial(recording, subject, order=1, cycle_conditions=labels))
        planted.append({"subject": subject, "side": "right", **synergies.as_truth()})
    truth = {
        "description": "Simulated reaches. Four synergies make the baseline"
        + ("; two more join them in every later phase." if complementary else " and every later phase."),
        "baseline_synergies": _BASELINE_RANK,
        "complementary_synergies": 2 * complementary,
        "planted": planted,
    }
    return SimulatedStudy(tuple(trials), "oscari-2016", truth)


def _activations(forward: Array, gains: Array, rng: np.random.Generator) -> Array:
    """Movements × synergies × points. One complementary synergy resists the force in each direction."""
    centres = np.array([[0.15, 0.7, 0.97, 0.8, 0.45, 0.5], [0.8, 0.3, 0.97, 0.1, 0.5, 0.55]])
    heights = np.array([[1.0, 1.0, 0.9, 0.15, 1.0, 0.0], [0.15, 0.4, 0.9, 1.0, 0.0, 1.0]])
    centres += rng.normal(0, 0.015, centres.shape)
    heights *= rng.lognormal(0, 0.1, heights.shape)
    out, back = (h[:, None] * bursts(c, 0.13, circular=False) for c, h in zip(centres, heights, strict=True))
    activations = np.where(forward[:, None, None], out, back)
    activations[:, _BASELINE_RANK:] *= gains[:, None, None]
    return activations


def _with_uneven_speed(
    recording: Recording, cycles: Sequence[Cycle], disturbed: Array, rng: np.random.Generator
) -> Recording:
    """Warps time inside each movement. A disturbed one peaks earlier, and ends with a correction."""
    velocity, position = recording.channel("Hand velocity"), recording.channel("Hand position")
    times, warped = velocity.times, velocity.times.copy()
    usual_lead, sensitivity = rng.normal(0, 0.01), rng.lognormal(0, 0.25)
    for cycle, share in zip(cycles, disturbed * sensitivity, strict=True):
        inside = (times > cycle.start_s) & (times < cycle.end_s)
        angle = np.pi * (times[inside] - cycle.start_s) / cycle.duration_s
        lead, correction = rng.normal(usual_lead + 0.3 * share, 0.02), rng.normal(0.15 * share, 0.006)
        warped[inside] += cycle.duration_s * (lead * np.sin(angle) ** 2 + correction * np.sin(2 * angle) ** 2)
    changed = {
        velocity.label: np.interp(warped, times, velocity.samples) * np.gradient(warped, times),
        position.label: np.interp(warped, times, position.samples),
    }
    channels = (
        replace(c, samples=changed[c.label].astype(np.float32)) if c.label in changed else c
        for c in recording.channels
    )
    return replace(recording, channels=tuple(channels))


def _with_sideways_position(recording: Recording, onsets_s: list[float], errors_m: Array) -> Recording:
    """The hand is pushed aside in proportion to its velocity, as a viscous field does."""
    velocity = recording.channel("Hand velocity")
    movement = np.maximum(np.searchsorted(onsets_s, velocity.times) - 1, 0)
    sideways = -errors_m[movement] * velocity.samples / np.abs(velocity.samples).max()
    channel = Channel(
        "Hand sideways", sideways.astype(np.float32), velocity.rate_hz, unit="m", role="kinematic"
    )
    return replace(recording, channels=(*recording.channels, channel))
