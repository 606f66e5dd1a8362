"""Tests that use only signs and ranks. As in R, p is exact under 50 values when there are no ties."""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from ..recording import Array
from .design import Design
from .effect_sizes import share_of_maximum
from .guards import require_groups
from .outcome import Effect, Estimate, StatisticalResult
from .pairwise import HOLM, all_pairs
from .question import ALPHA, Untestable

EXACT_BELOW = 50
_SHIFT = "Median shift"


def sign_p(changes: Array) -> float:
    """The two-sided p of the sign test. Zeros are dropped, and p is 1 if nothing is left."""
    from scipy import stats

    moved = int(np.count_nonzero(changes))
    return float(stats.binomtest(int((changes > 0).sum()), moved).pvalue) if moved else 1.0


def kruskal_h(samples: Sequence[Array]) -> tuple[float, float]:
    """Kruskal and Wallis's H, corrected for ties, and its p. Values that are all alike give 0 and 1."""
    from scipy import stats

    if not np.ptp(np.concatenate(samples)):
        return 0.0, 1.0
    h, p = stats.kruskal(*samples)
    return float(h), float(p)


def sign_test(design: Design) -> StatisticalResult:
    from scipy import stats

    changes = _changes(design, *design.samples())
    _require_change(changes)
    higher, moved = int((changes > 0).sum()), int(np.count_nonzero(changes))
    test = stats.binomtest(higher, moved)
    size = Estimate("Share that rose", higher / moved, *(float(end) for end in test.proportion_ci()))
    outer = int(stats.binom.ppf(ALPHA / 2, len(changes), 0.5))
    difference = _median("Median difference", changes, outer)
    effect = Effect(design.names, "S", higher, (), float(test.pvalue), size, difference)
    return _paired_result(design, effect, changes)


def wilcoxon(design: Design) -> StatisticalResult:
    changes = _changes(design, *design.samples())
    _require_change(changes)
    return _paired_result(design, _signed_rank(design, changes), changes)


def mann_whitney(design: Design) -> StatisticalResult:
    from scipy.special import comb

    require_groups(design)
    first, second = design.samples()
    too_few = 2 / comb(len(first) + len(second), len(first)) >= ALPHA
    return StatisticalResult(
        (_rank_sum(design, first, second),), warnings=(_too_few(design),) if too_few else ()
    )


def kruskal_wallis(design: Design) -> StatisticalResult:
    require_groups(design)
    samples = [_rounded(design, sample) for sample in design.samples()]
    h, p = kruskal_h(samples)
    df = len(samples) - 1
    size = share_of_maximum("Rank ε²", h, df, len(design.values) - 1)
    difference = _rank_sum(design, *samples).difference if df == 1 else None
    pairs = all_pairs(design, lambda first, second: _rank_sum(design, first, second))
    effect = Effect(design.names, "H", h, (df,), p, size, difference)
    return StatisticalResult((effect,), pairs, f"Mann–Whitney tests, {HOLM}")


def friedman(design: Design) -> StatisticalResult:
    from scipy import stats

    table = _rounded(design, design.wide()[0])
    _require_change(np.ptp(table, axis=1))
    chi_squared, p = (float(part) for part in stats.friedmanchisquare(*table.T))
    df = table.shape[1] - 1
    size = share_of_maximum("Kendall's W", chi_squared, df, len(table) * df)
    pairs = all_pairs(design, lambda first, second: _signed_rank(design, _changes(design, first, second)))
    return StatisticalResult(
        (Effect(design.names, "χ²", chi_squared, (df,), p, size),), pairs, f"Wilcoxon tests, {HOLM}"
    )


def _signed_rank(design: Design, changes: Array) -> Effect:
    from scipy import stats

    moved = changes[changes != 0]
    count = len(moved)
    if not count:
        return Effect(design.names, "V", 0.0, (), 1.0, difference=Estimate(_SHIFT, 0.0))
    exact = len(np.unique(np.abs(moved))) == len(changes) < EXACT_BELOW
    p = stats.wilcoxon(moved, correction=True, method="exact" if exact else "approx").pvalue
    v = float(stats.rankdata(np.abs(moved))[moved > 0].sum())
    total = count * (count + 1) / 2
    size = _rank_biserial(2 * v / total - 1, sqrt(count * (count + 1) * (2 * count + 1) / 6) / total)
    # Hodges and Lehmann's estimate is the median of the means of all pairs of changes.
    rows, columns = np.triu_indices(len(changes))
    difference = _median(_SHIFT, (changes[rows] + changes[columns]) / 2, _signed_rank_cut(len(changes)))
    return Effect(design.names, "V", v, (), float(p), size, difference)


def _rank_sum(design: Design, first: Array, second: Array) -> Effect:
    from scipy import stats

    first, second = _rounded(design, first), _rounded(design, second)
    m, n = len(first), len(second)
    distinct = len(np.unique(np.concatenate([first, second])))
    if distinct == 1:
        return Effect(design.names, "U", m * n / 2, (), 1.0, difference=Estimate(_SHIFT, 0.0))
    exact = distinct == m + n and max(m, n) < EXACT_BELOW
    u, p = stats.mannwhitneyu(second, first, method="exact" if exact else "asymptotic")
    size = _rank_biserial(2 * u / (m * n) - 1, sqrt((m + n + 1) / (3 * m * n)))
    difference = _median(_SHIFT, np.subtract.outer(second, first).ravel(), _rank_sum_cut(m, n))
    return Effect(design.names, "U", float(u), (), float(p), size, difference)


def _rank_biserial(r: float, standard_error: float) -> Estimate:
    """Fisher's interval, which does not exist when every pair points the same way."""
    name = "Rank-biserial r"
    if abs(r) >= 1:
        return Estimate(name, float(r))
    low, high = np.tanh(np.arctanh(r) + np.array([-1.959964, 1.959964]) * standard_error)
    return Estimate(name, float(r), float(low), float(high))


def _median(name: str, values: Array, outer: int) -> Estimate:
    """The interval runs from the `outer`-th smallest value to the `outer`-th largest."""
    ordered = np.sort(values)
    ends = (float(ordered[outer - 1]), float(ordered[-outer])) if outer > 0 else ()
    return Estimate(name, float(np.median(ordered)), *ends)


def _signed_rank_cut(n: int) -> int:
    """The 2.5th percentile of V under the null hypothesis."""
    if n >= EXACT_BELOW:
        return round(n * (n + 1) / 4 - 1.959964 * sqrt(n * (n + 1) * (2 * n + 1) / 24))
    ways = np.ones(1)
    for rank in range(1, n + 1):
        ways = np.pad(ways, (0, rank)) + np.pad(ways, (rank, 0))
    return _lower_percentile(ways)


def _rank_sum_cut(m: int, n: int) -> int:
    """The 2.5th percentile of U, whose frequencies are the Gaussian binomial coefficients."""
    if max(m, n) >= EXACT_BELOW:
        return round(m * n / 2 - 1.959964 * sqrt(m * n * (m + n + 1) / 12))
    ways = np.zeros(m * n + 1, dtype=object)  # Python's integers, which never overflow
    ways[0] = 1
    for step in range(1, m + 1):
        ways[n + step :] = ways[n + step :] - ways[: max(len(ways) - n - step, 0)]
        for start in range(step):
            ways[start::step] = np.cumsum(ways[start::step])
    return _lower_percentile(ways.astype(float))


def _lower_percentile(ways: Array) -> int:
    return int(np.searchsorted(np.cumsum(ways) / ways.sum(), ALPHA / 2 - 1e-12))


def _rounded(design: Design, values: Array) -> Array:
    """So that 0.3 − 0.2 ties with 0.2 − 0.1."""
    return np.round(values, 12 - int(np.ceil(np.log10(np.abs(design.values).max()))))


def _changes(design: Design, first: Array, second: Array) -> Array:
    return _rounded(design, second - first)


def _require_change(changes: Array) -> None:
    if not changes.any():
        raise Untestable(
            "Nobody's value changed.",
            "This test counts and ranks the changes, and there are none.",
            "Report that as it is, or choose a finer measure, such as tVAF1 in place of the rank.",
        )


def _paired_result(design: Design, effect: Effect, changes: Array) -> StatisticalResult:
    moved = int(np.count_nonzero(changes))
    notes = []
    if moved < len(changes):
        notes.append(f"{design.count(len(changes) - moved)} did not change, which this test does not count.")
    warnings = (_too_few(design),) if 2 * 0.5**moved >= ALPHA else ()
    return StatisticalResult((effect,), notes=tuple(notes), warnings=warnings)


def _too_few(design: Design) -> str:
    return (
        f"With so few {design.units} an exact test of ranks cannot reach p < 0.05, however large the effect."
    )
