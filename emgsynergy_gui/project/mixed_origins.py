"""Unlabelled trials that count as one visit, though they come from several folders, days or people."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Literal

from .study import Study, Trial

# These name no folder or day, since they reach reports that leave out identities.
OTHER_DAYS = "Trials recorded on different days are pooled. Label their visits to keep them apart."
OTHER_FOLDERS = "Trials from different folders are pooled. Label their subjects or visits to keep them apart."
OTHER_PEOPLE = "Trials whose files give different names or masses are pooled. Label their subjects apart."
_SAME_MASS = 1.1  # the largest ratio of one person's masses at one visit, with and without shoes or a load


def _people(trials: Sequence[Trial]) -> dict[str, str]:
    """By trial id, the name or else the mass that each file gives, if these are not all one person's."""
    names = {trial.id: trial.subject_name for trial in trials if trial.subject_name}
    if len({name.casefold() for name in names.values()}) > 1:
        return names
    masses = {trial.id: trial.body_mass_kg for trial in trials if trial.body_mass_kg}
    differ = masses and max(masses.values()) > _SAME_MASS * min(masses.values())
    return {trial_id: f"Subject of {mass:.0f} kg" for trial_id, mass in masses.items()} if differ else {}


def _folder(trial: Trial) -> tuple[str, ...]:
    return PureWindowsPath(trial.sources[0].folder).parts if trial.sources else ()


def mixed_note(trials: Sequence[Trial]) -> str:
    """A visit that has been named is taken at its word, unless the files' own dates contradict it."""
    if _people([trial for trial in trials if not trial.visit]):
        return OTHER_PEOPLE
    if len({trial.recorded_on for trial in trials} - {""}) > 1:
        return OTHER_DAYS
    return OTHER_FOLDERS if len({_folder(t) for t in trials if not t.visit} - {()}) > 1 else ""


def mixed_trials(study: Study, trial: Trial) -> list[Trial]:
    """The trials of this one's unnamed visit, if any that are pooled there seem not to belong together."""
    if trial.visit or not study.recipe.factorization.pool_trials:
        return []
    visit = [other for other in study.trials if other.subject == trial.subject and not other.visit]
    pooled = [other for other in visit if other.included and other.condition == trial.condition]
    return visit if mixed_note(pooled) else []


def _own_parts(folders: Iterable[tuple[str, ...]]) -> dict[tuple[str, ...], tuple[str, ...]]:
    """The parts of each folder's path that tell it from the others; of far-apart folders, just the name."""
    paths = dict.fromkeys(folders)
    own = {
        path: tuple(part for part in path if not all(part in other for other in paths)) or path[-1:]
        for path in paths
    }
    if any(len(parts) > 2 for parts in own.values()) and len({path[-1] for path in paths}) == len(paths):
        return {path: path[-1:] for path in paths}
    return own


def difference(trials: Sequence[Trial]) -> tuple[Literal["people", "days", "folders"], list[str]]:
    """What speaks most against these trials being one visit, and the names, dates or folders that show it."""
    if people := _people(trials):
        return "people", list(dict.fromkeys(people.values()))
    if len(days := sorted({trial.recorded_on for trial in trials} - {""})) > 1:
        return "days", days
    return "folders", ["/".join(own) for own in _own_parts(filter(None, map(_folder, trials))).values()]


def origins(trials: Sequence[Trial], label: str) -> dict[str, str]:
    """By trial id, a subject, visit or condition that tells the trials' folders apart, or else their days."""
    if label == "subject" and (people := _people(trials)):
        return people
    folders = {trial.id: _folder(trial) for trial in trials if _folder(trial)}
    days = {trial.id: trial.recorded_on for trial in trials if trial.recorded_on}
    if len(set(days.values())) > len(set(folders.values())):
        return days
    if len(set(folders.values())) < 2 and (people := _people(trials)):
        numbers = list(dict.fromkeys(people.values()))
        return {key: f"{label.capitalize()} {numbers.index(who) + 1}" for key, who in people.items()}
    names = {folder: " ".join(own) for folder, own in _own_parts(folders.values()).items()}
    if label != "subject":
        names = _without_shared_words(names, label)
    if len(set(names.values())) < len(names):
        names = {folder: f"{label.capitalize()} {number}" for number, folder in enumerate(names, start=1)}
    return {trial_id: names[folder] for trial_id, folder in folders.items()}


def _without_shared_words(names: dict[tuple[str, ...], str], label: str) -> dict[tuple[str, ...], str]:
    """What all of one person's folders have in common is often that person's name."""
    words = {folder: re.split(r"[\s_]+", name) for folder, name in names.items()}
    shared = set.intersection(*map(set, words.values()))
    kept = {folder: " ".join(word for word in own if word not in shared) for folder, own in words.items()}
    return {
        folder: name if len(name) > 2 else f"{label.capitalize()} {name}".strip()
        for folder, name in kept.items()
    }


def labelled_apart(study: Study, trials: Sequence[Trial], label: str) -> Study:
    names = origins(trials, label)
    return study.with_trials(names, lambda trial: replace(trial, **{label: names[trial.id]}))  # type: ignore[arg-type]


def labelled_together(study: Study, trials: Sequence[Trial]) -> Study:
    taken = {trial.visit for trial in study.trials if trial.subject == trials[0].subject}
    visit = next(name for number in range(1, len(taken) + 2) if (name := f"Visit {number}") not in taken)
    return study.with_trials((trial.id for trial in trials), lambda trial: replace(trial, visit=visit))
