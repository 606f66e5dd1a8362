"""Which window owns a project or a file of unsaved work."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from ...analysis.errors import InputError
from ..folders import user_folder

Lock = BaseFileLock


def _lock_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.lock")


def locked_path(lock_path: Path) -> Path:
    """The file that a lock file stands for."""
    return lock_path.with_name(lock_path.name.removeprefix(".").removesuffix(".lock"))


def acquire(path: Path) -> Lock:
    """Held by the system, so it ends with the process however that ends. Raises Timeout if it is taken."""
    lock = FileLock(_lock_path(path), timeout=0, thread_local=False)
    lock.acquire()
    return lock


def release(lock: Lock) -> None:
    # Removed while still held, or the next owner's lock could be the one removed. Windows allows it only
    # afterwards, and then only if nobody has it open.
    if os.name == "nt":
        lock.release(force=True)
    with suppress(OSError):
        Path(lock.lock_file).unlink()
    lock.release(force=True)


def lock_project(path: Path) -> Lock | None:
    """None where no lock can be written at all, which must not keep a project from being read or rescued."""
    # Beside the project, other users of a shared drive see the lock too. A read-only folder cannot hold one.
    for place in (path, user_folder("locks") / hashlib.sha256(bytes(path)).hexdigest()[:24]):
        try:
            return acquire(place)
        except Timeout as error:
            if _lock_path(place).exists():  # on Windows, a folder that refuses the file also times out
                raise InputError(
                    f"{path.name} is open in another window.",
                    "Two windows saving one project would undo each other's work.",
                    "Close it there first, or use a copy.",
                ) from error
        except (OSError, NotImplementedError):
            continue
    return None
