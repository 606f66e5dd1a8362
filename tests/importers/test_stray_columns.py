"""A channel is EMG only if its samples could be, in every format."""

import numpy as np
import pytest
from scipy.io import savemat

from emgsynergy_gui.analysis.muscles import recognise_with_notes
from emgsynergy_gui.analysis.recording import Channel
from emgsynergy_gui.importers.options import ReadOptions
from emgsynergy_gui.importers.registry import read_recording
from tests.importers.c3d_writer import c3d_bytes
from tests.importers.text_samples import lines

RANDOM = np.random.default_rng(3)
ROWS = np.arange(2000)
EMG = RANDOM.normal(0, 300, (2, len(ROWS))).round()
STRAYS = {
    "counter": ROWS * 2 + 17,
    "counter that wraps": ROWS * 4 % 256,
    "count down": 5000 - ROWS,
    "Unix time": 1.7e9 + ROWS / 1000,
    "arrival times of packets": np.repeat(np.cumsum(RANDOM.uniform(0.015, 0.025, 100)), 20),
    "times with jitter": ROWS / 1000 + RANDOM.normal(0, 0.001, len(ROWS)),
    "class codes": np.repeat([0, 3, 0, 1, 0, 7, 0, 2], 250),
    "constant": np.full(len(ROWS), 5),
    "slow input": 900 * np.sin(ROWS / 300),
}


def is_emg(*channels):
    return [channel.role == "emg" for channel in recognise_with_notes(channels)[0]]


@pytest.mark.parametrize("kind", STRAYS)
def test_an_unnamed_column_is_left_out_and_named(write, tmp_path, unpacked_here, kind):
    table = np.column_stack([*EMG, STRAYS[kind]])
    np.savetxt(text := tmp_path / "trial.txt", table, "%.15g", "\t")
    savemat(mat := tmp_path / "trial.mat", {"data": table})
    for path in (text, mat):
        recording = read_recording(path, ReadOptions(rate_hz=1000))
        assert np.array_equal([channel.samples for channel in recording.emg], EMG)
        assert recording.warnings[0].startswith("Not taken as EMG")
        assert recording.channels[2].key in recording.warnings[0]


def test_the_same_holds_in_a_c3d_file(write):
    parameters = {"ANALOG:LABELS": ["A", "B", "C"], "ANALOG:UNITS": ["V"] * 3}
    data = c3d_bytes(np.column_stack([*EMG, STRAYS["class codes"]]), parameters=parameters)
    assert [channel.label for channel in read_recording(write(data, "a.c3d")).emg] == ["A", "B"]


@pytest.mark.parametrize("kind", ["counter", "Unix time", "class codes"])
def test_the_word_emg_does_not_make_it_so(kind):
    assert is_emg(Channel("EMG 1", EMG[0], 1000), Channel("EMG 2", STRAYS[kind] * 1.0, 1000)) == [True, False]


def test_a_counter_beside_each_signal(read_text):
    header = "Time [samples] - EMG 1,Signal value - EMG 1,Time [samples] - EMG 2,Signal value - EMG 2\n"
    recording = read_text(header + lines(ROWS, EMG[0], ROWS, EMG[1]), rate_hz=1000)
    assert np.array_equal([channel.samples for channel in recording.emg], EMG)


def test_an_auxiliary_input_in_another_unit():
    channels = [Channel(f"In {n}", EMG[n % 2], 1000, unit=unit) for n, unit in enumerate(["uV", "uV", "V"])]
    assert is_emg(*channels) == [True, True, False]


def test_a_ramp_on_an_emg_input_stays_with_a_warning():
    (channel,), notes = recognise_with_notes([Channel("EMG1", ROWS / 1000, 1000, unit="V")])
    assert channel.role == "emg"
    assert "only count" in notes[0]


@pytest.mark.parametrize(
    "samples",
    [
        np.abs(np.sin(ROWS / 150)) + 0.1 * np.sin(ROWS / 37),  # an envelope
        np.sin(np.linspace(0, 1.5, 101)) ** 4,  # one that rises throughout a movement
        (EMG[0] / 400).round() + 512,  # a quiet muscle on a coarse converter
        np.clip(EMG[0], -50, 50),
        EMG[0].astype(np.float32),
    ],
)
def test_what_may_be_emg_is_kept(samples):
    assert is_emg(Channel("1", samples, 1000), Channel("2", samples[::-1], 1000)) == [True, True]


def test_a_dead_electrode_stays_for_the_electrode_check():
    flat = np.zeros(len(ROWS))
    assert all(is_emg(Channel("R_TA", flat, 1000), Channel("R_SOL", EMG[0], 1000)))
    assert all(is_emg(*(Channel(f"Ch {n}", x, 1000) for n, x in enumerate([EMG[0], flat, EMG[1]]))))
