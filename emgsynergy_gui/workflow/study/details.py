"""A trial's labels and the details of its person and visit, as one flat set of fields to show and edit."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from ...analysis.dates import date_readings
from ...analysis.errors import InputError
from ...project.people import person_of, visit_date, visit_of, with_person, with_visit
from ...project.study import Study, Trial
from .following import followed

TRIAL_FIELDS = ("subject", "group", "visit", "condition", "order", "included")
PERSON_FIELDS = ("code", "birth_year", "diagnosis", "affected_side")
VISIT_FIELDS = ("date", "examiner", "walking_aids", "comments")


def details_of(study: Study, trial: Trial) -> dict[str, Any]:
    """Every field's value. The date is the visit's as it is shown, wherever that came from."""
    person, visit = person_of(study, trial.subject), visit_of(study, trial.subject, trial.visit)
    records = ((trial, TRIAL_FIELDS), (person, PERSON_FIELDS), (visit, VISIT_FIELDS))
    values = {name: getattr(record, name) for record, names in records for name in names}
    return values | {"date": visit_date(study, trial.subject, trial.visit)}


def with_details(study: Study, trial_ids: Collection[str], changes: Mapping[str, Any]) -> Study:
    """Sets labels on the trials, and other fields on the records of all their people and visits."""

    def among(names: tuple[str, ...]) -> dict[str, Any]:
        return {name: value for name, value in changes.items() if name in names}

    # The records first, so that a merge of two people joins what was typed with what the other has.
    for subject, visit in dict.fromkeys((t.subject, t.visit) for t in study.trials if t.id in trial_ids):
        study = with_person(study, subject, **among(PERSON_FIELDS))
        study = with_visit(study, subject, visit, **among(VISIT_FIELDS))
    labels = among(TRIAL_FIELDS)
    changing = [
        trial.id
        for trial in study.trials
        if trial.id in trial_ids and any(getattr(trial, name) != value for name, value in labels.items())
    ]
    return followed(study, study.with_trials(changing, lambda t: replace(t, **labels))) if changing else study


def typed_dates(text: str) -> tuple[str, ...]:
    """The one or two ISO dates that the text may mean; one blank for a blank."""
    if readings := date_readings(text) if text.strip() else ("",):
        return readings
    raise InputError(f"“{text.strip()[:40]}” is not a date.", remedy="Write it like 2024-02-15.")


def typed_birth_year(text: str) -> int | None:
    text = text.strip()
    if not text:
        return None
    year = next(iter(date_readings(text)), text)[:4] if len(text) > 7 else text
    if len(year) == 4 and year.isdecimal() and year in text and 1880 <= int(year) <= date.today().year:
        return int(year)
    raise InputError(f"“{text[:40]}” is not a year of birth.", remedy="Write it like 1958.")
