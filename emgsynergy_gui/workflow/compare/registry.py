"""Every question, by the name that projects and the command line use. A new one is a module and a line."""

import json
from collections.abc import Sequence
from textwrap import shorten

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...charts.section import Paragraph, Section, section_to_json
from ...project.planning import digest, inputs_key
from ...project.project import Project
from ...project.study import Answer, Study
from . import alike, complementary, models, sensitivity, shared, timing_weights, typical
from .choosing import BY_AFFECTION
from .question import CompareQuestion
from .settings import Form, Settings
from .words import listed

KIND = "comparison"
_ONE_LINE = 110  # characters
QUESTIONS: dict[str, CompareQuestion] = {
    "alike": alike.QUESTION,
    "typical": typical.QUESTION,
    "complementary": complementary.QUESTION,
    "sensitivity": sensitivity.QUESTION,
    "shared": shared.QUESTION,
    "timing-weights": timing_weights.QUESTION,
    "models": models.QUESTION,
}


def opening_question(study: Study) -> str:
    """The question of the paper whose recipe the study has, or else the first."""
    return next((name for name, one in QUESTIONS.items() if one.recipe == study.recipe.name), "alike")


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
    warnings = list(dict.fromkeys(outcome.warnings))
    notes = [note for note in dict.fromkeys(outcome.notes) if note not in warnings]
    blocks = [Paragraph(outcome.lead, "lead"), *(Paragraph(warning, "warning") for warning in warnings)]
    ending = []
    if notes:
        blocks.append(Paragraph(_folded(notes), "small"))
        ending = [Paragraph("Notes on the data", "heading"), *(Paragraph(note, "point") for note in notes)]
    methods = f"{outcome.methods} The study holds simulated recordings." if simulated else outcome.methods
    ending += [Paragraph("Methods", "heading"), Paragraph(methods, "small")]
    return Answer(
        _answer_id(method, settings),
        KIND,
        method,
        outcome.title,
        comparison_key(project.study, settings),
        section_to_json(Section(outcome.title, (*blocks, *outcome.blocks, *ending))),
        settings,
        tuple(outcome.measures),
        finding=bool(outcome.finding),
    )


def _folded(notes: Sequence[str]) -> str:
    """One line that stands for all the notes."""
    if len(notes) == 1 and len(notes[0]) <= _ONE_LINE:
        return notes[0]
    start = (
        "A note on the data is at the end"
        if len(notes) == 1
        else f"{len(notes)} notes on the data are at the end"
    )
    return shorten(f"{start}: {notes[0]}", _ONE_LINE, placeholder="…")


def comparison_key(study: Study, settings: Settings) -> str:
    """What an answer with these settings depends on. The affected sides count only where it uses them."""
    if settings.get("side") not in BY_AFFECTION:
        return inputs_key(study)
    stated = sorted((person.name, person.affected_side) for person in study.people if person.affected_side)
    return digest(inputs_key(study), stated)


def is_up_to_date(study: Study, answer: Answer) -> bool:
    return answer.inputs_key == comparison_key(study, answer.settings)


def _answer_id(method: str, settings: Settings) -> str:
    return digest(method, json.dumps(settings, sort_keys=True))


def find_answer(study: Study, method: str, settings: Settings) -> Answer | None:
    wanted = _answer_id(method, settings)
    return next((answer for answer in study.answers if answer.id == wanted), None)


def saved_answers(study: Study) -> list[Answer]:
    return [answer for answer in study.answers if answer.kind == KIND]
