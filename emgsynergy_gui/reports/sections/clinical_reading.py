"""The clinical reading as key numbers and tables, for the window and the report alike."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...analysis.clinical.merging import Merge
from ...analysis.words import counted
from ...charts.chart import INK, SIDE_COLORS
from ...charts.section import Block, Cell, Fact, Paragraph, Table, without_blank_columns
from ...workflow.clinical.visits import Leg, LegChange, Measured, Occasion, timings
from ...workflow.synergies.names_and_colours import activation_cycles
from .sentences import describe_change, describe_occasion, percent, visit_name

_MAIN_WEIGHT = 0.5  # of the synergy's largest
_MOST_MAIN_MUSCLES = 4
TERMS = {
    "Synergy": "A group of muscles that rise and fall together. Its weights say how much each muscle takes "
    "part, and its activation says when",
    "VAF, tVAF1": "Variance accounted for: the share of the EMG that the synergies reproduce. tVAF1 is the "
    "share that one synergy alone reproduces; the higher it is, the more the muscles act as one",
    "Centre, width": "The mean time of an activation, and the share of the cycle that it spends above half "
    "its height",
    "walk-DMC": "Dynamic motor control index in walking: 100 + 10 × (controls’ mean tVAF1 − tVAF1) / "
    "controls’ SD",
}


def summary_points(occasion: Occasion, changes: Sequence[LegChange]) -> list[Block]:
    sentences = describe_occasion(occasion)
    sentences += [describe_change(found) for found in changes if found.after in occasion.legs]
    return [Paragraph("Summary", "heading"), *(Paragraph(text, "point") for text in sentences)]


def key_numbers(occasion: Occasion) -> tuple[Fact, ...]:
    """Each number for every side, in one tile."""
    legs = occasion.legs

    def tile(label: str, values: Sequence[str], note: str) -> Fact:
        sides = tuple(
            Fact(leg.name, value, color=SIDE_COLORS[leg.result.labels.side] if leg.name else INK)
            for leg, value in zip(legs, values, strict=True)
        )
        return Fact(label, "", note, parts=sides)

    muscles = " and ".join(dict.fromkeys(str(len(leg.result.envelopes.muscles)) for leg in legs))
    chosen = any(leg.result.rank != leg.result.choice.rank for leg in legs)
    facts = [
        tile(
            "Synergies",
            [str(leg.result.rank) for leg in legs],
            "Chosen by hand" if chosen else f"From {muscles} muscles",
        ),
        tile("tVAF1", [percent(leg.result.tvaf1) for leg in legs], "Explained by one synergy"),
    ]
    if controls := next((leg.controls for leg in legs if leg.controls), None):
        scores = [f"{leg.controls.walk_dmc:.0f}" if leg.controls else "–" for leg in legs]
        note = "Simulated controls: 100" if "simulated" in controls.title.lower() else "Controls: 100 ± 10"
        facts.append(tile("walk-DMC", scores, note))
    else:
        facts.append(
            tile("VAF", [percent(leg.result.fit().vaf) for leg in legs], "Explained by all synergies")
        )
    if symmetry := occasion.symmetry:
        parts = Fact("Weights", f"{symmetry.weights:.2f}"), Fact("Timing", f"{symmetry.activations:.2f}")
        facts.append(Fact("Left–right similarity", "", "1 is identical", parts=parts))
    return tuple(facts)


def main_muscles(leg: Leg, index: int) -> str:
    weights, muscles = leg.result.fit().weights[:, index], leg.result.envelopes.muscles
    rows = [row for row in np.argsort(-weights) if weights[row] >= _MAIN_WEIGHT * weights.max()]
    names = ", ".join(muscles[row].name for row in rows[:_MOST_MAIN_MUSCLES])
    return names + (f" and {len(rows) - _MOST_MAIN_MUSCLES} more" if len(rows) > _MOST_MAIN_MUSCLES else "")


def _whole_number(value: float) -> int | None:
    return round(value) if np.isfinite(value) else None


def synergy_table(occasion: Occasion, title: str = "Synergies") -> Table:
    pairs = occasion.symmetry.pairs if occasion.symmetry else ()
    alike = {(side, getattr(p, side.lower())): p.weights for p in pairs for side in ("Left", "Right")}
    rows: list[tuple[Cell, ...]] = []
    for leg in occasion.legs:
        centres, widths = timings(leg.result, activation_cycles(leg.result).mean(axis=0))
        for style in leg.styles:
            timing = _whole_number(centres[style.index]), _whole_number(widths[style.index])
            rows.append(
                (
                    leg.name,
                    style.name,
                    main_muscles(leg, style.index),
                    *timing,
                    alike.get((leg.name, style.index)),
                )
            )
    columns = "Side", "Synergy", "Main muscles", "Centre (%)", "Width (%)", "Left–right similarity"
    return without_blank_columns(Table(title, columns, tuple(rows)))


def _regrouping_rows(occasion: Occasion) -> Iterator[tuple[Cell, ...]]:
    def row(
        leg: Leg, finding: str, against: str, whole: str, names: Sequence[str], merge: Merge
    ) -> tuple[Cell, ...]:
        parts = ", ".join(
            f"{name} ({share:.2f})" for name, share in zip(names, merge.coefficients, strict=True)
        )
        return leg.name, finding, against, whole, parts, merge.similarity

    for leg, other, merge in occasion.merges:
        names = [other.synergy_name(part) for part in merge.parts]
        yield row(leg, "Merged", f"{other.name} side", leg.synergy_name(merge.whole), names, merge)
    for leg in occasion.legs:
        if controls := leg.controls:
            for merge in controls.merges:
                names = [controls.names[part] for part in merge.parts]
                yield row(leg, "Merged", controls.title, leg.synergy_name(merge.whole), names, merge)
            for merge in controls.fractions:
                names = [leg.synergy_name(part) for part in merge.parts]
                yield row(leg, "Fractionated", controls.title, controls.names[merge.whole], names, merge)


def regrouping_blocks(occasion: Occasion, title: str = "Merging and fractionation") -> list[Block]:
    against = ["the other side"] * bool(occasion.symmetry) + ["the controls"] * any(
        leg.controls for leg in occasion.legs
    )
    if rows := tuple(_regrouping_rows(occasion)):
        columns = "Side", "Finding", "Against", "Whole", "Parts (coefficient)", "Similarity"
        blocks: list[Block] = [without_blank_columns(Table(title, columns, rows))]
        if occasion.merges:
            blocks.append(
                Paragraph(
                    "What is merged on one side is, seen from there, fractionated on the other.", "small"
                )
            )
        return blocks
    if not against:
        return []
    return [
        Paragraph(title, "heading"),
        Paragraph(f"No synergy is merged or fractionated against {' or '.join(against)}."),
    ]


def control_blocks(occasions: Sequence[Occasion]) -> list[Block]:
    """walk-DMC with what it rests on, or why it cannot be given."""
    legs = [(occasion, leg) for occasion in occasions for leg in occasion.legs]
    blocks: list[Block] = [
        Paragraph(text, "warning")
        for text in dict.fromkeys(str(leg.refusal) for _, leg in legs if leg.refusal)
    ]
    scored = [(occasion, leg, leg.controls) for occasion, leg in legs if leg.controls]
    if not scored:
        return blocks
    rows = tuple(
        (
            occasion.title,
            leg.name,
            f"{len(found.muscles)} of {len(leg.result.envelopes.muscles)}",
            100 * found.tvaf1,
            f"{100 * found.control_tvaf1.mean():.1f} ± {100 * found.control_tvaf1.std(ddof=1):.1f}",
            f"{counted(found.people, 'person', 'people')}, {counted(len(found.control_tvaf1), 'leg')}",
            round(found.walk_dmc),
        )
        for occasion, leg, found in scored
    )
    columns = "Visit", "Side", "Muscles", "tVAF1 (%)", "Controls’ tVAF1 (%)", "Controls", "walk-DMC"
    blocks.append(without_blank_columns(Table(f"Against {scored[0][2].title}", columns, rows)))
    notes = [
        "Below 100, one synergy explains more of the activity than in the controls; 10 points are one SD."
    ]
    if any(len(found.muscles) < len(leg.result.envelopes.muscles) for _, leg, found in scored):
        notes.append("tVAF1 was recomputed for everyone on the muscles in common.")
    if any(found.is_control for _, _, found in scored):
        notes.append("This person is one of the controls, and was left out of them here.")
    if min(found.people for _, _, found in scored) < 10:
        notes.append("With fewer than 10 controls, their SD and therefore the score are uncertain.")
    return [*blocks, Paragraph(" ".join(notes), "small")]


def measure_name(found: LegChange, measured: Measured) -> str:
    fewer = min(found.before.result.rank, found.after.result.rank)
    return {
        "tvaf1": "tVAF1 (%)",
        "vaf": f"VAF of {counted(fewer, 'synergy', 'synergies')} (%)",
        "weights": "Similarity of weights",
        "centre": "Centre (% of cycle)",
        "width": "Width (% of cycle)",
    }[measured.measure]


def change_title(found: LegChange) -> str:
    labels = found.after.result.labels
    visits = f"{visit_name(found.before)} to {visit_name(found.after)}"
    return " · ".join(filter(None, (found.after.name, visits, labels.condition)))


def change_table(found: LegChange) -> Table:
    before, after = found.before.result, found.after.result
    order = [None, *(style.index for style in found.after.styles)]
    rows: list[tuple[Cell, ...]] = [
        ("All", "Cycles used", len(before.envelopes.episodes), len(after.envelopes.episodes), "", "", ""),
        ("All", "Number of synergies", before.rank, after.rank, "", "", ""),
    ]
    for measured in sorted(found.measured, key=lambda measured: order.index(measured.synergy)):
        change = measured.change
        name = "All" if measured.synergy is None else found.after.synergy_name(measured.synergy)
        verdict = {True: "Beyond variation", False: "Within variation", None: "Too few cycles"}[
            change.beyond_variation
        ]
        if measured.measure == "weights":
            cells = (
                "",
                f"{change.after:.2f}",
                "",
                "" if change.limit is None else f"down to {1 - change.limit:.2f}",
            )
        else:
            limit = "" if change.limit is None else f"± {change.limit:.1f}"
            cells = (
                f"{change.before:.1f}",
                f"{change.after:.1f}",
                f"{change.difference:+z.1f}".replace("-", "−"),
                limit,
            )
        rows.append((name, measure_name(found, measured), *cells, verdict))
    visits = (
        leg.result.labels.visit or word for leg, word in ((found.before, "Before"), (found.after, "After"))
    )
    return Table(
        change_title(found),
        ("Synergy", "Measure", *visits, "Change", "Own variation", "Reading"),
        tuple(rows),
    )


def change_note(changes: Sequence[LegChange]) -> Paragraph:
    text = (
        "Own variation is the range that holds about 95 % of this person’s single cycles within a visit. It "
        "leaves out differences between days, such as electrode position and walking speed, so a change "
        "beyond it need not be a change in the person."
    )
    sizes = ((c.muscles, len(leg.result.envelopes.muscles)) for c in changes for leg in (c.before, c.after))
    if any(common < own for common, own in sizes):
        text += " The visits’ muscles differ: tVAF1 and weights use those in common, but the counts do not."
    return Paragraph(text, "small")
