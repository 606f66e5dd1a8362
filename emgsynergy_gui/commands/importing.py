"""Imports the files that `analyse` and `check` are given."""

import argparse
from pathlib import Path

from ..analysis.errors import InputError
from ..importers.trial_sheet import DayOrMonth
from ..project.project import Project
from ..workflow.importing.import_files import Imported, import_files
from .common import day_first, read_options


def import_wanted(
    project: Project, options: argparse.Namespace, *, events: Path | None = None, points_per_cycle: int = 0
) -> Imported:
    try:
        return import_files(
            project,
            options.files,
            options=read_options(options),
            events=events,
            points_per_cycle=points_per_cycle,
            day_first=day_first(options),
        )
    except DayOrMonth as question:
        remedy = "Add --dates day-first or --dates month-first, or write the dates with the year first."
        raise InputError(question.headline, question.cause, remedy) from question
