"""When a walking leg's muscles are on, when that is expected, and what is plainly out of the ordinary."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean, median
from typing import Literal

import numpy as np

from ...analysis.envelopes import Muscle
from ...analysis.gait.cycles import USUAL_FOOT_OFF, gait_cycles, with_foot_off_at
from ...analysis.gait.expected import controls_phases, fits_other_leg, for_foot_off, guide_phases
from ...analysis.gait.on_off import Phase, is_on, phases_of
from ...analysis.gait.timing_rules import FEWEST_STRIDES, RULES, Fault, TimingFault, has_bursts, timing_fault
from ...analysis.recording import Array
from ...analysis.segmentation.cycles import stance_share
from ...analysis.words import listed
from ...project.project import Project
from ...project.results import Result
from ..clinical.against_controls import AgainstControls, usable_controls

_LEAST_WALKING_STANCE = 50.0  # any less, and both feet leave the ground


@dataclass(frozen=True)
class TimingFinding:
    fault: Fault
    muscles: tuple[str, ...]  # the channels' keys
    group: str
    text: str  # one sentence, without the side
    evidence: str
    yardstick: Literal["controls", "guide"]


@dataclass(frozen=True)
class MuscleTiming:
    """Phases are in % of this leg's own gait cycle."""

    muscle: Muscle
    on: tuple[Phase, ...]  # empty without clear bursts
    expected: tuple[Phase, ...]
    by_controls: bool  # else by the guide
    fault: TimingFault | None


@dataclass(frozen=True)
class LegTiming:
    muscles: tuple[MuscleTiming, ...]  # in the result's order
    findings: tuple[TimingFinding, ...]
    judged: tuple[str, ...]  # the muscle groups that a rule could be applied to
    controls: str  # their name and number; blank where the guide stands in
    running: bool
    fits_other_leg: bool


def timing_findings(project: Project, result: Result) -> tuple[TimingFinding, ...]:
    timing = leg_timing(project, result)
    return timing.findings if timing else ()


def foot_off_percent(result: Result) -> float | None:
    """The mean over the result's strides, in real time whatever the recipe's time axis."""
    shares = [share for episode in result.envelopes.episodes if (share := stance_share(episode.cycle))]
    return 100 * fmean(shares) if shares else None


def leg_timing(project: Project, result: Result) -> LegTiming | None:
    """None unless the result is one leg, cut at its own foot strikes."""
    if not result.is_one_leg:
        return None
    cycles, foot_off = (
        gait_cycles(result.envelopes, result.recipe),
        foot_off_percent(result) or USUAL_FOOT_OFF,
    )
    usual_stance = with_foot_off_at(cycles, foot_off, USUAL_FOOT_OFF)
    running = foot_off < _LEAST_WALKING_STANCE
    controls = None if running else usable_controls(project, result)
    settings = result.recipe.cycles
    stored_foot_off = USUAL_FOOT_OFF
    if settings.timing == "phases":
        stored_foot_off = 100 * settings.stance_points / (settings.stance_points + settings.swing_points)
    of_controls = _control_cycles(controls, stored_foot_off) if controls else {}
    means = cycles.mean(axis=0)
    muscles = []
    for row, (muscle, on) in enumerate(zip(result.envelopes.muscles, is_on(means), strict=True)):
        theirs = of_controls.get(muscle.identity)
        expected = guide_phases(muscle.muscle) if theirs is None else controls_phases(theirs)
        muscles.append(
            MuscleTiming(
                muscle,
                phases_of(on) if has_bursts(means[row]) else (),
                () if running else for_foot_off(expected, foot_off),
                theirs is not None,
                None if running else timing_fault(usual_stance[:, row], muscle.muscle, theirs),
            )
        )
    judged = dict.fromkeys(
        r.group.name for r in RULES for one in muscles if one.on and r.group.holds(one.muscle.muscle)
    )
    return LegTiming(
        tuple(muscles),
        _findings(muscles, len(cycles)),
        () if running or len(cycles) < FEWEST_STRIDES else tuple(judged),
        f"{controls.title}, {controls.people} people" if controls else "",
        running,
        not running and fits_other_leg(usual_stance.mean(axis=0), [one.muscle.muscle for one in muscles]),
    )


@lru_cache(maxsize=8)
def _control_cycles(controls: AgainstControls, foot_off: float) -> dict[str, Array]:
    """By the result's name for each muscle, the controls' mean cycles, a row a leg."""
    return {
        ours: with_foot_off_at(
            np.array([leg.mean_cycle[leg.muscles.index(theirs)] for leg in controls.legs]),
            foot_off,
            USUAL_FOOT_OFF,
        )
        for ours, theirs in zip(controls.muscles, controls.control_muscles, strict=True)
    }


def _findings(muscles: list[MuscleTiming], strides: int) -> tuple[TimingFinding, ...]:
    """One for each rule that is broken, naming all the muscles that break it."""
    faults = [(one.muscle, one.fault) for one in muscles if one.fault]
    rules = dict.fromkeys(fault.rule for _, fault in faults)
    return tuple(_finding([pair for pair in faults if pair[1].rule == rule], strides) for rule in rules)


def _finding(alike: list[tuple[Muscle, TimingFault]], strides: int) -> TimingFinding:
    faults = [fault for _, fault in alike]
    rule, several = faults[0].rule, len(alike) > 1
    names = listed(muscle.name[0].lower() + muscle.name[1:] for muscle, _ in alike)
    subject = f"The calf ({names})" if rule.group.name == "calf" else f"The {names}"
    plural = several and rule.group.name != "calf"
    text = {
        "early": f"{subject} {'fire' if plural else 'fires'} early, {rule.when}.",
        "prolonged": f"{subject} {'stay' if plural else 'stays'} on {rule.when}.",
        "absent": f"{subject} {'show' if plural else 'shows'} no burst {rule.when}.",
    }[rule.fault]
    usual = [fault.controls_ratio for fault in faults if fault.controls_ratio is not None]
    by_controls = len(usual) == len(faults)
    bound = "below" if rule.fault == "absent" else "above"
    limits = _percents(sorted({fault.limit for fault in faults}))
    yardstick = (
        f"The controls have {_percents([median(usual)])}; {bound} {limits} stands out."
        if by_controls
        else f"By a general guide to level walking, {bound} {limits} stands out."
    )
    ratios = _percents([fault.ratio for fault in faults])
    each = ", respectively" * (len({_percents([fault.ratio]) for fault in faults}) == len(faults) > 1)
    evidence = (
        f"Activity {rule.when} is {ratios} of {rule.against_words}{each} "
        f"({min(fault.strides for fault in faults)} of {strides} strides are beyond the limit). {yardstick}"
    )
    keys = tuple(muscle.label for muscle, _ in alike)
    return TimingFinding(
        rule.fault, keys, rule.group.name, text, evidence, "controls" if by_controls else "guide"
    )


def _percents(ratios: list[float]) -> str:
    """As in "93 and 122 %". Far above 100 the figure says more of the divisor than of the muscle."""
    figures = dict.fromkeys("over 300" if ratio > 3 else f"{100 * ratio:.0f}" for ratio in ratios)
    return f"{listed(figures)}\u00a0%"
