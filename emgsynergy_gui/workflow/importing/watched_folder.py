"""Recordings that appear in a watched folder: when each is complete, and what becomes of it."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...analysis.errors import InputError
from ...analysis.progress import Progress
from ...importers.options import ReadOptions
from ...importers.registry import classify, is_recording_candidate
from ...project.electrodes import needs_measuring, with_quality
from ...project.people import trials_by_visit
from ...project.project import Project
from ...project.study import Study, Trial
from .import_files import Imported, NoEmg, import_files
from .labelling import free_name, from_plain_words
from .whose_trials import Placement, arrivals, contradicts, placed

Stamp = tuple[int, int]  # a file's size, and when it was last written


def list_folder(folder: Path) -> dict[Path, Stamp]:
    """The folder's own files. Subfolders usually hold other people's visits."""
    stamps = {}
    try:
        with os.scandir(folder) as entries:
            for entry in entries:
                try:
                    # Not the listing's own figures, which Windows leaves stale while a file is open.
                    status = Path(entry.path).stat()
                except OSError:
                    continue  # gone again, as temporary files are
                stamps[Path(entry.path)] = status.st_size, status.st_mtime_ns
    except OSError as error:
        raise InputError(
            f"The folder {folder.name or folder} cannot be reached.",
            f"The system says: {error.strerror}.",
            "Watching goes on as soon as it is back.",
        ) from error
    return stamps


@dataclass
class NewRecordings:
    """A file is complete once it has stayed the same for `quiet_s`. One that changes again arrives again."""

    handled: dict[Path, Stamp]
    quiet_s: float
    waiting: dict[Path, tuple[Stamp, float]] = field(default_factory=dict)

    def complete(self, stamps: dict[Path, Stamp], now_s: float) -> list[Path]:
        """In the order in which they were written."""
        self.waiting = {
            path: seen if (seen := self.waiting.get(path)) and seen[0] == stamp else (stamp, now_s)
            for path, stamp in stamps.items()
            if stamp[0] and stamp != self.handled.get(path)
        }
        ready = [path for path, (_, since_s) in self.waiting.items() if now_s - since_s >= self.quiet_s]
        return sorted(ready, key=lambda path: (stamps[path][1], path.name))

    def handle(self, path: Path) -> None:
        self.handled[path] = self.waiting.pop(path)[0]


def is_locked(path: Path) -> bool:
    """Whether a recorder on Windows still holds the file."""
    try:
        path.open("rb").close()
    except PermissionError:
        return os.name == "nt"
    except OSError:
        pass  # reading it will say what is wrong
    return False


def _from_folder(study: Study, folder: Path) -> list[Trial]:
    return [trial for trial in study.trials if trial.sources and Path(trial.sources[0].folder) == folder]


def read_arrival(project: Project, path: Path, options: ReadOptions, progress: Progress) -> Imported:
    """Files that hold no EMG are passed over, since recorders write many of those."""
    if not is_recording_candidate(path) or classify(path) != "recording":
        return Imported()
    study = project.study
    neighbours = _from_folder(study, path.absolute().parent)
    # With no trials to compare with, a file that was saved again is not refused as a second copy.
    outcome = import_files(project.with_study(replace(study, trials=())), [path], progress, options=options)
    outcome.problems = [problem for problem in outcome.problems if not isinstance(problem, NoEmg)]
    read, outcome.trials = outcome.trials, []
    for trial in read:
        same_file = [t for t in neighbours if t.sources[0].name == path.name]
        earlier = next((t for t in reversed(same_file) if len(read) == 1 or t.name == trial.name), None)
        if earlier and contradicts(trial, earlier):
            earlier = None  # the recorder has used the file's name again, for another person or day
        twin = next(
            (t for t in study.trials if t.sources and t.sources[0].sha256 == trial.sources[0].sha256), None
        )
        if earlier and earlier.sources[0].sha256 == trial.sources[0].sha256:
            continue
        if twin and not earlier:
            cause = "A second copy would count its cycles twice."
            outcome.problems.append(
                InputError(f"{path.name} is the same as {twin.name}, and was not added.", cause)
            )
        elif earlier and len(earlier.sources) > 1:
            cause = "Other files have been added to its trial."
            remedy = "To use the new version, remove the trial and import the files again."
            outcome.problems.append(
                InputError(f"{path.name} has changed, but was not read again.", cause, remedy)
            )
        elif earlier:
            outcome.trials.append(_renewed(project, earlier, trial))
        else:
            outcome.trials.append(_labelled(study, trial, neighbours))
    return outcome


def _labelled(study: Study, trial: Trial, neighbours: list[Trial]) -> Trial:
    """Nobody is asked, so a trial joins a listed person only on evidence, and is otherwise someone new."""
    if not study.trials:
        return from_plain_words(trial)
    if neighbours and not contradicts(trial, last := neighbours[-1]):
        return replace(trial, subject=last.subject, group=last.group, visit=last.visit)
    (arrival,) = arrivals(study, [trial])
    guess, people = arrival.guess, trials_by_visit(study)
    if guess.subject in people and not arrival.sure:
        guess = Placement(free_name("Subject", people, len(people) + 1))
    return placed(study, arrival, guess)[0]


def _renewed(project: Project, earlier: Trial, new: Trial) -> Trial:
    """The new samples and events, with the labels and edits that the trial already had."""
    edited = {info.key: info for info in earlier.channels}
    trial = replace(
        earlier if earlier.events_edited else new,
        **{
            name: getattr(new, name)
            for name in (
                "recording_id",
                "sources",
                "recorded_on",
                "quality",
                "warnings",
                "marker_strides",
                "subject_name",
                "body_mass_kg",
            )
        },
        **{
            name: getattr(earlier, name)
            for name in ("id", "name", "subject", "group", "visit", "condition", "order", "included")
        },
        cycle_edits=earlier.cycle_edits,
        unsided_foot=earlier.unsided_foot,
        channels=tuple(
            replace(edited.get(c.key, c), unit=c.unit, rate_hz=c.rate_hz, start_s=c.start_s, end_s=c.end_s)
            for c in new.channels
        ),
    )
    return with_quality(trial, project.recording(trial)) if needs_measuring(trial) else trial
