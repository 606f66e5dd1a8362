"""What a test gives back. A number that cannot be had is None, never NaN."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """A value with its 95 % confidence interval."""

    name: str
    value: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Effect:
    factors: tuple[str, ...]
    symbol: str  # of the statistic: F, t, U…
    statistic: float
    df: tuple[float, ...]
    p: float
    size: Estimate | None = None  # free of units
    difference: Estimate | None = None  # in the measure's unit: the second level minus the first, or a slope
    epsilon: float | None = None  # Greenhouse–Geisser
    p_corrected: float | None = None

    @property
    def deciding_p(self) -> float:
        return self.p if self.p_corrected is None else self.p_corrected


@dataclass(frozen=True)
class Comparison:
    """Two levels of a factor, after the overall test."""

    factor: str
    first: str
    second: str
    difference: Estimate  # second minus first
    symbol: str
    statistic: float
    df: float | None
    p: float  # adjusted for the other pairs of this factor, or of this interaction
    where: str = ""  # the levels of the other factors, for an interaction
    fixed: tuple[tuple[str, str], ...] = ()  # the same, as each factor's name and level


@dataclass(frozen=True)
class Cluster:
    """A stretch of the cycle. It runs through the cycle's end when `start` lies after `end`."""

    start: float  # % of the cycle
    end: float
    mass: float  # the sum of t over the stretch
    p: float
    difference: float  # the mean over the stretch, second level minus first


@dataclass(frozen=True)
class StatisticalResult:
    effects: tuple[Effect, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    adjustment: str = ""  # how the comparisons' p values were adjusted
    clusters: tuple[Cluster, ...] = ()
    notes: tuple[str, ...] = ()  # how it was done
    warnings: tuple[str, ...] = ()  # why it may mislead; these go wherever the finding goes
    covariate: Effect | None = None  # its slope
