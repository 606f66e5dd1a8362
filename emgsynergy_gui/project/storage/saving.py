"""Opening and saving the .emgsyn file. A save happens whole or not at all."""

import json
import sqlite3
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from ...analysis.errors import InputError
from ...analysis.progress import Progress, no_progress
from ..folders import cannot_write, is_read_only, long_path, replacing
from ..planning import plan
from ..project import Project
from ..results import Labels
from . import database, locks
from .database import Item
from .packing import NotUnderstood, Packed, as_json
from .store import DamagedItem, SavedFile, Store, read_packed

SUFFIX = ".emgsyn"


def _header(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(100)


def _is_ours(header: bytes) -> bool:
    return header.startswith(b"SQLite format 3\0") and header[68:72] == database.APPLICATION_ID.to_bytes(4)


def is_project(path: Path) -> bool:
    try:
        return path.suffix.lower() == SUFFIX or (path.is_file() and _is_ours(_header(path)))
    except OSError:
        return False


def _newer(path: Path, cause: str, details: str = "") -> InputError:
    return InputError(
        f"{path.name} was saved by a newer version of EMG Synergy.",
        cause,
        "Update EMG Synergy to open it. The file has not been changed.",
        details,
    )


def _cannot_open(path: Path, error: Exception) -> InputError:
    if isinstance(error, NotUnderstood):  # its checksum held, so this is what was written
        return _newer(path, "It holds settings that this version does not know.", str(error))
    if reason := database.outside_reason(error):
        journal = database.journal_of(path)
        remedy = "Check its name and folder, and that you may read it."
        if isinstance(error, sqlite3.Error) and journal.exists():
            remedy = f"A save was interrupted. Copy it and {journal.name} to a folder that you can write to."
        return InputError(f"{path.name} could not be opened.", f"{reason}.", remedy)
    return InputError(
        f"{path.name} is damaged and cannot be opened.",
        "Part of it is missing or unreadable, as after an interrupted copy.",
        "Copy it again from where it came, or open a backup. The file has not been changed.",
        str(error),
    )


def _check_header(path: Path) -> None:
    """Before SQLite sees the file, since it might write to one that is not ours to change."""
    try:
        header = _header(path)
    except OSError as error:
        raise _cannot_open(path, error) from error
    if not _is_ours(header):
        raise InputError(
            f"{path.name} is not an EMG Synergy project.",
            "It is empty, damaged, or another kind of file.",
            "Choose a project that EMG Synergy saved, or a backup. Recordings are opened with Import.",
        )
    version = int.from_bytes(header[60:64])
    if version > database.FORMAT_VERSION:
        raise _newer(
            path, f"It has format {version}, and this version reads up to {database.FORMAT_VERSION}."
        )


def open_project(path: Path) -> Project:
    """Reads the study and locks the file until `project.store.close()`. Samples stay on disk until needed."""
    path = long_path(path)
    _check_header(path)
    lock = locks.lock_project(path)
    try:
        with closing(database.connect(path)) as connection:
            database.check_plain_tables(connection)
            study, items = database.read_study(connection), database.read_items(connection)
            checksum = database.read_fact(connection, "checksum")
        if any(trial.recording_id not in items for trial in study.trials):
            raise ValueError("a trial's recording is missing")
    except BaseException as error:
        if lock:
            locks.release(lock)
        if isinstance(error, sqlite3.Error | ValueError):
            raise _cannot_open(path, error) from error
        raise
    if lock:
        with suppress(OSError):
            _unfinished(path).unlink()
    project = Project(study)
    project.store.attach(SavedFile(path, items, checksum, lock))
    return project


def _unfinished(path: Path) -> Path:
    """Always the same name, so that what a crash leaves of a patient's data is found and removed."""
    return path.with_name(f".{path.name}.part")


def _wanted_items(project: Project) -> dict[str, Item]:
    """The trials' recordings, each unit's current or else last result, and results with the user's names.

    A result's slot is that of its unit as it is labelled now, or blank if it has no unit.
    """
    items, study = project.store.items, project.study
    wanted = {trial.recording_id: items[trial.recording_id] for trial in study.trials}
    try:
        units = plan(study).units
    except Exception:  # a fault elsewhere in the program is just when saving matters most
        return wanted | {key: item for key, item in items.items() if item.kind == "result"}
    trial_ids = {trial.id for trial in study.trials}
    for key, choice in study.choices.items():
        named = (choice.names or choice.orders) and choice.trial_ids
        if named and key in items and trial_ids.issuperset(choice.trial_ids):
            wanted[key] = replace(items[key], slot="")
    for unit in units:
        if unit.key not in items:
            with suppress(InputError):
                last = project.outdated_result(unit)
                # An analysis that is running may have added it since `items` was taken.
                if last and last.key in items and trial_ids.issuperset(last.trial_ids):
                    wanted[last.key] = items[last.key]
    for unit in units:
        if item := items.get(unit.key):
            wanted[unit.key] = replace(item, slot=unit.slot) if item.kind == "result" else item
    return wanted


def _packed_for_saving(project: Project, item: Item) -> Packed:
    """A result that has been relabelled loses its old labels, which may be another person's name."""
    packed = read_packed(*project.store.locate(item.key))
    if item.kind != "result" or project.store.locate(item.key)[1].slot == item.slot:
        return packed
    labels = next((unit.labels for unit in plan(project.study).units if unit.key == item.key), Labels(""))
    return replace(packed, text=as_json({**json.loads(packed.text), "labels": labels}))


def _keep_for_undo(store: Store, wanted: dict[str, Item], progress: Progress) -> dict[str, Item]:
    """Moves what leaves the project to the work file. Gives the recordings for which that had no room."""
    stranded = {}
    for key, item in store.saved_items.items():
        if key in wanted or key in store.work_items:
            continue
        progress(0, "")
        try:
            packed = read_packed(*store.locate(key))
        except InputError:
            continue  # it is damaged, and removing it is the cure
        try:
            store.put_packed(item, packed)
        except InputError:
            if item.kind == "recording":
                stranded[key] = item
    return stranded


def _write(
    connection: sqlite3.Connection, project: Project, wanted: dict[str, Item], progress: Progress
) -> tuple[dict[str, Item], str]:
    """Gives what the file then holds, and its study's checksum."""
    # Overwritten with zeros, so that a removed recording does not linger in the file.
    connection.execute("PRAGMA secure_delete = ON")
    with database.transaction(connection):
        present = database.read_items(connection)
        for key in present.keys() - wanted.keys():
            database.delete_item(connection, key)
        missing = [key for key, item in wanted.items() if present.get(key) != item]
        for done, key in enumerate(missing):
            progress(done / len(missing), "")
            try:
                database.write_item(connection, wanted[key], _packed_for_saving(project, wanted[key]))
            except DamagedItem:
                if wanted[key].kind == "recording":
                    raise
                project.store.forget(key)
        database.write_study(connection, project.study)
        return database.read_items(connection), database.read_fact(connection, "checksum")


def _can_update(path: Path, saved: SavedFile | None) -> bool:
    if saved is None or path != saved.path or not path.exists() or is_read_only(path):
        return False
    with closing(database.connect(path)) as connection:
        if database.read_fact(connection, "checksum") != saved.checksum:
            raise InputError(
                f"{path.name} has been changed by something else since it was opened.",
                "Another computer or a syncing program may have replaced it, and saving would undo that.",
                "Use Save as, with another name.",
            )
        return database.format_version(connection) == database.FORMAT_VERSION


def _write_new_file(
    path: Path, project: Project, wanted: dict[str, Item], progress: Progress
) -> tuple[dict[str, Item], str]:
    with replacing(path, _unfinished(path)) as temporary:
        with closing(database.create(temporary, journal=False)) as connection:
            written = _write(connection, project, wanted, progress)
        if database.journal_of(path).exists():
            # SQLite would apply the old file's journal to the new file that takes its name.
            with suppress(sqlite3.Error), closing(database.connect(path)) as connection:
                database.format_version(connection)
            database.journal_of(path).unlink(missing_ok=True)
    return written


def save_project(project: Project, path: Path, progress: Progress = no_progress) -> None:
    """Updates the open file in one transaction, or writes a new file beside `path` and swaps it in."""
    path, store = long_path(path), project.store
    if not path.parent.is_dir():
        raise cannot_write(path, "The folder does not exist")
    held = store.saved.lock if store.saved and store.saved.path == path else None
    lock = held or locks.lock_project(path)
    try:
        wanted = _wanted_items(project)
        wanted |= _keep_for_undo(store, wanted, progress)
        if _can_update(path, store.saved):
            with closing(database.connect(path, write=True)) as connection:
                connection.execute("PRAGMA fullfsync = ON")  # macOS otherwise leaves it in the drive's cache
                items, checksum = _write(connection, project, wanted, progress)
        else:
            items, checksum = _write_new_file(path, project, wanted, progress)
    except BaseException as error:
        if lock and not held:
            locks.release(lock)
        if isinstance(error, sqlite3.Error | OSError):
            raise cannot_write(path, database.outside_reason(error) or "The file is damaged") from error
        raise
    store.attach(SavedFile(path, items, checksum, lock))
