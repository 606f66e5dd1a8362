"""Each episode against the baseline episodes that resemble it most (Cheung et al. 2009)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..recording import Array
from ..statistics.rank_tests import kruskal_h

FAR_PATH_PERCENTILE = 92.5  # of the baseline's figural distances, above which a path counts as different

_MAGNITUDE_BINS = 3
_FEWEST_IN_A_BIN = 10


@dataclass(frozen=True, eq=False)
class Modulation:
    differences: Array  # each episode's value minus the mean of its neighbours'
    low: float  # the 2.5th and 97.5th percentiles of the baseline's own differences
    high: float

    @property
    def flags(self) -> Array:
        """+1 above the baseline's range, −1 below it, 0 within."""
        # Equal durations differ by rounding alone, which must not count as a change.
        slack = 1e-9 * np.nanmax(np.abs(self.differences))
        return (self.differences > self.high + slack).astype(int) - (self.differences < self.low - slack)


def nearest_baseline(descriptors: Array, is_baseline: Array, neighbours: int = 5) -> Array:
    """Episodes × `neighbours` indices of the closest baseline episodes, never an episode itself.

    `descriptors` is episodes × descriptors. Each is divided by its SD, because their units differ.
    """
    baseline = np.flatnonzero(is_baseline)
    if len(baseline) <= neighbours:
        raise ValueError(f"Expected more than {neighbours} baseline episodes, got {len(baseline)}.")
    return baseline[np.argsort(_to_baseline(descriptors, baseline), axis=1, kind="stable")[:, :neighbours]]


def _in_sds(descriptors: Array) -> Array:
    spread = descriptors.std(axis=0)
    return descriptors / np.where(spread > 0, spread, 1)


def _to_baseline(descriptors: Array, baseline: Array) -> Array:
    """Episodes × baseline episodes: their distances, with an infinite one from an episode to itself."""
    scaled = _in_sds(descriptors)
    distances = np.linalg.norm(scaled[:, None] - scaled[baseline], axis=2)
    distances[baseline, np.arange(len(baseline))] = np.inf
    return distances


def rank_test(samples: Sequence[Array]) -> tuple[float, int, float] | None:
    """Kruskal–Wallis H, df and p over the samples with two known values or more; None if nothing varies."""
    known = [sample[np.isfinite(sample)].round(9) for sample in samples]
    known = [sample for sample in known if len(sample) > 1]
    if len(known) < 2 or np.ptp(np.concatenate(known)) == 0:
        return None
    h, p = kruskal_h(known)
    return h, len(known) - 1, p


@dataclass(frozen=True)
class Overlap:
    """The distances (in SDs) to the nearest baseline episode, of the baseline itself and of the others."""

    size: int  # the bin of magnitude, from 1 for the smallest movements; 0 for all of them
    counts: tuple[int, int]
    means: tuple[float, float]
    sds: tuple[float, float]
    p: float


def behavioural_overlap(descriptors: Array, is_baseline: Array) -> list[Overlap]:
    """Do the other episodes lie as near to the baseline's as those do to each other? (The paper's Fig. 2C.)

    First over all episodes, then, given enough, in three equally full bins of the descriptors' magnitude.
    """
    distances = _to_baseline(descriptors, np.flatnonzero(is_baseline)).min(axis=1)
    by_magnitude = np.argsort(np.linalg.norm(_in_sds(descriptors), axis=1), kind="stable")
    bins = [by_magnitude]
    if len(distances) >= _MAGNITUDE_BINS * _FEWEST_IN_A_BIN:
        bins += np.array_split(by_magnitude, _MAGNITUDE_BINS)
    found = []
    for size, held in enumerate(bins):
        own, other = distances[held[is_baseline[held]]], distances[held[~is_baseline[held]]]
        if test := rank_test([own, other]):
            means, sds = (
                (float(own.mean()), float(other.mean())),
                (float(own.std(ddof=1)), float(other.std(ddof=1))),
            )
            found.append(Overlap(size, (len(own), len(other)), means, sds, test[2]))
    return found


def flagged_excess(flags: Array, is_baseline: Array, held: Array) -> tuple[float, float]:
    """How many more of the `held` episodes than of the baseline's lie above its range, and below it.

    Both are shares of the number held. The paper's Table 4 marks 5 % and 10 %.
    """
    above, below = (
        (np.sum(flags[held] == way) - np.sum(flags[is_baseline] == way)) / held.sum() for way in (1, -1)
    )
    return float(above), float(below)


def modulation(values: Array, nearest: Array, is_baseline: Array) -> Modulation:
    """One value an episode, against the neighbours that `nearest_baseline` found."""
    differences = values - values[nearest].mean(axis=1)
    low, high = np.percentile(differences[is_baseline], [2.5, 97.5])
    return Modulation(differences, float(low), float(high))


def figural_distance(first: Array, second: Array) -> float:
    """(Σ nearest first→second + Σ nearest second→first) / (n + m), for paths of points × dimensions."""
    distances = np.linalg.norm(first[:, None] - second, axis=2)
    return float((distances.min(axis=1).sum() + distances.min(axis=0).sum()) / sum(distances.shape))


def figural_distances(paths: Sequence[Array], nearest: Array) -> Array:
    """Each path's mean figural distance to its neighbours, all moved to start at the origin."""
    moved = [path - path[0] for path in paths]
    return np.array(
        [
            np.mean([figural_distance(path, moved[other]) for other in others])
            for path, others in zip(moved, nearest, strict=True)
        ]
    )
