"""PLUX OpenSignals and BITalino text: a line of JSON that describes each device's columns."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...analysis.errors import InputError
from ...analysis.recording import Recording, Role
from ...analysis.words import listed
from ..tables.body import read_body
from ..tables.cells import iso_date
from ..tables.layout import Heading
from ..tables.signals import build_signals
from ..tables.table import TextTable

_ROLES: dict[str, Role] = {"EMG": "emg", "XYZ": "kinematic", "ACC": "kinematic", "GON": "kinematic"}


def matches(table: TextTable) -> bool:
    return any("# OpenSignals Text File Format" in line for line in table.lines[:5])


def read(table: TextTable) -> Recording:
    end = next((line for line, text in enumerate(table.lines[:20]) if "EndOfHeader" in text), 0)
    devices = _devices(table, end)
    body = read_body(table, end + 1)
    headings: list[Heading] = []
    roles: list[Role] = []
    not_counts: list[str] = []
    for device in devices:
        names, sensors = device["column"], device["sensor"]
        labels, bits = device.get("label", []), device.get("resolution", [])
        digital = len(names) - len(sensors)
        for index, name in enumerate(names[:digital]):
            headings.append(Heading(name, "on/off"))
            roles += ["other"] if index else []
        for index, sensor in enumerate(sensors):
            role = _ROLES.get(sensor[:3].upper(), "other")
            name = names[digital + index]
            note = re.search(rf"(?i)\b{re.escape(name)}[_:= -]+([^\s,;|]+)", device.get("comments", ""))
            description = note[1].replace("_", " ") if note else "" if sensor == "RAW" else sensor
            label = labels[index] if len(labels) == len(sensors) else name
            unit = "counts" if not device.get("convertedValues") else "mV" if role == "emg" else ""
            if role == "emg" and unit == "counts" and len(headings) < len(body.columns):
                column = body.columns[len(headings)]
                if np.any(column.values > np.floor(column.values)):
                    not_counts.append(label)
                    unit = ""
                elif len(bits) >= len(sensors):
                    # The converter puts 0 V at the middle of its range.
                    column.values -= 2.0 ** (min(bits[index - len(sensors)], 32) - 1)
            headings.append(Heading(label, unit, description))
            roles.append(role)
    counter = np.diff(body.columns[0].values)
    lost = np.count_nonzero((counter > 1) | ((counter < 0) & (body.columns[0].values[1:] > 0)))
    signals = build_signals(table, body, headings, float(devices[0]["sampling rate"]))
    if len(roles) == len(signals.channels):
        signals.channels = [replace(c, role=role) for c, role in zip(signals.channels, roles, strict=True)]
    if not_counts:
        signals.warnings.append(
            f"The values of {listed(not_counts, 4)} should be whole counts but are not, so their scale is "
            "unknown. If a spreadsheet saved this file, open the one that OpenSignals wrote instead."
        )
    if lost:
        signals.warnings.append(
            f"The sample counter jumps ({lost:,} times), so later samples are placed early."
        )
    return replace(signals.recording(table, "opensignals"), recorded_on=iso_date(devices[0].get("date", "")))


def _devices(table: TextTable, end: int) -> list[dict[str, Any]]:
    try:
        line = next(line for line in table.lines[:end] if "{" in line)
        if line.startswith('"'):  # quoted by a spreadsheet
            line = line.replace('""', '"').replace('"\t"', "\t")
        devices = json.loads(line[line.index("{") : line.rindex("}") + 1]).values()
        if not devices or not all({"column", "sensor", "sampling rate"} <= set(each) for each in devices):
            raise ValueError("a device is not described")
        return sorted(devices, key=lambda device: device.get("position", 0))
    except (StopIteration, ValueError, TypeError) as error:
        raise InputError(
            f"The header of {table.name} is damaged.",
            "The line that describes its columns cannot be read.",
            "Export it again from OpenSignals.",
        ) from error
