"""What a reader of a result should know about its trials' sides, events and dates.

These are worked out whenever a result is read, so that confirming a side needs no new analysis.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from ..analysis.segmentation.cycles import doubtful_strides
from ..analysis.segmentation.estimates import ESTIMATE_WARNING
from ..analysis.segmentation.legs import SWAPPED
from ..analysis.segmentation.periodicity import NOT_ALIGNED
from .cycles import ChannelGroup, marked_cycles
from .mixed_origins import mixed_note
from .study import Trial


def trial_notes(pooled: Sequence[tuple[Trial, ChannelGroup]]) -> tuple[str, ...]:
    notes = [note for trial, group in pooled for note in _own_notes(trial, group)]
    if unusual := [trial.name for trial, group in pooled if group.cut_by in _feet_with_odd_strides(trial)]:
        names = ", ".join(unusual[:3]) + "…" * (len(unusual) > 3)
        notes.append(f"A stride in {names} is unlike the others; see it in Import and segmentation.")
    if len({group.cut_by for _, group in pooled}) > 1:
        notes.append(
            "These trials were not all cut by the same foot's cycles, so their timing may not line up."
        )
    if mixed := mixed_note([trial for trial, _ in pooled]):
        notes.insert(0, mixed)
    return tuple(dict.fromkeys(notes))


def reading_warnings(trials: Sequence[Trial]) -> dict[str, list[str]]:
    """What was assumed or dropped while the included trials' files were read, each with its trials' names."""
    found: dict[str, list[str]] = {}
    for trial in trials:
        for warning in trial.warnings if trial.included else ():
            found.setdefault(warning, []).append(trial.name)
    return found


def _own_notes(trial: Trial, group: ChannelGroup) -> Iterator[str]:
    if group.side is None and group.cut_by and not trial.unsided_foot:
        yield (
            f"These channels have no side, and were cut by the {group.cut_by} foot's cycles. "
            "Set their sides, or confirm the foot, in Import and segmentation."
        )
    if trial.detection.source == "periodicity":
        yield NOT_ALIGNED
    # Cycles from the EMG's rhythm can also come back through a table of events.
    yield from (note for note in (SWAPPED, ESTIMATE_WARNING, NOT_ALIGNED) if note in trial.events_warnings)
    if group.side and group.cut_by is None and any(event.kind == "foot_strike" for event in trial.events):
        yield "The foot strikes have no side, so the cycles may be the other foot's."
    if unsure := [channel.key for channel in group.channels if channel.candidates and not channel.muscle]:
        yield f"{', '.join(unsure)} could mean more than one muscle; say which in Import and segmentation."


@lru_cache(maxsize=2048)
def _feet_with_odd_strides(trial: Trial) -> set[object]:
    cycles = marked_cycles(trial)
    return {cycles[index].side for index in doubtful_strides(cycles)}
