"""Amplitude normalisation. Each muscle is scaled on its own, and a silent one stays zero."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..recipe import AmplitudeMethod
from ..recording import Array


@dataclass(frozen=True, eq=False)
class Levels:
    """Each muscle's extremes at the full sampling rate, away from the ends of the recording."""

    lowest: Array
    highest: Array
    moving_mean_peak: Array

    @staticmethod
    def over(trials: Sequence["Levels"]) -> "Levels":
        return Levels(
            np.min([trial.lowest for trial in trials], axis=0),
            np.max([trial.highest for trial in trials], axis=0),
            np.max([trial.moving_mean_peak for trial in trials], axis=0),
        )


def _divide(piece: Array, scale: Array) -> Array:
    return piece / np.where(scale > 0, scale, np.inf)[:, None]


def normalise(pieces: Sequence[Array], method: AmplitudeMethod, levels: Levels | None = None) -> list[Array]:
    """Scales cycles (each muscles × points) that share one factor.

    `range`, `moving_mean_max` and `reference` need `levels`: the trials' own, or the reference recording's.
    """
    match method:
        case "none":
            return list(pieces)
        case "max_per":
            return [_divide(piece, piece.max(axis=1)) for piece in pieces]
        case "mag_per":
            return [_divide(piece, np.linalg.norm(piece, axis=1)) for piece in pieces]
        case "unit_per":
            return [_divide(piece, piece.std(axis=1, ddof=1)) for piece in pieces]
        case "max_over":
            scale = np.hstack(pieces).max(axis=1)
        case "unit_over":
            scale = np.hstack(pieces).std(axis=1, ddof=1)
        case _ if levels is None:
            raise ValueError(f"Normalising by {method} needs the trials' levels.")
        case "range":
            pieces = [np.maximum(piece - levels.lowest[:, None], 0) for piece in pieces]
            scale = levels.highest - levels.lowest
        case "moving_mean_max":
            scale = levels.moving_mean_peak
        case "reference":
            scale = levels.highest
    return [_divide(piece, scale) for piece in pieces]
