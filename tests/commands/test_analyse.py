import csv
import json
import subprocess
import sys

import numpy as np
import pytest
from pypdf import PdfReader

from emgsynergy_gui.analysis.factorization.matching import assign, cosine_matrix
from emgsynergy_gui.cli import main
from tests.studies import with_empty_column, write_walk


def analyse(tmp_path, *arguments, status=0):
    out = tmp_path / "out"
    assert main(["analyse", *map(str, arguments), "--out", str(out)]) == status
    return json.loads((out / "results.json").read_text(encoding="utf-8"))["results"] if out.exists() else None


def similarities(ours, theirs):
    return assign(cosine_matrix(np.array(ours["weights"]), np.array(theirs["weights"])))[2]


def read_envelopes(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    return header, np.array(rows, dtype=float).T


def test_two_real_trials_give_results_tables_a_report_and_a_project(recordings, tmp_path):
    results = analyse(tmp_path, *sorted(recordings.glob("c3d/child_walk_*")))
    assert [result["side"] for result in results] == ["left", "right"]
    for result in results:
        header, values = read_envelopes(tmp_path / "out" / result["envelopes"])
        assert header == result["muscles"]
        assert values.shape == (len(header), 101 * result["cycles"])
        assert np.shape(result["weights"]) == (len(header), result["rank"])
        # The best rank-1 fit of a non-negative matrix is its first singular pair.
        singular = np.linalg.svd(values, compute_uv=False)
        assert result["tvaf1"] == pytest.approx(singular[0] ** 2 / (singular**2).sum(), abs=1e-4)
    assert "Push-off" in PdfReader(tmp_path / "out" / "report.pdf").pages[0].extract_text()
    again = analyse(tmp_path / "again", tmp_path / "out" / "project.emgsyn")
    assert again == results


def test_one_leg_with_no_side_anywhere_gets_the_four_names(recordings, tmp_path):
    folder = recordings / "treadmill"
    analyse(tmp_path, folder / "walk.csv", "--events", folder / "walk_cycles.csv")
    page = PdfReader(tmp_path / "out" / "report.pdf").pages[0].extract_text()
    for name in ("Weight acceptance", "Push-off", "Foot clearance", "Leg deceleration"):
        assert name in page


def test_a_column_dropped_on_import_is_named_in_every_output(tmp_path, capsys):
    path = with_empty_column(write_walk(tmp_path / "walk.csv", strides=3), "R_TFL")
    analyse(tmp_path, path)
    warning = "No values, so left out: R_TFL."
    assert f"walk.csv: {warning}" in capsys.readouterr().out
    written = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))
    assert written["reading_warnings"] == [{"warning": warning, "trials": ["walk.csv"]}]
    assert warning in " ".join(p.extract_text() for p in PdfReader(tmp_path / "out" / "report.pdf").pages)


def test_the_cohort_agrees_with_musclesynergies(recordings, tmp_path):
    reference = json.loads((recordings / "treadmill" / "cohort_reference.json").read_text(encoding="utf-8"))
    folder = recordings / "treadmill" / "cohort"
    results = analyse(tmp_path, folder, "--as-cycles", 200, "--recipe", "santuz-2017", "--label-from-names")
    assert [result["subject"] for result in results] == list(reference)
    for result, theirs in zip(results, reference.values(), strict=True):
        assert result["rank"] == theirs["rank"]
        assert result["curve"][result["rank"] - 1]["r2"] >= theirs["r2"] - 0.0002
        assert min(similarities(result, theirs)) >= 0.97


def test_an_example_written_as_files_gives_back_its_planted_synergies(tmp_path):
    assert main(["example", "clinic", "--out", str(tmp_path)]) == 0
    truth = json.loads((tmp_path / "truth.json").read_text(encoding="utf-8"))
    lines = (tmp_path / "trials.csv").read_text(encoding="utf-8").splitlines()
    (tmp_path / "patient.csv").write_text("\n".join(lines[:7]), encoding="utf-8")
    results = analyse(tmp_path, tmp_path / "patient.csv")
    assert len(results) == 4
    findings = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))["findings"]
    page = "".join(PdfReader(tmp_path / "out" / "report.pdf").pages[0].extract_text().split()).replace(
        "\u200b", ""
    )
    latest = [finding for finding in findings if finding["visit"] == results[-1]["visit"]]
    assert latest and all("".join(finding["evidence"].split()) in page for finding in latest)
    assert ("Visit 1", "right", "merged") in [(f["visit"], f["side"], f["kind"]) for f in findings]
    for result in results:
        (planted,) = (
            p for p in truth["planted"] if all(p[key] == result[key] for key in ("subject", "visit", "side"))
        )
        assert result["rank"] == len(planted["weights"][0])
        assert min(similarities(result, planted)) >= 0.95


def test_a_bad_file_is_named_and_the_good_one_is_still_analysed(tmp_path, capsys):
    (tmp_path / "empty.c3d").touch()
    results = analyse(tmp_path, tmp_path / "empty.c3d", write_walk(tmp_path / "a.csv"), "--rank", 3, status=2)
    assert [result["rank"] for result in results] == [3, 3]
    (message,) = capsys.readouterr().err.splitlines()
    assert "empty.c3d" in message


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--rank", "9"], "9 synergies cannot be found in 8 muscles"),
        (["--recipe", "nobody-1999"], "clinical-gait"),
        (["--rate", "fast"], "expected samples a second"),
        (["--as-cycles", "7919"], "a.csv"),
    ],
)
def test_an_impossible_request_says_why_and_writes_nothing(tmp_path, capsys, arguments, words):
    assert analyse(tmp_path, write_walk(tmp_path / "a.csv"), *arguments, status=2) is None
    assert words in capsys.readouterr().err


def test_a_mistyped_command_lists_the_commands(capsys):
    assert main(["analyze"]) == 2
    assert "inspect, events, check, analyse" in capsys.readouterr().err


def test_no_command_loads_qt():
    script = (
        "import sys, importlib; from emgsynergy_gui.cli import COMMANDS;"
        "[importlib.import_module('emgsynergy_gui.commands.' + name) for name in COMMANDS];"
        "sys.exit('PySide6' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
