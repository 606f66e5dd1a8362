"""Which reader a file needs, judged by its content. A new format is one module and one line here."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Literal

from ..analysis.errors import InputError
from ..analysis.muscles import recognise_with_notes
from ..analysis.recording import Recording
from . import acq, bids, c3d, edf, mat, plain_table
from .event_table import is_event_table
from .failures import explained
from .force_and_marker_columns import markers_among, plates_among
from .limits import check_bytes, check_shape
from .options import DEFAULT_OPTIONS, ReadOptions
from .person import with_person
from .printed_events import is_printed_events
from .refused_formats import SCANNED_SUFFIXES, is_wfdb_data, refuse_by_name
from .tables.encoding import is_text
from .tables.preamble import header_settings
from .tables.table import TextTable, open_table
from .tables.workbook import is_workbook
from .trial_sheet import is_trial_sheet
from .vendors import (
    anc,
    biometrics,
    biopac,
    bts,
    delsys_discover,
    delsys_emgworks,
    labchart,
    megawin,
    nexus,
    noraxon,
    opensignals,
    opensim,
    qualisys,
    trc,
    visual3d,
)

Kind = Literal["recording", "events", "sheet"]

# Each has matches(head, path) and read(path, options), which gives a recording or a list of them.
_BINARY_FORMATS = (c3d, bids, edf, mat, acq)
# Each has matches(table) and read(table).
_TABLE_FORMATS = (
    delsys_emgworks,
    delsys_discover,
    noraxon,
    nexus,
    qualisys,
    bts,
    anc,
    trc,
    opensim,
    opensignals,
    biometrics,
    labchart,
    megawin,
    biopac,
    visual3d,
)
# For file dialogs and folder scans. A file that the user names is read whatever its suffix.
SUFFIXES = (
    *(".c3d", ".edf", ".bdf", ".mat", ".acq", ".xlsx", ".xlsm", ".xls", ".ods"),
    *(".csv", ".tsv", ".txt", ".dat", ".asc", ".lvm", ".emt", ".anc", ".sto", ".mot", ".trc"),
)
_HEAD_BYTES = 64 * 1024
_RATES_HZ = (0.001, 10_000_000)


def read_recording(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> Recording:
    """The file's recording. Of several, the one that `options.block` names, or the first with a warning.

    Raises InputError for any file that cannot be read, and NeedsAnswer where the user can help.
    """
    first, *others = read_recordings(path, options)
    if not others:
        return first
    noun = first.block.split()[0]
    note = (
        f"The file holds {len(others) + 1} {noun}s, and this is the first. "
        "Importing it makes a trial of each (on the command line, --block 2 gives the second)."
    )
    return replace(first, warnings=(*first.warnings, note))


def read_recordings(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> tuple[Recording, ...]:
    """A recording for each block or epoch in the file, named like "walk.txt (block 2)". Most hold one."""
    path = Path(path)
    with explained(path):
        check_bytes(path.name, path.stat().st_size)
        if options.points_per_cycle:
            options = replace(options, rate_hz=float(options.points_per_cycle))
        if options.rate_hz is not None:
            _check_rate(path, options.rate_hz)
        head = _head(path)
        refuse_by_name(head, path)
        reader = next((reader for reader in _BINARY_FORMATS if head and reader.matches(head, path)), None)
        found = reader.read(path, options) if reader else _read_table(open_table(path, options))
        blocks = [found] if isinstance(found, Recording) else found
        if options.block is not None:
            if not 1 <= options.block <= len(blocks):
                raise InputError(
                    f"{path.name} has no block {options.block}.",
                    f"It holds {len(blocks)}.",
                    "Leave out --block, or give a smaller number.",
                )
            blocks = [blocks[options.block - 1]]
        return tuple(_completed(path, recording) for recording in blocks)


def _completed(path: Path, recording: Recording) -> Recording:
    """With roles, muscles, and the plates and markers among its channels."""
    check_shape(path.name, len(recording.channels))
    for rate in {channel.rate_hz for channel in recording.channels}:
        _check_rate(path, rate)
    name = f"{recording.name} ({recording.block})" if recording.block else recording.name
    channels, notes = recognise_with_notes(recording.channels, emg_is_stated=recording.format == "bids")
    recording = replace(recording, name=name, channels=channels, warnings=(*recording.warnings, *notes))
    if recording.format == "c3d":  # it names its plates, but a treadmill's forces may be mere channels
        forces = [channel for channel in recording.channels if channel.unit == "N"]
        unread = any(text.startswith("Force plate") for text in recording.warnings)
        return recording if recording.plates or unread else replace(recording, plates=plates_among(forces))
    return replace(
        recording,
        plates=recording.plates or plates_among([c for c in recording.channels if c.role != "emg"]),
        markers=recording.markers or markers_among(recording.channels),
    )


def classify(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> Kind:
    """Never raises: a file that cannot be made out is a "recording", and reading it says what is wrong."""
    path = Path(path)
    try:
        with explained(path):
            head = _head(path)
            refuse_by_name(head, path)
            if is_printed_events(head):
                return "events"
            if any(reader.matches(head, path) for reader in _BINARY_FORMATS):
                return "recording"
            if is_workbook(head) and path.stat().st_size > 1024**2:
                return "recording"  # too large for a sheet, and slow to open twice
            return _kind(open_table(path, options))
    except InputError:
        return "recording"


def is_recording_candidate(path: Path) -> bool:
    """Whether a folder scan should try this file. Event tables and trial sheets pass too."""
    path = Path(path)
    if path.name.startswith((".", "~$")) or not path.is_file() or is_wfdb_data(path) or bids.is_sidecar(path):
        return False
    if path.suffix.lower() in SCANNED_SUFFIXES:  # worth a message, unless the export is already there
        return not any(path.with_suffix(suffix).is_file() for suffix in (".edf", ".bdf", ".mat", ".csv"))
    if path.suffix.lower() not in SUFFIXES:
        return False
    if path.suffix.lower() not in (".txt", ".dat", ".asc"):
        return True
    # These suffixes also serve for notes and for other programs' private files.
    try:
        with explained(path):
            head = _head(path)
            if not is_text(head):
                return any(reader.matches(head, path) for reader in _BINARY_FORMATS)
            table = open_table(path, DEFAULT_OPTIONS)
            rows = [row for row in table.rows if row][-20:]
            numeric = sum(2 * sum(table.number(cell) is not None for cell in row) > len(row) for row in rows)
            return 2 * numeric > len(rows) or _kind(table) != "recording"
    except InputError:
        return False


def lone_signal(path: Path) -> tuple[str, float] | None:
    """The name and the length in seconds of the signal in a file that holds one signal of a record."""
    try:
        with explained(path):
            head = _head(path)
            telling = b"begin_time" in head[:1000].replace(b"\0", b"")
            return noraxon.lone_signal(open_table(path, DEFAULT_OPTIONS)) if telling else None
    except InputError:
        return None


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(_HEAD_BYTES)


def _kind(table: TextTable) -> Kind:
    if any(reader.matches(table) for reader in _TABLE_FORMATS):
        return "events" if nexus.holds_only_events(table) else "recording"
    if is_trial_sheet(table):
        return "sheet"
    return "events" if is_event_table(table) else "recording"


def _read_table(table: TextTable) -> list[Recording]:
    reader = next((reader for reader in _TABLE_FORMATS if reader.matches(table)), plain_table)
    found = reader.read(table)
    settings = header_settings(table)
    blocks = [with_person(each, settings) for each in ([found] if isinstance(found, Recording) else found)]
    table.confirm_encoding(text for c in blocks[0].channels for text in (c.label, c.unit, c.description))
    return blocks


def _check_rate(path: Path, rate_hz: float) -> None:
    if not (math.isfinite(rate_hz) and _RATES_HZ[0] <= rate_hz <= _RATES_HZ[1]):
        raise InputError(
            f"{path.name} cannot have a sampling rate of {rate_hz:g} Hz.",
            "The rate that was given, or the file's times, are wrong.",
            "Check the rate and the unit of the time column.",
        )
