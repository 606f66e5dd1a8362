"""How two measures go together, with one pair of values for each person."""

from math import sqrt

import numpy as np

from ..recording import Array
from .circular import unit_vectors
from .design import Design
from .effect_sizes import partial_eta_squared
from .outcome import Effect, Estimate, StatisticalResult
from .question import Untestable

# Up to here Spearman's p comes from every ordering, since the t approximation is poor.
EXACT_UP_TO = 9


def pearson(design: Design) -> StatisticalResult:
    from scipy import stats

    x, y = _pairs(design)
    r, p = (float(part) for part in stats.pearsonr(x - x.mean(), y - y.mean()))
    size = _fisher("Pearson's r", r, 1.0, len(x))
    return StatisticalResult((Effect((design.question.against,), "r", r, (len(x) - 2,), p, size),))


def spearman(design: Design) -> StatisticalResult:
    from itertools import permutations

    from scipy import stats

    x, y = (stats.rankdata(values) - (len(values) + 1) / 2 for values in _pairs(design))
    rho, p = (float(part) for part in stats.pearsonr(x, y))
    if len(x) <= EXACT_UP_TO:
        p = float(np.mean(np.abs(np.array(list(permutations(x))) @ y) >= abs(x @ y)))
    # Bonett and Wright's variance, since ranks scatter more than Fisher's formula allows.
    size = _fisher("Spearman's ρ", rho, 1 + rho**2 / 2, len(x))
    return StatisticalResult((Effect((design.question.against,), "ρ", rho, (len(x) - 2,), p, size),))


def circular_linear(design: Design) -> StatisticalResult:
    """Mardia's correlation: the other measure regressed on the cosine and sine of the timing."""
    from scipy import stats

    question = design.question
    against, values = _pairs(design, least=5)
    timing, other = (values, against) if question.period else (against, values)
    vectors = unit_vectors(timing, question.period or question.against_period or 100.0)
    matrix = np.column_stack([np.ones(len(other)), vectors.real, vectors.imag])
    coefficients, _, rank, _ = np.linalg.lstsq(matrix, other, rcond=1e-10)
    unexplained = min(max(float((other - matrix @ coefficients).var() / other.var()), 1e-15), 1.0)
    df = int(rank) - 1, len(other) - int(rank)
    f = (1 - unexplained) / unexplained * df[1] / df[0]
    share = partial_eta_squared(f, *df)
    size = Estimate(
        "Circular–linear r", *(sqrt(part or 0.0) for part in (share.value, share.low, share.high))
    )
    return StatisticalResult((Effect((question.against,), "F", f, df, float(stats.f.sf(f, *df)), size),))


def _pairs(design: Design, least: int = 4) -> tuple[Array, Array]:
    assert design.against is not None
    if len(design.values) < least:
        raise Untestable(
            f"Only {design.count(len(design.values))} have both measures.",
            f"This correlation needs at least {least}.",
            f"Add {design.units}, or show the points without a test.",
        )
    if np.ptp(design.against) <= 1e-11 * np.abs(design.against).max():
        raise Untestable(
            f"{design.question.against} is the same in every row.",
            "A measure that does not vary cannot go with another.",
            "Choose another measure.",
        )
    return design.against, design.values


def _fisher(name: str, r: float, variance: float, count: int) -> Estimate:
    if abs(r) > 1 - 1e-12:
        return Estimate(name, r)
    low, high = np.tanh(np.arctanh(r) + np.array([-1.959964, 1.959964]) * sqrt(variance / (count - 3)))
    return Estimate(name, r, float(low), float(high))
