"""Where the program keeps its own files, and how it writes any file safely."""

import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path

from platformdirs import user_data_path

from ..analysis.errors import InputError

_WAITS_FOR_A_BUSY_FILE_S = (0.05, 0.1, 0.3, 0.6)
_LONGEST_PLAIN_PATH = 247  # on Windows, of a folder; a file may have 12 more


def user_folder(name: str = "") -> Path:
    """A folder for settings, recipes, montages, logs or unsaved work. EMGSYNERGY_HOME moves them all."""
    home = os.environ.get("EMGSYNERGY_HOME")
    folder = (Path(home) if home else user_data_path("EMG Synergy", appauthor=False)) / name
    with suppress(OSError):  # whatever then writes there says so, and the rest of the program still works
        folder.mkdir(0o700, parents=True, exist_ok=True)
    return folder


def extended_path(absolute: str) -> str:
    """A Windows path in the form that may be longer than 260 characters."""
    if absolute.startswith(("\\\\?\\", "\\\\.\\")):
        return absolute
    return "\\\\?\\UNC\\" + absolute[2:] if absolute.startswith("\\\\") else "\\\\?\\" + absolute


def real_path(path: Path) -> Path:
    """With its links followed, unless the drive cannot tell them, as for a very long path."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return Path(os.path.normpath(path.absolute()))


def long_path(path: Path, room: int = 30) -> Path:
    """The absolute path, in a form that Windows accepts even with `room` more characters after it."""
    real = str(real_path(path))
    return Path(extended_path(real) if os.name == "nt" and len(real) + room > _LONGEST_PLAIN_PATH else real)


def safe_file_name(text: str) -> str:
    """Users' text as a file name that stays in its folder on every system."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]', "_", text).strip(" .")
    name = name.encode()[:150].decode(errors="ignore").rstrip(" .") or "unnamed"
    reserved = re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE)
    return f"_{name}" if reserved else name


def unused_path(path: Path) -> Path:
    """The path, with a number added if it is taken."""
    numbered = (path.with_name(f"{path.name} ({number})") for number in count(2))
    return next(one for one in chain([path], numbered) if not long_path(one).exists())


def cannot_write(path: Path, reason: Exception | str) -> InputError:
    return InputError(
        f"{path.name} could not be written.",
        f"{getattr(reason, 'strerror', None) or reason}.",
        "Close the file if another program has it open, free some space, or choose another folder. "
        "Any earlier version of the file is unchanged.",
    )


def is_read_only(path: Path) -> bool:
    """The mark is respected even for an administrator, whom the system would let through."""
    return not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222)


def move_file(old: Path, new: Path) -> None:
    """Renames, over any file that is there."""
    # Windows refuses while anything has either file open, as a virus scanner briefly has each new one.
    for wait_s in _WAITS_FOR_A_BUSY_FILE_S:
        with suppress(PermissionError):
            old.replace(new)
            return
        time.sleep(wait_s)
    old.replace(new)


def _swap_in(temporary: Path, path: Path) -> None:
    move_file(temporary, path)
    with suppress(OSError):  # makes the new name outlast a power cut, where folders can be opened
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def replacing(path: Path, temporary: Path | None = None) -> Iterator[Path]:
    """Gives a temporary path to write, which then takes the place of `path` whole or not at all."""
    target = long_path(path)
    temporary = temporary or target.parent / f".{uuid.uuid4().hex[:12]}.part{path.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise cannot_write(path, "A folder or device has that name")
        if target.exists() and is_read_only(target):
            raise cannot_write(path, "The file is read-only")
        temporary.unlink(missing_ok=True)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        with suppress(OSError):  # there may be no earlier file, and some drives keep no permissions
            shutil.copymode(target, temporary)
        _swap_in(temporary, target)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()
