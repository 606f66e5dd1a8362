"""The Synergies panel's pages of detail: the clinical reading, each muscle's fit, and reliability."""

from collections.abc import Sequence
from dataclasses import replace

from ...analysis.clinical.symmetry import chance_space_similarity, chance_weight_similarity
from ...analysis.errors import InputError
from ...analysis.factorization.cross_checks import cross_checks
from ...analysis.factorization.rank_rules import RULE_NAMES, choose_rank
from ...analysis.progress import Progress, no_progress, part_of
from ...charts.section import Block, Cell, Fact, Facts, Paragraph, Section, Table
from ...project.people import leg_title
from ...project.project import Project
from ...project.results import Result
from ...workflow.clinical.blends import blends_of
from ...workflow.clinical.findings import reading_of
from ...workflow.clinical.trend import trend_of
from ...workflow.clinical.visits import Occasion, changes_over, occasions_of
from ...workflow.synergies.names_and_colours import synergy_styles
from ..figures.clinical import envelopes_chart, trend_chart
from ..figures.fit import muscle_fit_table, reconstruction_chart
from ..figures.tuning import tuning_section
from .change import change_blocks
from .clinical_reading import TERMS, control_blocks, finding_blocks, group_blocks, synergy_tables
from .sentences import visit_name

_STABLE = 0.95


def _heading(project: Project, result: Result) -> list[Block]:
    title = leg_title(project.study, result.labels.subject, result.labels.side)
    return [Paragraph(title, "heading")] if title else []


def _occasion_of(occasions: Sequence[Occasion], result: Result) -> Occasion:
    return next(one for one in occasions if one.labels == replace(result.labels, side=None))


def reading_section(project: Project, results: Sequence[Result], progress: Progress = no_progress) -> Section:
    """The clinical reading of the visit that these results belong to."""
    occasions = occasions_of(project, results[0].labels.subject)
    occasion, changes = _occasion_of(occasions, results[0]), changes_over(occasions)
    reading = reading_of(occasion, changes)
    progress(0.5, "")
    blocks = finding_blocks(reading)
    if later := [found.after for found in changes if found.before in occasion.legs]:
        blocks.append(Paragraph(f"Select {visit_name(later[0])} to see what has changed since.", "small"))
    if trend := trend_of(occasions, occasion.labels.condition):
        blocks.append(trend_chart(trend))
    blocks += [*change_blocks(reading.changes), *control_blocks([occasion])]
    blocks += group_blocks(occasion) or [replace(envelopes_chart(occasion), title="Muscle activity")]
    terms = Facts(tuple(Fact(*term) for term in TERMS.items()), "list")
    return Section("", (*blocks, *synergy_tables(occasion), Paragraph("Terms", "heading"), terms))


def _blend_blocks(occasion: Occasion) -> list[Block]:
    if not (occasion.symmetry or any(leg.controls for leg in occasion.legs)):
        return []
    rows = tuple(
        (
            f"{blend.whose}: {blend.whole}",
            f"{blend.parts_of}: " + "; ".join(f"{name} ({share:.2f})" for name, share in blend.parts),
            f"{blend.similarity:.2f} ({blend.chance:.2f})",
        )
        for blend in blends_of(occasion)
    )
    title = "Blends of weights (merging and fractionation, for research)"
    if not rows:
        return [
            Paragraph(title, "heading"),
            Paragraph("No synergy’s weights are a blend of the other side’s or the controls’."),
        ]
    note = (
        "Each synergy’s weights were fitted as a non-negative blend of the other set’s, at each side’s own "
        "count. Healthy legs often show such blends, so they are no finding. Chance is with the muscles "
        "shuffled."
    )
    return [
        Table(title, ("Synergy", "Is a blend of (coefficient)", "Similarity (chance)"), rows),
        Paragraph(note, "small"),
    ]


def muscles_section(project: Project, results: Sequence[Result], progress: Progress = no_progress) -> Section:
    blocks: list[Block] = []
    for done, result in enumerate(results):
        progress(done / len(results), "")
        chart = reconstruction_chart(result, synergy_styles(project, result))
        blocks += [*_heading(project, result), chart, muscle_fit_table(result)]
    measures = (
        "VAF (variance accounted for) is the share of a muscle’s signal that is reproduced. R² is the same "
        "share of its variation about its own mean. NRMSE is the root-mean-square error over its range."
    )
    return Section("", (*blocks, Paragraph(measures, "small")))


def tunings_section(project: Project, results: Sequence[Result], progress: Progress = no_progress) -> Section:
    blocks: list[Block] = []
    for done, result in enumerate(results):
        progress(done / len(results), "")
        if section := tuning_section(project, result):
            blocks += [*_heading(project, result), *section.blocks]
    return Section("", tuple(blocks))


def rules_table(result: Result, progress: Progress = no_progress) -> Table:
    rows: list[tuple[Cell, ...]] = []
    envelopes = result.envelopes
    rules = [rule for rule in RULE_NAMES if rule != "fixed" or rule == result.choice.rule]
    for done, rule in enumerate(rules):
        progress(done / len(rules), "")
        name = RULE_NAMES[rule] + (" (this recipe)" if rule == result.choice.rule else "")
        try:
            choice = choose_rank(envelopes.values, envelopes.lengths, result.fits, result.recipe, rule)
            rows.append((name, choice.rank if choice.met else "none", choice.explanation))
        except InputError as error:
            rows.append((name, "none", error.headline))
    return Table("How many synergies each rule would choose", ("Rule", "Synergies", "Why"), tuple(rows))


def _stability(result: Result) -> Paragraph:
    stability, restarts = result.fit().stability, result.recipe.factorization.restarts
    if stability is None:
        return Paragraph("There was no second restart with which to compare these weights.")
    verdict, weights = "Other weights fit almost as well", result.fit().weights
    if stability >= _STABLE:
        verdict = "The weights do not depend on where the search began"
    text = (
        f"{verdict}: over {restarts} random restarts, their similarity to the best fit is {stability:.2f} "
        f"(1 is identical; chance gives {chance_weight_similarity(weights, weights):.2f})."
    )
    return Paragraph(text, "lead" if stability >= _STABLE else "warning")


def _solver_table(result: Result) -> Table:
    rows = tuple(
        (
            fit.rank,
            float(fit.vaf),
            float(fit.r2),
            fit.stability,
            fit.iterations,
            "yes" if fit.converged else "no",
        )
        for fit in result.fits
    )
    return Table(
        "Fit and stability",
        ("Synergies", "VAF", "R²", "Similarity across restarts", "Iterations", "Converged"),
        rows,
    )


def _cross_checks(project: Project, result: Result) -> list[Block]:
    envelopes, styles = result.envelopes, synergy_styles(project, result)
    try:
        checks = cross_checks(envelopes.values, envelopes.lengths, result.fit(), result.recipe)
    except InputError as error:
        return [Paragraph(f"No cross-check with other methods. {error}", "small")]
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            check.name if check.converged else f"{check.name} (did not settle)",
            float(check.r2),
            float(check.subspace_similarity),
            *(float(check.similarities[style.index]) for style in styles),
        )
        for check in checks
    )
    weights = result.fit().weights
    chance_space = chance_space_similarity(weights)
    columns = ("Method", "R²", "Same muscle space", *(style.name for style in styles))
    note = (
        "Similarities run from 0 to 1. The muscle space is the number to read: these methods allow negative "
        "weights, so single synergies can differ even where the methods agree. With the muscles shuffled, "
        f"single synergies match at {chance_weight_similarity(weights, weights):.2f}, and the space at "
        f"{chance_space:.2f}."
    )
    return [Table("Do other methods find the same synergies?", columns, rows), Paragraph(note, "small")]


def reliability_section(
    project: Project, results: Sequence[Result], progress: Progress = no_progress
) -> Section:
    blocks: list[Block] = []
    for done, result in enumerate(results):
        step = part_of(progress, done / len(results), (done + 1) / len(results))
        blocks += [*_heading(project, result), _stability(result), rules_table(result, step)]
        blocks += [*_cross_checks(project, result), _solver_table(result)]
    occasion = _occasion_of(occasions_of(project, results[0].labels.subject), results[0])
    return Section("", (*blocks, *_blend_blocks(occasion)))
