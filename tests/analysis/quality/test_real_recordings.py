"""The model-labelled channels of the public recordings."""

from dataclasses import replace

import pytest

from emgsynergy_gui.analysis.quality.findings import worst
from emgsynergy_gui.importers.options import ReadOptions
from emgsynergy_gui.importers.registry import read_recording
from tests.faulty import check


def verdicts(recording):
    return {key: worst(finding.verdict for finding in found) for key, found in check(recording).items()}


@pytest.mark.parametrize(
    ("name", "kind", "labels"),
    [
        ("c3d/vicon_walk.c3d", "no_signal", {"EMG14", "EMG15", "EMG16"}),
        ("c3d/dec_walk.c3d", "no_signal", {"EMG6", "EMG12"}),
        ("c3d/unplugged_walk.c3d", "no_signal", {f"EMG{n}" for n in range(1, 11)}),
        ("c3d/qualisys_walk.c3d", "clipping", {"EMG 14"}),
        ("c3d/child_walk_a.c3d", "", set()),
        ("c3d/child_walk_b.c3d", "", set()),
        ("c3d/type1_plates_walk.c3d", "", set()),
    ],
)
def test_only_the_plainly_faulty_channels_are_bad_at_any_gain_and_in_any_order(
    recordings, name, kind, labels
):
    recording = read_recording(recordings / name)
    found, before = check(recording), verdicts(recording)
    assert {key: found[key][0].kind for key in found if before[key] == "bad"} == dict.fromkeys(labels, kind)
    changed = tuple(replace(channel, samples=channel.samples * 1234.5) for channel in reversed(recording.emg))
    assert verdicts(replace(recording, channels=changed)) == before


@pytest.mark.parametrize(
    "name", ["c3d/motion_analysis_walk.c3d", "c3d/megawin_isokinetic.c3d", "text/opensim_emg.sto"]
)
def test_clean_recordings_raise_no_alarm(recordings, name):
    assert set(verdicts(read_recording(recordings / name)).values()) == {"good"}


def test_a_real_heartbeat_is_found(recordings):
    found = check(read_recording(recordings / "text/pectoralis_with_ecg.txt", ReadOptions(rate_hz=1000)))
    assert [("ecg" in [finding.kind for finding in findings]) for findings in found.values()] == [True, True]


def test_a_dead_channel_among_envelopes_is_found(recordings):
    found = verdicts(read_recording(recordings / "people/child_cp/gait_10_emg.csv"))
    assert {key: verdict for key, verdict in found.items() if verdict != "good"} == {
        "R vastus lateralis": "bad"
    }
