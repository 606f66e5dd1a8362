"""A person's change from visit to visit, for the window and the report alike."""

from collections.abc import Sequence
from dataclasses import replace

from ...analysis.words import visit_title
from ...charts.section import Block, Cell, Paragraph, Table, without_blank_columns
from ...workflow.clinical.visits import LegChange
from ..figures.clinical import visits_chart
from .sentences import count_words, visit_name


def change_table(found: LegChange) -> Table:
    before, after = found.before.result, found.after.result
    rows: list[tuple[Cell, ...]] = []
    for measured in (measured for measured in found.measured if measured.synergy is None):
        change, digits = measured.change, measured.digits
        verdict = ""
        if change.limit is not None:
            verdict = f"{'Over' if change.beyond_variation else 'Within'} {change.limit:g} points"
        difference = f"{change.difference:+z.{digits}f}".replace("-", "−") if change.difference else "0"
        rows.append(
            (
                measured.measure,
                f"{change.before:.{digits}f}",
                f"{change.after:.{digits}f}",
                difference,
                verdict,
            )
        )
    rows += [
        ("Number of synergies", count_words(before), count_words(after), "", ""),
        ("Cycles used", str(len(before.envelopes.episodes)), str(len(after.envelopes.episodes)), "", ""),
    ]
    visits = f"{visit_name(found.before)} to {visit_name(found.after)}"
    title = " · ".join(filter(None, (found.after.title, visits, after.labels.condition)))
    earlier, later = visit_title(before.labels.visit), visit_title(after.labels.visit)
    columns = "Measure", earlier or "Before", later or "After", "Change", "Limit"
    return without_blank_columns(Table(title, columns, tuple(rows)))


def change_blocks(changes: Sequence[LegChange]) -> list[Block]:
    """For the sides of one visit: a table each, what the limit means, and the activations at both visits."""
    compared = [found for found in changes if found.muscles]
    blocks: list[Block] = [*map(change_table, changes)]
    notes = []
    if any(measured.change.limit is not None for found in compared for measured in found.measured):
        notes.append(
            "Of these measures only tVAF1 is judged. Its limit is meant to cover the difference between two "
            "walks of one session; another day also brings other electrode positions and often another speed."
        )
    if len(compared) < len(changes):
        notes.append("Where tVAF1 is missing, the visits have too few muscles in common to compare.")
    sizes = ((c.muscles, len(leg.result.envelopes.muscles)) for c in compared for leg in (c.before, c.after))
    if any(common < own for common, own in sizes):
        notes.append("The visits’ muscles differ: tVAF1 uses those in common, but the other numbers do not.")
    if notes:
        blocks.append(Paragraph(" ".join(notes), "small"))
    if compared:
        title = f"Activations at {visit_name(compared[0].after)} and at the visit before"
        blocks.append(replace(visits_chart(compared), title=title))
    return blocks
