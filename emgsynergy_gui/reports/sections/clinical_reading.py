"""The clinical reading as key numbers, findings and tables, for the window and the report alike."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ...analysis.clinical.symmetry import chance_timing_similarity, chance_weight_similarity
from ...analysis.envelopes import resample
from ...analysis.factorization.matching import cosine_matrix
from ...analysis.muscles import muscle_name
from ...analysis.words import counted, listed
from ...charts.chart import INK, SIDE_COLORS
from ...charts.section import Block, Cell, Fact, Facts, Paragraph, Table, without_blank_columns
from ...workflow.clinical.findings import Finding, Reading, capitalised, pair_words, signed
from ...workflow.clinical.merged_groups import read_groups
from ...workflow.clinical.side_by_side import ShownLeg, side_by_side
from ...workflow.clinical.visits import Leg, Occasion, is_walking, timings
from ...workflow.muscles.timing import leg_timing
from ...workflow.synergies.names_and_colours import activation_cycles, common_rows
from ..figures.clinical import groups_chart
from .sentences import control_cautions, count_words, nothing_stands_out, percent

_MAIN_WEIGHT = 0.5  # of the synergy's largest
_MOST_MAIN_MUSCLES = 4
TERMS = {
    "Synergy": "A group of muscles that rise and fall together. Its weights say how much each muscle takes "
    "part, and its activation says when. Their number is given as the range that fits about equally well",
    "VAF": "Variance accounted for: the share of the EMG that the synergies reproduce",
    "tVAF1": "The share of the EMG that one synergy alone reproduces. The higher it is, the more the muscles "
    "act as one, and the simpler their control",
    "walk-DMC": "Dynamic motor control index in walking: 100 + 10 × (controls’ mean tVAF1 − tVAF1) / "
    "controls’ SD. Lower is simpler control",
    "Centre, width": "The mean time of an activation, and the share of the cycle that it spends above half "
    "its height",
}


def finding_list(findings: Sequence[Finding]) -> Facts:
    """Each claim with its evidence in smaller type, under the leg's name."""
    facts = (
        Fact("" if at else leg, f"{capitalised(found.words)}. {found.doubt}".strip(), found.evidence)
        for leg, own in groupby(findings, lambda found: found.leg)
        for at, found in enumerate(own)
    )
    return Facts(tuple(facts), "list")


def finding_blocks(reading: Reading) -> list[Block]:
    """Every finding, or that there is none; then what could not be judged."""
    legs = reading.occasion.legs
    blocks: list[Block] = [Paragraph(nothing_stands_out(reading), "lead")]
    if reading.findings:
        blocks = [Paragraph("What stands out", "heading"), finding_list(reading.findings)]
    notes = []
    if (
        reading.yardsticks
        and "controls" not in reading.yardsticks
        and any(is_walking(leg.result) for leg in legs)
    ):
        both = " in both legs" if len(legs) > 1 else ""
        notes.append(
            f"Without controls there is no norm for tVAF1, so simpler control{both} can go unnoticed."
        )
    timed = filter(None, (leg_timing(leg.project, leg.result) for leg in legs))
    if not reading.findings and (judged := dict.fromkeys(name for own in timed for name in own.judged)):
        notes.append(f"Early or prolonged activity is looked for only in the {listed(judged)}.")
    if notes:
        blocks.append(Paragraph(" ".join(notes), "small"))
    return blocks


def side_by_side_fact(label: str, legs: Sequence[Leg], values: Sequence[str], note: str) -> Fact:
    """One number for every side."""
    parts = tuple(
        Fact(leg.title, value, color=SIDE_COLORS[leg.result.labels.side] if leg.name else INK)
        for leg, value in zip(legs, values, strict=True)
    )
    return Fact(label, "", note, parts=parts)


def key_numbers(occasion: Occasion) -> tuple[Fact, ...]:
    """tVAF1, walk-DMC where there are controls, and the number of synergies."""
    legs = occasion.legs
    note = "Share of the EMG that one synergy explains. Higher is simpler control."
    facts = [side_by_side_fact("tVAF1", legs, [percent(leg.result.tvaf1) for leg in legs], note)]
    if scored := [(leg, leg.controls) for leg in legs if leg.controls]:
        scores = [f"{leg.controls.walk_dmc:.0f}" if leg.controls else "–" for leg in legs]
        whose = "Simulated controls" if "simulated" in scored[0][1].title.lower() else "Controls"
        note = f"{whose} have 100 ± 10. Lower is simpler control."
        if any(len(found.muscles) < len(leg.result.envelopes.muscles) for leg, found in scored):
            note += f" On {_numbers([len(found.muscles) for _, found in scored])} muscles in common."
        facts.append(side_by_side_fact("walk-DMC", legs, scores, note))
    muscles = _numbers([len(leg.result.envelopes.muscles) for leg in legs])
    note = f"Groups that work together, among {muscles} muscles."
    if any(leg.result.recipe.rank.rule == "fixed" for leg in legs):
        note += " The recipe fixes the number."
    if any(leg.result.rank != leg.result.choice.rank for leg in legs):
        note += f" Set by hand to {_numbers([leg.result.rank for leg in legs])}."
    return (*facts, side_by_side_fact("Synergies", legs, [count_words(leg.result) for leg in legs], note))


def _numbers(counts: Sequence[int]) -> str:
    return " and ".join(dict.fromkeys(map(str, counts)))


def key_numbers_table(occasions: Sequence[Occasion]) -> Table:
    rows = tuple(
        (
            occasion.title,
            leg.title,
            percent(leg.result.tvaf1),
            round(leg.controls.walk_dmc) if leg.controls else None,
            count_words(leg.result),
            len(leg.result.envelopes.muscles),
            len(leg.result.envelopes.episodes),
        )
        for occasion in occasions
        for leg in occasion.legs
    )
    columns = "Visit and condition", "Side", "tVAF1", "walk-DMC", "Synergies", "Muscles", "Cycles"
    return without_blank_columns(Table("Key numbers", columns, rows))


def main_muscles(leg: Leg, index: int) -> str:
    weights, muscles = leg.result.fit().weights[:, index], leg.result.envelopes.muscles
    rows = [row for row in np.argsort(-weights) if weights[row] >= _MAIN_WEIGHT * weights.max()]
    names = ", ".join(muscles[row].name for row in rows[:_MOST_MAIN_MUSCLES])
    return names + (f" and {len(rows) - _MOST_MAIN_MUSCLES} more" if len(rows) > _MOST_MAIN_MUSCLES else "")


def _whole_number(value: float) -> int | None:
    return round(value) if np.isfinite(value) else None


def synergy_tables(occasion: Occasion, title: str = "Synergies") -> list[Block]:
    """The synergies as they are drawn, and how alike those in one row are."""
    shown = side_by_side(occasion.legs)
    rows: list[tuple[Cell, ...]] = []
    for side in shown:
        leg = side.leg
        centres, widths = timings(leg.result, activation_cycles(leg.result).mean(axis=0))
        for style in filter(None, side.rows):
            timing = _whole_number(centres[style.index]), _whole_number(widths[style.index])
            rows.append((leg.name, style.name, main_muscles(leg, style.index), *timing))
    columns = "Side", "Synergy", "Main muscles", "Centre (%)", "Width (%)"
    sided = [side for side in shown if side.leg.name]
    table = without_blank_columns(Table(title, columns, tuple(rows)))
    return [table, *(_similarity_blocks(*sided) if len(sided) == 2 else ())]


def _similarity_blocks(first: ShownLeg, second: ShownLeg) -> list[Block]:
    results = first.leg.result, second.leg.result
    if not (common := common_rows(*results)):
        return []
    weights = [result.fit().weights[rows] for result, rows in zip(results, common, strict=True)]
    means = [resample(activation_cycles(result).mean(axis=0), 101) for result in results]
    of_weights, of_timing = cosine_matrix(*weights), cosine_matrix(means[0].T, means[1].T)
    chance = chance_weight_similarity(*weights)

    def timing(a: int, b: int) -> str:
        return f"{of_timing[a, b]:.2f} ({chance_timing_similarity(means[0][a], means[1][b]):.2f})"

    rows = tuple(
        (
            a.name,
            b.name,
            f"{of_weights[a.index, b.index]:.2f} ({chance:.2f})",
            timing(a.index, b.index),
        )
        for a, b in zip(first.rows, second.rows, strict=True)
        if a and b
    )
    columns = first.leg.title, second.leg.title, "Weights (chance)", "Timing (chance)"
    note = (
        "Cosine similarity; 1 is identical. Chance is what the best pairs reach with the muscles shuffled, "
        "or what the two activations give when one is shifted at random."
    )
    return [Table("How alike the sides are", columns, rows), Paragraph(note, "small")]


def group_blocks(occasion: Occasion) -> list[Block]:
    """What a finding of merged synergies rests on: the groups' activity, and how each two correlate."""
    chart = groups_chart(occasion)
    cells: dict[str, dict[str, Cell]] = {}
    for leg in occasion.legs:
        opposite, limits = occasion.opposite(leg), leg.project.study.reading_limits
        found = read_groups(leg.result, opposite.result if opposite else None, leg.controls, limits)
        for group in sorted(found, key=lambda group: group.pair):
            row = cells.setdefault(pair_words(group.pair, leg.result).capitalize(), {})
            row[leg.title or "Correlation"] = signed(group.correlation) + (
                " (merged)" if group.merged else ""
            )
            if group.yardstick == "controls" and group.usual is not None:
                row["Controls’ mean"] = signed(group.usual)
    if chart is None or not cells:
        return []
    columns = (*(leg.title or "Correlation" for leg in occasion.legs), "Controls’ mean")
    rows = tuple((pair, *(row.get(column, "") for column in columns)) for pair, row in cells.items())
    note = (
        "1 is in step, 0 is unrelated, and below 0 they take turns. Groups other than the calf normally "
        "overlap around foot strike."
    )
    table = Table("Correlation of the groups’ activity", ("Muscle groups", *columns), rows)
    return [chart, without_blank_columns(table), Paragraph(note, "small")]


def control_blocks(occasions: Sequence[Occasion]) -> list[Block]:
    """walk-DMC with what it rests on, or why it cannot be given."""
    legs = [(occasion, leg) for occasion in occasions for leg in occasion.legs]
    refusals = dict.fromkeys(str(leg.refusal) for _, leg in legs if leg.refusal)
    blocks: list[Block] = [Paragraph(text, "warning") for text in refusals]
    scored = [(occasion, leg, leg.controls) for occasion, leg in legs if leg.controls]
    if not scored:
        return blocks
    rows = tuple(
        (
            occasion.title,
            leg.name,
            f"{len(found.muscles)} of {len(leg.result.envelopes.muscles)}",
            f"{100 * found.tvaf1:.1f}",
            f"{100 * found.control_tvaf1.mean():.1f} ± {100 * found.control_tvaf1.std(ddof=1):.1f}",
            f"{counted(found.people, 'person', 'people')}, {counted(len(found.legs), 'leg')}",
            round(found.walk_dmc),
        )
        for occasion, leg, found in scored
    )
    columns = "Visit", "Side", "Muscles", "tVAF1 (%)", "Controls’ tVAF1 (%)", "Controls", "walk-DMC"
    name = scored[0][2].title
    title = "Against the controls" + f" ({name})" * (name.casefold() != "controls")
    blocks.append(without_blank_columns(Table(title, columns, rows)))
    notes = [
        "Below 100, one synergy explains more of the activity than in the controls; 10 points are one SD."
    ]
    if any(len(found.muscles) < len(leg.result.envelopes.muscles) for _, leg, found in scored):
        notes.append("tVAF1 was recomputed for everyone on the muscles in common.")
    pairs = (
        pair for _, _, found in scored for pair in zip(found.muscles, found.control_muscles, strict=True)
    )
    if loose := {f"{muscle_name(a)} with their {muscle_name(b)}".lower() for a, b in pairs if a != b}:
        notes.append(f"Paired with the controls: {listed(sorted(loose))}.")
    if any(found.is_control for _, _, found in scored):
        notes.append("This person is one of the controls, and was left out of them here.")
    if single := max(found.single_cycle_legs for _, _, found in scored):
        notes.append(f"Left out for having a single cycle: {counted(single, 'control leg')}.")
    return [*blocks, Paragraph(" ".join([*notes, *control_cautions([leg for _, leg in legs])]), "small")]
