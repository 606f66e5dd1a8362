"""Formats that are recognised but not read, each with the export to make instead."""

import re
from pathlib import Path

from ..analysis.errors import InputError

# The programs behind files that labs often have but that only those programs can read.
_MAKERS = {
    ".adicht": "LabChart",
    ".hpf": "Delsys EMGworks or Delsys File Utility",
    ".qtm": "Qualisys Track Manager",
    ".shpf": "Trigno Discover",
    ".smr": "Spike2",
    ".tdf": "the BTS software",
    ".x1d": "Vicon Nexus",
}
_OTB_SUFFIXES = (".otb", ".otb+", ".otb4")
SCANNED_SUFFIXES = (".hea", ".xdf", ".xdfz", *_OTB_SUFFIXES)  # a folder of these gets their message
# A line for the record (name, signals, rate…), then for each signal one that begins with its file and format.
_WFDB_HEADER = re.compile(rb"(?:#.*\n)*[\w/-]+ \d+\b.*\n(?:#.*\n)*\S+\.(?:dat|mat) \d+\S*\s")


def refuse_by_name(head: bytes, path: Path) -> None:
    """Raises InputError for a file that another reader would misread, or refuse without naming its format."""
    suffix = path.suffix.lower()
    if suffix == ".hea" or _WFDB_HEADER.match(head[:2000]) or is_wfdb_data(path):
        raise InputError(
            f"{path.name} is part of a WFDB (PhysioNet) record, which cannot be read.",
            "WFDB keeps a description in a .hea file, and the samples in another.",
            "Convert the record to EDF with WFDB's mit2edf, and import that.",
        )
    if suffix in _OTB_SUFFIXES or (head[257:262] == b"ustar" and b".sig\0" in head[:100]):
        raise InputError(
            f"{path.name} is an OT Bioelettronica file, which cannot be read.",
            remedy="Open it in OT BioLab, and export the signals as MAT or CSV.",
        )
    if head.startswith(b"XDF:") or suffix in (".xdf", ".xdfz"):
        raise InputError(
            f"{path.name} is an XDF (Lab Streaming Layer) file, which cannot be read.",
            "Each of its streams has a clock of its own.",
            "Open it in MNELAB or EEGLAB, and export the EMG stream as EDF or BDF.",
        )


def is_wfdb_data(path: Path) -> bool:
    return path.suffix.lower() == ".dat" and path.with_suffix(".hea").is_file()


def unknown_format(path: Path) -> InputError:
    maker = _MAKERS.get(path.suffix.lower(), "the program that made it")
    return InputError(
        f"{path.name} is not in a format that can be read.",
        "It is neither a table nor a C3D, EDF, BDF, MAT or ACQ file, or its beginning is damaged.",
        f"Export the recording as C3D or CSV from {maker}.",
    )
