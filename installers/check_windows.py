#!/usr/bin/env python3
"""On Debian: build the Windows installer, install it under Wine, run its self-test, and uninstall it."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parents[1])

from installers import windows
from installers.product import NAME, NOTICES, ROOT, VERSION, WINDOWS_OWN_LIBRARIES
from installers.windows.wine import TOOLS, Wine, run, windows_path


def _step(words: str) -> None:
    print(f"\n== {words}", flush=True)


def _expect(true: object, otherwise: str) -> None:
    if not true:
        raise SystemExit(f"The check failed: {otherwise}")


def _get_tools() -> None:
    _expect(
        shutil.which("micromamba"), "micromamba is missing. It fetches Python for Windows from conda-forge."
    )
    if missing := sorted({package for tool, package in TOOLS.items() if not shutil.which(tool)}):
        _expect(
            os.geteuid() == 0, f"run this first: sudo apt install --no-install-recommends {' '.join(missing)}"
        )
        run("apt-get", "update", "-qq")
        run("apt-get", "install", "-y", "-qq", "--no-install-recommends", *missing, minutes=20)
    probe = ["makensis", "-V1", "-XTarget amd64-unicode", "-XOutFile /dev/null", "-XSection", "-XSectionEnd"]
    made = subprocess.run(probe, capture_output=True, timeout=60)
    _expect(made.returncode == 0, "this NSIS cannot make a 64-bit installer, the only kind that runs here.")


def _freeze(wine: Wine, dist: Path) -> Path:
    places = ["--dist", windows_path(wine.folder / "dist"), "--work", windows_path(wine.folder / "work")]
    wine.run(wine.python, "installers/build.py", "--frozen-only", *places, minutes=60, with_python=True)
    frozen = wine.folder / "dist" / "emgsynergy"
    strays = [path.name for path in frozen.rglob("*") if WINDOWS_OWN_LIBRARIES.search(path.as_posix())]
    _expect(not strays, f"the program holds libraries that are Windows' own: {', '.join(strays)}")
    dist.mkdir(parents=True, exist_ok=True)
    return frozen


def _install(wine: Wine, installer: Path) -> Path:
    """Twice, since the second time is an upgrade. Gives the program's folder."""
    for _ in range(2):
        wine.run(installer, "/S", minutes=15)
    (program,) = (wine.prefix / "drive_c" / "users").glob(f"*/AppData/Local/Programs/{NAME}/emgsynergy.exe")
    _expect(VERSION in wine.run(program, "--version", minutes=3), f"the installed version is not {VERSION}.")
    notices = (program.parent / "_internal" / NOTICES).read_text(encoding="utf-8")
    _expect("GNU LESSER GENERAL PUBLIC LICENSE" in notices, "Qt's licence is not in the installer.")
    for name in ("emgsynergy.exe", "emgsynergyw.exe"):
        wine.run(program.with_name(name), "--self-test", minutes=15)
    return program.parent


def _uninstall(wine: Wine, folder: Path) -> None:
    kept = folder / "a user's.emgsyn"
    kept.touch()
    wine.run(folder / "uninstall.exe", "/S", minutes=10)
    wine.wait()  # the uninstaller hands over to a copy of itself
    left = [path.name for path in folder.iterdir()]
    _expect(left == [kept.name], f"after uninstalling, the folder holds {left}, not just the user's file.")
    _expect(
        "EMGSynergy" not in (wine.prefix / "user.reg").read_text(encoding="utf-8"), "registry keys are left."
    )
    shutil.rmtree(folder)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", nargs="*", metavar="PATH", help="run the tests under Wine instead")
    parser.add_argument("--keep-installed", action="store_true", help="to try the window afterwards")
    parser.add_argument("--dist", type=Path, default=ROOT / "dist", help="where the installer goes")
    parser.add_argument("--work", type=Path, default=ROOT / "build" / "wine", help="kept for the next run")
    options = parser.parse_args()
    wine = Wine(options.work.resolve())
    try:
        _get_tools()
        if not os.environ.get("DISPLAY"):
            screen = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24"]
            return subprocess.run([*screen, sys.executable, *sys.argv]).returncode
        _step("Python for Windows")
        wine.prepare()
        imports = "import numpy, pydantic, typst, PyInstaller, PySide6.QtWidgets as w; w.QApplication([])"
        wine.run(wine.python, "-c", imports, minutes=5, with_python=True)
        if options.tests is not None:
            _step("Tests")
            wine.run(wine.python, "-m", "pytest", "-q", "-n2", *options.tests, minutes=90, with_python=True)
            return 0
        _step("Freezing")
        frozen = _freeze(wine, options.dist)
        _step("Packaging")
        (installer,) = windows.package(frozen, options.dist.resolve())
        _step("Installing, and the installed self-test")
        folder = _install(wine, installer)
        if not options.keep_installed:
            _step("Uninstalling")
            _uninstall(wine, folder)
    except subprocess.SubprocessError as error:
        print(f"The check failed: {error}", file=sys.stderr)
        return 1
    print(f"Built and checked {installer} ({installer.stat().st_size / 1e6:.0f} MB)")
    return 0


if __name__ == "__main__":
    sys.exit(main())
