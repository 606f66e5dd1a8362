"""`emgsynergy compare`: one of the Compare panel's questions, on a saved project."""

import argparse
import json
from pathlib import Path

from ..analysis.errors import InputError
from ..project.folders import safe_file_name
from ..project.output_folder import OutputFolder, output_folder
from ..project.project import Project
from ..project.storage.saving import is_project, open_project
from ..project.study import Answer
from ..reports.export.comparison import answer_tables, headline_of, write_answer_pdf
from ..reports.export.spreadsheets import write_csv
from ..workflow.compare.registry import QUESTIONS, answer_question, filled_form
from ..workflow.compare.settings import Settings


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
        answer = answer_question(project, options.method, dict(options.set))
        with output_folder(options.out, "compare", [options.project], adds_to_project=True) as output:
            _write(project.with_study(project.study.with_answer(answer)), answer, output)
    finally:
        project.store.close()
    told = headline_of(answer)
    print(told.lead, *(f"  {line}" for line in (*told.warnings, *told.notes, *output.notes)), sep="\n")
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


def _write(project: Project, answer: Answer, output: OutputFolder) -> None:
    tables = {}
    for table in answer_tables(answer):
        path = output.path(
            safe_file_name("_".join(table.title.partition(" (")[0].casefold().split())) + ".csv"
        )
        write_csv(table, path)
        tables[table.title] = path.name
    told = headline_of(answer)
    summary = {
        "method": answer.method,
        "title": answer.title,
        "answer": told.lead,
        "finding": answer.finding,
        "warnings": [*told.warnings, *told.notes],
        "notes": told.notes,
        "settings": answer.settings,
        "tables": tables,
    }
    text = json.dumps(summary, indent=2, ensure_ascii=False)
    output.path("comparison.json").write_text(text, encoding="utf-8")
    write_answer_pdf(project.study, answer, output.path("report.pdf"))
    output.save_project(project)
