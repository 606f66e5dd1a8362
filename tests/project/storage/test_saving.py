import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.progress import Cancelled
from emgsynergy_gui.project import folders
from emgsynergy_gui.project.planning import plan
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.storage import database, saving
from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.project.study import Answer, Study
from emgsynergy_gui.workflow.importing.import_files import import_files, with_imported
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.project.storage.drives import (
    changed,
    everything_in,
    folder_contents,
    full_drive,
    noise,
    noise_project,
    opened,
    read_only,
    run_sql,
    saved_seeds,
    seeds_in,
    with_noise,
)
from tests.studies import QUICK, edited, walking_project, write_walk


@pytest.fixture
def path(tmp_path):
    """A saved project of trials 1 and 2, under a name that a file URI has to escape."""
    project, path = noise_project(1, 2), tmp_path / "Zoë #1 100%41 &mode=ro.emgsyn"
    save_project(project, path)
    project.store.close()
    return path


def test_a_project_reopens_whole_after_it_has_moved_and_its_recordings_are_gone(tmp_path, home):
    (tmp_path / "lab").mkdir()
    source = write_walk(tmp_path / "lab" / "walk.csv")
    original = source.read_bytes(), source.stat().st_mtime_ns
    project = Project(Study(recipe=QUICK))
    project = project.with_study(with_imported(project.study, import_files(project, [source]).trials))
    project = edited(project, project.study.trials[0], subject="O'Neil\"; DROP TABLE items; 山田 \udce9")
    analyse_study(project)
    key = plan(project.study).units[0].key
    project = project.with_study(project.study.with_choice(key, rank=2, names={2: {0: "Push-off"}}))
    before = everything_in(project)
    save_project(project, tmp_path / "first.emgsyn")
    project.store.close()
    assert (source.read_bytes(), source.stat().st_mtime_ns) == original
    shutil.rmtree(tmp_path / "lab")

    with opened((tmp_path / "first.emgsyn").rename(tmp_path / "moved.emgsyn")) as project:
        assert everything_in(project) == before
        assert not project.pending_units
        assert current_results(project)[0].rank == 2
    assert [file.name for file in tmp_path.iterdir()] == ["moved.emgsyn"]
    assert not list((home / "unsaved").iterdir())


def test_a_result_that_is_out_of_date_is_saved_as_such(tmp_path):
    project = walking_project()
    analyse_study(project)
    project = changed(project, recipe=QUICK.with_choices(smoothing={"cutoff_hz": 6}))
    save_project(project, tmp_path / "a.emgsyn")
    project.store.close()
    with opened(tmp_path / "a.emgsyn") as project:
        unit = project.pending_units[0]
        assert project.result(unit) is None
        assert project.outdated_result(unit).recipe == QUICK


def test_save_as_leaves_the_first_file_as_it_was_and_free(path):
    before, copy = path.read_bytes(), path.with_name("copy.emgsyn")
    with opened(path) as project:
        save_project(project := with_noise(project, 3), copy)
        assert saved_seeds(path) == [1, 2]
        assert path.read_bytes() == before
        path.unlink()
        save_project(project := with_noise(project, 4), copy)
        assert seeds_in(project) == [1, 2, 3, 4]
    assert saved_seeds(copy) == [1, 2, 3, 4]


def test_samples_are_read_only_on_demand_and_not_to_save_an_edit(path, monkeypatch):
    read, real = [], database.read_parts
    monkeypatch.setattr(database, "read_parts", lambda c, item: read.append(item.slot) or real(c, item))
    with opened(path) as project:
        save_project(changed(project, title="Edited"), path)
        assert read == []
        project.recording(project.study.trials[1])
        project.recording(project.study.trials[1])
        assert read == ["noise 2.csv"]


def test_a_removed_recording_leaves_no_trace_in_the_file_yet_undo_brings_it_back(path):
    trace = noise(2)[100:110].tobytes()
    assert trace in path.read_bytes()
    with opened(path) as project:
        save_project(changed(project, trials=project.study.trials[:1]), path)
        assert trace not in path.read_bytes()
        assert b"noise 2" not in path.read_bytes()
        save_project(project, path)
    assert saved_seeds(path) == [1, 2]


@pytest.mark.parametrize("name", ["", "other.emgsyn"], ids=["in place", "as a new file"])
@pytest.mark.parametrize("trouble", ["full drive", "read-only folder", "cancelled"])
def test_a_failed_save_changes_nothing_and_can_be_tried_again(path, name, trouble):
    target = path.with_name(name or path.name)

    def cancel(done, _):
        if done > 0:
            raise Cancelled

    with opened(path) as project:
        project = with_noise(with_noise(project, 3, 50_000), 4)
        before = folder_contents(path.parent)
        if trouble == "cancelled":
            with pytest.raises(Cancelled):
                save_project(project, target, cancel)
        else:
            full = trouble == "full drive"
            drive = full_drive(path.stat().st_size + 100_000) if full else read_only(path.parent)
            with drive, pytest.raises(InputError) as refusal:
                save_project(project, target)
            assert refusal.value.headline == f"{target.name} could not be written."
            assert any(
                word in refusal.value.cause for word in (["full"] if full else ["read-only", "denied"])
            )
        assert folder_contents(path.parent) == before
        save_project(project, target)
    assert saved_seeds(target) == [1, 2, 3, 4]


def test_a_project_in_a_read_only_folder_opens_once_and_saves_elsewhere(path, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("elsewhere") / "copy.emgsyn"
    with read_only(path.parent), opened(path) as project:
        with pytest.raises(InputError, match="open in another window"):
            open_project(path)
        save_project(with_noise(project, 3), elsewhere)
    assert saved_seeds(elsewhere) == [1, 2, 3]


def test_a_file_marked_read_only_is_not_saved_over(path):
    path.chmod(0o444)
    with opened(path) as project, pytest.raises(InputError, match="read-only"):
        save_project(with_noise(project, 3), path)
    assert saved_seeds(path) == [1, 2]


def test_saving_works_and_undo_is_safe_when_the_programs_own_folder_cannot_be_written(path, home):
    with opened(path) as project, read_only(home / "unsaved"):
        with pytest.raises(InputError, match="work in progress could not be stored"):
            with_noise(project, 3)
        save_project(changed(project, trials=project.study.trials[:1]), path)
        assert seeds_in(project) == [1, 2]
    assert saved_seeds(path) == [1]


@pytest.mark.parametrize("room", [0, 20_000, 100_000])
def test_importing_goes_on_once_a_full_drive_has_room_again(room):
    project = Project()
    with full_drive(room), pytest.raises(InputError, match="work in progress could not be stored"):
        with_noise(project, 1, 50_000)
    assert seeds_in(with_noise(project, 1)) == [1]


def test_a_project_that_is_open_elsewhere_is_not_saved_over(path):
    with opened(path), pytest.raises(InputError, match="open in another window"):
        save_project(noise_project(7), path)
    assert saved_seeds(path) == [1, 2]


def test_a_file_that_a_syncing_program_replaced_is_not_saved_over(path):
    with opened(path) as theirs:
        save_project(with_noise(theirs, 9), path.with_name("theirs.emgsyn"))
    with opened(path) as ours:
        path.with_name("theirs.emgsyn").replace(path)
        with pytest.raises(InputError, match="changed by something else"):
            save_project(with_noise(ours, 3), path)
        save_project(with_noise(ours, 3), path.with_name("ours.emgsyn"))
    assert saved_seeds(path) == [1, 2, 9]
    assert saved_seeds(path.with_name("ours.emgsyn")) == [1, 2, 3]


def test_a_project_moved_while_open_says_so_and_works_once_it_is_back(path):
    with opened(path) as project:
        away = path.rename(path.with_name("away"))
        with pytest.raises(InputError, match="moved, renamed or deleted"):
            save_project(project, path)
        away.rename(path)
        save_project(with_noise(project, 3), path)
    assert saved_seeds(path) == [1, 2, 3]


@pytest.mark.parametrize(("refusals", "expected"), [(2, [7]), (99, [1, 2])])
def test_a_file_that_windows_holds_is_waited_for_and_then_left_whole(path, monkeypatch, refusals, expected):
    left, real = iter(range(refusals)), Path.replace

    def held(self, target):
        if next(left, None) is not None:
            raise PermissionError(13, "The file is being used by another process")
        return real(self, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(folders.time, "sleep", lambda _: None)
    with closing((project := noise_project(7)).store):
        if expected == [7]:
            save_project(project, path)
        else:
            with pytest.raises(InputError, match="being used by another process"):
                save_project(project, path)
    assert saved_seeds(path) == expected
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(sys.platform != "linux", reason="Lists open files through /proc.")
def test_no_handle_stays_on_the_project_which_windows_would_then_refuse_to_replace(path):
    with opened(path) as project:
        save_project(with_noise(project, 3), path)
        assert seeds_in(project) == [1, 2]
        assert str(path) not in {os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()}


def test_a_windows_network_path_reaches_sqlite_without_a_host():
    assert database.file_uri("file://server/lab/a.emgsyn") == "file:////server/lab/a.emgsyn"
    assert database.file_uri("file:///C:/lab/a.emgsyn") == "file:///C:/lab/a.emgsyn"


def test_a_file_that_another_program_is_reading_is_left_whole(path, monkeypatch):
    real = sqlite3.connect
    with opened(path) as project, closing(real(path, isolation_level=None)) as other:
        other.execute("BEGIN")
        other.execute("SELECT * FROM items").fetchall()
        monkeypatch.setattr(sqlite3, "connect", lambda *a, **options: real(*a, **options | {"timeout": 0}))
        with pytest.raises(InputError, match="Another program is using the file"):
            save_project(with_noise(project, 3), path)
    assert saved_seeds(path) == [1, 2]


def test_a_study_that_could_not_be_opened_again_is_never_written(path):
    with opened(path) as project, pytest.raises(ValueError, match="Trial order"):
        save_project(edited(project, project.study.trials[0], order="first"), path)
    assert saved_seeds(path) == [1, 2]


def test_numpy_values_and_any_names_survive_in_an_answer(path):
    settings = {"ranks": np.arange(3), "level": np.float32(0.5), "kept": {"$array": [0, "<f8", [1]]}}
    with opened(path) as project:
        answer = Answer("a", "comparison", "method", "Title", "key", "{}", settings)
        save_project(project.with_study(project.study.with_answer(answer)), path)
    with opened(path) as project:
        assert project.study.answers[0].settings == settings | {"ranks": [0, 1, 2]}


def test_a_fault_in_planning_does_not_stop_a_save(tmp_path, monkeypatch):
    project = walking_project()
    analyse_study(project)
    monkeypatch.setattr(saving, "plan", lambda _: 1 / 0)
    save_project(project, tmp_path / "a.emgsyn")
    project.store.close()
    with opened(tmp_path / "a.emgsyn") as project:
        assert len(current_results(project)) == 2


def test_a_damaged_recording_is_named_and_importing_it_again_mends_it(path):
    run_sql(path, "UPDATE parts SET data = zeroblob(40000) WHERE position = 1")
    with opened(path) as project:
        with pytest.raises(InputError, match=r"The recording noise 1\.csv in .* cannot be read"):
            project.recording(project.study.trials[0])
        save_project(with_noise(changed(project, trials=()), 1), path)
    assert saved_seeds(path) == [1]


def test_a_damaged_result_is_computed_again_and_does_not_stop_save_as(tmp_path):
    project, path = walking_project(), tmp_path / "a.emgsyn"
    analyse_study(project)
    before = everything_in(project)
    save_project(project, path)
    project.store.close()
    run_sql(path, "UPDATE parts SET data = x'00' WHERE key IN (SELECT key FROM items WHERE kind = 'result')")
    with opened(path) as project:
        with pytest.raises(InputError, match="Press Analyse"):
            current_results(project)
        save_project(project, tmp_path / "b.emgsyn")
        assert len(project.pending_units) == 2
        analyse_study(project)
        assert everything_in(project) == before


def test_a_recording_out_of_reach_is_not_quietly_left_out_of_a_result(tmp_path):
    project, path = walking_project(trials=2), tmp_path / "a.emgsyn"
    save_project(project, path)
    project.store.close()
    with opened(path) as project:
        run_sql(path, "DELETE FROM parts WHERE key = ?", project.study.trials[1].recording_id)
        with pytest.raises(InputError, match="walk2"):
            analyse_study(project)
        assert not current_results(project)


def test_saving_while_an_analysis_adds_a_result(tmp_path, monkeypatch):
    project, planned = walking_project(), saving.plan

    def analysed_meanwhile(study):
        analyse_study(project, workers=1)
        return planned(study)

    monkeypatch.setattr(saving, "plan", analysed_meanwhile)
    save_project(project, tmp_path / "visit.emgsyn")
    assert len(current_results(project)) == 2
