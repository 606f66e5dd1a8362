"""What a file's header says of the person, and of when they were recorded."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ..analysis.recording import Recording
from .tables.cells import NumberStyle, clean, fold, iso_date

# What programs write when nobody has entered a name. Such a file does not say whose it is.
_PLACEHOLDER = re.compile(
    r"(?:(?:new|no|default|unnamed) )?(?:subject|patient|participant|name)|x(?: x)*|n a|"
    r"|na|none|null|unknown|unnamed|untitled|default|anonymous|anonymi[sz]ed|anon"
)
_PERSON = "subject|patient|participant|proband|sujet|sujeto|paciente|soggetto|paziente"
_SETTINGS = {
    "name": rf"(?:{_PERSON})(?: ?name)?|full name|(?:nom|nombre|nome) d\w+ (?:{_PERSON})",
    "first": rf"(?:(?:{_PERSON}) )?(?:first ?name|given name|vorname|prenom)",
    "last": rf"(?:(?:{_PERSON}) )?(?:last ?name|surname|family name|nachname|cognome|apellidos?)",
    "code": rf"(?:{_PERSON}) ?(?:id|code|no|nr|number)",
    "mass": rf"(?:{_PERSON}|body) ?(?:mass|weight)(?: in)?(?: kg)?",
    "weight": r"(?:mass|weight|gewicht|poids|peso)(?: in)?(?: kg)?",
    "date": r"(?:(?:recording|measurement|acquisition|collection|test|session|start) )?(?:date|datum|fecha)"
    r"(?: time)?|recorded(?: on)?",
}


def person_name(text: str) -> str:
    """The name as written, or blank if it is only a placeholder such as "New Subject"."""
    name = clean(text)[:200]
    return "" if _PLACEHOLDER.fullmatch(fold(name)) else name


def body_mass_kg(value: float | None) -> float | None:
    """The value, if a person can weigh that much."""
    return round(value, 2) if value is not None and 2 <= value <= 250 else None


def with_names(recording: Recording, found: Iterable[str]) -> Recording:
    """The recording as that of the one person named. Of several names, none is taken for the subject's."""
    names = tuple(dict.fromkeys(filter(None, found)))
    subject = person_name(names[0]) if len(names) == 1 else ""
    others = tuple(name for name in map(person_name, names) if name not in ("", subject))
    return replace(recording, subject_name=subject, other_names=others)


def with_person(recording: Recording, settings: Iterable[tuple[str, str]]) -> Recording:
    """The recording with the name, mass and date among a header's (key, value) pairs, where it lacks them."""
    found: dict[str, str] = {}
    for key, value in settings:
        words = fold(key)
        kind = next((kind for kind, names in _SETTINGS.items() if re.fullmatch(names, words)), None)
        if kind and value.strip():
            found.setdefault(kind, value.strip())
    name, first, last, code = (person_name(found.get(kind, "")) for kind in ("name", "first", "last", "code"))
    subject = recording.subject_name or name or f"{first} {last}".strip() or code
    others = dict.fromkeys((*recording.other_names, name, first, last, code))
    # A weight in a file that names nobody may be a load that was lifted.
    kilograms = found.get("mass") or (found.get("weight", "") if subject else "")
    mass = NumberStyle().parse(re.sub(r"(?i)[\s,]*kg$", "", kilograms).replace(", ", "."))
    return replace(
        recording,
        subject_name=subject,
        other_names=tuple(other for other in others if other not in ("", subject)),
        body_mass_kg=recording.body_mass_kg or body_mass_kg(mass),
        recorded_on=recording.recorded_on or iso_date(found.get("date", "")),
    )
