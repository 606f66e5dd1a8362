"""What can be asked of a study, and the question nearest to the one wanted."""

from dataclasses import dataclass, replace

from ...analysis.progress import Progress
from ...project.project import Project
from ...project.study import Answer
from .measures import Measures, gather_measures
from .presets import Preset, ready_questions
from .query import KIND, Levels, Query, fitted, is_current, levels_for

# With more trials than this, a question about the fits is answered before the other measures are gathered.
MANY_TRIALS = 100


@dataclass(frozen=True, eq=False)
class Overview:
    project: Project
    pending: bool  # some results are missing or out of date
    people: tuple[str, ...]
    ready: list[Preset]
    saved: dict[Answer, bool]  # and whether each is current
    old_comparisons: tuple[Answer, ...]
    gathered: dict[str, Measures]  # by whose cycles they are; "" for everyone
    query: Query | None  # None while there is nothing to test
    levels: Levels

    @property
    def measures(self) -> Measures:
        return self.gathered[self.query.person if self.query else ""]

    def saved_as(self, query: Query | None) -> Answer | None:
        return next((answer for answer in self.saved if query and answer.id == query.id), None)


def same_measures(first: Project, second: Project) -> bool:
    """Quick to tell, since a study's unchanged parts are the very same objects."""

    def inputs(project: Project) -> tuple[object, ...]:
        study = project.study
        comparisons = [answer for answer in study.answers if answer.kind != KIND]
        given = study.trials, study.recipe, study.limits, study.choices, study.reference, study.own_columns
        return project.store, *given, study.people, comparisons

    return inputs(first) == inputs(second)


def find_overview(
    project: Project, wanted: Query | None, selected: str, known: dict[str, Measures], progress: Progress
) -> Overview:
    """With nothing wanted yet, it compares, across people, the first thing that the study invites.

    `selected` is whose cycles to offer, and `known` holds the measures that are already gathered.
    """
    study = project.study
    people = tuple(dict.fromkeys(trial.subject for trial in study.trials if trial.included))
    ready = ready_questions(study, wanted.person if wanted and wanted.person in people else selected)
    wanted = wanted or next((Query(factors=one.query.factors) for one in ready if not one.paper), Query())
    if wanted.person not in people:
        wanted = replace(wanted, person="")
    pending, gathered = bool(project.pending_units), dict(known)
    if "" not in gathered and len(study.trials) > MANY_TRIALS:
        gathered[""] = gather_measures(project, progress, fits_only=True)
    if (
        (first := gathered.get(""))
        and first.fits_only
        and not (wanted.person or all(map(first.variable, wanted.keys)))
    ):
        del gathered[""]
    for person in {"", wanted.person} - gathered.keys():
        gathered[person] = gather_measures(project, progress, person)
    if not gathered[wanted.person].variables:
        wanted = replace(wanted, person="")
    measures = gathered[wanted.person]
    query = fitted(measures, wanted) if measures.variables and not pending else None
    current = {answer: is_current(study, answer) for answer in study.answers}
    return Overview(
        project,
        pending,
        people,
        ready,
        {answer: current[answer] for answer in current if answer.kind == KIND},
        tuple(
            answer for answer in current if answer.kind != KIND and answer.measures and not current[answer]
        ),
        gathered,
        query,
        levels_for(measures, query) if query else {},
    )
