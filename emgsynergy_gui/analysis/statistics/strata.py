"""The error strata of a complete factorial design, which its ANOVA and its comparisons share.

Each person's repeated cells are turned into orthonormal contrasts, one set for each combination of the
within factors. The scatter of a set about its group means is the error of every effect that involves it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import numpy as np

from ..recording import Array
from .design import Design, Factor, cell_names

Term = tuple[Factor, ...]


@dataclass(frozen=True, eq=False)
class Stratum:
    term: Term  # of within factors; empty for the differences between people
    contrasts: Array  # repeated cells × contrasts
    scatter: Array  # the contrasts' sums of squares and products about the group means
    free_people: int  # people minus groups

    @property
    def width(self) -> int:
        return self.contrasts.shape[1]

    @property
    def df(self) -> int:
        return self.free_people * self.width

    @property
    def mean_square(self) -> float:
        return float(np.trace(self.scatter)) / self.df

    @property
    def epsilon(self) -> float:
        """Greenhouse and Geisser's (tr S)² / (contrasts · tr S²)."""
        shares = self.scatter / np.trace(self.scatter)
        return min(1.0, float(1 / (self.width * (shares**2).sum())))

    def mauchly(self) -> tuple[float, float] | None:
        """W and p, with Box's second-order term as in R. None where the test does not exist."""
        from scipy import stats

        width, n = self.width, self.free_people
        if width < 2 or n < width or np.linalg.matrix_rank(self.scatter) < width:
            return None
        log_w = np.linalg.slogdet(self.scatter * width / np.trace(self.scatter))[1]
        rho = 1 - (2 * width**2 + width + 2) / (6 * width * n)
        second: float = (
            (width + 2) * (width - 1) * (width - 2) * (2 * width**3 + 6 * width**2 + 3 * width + 2)
        )
        second /= 288 * (n * width * rho) ** 2
        df = width * (width + 1) / 2 - 1
        near, far = stats.chi2.sf(-n * rho * log_w, [df, df + 4])
        return float(np.exp(log_w)), float(np.clip(near + second * (far - near), 0, 1))


@dataclass(frozen=True, eq=False)
class ErrorStrata:
    means: Array  # groups × repeated cells
    sizes: Array  # people in each group
    residuals: Array  # people × repeated cells
    strata: tuple[Stratum, ...]


def lay_out(design: Design) -> ErrorStrata:
    table, groups = design.wide()
    sizes = np.bincount(groups, minlength=len(cell_names(design.between)))
    means = np.stack([table[groups == group].mean(axis=0) for group in range(len(sizes))])
    residuals = table - means[groups]
    strata = []
    for term in terms(design.within):
        contrasts = term_contrasts(design.within, term)
        scores = residuals @ contrasts
        strata.append(Stratum(term, contrasts, scores.T @ scores, len(table) - len(sizes)))
    return ErrorStrata(means, sizes, residuals, tuple(strata))


def terms(factors: Sequence[Factor]) -> list[Term]:
    """Every combination of the factors, from none to all."""
    return [term for size in range(len(factors) + 1) for term in combinations(factors, size)]


def term_contrasts(factors: Sequence[Factor], term: Term) -> Array:
    """Cells × contrasts, orthonormal: contrasts among the term's factors, averaged over the others."""
    from scipy.linalg import helmert

    bases = [helmert(len(factor.levels), full=True).T for factor in factors]
    parts = [
        basis[:, 1:] if factor in term else basis[:, :1] for factor, basis in zip(factors, bases, strict=True)
    ]
    return reduce(np.kron, parts, np.ones((1, 1)))
