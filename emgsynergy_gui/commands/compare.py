"""`emgsynergy compare`: one of the Compare panel's questions, on a saved project."""

import argparse
import json
from pathlib import Path

from ..analysis.errors import InputError
from ..charts.section import Paragraph, section_from_json
from ..project.folders import replacing, safe_file_name
from ..project.project import Project
from ..project.storage.saving import is_project, open_project, save_project
from ..project.study import Answer
from ..reports.export.comparison import answer_tables, write_answer_pdf
from ..reports.export.spreadsheets import write_csv
from ..workflow.compare.registry import QUESTIONS, answer_question, filled_form
from ..workflow.compare.settings import Settings
from .common import make_folder


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, such as rank=4, not “{text}”")
    return name.strip(), value


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help="a saved project")
    questions = " ".join(f"{name}: {question.words}" for name, question in QUESTIONS.items())
    parser.add_argument("--method", choices=QUESTIONS, required=True, metavar="NAME", help=questions)
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="changes a setting; separate several values by commas",
    )
    action = parser.add_mutually_exclusive_group(required=True)
    action.add_argument("--out", type=Path, metavar="DIR", help="the folder to write")
    action.add_argument("--settings", action="store_true", help="only list the settings for this project")


def run(options: argparse.Namespace) -> int:
    if options.project.exists() and not is_project(options.project):
        raise InputError(
            f"{options.project.name} is not a project.",
            "A comparison needs trials with labels.",
            "Make a project with “emgsynergy analyse”, or save one from the window.",
        )
    project = open_project(options.project)
    try:
        if options.settings:
            _list_settings(project, options.method, dict(options.set))
            return 0
        make_folder(options.out)
        answer = answer_question(project, options.method, dict(options.set))
        _write(project.with_study(project.study.with_answer(answer)), answer, options.out)
    finally:
        project.store.close()
    print(f"Wrote the report, tables and project to {options.out}")
    return 0


def _list_settings(project: Project, method: str, wanted: Settings) -> None:
    form = filled_form(project.study, method, wanted)
    for setting in form.settings:
        value = ",".join(setting.value) if isinstance(setting.value, list) else setting.value
        print(f"{setting.key}={value}\n    {setting.label}. {setting.tooltip}")
        if setting.options:
            print(f"    Choose from: {'; '.join(setting.options.values())}")
    if problem := next(iter(form.refused), form.missing):
        raise problem


def _write(project: Project, answer: Answer, folder: Path) -> None:
    paragraphs = [block for block in section_from_json(answer.content).blocks if isinstance(block, Paragraph)]
    lead, warnings = ([p.text for p in paragraphs if p.tone == tone] for tone in ("lead", "warning"))
    tables = {}
    for table in answer_tables(answer):
        name = safe_file_name("_".join(table.title.partition(" (")[0].casefold().split())) + ".csv"
        write_csv(table, folder / name)
        tables[table.title] = name
    summary = {
        "method": answer.method,
        "title": answer.title,
        "answer": lead[0],
        "warnings": warnings,
        "settings": answer.settings,
        "tables": tables,
    }
    with replacing(folder / "comparison.json") as temporary:
        temporary.write_text(json.dumps(summary, indent=2, ensure_ascii=False), encoding="utf-8")
    write_answer_pdf(project.study, answer, folder / "report.pdf")
    save_project(project, folder / "project.emgsyn")
    print(*lead, *(f"  {warning}" for warning in warnings), sep="\n")
