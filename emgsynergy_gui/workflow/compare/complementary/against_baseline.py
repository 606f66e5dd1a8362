"""Who has a new synergy in each later phase, against their own cycles dealt at random."""

from collections.abc import Sequence

import numpy as np

from ....analysis.comparison.chance import tally
from ....analysis.comparison.novelty import LEAST_NEW, novelty, with_gains_matched
from ..tallies import NamedTally
from .measures import directions_of
from .phases import Phase


def phase_tallies(phases: Sequence[Phase], across: str, seed: int) -> list[NamedTally]:
    """One for each phase after the first, which is the baseline."""
    baseline, *later = phases
    places = {person.labels.subject: index for index, person in enumerate(baseline.people)}
    tallies = []
    for phase in later:
        changes = []
        for person in phase.people:
            index = places[person.labels.subject]
            before, cycles = baseline.people[index], person.envelopes.split()
            if across == "visit":
                cycles = with_gains_matched(cycles, baseline.fit.weights[index], seed=seed)
            directions = np.concatenate([directions_of(before), directions_of(person)])
            changes.append(
                novelty(before.envelopes.split(), cycles, baseline.fit.rank, strata=directions, seed=seed)
            )
        subjects = [person.labels.subject for person in phase.people]
        tallies.append(NamedTally(phase.name, subjects, tally(changes, LEAST_NEW, len(later))))
    return tallies
