"""What the panel shows, worked out off the window's thread: planning a large study takes a while."""

from dataclasses import dataclass
from functools import lru_cache

from ....charts.section import Section, section_from_json
from ....project.planning import inputs_key
from ....project.study import Answer, Study
from ....workflow.compare.registry import filled_form, find_answer, saved_answers
from ....workflow.compare.settings import Form, Settings


@dataclass(frozen=True, eq=False)
class CompareState:
    form: Form
    saved: list[Answer]
    inputs_key: str
    answer: Answer | None  # the one that has the form's settings, or else the question's latest
    section: Section | None


# The same text gives the same object, which spares drawing it again.
_section = lru_cache(maxsize=2)(section_from_json)


def find_view(study: Study, method: str, wanted: Settings, last_shown: str) -> CompareState:
    form, saved = filled_form(study, method, wanted), saved_answers(study)
    own = [answer for answer in reversed(saved) if answer.method == method]
    others = [answer for answer in own if answer.id == last_shown] + own
    answer = find_answer(study, method, form.values) or next(iter(others), None)
    return CompareState(form, saved, inputs_key(study), answer, _section(answer.content) if answer else None)
