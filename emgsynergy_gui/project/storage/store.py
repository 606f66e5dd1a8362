"""Recordings and results, loaded on demand from the saved project or from the file of unsaved work."""

import sqlite3
import threading
import weakref
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from ...analysis.errors import InputError
from ...analysis.recording import Recording
from ..folders import user_folder
from ..study import new_id
from . import database, locks
from .database import Item
from .packing import Packed, PackedRecording, pack, pack_recording, unpack

Value = TypeVar("Value")

_CACHE_BYTES = 400 << 20


class DamagedItem(InputError):
    """The file can be reached, but this recording or result in it is not as it was written."""


@dataclass(frozen=True)
class SavedFile:
    """The project on disk, as it was when last opened or saved."""

    path: Path
    items: dict[str, Item]
    checksum: str  # of its study, by which a change from outside is noticed
    lock: locks.Lock | None


def read_packed(path: Path, item: Item) -> Packed:
    with _reading(path, item), closing(database.connect(path)) as connection:
        return database.read_parts(connection, item)


def load(path: Path, item: Item, kind: type[Value]) -> Value:
    """Needs no Store, so worker processes can call it."""
    with _reading(path, item):
        return unpack(read_packed(path, item), kind)


@contextmanager
def _reading(path: Path, item: Item) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (sqlite3.Error, ValueError, OSError) as error:
        if reason := database.outside_reason(error):
            gone = "It was moved, renamed or deleted while open, or its drive was disconnected"
            raise InputError(
                f"{path.name} can no longer be read.",
                f"{reason if isinstance(error, OSError) or path.exists() else gone}.",
                f"Make sure that it is in {path.parent}, and try again.",
            ) from error
        if item.kind == "recording":
            what = f"The recording {item.slot}"
            remedy = "Open a backup of the project, or remove the trial and import its file again."
        else:
            what, remedy = "A result", "Press Analyse to compute it again."
        raise DamagedItem(
            f"{what} in {path.name} cannot be read.",
            "That part of the project is damaged, or was written by a newer version.",
            remedy,
            str(error),
        ) from error


def remove_work_file(path: Path) -> None:
    for suffix in ("", "-wal", "-shm", "-journal"):
        with suppress(OSError):
            path.with_name(path.name + suffix).unlink()


class _WorkFile:
    """Made at the first write. Apart from the Store, so that it can be closed once that is collected."""

    def __init__(self, path: Path, *, kept: bool) -> None:
        self.path, self.kept = path, kept
        self._open: tuple[sqlite3.Connection, ExitStack] | None = None

    def connection(self) -> sqlite3.Connection:
        if self._open is None:
            with ExitStack() as undo:
                undo.callback(locks.release, locks.acquire(self.path))
                undo.callback(self._remove_unless_kept)
                connection = (
                    database.connect(self.path, write=True) if self.kept else database.create(self.path)
                )
                undo.callback(connection.close)
                # Readers do not wait for the writer, and a killed process loses no committed change.
                connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;")
                database.upgrade(connection)
                self._open = connection, undo.pop_all()
        return self._open[0]

    def _remove_unless_kept(self) -> None:
        if not self.kept:
            remove_work_file(self.path)

    def close(self) -> None:
        if self._open:
            (_, undo), self._open = self._open, None
            undo.close()


class Store:
    """Safe to use from several threads. What is put here goes to the work file until the project is saved."""

    def __init__(self, work_path: Path | None = None) -> None:
        """With `work_path`, takes over the unsaved work of a program that ended without closing."""
        self.work_path = work_path or user_folder("unsaved") / f"{new_id()}.work"
        self.saved: SavedFile | None = None
        # Replaced, never changed, so that readers in other threads can go on iterating.
        self.work_items: dict[str, Item] = {}
        self.serial = 0  # grows with every result that is put
        self._work = _WorkFile(self.work_path, kept=bool(work_path))
        self._writing = threading.RLock()
        self._caching = threading.Lock()
        self._cache: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        weakref.finalize(self, self._work.close)
        if work_path:
            self.work_items = database.read_items(self._work.connection())
            self.serial = max((item.serial for item in self.work_items.values()), default=0)

    @property
    def saved_path(self) -> Path | None:
        return self.saved.path if self.saved else None

    @property
    def saved_items(self) -> dict[str, Item]:
        return self.saved.items if self.saved else {}

    def keep_work_file(self) -> None:
        """From now on only `close` removes the work file, so that it outlives an unclean exit."""
        self._work.kept = True

    @contextmanager
    def writing_work(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._writing, database.transaction(connection := self._work.connection()):
                yield connection
        except (sqlite3.Error, OSError) as error:
            raise InputError(
                "The work in progress could not be stored.",
                f"{database.outside_reason(error) or error}.",
                f"Save the project, make sure that {self.work_path.parent} has free space and can be "
                "written to, and try again.",
            ) from error

    def attach(self, saved: SavedFile) -> None:
        with self._writing:
            if self.saved and self.saved.lock is not saved.lock:
                self.unlock()
            self.saved = saved
            self.serial = max([self.serial, *(item.serial for item in saved.items.values())])

    def unlock(self) -> None:
        """Lets other windows open the project."""
        saved = self.saved
        if saved and saved.lock:
            self.saved = replace(saved, lock=None)
            locks.release(saved.lock)

    def close(self, *, keep_work: bool = False) -> None:
        """Unlocks the project, and drops the unsaved work unless it is to be offered again."""
        with self._writing, self._caching:
            self._work.kept = keep_work
            self._work.close()
            self.unlock()
            self.work_items = {}
            self._cache.clear()

    @property
    def items(self) -> dict[str, Item]:
        return self.saved_items | self.work_items

    def item(self, key: str) -> Item | None:
        return self.work_items.get(key) or self.saved_items.get(key)

    def locate(self, key: str) -> tuple[Path, Item]:
        saved = self.saved
        if key in self.work_items or saved is None:
            return self.work_path, self.work_items[key]
        return saved.path, saved.items[key]

    def put_packed(self, item: Item, packed: Packed) -> None:
        with self._writing:
            with self.writing_work() as connection:
                database.write_item(connection, item, packed)
            self.work_items = {**self.work_items, item.key: item}

    def put(self, key: str, kind: str, packed: Packed, slot: str = "") -> None:
        with self._writing:
            self.put_packed(Item(key, kind, slot, self.serial + 1), packed)
            self.serial += 1
        with self._caching:
            self._cache.pop(key, None)

    def add_recording(self, recording: Recording | PackedRecording) -> str:
        """Stores it under a key made from its content, and gives that key. This mends a damaged copy."""
        ready = pack_recording(recording) if isinstance(recording, Recording) else recording
        if not self.item(ready.key):
            self.put_packed(Item(ready.key, "recording", ready.name), ready.packed)
            return ready.key
        try:
            read_packed(*self.locate(ready.key))
        except InputError:
            self.put(ready.key, "recording", ready.packed, ready.name)
        return ready.key

    def saved_file_is_lost(self) -> bool:
        """Whether the project's file has been replaced, moved or deleted since it was opened or saved."""
        if self.saved is None:
            return False
        try:
            with closing(database.connect(self.saved.path)) as connection:
                return database.read_fact(connection, "checksum") != self.saved.checksum
        except (sqlite3.Error, OSError) as error:
            return getattr(error, "sqlite_errorcode", 0) != sqlite3.SQLITE_BUSY

    def rescue(self, key: str) -> bool:
        """Whether the item can be read, if need be after writing its copy in memory to the work file."""
        path, item = self.locate(key)
        with suppress(InputError):
            read_packed(path, item)
            return True
        with self._caching:
            cached = self._cache.get(key)
        if cached:
            self.put_packed(item, pack(cached[0]))
        return bool(cached)

    def forget(self, key: str) -> None:
        """For a result that cannot be read, which then counts as never computed."""
        with self._writing:
            self.work_items = {other: item for other, item in self.work_items.items() if other != key}
            if self.saved:
                items = {other: item for other, item in self.saved.items.items() if other != key}
                self.saved = replace(self.saved, items=items)

    def get(self, key: str, kind: type[Value]) -> Value:
        with self._caching:
            if key in self._cache:
                self._cache.move_to_end(key)
                return self._cache[key][0]
        path, item = self.locate(key)
        try:
            with _reading(path, item):
                value = unpack(packed := read_packed(path, item), kind)
        except DamagedItem:
            if item.kind != "recording":
                self.forget(key)
            raise
        with self._caching:
            self._cache[key] = value, packed.unpacked_bytes
            size = sum(size for _, size in self._cache.values())
            while size > _CACHE_BYTES and len(self._cache) > 8:
                size -= self._cache.popitem(last=False)[1][1]
        return value
