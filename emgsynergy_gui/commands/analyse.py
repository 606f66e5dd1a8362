"""`emgsynergy analyse`: from recordings to results, tables, a report and a project."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..analysis.errors import InputError
from ..analysis.recipe import Recipe
from ..analysis.words import listed
from ..project.lab_limits import lab_limits
from ..project.output_folder import output_folder
from ..project.project import Project
from ..project.recipes import default_recipe, find_recipe
from ..project.storage.saving import is_project, open_project
from ..project.study import Study
from ..project.trial_notes import reading_warnings
from ..reports.export.exports import add_tables, write_report
from ..reports.export.results_json import write_results
from ..workflow.clinical.findings import project_findings
from ..workflow.importing.import_files import import_files, with_imported
from ..workflow.importing.labelling import from_plain_words
from ..workflow.segmentation.events import follow_recipe
from ..workflow.synergies.running import analyse_study, current_results
from .common import add_reading_options, read_options, warn, whole_number


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="recordings, folders, a trial sheet or a project"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder to write")
    parser.add_argument(
        "--recipe", metavar="NAME|FILE.toml", help="default: clinical-gait, or the project's own"
    )
    parser.add_argument("--events", type=Path, metavar="FILE", help="a table of the recording's events")
    parser.add_argument("--rank", type=whole_number(1, 64), metavar="N", help="a fixed number of synergies")
    parser.add_argument(
        "--seed", type=whole_number(0, 2**31 - 1), metavar="N", help="for the random restarts"
    )
    parser.add_argument(
        "--as-cycles",
        type=whole_number(2, 100_000),
        default=0,
        metavar="POINTS",
        help="the table already holds normalised envelopes, POINTS rows a cycle",
    )
    parser.add_argument(
        "--label-from-names",
        action="store_true",
        help="take subjects and visits from names such as sub-03 or visit2",
    )
    parser.add_argument(
        "--workers",
        type=whole_number(0, 256),
        default=0,
        metavar="N",
        help="processes to use; default: as many as help",
    )
    add_reading_options(parser)


def _imported(project: Project, options: argparse.Namespace) -> tuple[Project, list[InputError]]:
    imported = import_files(
        project,
        options.files,
        options=read_options(options),
        events=options.events,
        points_per_cycle=options.as_cycles,
    )
    if options.events and len(imported.trials) > 1:
        raise InputError(
            f"{options.events.name} cannot hold the events of {len(imported.trials)} recordings.",
            "Each recording has its own clock.",
            "List them in a trial sheet with an “events” column, or name each table after its recording.",
        )
    trials = (
        [from_plain_words(trial) for trial in imported.trials]
        if options.label_from_names
        else imported.trials
    )
    problems = [*imported.problems, *(question for _, question in imported.questions)]
    return project.with_study(with_imported(project.study, trials)), problems


def _with_overrides(study: Study, recipe: Recipe, options: argparse.Namespace) -> Study:
    if options.seed is not None:
        recipe = recipe.with_choices(factorization={"seed": options.seed})
    if options.rank:
        recipe = recipe.with_choices(rank={"rule": "fixed", "fixed": options.rank})
        study = replace(
            study, choices={key: replace(choice, rank=0) for key, choice in study.choices.items()}
        )
    return replace(study, recipe=recipe)


def run(options: argparse.Namespace) -> int:
    """Bad files do not stop the good ones, but they do make the exit status 2."""
    recipe = find_recipe(options.recipe) if options.recipe else None
    saved = [path for path in options.files if is_project(path)]
    if saved and (len(options.files) > 1 or options.events or options.as_cycles):
        raise InputError(
            f"{saved[0].name} is a project, which is analysed alone.",
            "",
            "Leave out the other files, --events and --as-cycles.",
        )
    project = (
        open_project(saved[0])
        if saved
        else Project(Study(recipe=recipe or default_recipe(), limits=lab_limits()))
    )
    try:
        unread: list[InputError] = []
        if not saved:
            project, unread = _imported(project, options)
        thresholds = project.study.recipe.events
        project = project.with_study(_with_overrides(project.study, recipe or project.study.recipe, options))
        if project.study.recipe.events != thresholds:
            project = project.with_study(follow_recipe(project))
        analyse_study(project, workers=options.workers)
        results = current_results(project)
        for problem in (*unread, *project.problems):
            warn(problem)
        if not results:
            if not unread and not project.problems:
                warn(f"{options.files[0].name} holds no trial to analyse.")
            return 2
        findings = project_findings(project)
        sources = [Path(s.folder, s.name) for trial in project.study.trials for s in trial.sources]
        with output_folder(options.out, "analyse", [*options.files, *sources]) as output:
            write_results(project, output, findings)
            add_tables(project, output)
            write_report(project, output.path("report.pdf"))
            output.save_project(project)
    finally:
        project.store.close()
    for result in results:
        envelopes, fit = result.envelopes, result.fit()
        print(
            f"{result.labels.title}: {result.rank} synergies, VAF {fit.vaf:.1%}, tVAF1 {result.tvaf1:.1%} "
            f"({len(envelopes.muscles)} muscles, {len(envelopes.episodes)} cycles)"
        )
        for note in (
            *(f"Left out: {c.name}, {c.reason}" for c in result.left_out),
            *result.notes,
            *result.cautions,
        ):
            print(f"  {note}")
    for finding in findings:
        print(f"{finding.labels.title}: {finding.text}")
    for warning, names in reading_warnings(project.study.trials).items():
        print(f"{listed(names, 4)}: {warning}")
    print(f"Wrote the report, tables and project to {options.out}", *output.notes, sep="\n")
    return 2 if unread else 0
