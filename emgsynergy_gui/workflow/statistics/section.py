"""The sentence, the plot, the tables, and everything that was left out."""

from collections.abc import Sequence

from ...analysis.statistics.answer import StatisticalAnswer
from ...analysis.statistics.assumptions import Check
from ...analysis.statistics.sentence import plain_sentence
from ...analysis.words import listed
from ...charts.section import Block, Fact, Facts, Paragraph, Section, Table
from .figures import finding_chart
from .tables import background_tables, outcome_tables

ONE_PERSON = (
    "This compares the cycles of {person} and applies to that person only. Cycles from one day are more "
    "alike than cycles from different days, so part of a difference between visits may come from placing the "
    "electrodes again."
)


def finding_title(finding: StatisticalAnswer) -> str:
    question = finding.question
    title = question.value
    if question.against:
        title += f" against {question.against}"
    elif question.factors:
        title += f" by {listed(question.factors)}"
    return f"{title} ({question.person} only)" if question.person else title


def finding_section(
    finding: StatisticalAnswer,
    *,
    scope: str = "",
    notes: Sequence[str] = (),
    dropped: Sequence[str] = (),
    cycle_axis: str = "% of cycle",
) -> Section:
    """`scope` says which rows were kept; `notes` and `dropped` come from before the table was made."""
    design, outcome = finding.design, finding.outcome
    blocks: list[Block] = [Paragraph(plain_sentence(finding), "lead" if outcome else "warning")]
    if finding.question.person and outcome:
        blocks.append(Paragraph(ONE_PERSON.format(person=finding.question.person), "warning"))
    left_out = [*dropped, *(design.dropped if design else ())]
    if left_out:
        more = f" And {len(left_out) - 1} more, listed below." if len(left_out) > 1 else ""
        blocks.append(Paragraph(f"Left out: {left_out[0]}{more}", "warning"))
    if chart := finding_chart(finding, cycle_axis):
        blocks.append(chart)
    tables = outcome_tables(finding)
    blocks += tables[:1]
    if outcome and any(effect.epsilon not in (None, 1) for effect in outcome.effects):
        blocks.append(Paragraph("The corrected p is Greenhouse–Geisser's, and is the one to quote.", "small"))
    if facts := _method(finding, scope):
        blocks.append(Facts(facts, "list"))
    blocks += [Paragraph(note, "point") for note in (*notes, *finding.notes)]
    blocks += [*tables[1:], *background_tables(finding)]
    if len(left_out) > 1:
        blocks.append(Table("Left out", ("What and why",), tuple((line,) for line in left_out)))
    return Section(finding_title(finding) + (f": {scope}" if scope else ""), tuple(blocks))


def _assumptions(checks: Sequence[Check]) -> str:
    names = {check.assumption: check.assumption[0].lower() + check.assumption[1:] for check in checks}
    doubtful = [name for key, name in names.items() if any(c.doubtful for c in checks if c.assumption == key)]
    fine = [name for name in names.values() if name not in doubtful]
    verdicts = ("Doubtful", doubtful), ("Not contradicted", fine)
    return " ".join(f"{verdict}: {listed(found, 4)}." for verdict, found in verdicts if found)


def _method(finding: StatisticalAnswer, scope: str) -> tuple[Fact, ...]:
    facts = [Fact("Design", finding.design.describe())] if finding.design else []
    if scope:
        facts.append(Fact("Kept", f"{scope}."))
    if finding.checks:
        facts.append(Fact("Assumptions", _assumptions(finding.checks)))
    if finding.test:
        facts.append(Fact("Test", f"{finding.test_name}.", finding.why))
    return tuple(facts)
