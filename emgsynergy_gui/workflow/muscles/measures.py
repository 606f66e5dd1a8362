"""A walking leg's strides, co-contraction and muscle timing as named numbers."""

from dataclasses import dataclass
from math import isfinite
from typing import Literal

import numpy as np

from ...analysis.clinical.timing import centre_of_activity
from ...analysis.envelopes import Envelopes
from ...analysis.gait.co_contraction import PAIRS, co_contractions
from ...analysis.gait.cycles import gait_cycles
from ...analysis.gait.on_off import is_on
from ...analysis.gait.strides import MarkerStride, marker_strides, stride_of, summarise_strides
from ...analysis.recipe import Recipe
from ...analysis.segmentation.cycles import stance_share
from ...project.project import Project
from ...project.results import Prepared, Result, Summary

Kind = Literal["stride", "co_contraction", "centre", "duration"]

OF_CYCLE = "% of gait cycle"
MEANINGS: dict[Kind, str] = {
    "stride": "From the strides that were analysed. Speed and stride length need foot markers.",
    "co_contraction": "How much opposing muscles work at the same time: 0 is never, 100 is always alike.",
    "centre": "Where in the gait cycle a muscle's activity is centred.",
    "duration": "The share of the gait cycle in which a muscle is above a quarter of its range.",
}
# By recording, for trials saved without their marker strides.
_strides_of_older_trials: dict[str, tuple[MarkerStride, ...]] = {}


@dataclass(frozen=True)
class GaitMeasure:
    name: str
    value: float
    unit: str
    kind: Kind  # a "centre" is circular: 100 is the same moment as 0
    digits: int = 0  # worth showing after the decimal point

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})"


def gait_measures(project: Project, result: Prepared, trial_id: str = "") -> tuple[GaitMeasure, ...]:
    """Every measure of one walking leg, or of its cycles in one trial. Empty for any other result."""
    envelopes = _walking_cycles(result, trial_id)
    if envelopes is None:
        return ()
    summary = _summary(result, envelopes)
    return (*_of_strides(project, envelopes), *_of_pairs(summary), *_of_muscles(envelopes, summary))


def stride_measures(project: Project, result: Prepared, trial_id: str = "") -> tuple[GaitMeasure, ...]:
    """Cadence, stride time, stance, speed and stride length, as far as events and markers give them."""
    envelopes = _walking_cycles(result, trial_id)
    return _of_strides(project, envelopes) if envelopes else ()


def key_measures(project: Project, result: Prepared) -> tuple[GaitMeasure, ...]:
    """The few to follow from visit to visit: the strides', and co-contraction over the whole cycle."""
    envelopes = _walking_cycles(result, "")
    if envelopes is None:
        return ()
    return (*_of_strides(project, envelopes), *_of_pairs(_summary(result, envelopes), by_phase=False))


def muscle_summary(envelopes: Envelopes, recipe: Recipe) -> Summary:
    """Co-contraction is PAIRS × cycle, stance and swing, with NaN where there is none."""
    cycles, muscles = gait_cycles(envelopes, recipe), [muscle.muscle for muscle in envelopes.muscles]
    foot_offs = [(share := stance_share(e.cycle)) and 100 * share for e in envelopes.episodes]
    pairs = {
        one.pair: (one.cycle, one.stance, one.swing) for one in co_contractions(cycles, muscles, foot_offs)
    }
    means = cycles.mean(axis=0)
    return {
        "co_contraction": np.array([pairs.get(pair, (None,) * 3) for pair in PAIRS], dtype=float),
        "centre": centre_of_activity(means),
        "duration": is_on(means).sum(axis=1),
    }


def _summary(result: Prepared, envelopes: Envelopes) -> Summary:
    stored = isinstance(result, Result) and envelopes is result.envelopes and result.stored_summary("muscles")
    return stored or muscle_summary(envelopes, result.recipe)


def _walking_cycles(result: Prepared, trial_id: str) -> Envelopes | None:
    envelopes = result.envelopes
    own = [at for at, episode in enumerate(envelopes.episodes) if trial_id in ("", episode.trial_id)]
    if not result.is_one_leg or not own:
        return None
    return envelopes if len(own) == len(envelopes.episodes) else envelopes.with_episodes(own)


def _marker_strides(project: Project, trial_id: str) -> tuple[MarkerStride, ...]:
    trial = project.study.trial(trial_id)
    if trial is None:
        return ()
    if trial.marker_strides is not None:
        return trial.marker_strides
    if trial.recording_id not in _strides_of_older_trials:
        _strides_of_older_trials[trial.recording_id] = marker_strides(project.recording(trial))
    return _strides_of_older_trials[trial.recording_id]


def _of_strides(project: Project, envelopes: Envelopes) -> tuple[GaitMeasure, ...]:
    seen = {id_: _marker_strides(project, id_) for id_ in {e.trial_id for e in envelopes.episodes}}
    summary = summarise_strides([(e.cycle, stride_of(e.cycle, seen[e.trial_id])) for e in envelopes.episodes])
    rows = (
        ("Cadence", summary.cadence, "steps/min", 0),
        ("Stride time", summary.stride_time_s, "s", 2),
        ("Stance", summary.stance_percent, OF_CYCLE, 0),
        ("Walking speed", summary.speed_m_s, "m/s", 2),
        ("Stride length", summary.stride_length_m, "m", 2),
    )
    return tuple(
        GaitMeasure(name, value, unit, "stride", digits)
        for name, value, unit, digits in rows
        if value is not None
    )


def _of_pairs(summary: Summary, *, by_phase: bool = True) -> list[GaitMeasure]:
    phases = ("", ", stance", ", swing") if by_phase else ("",)
    return [
        GaitMeasure(f"Co-contraction, {one.name} and {other.name}{phase}", value, "%", "co_contraction")
        for (one, other), values in zip(PAIRS, summary["co_contraction"].tolist(), strict=True)
        for phase, value in zip(phases, values, strict=False)
        if isfinite(value)
    ]


def _of_muscles(envelopes: Envelopes, summary: Summary) -> list[GaitMeasure]:
    """Only recognised muscles, since a label need not mean the same in the next person."""
    rows = zip(envelopes.muscles, summary["centre"].tolist(), summary["duration"], strict=True)
    measures = []
    for muscle, centre, duration in rows:
        if muscle.identity == muscle.muscle and isfinite(centre):
            name = muscle.name.lower()
            measures.append(GaitMeasure(f"Centre of activity, {name}", centre, OF_CYCLE, "centre"))
            measures.append(GaitMeasure(f"Active time, {name}", float(duration), OF_CYCLE, "duration"))
    return measures
