"""What a report is, and what can be chosen about one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from ..analysis.errors import InputError
from ..charts.section import Section
from ..project.project import Project
from ..project.results import Result
from ..project.study import Trial
from ..workflow.synergies.running import current_results
from .export.pdf import Paper

ReportKind = Literal["electrode", "clinical", "study"]


@dataclass(frozen=True)
class ReportOptions:
    kind: ReportKind | None = None  # None: clinical for one person, study for several
    subject: str | None = None  # of a clinical report; None is the first
    visit: str | None = (
        None  # on a clinical report's first page, with later ones left out; None is the latest
    )
    condition: str | None = None  # on that page; None is the visit's first
    trial_ids: tuple[str, ...] = ()  # of an electrode report; blank for all
    left_out: frozenset[str] = frozenset()  # optional sections, by their keys
    anonymous: bool = False
    keep_labels: bool = False  # without identities, keeps the names of groups, conditions and synergies
    paper: Paper = "a4"
    lab_name: str = ""
    logo: Path | None = None


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    sections: tuple[Section, ...]
    notice: str = ""


def simulation_notice(trials: Sequence[Trial]) -> str:
    simulated = [trial.simulated for trial in trials]
    return "" if not any(simulated) else "Simulated data" if all(simulated) else "Partly simulated data"


def results_to_export(project: Project, subject: str | None = None) -> list[Result]:
    """The results of one person or of all. Raises InputError unless every one of them is up to date."""
    whose = "" if subject is None else f" of {subject}"
    if any(subject in (None, unit.labels.subject) for unit in project.pending_units):
        raise InputError(
            f"The synergies{whose} are not up to date.",
            "They have not been found yet, or something that they depend on has changed since.",
            "Press Analyse first.",
            place="synergies",
        )
    trial_ids = {trial.id for trial in project.study.trials if subject in (None, trial.subject)}
    if results := current_results(project, trial_ids):
        return results
    problems = problems_of(project, subject)[:2]
    first = next((problem for problem in problems if problem.remedy), None)
    raise InputError(
        f"There are no synergies{whose} to export.",
        " ".join(f"{problem.headline} {problem.cause}".strip() for problem in problems),
        first.remedy if first else "Import a recording with EMG and cycles, then press Analyse.",
        place=(first and first.place) or "synergies",
    )


def problems_of(project: Project, subject: str | None) -> list[InputError]:
    """Why trials have no result; for one person, nothing that names another's."""
    if subject is None:
        return list(project.problems)
    own = tuple(trial for trial in project.study.trials if trial.subject == subject)
    return list(project.with_study(replace(project.study, trials=own)).problems)
