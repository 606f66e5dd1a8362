"""The one tidy table: the measures of the results, of the saved comparisons, and the user's own columns."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...analysis.progress import Progress, no_progress, part_of
from ...analysis.statistics.question import LongTable
from ...analysis.words import listed
from ...charts.section import section_from_json
from ...project.people import visits_in_order
from ...project.project import Project
from ...project.study import Answer, Measure, Study
from ..synergies.running import current_results
from .gait_measures import gait_variables
from .limbs import LIMB, Limbs, limbs_of
from .own_columns import Joined, join
from .result_measures import result_variables
from .section import warnings_in
from .variables import LABELS, Place, Reading, Variable, place_of


class Basis(NamedTuple):
    """What a result was found from, and with."""

    muscles: frozenset[str]
    rank: int
    cycles: int


@dataclass(frozen=True, eq=False)
class Measures:
    variables: tuple[Variable, ...]
    own: Joined
    person: str = ""  # set when the rows are this person's single cycles
    problems: tuple[str, ...] = ()  # why some trials have no result
    limbs: Limbs = field(default_factory=Limbs)
    visits: tuple[str, ...] = ()  # earliest first
    bases: dict[Place, Basis] = field(default_factory=dict)  # by the place of each result
    fits_only: bool = False  # the measures of activations and of gait are not among them

    @property
    def columns(self) -> tuple[str, ...]:
        return (
            *LABELS,
            *([LIMB] if self.limbs.labels else []),
            *(grouping.name for grouping in self.own.groupings),
        )

    def variable(self, key: str) -> Variable | None:
        return next((variable for variable in self.variables if variable.key == key), None)

    def labels_of(self, place: Place) -> tuple[str, ...]:
        """One for each of `columns`."""
        limb = (self.limbs.label_of(place),) if self.limbs.labels else ()
        return (*place, *limb, *(grouping.label_of(place) for grouping in self.own.groupings))

    def basis_of(self, place: Place) -> Basis | None:
        """Of the result that a value belongs to, which holds either its trial alone or all of them."""
        own = place._replace(direction="", synergy="", variant="", cycle="")
        return self.bases.get(own) or self.bases.get(own._replace(trial="", trial_number=""))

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


def gather_measures(
    project: Project, progress: Progress = no_progress, person: str = "", *, fits_only: bool = False
) -> Measures:
    """The results count only once all of them are up to date, so that nobody is left out unseen."""
    study = project.study
    results = [] if project.pending_units else current_results(project)
    results = [result for result in results if person in ("", result.labels.subject)]
    own = join(study.own_columns, study)
    variables = []
    if results:
        variables += result_variables(
            project, results, part_of(progress, 0, 0.8), by_cycle=bool(person), fits_only=fits_only
        )
    if results and not fits_only:
        variables += gait_variables(project, results, part_of(progress, 0.8, 1), by_cycle=bool(person))
    titles = Counter[str]()
    for answer in current_comparisons(study):
        titles[answer.title] += 1
        source = answer.title + (f" ({titles[answer.title]})" if titles[answer.title] > 1 else "")
        measures = (m for m in answer.measures if not person or (m.subject == person and m.cycle))
        variables += answer_variables(answer, source, measures)
    if not person:
        variables += own.variables
    trials = [trial for trial in study.trials if person in ("", trial.subject)]
    problems = [problem.headline for problem in project.problems_of({trial.id for trial in trials})]
    if excluded := [trial.name for trial in trials if not trial.included]:
        problems.append(f"{listed(excluded, 8)}: not included in the analysis.")
    bases = {
        place_of(r): Basis(
            frozenset(m.identity for m in r.envelopes.muscles), r.rank, len(r.envelopes.episodes)
        )
        for r in results
    }
    visits = tuple(visits_in_order(study, person or None))
    return Measures(tuple(variables), own, person, tuple(problems), limbs_of(study), visits, bases, fits_only)


def current_comparisons(study: Study) -> list[Answer]:
    saved = [answer for answer in study.answers if answer.kind == "comparison"]
    if not saved:
        return []
    from ..compare.registry import is_up_to_date  # slow to import, so only where there is a comparison

    return [answer for answer in saved if is_up_to_date(study, answer)]


def answer_key(answer: Answer, name: str) -> str:
    return f"{answer.id}/{name}"


def answer_variables(answer: Answer, source: str, measures: Iterable[Measure]) -> list[Variable]:
    readings: dict[str, list[Reading]] = defaultdict(list)
    for m in measures:
        labels = m.subject, m.group, m.visit, m.condition, m.trial, str(m.order or ""), m.side.capitalize()
        readings[m.name].append(
            (Place(*labels, m.direction, m.synergy, m.variant, str(m.cycle or "")), float(m.value))
        )
    note = f"The values come from the saved comparison “{source}”."
    warnings = warnings_in(section_from_json(answer.content)) if answer.content and readings else ()
    meaning = f"From “{source}”."
    return [
        Variable(
            answer_key(answer, name), name, source, tuple(rows), meaning, notes=(note,), warnings=warnings
        )
        for name, rows in readings.items()
    ]
