"""What a C3D file says of the person, and of when they were recorded."""

import re
from collections import Counter
from contextlib import suppress
from datetime import date

from ..person import body_mass_kg, person_name
from .parameters import Parameters

_MASS = re.compile(r"[^:]*:(\w_)?(BODY_?)?(MASS|WEIGHT)(_KG)?")
_IDENTITY = re.compile(r"(?:SUBJECTS?|PATIENT)\w*:\w*(?:NAME|ID|CODE|NUMBER)")
_BODY_MARKER = re.compile(
    r"(?i)[lr][._ ]?(?:asi|psi|kne|ank|hee|toe|sho|elb|wr|thi|tib|ias|fcc|acr)|sacr|c7|stern?"
)


def read_names(parameters: Parameters) -> tuple[str, tuple[str, ...]]:
    """The person's name, and every other name in the file. The first is blank unless one name stands out.

    Vicon lists props, such as a box or a crutch, as subjects too.
    """
    points = [label.rpartition(":") for label in parameters.texts("POINT:LABELS")]
    prefixes = [owner for owner, _, _ in points if owner]
    stated = [parameters.texts(name) for name in ("SUBJECTS:NAMES", "SUBJECT:NAME", "PATIENT:NAME")]
    of_events = parameters.texts("EVENT:SUBJECTS") + parameters.texts("ANALYSIS:SUBJECTS")
    listed = next((names for names in (*stated, of_events, prefixes) if any(names)), [])
    listed = list(dict.fromkeys(filter(None, listed)))
    with_body = Counter(owner for owner, _, marker in points if _BODY_MARKER.match(marker))
    for among in (set(of_events), {owner for owner, count in with_body.items() if count >= 2}):
        if len(listed) > 1 and len(narrowed := [name for name in listed if name in among]) == 1:
            listed = narrowed
    subject = person_name(listed[0]) if len(listed) == 1 else ""

    every = [*(name for names in stated for name in names), *of_events, *prefixes]
    every += [prefix.rstrip(":_") for prefix in parameters.texts("SUBJECTS:LABEL_PREFIXES")]
    every += [
        text for name in filter(_IDENTITY.fullmatch, parameters.values) for text in parameters.texts(name)
    ]
    return subject, tuple(
        name for name in dict.fromkeys(map(person_name, every)) if name not in ("", subject)
    )


def read_body_mass_kg(parameters: Parameters) -> float | None:
    # A mass first: a weight may be in other units.
    for name in sorted(filter(_MASS.fullmatch, parameters.values), key=lambda name: "MASS" not in name):
        with suppress(ValueError):
            mass = body_mass_kg(parameters.number(name) or float(parameters.text(name).replace(",", ".")))
            if mass and not name.startswith("FORCE_PLATFORM"):
                return mass
    return None


def read_date(parameters: Parameters) -> str:
    try:
        year, month, day = map(int, parameters.numbers("TRIAL:DATE"))
        return date(year, month, day).isoformat() if year > 1970 else ""
    except (ValueError, OverflowError):
        return ""
