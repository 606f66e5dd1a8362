"""Channels whose side or muscle the file leaves open, and a channel that spoils every cycle."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ...analysis.muscles import muscle_name
from ...analysis.segmentation.legs import likely_leg
from ...analysis.segmentation.signals import OTHER_SIDE, SIDES
from ...analysis.words import counted, listed
from ...project.cycles import is_included_by_hand, marked_cycles
from ...project.electrodes import screen
from ...project.planning import PlannedResult, TrialSide, muscles_of
from ...project.project import Project
from ...project.study import Trial
from ..segmentation.events import likely_muscles, open_labels, paired_channels
from .remedies import OpenQuestion, Remedy

_LONGEST_LIST = 55  # characters
_FEWEST_LEFT = 2  # muscles, after one is left out


def _names(trials: Iterable[Trial]) -> str:
    return listed([trial.name for trial in trials], 3)


def _members(units: Sequence[PlannedResult]) -> list[TrialSide]:
    return list(dict.fromkeys(member for unit in units for member in unit.members))


def side_questions(project: Project, units: Sequence[PlannedResult]) -> Iterator[OpenQuestion]:
    """For channels with no side that name muscles twice, or that either foot's strides could cut."""
    alike: dict[tuple[object, ...], list[TrialSide]] = defaultdict(list)
    for member in _members(units):
        trial, group = member.trial, member.group
        if group.side is None and not trial.unsided_foot:
            keys = tuple(channel.key for channel in trial.emg if not channel.side)
            if paired_channels(trial):
                alike[keys, group.cut_by].append(member)
            elif group.cut_by:  # a lab that records one leg may choose another for each person
                alike[keys, group.cut_by, trial.subject, trial.visit].append(member)
    for members in alike.values():
        yield _side_question(project, members)


def _side_question(project: Project, members: Sequence[TrialSide]) -> OpenQuestion:
    trial, foot = members[0].trial, members[0].group.cut_by
    keys = tuple(channel.key for channel in trial.emg if not channel.side)
    names, pairs = _names(member.trial for member in members), paired_channels(trial)
    remedies = [Remedy(f"All on the {side}", sides=tuple((key, side) for key in keys)) for side in SIDES]
    cut = f", cut by the {foot} foot’s strides" if foot else ""
    remedies.append(Remedy(f"No side: analyse them together{cut}", foot=foot))
    suggested = None
    if pairs:
        headline = f"{len(pairs)} muscles appear twice in {names}, with no side."
        detail = "Which is on which side? Analysed together, two legs give synergies that neither has."
        recording = project.recording(trial)
        likely = likely_leg([recording.channel(first.key) for first, _ in pairs], marked_cycles(trial))
        labels = [first.key for first, _ in pairs]
        firsts = listed(labels, 0 if len(listed(labels)) <= _LONGEST_LIST else 3)
        remedies[:0] = [
            Remedy(
                f"{firsts} on the {side}, their twins on the {OTHER_SIDE[side]}",
                sides=tuple(
                    entry for one, twin in pairs for entry in ((one.key, side), (twin.key, OTHER_SIDE[side]))
                ),
            )
            for side in sorted(SIDES, key=lambda side: side != likely)
        ]
        if likely:
            detail, suggested = f"{detail} The guess comes from when they are active.", 0
    else:
        headline = f"{counted(len(keys), 'channel')} of {names} have no side."
        detail = "Each leg’s muscles are analysed apart, over that leg’s strides. Where are these?"
    ids = tuple(member.trial.id for member in members)
    return OpenQuestion("sides", ids, headline, detail, tuple(remedies), suggested, keys)


def muscle_questions(units: Sequence[PlannedResult]) -> Iterator[OpenQuestion]:
    """One for each label that may mean several muscles, for all the trials that use it."""
    used: dict[Trial, set[str]] = defaultdict(set)
    for member in _members(units):
        used[member.trial] |= {channel.key for channel in member.group.channels}
    alike: dict[tuple[tuple[str, ...], tuple[str, ...]], list[Trial]] = defaultdict(list)
    for trial, in_use in used.items():
        for channels in open_labels(trial):
            if in_use.intersection(keys := tuple(channel.key for channel in channels)):
                alike[keys, tuple(likely_muscles(trial, channels[0]))].append(trial)
    for (keys, muscles), trials in alike.items():
        options: dict[str | None, str] = {muscle: muscle_name(muscle) for muscle in muscles}
        options[None] = "None of these, or not known"
        yield OpenQuestion(
            "muscle",
            tuple(trial.id for trial in trials),
            f"Which muscle is {listed(f'“{key}”' for key in keys)}?",
            "Labs mean different muscles by this label. Synergies are named and read by their muscles.",
            tuple(
                Remedy(text, muscles=tuple((key, muscle) for key in keys)) for muscle, text in options.items()
            ),
            channels=keys,
        )


def _spoilers(project: Project, unit: PlannedResult) -> list[set[str]]:
    """For each cycle that could be used, the identities of the muscles whose faults fall within it."""
    delay_s, found = project.study.recipe.filters.emg_delay_ms / 1000, []
    for member in unit.members:
        trial = member.trial
        identities = {muscle.label: muscle.identity for muscle in muscles_of(member.group)}
        for cycle in marked_cycles(trial):
            own = (cycle.side, cycle.condition or trial.condition) == (
                member.group.cut_by,
                unit.labels.condition,
            )
            if own and not cycle.rejected:
                found.append(
                    {
                        identities[key]
                        for key, start_s, end_s, _ in member.spoiled
                        if key in identities
                        and start_s < cycle.end_s + delay_s
                        and end_s >= cycle.start_s + delay_s
                        and not is_included_by_hand(trial, cycle)
                    }
                )
    return found


def spoiling_questions(project: Project, units: Sequence[PlannedResult]) -> Iterator[OpenQuestion]:
    """Where faults leave a result no cycle, and going without one channel, or two, would leave it some."""
    for unit in units:
        spoilers, muscles = _spoilers(project, unit), muscles_of(unit.members[0].group)
        if not spoilers or not all(spoilers):
            continue
        freed = {
            frozenset(these): sum(others <= these for others in spoilers)
            for these in spoilers
            if len(these) <= min(2, len(muscles) - _FEWEST_LEFT)
        }
        if not freed:
            continue
        best = min(freed, key=lambda these: (len(these), -freed[these], sorted(these)))
        keys = tuple(
            dict.fromkeys(
                m.label for member in unit.members for m in muscles_of(member.group) if m.identity in best
            )
        )
        screening = screen(project.study, unit.members[0].trial)
        channels = [channel for key in keys if (channel := screening.channel(key))]
        names = listed(channel.spoken_name for channel in channels)
        faults = listed(dict.fromkeys(f.title.lower() for c in channels for f in c.findings if f.spoils))
        cycle = f"{unit.labels.side or ''} cycle".strip()
        yield OpenQuestion(
            "spoiling",
            unit.trial_ids,
            f"Every {cycle} of {_names(m.trial for m in unit.members)} has a fault in it.",
            f"Without {names} ({faults or 'gaps'}), {counted(freed[best], 'cycle')} can be used, "
            f"with the other {len(muscles) - len(best)} muscles.",
            (
                Remedy(f"Leave out {names}", use=tuple((key, False) for key in keys)),
                Remedy("Keep every channel, and go without this result"),
            ),
            0,
            keys,
        )
