"""The `emgsynergy` command. With no command it opens the window; nothing else here needs Qt."""

import argparse
import glob
import multiprocessing
import os
import sys
from importlib import import_module
from pathlib import Path

from . import __version__
from .analysis.dates import natural_key
from .analysis.errors import InputError

# Each is a module in commands/, loaded only when it is asked for.
COMMANDS = {
    "inspect": "list a recording's channels and stored events",
    "events": "detect foot strikes or movements",
    "check": "check the electrodes",
    "analyse": "find synergies; write results, tables, a report and a project",
    "compare": "run one of the published comparisons on a project",
    "stats": "analyse variance in a long table",
    "example": "write a simulated study",
}
_WRITTEN = ("out", "report")  # options that name what to write


def _expanded(paths: list[Path]) -> list[Path]:
    """Windows' shells hand * and ? to the program. Brackets stay as they are, since names often hold them."""
    found = []
    for path in paths:
        if os.path.lexists(path) or not {"*", "?"} & set(str(path)):
            found.append(path)
        elif matches := glob.glob(str(path).replace("[", "[[]"), recursive=True):  # noqa: PTH207
            found += map(Path, sorted(matches, key=natural_key))
        else:
            raise InputError(f"No file matches {path}.", "", "Check the folder and the name.")
    return found


def _only_match(path: Path) -> Path:
    first, *others = _expanded([path])
    if others:
        raise InputError(
            f"{path} matches {len(others) + 1} files, where one is wanted.", "", "Name one of them."
        )
    return first


def _run_command(name: str, arguments: list[str]) -> int:
    command = import_module(f".commands.{name}", __package__)
    parser = argparse.ArgumentParser(prog=f"emgsynergy {name}", description=COMMANDS[name].capitalize() + ".")
    command.configure(parser)
    options = parser.parse_intermixed_args(arguments)
    for name, value in vars(options).items():
        if name == "files":
            options.files = _expanded(value)
        elif isinstance(value, Path) and name not in _WRITTEN:
            setattr(options, name, _only_match(value))
    return int(command.run(options))


def _run_window(arguments: list[str]) -> int:
    listing = "\n".join(f"  {name:9} {summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="emgsynergy",
        description="Muscle synergy analysis of surface EMG. Opens the window unless a command is given.",
        epilog=f"commands (see emgsynergy COMMAND --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="recordings or a project to open")
    parser.add_argument("--version", action="version", version=f"EMG Synergy {__version__}")
    parser.add_argument("--self-test", action="store_true", help="try the whole program on simulated data")
    options = parser.parse_args(arguments)
    if options.self_test:
        return int(import_module(".commands.self_test", __package__).run(options))
    options.files = _expanded(options.files)
    if options.files and not options.files[0].exists() and not options.files[0].suffix:
        raise InputError(
            f"“{options.files[0]}” is neither a file nor a command.", "", f"Commands: {', '.join(COMMANDS)}."
        )
    from .app import run

    return run(options.files)


def main(argv: list[str]) -> int:
    """Runs a command and gives its exit status: 0, or 2 for bad input."""
    try:
        return _run_command(argv[0], argv[1:]) if argv and argv[0] in COMMANDS else _run_window(argv)
    except InputError as error:
        print(f"emgsynergy: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        remedy = "Close other programs, give fewer or shorter recordings, or analyse with --workers 1."
        print(f"emgsynergy: The computer ran out of memory. {remedy}", file=sys.stderr)
        return 2
    except SystemExit as stop:  # argparse's way out, after --help or a wrong argument
        return stop.code if isinstance(stop.code, int) else 2


def console() -> int:
    multiprocessing.freeze_support()
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # a windowed program on Windows
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        getattr(sys, name).reconfigure(errors="backslashreplace")
    try:
        return main(sys.argv[1:])
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
