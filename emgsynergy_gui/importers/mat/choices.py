"""The ways in which a MAT file's arrays can be taken as signals."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ...analysis.dates import natural_key
from ...analysis.muscles.words import SIDE_WORDS, words
from ...analysis.recording import Array
from ..event_names import named_event, side_in
from .variables import RATE, TIME, Variables, is_clock, is_text, letters, shown, split

_FEWEST_SAMPLES = 20
_SHORTEST_EPOCH = 100  # samples, on an axis that is not the longest
_BLOCK_WORD = "(?:block|trial|epoch|segment|sweep|run|rep|repetition|stride|cycle)s?"
_BLOCK_NUMBER = re.compile(rf"(?i)(?P<stem>(?<![a-z])(?:data|emg)?{_BLOCK_WORD})(?:_?\d+|\(\d+\))")
_ELEMENT_NUMBER = re.compile(r"(?P<stem>)\(\d+\)")


@dataclass(frozen=True)
class SignalArray:
    """One matrix, vectors that belong together, a 3-D array of epochs, or a series of blocks."""

    name: str
    blocks: tuple[tuple[str, ...], ...]  # the variables of each recording
    axes: tuple[int, ...] = ()  # of a 3-D array: those of its epochs, samples and channels
    part_of: str = ""  # the name of the choice that takes this one in, and is offered in its place

    @property
    def members(self) -> tuple[str, ...]:
        return self.blocks[0]

    @property
    def variables(self) -> set[str]:
        return {member for block in self.blocks for member in block}


def tables(value: Array, choice: SignalArray, in_rows: bool | None) -> Array:
    """Epochs × samples × channels."""
    value = value.squeeze()
    if choice.axes:
        return value.transpose(choice.axes)
    if value.ndim == 1:
        return value[None, :, None]
    in_rows = len(value) < value.shape[1] if in_rows is None else in_rows
    return (value.T if in_rows else value)[None]


def find_choices(variables: Variables) -> list[SignalArray]:
    matrices, stacks, vectors = [], [], defaultdict(list)
    for name, value in variables.arrays.items():
        if not _may_be_samples(name, value):
            continue
        dimensions = value.squeeze().ndim
        if dimensions == 3:
            stacks += _epoch_layouts(variables, name)
        elif dimensions == 2:
            matrices.append(SignalArray(shown(name), ((name,),)))
        elif dimensions == 1 and not is_clock(value.ravel()):
            vectors[split(name)[0], value.size].append(name)
    choices = _with_sides_joined(variables, matrices + _side_by_side(variables, vectors))
    return _with_series(variables, choices) + stacks


def _may_be_samples(name: str, value: Array) -> bool:
    leaf = split(name)[1]
    if is_text(value) or max(value.shape, default=0) < _FEWEST_SAMPLES:
        return False
    bare = letters(leaf).replace("emg", "")
    # A column "SF" or "SR" may be a muscle, but then it varies.
    if TIME.fullmatch(bare) or (RATE.fullmatch(bare) and len(np.unique(value)) < _FEWEST_SAMPLES):
        return False
    return not (named_event(leaf, 0).kind.startswith("foot") and np.all(np.diff(value.ravel()) > 0))


def _side_by_side(variables: Variables, vectors: dict[tuple[str, int], list[str]]) -> list[SignalArray]:
    """Vectors are channels: the fields of one structure, or one field of several structures."""
    groups: dict[tuple[str, int], list[str]] = defaultdict(list)
    for (parent, size), names in vectors.items():
        (outer, own), leaf = split(parent), split(names[0])[1]
        if all(_BLOCK_NUMBER.search(split(name)[1]) for name in names) or (
            len(names) == 1 and _BLOCK_NUMBER.search(own)
        ):
            groups |= {(name, size): [name] for name in names}  # trials of one channel
        elif len(names) > 1 or not parent or leaf.endswith(")"):
            groups[f"{parent}.*".lstrip("."), size] = names
        else:
            groups[f"{outer}.*.{leaf}".lstrip("."), 0] += names
    titles = [title for title, _ in groups]
    choices = []
    for (title, size), names in groups.items():
        title = f"{title} ({size} samples)" if titles.count(title) > 1 else title
        if len({re.sub(r"\d+", "", name) for name in names}) == 1:
            names = sorted(names, key=natural_key)  # a file may list ch10 before ch2
        choices.append(SignalArray(shown(title if len(names) > 1 else names[0]), (tuple(names),)))
    return choices


def _epoch_layouts(variables: Variables, name: str) -> list[SignalArray]:
    """Each reading of a 3-D array's axes that the variables beside it allow."""
    shape = variables.arrays[name].squeeze().shape
    layouts = [axes for axes in permutations(range(3)) if shape[axes[1]] >= min(max(shape), _SHORTEST_EPOCH)]
    for axis, counts in ((2, variables.channel_counts(name)), (1, variables.sample_counts(name))):
        layouts = [axes for axes in layouts if shape[axes[axis]] in counts] or layouts
    # The usual layouts have the epochs last.
    layouts.sort(key=lambda axes: (-shape[axes[1]], -axes[0]))
    if len(layouts) == 1:
        return [SignalArray(shown(name), ((name,),), layouts[0])]
    titles = ("epochs", "samples", "channels")
    return [
        SignalArray(f"{shown(name)} as {'-'.join(titles[axes.index(n)] for n in range(3))}", ((name,),), axes)
        for axes in layouts
    ]


def _shape(variables: Variables, choice: SignalArray) -> tuple[int, int]:
    shapes = [tables(variables.arrays[member], choice, None).shape for member in choice.members]
    return shapes[0][1], sum(shape[2] for shape in shapes)


def _with_sides_joined(variables: Variables, choices: list[SignalArray]) -> list[SignalArray]:
    """Also emg_left with emg_right, if equally long. They may be two trials, so all are offered."""
    pairs = defaultdict(list)
    for choice in choices:
        if side_in(choice.name):
            rest = frozenset(words(choice.name)) - {*SIDE_WORDS, "l", "r"}
            pairs[rest, tuple(re.findall(r"\d+", choice.name)), _shape(variables, choice)[0]].append(choice)
    joined = [
        SignalArray(" + ".join(choice.name for choice in pair), (pair[0].members + pair[1].members,))
        for pair in pairs.values()
        if len(pair) == len({side_in(choice.name) for choice in pair}) == 2
    ]
    return joined + choices


def _with_series(variables: Variables, choices: list[SignalArray]) -> list[SignalArray]:
    """Also "trial(*).emg" for trial(1).emg, trial(2).emg… Unless named as trials, they may be people."""
    series: dict[tuple[str, int, bool], list[SignalArray]] = defaultdict(list)
    for choice in choices:
        name = re.sub(r" \(\d+ samples\)$", "", choice.name)
        are_trials = bool(_BLOCK_NUMBER.search(name))
        numbers = list((_BLOCK_NUMBER if are_trials else _ELEMENT_NUMBER).finditer(name))
        if numbers:
            last = numbers[-1]
            title = f"{name[: last.start()]}{last['stem']}(*){name[last.end() :]}"
            series[title, 0 if are_trials else _shape(variables, choice)[1], are_trials].append(choice)
    found: list[SignalArray] = []
    taken_in: dict[SignalArray, str] = {}
    for (title, _, are_trials), parts in series.items():
        if len(parts) > 1 and all(title != other.name for other in found):
            parts.sort(key=lambda part: natural_key(part.name))
            found.append(SignalArray(title, tuple(part.members for part in parts)))
            taken_in |= dict.fromkeys(parts if are_trials else (), title)
    return found + [SignalArray(c.name, c.blocks, part_of=taken_in.get(c, "")) for c in choices]
