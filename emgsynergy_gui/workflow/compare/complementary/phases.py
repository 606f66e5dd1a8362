"""The cohort's fits, phase by phase."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....analysis.comparison.clustering import Clusters, cluster_synergies
from ....analysis.comparison.cohort import CohortFit, Demands, fewest_synergies, fit_cohort
from ....analysis.factorization.nmf import with_unit_weights
from ....analysis.progress import Progress, part_of
from ....analysis.recording import Array
from ....project.results import Prepared
from ..figures import on_one_axis


@dataclass(frozen=True, eq=False)
class Phase:
    name: str
    people: Sequence[Prepared]
    fit: CohortFit
    baseline_vaf: Array  # each person's, with the baseline synergies alone
    synergies: tuple[str, ...]  # the baseline ones, then this phase's complementary ones

    def of_person(self, index: int) -> tuple[Array, Array]:
        """Weights of length 1, and activations as movements × synergies × points."""
        weights, activations = with_unit_weights(self.fit.weights[index], self.fit.activations[index])
        envelopes = self.people[index].envelopes
        equal = len(set(envelopes.lengths)) == 1
        return weights, envelopes.by_cycle(activations) if equal else on_one_axis(
            envelopes.split(activations)
        )


def movements_of(people: Sequence[Prepared]) -> list[list[Array]]:
    return [person.envelopes.split() for person in people]


def fit_phases(
    by_phase: dict[str, list[Prepared]], rank: int, demands: Demands, least: float, progress: Progress
) -> tuple[list[Phase], Clusters | None]:
    """The first phase is the baseline. The clusters are those of all complementary synergies, if any."""
    (first, everyone), *later = by_phase.items()

    def step(index: int, name: str) -> Progress:
        part = part_of(progress, index / len(by_phase), (index + 1) / len(by_phase))
        return lambda done, _: part(done, f"Fitting {name}")

    if rank:
        baseline = fit_cohort(movements_of(everyone), rank, demands)
    else:
        baseline = fewest_synergies(movements_of(everyone), demands, progress=step(0, first))[-1]
    held = {
        person.labels.subject: weights for person, weights in zip(everyone, baseline.weights, strict=True)
    }
    tried = [
        fewest_synergies(
            movements_of(people),
            demands,
            np.array([held[one.labels.subject] for one in people]),
            step(index, name),
        )
        for index, (name, people) in enumerate(later, start=1)
    ]
    pooled = np.hstack([fits[-1].pooled for fits in tried])
    clusters = cluster_synergies(pooled, least=least, seed=demands.seed) if pooled.size else None
    labels = iter(clusters.labels.tolist() if clusters else ())
    names = tuple(f"Baseline {number}" for number in range(1, baseline.rank + 1))
    phases = [Phase(first, everyone, baseline, baseline.vaf, names)]
    for (name, people), fits in zip(later, tried, strict=True):
        new = [complementary_name(next(labels)) for _ in range(fits[-1].rank)]
        phases.append(Phase(name, people, fits[-1], fits[0].vaf, (*names, *new)))
    return phases, clusters


def complementary_name(cluster: int) -> str:
    return f"Complementary {cluster + 1}"
