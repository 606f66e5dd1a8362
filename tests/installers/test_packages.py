"""Each packager, on a folder that stands in for the frozen program."""

import os
import shutil
import subprocess
import sys
import tarfile

import pytest

from installers import linux, windows
from installers.notices import write_notices
from installers.product import NOTICES, WINDOWS_OWN_LIBRARIES


@pytest.fixture
def frozen(tmp_path):
    folder = tmp_path / "frozen"
    (folder / "_internal").mkdir(parents=True)
    for name in ("emgsynergy", "emgsynergy.exe", "emgsynergyw.exe", f"_internal/{NOTICES}"):
        (folder / name).write_text("program", encoding="utf-8")
        (folder / name).chmod(0o700)
    return folder


@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="Needs dpkg-deb.")
def test_the_deb_holds_the_program_its_menu_entry_and_its_file_type(frozen, tmp_path):
    deb = linux.deb(frozen, tmp_path)
    listing = subprocess.check_output(["dpkg-deb", "--contents", deb], text=True).splitlines()
    modes = {line.split()[5]: line.split()[0] for line in listing}
    assert modes["./opt/emgsynergy/emgsynergy"] == "-rwxr-xr-x"
    assert modes["./usr/share/applications/emgsynergy.desktop"] == "-rw-r--r--"
    assert {"./usr/bin/emgsynergy", "./usr/share/mime/packages/emgsynergy.xml"} <= set(modes)
    assert "libxcb-cursor0" in subprocess.check_output(["dpkg-deb", "--field", deb, "Depends"], text=True)


@pytest.mark.skipif(sys.platform != "linux", reason="The archive is for Linux.")
def test_the_portable_archive_adds_itself_to_the_menu_and_leaves_it(frozen, tmp_path):
    with tarfile.open(linux.portable_archive(frozen, tmp_path)) as archive:
        archive.extractall(tmp_path / "mes outils é", filter="data")
    folder, share = tmp_path / "mes outils é" / "emgsynergy", tmp_path / "share"
    environment = os.environ | {"XDG_DATA_HOME": str(share)}
    script = ["sh", folder / "add-to-menu.sh"]

    subprocess.run(script, check=True, env=environment, capture_output=True)
    entry = (share / "applications" / "emgsynergy.desktop").read_text(encoding="utf-8")
    assert f'Exec="{folder}/emgsynergy" %F' in entry
    subprocess.run([*script, "--remove"], check=True, env=environment, capture_output=True)
    assert not list(share.rglob("emgsynergy.*"))


@pytest.mark.skipif(not shutil.which("makensis"), reason="Needs NSIS.")
def test_the_windows_installer_compiles_and_asks_for_no_administrator(frozen, tmp_path):
    (installer,) = windows.package(frozen, tmp_path)
    assert b'level="asInvoker"' in installer.read_bytes()


def test_notices_hold_the_licence_texts(tmp_path):
    write_notices(tmp_path / NOTICES, ["numpy.linalg", "edfio", "json", "PySide6.QtCore"], [])
    text = (tmp_path / NOTICES).read_text(encoding="utf-8")
    assert "NumPy Developers" in text
    assert "\nedfio 0." in text
    assert "\npandas " not in text
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in text and "END OF TERMS AND CONDITIONS" in text


def test_only_windows_own_libraries_are_kept_out():
    own = ["ucrtbase.dll", "PySide6/icuuc.dll", "icudt78.dll", "api-ms-win-crt-math-l1-1-0.dll", "MSCMS.DLL"]
    assert all(map(WINDOWS_OWN_LIBRARIES.search, own))
    assert not any(map(WINDOWS_OWN_LIBRARIES.search, ["PySide6/Qt/lib/libicuuc.so.73", "VCRUNTIME140.dll"]))
