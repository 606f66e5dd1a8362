"""Runs the method-variants question and words its answer."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ....analysis.comparison.variants import VARIANTS, Sensitivity, try_variants
from ....analysis.errors import InputError
from ....analysis.progress import Progress, part_of
from ....charts.section import Block, Cell, Table
from ....project.project import Project
from ....project.results import Labels, Prepared
from ....project.study import Measure
from .. import words
from ..choosing import is_chosen, study_labels
from ..figures import measures_table, on_one_axis
from ..gathering import Gathered, absent_people, check_rank, equal_cycles, gather, measures_of, run_all
from ..measure_names import VAF, VAF_OVER_VARIANTS
from ..question import ComparisonResult
from ..settings import Settings
from .charts import effects_chart, person_charts
from .effects import Effects, chance_of_large, effect_sizes, large_counts
from .names import AMPLITUDE_NAMES, FIELDS, SCALING_NAMES, variant_name

_Contrasts = dict[tuple[str, str], Effects]  # by the two groups


def answer(project: Project, settings: Settings, progress: Progress) -> ComparisonResult:
    groups = [settings[key] for key in ("first", "second", "validation") if settings.get(key)]
    ranks = [int(rank) for rank in settings["ranks"]]

    def belongs(labels: Labels) -> bool:
        return labels.group in groups if groups else labels.subject == settings["person"]

    data = gather(
        project,
        lambda labels: belongs(labels) and is_chosen(labels, settings),
        part_of(progress, 0, 0.15),
        amplitude={"method": "none"},
        cycles=equal_cycles(project.study.recipe),
    )
    check_rank(max(ranks), data)
    choices = data.recipe.factorization
    fit = partial(
        try_variants,
        ranks=ranks,
        enough=settings["enough"] / 100,
        restarts=choices.restarts,
        seed=choices.seed,
    )
    tasks, fitting = [_cycles(one) for one in data.sets], part_of(progress, 0.15, 0.9)
    found = (
        run_all(fit, tasks, fitting, "Trying the variants")
        if tasks[1:]
        else [fit(tasks[0], progress=fitting)]
    )
    subjects = [one.labels.subject for one in data.sets]
    if settings["person"] not in subjects:
        raise InputError(f"{settings['person']} has no cycle left to analyse.", "", "Choose someone else.")
    shown = found[subjects.index(settings["person"])]
    members = {
        group: [own for own, one in zip(found, data.sets, strict=True) if one.labels.group == group]
        for group in groups
    }
    pairs = [(group, groups[1]) for group in groups if group != groups[1]]
    contrasts = {
        (a, b): effects
        for a, b in pairs
        if (effects := effect_sizes(members[a], members[b], ranks, part_of(progress, 0.9, 1)))
    }
    if pairs and pairs[0] not in contrasts:
        contrasts = {}  # there is no finding to validate
    measures = _measures(data.sets, found, ranks)
    blocks: list[Block] = [
        effects_chart(
            effects, ranks, a, b, f"{a} against {b}" + ", which should not differ" * (a != groups[0])
        )
        for (a, b), effects in contrasts.items()
    ]
    if contrasts:
        blocks.insert(1, _counts_table(contrasts))
    blocks += person_charts(shown, settings["person"], max(ranks), data.muscles, settings["enough"])
    blocks += [_effects_table(contrasts)] if contrasts else []
    blocks.append(measures_table("Measures by person and variant", measures))

    everyone = filter(belongs, study_labels(project.study))
    warnings = data.warnings + absent_people(
        everyone, subjects, "without the chosen visit, condition or side"
    )
    if single := [one.labels.subject for one in data.sets if len(one.envelopes.episodes) < 2]:
        warnings.append(f"With a single cycle, only VAF can be measured for {words.listed(single)}.")
    if any(not one.rates_hz for one in data.sets):
        warnings.append("Some cycles came already normalised, so the variants start from that scale.")
    if small := [group for group in groups if len(members[group]) < 2]:
        warnings.append(f"An effect size needs two people or more in a group, unlike {words.listed(small)}.")
    if not groups:
        warnings.append(
            "To set two groups against each other, give people group labels under “Label trials…”."
        )
    if contrasts:
        sizes = [len(members[group]) for group in pairs[0]]
        if (chance := chance_of_large(*sizes)) > 0.05:
            warnings.append(
                f"With {sizes[0]} and {sizes[1]} people, equal groups show a large effect by chance "
                f"{100 * chance:.0f} % of the time. The variants reuse the same people, so they are not "
                "independent confirmations."
            )
        title, lead = f"Across methods: {groups[0]} and {groups[1]}", _group_lead(contrasts)
    else:
        title, lead = f"Across methods: {settings['person']}", _person_lead(shown, settings)
    return ComparisonResult(title, lead, warnings, blocks, _methods(data, ranks), measures)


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


def _counts_table(contrasts: _Contrasts) -> Table:
    rows = tuple(
        (f"{a} against {b}", name, total, higher, lower)
        for (a, b), effects in contrasts.items()
        for name in FIELDS
        for higher, lower, total in [large_counts(effects, name)]
        if total
    )
    columns = ("Groups", "Measure", "Analyses", "Much higher", "Much lower")
    return Table("Analyses with a large effect (0.8 or more)", columns, rows)


def _effects_table(contrasts: _Contrasts) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for groups, effects in contrasts.items():
        for (name, (amplitude, structure, scaling), rank), g in effects.items():
            method = AMPLITUDE_NAMES[amplitude], structure, SCALING_NAMES[scaling]
            rows.append((*groups, name, rank, *method, g.value, g.low, g.high))
    columns = ("Group", "Against", "Measure", "Synergies", "EMG divided by", "Weights", "Output scaling")
    return Table("Effect sizes", (*columns, "Hedges' g", "95 % from", "95 % to"), tuple(rows), printed=False)


def _group_lead(contrasts: _Contrasts) -> str:
    ((first, second), effects), *validation = contrasts.items()
    counts = {name: found for name in FIELDS if (found := large_counts(effects, name))[2]}
    name = max(counts, key=lambda name: max(counts[name][:2]) / counts[name][2])
    higher, lower, total = counts[name]
    if not higher + lower:
        return f"No variant of the method shows a large difference between {first} and {second}."
    lead = (
        f"The most consistent difference is in {name if name == VAF else name.lower()}: it is much "
        f"{'higher' if higher >= lower else 'lower'} in {first} than in {second} in {max(higher, lower)} "
        f"of {total} analyses"
    )
    if opposite := min(higher, lower):
        lead += f", but the reverse in {opposite}"
    for _, checked in validation:
        up, down, _ = large_counts(checked, name)
        lead += f". The validation group differs that much from {second} in {up + down or 'none'} of them"
    return f"{lead}."


def _person_lead(found: Sensitivity, settings: Settings) -> str:
    fewest, most = min(found.needed.values()), max(found.needed.values())
    start = f"To reach {settings['enough']:g} % VAF, {settings['person']} needs"
    if fewest == most:
        return f"{start} {words.synergies(most)} under every variant of the method."
    return f"{start} from {fewest} to {most} synergies, depending on the method."


def _methods(data: Gathered, ranks: Sequence[int]) -> str:
    return (
        f"After Banks et al. (2017). {data.described} Amplitude was normalised in five "
        "variants: each muscle divided by its 2-norm, peak or SD in each cycle, or by its peak or SD over "
        "all cycles (MagPer, MaxPer, UnitPer, MaxOver, UnitOver). Each was factorized into "
        f"{words.listed(map(str, ranks))} synergies by non-negative matrix factorization, with weights "
        "constant over cycles or fitted to each cycle and sorted by the cosine similarity of the "
        "activations, and scaled in three ways (weights to length 1, weights to peak 1, activations to "
        "peak 1). VAF is the mean over cycles; weight variability is the mean standard error across "
        "cycles; activation similarity and cross-correlation are the cosine and its highest value over "
        "circular shifts, averaged over all pairs of cycles. Groups were compared by Hedges' g. An "
        "analysis is one variant at one number of synergies."
    )
