"""Activation and kinematic measures by person, phase and direction."""

from collections.abc import Sequence

import numpy as np

from ....analysis.comparison.movements import (
    cue_period,
    edge_means,
    from_the_straight_line,
    half_distance,
    lateral_error,
    peak_lag,
    speed_correlations,
)
from ....analysis.errors import InputError
from ....analysis.recording import Array
from ....project.project import Project
from ....project.results import Prepared
from ....project.study import Measure
from ..gathering import measures_of
from ..kinematics import Kinematics, metres_per_unit
from ..measure_names import (
    AT_THE_ENDS,
    ENDS,
    LATERAL_ERROR,
    MEAN_ACTIVATION,
    OF_COMPLEMENTARY,
    PEAK_LAG,
    SPEED_CORRELATION,
    TRAVEL_TIME,
)
from ..settings import Settings
from .phases import Phase


def directions_of(person: Prepared) -> Array:
    return np.array([episode.cycle.direction for episode in person.envelopes.episodes])


def cue_period_s(baseline: Sequence[Prepared], settings: Settings) -> float:
    """The setting, or else that of the baseline's onsets."""
    return settings.get("cue_period") or cue_period([person.envelopes.episodes for person in baseline])


def phase_measures(
    project: Project, phases: Sequence[Phase], settings: Settings
) -> tuple[list[Measure], list[str]]:
    """The measures, and warnings about those that could not be taken."""
    measures: list[Measure] = []
    warnings: list[str] = []
    period_s = cue_period_s(phases[0].people, settings)
    for baseline in phases[0].people:
        subject = baseline.labels.subject
        own = [
            (p, i) for p in phases for i, person in enumerate(p.people) if person.labels.subject == subject
        ]
        kinematics = Kinematics(project)
        for phase, index in own:
            person, activations = phase.people[index], phase.of_person(index)[1]
            by_synergy = {(MEAN_ACTIVATION, ""): activations.mean(axis=2)}
            by_synergy |= {
                (AT_THE_ENDS, end): means for end, means in zip(ENDS, edge_means(activations), strict=True)
            }
            overall: dict[str, Array] = {}
            if "movement" in settings and person.activity == "movement":
                overall[TRAVEL_TIME] = (
                    np.array([e.cycle.duration_s for e in person.envelopes.episodes]) / period_s
                )
                try:
                    velocities = kinematics.velocities(person.envelopes.episodes, settings["movement"])
                    by_synergy[PEAK_LAG, ""] = peak_lag(activations, velocities)
                    usual = kinematics.velocities(baseline.envelopes.episodes, settings["movement"])
                    overall[SPEED_CORRELATION] = speed_correlations(
                        velocities, directions_of(person), usual, directions_of(baseline)
                    )
                    if settings["sideways"]:
                        overall[LATERAL_ERROR] = _errors(
                            kinematics, person, velocities, baseline, usual, settings
                        )
                except InputError as error:
                    warnings.append(f"Some kinematic measures were not taken. {error}")
            measures += _by_direction(person, phase, len(phases[0].synergies), by_synergy, overall)
    return measures, warnings


def _errors(
    kinematics: Kinematics,
    person: Prepared,
    velocities: Array,
    baseline: Prepared,
    usual: Array,
    settings: Settings,
) -> Array:
    episodes, key = baseline.envelopes.episodes, settings["sideways"]
    target = settings["target"]
    if not target:
        along, across = (
            metres_per_unit(kinematics.unit(episodes[0], name)) for name in (settings["movement"], key)
        )
        if not along or not across:
            raise InputError(
                f"The units of {key} and the movement are not both lengths.", "", "Set the target distance."
            )
        target = half_distance(usual, [episode.cycle.duration_s for episode in episodes]) * along / across
    sideways = from_the_straight_line(
        kinematics.profiles(person.envelopes.episodes, key), kinematics.profiles(episodes, key)
    )
    return lateral_error(sideways, velocities, target)


def _by_direction(
    person: Prepared,
    phase: Phase,
    baseline_rank: int,
    by_synergy: dict[tuple[str, str], Array],
    overall: dict[str, Array],
) -> list[Measure]:
    measures = []
    directions = directions_of(person)
    for direction in dict.fromkeys(directions.tolist()):
        same = directions == direction
        means = {name: _known_mean(values[same]) for name, values in overall.items()}
        measures += measures_of(person.labels, means, direction=direction)
        for column, synergy in enumerate(phase.synergies):
            ending = OF_COMPLEMENTARY * (column >= baseline_rank)
            for (name, variant), values in by_synergy.items():
                mean = {name + ending: _known_mean(values[same, column])}
                measures += measures_of(
                    person.labels, mean, direction=direction, synergy=synergy, variant=variant
                )
    return measures


def _known_mean(values: Array) -> float:
    return float(np.nanmean(values)) if np.isfinite(values).any() else np.nan
