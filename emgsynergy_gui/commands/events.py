"""Detect foot strikes and foot-offs, or movement onsets and ends, in a recording."""

import argparse
from pathlib import Path

from ..analysis.recipe import Events
from ..analysis.segmentation.cycles import cycles_from_events
from ..analysis.segmentation.detection import (
    detect,
    segment,
)
from ..analysis.segmentation.signals import counted
from ..importers.merge import merge_recordings
from ..importers.registry import read_recording
from ..project.recipes import find_recipe
from ..workflow.open_questions.cycles import working_sources
from .common import add_json_option, add_reading_options, print_json, read_options
from .event_options import add_event_options, check_sensors, flags_for, wanted_detection


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    add_event_options(parser)
    parser.add_argument(
        "--recipe", metavar="NAME|FILE.toml", help="take its thresholds, such as 5 %% of body weight"
    )
    add_reading_options(parser)
    add_json_option(parser)


def run(options: argparse.Namespace) -> int:
    detection = wanted_detection(options)
    settings = find_recipe(options.recipe).events if options.recipe else Events()
    recording = read_recording(options.file, read_options(options))
    if options.other:
        recording = merge_recordings(recording, read_recording(options.other, read_options(options)), 0.0)
    if detection:
        check_sensors(recording, detection, settings)
    found = detect(recording, detection, settings) if detection else segment(recording, settings)
    cycles = cycles_from_events(found.events)
    if options.json:
        event_fields = ("kind", "side", "time_s", "direction", "label", "condition")
        cycle_fields = ("start_s", "end_s", "side", "foot_off_s", "direction", "rejected")
        print_json(
            {
                "source": found.detection.source,
                "description": found.description,
                "events": [{name: getattr(event, name) for name in event_fields} for event in found.events],
                "cycles": [{name: getattr(cycle, name) for name in cycle_fields} for cycle in cycles],
                "warnings": list(found.warnings),
            }
        )
        return 0
    print(f"{recording.name}: {counted(len(found.events), 'event')}, {counted(len(cycles), 'cycle')}")
    print(found.description)
    for event in found.events:
        what = " ".join(filter(None, (event.side, event.kind.replace("_", " "), event.direction)))
        print(f"{event.time_s:10.3f} s  {what}")
    for cycle in cycles:
        if cycle.rejected:
            print(f"Rejected, {cycle.start_s:.3f} to {cycle.end_s:.3f} s: {cycle.rejected}")
    for warning in found.warnings:
        print(f"Note: {warning}")
    if not cycles and (working := working_sources(recording, found.events, settings)):
        print("These would give cycles:")
        for other, count in working.items():
            print(f"  {flags_for(other)}  ({counted(count, 'cycle')})")
    return 0
