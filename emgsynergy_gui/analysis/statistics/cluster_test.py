"""Where in the cycle two sets of curves differ: a cluster-based permutation test.

Neighbouring points whose t passes the two-sided 5 % threshold with the same sign form a cluster, and
its mass is their sum of t. Each cluster is weighed against the heaviest cluster of every relabelling.
"""

import numpy as np

from ..recording import Array
from .design import Design
from .guards import require_groups
from .outcome import Cluster, StatisticalResult
from .permutations import relabel
from .question import ALPHA

# Stands in for an infinite t, where curves differ without any spread.
_LARGEST_T = 1e6


def cluster_test(design: Design) -> StatisticalResult:
    from scipy import stats

    require_groups(design, least=2)
    relabellings = relabel(design)
    t, df = _t_curves(design, relabellings.codes)
    t[np.abs(t) <= stats.t.isf(ALPHA / 2, df)] = 0.0
    closed = design.question.closed_curves
    null = _heaviest(t, closed)
    first, second = design.samples()
    difference = second.mean(axis=0) - first.mean(axis=0)
    step = 100 / (t.shape[1] - 1)
    clusters = []
    for points in _runs(t[0], closed):
        mass = float(t[0, points].sum())
        ends = float(points[0] * step), float(points[-1] * step)
        clusters.append(
            Cluster(*ends, mass, relabellings.p(null, abs(mass)), float(difference[points].mean()))
        )
    caution = "A stretch shows that the curves differ around there; its exact start and end are not tested."
    warnings = relabellings.warnings(design)
    smaller, larger = sorted((first, second), key=len)
    if (
        len(larger) > 1.25 * len(smaller)
        and smaller.var(0, ddof=1).sum() > 1.25 * larger.var(0, ddof=1).sum()
    ):
        warnings += ("The smaller set of curves also varies more, which makes p too small.",)
    return StatisticalResult(clusters=tuple(clusters), notes=(relabellings.note, caution), warnings=warnings)


def _t_curves(design: Design, codes: Array) -> tuple[Array, int]:
    """Relabellings × points of paired or Student's t, and the degrees of freedom."""
    if design.within:
        first, second = design.samples()
        changes, count = second - first, len(first)
        signs = 2.0 * codes[:, design.codes[:, 0] == 1] - 1
        df, mean = count - 1, signs @ changes / count
        variance = ((changes**2).mean(axis=0) - mean**2) / df
    else:
        centred = design.values - design.values.mean(axis=0)
        count, chosen = len(centred), codes[0].sum()
        df, scale = count - 2, 1 / chosen + 1 / (count - chosen)
        mean = codes @ centred * scale
        variance = ((centred**2).sum(axis=0) - mean**2 / scale) / df * scale
    mean[np.abs(mean) <= 1e-11 * np.abs(design.values).max()] = 0.0
    error = np.maximum(np.sqrt(np.maximum(variance, 0.0)), np.abs(mean) / _LARGEST_T)
    return np.divide(mean, error, out=np.zeros_like(mean), where=error > 0), df


def _heaviest(t: Array, closed: bool) -> Array:
    """The largest absolute mass in each row of thresholded t values."""
    running, heaviest = np.zeros(len(t)), np.zeros(len(t))
    # A second lap joins the cluster at the cycle's end to the one at its start.
    for column in np.tile(t.T, (2 if closed else 1, 1)):
        running = np.where(running * column > 0, running + column, column)
        heaviest = np.maximum(heaviest, np.abs(running))
    return np.minimum(heaviest, np.abs(t).sum(axis=1))


def _runs(t: Array, closed: bool) -> list[Array]:
    signs = np.sign(t)
    runs = np.split(np.arange(len(t)), np.flatnonzero(np.diff(signs)) + 1)
    if closed and len(runs) > 1 and signs[0] == signs[-1]:
        runs = [*runs[1:-1], np.concatenate([runs[-1], runs[0]])]
    return [run for run in runs if signs[run[0]]]
