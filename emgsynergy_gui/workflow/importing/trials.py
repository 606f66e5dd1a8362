"""A recording becomes a trial: stored, named by the lab's montage, checked, and cut into cycles."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...analysis.errors import InputError
from ...analysis.gait.strides import marker_strides
from ...analysis.recipe import Recipe
from ...analysis.recording import Recording
from ...analysis.segmentation.detection import segment
from ...project.electrodes import with_quality
from ...project.montages import apply_montage
from ...project.project import Project
from ...project.study import ChannelInfo, Source, Trial, new_id
from ..segmentation.events import with_segmentation


def make_trial(
    project: Project, recording: Recording, sources: tuple[Source, ...] = (), earlier: Trial | None = None
) -> Trial:
    """With `earlier`, the recording is that trial's with more added, and the trial's edits are kept."""
    trial = trial_of(recording, sources, project.study.recipe, earlier)
    return replace(trial, recording_id=project.store.add_recording(recording))


def trial_of(
    recording: Recording, sources: tuple[Source, ...], recipe: Recipe, earlier: Trial | None = None
) -> Trial:
    """As `make_trial`, but the recording is yet to be stored, so worker processes can call it."""
    kept = {channel.key: channel for channel in earlier.channels} if earlier else {}
    trial = replace(
        earlier or Trial(new_id(), recording.name, "", (), simulated=_is_simulated(recording, sources)),
        channels=tuple(kept.get(channel.key) or ChannelInfo.of(channel) for channel in recording.channels),
        sources=sources,
        recorded_on=recording.recorded_on,
        warnings=recording.warnings,
        marker_strides=marker_strides(recording),
        subject_name=recording.subject_name,
        body_mass_kg=recording.body_mass_kg,
    )
    if not earlier:
        trial = apply_montage(trial)
    recording = trial.applied_to(recording)
    trial = with_quality(trial, recording)
    if trial.events_edited:
        return trial
    return with_segmentation(trial, segment(recording, recipe.events))


def _is_simulated(recording: Recording, sources: tuple[Source, ...]) -> bool:
    """A file must say so in its first line: “simulated_fall.c3d” may well be a real person's."""
    if not sources:
        return "simulated" in recording.name.casefold()
    with suppress(OSError, ValueError), Path(sources[0].folder, sources[0].name).open("rb") as file:
        return b"Simulated by EMG Synergy" in file.readline(80)
    return False


def cycle_table_of(recording: Recording, sources: tuple[Source, ...], points: int) -> tuple[Trial, Recording]:
    """For a table of normalised envelopes, `points` rows a cycle: the trial, and the recording to store."""
    rows = max(len(channel.samples) for channel in recording.channels)
    if rows % points or any(len(channel.samples) != rows for channel in recording.emg):
        raise InputError(
            f"{recording.name} does not hold whole cycles of {points} points.",
            f"It has {rows} rows.",
            "Give the number of rows that one cycle has in this table.",
        )
    if np.mean([np.mean(channel.samples < 0) for channel in recording.emg]) > 0.2:
        raise InputError(
            f"{recording.name} does not hold envelopes.",
            "Many of its values are negative, as in raw EMG.",
            "Import it as an ordinary recording.",
        )
    channels = tuple(replace(channel, rate_hz=float(points), start_s=0.0) for channel in recording.emg)
    recording = replace(recording, channels=channels, events=(), markers=(), plates=(), warnings=())
    trial = Trial(
        new_id(),
        recording.name,
        "",
        tuple(map(ChannelInfo.of, channels)),
        sources,
        events_source=f"a table of normalised cycles, {points} points each",
        points_per_cycle=points,
    )
    return apply_montage(trial), recording
