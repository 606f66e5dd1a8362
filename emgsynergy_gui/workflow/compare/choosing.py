"""Choosing whom and what a question is about, from the study's labels alone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from ...analysis.errors import InputError
from ...project.people import person_of, visits_in_order
from ...project.planning import plan
from ...project.results import Labels
from ...project.study import Study
from .settings import Form, Settings, as_options
from .words import listed

HOW_TO_LABEL = "Use “Label trials…”, or label ranges of cycles in Import and segmentation."
_BASELINE = re.compile(r"base|before|^pre|unpowered|unloaded|control|barefoot", re.IGNORECASE)
BY_AFFECTION = {"affected": "Affected", "less affected": "Less affected"}
_SIDES = {"left": "Left", "right": "Right", "": "No side"}
_OTHER_SIDE = {"left": "right", "right": "left"}


@lru_cache(maxsize=4)
def with_pooling(study: Study, pooled: bool) -> Study:
    """The study with one result a condition, or one a trial. Cached, since plans are kept by identity."""
    if study.recipe.factorization.pool_trials == pooled:
        return study
    return replace(study, recipe=study.recipe.with_choices(factorization={"pool_trials": pooled}))


def study_labels(study: Study) -> list[Labels]:
    """One for each person, visit, condition and side that has cycles to analyse, earlier visits first."""
    planned = plan(with_pooling(study, True))
    if planned.units:
        order = visits_in_order(study)
        return sorted((unit.labels for unit in planned.units), key=lambda one: order.index(one.visit))
    if planned.problems:
        problem = planned.problems[0].error
        raise InputError(
            "No trial can be analysed yet.",
            f"{problem.headline} {problem.cause}",
            problem.remedy,
            place=problem.place,
        )
    raise InputError("There are no trials to compare.", "", "Import recordings, or open an example study.")


def level_of(labels: Labels, field: str) -> str:
    return getattr(labels, field) or ""


def levels(labels: Iterable[Labels], field: str) -> list[str]:
    """In order of first appearance."""
    return list(dict.fromkeys(level_of(one, field) for one in labels))


def varies_within_person(labels: Iterable[Labels], field: str) -> bool:
    seen = defaultdict(set)
    for one in labels:
        seen[one.subject].add(level_of(one, field))
    return any(len(found) > 1 for found in seen.values())


def narrow(form: Form, study: Study, labels: Sequence[Labels], *fields: str) -> list[Labels]:
    """Asks for one visit, condition or side wherever somebody has several, so that nobody counts twice."""
    for field in fields:
        if varies_within_person(labels, field):
            labels = _ask_side(form, study, labels) if field == "side" else _ask_level(form, labels, field)
    return list(labels)


def _commonest(labels: Sequence[Labels], field: str) -> str:
    """The level that most people have."""
    found = levels(labels, field)
    return max(found, key=lambda level: len({one.subject for one in labels if level_of(one, field) == level}))


def _ask_level(form: Form, labels: Sequence[Labels], field: str) -> list[Labels]:
    tooltip = f"Only this {field} is used. People who lack it are left out, and the answer names them."
    options = as_options(levels(labels, field))
    chosen = form.choice(field, field.capitalize(), tooltip, options, _commonest(labels, field))
    return [one for one in labels if level_of(one, field) == chosen]


def _ask_side(form: Form, study: Study, labels: Sequence[Labels]) -> list[Labels]:
    others = [one for one in labels if person_of(study, one.subject).affected_side not in _OTHER_SIDE]
    by_affection = BY_AFFECTION if len(others) < len(labels) else {}
    options = by_affection | {side: _SIDES[side] for side in levels(labels, "side")}
    tooltip = "Only this side is used. People who lack it are left out, and the answer names them."
    default = "affected" if by_affection else _commonest(labels, "side")
    if form.choice("side", "Side", tooltip, options, default) in BY_AFFECTION and others:
        tooltip = "The side used for controls, and for anyone who has not exactly one affected side."
        options = {side: _SIDES[side] for side in levels(others, "side")}
        form.choice("others_side", "Side of the others", tooltip, options, _commonest(others, "side"))
    if not (kept := [one for one in labels if _is_on_side(study, one, form.values)]):
        raise InputError("Nobody was recorded on this side.", "", "Choose another side.")
    return kept


def _is_on_side(study: Study, labels: Labels, settings: Settings) -> bool:
    own = level_of(labels, "side")
    if (wanted := settings.get("side", own)) not in BY_AFFECTION:
        return own == wanted
    stated = person_of(study, labels.subject).affected_side
    if stated not in _OTHER_SIDE:
        return own == settings.get("others_side")
    return own == (stated if wanted == "affected" else _OTHER_SIDE[stated])


def side_notes(study: Study, subjects: Iterable[str], settings: Settings) -> list[str]:
    """Says whose side was not chosen by being affected, where that was asked for."""
    others = [s for s in dict.fromkeys(subjects) if person_of(study, s).affected_side not in _OTHER_SIDE]
    if settings.get("side") not in BY_AFFECTION or not others:
        return []
    side = _SIDES[settings["others_side"]].lower()
    return [f"Side used for those without one affected side ({listed(others, 12)}): {side}."]


def titled(title: str, settings: Settings) -> str:
    """The title, followed by the chosen side if there is one."""
    return f"{title} · {settings['side']} side" if settings.get("side") else title


def ask_groups(form: Form, labels: Sequence[Labels]) -> list[Labels]:
    found = levels(labels, "group")
    if len(found) < 2:
        return list(labels)
    chosen = form.several(
        "groups", "Groups", "The people of these groups are taken together.", as_options(found), found
    )
    if not chosen:
        raise InputError("No group is chosen.", "", "Tick at least one group.")
    return [one for one in labels if one.group in chosen]


def ask_across(form: Form, labels: Sequence[Labels], needs: str) -> str:
    """Whether conditions or visits are contrasted. `needs` ends the sentence "This question needs …"."""
    possible = [field for field in ("condition", "visit") if varies_within_person(labels, field)]
    if not possible:
        raise InputError(
            f"This question needs {needs}.",
            "Nobody has more than one condition or visit.",
            HOW_TO_LABEL,
            place="study",
        )
    options = {field: f"{field.capitalize()}s" for field in possible}
    return form.choice("across", "Compare", "Which label tells apart what is compared.", options)


def other_field(across: str) -> str:
    return "visit" if across == "condition" else "condition"


def likely_baseline(found: Sequence[str], across: str = "condition") -> str:
    """The earliest visit, or the condition that is named like a baseline."""
    if across == "visit":
        return found[0]
    return next((level for level in found if _BASELINE.search(level)), found[0])


def is_chosen(study: Study, labels: Labels, settings: Settings) -> bool:
    """Whether the answers to `narrow` and `ask_groups` keep these labels."""
    fields = [field for field in ("visit", "condition") if field in settings]
    return (
        labels.group in settings.get("groups", [labels.group])
        and all(level_of(labels, field) == settings[field] for field in fields)
        and _is_on_side(study, labels, settings)
    )


def everyone_in_groups(study: Study, settings: Settings) -> list[Labels]:
    return [one for one in study_labels(study) if one.group in settings.get("groups", [one.group])]
