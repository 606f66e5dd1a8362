"""Variance components by restricted maximum likelihood, with Satterthwaite's degrees of freedom.

People are independent, and one person's values have the covariance V = Σ θ_k Z_k Z_kᵀ + θ I. The degrees of
freedom are those of R's lmerTest. statsmodels gives z tests only, which are too generous with few people.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..recording import Array
from .question import Untestable

MOST_STEPS = 200
_SCORING_STEPS = 3  # Newton's method overshoots from a poor start
_LEAST_RESIDUAL = 1e-12  # of the values' variance; keeps V invertible
_SETTLED = 1e-9  # the fall in deviance that a further step promises


@dataclass(frozen=True, eq=False)
class RemlFit:
    coefficients: Array
    covariance: Array  # of the coefficients
    variances: Array  # of each random term, then the residual; NaN for a term that the data cannot separate
    gradient: Array  # of `covariance`, by each variance that is above zero
    uncertainty: Array  # the covariance of those variances

    def df(self, weights: Array) -> float:
        """Satterthwaite's, for one weighted sum of the coefficients."""
        gradient = weights @ self.gradient @ weights
        return float(
            2 * (weights @ self.covariance @ weights) ** 2 / (gradient @ self.uncertainty @ gradient)
        )

    def joint_df(self, rows: Array) -> float:
        """For an F test of several sums: the df at which F has the mean of their independent t²."""
        directions = np.linalg.eigh(rows @ self.covariance @ rows.T)[1].T @ rows
        each = np.array([self.df(direction) for direction in directions])
        if each.min() <= 2:  # that mean does not exist
            return float(each.min())
        mean = (each / (each - 2)).sum()
        return float(2 * mean / (mean - len(each)))


@dataclass(frozen=True, eq=False)
class _Pattern:
    """People who have the same cells, and so the same V."""

    parts: Array  # terms × cells × cells: each Z Zᵀ, then the identity
    matrix: Array  # people × cells × coefficients
    values: Array  # people × cells


@dataclass(frozen=True, eq=False)
class _Deviance:
    """−2 log restricted likelihood at some variances, with its derivatives by them."""

    value: float
    score: Array
    expected: Array
    observed: Array
    coefficients: Array
    covariance: Array
    gradient: Array


def fit_reml(values: Array, matrix: Array, who: Array, random: Sequence[Array]) -> RemlFit:
    """`matrix` is observations × coefficients, of full rank; each of `random` is observations × columns.

    `who` numbers each observation's person. Raises Untestable if the variances do not settle.
    """
    scale = values.std()
    patterns = _patterns(values / scale, matrix, who, random)
    try:
        kept = _separable(_deviance(patterns, np.ones(len(random) + 1)).expected)
        variances, at = _minimum([_Pattern(p.parts[kept], p.matrix, p.values) for p in patterns])
        free = variances > _LEAST_RESIDUAL
        uncertainty = 2 * _inverse(at.observed[np.ix_(free, free)])
    except np.linalg.LinAlgError:
        raise Untestable(
            "The mixed model did not converge.",
            "These values do not settle how much of the variation lies between people.",
            "Use the ANOVA on the people who have every measurement, or compare one thing at a time.",
        ) from None
    every = np.full(len(random) + 1, np.nan)
    every[kept] = variances
    return RemlFit(
        at.coefficients * scale,
        at.covariance * scale**2,
        every * scale**2,
        at.gradient[free] * scale**2,
        uncertainty,
    )


def _patterns(values: Array, matrix: Array, who: Array, random: Sequence[Array]) -> list[_Pattern]:
    columns = np.column_stack([np.ones(len(who)), *random])
    order = np.lexsort((*columns.T, who))
    alike = defaultdict(list)
    for rows in np.split(order, np.flatnonzero(np.diff(who[order])) + 1):
        alike[columns[rows].tobytes()].append(rows)
    return [
        _Pattern(
            np.stack([*(z[people[0]] @ z[people[0]].T for z in random), np.eye(people.shape[1])]),
            matrix[people],
            values[people],
        )
        for people in map(np.array, alike.values())
    ]


def _deviance(patterns: Sequence[_Pattern], variances: Array) -> _Deviance:
    """With P = V⁻¹ − V⁻¹X C XᵀV⁻¹ and G = Z Zᵀ: the score is tr(PG) − yᵀPGPy, and its mean slope tr(PGPG)."""
    terms, width = len(variances), patterns[0].matrix.shape[2]
    inverses, value = [], 0.0
    normal, right = np.zeros((width, width)), np.zeros(width)
    for pattern in patterns:
        v = np.tensordot(variances, pattern.parts, 1)
        inverses.append(np.linalg.inv(v))
        value += 2 * len(pattern.values) * np.log(np.diag(np.linalg.cholesky(v))).sum()
        weighted = (inverses[-1] @ pattern.matrix).reshape(-1, width)
        normal += weighted.T @ pattern.matrix.reshape(-1, width)
        right += weighted.T @ pattern.values.ravel()
    covariance = np.linalg.inv(normal)
    coefficients = covariance @ right
    value += np.linalg.slogdet(normal)[1]

    score, expected, scatter = np.zeros(terms), np.zeros((terms, terms)), np.zeros((terms, terms))
    of_matrix, of_both = np.zeros((terms, width, width)), np.zeros((terms, width))
    for pattern, inverse in zip(patterns, inverses, strict=True):
        people, residuals = len(pattern.values), pattern.values - pattern.matrix @ coefficients
        p_y, weighted, shares = residuals @ inverse, inverse @ pattern.matrix, inverse @ pattern.parts
        g_p_y, g_x = p_y @ pattern.parts, pattern.parts[:, None] @ weighted
        value += (p_y * residuals).sum()
        score += people * np.trace(shares, axis1=1, axis2=2) - (g_p_y * p_y).sum(axis=(1, 2))
        expected += people * np.einsum("jab,kba->jk", shares, shares)
        expected -= 2 * (g_x @ covariance).reshape(terms, -1) @ (inverse @ g_x).reshape(terms, -1).T
        scatter += g_p_y.reshape(terms, -1) @ (g_p_y @ inverse).reshape(terms, -1).T
        of_matrix += weighted.reshape(-1, width).T @ g_x.reshape(terms, -1, width)
        of_both += g_p_y.reshape(terms, -1) @ weighted.reshape(-1, width)
    absorbed = covariance @ of_matrix
    score -= np.trace(absorbed, axis1=1, axis2=2)
    expected += np.einsum("jab,kba->jk", absorbed, absorbed)
    observed = 2 * (scatter - of_both @ covariance @ of_both.T) - expected
    return _Deviance(float(value), score, expected, observed, coefficients, covariance, absorbed @ covariance)


def _separable(information: Array) -> list[int]:
    """The residual, and each term that the data can tell apart from those kept before it."""
    kept = [len(information) - 1]
    for term in range(len(information) - 1):
        tried = [*kept[:-1], term, kept[-1]]
        if np.linalg.eigvalsh(information[np.ix_(tried, tried)])[0] > 1e-9 * information.max():
            kept = tried
    return kept


def _minimum(patterns: Sequence[_Pattern]) -> tuple[Array, _Deviance]:
    terms = len(patterns[0].parts)
    variances = np.full(terms, 1 / terms)
    at = _deviance(patterns, variances)
    for step in range(MOST_STEPS):
        move = _move(variances, at, newton=step >= _SCORING_STEPS)
        promise = -float(at.score @ move)
        for share in 0.5 ** np.arange(25):
            tried = variances + share * move
            tried[-1] = max(tried[-1], _LEAST_RESIDUAL)
            there = _deviance(patterns, tried)
            if there.value <= at.value + _SETTLED:
                variances, at = tried, there
                break
        else:
            if promise < 1e-5:  # rounding error hides what is left to gain
                return variances, at
            break
        if promise < _SETTLED:
            return variances, at
    raise np.linalg.LinAlgError


def _move(variances: Array, at: _Deviance, *, newton: bool) -> Array:
    """To the least of a quadratic model of the deviance, with no variance below zero."""
    from scipy.optimize import nnls

    units = np.sqrt(np.abs(np.diag(at.expected)))
    free = (variances > 0) | (at.score < 0)
    curvature = (at.observed / np.outer(units, units))[np.ix_(free, free)]
    if not newton or np.linalg.eigvalsh(curvature)[0] < 1e-6:
        curvature = (at.expected / np.outer(units, units))[np.ix_(free, free)]
    root = np.linalg.cholesky(curvature)
    target = root.T @ (variances * units)[free] - np.linalg.solve(root, (at.score / units)[free])
    best = np.zeros(len(variances))
    best[free] = nnls(root.T, target)[0]
    best /= units
    best[-1] = max(best[-1], _LEAST_RESIDUAL)
    return best - variances


def _inverse(information: Array) -> Array:
    """Of a matrix whose rows differ greatly in size. Raises LinAlgError unless it is positive definite."""
    units = np.sqrt(np.abs(np.diag(information)))
    root = np.linalg.inv(np.linalg.cholesky(information / np.outer(units, units))) / units
    return root.T @ root
