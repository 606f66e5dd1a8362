"""A few sentences about a person's synergies. They describe what was measured, and never diagnose."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from ...analysis.clinical.naming import TASKS
from ...analysis.words import counted, listed
from ...workflow.clinical.visits import Leg, LegChange, Measured, Occasion

_MOST_CHANGES = 3
_MOST_MERGES = 2
_VARIATION = "this person’s cycle-to-cycle variation"
_TASK_NAMES = tuple(task.name for task in TASKS)


def percent(share: float) -> str:
    return f"{100 * share:.0f}\u00a0%"


def _spoken(name: str) -> str:
    """A synergy's name inside a sentence."""
    return name.removesuffix(" (merged)").lower() if name.startswith(_TASK_NAMES) else f"“{name}”"


def _where(leg: Leg) -> str:
    return f" on the {leg.name.lower()}" if leg.name else ""


def _sentence(text: str) -> str:
    text = text.strip(" ,")
    return f"{text}." if text.startswith("tVAF1") else f"{text[0].upper()}{text[1:]}."


def describe_occasion(occasion: Occasion) -> list[str]:
    return [
        _complexity(occasion.legs),
        *_against_controls(occasion.legs),
        *(sentence for leg in occasion.legs for sentence in _regrouping(occasion, leg)),
        *_missing_tasks(occasion.legs),
        *_symmetry(occasion),
    ]


def headline(occasion: Occasion) -> str:
    """The sentence that says most beyond the key numbers."""
    regrouped = (sentence for leg in occasion.legs for sentence in _regrouping(occasion, leg))
    others = _against_controls(occasion.legs), _missing_tasks(occasion.legs), _symmetry(occasion)
    return next(chain(regrouped, *others), _complexity(occasion.legs))


def _synergies(count: int) -> str:
    return counted(count, "synergy", "synergies")


def _complexity(legs: Sequence[Leg]) -> str:
    counts = (
        f"{_synergies(leg.result.rank)}{_where(leg)} (VAF {percent(leg.result.fit().vaf)})" for leg in legs
    )
    alone = listed(f"{percent(leg.result.tvaf1)}{_where(leg)}" for leg in legs)
    return f"Muscle activity is described by {listed(counts)}. One synergy alone accounts for {alone}."


def _against_controls(legs: Sequence[Leg]) -> Iterator[str]:
    scored = [(leg, leg.controls) for leg in legs if leg.controls]
    if not scored:
        return
    places: dict[str, list[str]] = {}
    for leg, controls in scored:
        score = round(controls.walk_dmc)
        outside = f"more than 2 SD {'below' if score < 100 else 'above'}"
        places.setdefault(outside if abs(score - 100) > 20 else "within 2 SD of", []).append(
            f"{score}{_where(leg)}"
        )
    parts = [f"{listed(scores)}, {place} the controls’ 100" for place, scores in places.items()]
    yield f"Against {scored[0][1].title}, walk-DMC is {', and '.join(parts)}."


def _names(leg: Leg, indices: Sequence[int]) -> str:
    return listed(_spoken(style.name) for style in leg.styles if style.index in indices)


def _needs_more(other: Leg, leg: Leg) -> bool:
    """One restless muscle can raise a side's count although as few synergies fit that side just as well."""
    rank = leg.result.rank
    return other.result.rank > rank and other.result.fit(rank).vaf < leg.result.fit().vaf


def _missing_tasks(legs: Sequence[Leg]) -> Iterator[str]:
    """Tasks of walking that have a synergy on one side only, although both sides have the same muscles."""
    muscles = [{muscle.identity for muscle in leg.result.envelopes.muscles} for leg in legs]
    if len(legs) != 2 or muscles[0] != muscles[1] or not all(leg.result.is_one_leg for leg in legs):
        return
    served = [{task for style in leg.styles for task in style.tasks} for leg in legs]
    for own, other in ((0, 1), (1, 0)):
        if missing := sorted(served[other] - served[own]):
            tasks = " or ".join(TASKS[task].name.lower() for task in missing)
            yield _sentence(
                f"{_where(legs[own])}, no synergy has the muscles and timing of {tasks}, "
                f"unlike{_where(legs[other])}"
            )


def _regrouping(occasion: Occasion, leg: Leg) -> Iterator[str]:
    """Only against a side or controls with more synergies: with as many, a blend is just another grouping."""
    controls, rank = leg.controls, leg.result.rank
    separate: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for whole, other, merge in occasion.merges:
        if whole is leg and _needs_more(other, leg):
            separate[merge.whole][_names(other, merge.parts)].append(_where(other).strip())
    if controls and len(controls.names) > rank:
        for merge in controls.merges:
            parts = sorted((controls.names[part] for part in merge.parts), key=_task_order)
            separate[merge.whole][listed(map(_spoken, parts))].append("in the controls")
    found = [pair for by_parts in separate.values() for pair in by_parts.items()]
    if len(found) > _MOST_MERGES:
        places = listed(dict.fromkeys(place for _, own in found for place in own))
        yield _sentence(
            f"{_where(leg)}, {len(separate)} of the synergies are blends of ones that are separate {places}"
        )
    else:
        for named, own in found:
            yield _sentence(
                f"{_where(leg)}, {named} are merged into one synergy; they are separate {listed(own)}"
            )
    for style in leg.styles:
        if len(style.tasks) > 1 and style.index not in separate:
            tasks = listed(TASKS[task].name.lower() for task in style.tasks)
            yield _sentence(f"{_where(leg)}, one synergy serves {tasks}")
    if controls and controls.fractions and len(controls.names) < rank:
        split = listed(_spoken(controls.names[fraction.whole]) for fraction in controls.fractions)
        verb = "is" if len(controls.fractions) == 1 else "are each"
        yield _sentence(f"{_where(leg)}, the controls’ {split} {verb} split over several synergies")


def _task_order(name: str) -> int:
    return next((index for index, task in enumerate(_TASK_NAMES) if name.startswith(task)), len(_TASK_NAMES))


def _symmetry(occasion: Occasion) -> Iterator[str]:
    if symmetry := occasion.symmetry:
        text = (
            f"Left and right have a similarity of {symmetry.weights:.2f} in their weights "
            f"and {symmetry.activations:.2f} in their timing (1 is identical)"
        )
        weakest = min(symmetry.pairs, key=lambda pair: pair.weights)
        if weakest.weights < 0.9 and len(symmetry.pairs) > 1:
            name = _spoken(occasion.legs[0].synergy_name(weakest.left))
            text += f"; the left’s {name} has the weakest match ({weakest.weights:.2f})"
        yield f"{text}."


def visit_name(leg: Leg) -> str:
    return leg.result.labels.visit or "the unnamed visit"


def describe_change(found: LegChange) -> str:
    opening = f"From {visit_name(found.before)} to {visit_name(found.after)}{_where(found.after)},"
    if not found.muscles:
        return f"{opening} too few muscles are in common to compare."
    measures = [measured for measured in found.measured if measured.measure != "vaf"]
    beyond = [_changed(found, measured) for measured in measures if measured.change.beyond_variation]
    if len(beyond) > _MOST_CHANGES:
        beyond[_MOST_CHANGES - 1 :] = [f"{len(beyond) - _MOST_CHANGES + 1} more measures changed"]
    count = _change_of_count(found)
    if beyond:
        judged = f"{listed(beyond)}, by more than {_VARIATION}"
    elif all(measured.change.limit is None for measured in measures):
        judged = f"there are too few cycles to tell a change from {_VARIATION}"
    else:
        judged = f"no {'other ' * bool(count)}measure changed by more than {_VARIATION}"
    return f"{opening} {count}. {_sentence(judged)}" if count else f"{opening} {judged}."


def _change_of_count(found: LegChange) -> str:
    before, after = found.before, found.after
    if before.result.rank == after.result.rank:
        return ""
    text = f"the number of synergies went from {before.result.rank} to {after.result.rank}"
    if any(m.measure == "vaf" and m.change.beyond_variation is False for m in found.measured):
        return f"{text}, on a difference in fit no larger than that between cycles"
    if len(found.separated) == 1:
        return f"{text}, as one separated into {_names(after, found.separated[0].parts)}"
    return (
        f"{text}, as {_names(before, found.merged[0].parts)} became one" if len(found.merged) == 1 else text
    )


def _changed(found: LegChange, measured: Measured) -> str:
    change = measured.change
    span, grew = f"from {change.before:.0f} to {change.after:.0f}\u00a0%", change.difference > 0
    if measured.synergy is None:
        return f"tVAF1 {'rose' if grew else 'fell'} {span}"
    name = _spoken(found.after.synergy_name(measured.synergy))
    if measured.measure == "weights":
        return f"the weights of {name} changed (similarity {change.after:.2f})"
    if measured.measure == "centre":
        return (
            f"{name} came {abs(change.difference):.0f}\u00a0% of the cycle {'later' if grew else 'earlier'}"
        )
    return f"{name} {'widened' if grew else 'narrowed'} {span} of the cycle"
