"""Each system's text export gives the planted signals, however it was saved."""

import re

import numpy as np
import openpyxl
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.importers.registry import classify, read_recording
from tests.importers.text_samples import EVERY_TEXT, FORCE, ROWS, SOL, TA, TIMES, WITH_EMG, lines, tabbed


def assert_planted(recording, scale=1):
    assert [(c.muscle, c.side, c.rate_hz, c.start_s) for c in recording.emg] == [
        ("tibialis_anterior", "right", 1000, 0),
        ("soleus", "right", 1000, 0),
    ]
    assert np.allclose([c.samples * scale for c in recording.emg], [TA, SOL], rtol=0, atol=1e-9)
    assert not recording.warnings


def with_decimal_commas(text):
    text = text if "\t" in text else text.replace(",", ";")
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text).encode()


SAVED = {
    "as exported": str.encode,
    "UTF-16 from Windows": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "marked, with old Mac line ends": lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
    "decimal commas": with_decimal_commas,
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", WITH_EMG)
def test_the_planted_emg_whatever_the_file_is_called(write, name, saved):
    text, scale = WITH_EMG[name]
    path = write(SAVED[saved](text), "essai é.dat")
    assert classify(path) == "recording"
    assert_planted(read_recording(path), scale)


@pytest.mark.parametrize("name", [name for name in WITH_EMG if name.startswith(("emgworks", "discover"))])
def test_delsys_accelerometers_keep_their_own_rate(read_text, name):
    (slow,) = [c for c in read_text(EVERY_TEXT[name]).channels if c.role == "kinematic"]
    assert (slow.rate_hz, len(slow.samples), slow.unit.lower(), slow.samples[-1]) == (100, 12, "g", 1.1)


def test_discover_markers_and_date(read_text):
    recording = read_text(EVERY_TEXT["discover.csv"])
    assert [(e.kind, e.side, e.time_s) for e in recording.events] == [("foot_strike", "right", 0.05)]
    assert recording.recorded_on == "2024-03-05"


def test_discover_columns_that_were_moved_are_not_given_to_the_wrong_sensor(read_text):
    with pytest.raises(InputError, match="which sensor"):
        read_text(
            "Application:, Trigno Discover (1.7.0)\n, R SOL (2), , R TA (1)\n"
            ", sensor mode: 50, , sensor mode: 50\n"
            "EMG 1 (mV), EMG 1 Time Series (s), EMG 1 (mV), EMG 1 Time Series (s)\n1000 Hz, , 1000 Hz,\n"
            + lines(SOL, TIMES, TA, TIMES, separator=", ")
        )


def test_an_irregular_side_channel_does_not_cost_the_emg(read_text):
    recording = read_text(
        "Application:, Trigno Discover (1.7.0)\nR TA (1), , HR Strap (0)\nsensor mode: 50, , sensor mode: 0\n"
        "EMG 1 Time Series (s), EMG 1 (mV), HR Time Series (s), HR (BPM)\n, 1000 Hz, , -1 Hz\n"
        + lines(TIMES, TA, [0.01, 0.05, 0.02], [60, 61, 62], separator=", ")
    )
    assert np.array_equal(recording.channel("R TA: EMG 1").samples, TA)
    assert "HR Strap" in recording.warnings[0]


def test_noraxon_with_a_rate_that_is_not_round_and_markers(read_text):
    markers = np.arange(ROWS) == 50
    rows = lines((np.arange(ROWS) / 2000.4).round(5), [], markers, TA, separator=";").replace(".", ",")
    recording = read_text(
        '"type";"begin_time";"frequency";"count"\n"record";"0,00000";"2000.4";"120"\n\n'
        '"time";"Activity";"Marker";"BICEPS BR. LT (uV)"\n' + rows
    )
    (channel,) = recording.channels
    assert (channel.muscle, channel.side, channel.unit, channel.rate_hz) == (
        "biceps_brachii",
        "left",
        "uV",
        2000.4,
    )
    assert [event.time_s for event in recording.events] == pytest.approx([50 / 2000.4])


def assert_is_the_nexus_trial(recording):
    assert_planted(recording)
    assert [(e.kind, e.side, e.time_s) for e in recording.events] == [
        ("foot_strike", "right", 0.02),
        ("foot_off", "left", 0.08),
    ]
    assert np.array_equal(recording.plates[0].vertical, -FORCE)
    assert recording.markers[0].positions[1] == pytest.approx([0.11, 0.2, 0.03])


def test_nexus_sections_as_text_and_as_a_workbook(read_text, tmp_path):
    assert_is_the_nexus_trial(read_text(EVERY_TEXT["nexus.csv"]))
    book = openpyxl.Workbook()
    for line in EVERY_TEXT["nexus.csv"].splitlines():
        book.active.append([float(c) if re.fullmatch(r"[-\d.]+", c) else c or None for c in line.split(",")])
    book.save(tmp_path / "trial.xlsx")
    assert_is_the_nexus_trial(read_recording(tmp_path / "trial.xlsx"))


@pytest.mark.parametrize("sub_frames", [True, False])
def test_a_cropped_nexus_trial_keeps_its_clock(read_text, sub_frames):
    rows = np.arange(ROWS)
    names, columns = ("Sub Frame,", [rows % 10]) if sub_frames else ("", [])
    text = f"Devices\n1000\nFrame,{names}TA\n" + lines(rows // 10 + 201, *columns, TA)
    (channel,) = read_text(text).channels
    assert (channel.rate_hz, channel.start_s) == (1000, 2)


@pytest.mark.parametrize("name", ["qualisys.tsv", "markers.trc"])
def test_marker_files(read_text, name):
    (marker,) = read_text(EVERY_TEXT[name]).markers
    assert (marker.label, marker.rate_hz) == ("RHEE", 100)
    assert marker.positions[1] == pytest.approx([0.11, 0.2, 0.03])


def test_a_qualisys_force_file(read_text):
    (plate,) = read_text(EVERY_TEXT["qualisys_f.tsv"]).plates
    assert (plate.label, plate.corners[0].tolist()) == ("Front", [0.6, 0.4, 0])
    assert np.array_equal(plate.vertical, FORCE)


def test_opensim_coordinates_are_not_muscles_nor_muscles_coordinates(read_text):
    text = "inDegrees=yes\nendheader\ntime\thip_adduction_r\thip_adductors_r\n-\t-\t-\n" + tabbed(
        TIMES, TA, SOL
    )
    assert [(c.role, c.unit, len(c.samples)) for c in read_text(text).channels] == [
        ("kinematic", "deg", ROWS),
        ("emg", "", ROWS),
    ]


@pytest.mark.parametrize(
    "names",
    ["ground_force_vx,ground_force_vy,ground_force_vz", "Fx (N),Fy (N),Fz (N)", "FP1.ForX,FP1.ForY,FP1.ForZ"],
)
def test_body_weight_shows_which_axis_is_up(read_text, names):
    (plate,) = read_text(f"time,{names}\n" + lines(TIMES, TA, FORCE, SOL)).plates
    assert np.array_equal(plate.vertical, FORCE)


@pytest.mark.parametrize("name", EVERY_TEXT)
def test_a_header_without_samples_is_never_a_recording(read_text, name):
    header = re.split(r"(?m)^(?:[-\d.]+[,\t ]+){2}", EVERY_TEXT[name])[0]
    with pytest.raises(InputError, match=r"trial\.csv"):
        read_text(header, rate_hz=1000)


def test_a_rate_with_its_thousands_grouped(read_text):
    assert_planted(read_text(EVERY_TEXT["qualisys_2_a.tsv"].replace("\t1000", "\t1,000")))


def test_opensignals_counts_saved_with_thousands_points_are_not_taken_for_counts(write):
    text = re.sub(r"\t(\d\d)(\d{3})\b", r"\t\1.\2", WITH_EMG["opensignals.txt"][0])
    recording = read_recording(write(text, "resaved.txt"))
    assert "R TA and R SOL should be whole counts" in recording.warnings[0]
    assert [channel.unit for channel in recording.emg] == ["", ""]
    assert np.allclose(recording.emg[0].samples, (TA * 1e4 + 2**15) / 1000)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("visual3d.txt", "\twalk.c3d", "Session 4\n\n\twalk.c3d"),
        ("visual3d.txt", "\tFRAME_NUMBERS", "\n\tFRAME_NUMBERS"),
        ("megawin.asc", "MegaWin ASCII", "MegaWin\xa0ASCII"),
    ],
)
def test_a_header_that_was_touched_by_hand(read_text, name, old, new):
    assert_planted(read_text(EVERY_TEXT[name].replace(old, new, 1)))


def test_discover_with_its_first_time_missing(read_text):
    recording = read_text(EVERY_TEXT["discover.csv"].replace("\n0, ", "\nNaN, ", 1))
    assert np.array_equal(recording.emg[1].samples, SOL)
