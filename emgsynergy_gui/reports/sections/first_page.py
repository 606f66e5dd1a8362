"""The clinical report's first page, which stands alone."""

from collections.abc import Sequence
from statistics import fmean

from ...analysis.words import counted, listed, visit_title
from ...charts.section import Block, Fact, Facts, Paragraph, Section
from ...project.electrodes import screen
from ...project.people import person_of, visit_date, visit_of, visits_in_order
from ...project.project import Project
from ...project.study import Study, Trial
from ...workflow.clinical.findings import Reading
from ...workflow.clinical.visits import Occasion
from ...workflow.muscles.measures import stride_measures
from ..figures.clinical import both_sides_chart
from ..report import ReportOptions
from .clinical_reading import finding_blocks, key_numbers
from .sentences import doubtful_words, reading_cautions

_MOST_CAUTIONS = 4
_MOST_COMMENT_LINES = 6
_LINE_LETTERS = 110
_LONGEST_REASON = 50
_COMMENTS = "Clinician’s comments"
_AFFECTED = {"left": "Left", "right": "Right", "both": "Both", "none": "Neither"}


def first_pages(
    project: Project, reading: Reading, trials: Sequence[Trial], options: ReportOptions
) -> list[Section]:
    """One page, followed by the comments if they are too long for it. `trials` are all those reported."""
    study, shown = project.study, reading.occasion
    wanted = not options.anonymous and "comments" not in options.left_out
    comment = visit_of(study, shown.labels.subject, shown.labels.visit).comments.strip() if wanted else ""
    long = sum(len(line) // _LINE_LETTERS + 1 for line in comment.splitlines()) > _MOST_COMMENT_LINES
    blocks: list[Block] = [
        *_person(study, shown, options.anonymous),
        _recording(project, shown, trials, options.anonymous),
        Facts(key_numbers(shown), "numbers"),
        *finding_blocks(reading),
        *_cautions(project, reading, trials),
        both_sides_chart(shown),
    ]
    if comment:
        blocks += [Paragraph(_COMMENTS, "heading"), Paragraph("See the next page." if long else comment)]
    if not options.anonymous:
        blocks.append(
            Facts(tuple(Fact(label, "") for label in ("Reviewed by", "Signature", "Date")), "signature")
        )
    return [Section("", tuple(blocks), "own"), *[Section(_COMMENTS, (Paragraph(comment),))] * long]


def _person(study: Study, shown: Occasion, anonymous: bool) -> list[Block]:
    """What was entered about the person and the visit. An anonymous report keeps only the affected side."""
    person = person_of(study, shown.labels.subject)
    visit = visit_of(study, shown.labels.subject, shown.labels.visit)
    details = {
        "ID": person.code,
        "Year of birth": str(person.birth_year or ""),
        "Diagnosis": person.diagnosis,
        "Affected side": _AFFECTED.get(person.affected_side, ""),
        "Walking aids": visit.walking_aids,
        "Examiner": visit.examiner,
    }
    facts = tuple(
        Fact(label, value)
        for label, value in details.items()
        if value and (label == "Affected side" or not anonymous)
    )
    return [Facts(facts)] if facts else []


def _recording(project: Project, shown: Occasion, trials: Sequence[Trial], anonymous: bool) -> Facts:
    study, labels = project.study, shown.labels
    ids = {episode.trial_id for leg in shown.legs for episode in leg.result.envelopes.episodes}
    used = [trial for trial in trials if trial.id in ids]
    days = sorted({trial.recorded_on for trial in used} - {""})
    when = visit_date(study, labels.subject, labels.visit) or "Not stated"
    if len(days) > 1 and not visit_of(study, labels.subject, labels.visit).date:
        when = f"{days[0]} to {days[-1]}"
    reported = {trial.visit for trial in trials if trial.included} - {labels.visit}
    others = [
        visit_title(visit) or "unnamed"
        for visit in visits_in_order(study, labels.subject)
        if visit in reported
    ]
    also = (
        f"Also in this report: {listed(others) if len(others) < 3 else counted(len(others), 'other visit')}"
    )
    cycles = ", ".join(
        f"{len(leg.result.envelopes.episodes)} {leg.name.lower()}".strip() for leg in shown.legs
    )
    rejected = sum(len(leg.result.rejected) for leg in shown.legs)
    left_out = f"; {counted(rejected, 'more cycle')} left out" if rejected else ""
    reasons = {one.cycle.rejected for leg in shown.legs for one in leg.result.rejected}
    if len(reasons) == 1 and len(reason := reasons.pop()) <= _LONGEST_REASON:
        left_out += f". {reason}"
    facts = (
        Fact("Date of visit", "Left out" if anonymous else when, also if others else ""),
        *_pace(project, shown),
        Fact("Cycles used", cycles, f"From {counted(len(used), 'trial')}{left_out}"),
        _channels(study, shown, used),
    )
    return Facts(facts)


def _pace(project: Project, shown: Occasion) -> list[Fact]:
    """Speed and cadence, over the strides of both legs. Synergies depend on them."""
    found = [
        (measure, len(leg.result.envelopes.episodes))
        for leg in shown.legs
        for measure in stride_measures(project, leg.result)
    ]
    measures = {}
    for measure, _ in found:
        values, strides = zip(*((m.value, n) for m, n in found if m.name == measure.name), strict=True)
        measures[measure.name] = f"{fmean(values, strides):.{measure.digits}f} {measure.unit}"
    if "Walking speed" in measures:
        return [Fact("Walking speed", measures["Walking speed"], measures.get("Cadence", ""))]
    return [Fact("Cadence", measures["Cadence"])] if "Cadence" in measures else []


def _channels(study: Study, shown: Occasion, trials: Sequence[Trial]) -> Fact:
    left_out = [channel.name for leg in shown.legs for channel in leg.left_out]
    used = sum(len(leg.result.envelopes.muscles) for leg in shown.legs)
    screenings = [screen(study, trial) for trial in trials]
    of_recorder = dict.fromkeys(
        f.title for own in screenings for f in own.about_recorder if f.verdict != "good"
    )
    notes = [f"Left out: {listed(left_out, 3)}."] if left_out else []
    if doubtful := sum(len(leg.doubtful) for leg in shown.legs):
        notes.append(f"{doubtful} used with a warning; see below.")
    notes += [f"{title}." for title in of_recorder]
    checked = any(own.channels for own in screenings)
    passed = "All passed the electrode check." if checked else "The electrodes could not be checked."
    if checked and all(leg.smoothed_elsewhere for leg in shown.legs):
        passed = "Without raw EMG, only partly checked."
    sides = {leg.result.labels.side for leg in shown.legs}
    recorded = (
        sum(c.side in sides and c.key not in own.spare_inputs for c in trial.emg)
        for trial, own in zip(trials, screenings, strict=True)
    )
    total = max(used + len(left_out), *recorded)
    label = (
        "Channels used"
        if not _missing_sides(shown, trials)
        else f"Channels used, {listed(sorted(map(str, sides)))} side"
    )
    return Fact(
        label if None not in sides else "Channels used", f"{used} of {total}", " ".join(notes) or passed
    )


def _missing_sides(shown: Occasion, trials: Sequence[Trial]) -> list[str]:
    """The sides that have EMG in these trials, but no result."""
    recorded = {channel.side for trial in trials for channel in trial.emg if channel.side}
    return sorted(side for side in recorded if not shown.leg(side))


def _cautions(project: Project, reading: Reading, trials: Sequence[Trial]) -> list[Block]:
    shown, labels = reading.occasion, reading.occasion.labels
    at_visit = [
        t for t in trials if t.included and (t.visit, t.condition) == (labels.visit, labels.condition)
    ]
    cautions = []
    if missing := _missing_sides(shown, at_visit):
        why = next(iter(project.problems_of({trial.id for trial in at_visit})), None)
        cautions.append(f"The {listed(missing)} side has no result." + (f" {why.headline}" if why else ""))
    cautions += reading_cautions(shown.legs, reading.changes)
    if len(cautions) > _MOST_CAUTIONS + 1:
        more = len(cautions) - _MOST_CAUTIONS
        cautions[_MOST_CAUTIONS:] = [f"{more} more cautions are under “What was left out, and why”."]
    lines = [text for text in (" ".join(cautions), doubtful_words(shown.legs)) if text]
    return [Paragraph("\n".join(lines), "warning")] if lines else []
