"""The sentences round a reading's findings: that there are none, and why to read it with care."""

from collections.abc import Sequence

from ...analysis.words import counted, listed
from ...project.results import ENOUGH_CYCLES, Result
from ...workflow.clinical.findings import Reading
from ...workflow.clinical.visits import Leg, is_walking, rank_range


def percent(share: float) -> str:
    return f"{100 * share:.0f}\u00a0%"


def count_words(result: Result) -> str:
    """The rule's number of synergies as a range: "3 to 4", or "4" where no other fits as well."""
    low, high = rank_range(result)
    return str(low) if low == high else f"{low} to {high}"


def visit_name(leg: Leg) -> str:
    return leg.result.labels.visit or "the unnamed visit"


def nothing_stands_out(reading: Reading) -> str:
    """For a reading without findings: what it was set against, so that silence is not taken for a norm."""
    legs = reading.occasion.legs
    if not any(is_walking(leg.result) for leg in legs):
        return "These numbers are not judged: the limits for findings are for walking."
    if not reading.yardsticks:
        return (
            "These numbers are not judged: there are no controls, other leg or earlier visit to compare with."
        )
    words = {
        "controls": next((f"against the {leg.controls.people} controls" for leg in legs if leg.controls), ""),
        "other_leg": "between the legs",
        "earlier_visit": f"since {listed(dict.fromkeys(visit_name(c.before) for c in reading.changes))}",
        "typical_walking": "against the timing of typical walking",
    }
    *first, last = (words[yardstick] for yardstick in reading.yardsticks)
    return f"Nothing stands out {' or '.join(filter(None, (', '.join(first), last)))}."


def few_cycles_caution(results: Sequence[Result]) -> str:
    """One sentence for all sides; blank if they have enough."""
    few = [result for result in results if result.few_cycles]
    if not few:
        return ""
    counts = listed(
        counted(len(r.envelopes.episodes), "cycle") + (f" on the {r.labels.side}" if r.labels.side else "")
        for r in few
    )
    return f"Only {counts}: with fewer than {ENOUGH_CYCLES}, the results may not be typical of this person."


def cautions_of(results: Sequence[Result]) -> list[str]:
    """Each caution and note once, with its side unless it concerns every side."""
    sides: dict[str, list[str]] = {}
    for result in results:
        for text in (*result.fit_cautions, *result.notes):
            sides.setdefault(text, []).append((result.labels.side or "").capitalize())
    said = [
        f"{own[0]}: {text}" if own[0] and len(own) < len(results) else text for text, own in sides.items()
    ]
    return [text for text in (few_cycles_caution(results), *said) if text]


def doubtful_words(legs: Sequence[Leg]) -> str:
    """Names every electrode that was used despite a warning; blank if there is none."""
    by_warning: dict[str, list[str]] = {}
    for electrode in (electrode for leg in legs for electrode in leg.doubtful):
        by_warning.setdefault(", ".join(electrode.warnings), []).append(electrode.name)
    named = "; ".join(f"{listed(names)} ({warning})" for warning, names in by_warning.items())
    return f"Used despite an electrode warning: {named}." if named else ""
