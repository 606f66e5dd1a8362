"""The options of `analyse` that answer what the window asks about channels."""

import argparse
import re
from collections.abc import Sequence

from ..analysis.errors import InputError
from ..analysis.muscles import all_muscles, muscle_name
from ..analysis.recording import Side
from ..analysis.segmentation.signals import SIDES
from ..analysis.words import listed
from ..project.study import Trial
from ..workflow.open_questions.remedies import OpenQuestion, Remedy
from .common import quoted
from .event_options import flags_for


def _side(text: str) -> tuple[str, Side]:
    label, _, named = text.rpartition("=")
    for side in SIDES:
        if label and named.lower() == side:
            return label, side
    raise argparse.ArgumentTypeError(f"expected a channel and a side, such as “EMG 1=left”, not “{text}”")


def _muscle(text: str) -> tuple[str, str]:
    label, _, named = text.rpartition("=")
    for muscle in all_muscles():
        if label and named.casefold() in (muscle, muscle_name(muscle).casefold()):
            return label, muscle
    raise argparse.ArgumentTypeError(f"expected a channel and a muscle, such as “EMG 1=soleus”, not “{text}”")


def add_channel_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "channels; each option can be repeated, and * in a label matches anything"
    )
    for flag, kind, shape, words in (
        ("--side", _side, "LABEL=SIDE", "left or right"),
        ("--muscle", _muscle, "LABEL=MUSCLE", "its name, such as tibialis_anterior"),
        ("--leave-out", str, "LABEL", "analyse without it"),
        ("--put-back", str, "LABEL", "use it although it fails the electrode check"),
    ):
        group.add_argument(flag, type=kind, action="append", default=[], metavar=shape, help=words)


def channel_remedy(trials: Sequence[Trial], options: argparse.Namespace) -> Remedy:
    """The options, by channel key. Raises InputError for a label that no trial's EMG has."""
    keys = list(dict.fromkeys(channel.key for trial in trials for channel in trial.emg))

    def matching(label: str) -> list[str]:
        pattern = re.compile(".*".join(map(re.escape, label.split("*"))), re.IGNORECASE)
        if found := [label] if label in keys else list(filter(pattern.fullmatch, keys)):
            return found
        raise InputError(f"No EMG channel is called “{label}”.", f"There are {listed(keys, 40)}.")

    uses = [(label, False) for label in options.leave_out] + [(label, True) for label in options.put_back]
    return Remedy(
        sides=tuple((key, side) for label, side in options.side for key in matching(label)),
        muscles=tuple((key, muscle) for label, muscle in options.muscle for key in matching(label)),
        use=tuple((key, use) for label, use in uses for key in matching(label)),
    )


def _flags(remedy: Remedy) -> str:
    flags = [flags_for(remedy.detection)] if remedy.detection else []
    flags += [f"--muscle {quoted(f'{key}={muscle}')}" for key, muscle in remedy.muscles if muscle]
    return " ".join(flags + [f"--leave-out {quoted(key)}" for key, _ in remedy.use])


def with_options_to_type(question: OpenQuestion) -> str:
    """The question, and under it the options that answer it."""
    if question.topic == "sides":
        example = quoted(f"{question.channels[0]}=left")
        return f"{question.headline} They were analysed together. Give each its side, as in --side {example}."
    options = {_flags(one): one.text if one.detection else "" for one in question.remedies if _flags(one)}
    if question.topic == "cycles":
        options["--events FILE"] = "A table of its events"
    width = max(map(len, options))
    lines = (f"  {flags:{width}}  {words}".rstrip() for flags, words in options.items())
    return "\n".join([f"{question.headline} {question.detail}", *lines])
