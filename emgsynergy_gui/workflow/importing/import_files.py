"""Files and folders become trials. One bad file never stops the others."""

import traceback
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...analysis.errors import InputError
from ...analysis.parallel import run_each
from ...analysis.progress import Progress, no_progress
from ...analysis.recipe import Recipe
from ...analysis.recording import Recording
from ...importers import bids
from ...importers.merge import merge_recordings
from ...importers.options import DEFAULT_OPTIONS, NeedsAnswer, ReadOptions
from ...importers.registry import classify, read_recording
from ...importers.trial_sheet import DayOrMonth, SheetRow, read_trial_sheet
from ...project.folders import real_path
from ...project.project import Project
from ...project.recipes import default_recipe
from ...project.storage.packing import PackedRecording, pack_recording
from ...project.study import Study, Trial
from .import_requests import Request, paired, recording_requests, sort_files, trial_stem
from .labelling import from_sheet_row, row_for, with_sheet_details
from .trial_files import NoEmg, read_trial_files, source_of, with_events
from .trials import cycle_table_of, make_trial, trial_of
from .whose_trials import named_apart

__all__ = ["Imported", "Request", "attach_file", "import_files", "read_requests", "with_imported"]


@dataclass
class Imported:
    trials: list[Trial] = field(default_factory=list)  # new ones, and those that gained a file or labels
    rows: dict[str, SheetRow] = field(default_factory=dict)  # by id, of those that a trial sheet labelled
    problems: list[InputError] = field(default_factory=list)
    questions: list[tuple[Request, NeedsAnswer]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was concluded about whose the trials are

    @property
    def labelled(self) -> set[str]:
        """The ids of the trials whose subject a sheet gave."""
        return {trial_id for trial_id, row in self.rows.items() if row.subject}


@dataclass(frozen=True)
class _ReadTrial:
    """What a worker sends back. The last two are those of its `TrialFiles`."""

    trial: Trial
    recording: PackedRecording
    used: list[Path]
    problems: list[InputError]


def import_files(
    project: Project,
    paths: Sequence[Path],
    progress: Progress = no_progress,
    *,
    options: ReadOptions | None = None,
    events: Path | None = None,
    points_per_cycle: int = 0,
    day_first: bool | None = None,
) -> Imported:
    """Recordings, folders, trial sheets and event tables, in any mix. The study itself is not changed.

    Raises DayOrMonth if a sheet's dates need `day_first`.
    """
    options = replace(options or DEFAULT_OPTIONS, points_per_cycle=points_per_cycle)
    # The rate and the unit of time are the recordings', and need not be an event table's.
    for_tables = ReadOptions(encoding=options.encoding, decimal=options.decimal)
    drop = sort_files(paths, options, progress)
    outcome = Imported(problems=drop.problems)
    requests: list[Request] = []
    for sheet in drop.files["sheet"]:
        try:
            requests += _sheet_requests(
                project.study, sheet, for_tables, drop.files["recording"], outcome, day_first
            )
        except DayOrMonth:
            raise
        except NeedsAnswer as question:
            outcome.questions.append((Request(sheet, is_sheet=True), question))
        except InputError as problem:
            outcome.problems.append(problem)
    listed = {real_path(path) for r in requests for path in (r.path, r.events, *r.parts) if path}
    if events:
        listed.add(real_path(events))
    requests += recording_requests(
        [path for path in drop.files["recording"] if real_path(path) not in listed]
    )
    requests, loose = paired(
        requests, [path for path in drop.files["events"] if real_path(path) not in listed]
    )
    for table in loose:
        _attach_loose_events(project, table, for_tables, outcome, alone=not requests)
    requests = [
        replace(r, options=options, others_options=options, events_options=for_tables) for r in requests
    ]
    if events:
        requests = [replace(request, events=events, events_guessed=False) for request in requests]
    return read_requests(project, requests, progress, outcome, day_first=day_first)


def read_requests(
    project: Project,
    requests: Sequence[Request],
    progress: Progress = no_progress,
    outcome: Imported | None = None,
    *,
    day_first: bool | None = None,
) -> Imported:
    """Reads the requests' files, and adds what became of them to `outcome`."""
    outcome = outcome or Imported()
    requests = list(_with_sheets_opened(project.study, requests, outcome, day_first))
    tasks = [(request, project.study.recipe) for request in requests]
    done: dict[int, list[Trial] | InputError] = {}
    used: set[Path] = set()
    lesser: dict[int, list[InputError]] = {}
    for index, read in run_each(_read_trials, tasks, progress):
        if isinstance(read, InputError):
            done[index] = read
            continue
        # Stored at once, so that only a few recordings are in memory at a time.
        done[index] = [replace(r.trial, recording_id=project.store.add_recording(r.recording)) for r in read]
        used.update(path for one in read for path in one.used)
        lesser[index] = [problem for one in read for problem in one.problems]

    known: dict[str, list[Trial]] = defaultdict(list)
    for trial in (*project.study.trials, *outcome.trials):
        known[trial.sources[0].sha256 if trial.sources else ""].append(trial)
    for index, request in enumerate(requests):
        result = done[index]
        outcome.problems += lesser.get(index, [])
        if isinstance(result, list):
            twins = known[result[0].sources[0].sha256]
            twins += _add_trials(result, request, twins, outcome)
        elif isinstance(result, NeedsAnswer):
            outcome.questions.append((request, result))
        elif not (isinstance(result, NoEmg) and request.path in used):
            outcome.problems.append(result)
    labelled = outcome.labelled.union(trial.id for trial in project.study.trials)
    outcome.trials, outcome.notes = named_apart(outcome.trials, labelled)
    return outcome


def _read_trials(task: tuple[Request, Recipe]) -> list[_ReadTrial] | InputError:
    request, recipe = task
    try:
        read = []
        for files in read_trial_files(request):
            if points := request.options.points_per_cycle:
                trial, files.recording = cycle_table_of(files.recording, tuple(files.sources), points)
            else:
                trial = trial_of(files.recording, tuple(files.sources), recipe)
            read.append(_ReadTrial(trial, pack_recording(files.recording), files.used, files.problems))
        return read
    except InputError as problem:
        return problem
    except MemoryError:
        return InputError(
            f"{request.path.name} could not be imported.",
            "The computer ran out of memory.",
            "Close other programs, or export a shorter recording.",
        )
    except Exception:
        return InputError(
            f"{request.path.name} could not be imported.",
            "It was read, but its signals could not be checked or cut into cycles.",
            "Check its rate and channels in the program that exported it.",
            traceback.format_exc(),
        )


def _add_trials(blocks: list[Trial], request: Request, twins: list[Trial], outcome: Imported) -> list[Trial]:
    """Adds one file's trials, and gives those added. `twins` are earlier trials with the same content."""
    added = []
    for trial in blocks:
        # The same file, read with other answers, gives other channels and is another trial.
        if not request.row and any(_as_read(twin) == _as_read(trial) for twin in twins):
            outcome.problems.append(
                InputError(
                    f"{trial.name} is already in the study.",
                    "A second copy would count its cycles twice.",
                    "To start it afresh, remove the trial first.",
                )
            )
            continue
        if others := [
            t for t in twins if len(blocks) == 1 or t.sources != trial.sources or t.name == trial.name
        ]:
            twin = others[0].name
            note = f"Its file has the same content as that of {twin}, so its cycles may be counted twice."
            trial = replace(trial, warnings=(*trial.warnings, note))
        if row := request.row or bids.sheet_row(request.path):
            trial = from_sheet_row(trial, row)
            outcome.rows[trial.id] = row
        added.append(trial)
    outcome.trials += added
    return added


def _as_read(trial: Trial) -> tuple[object, ...]:
    return trial.name, trial.sources, [(c.key, c.rate_hz, c.start_s, c.end_s) for c in trial.channels]


def _with_sheets_opened(
    study: Study, requests: Sequence[Request], outcome: Imported, day_first: bool | None
) -> Iterator[Request]:
    for request in requests:
        try:
            if request.is_sheet:
                yield from _sheet_requests(study, request.path, request.options, [], outcome, day_first)
            else:
                yield request
        except DayOrMonth:
            raise
        except InputError as problem:
            outcome.problems.append(problem)


def _sheet_requests(
    study: Study,
    sheet: Path,
    options: ReadOptions,
    recordings: list[Path],
    outcome: Imported,
    day_first: bool | None,
) -> Iterator[Request]:
    """A row labels a trial that is already in the study, or else names a file to import."""
    rows = read_trial_sheet(sheet, options, day_first=day_first)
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
        outcome.rows |= {trial.id: row for trial in present}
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


def with_imported(study: Study, trials: Sequence[Trial], rows: Mapping[str, SheetRow] | None = None) -> Study:
    """Adds the new trials and replaces the changed ones. A first import of reaching brings its own recipe.

    `rows` are `Imported.rows`, whose dates and other details go to the records of the people and visits.
    """
    merged = {trial.id: trial for trial in (*study.trials, *trials)}
    after = with_sheet_details(study, replace(study, trials=tuple(merged.values())), rows or {})
    unnumbered = {trial.id for trial in trials if not trial.order} - {trial.id for trial in study.trials}
    last: dict[tuple[str, str], int] = defaultdict(int)
    numbered = []
    for trial in after.trials:
        visit = trial.subject, trial.visit
        numbered.append(replace(trial, order=last[visit] + 1) if trial.id in unnumbered else trial)
        last[visit] = max(last[visit], numbered[-1].order)
    recipe = study.recipe
    reaching = bool(trials) and all(any(event.direction for event in trial.events) for trial in trials)
    if not study.trials and reaching and recipe == default_recipe():
        recipe = default_recipe(reaching=True)
    return replace(after, trials=tuple(numbered), recipe=recipe)
