"""Which synergies of different people, legs and visits are the same, so that their measures can be pooled.

The results with the commonest muscle set and no more than the usual rank are clustered. Every result is then
matched to the clusters' centres on the muscles that it shares with them. What is left gets further rounds.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_high

import numpy as np

from ...analysis.comparison.clustering import cluster_people
from ...analysis.envelopes import Muscle, common_muscles
from ...analysis.factorization.matching import match
from ...analysis.words import listed
from ...project.project import Project
from ...project.results import Result
from .names_and_colours import FEWEST_COMMON_MUSCLES, SAME_SYNERGY, SynergyStyle, rows_of, synergy_styles

_NUMBERED = re.compile(r"Synergy \d+|Unnamed \w+")
_Cluster = tuple[list[str], dict[int, int]]  # its main muscles, the strongest first, and its members
_MAIN_WEIGHT = 0.5  # of the largest


@dataclass(frozen=True)
class MatchedSynergy:
    name: str
    main_muscles: str
    members: dict[int, int]  # the position of a result, and the column of its weights


def by_subject(results: Sequence[Result]) -> dict[str, list[Result]]:
    grouped: dict[str, list[Result]] = {}
    for result in results:
        grouped.setdefault(result.labels.subject, []).append(result)
    return grouped


def pool_synergies(
    project: Project, results: Sequence[Result], known_styles: Sequence[Sequence[SynergyStyle]] = ()
) -> list[MatchedSynergy]:
    """A synergy that is like no other result's is in no pool, unless there is only one result."""
    found_styles = known_styles or [synergy_styles(project, result) for result in results]
    styles = [{style.index: style for style in own} for own in found_styles]
    free = {at: list(range(result.rank)) for at, result in enumerate(results)}
    found: list[_Cluster] = []
    while free:
        for muscles, members in _round(results, free):
            if len(members) >= min(2, len(results)):
                found.append((muscles, members))
            for at, column in members.items():
                free[at].remove(column)
        free = {at: columns for at, columns in free.items() if columns}
    found.sort(key=lambda pool: median_high(styles[at][column].place for at, column in pool[1].items()))
    pools, taken = [], Counter[str]()
    for muscles, members in found:
        name = Counter(styles[at][column].name for at, column in members.items()).most_common(1)[0][0]
        # One person's "Synergy 2" is not another's, so a pool of several people's must not take that name.
        if _NUMBERED.fullmatch(name) and len({result.labels.subject for result in results}) > 1:
            name = f"Led by {muscles[0]}"
        taken[name] += 1
        pools.append(
            MatchedSynergy(name if taken[name] == 1 else f"{name} ({taken[name]})", listed(muscles), members)
        )
    return pools


def _round(results: Sequence[Result], free: dict[int, list[int]]) -> list[_Cluster]:
    """Clusters of the free synergies, as their main muscles and members. At least one has a member."""
    sets = {at: frozenset(muscle.identity for muscle in results[at].envelopes.muscles) for at in free}
    commonest = Counter(sets.values()).most_common(1)[0][0]
    alike = [at for at in free if sets[at] == commonest]
    basis = results[alike[0]].envelopes.muscles
    usual = median_high(len(free[at]) for at in alike)

    def weights(at: int, identities: Sequence[str]) -> np.ndarray:
        return results[at].fit().weights[rows_of(results[at].envelopes.muscles, identities)][:, free[at]]

    everything = [muscle.identity for muscle in basis]
    centres = cluster_people(
        [weights(at, everything) for at in alike if len(free[at]) <= usual], least=0
    ).centroids
    members: list[dict[int, int]] = [{} for _ in centres.T]
    for at in free:
        shared = common_muscles([basis, results[at].envelopes.muscles])
        if len(shared) >= min(FEWEST_COMMON_MUSCLES, len(basis)):
            for own, centre, cosine in zip(
                *match(weights(at, shared), centres[rows_of(basis, shared)]), strict=True
            ):
                if cosine >= SAME_SYNERGY:
                    members[centre][at] = free[at][own]
    clusters = [
        (_main_muscles(basis, centre), held) for centre, held in zip(centres.T, members, strict=True) if held
    ]
    # With nothing near a centre, one synergy is set aside so that the next round starts differently.
    return clusters or [([], {alike[0]: free[alike[0]][0]})]


def _main_muscles(muscles: Sequence[Muscle], centre: np.ndarray) -> list[str]:
    return [muscles[row].name for row in np.argsort(-centre) if centre[row] >= _MAIN_WEIGHT * centre.max()]
