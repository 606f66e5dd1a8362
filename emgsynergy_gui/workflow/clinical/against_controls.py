"""One result set against the study's reference set, on the muscles that they have in common."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...analysis.clinical.complexity import lowest_usual_walk_dmc, mean_products, tvaf1_of, walk_dmc
from ...analysis.errors import InputError
from ...analysis.muscles.dictionary import muscle_parts
from ...analysis.recording import Array
from ...project.project import Project
from ...project.results import Result
from ..synergies.names_and_colours import ResultCacheKey, rows_of
from .references import (
    FEWEST_MUSCLES,
    FEWEST_PEOPLE,
    ControlLeg,
    Reference,
    known_muscles,
    leg_tables,
    parse_reference,
    processing_of,
)

_HELD_BY = 0.75  # a muscle is used if this share of the control legs has it
# Names that only leave open which head or neighbour the electrode was on.
_LOOSE_NAMES = ("gastrocnemius", "vastus", "peroneus", "medial_hamstrings", "lateral_hamstrings")


@dataclass(frozen=True, eq=False)
class AgainstControls:
    title: str
    legs: tuple[ControlLeg, ...]  # those compared with
    muscles: tuple[str, ...]  # those compared
    control_muscles: tuple[str, ...]  # the controls' names for them
    is_control: bool  # this person is in the set, and was left out of it here
    single_cycle_legs: int  # left out
    tvaf1: float  # on the muscles compared
    control_tvaf1: Array  # one a leg
    walk_dmc: float

    @property
    def people(self) -> int:
        return len({leg.person for leg in self.legs})

    @property
    def lowest_usual(self) -> int:
        """The walk-DMC below which a leg stands out."""
        return lowest_usual_walk_dmc(self.people)


def against_controls(project: Project, result: Result) -> AgainstControls | InputError | None:
    """The comparison, or why it would not be valid; None if the study has no reference set."""
    reference = project.study.reference
    return _compared(reference, ResultCacheKey(result)) if reference else None


def usable_controls(project: Project, result: Result) -> AgainstControls | None:
    """The comparison, where the study's controls are a valid yardstick for this result."""
    found = against_controls(project, result)
    return found if isinstance(found, AgainstControls) else None


@lru_cache(maxsize=256)
def _compared(text: str, same: ResultCacheKey) -> AgainstControls | InputError:
    try:
        return _compare(parse_reference(text), same.result)
    except InputError as refusal:
        return refusal.with_traceback(None)


def _check_comparable(reference: Reference, result: Result, headline: str) -> None:
    if result.activity == "movement":
        raise InputError(headline, "Reference sets are for walking, and these are single movements.")
    if not result.is_one_leg and result.rates_hz:  # a table of normalised cycles is taken on trust
        raise InputError(
            headline,
            "These are not the muscles of one leg, cut at its own foot strikes.",
            "Set the sides and the events in Import and segmentation.",
            place="segmentation",
        )
    if reference.from_tables and result.rates_hz:
        raise InputError(
            headline,
            "The controls came as tables of cycles that were processed elsewhere.",
            "Make the reference set from the controls’ recordings.",
        )
    differences = [
        f"{step}: {words} here, {reference.processing.get(step, 'unknown')} there"
        for step, words in processing_of(result.recipe).items()
        if reference.processing.get(step) != words
    ]
    if differences:
        raise InputError(
            headline,
            f"The controls were processed differently ({'; '.join(differences)}).",
            "Use the same processing, or make the reference set again with this recipe.",
            place="processing",
        )


def _common_muscles(reference: Reference, result: Result) -> dict[str, str]:
    """The controls' name for each of the result's muscles that they have.

    Plain "gastrocnemius" is paired with one of its heads, since labs differ in whether they say which.
    """
    counts = Counter(muscle for leg in reference.legs for muscle in leg.muscles)
    held = [muscle for muscle, count in counts.items() if count >= _HELD_BY * len(reference.legs)]
    own = known_muscles(result)
    paired = {muscle: muscle for muscle in own if muscle in held}
    for loose in _LOOSE_NAMES:
        for part in muscle_parts(loose):
            for ours, theirs in ((loose, part), (part, loose)):
                if ours in own and theirs in held and ours not in paired and theirs not in paired.values():
                    paired[ours] = theirs
    return {muscle: paired[muscle] for muscle in own if muscle in paired}


def _people(legs: list[ControlLeg]) -> int:
    return len({leg.person for leg in legs})


def _compare(reference: Reference, result: Result) -> AgainstControls:
    headline = f"No comparison with {reference.title}."
    _check_comparable(reference, result, headline)
    paired = _common_muscles(reference, result)
    if len(paired) < FEWEST_MUSCLES:
        raise InputError(
            headline,
            f"It has {len(paired)} of these muscles, and {FEWEST_MUSCLES} are needed.",
            "Check the muscles' names in Import and segmentation, or choose another reference set.",
            place="segmentation",
        )
    muscles, theirs = tuple(paired), tuple(paired.values())
    products = mean_products(result.envelopes.values[rows_of(result.envelopes.muscles, muscles)])
    tables = [(leg, leg_tables(leg, theirs)[0]) for leg in reference.legs if set(theirs) <= set(leg.muscles)]
    themselves = {leg.person for leg, table in tables if np.allclose(table, products, 1e-4, 0)}
    others = [leg for leg, table in tables if leg.person not in themselves and table.any()]
    if _people(others) < FEWEST_PEOPLE or not products.any():
        cause = (
            f"Only {_people(others)} other people in it have these muscles, and {FEWEST_PEOPLE} are needed."
        )
        raise InputError(headline, cause)
    # One cycle lacks the differences between cycles, which makes its control look simpler.
    legs = [leg for leg in others if not leg.single_cycle]
    if _people(legs) < FEWEST_PEOPLE:
        if len(result.envelopes.episodes) > 1:
            raise InputError(
                headline,
                "Its controls have a single cycle each, which is no yardstick for several cycles.",
                "Make the reference set from controls with several strides each.",
            )
        legs = others
    control_tvaf1 = np.array([tvaf1_of(leg_tables(leg, theirs)[0]) for leg in legs])
    return AgainstControls(
        reference.title,
        tuple(legs),
        muscles,
        theirs,
        bool(themselves),
        len(others) - len(legs),
        tvaf1_of(products),
        control_tvaf1,
        walk_dmc(tvaf1_of(products), control_tvaf1),
    )
