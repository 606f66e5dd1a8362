"""Speed profiles and paths of the episodes that a question works on."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ...analysis.comparison.movements import along_main_axis, profile_of
from ...analysis.envelopes import Episode
from ...analysis.errors import InputError
from ...analysis.recording import Array, Recording
from ...analysis.segmentation.signals import bridged
from ...analysis.segmentation.velocity import motion_of
from ...project.project import Project
from ...project.study import Study

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}


def kinematic_channels(study: Study) -> list[str]:
    found = (channel for trial in study.trials if trial.included for channel in trial.channels)
    return list(dict.fromkeys(channel.key for channel in found if channel.role == "kinematic"))


def metres_per_unit(unit: str) -> float | None:
    """Also of a speed, whose unit is a length a second."""
    return _METRES.get(unit.strip().lower().removesuffix("/s"))


class Kinematics:
    """Reads each trial once. A signal that a trial lacks raises InputError."""

    def __init__(self, project: Project) -> None:
        self._trials = {trial.id: trial for trial in project.study.trials}
        self._project = project
        self._velocity = cache(self._read_velocity)
        self._channel = cache(self._read_channel)

    def velocities(self, episodes: Sequence[Episode], signal: str) -> Array:
        """Episodes × points along the main line of movement. A blank `signal` is that of the events."""
        return np.array([_during(episode, *self._velocity(episode.trial_id, signal)) for episode in episodes])

    def profiles(self, episodes: Sequence[Episode], key: str) -> Array:
        return np.array([_during(episode, *self._channel(episode.trial_id, key)) for episode in episodes])

    def unit(self, episode: Episode, signal: str) -> str:
        trial = self._trials[episode.trial_id]
        name = signal or motion_of(self._project.recording(trial), trial.detection.signal).label
        units = (c.unit for c in trial.channels if name == c.key or name.startswith(f"{c.key}, "))
        return next(units, "m")  # markers are in metres

    def _recording(self, trial_id: str) -> Recording:
        return self._project.recording(self._trials[trial_id])

    def _read_velocity(self, trial_id: str, signal: str) -> tuple[Array, Array]:
        motion = motion_of(self._recording(trial_id), signal or self._trials[trial_id].detection.signal)
        along = along_main_axis(motion.velocity, motion.rate_hz)
        return motion.start_s + np.arange(len(along)) / motion.rate_hz, along

    def _read_channel(self, trial_id: str, key: str) -> tuple[Array, Array]:
        trial = self._trials[trial_id]
        if all(channel.key != key for channel in trial.channels):
            raise InputError(f"{trial.name} has no channel called {key}.")
        channel = self._recording(trial_id).channel(key)
        return channel.times, bridged(channel.samples)


def _during(episode: Episode, times: Array, samples: Array) -> Array:
    cycle = episode.cycle
    slack_s = 0.05 * cycle.duration_s
    if cycle.start_s < times[0] - slack_s or cycle.end_s > times[-1] + slack_s:
        raise InputError(
            f"The kinematic signal does not cover the cycle that starts at {cycle.start_s:.2f} s."
        )
    return profile_of(cycle, times, samples)
