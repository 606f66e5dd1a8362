"""A Windows Python, with everything that the program needs, inside a Wine prefix on Debian."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Sequence
from pathlib import Path

from ..product import ROOT

_BINUTILS = "x86_64-w64-mingw32-"
# Each program, and the Debian package that has it.
TOOLS = {
    "wine": "wine",
    "wineserver": "wine64",
    "makensis": "nsis",
    f"{_BINUTILS}ld": "binutils-mingw-w64-x86-64",
    "xvfb-run": "xvfb",
    "xauth": "xauth",
}
# pip judges markers by the system that it runs on, and so would leave these out.
_WINDOWS_ONLY = ("pefile", "pywin32-ctypes", "colorama", "tzdata")
_SOURCE_ONLY = ("docopt",)  # for bioread; pure Python, so a wheel made here will do
_LINTERS = ("ruff", "mypy", "import-linter")
_COLOUR_FUNCTIONS = (
    "OpenColorProfileW",
    "CloseColorProfile",
    "GetColorProfileFromHandle",
    "WcsCreateIccProfile",
)


def run(*command: str | Path, minutes: float = 10) -> None:
    subprocess.run(command, check=True, timeout=60 * minutes)


class Wine:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.prefix = folder / "prefix"
        self.python = folder / "python" / "python.exe"
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "QT_"))},
            "WINEPREFIX": str(self.prefix),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=d;ucrtbase,mscms=n,b",
        }

    def run(self, *command: str | Path, minutes: float, with_python: bool = False) -> str:
        """Shows and gives the output. Installed programs run without `with_python`, as a user's would."""
        environment = dict(self.environment)
        if with_python:
            home = windows_path(self.python.parent)
            environment["WINEPATH"] = rf"{home};{home}\Library\bin"
            environment["PYTHONPATH"] = windows_path(ROOT)
        # Python under Wine can write to a pipe, but not to a file or a terminal that it inherits.
        limited = ["timeout", "--kill-after=10", f"{minutes}m", "wine", *map(str, command)]
        log = self.folder / "last-step.log"
        with subprocess.Popen(["tee", log], stdin=subprocess.PIPE) as shown:
            ended = subprocess.run(
                limited, cwd=ROOT, env=environment, input=b"", stdout=shown.stdin, stderr=subprocess.STDOUT
            )
            if ended.returncode:
                self.stop()
        ended.check_returncode()
        return log.read_text(encoding="utf-8", errors="replace")

    def stop(self) -> None:
        subprocess.run(["wineserver", "--kill"], env=self.environment, timeout=60)

    def wait(self) -> None:
        """Until every Windows program has ended."""
        subprocess.run(["wineserver", "--wait"], env=self.environment, check=True, timeout=300)

    def prepare(self) -> None:
        """Does nothing while the dependencies stay as they were."""
        wanted, stamp = _requirements(), self.folder / "requirements.txt"
        if stamp.is_file() and stamp.read_text(encoding="utf-8").splitlines() == wanted:
            return
        for name in ("prefix", "python", "icu"):
            shutil.rmtree(self.folder / name, ignore_errors=True)
        self.folder.mkdir(parents=True, exist_ok=True)
        self._fetch("icu", "icu")
        self._fetch("python", "python=3.11", "pip", "ucrt")
        for name in ("lib", "bin"):  # Linux's layout, and lib hides Lib
            shutil.rmtree(self.python.parent / name, ignore_errors=True)
        packages = self.python.parent / "Lib" / "site-packages"
        wheels = self.folder / "wheels"
        run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", f"--wheel-dir={wheels}", *_SOURCE_ONLY)
        target = [
            f"--find-links={wheels}",
            "--platform=win_amd64",
            "--python-version=3.11",
            "--only-binary=:all:",
            f"--target={packages}",
        ]
        run(
            sys.executable,
            "-m",
            "pip",
            "install",
            "-q",
            "--no-compile",
            "--upgrade",
            *target,
            *wanted,
            minutes=20,
        )
        self.run("wineboot", "--init", minutes=10)
        self.run("winecfg", "-v", "win10", minutes=5)
        self.wait()
        self._fill_gaps(packages / "PySide6" / "Qt6Core.dll")
        stamp.write_text("\n".join(wanted), encoding="utf-8")

    def _fetch(self, name: str, *packages: str) -> None:
        options = ["--yes", "--quiet", "--platform=win-64", "--override-channels", "--channel=conda-forge"]
        run("micromamba", "create", *options, "--prefix", self.folder / name, *packages)

    def _fill_gaps(self, qt_core: Path) -> None:
        """Windows 10 has these libraries, and Wine 8 lacks them or a part of them."""
        system = self.prefix / "drive_c" / "windows" / "system32"
        icu = self.folder / "icu" / "Library" / "bin"
        (common,), (data,) = icu.glob("icuuc[0-9]*.dll"), icu.glob("icudt[0-9]*.dll")
        for library in (self.python.parent / "ucrtbase.dll", common, data):
            (system / library.name).unlink(missing_ok=True)
            shutil.copy(library, system)
        version = common.stem.removeprefix("icuuc")
        converters = sorted({name.decode() for name in re.findall(rb"ucnv_\w+", qt_core.read_bytes())})
        self._link(system / "icuuc.dll", [f"{name}={common.stem}.{name}_{version}" for name in converters])
        self._link(system / "bcryptprimitives.dll", ["ProcessPrng=advapi32.SystemFunction036"])
        self._link(system / "mscms.dll", [f"{name}=nothing" for name in _COLOUR_FUNCTIONS])

    def _link(self, library: Path, exports: Sequence[str]) -> None:
        """A library whose functions are another's, or `nothing`, which returns 0."""
        source, code, names = (self.folder / f"stand-in.{ending}" for ending in ("s", "o", "def"))
        source.write_text(".globl nothing\nnothing:\nxor %eax, %eax\nret\n", encoding="ascii")
        names.write_text("\n".join([f"LIBRARY {library.name}", "EXPORTS", *exports, ""]), encoding="ascii")
        library.unlink(missing_ok=True)
        run(f"{_BINUTILS}as", source, "-o", code)
        run(f"{_BINUTILS}ld", "--shared", "-e", "0", code, names, "-o", library)


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def _requirements() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    tools = [name for name in project["optional-dependencies"]["dev"] if not name.startswith(_LINTERS)]
    return [*project["dependencies"], *tools, *_WINDOWS_ONLY]
