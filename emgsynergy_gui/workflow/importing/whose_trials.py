"""Whose are the trials of an import: the evidence in their files, the best guess, and the answer applied."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from ...analysis.dates import in_time_order
from ...analysis.words import listed
from ...importers.tables.cells import fold
from ...project.mixed_origins import origins
from ...project.people import person_of, trials_by_visit, visit_date, visits_in_order, with_visit
from ...project.study import DEFAULT_SUBJECT, Study, Trial
from ..study.following import followed
from .labelling import free_name, stated_labels

# A child gains a tenth in a year, so only a larger ratio of masses speaks against one person.
_SAME_PERSON_MASS = 1.3
_SAME_DAY_MASS = 1.05


@dataclass(frozen=True)
class Placement:
    """Where trials go. Names that the study already has mean that person and that visit."""

    subject: str
    visit: str = ""
    date: str = ""  # ISO, if the user gave one


@dataclass(frozen=True, eq=False)
class Arrival:
    """New trials that seem to be one visit of one person."""

    trials: tuple[Trial, ...]
    guess: Placement
    reason: str  # for the guess, as a sentence
    sure: bool = False  # the files say whose they are, or lie beside that person's

    @property
    def name_in_files(self) -> str:
        return _name_in(self.trials)

    @property
    def mass_kg(self) -> float | None:
        return _mass(self.trials)

    @property
    def date(self) -> str:
        return _day(self.trials)

    @property
    def folder(self) -> str:
        return PureWindowsPath(_folder(self.trials[0])).name

    @property
    def stated_visit(self) -> str:
        """The visit that a sheet, or the files' or folders' names, give outright."""
        return self.trials[0].visit or stated_labels(self.trials[0])[1]


def _name_in(trials: Sequence[Trial]) -> str:
    return next((trial.subject_name for trial in trials if trial.subject_name), "")


def _mass(trials: Sequence[Trial]) -> float | None:
    return next((trial.body_mass_kg for trial in reversed(trials) if trial.body_mass_kg), None)


def _day(trials: Sequence[Trial]) -> str:
    return min(filter(None, (trial.recorded_on for trial in trials)), default="")


def _folder(trial: Trial) -> str:
    return trial.sources[0].folder if trial.sources else ""


def _name_key(name: str) -> str:
    """The same for “DOE, Jane” and “Jane_Doe”, and for “P01” and “p1”."""
    words = fold(name).split()
    numbers = [word.lstrip("0") or "0" for word in words if word.isdecimal()]
    return " ".join(sorted(word for word in words if not word.isdecimal()) + numbers)


def named_apart(trials: Sequence[Trial], labelled: Collection[str]) -> tuple[list[Trial], list[str]]:
    """The trials with a subject for each person that their files name, if several, and a note saying so.

    Those whose ids are in `labelled` keep their subjects. Files that name nobody become one more subject.
    """
    names: dict[str, str] = {}
    for trial in trials:
        if trial.subject_name and trial.id not in labelled:
            names.setdefault(_name_key(trial.subject_name), trial.subject_name)
    if len(names) < 2:
        return list(trials), []
    nameless = free_name("Subject", [*names.values(), *(t.subject for t in trials if t.id in labelled)])
    apart = [
        trial
        if trial.id in labelled
        else replace(trial, subject=names.get(_name_key(trial.subject_name), nameless))
        for trial in trials
    ]
    note = (
        f"The files name {len(names)} different people ({listed(list(names.values()), 4)}), "
        "so each is a subject of their own."
    )
    if any(trial.id not in labelled and not trial.subject_name for trial in trials):
        note += f" The files that name nobody are {nameless}."
    return apart, [note]


def arrivals(study: Study, trials: Sequence[Trial], shown: str = "") -> list[Arrival]:
    """Groups unlabelled new trials by person, visit, day and folder, each with its best guess.

    `shown` is the subject whom the window shows, who is preferred where the files fit several people.
    """
    people: dict[str, list[Trial]] = {}
    for trial in trials:
        people.setdefault(stated_labels(trial)[0] or trial.subject, []).append(trial)
    taken = list(trials_by_visit(study))
    found: list[Arrival] = []
    for own in people.values():
        subject, reason, sure = _who(study, own, shown, alone=len(people) == 1)
        known = subject is not None
        if subject is None:
            wanted = stated_labels(own[0])[0] or _name_in(own)
            subject = (
                wanted if wanted and wanted not in taken else free_name("Subject", taken, len(taken) + 1)
            )
            taken.append(subject)
        for visit, origin, group in (groups := _by_visit(own)):
            why, used = reason, [other.guess.visit for other in found if other.guess.subject == subject]
            named = _name_in(own)
            unnamed = bool(named) and not (_name_in(group) or stated_labels(group[0])[0])
            if unnamed:
                why = f"These files do not say whose they are; others in this import name {named}."
            if known and not visit:
                visit, when = _which_visit(study, subject, group, origin, used)
                why = f"{why} {when}".strip()
            elif sure and not visit and len(groups) > 1:
                visit = _new_visit_name(study, subject, group, origin, used)
            found.append(Arrival(tuple(group), Placement(subject, visit), why, sure and not unnamed))
    return found


def _by_visit(trials: Sequence[Trial]) -> list[tuple[str, str, list[Trial]]]:
    """One person's visits, earliest first: each one's stated name, own folder or day, and trials."""
    groups: dict[tuple[str, ...], list[Trial]] = {}
    for trial in trials:
        visit = trial.visit or stated_labels(trial)[1]
        groups.setdefault((visit,) if visit else ("", trial.recorded_on, _folder(trial)), []).append(trial)
    names = origins(trials, "visit") if len(groups) > 1 else {}
    found = [(key[0], names.get(group[0].id, ""), group) for key, group in groups.items()]
    order = in_time_order(origin for _, origin, _ in found)
    dated = all(_day(group) for group in groups.values())
    return sorted(found, key=lambda visit: (_day(visit[2]) if dated else "", order.index(visit[1])))


def _who(study: Study, trials: Sequence[Trial], shown: str, *, alone: bool) -> tuple[str | None, str, bool]:
    """The listed person whose the trials seem to be (None for someone new), why, and whether that is sure."""
    everyone = {
        name: [t for own in visits.values() for t in own] for name, visits in trials_by_visit(study).items()
    }
    stated, named = stated_labels(trials[0])[0], _name_in(trials)
    for name in filter(None, (stated, named)):
        alike = [
            subject for subject, own in everyone.items() if _name_key(name) in _keys(study, subject, own)
        ]
        if len(alike) == 1:
            return alike[0], f"The files name {name}.", True
        if name == stated:
            return None, f"The files name {name}, who is not listed.", True
    possible = {s: own for s, own in everyone.items() if not (named and _name_in(own))}
    if not possible or not alone:
        return None, f"The files name {named}, who is not listed." if named else "", bool(named)
    if len(in_path := [s for s in possible if _is_in_path(study, s, trials[0])]) == 1:
        return in_path[0], f"The files or their folder are named after {in_path[0]}.", True
    mass = _mass(trials)
    possible = {s: own for s, own in possible.items() if _ratio(mass, _mass(own)) <= _SAME_PERSON_MASS}
    if not possible:
        return None, f"The files give a body mass of {mass:.0f} kg, unlike that of anyone listed.", True
    possible = {s: own for s, own in possible.items() if _share_muscles(trials[0], own)}
    if not possible:
        return None, "The files hold other muscles than anyone’s who is listed.", False
    beside = [s for s, own in possible.items() if any(_is_next_of(trials[0], other) for other in own)]
    if len(beside) == 1 or shown in beside:
        subject = shown if shown in beside else beside[0]
        return subject, f"The files lie beside those of {subject}, and are named like them.", not named
    if len(everyone) == 1 and not named:
        return next(iter(possible)), "The files do not say whose they are.", False
    return (
        None,
        f"The files name {named}, who is not listed." if named else "The files do not say whose they are.",
        False,
    )


def _keys(study: Study, subject: str, trials: Sequence[Trial]) -> set[str]:
    """Every name that this person goes by. “Subject 1” is ours, and says nothing."""
    names = {
        person_of(study, subject).code,
        *(name for t in trials for name in (t.subject_name, stated_labels(t)[0])),
    }
    return {_name_key(name) for name in names | ({subject} - {DEFAULT_SUBJECT}) if name}


def _is_in_path(study: Study, subject: str, trial: Trial) -> bool:
    words = f" {fold(' '.join([*PureWindowsPath(_folder(trial)).parts[-3:], trial.name]))} "
    names = (fold(name) for name in (subject, person_of(study, subject).code))
    return any(
        f" {name} " in words or f" {' '.join(reversed(name.split()))} " in words
        for name in names
        if len(name) > 2
    )


def _ratio(first: float | None, second: float | None) -> float:
    return max(first, second) / min(first, second) if first and second else 1.0


def contradicts(trial: Trial, other: Trial) -> bool:
    """Whether the two files show that they are not of one person's one visit."""
    told = [
        (_name_key(t.subject_name), t.recorded_on, _name_key(stated_labels(t)[0])) for t in (trial, other)
    ]
    differ = any(first and second and first != second for first, second in zip(*told, strict=True))
    return differ or _ratio(trial.body_mass_kg, other.body_mass_kg) > _SAME_PERSON_MASS


def _muscles(trial: Trial) -> set[tuple[str, str | None]]:
    return {(channel.muscle or channel.label, channel.side) for channel in trial.emg}


def _share_muscles(trial: Trial, others: Sequence[Trial]) -> bool:
    own = {muscle for muscle, _ in _muscles(trial)}
    return any(2 * len(own.intersection(muscle for muscle, _ in _muscles(t))) >= len(own) for t in others)


def _is_next_of(trial: Trial, other: Trial) -> bool:
    """As walk3.c3d is to walk2.c3d in the same folder: the names differ in their last number alone."""
    return _folder(trial) == _folder(other) and _without_last_number(trial) == _without_last_number(other)


def _without_last_number(trial: Trial) -> list[str]:
    words = fold(PureWindowsPath(trial.name).stem).split()
    last = max((index for index, word in enumerate(words) if word.isdecimal()), default=len(words))
    return words[:last] + words[last + 1 :]


def _which_visit(
    study: Study, subject: str, trials: Sequence[Trial], origin: str, used: list[str]
) -> tuple[str, str]:
    """The person's visit that the trials seem to belong to, or a name for a new one, and why."""
    visits, day = trials_by_visit(study)[subject], _day(trials)
    for visit in reversed(visits_in_order(study, subject)):
        own, its_day = visits[visit], visit_date(study, subject, visit)
        if day and (day == its_day or any(trial.recorded_on == day for trial in own)):
            return visit, "They were recorded on the day of that visit."
        alike = any(_folder(t) == _folder(trials[0]) and _muscles(t) == _muscles(trials[0]) for t in own)
        same_series = any(_is_next_of(trials[0], trial) or trial.subject_name for trial in own)
        if (
            alike
            and same_series
            and not (day and its_day)
            and _ratio(_mass(trials), _mass(own)) <= _SAME_DAY_MASS
        ):
            return visit, "They have the folder and the channels of that visit."
    why = "They were recorded on another day." if day and any(map(_day, visits.values())) else ""
    return _new_visit_name(study, subject, trials, origin, used), why


def _new_visit_name(study: Study, subject: str, trials: Sequence[Trial], origin: str, used: list[str]) -> str:
    """That of the trials' folder, or else such as “Visit 3”. It is none of those in `used`."""
    taken = {*trials_by_visit(study).get(subject, ()), *used}
    if origin and origin != _day(trials) and origin not in taken:
        return origin
    return free_name("Visit", taken, len(taken) + 1)


def placed(study: Study, arrival: Arrival, placement: Placement) -> list[Trial]:
    """The arrival's trials with their labels. A listed person's trials join that person's group."""
    group = next((trial.group for trial in study.trials if trial.subject == placement.subject), "")
    at_visit = trials_by_visit(study).get(placement.subject, {}).get(placement.visit, ())
    return [
        replace(
            trial,
            subject=placement.subject,
            visit=placement.visit,
            group=trial.group or group,
            condition=trial.condition or _condition_of_series(trial, at_visit),
        )
        for trial in arrival.trials
    ]


def _condition_of_series(trial: Trial, others: Sequence[Trial]) -> str:
    """That of the trials which this one continues, as walk3 does walk1 and walk2, if they have just one."""
    conditions = {other.condition for other in others if _is_next_of(trial, other)}
    return conditions.pop() if len(conditions) == 1 else ""


def with_placement_details(study: Study, placements: Sequence[Placement]) -> Study:
    """Once the trials are in: sets the dates, and names the unnamed first visit of those who now have two."""
    for subject, visit, date in ((p.subject, p.visit, p.date) for p in placements if p.date):
        study = with_visit(study, subject, visit, date=date)
    for subject in {placement.subject for placement in placements if placement.visit}:
        visits = trials_by_visit(study)[subject]
        if "" in visits and "Visit 2" in visits and "Visit 1" not in visits:
            named = study.with_trials((t.id for t in visits[""]), lambda t: replace(t, visit="Visit 1"))
            study = followed(study, named)
    return study
