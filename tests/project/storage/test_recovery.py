import json
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.project.folders import user_folder
from emgsynergy_gui.project.storage import database, locks
from emgsynergy_gui.project.storage.recovery import discard, find_unsaved, keep_unsaved, recover
from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.workflow.synergies.running import analyse_study
from tests.project.storage.drives import (
    changed,
    everything_in,
    noise_project,
    opened,
    run_sql,
    saved_seeds,
    seeds_in,
    with_noise,
)
from tests.studies import walking_project


def crash(project):
    keep_unsaved(project)
    project.store.close(keep_work=True)


@pytest.fixture
def path(tmp_path):
    """Trial 1 was saved here, and trial 2 added before a crash."""
    project, path = noise_project(1), tmp_path / "study.emgsyn"
    save_project(project, path)
    project.store.close()
    crash(with_noise(open_project(path), 2))
    return path


def test_a_hundred_kills_lose_neither_the_last_save_nor_the_work_since(tmp_path):
    command = [sys.executable, "-m", "tests.project.storage.kills", tmp_path]
    outcome = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[3], timeout=600))
    if sys.platform == "linux":
        assert outcome["kills"] == 100
        # The kills must have landed where they could do harm.
        assert min(outcome[name] for name in ("in a save", "left a journal", "left a part", "recovered")) >= 3


def test_work_that_was_never_saved_comes_back_with_its_results(home):
    project = walking_project()
    analyse_study(project)
    before = everything_in(project)
    crash(project)
    (work,) = find_unsaved()
    assert (work.project_path, work.trials) == (None, 1)
    with closing((project := recover(work)).store):
        assert everything_in(project) == before
    assert not list((home / "unsaved").iterdir())


def test_recovered_work_continues_its_project_and_outlasts_a_second_crash(path):
    recover(find_unsaved()[0]).store.close(keep_work=True)
    assert saved_seeds(path) == [1]
    with closing((project := recover(find_unsaved()[0])).store):
        assert project.store.saved_path == path
        save_project(project, path)
    assert saved_seeds(path) == [1, 2]
    assert find_unsaved() == []


def test_work_older_than_the_last_save_cannot_be_saved_over_it_by_accident(path):
    with opened(path) as later:
        save_project(with_noise(later, 3), path)
    with closing((project := recover(find_unsaved()[0])).store):
        assert project.store.saved_path is None
        assert saved_seeds(path) == [1, 3]
        path.unlink()
        assert seeds_in(project) == [1, 2]


def test_work_whose_project_has_moved_waits_until_it_is_back(path):
    away = path.rename(path.with_name("away"))
    with pytest.raises(InputError, match=r"needs the recordings in study\.emgsyn"):
        recover(find_unsaved()[0])
    away.rename(path)
    assert seeds_in(recover(find_unsaved()[0])) == [1, 2]


def test_work_in_a_running_window_is_neither_offered_nor_discarded(path):
    (work,) = find_unsaved()
    project = recover(work)
    assert find_unsaved() == []
    discard(work)
    with pytest.raises(InputError, match="in use"):
        recover(work)
    assert seeds_in(project) == [1, 2]


def test_discarding_leaves_nothing_behind_and_the_project_as_saved(path, home):
    discard(find_unsaved()[0])
    assert not list((home / "unsaved").iterdir())
    assert saved_seeds(path) == [1]


def test_nothing_is_offered_after_a_crash_with_everything_saved(home):
    keep_unsaved(project := noise_project(1))
    keep_unsaved(project, modified=False)
    project.store.close(keep_work=True)
    (home / "unsaved" / "begun.work").touch()
    assert find_unsaved() == []
    assert not list((home / "unsaved").iterdir())


def test_unsaved_work_outlives_a_store_that_was_dropped_without_closing():
    keep_unsaved(changed(noise_project(1), title="Kept"))
    assert recover(find_unsaved()[0]).study.title == "Kept"


def test_damaged_or_newer_work_does_not_stop_the_start_and_is_left_alone(path, home):
    (work,) = find_unsaved()
    run_sql(work.path, f"PRAGMA user_version = {database.FORMAT_VERSION + 1}")
    (damaged := home / "unsaved" / "damaged.work").write_bytes(b"x" * 5000)
    assert find_unsaved() == []
    assert work.path.exists() and damaged.exists()


def test_a_lock_whose_work_file_was_never_made_is_cleared_unless_its_owner_lives():
    folder = user_folder("unsaved")
    (folder / ".killed.work.lock").touch()
    held = locks.acquire(folder / "alive.work")
    assert find_unsaved() == []
    assert [path.name for path in folder.iterdir()] == [".alive.work.lock"]
    locks.release(held)
