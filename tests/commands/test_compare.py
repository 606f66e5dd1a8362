import csv
import json

import pytest

from emgsynergy_gui.cli import main
from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.workflow.statistics.query import is_current
from tests.studies import edited, walking_project


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    project = walking_project(trials=2)
    for trial, condition in zip(project.study.trials, ("Barefoot", "Shoes"), strict=True):
        project = edited(project, trial, condition=condition)
    path = tmp_path_factory.mktemp("saved") / "study.emgsyn"
    save_project(project, path)
    project.store.close()
    return path


def test_it_writes_the_answer_its_tables_a_report_and_a_project(saved, tmp_path, capsys):
    before = saved.read_bytes()
    options = ["--method", "shared", "--set", "rank=4", "--set", "side=Right", "--out", str(tmp_path)]
    assert main(["compare", str(saved), *options]) == 0
    summary = json.loads((tmp_path / "comparison.json").read_text(encoding="utf-8"))
    assert summary["answer"] in capsys.readouterr().out
    assert (summary["settings"]["rank"], summary["settings"]["side"]) == (4, "right")
    with (tmp_path / summary["tables"]["Fit of each condition"]).open(encoding="utf-8-sig") as file:
        found = [(row["Condition"], row["Synergies"]) for row in csv.DictReader(file)]
    assert found == [("Barefoot", "4"), ("Shoes", "4")]
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    project = open_project(tmp_path / "project.emgsyn")
    (answer,) = project.study.answers
    assert answer.measures and is_current(project.study, answer)
    project.store.close()
    assert saved.read_bytes() == before


def test_it_lists_the_settings(saved, capsys):
    assert main(["compare", str(saved), "--method", "timing-weights", "--settings"]) == 0
    assert "first=Barefoot" in capsys.readouterr().out


def test_bad_input_gives_one_message_and_status_2(saved, tmp_path, capsys):
    (tmp_path / "walk.csv").write_text("time,TA\n0,1\n", encoding="utf-8")
    cases = [
        (saved, "typical", "needs two people or more"),
        (tmp_path / "walk.csv", "shared", "walk.csv is not a project"),
        (tmp_path / "gone.emgsyn", "shared", "gone.emgsyn"),
    ]
    for path, method, words in cases:
        assert main(["compare", str(path), "--method", method, "--out", str(tmp_path / "out")]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert words in line
