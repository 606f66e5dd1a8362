"""Which of the files in a drop make up each trial. Only their first rows are read here."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...analysis.dates import natural_key
from ...analysis.errors import InputError
from ...analysis.progress import Progress
from ...importers import bids
from ...importers.options import DEFAULT_OPTIONS, NeedsAnswer, ReadOptions
from ...importers.registry import Kind, classify, is_recording_candidate, lone_signal
from ...importers.trial_sheet import SheetRow
from ...project.folders import real_path
from ...project.output_folder import written_by_us

# What sets the files of one trial apart, as in walk3_emg.sto, walk3_grf.mot and walk3_events.csv.
_PART_WORD = re.compile(
    r"(?<![a-z])(emgs?|grfs?|forces?|plates?|events?|cycles?|times?|markers?|trajectories|analog)(?![a-z])"
)
_QUALISYS_PART = re.compile(r"_[af](?:_\d+)?(?=\.tsv$)")


@dataclass(frozen=True)
class Request:
    """One trial to be: its EMG file, the files that go with it, and how to read and label it."""

    path: Path
    options: ReadOptions = DEFAULT_OPTIONS
    events: Path | None = None
    events_options: ReadOptions = DEFAULT_OPTIONS
    events_guessed: bool = False  # paired by name, so the trial does not depend on them
    parts: tuple[Path, ...] = ()  # files that are known to be of this trial
    companions: tuple[Path, ...] = ()  # files of a like name, which may hold its forces or markers
    others_options: ReadOptions = DEFAULT_OPTIONS  # an answer about the EMG file says nothing of the others
    row: SheetRow | None = None
    is_sheet: bool = False  # `path` is a trial sheet that had to wait for an answer

    def answered(self, question: NeedsAnswer, options: ReadOptions) -> "Request":
        if question.path == self.events is not None:
            return replace(self, events_options=options)
        if question.path in self.parts:
            return replace(self, others_options=options)
        return replace(self, options=options)


@dataclass
class Drop:
    files: dict[Kind, list[Path]] = field(default_factory=lambda: defaultdict(list))
    problems: list[InputError] = field(default_factory=list)


def trial_stem(name: str) -> str:
    stem = Path(_QUALISYS_PART.sub("", name.casefold())).stem
    # Numbers stay apart, so that s1_11 is not s11_1.
    return " ".join(re.findall(r"[^\W\d_]+|\d+", _PART_WORD.sub("", stem)))


def sort_files(paths: Sequence[Path], options: ReadOptions, progress: Progress) -> Drop:
    drop, seen = Drop(), set()
    with_dataset = any(map(bids.is_sidecar, paths)) and any(map(bids.sheet_row, paths))
    for given in map(Path.absolute, paths):
        if with_dataset and bids.is_sidecar(given):
            continue  # it is read with its recording
        files = [given]
        if given.is_dir():
            files = sorted(_inside(given, progress), key=lambda path: natural_key(str(path)))
        if not files:
            drop.problems.append(
                InputError(
                    f"The folder {given.name} holds no recordings.",
                    remedy="Choose the folder with the exported trials.",
                )
            )
        for path in files:
            progress(0, path.name)
            if (real := real_path(path)) not in seen:
                seen.add(real)
                drop.files[classify(path, options)].append(path)
    return drop


def _inside(folder: Path, progress: Progress) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = bids.raw_folders(Path(parent), [name for name in folders if not name.startswith(".")])
        ours = written_by_us(Path(parent))
        for name in names:
            progress(0, name)
            if name not in ours and is_recording_candidate(path := Path(parent, name)):
                yield path


def recording_requests(paths: Sequence[Path]) -> list[Request]:
    """A request for each file, but one for the files of a record that was exported signal by signal."""
    records: dict[tuple[Path, float], dict[Path, str]] = defaultdict(dict)
    for path in paths:
        if signal := lone_signal(path):
            name, seconds = signal
            records[path.parent, round(seconds, 1)][path] = name
    parts: dict[Path, tuple[Path, ...]] = {}
    taken: set[Path] = set()
    for signals in records.values():
        if len(set(signals.values())) == len(signals) > 1:
            first, *others = signals
            parts[first] = tuple(others)
            taken |= {*others, first.with_name("info.csv")}  # which describes the patient
    return [Request(path, parts=parts.get(path, ())) for path in paths if path not in taken]


def paired(requests: Sequence[Request], tables: Sequence[Path]) -> tuple[list[Request], list[Path]]:
    """The requests with their companions and event tables, and the tables that belong to none."""

    def key(path: Path) -> tuple[Path, str]:
        return path.parent, trial_stem(path.name)

    alike: dict[tuple[Path, str], list[Path]] = defaultdict(list)
    for request in requests:
        alike[key(request.path)].append(request.path)
    events: dict[tuple[Path, str], Path] = {}
    loose = []
    for table in tables:
        # Event tables are often kept in a folder of their own.
        owners = [key(table)] if key(table) in alike else [k for k in alike if k[1] == key(table)[1]]
        owners = owners or (list(alike) if len(tables) == 1 else [])
        if len(owners) == 1 and owners[0] not in events:
            events[owners[0]] = table
        else:
            loose.append(table)
    found = []
    for request in requests:
        others = tuple(path for path in alike[key(request.path)] if path != request.path)
        if not request.events and key(request.path) in events:
            request = replace(request, events=events[key(request.path)], events_guessed=True)
        found.append(replace(request, companions=others))
    return found, loose
