"""A visit's electrode check as a grid of channels and trials."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ...analysis.quality.findings import severity, worst
from ...analysis.quality.model import Verdict
from ...project.electrodes import ChannelVerdict, Screening, screen
from ...project.planning import plan
from ...project.study import Study, Trial


@dataclass(frozen=True)
class Electrode:
    """One channel through a visit."""

    key: str
    cells: tuple[ChannelVerdict | None, ...]  # a trial each; None where it was not recorded

    @property
    def recorded(self) -> list[tuple[int, ChannelVerdict]]:
        return [(index, cell) for index, cell in enumerate(self.cells) if cell]

    @property
    def name(self) -> str:
        return self.recorded[-1][1].name

    @property
    def verdict(self) -> Verdict:
        return worst(cell.verdict for _, cell in self.recorded)

    @property
    def worst_trial(self) -> int:
        """The latest of the trials in which it is at its worst."""
        return max(
            self.recorded, key=lambda pair: (severity(pair[1].verdict), len(pair[1].findings), pair[0])
        )[0]


@dataclass(frozen=True, eq=False)
class VisitCheck:
    trials: tuple[Trial, ...]  # in the order of recording
    screenings: tuple[Screening, ...]

    @cached_property
    def spare_inputs(self) -> tuple[str, ...]:
        """The keys of inputs that are empty wherever they appear."""
        live = {c.info.key for s in self.screenings for c in s.channels if c.info.key not in s.spare_inputs}
        keys = dict.fromkeys(c.info.key for s in self.screenings for c in s.channels)
        return tuple(key for key in keys if key not in live)

    @cached_property
    def electrodes(self) -> tuple[Electrode, ...]:
        """Worst first, without the spare inputs."""
        by_key = [{c.info.key: c for c in screening.channels} for screening in self.screenings]
        keys = dict.fromkeys(key for channels in by_key for key in channels if key not in self.spare_inputs)
        found = (Electrode(key, tuple(channels.get(key) for channels in by_key)) for key in keys)
        return tuple(sorted(found, key=lambda electrode: -severity(electrode.verdict)))

    @property
    def verdict(self) -> Verdict:
        return worst(screening.verdict for screening in self.screenings)

    @property
    def headline(self) -> str:
        if len(self.trials) == 1 or not self.electrodes:
            return self.screenings[-1].headline
        usable = sum(electrode.verdict != "bad" for electrode in self.electrodes)
        doubtful = sum(electrode.verdict == "check" for electrode in self.electrodes)
        total = len(self.electrodes)
        words = f"{usable} of {total} {'channel' if total == 1 else 'channels'} usable in every trial"
        return words + (f"; {doubtful} of them to check" if doubtful else "")

    def worse_elsewhere(self, screening: Screening) -> list[str]:
        """The names of the channels that are worse in another trial than in the one with this screening."""
        here = {channel.info.key: channel.verdict for channel in screening.channels}
        return [e.name for e in self.electrodes if severity(e.verdict) > severity(here.get(e.key, "bad"))]


@dataclass(frozen=True)
class LostMuscle:
    """A muscle that is bad in a few trials, and so is lost to all of them unless those trials go instead."""

    name: str
    trials: tuple[Trial, ...]


def check_visits(study: Study, trials: Iterable[Trial]) -> list[VisitCheck]:
    """These trials by person and visit, without tables of normalised cycles, which hold nothing to check."""
    visits: dict[tuple[str, str], list[Trial]] = {}
    for trial in trials:
        if trial.quality is not None:
            visits.setdefault((trial.subject, trial.visit), []).append(trial)
    ordered = (tuple(sorted(visit, key=lambda trial: trial.order)) for visit in visits.values())
    return [VisitCheck(visit, tuple(screen(study, trial) for trial in visit)) for visit in ordered]


def sharing_muscles(study: Study, trial: Trial) -> tuple[Trial, ...]:
    """The trials that share this one's muscle set, itself included."""
    if not trial.included:
        return (trial,)
    batches = ([member.trial for member in batch.members + batch.references] for batch in plan(study).batches)
    together = [other for trials in batches if trial in trials for other in trials]
    # Trials that are left with too few muscles have a problem in place of a batch.
    together += [
        other
        for problem in plan(study).problems
        if trial.id in problem.trial_ids
        for other in study.trials
        if other.id in problem.trial_ids
    ]
    return tuple(dict.fromkeys([*together, trial]))


def lost_muscle(study: Study, visit: VisitCheck) -> LostMuscle | None:
    """The one that the fewest trials would have to be given up for."""
    together = max((sharing_muscles(study, trial) for trial in visit.trials), key=len)
    lost = []
    for electrode in visit.electrodes:
        cells = [(visit.trials[at], cell) for at, cell in electrode.recorded if visit.trials[at] in together]
        bad = tuple(trial for trial, cell in cells if cell.verdict == "bad" and not cell.used)
        if bad and any(cell.used for _, cell in cells):
            lost.append(LostMuscle(electrode.name, bad))
    return min(lost, key=lambda muscle: len(muscle.trials), default=None)


def absences(study: Study, trial: Trial) -> dict[str, tuple[Trial, ...]]:
    """For each channel that is out of this trial's muscle set, the trials in which it is not used."""
    found: dict[str, tuple[Trial, ...]] = {}
    for other in sharing_muscles(study, trial):
        for key in screen(study, other).left_out:
            found[key] = (*found.get(key, ()), other)
    return found
