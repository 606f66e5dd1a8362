import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.importers import bids
from emgsynergy_gui.importers.registry import is_recording_candidate, read_recording
from emgsynergy_gui.importers.trial_sheet import SheetRow
from tests.importers.bids_writer import CHANNELS, write_dataset, write_table


@pytest.fixture
def path(tmp_path):
    return write_dataset(tmp_path)[0]


def beside(path, ending):
    return path.with_name(path.name.replace("emg.edf", ending))


def test_the_tables_give_muscles_events_and_the_person(path):
    recording = read_recording(path)
    assert [(c.label, c.muscle, c.side, c.unit) for c in recording.emg] == [
        ("E1", "tibialis_anterior", "left", "mV"),
        ("E2", "soleus", "left", "mV"),
        ("E3", None, None, "mV"),
    ]
    assert [(e.kind, e.side, e.time_s) for e in recording.events[:2]] == [
        ("foot_strike", "left", 0.5),
        ("foot_strike", "left", 1.6),
    ]
    assert (recording.subject_name, recording.body_mass_kg, recording.recorded_on) == (
        "sub-01",
        71.5,
        "2024-02-15",
    )
    assert recording.warnings == ("The dataset marks these channels as bad: E2. Check them in Electrodes.",)


def test_labels_as_a_trial_sheet_would_give_them(path):
    assert bids.sheet_row(path) == SheetRow(
        path, "sub-01", "stroke", "pre", "walk", 2,
        date="2024-02-15", affected_side="left", birth_year=1960, diagnosis="Stroke",
    )  # fmt: skip
    assert bids.sheet_row(path.with_name("walk.edf")) is None


def test_the_nearest_channels_table_applies_and_is_matched_by_name(path):
    rows = [("E2", "EMG", "mV", "right soleus"), *CHANNELS[3:], ("E1", "ECG", "mV", "n/a")]
    write_table(beside(path, "channels.tsv"), [CHANNELS[0], *rows])
    assert [(c.label, c.side) for c in read_recording(path).emg] == [("E2", "right"), ("E3", None)]


def test_a_channels_table_that_does_not_fit_is_refused(path):
    write_table(beside(path, "channels.tsv"), CHANNELS[:3])
    with pytest.raises(InputError, match="does not match") as refused:
        read_recording(path)
    assert "none for E3 and EMG ref" in refused.value.cause


def test_rows_that_last_are_movements(path):
    rows = [("onset", "duration", "trial_type"), (1, 0.5, "grasp"), (1.5, 1, "pinch"), ("n/a", 1, "grasp")]
    write_table(beside(path, "events.tsv"), rows)
    recording = read_recording(path)
    assert [(e.kind, e.time_s, e.condition) for e in recording.events] == [
        ("onset", 1, "grasp"),
        ("end", 1.5, ""),
        ("onset", 1.5, "pinch"),
        ("end", 2.5, ""),
    ]
    assert "without a time (1)" in recording.warnings[-1]


def test_a_folder_scan_finds_only_the_recordings(path, tmp_path):
    assert [file.suffix for file in tmp_path.rglob("*") if is_recording_candidate(file)] == [".edf", ".edf"]
    assert bids.raw_folders(tmp_path, ["derivatives", "sub-01", "sourcedata"]) == ["sub-01"]
    (elsewhere := tmp_path / "other").mkdir()
    write_table(events := elsewhere / "sub-01_events.tsv", [("onset",), (1,)])
    assert is_recording_candidate(events)
