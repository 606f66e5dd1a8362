"""A statistical question about a study, as it is saved, and when its answer goes out of date."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Literal

from ...analysis.statistics.question import NOT_STATED, levels_in_order
from ...project.planning import digest, inputs_key
from ...project.study import Answer, Study
from .measures import Measures
from .variables import CYCLE, LABELS, OWN, SIDE, SUBJECT, SYNERGY, TRIAL, VARIANT, Variable

KIND = "statistics"
Levels = dict[str, tuple[str, ...]]  # by column


@dataclass(frozen=True)
class Query:
    measure: str = ""  # a variable's key
    factors: tuple[str, ...] = ()
    against: str = ""  # another variable's key, to correlate with
    kept: Levels = field(default_factory=dict)  # no levels means all, even where one is the default
    person: str = ""  # compares this person's cycles in place of people
    test: str = ""
    post_hoc: Literal["", "tukey", "holm"] = ""

    def as_settings(self) -> dict[str, Any]:
        return dict(json.loads(_plain(asdict(self))))

    @staticmethod
    def from_settings(settings: dict[str, Any]) -> "Query":
        found = Query(**{each.name: settings[each.name] for each in fields(Query) if each.name in settings})
        return replace(found, factors=tuple(found.factors), kept={k: tuple(v) for k, v in found.kept.items()})

    @property
    def id(self) -> str:
        """Of its answer, so that the same question is saved once."""
        return digest(KIND, _plain(asdict(self)))

    def sources(self, study: Study) -> list[Answer]:
        """The saved comparisons that give its measures, current or not."""
        ids = {key.partition("/")[0] for key in (self.measure, self.against)}
        return [answer for answer in study.answers if answer.id in ids]


def query_key(study: Study, query: Query) -> str:
    """Changes with anything that the query's answer depends on."""
    sources = [(source.inputs_key, source.settings) for source in query.sources(study)]
    uses_own = any(key.startswith(OWN) for key in (query.measure, query.against))
    uses_own |= not {*query.factors, *query.kept} <= {*LABELS}
    names = {key: choice.names for key, choice in study.choices.items() if choice.names}
    trials = [(trial.id, trial.name, trial.order) for trial in study.trials if trial.included]
    own = (study.own_columns.columns, study.own_columns.rows) if uses_own else ()
    return digest(inputs_key(study), trials, _plain(sources), own, _plain(names), study.reference)


def _plain(value: Any) -> str:
    """The same before and after a project is saved, which turns tuples into lists."""
    return json.dumps(value, sort_keys=True, default=str)


def is_current(study: Study, answer: Answer) -> bool:
    """For an answer of any kind."""
    if answer.kind != KIND:
        return answer.inputs_key == inputs_key(study)
    return answer.inputs_key == query_key(study, Query.from_settings(answer.settings))


def levels_of(measures: Measures, variables: Sequence[Variable]) -> Levels:
    """The columns by which these variables can be split, with their levels."""
    levels: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for variable in variables:
        rows = [measures.labels_of(place) for place, _ in variable.readings]
        for name, labels in zip(measures.columns, zip(*rows, strict=True), strict=False):
            if any(labels) and name != CYCLE:
                levels[name] += {
                    (row[0], label or NOT_STATED): 0 for row, label in zip(rows, labels, strict=True)
                }
    ordered = {name: levels_in_order(levels[name]) for name in measures.columns if name in levels}
    return {name: found for name, found in ordered.items() if len(found) > 1}


def levels_for(measures: Measures, query: Query) -> Levels:
    found = (measures.variable(key) for key in (query.measure, query.against))
    return levels_of(measures, [variable for variable in found if variable])


def can_compare(name: str, query: Query) -> bool:
    """People are the units, and their trials' names do not line up with each other's."""
    return not query.against and name != SUBJECT and (name != TRIAL or bool(query.person))


def fitted(measures: Measures, query: Query) -> Query:
    """The nearest query that these measures allow, with one synergy kept unless synergies are compared."""
    variable = measures.variable(query.measure) or measures.variables[0]
    other = measures.variable(query.against)
    related = other and other is not variable and not variable.curve_axis and not other.curve_axis
    query = replace(query, measure=variable.key, against=query.against if related else "")
    levels = levels_for(measures, query)
    factors = tuple(name for name in levels if name in query.factors and can_compare(name, query))
    kept = {}
    for name, found in levels.items():
        # Averaging unlike things would hide what is asked about, and one person's legs are not one sample.
        singly = name not in factors and (name in (SYNERGY, VARIANT) or (name == SIDE and query.person))
        wanted, stated = query.kept.get(name), tuple(level for level in found if level != NOT_STATED)
        if held := tuple(level for level in found if level in (wanted or ())):
            kept[name] = held
        elif singly:
            kept[name] = () if wanted == () else found[:1]
        elif variable.curve_axis and factors == (name,) and len(stated) > 2:
            kept[name] = stated[:2]
    return replace(query, factors=factors, kept=kept)
