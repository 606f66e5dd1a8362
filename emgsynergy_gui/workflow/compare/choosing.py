"""Choosing whom and what a question is about, from the study's labels alone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from ...analysis.errors import InputError
from ...project.planning import plan
from ...project.results import Labels
from ...project.study import Study
from .settings import Form, Settings, as_options
from .words import listed

HOW_TO_LABEL = "Use “Label trials…”, or label ranges of cycles in Import and segmentation."
_BASELINE = re.compile(r"base|before|^pre|unpowered|unloaded|control|barefoot", re.IGNORECASE)
_SIDES = {"left": "Left", "right": "Right", "": "No side"}


@lru_cache(maxsize=4)
def with_pooling(study: Study, pooled: bool) -> Study:
    """The study with one result a condition, or one a trial. Cached, since plans are kept by identity."""
    if study.recipe.factorization.pool_trials == pooled:
        return study
    return replace(study, recipe=study.recipe.with_choices(factorization={"pool_trials": pooled}))


def study_labels(study: Study) -> list[Labels]:
    """One for each person, visit, condition and side that has cycles to analyse."""
    planned = plan(with_pooling(study, True))
    if planned.units:
        return [unit.labels for unit in planned.units]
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


def narrow(form: Form, labels: Sequence[Labels], *fields: str) -> list[Labels]:
    """Asks for one visit, condition or side wherever somebody has several, so that nobody counts twice."""
    for field in fields:
        if varies_within_person(labels, field):
            found = levels(labels, field)
            options = {side: _SIDES[side] for side in found} if field == "side" else as_options(found)
            tooltip = (
                f"Only this {field} is used. People who lack it are left out, and the answer names them."
            )
            most = max(
                found, key=lambda level: len({o.subject for o in labels if level_of(o, field) == level})
            )
            chosen = form.choice(field, field.capitalize(), tooltip, options, most)
            labels = [one for one in labels if level_of(one, field) == chosen]
    return list(labels)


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
        conditions = listed(levels(labels, "condition"))
        raise InputError(
            f"This question needs {needs}.",
            f"Nobody has more than one condition or visit (conditions: {conditions}).",
            HOW_TO_LABEL,
            place="study",
        )
    options = {field: f"{field.capitalize()}s" for field in possible}
    return form.choice("across", "Compare", "Which label tells apart what is compared.", options)


def other_field(across: str) -> str:
    return "visit" if across == "condition" else "condition"


def likely_baseline(found: Sequence[str]) -> str:
    return next((level for level in found if _BASELINE.search(level)), found[0])


def is_chosen(labels: Labels, settings: Settings) -> bool:
    """Whether the answers to `narrow` and `ask_groups` keep these labels."""
    fields = [field for field in ("visit", "condition", "side") if field in settings]
    in_group = labels.group in settings.get("groups", [labels.group])
    return in_group and all(level_of(labels, field) == settings[field] for field in fields)
