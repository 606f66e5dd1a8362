"""Reads the files of one trial into one recording. Needs no project, so worker processes can do it."""

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...analysis.errors import InputError
from ...analysis.recording import Recording
from ...importers.event_table import read_events
from ...importers.merge import merge_recordings
from ...importers.options import NeedsAnswer, ReadOptions
from ...importers.registry import read_recording, read_recordings
from ...project.study import Source
from .import_requests import Request


class NoEmg(InputError):
    pass


@dataclass
class TrialFiles:
    recording: Recording
    sources: list[Source]
    used: list[Path] = field(default_factory=list)  # companions that need no message of their own
    problems: list[InputError] = field(default_factory=list)  # with files that the trial can do without

    def note(self, text: str) -> None:
        self.recording = replace(self.recording, warnings=(*self.recording.warnings, printable(text)))


def source_of(path: Path, offset_s: float = 0.0) -> Source:
    try:
        with path.open("rb") as file:
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(
            f"{path.name} could not be read.", f"The system says: {error.strerror}.", "Import it again."
        ) from error
    return Source(printable(path.name), printable(str(path.absolute().parent)), checksum, offset_s)


def printable(name: str) -> str:
    """A name in another code page reaches Python with lone surrogates, which nothing can store or show."""
    return name.encode(errors="replace").decode()


def with_events(recording: Recording, path: Path, options: ReadOptions, offset_s: float = 0.0) -> Recording:
    events = tuple(replace(event, time_s=event.time_s + offset_s) for event in read_events(path, options))
    first_s = min(channel.start_s for channel in recording.channels)
    last_s = max(channel.end_s for channel in recording.channels)
    if not any(first_s <= event.time_s <= last_s for event in events):
        raise InputError(
            f"The events in {path.name} do not fall within {recording.name}.",
            f"They run from {events[0].time_s:g} to {events[-1].time_s:g} s, "
            f"and the recording from {first_s:g} to {last_s:g} s.",
            "Check that the files belong together and that times are in seconds. If their clocks differ, "
            "add the events to the trial with an offset in Import and segmentation.",
            place="segmentation",
        )
    return replace(recording, events=events)


def read_trial_files(request: Request) -> list[TrialFiles]:
    """One for each block or epoch of the EMG file. Most files hold one."""
    blocks = read_recordings(request.path, request.options)
    source = source_of(request.path)
    if len(blocks) == 1:
        return [_completed(request, blocks[0], source)]
    # Each block has a clock of its own, so other files cannot be joined to all of them.
    others = [path.name for path in (request.events, *request.parts) if path]
    if others and not request.events_guessed:
        raise InputError(
            f"{others[0]} cannot be joined to {request.path.name}.",
            f"That holds {len(blocks)} recordings, each with its own clock.",
            "Import it alone, then add the other file to the right trial in Import and segmentation.",
            place="segmentation",
        )
    alone = replace(request, events=None, parts=(), companions=())
    found = [
        _completed(alone, block, source) for block in blocks if block.emg or not any(b.emg for b in blocks)
    ]
    for files in found if others else ():
        files.note(f"{others[0]} was not used, since it is not clear to which block it belongs.")
    return found


def _completed(request: Request, recording: Recording, source: Source) -> TrialFiles:
    path = request.path
    files = TrialFiles(replace(recording, name=printable(recording.name)), [source])
    for part in request.parts:
        offset_s = request.row.offset_s if request.row else 0.0
        _join(files, part, read_recording(part, request.others_options), offset_s)
    if request.parts and not request.row:
        files.recording = replace(files.recording, name=printable(path.parent.name or path.name))
        files.note(f"{len(files.sources)} files with one signal each were joined into this trial.")
    if not files.recording.emg:
        labels = ", ".join(channel.key for channel in recording.channels[:6]) or "none"
        raise NoEmg(
            f"{path.name} holds no EMG.",
            f"Its channels: {labels}{'…' if len(recording.channels) > 6 else ''}.",
            "Export the trial again with its EMG. If this file holds another trial's forces or markers, "
            "add it to that trial in Import and segmentation.",
            place="segmentation",
        )
    if not request.options.points_per_cycle:
        _add_companions(files, request)
        _add_events(files, request)
    return files


def _join(files: TrialFiles, path: Path, other: Recording, offset_s: float = 0.0) -> None:
    files.recording = merge_recordings(files.recording, replace(other, name=printable(other.name)), offset_s)
    files.sources.append(source_of(path, offset_s))


def _add_companions(files: TrialFiles, request: Request) -> None:
    own = files.recording
    for path in request.companions:
        try:
            other = read_recording(path, request.others_options)
        except InputError:
            continue  # it is reported when its own turn comes
        if other.emg:
            files.note(f"{path.name} has a like name and holds EMG too. If both are one trial, remove one.")
            continue
        files.used.append(path)
        # A second copy of the plates or markers would give every step twice.
        if (other.plates and own.plates) or (other.markers and own.markers):
            files.note(f"{path.name} was left out, since this trial has its own forces or markers.")
            continue
        try:
            _join(files, path, other)
        except InputError as problem:
            files.problems.append(problem)
        else:
            files.note(f"{path.name} was joined to this trial because their names match, on the same clock.")


def _add_events(files: TrialFiles, request: Request) -> None:
    if not request.events:
        return
    stored = files.recording.events
    try:
        files.recording = with_events(files.recording, request.events, request.events_options)
    except InputError as problem:
        if isinstance(problem, NeedsAnswer) or not request.events_guessed:
            raise
        files.problems.append(problem)
        files.note(f"The events in {request.events.name} could not be used.")
        return
    files.sources.append(source_of(request.events))
    if request.events_guessed and any(event.kind != "other" for event in stored):
        files.note(f"The events in {request.events.name} take the place of those stored in the recording.")
