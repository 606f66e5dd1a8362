"""When a muscle is expected to be on: as in a lab's controls, or by a broad guide.

Phases are for a stride with its foot-off at USUAL_FOOT_OFF.
"""

from collections.abc import Sequence

import numpy as np

from ..recording import Array
from .cycles import USUAL_FOOT_OFF
from .groups import CALF, GLUTEUS_MAXIMUS, GLUTEUS_MEDIUS, HAMSTRINGS, RECTUS, TIBIALIS, VASTI
from .on_off import Phase, is_on, phases_of

# The tasks of walking, each with its muscles: weight acceptance, push-off, foot clearance, deceleration.
GUIDE = {
    GLUTEUS_MEDIUS: ((0, 30), (95, 100)),
    GLUTEUS_MAXIMUS: ((0, 15), (92, 100)),
    VASTI: ((0, 18), (88, 100)),
    RECTUS: ((0, 15), (55, 68), (92, 100)),
    HAMSTRINGS: ((0, 12), (78, 100)),
    TIBIALIS: ((0, 12), (57, 100)),
    CALF: ((15, 50),),
}
_FEWEST_FOR_SIDES = 4
_PLAIN_FIT = 0.3


def guide_phases(muscle: str | None) -> tuple[Phase, ...]:
    """Empty for a muscle that the guide does not cover."""
    return next((phases for group, phases in GUIDE.items() if group.holds(muscle)), ())


def controls_phases(mean_cycles: Array) -> tuple[Phase, ...]:
    """Where at least half of the controls' legs (legs × POINTS) are on."""
    return phases_of(is_on(mean_cycles).mean(axis=0) >= 0.5)


def for_foot_off(phases: Sequence[Phase], foot_off_percent: float) -> tuple[Phase, ...]:
    """The same parts of stance and swing, in a stride with this foot-off."""
    moved = np.interp(np.reshape(phases, (-1, 2)), (0, USUAL_FOOT_OFF, 100), (0, foot_off_percent, 100))
    return tuple((start, end) for start, end in moved.tolist())


def fits_other_leg(mean_cycles: Array, muscles: Sequence[str | None]) -> bool:
    """Whether the muscles go against the guide, but follow it half a stride later, as with swapped sides."""
    steps = np.arange(100) + 0.5
    fits = []
    for curve, muscle in zip(mean_cycles[:, :-1], muscles, strict=True):
        if (phases := guide_phases(muscle)) and np.ptp(curve):
            expected = np.any([(start < steps) & (steps < end) for start, end in phases], axis=0)
            fits.append(np.corrcoef([expected, curve, np.roll(curve, 50)])[0, 1:])
    if len(fits) < _FEWEST_FOR_SIDES:
        return False
    own, other = np.mean(fits, axis=0)
    return bool(own < 0 and other > _PLAIN_FIT)
