"""A statistical question about a study, as it is saved, and when its answer goes out of date."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Literal

from ...analysis.statistics.question import NOT_STATED, levels_in_order
from ...project.people import visits_in_order
from ...project.planning import digest, inputs_key
from ...project.study import Answer, Study
from .limbs import LIMB, LIMBS, limbs_of
from .measures import Measures, current_comparisons
from .variables import CYCLE, LABELS, OWN, SIDE, SUBJECT, SYNERGY, TRIAL, VARIANT, VISIT, Variable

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
    covariate: str = ""  # another variable's key, to allow for

    @property
    def keys(self) -> tuple[str, ...]:
        """Of the variables that it uses."""
        return tuple(filter(None, (self.measure, self.against, self.covariate)))

    def as_settings(self) -> dict[str, Any]:
        return dict(json.loads(_plain(asdict(self))))

    @staticmethod
    def from_settings(settings: dict[str, Any]) -> "Query":
        found = Query(**{each.name: settings[each.name] for each in fields(Query) if each.name in settings})
        return replace(found, factors=tuple(found.factors), kept={k: tuple(v) for k, v in found.kept.items()})

    @property
    def id(self) -> str:
        """Of its answer, so that the same question is saved once."""
        # Without a blank covariate, which the ids in older projects lack.
        return digest(KIND, _plain({k: v for k, v in asdict(self).items() if v or k != "covariate"}))

    def sources(self, study: Study) -> list[Answer]:
        """The saved comparisons that give its measures, current or not."""
        ids = {key.partition("/")[0] for key in self.keys}
        return [answer for answer in study.answers if answer.id in ids]


def query_key(study: Study, query: Query) -> str:
    """Changes with anything that the query's answer depends on."""
    sources = [(source.inputs_key, source.settings) for source in query.sources(study)]
    uses_own = any(key.startswith(OWN) for key in query.keys)
    limbs = limbs_of(study)
    uses_own |= not {*query.factors, *query.kept} <= {*LABELS, *([LIMB] if limbs.labels else [])}
    names = {key: choice.names for key, choice in study.choices.items() if choice.names}
    trials = [(trial.id, trial.name, trial.order) for trial in study.trials if trial.included]
    own = (study.own_columns.columns, study.own_columns.rows) if uses_own else ()
    # Only where the records of people change something, so that answers saved without any stay current.
    records: list[object] = [(sorted(limbs.labels.items()), sorted(limbs.controls))] if limbs.labels else []
    if study.people and VISIT in query.factors:
        order = visits_in_order(study, query.person or None)
        if order != visits_in_order(replace(study, people=()), query.person or None):
            records.append(order)
    return digest(inputs_key(study), trials, _plain(sources), own, _plain(names), study.reference, *records)


def _plain(value: Any) -> str:
    """The same before and after a project is saved, which turns tuples into lists."""
    return json.dumps(value, sort_keys=True, default=str)


def is_current(study: Study, answer: Answer) -> bool:
    """For an answer of any kind."""
    if answer.kind != KIND:
        return answer in current_comparisons(study)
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
    for name, order in ((VISIT, (*measures.visits, NOT_STATED)), (LIMB, LIMBS)):
        if name in ordered and (name != LIMB or measures.limbs.labels):
            ordered[name] = tuple(level for level in order if level in ordered[name])
    return {name: found for name, found in ordered.items() if len(found) > 1}


def levels_for(measures: Measures, query: Query) -> Levels:
    found = (measures.variable(key) for key in (query.measure, query.against))
    return levels_of(measures, [variable for variable in found if variable])


def can_compare(name: str, query: Query) -> bool:
    """People are the units, and their trials' names do not line up with each other's."""
    return not query.against and name != SUBJECT and (name != TRIAL or bool(query.person))


def fitted(measures: Measures, query: Query) -> Query:
    """The nearest query that these measures allow.

    One synergy is kept unless synergies are compared, and the affected limb unless a side is chosen.
    """
    variable = measures.variable(query.measure) or measures.variables[0]

    def is_number_beside(key: str) -> bool:
        other = measures.variable(key)
        return bool(other and other is not variable and not other.curve_axis and not variable.curve_axis)

    query = replace(
        query, measure=variable.key, against=query.against if is_number_beside(query.against) else ""
    )
    levels = levels_for(measures, query)
    factors = tuple(name for name in levels if name in query.factors and can_compare(name, query))
    covariate = measures.variable(query.covariate)
    if not (factors and covariate and is_number_beside(covariate.key) and not covariate.period):
        query = replace(query, covariate="")
    by_limb = LIMB in levels and measures.limbs.labels and SIDE not in factors and not query.kept.get(SIDE)
    # Averaging unlike things would hide what is asked about, and one person's legs are not one sample.
    single = (SYNERGY, VARIANT, LIMB if by_limb else SIDE if query.person else "")
    kept = {}
    for name, found in levels.items():
        singly = name not in factors and name in single
        wanted, stated = query.kept.get(name), tuple(level for level in found if level != NOT_STATED)
        if held := tuple(level for level in found if level in (wanted or ())):
            kept[name] = held
        elif singly:
            kept[name] = () if wanted == () else found[:1]
        elif variable.curve_axis and factors == (name,) and len(stated) > 2:
            kept[name] = stated[:2]
    return replace(query, factors=factors, kept=kept)


def comparing(query: Query, name: str, compared: bool) -> Query:
    """With this column among the factors, or not. The test is proposed anew."""
    factors = tuple(other for other in query.factors if other != name) + (name,) * compared
    kept = dict(query.kept)
    if len(kept.get(name, ())) < 2 or (not compared and name in (SYNERGY, VARIANT)):
        kept.pop(name, None)
    if compared and name in (SIDE, LIMB):  # with one of the other kept, each person would have one side
        kept.pop(LIMB if name == SIDE else SIDE, None)
    return replace(query, factors=factors, kept=kept, against="", test="", post_hoc="")


def keeping(query: Query, name: str, levels: tuple[str, ...]) -> Query:
    """With only these levels of a column, or all if there are none."""
    kept = query.kept | {name: levels}
    if name == SIDE:
        kept.pop(LIMB, None)
    # Another synergy or subgroup leaves the design, and so the chosen test, as it was.
    return (
        replace(query, kept=kept, test="", post_hoc="")
        if name in query.factors
        else replace(query, kept=kept)
    )
