"""What describes each cycle, so that it can be set against the baseline cycles that are most like it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....analysis.comparison.modulation import figural_distances, nearest_baseline
from ....analysis.envelopes import Episode
from ....analysis.errors import InputError
from ....analysis.recording import Array
from ....importers.sheet import read_sheet
from ....project.project import Project
from ..choosing import level_of
from ..kinematics import Kinematics
from ..settings import Settings
from .search import PersonSynergies

DURATION = "duration"
NEIGHBOURS = 5
KEY_COLUMNS = ("Person", "Condition", "Cycle", "Trial", "Start (s)")
_SLACK = 0.25  # of a cycle, between its start and the start that a table gives for it


@dataclass(frozen=True, eq=False)
class PersonCycles:
    """One person's cycles, condition after condition."""

    episodes: Sequence[Episode]
    conditions: Array  # the index of each one's condition
    is_baseline: Array
    descriptors: dict[str, Array]
    nearest: Array | None  # None where cycles cannot be matched
    distances: Array | None  # figural, from each cycle's neighbours

    def number(self, index: int) -> int:
        """From 1 within its condition."""
        return index + 1 - int(np.searchsorted(self.conditions, self.conditions[index]))


class DescriptorTable:
    def __init__(self, path: Path) -> None:
        columns, rows = read_sheet(path)
        self._name = path.name
        patterns = ("person|subject", "trial|file", r"(start|time)[ _]?(\(?s\)?)?")
        keys = [
            next((i for i, c in enumerate(columns) if re.fullmatch(p, c.strip(), re.I)), None)
            for p in patterns
        ]
        person, trial, start = keys
        known = {name.casefold() for name in KEY_COLUMNS}
        held = [i for i, name in enumerate(columns) if i not in keys and name.casefold() not in known]
        held = [i for i in held if any(np.isfinite(_number(row[i])) for row in rows)]
        if trial is None or start is None or not held:
            raise InputError(
                f"{path.name} is not a table of descriptors.",
                f"Its columns are: {', '.join(columns)}.",
                "Give it the columns Trial and Start (s), and a column of numbers for each descriptor.",
            )
        self._columns = [columns[i] for i in held]
        self._rows: dict[tuple[str, str], list[list[float]]] = {}
        for row in rows:
            key = "" if person is None else row[person], row[trial]
            self._rows.setdefault(key, []).append([_number(row[i]) for i in (start, *held)])

    def describe(self, project: Project, episodes: Sequence[Episode]) -> dict[str, Array]:
        trials = {trial.id: trial for trial in project.study.trials}
        found = []
        for episode in episodes:
            trial, cycle = trials[episode.trial_id], episode.cycle
            rows = self._rows.get((trial.subject, trial.name)) or self._rows.get(("", trial.name), [])
            near = [row[1:] for row in rows if abs(row[0] - cycle.start_s) <= _SLACK * cycle.duration_s]
            if len(near) != 1 or not np.isfinite(near[0]).all():
                raise InputError(
                    f"{self._name} does not describe the cycle at {cycle.start_s:.2f} s of {trial.name}.",
                    "It has several rows for it."
                    if len(near) > 1
                    else "Its row is missing or has an empty cell.",
                    "Give every cycle one full row, or reject that cycle in Import and segmentation.",
                    place="segmentation",
                )
            found.append(near[0])
        return dict(zip(self._columns, np.transpose(found), strict=True))


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan


def describe_cycles(
    project: Project, pool: PersonSynergies, settings: Settings, table: DescriptorTable | None
) -> tuple[PersonCycles, list[str]]:
    """The cycles, and warnings about what could not be done with them."""
    episodes = [episode for one in pool.sets for episode in one.envelopes.episodes]
    conditions = np.repeat(np.arange(len(pool.sets)), [len(one.envelopes.episodes) for one in pool.sets])
    baselines = (settings["reference"], *settings.get("baseline", ()))
    is_baseline = np.array([level_of(one.labels, settings["across"]) in baselines for one in pool.sets])[
        conditions
    ]
    kinematics = Kinematics(project)
    descriptors = table.describe(project, episodes) if table else {}
    warnings = []
    for wanted in () if table else settings["descriptors"]:
        if wanted == DURATION:
            descriptors["Duration (s)"] = np.array([episode.cycle.duration_s for episode in episodes])
            continue
        key = wanted.removeprefix("range:")
        try:
            spans = np.ptp(kinematics.profiles(episodes, key), axis=1)
            descriptors[f"Range of {key} ({kinematics.unit(episodes[0], key)})".removesuffix(" ()")] = spans
        except InputError as error:
            warnings.append(f"The cycles of {pool.subject} were not matched by {key}. {error}")
    nearest = distances = None
    if not descriptors:
        warnings.append(
            "Bursts were not set against the baseline, since there is nothing to match cycles by."
        )
    elif is_baseline.sum() <= NEIGHBOURS:
        warnings.append(
            f"The bursts of {pool.subject} were not set against the baseline: that needs {NEIGHBOURS + 1} "
            f"baseline cycles or more, and there are {is_baseline.sum()}."
        )
    else:
        nearest = nearest_baseline(np.column_stack(list(descriptors.values())), is_baseline, NEIGHBOURS)
        try:
            distances = _path_distances(kinematics, episodes, settings.get("path", ()), nearest)
        except InputError as error:
            warnings.append(f"The paths of {pool.subject} were not compared. {error}")
    return PersonCycles(episodes, conditions, is_baseline, descriptors, nearest, distances), warnings


def _path_distances(
    kinematics: Kinematics, episodes: Sequence[Episode], keys: Sequence[str], nearest: Array
) -> Array | None:
    if not keys:
        return None
    if len(keys) < 2 or len({kinematics.unit(episodes[0], key) for key in keys}) > 1:
        raise InputError(
            "A path needs two or more signals in the same unit.", "", "Choose them under “Path of”."
        )
    return figural_distances(
        list(np.stack([kinematics.profiles(episodes, key) for key in keys], axis=2)), nearest
    )
