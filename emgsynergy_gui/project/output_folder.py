"""Writes a run's files into a folder whole or not at all, and destroys nothing that it could not write again.

Files are written to a hidden staging folder and renamed into place at the end. A hidden list in the folder
records what we wrote there, so that a later run can tell its own stale tables from the user's files.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from ..analysis.errors import InputError
from .folders import cannot_write, is_read_only, long_path, move_file
from .project import Project
from .storage import database, locks
from .storage.saving import save_project

PROJECT_NAME = "project.emgsyn"

_LIST_NAME = ".emgsynergy-files.json"
_STAGING_NAME = ".emgsynergy.part"
# Scripts look for these, so a stranger of that name makes way. For other names, it is ours that gives way.
_FIXED_NAMES = ("results.json", "comparison.json", "report.pdf", PROJECT_NAME)
_TABLE_START = "\ufeffsubject,group,visit,condition,trial,side,".encode()
_OTHER_TABLE_STARTS = {"methods.csv": "item,value", "source_files.csv": "File,SHA-256 checksum"}
_ROOM_FOR_NAMES = 200  # the staging folder and the longest name that we make

_Move = tuple[str, str]  # from and to, relative to the folder
_Written = dict[str, tuple[str, str]]  # by file name: the command, and the SHA-256 of what it wrote


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _listed(folder: Path) -> _Written:
    with suppress(OSError, ValueError, TypeError, AttributeError):
        entries = json.loads((folder / _LIST_NAME).read_text(encoding="utf-8"))
        return {name: (str(command), str(checksum)) for name, (command, checksum) in entries.items()}
    return _unlisted_run(folder)


def _unlisted_run(folder: Path) -> _Written:
    """The first release kept no list. Its files are known from its JSON file and its tables' headings."""
    found: _Written = {}
    for command, summary in (("analyse", folder / "results.json"), ("compare", folder / "comparison.json")):
        with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
            content = json.loads(summary.read_text(encoding="utf-8"))
            if command == "compare":
                names = set(content["tables"].values())
            else:
                names = {result["envelopes"] for result in content["results"]}
                names |= {path.name for path in folder.glob("*.csv") if _is_our_table(path)}
            for path in folder.iterdir():
                if path.name in names or path.name in (summary.name, "report.pdf"):
                    untouched = abs(path.stat().st_mtime - summary.stat().st_mtime) < 120
                    found[path.name] = command, _checksum(path) if untouched else "edited"
    return found


def _is_our_table(path: Path) -> bool:
    own_start = _OTHER_TABLE_STARTS.get(path.name)
    with path.open("rb") as file:
        return file.read(100).startswith(f"\ufeff{own_start}\r\n".encode() if own_start else _TABLE_START)


def written_by_us(folder: Path) -> set[str]:
    """The names of the files that earlier runs left in this folder. They are results, not recordings."""
    return set(_listed(folder))


class OutputFolder:
    """The files of one run. `output_folder` makes one."""

    def __init__(self, folder: Path, command: str, inputs: Iterable[Path]) -> None:
        self.notes: list[str] = []  # for the user: which files were given another name, and why
        self._given, folder = folder, long_path(folder, _ROOM_FOR_NAMES)
        self._folder, self._command, self._staging = folder, command, folder / _STAGING_NAME
        # By folded name, since Windows and macOS take names that differ in case for one file.
        self._present = {path.name.casefold(): path for path in folder.iterdir()}
        self._earlier = _listed(folder)
        read = {_identity(path) for path in inputs} - {None}
        self._inputs = {name for name, path in self._present.items() if _identity(path) in read}
        self._names: set[str] = set()

    def path(self, name: str) -> Path:
        """Where to write the file. Its name gets a number if an input or one of the user's files has it."""
        stem, suffix = os.path.splitext(name)  # noqa: PTH122
        options = (f"{stem} ({number}){suffix}" if number > 1 else name for number in count(1))
        free = next(option for option in options if self._can_take(option))
        if free != name and name.casefold() not in self._names:
            self.notes.append(f"{name} is one of your files, so the new one is called {free}.")
        self._names.add(free.casefold())
        return long_path(self._given / _STAGING_NAME / "new" / free)

    def _can_take(self, name: str) -> bool:
        folded = name.casefold()
        if folded in self._names or (folded in self._inputs and name != PROJECT_NAME):
            return False
        in_the_way = self._present.get(folded)
        return in_the_way is None or name in _FIXED_NAMES or in_the_way.name in self._earlier

    def save_project(self, project: Project) -> None:
        """Comes last: it closes the project's store, since its file is about to move."""
        save_project(project, self.path(PROJECT_NAME))
        project.store.close()

    def _earlier_name(self, path: Path) -> str:
        endings = (" (earlier)" if number == 1 else f" (earlier {number})" for number in count(1))
        names = (f"{path.stem}{ending}{path.suffix}" for ending in endings)
        return next(name for name in names if name.casefold() not in {*self._present, *self._names})

    def _moves(self, adds_to_project: bool) -> list[_Move]:
        """Clears the way, then brings in the new files. Writes the new list of files among them."""
        new = sorted((self._staging / "new").iterdir())
        written = {path.name: (self._command, _checksum(path)) for path in new}
        replaced = {path.name.casefold() for path in new}
        # Tables or figures that are written alone do not outdate anything else in the folder.
        others_stay = PROJECT_NAME not in replaced or (adds_to_project and PROJECT_NAME in self._inputs)
        moves: list[_Move] = []
        for folded, path in self._present.items():
            command, checksum = self._earlier.get(path.name, ("", ""))
            stale = command and folded not in self._inputs and (command == self._command or not others_stay)
            if folded not in replaced and not (stale and path.is_file()):
                written |= {path.name: (command, checksum)} if path.name in self._earlier else {}
                continue
            if not path.is_file():
                raise cannot_write(path, "A folder or device has that name")
            if is_read_only(path):
                raise cannot_write(path, "The file is read-only")
            ours = folded != PROJECT_NAME and not path.is_symlink() and checksum == _checksum(path)
            if ours and (stale or command == self._command):
                moves.append((path.name, f"{_STAGING_NAME}/old/{path.name}"))
                continue
            kept = self._earlier_name(path)
            moves.append((path.name, kept))
            if database.journal_of(path).exists():  # of an interrupted save, which needs it to be undone
                moves.append((database.journal_of(path).name, database.journal_of(Path(kept)).name))
            written[kept] = "", ""
            self.notes.append(f"The {path.name} that was there is kept as {kept}.")
        (self._staging / "new" / _LIST_NAME).write_text(json.dumps(written, indent=1), encoding="utf-8")
        if _LIST_NAME in self._present:
            moves.append((_LIST_NAME, f"{_STAGING_NAME}/old/{_LIST_NAME}"))
        return moves + [
            (f"{_STAGING_NAME}/new/{name}", name) for name in (*(p.name for p in new), _LIST_NAME)
        ]

    def _commit(self, adds_to_project: bool) -> None:
        with ExitStack() as held:
            if PROJECT_NAME in self._present and (lock := locks.lock_project(self._folder / PROJECT_NAME)):
                held.callback(locks.release, lock)
            moves = self._moves(adds_to_project)
            journal = self._staging / "moves.json"
            with journal.open("w", encoding="utf-8") as file:
                json.dump(moves, file)
                file.flush()
                os.fsync(file.fileno())
            for old, new in moves:
                try:
                    move_file(self._folder / old, self._folder / new)
                except OSError as error:
                    raise cannot_write(Path(old), error) from error
            journal.unlink()


def _identity(path: Path) -> tuple[int, int] | str | None:
    """The same for every name and link of one file; None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(long_path(path))


def inputs_of(project: Project) -> list[Path]:
    """The project's own file, and those that its trials were read from."""
    sources = [Path(s.folder, s.name) for trial in project.study.trials for s in trial.sources if s.folder]
    return [*sources, *filter(None, [project.store.saved_path])]


def refuse_input(path: Path, inputs: Iterable[Path]) -> None:
    """For a single file that the user named: raises InputError if it is one of the inputs."""
    if (target := _identity(path)) and any(_identity(one) == target for one in inputs):
        raise InputError(
            f"{path.name} was not written.",
            "It is a file that this study was read from.",
            "Choose another name.",
        )


def _clear_staging(folder: Path) -> None:
    """Undoes the moves of a run that failed or was killed while it put its files in place."""
    staging = folder / _STAGING_NAME
    try:
        moves = [
            (folder / old, folder / new) for old, new in json.loads((staging / "moves.json").read_bytes())
        ]
    except (FileNotFoundError, ValueError, TypeError):
        moves = []  # nothing had moved yet
    places = (folder, staging / "new", staging / "old")
    for old, new in reversed(moves):
        if (
            old.parent in places
            and new.parent in places
            and os.path.lexists(new)
            and not os.path.lexists(old)
        ):
            move_file(new, old)
    (staging / "moves.json").unlink(missing_ok=True)
    shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def output_folder(
    folder: Path, command: str, inputs: Iterable[Path] = (), *, adds_to_project: bool = False
) -> Iterator[OutputFolder]:
    """Gives an OutputFolder, whose files all appear in `folder` if the block succeeds, and else none do.

    `inputs` are the files that the run read. An earlier project, and any file of ours that the user has
    edited, is kept under another name; our other files are cleared. Those of other commands stay if the run
    writes no project or, with `adds_to_project`, if the folder's own project is an input.
    """
    real = long_path(folder, _ROOM_FOR_NAMES)
    try:
        with ExitStack() as undo:
            for missing in reversed([one for one in (real, *real.parents) if not one.exists()]):
                missing.mkdir(exist_ok=True)
                undo.callback(_remove_if_empty, missing)
            try:
                lock = locks.lock_project(real / "emgsynergy-output")
            except InputError as error:
                remedy = "Wait for it to finish, or choose another folder."
                raise InputError(f"Another run is writing to {folder}.", "", remedy) from error
            if lock:
                undo.callback(locks.release, lock)
            _clear_staging(real)
            undo.callback(_clear_staging, real)
            for part in ("new", "old"):
                (real / _STAGING_NAME / part).mkdir(parents=True)
            output = OutputFolder(folder, command, inputs)
            yield output
            output._commit(adds_to_project)
    except OSError as error:
        raise cannot_write(Path(error.filename or folder), error) from error


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
