import json
from dataclasses import replace

import pytest

from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.analysis.simulation.reaching import simulate_reaching
from emgsynergy_gui.cli import main
from emgsynergy_gui.workflow.examples import write_recording

MADE = simulate_gait(strides=4)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, walk = tmp_path_factory.mktemp("events"), MADE.recording
    plates = [replace(c, label=f"Fz{n}", key="") for n, c in enumerate(walk.channels[-2:], start=1)]
    write_recording(replace(walk, channels=(*walk.emg[:2], *walk.channels[-2:])), folder / "walk.csv")
    write_recording(replace(walk, channels=walk.emg[:2]), folder / "emg.csv")
    write_recording(replace(walk, channels=tuple(plates)), folder / "plates.csv")
    return folder


@pytest.fixture
def events(folder, capsys, monkeypatch):
    monkeypatch.chdir(folder)

    def run(*arguments):
        assert main(["events", *map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def assert_true_cycles(found, truth, within_s):
    assert [cycle["side"] for cycle in found["cycles"]] == [cycle.side for cycle in truth]
    assert [c["start_s"] for c in found["cycles"]] == pytest.approx([c.start_s for c in truth], abs=within_s)


def test_the_best_source_is_picked_and_named(events):
    found = events("walk.csv")
    assert (found["source"], found["description"]) == ("plates", "2 force plates at 20 N")
    assert set(found["events"][0]) == {"kind", "side", "time_s", "direction", "label", "condition"}
    assert_true_cycles(found, MADE.cycles, 0.008)


def test_thresholds_come_from_a_flag_or_a_recipe(events):
    assert events("walk.csv", "--from", "plates", "--threshold", 50)["description"].endswith("at 50 N")
    assert events("walk.csv", "--recipe", "jacobs-2018")["description"].endswith("5 % of body weight (34 N)")


def test_forces_from_a_second_file_need_a_foot(events):
    both = "emg.csv", "--with", "plates.csv", "--from", "plates"
    assert "which foot" in events(*both)["warnings"][0]
    assert_true_cycles(events(*both, "--foot", "Fz1=right"), MADE.cycles, 0.008)


def test_reaches_have_directions(events, tmp_path):
    made = simulate_reaching()
    write_recording(replace(made.recording, channels=made.recording.channels[-2:]), tmp_path / "reach.csv")
    found = events(tmp_path / "reach.csv", "--from", "velocity")
    assert_true_cycles(found, made.cycles, 0.010)
    assert [cycle["direction"] for cycle in found["cycles"]] == [cycle.direction for cycle in made.cycles]


def test_the_listing_for_people(folder, capsys):
    assert main(["events", str(folder / "walk.csv")]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].endswith("events, 8 cycles")
    assert any(line.endswith(" s  right foot strike") for line in lines)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("emg.csv --from plates", "emg.csv has no force-plate contact."),
        ("emg.csv --from markers", "emg.csv has no foot markers"),
        ("emg.csv --from file", "emg.csv holds no events."),
        ("emg.csv --from velocity --signal Elbow", "emg.csv has no Elbow."),
        ("emg.csv --from velocity --threshold 150", "below 100"),
        ("walk.csv --threshold 30", "Name it with --from."),
        ("walk.csv --from markers --threshold 30", "--threshold does not apply"),
        ("walk.csv --from plates --foot Z=left", "Those in use: R_Fz, L_Fz."),
        ("absent.csv", "absent.csv"),
    ],
)
def test_bad_input_gives_one_message(folder, capsys, monkeypatch, arguments, message):
    monkeypatch.chdir(folder)
    assert main(["events", *arguments.split()]) == 2
    captured = capsys.readouterr()
    assert message in captured.err
    assert captured.out == ""
