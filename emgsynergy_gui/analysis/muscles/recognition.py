"""Role, muscle and side for all the channels of one recording, each read in the light of the others."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..recording import Channel, Role, Side
from ..words import listed
from .channel_roles import channel_roles, is_test_ramp
from .dictionary import dictionary, muscle_parts, muscle_region
from .labels import LabelReading, readings, shared_noise
from .words import stated_side, words

# Left and right in French, Spanish, Italian and Portuguese. They count only where labels pair up by them.
_OTHER_SIDE_LETTERS = ("gd", "id", "sd", "ed")


@dataclass(frozen=True)
class _Meaning:
    muscles: tuple[str, ...] = ()
    side: Side | None = None
    doubted: bool = False  # no other label may settle it


def recognise(channels: Iterable[Channel]) -> tuple[Channel, ...]:
    """Fill in role, muscle, side and candidates. What a reader has already set is kept.

    A label with several meanings gets no muscle, and its `candidates` list them, likeliest first.
    """
    return recognise_with_notes(channels)[0]


def recognise_with_notes(
    channels: Iterable[Channel], *, emg_is_stated: bool = False
) -> tuple[tuple[Channel, ...], list[str]]:
    """As `recognise`, with sentences on the channels whose samples or unit kept them from being EMG.

    With `emg_is_stated`, the file says which channels are EMG, and no other becomes so.
    """
    channels = tuple(channels)
    labels = [channel.label for channel in channels]
    letters, noise = _side_letters(labels), shared_noise(labels)
    by_label = [readings(label, letters, noise) for label in labels]
    by_description = [_described(channel.description, letters) for channel in channels]
    named = [bool(label or description) for label, description in zip(by_label, by_description, strict=True)]
    roles, reasons = channel_roles(channels, named)
    if emg_is_stated:
        unstated = [place for place, channel in enumerate(channels) if channel.role != "emg"]
        for place in unstated:
            roles[place] = "other" if roles[place] == "emg" else roles[place]
            reasons.pop(place, None)

    def meanings(found: list[tuple[LabelReading, ...]]) -> list[_Meaning]:
        return _settle([each if role == "emg" else () for each, role in zip(found, roles, strict=True)])

    combined = list(map(_combine, channels, meanings(by_label), meanings(by_description)))
    combined = _with_mirrored_sides(labels, _doubted(labels, combined))
    certain = [meaning for meaning in combined if len(meaning.muscles) == 1]
    filled = tuple(
        _filled(channel, role, _in_context(meaning, certain))
        for channel, role, meaning in zip(channels, roles, combined, strict=True)
    )
    left_out = defaultdict(list)
    for place, reason in sorted(reasons.items()):
        left_out[reason].append(channels[place].key or channels[place].label)
    notes = [f"Not taken as EMG ({why}): {listed(names, 5)}." for why, names in left_out.items()]
    if ramps := [channel.key or channel.label for channel in filled if is_test_ramp(channel)]:
        notes.append(f"Labelled EMG, but the values only count up or down: {listed(ramps, 5)}.")
    return filled, notes


def names_muscle(text: str) -> bool:
    return bool(readings(text, strict=True))


def _described(description: str, letters: str) -> tuple[LabelReading, ...]:
    """Vicon writes the device, a dash, and then the name that the lab gave."""
    whole = readings(description, letters, strict=True)
    return whole or readings(description.rpartition(" - ")[2], letters, strict=True)


def _doubted(labels: list[str], meanings: list[_Meaning]) -> list[_Meaning]:
    """ "PT" is pronator teres, but among leg muscles alone it is asked."""
    found = list(meanings)
    for place, (label, meaning) in enumerate(zip(labels, meanings, strict=True)):
        for code, muscle in dictionary()["other_limb"].items() if len(meaning.muscles) == 1 else ():
            if any(re.fullmatch(f"[lr]?{code}[lr]?", word, re.I) for word in words(label)):
                others = {m.muscles[0] for m in meanings if len(m.muscles) == 1} - {meaning.muscles[0]}
                limbs = [region for region in map(muscle_region, others) if region != "trunk"]
                if len(limbs) >= 3 and set(limbs) == {muscle_region(muscle)}:
                    found[place] = replace(meaning, muscles=(muscle, *meaning.muscles), doubted=True)
    if any(words(label) & {"ext", "jum"} for label in labels):
        # Beside VastExt or JumInt, VastInt is more likely the French "interne" than "intermedius".
        for place, (label, meaning) in enumerate(zip(labels, meanings, strict=True)):
            if meaning.muscles == ("vastus_intermedius",) and re.search("(?i)int(?!e)", label):
                found[place] = replace(meaning, muscles=("vastus_medialis", *meaning.muscles), doubted=True)
    return found


def _with_mirrored_sides(labels: list[str], meanings: list[_Meaning]) -> list[_Meaning]:
    """An unknown name has a side if its mirror image is there too: L3 beside R3, or LXY beside RXY."""
    present = {label.upper() for label in labels}

    def side_of(label: str) -> Side | None:
        for letter in re.finditer(r"(?<![A-Z])[LR]|[LR](?![A-Z])", label if len(label) > 1 else ""):
            if {f"{label[: letter.start()]}{each}{label[letter.end() :]}" for each in "LR"} <= present:
                return "left" if letter[0] == "L" else "right"
        return None

    return [
        meaning if meaning.muscles or meaning.side else replace(meaning, side=side_of(label.upper()))
        for label, meaning in zip(labels, meanings, strict=True)
    ]


def _filled(channel: Channel, role: Role, meaning: _Meaning) -> Channel:
    muscle = channel.muscle or (meaning.muscles[0] if len(meaning.muscles) == 1 else None)
    candidates = () if muscle else meaning.muscles
    return replace(
        channel, role=role, muscle=muscle, side=channel.side or meaning.side, candidates=candidates
    )


def _side_letters(labels: list[str]) -> str:
    known = {label.lower() for label in labels}
    for left, right in map(tuple, _OTHER_SIDE_LETTERS):
        first = sum(label.startswith(left) and right + label[1:] in known for label in known if label[2:])
        last = sum(label.endswith(left) and label[:-1] + right in known for label in known if label[2:])
        if max(first, last) >= 2:
            return left + right
    return ""


def _settle(found: list[tuple[LabelReading, ...]]) -> list[_Meaning]:
    """Choose among each label's readings by the way that the plain labels write their side."""
    plain = [each[0] for each in found if len({reading.side for reading in each}) == 1]
    styles = Counter(reading.style for reading in plain)
    right = {reading.muscles for reading in plain if reading.side == "right"}

    def choose(options: tuple[LabelReading, ...]) -> _Meaning:
        def support(reading: LabelReading) -> tuple[bool, int, int, bool]:
            has_twin = reading.side == "left" and reading.muscles in right and reading.style in styles
            stands_apart = not styles and reading.style in ("before", "after")
            return has_twin, styles[reading.style], -reading.cuts, stands_apart

        most = max(map(support, options), default=None)
        best = [reading for reading in options if support(reading) == most]
        sides = {reading.side for reading in best}
        muscles = tuple(dict.fromkeys(muscle for reading in best for muscle in reading.muscles))
        return _Meaning(muscles, sides.pop() if len(sides) == 1 else None)

    return [choose(options) for options in found]


def _combine(channel: Channel, label: _Meaning, description: _Meaning) -> _Meaning:
    """A description may narrow what the label says. Where the two disagree, neither is believed."""
    sides = {
        label.side if label.muscles else stated_side(channel.label),
        description.side if description.muscles else stated_side(channel.description),
    } - {None}

    def within(narrow: _Meaning, wide: _Meaning) -> tuple[str, ...]:
        covered = {part for muscle in wide.muscles for part in (muscle, *muscle_parts(muscle))}
        return tuple(muscle for muscle in narrow.muscles if muscle in covered)

    muscles = within(description, label) or within(label, description) or label.muscles + description.muscles
    return _Meaning(muscles, sides.pop() if len(sides) == 1 else None)


def _in_context(meaning: _Meaning, certain: list[_Meaning]) -> _Meaning:
    """Rank an ambiguous name's muscles.

    The limb may settle it ("Rectus" among leg muscles), or the presence of its only rival ("FL" beside "PL").
    """
    if len(meaning.muscles) < 2 or meaning.doubted:
        return meaning
    regions = Counter(muscle_region(muscle) for muscle in {other.muscles[0] for other in certain})
    taken = {other.muscles[0] for other in certain if other.side == meaning.side}
    ranked = sorted(meaning.muscles, key=lambda muscle: (-regions[muscle_region(muscle)], muscle in taken))
    nearby = [muscle for muscle in ranked if muscle_region(muscle) in regions]
    is_code = list(meaning.muscles) in dictionary()["ambiguous"].values()
    one_limb = len(regions) == 1 and regions.total() >= 3
    same_name = len({muscle.split("_")[0] for muscle in ranked}) == 1
    if one_limb and same_name and len(nearby) == 1 and nearby[0] not in taken:
        return _Meaning((nearby[0],), meaning.side)
    if len(ranked) == len(nearby) == 2 and ranked[0] not in taken and ranked[1] in taken and is_code:
        return _Meaning((ranked[0],), meaning.side)
    return _Meaning(tuple(ranked), meaning.side)
