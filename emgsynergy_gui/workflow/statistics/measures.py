"""The one tidy table: the measures of the results, of the saved comparisons, and the user's own columns."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from ...analysis.progress import Progress, no_progress
from ...analysis.statistics.question import LongTable
from ...analysis.words import listed
from ...project.planning import inputs_key
from ...project.project import Project
from ...project.study import Answer, Measure, Study
from ..synergies.running import current_results
from .own_columns import Joined, join
from .result_measures import result_variables
from .variables import LABELS, Place, Reading, Variable


@dataclass(frozen=True, eq=False)
class Measures:
    variables: tuple[Variable, ...]
    own: Joined
    person: str = ""  # set when the rows are this person's single cycles
    problems: tuple[str, ...] = ()  # why some trials have no result

    @property
    def columns(self) -> tuple[str, ...]:
        return (*LABELS, *(grouping.name for grouping in self.own.groupings))

    def variable(self, key: str) -> Variable | None:
        return next((variable for variable in self.variables if variable.key == key), None)

    def labels_of(self, place: Place) -> tuple[str, ...]:
        return (*place, *(grouping.label_of(place) for grouping in self.own.groupings))

    def tidy(self) -> LongTable:
        """A row a value. Curves are left out, and so are the columns that nothing fills."""
        rows = [
            (
                *self.labels_of(place),
                variable.source,
                variable.name,
                value if isinstance(value, float) else None,
            )
            for variable in self.variables
            if not variable.curve_axis
            for place, value in variable.readings
        ]
        columns = (*self.columns, "Source", "Measure", "Value")
        kept = [at for at in range(len(columns)) if at >= len(self.columns) or any(row[at] for row in rows)]
        return LongTable(
            tuple(columns[at] for at in kept), tuple(tuple(row[at] for at in kept) for row in rows)
        )


def gather_measures(project: Project, progress: Progress = no_progress, person: str = "") -> Measures:
    """The results count only once all of them are up to date, so that nobody is left out unseen."""
    study = project.study
    results = [] if project.pending_units else current_results(project)
    results = [result for result in results if person in ("", result.labels.subject)]
    own = join(study.own_columns, study)
    variables = result_variables(project, results, progress, by_cycle=bool(person)) if results else []
    titles = Counter[str]()
    for answer in current_comparisons(study):
        titles[answer.title] += 1
        source = answer.title + (f" ({titles[answer.title]})" if titles[answer.title] > 1 else "")
        measures = (m for m in answer.measures if not person or (m.subject == person and m.cycle))
        variables += _answer_variables(answer, source, measures)
    if not person:
        variables += own.variables
    trials = [trial for trial in study.trials if person in ("", trial.subject)]
    problems = [problem.headline for problem in project.problems_of({trial.id for trial in trials})]
    if excluded := [trial.name for trial in trials if not trial.included]:
        problems.append(f"{listed(excluded, 8)}: not included in the analysis.")
    return Measures(tuple(variables), own, person, tuple(problems))


def current_comparisons(study: Study) -> list[Answer]:
    key = inputs_key(study)
    return [answer for answer in study.answers if answer.kind == "comparison" and answer.inputs_key == key]


def answer_key(answer: Answer, name: str) -> str:
    return f"{answer.id}/{name}"


def _answer_variables(answer: Answer, source: str, measures: Iterable[Measure]) -> list[Variable]:
    readings: dict[str, list[Reading]] = defaultdict(list)
    for m in measures:
        labels = m.subject, m.group, m.visit, m.condition, m.trial, str(m.order or ""), m.side.capitalize()
        readings[m.name].append(
            (Place(*labels, m.direction, m.synergy, m.variant, str(m.cycle or "")), float(m.value))
        )
    note = f"The values come from the saved comparison “{source}”."
    return [
        Variable(answer_key(answer, name), name, source, tuple(rows), f"From “{source}”.", notes=(note,))
        for name, rows in readings.items()
    ]
