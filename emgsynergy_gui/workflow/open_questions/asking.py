"""Which questions to ask before an analysis, and in what order."""

from collections.abc import Set

from ...analysis.progress import Progress, no_progress
from ...project.planning import plan
from ...project.project import Project
from .channels import muscle_questions, side_questions, spoiling_questions
from .cycles import cycle_questions
from .remedies import OpenQuestion


def open_questions(
    project: Project, asked: Set[tuple[object, ...]] = frozenset(), progress: Progress = no_progress
) -> list[OpenQuestion]:
    """About what has no current result, less the `subjects` of the questions already `asked`.

    The answers may raise others: channels are asked about only once they have cycles.
    """
    units = [unit for unit in plan(project.study).units if not project.is_current(unit)]
    passed = frozenset(trial.id for trial in project.study.trials if ("cycles", trial.id, ()) in asked)
    questions = [*cycle_questions(project, passed, progress), *side_questions(project, units)]
    questions = [question for question in questions if not question.subjects <= asked]
    # Sides come first: they join a label's left and right into one question, and decide which cycles count.
    waiting = {
        trial_id for question in questions for trial_id in question.trial_ids if question.topic == "sides"
    }
    units = [unit for unit in units if waiting.isdisjoint(unit.trial_ids)]
    later = (*muscle_questions(units), *spoiling_questions(project, units))
    return questions + [question for question in later if not question.subjects <= asked]
