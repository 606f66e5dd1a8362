"""Whether strides whose events were placed by hand are plausible, even where a foot has only one or two."""

from collections.abc import Sequence
from statistics import median

from ..recording import Cycle
from .cycles import stance_share

_DURATION_TOLERANCE = 0.15
_STANCE_TOLERANCE = 0.1
_POSSIBLE_STANCE = 0.15, 0.9  # from sprinting to the slowest walk
_NEAREST = 8  # so that a change of speed along a treadmill trial is not held against a stride


def implausibility(stride: Cycle, same_trial: Sequence[Cycle], other_trials: Sequence[Cycle] = ()) -> str:
    """Why the stride is unlike the person's others, or a blank.

    Its duration is set against both feet's strides, which last equally long however uneven the gait.
    Its stance is set against its own foot's only. Other trials count where this one has too few strides.
    """
    if stride.side is None or stride.rejected:
        return ""
    near = sorted(
        (c for c in same_trial if c.side and not c.rejected and c != stride),
        key=lambda cycle: abs(cycle.start_s - stride.start_s),
    )[:_NEAREST]
    if len(near) < 3:
        near += [cycle for cycle in other_trials if cycle.side and not cycle.rejected]
    usual_s = median(cycle.duration_s for cycle in near) if near else stride.duration_s
    if abs(stride.duration_s / usual_s - 1) > _DURATION_TOLERANCE:
        others = "the others last" if len(near) > 1 else "the other lasts"
        return f"Lasts {stride.duration_s:.2f} s, where {others} {usual_s:.2f} s"
    if (share := stance_share(stride)) is None:
        return ""
    stances = [other for cycle in near if cycle.side == stride.side and (other := stance_share(cycle))]
    text = f"Foot-off at {100 * share:.0f} % of the stride"
    if stances and abs(share - median(stances)) > _STANCE_TOLERANCE:
        return f"{text}, and at {100 * median(stances):.0f} % in this foot's other strides"
    return "" if _POSSIBLE_STANCE[0] <= share <= _POSSIBLE_STANCE[1] else text
