"""`analyse` has a way on wherever the window has one, and destroys nothing."""

import json
import shlex
from dataclasses import replace

import pytest

from emgsynergy_gui.cli import main
from emgsynergy_gui.commands import analyse as command
from emgsynergy_gui.commands import example
from emgsynergy_gui.project.recipes import write_recipe
from emgsynergy_gui.project.storage.saving import open_project
from emgsynergy_gui.workflow.examples import write_recording
from tests.faulty import walk
from tests.named_walks import write_named_walk
from tests.studies import QUICK


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Holds walk.csv with forces, and bare.csv with the same EMG alone. Reports are tested elsewhere."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command, "write_report", lambda _, path: path.write_bytes(b"%PDF"))
    write_recording(walk(), tmp_path / "walk.csv")
    write_recording(replace(walk(), channels=walk().emg), tmp_path / "bare.csv")
    write_recipe(QUICK, tmp_path / "quick.toml")
    return tmp_path


def analyse(line, status=0, out="out"):
    assert main(["analyse", *shlex.split(line), "--recipe", "quick.toml", "--out", out]) == status
    if status == 0:
        with open(f"{out}/results.json", encoding="utf-8") as file:  # noqa: PTH123
            return json.load(file)["results"]
    return None


def test_each_source_that_is_named_gives_the_cycles_that_it_promises(capsys):
    analyse("bare.csv", 2)
    offers = [line for line in capsys.readouterr().err.splitlines() if line.startswith("  --from")]
    assert [line.split()[1] for line in offers] == ["periodicity", "windows", "whole"]
    for line in offers:
        (result,) = analyse("bare.csv " + line.split("  ")[1])
        assert f"({result['cycles']} cycle" in line


@pytest.mark.parametrize(("source", "encoding"), [("plates", "utf-8"), ("periodicity", "utf-16")])
def test_what_events_prints_gives_the_same_result_and_cautions(folder, capsys, source, encoding):
    assert main(["events", "walk.csv", "--from", source, "--json"]) == 0
    (folder / "found.json").write_text(capsys.readouterr().out, encoding=encoding)
    assert analyse("bare.csv --events found.json") == analyse(f"walk.csv --from {source}")


def test_forces_can_come_from_another_file(folder):
    forces = tuple(channel for channel in walk().channels if channel.role != "emg")
    write_recording(replace(walk(), channels=forces), folder / "treadmill.csv")
    assert analyse("bare.csv --with treadmill.csv --from plates --threshold 40")[0]["cycles"] == 6


def test_sides_muscles_and_channels_are_options(folder, capsys):
    twins = [replace(c, label=f"{c.label[2:]} {n}") for n in (1, 2) for c in walk(seed=n).emg[:4]]
    shortest = min(len(channel.samples) for channel in twins)
    twins = [replace(channel, samples=channel.samples[:shortest]) for channel in twins]
    write_recording(replace(walk(), channels=tuple(twins)), folder / "twins.csv")
    analyse("twins.csv --from windows")
    assert "4 muscles appear twice in twins.csv" in capsys.readouterr().err
    first, second = twins[0].label, twins[1].label
    line = "twins.csv --from windows --side *1=left --side *2=right"
    left, right = analyse(f"{line} --leave-out '{first}' --muscle '{second}=Soleus'")
    assert (left["muscles"], right["muscles"]) == (
        [c.label for c in twins[1:4]],
        [c.label for c in twins[4:]],
    )
    project = open_project(folder / "out" / "project.emgsyn")
    assert project.study.trials[0].emg[1].muscle == "soleus"
    project.store.close()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("walk.csv --from markers", "--from plates"),  # and its plates are not taken unasked
        ("walk.csv --threshold 30", "Name it with --from"),
        ("walk.csv --from plates --foot Z=left", "no plate or switch “Z”"),
        ("walk.csv --from plates --events bare.csv", "Leave out one"),
        ("walk.csv --side EMG9=left", "No EMG channel is called “EMG9”"),
        ("bare.csv --events listing.txt", "events FILE --json"),
        ("bare.csv --events odd.json", "odd.json is not a list of events"),
        ("*.c3d", "No file matches *.c3d"),
        ("bare.csv --events *.csv", "matches 3 files"),
        ("sheet.csv", "--dates day-first"),
    ],
)
def test_a_request_that_cannot_be_met_says_how_to_go_on(folder, capsys, line, words):
    (folder / "listing.txt").write_text("walk.csv: 1 event, 0 cycles\n  0.3 s  foot strike", encoding="utf-8")
    (folder / "odd.json").write_text('{"events": [{"kind": "foot_strike", "time_s": NaN}]}', encoding="utf-8")
    (folder / "sheet.csv").write_text("file,subject,date\nwalk.csv,Ann,03/04/2024\n", encoding="utf-8")
    analyse(line, 2)
    assert words in capsys.readouterr().err and not (folder / "out").exists()


def test_a_sheet_gives_the_affected_side_and_the_date(folder):
    (folder / "sheet.csv").write_text(
        "file,subject,date,affected side\nwalk.csv,Ann,03/04/2024,R\n", encoding="utf-8"
    )
    assert analyse("sheet.csv --dates day-first")[0]["affected"] is True
    project = open_project(folder / "out" / "project.emgsyn")
    assert project.study.people[0].visits[0].date == "2024-04-03"
    project.store.close()
    assert analyse("walk.csv")[0]["affected"] is None


def test_wildcards_are_expanded_and_pass_over_our_own_tables(folder):
    (inside := folder / "day [1]").mkdir()
    for seed in (1, 2):
        write_recording(walk(seed=seed), inside / f"walk{seed}.csv")
    for _ in range(2):
        assert analyse("'day [1]/*.csv'", out="day [1]")[0]["cycles"] == 12


def test_inputs_and_an_earlier_project_outlast_a_run_into_their_folder(folder, capsys):
    strikes = [e.time_s for e in walk().events if (e.kind, e.side) == ("foot_strike", "right")]
    (folder / "cycles.csv").write_text(text := "\n".join(["touchdown", *map(str, strikes)]), encoding="utf-8")
    analyse("bare.csv --events cycles.csv", out=".")
    earlier = (folder / "project.emgsyn").read_bytes()
    analyse("bare.csv --events cycles.csv --side *=left", out=".")
    assert (folder / "cycles.csv").read_text(encoding="utf-8") == text
    assert (folder / "project (earlier).emgsyn").read_bytes() == earlier
    assert (folder / "left_envelopes.csv").exists() and not (folder / "right_envelopes.csv").exists()
    assert "kept as project (earlier).emgsyn" in capsys.readouterr().out


def test_running_out_of_memory_says_so(monkeypatch, capsys):
    monkeypatch.setattr("emgsynergy_gui.workflow.synergies.running.fit_ranks", lambda *_: bytearray(2**62))
    analyse("walk.csv --workers 1", 2)
    assert "ran out of memory" in capsys.readouterr().err


def test_files_that_name_two_people_give_two_subjects_and_a_note(folder, capsys):
    for seed, name in enumerate(("Alpha", "Beta")):
        write_named_walk(folder / f"walk{seed}.c3d", seed, name=name)
    assert len({result["subject"] for result in analyse("*.c3d")}) == 2
    assert "people" in capsys.readouterr().out.splitlines()[0]


def test_an_example_does_not_replace_a_study(folder, capsys, monkeypatch):
    monkeypatch.setattr(
        example, "write_example", lambda _, out, seed: (out / "project.emgsyn").write_bytes(b"new")
    )
    (folder / "project.emgsyn").write_bytes(b"mine")
    assert main(["example", "clinic", "--out", "."]) == 2
    assert "It would replace project.emgsyn" in capsys.readouterr().err
    (folder / "truth.json").touch()
    assert main(["example", "clinic", "--out", "."]) == 0
    assert (folder / "project (earlier).emgsyn").read_bytes() == b"mine"
