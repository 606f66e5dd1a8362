import json

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.importers.registry import read_recording
from tests.importers.c3d_writer import c3d_bytes

COUNTS = np.random.default_rng(0).integers(-2000, 2000, (200, 8))


@pytest.fixture
def read(tmp_path):
    def write_and_read(analog=COUNTS[:, :2], **arguments):
        path = tmp_path / "marche é 步行.dat"
        path.write_bytes(c3d_bytes(analog, **arguments))
        return read_recording(path)

    return write_and_read


@pytest.mark.parametrize("floats", [False, True])
@pytest.mark.parametrize("processor", ["intel", "dec", "mips"])
def test_every_encoding_gives_the_planted_values(read, processor, floats):
    points = np.tile([[[1000.0, -2000, 3000, 1]]], (20, 1, 1))
    points[5, 0, 3] = -1
    scaling = {"ANALOG:OFFSET": [10, -20], "ANALOG:SCALE": [0.5, -2.0], "ANALOG:GEN_SCALE": 0.25}
    recording = read(points=points, processor=processor, floats=floats, first=101, parameters=scaling)

    assert np.array_equal(recording.channels[0].samples, (COUNTS[:, 0] - 10) / 8)
    assert np.array_equal(recording.channels[1].samples, (COUNTS[:, 1] + 20) / -2)
    assert (recording.channels[0].rate_hz, recording.channels[0].start_s) == (1000, 1)
    (marker,) = recording.markers
    assert marker.positions[0] == pytest.approx(np.array([1, -2, 3]) * (1 if floats else 0.1))
    assert np.flatnonzero(np.isnan(marker.positions[:, 0])).tolist() == [5]


@pytest.mark.parametrize("floats", [False, True])
@pytest.mark.parametrize("declared", ["UNSIGNED", "SIGNED", None])
@pytest.mark.parametrize("offset", [32_767, 32_768, 40_000, 32_768.0])
def test_unsigned_and_float_offsets(read, offset, declared, floats):
    parameters = {"ANALOG:OFFSET": [offset] * 2, "ANALOG:FORMAT": declared}
    recording = read(COUNTS[:, :2] + offset, floats=floats, parameters=parameters)
    assert np.array_equal(recording.channels[1].samples, COUNTS[:, 1])


@pytest.mark.parametrize(
    "arguments",
    [
        {"parameters": {"TRIAL:ACTUAL_START_FIELD": [1, 0], "TRIAL:ACTUAL_END_FIELD": [70_000 - 65_536, 1]}},
        {"parameters": {"POINT:LONG_FRAMES": 70_000.0}},
        {"parameters": {"POINT:FRAMES": 70_000.0}},
        {"parameters": {"POINT:FRAMES": 70_000}},
        {"parameters": {"POINT:FRAMES": 70_000}, "last": 70_000},
        {},
    ],
)
def test_more_than_65535_frames(read, arguments):
    analog = np.arange(70_000)[:, None] % 1000 + 1
    (channel,) = read(analog, subframes=1, **arguments).channels
    assert np.array_equal(channel.samples, analog[:, 0])


def test_a_first_frame_past_65535_and_stale_trial_fields(read):
    late = {"TRIAL:ACTUAL_START_FIELD": [4465, 1], "TRIAL:ACTUAL_END_FIELD": [4484, 1]}
    assert read(first=4465, parameters=late).channels[0].start_s == 700
    stale = {"TRIAL:ACTUAL_START_FIELD": [1, 0], "TRIAL:ACTUAL_END_FIELD": [900, 0]}
    channel = read(first=51, parameters=stale).channels[0]
    assert (channel.start_s, len(channel.samples)) == (0.5, 200)


def test_more_than_255_channels(read):
    more = {"ANALOG:LABELS2": ["R_TA"], "ANALOG:SCALE2": [3.0]}
    last = read(np.ones((20, 256)), parameters=more).channels[-1]
    assert (last.muscle, last.samples[0]) == ("tibialis_anterior", 3)


def test_events_past_a_minute_under_any_usual_name(read):
    parameters = {
        "EVENT:USED": 4,
        "EVENT:LABELS": ["Foot Strike1", "RTO", "foot off", "Beep", "LHS"],
        "EVENT:CONTEXTS": ["Left", "", "Left", "General", ""],
        "EVENT:TIMES": np.array([[1, 0, 1, 1, 0], [1.01, 61.05, 1.1, 1.15, 0]]),
    }
    events = read(first=6101, parameters=parameters, header_events=[("RHS", 61.02)]).events
    assert [(event.kind, event.side) for event in events] == [
        ("foot_strike", "left"),
        ("foot_off", "right"),
        ("foot_off", "left"),
        ("other", None),
    ]
    assert [event.time_s for event in events] == pytest.approx([61.01, 61.05, 61.1, 61.15], abs=1e-5)


@pytest.mark.parametrize("processor", ["intel", "dec", "mips"])
def test_events_in_the_header(read, processor):
    events = read(processor=processor, header_events=[("LTO", 0.15), ("RHS", 0.05)]).events
    assert [(event.kind, event.side, event.time_s) for event in events] == [
        ("foot_strike", "right", 0.05),
        ("foot_off", "left", 0.15),
    ]


CALIBRATION = np.arange(36.0).reshape(6, 6)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [(1, COUNTS[:, 2]), (2, COUNTS[:, 2]), (3, COUNTS[:, 4:].sum(1)), (4, COUNTS[:, :6] @ CALIBRATION[2])],
)
def test_plates_of_each_type(read, kind, expected):
    parameters = {
        "FORCE_PLATFORM:USED": 2,
        "FORCE_PLATFORM:TYPE": [kind, 2],
        "FORCE_PLATFORM:CHANNEL": np.array([range(1, 9), range(21, 29)]).T,
        "FORCE_PLATFORM:CAL_MATRIX": CALIBRATION[:, :, None],
        "FORCE_PLATFORM:CORNERS": np.array([[600.0, 0, 0, 600], [400, 400, 0, 0], [0, 0, 0, 0]]),
    }
    recording = read(COUNTS, parameters=parameters)
    (plate,) = recording.plates
    assert np.array_equal(plate.vertical, expected)
    assert plate.corners[0] == pytest.approx([0.6, 0.4, 0])
    assert recording.channels[0].role == "force"
    assert "Force plate 2 was left out" in recording.warnings[0]


def test_body_mass_and_model_outputs(read):
    parameters = {"PROCESSING:Bodymass": 71.5, "POINT:ANGLES": ["M1"]}
    recording = read(points=np.ones((20, 2, 4)), parameters=parameters)
    assert recording.body_mass_kg == 71.5
    assert [marker.label for marker in recording.markers] == ["M0"]


def test_a_rate_that_contradicts_the_frames_is_pointed_out(read):
    assert "2000 Hz" in read(parameters={"ANALOG:RATE": 2000.0}).warnings[0]


@pytest.mark.parametrize("length", [2, 300, 600, 1100, 1500])
def test_a_truncated_file_says_so(tmp_path, length):
    path = tmp_path / "walk.c3d"
    path.write_bytes(c3d_bytes(COUNTS)[:length])
    with pytest.raises(InputError, match=r"walk\.c3d is cut short"):
        read_recording(path)


def test_real_files_agree_with_ezc3d(recordings):
    ezc3d = pytest.importorskip("ezc3d")
    for name in ("dec_walk", "codamotion_walk", "blank_labels_walk", "motion_analysis_walk", "qualisys_walk"):
        path = recordings / "c3d" / f"{name}.c3d"
        ours, theirs = read_recording(path), ezc3d.c3d(str(path), extract_forceplat_data=True)
        assert np.allclose([channel.samples for channel in ours.channels], theirs["data"]["analogs"][0])
        point = theirs["parameters"]["POINT"]
        index = point["LABELS"]["value"].index(ours.markers[0].label)
        metres = theirs["data"]["points"][:3, index].T / (1000 if point["UNITS"]["value"] == ["mm"] else 1)
        seen = ~np.isnan(ours.markers[0].positions)
        assert np.allclose(ours.markers[0].positions[seen], metres[seen], atol=1e-6)
        for plate, reference in zip(ours.plates, theirs["data"]["platform"], strict=True):
            assert np.allclose(np.abs(plate.vertical), np.abs(reference["force"][2]), rtol=0.01, atol=1)


def test_real_files_give_their_known_values(recordings):
    cases = json.loads((recordings / "expected.json").read_text(encoding="utf-8"))
    for case in (case for case in cases if case["file"].startswith("c3d/")):
        recording = read_recording(recordings / case["file"])
        assert {channel.label for channel in recording.emg} == set(case["emg"]), case["file"]
        for channel in recording.emg:
            known = case["emg"][channel.label]
            assert (channel.rate_hz, len(channel.samples)) == (case["rate_hz"], case["samples"])
            assert channel.samples.std() == pytest.approx(known["sd"], rel=0.01)
            assert channel.muscle == known.get("muscle", channel.muscle)
            assert channel.side == known.get("side", channel.side)
        assert [(e.kind, e.side) for e in recording.events if e.kind != "other"] == [
            (kind, side) for kind, side, _ in case.get("events", [])
        ]


def test_a_type_5_plate_beside_one_that_cannot_be_read(read):
    matrix = np.arange(48.0).reshape(6, 8)
    parameters = {
        "FORCE_PLATFORM:USED": 2,
        "FORCE_PLATFORM:TYPE": [21, 5],
        "FORCE_PLATFORM:CHANNEL": np.array([range(9, 17), range(1, 9)]).T,
        "FORCE_PLATFORM:CAL_MATRIX": np.dstack([0 * matrix, matrix]),
    }
    recording = read(np.hstack([COUNTS, COUNTS]), parameters=parameters)
    assert np.array_equal(recording.plates[0].vertical, COUNTS @ matrix[2])
    assert not recording.emg
    assert "type 21" in recording.warnings[0]


def test_a_treadmills_forces_without_a_plate_group(read):
    parameters = {"ANALOG:LABELS": ["Left Fz", "TA"], "ANALOG:UNITS": ["N", "V"]}
    (plate,) = read(parameters=parameters).plates
    assert (plate.side, plate.vertical.tolist()) == ("left", COUNTS[:, 0].tolist())


def test_labels_in_a_code_page(tmp_path):
    data = c3d_bytes(COUNTS[:, :1], parameters={"ANALOG:LABELS": ["x" * 10]})
    (tmp_path / "a.c3d").write_bytes(data.replace(b"x" * 10, "右前脛骨筋".encode("cp932")))
    assert read_recording(tmp_path / "a.c3d").channels[0].muscle == "tibialis_anterior"


def test_a_header_that_counts_channels_in_its_third_word(write):
    data = bytearray(c3d_bytes(COUNTS))
    data[4:6] = COUNTS.shape[1].to_bytes(2, "little")
    channels = read_recording(write(bytes(data), "a.c3d")).channels
    assert {channel.rate_hz for channel in channels} == {1000}
    assert np.array_equal(np.transpose([channel.samples for channel in channels]), COUNTS)


def test_a_declared_signed_format_outweighs_one_large_offset(write):
    stored = -np.abs(COUNTS[:, :2]) - 1
    parameters = {"ANALOG:FORMAT": "SIGNED", "ANALOG:OFFSET": [0, 20_000]}
    channels = read_recording(write(c3d_bytes(stored, parameters=parameters), "a.c3d")).channels
    assert np.array_equal(np.transpose([channel.samples for channel in channels]), stored - [0, 20_000])


@pytest.mark.parametrize(
    ("unit", "metres"), [("inches", 0.254), ("in.", 0.254), ("ft", 3.048), ("Feet", 3.048)]
)
def test_markers_in_inches_and_feet(write, unit, metres):
    points = np.tile([10.0, 10, 10, 0], (20, 1, 1))
    data = c3d_bytes(COUNTS, points=points, floats=True, parameters={"POINT:UNITS": unit})
    assert read_recording(write(data, "a.c3d")).markers[0].positions == pytest.approx(metres)
