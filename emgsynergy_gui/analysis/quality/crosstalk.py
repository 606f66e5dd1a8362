"""Which channels carry the same signal, wholly (a duplicate) or in part (cross-talk)."""

from collections.abc import Sequence

import numpy as np

from ..recording import Array
from .model import Crosstalk
from .series import SampleClock, block_power

_LEAST_CORRELATION = 0.3
_ALIKE_LEVELS = 0.95
_LONGEST_DELAY_S = 0.02
_MOST_DELAYED_PARTNERS = 3


def closest_partners(keys: Sequence[str], signals: Array, clock: SampleClock) -> dict[str, Crosstalk]:
    """`signals` is channels × samples, all on one clock, without hum, heartbeat or slow artefact."""
    unit = _standardised(signals)
    likeness = np.abs(unit @ unit.T)
    # A copy that arrives a little later correlates poorly sample by sample, but its level still follows.
    levels = _standardised(np.sqrt([block_power(row, 4 * clock.hop) for row in signals]))
    alike = levels @ levels.T
    np.fill_diagonal(alike, 0)
    pairs = {
        (min(one, other), max(one, other))
        for one, row in enumerate(alike)
        for other in np.argsort(-row)[:_MOST_DELAYED_PARTNERS]
        if row[other] >= _ALIKE_LEVELS
    }
    for one, other in pairs:
        delayed = _best_over_delays(unit[one], unit[other], clock)
        likeness[one, other] = likeness[other, one] = max(likeness[one, other], delayed)
    np.fill_diagonal(likeness, 0)
    partners = {}
    for key, row in zip(keys, likeness.astype(float).round(3), strict=True):
        if row.max() >= _LEAST_CORRELATION:
            partner = min(keys[index] for index in np.flatnonzero(row == row.max()).tolist())
            partners[key] = Crosstalk(partner, min(1.0, float(row.max())))
    return partners


def _standardised(rows: Array) -> Array:
    centred = rows - rows.mean(axis=1, keepdims=True)
    centred /= np.maximum(np.sqrt(np.einsum("ij,ij->i", centred, centred))[:, None], 1e-30)
    return centred


def _best_over_delays(one: Array, other: Array, clock: SampleClock) -> float:
    reach = clock.samples(_LONGEST_DELAY_S)
    return float(np.abs(np.correlate(np.pad(one, reach), other, mode="valid")).max())
