import h5py
import numpy as np
import pytest
from scipy.io import savemat

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.importers.mat import contents, unpack
from emgsynergy_gui.importers.options import NeedsAnswer, ReadOptions
from emgsynergy_gui.importers.registry import read_recording

EMG = np.random.default_rng(0).normal(size=(400, 2))
LABELS = np.array(["R_TA", "R_SOL"], dtype=object)


@pytest.fixture
def read(tmp_path, unpacked_here):
    def write_and_read(variables, **options):
        savemat(tmp_path / "trial.mat", variables)
        return read_recording(tmp_path / "trial.mat", ReadOptions(**options))

    return write_and_read


def assert_is_the_emg(recording, start_s=0.0):
    assert [channel.muscle for channel in recording.channels] == ["tibialis_anterior", "soleus"]
    assert [channel.rate_hz for channel in recording.channels] == [2000, 2000]
    assert recording.channels[0].start_s == start_s
    assert np.array_equal(np.transpose([channel.samples for channel in recording.channels]), EMG)


@pytest.mark.parametrize(
    "variables",
    [
        {"emg": EMG, "fs": 2000, "labels": LABELS},
        {"Data": EMG.T, "Fs": [2000, 2000], "Channels": ["R_TA ", "R_SOL"], "Time": np.ones((2, 400))},
        {"R_TA": EMG[:, 0], "R_SOL": EMG[:, 1], "time": np.arange(400) / 2000},
        {"trial": {"emg": {"R_TA": EMG[:, 0], "R_SOL": EMG[:, 1]}, "fs_emg": 2000, "fs_force": 1000}},
        {"qtm": {"FrameRate": 100, "Analog": {"Frequency": 2000, "Labels": LABELS, "Data": EMG.T}}},
        {f"Ch{n}": {"title": LABELS[n], "interval": 0.0005, "values": EMG[:, n]} for n in (0, 1)},
        {
            "emg": np.array([(LABELS[n], EMG[:, n]) for n in (0, 1)], [("name", "O"), ("data", "O")]),
            "SR": 2000,
        },
    ],
)
def test_usual_layouts_open_without_a_question(read, variables):
    assert_is_the_emg(read(variables))


def test_a_first_column_of_times(read):
    table = np.column_stack([3 + np.arange(400) / 2000, EMG])
    assert_is_the_emg(read({"data": table, "muscle_names": LABELS}), start_s=3)


def test_the_variable_and_then_the_rate_are_asked(read):
    variables = {"signals": np.tile(EMG, 4), "raw_emg": EMG, "emg_labels": LABELS, "FrameRate": 100}
    with pytest.raises(NeedsAnswer) as asked:
        read(variables)
    assert asked.value.guess.variable == "raw_emg"
    assert [(variable.name, variable.description) for variable in asked.value.variables] == [
        ("raw_emg", "400 samples × 2 channels"),
        ("signals", "400 samples × 8 channels"),
    ]
    with pytest.raises(NeedsAnswer) as asked:
        read(variables, variable="raw_emg")
    assert asked.value.topic == "rate"
    assert_is_the_emg(read(variables, variable="raw_emg", rate_hz=2000))


def test_times_that_may_be_milliseconds_are_asked(read):
    with pytest.raises(NeedsAnswer) as asked:
        read({"emg": EMG, "t": np.arange(400) / 2})
    assert asked.value.guess.rate_hz == 2000


def test_slower_channels_lose_their_padding(read):
    data = EMG.copy()
    data[100:, 1] = 0
    recording = read({"Data": data, "Fs": [2000, 500]})
    assert [(len(c.samples), c.rate_hz) for c in recording.channels] == [(400, 2000), (100, 500)]


def test_a_file_without_signals(read):
    with pytest.raises(InputError, match="holds no signals"):
        read({"age": 40, "name": "x"})


@pytest.fixture
def version_73(tmp_path):
    path = tmp_path / "essai é.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        names = [
            file.create_dataset(f"#refs#/{label}", data=np.array([[ord(c)] for c in label], "u2"))
            for label in LABELS
        ]
        for name in names:
            name.attrs["MATLAB_class"] = np.bytes_("char")
        file["trial/emg"], file["trial/fs"] = EMG.T, [[2000.0]]
        file.create_dataset("trial/labels", data=[[name.ref] for name in names], dtype=h5py.ref_dtype)
        file["trial/labels"].attrs["MATLAB_class"] = np.bytes_("cell")
        file["elsewhere"] = h5py.ExternalLink("other.mat", "/")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return path


def test_version_73_through_the_separate_process(version_73):
    assert_is_the_emg(read_recording(version_73))


def test_damaged_files_give_a_message(version_73, tmp_path):
    savemat(version_5 := tmp_path / "trial.mat", {"emg": EMG})
    for path in (version_5, version_73):
        path.write_bytes(path.read_bytes()[:2000])
        with pytest.raises(InputError, match="damaged or cut short"):
            read_recording(path)


@pytest.mark.parametrize("program", ["import os; os._exit(139)", "import time; time.sleep(60)"])
def test_a_library_that_dies_or_hangs_gives_a_message(version_73, tmp_path, monkeypatch, program):
    (tmp_path / "faulty.py").write_text(program, encoding="utf-8")
    monkeypatch.setattr(unpack, "__file__", str(tmp_path / "faulty.py"))
    monkeypatch.setattr(contents, "_PATIENCE_S", 0.5)
    with pytest.raises(InputError, match="damaged or cut short"):
        read_recording(version_73)


def test_noraxon_biopac_and_otb_layouts(read):
    signals = {f"signal_{n + 1}": {"name": LABELS[n], "frequency": 2000, "data": EMG[:, n]} for n in (0, 1)}
    assert_is_the_emg(read({"record": {"movements": {"sources": {"signals": signals}}}}))
    assert_is_the_emg(read({"data": EMG, "labels": ["R_TA ", "R_SOL"], "isi": 0.5, "isi_units": "ms"}))
    assert_is_the_emg(read({"Data": EMG, "Description": LABELS, "SamplingFrequency": 2000}))


def test_labchart_strings_its_channels_together_in_version_4(read, tmp_path):
    variables = {
        "data": EMG.T.ravel(),
        "datastart": [[1.0], [-1], [401]],
        "dataend": [[400.0], [-1], [800]],
        "titles": ["R_TA ", "Off  ", "R_SOL"],
        "samplerate": [[2000.0], [0], [2000]],
    }
    savemat(tmp_path / "chart.mat", variables, format="4")
    assert_is_the_emg(read_recording(tmp_path / "chart.mat"))


def test_events_beside_the_signals(read):
    long = np.tile(EMG, (20, 1))
    walk = {"emg": long, "fs": 2000, "events": {"RHS": [1.1, 2.2], "RTO": [1700, 2800]}}
    recording = read({"walk": walk, "run": {"LHS": [0.5, 1.5]}})
    assert [(e.kind, e.side, e.time_s) for e in recording.events] == [
        ("foot_strike", "right", t) for t in (1.1, 2.2)
    ]
    assert "walk.events.RTO" in recording.warnings[0]
    marks = np.array([("LHS", 0.5), ("LTO", 1.1)], [("Label", "O"), ("Time", "O")])
    recording = read({"qtm": {"Analog": {"Data": long.T, "Frequency": 2000}, "Events": marks}})
    assert [(e.kind, e.time_s) for e in recording.events] == [("foot_strike", 0.5), ("foot_off", 1.1)]


def test_corrupted_files_through_the_separate_process(version_73, tmp_path):
    savemat(version_5 := tmp_path / "trial.mat", {"trial": {"emg": EMG[:30], "fs": 2000, "labels": LABELS}})
    random = np.random.default_rng(4)
    for path in (version_5, version_73):
        data = np.fromfile(path, np.uint8)
        data[random.integers(128, min(len(data), 1400), 60)] = 255
        data.tofile(path)
        with pytest.raises(InputError, match="damaged"):
            read_recording(path)
