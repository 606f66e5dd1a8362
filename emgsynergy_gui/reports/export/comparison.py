"""One answer as files of its own, for the window and the command line alike."""

from pathlib import Path

from ...analysis.progress import Progress, no_progress
from ...charts.section import Table, section_from_json
from ...project.study import Answer, Study
from ..report import simulation_notice
from .pdf import PdfOptions, write_pdf


def answer_tables(answer: Answer) -> list[Table]:
    return [block for block in section_from_json(answer.content).blocks if isinstance(block, Table)]


def write_answer_pdf(study: Study, answer: Answer, path: Path, progress: Progress = no_progress) -> None:
    options = PdfOptions(subtitle=study.title, notice=simulation_notice(study.trials))
    write_pdf(path, "Comparison", [section_from_json(answer.content)], options, progress)
