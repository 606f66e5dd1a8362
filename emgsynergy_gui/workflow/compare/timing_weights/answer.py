"""Runs the timing-or-weights question and words its answer."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ....analysis.comparison.attribution import (
    FACTORS,
    TESTS,
    Exchange,
    Factor,
    Loss,
    exchange_factors,
    loss_from_sharing,
    scaled_to_chance,
)
from ....analysis.comparison.chance import ALPHA, MeasuredChange, combined, tally
from ....analysis.progress import Progress, part_of
from ....analysis.recording import Array
from ....charts.section import Block, Cell, Table
from ....project.project import Project
from ....project.results import Labels
from ....project.study import Measure
from .. import words
from ..choosing import is_chosen, level_of, other_field, side_notes, titled
from ..figures import measures_table
from ..gathering import GAINS_IN_WORDS, Gathered, check_rank, equal_cycles, gather, measures_of, run_all
from ..measure_names import MUSCLE_NRMSE, MUSCLE_R2, SCALED_NRMSE, SCALED_R2, SIMILARITY
from ..question import ComparisonResult
from ..settings import Settings
from ..tallies import NamedTally, tally_blocks
from .charts import SIMILAR, similarities, similarity_chart, synergies_chart, tests_chart
from .ranks import rank_blocks
from .trials import ENOUGH_R2, Fitted, TrialBlock, arranged, fit_trials, rank_by_rule, trial_block

_SUBJECTS = {"weights": "the weights", "timing": "the timing"}


def answer(project: Project, settings: Settings, progress: Progress) -> ComparisonResult:
    across, levels = settings["across"], (settings["first"], settings["second"])
    names = [name or words.UNLABELLED for name in levels]

    def wanted(labels: Labels) -> bool:
        return is_chosen(project.study, labels, settings) and level_of(labels, across) in levels

    data = gather(
        project,
        wanted,
        part_of(progress, 0, 0.1),
        pooled=False,
        across=across,
        cycles=equal_cycles(project.study.recipe),
        factorization={"structure": "constant"},
    )
    check_rank(settings["rank"], data)
    together, notes = arranged(data.sets, settings)
    warnings = list(data.warnings)
    by_block = fit_trials(together, settings, part_of(progress, 0.1, 0.4))
    fitted = [one for block in by_block for one in block]
    if not (rank := settings["rank"] or rank_by_rule(fitted)):
        rank = len(fitted[0].fits)
        warnings.append(f"No number of synergies gave a median muscle R² above {ENOUGH_R2}; {rank} are used.")
    if rank > len(data.muscles) * 2 / 3:
        warnings.append(
            f"With {words.synergies(rank)} in {len(data.muscles)} muscles, almost any weights fit, so a "
            "change of weights is easily missed or taken for a change of timing. Try fewer synergies."
        )
    blocks = [trial_block(block, rank, settings["last"], across) for block in by_block]
    if (fewest := min(block.cycles for block in blocks)) < 5:
        warnings.append(f"The shortest trial has only {words.cycles(fewest)}, so a change is easily missed.")
    if across == "visit":
        notes.append(
            "A muscle that changed in size alone is not counted: at another visit, its electrode may have."
        )
    seed = data.recipe.factorization.seed
    exchanges = run_all(
        partial(exchange_factors, seed=seed),
        [block.trials for block in blocks],
        part_of(progress, 0.4, 0.97),
        "Exchanging weights and timing",
    )
    losses = {factor: loss_from_sharing(exchanges, factor, seed=seed) for factor in FACTORS}
    chance = {
        factor: np.median(np.vstack([one.scores["chance", factor].values for one in exchanges]), axis=0)
        for factor in FACTORS
    }
    scaled = {
        (test, f): scaled_to_chance(np.vstack([one.scores[test, f].values for one in exchanges]), chance[f])
        for test in TESTS
        for f in FACTORS
    }
    measures = _own_measures(fitted, rank) + _exchange_measures(blocks, exchanges, chance)
    tallies = {f: _tally(f, blocks, exchanges, losses[f], settings["least_loss"]) for f in FACTORS}
    # Cycles of one trial are more alike than trials are, so the trials must bear the cycles out.
    changed = [f for f in FACTORS if tallies[f].tally.beyond_chance and losses[f].p <= ALPHA]
    shown: list[Block] = [
        synergies_chart(blocks, names, data.muscles, data.sets[0].cycle_axis),
        *tally_blocks(list(tallies.values()), "Factor", "Extra loss of R² (points)", settings["least_loss"]),
        similarity_chart(exchanges),
        _summary(losses, exchanges, scaled, chance),
        tests_chart(scaled),
        *rank_blocks(by_block, names),
        _losses_table(blocks, losses, other_field(across)),
        measures_table("Measures by trial", measures),
    ]
    return ComparisonResult(
        titled(f"Timing or weights: {names[0]} to {names[1]}", settings),
        _lead(tallies, changed, names),
        warnings,
        shown,
        _methods(data, rank, settings),
        measures,
        bool(changed),
        [*notes, *data.notes, *side_notes(project.study, (block.subject for block in blocks), settings)],
    )


def _tally(
    factor: Factor, blocks: Sequence[TrialBlock], exchanges: Sequence[Exchange], loss: Loss, least: float
) -> NamedTally:
    own: dict[str, list[MeasuredChange]] = {}
    for block, exchange, size in zip(blocks, exchanges, loss.each.tolist(), strict=True):
        change = MeasuredChange(size, exchange.cycle_p[factor], exchange.least_cycle_p)
        own.setdefault(block.subject, []).append(change)
    counted = tally([combined(changes) for changes in own.values()], least, len(FACTORS))
    return NamedTally(factor.capitalize(), list(own), counted)


def _own_measures(fitted: Sequence[Fitted], rank: int) -> list[Measure]:
    return [
        measure
        for one in fitted
        for fit in [one.fits[rank - 1]]
        for measure in measures_of(
            one.data.labels, {MUSCLE_R2: fit.muscle_r2.mean(), MUSCLE_NRMSE: fit.muscle_nrmse.mean()}
        )
    ]


def _exchange_measures(
    blocks: Sequence[TrialBlock], exchanges: Sequence[Exchange], chance: dict[Factor, Array]
) -> list[Measure]:
    """Each trial's mean over its partners."""
    measures = []
    for block, exchange in zip(blocks, exchanges, strict=True):
        compared = [
            labels for labels, trial in zip(block.labels, block.trials, strict=True) if trial.compared
        ]
        for index, labels in enumerate(compared):
            for factor in FACTORS:
                values = {}
                for test in TESTS:
                    own = scaled_to_chance(exchange.scores[test, factor].of_trial(index), chance[factor])
                    values[SCALED_R2[test]], values[SCALED_NRMSE[test]] = own.mean(axis=0)
                for kind, name in SIMILARITY.items():
                    if len(own := exchange.similarity[kind, factor].of_trial(index)):
                        values[name] = own.mean()
                measures += measures_of(labels, values, variant=factor.capitalize())
    return measures


def _summary(
    losses: dict[Factor, Loss],
    exchanges: Sequence[Exchange],
    scaled: dict[tuple[str, Factor], Array],
    chance: dict[Factor, Array],
) -> Table:
    columns: list[dict[str, Cell]] = []
    for factor in FACTORS:
        alike = {kind: similarities(exchanges, kind, factor) for kind in ("within", "between", "chance")}
        columns.append(
            {
                "Extra loss of R² when in common (points, mean)": losses[factor].mean,
                "p of that loss, from relabelling the trials": losses[factor].p,
                **{f"{name} (median)": float(np.median(alike[kind])) for kind, name in SIMILARITY.items()},
                "Similarity by chance (median)": float(np.median(alike["chance"])),
                f"Pairs between conditions above {SIMILAR} (%)": 100
                * float(np.mean(alike["between"] > SIMILAR)),
                **{f"{SCALED_R2[t]}, median": float(np.median(scaled[t, factor][:, 0])) for t in TESTS},
                **{f"{SCALED_NRMSE[t]}, median": float(np.median(scaled[t, factor][:, 1])) for t in TESTS},
                "R² when this factor is random (median)": float(chance[factor][0]),
            }
        )
    rows = tuple((name, *(column[name] for column in columns)) for name in columns[0])
    return Table("Weights against timing", ("Measure", "Weights", "Timing"), rows)


def _losses_table(blocks: Sequence[TrialBlock], losses: dict[Factor, Loss], field: str) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            block.subject,
            level_of(block.labels[0], field),
            sum(trial.compared for trial in block.trials),
            block.cycles,
            *(float(losses[factor].each[index]) for factor in FACTORS),
        )
        for index, block in enumerate(blocks)
    ]
    columns = (
        "Person",
        field.capitalize(),
        "Trials",
        "Cycles in each",
        "Weights",
        "Timing",
    )
    return Table("Extra loss of R² for each person (points)", columns, tuple(rows), printed=len(rows) <= 30)


def _lead(tallies: dict[Factor, NamedTally], changed: Sequence[Factor], names: Sequence[str]) -> str:
    timing, weights = tallies["timing"], tallies["weights"]
    if not timing.tally.can_tell:
        return f"From {names[0]} to {names[1]}, there are too few cycles to tell a change from chance."
    unsure = words.listed(
        _SUBJECTS[factor]
        for factor, one in tallies.items()
        if factor not in changed and one.tally.beyond_chance
    )
    if len(changed) == 2:
        verdict = "both the timing and the weights changed"
    elif changed:
        other = next(_SUBJECTS[factor] for factor in FACTORS if factor not in changed)
        verdict = f"{_SUBJECTS[changed[0]]} changed, {'and perhaps' if unsure else 'not'} {other}"
    elif unsure:
        verdict = f"{unsure} may have changed, but these trials cannot rule out chance"
    else:
        verdict = "neither the timing nor the weights changed clearly"
    start = f"From {names[0]} to {names[1]}, {verdict}"
    if len(timing.subjects) == 1:
        return (
            f"{start}: sharing the timing costs {timing.tally.changes[0].size:z.1f} points of R² more "
            "between the two than within either, and sharing the weights "
            f"{weights.tally.changes[0].size:z.1f}."
        )
    counts = f"The timing differs in {timing.how_many}, and the weights in {weights.how_many}"
    if changed or unsure:
        minority = changed and all(tallies[f].tally.count <= len(timing.subjects) / 2 for f in changed)
        return f"{start}{', though not in most people' if minority else ''}. {counts}."
    if timing.who or weights.who:
        return f"{start} in the group. {counts}: too few to rule out chance."
    return f"{start} in any of the {len(timing.subjects)} people."


def _methods(data: Gathered, rank: int, settings: Settings) -> str:
    why = "as set" if settings["rank"] else f"by the rule of a median muscle R² above {ENOUGH_R2} in both"
    return (
        f"After Jacobs et al. (2018). {data.described} Each trial was factorized into "
        f"{words.synergies(rank)}, {why}. For each person and {other_field(settings['across'])}, up to "
        f"{settings['last']} last trials of each {settings['across']} were cut to equal numbers of cycles, "
        "matched on their weights, and rebuilt with one factor swapped, fitted in pairs with one factor in "
        "common, and fitted with all trials with one factor in common. R² and the root-mean-square error "
        "over the range (NRMSE) are means over muscles, scaled from chance (0) to perfect (100); chance is "
        "the median over 100 uniform random factors for each person and visit, with the other factor "
        "solved by non-negative least squares. Beyond the paper, a person's factor has changed if having it "
        f"in common costs at least {settings['least_loss']:g} points of R² more between than within the two, "
        "and their cycles, dealt at random between the two (999 times), rarely differ as much. The headline "
        f"needs more such people than chance gives, and p ≤ {ALPHA} for the mean cost when each person's "
        "trials are relabelled at random (2,000 times)."
        + (f" {GAINS_IN_WORDS}" if settings["across"] == "visit" else "")
    )
