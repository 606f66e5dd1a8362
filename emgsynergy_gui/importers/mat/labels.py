"""The names and sides of a MAT file's channels."""

import re
from dataclasses import replace

from ...analysis.muscles import names_muscle, recognise
from ...analysis.muscles.channel_roles import says_emg
from ...analysis.muscles.sample_patterns import sample_pattern
from ...analysis.recording import Array, Channel
from ...analysis.words import counted, listed
from ..event_names import side_in
from .variables import Variables, shown, split


def column_labels(variables: Variables, name: str, table: Array, skip: int) -> tuple[list[str], str]:
    """A label for each column of a matrix, and any warning. The first `skip` columns hold times."""
    count = table.shape[1] - skip
    lists = variables.label_lists(name)
    # One text may list them all, as in "TA, SOL, GM".
    lists += [re.split(r"\s*[,;\t]\s*", each[0]) for each in lists if len(each) == 1]
    for labels in lists:
        if len(labels) in (count, count + skip):
            labels = [""] * (count + skip - len(labels)) + labels
            return [label or f"Column {place + 1}" for place, label in enumerate(labels)], ""
    unnamed = [""] * skip + [f"{shown(split(name)[1])} {number + 1}" for number in range(count)]
    labels = next((each for each in lists if len(each) > 1 and any(map(_is_channel_name, each))), [])
    if not labels:
        return unnamed, _unused(next((each for each in lists if len(each) > 1), []), count)
    if len(labels) > count:
        return unnamed, _unused(labels, count)
    places = [p for p in range(skip, count + skip) if sample_pattern(table[:, p].astype(float)) == "signal"]
    if len(places) != len(labels):
        # A flat column may be a dead electrode, and keeps its place. A leading clock does not.
        first = next((p for p in range(skip, count + skip - len(labels)) if not _counts(table[:, p])), None)
        first = count + skip - len(labels) if first is None else first
        places = list(range(first, first + len(labels)))
    named = dict(zip(places, labels, strict=True))
    warning = (
        f"The file has {len(labels)} names for {count + skip} columns. They were given to columns "
        f"{listed([str(place + 1) for place in places], 12)}. Check that this is right."
    )
    return [named.get(place, f"Column {place + 1}") for place in range(count + skip)], warning


def _counts(column: Array) -> bool:
    return sample_pattern(column.astype(float)) in ("counter", "clock")


def _is_channel_name(text: str) -> bool:
    return names_muscle(text) or says_emg(text)


def _unused(labels: list[str], count: int) -> str:
    if not labels:
        return ""
    return (
        f"The file's {len(labels)} names ({listed(labels, 4)}) were not used, "
        f"since it has {counted(count, 'channel')}."
    )


def vector_labels(variables: Variables, members: tuple[str, ...]) -> tuple[list[str], str]:
    """A label for each of the vectors that make up a recording, and any warning."""
    parents, leaves = zip(*(map(shown, split(member)) for member in members), strict=True)
    if len(members) > 1 and len(set(parents)) == len(members):
        # Each channel is a structure of its own, which may hold its name.
        own = [_single(variables.label_lists(member, own_only=True)) for member in members]
        return [(found or [split(parent)[1]])[0] for found, parent in zip(own, parents, strict=True)], ""
    if any(map(names_muscle, leaves)):
        return list(leaves), ""
    lists = variables.label_lists(members[0])
    if len(members) == 1:
        # A lone "name" or "title" may be the person's or the trial's.
        stated = [text for text in _single(lists) if _is_channel_name(text)]
        settings = variables.settings(members[0])
        stated += [text for key, text in settings if re.fullmatch("(?i)label|muscle", key) and text.strip()]
        return stated[:1] or list(leaves), ""
    numbered = len({re.sub(r"\d+", "", leaf) for leaf in leaves}) == 1
    fitting = next((each for each in lists if len(each) == len(members)), None)
    if numbered and fitting:
        return fitting, ""
    unused = next((each for each in lists if len(each) > 1 and set(each) != set(leaves)), [])
    return list(leaves), _unused(unused, len(members)) if numbered else ""


def _single(lists: list[list[str]]) -> list[str]:
    return [each[0] for each in lists if len(each) == 1 and each[0]]


def with_sides(variables: Variables, groups: list[tuple[str, list[Channel]]]) -> tuple[list[Channel], str]:
    """The channels of each variable, with the sides that the file gives apart from their labels."""
    channels = [channel for _, own in groups for channel in own]
    stated = variables.sides(groups[0][0], len(channels))
    if len(stated) == len(channels):
        return [replace(c, side=side_in(text)) for c, text in zip(channels, stated, strict=True)], ""
    sides, note = [], ""
    for name, own in groups:
        texts = variables.sides(name, 1)
        # A vector's own name is its label, and is read as one.
        side = side_in(texts[0] if texts else split(name)[0] if len(own) == 1 else name)
        sides += [side] * len(own)
        if side and texts:  # it may be the affected or the dominant side
            note = f"The file gives one side, {side}, which was taken for every channel."
    if not any(sides) or any(channel.side for channel in recognise(channels)):
        return channels, ""
    sided = [replace(channel, side=side) for channel, side in zip(channels, sides, strict=True)]
    return sided, note if len(set(sides)) == 1 else ""
