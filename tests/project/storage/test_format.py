"""What any release saved must open whole in every later one. See docs/developer/project-format.md."""

import json
import shutil
import tomllib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from emgsynergy_gui.analysis.recipe import RECIPE_FORMAT
from emgsynergy_gui.analysis.recording import Recording
from emgsynergy_gui.analysis.simulation.gait import gait_synergies
from emgsynergy_gui.charts.section import section_from_json
from emgsynergy_gui.project.cycles import marked_cycles
from emgsynergy_gui.project.planning import plan
from emgsynergy_gui.project.recipes import read_recipe
from emgsynergy_gui.project.results import Result
from emgsynergy_gui.project.storage import database
from emgsynergy_gui.project.storage.packing import Packed, as_json, pack
from emgsynergy_gui.project.storage.recovery import find_unsaved, keep_unsaved, recover
from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.reports.export.exports import build_report
from emgsynergy_gui.workflow.clinical.references import parse_reference
from emgsynergy_gui.workflow.statistics.query import is_current
from emgsynergy_gui.workflow.synergies.running import current_results
from emgsynergy_gui.workflow.synergies.summaries import with_summaries
from tests.project.storage.drives import everything_in, noise_project, opened, run_sql, seeds_in, with_noise

SAMPLES = Path(__file__).with_name("formats")


@pytest.fixture(params=range(1, database.FORMAT_VERSION + 1), ids="format {}".format)
def sample(request, tmp_path):
    return Path(shutil.copy(SAMPLES / f"project-{request.param}.emgsyn", tmp_path))


def lost(old, new, where=""):
    """The places where `new` lacks or differs from what `old` holds. It may hold more."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [place for key in old for place in lost(old[key], new.get(key, ...), f"{where}.{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [place for pair in zip(old, new, strict=True) for place in lost(*pair, f"{where}[]")]
    return [] if old == new or (old != old and new != new) else [where]


def test_the_sample_opens_with_its_edits_and_choices(sample):
    with opened(sample) as project:
        study = project.study
    first, second = study.trials
    assert [(t.subject, t.visit) for t in study.trials] == [("Simulated Zoë", f"Visit {n}") for n in (1, 2)]
    assert [cycle.rejected for cycle in marked_cycles(first)] == ["Stumbled", "", "", "", ""]
    assert (first.emg[0].note, second.emg[-1].use, second.events_edited) == (
        "Skin prepared again",
        False,
        True,
    )
    assert (study.recipe.smoothing.cutoff_hz, study.limits.mains_percent) == (8, 12)
    (person,) = study.people
    assert {v.name: v.comments for v in person.visits} == {"Visit 1": "", "Visit 2": "Walks without aids."}
    assert not study.loose_comments
    assert study.own_columns.rows == (("Simulated Zoë", "1.1"),)
    choice = study.choices[plan(study).units[0].key]
    assert (choice.names, choice.orders) == ({3: {0: "Landing"}}, {3: (2, 0, 1)})
    assert len(parse_reference(study.reference).legs) == 6


def test_its_results_and_answers_are_still_current_and_give_a_report(sample):
    before = sample.read_bytes()
    with opened(sample) as project:
        assert not project.pending_units
        results, answers = current_results(project), project.study.answers
        assert [(r.rank, len(r.envelopes.muscles), len(r.envelopes.episodes)) for r in results] == [
            (3, 8, 4),
            (3, 7, 5),
        ]
        planted = gait_synergies().weights
        assert ((planted / np.linalg.norm(planted, axis=0)).T @ results[0].fit(4).weights).max(1).min() > 0.95
        assert [(answer.kind, is_current(project.study, answer)) for answer in answers] == [
            ("comparison", True),
            ("statistics", True),
        ]
        assert all(section_from_json(answer.content).blocks for answer in answers)
        assert build_report(project).sections
    assert sample.read_bytes() == before


def test_no_stored_value_is_lost_in_reading_or_in_saving_again(sample):
    with opened(sample) as project, closing(database.connect(sample)) as connection:
        study = project.study
        values = {
            "study": [replace(study, trials=(), answers=())],
            "trial": study.trials,
            "answer": study.answers,
        }
        for kind, position, text in connection.execute(
            "SELECT kind, position, json FROM documents"
        ).fetchall():
            text = database.migrated(Packed(text), kind, database.format_version(connection)).text
            # Format 1's comment has gone on to its visit, which the first test checks.
            assert lost(json.loads(text), json.loads(as_json(values[kind][position]))) in (
                [],
                [".loose_comments"],
            )
        for item in project.store.items.values():
            stored = database.read_parts(connection, item)
            value = project.store.get(item.key, Recording if item.kind == "recording" else Result)
            read = pack(value, narrow="$double" in stored.text)
            assert not lost(json.loads(stored.text), json.loads(read.text))
            assert read.arrays == stored.arrays
        before = everything_in(project)
        save_project(project, sample.with_name("again.emgsyn"))
    with opened(sample.with_name("again.emgsyn")) as project:
        assert everything_in(project) == before


def test_saved_summaries_are_todays_numbers_or_are_passed_over(tmp_path):
    """If this fails, raise `_SUMMARY_REVISION`."""
    with opened(Path(shutil.copy(SAMPLES / "project-2.emgsyn", tmp_path))) as project:
        saved = current_results(project)[0]
    saved = replace(saved, rank=saved.choice.rank)
    assert saved.summaries
    for key, summary in with_summaries(saved).summaries.items():
        for name, numbers in saved.summaries.get(key, {}).items():
            np.testing.assert_allclose(numbers, summary[name], rtol=1e-3, atol=1e-5, err_msg=name)


@pytest.mark.parametrize("version", range(1, RECIPE_FORMAT + 1))
def test_a_saved_recipe_keeps_every_choice(version):
    path = SAMPLES / f"recipe-{version}.toml"
    written = tomllib.loads(path.read_text(encoding="utf-8"))
    assert set(lost(written, read_recipe(path).model_dump())) <= {".format"}


def test_every_format_but_the_last_has_a_migration():
    assert set(database.MIGRATIONS) == set(range(1, database.FORMAT_VERSION))


@pytest.fixture
def older(tmp_path, monkeypatch):
    """A project and unsaved work from before a made-up next format, which adds "!" to every name."""
    project, path = noise_project(1), tmp_path / "older.emgsyn"
    save_project(project, path)
    project.store.close()
    keep_unsaved(project := with_noise(open_project(path), 2))
    project.store.close(keep_work=True)
    step = {database.FORMAT_VERSION: lambda _, old: replace(old, text=old.text.replace(".csv", ".csv!"))}
    monkeypatch.setattr(database, "MIGRATIONS", database.MIGRATIONS | step)
    monkeypatch.setattr(database, "FORMAT_VERSION", database.FORMAT_VERSION + 1)
    return path


def names(project):
    return [name for trial in project.study.trials for name in (trial.name, project.recording(trial).name)]


def test_an_older_project_is_migrated_once_and_changes_on_disk_only_when_saved(older):
    before = older.read_bytes()
    with opened(older) as project:
        assert names(project) == ["noise 1.csv!"] * 2
        assert older.read_bytes() == before
        save_project(project, older)
    assert run_sql(older, "PRAGMA user_version") == [(database.FORMAT_VERSION,)]
    with opened(older) as project:
        assert (names(project), seeds_in(project)) == (["noise 1.csv!"] * 2, [1])


def test_unsaved_work_from_before_an_update_is_migrated_once(older):
    for _ in range(2):
        keep_unsaved(project := recover(find_unsaved()[0]))
        assert names(project) == ["noise 1.csv!"] * 2 + ["noise 2.csv!"] * 2
        project.store.close(keep_work=True)
