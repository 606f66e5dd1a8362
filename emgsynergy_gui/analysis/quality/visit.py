"""An electrode that changes from trial to trial within one visit."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import exp, log
from statistics import median

from .findings import ElectrodeFinding
from .model import Activity, Limits

_REFERENCE_TRIALS = 3
# With fewer channels, a change in one cannot be told from a change in effort.
_FEWEST_FOR_COMMON_CHANGE = 4
# A change is abrupt if one step between trials holds this share of it.
_ABRUPT_SHARE = 0.7


@dataclass(frozen=True)
class VisitTrial:
    name: str
    condition: str
    channels: dict[str, Activity]  # by key, without those that are bad for another reason


def changes_across(trials: Sequence[VisitTrial], limits: Limits) -> list[dict[str, list[ElectrodeFinding]]]:
    """For each trial, in the order of recording, its findings by channel key.

    Bursts are compared within a condition, since another task needs another effort. Baselines are
    compared across conditions too, where they look like noise rather than a muscle that is still working.
    """
    found: list[dict[str, list[ElectrodeFinding]]] = [{} for _ in trials]
    # A trial with hardly a burst in it is someone standing still, whatever it is called.
    everyone = [
        index
        for index, trial in enumerate(trials)
        if trial.channels and median(a.ratio for a in trial.channels.values()) >= limits.burst_ratio
    ]
    for condition in dict.fromkeys(trial.condition for trial in trials):
        members = [index for index in everyone if trials[index].condition == condition]
        for index, key, factor, how in _departures(trials, members, "burst", limits):
            found[index].setdefault(key, []).append(_amplitude_finding(factor, how, limits))
    for index, key, factor, how in _departures(trials, everyone, "baseline", limits):
        tilt_db = trials[index].channels[key].baseline_tilt_db
        comparable = trials[index].condition == trials[everyone[0]].condition
        noise_like = tilt_db is not None and tilt_db < limits.noise_tilt_db
        if factor > 1 and (comparable or noise_like) and key not in found[index]:
            found[index][key] = [_noise_finding(factor, how, limits)]
    return found


def _departures(
    trials: Sequence[VisitTrial], members: list[int], level: str, limits: Limits
) -> list[tuple[int, str, float, str]]:
    """Trial, channel, factor and wording, wherever a level is far from that of the first trials."""
    histories: dict[str, list[tuple[str, float]]] = {}
    departures = []
    for index in members:
        trial = trials[index]
        logs = {key: log(value) for key, a in trial.channels.items() if (value := getattr(a, level)) > 0}
        changes = {
            key: value - median(past for _, past in histories[key][:_REFERENCE_TRIALS])
            for key, value in logs.items()
            if key in histories
        }
        # What all channels do together is the person's pace or the amplifier's gain.
        common = median(changes.values()) if len(changes) >= _FEWEST_FOR_COMMON_CHANGE else 0.0
        for key, value in logs.items():
            history = histories.setdefault(key, [])
            history.append((trial.name, value - common))
            change = changes.get(key, common) - common
            if abs(change) >= log(limits.change_factor) and len(history) > 1:
                departures.append((index, key, exp(change), _how(history, change)))
    return departures


def _how(history: list[tuple[str, float]], change: float) -> str:
    steps = [((after - before) / change, name) for (_, before), (name, after) in pairwise(history)]
    share, name = max(reversed(steps), key=lambda step: step[0])
    return f"abruptly, at {name}" if share >= _ABRUPT_SHARE else f"gradually since {history[0][0]}"


def _amplitude_finding(factor: float, how: str, limits: Limits) -> ElectrodeFinding:
    size, way = (factor, "larger") if factor > 1 else (1 / factor, "smaller")
    return ElectrodeFinding(
        "amplitude_change",
        "check",
        f"Bursts are {size:.1f} times {way} than in the first trials (limit {limits.change_factor:g}). "
        f"They changed {how}.",
        "See whether the electrode has lifted or moved, or its gain was changed. "
        "The patient may also be using the muscle differently.",
        size,
        limits.change_factor,
        "×",
    )


def _noise_finding(factor: float, how: str, limits: Limits) -> ElectrodeFinding:
    return ElectrodeFinding(
        "noise_change",
        "check",
        f"The baseline is {factor:.1f} times that of the first trials (limit {limits.change_factor:g}). "
        f"It rose {how}.",
        "Dry the skin and press the electrode down, or renew it. The muscle may also be relaxing less.",
        factor,
        limits.change_factor,
        "×",
    )
