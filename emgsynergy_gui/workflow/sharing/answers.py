"""Asks a study's saved comparisons and statistics again, of its copy without identities."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...analysis.errors import InputError
from ...analysis.progress import Progress, part_of
from ...project.project import Project
from ...project.study import Answer, Study
from ..compare.registry import answer_question
from ..statistics.answers import ask
from ..statistics.measures import Measures, gather_measures
from ..statistics.query import KIND, Query, fitted, is_current
from ..statistics.variables import SUBJECT
from .aliases import Aliases


def _translated(value: Any, aliases: Aliases, key: str = "") -> Any:
    if isinstance(value, str):
        return aliases.people.get(value, "") if key in ("person", SUBJECT) else aliases.setting(value)
    if isinstance(value, list | tuple):
        return [_translated(item, aliases, key) for item in value]
    if isinstance(value, dict):
        return {name: _translated(item, aliases, name) for name, item in value.items()}
    return value


def _comparison(copy: Project, old: Answer, aliases: Aliases, progress: Progress) -> Answer | None:
    """The question's form refuses any value that the copy does not offer, except a file's path."""
    if any(value for key, value in old.settings.items() if key.endswith("_file")):
        return None
    return answer_question(copy, old.method, _translated(old.settings, aliases), progress)


def _statistic(copy: Project, query: Query, measures: Measures, ids: Mapping[str, str]) -> Answer | None:
    """None unless the copy's own measures offer every word of the query."""

    def variable(key: str) -> str:
        source, slash, name = key.partition("/")
        return ids.get(source, source) + slash + name

    query = replace(
        query,
        measure=variable(query.measure),
        against=variable(query.against),
        covariate=variable(query.covariate),
    )
    if not measures.variable(query.measure):
        return None
    offered = fitted(measures, query)
    same = set(offered.factors) == set(query.factors) and all(
        getattr(offered, name) == getattr(query, name) for name in ("measure", "against", "covariate")
    )
    if not same or any(set(offered.kept.get(name, ())) != set(levels) for name, levels in query.kept.items()):
        return None
    return ask(copy.study, measures, replace(offered, factors=query.factors)).answer


def with_answers_asked_again(
    copy: Project, study: Study, aliases: Aliases, progress: Progress
) -> tuple[Project, int]:
    """The copy with those of the study's current answers that it can give, and how many it cannot.

    Those that rest on the user's own columns or on a file outside the project are among the latter.
    """
    current = sorted((a for a in study.answers if is_current(study, a)), key=lambda a: a.kind == KIND)
    ids: dict[str, str] = {}
    measures: dict[str, Measures] = {}
    for done, old in enumerate(current):
        step = part_of(progress, done / len(current), (done + 1) / len(current))
        try:
            if old.kind == KIND:
                query = Query.from_settings(_translated(old.settings, aliases))
                if query.person not in measures:
                    measures[query.person] = gather_measures(copy, step, query.person)
                new = _statistic(copy, query, measures[query.person], ids)
            else:
                new = _comparison(copy, old, aliases, step)
        except InputError:
            continue
        if new:
            ids[old.id] = new.id
            copy = copy.with_study(copy.study.with_answer(replace(new, in_report=old.in_report)))
    return copy, len(current) - len(ids)
