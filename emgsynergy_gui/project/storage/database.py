"""The SQLite layout that a project and its unsaved work share. See docs/developer/project-format.md."""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote
from weakref import WeakKeyDictionary

from ... import __version__
from ..loose_comments import with_format_1_comments
from ..study import Answer, Study, Trial
from .packing import Packed, as_json, unpack

FORMAT_VERSION = 2
APPLICATION_ID = int.from_bytes(b"EMGS")


def _with_loose_comments(kind: str, packed: Packed) -> Packed:
    """Format 1 kept comments by subject name. `read_study` gives them to visits once it has the trials."""
    if kind != "study":
        return packed
    study = json.loads(packed.text)
    comments = study.pop("comments", {}) if isinstance(study, dict) else None
    if not isinstance(comments, dict):
        raise ValueError("its comments are unreadable")
    study["loose_comments"] = [
        {"written_under": name, "text": text} for name, text in comments.items() if text
    ]
    return Packed(json.dumps(study))


# Entry n turns a document or item of format n into one of n + 1, given its kind. Projects are migrated as
# they are read, so opening an old one never writes to it.
MIGRATIONS: dict[int, Callable[[str, Packed], Packed]] = {1: _with_loose_comments}

_TABLES = """
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE documents (kind TEXT, position INTEGER, json TEXT NOT NULL, PRIMARY KEY (kind, position));
CREATE TABLE items (key TEXT PRIMARY KEY, kind TEXT NOT NULL, slot TEXT NOT NULL, serial INTEGER NOT NULL);
CREATE TABLE parts (
    key TEXT, position INTEGER, crc32 INTEGER NOT NULL, data BLOB NOT NULL, PRIMARY KEY (key, position)
);
"""
_DOCUMENT_KINDS = ("study", "trial", "answer")
_PLAIN_REASONS = {
    sqlite3.SQLITE_FULL: "The drive is full",
    sqlite3.SQLITE_READONLY: "The file or its folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "The file or its folder is read-only, out of reach or in use",
    sqlite3.SQLITE_BUSY: "Another program is using the file",
    sqlite3.SQLITE_IOERR: "The drive is full, disconnected or failing",
}


@dataclass(frozen=True)
class Item:
    """A recording, a result or a failure. It never changes once stored under its key."""

    key: str
    kind: str
    slot: str = ""  # of a result: which one it is, whatever its inputs; of a recording: its name
    serial: int = 0  # later results have higher ones


def outside_reason(error: BaseException) -> str:
    """In plain words, where the fault lies with the drive or another program and not with the contents."""
    if isinstance(error, OSError):
        return error.strerror or str(error)
    return _PLAIN_REASONS.get(getattr(error, "sqlite_errorcode", 0) & 0xFF, "")


def journal_of(path: Path) -> Path:
    return path.with_name(path.name + "-journal")


def file_uri(uri: str) -> str:
    """SQLite refuses a host in a file URI, so a Windows network path keeps its slashes in the path part."""
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _uri_of(path: Path) -> str:
    # Path.as_uri mangles the prefix that lets a Windows path be longer than 260 characters.
    if (text := str(path.absolute())).startswith("\\\\?\\"):
        return "file:" + quote(text, safe="")
    return file_uri(path.absolute().as_uri())


def connect(path: Path, *, write: bool = False) -> sqlite3.Connection:
    # A journal left by a crash can only be rolled back with write access.
    mode = "rw" if write or journal_of(path).exists() else "ro"
    connection = sqlite3.connect(
        f"{_uri_of(path)}?mode={mode}",
        uri=True,
        timeout=30,
        isolation_level=None,
        check_same_thread=False,
    )
    connection.execute("PRAGMA trusted_schema = OFF")
    return connection


def create(path: Path, *, journal: bool = True) -> sqlite3.Connection:
    """An empty project. Without a `journal` it is quicker to fill, but worthless after a crash."""
    path.write_bytes(b"")
    connection = connect(path, write=True)
    try:
        connection.executescript(
            f"PRAGMA journal_mode = {'DELETE' if journal else 'MEMORY'}; PRAGMA synchronous = OFF; "
            "PRAGMA page_size = 16384; PRAGMA auto_vacuum = FULL; BEGIN; "
            f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION}; "
            f"{_TABLES} COMMIT;"
        )
    except BaseException:
        connection.close()
        raise
    return connection


def check_plain_tables(connection: sqlite3.Connection) -> None:
    """A view, trigger or computed column would run SQL of the file's choosing."""
    for kind, sql in connection.execute("SELECT type, upper(sql) FROM sqlite_master").fetchall():
        words = set(str(sql).replace("(", " ").split())
        if kind not in ("table", "index") or words & {"VIRTUAL", "AS", "CHECK", "WHERE"}:
            raise ValueError(f"it holds a {kind} that is no part of a project")


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        yield


def format_version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def migrated(packed: Packed, kind: str, version: int) -> Packed:
    if not 1 <= version <= FORMAT_VERSION:
        raise ValueError(f"format {version}")
    for step in range(version, FORMAT_VERSION):
        packed = MIGRATIONS[step](kind, packed)
    return packed


def upgrade(connection: sqlite3.Connection) -> None:
    """Migrates in place, for unsaved work that this version is about to add to."""
    if format_version(connection) < FORMAT_VERSION:
        with transaction(connection):
            for item in read_items(connection).values():
                write_item(connection, item, read_parts(connection, item))
            write_study(connection, read_study(connection))
            connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def read_fact(connection: sqlite3.Connection, name: str) -> str:
    row = connection.execute("SELECT value FROM facts WHERE name = ?", (name,)).fetchone()
    return str(row[0]) if row else ""


def write_fact(connection: sqlite3.Connection, name: str, value: str) -> None:
    connection.execute("INSERT OR REPLACE INTO facts VALUES (?, ?)", (name, value))


def read_items(connection: sqlite3.Connection) -> dict[str, Item]:
    rows = connection.execute("SELECT key, kind, slot, serial FROM items").fetchall()
    if any(tuple(map(type, row)) != (str, str, str, int) for row in rows):
        raise ValueError("its list of contents is unreadable")
    return {row[0]: Item(*row) for row in rows}


def _crc32(item: Item, position: int, data: bytes) -> int:
    # Covers the row's place too, so that one recording's samples cannot pass for another's.
    return zlib.crc32(data, zlib.crc32(f"{item.key} {item.kind} {position}".encode()))


def read_parts(connection: sqlite3.Connection, item: Item) -> Packed:
    query = "SELECT crc32, data FROM parts WHERE key = ? ORDER BY position"
    rows = connection.execute(query, (item.key,)).fetchall()
    if not rows:
        raise ValueError(f"a {item.kind} is missing")
    for position, (checksum, data) in enumerate(rows):
        if not isinstance(data, bytes) or _crc32(item, position, data) != checksum:
            raise ValueError(f"a {item.kind} does not match its checksum")
    text, *arrays = (data for _, data in rows)
    return migrated(Packed(text.decode(), tuple(arrays)), item.kind, format_version(connection))


def write_item(connection: sqlite3.Connection, item: Item, packed: Packed) -> None:
    delete_item(connection, item.key)
    connection.execute("INSERT INTO items VALUES (?, ?, ?, ?)", (item.key, item.kind, item.slot, item.serial))
    parts = enumerate((packed.text.encode(), *packed.arrays))
    rows = ((item.key, position, _crc32(item, position, data), data) for position, data in parts)
    connection.executemany("INSERT INTO parts VALUES (?, ?, ?, ?)", rows)


def delete_item(connection: sqlite3.Connection, key: str) -> None:
    connection.execute("DELETE FROM items WHERE key = ?", (key,))
    connection.execute("DELETE FROM parts WHERE key = ?", (key,))


# Trials and answers are immutable, so after a small edit nearly all of their JSON is already known.
_known_json: WeakKeyDictionary[Study | Trial | Answer, str] = WeakKeyDictionary()


def _json_of(value: Study | Trial | Answer) -> str:
    if value not in _known_json:
        text = as_json(value)
        # What would not open again must never take the place of a project that does.
        unpack(Packed(text), type(value))
        _known_json[value] = text
    return _known_json[value]


def _checksum(documents: list[list[str]]) -> str:
    hashed = hashlib.sha256()
    for texts in documents:
        for text in (*texts, ""):
            hashed.update(text.encode() + b"\n")
    return hashed.hexdigest()


def write_study(connection: sqlite3.Connection, study: Study) -> None:
    parts = (replace(study, trials=(), answers=()),), study.trials, study.answers
    documents = [[_json_of(value) for value in values] for values in parts]
    for kind, texts in zip(_DOCUMENT_KINDS, documents, strict=True):
        connection.execute("DELETE FROM documents WHERE kind = ? AND position >= ?", (kind, len(texts)))
        connection.executemany(
            "INSERT INTO documents VALUES (?, ?, ?) "
            "ON CONFLICT (kind, position) DO UPDATE SET json = excluded.json WHERE json != excluded.json",
            ((kind, position, text) for position, text in enumerate(texts)),
        )
    write_fact(connection, "checksum", _checksum(documents))
    write_fact(connection, "software", __version__)


def read_study(connection: sqlite3.Connection) -> Study:
    """Raises ValueError or sqlite3.Error where the file is damaged."""
    query = "SELECT json FROM documents WHERE kind = ? ORDER BY position"
    documents = [[str(row[0]) for row in connection.execute(query, (kind,))] for kind in _DOCUMENT_KINDS]
    if _checksum(documents) != read_fact(connection, "checksum"):
        raise ValueError("the study does not match its checksum")
    version = format_version(connection)
    (settings,), trial_texts, answer_texts = (
        [migrated(Packed(text), kind, version).text for text in texts]
        for kind, texts in zip(_DOCUMENT_KINDS, documents, strict=True)
    )
    trials = {unpack(Packed(text), Trial): text for text in trial_texts}
    answers = {unpack(Packed(text), Answer): text for text in answer_texts}
    _known_json.update([*trials.items(), *answers.items()])
    study = replace(unpack(Packed(settings), Study), trials=tuple(trials), answers=tuple(answers))
    return with_format_1_comments(study) if version == 1 else study
