"""Runs the method-variants question and words its answer."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ....analysis.comparison.groups import can_rule_out_chance, chance_of_large, common_cycle_count
from ....analysis.comparison.variants import EXAMPLE_METHOD, VARIANTS, Sensitivity, Variant, try_variants
from ....analysis.progress import Progress, part_of
from ....analysis.statistics.words import number, p_phrase
from ....charts.section import Block, Cell, Table
from ....project.project import Project
from ....project.results import Labels, Prepared
from ....project.study import Measure
from .. import words
from ..choosing import is_chosen, study_labels, titled
from ..figures import measures_table, on_one_axis
from ..gathering import (
    Gathered,
    check_rank,
    equal_cycles,
    gather,
    measures_of,
    people_notes,
    run_all,
    with_envelopes,
)
from ..measure_names import VAF, VAF_OVER_VARIANTS
from ..question import ComparisonResult
from ..settings import Settings
from .charts import cycles_chart, effects_chart, person_charts
from .effects import LARGE, GroupContrast, contrast, large_counts
from .names import AMPLITUDE_NAMES, FIELDS, SCALING_NAMES, variant_name


def answer(project: Project, settings: Settings, progress: Progress) -> ComparisonResult:
    groups = [settings[key] for key in ("first", "second", "validation") if settings.get(key)]
    ranks = [int(rank) for rank in settings["ranks"]]

    def belongs(labels: Labels) -> bool:
        return labels.group in groups if groups else labels.subject == settings["person"]

    data = gather(
        project,
        lambda labels: belongs(labels) and is_chosen(project.study, labels, settings),
        part_of(progress, 0, 0.15),
        amplitude={"method": "none"},
        cycles=equal_cycles(project.study.recipe),
    )
    check_rank(max(ranks), data)
    sets, cycle_notes = _with_equal_counts(data.sets, groups)
    choices = data.recipe.factorization
    fit = partial(
        try_variants,
        ranks=ranks,
        enough=settings["enough"] / 100,
        restarts=choices.restarts,
        seed=choices.seed,
    )
    tasks, fitting = [_cycles(one) for one in sets], part_of(progress, 0.15, 0.9)
    found = (
        run_all(fit, tasks, fitting, "Trying the variants")
        if tasks[1:]
        else [fit(tasks[0], progress=fitting)]
    )
    subjects = [one.labels.subject for one in sets]
    person = settings["person"] if settings["person"] in subjects else subjects[0]
    shown = found[subjects.index(person)]
    members = {
        group: [own for own, one in zip(found, sets, strict=True) if one.labels.group == group]
        for group in groups
    }
    contrasts = []
    for group in groups[:1] + groups[2:]:
        if not (one := contrast(group, groups[1], members, ranks, choices.seed, part_of(progress, 0.9, 1))):
            break  # without the first there is no finding to validate
        contrasts.append(one)
    measures = _measures(sets, found, ranks)
    blocks: list[Block] = [
        effects_chart(one.effects, ranks, one.first, one.second, f"{one.first} against {one.second}{ending}")
        for one, ending in zip(contrasts, ("", ", which should not differ"), strict=False)
    ]
    if contrasts:
        blocks.insert(1, _counts_table(contrasts))
    blocks += person_charts(shown, person, max(ranks), data.muscles, settings["enough"])
    blocks += [
        cycles_chart(found[index], sets[index], min(ranks))
        for index in _one_of_each_group(sets, found, person, min(ranks))
    ]
    blocks += [_effects_table(contrasts)] if contrasts else []
    blocks.append(measures_table("Measures by person and variant", measures))

    everyone = filter(belongs, study_labels(project.study))
    gathered = [one.labels.subject for one in data.sets]
    why = "without the chosen visit, condition or side"
    notes = [*cycle_notes, *data.notes, *people_notes(project.study, everyone, gathered, settings, why)]
    warnings = list(data.warnings)
    if len(sets[0].envelopes.episodes) < 2:
        warnings.append("With a single cycle, only VAF can be measured.")
    if any(not one.rates_hz for one in sets):
        notes.append("Some cycles came already normalised, so the variants start from that scale.")
    if small := [group for group in groups if len(members[group]) < 2]:
        warnings.append(f"An effect size needs two people or more in a group, unlike {words.listed(small)}.")
    if not groups:
        notes.append("To set two groups against each other, give people group labels under “Label trials…”.")
    if contrasts[1:] and contrasts[1].beyond_chance:
        warnings.append(
            f"{groups[2]} and {groups[1]} should not differ, but do in "
            f"{_in_sentence(contrasts[1].clearest)}, so the grouping may not be the cause."
        )
    if contrasts:
        title, lead = f"Across methods: {groups[0]} and {groups[1]}", _group_lead(contrasts)
    else:
        title, lead = f"Across methods: {person}", _person_lead(shown, person, settings["enough"])
    finding = bool(contrasts) and contrasts[0].beyond_chance
    methods = _methods(data, ranks, len(sets[0].envelopes.episodes))
    return ComparisonResult(
        titled(title, settings), lead, warnings, blocks, methods, measures, finding, notes
    )


def _with_equal_counts(sets: Sequence[Prepared], groups: Sequence[str]) -> tuple[list[Prepared], list[str]]:
    """Everyone's first cycles, and notes. A standard error, a peak and a fit all depend on the count."""
    counts = {one: len(one.envelopes.episodes) for one in sets}
    by_group = [[counts[one] for one in sets if one.labels.group == group] for group in groups]
    common = common_cycle_count(by_group or [list(counts.values())])
    kept = [
        with_envelopes(one, one.envelopes.with_episodes(range(common)))
        for one in sets
        if counts[one] >= common
    ]
    notes = []
    if (most := max(counts.values())) > common:
        notes.append(
            f"Everyone's first {common} cycles are used, so that counts are equal; some have up to {most}."
        )
    if short := [one.labels.subject for one in sets if counts[one] < common]:
        notes.append(f"Left out, with fewer than {common} cycles: {words.listed(short, 12)}.")
    return kept, notes


def _one_of_each_group(
    sets: Sequence[Prepared], found: Sequence[Sensitivity], person: str, rank: int
) -> list[int]:
    """The chosen person, and from each other group the one whose weights are of middle variability."""
    variant = Variant(*EXAMPLE_METHOD, "unit_weights")
    shown = []
    for group in dict.fromkeys(one.labels.group for one in sets):
        members = [index for index, one in enumerate(sets) if one.labels.group == group]
        members.sort(key=lambda index: found[index].outcomes[variant, rank].weight_error)
        shown.append(
            next((i for i in members if sets[i].labels.subject == person), members[len(members) // 2])
        )
    return shown


def _cycles(one: Prepared) -> list[np.ndarray]:
    pieces = one.envelopes.split()
    return pieces if len(set(one.envelopes.lengths)) == 1 else list(on_one_axis(pieces))


def _measures(sets: Sequence[Prepared], found: Sequence[Sensitivity], ranks: Sequence[int]) -> list[Measure]:
    measures = []
    for one, own in zip(sets, found, strict=True):
        for rank in ranks:
            outcomes = [own.outcomes[variant, rank] for variant in VARIANTS]
            mean = {VAF_OVER_VARIANTS: float(np.mean([outcome.vaf for outcome in outcomes]))}
            measures += measures_of(one.labels, mean, synergy=words.synergies(rank))
            for variant, outcome in zip(VARIANTS, outcomes, strict=True):
                values = {name: getattr(outcome, field) for name, field in FIELDS.items()}
                measures += measures_of(
                    one.labels, values, synergy=words.synergies(rank), variant=variant_name(variant)
                )
    return measures


def _counts_table(contrasts: Sequence[GroupContrast]) -> Table:
    rows = tuple(
        (f"{one.first} against {one.second}", name, difference.mean_g, difference.p, total, higher, lower)
        for one in contrasts
        for name, difference in one.differences.items()
        for higher, lower, total in [large_counts(one.effects, name)]
    )
    columns = ("Groups", "Measure", "Mean g", "p", "Analyses", "Much higher", "Much lower")
    chance = chance_of_large(*contrasts[0].people, LARGE)
    title = f"Analyses with a large effect (0.8 or more; by chance {100 * chance:.0f} % of the time)"
    return Table(title, columns, rows)


def _effects_table(contrasts: Sequence[GroupContrast]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for one in contrasts:
        for (name, (amplitude, structure, scaling), rank), g in one.effects.items():
            method = AMPLITUDE_NAMES[amplitude], structure, SCALING_NAMES[scaling]
            rows.append((one.first, one.second, name, rank, *method, g.value, g.low, g.high))
    columns = ("Group", "Against", "Measure", "Synergies", "EMG divided by", "Weights", "Output scaling")
    return Table("Effect sizes", (*columns, "Hedges' g", "95 % from", "95 % to"), tuple(rows), printed=False)


def _in_sentence(measure: str) -> str:
    return measure if measure == VAF else measure.lower()


def _group_lead(contrasts: Sequence[GroupContrast]) -> str:
    main, name = contrasts[0], contrasts[0].clearest
    difference = main.differences[name]
    groups = f"{main.first} ({words.people(main.people[0])}) and {main.second} ({main.people[1]})"
    if not can_rule_out_chance(*main.people):
        return f"{groups} are too few to tell a difference from chance, however large the effects below."
    if not main.beyond_chance:
        return (
            f"{groups} differ no more than groups dealt at random ({p_phrase(difference.p)}). "
            "Any large effects below are within what chance gives."
        )
    higher, lower, total = large_counts(main.effects, name)
    way, agreeing, reverse = ("higher", higher, lower) if difference.mean_g > 0 else ("lower", lower, higher)
    lead = (
        f"{groups} differ beyond chance ({p_phrase(difference.p)}): {_in_sentence(name)} is {way} in "
        f"{main.first} (mean g {number(round(difference.mean_g, 1))}), and much {way} in "
        f"{agreeing or 'none'} of {total} analyses"
    )
    if reverse:
        lead += f", but the reverse in {reverse}"
    for check in contrasts[1:]:
        if not check.beyond_chance and can_rule_out_chance(*check.people):
            lead += f". No such difference is found between {check.first} and {check.second}"
    return f"{lead}."


def _person_lead(found: Sensitivity, person: str, enough: float) -> str:
    fewest, most = min(found.needed.values()), max(found.needed.values())
    start = f"To reach {enough:g} % VAF, {person} needs"
    if fewest == most:
        return f"{start} {words.synergies(most)} under every variant of the method."
    return f"{start} from {fewest} to {most} synergies, depending on the method."


def _methods(data: Gathered, ranks: Sequence[int], cycles: int) -> str:
    return (
        f"After Banks et al. (2017). {data.described} Each person gave their first {words.cycles(cycles)}. "
        "Amplitude was normalised in five "
        "variants: each muscle divided by its 2-norm, peak or SD in each cycle, or by its peak or SD over "
        "all cycles (MagPer, MaxPer, UnitPer, MaxOver, UnitOver). Each was factorized into "
        f"{words.listed(map(str, ranks))} synergies by non-negative matrix factorization, with weights "
        "constant over cycles or fitted to each cycle and sorted by the cosine similarity of the "
        "activations, and scaled in three ways (weights to length 1, weights to peak 1, activations to "
        "peak 1). VAF is the mean over cycles; weight variability is the mean standard error across "
        "cycles; activation similarity and cross-correlation are the cosine and its highest value over "
        "circular shifts, averaged over all pairs of cycles. Groups were compared by Hedges' g. An "
        "analysis is one variant at one number of synergies; variants that differ only in an output scaling "
        "that leaves a measure unchanged count once. Beyond the paper, each measure's g was averaged over "
        "its analyses, and p is how often people dealt at random into two groups gave as large a mean in "
        "any of the measures (every deal, or 1,999 of them)."
    )
