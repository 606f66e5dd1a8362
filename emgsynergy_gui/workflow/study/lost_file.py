"""Gathers a project's samples again when its file was replaced, moved or deleted while it was open."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...analysis.recording import Recording
from ...importers.merge import merge_recordings
from ...importers.options import DEFAULT_OPTIONS, NeedsAnswer, ReadOptions
from ...importers.registry import classify, read_recordings
from ...project.project import Project
from ...project.storage.packing import pack
from ...project.study import ChannelInfo, Source, Trial
from ..importing.trial_files import source_of, with_events
from ..importing.trials import cycle_table_of


def rescue_samples(project: Project, progress: Progress = no_progress) -> list[Trial]:
    """Readies the project for saving under another name. Gives the trials whose samples cannot be had.

    They are sought in what the file holds now, in memory, and in the unchanged files that were imported.
    A result that cannot be had counts as never computed.
    """
    store, lost = project.store, []
    if not store.saved_file_is_lost():
        return []
    for done, trial in enumerate(project.study.trials):
        progress(done / len(project.study.trials), trial.name)
        if store.rescue(trial.recording_id):
            continue
        if recording := _read_again(trial):
            store.put_packed(store.locate(trial.recording_id)[1], pack(recording))
        else:
            lost.append(trial)
    for key, item in store.saved_items.items():
        if item.kind != "recording" and not store.rescue(key):
            store.forget(key)
    return lost


def _read_again(trial: Trial) -> Recording | None:
    """None unless the trial's files are as they were, and give the channels that it has."""
    with suppress(InputError):
        if not trial.sources or any(source_of(_path(s)).sha256 != s.sha256 for s in trial.sources):
            return None
        first, *others = trial.sources
        options = ReadOptions(points_per_cycle=trial.points_per_cycle)
        try:
            blocks = read_recordings(_path(first), options)
        except NeedsAnswer:
            blocks = read_recordings(_path(first), replace(options, rate_hz=trial.channels[0].rate_hz))
        recording = next((block for block in blocks if len(blocks) == 1 or block.name == trial.name), None)
        if recording is None:
            return None
        for source in others:
            if classify(path := _path(source)) == "events":
                recording = with_events(recording, path, DEFAULT_OPTIONS, source.offset_s)
            else:
                recording = merge_recordings(recording, read_recordings(path)[0], source.offset_s)
        if trial.points_per_cycle:
            recording = cycle_table_of(recording, trial.sources, trial.points_per_cycle)[1]
        if [_shape(ChannelInfo.of(c)) for c in recording.channels] == list(map(_shape, trial.channels)):
            return recording
    return None


def _path(source: Source) -> Path:
    return Path(source.folder, source.name)


def _shape(channel: ChannelInfo) -> tuple[object, ...]:
    return channel.key, channel.unit, channel.rate_hz, channel.start_s, channel.end_s
