"""`emgsynergy inspect`: what was read from a file."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.muscles import muscle_name
from ..analysis.recording import Channel, Recording
from ..importers.event_table import read_events
from ..importers.registry import classify, read_recording
from ..importers.trial_sheet import SheetRow, read_trial_sheet
from .common import add_json_option, add_reading_options, day_first, print_json, read_options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a recording, an event table or a trial sheet"
    )
    add_json_option(parser)
    add_reading_options(parser, sheets=True)


def run(options: argparse.Namespace) -> int:
    path, reading = options.file, read_options(options)
    kind = classify(path, reading)
    trials = read_trial_sheet(path, reading, day_first=day_first(options)) if kind == "sheet" else ()
    if kind == "recording":
        recording = read_recording(path, reading)
    else:
        recording = Recording(path.name, kind, (), read_events(path, reading) if kind == "events" else ())
    rows = [_trial(row, path.absolute().parent) for row in trials]
    if options.json:
        print_json(_as_json(recording) | ({"trials": rows} if rows else {}))
    else:
        _print_recording(recording)
        _print_table(list(rows[0]) if rows else [], [list(row.values()) for row in rows])
    return 0


def _spread(channel: Channel) -> float | None:
    samples = channel.samples[np.isfinite(channel.samples)]
    with np.errstate(all="ignore"):
        sd = float(samples.std(dtype=np.float64)) if len(samples) else np.nan
    return sd if np.isfinite(sd) else None


def _trial(row: SheetRow, folder: Path) -> dict[str, Any]:
    def shown(value: object) -> object:
        if isinstance(value, Path):
            return (value.relative_to(folder) if value.is_relative_to(folder) else value).as_posix()
        return value

    return {name: shown(value) for name, value in asdict(row).items()}


def _as_json(recording: Recording) -> dict[str, Any]:
    channels = [
        {
            "label": channel.label,
            "role": channel.role,
            "muscle": channel.muscle,
            "side": channel.side,
            "unit": channel.unit,
            "rate_hz": float(channel.rate_hz),
            "samples": len(channel.samples),
            "start_s": float(channel.start_s),
            "sd": _spread(channel),
            "description": channel.description,
            "candidates": channel.candidates,
        }
        for channel in recording.channels
    ]
    return {
        "format": recording.format,
        "channels": channels,
        "events": [asdict(event) for event in recording.events],
        "plates": [{"label": plate.label, "side": plate.side} for plate in recording.plates],
        "markers": [marker.label for marker in recording.markers],
        "warnings": recording.warnings,
    }


def _print_recording(recording: Recording) -> None:
    print(f"{recording.name} ({recording.format})")
    _print_table(
        ["Channel", "Role", "Muscle", "Side", "Rate (Hz)", "Samples", "Start (s)", "SD", "Unit"],
        [
            [c.key, c.role, _muscle(c), c.side, c.rate_hz, len(c.samples), c.start_s, _spread(c), c.unit]
            for c in recording.channels
        ],
    )
    _print_table(
        ["Time (s)", "Event", "Side", "Name in the file"],
        [[event.time_s, event.kind.replace("_", " "), event.side, event.label] for event in recording.events],
    )
    notes = [
        f"{title}: {', '.join(thing.label for thing in things)}"
        for title, things in (("Force plates", recording.plates), ("Markers", recording.markers))
        if things
    ]
    notes += [f"Warning: {warning}" for warning in recording.warnings]
    if notes:
        print("", *notes, sep="\n")


def _muscle(channel: Channel) -> str:
    if channel.muscle:
        return muscle_name(channel.muscle)
    return " or ".join(map(muscle_name, channel.candidates[:2])) + "?" if channel.candidates else ""


def _print_table(headings: list[str], rows: list[list[Any]]) -> None:
    if not rows:
        return
    lines = [
        ["" if cell is None else f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in row]
        for row in (headings, *rows)
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print()
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
