"""A trial's cycles: which exist, which channels they cut, and which are rejected and why."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import attrgetter

from ..analysis.processing.filters import long_gaps
from ..analysis.recipe import Recipe
from ..analysis.recording import Cycle, Recording, Side
from ..analysis.segmentation.cycles import cycles_from_events, outlying_cycles
from .study import ChannelInfo, CycleEdit, Trial

Stretch = tuple[str, float, float, str]  # channel key, start, end, reason

_moment = attrgetter("at_s")
_SLACK_S = 0.005  # events come from slower clocks, so one may fall just outside the samples


@dataclass(frozen=True)
class ChannelGroup:
    """Channels that are factorized together."""

    side: Side | None
    cut_by: Side | None  # the foot whose cycles cut them; None for cycles that have no side
    channels: tuple[ChannelInfo, ...]


@lru_cache(maxsize=64)
def _edits_by_time(trial: Trial) -> list[CycleEdit]:
    return sorted(trial.cycle_edits, key=_moment)


def _edit_of(trial: Trial, cycle: Cycle) -> CycleEdit | None:
    edits = _edits_by_time(trial)
    first, last = (bisect_left(edits, time_s, key=_moment) for time_s in (cycle.start_s, cycle.end_s))
    return next((edit for edit in edits[first:last] if edit.side == cycle.side), None)


def is_included_by_hand(trial: Trial, cycle: Cycle) -> bool:
    edit = _edit_of(trial, cycle)
    return bool(edit and edit.included)


@lru_cache(maxsize=2048)
def marked_cycles(trial: Trial) -> tuple[Cycle, ...]:
    """Every cycle of every side, with the user's rejections and condition labels."""
    if trial.points_per_cycle:
        cycles = tuple(Cycle(float(start), start + 1.0) for start in range(round(trial.channels[0].end_s)))
    else:
        cycles = cycles_from_events(trial.events)
    conditions = {(event.side, event.time_s): event.condition for event in trial.events if event.condition}
    marked = []
    for cycle in cycles:
        if condition := conditions.get((cycle.side, cycle.start_s)):
            cycle = replace(cycle, condition=condition)
        if edit := _edit_of(trial, cycle):
            rejected = {None: cycle.rejected, True: "", False: edit.reason or "Rejected by hand"}[
                edit.included
            ]
            cycle = replace(cycle, rejected=rejected, condition=edit.condition or cycle.condition)
        marked.append(cycle)
    return tuple(marked)


def with_cycle_edits(trial: Trial, cycles: Sequence[Cycle], **changes: object) -> Trial:
    """Sets `included`, `reason` or `condition` on these cycles, keeping their other edits."""
    old = [_edit_of(trial, cycle) for cycle in cycles]
    new = [
        replace(edit or CycleEdit(cycle.side, (cycle.start_s + cycle.end_s) / 2), **changes)  # type: ignore[arg-type]
        for edit, cycle in zip(old, cycles, strict=True)
    ]
    replaced = set(old)
    return replace(trial, cycle_edits=(*(edit for edit in trial.cycle_edits if edit not in replaced), *new))


def alongside(chosen: Sequence[Cycle], cycles: Sequence[Cycle]) -> list[Cycle]:
    """The other foot's cycles that begin during the chosen ones, if those are all of one foot."""
    sides = {cycle.side for cycle in chosen}
    spans = sorted((cycle.start_s, cycle.end_s) for cycle in chosen) if len(sides) == 1 else []
    return [
        cycle
        for cycle in cycles
        if cycle.side not in sides
        and (before := bisect_left(spans, (cycle.start_s,)))
        and cycle.start_s < spans[before - 1][1]
    ]


def channel_groups(trial: Trial) -> tuple[ChannelGroup, ...]:
    """Each leg's muscles with that leg's cycles, and the channels with no side as one more group."""
    feet = {cycle.side for cycle in marked_cycles(trial)}
    groups = []
    sides: tuple[Side | None, ...] = ("left", "right", None)
    for side in sides:
        if channels := tuple(channel for channel in trial.emg if channel.side == side):
            if side is None:
                preferred: tuple[Side | None, ...] = (None, "right", "left")
                cut_by = trial.unsided_foot if trial.unsided_foot and feet - {None} else None
                covered = _feet_covered(trial, channels) or feet
                cut_by = cut_by or next((foot for foot in preferred if foot in covered), None)
            else:
                cut_by = None if side not in feet and None in feet else side
            groups.append(ChannelGroup(side, cut_by, channels))
    return tuple(groups)


def has_usable_cycle(trial: Trial) -> bool:
    """Judged without the samples: a cycle that is not rejected, and that some muscle's signal covers."""
    spans = {(channel.start_s - _SLACK_S, channel.end_s + _SLACK_S) for channel in trial.emg}
    return any(
        not cycle.rejected and first_s <= cycle.start_s and cycle.end_s <= last_s
        for cycle in marked_cycles(trial)
        for first_s, last_s in spans
    )


def _feet_covered(trial: Trial, channels: Sequence[ChannelInfo]) -> set[Side | None]:
    """Rejections do not count here, or rejecting a foot's cycles would silently switch to the other."""
    first_s, last_s = max(c.start_s for c in channels) - _SLACK_S, min(c.end_s for c in channels) + _SLACK_S
    return {c.side for c in marked_cycles(trial) if first_s <= c.start_s and c.end_s <= last_s}


def judged_cycles(
    trial: Trial, group: ChannelGroup, recording: Recording, recipe: Recipe, spoiled: Sequence[Stretch] = ()
) -> tuple[Cycle, ...]:
    """The group's cycles as the analysis sees them, each unused one with its reason.

    `spoiled` comes from the electrode check. A user who includes a cycle overrules the check and the recipe,
    but not a lack of samples.
    """
    cycles = [cycle for cycle in marked_cycles(trial) if cycle.side == group.cut_by]
    keys = {channel.key for channel in group.channels}
    settings = recipe.cycles
    delay_s = 0.0 if trial.points_per_cycle else recipe.filters.emg_delay_ms / 1000
    gaps = [
        (channel.key, channel.start_s + start, channel.start_s + end, f"Samples are missing in {channel.key}")
        for channel in recording.channels
        if channel.key in keys
        for start, end in long_gaps(channel.samples, channel.rate_hz, recipe.filters.longest_gap_ms)
    ]
    spoiled = [stretch for stretch in spoiled if stretch[0] in keys]
    slack_s = max(_SLACK_S, *(1.5 / channel.rate_hz for channel in group.channels))
    first_s = max(channel.start_s for channel in group.channels) - slack_s
    last_s = min(channel.end_s for channel in group.channels) + slack_s

    def overlapping(stretches: Sequence[Stretch], cycle: Cycle) -> str:
        start_s, end_s = cycle.start_s + delay_s, cycle.end_s + delay_s
        return next((reason for _, start, end, reason in stretches if start < end_s and end >= start_s), "")

    def impossible(cycle: Cycle) -> str:
        if cycle.start_s + delay_s < first_s or cycle.end_s + delay_s > last_s:
            return "The EMG does not cover it"
        if settings.timing == "phases" and cycle.foot_off_s is None and not trial.points_per_cycle:
            return "It has no foot-off, which this recipe needs"
        return overlapping(gaps, cycle)

    by_recipe: dict[int, str] = {}
    if not trial.points_per_cycle:
        by_recipe = outlying_cycles(cycles, recording, settings.outlier_sd) if settings.outlier_sd else {}
        by_recipe |= dict.fromkeys(range(settings.drop_first), "The recipe drops the first cycles")
    used: dict[str, int] = defaultdict(int)
    judged = []
    for index, cycle in enumerate(cycles):
        edit = _edit_of(trial, cycle)
        reason = cycle.rejected or impossible(cycle)
        if not reason and not (edit and edit.included):
            reason = by_recipe.get(index) or overlapping(spoiled, cycle)
            if not reason and 0 < settings.at_most <= used[cycle.condition]:
                reason = f"The recipe uses the first {settings.at_most} clean cycles"
        used[cycle.condition] += not reason
        judged.append(replace(cycle, rejected=reason, condition=cycle.condition or trial.condition))
    return tuple(judged)
