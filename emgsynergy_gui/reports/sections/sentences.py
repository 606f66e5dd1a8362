"""The sentences round a reading's findings: that there are none, and why to read it with care."""

from collections.abc import Sequence

from ...analysis.words import counted, listed
from ...project.results import ENOUGH_CYCLES, Result
from ...workflow.clinical.findings import Reading
from ...workflow.clinical.visits import Leg, LegChange, is_walking, rank_range, unmatched_visit, visit_words
from ...workflow.muscles.timing import leg_timing

_ENOUGH_CONTROLS = 10


def percent(share: float) -> str:
    return f"{100 * share:.0f}\u00a0%"


def count_words(result: Result) -> str:
    """The rule's number of synergies as a range: "3 to 4", or "4" where no other fits as well."""
    low, high = rank_range(result)
    return str(low) if low == high else f"{low} to {high}"


def visit_name(leg: Leg) -> str:
    return visit_words(leg.result.labels)


def nothing_stands_out(reading: Reading) -> str:
    """For a reading without findings: what it was set against, so that silence is not taken for a norm."""
    legs = reading.occasion.legs
    if not any(is_walking(leg.result) for leg in legs):
        return "These numbers are not judged: the limits for findings are for walking."
    if not reading.yardsticks:
        return (
            "These numbers are not judged: there are no controls, other leg or earlier visit to compare with."
        )
    if all(leg.result.single_cycle and leg.result.activity == "gait" for leg in legs):
        return f"One cycle is too few to judge this walk. Record {ENOUGH_CYCLES} or more."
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
    if len(few) == 2 and len({len(result.envelopes.episodes) for result in few}) == 1:
        counts = f"{counted(len(few[0].envelopes.episodes), 'cycle')} on each side"
    said = f"Only {counts}: with fewer than {ENOUGH_CYCLES}, the results may not be typical of this person"
    if any(result.single_cycle and result.activity == "gait" for result in few):
        said += ", and a single one is not called simpler or mistimed"
    return f"{said}."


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


def control_cautions(legs: Sequence[Leg]) -> list[str]:
    """Why walk-DMC should be read with care, where it is given."""
    scored = [(leg, leg.controls) for leg in legs if leg.controls]
    cautions = []
    if (people := min((found.people for _, found in scored), default=_ENOUGH_CONTROLS)) < _ENOUGH_CONTROLS:
        cautions.append(f"With only {people} controls, walk-DMC is uncertain.")
    own = any(leg.smoothed_elsewhere for leg, _ in scored)
    if own or any(control.smoothed_elsewhere for _, found in scored for control in found.legs):
        whose, other = ("This", "the controls’") if own else ("The controls’", "this")
        cautions.append(
            f"{whose} EMG was smoothed by another program; walk-DMC holds only if {other} was smoothed alike."
        )
    return cautions


def _condition_words(condition: str) -> str:
    return f"“{condition}”" if condition else "not stated"


def reading_cautions(legs: Sequence[Leg], changes: Sequence[LegChange] = ()) -> list[str]:
    """All that the card and page one warn of, with what could overturn the findings first."""
    cautions = []
    if any((timing := leg_timing(leg.project, leg.result)) and timing.fits_other_leg for leg in legs):
        cautions.append(
            "The muscles fit the other leg’s strides better: check that the sides are not swapped."
        )
    cautions += dict.fromkeys(f"{leg.refusal.headline} {leg.refusal.cause}" for leg in legs if leg.refusal)
    if any(found.before.smoothed_elsewhere != found.after.smoothed_elsewhere for found in changes):
        cautions.append("One visit’s EMG was smoothed by another program, which alone can change tVAF1.")
    if not changes and (unmatched := unmatched_visit(legs[0])):
        earlier, conditions = unmatched
        theirs = listed(map(_condition_words, conditions), 3)
        cautions.append(
            f"Not compared with {visit_words(earlier)}: its condition is {theirs}, and this one’s is "
            f"{_condition_words(legs[0].result.labels.condition)}. Visits are compared within one condition."
        )
    return [*cautions, *control_cautions(legs), *cautions_of([leg.result for leg in legs])]


def doubtful_words(legs: Sequence[Leg]) -> str:
    """Names every electrode that was used despite a warning; blank if there is none."""
    by_warning: dict[str, list[str]] = {}
    for electrode in (electrode for leg in legs for electrode in leg.doubtful):
        by_warning.setdefault(", ".join(electrode.warnings), []).append(electrode.name)
    named = "; ".join(f"{listed(names)} ({warning})" for warning, names in by_warning.items())
    return f"Used despite an electrode warning: {named}." if named else ""
