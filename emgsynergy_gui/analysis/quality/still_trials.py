"""Trials in which muscles are meant to be silent or steady: standing, rest and maximal contractions."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from .findings import ElectrodeFinding, worst_first

Task = Literal["moving", "rest", "effort"]

_WORDS: dict[Task, re.Pattern[str]] = {
    "effort": re.compile(r"(?<![a-z])(mvi?c|mivc)(?![a-z])"),
    "rest": re.compile(r"(?<![a-z])(static|standing|rest|resting|cal|calibration)(?![a-z])"),
}
_MOVING = re.compile(r"walk|gait|run|reach|jump|stair|squat|cycling")


def task_of(name: str, condition: str, reference_condition: str) -> Task:
    """By the condition that the trial was given, or else by the words in its name."""
    if condition.casefold() == reference_condition.casefold():
        return "effort"
    words = (condition or name).casefold()
    if _MOVING.search(words):
        return "moving"
    return next((task for task, pattern in _WORDS.items() if pattern.search(words)), "moving")


def is_steady_noise(finding: ElectrodeFinding) -> bool:
    """As opposed to a flat channel, or one that spans only a few steps."""
    return finding.kind == "no_signal" and finding.unit in ("×", "%", "dB")


def in_still_trial(
    findings: Iterable[ElectrodeFinding], task: Task, *, active_elsewhere: bool
) -> tuple[ElectrodeFinding, ...]:
    """Without bursts there is no telling a dead electrode from a silent muscle, except by another trial."""
    kept = []
    for finding in findings:
        if finding.kind == "low_snr" and finding.unit == "×":
            continue
        if is_steady_noise(finding) and active_elsewhere:
            continue
        # A silent reference contraction stays bad: its noise would become the muscle's 100 %.
        if is_steady_noise(finding) and task == "rest":
            advice = (
                "That is to be expected at rest. Record a movement or a muscle test to check the electrode."
            )
            finding = replace(finding, verdict="check", advice=advice)
        kept.append(finding)
    return worst_first(kept)
