"""How much of the EMG one synergy explains, and how that compares with controls."""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..recording import Array

_FIT_MARGIN = 0.02


def mean_products(values: Array) -> Array:
    """V·Vᵀ / samples (muscles × muscles): all that is needed for the tVAF1 of any subset of the muscles."""
    values = np.asarray(values, float)
    return values @ values.T / values.shape[1]


def tvaf1_of(products: Array) -> float:
    """The VAF of the best single synergy.

    The leading singular vectors of a non-negative matrix are non-negative, so they are that synergy, and
    its VAF is the largest eigenvalue of V·Vᵀ over the trace.
    """
    return float(np.linalg.eigvalsh(products)[-1] / np.trace(products))


def walk_dmc(tvaf1: float, controls: Sequence[float] | Array) -> float:
    """100 + 10 (controls' mean tVAF1 − this one) / controls' SD. Below 100, control is simpler."""
    spread = float(np.std(controls, ddof=1)) if len(controls) > 1 else 0.0
    if spread < 1e-6:
        raise InputError("The controls do not differ from each other, so they give no scale to compare on.")
    return 100 + 10 * (float(np.mean(controls)) - tvaf1) / spread


def lowest_usual_walk_dmc(people: int) -> int:
    """The score below which a leg stands out: 80, or lower where few controls leave their SD uncertain.

    That lower limit is the one-sided 95 % prediction limit for one more person.
    """
    from scipy.special import stdtrit

    return round(100 - 10 * max(2.0, float(stdtrit(people - 1, 0.95)) * (1 + 1 / people) ** 0.5))


def count_range(curve: Sequence[float], threshold: float, count: int) -> tuple[int, int]:
    """The lowest and highest number of synergies that the data cannot tell apart.

    `curve` is the fit at ranks 1, 2…; the ends are the first ranks to reach `threshold` ∓ 2 points, which
    is about what the fit moves by between two walks. The range is widened to hold `count`.
    """
    low, high = (
        next((rank for rank, fit in enumerate(curve, start=1) if fit >= limit), len(curve))
        for limit in (threshold - _FIT_MARGIN, threshold + _FIT_MARGIN)
    )
    return min(low, count), max(high, count)
