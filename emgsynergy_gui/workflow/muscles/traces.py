"""A walking result's EMG at its recorded size: each muscle's envelopes, and one stride as it was recorded."""

from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from ...analysis.envelopes import Envelopes, Episode
from ...analysis.gait.cycles import gait_cycles, typical_cycle
from ...analysis.pipeline import cut_trial, volts_per_unit
from ...analysis.processing.signal_kind import signal_kinds
from ...analysis.processing.stages import process_channel
from ...analysis.progress import Progress, no_progress
from ...analysis.quality.outline import trace_of
from ...analysis.recipe import Recipe
from ...analysis.recording import Array, Channel, Cycle
from ...project.cycles import channel_groups
from ...project.electrodes import ChannelVerdict, screen
from ...project.planning import TrialSide, muscles_of, plan
from ...project.project import Project
from ...project.results import Result
from ...project.study import Trial
from .timing import LegTiming, leg_timing

_RAW_COLUMNS = 500


@dataclass(frozen=True, eq=False)
class MuscleTraces:
    key: str  # the channel's, in the trial of the typical stride
    name: str
    identity: str  # equal for the other leg's muscle
    muscle: str | None
    unit: str  # "µV" where that can be trusted, else the file's own, which may be blank
    trusted: bool
    percent: Array  # of the typical stride, at each value of `raw`
    raw: Array
    is_raw: bool  # false where the file holds a rectified or smoothed signal
    envelopes: Array | None  # strides × POINTS; None for a channel that is left out
    left_out: str = ""  # the reason
    warning: str = ""  # what the electrode check found in a channel that is used all the same


@dataclass(frozen=True, eq=False)
class LegTraces:
    result: Result
    timing: LegTiming | None
    trial: Trial  # that the typical stride is from
    stride: Cycle
    muscles: tuple[MuscleTraces, ...]  # the result's in its order, then those that are left out
    no_signal: frozenset[str]  # the keys of those that are left out for that


def leg_traces(project: Project, result: Result, progress: Progress = no_progress) -> LegTraces:
    """For a current result. It reads and filters the recordings, so it belongs in a job."""
    members = next(unit for unit in plan(project.study).units if unit.key == result.key).members
    episodes = result.envelopes.episodes
    mean_cycle_s = fmean(episode.cycle.duration_s for episode in episodes)
    volts = _unscaled_cycles(project, result, members, mean_cycle_s, progress)
    typical = episodes[typical_cycle(gait_cycles(result.envelopes, result.recipe))]
    member = next(member for member in members if member.trial.id == typical.trial_id)
    screening, recording = screen(project.study, member.trial), project.recording(member.trial)
    kinds = dict(zip((c.key for c in recording.emg), signal_kinds(recording.emg), strict=True))

    def traces(
        key: str, name: str, identity: str, in_volts: Array | None, left_out: str = ""
    ) -> MuscleTraces:
        channel = recording.channel(key)
        factor = _microvolts_per_unit(screening.channel(key))
        filtered = process_channel(
            channel, result.recipe, mean_cycle_s=mean_cycle_s, kind=kinds[key]
        ).filtered
        percent, raw = _one_stride(replace(channel, samples=filtered), typical.cycle, result.recipe)
        scale = factor or 1.0
        envelopes = None if in_volts is None else in_volts * scale / (volts_per_unit(channel.unit) or 1.0)
        unit = "µV" if factor else channel.unit
        is_raw = kinds[key] == "raw"
        return MuscleTraces(
            key,
            name,
            identity,
            channel.muscle,
            unit,
            bool(factor),
            percent,
            raw * scale,
            is_raw,
            envelopes,
            left_out,
        )

    pairs = zip(result.envelopes.muscles, member.group.channels, strict=True)
    muscles = [
        replace(traces(info.key, m.name, m.identity, volts[:, row]), warning=_warning(project, members, row))
        for row, (m, info) in enumerate(pairs)
    ]
    reasons = {channel.key: channel.reason for channel in result.left_out}
    group = next(group for group in channel_groups(member.trial) if group.side == member.group.side)
    muscles += [
        traces(muscle.label, muscle.name, muscle.identity, None, reasons[muscle.label])
        for muscle in muscles_of(group)
        if muscle.label in reasons and muscle.label not in screening.spare_inputs
    ]
    return LegTraces(
        result, leg_timing(project, result), member.trial, typical.cycle, tuple(muscles), screening.no_signal
    )


def _warning(project: Project, members: tuple[TrialSide, ...], row: int) -> str:
    """The kinds of finding that the muscle in this row has in any of the trials, unless overruled as good."""
    channels = (screen(project.study, m.trial).channel(m.group.channels[row].key) for m in members)
    findings = (
        f for c in channels if c and c.verdict != "good" for f in c.own_findings if f.verdict != "good"
    )
    return ", ".join(dict.fromkeys(finding.title.lower() for finding in findings))


def _microvolts_per_unit(channel: ChannelVerdict | None) -> float | None:
    return channel.microvolts_per_unit if channel else None


def _unscaled_cycles(
    project: Project, result: Result, members: tuple[TrialSide, ...], mean_cycle_s: float, progress: Progress
) -> Array:
    """The result's strides × muscles × POINTS before any scaling, in volts where the unit is known."""
    episodes = result.envelopes.episodes
    pieces: dict[Episode, Array] = {}
    for done, member in enumerate(members):
        progress(done / len(members), member.trial.name)
        if own := [episode for episode in episodes if episode.trial_id == member.trial.id]:
            recording = project.recording(member.trial)
            channels = [recording.channel(info.key) for info in member.group.channels]
            cut = cut_trial(member.trial.id, channels, [e.cycle for e in own], result.recipe, mean_cycle_s)
            pieces |= dict(zip(own, cut.pieces, strict=True))
    values = np.hstack([pieces[episode] for episode in episodes])
    return gait_cycles(Envelopes(values, result.envelopes.muscles, episodes), result.recipe)


def _one_stride(channel: Channel, stride: Cycle, recipe: Recipe) -> tuple[Array, Array]:
    """Percentages and values. A fast recording is thinned to its extremes, so that no peak is lost."""
    start_s = stride.start_s + recipe.filters.emg_delay_ms / 1000
    trace = trace_of(channel, _RAW_COLUMNS, (start_s, start_s + stride.duration_s))
    percent = np.clip(100 * (trace.times - start_s) / stride.duration_s, 0, 100)
    if trace.low is trace.high:
        return percent, trace.low
    return np.repeat(percent, 2), np.column_stack([trace.low, trace.high]).ravel()
