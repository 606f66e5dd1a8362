"""The licences of everything that a frozen program carries."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from .product import INSTALLERS, NAME

_LICENCE_FILE = re.compile(
    r"(LICEN[CS]E|COPYING|NOTICE)[^/]*(?<!\.py)(?<!\.pyc)$|\.dist-info/licenses/", re.I
)
_IN_FULL = ("LGPL-3", "GPL-3", "Apache-2.0")  # which wheels and Debian's notices often only name
_NAMES_ONE_OF_THEM = re.compile(r"GPL-3|GPL ?v3|Apache")
_SHORTEST_LICENCE = 400  # characters; less is only a name
_PREFACE = f"""{NAME} is under the MIT licence. It ships with the software below, each under its own terms.

Qt and Qt for Python (PySide6, Shiboken6) are used unmodified under the GNU Lesser General Public License,
version 3. They are separate shared libraries in the program's PySide6 folder, and may be replaced there.
Their source, with that of the libraries that Qt builds in, is at https://download.qt.io/official_releases/.
The licence, and the GNU General Public License that it builds on, are in full at the end of this file.
"""


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()


def _python_packages(modules: list[str]) -> Iterator[tuple[str, str]]:
    owners = metadata.packages_distributions()
    names = {name for module in modules for name in owners.get(module.split(".")[0], ())}
    # PyInstaller's loader is part of every executable.
    for name in sorted(names - {"emgsynergy"} | {"pyinstaller"}, key=str.lower):
        package = metadata.distribution(name)
        fields = package.metadata
        stated = (fields.get_all("License-Expression") or fields.get_all("License") or [""])[0]
        files = [Path(file.locate()) for file in package.files or () if _LICENCE_FILE.search(file.as_posix())]
        texts = dict.fromkeys([stated.strip(), *(_read(file) for file in files if file.is_file())])
        text = "\n\n".join(filter(None, texts))
        if len(text) < _SHORTEST_LICENCE and not _NAMES_ONE_OF_THEM.search(text):
            raise SystemExit(f"{name} comes without the text of its licence ({text or 'not stated'}).")
        yield f"{name} {package.version}", text


def _python_itself() -> Iterator[tuple[str, str]]:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)
    found = [path for folder in folders for path in Path(folder).glob("LICENSE*.txt")]
    if not found:
        raise SystemExit("This Python comes without the text of its licence.")
    yield f"Python {sys.version.split()[0]}", _read(found[0])


def _conda_packages(binaries: list[str]) -> Iterator[tuple[str, str]]:
    """Libraries taken from a conda environment, whose licences stay where their packages were unpacked."""
    frozen = {Path(path) for path in binaries}
    for record in sorted(Path(sys.base_prefix, "conda-meta").glob("*.json")):
        package = json.loads(_read(record))
        if any(Path(sys.base_prefix, file) in frozen for file in package["files"]):
            folder = Path(package["extracted_package_dir"], "info", "licenses")
            files = (
                path for path in sorted(folder.rglob("*")) if path.suffix.lower() not in (".docx", ".rtf")
            )
            texts = [_read(path) for path in files if path.is_file()]
            if package.get("license") == "blessing":  # SQLite's name for having none
                texts.append("In the public domain.")
            if not texts:
                raise SystemExit(f"The licence of {package['name']} is not in {folder}.")
            yield f"{package['name']} {package['version']}", "\n\n".join(texts)


def _debian_packages(binaries: list[str]) -> Iterator[tuple[str, str]]:
    """Libraries taken from the build system."""
    if not shutil.which("dpkg-query"):
        return
    patterns = [f"*/{Path(path).name}" for path in binaries if path.startswith(("/lib/", "/usr/lib/"))]
    found = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True).stdout
    for package in sorted({line.split(":")[0] for line in found.splitlines()}):
        if (path := Path("/usr/share/doc", package, "copyright")).is_file():
            yield package, _read(path)


def write_notices(path: Path, modules: list[str], binaries: list[str]) -> None:
    """`modules` and `binaries` are the module names and library paths that were frozen."""
    entries = [
        *_python_itself(),
        *_python_packages(modules),
        *_debian_packages(binaries),
        *_conda_packages(binaries),
    ]
    entries += [(name, _read(INSTALLERS / "licences" / f"{name}.txt")) for name in _IN_FULL]
    rule = "=" * 100
    sections = [f"{rule}\n{title}\n{rule}\n{text}\n" for title, text in entries]
    path.write_text("\n".join([_PREFACE, *sections]), encoding="utf-8")
