"""How much opposing muscles work at the same time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..recording import Array
from .cycles import PERCENT, scaled_to_mean_peak
from .groups import CALF, HAMSTRINGS, QUADRICEPS, TIBIALIS, MuscleGroup

PAIRS = ((TIBIALIS, CALF), (QUADRICEPS, HAMSTRINGS))


@dataclass(frozen=True)
class CoContraction:
    """Percentages. Stance and swing are None without foot-offs."""

    pair: tuple[MuscleGroup, MuscleGroup]
    cycle: float
    stance: float | None
    swing: float | None


def co_contraction_index(one: Array, other: Array, weights: Array | float = 1.0) -> float | None:
    """100 × 2 Σ min(a, b) / Σ (a + b): 0 for envelopes that never overlap, 100 for equal ones."""
    total = float(np.sum(weights * (one + other)))
    return 200 * float(np.sum(weights * np.minimum(one, other))) / total if total > 0 else None


def co_contractions(
    cycles: Array, muscles: Sequence[str | None], foot_offs_percent: Sequence[float | None]
) -> list[CoContraction]:
    """For each of PAIRS that was recorded. `cycles` is cycles × muscles × points, with a foot-off a cycle.

    A group's envelope is the mean of its muscles', each scaled to the peak of its own mean cycle.
    """
    scaled = scaled_to_mean_peak(cycles)
    # 0 % and 100 % are the same moment, so each counts half.
    weights = np.where((PERCENT == 0) | (PERCENT == 100), 0.5, 1.0)
    foot_offs = np.array(foot_offs_percent, dtype=float)[:, None]
    phases = weights, weights * (foot_offs > PERCENT), weights * (foot_offs <= PERCENT)
    found = []
    for pair in PAIRS:
        rows = [group.rows(muscles) for group in pair]
        if all(rows):
            one, other = (scaled[:, own].mean(axis=1) for own in rows)
            whole, stance, swing = (co_contraction_index(one, other, phase) for phase in phases)
            if whole is not None:
                found.append(CoContraction(pair, whole, stance, swing))
    return found
