"""Files that must be refused, and left exactly as they are."""

import json
import pickle
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.recording import Recording
from emgsynergy_gui.project.recipes import read_recipe
from emgsynergy_gui.project.storage import database
from emgsynergy_gui.project.storage.packing import Packed, as_json, pack, unpack
from emgsynergy_gui.project.storage.saving import is_project, open_project, save_project
from emgsynergy_gui.workflow.clinical.references import load_reference
from tests.project.storage.drives import (
    everything_in,
    folder_contents,
    noise_project,
    opened,
    run_sql,
    saved_seeds,
)


@pytest.fixture
def path(tmp_path):
    project, path = noise_project(1, 2), tmp_path / "study.emgsyn"
    save_project(project, path)
    project.store.close()
    return path


def refusal(path):
    before = folder_contents(path.parent)
    with pytest.raises(InputError) as refused:
        open_project(path)
    assert folder_contents(path.parent) == before
    assert path.name in refused.value.headline
    assert refused.value.cause and refused.value.remedy
    return refused.value.headline


def test_a_newer_format_is_refused(path):
    run_sql(path, f"PRAGMA user_version = {database.FORMAT_VERSION + 1}")
    assert "newer version" in refusal(path)


@pytest.mark.parametrize(
    "known", ['"title":', '"subject":', '"rate_hz":', '"cutoff_hz":', '"weakest_percent":']
)
def test_a_field_from_a_newer_version_is_refused_rather_than_dropped_at_the_next_save(
    path, monkeypatch, known
):
    with monkeypatch.context() as newer:
        newer.setattr(database, "_json_of", lambda value: as_json(value).replace(known, f'"novel":1,{known}'))
        with opened(path) as project:
            save_project(project, path)
    assert "newer version" in refusal(path)


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE documents SET json = replace(json, '1000.0', '1001.0')",
        "DELETE FROM documents WHERE kind = 'trial' AND position = 1",
        "DELETE FROM items",
        "UPDATE items SET serial = 'x'",
        "DROP TABLE facts",
        "PRAGMA user_version = 0",
    ],
)
def test_a_changed_number_or_a_lost_row_is_noticed(path, sql):
    run_sql(path, sql)
    assert "damaged" in refusal(path)


@pytest.mark.parametrize(
    ("share", "words"), [(0, "not an EMG"), (0.01, "damaged"), (0.5, "damaged"), (0.9, "damaged")]
)
def test_a_file_cut_short_is_refused(path, share, words):
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    assert words in refusal(path)


def test_other_files_are_not_taken_for_projects(path, tmp_path):
    run_sql(other := tmp_path / "other.emgsyn", "CREATE TABLE documents (a)")
    assert "not an EMG Synergy project" in refusal(other)
    assert "could not be opened" in refusal(tmp_path / "missing.emgsyn")
    assert is_project(path.rename(tmp_path / "backup.bak"))
    assert not is_project(other.rename(tmp_path / "other.db"))
    assert not is_project(tmp_path)


def test_random_damage_gives_a_message_or_the_right_contents_and_never_a_wrong_number(path):
    with opened(path) as project:
        expected = everything_in(project)
    whole, rng, refused = np.frombuffer(path.read_bytes(), np.uint8), np.random.default_rng(0), 0
    used = np.flatnonzero(whole)
    # Nearly all of the file is samples, so aim at what is not.
    structure = used[np.convolve(whole == 0, np.ones(4001), "same")[used] > 100]
    for places in [used] * 20 + [structure] * 280:
        damaged = whole.copy()
        damaged[rng.choice(places)] ^= 1 << rng.integers(8)
        path.write_bytes(damaged.tobytes())
        try:
            with opened(path) as project:
                assert everything_in(project) == expected
        except InputError:
            refused += 1
        assert path.read_bytes() == damaged.tobytes()
    assert refused > 150


def test_a_project_open_in_another_program_is_refused_until_that_is_killed(path):
    script = "import sys, pathlib, emgsynergy_gui.project.storage.locks as locks\n"
    script += "lock = locks.lock_project(pathlib.Path(sys.argv[1])); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, path], **pipes) as other:
        other.stdout.readline()
        before = path.read_bytes()
        with pytest.raises(InputError, match=r"study\.emgsyn is open in another window"):
            open_project(path)
        assert path.read_bytes() == before
        other.kill()
    assert saved_seeds(path) == [1, 2]
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    "sql",
    [
        "CREATE TRIGGER wipe AFTER INSERT ON facts BEGIN DELETE FROM parts; END",
        "CREATE VIEW more AS SELECT * FROM parts",
        "ALTER TABLE items ADD COLUMN more AS (length(key))",
    ],
)
def test_a_file_that_brings_its_own_sql_is_refused(path, sql):
    run_sql(path, sql)
    assert "damaged" in refusal(path)


class MakesAFile:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_a_pickle_is_never_loaded_from_a_project_a_recipe_or_a_reference(path, tmp_path):
    proof = tmp_path / "ran"
    payload = pickle.dumps(MakesAFile(proof))
    with closing(database.connect(path, write=True)) as connection:
        for item in database.read_items(connection).values():
            text = database.read_parts(connection, item).text.replace("<f8", "|O")
            database.write_item(connection, item, Packed(text, (payload,)))
    with opened(path) as project, pytest.raises(InputError):
        project.recording(project.study.trials[0])
    (file := tmp_path / "pickled").write_bytes(payload)
    for read in (open_project, read_recipe, load_reference):
        with pytest.raises(InputError):
            read(file)
    assert not proof.exists()
    pickle.loads(payload)
    assert proof.exists()


def test_arrays_keep_their_values_whatever_their_order_in_memory():
    array = np.asfortranarray(np.array([[1, np.nan, 3], [4, 5, -np.inf]], ">f4"))
    packed = pack(array)
    assert json.loads(packed.text) == {"$array": [0, "<f4", [2, 3]]}
    np.testing.assert_array_equal(unpack(packed, np.ndarray), array)
    with pytest.raises(TypeError):
        pack(np.array([Recording]))


@pytest.mark.parametrize(
    ("samples", "bytes_each"),
    [([0.5, -3, np.nan, np.inf], 4), ([0.5, 0.1], 8), ([1e300], 8), ([1e-60], 8), ([2.0**24 + 1], 8)],
)
def test_samples_take_half_the_room_only_where_no_value_changes(samples, bytes_each):
    packed = pack(np.array(samples), narrow=True)
    assert len(packed.arrays[0]) == bytes_each * len(samples)
    np.testing.assert_array_equal(unpack(packed, np.ndarray), np.array(samples), strict=True)
