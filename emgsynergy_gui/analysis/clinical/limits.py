"""The limits beyond which the clinical reading says that something stands out. Saved by field name."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadingLimits:
    calf_correlation: float = 0.5  # of the calf with another muscle group; typically they take turns
    other_correlation: float = 0.85  # of two other groups, which all overlap around foot strike
    tvaf1_between_legs: float = 12.0  # percentage points
    tvaf1_between_visits: float = 7.0
