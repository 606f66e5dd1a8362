"""One person's cycles as the models take them."""

from dataclasses import dataclass

import numpy as np

from ....analysis.envelopes import Episode, Muscle, resample
from ....analysis.errors import InputError
from ....analysis.models.mixed import on_muscle_scale
from ....analysis.muscles import muscle_order
from ....analysis.recording import Array
from ....analysis.segmentation.signals import bridged
from ....analysis.segmentation.velocity import motion_of
from ....project.project import Project
from ....project.results import Prepared
from ....project.study import Trial

POINTS = 51
MOST_CYCLES = 100

_Signal = tuple[Array, Array]  # times and samples


@dataclass(frozen=True, eq=False)
class ModelledCycles:
    prepared: Prepared
    muscles: tuple[Muscle, ...]  # from trunk to limb's end
    episodes: tuple[Episode, ...]
    numbers: tuple[int, ...]  # of the cycles, from 1, among all that the result has
    stack: Array  # cycles × muscles × points
    kinematics: Array | None  # cycles × signals × points
    signals: tuple[str, ...]


def modelled_cycles(project: Project, prepared: Prepared, keys: list[str], derivative: int) -> ModelledCycles:
    """At most MOST_CYCLES cycles. `keys` are kinematic channels; none means the movement's velocity."""
    envelopes = prepared.envelopes
    random = np.random.default_rng(prepared.recipe.factorization.seed)
    kept = sorted(random.permutation(len(envelopes.episodes))[:MOST_CYCLES].tolist())
    pieces, episodes = envelopes.split(), tuple(envelopes.episodes[index] for index in kept)
    rows = sorted(range(len(envelopes.muscles)), key=lambda row: muscle_order(envelopes.muscles[row].muscle))
    stack = np.stack([resample(pieces[index][rows], POINTS) for index in kept])
    muscles = tuple(envelopes.muscles[row] for row in rows)
    used = {episode.trial_id for episode in episodes}
    signals = {trial.id: _signals(project, trial, keys) for trial in project.study.trials if trial.id in used}
    first = signals[episodes[0].trial_id]
    names = tuple(name for name in first if all(_covers(signals[e.trial_id].get(name), e) for e in episodes))
    if lacking := [key for key in keys if key not in names]:
        raise InputError(
            f"{lacking[0]} was not recorded throughout these cycles.", "", "Untick it under Kinematics."
        )
    kinematics = None
    if names:
        phases = prepared.recipe.cycles
        share = (
            phases.stance_points / (phases.stance_points + phases.swing_points)
            if phases.timing == "phases"
            else 0
        )
        traces = [
            [_trace(signals[e.trial_id][name], _moments(e, share), derivative) for name in names]
            for e in episodes
        ]
        kinematics = on_muscle_scale(np.array(traces), stack)
    return ModelledCycles(
        prepared, muscles, episodes, tuple(index + 1 for index in kept), stack, kinematics, names
    )


def _signals(project: Project, trial: Trial, keys: list[str]) -> dict[str, _Signal]:
    recording = project.recording(trial)
    if keys:
        channels = (c for c in recording.channels if c.key in keys and np.isfinite(c.samples).any())
        return {channel.key: (channel.times, bridged(channel.samples)) for channel in channels}
    if trial.detection.source != "velocity":
        return {}
    motion = motion_of(recording, trial.detection.signal)
    times = motion.start_s + np.arange(len(motion.velocity)) / motion.rate_hz
    names = ["Velocity"] if motion.velocity.shape[1] == 1 else [f"Velocity {axis}" for axis in "xyz"]
    return {name: (times, along) for name, along in zip(names, motion.velocity.T, strict=False)}


def _trace(signal: _Signal, moments: Array, derivative: int) -> Array:
    trace = np.interp(moments, *signal)
    for _ in range(derivative):
        trace = np.gradient(trace, moments)
    return trace


def _covers(signal: _Signal | None, episode: Episode) -> bool:
    cycle, slack_s = episode.cycle, 0.05 * episode.cycle.duration_s
    return (
        signal is not None
        and signal[0][0] - slack_s <= cycle.start_s
        and cycle.end_s <= signal[0][-1] + slack_s
    )


def _moments(episode: Episode, foot_off_share: float) -> Array:
    """When the envelopes were read, so that the kinematics line up with them."""
    cycle, shares = episode.cycle, np.linspace(0, 1, POINTS)
    if foot_off_share and cycle.foot_off_s is not None:
        return np.interp(shares, (0, foot_off_share, 1), (cycle.start_s, cycle.foot_off_s, cycle.end_s))
    return cycle.start_s + shares * cycle.duration_s
