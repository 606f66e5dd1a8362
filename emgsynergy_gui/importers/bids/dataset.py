"""The names of a BIDS dataset's files, and which of its tables describe a recording."""

import csv
import io
import re
from pathlib import Path

from ...analysis.errors import InputError
from ..limits import MAX_SHEET_BYTES, check_bytes
from ..tables.encoding import detect_encoding

Rows = list[dict[str, str]]

_ENTITY = r"[a-z]+-[A-Za-z0-9+]+"
# Before BIDS had a place for EMG, it was filed as EEG with channels of the type EMG.
_RECORDING = re.compile(rf"sub-[A-Za-z0-9+]+(?:_{_ENTITY})*_(?:emg|eeg)\.(?:edf|bdf)")
_SIDECAR = re.compile(
    rf"(?:{_ENTITY}_)*(?:channels|events|electrodes|scans|sessions|participants|samples|motion|beh)\.tsv"
)
_NOT_RAW = ("code", "derivatives", "docs", "logs", "phenotype", "sourcedata", "stimuli")
_LEVELS = 4  # the recording's folder, the session's, the subject's and the dataset's


def is_recording(path: Path) -> bool:
    return bool(_RECORDING.fullmatch(path.name))


def entities(path: Path) -> dict[str, str]:
    """Such as {"sub": "01", "task": "walk"}."""
    return dict(part.split("-", 1) for part in path.name.split("_")[:-1] if "-" in part)


def _is_root(folder: Path) -> bool:
    return (folder / "dataset_description.json").is_file() or (folder / "participants.tsv").is_file()


def levels(path: Path) -> list[Path]:
    """The file's folder, and those above it up to the dataset's own."""
    folders = []
    for folder in path.absolute().parents[:_LEVELS]:
        folders.append(folder)
        if _is_root(folder) or not re.fullmatch(r"emg|eeg|motion|beh|(?:sub|ses)-.+", folder.name):
            break
    return folders


def is_sidecar(path: Path) -> bool:
    """Whether this table is read with the BIDS recordings beside or below it, rather than by itself."""
    if not _SIDECAR.fullmatch(path.name):
        return False
    folder = path.parent.parent if path.parent.name in ("motion", "beh") else path.parent
    places = ("", "e[me]g/", "s??-*/e[me]g/", "sub-*/ses-*/e[me]g/")
    return any(is_recording(found) for place in places for found in folder.glob(f"{place}sub-*.[eb]df"))


def raw_folders(parent: Path, names: list[str]) -> list[str]:
    """Of a folder's subfolders, all but those in which a dataset keeps other copies of its recordings."""
    if (parent / "dataset_description.json").is_file() and any(name.startswith("sub-") for name in names):
        return [name for name in names if name not in _NOT_RAW]
    return names


def sidecars(path: Path, ending: str) -> list[Path]:
    """The files such as "channels.tsv" that apply to a recording, the nearest and most specific first."""
    own = entities(path).items()
    found = []
    for folder in levels(path):
        named = [file for file in folder.glob(f"*{ending}") if file.name.rpartition("_")[2] == ending]
        fitting = [file for file in named if entities(file).items() <= own and file.is_file()]
        found += sorted(fitting, key=lambda file: -len(entities(file)))
    return found


def read_text(path: Path) -> str:
    check_bytes(path.name, path.stat().st_size, MAX_SHEET_BYTES)
    data = path.read_bytes()
    return data.decode(detect_encoding(data[:65_536])[0], errors="replace").lstrip("\ufeff")


def read_rows(path: Path, needed: str) -> Rows:
    """Each row by column name in small letters, with "n/a" as blank. BIDS requires the column `needed`."""
    try:
        lines = csv.reader(io.StringIO(read_text(path), newline=None), delimiter="\t")
        rows = [[cell.strip() for cell in line] for line in lines if any(line)]
    except csv.Error:
        rows = []
    names = [name.lower() for name in rows[0]] if rows else []
    if needed not in names:
        raise InputError(
            f"{path.name} has no column “{needed}”.",
            "BIDS asks for one, in the first row of a table whose cells are separated by tabs.",
            "Correct the table, or move it out of the dataset.",
        )
    blanks = dict.fromkeys(names, "")
    return [
        blanks | {name: cell for name, cell in zip(names, row, strict=False) if cell.lower() != "n/a"}
        for row in rows[1:]
    ]
