"""Which level of the study plays which part in a paper's test.

The test takes its measure from the paper's comparison. The comparison's parts, such as the baseline, are
asked before it is first run; the test's own, such as the synergy, once it has given its levels.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ...analysis.statistics.question import ordered_levels
from ...project.project import Project
from ...project.study import Answer, Study
from .measures import answer_key, answer_variables, current_comparisons
from .presets import Preset
from .query import Levels, Query
from .variables import CONDITION, LABELS, VISIT, Place

Chosen = Mapping[str, str]  # a level for each role's key
_OF_COMPARISONS = ("across", "baseline", "reference", "first", "second", "visit", "condition", "side")


@dataclass(frozen=True)
class Role:
    key: str
    words: str
    options: dict[str, str]  # a level, and its words
    value: str
    tip: str = ""


@dataclass(frozen=True, eq=False)
class Parts:
    """What is left to choose at one step, filled in with the likeliest levels."""

    preset: Preset
    roles: tuple[Role, ...]
    query: Query | None = None  # None while the comparison has yet to be run

    @property
    def chosen(self) -> dict[str, str]:
        return {role.key: role.value for role in self.roles}


def source_of(study: Study, preset: Preset) -> Answer | None:
    """The latest up-to-date comparison of the paper, by preference one that gives the preset's measure."""
    assert preset.paper
    own = [answer for answer in current_comparisons(study) if answer.method == preset.paper.method]
    giving = [answer for answer in own if _places(answer, preset.query)] or own
    return giving[-1] if giving else None


def comparison_parts(study: Study, preset: Preset, chosen: Chosen) -> Parts:
    """None where the comparison has been saved before, and so has its parts."""
    from ..compare.registry import filled_form

    assert preset.paper
    if _earlier(study, preset):
        return Parts(preset, ())
    form = filled_form(study, preset.paper.method, chosen)
    if form.missing:
        raise form.missing
    roles = tuple(
        Role(setting.key, setting.label, setting.options, setting.value, setting.tooltip)
        for setting in form.settings
        if setting.key in _OF_COMPARISONS and len(setting.options) > 1 and isinstance(setting.value, str)
    )
    return Parts(preset, roles)


def run_comparison(
    project: Project, preset: Preset, chosen: Chosen, progress: Progress = no_progress
) -> Answer:
    """With the settings of the one saved before, if there is one."""
    from ..compare import answer_question

    assert preset.paper
    earlier = _earlier(project.study, preset)
    new = answer_question(project, preset.paper.method, earlier.settings if earlier else chosen, progress)
    return replace(new, id=earlier.id, in_report=earlier.in_report) if earlier else new


def parts_of_test(source: Answer, preset: Preset, chosen: Chosen) -> Parts:
    """The query with these levels in their parts, and the parts that leave a choice."""
    assert preset.test
    places, name = _places(source, preset.query), preset.query.measure
    if not places:
        raise InputError(
            f"The comparison “{source.title}” does not give {name}.",
            "It measures only what the recordings, its settings and its findings allow.",
            "See its answer and settings in Compare, or choose another question.",
            place="compare",
        )
    across = VISIT if source.settings.get("across") == "visit" else CONDITION

    def column_for(column: str) -> str:
        return across if column == CONDITION and VISIT not in preset.query.factors else column

    def levels(column: str) -> tuple[str, ...]:
        return ordered_levels(place[LABELS.index(column)] for place in places if place[LABELS.index(column)])

    kept: Levels = {}
    roles = []
    for part in {**preset.test.named_by, **preset.test.asks}:
        column = column_for(part)
        found = levels(column)
        named = [source.settings.get(key) for key in preset.test.named_by.get(part, ())]
        kept[column] = tuple(level for level in found if level in named)
        if part in preset.test.asks and found:
            value = chosen[column] if chosen.get(column) in found else (kept[column] or found)[0]
            kept[column] = (value,)
            if len(found) > 1:
                roles.append(Role(column, preset.test.asks[part], {level: level for level in found}, value))
        places = [place for place in places if place[LABELS.index(column)] in kept[column]] or places
    factors = tuple(column for column in map(column_for, preset.query.factors) if len(levels(column)) > 1)
    kept = {column: held for column, held in kept.items() if held}
    query = replace(preset.query, measure=answer_key(source, name), factors=factors, kept=kept)
    return Parts(preset, tuple(roles), query if factors else replace(query, test="", post_hoc=""))


def _earlier(study: Study, preset: Preset) -> Answer | None:
    assert preset.paper
    return next((answer for answer in reversed(study.answers) if answer.method == preset.paper.method), None)


def _places(source: Answer, query: Query) -> list[Place]:
    wanted = (m for m in source.measures if m.name == query.measure and query.person in ("", m.subject))
    return [place for variable in answer_variables(source, "", wanted) for place, _ in variable.readings]
