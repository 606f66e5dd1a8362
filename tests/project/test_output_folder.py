import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.project import folders
from emgsynergy_gui.project.output_folder import output_folder, written_by_us
from emgsynergy_gui.project.storage import locks


def run(folder, files, command="analyse", inputs=(), **options):
    with output_folder(folder, command, inputs, **options) as output:
        for name, text in files.items():
            output.path(name).write_text(text, encoding="utf-8")
    return output.notes


def held(folder, hidden=False):
    paths = (path for path in folder.iterdir() if hidden or not path.name.startswith("."))
    return {path.name: path.read_text(encoding="utf-8") for path in paths}


def test_a_second_run_clears_our_stale_files_and_keeps_everything_else(tmp_path):
    (tmp_path / "Cycles.csv").write_text("theirs", encoding="utf-8")
    run(tmp_path, dict.fromkeys(["project.emgsyn", "left.csv", "summary.csv", "cycles.csv", "fit.csv"], "1"))
    (tmp_path / "summary.csv").write_text("edited", encoding="utf-8")
    notes = run(tmp_path, dict.fromkeys(["project.emgsyn", "summary.csv", "cycles.csv", "fit.csv"], "2"))
    run(tmp_path, dict.fromkeys(["project.emgsyn", "cycles.csv"], "3"))
    assert held(tmp_path) == {
        "Cycles.csv": "theirs",
        "cycles (2).csv": "3",
        "project.emgsyn": "3",
        "project (earlier).emgsyn": "1",
        "project (earlier 2).emgsyn": "2",
        "summary (earlier).csv": "edited",
    }
    assert "The project.emgsyn that was there is kept as project (earlier).emgsyn." in notes
    assert written_by_us(tmp_path) == held(tmp_path).keys() - {"Cycles.csv"}


def test_an_input_stays_even_if_we_wrote_it_or_it_has_a_fixed_name(tmp_path):
    run(tmp_path, {"left.csv": "1", "right.csv": "1", "results.json": "1"})
    inputs = [tmp_path / name for name in held(tmp_path)]
    run(tmp_path, {"left.csv": "2", "results.json": "2"}, inputs=inputs)
    assert held(tmp_path) == {path.name: "1" for path in inputs} | {
        "left (2).csv": "2",
        "results (2).json": "2",
    }


@pytest.mark.parametrize("own_project", [True, False])
def test_a_comparison_leaves_the_tables_of_the_project_that_it_read(tmp_path, own_project):
    run(tmp_path, {"project.emgsyn": "1", "summary.csv": "1", "report.pdf": "1"})
    inputs = [tmp_path / "project.emgsyn"] if own_project else []
    run(tmp_path, {"project.emgsyn": "2", "report.pdf": "2"}, "compare", inputs, adds_to_project=True)
    kept = {"summary.csv": "1", "report (earlier).pdf": "1"} if own_project else {}
    assert held(tmp_path) == {
        "project.emgsyn": "2",
        "report.pdf": "2",
        "project (earlier).emgsyn": "1",
        **kept,
    }


def test_the_tables_of_the_first_release_are_known_without_a_list(tmp_path):
    (tmp_path / "results.json").write_text(
        json.dumps({"results": [{"envelopes": "left_envelopes.csv"}]}), encoding="utf-8"
    )
    for name in ("left_envelopes.csv", "mine.csv"):
        (tmp_path / name).write_text("subject,age", encoding="utf-8")
    for name in ("weights.csv", "summary.csv"):
        (tmp_path / name).write_text("subject,group,visit,condition,trial,side,x", encoding="utf-8-sig")
    os.utime(tmp_path / "summary.csv", (4e9, 4e9))  # edited since
    run(tmp_path, {"results.json": "2"})
    assert set(held(tmp_path)) == {"results.json", "mine.csv", "summary (earlier).csv"}


FIRST = dict.fromkeys(["project.emgsyn", "a.csv", "stale.csv", "report.pdf", "z.csv"], "1")
SECOND = dict.fromkeys(["project.emgsyn", "a.csv", "new.csv", "report.pdf", "z.csv"], "2")


@pytest.mark.parametrize("locked", [*FIRST, "new.csv"])
def test_one_locked_file_leaves_the_whole_folder_as_it_was(tmp_path, monkeypatch, locked):
    run(tmp_path, FIRST)
    before, rename = held(tmp_path, hidden=True), Path.replace

    def as_on_windows(path, target):
        if path.name == locked:
            raise PermissionError(13, "The file is being used by another process")
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(folders, "_WAITS_FOR_A_BUSY_FILE_S", (0,))
    with pytest.raises(InputError, match=f"{locked} could not be written.*Close the file"):
        run(tmp_path, SECOND)
    assert held(tmp_path, hidden=True) == before


def test_a_run_that_is_killed_midway_is_undone_by_the_next(tmp_path):
    run(tmp_path, FIRST)
    before = held(tmp_path, hidden=True)
    script = f"""
import os, pathlib, sys
from emgsynergy_gui.project.output_folder import output_folder
rename = pathlib.Path.replace
pathlib.Path.replace = lambda path, new: os._exit(9) if path.name == "new.csv" else rename(path, new)
with output_folder(pathlib.Path(sys.argv[1]), "analyse") as output:
    for name in {list(SECOND)}:
        output.path(name).write_text("2")
"""
    assert subprocess.run([sys.executable, "-c", script, tmp_path], check=False).returncode == 9
    assert not (tmp_path / "report.pdf").exists()
    with pytest.raises(ZeroDivisionError), output_folder(tmp_path, "analyse"):
        raise ZeroDivisionError
    assert {name: text for name, text in held(tmp_path, hidden=True).items() if "lock" not in name} == before


def test_a_failed_run_leaves_no_folder(tmp_path):
    with pytest.raises(ZeroDivisionError), output_folder(tmp_path / "a" / "b", "analyse") as output:
        output.path("a.csv").write_text(str(1 / 0), encoding="utf-8")
    assert not list(tmp_path.iterdir())


def test_a_project_open_in_a_window_and_a_second_run_are_refused(tmp_path):
    run(tmp_path, FIRST)
    lock = locks.lock_project(tmp_path / "project.emgsyn")
    with pytest.raises(InputError, match="open in another window"):
        run(tmp_path, SECOND)
    locks.release(lock)
    assert held(tmp_path) == FIRST
    with output_folder(tmp_path, "analyse"), pytest.raises(InputError, match="Another run is writing"):
        run(tmp_path, SECOND)


@pytest.mark.parametrize(
    ("plain", "extended"),
    [(r"C:\a", r"\\?\C:\a"), (r"\\lab\gait\a", r"\\?\UNC\lab\gait\a"), (r"\\?\C:\a", r"\\?\C:\a")],
)
def test_windows_paths_get_the_prefix_that_lifts_the_length_limit(plain, extended):
    assert folders.extended_path(plain) == extended


def test_a_path_whose_links_cannot_be_followed_is_taken_as_it_is(tmp_path, monkeypatch):
    def refuse(_):
        raise OSError(234, "More data available")

    with monkeypatch.context() as patch:
        patch.setattr("os.path.realpath", refuse)
        found = folders.real_path(tmp_path / "visit" / ".." / "walk.c3d")
    assert found == tmp_path / "walk.c3d"
