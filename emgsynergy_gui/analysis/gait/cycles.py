"""Envelopes on the axis that gait laboratories read: 0 to 100 % of the gait cycle, in 101 points."""

import numpy as np

from ..envelopes import Envelopes, resample
from ..processing.timing import foot_off_share
from ..recipe import Recipe
from ..recording import Array
from ..segmentation.cycles import stance_share

POINTS = 101
PERCENT = np.linspace(0, 100, POINTS)
USUAL_FOOT_OFF = 60.0


def gait_cycles(envelopes: Envelopes, recipe: Recipe) -> Array:
    """Cycles × muscles × POINTS, even in time, also where the recipe stretches stance and swing apart."""
    if recipe.cycles.timing == "whole" and set(envelopes.lengths) == {POINTS}:
        return envelopes.by_cycle().astype(float)
    pieces = []
    for piece, episode in zip(envelopes.split(), envelopes.episodes, strict=True):
        stored, real = foot_off_share(episode.cycle, recipe), stance_share(episode.cycle)
        even = resample(piece, POINTS)
        pieces.append(with_foot_off_at(even, 100 * stored, 100 * real) if stored and real else even)
    return np.stack(pieces)


def with_foot_off_at(curves: Array, foot_off_percent: float, wanted_percent: float) -> Array:
    """Stretches stance and swing of each curve (… × POINTS) so that foot-off moves to `wanted_percent`."""
    source = np.interp(PERCENT, (0, wanted_percent, 100), (0, foot_off_percent, 100))
    before = np.minimum(source.astype(int), POINTS - 2)
    share = source - before
    return curves[..., before] * (1 - share) + curves[..., before + 1] * share


def scaled_to_mean_peak(cycles: Array) -> Array:
    """Cycles × muscles × points, each muscle over the peak of its mean cycle. A silent muscle stays zero."""
    peaks = cycles.mean(axis=0).max(axis=-1, keepdims=True)
    return cycles / np.where(peaks > 0, peaks, 1)


def typical_cycle(cycles: Array) -> int:
    """The index of the cycle that lies closest to the mean, over all the muscles."""
    scaled = scaled_to_mean_peak(cycles)
    return int(np.argmin(np.square(scaled - scaled.mean(axis=0)).sum(axis=(1, 2))))
