"""The source of events and its settings, which `events` and `analyse` share."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..analysis.errors import InputError
from ..analysis.recipe import Events
from ..analysis.recording import Recording, Side
from ..analysis.segmentation.detection import SOURCE_NAMES, Detection, find_events
from ..analysis.segmentation.signals import SIDES
from .common import quoted

_SETTINGS = (
    ("--signal", "signal", ("velocity", "switches", "trigger")),
    ("--threshold", "threshold", ("plates", "velocity", "switches", "trigger")),
    ("--invert", "inverted", ("switches", "trigger")),
    ("--window", "window_s", ("windows",)),
    ("--foot", "sides", ("plates", "switches")),
    ("--estimate", "estimate", ("plates",)),
)


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < 1e6:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number above 0, not “{text}”")


def _foot(text: str) -> tuple[str, Side]:
    label, _, named = text.rpartition("=")
    for side in SIDES:
        if label and named.lower() == side:
            return label, side
    raise argparse.ArgumentTypeError(
        f"expected a plate or switch and a side, such as “Plate 1=left”, not “{text}”"
    )


def add_event_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--from", dest="source", choices=list(SOURCE_NAMES), help="the source; by default the best available"
    )
    parser.add_argument(
        "--with", dest="other", type=Path, metavar="FILE", help="its forces or markers, on the same clock"
    )
    group = parser.add_argument_group("settings of the source given with --from")
    group.add_argument("--signal", default="", metavar="LABEL", help="the channel or marker to follow")
    group.add_argument("--threshold", type=_positive, help="newtons for plates, otherwise per cent")
    group.add_argument("--invert", action="store_true", help="the switch or trigger reads low when on")
    group.add_argument(
        "--window", type=_positive, default=1.0, metavar="S", help="the length of fixed windows"
    )
    group.add_argument(
        "--foot",
        type=_foot,
        action="append",
        default=[],
        metavar="PLATE=SIDE",
        help="the foot on a plate or switch",
    )
    group.add_argument("--estimate", action="store_true", help="add the foot strikes just off the plates")


def wanted_detection(options: argparse.Namespace) -> Detection | None:
    """None if no source is named. Raises InputError for a setting that the source does not have."""
    detection = Detection(
        signal=options.signal,
        threshold=options.threshold,
        inverted=options.invert,
        window_s=options.window,
        sides=tuple(options.foot),
        estimate=options.estimate,
    )
    if not options.source:
        if detection != Detection():
            raise InputError("These settings belong to one source of events.", "", "Name it with --from.")
        return None
    for flag, field, sources in _SETTINGS:
        if getattr(detection, field) != getattr(Detection(), field) and options.source not in sources:
            remedy = f"Use it with --from {' or '.join(sources)}."
            raise InputError(f"{flag} does not apply to --from {options.source}.", "", remedy)
    if options.source != "plates" and (options.threshold or 0) >= 100:
        raise InputError("This threshold is a percentage.", "", "Give a number below 100.")
    return replace(detection, source=options.source)


def check_sensors(recording: Recording, detection: Detection, settings: Events) -> None:
    """Raises InputError if --foot names a plate or switch that the recording lacks."""
    if detection.sides:
        sensors = find_events(recording, detection, settings).sensors
        if unknown := [label for label, _ in detection.sides if label not in sensors]:
            cause = f"Those in use: {', '.join(sensors) or 'none'}."
            raise InputError(f"{recording.name} has no plate or switch “{unknown[0]}”.", cause)


def flags_for(detection: Detection) -> str:
    """What to type for this source."""
    flags = [f"--from {detection.source}"]
    flags += [f"--signal {quoted(detection.signal)}"] if detection.signal else []
    flags += [f"--window {detection.window_s:g}"] if detection.source == "windows" else []
    flags += [f"--foot {quoted(f'{sensor}={side}')}" for sensor, side in detection.sides]
    return " ".join([*flags, "--estimate"] if detection.estimate else flags)
