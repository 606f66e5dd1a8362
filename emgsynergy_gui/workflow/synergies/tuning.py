"""Each synergy's activation by the direction of the movement, for reaches to several targets."""

from dataclasses import dataclass

import numpy as np

from ...analysis.models.tuning import CosineTuning, angles_of, cosine_tuning, span_a_circle, stated_angles
from ...analysis.recording import Array
from ...analysis.segmentation.velocity import motion_of, motion_signals
from ...project.project import Project
from ...project.results import Result

_LEVEL = 0.01  # shared among a result's synergies


@dataclass(frozen=True, eq=False)
class DirectionalTuning:
    degrees: Array  # of each movement
    source: str  # of the directions, in words
    activations: Array  # synergies × movements: each one's mean
    fits: tuple[CosineTuning, ...]

    def is_tuned(self, synergy: int) -> bool:
        return self.fits[synergy].p < _LEVEL / len(self.fits)


def directional_tuning(project: Project, result: Result) -> DirectionalTuning | None:
    """None unless the movements go in enough directions, by their labels or else by the hand's path."""
    if result.activity == "gait" or result.recipe.factorization.structure == "mean_cycle":
        return None
    degrees = stated_angles([episode.cycle.direction for episode in result.envelopes.episodes])
    found = _measured_angles(project, result) if degrees is None else (degrees, "the movements' labels")
    if found is None or not span_a_circle(found[0]):
        return None
    pieces = result.envelopes.split(result.synergies().activations)
    means = np.array([piece.mean(axis=1) for piece in pieces]).T
    return DirectionalTuning(*found, means, tuple(cosine_tuning(found[0], own) for own in means))


def _measured_angles(project: Project, result: Result) -> tuple[Array, str] | None:
    motions = {}
    for trial_id in result.trial_ids:
        if (trial := project.study.trial(trial_id)) is None:
            return None
        recording = project.recording(trial)
        signal = trial.detection.signal if trial.detection.source == "velocity" else ""
        if not (signal or motion_signals(recording)):
            return None
        motions[trial_id] = motion_of(recording, signal)
    if len({motion.velocity.shape[1] for motion in motions.values()}) > 1:
        return None
    moves = []
    for episode in result.envelopes.episodes:
        motion, cycle = motions[episode.trial_id], episode.cycle
        first, last = (
            max(0, round((at - motion.start_s) * motion.rate_hz)) for at in (cycle.start_s, cycle.end_s)
        )
        moves.append(motion.velocity[first:last].sum(axis=0))
    if (found := angles_of(np.array(moves))) is None:
        return None
    degrees, (first, second) = found
    return (
        degrees,
        f"{motion.label}, with 0° along its {'xyz'[first]} axis and 90° along its {'xyz'[second]} axis",
    )
