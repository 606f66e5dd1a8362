"""Unsaved work, kept on disk as it happens and offered again after a crash."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from ...analysis.errors import InputError
from ..folders import user_folder
from ..project import Project
from . import database, locks
from .saving import open_project
from .store import Store, read_packed, remove_work_file


@dataclass(frozen=True)
class UnsavedWork:
    path: Path
    project_path: Path | None  # the saved project that it continues
    project_checksum: str  # of that project's study at the time
    trials: int
    changed: datetime


def keep_unsaved(project: Project, modified: bool = True) -> None:
    """Records the study as it stands, or, if it is not `modified`, that there is nothing to recover."""
    store, saved = project.store, project.store.saved
    if not modified and not store.work_path.exists():
        return
    about = {
        "project": str(saved.path) if saved else "",
        "checksum": saved.checksum if saved else "",
        "trials": len(project.study.trials),
        "changed": datetime.now().isoformat(),
    }
    with store.writing_work() as connection:
        if modified:
            database.write_study(connection, project.study)
        database.write_fact(connection, "unsaved", json.dumps(about) if modified else "")
        store.keep_work_file()


@contextmanager
def _owning(path: Path) -> Iterator[None]:
    """Raises an OSError while a running program has the file."""
    lock = locks.acquire(path)
    try:
        yield
    finally:
        locks.release(lock)


def _described(path: Path) -> UnsavedWork | None:
    with closing(database.connect(path, write=True)) as connection:
        version = database.format_version(connection)
        if version > database.FORMAT_VERSION:
            return None  # left for the version that wrote it
        mark = database.read_fact(connection, "unsaved") if version else ""
    if not mark:
        remove_work_file(path)
        return None
    about = json.loads(mark)
    project_path = Path(about["project"]) if about["project"] else None
    changed = datetime.fromisoformat(about["changed"])
    return UnsavedWork(path, project_path, about["checksum"], about["trials"], changed)


def find_unsaved() -> list[UnsavedWork]:
    """Work that no running program owns, newest first. Leftovers that hold nothing unsaved are removed."""
    found, folder = [], user_folder("unsaved")
    # A program killed after taking the lock, but before making the file, leaves the lock alone.
    locked = {locks.locked_path(lock) for lock in folder.glob(".*.work.lock")}
    for path in locked.union(folder.glob("*.work")):
        with suppress(OSError, sqlite3.Error, ValueError, KeyError), _owning(path):
            if not path.exists():
                remove_work_file(path)
            elif work := _described(path):
                found.append(work)
    return sorted(found, key=lambda work: work.changed, reverse=True)


def discard(work: UnsavedWork) -> None:
    with suppress(OSError), _owning(work.path):  # another window may have recovered it meanwhile
        remove_work_file(work.path)


def _continue_project(store: Store, work: UnsavedWork, path: Path, needed: set[str]) -> None:
    """Joins the work to its project. If that has been saved since, the work becomes a project of its own."""
    try:
        earlier = open_project(path).store
    except InputError as error:
        if needed <= store.items.keys():
            return
        raise InputError(
            f"The unsaved work needs the recordings in {path.name}.",
            f"{error.headline} {error.cause}",
            f"Make sure that it is in {path.parent} and is not open, then start EMG Synergy again.",
        ) from error
    if earlier.saved and earlier.saved.checksum == work.project_checksum:
        store.attach(earlier.saved)
        return
    with closing(earlier):
        for key, item in earlier.items.items():
            if not store.item(key) and (key in needed or item.kind != "recording"):
                store.put(key, item.kind, read_packed(path, item), item.slot)


def recover(work: UnsavedWork) -> Project:
    """On failure the work is left where it is, to be offered again."""
    try:
        with ExitStack() as on_failure:
            store = Store(work.path)
            on_failure.callback(store.close, keep_work=True)
            with closing(database.connect(work.path)) as connection:
                study = database.read_study(connection)
            needed = {trial.recording_id for trial in study.trials}
            if work.project_path:
                _continue_project(store, work, work.project_path, needed)
            if not needed <= store.items.keys():
                raise ValueError("a trial's recording is missing")
            on_failure.pop_all()
    except InputError:
        raise
    except (sqlite3.Error, ValueError, OSError) as error:
        raise InputError(
            "The unsaved work could not be recovered.",
            "Its file is damaged or in use, or its recordings have since been removed from the project.",
            "The project as last saved is unaffected.",
            str(error),
        ) from error
    return Project(study, store)
