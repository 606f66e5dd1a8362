"""Every question, by the name that projects and the command line use. A new one is a module and a line."""

import json

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...charts.section import Paragraph, Section, section_to_json
from ...project.planning import digest, inputs_key
from ...project.project import Project
from ...project.study import Answer, Study
from . import alike, complementary, sensitivity, shared, timing_weights, typical
from .question import CompareQuestion
from .settings import Form, Settings
from .words import listed

KIND = "comparison"
QUESTIONS: dict[str, CompareQuestion] = {
    "alike": alike.QUESTION,
    "typical": typical.QUESTION,
    "complementary": complementary.QUESTION,
    "sensitivity": sensitivity.QUESTION,
    "shared": shared.QUESTION,
    "timing-weights": timing_weights.QUESTION,
}
# The question that each paper's example study opens on.
EXAMPLE_QUESTIONS = {
    "oscari": "complementary",
    "banks": "sensitivity",
    "cheung": "shared",
    "jacobs": "timing-weights",
}


def filled_form(study: Study, method: str, wanted: Settings | None = None) -> Form:
    """The question's settings for this study. It never raises: see `missing` and `refused`."""
    form = Form(wanted or {})
    try:
        QUESTIONS[method].ask(study, form)
    except InputError as missing:
        form.missing = missing
    return form


def answer_question(
    project: Project, method: str, wanted: Settings | None = None, progress: Progress = no_progress
) -> Answer:
    """Settings that are not given take their defaults. The same settings give the same id."""
    form = filled_form(project.study, method, wanted)
    if problem := next(iter(form.refused), form.missing):
        raise problem
    settings = form.values
    if unknown := [key for key in wanted or {} if key not in settings]:
        raise InputError(
            f"This question has no setting called {listed(unknown)} in this study.",
            "",
            f"Its settings are: {', '.join(settings)}.",
        )
    outcome = QUESTIONS[method].answer(project, settings, progress)
    simulated = any(trial.simulated and trial.included for trial in project.study.trials)
    blocks = (
        Paragraph(outcome.lead, "lead"),
        *(Paragraph(warning, "warning") for warning in dict.fromkeys(outcome.warnings)),
        *outcome.blocks,
        Paragraph("Methods", "heading"),
        Paragraph(outcome.methods + " The study holds simulated recordings." * simulated, "small"),
    )
    return Answer(
        _answer_id(method, settings),
        KIND,
        method,
        outcome.title,
        inputs_key(project.study),
        section_to_json(Section(outcome.title, blocks)),
        settings,
        tuple(outcome.measures),
    )


def _answer_id(method: str, settings: Settings) -> str:
    return digest(method, json.dumps(settings, sort_keys=True))


def find_answer(study: Study, method: str, settings: Settings) -> Answer | None:
    wanted = _answer_id(method, settings)
    return next((answer for answer in study.answers if answer.id == wanted), None)


def saved_answers(study: Study) -> list[Answer]:
    return [answer for answer in study.answers if answer.kind == KIND]
