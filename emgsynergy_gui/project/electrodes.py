"""The electrode check of a study's trials: verdicts, the technician's overrules, and what is left out."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import cast

from ..analysis.muscles import channel_name, muscle_name
from ..analysis.quality.context import Context
from ..analysis.quality.findings import RECORDER_KINDS, ElectrodeFinding, severity, worst, worst_first
from ..analysis.quality.judge import judge_channel, scope_notes, spoils_too_much
from ..analysis.quality.measure import measure_recording
from ..analysis.quality.model import VERDICTS, ChannelQuality, Limits, RecordingQuality, Verdict
from ..analysis.quality.still_trials import in_still_trial, task_of
from ..analysis.quality.visit import VisitTrial, changes_across
from ..analysis.recipe import Filters
from ..analysis.recording import Recording, Side
from ..analysis.segmentation.signals import SIDES
from ..analysis.words import listed
from .study import ChannelInfo, Study, Trial

_MOST_NAMED = 3


@dataclass(frozen=True)
class ChannelVerdict:
    info: ChannelInfo
    measured: ChannelQuality
    name: str  # unique within its trial
    findings: tuple[ElectrodeFinding, ...]  # worst first
    microvolts_per_unit: float | None = None  # None where the file's unit cannot be trusted

    @property
    def own_findings(self) -> tuple[ElectrodeFinding, ...]:
        """Without those that concern the whole recording."""
        return tuple(finding for finding in self.findings if finding.kind not in RECORDER_KINDS)

    @property
    def automatic(self) -> Verdict:
        return self.findings[0].verdict if self.findings else "good"

    @property
    def lacks_signal(self) -> bool:
        return any(finding.kind == "no_signal" and finding.verdict == "bad" for finding in self.findings)

    @property
    def overruled(self) -> bool:
        return self.info.verdict in VERDICTS

    @property
    def verdict(self) -> Verdict:
        return cast(Verdict, self.info.verdict) if self.overruled else self.automatic

    @property
    def used(self) -> bool:
        return self.verdict != "bad" if self.info.use is None else self.info.use

    @property
    def reason(self) -> str:
        """Why it is left out, to follow the channel's name."""
        if self.verdict != "bad":
            return "by choice"
        if self.overruled:
            return "marked bad by hand" + (f" ({self.info.note})" if self.info.note else "")
        return " and ".join(finding.title.lower() for finding in self.findings if finding.verdict == "bad")

    @property
    def spoken_name(self) -> str:
        """As it reads inside a sentence: "left tibialis anterior"."""
        info = self.info
        if not info.muscle or self.name != channel_name(info.key, info.muscle, info.side):
            return info.key.rstrip(":;, ")  # EDF cuts labels short, often at a colon
        return f"{info.side or ''} {muscle_name(info.muscle).lower()}".strip()


@dataclass(frozen=True, eq=False)
class Screening:
    channels: tuple[ChannelVerdict, ...]  # in the file's order
    limits: Limits
    by_choice: tuple[str, ...] = ()  # keys of unmeasured channels that the user left out

    @property
    def worst_first(self) -> list[ChannelVerdict]:
        return sorted(self.channels, key=lambda c: (-severity(c.verdict), self._spare(c), not c.own_findings))

    def _spare(self, channel: ChannelVerdict) -> bool:
        return channel.info.key in self.spare_inputs

    def _to_attend(self, channel: ChannelVerdict) -> bool:
        own = any(finding.verdict != "good" for finding in channel.own_findings)
        return (own or channel.overruled) and not self._spare(channel)

    @cached_property
    def about_recorder(self) -> tuple[ElectrodeFinding, ...]:
        """Findings that no one electrode is to blame for, once each."""
        found = worst_first(f for c in self.channels for f in c.findings if f.kind in RECORDER_KINDS)
        return worst_first({finding.kind: finding for finding in reversed(found)}.values())

    @cached_property
    def spare_inputs(self) -> tuple[str, ...]:
        """Many flat channels with no muscle's name are inputs that nobody meant to use."""
        flat = [c.info.key for c in self.channels if c.measured.flat and not (c.info.muscle or c.overruled)]
        return tuple(flat if _MOST_NAMED < len(flat) < len(self.channels) else ())

    @cached_property
    def no_signal(self) -> frozenset[str]:
        """The keys of the channels that are left out for having no signal."""
        return frozenset(c.info.key for c in self.channels if c.lacks_signal and not c.used)

    def lacks_signal(self, keys: Iterable[str]) -> bool:
        """Whether these channels, such as one leg's, are dead as a whole.

        They are if no two of them are usable, or only two while more of the named muscles have no signal.
        """
        keys = set(keys)
        dead, usable = keys & self.no_signal, len(keys - self.left_out.keys())
        named = sum(c.info.key in dead and bool(c.info.muscle) for c in self.channels)
        return bool(dead) and (usable < 2 or usable == 2 < named)

    @cached_property
    def dead_sides(self) -> tuple[Side, ...]:
        """The sides that have several channels, and no signal in any."""
        sides = {side: {c.info.key for c in self.channels if c.info.side == side} for side in SIDES}
        return tuple(side for side, keys in sides.items() if len(keys) > 1 and keys <= self.no_signal)

    @cached_property
    def verdict(self) -> Verdict:
        return worst(channel.verdict for channel in self.channels if not self._spare(channel))

    @cached_property
    def left_out(self) -> dict[str, str]:
        """The reason, by channel key."""
        reasons = {channel.info.key: channel.reason for channel in self.channels if not channel.used}
        return reasons | dict.fromkeys(self.by_choice, "by choice")

    @cached_property
    def spoiled(self) -> tuple[tuple[str, float, float, str], ...]:
        """Channel key, start, end and reason of the stretches whose cycles are rejected."""
        stretches = []
        for channel in filter(lambda c: c.used, self.channels):
            measured, shortest_s = channel.measured, self.limits.spoiling_gap_ms / 1000
            faults = [(s, "no EMG recorded") for s in measured.padding if s[1] - s[0] >= shortest_s]
            if self.spoils_cycles(channel):
                faults += [(s, finding.title.lower()) for finding in channel.findings for s in finding.spoils]
            stretches += [(measured.key, *s, f"{channel.name}: {reason}") for s, reason in faults]
        return tuple(stretches)

    def spoils_cycles(self, channel: ChannelVerdict) -> bool:
        """Whoever calls a channel good, or puts back one that spoils nearly everything, wants its cycles."""
        if channel.overruled and channel.verdict == "good":
            return False
        spoils = any(finding.spoils for finding in channel.findings)
        return spoils and not spoils_too_much(channel.findings, channel.measured, self.limits)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return scope_notes(RecordingQuality(tuple(channel.measured for channel in self.channels)))

    @cached_property
    def headline(self) -> str:
        total = len(self.channels)
        if not total:
            return "No EMG channel to check"
        usable = sum(channel.verdict != "bad" for channel in self.channels)
        total -= len(self.spare_inputs)
        parts = [f"{usable} of {total} {'channel' if total == 1 else 'channels'} usable"]
        others = [channel for channel in self.channels if channel.info.side not in self.dead_sides]
        if len(self.no_signal) == len(self.channels) > 1:
            parts, others = [*parts, "no signal in any channel"], []
        elif self.dead_sides:
            parts.append(f"no signal on the {listed(self.dead_sides)}")
        for verdict, action in (("bad", "redo"), ("check", "check")):
            names = [c.spoken_name for c in others if c.verdict == verdict and self._to_attend(c)]
            if names:
                which = "all of them" if _MOST_NAMED < len(names) == total else listed(names, _MOST_NAMED)
                parts.append(f"{action} {which}")
        parts += [finding.title.lower() for finding in self.about_recorder if finding.verdict != "good"]
        if self.spare_inputs:
            parts.append(f"{len(self.spare_inputs)} inputs are empty")
        return "; ".join(parts)

    def with_findings(self, findings: dict[str, tuple[ElectrodeFinding, ...]]) -> "Screening":
        return replace(self, channels=tuple(replace(c, findings=findings[c.info.key]) for c in self.channels))

    def channel(self, key: str) -> ChannelVerdict | None:
        return next((channel for channel in self.channels if channel.info.key == key), None)


def with_quality(trial: Trial, recording: Recording) -> Trial:
    """Measures the channels whose role is EMG in the trial."""
    return replace(trial, quality=measure_recording(trial.applied_to(recording)))


def needs_measuring(trial: Trial) -> bool:
    """True after a channel's role has changed, since channels are also measured against each other."""
    measured = {channel.key for channel in trial.quality.channels} if trial.quality else set()
    return measured != {info.key for info in trial.emg}


def screen(study: Study, trial: Trial) -> Screening:
    """Cheap and cached. A trial is also compared with the earlier ones of its visit."""
    reference = study.recipe.amplitude.reference_condition
    within_visit = _screen_visit(visit_of(study, trial), study.limits, study.recipe.filters, reference)
    return within_visit.get(trial) or _screen_alone(trial, study.limits, study.recipe.filters)


def visit_of(study: Study, trial: Trial) -> tuple[Trial, ...]:
    """The trials of the same person and visit, in the order of recording."""
    return _visits(study).get((trial.subject, trial.visit), ())


def with_use(study: Study, trial_ids: Iterable[str], key: str, use: bool) -> Study:
    """Puts a channel into the analysis of these trials, or leaves it out, whatever its verdict."""

    def change(trial: Trial) -> Trial:
        channel = screen(study, trial).channel(key)
        follows_verdict = channel is not None and use == (channel.verdict != "bad")
        return trial.with_channel(key, use=None if follows_verdict else use)

    return study.with_trials(trial_ids, change)


def with_overrule(study: Study, trial_ids: Iterable[str], key: str, verdict: str, note: str) -> Study:
    """A blank verdict returns to the check's own. Whether the channel is used follows the new verdict."""
    return study.with_trials(trial_ids, lambda t: t.with_channel(key, verdict=verdict, note=note, use=None))


@lru_cache(maxsize=4)
def _visits(study: Study) -> dict[tuple[str, str], tuple[Trial, ...]]:
    visits = defaultdict(list)
    for trial in sorted(study.trials, key=lambda trial: trial.order):
        visits[trial.subject, trial.visit].append(trial)
    return {visit: tuple(trials) for visit, trials in visits.items()}


@lru_cache(maxsize=2048)
def _screen_alone(trial: Trial, limits: Limits, filters: Filters) -> Screening:
    infos = {info.key: info for info in trial.emg}
    measured = {c.key: c for c in (trial.quality.channels if trial.quality else ()) if c.key in infos}
    plain = [channel_name(key, info.muscle, info.side) for key, info in infos.items()]
    names = {
        key: name if plain.count(name) == 1 else f"{name}, {key}"
        for key, name in zip(infos, plain, strict=True)
    }
    context = Context(RecordingQuality(tuple(measured.values())), limits, filters, names)
    return Screening(
        tuple(
            ChannelVerdict(
                infos[key], one, names[key], judge_channel(one, context), context.microvolts_per_unit(one)
            )
            for key, one in measured.items()
        ),
        limits,
        tuple(key for key, info in infos.items() if key not in measured and info.use is False),
    )


@lru_cache(maxsize=512)
def _screen_visit(
    trials: tuple[Trial, ...], limits: Limits, filters: Filters, reference_condition: str
) -> dict[Trial, Screening]:
    screenings = {trial: _screen_alone(trial, limits, filters) for trial in trials}
    tasks = {trial: task_of(trial.name, trial.condition, reference_condition) for trial in trials}
    # Electrodes are stuck on afresh each day, and other channels mean another set-up, whatever the labels.
    set_ups = defaultdict(list)
    for trial in trials:
        set_ups[trial.recorded_on, frozenset((c.key, c.unit) for c in trial.emg)].append(trial)
    for alike in set_ups.values():
        active = {
            task: _active(screenings[t] for t in alike if tasks[t] == task) for task in ("moving", "effort")
        }
        active["rest"] = active["moving"] | active["effort"]
        for trial in (trial for trial in alike if tasks[trial] != "moving"):
            task = tasks[trial]
            screenings[trial] = screenings[trial].with_findings(
                {
                    c.info.key: in_still_trial(c.findings, task, active_elsewhere=c.info.key in active[task])
                    for c in screenings[trial].channels
                }
            )
        moving = [trial for trial in alike if trial.included and tasks[trial] == "moving"]
        changes = changes_across([_visit_trial(trial, screenings[trial]) for trial in moving], limits)
        for trial, found in zip(moving, changes, strict=True):
            if found:
                channels = screenings[trial].channels
                screenings[trial] = screenings[trial].with_findings(
                    {c.info.key: worst_first([*c.findings, *found.get(c.info.key, ())]) for c in channels}
                )
    return screenings


def _active(screenings: Iterable[Screening]) -> set[str]:
    """The keys of the channels that show a muscle's activity in any of these."""
    return {
        channel.info.key
        for screening in screenings
        for channel in screening.channels
        if channel.measured.activity and all(finding.kind != "no_signal" for finding in channel.findings)
    }


def _visit_trial(trial: Trial, screening: Screening) -> VisitTrial:
    sound = (c.measured for c in screening.channels if c.verdict != "bad" and not c.measured.envelope)
    return VisitTrial(trial.name, trial.condition, {c.key: c.activity for c in sound if c.activity})
