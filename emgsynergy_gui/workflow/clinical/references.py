"""Reference sets: a lab's controls as a JSON file that holds no name, date, file name or recording."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ...analysis.clinical.complexity import mean_products
from ...analysis.envelopes import resample
from ...analysis.errors import InputError
from ...analysis.recipe import Recipe
from ...analysis.recording import Array
from ...project.folders import replacing, user_folder
from ...project.people import person_of
from ...project.planning import plan
from ...project.project import Project
from ...project.results import Labels, Result
from ...project.study import Study
from ..synergies.running import current_results
from .smoothed_elsewhere import smoothed_elsewhere

FEWEST_PEOPLE = 3
FEWEST_MUSCLES = 4
POINTS = 101
_LARGEST_FILE = 50 << 20
_CONTROL_WORDS = frozenset(
    [
        "control",
        "controls",
        "ctrl",
        "healthy",
        "typical",
        "typically",
        "td",
        "norm",
        "norms",
        "normal",
        "normative",
    ]
)
_NEUTRAL_WORDS = frozenset(
    ["group", "developing", "adult", "adults", "child", "children", "young", "old", "older", "age", "matched"]
)

_Rows = tuple[tuple[Annotated[float, Field(ge=0)], ...], ...]


class _Values(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class ControlLeg(_Values):
    person: int  # says only which legs belong together
    muscles: tuple[str, ...]  # identifiers from the muscle dictionary
    rank: int = Field(ge=1)
    products: _Rows  # V·Vᵀ / samples, which gives the exact tVAF1 of any subset of the muscles
    mean_cycle: _Rows  # muscles × POINTS
    cycles: int = Field(default=0, ge=0)  # 0 in files from before it was kept
    smoothed_elsewhere: bool = False

    @property
    def single_cycle(self) -> bool:
        """Where the count was not kept: whether the mean cycle holds all the power of the cycles."""
        if self.cycles:
            return self.cycles == 1
        return bool(np.square(self.mean_cycle).mean(axis=1).sum() > 0.99 * np.trace(self.products))

    @model_validator(mode="after")
    def _complete(self) -> Self:
        count = len(set(self.muscles))
        lengths = [len(self.muscles), *map(len, self.products), *map(len, self.mean_cycle)]
        if lengths != [count] * (count + 1) + [POINTS] * count:
            raise ValueError("its tables do not match its muscles")
        return self


class Reference(_Values):
    format: Literal["emgsynergy-reference-1"]
    name: str
    simulated: bool
    processing: dict[str, Any]
    legs: tuple[ControlLeg, ...] = Field(min_length=1)
    from_tables: bool = False  # of normalised cycles, which never went through `processing`

    @property
    def title(self) -> str:
        """The name, which always says so if any control was simulated."""
        return (
            f"{self.name} (simulated)"
            if self.simulated and "simulated" not in self.name.lower()
            else self.name
        )

    @property
    def people(self) -> int:
        return len({leg.person for leg in self.legs})


def processing_of(recipe: Recipe) -> dict[str, Any]:
    """The choices that shape the envelopes, in words. Controls are comparable only if all of them agree."""
    filters, smoothing, cycles, amplitude = recipe.filters, recipe.smoothing, recipe.cycles, recipe.amplitude
    smoother = {
        "rms": f"RMS over {smoothing.rms_window_ms:g} ms",
        "cycle_scaled": f"{smoothing.cycle_factor:g} / cycle duration Hz, order {smoothing.order}",
    }.get(smoothing.method, f"{smoothing.cutoff_hz:g} Hz {smoothing.method}, order {smoothing.order}")
    band = f"{filters.effective_high_pass_hz:g}–{filters.low_pass_hz:g} Hz"
    if not filters.low_pass_hz:
        band = f"above {filters.effective_high_pass_hz:g} Hz"
    phases = f"stance {cycles.stance_points} + swing {cycles.swing_points} points"
    return {
        "filter": f"{band} {filters.kind}, order {filters.order}",
        "envelope": smoother
        + (f", integrated over {smoothing.integrate_ms:g} ms" if smoothing.integrate_ms else ""),
        "time axis": {"phases": phases, "whole": "whole cycles", "natural": "natural length"}[cycles.timing],
        "amplitude scale": amplitude.method.replace("_", " ")
        + (", each trial alone" if amplitude.scope == "trial" else ""),
    }


def known_muscles(result: Result) -> list[str]:
    """A channel known only by its label cannot be matched in another lab, and could hold a name."""
    return [muscle.identity for muscle in result.envelopes.muscles if muscle.identity == muscle.muscle]


def _rounded(matrix: Array, digits: int) -> list[list[float]]:
    return [[float(f"{value:.{digits}g}") for value in row] for row in matrix]


def _is_control_group(group: str) -> bool:
    """Whether a group's label says that its people are controls, and nothing else."""
    words = re.findall(r"[^\W\d_]+", group.casefold())
    return any(word in _CONTROL_WORDS for word in words) and all(
        word in _CONTROL_WORDS or word in _NEUTRAL_WORDS for word in words
    )


def control_candidates(study: Study) -> dict[Labels, bool]:
    """Each person's visits and conditions, and whether to tick it: once for each labelled control.

    Nobody else is ticked, since one patient among the controls makes every other look more typical.
    """
    candidates: dict[Labels, bool] = {}
    ticked: set[str] = set()
    for labels in dict.fromkeys(replace(unit.labels, side=None) for unit in plan(study).units):
        healthy = person_of(study, labels.subject).affected_side in ("", "none")
        candidates[labels] = healthy and _is_control_group(labels.group) and labels.subject not in ticked
        if candidates[labels]:
            ticked.add(labels.subject)
    return candidates


def can_be_control(result: Result) -> bool:
    return (result.is_one_leg or not result.rates_hz) and len(known_muscles(result)) >= FEWEST_MUSCLES


def make_reference(project: Project, controls: Sequence[Result], name: str) -> str:
    """The text of a reference file. Each control counts once a leg, with the first of their results given."""
    people: dict[str, dict[object, Result]] = {}
    for result in filter(can_be_control, controls):
        people.setdefault(result.labels.subject, {}).setdefault(result.labels.side, result)
    if len(people) < FEWEST_PEOPLE:
        raise InputError(
            f"A reference set needs at least {FEWEST_PEOPLE} people, and {len(people)} can be used.",
            f"Each must be a subject with analysed walking and {FEWEST_MUSCLES} or more recognised muscles.",
            "Label the controls in the Study panel, press Analyse, and choose more of them.",
            place="study",
        )
    tables_or_not = {not result.rates_hz for own in people.values() for result in own.values()}
    if len(tables_or_not) > 1:
        raise InputError(
            "These controls were not all processed in the same way.",
            "Some are recordings, and others are tables of cycles that were normalised elsewhere.",
            "Tick only one kind.",
        )
    legs, simulated = [], False
    # Ordered by their values, so that a person's number says nothing about their place in the study.
    for person, own in enumerate(sorted(people.values(), key=lambda own: min(r.tvaf1 for r in own.values()))):
        for result in own.values():
            muscles = known_muscles(result)
            envelopes = result.envelopes.with_muscles(muscles)
            mean_cycle = resample(envelopes.by_cycle().mean(axis=0), POINTS)
            tables = {
                "products": _rounded(mean_products(envelopes.values), 7),
                "mean_cycle": _rounded(mean_cycle, 4),
            }
            legs.append(
                {
                    "person": person,
                    "muscles": muscles,
                    "rank": result.rank,
                    "cycles": len(envelopes.episodes),
                    "smoothed_elsewhere": smoothed_elsewhere(result, project.study.trials),
                    **tables,
                }
            )
            simulated |= any(
                trial.simulated for trial in project.study.trials if trial.id in result.trial_ids
            )
    content = {
        "format": "emgsynergy-reference-1",
        "name": name.strip() or "Controls",
        "simulated": simulated,
        "processing": processing_of(controls[0].recipe),
        "legs": legs,
        "from_tables": True in tables_or_not,
    }
    return json.dumps(content, ensure_ascii=False, separators=(",", ":"))


def reference_from_group(project: Project, group: str = "Control", name: str = "Controls") -> str:
    """A reference from the current results of one group, in its commonest condition."""
    results = [result for result in current_results(project) if result.labels.group == group]
    conditions = Counter(result.labels.condition for result in results)
    return make_reference(
        project, [r for r in results if r.labels.condition == conditions.most_common(1)[0][0]], name
    )


@lru_cache(maxsize=4)
def parse_reference(text: str, file_name: str = "The project's reference set") -> Reference:
    try:
        return Reference.model_validate_json(text)
    except ValidationError as error:
        raise InputError(
            f"{file_name} is not a reference set that can be read.",
            "It is another kind of file, is damaged, or comes from a later version of EMG Synergy.",
            "Choose a file that was saved as a reference set, or make one from your controls.",
            str(error)[:2000],
        ) from error


def load_reference(path: Path) -> str:
    """The file's text, once it is known to be a reference set."""
    try:
        with path.open("rb") as file:
            text = file.read(_LARGEST_FILE).decode("utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(
            f"{path.name} could not be opened.", f"The system says: {error.strerror}."
        ) from error
    parse_reference(text, path.name)
    return text


def save_reference(text: str, path: Path) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def _lab_file() -> Path:
    return user_folder() / "reference.json"


def lab_reference() -> str:
    """The set that new projects start with, or nothing."""
    return load_reference(_lab_file()) if _lab_file().exists() else ""


def set_lab_reference(text: str) -> None:
    if text:
        save_reference(text, _lab_file())
    else:
        _lab_file().unlink(missing_ok=True)


def leg_tables(leg: ControlLeg, muscles: Sequence[str]) -> tuple[Array, Array]:
    """The leg's products and mean cycle for these muscles, in their order."""
    rows = [leg.muscles.index(muscle) for muscle in muscles]
    return np.array(leg.products)[np.ix_(rows, rows)], np.array(leg.mean_cycle)[rows]
