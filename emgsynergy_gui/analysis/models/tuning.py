"""How a synergy's activation depends on the direction of a movement."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..recording import Array

FEWEST_MOVEMENTS = 6
_NUMBER = re.compile(r"([-+]?\d+(?:[.,]\d+)?)\s*(°|deg|degrees?)?")
_COMPASS = dict(zip(("e", "ne", "n", "nw", "w", "sw", "s", "se"), range(0, 360, 45), strict=True))
_WORDS = {"right": 0, "up": 90, "forward": 90, "left": 180, "down": 270, "back": 270, "backward": 270}


@dataclass(frozen=True)
class CosineTuning:
    """activation ≈ mean + depth · cos(direction − preferred)."""

    mean: float
    depth: float
    preferred_deg: float
    r2: float
    p: float  # of the F test against no dependence on direction

    def at(self, degrees: Array) -> Array:
        return self.mean + self.depth * np.cos(np.radians(degrees - self.preferred_deg))


def cosine_tuning(degrees: Array, activations: Array) -> CosineTuning:
    """The least-squares fit to one activation a movement."""
    from scipy.stats import f

    angles = np.radians(degrees)
    design = np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)])
    mean, x, y = np.linalg.lstsq(design, activations)[0]
    total, error = np.var(activations), np.mean((activations - design @ (mean, x, y)) ** 2)
    r2, spare = (float(1 - error / total) if np.ptp(activations) else 0.0), len(angles) - 3
    p = float(f.sf(r2 / 2 / max((1 - r2) / spare, 1e-300), 2, spare))
    return CosineTuning(float(mean), float(np.hypot(x, y)), float(np.degrees(np.arctan2(y, x)) % 360), r2, p)


def stated_angles(directions: Sequence[str]) -> Array | None:
    """Degrees, if every label is an angle, a compass point or a word such as "left".

    Bare numbers that span less than a quarter turn are taken for the targets' numbers, which say no angle.
    """
    labels = [direction.strip().casefold() for direction in directions]
    for names in (_COMPASS, _WORDS):
        if all(label in names for label in labels):
            vertical = {"up", "down"}.intersection(labels)
            if vertical and {"forward", "back", "backward"}.intersection(labels):
                return None  # not in one plane
            return np.array([names[label] for label in labels], float)
    numbers = [found for label in labels if (found := _NUMBER.fullmatch(label))]
    if len(numbers) < len(labels):
        return None
    values = np.array([float(found[1].replace(",", ".")) for found in numbers])
    return values % 360 if all(found[2] for found in numbers) or np.ptp(values) >= 90 else None


def angles_of(displacements: Array) -> tuple[Array, tuple[int, int]] | None:
    """Degrees of movements × axes, in the plane of the two axes that they use most, and those axes."""
    if displacements.shape[1] < 2:
        return None
    first, second = sorted(np.argsort(-np.square(displacements).sum(axis=0))[:2].tolist())
    return np.degrees(np.arctan2(displacements[:, second], displacements[:, first])) % 360, (first, second)


def span_a_circle(degrees: Array) -> bool:
    """Whether there are enough movements, in enough directions, to place a cosine."""
    angles = np.radians(degrees)
    design = np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)])
    # Out and back along one line, however it wobbles, leaves one of the three terms undetermined.
    return len(angles) >= FEWEST_MOVEMENTS and np.linalg.eigvalsh(design.T @ design / len(angles))[0] > 0.03
