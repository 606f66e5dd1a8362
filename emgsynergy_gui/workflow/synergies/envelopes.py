"""From the trials that share a scale to each result's envelopes, with the cycles left out and why."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from ...analysis.envelopes import Envelopes
from ...analysis.errors import InputError
from ...analysis.pipeline import CutTrial, cut_trial, normalise_trials, take_cycles, volts_per_unit
from ...analysis.processing.amplitude import Levels
from ...analysis.processing.knocks import knocked_cycles
from ...analysis.processing.repeats import are_unlike
from ...analysis.recipe import Recipe
from ...analysis.recording import Cycle, Recording
from ...analysis.words import listed
from ...project.cycles import is_included_by_hand, judged_cycles, marked_cycles
from ...project.planning import PlannedResult, ScaleGroup, TrialSide
from ...project.results import Activity, Prepared, RejectedCycle
from ...project.study import Trial

UNLIKE_MOVEMENTS = (
    "These movements are not repeats of one another, so their mean curve is like none of them. "
    "The synergies are found from every movement as it is. To keep each kind apart, "
    "give the cycles conditions in Import and segmentation."
)
_OTHER_GAIN = 50  # mV against V is a thousand, and one person's trials differ by a few times at most


def _activity(trial: Trial) -> Activity:
    if trial.detection.source == "periodicity":  # its cycles do not begin at a foot strike
        return "other"
    if any(event.kind == "foot_strike" for event in trial.events):
        return "gait"
    return "movement" if any(event.direction for event in trial.events) else "other"


def _cut(
    member: TrialSide, recording: Recording, cycles: Sequence[Cycle], recipe: Recipe, mean_cycle_s: float
) -> CutTrial:
    trial = member.trial
    channels = [recording.channel(channel.key) for channel in member.group.channels]
    if trial.points_per_cycle:
        return take_cycles(trial.id, channels, cycles, trial.points_per_cycle)
    try:
        return cut_trial(trial.id, channels, cycles, recipe, mean_cycle_s)
    except InputError as error:
        raise InputError(
            f"{trial.name}: {error.headline}", error.cause, error.remedy, place=error.place
        ) from error


def _unit_notes(batch: ScaleGroup) -> list[str]:
    """Known units are converted, but an unknown one cannot be set against them."""
    rows = zip(*(member.group.channels for member in batch.members + batch.references), strict=True)
    mixed = [row[0].key for row in rows if len({"V" if volts_per_unit(c.unit) else c.unit for c in row}) > 1]
    return (
        [f"The unit of {', '.join(mixed)} differs between trials, so amplitudes may not match."]
        if mixed
        else []
    )


def _gain_notes(batch: ScaleGroup, recipe: Recipe, cut: dict[str, CutTrial]) -> list[str]:
    """A trial saved in another unit, with nothing in the file to say so, vanishes under a shared scale."""
    sizes = {
        member.trial.name: float(np.median(trial.levels.highest))
        for member in batch.members
        if (trial := cut.get(member.trial.id)) and trial.levels
    }
    sizes = {name: size for name, size in sizes.items() if size > 0}
    amplitude = recipe.amplitude
    alone = amplitude.method.endswith("_per") or (
        amplitude.scope == "trial" and amplitude.method not in ("none", "reference")
    )
    if alone or not sizes or max(sizes.values()) < _OTHER_GAIN * min(sizes.values()):
        return []
    small, large = min(sizes, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)
    ratio = float(f"{sizes[large] / sizes[small]:.1g}")
    return [
        f"The EMG of {large} is about {ratio:,.0f} times that of {small}, "
        "so their units probably differ and the smaller hardly counts. Export them in one unit, "
        "or scale each trial on its own under Processing."
    ]


def _knocked(batch: ScaleGroup, recipe: Recipe, cut: dict[str, CutTrial]) -> list[RejectedCycle]:
    """Each stride is set against the others of its visit and condition, in whichever trial."""
    strides = defaultdict(list)
    for trial in (member.trial for member in batch.members if recipe.cycles.knock_factor):
        if trial.id in cut and not trial.points_per_cycle and _activity(trial) == "gait":
            for piece, episode in zip(cut[trial.id].pieces, cut[trial.id].episodes, strict=True):
                strides[trial.visit, episode.cycle.condition].append((piece, trial, episode.cycle))
    found = []
    for alike in strides.values():
        for index, rows in knocked_cycles([each[0] for each in alike], recipe.cycles.knock_factor).items():
            _, trial, cycle = alike[index]
            if not is_included_by_hand(trial, cycle):
                names = listed([batch.muscles[row].name for row in rows], 3)
                reason = f"A knock: {names} peak far above their other cycles"
                found.append(RejectedCycle(trial.id, replace(cycle, rejected=reason)))
    return found


def prepare_batch(
    batch: ScaleGroup, recipe: Recipe, recording_of: Callable[[Trial], Recording]
) -> list[Prepared | InputError]:
    """For each of the batch's units its envelopes, or why it has none. A trial that fails is left out."""
    mean_cycle_s = fmean(
        cycle.duration_s
        for member in batch.members
        for cycle in marked_cycles(member.trial)
        if cycle.side == member.group.cut_by and not cycle.rejected
    )
    cut: dict[str, CutTrial] = {}
    rejected: list[RejectedCycle] = []
    failed: dict[str, InputError] = {}
    for member in batch.members:
        recording = recording_of(member.trial)  # a file out of reach must not leave a lasting, partial result
        try:
            cycles = judged_cycles(member.trial, member.group, recording, recipe, member.spoiled)
            rejected += [RejectedCycle(member.trial.id, cycle) for cycle in cycles if cycle.rejected]
            if used := [cycle for cycle in cycles if not cycle.rejected]:
                cut[member.trial.id] = _cut(member, recording, used, recipe, mean_cycle_s)
        except InputError as error:
            failed[member.trial.id] = error
    knocked = _knocked(batch, recipe, cut)
    for member in batch.members:
        if gone := {each.cycle.start_s for each in knocked if each.trial_id == member.trial.id}:
            # Cut again, since a knock is also in the trial's levels.
            kept = [e.cycle for e in cut.pop(member.trial.id).episodes if e.cycle.start_s not in gone]
            if kept:
                cut[member.trial.id] = _cut(member, recording_of(member.trial), kept, recipe, mean_cycle_s)
    cut = {m.trial.id: cut[m.trial.id] for m in batch.members if m.trial.id in cut}
    rejected += knocked
    try:
        references = [
            _cut(m, recording_of(m.trial), (), recipe, mean_cycle_s).levels for m in batch.references
        ]
    except InputError as error:
        return [error] * len(batch.units)
    levels = [found for found in references if found]
    scaled = normalise_trials(list(cut.values()), recipe, Levels.over(levels) if levels else None)
    return [
        _gather(unit, batch, recipe, dict(zip(cut, scaled, strict=True)), rejected, failed, knocked)
        for unit in batch.units
    ]


def _no_cycle_left(names: str, rejected: Sequence[Cycle]) -> InputError:
    causes = [
        f"The cycle from {cycle.start_s:.2f} to {cycle.end_s:.2f} s was left out. {cycle.rejected}."
        for cycle in rejected[:2]
    ]
    if others := dict.fromkeys(cycle.rejected for cycle in rejected[2:]):
        causes.append(f"For the rest: {'; '.join(list(others)[:3])}.")
    return InputError(
        f"{names}: no cycle is left to analyse.",
        " ".join(causes),
        "Add or include cycles in Import and segmentation, or choose another recipe under Processing.",
        place="segmentation",
    )


def _gather(
    unit: PlannedResult,
    batch: ScaleGroup,
    recipe: Recipe,
    cut: dict[str, CutTrial],
    rejected: list[RejectedCycle],
    failed: dict[str, InputError],
    knocked: list[RejectedCycle],
) -> Prepared | InputError:
    condition = unit.labels.condition
    members = unit.members
    trials = [cut[trial_id] for trial_id in unit.trial_ids if trial_id in cut]
    errors = [failed[trial_id] for trial_id in unit.trial_ids if trial_id in failed]
    rejected = [r for r in rejected if r.trial_id in unit.trial_ids and r.cycle.condition == condition]
    used = [
        (piece, episode)
        for trial in trials
        for piece, episode in zip(trial.pieces, trial.episodes, strict=True)
        if episode.cycle.condition == condition
    ]
    names = ", ".join(member.trial.name for member in members[:3]) + (
        f" ({unit.labels.side} side)" if unit.labels.side else ""
    )
    if not used:
        return errors[0] if errors else _no_cycle_left(names, [each.cycle for each in rejected])
    values = np.hstack([piece for piece, _ in used]).astype(np.float32)
    if not values.any():
        return InputError(
            f"{names}: there is no muscle activity to analyse.",
            "Every envelope is zero.",
            "See Electrodes.",
            place="electrodes",
        )
    notes = _unit_notes(batch) or _gain_notes(batch, recipe, cut)
    notes += [note for trial in trials for note in trial.notes]
    if knocks := [each for each in knocked if each in rejected]:
        where = listed([m.trial.name for m in members if any(k.trial_id == m.trial.id for k in knocks)], 3)
        count = "One cycle was" if len(knocks) == 1 else f"{len(knocks)} cycles were"
        notes.append(f"{count} left out of {where}, where several sensors jumped at once, as from a knock.")
    notes += [f"A trial was left out. {error.headline} {error.cause}" for error in errors]
    if silent := [muscle.name for muscle, row in zip(batch.muscles, values, strict=True) if not row.any()]:
        notes.append(f"No activity at all in: {', '.join(silent)}.")
    envelopes = Envelopes(values, batch.muscles, tuple(episode for _, episode in used))
    activity = _activity(members[0].trial)
    if activity != "gait" and are_unlike(envelopes):
        notes.append(UNLIKE_MOVEMENTS)
    return Prepared(
        unit.key,
        unit.labels,
        recipe,
        envelopes,
        unit.trial_ids,
        activity,
        members[0].group.cut_by,
        tuple(sorted({c.rate_hz for m in members if not m.trial.points_per_cycle for c in m.group.channels})),
        unit.left_out,
        tuple(rejected),
        tuple(dict.fromkeys(notes)),
        tuple(dict.fromkeys(note for trial in trials for note in trial.notes)),
    )
