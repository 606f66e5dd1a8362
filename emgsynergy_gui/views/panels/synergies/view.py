"""Which results the selected trials have, loaded and ready to draw."""

from collections import defaultdict
from dataclasses import dataclass, replace

from ....analysis.errors import InputError
from ....project.planning import PlannedResult, plan
from ....project.project import Project
from ....project.results import Labels, Result
from ....workflow.clinical.visits import Occasion, occasion_of, read_leg


@dataclass(frozen=True)
class SynergiesState:
    choices: list[Labels]  # each without a side
    labels: Labels | None  # the choice that `results` belong to
    results: list[Result]
    problems: tuple[InputError, ...]
    occasion: Occasion | None  # the clinical reading, of current results only
    pending: bool  # a side is yet to be analysed, or its result is out of date


def find_view(project: Project, selected: set[str], wanted: Labels | None) -> SynergiesState:
    together: dict[Labels, list[PlannedResult]] = defaultdict(list)
    for unit in plan(project.study).units:
        if selected.intersection(unit.trial_ids):
            together[replace(unit.labels, side=None)].append(unit)
    labels = wanted if wanted in together else next(iter(together), None)
    units = together[labels] if labels else []
    pending, occasion = any(project.store.item(unit.key) is None for unit in units), None
    try:
        found = (project.result(u) or project.outdated_result(u) for u in units if not project.failure(u))
        results = [result for result in found if result]
        for result in results:
            read_leg(project, result)  # cached from here on
        if results and not pending:
            occasion = occasion_of(project, results[0])
        problems = project.problems_of(selected)
    except InputError as damage:
        results, problems = [], (damage,)
    return SynergiesState(list(together), labels, results, problems, occasion, pending)
