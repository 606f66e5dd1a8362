"""What a study asks to have computed, worked out without touching a sample.

Each result has a key made from everything that it depends on. A stored result with that key is current;
any other is out of date.
"""

import hashlib
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from ..analysis.envelopes import Muscle, common_muscles
from ..analysis.errors import InputError, Place
from ..analysis.muscles import channel_name, muscle_name
from ..analysis.quality.model import Limits
from ..analysis.quality.still_trials import task_of
from ..analysis.recipe import Recipe
from ..analysis.recording import Side
from .cycles import ChannelGroup, Stretch, channel_groups, marked_cycles
from .electrodes import screen
from .results import Labels, LeftOut
from .study import Study, Trial
from .trial_notes import trial_notes

_SIDE_MARK = re.compile(
    r"^(left|right|[lr]t?)(?=[^a-z])|(?<=[^a-z])(left|right|[lr]t?)$|^[lr]", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class TrialSide:
    """One side of one trial."""

    trial: Trial
    group: ChannelGroup  # once in a batch, only the batch's muscles, in its order
    spoiled: tuple[Stretch, ...]


@dataclass(frozen=True, eq=False)
class PlannedResult:
    """One result to be."""

    key: str
    labels: Labels
    members: tuple[TrialSide, ...]
    left_out: tuple[LeftOut, ...]
    set_aside: tuple[str, ...] = ()  # a sentence for each trial with these labels that is not pooled

    @cached_property
    def trial_ids(self) -> tuple[str, ...]:
        return tuple(member.trial.id for member in self.members)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return trial_notes([(member.trial, member.group) for member in self.members]) + self.set_aside

    @property
    def slot(self) -> str:
        """Stays the same when the inputs change, so that the result it replaces can be found."""
        labels = self.labels
        return repr((labels.subject, labels.visit, labels.condition, labels.side, labels.trial))


@dataclass(frozen=True, eq=False)
class ScaleGroup:
    """Trials that share a muscle set and an amplitude scale, and so are processed together."""

    members: tuple[TrialSide, ...]
    references: tuple[TrialSide, ...]  # the reference (MVC) recordings
    muscles: tuple[Muscle, ...]
    units: tuple[PlannedResult, ...]
    returnable: tuple[tuple[str, str], ...]  # the trial and channel behind each muscle that can be put back


@dataclass(frozen=True, eq=False)
class Problem:
    error: InputError
    trial_ids: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Plan:
    batches: tuple[ScaleGroup, ...]
    problems: tuple[Problem, ...]  # trials and sides that cannot be analysed as they stand

    @property
    def units(self) -> tuple[PlannedResult, ...]:
        return tuple(unit for batch in self.batches for unit in batch.units)


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def muscles_of(group: ChannelGroup) -> tuple[Muscle, ...]:
    """A muscle is known by its name where that is unique, else by its label less the side."""
    named = Counter(channel.muscle for channel in group.channels)
    bare = [_SIDE_MARK.sub("", c.key, count=1).strip(" _.-") if c.side else c.key for c in group.channels]
    muscles = []
    for channel, label in zip(group.channels, bare, strict=True):
        identity = (
            label if label and bare.count(label) == 1 and label not in named else f"channel {channel.key}"
        )
        name = muscle_name(channel.muscle) if channel.muscle else channel.key
        if channel.muscle and named[channel.muscle] == 1:
            identity = channel.muscle
        elif channel.muscle:
            name = f"{name} ({channel.key})"
        muscles.append(Muscle(channel.key, channel.muscle, name, identity))
    return tuple(muscles)


@lru_cache(maxsize=2048)
def _trial_digest(trial: Trial, foot: Side | None) -> str:
    # Plain values only: a key must come out the same in later versions, whatever fields they add.
    cycles = [
        (
            float(c.start_s),
            float(c.end_s),
            c.side,
            c.foot_off_s and float(c.foot_off_s),
            c.direction,
            c.condition,
            bool(c.rejected),
        )
        for c in marked_cycles(trial)
        if c.side == foot
    ]
    edits = [(float(e.at_s), e.included, e.reason) for e in trial.cycle_edits if e.side == foot]
    return digest(trial.id, trial.recording_id, trial.condition, trial.points_per_cycle, cycles, edits)


def _member_digest(member: TrialSide) -> str:
    keys = [channel.key for channel in member.group.channels]
    spoiled = [
        (key, round(float(start), 4), round(float(end), 4))
        for key, start, end, _ in member.spoiled
        if key in keys
    ]
    return digest(_trial_digest(member.trial, member.group.cut_by), keys, spoiled)


def is_reference(trial: Trial, recipe: Recipe) -> bool:
    wanted = recipe.amplitude.reference_condition.casefold()
    return recipe.amplitude.method == "reference" and trial.condition.casefold() == wanted


def _has_labelled_cycles(trial: Trial) -> bool:
    return any(cycle.condition for cycle in marked_cycles(trial))


def _scale_group(trial: Trial, side: Side | None, recipe: Recipe, by_condition: bool) -> tuple[object, ...]:
    scope = recipe.amplitude.scope
    if scope == "subject":
        return trial.subject, side
    if scope != "visit" and recipe.amplitude.method != "reference" and not _has_labelled_cycles(trial):
        if scope == "trial" and not recipe.factorization.pool_trials:
            return trial.id, side
        if by_condition:
            return trial.subject, trial.visit, trial.condition, side
    return trial.subject, trial.visit, side


def _still_among_moving(study: Study) -> set[Trial]:
    """Standing, calibration and strength trials, known by name, that carry the labels of moving ones."""
    trials = [trial for trial in study.trials if trial.included and not is_reference(trial, study.recipe)]
    reference = study.recipe.amplitude.reference_condition or "MVC"
    still = {trial for trial in trials if task_of(trial.name, "", reference) != "moving"}
    moving = {(trial.subject, trial.visit, trial.condition) for trial in trials if trial not in still}
    return {trial for trial in still if (trial.subject, trial.visit, trial.condition) in moving}


def _without_signal(study: Study, members: list[TrialSide]) -> list[TrialSide]:
    """Those that are dead, or have lost over half of the channels that work in another trial."""

    def working(member: TrialSide) -> set[str]:
        left_out = screen(study, member.trial).left_out
        return {muscle.identity for muscle in muscles_of(member.group) if muscle.label not in left_out}

    works = {member: working(member) for member in members}
    anywhere = set().union(*works.values())
    lacking = []
    for member in members:
        expected = anywhere.intersection(muscle.identity for muscle in muscles_of(member.group))
        dead = screen(study, member.trial).lacks_signal(channel.key for channel in member.group.channels)
        if dead or 2 * len(works[member]) < len(expected):
            lacking.append(member)
    return lacking


def _is_spare(silent: TrialSide) -> bool:
    """Dead channels with no side, beside at least as many that have one, are inputs that were not used."""
    sided = sum(bool(channel.side) for channel in silent.trial.emg)
    return silent.group.side is None and sided >= len(silent.group.channels)


def _no_signal(member: TrialSide) -> InputError:
    which = f" ({member.group.side} side)" if member.group.side else ""
    return InputError(
        f"{member.trial.name}{which} was left out.",
        "Most of its channels have no usable signal.",
        "See Electrodes for what is wrong with them.",
        place="electrodes",
    )


def _no_cycles(trial: Trial, group: ChannelGroup) -> InputError:
    which = f" of the {group.cut_by} leg" if group.cut_by else ""
    if any(cycle.side == group.cut_by for cycle in marked_cycles(trial)):
        cause = "Every cycle has been rejected."
    elif trial.events_warnings and not trial.events_edited:
        cause = trial.events_warnings[0]
    else:
        cause = "A cycle runs from a foot strike to that foot's next, or from a movement's onset to its end."
    return InputError(
        f"{trial.name} has no complete cycle{which}.",
        cause,
        "In Import and segmentation, choose another source of events, add an events file, "
        "or place the events by hand.",
        place="segmentation",
    )


def plan(study: Study) -> Plan:
    return _plan(study.trials, study.recipe, study.limits)


@lru_cache(maxsize=4)
def _plan(trials: tuple[Trial, ...], recipe: Recipe, limits: Limits) -> Plan:
    study = Study(trials, recipe, limits)
    problems = []
    members: dict[tuple[object, ...], list[TrialSide]] = defaultdict(list)
    references: dict[tuple[object, ...], list[TrialSide]] = defaultdict(list)
    still = _still_among_moving(study)
    # Cycles that carry their own conditions can join those of any trial of the visit.
    mixed = {(trial.subject, trial.visit) for trial in trials if _has_labelled_cycles(trial)}
    for trial in sorted(study.trials, key=lambda trial: trial.order):
        if not trial.included or trial in still:
            continue
        by_condition = not recipe.factorization.same_muscles and (trial.subject, trial.visit) not in mixed
        if not trial.emg:
            remedy = "Set the channels' roles in Import and segmentation."
            problems.append(
                Problem(
                    InputError(f"{trial.name} has no EMG channel.", "", remedy, place="segmentation"),
                    (trial.id,),
                )
            )
        usable = {cycle.side for cycle in marked_cycles(trial) if not cycle.rejected}
        lacking = []
        for group in channel_groups(trial):
            member = TrialSide(trial, group, tuple(screen(study, trial).spoiled))
            if is_reference(trial, recipe):
                references[_scale_group(trial, group.side, recipe, by_condition)].append(member)
            elif group.cut_by in usable:
                members[_scale_group(trial, group.side, recipe, by_condition)].append(member)
            else:
                lacking.append(group if marked_cycles(trial) else replace(group, cut_by=None))
        problems += {g.cut_by: Problem(_no_cycles(trial, g), (trial.id,)) for g in lacking}.values()
    batches = []
    for scale_group, together in members.items():
        silent = _without_signal(study, together)
        problems += [
            Problem(_no_signal(member), (member.trial.id,)) for member in silent if not _is_spare(member)
        ]
        together = [member for member in together if member not in silent]
        if not together:
            continue
        set_aside = {m.trial: "most of its channels have no usable signal" for m in silent}
        set_aside |= {
            t: "by its name it is a standing, calibration or strength test" for t in trials if t in still
        }
        try:
            batches.append(_batch(study, together, references[scale_group], set_aside))
        except InputError as error:
            problems.append(Problem(error, tuple(member.trial.id for member in together)))
    position = {trial.id: index for index, trial in enumerate(study.trials)}
    batches.sort(key=lambda batch: min(position[member.trial.id] for member in batch.members))
    return Plan(tuple(batches), tuple(problems))


def _muscle_set(study: Study, members: list[TrialSide]) -> tuple[list[Muscle], list[LeftOut]]:
    """The muscles that are present and usable in every one of the trials."""
    side = members[0].group.side
    sets = [muscles_of(member.group) for member in members]
    shared = common_muscles(sets)
    left_out: dict[str, LeftOut] = {}
    for member, muscles in zip(members, sets, strict=True):
        reasons = screen(study, member.trial).left_out
        for muscle in muscles:
            name = channel_name(muscle.label, muscle.muscle, side)
            if muscle.identity not in shared:
                left_out[muscle.identity] = LeftOut(muscle.label, name, "not recorded in every trial", False)
            elif muscle.label in reasons:
                left_out.setdefault(muscle.identity, LeftOut(muscle.label, name, reasons[muscle.label]))
    return [muscle for muscle in sets[0] if muscle.identity not in left_out], list(left_out.values())


def _narrowed(member: TrialSide, muscles: list[Muscle]) -> TrialSide:
    channels = {m.identity: c for m, c in zip(muscles_of(member.group), member.group.channels, strict=True)}
    return replace(member, group=replace(member.group, channels=tuple(channels[m.identity] for m in muscles)))


def _batch(
    study: Study, members: list[TrialSide], references: list[TrialSide], set_aside: dict[Trial, str]
) -> ScaleGroup:
    recipe, first, side = study.recipe, members[0].trial, members[0].group.side
    names = ", ".join(member.trial.name for member in members[:3]) + ("…" if len(members) > 3 else "")
    where = f"{names} ({side} side)" if side else f"{names} (channels with no side)"
    if recipe.amplitude.method == "reference" and not references and not first.points_per_cycle:
        label = recipe.amplitude.reference_condition
        raise InputError(
            f"{where} cannot be scaled to a reference recording.",
            f"No trial of this person and visit has the condition “{label}”.",
            f"Give the reference trials the condition “{label}”, or normalise otherwise under Processing.",
            place="processing",
        )
    muscles, left_out = _muscle_set(study, members + references)
    if len(muscles) < 2:
        place: Place = "segmentation"
        if any(not channel.can_return for channel in left_out):
            cause = "These trials have fewer than two muscles in common."
            remedy = "Give the muscles the same names in each, or label them as different subjects or visits."
        elif left_out:
            cause = (
                "Left out: "
                + "; ".join(f"{channel.name}, {channel.reason}" for channel in left_out[:4])
                + "."
            )
            remedy, place = "See Electrodes, where a channel can be put back.", "electrodes"
        else:
            cause, remedy = "Synergies need two or more.", "Check roles and sides in Import and segmentation."
        raise InputError(f"{where}: too few usable muscles.", cause, remedy, place=place)
    returnable = tuple(
        (member.trial.id, channel.key)
        for member in members + references
        for channel in member.group.channels
        if channel.key in (screening := screen(study, member.trial)).left_out
        and channel.key not in (*screening.no_signal, *screening.spare_inputs)
    )
    members = [_narrowed(member, muscles) for member in members]
    references = [_narrowed(member, muscles) for member in references]
    key = digest(
        recipe.model_dump_json(exclude_defaults=True, exclude={"name", "description"}),
        [_member_digest(member) for member in members + references],
        [(muscle.identity, muscle.muscle) for muscle in muscles],
        [channel.key for channel in left_out],
        side,
    )
    units = tuple(
        replace(unit, set_aside=_aside_notes(unit.labels, set_aside))
        for unit in _units(members, recipe, key, tuple(left_out))
    )
    return ScaleGroup(tuple(members), tuple(references), tuple(muscles), units, returnable)


def _aside_notes(labels: Labels, set_aside: dict[Trial, str]) -> tuple[str, ...]:
    return tuple(
        f"{trial.name} was left out: {reason}."
        for trial, reason in set_aside.items()
        if (trial.subject, trial.visit, trial.condition, "")
        == (labels.subject, labels.visit, labels.condition, labels.trial)
    )


def _units(
    members: list[TrialSide], recipe: Recipe, batch_key: str, left_out: tuple[LeftOut, ...]
) -> tuple[PlannedResult, ...]:
    pooled = recipe.factorization.pool_trials
    together: dict[tuple[str, str, str], list[TrialSide]] = defaultdict(list)
    for member in members:
        trial = member.trial
        used = (c for c in marked_cycles(trial) if c.side == member.group.cut_by and not c.rejected)
        for condition in dict.fromkeys(cycle.condition or trial.condition for cycle in used):
            together[trial.visit, condition, "" if pooled else trial.id].append(member)
    units = []
    for (visit, condition, _), held in together.items():
        first = held[0].trial
        labels = Labels(first.subject, first.group, visit, condition, held[0].group.side)
        if not pooled:
            labels = replace(labels, trial=first.name, order=first.order)
        units.append(
            PlannedResult(
                digest(batch_key, condition, [m.trial.id for m in held]), labels, tuple(held), left_out
            )
        )
    return tuple(units)


def inputs_key(study: Study) -> str:
    """Changes whenever any result, its labels or its chosen rank does."""
    ranks = {key: choice.rank for key, choice in study.choices.items()}
    return digest(
        [
            (unit.key, unit.slot, unit.labels.group, unit.labels.order, ranks.get(unit.key, 0))
            for unit in plan(study).units
        ]
    )
