"""`emgsynergy analyse`: from recordings to results, tables, a report and a project."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..analysis.errors import InputError
from ..analysis.recipe import Recipe
from ..analysis.segmentation.detection import Detection, Segmentation
from ..analysis.words import listed
from ..project.folders import real_path
from ..project.lab_limits import lab_limits
from ..project.output_folder import inputs_of, output_folder, written_by_us
from ..project.planning import plan
from ..project.project import Project
from ..project.recipes import default_recipe, find_recipe
from ..project.storage.saving import is_project, open_project
from ..project.study import Study, Trial
from ..project.trial_notes import reading_warnings
from ..reports.export.exports import add_tables, write_report
from ..reports.export.results_json import write_results
from ..workflow.clinical.findings import project_findings
from ..workflow.importing.import_files import Imported, attach_file, with_imported
from ..workflow.importing.labelling import from_plain_words, side_problems
from ..workflow.open_questions.channels import muscle_questions, side_questions, spoiling_questions
from ..workflow.open_questions.cycles import cycle_questions, sides_without_cycle
from ..workflow.open_questions.remedies import Remedy, remedied
from ..workflow.segmentation.events import follow_recipe, with_segmentation
from ..workflow.synergies.running import analyse_study, current_results
from .channel_options import add_channel_options, channel_remedy, with_options_to_type
from .common import add_reading_options, read_options, warn, whole_number
from .event_options import add_event_options, check_sensors, wanted_detection
from .importing import import_wanted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="recordings, folders, a trial sheet or a project"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder to write")
    parser.add_argument(
        "--recipe", metavar="NAME|FILE.toml", help="default: clinical-gait, or the project's own"
    )
    parser.add_argument(
        "--events",
        type=Path,
        metavar="FILE",
        help="the recording's events: a table, or what “events --json” prints",
    )
    add_event_options(parser)
    add_channel_options(parser)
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
    add_reading_options(parser, sheets=True)


def _inputs(options: argparse.Namespace) -> list[Path]:
    """A wildcard also catches the tables that an earlier run wrote beside the recordings."""
    ours = written_by_us(options.out) if options.out.is_dir() and not options.as_cycles else set()
    others = [p for p in options.files if p.name not in ours or real_path(p).parent != real_path(options.out)]
    return others or list(options.files)


def _imported(project: Project, options: argparse.Namespace) -> Imported:
    imported = import_wanted(project, options, events=options.events, points_per_cycle=options.as_cycles)
    for path, what, column in (
        (options.events, "events", "events"),
        (options.other, "forces or markers", "forces"),
    ):
        if path and len(imported.trials) > 1:
            raise InputError(
                f"{path.name} cannot hold the {what} of {len(imported.trials)} recordings.",
                "Each recording has its own clock.",
                f"Use a trial sheet with the column “{column}”, or name each file after its recording.",
            )
    if options.other:
        reading = read_options(options)
        imported.trials = [attach_file(project, t, options.other, options=reading) for t in imported.trials]
    if options.label_from_names:
        imported.trials = [t if t.id in imported.rows else from_plain_words(t) for t in imported.trials]
    return imported


def _as_wanted(project: Project, trials: Sequence[Trial], options: argparse.Namespace) -> list[Trial]:
    """With the channels and source of events that the options give. No other source stands in for that."""
    remedy = replace(
        channel_remedy(trials, options) if trials else Remedy(), detection=wanted_detection(options)
    )
    changed = []
    for trial in trials:
        try:
            if remedy.detection:
                check_sensors(project.recording(trial), remedy.detection, project.study.recipe.events)
            changed.append(trial if remedy.changes_nothing else remedied(project, trial, remedy))
        except InputError as error:
            nothing = Segmentation(
                (), Detection(), "No source of events", (f"{error.headline} {error.cause}".strip(),)
            )
            changed.append(
                with_segmentation(remedied(project, trial, replace(remedy, detection=None)), nothing)
            )
    return changed


def _say_what_is_open(project: Project) -> None:
    """What could not be analysed and what the window would have asked, with the options that help."""
    planned = plan(project.study)
    about_cycles = cycle_questions(project, every_trial=True)
    spoiling = list(spoiling_questions(project, planned.units))
    helped = {trial_id for question in about_cycles for trial_id in question.trial_ids}
    said = {
        str(problem.error)
        for problem in planned.problems
        if problem.error.place == "segmentation" and helped.issuperset(problem.trial_ids)
    }
    for problem in project.problems:
        if str(problem) not in said:
            warn(problem)
    for trial in project.study.trials:
        if trial.emg and not sides_without_cycle(trial) and not planned.units:
            warn(f"{trial.name} holds only one muscle a side, and synergies need two or more.")
    analysed = [unit for unit in planned.units if project.is_current(unit)]
    for question in (
        *about_cycles,
        *spoiling,
        *side_questions(project, analysed),
        *muscle_questions(analysed),
    ):
        warn(with_options_to_type(question))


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
    if options.events and options.source not in (None, "file"):
        raise InputError("--events and --from each give the events.", "", "Leave out one of them.")
    if options.as_cycles and (options.source or options.other):
        raise InputError("A table of normalised cycles needs no events.", "", "Leave out --from and --with.")
    options.files = _inputs(options)
    saved = [path for path in options.files if is_project(path)]
    if saved and (len(options.files) > 1 or options.events or options.other or options.as_cycles):
        raise InputError(
            f"{saved[0].name} is a project, which is analysed alone.",
            "",
            "Leave out the other files, --events, --with and --as-cycles.",
        )
    project = (
        open_project(saved[0])
        if saved
        else Project(Study(recipe=recipe or default_recipe(), limits=lab_limits()))
    )
    try:
        imported = Imported(list(project.study.trials)) if saved else _imported(project, options)
        unread = [*imported.problems, *(question for _, question in imported.questions)]
        for problem in unread:
            warn(problem)
        trials = _as_wanted(project, imported.trials, options)
        project = project.with_study(with_imported(project.study, trials, imported.rows))
        for problem in side_problems(project.study, imported.rows):
            warn(problem)
            unread.append(problem)
        thresholds = project.study.recipe.events
        project = project.with_study(_with_overrides(project.study, recipe or project.study.recipe, options))
        if project.study.recipe.events != thresholds:
            project = project.with_study(follow_recipe(project))
        analyse_study(project, workers=options.workers)
        results = current_results(project)
        _say_what_is_open(project)
        if not results:
            if not unread and not project.problems:
                warn(f"{options.files[0].name} holds no trial to analyse.")
            return 2
        findings = project_findings(project)
        inputs = [
            *options.files,
            *inputs_of(project),
            *filter(None, [options.events, options.recipe and Path(options.recipe)]),
        ]
        with output_folder(options.out, "analyse", inputs) as output:
            write_results(project, output, findings)
            add_tables(project, output)
            write_report(project, output.path("report.pdf"))
            output.save_project(project)
    finally:
        project.store.close()
    for note in imported.notes:
        print(note)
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
