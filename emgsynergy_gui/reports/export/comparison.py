"""One answer as files of its own, for the window and the command line alike."""

from dataclasses import dataclass
from pathlib import Path

from ...analysis.progress import Progress, no_progress
from ...charts.section import Paragraph, Table, section_from_json
from ...project.study import Answer, Study
from ..report import simulation_notice
from .pdf import PdfOptions, write_pdf
from .spreadsheets import write_xlsx


@dataclass(frozen=True)
class Headline:
    lead: str
    warnings: list[str]  # what weakens it
    notes: list[str]  # routine remarks on the data


def headline_of(answer: Answer) -> Headline:
    paragraphs = [block for block in section_from_json(answer.content).blocks if isinstance(block, Paragraph)]
    lead, warnings, notes = (
        [p.text for p in paragraphs if p.tone == tone] for tone in ("lead", "warning", "point")
    )
    return Headline(lead[0], warnings, notes)


def answer_tables(answer: Answer) -> list[Table]:
    return [block for block in section_from_json(answer.content).blocks if isinstance(block, Table)]


def write_answer_workbook(answer: Answer, path: Path, progress: Progress = no_progress) -> None:
    """The tables, after a sheet with the sentence and its warnings."""
    told = headline_of(answer)
    rows = [
        ("Answer", told.lead),
        *(("Warning", w) for w in told.warnings),
        *(("Note", n) for n in told.notes),
    ]
    write_xlsx([Table("Answer", ("Kind", "Text"), tuple(rows)), *answer_tables(answer)], path, progress)


def write_answer_pdf(study: Study, answer: Answer, path: Path, progress: Progress = no_progress) -> None:
    options = PdfOptions(subtitle=study.title, notice=simulation_notice(study.trials))
    write_pdf(path, "Comparison", [section_from_json(answer.content)], options, progress)
