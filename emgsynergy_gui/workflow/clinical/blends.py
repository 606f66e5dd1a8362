"""Synergies whose weights are a blend of the other leg's or the controls', as a table for researchers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...analysis.clinical.merging import MergeLimits, chance_blend_similarity, find_merges
from ...analysis.clinical.naming import gait_names
from ...analysis.recording import Array
from ..synergies.names_and_colours import common_rows, rows_of
from .control_bands import synergies_of_controls
from .visits import Leg, Occasion

_Named = tuple[Array, Sequence[str]]  # weights on the muscles in common, and a name for each column


@dataclass(frozen=True)
class Blend:
    whose: str
    whole: str
    parts_of: str
    parts: tuple[tuple[str, float], ...]  # each name with its coefficient
    similarity: float
    chance: float


def _named(leg: Leg, rows: list[int]) -> _Named:
    return leg.result.fit().weights[rows], [leg.synergy_name(index) for index in range(leg.result.rank)]


def _blends(whose: str, wholes: _Named, parts_of: str, parts: _Named, limits: MergeLimits) -> Iterator[Blend]:
    for merge in find_merges(wholes[0], parts[0], limits):
        named = tuple(zip((parts[1][part] for part in merge.parts), merge.coefficients, strict=True))
        chance = chance_blend_similarity(wholes[0][:, merge.whole], parts[0])
        yield Blend(whose, wholes[1][merge.whole], parts_of, named, merge.similarity, chance)


def blends_of(occasion: Occasion) -> Iterator[Blend]:
    """At each leg's own count. A blend in the controls of a leg's synergies is that leg's fractionation."""
    for leg in occasion.legs:
        limits, name, other = (
            leg.project.study.merge_limits,
            leg.name or "This person",
            occasion.opposite(leg),
        )
        if other and leg.result.rank <= other.result.rank and (rows := common_rows(leg.result, other.result)):
            yield from _blends(name, _named(leg, rows[0]), other.name, _named(other, rows[1]), limits)
        if controls := leg.controls:
            found = synergies_of_controls(controls)
            names = gait_names(found.common, found.activations.mean(axis=0), controls.muscles)
            theirs = found.common, [gait.name for gait in names]
            own = _named(leg, rows_of(leg.result.envelopes.muscles, controls.muscles))
            yield from _blends(name, own, controls.title, theirs, limits)
            yield from _blends(controls.title, theirs, name, own, limits)
