"""Files and folders become trials. One bad file never stops the others."""

import traceback
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...analysis.errors import InputError
from ...analysis.parallel import run_each
from ...analysis.progress import Progress, no_progress
from ...analysis.recipe import Recipe
from ...analysis.recording import Recording
from ...importers.merge import merge_recordings
from ...importers.options import DEFAULT_OPTIONS, NeedsAnswer, ReadOptions
from ...importers.registry import classify, read_recording
from ...importers.trial_sheet import read_trial_sheet
from ...project.project import Project
from ...project.recipes import default_recipe
from ...project.study import Study, Trial
from .import_requests import Request, paired, recording_requests, sort_files, trial_stem
from .labelling import from_sheet_row, row_for
from .trial_files import NoEmg, TrialFiles, read_trial_files, source_of, with_events
from .trials import cycle_table_of, make_trial, trial_of

__all__ = ["Imported", "Request", "attach_file", "import_files", "read_requests", "with_imported"]


@dataclass
class Imported:
    trials: list[Trial] = field(default_factory=list)  # new ones, and those that gained a file or labels
    labelled: set[str] = field(default_factory=set)  # the ids of those that a trial sheet labelled
    problems: list[InputError] = field(default_factory=list)
    questions: list[tuple[Request, NeedsAnswer]] = field(default_factory=list)


def import_files(
    project: Project,
    paths: Sequence[Path],
    progress: Progress = no_progress,
    *,
    options: ReadOptions | None = None,
    events: Path | None = None,
    points_per_cycle: int = 0,
) -> Imported:
    """Recordings, folders, trial sheets and event tables, in any mix. The study itself is not changed."""
    options = replace(options or DEFAULT_OPTIONS, points_per_cycle=points_per_cycle)
    # The rate and the unit of time are the recordings', and need not be an event table's.
    for_tables = ReadOptions(encoding=options.encoding, decimal=options.decimal)
    drop = sort_files(paths, options, progress)
    outcome = Imported(problems=drop.problems)
    requests: list[Request] = []
    for sheet in drop.files["sheet"]:
        try:
            requests += _sheet_requests(project.study, sheet, for_tables, drop.files["recording"], outcome)
        except NeedsAnswer as question:
            outcome.questions.append((Request(sheet, is_sheet=True), question))
        except InputError as problem:
            outcome.problems.append(problem)
    listed = {path.resolve() for r in requests for path in (r.path, r.events, *r.parts) if path}
    if events:
        listed.add(events.resolve())
    requests += recording_requests([path for path in drop.files["recording"] if path.resolve() not in listed])
    requests, loose = paired(
        requests, [path for path in drop.files["events"] if path.resolve() not in listed]
    )
    for table in loose:
        _attach_loose_events(project, table, for_tables, outcome, alone=not requests)
    requests = [
        replace(r, options=options, others_options=options, events_options=for_tables) for r in requests
    ]
    if events:
        requests = [replace(request, events=events, events_guessed=False) for request in requests]
    return read_requests(project, requests, progress, outcome)


def read_requests(
    project: Project,
    requests: Sequence[Request],
    progress: Progress = no_progress,
    outcome: Imported | None = None,
) -> Imported:
    outcome = outcome or Imported()
    requests = list(_with_sheets_opened(project.study, requests, outcome))
    tasks = [(request, project.study.recipe) for request in requests]
    done: dict[int, Trial | InputError] = {}
    used: set[Path] = set()
    lesser: dict[int, list[InputError]] = {}
    for index, read in run_each(_read_trial, tasks, progress):
        if isinstance(read, InputError):
            done[index] = read
            continue
        trial, files = read
        # Stored at once, so that only a few recordings are in memory at a time.
        done[index] = replace(trial, recording_id=project.store.add_recording(files.recording))
        used.update(files.used)
        lesser[index] = files.problems

    known = {trial.sources[0].sha256: trial for trial in project.study.trials if trial.sources}
    for index, request in enumerate(requests):
        result = done[index]
        outcome.problems += lesser.get(index, [])
        if isinstance(result, Trial):
            _add_trial(result, request, known, outcome)
        elif isinstance(result, NeedsAnswer):
            outcome.questions.append((request, result))
        elif not (isinstance(result, NoEmg) and request.path in used):
            outcome.problems.append(result)
    return outcome


def _read_trial(task: tuple[Request, Recipe]) -> tuple[Trial, TrialFiles] | InputError:
    request, recipe = task
    try:
        files = read_trial_files(request)
        if points := request.options.points_per_cycle:
            trial, files.recording = cycle_table_of(files.recording, tuple(files.sources), points)
            return trial, files
        return trial_of(files.recording, tuple(files.sources), recipe), files
    except InputError as problem:
        return problem
    except Exception:
        return InputError(
            f"{request.path.name} could not be imported.",
            "It was read, but its signals could not be checked or cut into cycles.",
            "Check its rate and channels in the program that exported it.",
            traceback.format_exc(),
        )


def _add_trial(trial: Trial, request: Request, known: dict[str, Trial], outcome: Imported) -> None:
    twin = known.setdefault(trial.sources[0].sha256, trial)
    if twin is not trial:
        if (twin.recording_id, twin.sources) == (trial.recording_id, trial.sources) and not request.row:
            outcome.problems.append(
                InputError(
                    f"{trial.name} is already in the study.",
                    "A second copy would count its cycles twice.",
                    "To start it afresh, remove the trial first.",
                )
            )
            return
        note = f"Its file has the same content as that of {twin.name}, so its cycles may be counted twice."
        trial = replace(trial, warnings=(*trial.warnings, note))
    if request.row:
        trial = from_sheet_row(trial, request.row)
        outcome.labelled.add(trial.id)
    outcome.trials.append(trial)


def _with_sheets_opened(study: Study, requests: Sequence[Request], outcome: Imported) -> Iterator[Request]:
    for request in requests:
        try:
            if request.is_sheet:
                yield from _sheet_requests(study, request.path, request.options, [], outcome)
            else:
                yield request
        except InputError as problem:
            outcome.problems.append(problem)


def _sheet_requests(
    study: Study, sheet: Path, options: ReadOptions, recordings: list[Path], outcome: Imported
) -> Iterator[Request]:
    """A row labels a trial that is already in the study, or else names a file to import."""
    rows = read_trial_sheet(sheet, options)
    matched = [(trial, row) for trial in study.trials if (row := row_for(trial, rows))]
    for row in rows:
        path = row.file
        if not path.is_file():
            alike = [p for p in recordings if path.name.casefold() in (p.name.casefold(), p.stem.casefold())]
            path = alike[0] if len(alike) == 1 else path
        present = [trial for trial, its_row in matched if its_row is row]
        if present and path.is_file():
            checksum = source_of(path).sha256
            present = [trial for trial in present if trial.sources and trial.sources[0].sha256 == checksum]
        outcome.trials += [from_sheet_row(trial, row) for trial in present]
        if not present:
            yield Request(path, events=row.events, parts=(row.forces,) if row.forces else (), row=row)


def _attach_loose_events(
    project: Project, table: Path, options: ReadOptions, outcome: Imported, *, alone: bool
) -> None:
    """A table that is dropped `alone` may be for the study's only trial, whatever its name."""
    trials = project.study.trials
    owners = [trial for trial in trials if trial_stem(trial.name) == trial_stem(table.name)]
    try:
        if len(owners := owners or (list(trials) if alone else [])) != 1:
            raise InputError(
                f"{table.name} holds events, but it is not clear for which recording.",
                "Its name matches no single trial.",
                "Select the trial and add the file to it in Import and segmentation.",
                place="segmentation",
            )
        outcome.trials.append(attach_file(project, owners[0], table, options=options))
    except InputError as problem:
        outcome.problems.append(problem)


def attach_file(
    project: Project, trial: Trial, path: Path, offset_s: float = 0.0, options: ReadOptions | None = None
) -> Trial:
    """The trial with another file's channels or events. `offset_s` is added to that file's times."""
    recording, options = project.store.get(trial.recording_id, Recording), options or DEFAULT_OPTIONS
    if classify(path, options) == "events":
        recording = with_events(recording, path, options, offset_s)
        trial = replace(trial, events_edited=False)
    else:
        other = read_recording(path, options)
        if source_of(path).sha256 in (source.sha256 for source in trial.sources):
            raise InputError(
                f"{path.name} is already part of {trial.name}.",
                "A second copy would give each of its channels twice.",
                "To change its offset, undo adding it, or import the trial again without it.",
            )
        recording = merge_recordings(recording, other, offset_s)
    return make_trial(project, recording, (*trial.sources, source_of(path, offset_s)), trial)


def with_imported(study: Study, trials: Sequence[Trial]) -> Study:
    """Adds the new trials and replaces the changed ones. A first import of reaching brings its own recipe."""
    merged = {trial.id: trial for trial in study.trials}
    for trial in trials:
        if trial.id not in merged and not trial.order:
            visit = [t.order for t in merged.values() if (t.subject, t.visit) == (trial.subject, trial.visit)]
            trial = replace(trial, order=max(visit, default=0) + 1)
        merged[trial.id] = trial
    recipe = study.recipe
    reaching = bool(trials) and all(any(event.direction for event in trial.events) for trial in trials)
    if not study.trials and reaching and recipe == default_recipe():
        recipe = default_recipe(reaching=True)
    return replace(study, trials=tuple(merged.values()), recipe=recipe)
