"""One BIDS recording, with what its channels and events tables say."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...analysis.errors import InputError
from ...analysis.recording import Channel, Event, Recording
from ...analysis.words import listed
from .. import edf
from ..event_names import named_event, side_in
from ..options import ReadOptions
from ..person import body_mass_kg
from ..tables.cells import NumberStyle
from .dataset import entities, is_recording, read_rows, read_text, sidecars
from .participants import fact, facts, recording_date, unclear_side

_EDF_LABEL_LENGTH = 16
_NO_DATE = "1985-01-01"  # what an anonymised EDF file says


def matches(head: bytes, path: Path) -> bool:
    return is_recording(path) and edf.matches(head, path)


def read(path: Path, options: ReadOptions) -> Recording:
    recording = edf.read(path, options)
    warnings = list(recording.warnings)
    for table in sidecars(path, "channels.tsv")[:1]:
        channels, notes = _described(recording.channels, table)
        # Only with this table does the format say which channels are EMG.
        recording = replace(recording, format="bids", channels=channels)
        warnings += notes
    for table in sidecars(path, "events.tsv")[:1]:
        events, notes = _events(table)
        recording = replace(recording, events=events or recording.events)
        warnings += notes
    known = facts(path)
    if side := unclear_side(known):
        warnings.append(
            f"The affected side “{side[:40]}” was not understood. Set it in the person's details."
        )
    if _recording_type(path) in ("epoched", "discontinuous"):
        warnings.append(
            "Its description says that it is made of separate stretches. They were read end to end."
        )
    endings = ("physio.tsv.gz", "stim.tsv.gz")
    if unread := [file.name for ending in endings for file in sidecars(path, ending)[:1]]:
        warnings.append(f"Not read: {listed(unread)}.")
    subject = f"sub-{entities(path)['sub']}"
    names = (recording.subject_name, *recording.other_names)
    return replace(
        recording,
        warnings=tuple(warnings),
        subject_name=subject,
        other_names=tuple(name for name in names if name not in ("", subject)),
        body_mass_kg=body_mass_kg(_number(fact(known, "(?:body_?)?(?:mass|weight)_?kg")))
        or _mass_in_stated_unit(path, known),
        recorded_on=recording_date(known) or recording.recorded_on.replace(_NO_DATE, ""),
    )


def _number(text: str) -> float | None:
    value = NumberStyle().parse(text)
    return value if value is not None and math.isfinite(value) else None


def _json(path: Path, ending: str) -> dict[str, object]:
    merged: dict[str, object] = {}
    for file in reversed(sidecars(path, ending)):
        with suppress(ValueError, TypeError, RecursionError):  # nothing in it is needed to read the samples
            merged |= json.loads(read_text(file))
    return merged


def _recording_type(path: Path) -> str:
    return str(_json(path, f"{path.stem.rpartition('_')[2]}.json").get("RecordingType", "")).lower()


def _mass_in_stated_unit(path: Path, known: dict[str, str]) -> float | None:
    """A column "weight" may be in pounds, unless participants.json says otherwise."""
    for name, about in _json(path, "participants.json").items():
        in_kg = isinstance(about, dict) and str(about.get("Units")).lower() in ("kg", "kilograms")
        if in_kg and name.lower() in ("weight", "mass", "body_mass", "body_weight"):
            return body_mass_kg(_number(known.get(name.lower(), "")))
    return None


def _described(channels: tuple[Channel, ...], table: Path) -> tuple[tuple[Channel, ...], list[str]]:
    rows = read_rows(table, "type")
    names = [row.get("name", "") for row in rows]
    labels = [channel.label for channel in channels]
    if [name[:_EDF_LABEL_LENGTH].strip() for name in names[: len(labels)]] == labels:
        own = rows[: len(labels)]
    elif len(set(labels)) == len(labels) and set(labels) <= set(names):
        own = [rows[names.index(label)] for label in labels]
    elif len(rows) == len(labels) and all(
        a == b or a not in labels for a, b in zip(names, labels, strict=True)
    ):
        own = rows  # BIDS asks for the file's order
    else:
        missing = [label for label in labels if label not in names]
        raise InputError(
            f"{table.name} does not match the channels of its recording.",
            f"It has {len(rows)} rows for {len(labels)} channels"
            + (f", and none for {listed(missing, 4)}." if missing else "."),
            "Give it a row for each channel, under the channel's name.",
        )
    described = tuple(
        replace(
            channel,
            label=row.get("name") or channel.label,
            key="",
            unit=channel.unit or row.get("units", ""),
            description=row.get("target_muscle") or row.get("description") or channel.description,
            role="emg" if row["type"].upper() == "EMG" else "other",
            side=side_in(row.get("side", "")),
        )
        for channel, row in zip(channels, own, strict=True)
    )
    notes = []
    if own is rows:
        notes.append(f"{table.name} has other names than the recording, so its rows were taken in order.")
    bad = [c.label for c, row in zip(described, own, strict=True) if row.get("status", "").lower() == "bad"]
    if bad:
        notes.append(f"The dataset marks these channels as bad: {listed(bad, 8)}. Check them in Electrodes.")
    return described, notes


def _events(table: Path) -> tuple[tuple[Event, ...], list[str]]:
    """Without gait events or onsets by name, each row that lasts is a movement of its trial type."""
    events, spans, untimed = [], [], 0
    for row in read_rows(table, "onset"):
        onset = _number(row["onset"])
        if onset is None:
            untimed += 1
            continue
        names = [row[key] for key in ("trial_type", "event_type", "event", "value") if row.get(key)] or [""]
        readings = [named_event(name, onset, row.get("side") or row.get("foot", "")) for name in names]
        event = next((each for each in readings if each.kind != "other"), readings[0])
        events.append(event)
        if (duration := _number(row.get("duration", "")) or 0) > 0:
            spans += [
                replace(event, kind="onset", condition=names[0]),
                Event("end", onset + duration, event.side),
            ]
    notes = [f"{table.name} has rows without a time ({untimed}), which were left out."] if untimed else []
    if spans and all(event.kind == "other" for event in events):
        events = spans
    return tuple(sorted(events, key=lambda event: (event.time_s, event.kind != "end"))), notes
