"""Runs the shared-synergies question and words its answer."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ....analysis.comparison.novelty import LEAST_NEW
from ....analysis.comparison.pooled_conditions import FEWEST_EPISODES
from ....analysis.errors import InputError
from ....analysis.progress import Progress, part_of
from ....charts.section import Block, Paragraph, Table
from ....project.project import Project
from ....project.results import Labels, Prepared
from .. import words
from ..choosing import everyone_in_groups, is_chosen, level_of, titled
from ..figures import measures_table
from ..gathering import GAINS_IN_WORDS, Gathered, check_rank, gather, people_notes
from ..measure_names import BURST_DURATION
from ..question import ComparisonResult
from ..settings import Settings
from ..tallies import NamedTally, counts_in_words, exceptions_in_words, tally_blocks, too_few_cycles
from .bursts import burst_features, changes_of, flagged_shares, traces_of
from .charts import bursts_chart, flags_chart, paths_chart, pool_chart, space_chart
from .episodes import DescriptorTable, describe_cycles
from .search import PersonSynergies, condition_tallies, find_pool, numbered
from .tables import (
    PersonBursts,
    cycle_measures,
    directions_tables,
    fit_table,
    long_tables,
    overlap_table,
    synergies_table,
    timing_table,
)


def answer(project: Project, settings: Settings, progress: Progress) -> ComparisonResult:
    across, names = settings["across"], [settings["reference"], *settings["others"]]
    table = DescriptorTable(Path(settings["descriptor_file"])) if settings["descriptor_file"] else None

    def wanted(labels: Labels) -> bool:
        return is_chosen(project.study, labels, settings) and level_of(labels, across) in names

    # Bursts are timed in seconds, which needs even steps through the cycle.
    timing = {"timing": "whole"} if project.study.recipe.cycles.timing == "phases" else {}
    data = gather(project, wanted, part_of(progress, 0, 0.1), across=across, cycles=timing)
    check_rank(settings["rank"], data)
    by_person = _by_person(data.sets, names, across)
    if settings["person"] not in by_person:
        raise InputError(
            f"{settings['person']} has too few cycles left to compare.",
            "",
            "Analyse to see why.",
            place="synergies",
        )
    steps = np.linspace(0.1, 0.9, len(by_person) + 1)
    pools = [
        find_pool(sets, settings, part_of(progress, *steps[index : index + 2]))
        for index, sets in enumerate(by_person.values())
    ]
    pools = numbered(pools, data.recipe.factorization.seed)
    everyone = everyone_in_groups(project.study, settings)
    tallies = condition_tallies(pools, across, data.recipe.factorization.seed)
    finding = any(one.tally.beyond_chance for one in tallies)
    why = f"without the reference and another {across}"
    notes = [
        *data.notes,
        *people_notes(project.study, everyone, by_person, settings, why),
        *_pair_notes(pools),
    ]
    warnings = [*data.warnings, *_search_warnings(pools, settings), *too_few_cycles(tallies)]
    people = []
    for pool in pools:
        progress(0.9, "Measuring bursts")
        cycles, unmatched = describe_cycles(project, pool, settings, table)
        traces = traces_of(pool) if all(one.rates_hz for one in pool.sets) else []
        features = burst_features(pool, cycles, traces) if traces else {}
        people.append(PersonBursts(pool, cycles, traces, features, changes_of(features, cycles)))
        notes += unmatched if traces else ["Bursts cannot be timed in cycles that came already normalised."]
    shown = next(one for one in people if one.pool.subject == settings["person"])
    measures = [measure for one in people for measure in cycle_measures(one)]
    blocks: list[Block] = [
        pool_chart(shown.pool),
        *tally_blocks(tallies, across.capitalize(), "VAF of a synergy not shared (points)", LEAST_NEW),
        synergies_table(pools),
        *_burst_blocks(shown, settings),
        *directions_tables(people, shown),
        overlap_table(people),
        fit_table(pools),
        timing_table(people),
        *long_tables(project.study, people),
        measures_table("Bursts by cycle", measures),
    ]
    blocks = [block for block in blocks if not isinstance(block, Table) or block.rows]
    title = titled(f"Shared synergies: {words.listed(names, 3)}", settings)
    lead, methods = _lead(shown.pool, pools, tallies, across), _methods(data, shown, settings)
    return ComparisonResult(title, lead, warnings, blocks, methods, measures, finding, notes)


def _by_person(sets: Sequence[Prepared], names: Sequence[str], across: str) -> dict[str, list[Prepared]]:
    found: dict[str, list[Prepared]] = {one.labels.subject: [] for one in sets}
    for one in sorted(sets, key=lambda one: names.index(level_of(one.labels, across))):
        found[one.labels.subject].append(one)
    return {
        s: own for s, own in found.items() if len(own) > 1 and level_of(own[0].labels, across) == names[0]
    }


def _burst_blocks(one: PersonBursts, settings: Settings) -> list[Block]:
    pool, cycles = one.pool, one.cycles
    blocks: list[Block] = [bursts_chart(pool, cycles, one.traces)] if one.traces else []
    if one.changes:
        blocks += [
            Paragraph(_changes_in_words(one)),
            flags_chart(pool, cycles, one.changes),
            space_chart(pool, cycles, one.changes),
        ]
    if cycles.distances is not None:
        blocks.append(paths_chart(pool, cycles, cycles.distances, words.listed(settings["path"])))
    return blocks


def _changes_in_words(one: PersonBursts) -> str:
    found = []
    for change in one.changes:
        shares = flagged_shares(change, one.cycles)
        ways = ("longer", "shorter") if change.feature == BURST_DURATION else ("higher", "lower")
        for way, most in zip(ways, (shares > 0.5, shares < -0.5), strict=True):
            if most.any():
                where = words.listed(np.array(one.pool.conditions)[most].tolist())
                found.append(f"{one.pool.name(change.synergy)} is {way} in {change.phase.lower()} ({where})")
    if not found:
        return "No burst lies outside the baseline's range in most cycles of any condition."
    return f"Bursts outside the baseline's range in most cycles: {'; '.join(found)}."


def _search_warnings(pools: Sequence[PersonSynergies], settings: Settings) -> list[str]:
    def where(faulty: Sequence[Sequence[bool]]) -> list[str]:
        return [
            f"{pool.subject} · {name}"
            for pool, own in zip(pools, faulty, strict=True)
            for name, fault in zip(pool.conditions, own, strict=True)
            if fault
        ]

    muscles = len(pools[0].found.weights)
    lower = [p.found.separate_intervals[:, 1] < p.found.separate_intervals[0, 0] for p in pools]
    found = {
        "No number of synergies met the rule in {}; the highest that was tried is used.": where(
            [[not met for met in pool.rule_met] for pool in pools]
        ),
        f"With fewer than {FEWEST_EPISODES} cycles, the intervals of R² are rough, and so is what counts as "
        "shared: {}.": where([[len(o.envelopes.episodes) < FEWEST_EPISODES for o in p.sets] for p in pools]),
        "With synergies for more than two thirds of the muscles, almost any can be shared: {}.": where(
            [pool.found.selection.sum(axis=0) > muscles * 2 / 3 for pool in pools]
        ),
        "Even alone, {} cannot be fitted as well as the reference, which blocks the search as published. "
        "Try the mended search.": where(lower) if settings["search"] == "published" else [],
    }
    return [text.format(words.listed(places, 4)) for text, places in found.items() if places]


def _pair_notes(pools: Sequence[PersonSynergies]) -> list[str]:
    notes = []
    if pairs := [
        f"{pool.name(a)} and {pool.name(b)} of {pool.subject} ({cosine:.2f})"
        for pool in pools
        for a, b, cosine in pool.found.pairs
    ]:
        notes.append(
            f"These look alike and are never used together, so each pair may be one synergy: "
            f"{'; '.join(pairs[:6])}. Tick “Join look-alike pairs” to merge them."
        )
    return notes


def _uses(pool: PersonSynergies) -> Counter[tuple[str, ...]]:
    return Counter(tuple(pool.users(synergy)) for synergy in pool.order)


def _lead(
    shown: PersonSynergies, pools: Sequence[PersonSynergies], tallies: Sequence[NamedTally], across: str
) -> str:
    reference = shown.conditions[0]
    confirmed = [one for one in tallies if one.tally.beyond_chance]
    apart = {name for index, name in enumerate(shown.conditions) if shown.apart(index)}
    if not any(one.tally.can_tell for one in tallies):
        return f"There are too few cycles to tell whether any {across} uses other synergies than {reference}."
    if not confirmed:
        lead = (
            f"No {across} uses other synergies than {reference} beyond chance.{exceptions_in_words(tallies)}"
        )
        if apart:
            return f"{lead} The search below keeps some apart in {shown.subject}, as noise can make it do."
        return f"{lead} {_pattern(shown, pools, across)}"
    lead = (
        f"{words.listed((one.name for one in confirmed), 4)} {'do' if confirmed[1:] else 'does'} not use the "
        f"same synergies as {reference}, beyond chance in {counts_in_words(confirmed)}."
    )
    # The search's pattern is told only where all of it was confirmed.
    return f"{lead} {_pattern(shown, pools, across)}" if apart == {one.name for one in confirmed} else lead


def _pattern(shown: PersonSynergies, pools: Sequence[PersonSynergies], across: str) -> str:
    uses, count = _uses(shown), len(shown.conditions)
    common = uses.pop(tuple(shown.conditions), 0)
    every = f"both {across}s" if count == 2 else f"all {count} {across}s"
    parts = [
        f"{words.synergies(common) if common else 'no synergy'} {'are' if common > 1 else 'is'} shared by "
        f"{every}"
    ]
    if len(uses) > 3:
        parts.append(f"{uses.total()} are used in only some")
    else:
        parts += [
            f"{n} {'are' if n > 1 else 'is'} used only in {words.listed(users)}" for users, n in uses.items()
        ]
    lead = f"In {shown.subject}, {', and '.join(parts) if len(parts) == 2 else words.listed(parts)}"
    if len(pools) > 1:
        lead += f"; {sum(_uses(p) == _uses(shown) for p in pools)} of {len(pools)} people have this pattern"
    return f"{lead}."


def _methods(data: Gathered, shown: PersonBursts, settings: Settings) -> str:
    ranks = (
        f"Every condition had {words.synergies(settings['rank'])}."
        if settings["rank"]
        else f"The reference took the fewest synergies whose 95 % bootstrap interval of R² ended above "
        f"{settings['enough']:g}, and each other condition the fewest whose interval covered half of that "
        "one or lay above it."
    )
    floor = (
        "that of its own separate fit" if settings["search"] == "mended" else "the reference's, as published"
    )
    text = (
        f"After Cheung et al. (2009). {data.described} {ranks} For each person, synergies were then merged "
        "across conditions, from the most shared selection to the least, while each condition's interval "
        f"still reached {floor}. Conditions weighed the same in the fit."
    )
    if settings["join"]:
        text += " Synergies with a cosine of 0.9 or more that were never used together were then joined."
    text += (
        " Beyond the paper, a person's condition differs from the reference if the search keeps a synergy "
        "apart, a combination of muscles in one of the two lies outside the span of the other's synergies "
        f"and is worth {LEAST_NEW:g} points of VAF or more, and their cycles, dealt at random between the "
        "two (999 times), rarely give as much. The headline needs more such people than chance gives in any "
        "of the conditions."
    )
    if settings["across"] == "visit":
        text += f" {GAINS_IN_WORDS}"
    text += (
        " Synergies have the same number in different people where their weights cluster (cosine 0.8). A "
        "burst exceeds 5 % of the synergy's peak in the visit; gaps under 20 ms were closed and bursts "
        "under 40 ms dropped."
    )
    if shown.changes:
        baseline = words.listed([settings["reference"], *settings.get("baseline", ())], 20)
        text += (
            f" Each cycle was set against the five cycles of {baseline} nearest in "
            f"{words.listed(shown.cycles.descriptors, 20)} (each divided by its SD), and flagged outside the "
            "2.5th to 97.5th percentiles of the baseline's own differences. Durations and peaks are marked "
            "where over 5 % (△) or 10 % (▲) more of a condition's cycles than of the baseline's are flagged; "
            "counts and onsets where Kruskal–Wallis gives p < 0.05 (△) or 0.01 (▲)."
        )
        if settings["descriptor_file"]:
            text += f" The descriptors came from {Path(settings['descriptor_file']).name}."
    return text
