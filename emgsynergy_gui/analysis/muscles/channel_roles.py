"""Which channels of a recording are EMG: one judgement for every format, from labels, units and samples."""

import re
from collections.abc import Sequence

import numpy as np

from ..recording import Channel, Role
from .roles import certain_role, likely_role, role_from_unit
from .sample_patterns import Pattern, roughness, sample_pattern
from .words import EMG_WORDS, FILLER_WORDS, plain, stated_side, words

_REASONS: dict[Pattern, str] = {
    "counter": "values that count up, like a clock",
    "clock": "values that count up, like a clock",
    "codes": "a few steady levels, like codes or a switch",
    "constant": "values that never change",
}
_OTHER_UNIT = "another unit than the EMG"
_SLOW = "far slower changes than the EMG"
_RAW_ROUGHNESS = 0.25  # raw EMG sampled at up to about 3 kHz is rougher
_SLOW_SHARE = 1 / 15  # of the raw channels' roughness; mains hum alone has more
_SMALL_VOLTS = re.compile(r"[mun]v|(?:milli|micro)volts?|мк?в")
_VOLTS = re.compile(r"v|volts?|в")
_UNCALIBRATED = re.compile(r"|a\.?u\.?|adc.*|bits?|counts?|lsb|raw|%.*|norm.*|n/?a|none|units?|[-?*1]")


def channel_roles(channels: Sequence[Channel], named: list[bool]) -> tuple[list[Role], dict[int, str]]:
    """Each channel's role, and by index the reason where only its samples or unit kept it from being EMG.

    `named` says whose label or description names a muscle.
    """
    emg_labels_exist = any(says_emg(channel.label) for channel in channels)
    roles = [_own_role(c, name, emg_labels_exist) for c, name in zip(channels, named, strict=True)]
    if not any(words(channel.label) & {"gy", "gz"} for channel in channels):
        # GX is a gyroscope's axis only beside the other two. Alone, it may be gluteus maximus.
        roles = [
            role_from_unit(channel.unit) if "gx" in words(channel.label) and role == "kinematic" else role
            for channel, role in zip(channels, roles, strict=True)
        ]
    reasons = {
        place: reason
        for place, channel in enumerate(channels)
        if roles[place] == "emg" and (reason := _against_label(channel, named[place]))
    }
    roles = ["other" if place in reasons else role for place, role in enumerate(roles)]
    if "emg" in roles:
        guessed = _among_emg(channels, roles)
    else:
        guessed = [place for place, role in enumerate(roles) if role is None]
    reasons |= _against_guesses(channels, guessed)
    for place in guessed:
        roles[place] = "other" if place in reasons else "emg"
    return [role or "other" for role in roles], reasons


def _against_label(channel: Channel, is_named: bool) -> str:
    """A dead, drifting or saturated electrode stays EMG, so that the electrode check reports it."""
    pattern = sample_pattern(channel.samples)
    if pattern == "signal":
        return ""
    # "EMG time" and "Soleus class" say EMG, but say something else too.
    if likely_role(channel.label) == "other" and pattern != "constant":
        return _REASONS[pattern]
    if pattern == "counter":
        return "" if _in_volts(channel) else _REASONS[pattern]
    if is_named or pattern == "constant":
        return ""
    if pattern == "codes":  # an amplifier that swings between its rails has levels of both signs
        values = channel.samples[np.isfinite(channel.samples)]
        if not (values.min() >= -1 and values.max() < 255 and np.all(values == np.rint(values))):
            return ""
    return _REASONS[pattern]


def _in_volts(channel: Channel) -> bool:
    unit = plain(channel.unit).lower()
    return bool(_VOLTS.fullmatch(unit) or _SMALL_VOLTS.fullmatch(unit))


def is_test_ramp(channel: Channel) -> bool:
    """An input that is labelled EMG and measured in volts is no counter, but may carry a test signal."""
    return channel.role == "emg" and _in_volts(channel) and sample_pattern(channel.samples) == "counter"


def _against_guesses(channels: Sequence[Channel], guessed: list[int]) -> dict[int, str]:
    """Channels that nothing calls EMG have to look like it."""
    patterns = {place: sample_pattern(channels[place].samples) for place in guessed}
    reasons = {place: _REASONS[pattern] for place, pattern in patterns.items() if pattern != "signal"}
    units = {place: plain(channels[place].unit).lower() for place in guessed if place not in reasons}
    small = any(map(_SMALL_VOLTS.fullmatch, units.values()))
    in_volts = small or any(map(_VOLTS.fullmatch, units.values()))
    for place, unit in units.items():
        usual = _SMALL_VOLTS.fullmatch(unit) or _UNCALIBRATED.fullmatch(unit)
        if in_volts and not usual and (small or not _VOLTS.fullmatch(unit)):
            reasons[place] = _OTHER_UNIT
    reasons |= dict.fromkeys(_slow(channels, [place for place in guessed if place not in reasons]), _SLOW)
    live = [place for place in guessed if place not in reasons]
    for place, pattern in patterns.items():
        if pattern == "constant" and _is_dead_electrode(channels, place, live):
            del reasons[place]
    return reasons


def _slow(channels: Sequence[Channel], places: list[int]) -> list[int]:
    """Forces, angles and switches beside raw EMG. One noisy channel among envelopes is no such case."""
    rough = {place: roughness(channels[place].samples) for place in places}
    raw = [value for value in rough.values() if value >= _RAW_ROUGHNESS]
    if not raw:
        return []
    slow = [place for place in places if 0 < rough[place] < _SLOW_SHARE * np.median(raw)]
    if len(raw) > len(places) / 2:
        return slow
    signed = [place for place in slow if np.mean(channels[place].samples < 0) > 0.1]
    return signed if len(raw) > 1 or len(places) == 2 else []


def _is_dead_electrode(channels: Sequence[Channel], place: int, live: list[int]) -> bool:
    """A flat channel that has a side, or is numbered between live ones: 3 among 1, 2 and 4."""
    label = channels[place].label
    alike = [other for other in live if words(channels[other].label) == words(label)]
    return bool(stated_side(label)) or (bool(alike) and alike[0] < place < alike[-1])


def says_emg(text: str) -> bool:
    return any(word in EMG_WORDS or "emg" in word for word in words(text))


def _is_unnamed(label: str) -> bool:
    return all(word in FILLER_WORDS or len(word) == 1 for word in words(label))


def _own_role(channel: Channel, is_named: bool, emg_labels_exist: bool) -> Role | None:
    """The role that the channel's own label, unit and description show, if any."""
    if channel.role != "other":
        return channel.role
    by_unit = role_from_unit(channel.unit)
    if role := certain_role(channel.label):
        return by_unit if by_unit and role != "other" else role
    if says_emg(channel.label) and by_unit != "kinematic":
        return "emg"
    described_as_emg = says_emg(channel.description)
    if role := by_unit or (None if described_as_emg else certain_role(channel.description)):
        return role
    if is_named:
        return "emg"
    if role := likely_role(channel.label):
        return role
    if described_as_emg:
        # Beside channels that are labelled EMG, bare numbers are the spare inputs of an analog board.
        on_board = bool(words(channel.description) & {"analog", "voltage"})
        return "other" if emg_labels_exist and on_board and _is_unnamed(channel.label) else "emg"
    return likely_role(channel.description)


def _among_emg(channels: Sequence[Channel], roles: list[Role | None]) -> list[int]:
    """A muscle that the dictionary lacks sits among the others and is recorded like them."""
    stated = [place for place, role in enumerate(roles) if role == "emg"]
    emg = set(stated)
    forwards = [(place, place - 1) for place in range(1, len(roles))]
    for place, beside in forwards + [(before, place) for place, before in reversed(forwards)]:
        if roles[place] is None and place not in emg and beside in emg:
            enclosed = stated[0] < place < stated[-1] and bool(channels[place].label)
            if _recorded_alike(channels[place], channels[beside], enclosed):
                emg.add(place)
    return sorted(emg.difference(stated))


def _recorded_alike(channel: Channel, emg: Channel, enclosed: bool) -> bool:
    if (channel.unit, channel.rate_hz) != (emg.unit, emg.rate_hz):
        return False
    if _is_unnamed(channel.label) and not enclosed:
        return False
    return roughness(channel.samples) >= roughness(emg.samples) / 4
