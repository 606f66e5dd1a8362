import sys

import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.project.folders import replacing, safe_file_name, user_folder
from tests.project.storage.drives import read_only

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has other permissions and links.")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("../../Zoë: visit 1?", "_.._Zoë_ visit 1_"),
        ("CON.txt", "_CON.txt"),
        (" . ", "unnamed"),
        ("山" * 100, "山" * 50),
        ("a" * 149 + " b", "a" * 149),
        ("Zo\udceb", "Zo_"),
    ],
    ids=["path", "reserved", "blank", "long", "cut at a space", "undecodable"],
)
def test_any_text_gives_a_name_that_every_system_takes(text, name):
    assert safe_file_name(text) == name


def test_a_write_that_fails_leaves_the_earlier_file_and_nothing_else(tmp_path):
    (path := tmp_path / "report.pdf").write_text("earlier", encoding="utf-8")
    with pytest.raises(InputError, match=r"report\.pdf .* No space"), replacing(path) as temporary:
        temporary.write_text("half", encoding="utf-8")
        raise OSError(28, "No space left on device")
    assert [file.read_text(encoding="utf-8") for file in tmp_path.iterdir()] == ["earlier"]


def test_a_folder_is_not_replaced(tmp_path):
    with pytest.raises(InputError, match="folder or device"), replacing(tmp_path):
        pass


@posix
def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    (path := tmp_path / "private").touch(0o600)
    (link := tmp_path / "link").symlink_to(path)
    with replacing(link) as temporary:
        temporary.write_text("new", encoding="utf-8")
    assert (path.read_text(encoding="utf-8"), path.stat().st_mode & 0o777) == ("new", 0o600)


@posix
def test_unsaved_work_is_private_and_a_read_only_home_is_no_crash(home):
    assert user_folder("unsaved").stat().st_mode & 0o777 == 0o700
    with read_only(home):
        assert user_folder("logs") == home / "logs"
