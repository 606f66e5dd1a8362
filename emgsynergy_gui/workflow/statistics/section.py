"""The sentence, the plot, the tables, and everything that was left out."""

from collections.abc import Iterator, Sequence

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
    if question.covariate:
        title += f", allowing for {question.covariate}"
    return f"{title} ({question.person} only)" if question.person else title


def finding_section(
    finding: StatisticalAnswer,
    *,
    scope: str = "",
    notes: Sequence[str] = (),
    warnings: Sequence[str] = (),
    dropped: Sequence[str] = (),
    cycle_axis: str = "% of cycle",
) -> Section:
    """`scope` says which rows were kept; `notes`, `warnings` and `dropped` come from choosing those rows."""
    design, outcome = finding.design, finding.outcome
    blocks: list[Block] = [Paragraph(plain_sentence(finding), "lead" if outcome else "warning")]
    person = [ONE_PERSON.format(person=finding.question.person)] if finding.question.person else []
    cautions = [*finding.warnings, *person, *warnings] if outcome else []
    left_out = [*dropped, *(design.dropped if design else ())]
    if left_out:
        more = f" The table “Left out” lists {len(left_out) - 1} more." if len(left_out) > 1 else ""
        cautions.append(f"Left out: {left_out[0]}{more}")
    if cautions:
        blocks.append(Paragraph(" ".join(cautions), "warning"))
    if chart := finding_chart(finding, cycle_axis):
        blocks.append(chart)
    tables = outcome_tables(finding)
    blocks += tables[:1]
    if routine := [*_which_p(finding), *notes, *finding.notes]:
        blocks.append(Paragraph(" ".join(routine), "small"))
    if facts := _method(finding, scope):
        blocks.append(Facts(facts, "list"))
    blocks += [*tables[1:], *background_tables(finding)]
    if len(left_out) > 1:
        blocks.append(Table("Left out", ("What and why",), tuple((line,) for line in left_out)))
    return Section(finding_title(finding) + (f": {scope}" if scope else ""), tuple(blocks))


def lead_in(section: Section) -> str:
    """An answer's headline; blank if it has none."""
    return next((b.text for b in section.blocks if isinstance(b, Paragraph) and b.tone == "lead"), "")


def warnings_in(section: Section) -> tuple[str, ...]:
    """What must go wherever the answer's headline goes."""
    return tuple(b.text for b in section.blocks if isinstance(b, Paragraph) and b.tone == "warning")


def _which_p(finding: StatisticalAnswer) -> Iterator[str]:
    effects = finding.outcome.effects if finding.outcome else ()
    if any(effect.epsilon not in (None, 1) for effect in effects):
        yield "The corrected p is Greenhouse–Geisser's, and is the one to quote."
    if len(effects) > 1:
        yield f"Holm's p allows for testing {len(effects)} effects, and decides which of them are claimed."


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
