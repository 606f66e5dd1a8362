"""What trips a reader in other laboratories' files. Expected values come from other readers."""

import json
from functools import cache

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.importers.event_table import read_events
from emgsynergy_gui.importers.registry import read_recording


@pytest.fixture(scope="module")
def real(recordings):
    return cache(lambda name: read_recording(next(recordings.glob(f"*/{name}"))))


def test_text_files_give_their_known_values(recordings, real):
    cases = json.loads((recordings / "expected.json").read_text(encoding="utf-8"))
    for case in (case for case in cases if "emg" in case and not case["file"].startswith("c3d/")):
        recording = real(case["file"].split("/")[1])
        assert [channel.label for channel in recording.emg] == list(case["emg"]), case["file"]
        for channel, known in zip(recording.emg, case["emg"].values(), strict=True):
            assert channel.rate_hz == pytest.approx(case["rate_hz"], rel=1e-6)
            assert len(channel.samples) == case["samples"], case["file"]
            if "sd" in known:
                assert channel.samples.std() == pytest.approx(known["sd"], rel=0.01)


def test_anc_counts_become_the_volts_of_the_same_trials_c3d(real):
    ours, theirs = real("motion_analysis.anc"), real("motion_analysis_walk.c3d")
    assert [(c.muscle, c.side) for c in ours.emg] == [(c.muscle, c.side) for c in theirs.emg]
    assert (theirs.channel("LJUM").muscle, theirs.channel("LISC").muscle) == (
        "gastrocnemius_medialis",
        "hamstrings",
    )
    for text, binary in zip(ours.emg, theirs.emg, strict=True):
        first = round(binary.start_s * 1000)
        assert np.allclose(text.samples[first : first + len(binary.samples)], binary.samples, atol=1e-3)
    assert "in volts" in ours.warnings[0]
    assert theirs.channel("LGRF").role == "force"


def test_nexus_exports(real):
    text, workbook = real("nexus_devices.csv"), real("nexus_devices.xlsx")
    assert [(c.label, c.rate_hz) for c in workbook.channels] == [("A", 2000), ("B", 2000)]
    assert sum(not channel.samples.any() for channel in text.emg) == 19
    sections = real("nexus_sections.csv")
    assert (len(sections.plates), len(sections.markers), sections.markers[0].rate_hz) == (2, 2, 100)
    assert sections.channel("Fz").description.endswith("#1 - Force")


def test_nexus_sections_are_kept_apart_or_refused(recordings, real, tmp_path):
    lines = (recordings / "text" / "nexus_sections.csv").read_text(encoding="utf-8-sig").splitlines()
    path = tmp_path / "edited.csv"
    path.write_text("".join('"' + line.replace(",", '","') + '"\n' for line in lines), encoding="utf-8")
    assert np.array_equal(read_recording(path).emg[0].samples, real("nexus_sections.csv").emg[0].samples)
    path.write_text(
        "".join(line.replace("Trajectories,", "Trajectories,checked") + "\n" for line in lines),
        encoding="utf-8",
    )
    with pytest.raises(InputError, match="runs into the next one"):
        read_recording(path)


def test_delsys_slow_columns_and_a_shortened_file(real):
    recording = real("delsys_emgworks.csv")
    others = [channel for channel in recording.channels if channel.role != "emg"]
    assert {(c.role, round(c.rate_hz, 3)) for c in others} == {("kinematic", 148.148)}
    assert all(len(c.samples) < 2519 and not np.isnan(c.samples).any() for c in others)
    assert "promises 81,141 rows" in recording.warnings[0]


def test_the_edf_copy_of_the_delsys_file_keeps_the_unit_that_it_states(real):
    copy, source = real("trigno.edf").emg[0], real("delsys_emgworks.csv").emg[0]
    assert (copy.unit, copy.samples.min()) == ("mV", pytest.approx(1e6 * source.samples.min(), rel=0.01))
    assert len({channel.key for channel in real("trigno.edf").channels}) == 14
    assert not real("trigno.edf").warnings


def test_names_and_units_outside_the_column_headings(real):
    (noraxon,) = real("noraxon_one_signal.csv").channels
    assert (noraxon.muscle, noraxon.side, noraxon.unit) == ("biceps_brachii", "right", "uV")
    assert [c.muscle for c in real("opensignals.txt").emg] == [
        "flexor_digitorum_superficialis",
        "adductor_pollicis",
    ]
    assert [(c.muscle, c.side) for c in real("vicon_walk.c3d").emg[:2]] == [("gastrocnemius", None)] * 2
    assert real("bts.emt").emg[0].unit == "V"
    assert real("biometrics.txt").channels[-1].role == "kinematic"


def test_the_mid_scale_offset_of_opensignals_is_removed(real):
    assert all(abs(channel.samples.mean()) < 200 for channel in real("opensignals.txt").emg)


def test_a_rate_stated_in_a_short_sentence(real):
    assert [channel.rate_hz for channel in real("pectoralis_with_ecg.txt").emg] == [1000, 1000]


def test_y_is_vertical_in_opensim(real):
    assert [(p.label, p.side) for p in real("opensim_grf.mot").plates] == [
        ("ground_force_r_vy", "right"),
        ("ground_force_l_vy", "left"),
    ]


@pytest.mark.parametrize(
    ("name", "loaded"),
    [
        ("bts_walk.c3d", [True, False, False, True, True, False]),
        ("type1_plates_walk.c3d", [True, True]),
        ("codamotion_walk.c3d", [True]),
        ("motion_analysis_walk.c3d", [True, True]),
        ("qualisys_walk.c3d", [True, True]),
    ],
)
def test_each_plate_bears_an_adult_or_nothing(real, name, loaded):
    peaks = [np.abs(plate.vertical).max() for plate in real(name).plates]
    assert [500 < peak < 1100 if bears else peak == 0 for peak, bears in zip(peaks, loaded, strict=True)] == [
        True
    ] * len(loaded)


def test_c3d_labels_and_events(real):
    blank = [channel for channel in real("blank_labels_walk.c3d").channels if not channel.label]
    assert len({channel.key for channel in blank}) == 12
    assert [c.role for c in real("child_walk_a.c3d").channels if c.label.startswith("Raw.Pin")] == [
        "other"
    ] * 16
    assert len(real("dec_walk.c3d").events) == 8  # not the header's six as well
    assert real("arm_lift.c3d").channel("Delt_ant.EMG1").muscle == "deltoid_anterior"


def test_the_treadmill_table_and_its_cycles(recordings, real):
    walk = real("walk.csv")
    assert walk.emg[0].start_s == 0.014
    assert [c.label for c in walk.emg if not c.muscle] == ["GM"]
    path = recordings / "treadmill" / "walk_cycles.csv"
    times = np.loadtxt(path, delimiter=",", skiprows=1)
    assert [e.time_s for e in read_events(path) if e.kind == "foot_off"] == times[:, 1].tolist()
