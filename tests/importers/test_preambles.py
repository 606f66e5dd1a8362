"""What stands above and beside a table's samples: rates, titles, sections, blocks and notes."""

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.importers.options import NeedsAnswer, ReadOptions
from emgsynergy_gui.importers.registry import is_recording_candidate, read_recording, read_recordings
from tests.importers.text_samples import SOL, TA, TIMES, WITH_EMG, lines, tabbed


@pytest.mark.parametrize(
    "line",
    [
        "# Sampling Rate (Hz):= 2000.00",
        "Taxa de amostragem: 2000Hz",
        "Frequência de amostragem [Hz] = 2.000",
        "Fréquence d'échantillonnage : 2 000 Hz",
        "Abtastrate\t2 kHz",
        "Częstotliwość próbkowania - 2000 Hz",
        "Частота дискретизации, Гц: 2000",
        "采样率：2000Hz",
        "Örnekleme hızı: 2000 Hz",
        "% fs=2e3",
        "2000 samples/s",
        "Video frame rate: 50 Hz\nEMG sampling rate: 2000 Hz\nLow-pass frequency: 500 Hz",
    ],
)
def test_a_rate_in_any_language_or_punctuation(read_text, line):
    recording = read_text(f"{line}\n{tabbed(TA, SOL)}")
    assert [(c.label, c.rate_hz) for c in recording.emg] == [("Channel 1", 2000), ("Channel 2", 2000)]


@pytest.mark.parametrize(
    "line",
    [
        "# The amplifier that we borrowed for this study is said to sample at 2000 Hz",
        "# Sampled at 2000 Hz, then decimated by 4",
    ],
)
def test_a_rate_in_prose_is_offered_and_not_assumed(read_text, line):
    with pytest.raises(NeedsAnswer, match="notes mention") as asked:
        read_text(f"{line}\n{tabbed(TA, SOL)}")
    assert asked.value.guess.rate_hz == 2000


@pytest.mark.parametrize(
    ("title", "columns"),
    [("Walking trial", (TA, SOL)), ("Recording of the first session", (TA,)), ("[DATA]", (TA,))],
)
def test_a_title_never_becomes_a_label(read_text, title, columns):
    recording = read_text(f"{title}\n{lines(*columns, separator=' ')}", rate_hz=1000)
    assert [channel.label for channel in recording.emg] == ["Channel 1", "Channel 2"][: len(columns)]


def test_names_among_the_settings_are_used_or_reported(read_text):
    recording = read_text(f"# Rate: 1000 Hz\n# Labels: R_TA, R_SOL\n{tabbed(TA, SOL)}")
    assert [channel.muscle for channel in recording.emg] == ["tibialis_anterior", "soleus"]
    recording = read_text(f"# Rate: 1000 Hz\n# Labels: R_TA, R_SOL, R_VL\n{tabbed(TA, SOL)}")
    assert "were not used" in recording.warnings[0]


def test_a_sentence_in_the_margin_is_no_event(read_text):
    rows = lines(TIMES, TA).splitlines()
    rows[10] += ",RHS"
    rows[50] += ",the subject stumbled near the end of this one"
    recording = read_text("time,R_TA\n" + "\n".join(rows))
    assert [(event.kind, event.time_s) for event in recording.events] == [("foot_strike", 0.01)]
    assert "not taken as events" in recording.warnings[0]


@pytest.mark.parametrize("header_again", [True, False])
def test_labchart_blocks_are_a_recording_each(write, header_again):
    first = WITH_EMG["labchart.txt"][0]
    header = first.removesuffix(tabbed(TIMES, TA, SOL)) * header_again
    path = write(first + header + tabbed(TIMES[:80], SOL[:80], TA[:80]), "chart.txt")
    one, two = read_recordings(path)
    assert (one.name, two.name) == ("chart.txt (block 1)", "chart.txt (block 2)")
    assert np.array_equal(one.emg[0].samples, TA)
    assert np.array_equal(two.emg[0].samples, SOL[:80])
    assert "holds 2 blocks" in read_recording(path).warnings[0]
    assert read_recording(path, ReadOptions(block=2)).name == two.name
    with pytest.raises(InputError, match="no block 3"):
        read_recording(path, ReadOptions(block=3))


@pytest.mark.parametrize(
    ("name", "content", "system", "export"),
    [
        ("walk.hea", "walk 2 1000 120\nwalk.dat 16 200/mV 16 0 0 0 0 EMG1\n", "WFDB", "EDF"),
        ("walk.otb+", b"\0" * 600, "OT Bioelettronica", "MAT or CSV"),
        ("walk.xdf", b"XDF:\x01\x02\0\0", "XDF", "EDF or BDF"),
    ],
)
def test_formats_that_are_refused_by_name(write, name, content, system, export):
    path = write(content, name)
    assert is_recording_candidate(path)
    with pytest.raises(InputError, match=system) as refused:
        read_recording(path)
    assert export in refused.value.remedy
