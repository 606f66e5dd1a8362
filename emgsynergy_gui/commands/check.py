"""`emgsynergy check`: which electrodes must be redone, and how."""

import argparse
import textwrap
from pathlib import Path
from typing import Any

from ..analysis.errors import InputError
from ..analysis.quality.findings import ElectrodeFinding
from ..project.electrodes import ChannelVerdict, Screening, screen
from ..project.lab_limits import lab_limits, read_limits
from ..project.project import Project
from ..project.recipes import default_recipe, find_recipe
from ..project.study import Study, Trial
from ..workflow.importing.import_files import with_imported
from ..workflow.importing.labelling import from_plain_words
from .common import add_json_option, add_reading_options, print_json, warn
from .importing import import_wanted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="one visit's recordings, a folder or a trial sheet",
    )
    add_json_option(parser)
    parser.add_argument("--report", type=Path, metavar="OUT.pdf", help="also write a PDF, a page a visit")
    parser.add_argument(
        "--recipe", metavar="NAME|FILE.toml", help="whose filters decide how serious a fault is"
    )
    parser.add_argument("--limits", type=Path, metavar="FILE.toml", help="limits in place of the lab's own")
    add_reading_options(parser, sheets=True)


def run(options: argparse.Namespace) -> int:
    """A bad electrode is a finding. A bad file does not stop the good ones, but makes the exit status 2."""
    if options.report and options.report.suffix.lower() != ".pdf":
        raise InputError(
            f"The report cannot be written to {options.report.name}.",
            "It would replace a file that is not a PDF." if options.report.is_file() else "",
            "Give --report a name that ends in .pdf.",
        )
    recipe = find_recipe(options.recipe) if options.recipe else default_recipe()
    project = Project(
        Study(recipe=recipe, limits=read_limits(options.limits) if options.limits else lab_limits())
    )
    try:
        imported = import_wanted(project, options)
        study = with_imported(
            project.study,
            [t if t.id in imported.rows else from_plain_words(t) for t in imported.trials],
            imported.rows,
        )
        problems = [*imported.problems, *(question for _, question in imported.questions)]
        for message in (*map(str, problems), *imported.notes):
            warn(message)
        if not study.trials:
            if not problems:
                warn(f"{options.files[0].name} holds no recording to check.")
            return 2
        checked = [(trial, screen(study, trial)) for trial in study.trials]
        if options.json:
            print_json({"recordings": [_recording_json(*pair) for pair in checked]})
        else:
            print("\n\n".join(_in_words(*pair) for pair in checked))
        if options.report:
            from ..reports.export.exports import write_report
            from ..reports.report import ReportOptions

            write_report(project.with_study(study), options.report, ReportOptions("electrode"))
    finally:
        project.store.close()
    return 2 if problems else 0


def _recording_json(trial: Trial, screening: Screening) -> dict[str, Any]:
    return {
        "file": trial.sources[0].name,
        "headline": screening.headline,
        "notes": screening.notes,
        "channels": [
            {
                "label": channel.info.label,
                "name": channel.name,
                "verdict": channel.verdict,
                "findings": [_finding_json(finding) for finding in channel.findings],
            }
            for channel in screening.channels
        ],
    }


def _finding_json(finding: ElectrodeFinding) -> dict[str, Any]:
    named = ("kind", "verdict", "message", "advice", "value", "limit", "unit")
    return {name: getattr(finding, name) for name in named} | {"stretches_s": finding.stretches}


def _in_words(trial: Trial, screening: Screening) -> str:
    lines = [f"{trial.name}: {screening.headline}", *(f"  {note}" for note in screening.notes)]
    lines += [f"  {found.title}. {found.message} {found.advice}" for found in screening.about_recorder]
    channels = [c for c in screening.worst_first if c.info.key not in screening.spare_inputs]
    for channel in filter(lambda c: c.own_findings, channels):
        lines.append(f"  {channel.verdict.upper():5}  {_named(channel)}")
        for finding in channel.own_findings:
            words = (f"{finding.title}.", finding.message, finding.where, finding.advice)
            lines.append(_wrapped("", " ".join(filter(None, words))))
    for verdict in ("check", "good"):
        if rest := [c.info.key for c in channels if c.verdict == verdict and not c.own_findings]:
            lines.append(_wrapped(verdict.upper(), ", ".join(rest)))
    if empty := [c.info.key for c in screening.channels if c.info.key in screening.spare_inputs]:
        lines.append(_wrapped("EMPTY", ", ".join(empty)))
    return "\n".join(lines)


def _named(channel: ChannelVerdict) -> str:
    return channel.name if channel.info.key in channel.name else f"{channel.name}, {channel.info.key}"


def _wrapped(tag: str, text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=f"  {tag:5}  ", subsequent_indent=" " * 9)
