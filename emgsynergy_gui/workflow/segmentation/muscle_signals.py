"""A trial's EMG as recorded, filtered or as envelopes, ready to be drawn at any zoom."""

from dataclasses import dataclass
from statistics import fmean
from typing import Literal

import numpy as np

from ...analysis.errors import InputError
from ...analysis.processing.signal_kind import signal_kinds
from ...analysis.processing.stages import process_channel
from ...analysis.progress import Progress, no_progress
from ...analysis.recipe import Recipe
from ...analysis.recording import Recording
from ...project.cycles import marked_cycles
from ...project.study import Trial
from .decimation import Outline

SignalStage = Literal["raw", "filtered", "envelope"]


@dataclass(frozen=True, eq=False)
class MuscleSignals:
    key: object  # all that they depend on
    stage: SignalStage
    outlines: dict[str, Outline]  # by channel key, in each channel's own unit
    problem: str = ""  # why they are raw, if another stage was asked for


def muscle_signals(
    recording: Recording,
    trial: Trial,
    recipe: Recipe,
    stage: SignalStage,
    earlier: MuscleSignals | None = None,
    progress: Progress = no_progress,
) -> MuscleSignals:
    """Gives `earlier` again if nothing has changed. Processed signals are moved by the recipe's EMG delay."""
    stage = "raw" if trial.points_per_cycle else stage
    durations = [cycle.duration_s for cycle in marked_cycles(trial) if not cycle.rejected]
    by_cycle = stage == "envelope" and recipe.smoothing.method == "cycle_scaled" and durations
    mean_cycle_s = max(round(fmean(durations), 2), 0.01) if by_cycle else 1.0
    settings = None if stage == "raw" else (recipe.filters, recipe.smoothing, mean_cycle_s)
    channels = recording.emg
    key = trial.recording_id, tuple(channel.key for channel in channels), stage, settings
    if earlier and earlier.key == key:
        return earlier
    problem = ""
    if stage != "raw":
        try:
            outlines: dict[str, Outline] = {}
            for channel, kind in zip(channels, signal_kinds(channels), strict=True):
                progress(len(outlines) / len(channels), channel.key)
                stages = process_channel(channel, recipe, mean_cycle_s=mean_cycle_s, kind=kind)
                values = stages.filtered if stage == "filtered" else stages.envelope
                # The filters bridge missing samples, which must still be seen to be missing.
                values = np.where(np.isfinite(channel.samples), values, np.nan).astype(np.float32)
                start_s = channel.start_s - recipe.filters.emg_delay_ms / 1000
                outlines[channel.key] = Outline(values, channel.rate_hz, start_s)
            return MuscleSignals(key, stage, outlines)
        except InputError as error:
            problem = str(error)
    raw = {channel.key: Outline(channel.samples, channel.rate_hz, channel.start_s) for channel in channels}
    return MuscleSignals(key, "raw", raw, problem)
