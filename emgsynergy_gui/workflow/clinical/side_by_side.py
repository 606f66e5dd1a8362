"""Both legs at one number of synergies, in rows that line up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...analysis.envelopes import resample
from ...analysis.factorization.matching import assign, cosine_matrix
from ...project.results import Result
from ...project.study import Choice, Study
from ..synergies.names_and_colours import SynergyStyle, activation_cycles, common_rows
from .control_bands import ReferenceBands, reference_bands
from .visits import Leg

Rows = tuple[SynergyStyle | None, ...]  # None where the leg has no synergy to put in a row
_SAME_NAME = 1.0  # counts as much as identical weights or timing, so namesakes part only if plainly unlike


@dataclass(frozen=True, eq=False)
class ShownLeg:
    leg: Leg  # with its result at the number of synergies that is drawn
    rows: Rows
    bands: ReferenceBands | None


def drawn_together(study: Study, results: Sequence[Result]) -> bool:
    """Whether the sides are drawn at one number of synergies: always, unless the user set them apart."""
    choices = [study.choices.get(result.key, Choice()) for result in results]
    by_hand = any(choice.rank for choice in choices) and len({result.rank for result in results}) > 1
    return not by_hand and not any(choice.own_count for choice in choices)


def _shared_rank(ranks: Sequence[int], results: Sequence[Result]) -> int:
    """The highest, since a lower one would fuse synergies that a leg has apart."""
    return min(max(ranks), *(result.fits[-1].rank for result in results))


def with_shown_rank(study: Study, results: Sequence[Result], chosen: Result, rank: int) -> Study:
    """Sets the number of synergies of `chosen`, and of its other side while they are drawn together."""
    if not drawn_together(study, results):
        return study.with_choice(chosen.key, rank=0 if rank == chosen.choice.rank else rank, own_count=True)
    rank = _shared_rank([rank], results)
    usual = rank == _shared_rank([result.choice.rank for result in results], results)
    for result in results:
        study = study.with_choice(result.key, rank=0 if usual or rank == result.choice.rank else rank)
    return study


def with_drawn_together(study: Study, results: Sequence[Result], together: bool) -> Study:
    """Drawing the sides together again also returns them to the rule's numbers."""
    for result in results:
        changes = {"own_count": False, "rank": 0} if together else {"own_count": True}
        study = study.with_choice(result.key, **changes)
    return study


def side_by_side(legs: Sequence[Leg]) -> tuple[ShownLeg, ...]:
    """The legs as they are drawn. Each row holds the synergies of both that are most alike."""
    results = [leg.result for leg in legs]
    if drawn_together(legs[0].project.study, results):
        rank = _shared_rank([result.rank for result in results], results)
        legs = [
            leg if leg.result.rank >= rank else replace(leg, result=replace(leg.result, rank=rank))
            for leg in legs
        ]
    lead = max(legs, key=lambda leg: (leg.result.rank, sum(bool(style.tasks) for style in leg.styles)))
    return tuple(
        ShownLeg(
            leg, lead.styles if leg is lead else lined_up(lead, leg), reference_bands(leg.project, leg.result)
        )
        for leg in legs
    )


def lined_up(lead: Leg, leg: Leg) -> Rows:
    """For each of `lead`'s synergies, its counterpart in `leg`, by weights and timing together."""
    means = (resample(activation_cycles(own.result).mean(axis=0), 101).T for own in (lead, leg))
    alike = cosine_matrix(*means)
    if rows := common_rows(lead.result, leg.result):
        alike = alike + cosine_matrix(lead.result.fit().weights[rows[0]], leg.result.fit().weights[rows[1]])
    score = np.array(
        [[alike[a.index, b.index] + _SAME_NAME * (a.name == b.name) for b in leg.styles] for a in lead.styles]
    )
    paired = {int(row): leg.styles[column] for row, column, _ in zip(*assign(score), strict=True)}
    return tuple(paired.get(row) for row in range(lead.result.rank))
