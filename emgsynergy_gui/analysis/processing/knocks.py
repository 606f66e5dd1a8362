"""Cycles in which several sensors were knocked. One such cycle would set those muscles' scale."""

from collections.abc import Sequence

import numpy as np

from ..recording import Array

FEWEST_MUSCLES = 2  # one muscle alone may really have burst


def knocked_cycles(pieces: Sequence[Array], factor: float) -> dict[int, list[int]]:
    """The cycles (each muscles × points) in which two or more muscles peak above `factor` times their
    median peak in the other cycles, each with those muscles' rows.

    A knock is brief, so a cycle that is larger throughout is none. It is also rare: where over a third of
    the cycles stand out they are another way of moving, and none is returned; of two cycles, one may be.
    """
    if len(pieces) < 2:
        return {}
    peaks = np.array([piece.max(axis=1) for piece in pieces])
    levels = np.array([np.median(piece) for piece in pieces])
    found = {}
    # The median of the others is never below the least peak, which rules most cycles out cheaply.
    for index in np.flatnonzero((peaks > factor * peaks.min(axis=0)).sum(axis=1) >= FEWEST_MUSCLES):
        usual = np.median(np.delete(peaks, index, axis=0), axis=0)
        rows = np.flatnonzero((peaks[index] > factor * usual) & (usual > 0))
        if len(rows) >= FEWEST_MUSCLES and levels[index] <= factor * np.median(np.delete(levels, index)):
            found[int(index)] = rows.tolist()
    return found if len(found) <= max(1, len(pieces) // 3) else {}
