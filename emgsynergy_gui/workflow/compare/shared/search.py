"""Each person's pool of synergies, numbered alike across people."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....analysis.comparison.chance import tally
from ....analysis.comparison.clustering import cluster_people
from ....analysis.comparison.novelty import LEAST_NEW, either_way, with_gains_matched
from ....analysis.comparison.shared import SharedSynergies, bootstrap_ranks, find_shared_synergies
from ....analysis.progress import Progress, part_of
from ....analysis.recording import Array
from ....project.results import Prepared
from ..choosing import level_of
from ..figures import on_one_axis
from ..settings import Settings
from ..tallies import NamedTally
from ..words import UNLABELLED


@dataclass(frozen=True, eq=False)
class PersonSynergies:
    sets: Sequence[Prepared]  # one for each condition, the reference first
    conditions: Sequence[str]
    found: SharedSynergies
    rule_met: Sequence[bool]  # for each condition
    numbers: Sequence[int] = ()  # of each synergy, from 0

    @property
    def subject(self) -> str:
        return self.sets[0].labels.subject

    @property
    def order(self) -> list[int]:
        return np.argsort(self.numbers).tolist()

    def name(self, synergy: int) -> str:
        return f"Synergy {self.numbers[synergy] + 1}"

    def users(self, synergy: int) -> list[str]:
        return [
            name for name, used in zip(self.conditions, self.found.selection[synergy], strict=True) if used
        ]

    def apart(self, condition: int) -> bool:
        """Whether the search gave this condition other synergies than the reference."""
        return bool((self.found.selection[:, condition] != self.found.selection[:, 0]).any())

    def traces(self, condition: int) -> Array:
        """Cycles × synergies × 101 points."""
        return on_one_axis(self.sets[condition].envelopes.split(self.found.activations[condition]))


def find_pool(sets: Sequence[Prepared], settings: Settings, progress: Progress) -> PersonSynergies:
    recipe = sets[0].recipe
    episodes = [one.envelopes.split() for one in sets]
    choices = recipe.factorization
    search = {"seed": choices.seed, "restarts": choices.restarts, "resamples": recipe.rank.resamples}
    ranks, met = [settings["rank"]] * len(sets), [True] * len(sets)
    if not settings["rank"]:
        ranks, met = bootstrap_ranks(
            episodes, enough=settings["enough"], progress=part_of(progress, 0, 0.4), **search
        )
    found = find_shared_synergies(
        episodes,
        ranks,
        search=settings["search"],
        join_pairs=settings["join"],
        progress=part_of(progress, 0.4, 1),
        **search,
    )
    return PersonSynergies(
        sets, [level_of(one.labels, settings["across"]) or UNLABELLED for one in sets], found, met
    )


def numbered(pools: Sequence[PersonSynergies], seed: int) -> list[PersonSynergies]:
    """Similar weights get one number in everyone: the most used first, then by the time of their peak."""
    labels = cluster_people([pool.found.weights for pool in pools], seed=seed).labels
    own = np.split(labels, np.cumsum([len(pool.found.selection) for pool in pools])[:-1])
    uses, traces = np.zeros(labels.max() + 1), np.zeros((labels.max() + 1, 101))
    for pool, clusters in zip(pools, own, strict=True):
        uses[clusters] += pool.found.selection.sum(axis=1)
        traces[clusters] += sum(pool.traces(condition).mean(axis=0) for condition in range(len(pool.sets)))
    numbers = np.argsort(np.lexsort((traces.argmax(axis=1), -uses)))
    return [
        replace(pool, numbers=numbers[clusters].tolist()) for pool, clusters in zip(pools, own, strict=True)
    ]


def condition_tallies(pools: Sequence[PersonSynergies], across: str, seed: int) -> list[NamedTally]:
    """For each later condition: who uses other synergies in it, both by the search and beyond chance."""
    own: dict[str, list[tuple[PersonSynergies, int]]] = {}
    for pool in pools:
        for condition, name in enumerate(pool.conditions[1:], start=1):
            own.setdefault(name, []).append((pool, condition))
    tallies = []
    for name, people in own.items():
        changes = []
        for pool, condition in people:
            reference, cycles = (pool.sets[index].envelopes.split() for index in (0, condition))
            selection = pool.found.selection
            if across == "visit":
                cycles = with_gains_matched(cycles, pool.found.weights[:, selection[:, 0]], seed=seed)
            rank = int(selection[:, [0, condition]].sum(axis=0).min())
            changes.append(either_way(reference, cycles, rank, seed=seed, draws=999))
        counted = tally(changes, LEAST_NEW, len(own))
        counted = replace(counted, changed=counted.changed & [pool.apart(c) for pool, c in people])
        tallies.append(NamedTally(name, [pool.subject for pool, _ in people], counted))
    return tallies
