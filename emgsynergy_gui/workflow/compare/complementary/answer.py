"""Runs the complementary-synergy question and words its answer."""

from collections.abc import Sequence

from ....analysis.comparison.cohort import Demands, baseline_stability
from ....analysis.comparison.novelty import LEAST_NEW
from ....analysis.errors import InputError
from ....analysis.progress import Progress, part_of
from ....charts.section import Block, Cell, Table
from ....project.project import Project
from ....project.results import Labels, Prepared
from .. import words
from ..choosing import everyone_in_groups, is_chosen, level_of, titled
from ..figures import main_muscles, measures_table, weights_table
from ..gathering import (
    GAINS_IN_WORDS,
    Gathered,
    absent_people,
    check_rank,
    equal_cycles,
    gather,
    people_notes,
)
from ..question import ComparisonResult
from ..settings import Settings
from ..tallies import NamedTally, counts_in_words, exceptions_in_words, tally_blocks, too_few_cycles
from .against_baseline import phase_tallies
from .charts import curves_chart, measure_charts, presence_chart, synergies_chart
from .measures import cue_period_s, phase_measures
from .phases import Phase, complementary_name, fit_phases, movements_of


def answer(project: Project, settings: Settings, progress: Progress) -> ComparisonResult:
    across, names = settings["across"], [settings["baseline"], *settings["phases"]]

    def wanted(labels: Labels) -> bool:
        return is_chosen(project.study, labels, settings) and level_of(labels, across) in names

    data = gather(
        project, wanted, part_of(progress, 0, 0.3), across=across, cycles=equal_cycles(project.study.recipe)
    )
    check_rank(settings["rank"], data)
    by_phase = _by_phase(data, names, across)
    demands = Demands(
        settings["leeway"] / 100,
        settings["person_vaf"] / 100,
        settings["movement_vaf"] / 100,
        data.recipe.factorization.restarts,
        data.recipe.factorization.seed,
    )
    phases, clusters = fit_phases(
        by_phase, settings["rank"], demands, settings["similarity"], part_of(progress, 0.3, 0.9)
    )
    baseline, later = phases[0], phases[1:]
    progress(0.9, "Measuring the phases")
    measures, unmeasured = phase_measures(project, phases, settings)
    stability, unstable = _stability(baseline, demands)
    tallies = phase_tallies(phases, across, demands.seed)
    confirmed = [p for p, one in zip(later, tallies, strict=True) if p.fit.rank and one.tally.beyond_chance]
    blocks: list[Block] = [
        synergies_chart([baseline], baseline.synergies, data.muscles, "Baseline synergies", 0),
        *tally_blocks(tallies, "Phase", "VAF of a new synergy (points)", LEAST_NEW),
    ]
    described = list(zip(baseline.synergies, baseline.fit.pooled.T, strict=True))
    new = []
    if clusters:
        new = [complementary_name(cluster) for cluster in range(clusters.centroids.shape[1])]
        described += zip(new, clusters.centroids.T, strict=True)
        title = "Complementary synergies" if confirmed else "Complementary synergies by the VAF rule alone"
        # What chance may have given does not get the first place.
        place = 0 if confirmed else len(blocks)
        blocks[place:place] = [
            synergies_chart(later, new, data.muscles, title, baseline.fit.rank),
            presence_chart(later, new, clusters.cosines, settings["similarity"]),
        ]
    blocks += [
        Table(
            "Synergies",
            ("Synergy", "Main muscles", "Similarity between people"),
            tuple(
                (name, main_muscles(w, data.muscles), _between_people(phases, name)) for name, w in described
            ),
        ),
        _phases_table(phases, demands),
        curves_chart(phases, [name for name, _ in described]),
        *measure_charts(measures, phases, across),
        stability,
        weights_table(
            ("Phase", "Person", "Synergy"),
            [
                ((phase.name, person.labels.subject, name), column)
                for phase in phases
                for person, weights in zip(phase.people, phase.fit.weights, strict=True)
                for name, column in zip(phase.synergies, weights.T, strict=True)
                if phase is baseline or name in new
            ],
            data.muscles,
        ),
        measures_table("Measures by person, phase and direction", measures),
    ]
    everyone = everyone_in_groups(project.study, settings)
    subjects = [person.labels.subject for person in baseline.people]
    notes = [
        *data.notes,
        *people_notes(project.study, everyone, subjects, settings, "without the baseline"),
        *(
            note
            for p in later
            for note in absent_people(
                [o.labels for o in baseline.people], [o.labels.subject for o in p.people], f"of {p.name} only"
            )
        ),
        *unmeasured[:3],
    ]
    warnings = [*data.warnings, *_fit_warnings(phases, demands, len(data.muscles)), *too_few_cycles(tallies)]
    (warnings if confirmed else notes).extend(unstable)
    if not confirmed and baseline.fit.rank > len(data.muscles) * 2 / 3:
        warnings.append(
            f"With {words.synergies(baseline.fit.rank)} in {len(data.muscles)} muscles, the baseline can "
            "make almost anything, so a new synergy is easily missed. Try fewer baseline synergies."
        )
    return ComparisonResult(
        titled(f"New synergies after {baseline.name or 'the baseline'}", settings),
        _lead(phases, confirmed, tallies),
        warnings,
        blocks,
        _methods(data, baseline, settings),
        measures,
        bool(confirmed),
        notes,
    )


def _by_phase(data: Gathered, names: Sequence[str], across: str) -> dict[str, list[Prepared]]:
    subjects = {one.labels.subject for one in data.sets if level_of(one.labels, across) == names[0]}
    by_phase = {
        name: [
            one
            for one in data.sets
            if level_of(one.labels, across) == name and one.labels.subject in subjects
        ]
        for name in names
    }
    by_phase = {name: people for name, people in by_phase.items() if people}
    if len(by_phase) < 2:
        raise InputError(
            f"Nobody has both {names[0] or 'the baseline'} and a later phase.",
            "New synergies are found against each person's own baseline.",
            "Choose another baseline, or check the subject labels under “Label trials…”.",
            place="study",
        )
    return by_phase


def _stability(baseline: Phase, demands: Demands) -> tuple[Table, list[str]]:
    people = [person for person in baseline.people if len(person.envelopes.episodes) > 1]
    scores = baseline_stability(movements_of(people), baseline.fit.rank, demands).tolist() if people else []
    rows = tuple(
        (person.labels.subject, 100 * score, score >= demands.each_person)
        for person, score in zip(people, scores, strict=True)
    )
    warnings = []
    if unstable := [subject for subject, _, stable in rows if not stable]:
        warnings.append(
            f"The baseline is not stable for {words.listed(unstable)}: synergies from its first part give "
            f"less than {words.percent(demands.each_person)} VAF on the rest, so new synergies may not be "
            "due to the intervention."
        )
    if len(people) < len(baseline.people):
        warnings.append("The baseline's stability cannot be checked for people with a single cycle.")
    return Table("Baseline stability", ("Person", "VAF of the later part (%)", "Stable"), rows), warnings


def _between_people(phases: Sequence[Phase], name: str) -> float | None:
    found = [
        p.fit.between_people()[p.synergies.index(name)]
        for p in phases
        if name in p.synergies and len(p.people) > 1
    ]
    return float(sum(found) / len(found)) if found else None


def _phases_table(phases: Sequence[Phase], demands: Demands) -> Table:
    columns = (
        "Phase",
        "People",
        "New synergies",
        "VAF without (%)",
        "VAF with (%)",
        "Worst cycle (%)",
        "Rule met",
    )
    rows: list[tuple[Cell, ...]] = [
        (
            phase.name,
            len(phase.people),
            len(phase.synergies) - len(phases[0].synergies),
            *(
                100 * float(v.min())
                for v in (phase.baseline_vaf, phase.fit.vaf, phase.fit.lowest_movement_vaf)
            ),
            phase.fit.meets(demands),
        )
        for phase in phases
    ]
    return Table("Phases (VAF of the person fitted worst)", columns, tuple(rows))


def _fit_warnings(phases: Sequence[Phase], demands: Demands, muscles: int) -> list[str]:
    found = {
        "The VAF limits were not reached in {}.": [p.name for p in phases if not p.fit.meets(demands)],
        "Two new synergies of {} fall in one cluster, and are averaged; try a higher cluster similarity.": [
            p.name for p in phases if len(set(p.synergies)) < len(p.synergies)
        ],
        "The fit had not settled when it stopped in {}.": [p.name for p in phases if not p.fit.converged],
        "There are as many synergies as muscles in {}, so nothing has been grouped; try lower VAF limits.": [
            p.name for p in phases if len(p.synergies) >= muscles
        ],
    }
    return [text.format(words.listed(names)) for text, names in found.items() if names]


def _lead(phases: Sequence[Phase], confirmed: Sequence[Phase], tallies: Sequence[NamedTally]) -> str:
    baseline, later = phases[0], phases[1:]
    start = (
        f"The baseline of {words.people(len(baseline.people))} is made of "
        f"{words.synergies(baseline.fit.rank)}"
    )
    by_rule = [phase.name for phase in later if phase.fit.rank]
    if not by_rule:
        return f"{start}, and every later phase is described well enough without a new one."
    if not any(one.tally.can_tell for one in tallies):
        return f"{start}. There are too few cycles to tell a new synergy from chance."
    if not confirmed:
        return (
            f"{start}, and nothing new appears beyond chance.{exceptions_in_words(tallies)} The VAF limits "
            f"alone would add synergies in {words.listed(by_rule, 3)}, as noise can make them do."
        )
    names = [phase.name for phase in confirmed]
    count = len({name for phase in confirmed for name in phase.synergies[baseline.fit.rank :]})
    where = "every later phase" if len(names) == len(later) > 1 else words.listed(names, 4)
    new = "1 new synergy appears" if count == 1 else f"{count} new synergies appear"
    people = counts_in_words([one for one in tallies if one.name in names])
    return f"{start}; {new} afterwards, in {where}. Something new is there beyond chance in {people}."


def _methods(data: Gathered, baseline: Phase, settings: Settings) -> str:
    rule = (
        f"VAF reached {settings['person_vaf']:g} % for every person and {settings['movement_vaf']:g} % for "
        "every cycle"
    )
    text = (
        f"After Oscari et al. (2016). {data.described} Each iteration of the factorization solved the pooled "
        f"weights, then each person's within ±{settings['leeway']} % of them. "
        + (
            f"The baseline had a fixed {words.synergies(settings['rank'])}. "
            if settings["rank"]
            else f"Baseline synergies were added until {rule}. "
        )
        + "Stability is the VAF on the rest of the baseline with weights from its first 57 %. In each later "
        f"phase the baseline weights were held and complementary synergies added until {rule}. These were "
        "clustered by k-means on the unit sphere (200 starts), with the fewest clusters that gave every "
        f"member a cosine of {settings['similarity']:g} with its centroid. Main muscles have a weight above "
        "0.35. Beyond the paper, a person has something new if a combination of muscles outside the span of "
        f"the baseline's synergies is worth {LEAST_NEW:g} points of VAF or more, and their cycles, dealt at "
        "random between the two phases within each direction (399 times), rarely give as much. The headline "
        "needs more such people than chance gives in any of the phases."
    )
    if settings["across"] == "visit":
        text += f" {GAINS_IN_WORDS}"
    period_s = cue_period_s(baseline.people, settings)
    if "movement" in settings and period_s > 0:
        text += f" Travel time is divided by a cue period of {period_s:.3g} s."
    return text
