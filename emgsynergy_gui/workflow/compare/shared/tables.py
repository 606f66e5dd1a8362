"""The tables and measures of the shared-synergies question, for everyone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....analysis.comparison.modulation import behavioural_overlap, flagged_excess, rank_test
from ....analysis.recording import Array
from ....charts.section import Cell, Table
from ....project.study import Measure, Study
from .. import words
from ..figures import main_muscles, weights_table
from ..gathering import measures_of
from ..measure_names import BURST_COUNT, BURST_ONSETS, FIGURAL_DISTANCE
from .bursts import BurstChange, CycleActivations, Features
from .episodes import KEY_COLUMNS, PersonCycles
from .search import PersonSynergies

_MOST_PRINTED = 60
_SIZES = ("All", "Small", "Middle", "Large")


@dataclass(frozen=True, eq=False)
class PersonBursts:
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


def timing_table(people: Sequence[PersonBursts]) -> Table:
    rows = [
        (one.pool.subject, one.pool.name(synergy), phase, name, *found)
        for one in people
        for (synergy, phase, name), values in one.features.items()
        if name in (BURST_COUNT, *BURST_ONSETS)
        and (found := rank_test([values[one.cycles.conditions == c] for c in range(len(one.pool.sets))]))
    ]
    columns = ("Person", "Synergy", "Phase", "Measure", "H", "df", "p")
    return _table("Burst counts and onsets across conditions (Kruskal–Wallis, p not adjusted)", columns, rows)


def directions_tables(people: Sequence[PersonBursts], shown: PersonBursts) -> list[Table]:
    """The paper's Table 4: each burst measure that is marked in some condition, with its two means."""
    rows: list[tuple[Cell, ...]] = []
    for one in people:
        cycles = one.cycles
        flags = {(c.synergy, c.phase, c.feature): c.flags for c in one.changes}
        for (synergy, phase, name), values in one.features.items():
            for condition in np.unique(cycles.conditions[~cycles.is_baseline]):
                held = cycles.conditions == condition
                if not (test := rank_test([values[cycles.is_baseline], values[held]])):
                    continue
                usual, mean = (float(np.nanmean(values[part])) for part in (cycles.is_baseline, held))
                if name in (BURST_COUNT, *BURST_ONSETS):
                    p, mark = test[2], _triangle(mean > usual, test[2] < 0.05, test[2] < 0.01)
                else:
                    p, mark = None, _flag_marks(flags.get((synergy, phase, name)), cycles.is_baseline, held)
                if mark:
                    where = one.pool.name(synergy), phase, name, one.pool.conditions[condition]
                    rows.append((one.pool.subject, *where, usual, mean, mark, p))
    columns = (
        "Person",
        "Synergy",
        "Phase",
        "Measure",
        "Condition",
        "Baseline mean",
        "Mean",
        "Direction",
        "p",
    )
    title = "Means and directions of {} (the paper's marks, not adjusted for their number)"
    own = [row[1:] for row in rows if row[0] == shown.pool.subject]
    tables = [_table(title.format(f"burst changes in {shown.pool.subject}"), columns[1:], own)]
    if people[1:]:
        tables.append(Table(title.format("everyone's burst changes"), columns, tuple(rows), printed=False))
    return tables


def _triangle(up: bool, marked: bool, strongly: bool) -> str:
    if not marked:
        return ""
    if strongly:
        return "▲ Up" if up else "▼ Down"
    return "△ Up" if up else "▽ Down"


def _flag_marks(flags: Array | None, is_baseline: Array, held: Array) -> str:
    if flags is None:
        return ""
    shares = flagged_excess(flags, is_baseline, held)
    marks = (
        _triangle(up, share > 0.05, share > 0.10) for up, share in zip((True, False), shares, strict=True)
    )
    return ", ".join(filter(None, marks))


def overlap_table(people: Sequence[PersonBursts]) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            one.pool.subject,
            _SIZES[found.size],
            *found.counts,
            found.means[0],
            found.sds[0],
            found.means[1],
            found.sds[1],
            found.p,
        )
        for one in people
        if one.cycles.nearest is not None
        for found in behavioural_overlap(
            np.column_stack(list(one.cycles.descriptors.values())), one.cycles.is_baseline
        )
    ]
    columns = (
        "Person",
        "Movements",
        "Baseline cycles",
        "Other cycles",
        "Baseline mean",
        "Baseline SD",
        "Other mean",
        "Other SD",
        "p",
    )
    return _table(
        "Overlap of the movements (distance to the nearest baseline cycle, Kruskal–Wallis)", columns, rows
    )


def long_tables(study: Study, people: Sequence[PersonBursts]) -> list[Table]:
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


def cycle_measures(one: PersonBursts) -> list[Measure]:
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
