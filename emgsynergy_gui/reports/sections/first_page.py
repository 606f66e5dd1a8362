"""The clinical report's first page, which stands alone."""

from collections.abc import Sequence

from ...analysis.words import counted, listed
from ...charts.section import Block, Fact, Facts, Paragraph, Section
from ...project.electrodes import screen
from ...project.study import Study, Trial
from ...workflow.clinical.visits import LegChange, Occasion
from ...workflow.importing.labelling import visit_dates
from ..figures.clinical import both_sides_chart
from ..report import ReportOptions
from .clinical_reading import key_numbers, summary_points

_MOST_CAUTIONS = 3
_MOST_COMMENT_LINES = 6
_LINE_LETTERS = 110
_COMMENTS = "Clinician’s comments"


def first_pages(
    study: Study,
    shown: Occasion,
    trials: Sequence[Trial],
    changes: Sequence[LegChange],
    incomplete: bool,
    options: ReportOptions,
) -> list[Section]:
    """One page, followed by the comments if they are too long for it."""
    wanted = not options.anonymous and "comments" not in options.left_out
    comment = study.comments.get(shown.labels.subject, "").strip() if wanted else ""
    long = sum(len(line) // _LINE_LETTERS + 1 for line in comment.splitlines()) > _MOST_COMMENT_LINES
    blocks: list[Block] = [
        _who_and_when(study, shown, trials, options.anonymous),
        Facts(key_numbers(shown), "numbers"),
        both_sides_chart(shown),
        *summary_points(shown, changes),
        *_cautions(shown, incomplete),
    ]
    if comment:
        blocks += [Paragraph(_COMMENTS, "heading"), Paragraph("See the next page." if long else comment)]
    if not options.anonymous:
        blocks.append(
            Facts(tuple(Fact(label, "") for label in ("Reviewed by", "Signature", "Date")), "signature")
        )
    return [Section("", tuple(blocks), "own"), *[Section(_COMMENTS, (Paragraph(comment),))] * long]


def _who_and_when(study: Study, shown: Occasion, trials: Sequence[Trial], anonymous: bool) -> Facts:
    used = [trial for trial in trials if any(trial.id in leg.result.trial_ids for leg in shown.legs)]
    days = sorted({trial.recorded_on for trial in used} - {""})
    when = " to ".join(dict.fromkeys(days[:1] + days[-1:])) or "Date not in the files"
    earlier = {trial.visit for trial in trials} - {shown.labels.visit}
    others = [visit or "unnamed" for visit in visit_dates(study, shown.labels.subject) if visit in earlier]
    also = (
        f"Also in this report: {listed(others) if len(others) < 3 else counted(len(others), 'other visit')}"
    )
    cycles = ", ".join(
        f"{len(leg.result.envelopes.episodes)} {leg.name.lower()}".strip() for leg in shown.legs
    )
    rejected = sum(len(leg.result.rejected) for leg in shown.legs)
    facts = (
        Fact("Recorded", "Left out" if anonymous else when, also if others else ""),
        Fact("Cycles used", cycles, f"From {counted(len(used), 'trial')}; {rejected or 'none'} left out"),
        _data_quality(study, shown, used),
    )
    return Facts(facts)


def _data_quality(study: Study, shown: Occasion, trials: Sequence[Trial]) -> Fact:
    channels = [channel for trial in trials for channel in screen(study, trial).channels]
    left_out = [channel.name for leg in shown.legs for channel in leg.result.left_out]
    used = sum(len(leg.result.envelopes.muscles) for leg in shown.legs)
    sides = {leg.result.labels.side for leg in shown.legs}
    doubtful = dict.fromkeys(
        c.name for c in channels if c.verdict != "good" and c.used and c.info.side in sides
    )
    kinds = (
        ("Left out", left_out),
        ("Used despite a warning", [name for name in doubtful if name not in left_out]),
    )
    notes = [
        f"{words}: {', '.join(names) if len(names) <= 3 else counted(len(names), 'channel')}."
        for words, names in kinds
        if names
    ]
    passed = "All passed the electrode check." if channels else "The electrodes could not be checked."
    return Fact("Data quality", f"{used} of {used + len(left_out)} channels used", " ".join(notes) or passed)


def _cautions(shown: Occasion, incomplete: bool) -> list[Block]:
    concerns: dict[str, list[str]] = {}
    for leg in shown.legs:
        refusal = [f"{leg.refusal.headline} {leg.refusal.cause}"] if leg.refusal else []
        for text in (*leg.result.cautions, *refusal, *leg.result.notes):
            concerns.setdefault(text, []).append(leg.name)
    cautions = ["Some of this person’s recordings could not be analysed."] * incomplete
    for text, sides in concerns.items():
        cautions.append(f"{sides[0]}: {text}" if sides[0] and len(sides) < len(shown.legs) else text)
    if len(cautions) > _MOST_CAUTIONS:
        cautions[_MOST_CAUTIONS:] = [f"And {counted(len(cautions) - _MOST_CAUTIONS, 'more caution')}."]
    return [Paragraph(" ".join(cautions), "warning")] if cautions else []
