import json

import pytest
from pypdf import PdfReader

from emgsynergy_gui.cli import main
from emgsynergy_gui.workflow.examples import write_recording
from tests.faulty import dropping_out, humming, walk


@pytest.fixture
def file(tmp_path):
    write_recording(walk(R_VM=humming, R_SOL=dropping_out), tmp_path / "walk.csv")
    return str(tmp_path / "walk.csv")


def channels(capsys):
    (recording,) = json.loads(capsys.readouterr().out)["recordings"]
    assert recording["file"] == "walk.csv"
    return {channel["label"]: channel for channel in recording["channels"]}


def test_a_bad_electrode_is_a_finding_with_status_0(file, tmp_path, capsys):
    assert main(["check", file, "--json", "--report", str(tmp_path / "check.pdf")]) == 0
    found = channels(capsys)
    assert {k: c["verdict"] for k, c in found.items() if c["findings"]} == {"R_VM": "bad", "R_SOL": "check"}
    (gap,) = found["R_SOL"]["findings"]
    assert (gap["kind"], gap["value"], gap["unit"], gap["stretches_s"]) == (
        "dropout",
        300,
        "ms",
        [[3.0, 3.3]],
    )
    assert "battery" in gap["advice"]
    (page,) = PdfReader(tmp_path / "check.pdf").pages
    assert "redo right vastus medialis" in page.extract_text()


def test_without_json_it_speaks_to_people(file, capsys):
    assert main(["check", file]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "walk.csv: 7 of 8 channels usable; redo right vastus medialis; check right soleus"
    assert lines[1].split() == ["BAD", "Vastus", "medialis", "(right),", "R_VM"]


@pytest.mark.parametrize(
    ("option", "content"), [("--limits", "mains_bad_percent = 95"), ("--recipe", '[filters]\nnotch = "auto"')]
)
def test_limits_and_filters_change_the_verdict(file, tmp_path, capsys, option, content):
    (tmp_path / "ours.toml").write_text(content, encoding="utf-8")
    assert main(["check", file, "--json", option, str(tmp_path / "ours.toml")]) == 0
    assert channels(capsys)["R_VM"]["verdict"] == "check"


def test_a_bad_file_is_named_and_does_not_stop_the_good_one(file, tmp_path, capsys):
    (tmp_path / "broken.c3d").write_bytes(b"\x02\x50" + bytes(40))
    assert main(["check", str(tmp_path / "broken.c3d"), file]) == 2
    printed = capsys.readouterr()
    assert "broken.c3d" in printed.err and "7 of 8 channels usable" in printed.out


def test_the_report_never_replaces_a_recording(file, tmp_path, capsys):
    before = (tmp_path / "walk.csv").read_bytes()
    assert main(["check", "--report", file, file]) == 2
    assert ".pdf" in capsys.readouterr().err
    assert (tmp_path / "walk.csv").read_bytes() == before
