"""The electrode check for the lab's file: a page a visit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from itertools import groupby
from math import ceil

from ..analysis.errors import InputError
from ..analysis.quality.findings import ElectrodeFinding, severity, unbroken, worst_first
from ..analysis.quality.limits import LIMIT_INFO
from ..analysis.quality.model import Limits
from ..analysis.quality.outline import sketch_channels
from ..analysis.words import visit_title
from ..charts.section import Block, Fact, Facts, Paragraph, Section, Table, without_blank_columns
from ..project.project import Project
from ..project.study import Study, Trial
from ..workflow.electrodes.visit import Electrode, VisitCheck, check_visits
from .figures.electrodes import VERDICT_WORDS, contact_sheet

# What keeps a visit on one page, in lines of a table: the room for findings, sketches and the files' names.
_PAGE_LINES = 54
_CELL_LETTERS = 32
_LINE_LETTERS = 100
_LINES_A_SKETCH_ROW = 3.4
_MOST_ACROSS = 4
_MOST_SKETCHES = 32
_MOST_LISTED = 12
MOST_FULL_CHECKSUMS = 6  # a line each; more are shortened and run together


@dataclass(frozen=True)
class _Fault:
    """One kind of finding on one electrode."""

    name: str
    worst: ElectrodeFinding
    trials: tuple[int, ...]
    worst_trial: int


def electrode_sections(project: Project, trials: Sequence[Trial]) -> list[Section]:
    visits = check_visits(project.study, trials)
    if not visits:
        raise InputError(
            "There are no electrodes to check.",
            "Tables of normalised cycles no longer hold the recorded signal.",
            "Import the original recordings.",
        )
    return [_page(project, visit, titled=len(visits) > 1) for visit in visits]


def _page(project: Project, visit: VisitCheck, *, titled: bool) -> Section:
    last = visit.trials[-1]
    lead = f"{visit.headline}."
    if len(visit.trials) > 1 and visit.screenings[-1].verdict != "good":
        lead += f" In the last trial: {visit.screenings[-1].headline}."
    blocks: list[Block] = [Paragraph(lead, "lead"), _facts(visit)]
    recorder = {f.kind: f for screening in visit.screenings for f in screening.about_recorder}
    blocks += [Paragraph(f"{f.title}. {f.message} {f.advice}", "warning") for f in recorder.values()]
    decisions = _decisions(visit)
    said = (block.text for block in (*blocks, *decisions) if isinstance(block, Paragraph))
    files = sum(len(trial.sources) for trial in visit.trials)
    if len(visit.trials) > MOST_FULL_CHECKSUMS:
        files = 1 + sum(len(trial.name) + 11 for trial in visit.trials) // _LINE_LETTERS
    room = _PAGE_LINES - files - sum(1.5 + len(text) // _LINE_LETTERS for text in said)
    wanted = min(len(visit.electrodes), _MOST_SKETCHES)
    if faults := _faults(visit):
        table = _each_fault(faults, visit)
        if _lines(table) > room - _LINES_A_SKETCH_ROW * ceil(wanted / _MOST_ACROSS):
            table = _each_kind(faults, visit)
        blocks.append(table)
        room -= _lines(table)
    blocks += decisions
    if wanted and (rows := int(room / _LINES_A_SKETCH_ROW)) > 0:
        blocks.append(_sketches(project, visit, rows))
    blocks.append(Paragraph(" ".join(_small_print(project.study, visit)), "small"))
    blocks.append(Facts((Fact("Checked by", ""), Fact("Date", ""), Fact("Signature", "")), "signature"))
    title = " · ".join(filter(None, (last.subject, visit_title(last.visit)))) if titled else ""
    return Section(title, tuple(blocks), "own")


def _lines(table: Table) -> float:
    return sum(0.7 + ceil(max(len(str(cell)) for cell in row) / _CELL_LETTERS) for row in table.rows)


def _some(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    return "; ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _facts(visit: VisitCheck) -> Facts:
    first, last = visit.trials[0], visit.trials[-1]
    dates = sorted({trial.recorded_on for trial in visit.trials} - {""})
    verdicts = [electrode.verdict for electrode in visit.electrodes]
    counts = ", ".join(f"{verdicts.count(v)} {word.lower()}" for v, word in VERDICT_WORDS.items())
    facts = (
        Fact("Visit", last.visit),
        Fact("Recorded", " to ".join(dict.fromkeys(dates[:1] + dates[-1:]))),
        Fact("Trial", last.name)
        if first is last
        else Fact(f"Trials 1 to {len(visit.trials)}", f"{first.name} to {last.name}"),
        Fact("Channels", counts),
    )
    return Facts(tuple(fact for fact in facts if fact.value))


def _faults(visit: VisitCheck) -> list[_Fault]:
    faults = []
    for electrode in visit.electrodes:
        found = [(index, finding) for index, cell in electrode.recorded for finding in cell.own_findings]
        for kind in dict.fromkeys(finding.kind for finding in worst_first(f for _, f in found)):
            alike = [(index, finding) for index, finding in found if finding.kind == kind]
            at, finding = max(alike, key=lambda pair: (severity(pair[1].verdict), pair[0]))
            faults.append(_Fault(electrode.name, finding, tuple(index for index, _ in alike), at))
    return sorted(faults, key=lambda fault: -severity(fault.worst.verdict))


def _numbers(indices: Iterable[int]) -> str:
    """Trials by their numbers, as in "1–3, 5"."""
    runs = ([n + 1 for _, n in run] for _, run in groupby(enumerate(indices), lambda p: p[1] - p[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _grade(finding: ElectrodeFinding) -> str:
    return "Remark" if finding.verdict == "good" else VERDICT_WORDS[finding.verdict]


def _each_fault(faults: Sequence[_Fault], visit: VisitCheck) -> Table:
    several = len(visit.trials) > 1
    rows = []
    for fault in faults:
        finding = fault.worst
        trial = f" (trial {fault.worst_trial + 1})" if len(fault.trials) > 1 else ""
        words = unbroken(f"{finding.title}{trial}. {finding.message} {finding.where}".strip())
        rows.append((fault.name, _grade(finding), _numbers(fault.trials) * several, words, finding.advice))
    return without_blank_columns(
        Table("", ("Channel", "Verdict", "In trial", "Finding", "What to do"), tuple(rows))
    )


def _each_kind(faults: Sequence[_Fault], visit: VisitCheck) -> Table:
    """The shorter form, for a visit with many faults."""
    kinds: dict[tuple[str, str], list[_Fault]] = {}
    for fault in faults:
        kinds.setdefault((fault.worst.title, _grade(fault.worst)), []).append(fault)
    rows = []
    for (title, grade), alike in kinds.items():
        findings = [fault.worst for fault in alike]
        limits = dict.fromkeys(_amount(finding.limit, finding.unit) for finding in findings if finding.limit)
        names = [
            fault.name
            + (f" in trial {_numbers(fault.trials)}" if len(fault.trials) < len(visit.trials) else "")
            + (f": {_amount(fault.worst.value, fault.worst.unit)}" if fault.worst.limit else "")
            for fault in alike
        ]
        named = max(2, _MOST_LISTED * 2 // len(kinds))
        rows.append((title, grade, _some(names, named), ", ".join(limits), findings[0].advice))
    return Table("", ("Finding", "Verdict", "Channels", "Limit", "What to do"), tuple(rows))


def _amount(value: float, unit: str) -> str:
    return f"{float(f'{value:.3g}'):g}\u00a0{unit}".strip()


def _in_trials(electrode: Electrode, indices: list[int]) -> str:
    return "" if len(indices) == len(electrode.recorded) else f" in trial {_numbers(indices)}"


def _decisions(visit: VisitCheck) -> list[Block]:
    """What people decided, and what that and the verdicts do to the analysis."""
    left_out, put_back, overruled = [], [], []
    for electrode in visit.electrodes:
        analysed = [(index, cell) for index, cell in electrode.recorded if visit.trials[index].included]
        if unused := [cell for _, cell in analysed if not cell.used]:
            left_out.append(electrode.name + " (by choice)" * (unused[0].verdict != "bad"))
        elif any(cell.verdict == "bad" for _, cell in analysed):
            put_back.append(electrode.name)
        rulings: dict[tuple[str, str], list[int]] = {}
        for index, cell in electrode.recorded:
            if cell.overruled:
                rulings.setdefault((cell.verdict, cell.info.note), []).append(index)
        overruled += [
            f"{electrode.name} marked {verdict}{_in_trials(electrode, indices)}" + f" (“{note}”)" * bool(note)
            for (verdict, note), indices in rulings.items()
        ]
    excluded = [trial.name for trial in visit.trials if not trial.included]
    said = [
        f"{opening}: {_some(names)}."
        for opening, names in (
            ("Left out of the analysis", [*left_out, *excluded]),
            ("Bad, but put back", put_back),
        )
        if names
    ]
    if overruled:
        said.append(f"Overruled by hand: {'; '.join(overruled)}.")
    return [Paragraph(" ".join(said), "warning")] if said else []


def _sketches(project: Project, visit: VisitCheck, rows: int) -> Block:
    shown = visit.electrodes[: min(rows * _MOST_ACROSS, _MOST_SKETCHES)]
    sketches = {
        index: sketch_channels(project.recording(visit.trials[index]).emg)
        for index in {electrode.worst_trial for electrode in shown}
    }
    entries = [
        (cell, sketches[electrode.worst_trial][electrode.key])
        for electrode in shown
        if (cell := electrode.cells[electrode.worst_trial])
    ]
    caption = (
        "Each channel's whole trace, with a bar for its scale, and its spectrum (up to 500 Hz, over 50 dB)"
    )
    caption += ", from the last trial in which it was at its worst." if len(visit.trials) > 1 else "."
    if len(shown) < len(visit.electrodes):
        caption += f" The {len(shown)} worst of {len(visit.electrodes)} channels are drawn."
    return contact_sheet(entries, min(max(2, ceil(len(entries) / min(rows, 6))), _MOST_ACROSS), caption)


def _small_print(study: Study, visit: VisitCheck) -> list[str]:
    notes = list(dict.fromkeys(note for screening in visit.screenings for note in screening.notes))
    if visit.spare_inputs:
        notes.append(f"Empty inputs: {_some(visit.spare_inputs, 6)}.")
    changed = [
        f"{info.label} {value:g} {info.unit}".rstrip()
        for field in fields(Limits)
        for info, value in [(LIMIT_INFO[field.name], getattr(study.limits, field.name))]
        if value != field.default
    ]
    notes.append(
        f"Limits changed from the standard: {'; '.join(changed)}." if changed else "Standard limits."
    )
    notes.append(f"Judged against the filters of the recipe {study.recipe.name}.")
    notes.append("Weak or unusual activity may come from the patient rather than the electrode.")
    return notes
