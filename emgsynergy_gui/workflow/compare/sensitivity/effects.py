"""The size of the difference between two groups under each variant."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ....analysis.comparison.chance import ALPHA
from ....analysis.comparison.groups import GroupDifference, group_differences
from ....analysis.comparison.variants import SCALINGS, VARIANTS, Sensitivity, Variant
from ....analysis.progress import Progress
from ....analysis.statistics.effect_sizes import hedges_g
from ....analysis.statistics.outcome import Estimate
from ..measure_names import WEIGHT_VARIABILITY
from .names import FIELDS

BANDS = (0.2, 0.5, 0.8, 1.3)
LARGE = 0.8

Effects = dict[tuple[str, Variant, int], Estimate]  # by measure, variant and number of synergies


def effect_sizes(
    first: Sequence[Sensitivity], second: Sequence[Sensitivity], ranks: Sequence[int], progress: Progress
) -> Effects:
    """Only where each group has the measure for two people or more."""
    once = cache(hedges_g)  # output scaling leaves most measures alone, and the intervals are slow
    effects = {}
    for done, variant in enumerate(VARIANTS):
        progress(done / len(VARIANTS), "Comparing the groups")
        for name, field in FIELDS.items():
            for rank in ranks:
                values = (
                    np.array([getattr(one.outcomes[variant, rank], field) for one in group])
                    for group in (first, second)
                )
                a, b = (tuple(found[np.isfinite(found)].round(10)) for found in values)
                if min(len(a), len(b)) > 1 and (estimate := once(a, b)):
                    effects[name, variant, rank] = estimate
    return effects


def is_distinct(name: str, variant: Variant) -> bool:
    """Output scaling changes only weight variability, so the other measures count once for the three."""
    return name == WEIGHT_VARIABILITY or variant.scaling == SCALINGS[0]


def large_counts(effects: Effects, name: str) -> tuple[int, int, int]:
    """In how many distinct analyses this measure is much higher, much lower, and defined at all."""
    sizes = np.array(
        [g.value for (own, variant, _), g in effects.items() if own == name and is_distinct(name, variant)]
    )
    return int((sizes >= LARGE).sum()), int((sizes <= -LARGE).sum()), len(sizes)


@dataclass(frozen=True, eq=False)
class GroupContrast:
    first: str
    second: str
    people: tuple[int, int]
    effects: Effects
    differences: dict[str, GroupDifference]  # by measure

    @property
    def clearest(self) -> str:
        return max(self.differences, key=lambda name: abs(self.differences[name].mean_g))

    @property
    def beyond_chance(self) -> bool:
        return self.differences[self.clearest].p <= ALPHA


def contrast(
    first: str,
    second: str,
    members: dict[str, list[Sensitivity]],
    ranks: Sequence[int],
    seed: int,
    progress: Progress,
) -> GroupContrast | None:
    """None unless each group has two people or more. Everyone has the same number of cycles."""
    groups = members[first], members[second]
    if not (effects := effect_sizes(*groups, ranks, progress)):
        return None
    values: dict[str, list[list[float]]] = {}
    for name, variant, rank in sorted(effects, key=lambda key: list(FIELDS).index(key[0])):
        if is_distinct(name, variant):
            row = [getattr(one.outcomes[variant, rank], FIELDS[name]) for group in groups for one in group]
            values.setdefault(name, []).append(row)
    people = len(groups[0]), len(groups[1])
    found = group_differences(
        [np.transpose(rows) for rows in values.values()], np.repeat([False, True], people), seed=seed
    )
    return GroupContrast(first, second, people, effects, dict(zip(values, found, strict=True)))
