"""Which of a MAT file's arrays is the EMG: the one that plainly is, or else the one that the user picks."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ...analysis.errors import InputError
from ...analysis.muscles import names_muscle
from ...analysis.muscles.channel_roles import says_emg
from ...analysis.muscles.roles import certain_role, likely_role
from ...analysis.muscles.sample_patterns import sample_pattern
from ...analysis.words import counted, listed
from ..options import ArrayOption, NeedsAnswer, ReadOptions, RowsPreview
from .choices import SignalArray, find_choices, tables
from .variables import Variables, is_text, shown, split

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 8, 32
_COLUMNS_TO_JUDGE = 16
_NOT_EMG = re.compile(r"(?i)force|grf|marker|trajector|kinemat|angle|accel|gyro|glove|rigidbod|skeleton")


@dataclass(frozen=True)
class _Candidate:
    choice: SignalArray
    recordings: int
    samples: int
    channels: int
    is_signal: bool  # some column is no clock, code or constant
    called_emg: bool
    called_other: bool

    @property
    def size(self) -> int:
        return self.recordings * self.samples * self.channels

    @property
    def description(self) -> str:
        shape = f"{self.samples:,} samples × {counted(self.channels, 'channel')}"
        return shape if self.recordings == 1 else f"{self.recordings} trials of {shape}"


def choose(file: str, variables: Variables, options: ReadOptions) -> tuple[SignalArray, list[str]]:
    """The EMG, and warnings about what else the file holds."""
    choices = find_choices(variables)
    unread = listed(map(shown, variables.unread), 5)
    if not choices:
        raise InputError(
            f"{file} holds no signals that can be read.",
            "No variable is a table, or an array of samples with up to three dimensions."
            + (f" These are of a kind that cannot be read: {unread}." if unread else ""),
            "In MATLAB, save the EMG as a matrix or a table, with its sampling rate as fs.",
        )
    notes = [f"These variables are of a kind that cannot be read: {unread}."] if unread else []
    wanted = options.variable
    for title in (wanted, f"{wanted}.*"):  # a table goes by its own name too
        if picked := [choice for choice in choices if choice.name == title]:
            return picked[0], notes
    candidates = [_judged(variables, choice, options) for choice in choices if not choice.part_of]
    if wanted is None and (plain := _plainly_emg(candidates)):
        return plain.choice, notes + _passed_over(variables, plain, candidates)
    candidates.sort(key=lambda c: (c.is_signal, c.called_emg, not c.called_other, c.size), reverse=True)
    names = [candidate.choice.name for candidate in candidates]
    one_array = len({candidate.choice.blocks for candidate in candidates}) == 1
    headline, cause = f"{file} holds several variables.", f"These could be the EMG: {listed(names, 8)}."
    remedy = "Choose the variable that holds the EMG (on the command line: --variable NAME)."
    if wanted is not None:
        headline = f"{file} has no signals named {wanted}."
    elif one_array:
        array = candidates[0].choice.members[0]
        size = " × ".join(f"{length:,}" for length in variables.arrays[array].shape)
        headline = f"{file} does not say which axis holds the channels."
        cause = f"Its variable {shown(array)} is {size}, and nothing beside it counts the channels."
        flags = " or ".join(f'--variable "{name}"' for name in names)
        remedy = f"Choose the layout (on the command line: {flags})."
    raise NeedsAnswer(
        headline,
        cause,
        remedy,
        topic="variable",
        guess=replace(options, variable=names[0]),
        variables=tuple(ArrayOption(c.choice.name, c.description) for c in candidates),
        preview=preview(variables, candidates[0].choice, options),
    )


def _judged(variables: Variables, choice: SignalArray, options: ReadOptions) -> _Candidate:
    arrays = [tables(variables.arrays[member], choice, options.channels_in_rows) for member in choice.members]
    channels = sum(array.shape[2] for array in arrays)
    columns = [column for array in arrays for column in array[0].T]
    some = columns[:: -(-len(columns) // _COLUMNS_TO_JUDGE)]
    # Names further out may be those of another array.
    lists = variables.label_lists(choice.members[0], own_only=True)
    labels = [
        label for each in lists if len(each) in (channels, len(columns) // len(arrays)) for label in each
    ]
    labels += [split(member)[1] for member in choice.members] if len(arrays) > 1 else []
    leaf = split(choice.members[0])[1]
    other = bool(_NOT_EMG.search(choice.name)) or (
        len(arrays) == 1 and bool(certain_role(leaf) or likely_role(leaf) == "other") and "trial" not in leaf
    )
    by_labels = not other and any(says_emg(label) or names_muscle(label) for label in labels[:64])
    return _Candidate(
        choice,
        len(choice.blocks) * len(arrays[0]),
        max(array.shape[1] for array in arrays),
        channels,
        any(sample_pattern(column.astype(float)) == "signal" for column in some),
        by_labels or says_emg(leaf) or (says_emg(choice.name) and not other),
        other,
    )


def _plainly_emg(candidates: list[_Candidate]) -> _Candidate | None:
    live = [candidate for candidate in candidates if candidate.is_signal] or candidates
    if len(live) == 1:
        return live[0]
    # A few values for each channel, such as gains, are no rival to a recording.
    longest = max(candidate.samples for candidate in live)
    live = [candidate for candidate in live if candidate.samples >= min(100, longest / 20)]
    named = [candidate for candidate in live if candidate.called_emg]
    unnamed = [candidate for candidate in live if not (candidate.called_emg or candidate.called_other)]
    if len(named) == 1 and all(other.size < named[0].size for other in unnamed):
        return named[0]
    return unnamed[0] if len(unnamed) == 1 and not named else None


def _passed_over(variables: Variables, chosen: _Candidate, candidates: list[_Candidate]) -> list[str]:
    used = chosen.choice.variables
    others = {
        other.choice.name.partition(" as ")[0]: other.size
        for other in candidates
        if (other.is_signal or other.size > chosen.size) and used.isdisjoint(other.choice.variables)
    }
    others |= {
        shown(name): value.size
        for name, value in variables.arrays.items()
        if not is_text(value) and value.squeeze().ndim > 3
    }
    names = [
        f"{name} (which is larger)" if others[name] > chosen.size else name
        for name in sorted(others, key=lambda name: -others[name])
    ]
    return [f"The EMG was read from {chosen.choice.name}. Not read: {listed(names, 5)}."] if names else []


def preview(variables: Variables, choice: SignalArray, options: ReadOptions) -> RowsPreview:
    parts = [
        tables(variables.arrays[member], choice, options.channels_in_rows)[0, :_PREVIEW_ROWS]
        for member in choice.members
    ]
    rows = np.hstack([part[: min(map(len, parts))] for part in parts])[:, :_PREVIEW_COLUMNS]
    one_each = 1 < len(parts) == sum(part.shape[1] for part in parts)
    names = [shown(choice.members[n]) if one_each else str(n + 1) for n in range(rows.shape[1])]
    return RowsPreview(tuple(names), tuple(tuple(f"{x:.5g}" for x in row) for row in rows))
