"""The tables and measures of the shared-synergies question, for everyone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....charts.section import Cell, Table
from ....project.study import Measure, Study
from .. import words
from ..figures import main_muscles, weights_table
from ..gathering import measures_of
from ..measure_names import BURST_COUNT, BURST_ONSETS, FIGURAL_DISTANCE
from .bursts import BurstChange, CycleActivations, Features, kruskal_wallis
from .episodes import KEY_COLUMNS, PersonCycles
from .search import PersonSynergies

_MOST_PRINTED = 60


@dataclass(frozen=True, eq=False)
class Person:
    pool: PersonSynergies
    cycles: PersonCycles
    traces: Sequence[CycleActivations]  # empty where the cycles have no real time
    features: Features
    changes: Sequence[BurstChange]


def _table(title: str, columns: Sequence[str], rows: Sequence[tuple[Cell, ...]]) -> Table:
    return Table(title, tuple(columns), tuple(rows), printed=len(rows) <= _MOST_PRINTED)


def synergies_table(pools: Sequence[PersonSynergies]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for pool in pools:
        for synergy in pool.order:
            users = pool.users(synergy)
            main = main_muscles(pool.found.weights[:, synergy], pool.sets[0].envelopes.muscles)
            where = "All" if len(users) == len(pool.conditions) else words.listed(users, 20)
            rows.append((pool.subject, pool.name(synergy), where, main))
    return _table("Who uses which synergy where", ("Person", "Synergy", "Used in", "Main muscles"), rows)


def fit_table(pools: Sequence[PersonSynergies]) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            pool.subject,
            name,
            len(pool.sets[c].envelopes.episodes),
            int(pool.found.selection[:, c].sum()),
            float(pool.found.r2[c]),
            *pool.found.intervals[c].tolist(),
            *pool.found.separate_intervals[c].tolist(),
        )
        for pool in pools
        for c, name in enumerate(pool.conditions)
    ]
    columns = ("Person", "Condition", "Cycles", "Synergies", "R²", "95 % from", "95 % to")
    return _table("Fit of each condition", (*columns, "Alone from", "Alone to"), rows)


def timing_table(people: Sequence[Person]) -> Table:
    rows = [
        (one.pool.subject, one.pool.name(synergy), phase, name, *found)
        for one in people
        for (synergy, phase, name), values in one.features.items()
        if name in (BURST_COUNT, *BURST_ONSETS) and (found := kruskal_wallis(values, one.cycles))
    ]
    columns = ("Person", "Synergy", "Phase", "Measure", "H", "df", "p")
    return _table("Burst counts and onsets across conditions (Kruskal–Wallis, p not adjusted)", columns, rows)


def long_tables(study: Study, people: Sequence[Person]) -> list[Table]:
    trials = {trial.id: trial.name for trial in study.trials}
    names = list(dict.fromkeys(name for one in people for name in one.cycles.descriptors))
    described: list[tuple[Cell, ...]] = []
    flagged: list[tuple[Cell, ...]] = []
    for one in people:
        pool, cycles = one.pool, one.cycles
        for index, episode in enumerate(cycles.episodes):
            who = pool.subject, pool.conditions[cycles.conditions[index]], cycles.number(index)
            values = (float(cycles.descriptors[n][index]) if n in cycles.descriptors else None for n in names)
            described.append((*who, trials[episode.trial_id], float(episode.cycle.start_s), *values))
            flagged += [
                (*who, pool.name(c.synergy), c.phase, c.feature, float(c.differences[index]), flag)
                for c in one.changes
                for flag in [("", "Above", "Below")[c.flags[index]]]
                if np.isfinite(c.differences[index])
            ]
    columns = (*KEY_COLUMNS[:3], "Synergy", "Phase", "Measure", "Difference", "Flag")
    weights = [
        ((o.pool.subject, o.pool.name(s)), o.pool.found.weights[:, s]) for o in people for s in o.pool.order
    ]
    return [
        weights_table(("Person", "Synergy"), weights, people[0].pool.sets[0].envelopes.muscles),
        Table("Cycles", (*KEY_COLUMNS, *names), tuple(described), printed=False),
        Table("Cycles against the baseline", columns, tuple(flagged), printed=False),
    ]


def cycle_measures(one: Person) -> list[Measure]:
    pool, cycles = one.pool, one.cycles
    measures = []
    for index, condition in enumerate(cycles.conditions):
        labels, number = pool.sets[condition].labels, cycles.number(index)
        for (synergy, phase, name), values in one.features.items():
            where = {"synergy": pool.name(synergy), "variant": phase, "cycle": number}
            measures += measures_of(labels, {name: values[index]}, **where)
        if cycles.distances is not None:
            measures += measures_of(labels, {FIGURAL_DISTANCE: cycles.distances[index]}, cycle=number)
    return measures
