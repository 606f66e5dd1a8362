"""The controls' synergies, as bands to draw behind one result's."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import median_high

import numpy as np

from ...analysis.clinical.controls import ControlSynergies, control_synergies
from ...analysis.factorization.matching import match
from ...analysis.factorization.sweep import scale_output
from ...analysis.recording import Array
from ...project.project import Project
from ...project.results import Result
from ..synergies.names_and_colours import SAME_SYNERGY, rows_of
from .against_controls import AgainstControls, usable_controls
from .references import POINTS, ControlLeg, leg_tables


@dataclass(frozen=True, eq=False)
class ReferenceBands:
    """The controls' mean − SD and mean + SD along the first axis, in the result's own order and scaling.

    NaN for a muscle that the controls lack, and for a synergy that resembles none of theirs.
    """

    label: str
    weights: Array  # 2 × muscles × rank
    activations: Array  # 2 × rank × 101


def synergies_of_controls(controls: AgainstControls, rank: int = 0) -> ControlSynergies:
    """On the muscles compared; by default as many as the controls usually have."""
    rank = rank or median_high(leg.rank for leg in controls.legs)
    return _synergies(controls.legs, controls.control_muscles, min(rank, len(controls.muscles) - 1))


@lru_cache(maxsize=64)
def _synergies(legs: tuple[ControlLeg, ...], muscles: tuple[str, ...], rank: int) -> ControlSynergies:
    return control_synergies(np.stack([leg_tables(leg, muscles)[1] for leg in legs]), rank)


def _band(controls: Array) -> Array:
    mean, sd = controls.mean(axis=0), controls.std(axis=0, ddof=1)
    return np.stack([np.maximum(mean - sd, 0), mean + sd])


def reference_bands(project: Project, result: Result) -> ReferenceBands | None:
    """From the controls at the result's own number of synergies, so that like stands behind like."""
    controls = usable_controls(project, result)
    if controls is None:
        return None
    theirs = synergies_of_controls(controls, result.rank)
    rows = rows_of(result.envelopes.muscles, controls.muscles)
    weights = np.full((2, *result.fit().weights.shape), np.nan)
    activations = np.full((2, result.rank, POINTS), np.nan)
    scaled = scale_output(theirs.weights, theirs.activations, result.recipe.factorization.output_scaling)
    for own, other, cosine in zip(*match(result.fit().weights[rows], theirs.common), strict=True):
        # A synergy of muscles that the controls lack can resemble anything on the rest.
        if cosine * np.linalg.norm(result.fit().weights[rows, own]) ** 0.5 >= SAME_SYNERGY:
            weights[:, rows, own] = _band(scaled[0][:, :, other])
            activations[:, own] = _band(scaled[1][:, other])
    return ReferenceBands(f"{controls.title}, mean ± SD, where alike", weights, activations)
