"""The events that `emgsynergy events --json` and `emgsynergy inspect --json` print, saved as a file."""

import json
import math
import re
from pathlib import Path
from typing import Any, get_args

from ..analysis.errors import InputError
from ..analysis.recording import Event, EventKind
from .failures import explained

_JSON = re.compile(rb'\W{0,8}\{\s*"(source|events|format)"\s*:')
_LISTING = re.compile(rb"[^\n]+: \d+ events?, \d+ cycles?\r?\n")


def is_printed_events(head: bytes) -> bool:
    head = head[:2000].replace(b"\0", b"")  # PowerShell saves a command's output as UTF-16
    return bool(_JSON.match(head) or _LISTING.match(head))


def _event(entry: dict[str, Any]) -> Event:
    kind, side, time_s = entry["kind"], entry.get("side"), entry["time_s"]
    if kind not in get_args(EventKind) or side not in ("left", "right", None):
        raise ValueError
    if isinstance(time_s, bool) or not math.isfinite(time_s):
        raise ValueError
    label, direction, condition = (str(entry.get(name) or "") for name in ("label", "direction", "condition"))
    return Event(kind, float(time_s), side, label, direction, condition)


def read_printed_events(path: Path) -> tuple[Event, ...]:
    """In order of time."""
    with explained(path):
        try:
            events = [_event(entry) for entry in json.loads(path.read_bytes())["events"]]
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(
                f"{path.name} is not a list of events that can be read.",
                "It must be JSON, in which each of the “events” has a known “kind” and a “time_s”.",
                "Make it with “emgsynergy events FILE --json”.",
            ) from error
    if not events:
        raise InputError(
            f"{path.name} holds no events.", "", "Make it again from another source, with --from."
        )
    return tuple(sorted(events, key=lambda event: event.time_s))
