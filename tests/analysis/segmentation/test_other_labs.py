"""Set-ups that other laboratories have: other treadmills, marker sets and ways of walking."""

from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.recipe import Events
from emgsynergy_gui.analysis.recording import Channel, Event, ForcePlate, Marker
from emgsynergy_gui.analysis.segmentation.cycles import cycles_from_events, doubtful_strides
from emgsynergy_gui.analysis.segmentation.detection import Detection, detect, fallbacks, segment
from emgsynergy_gui.analysis.segmentation.legs import SWAPPED
from emgsynergy_gui.analysis.segmentation.signals import OTHER_SIDE
from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.importers.registry import read_recording

MADE = simulate_gait(strides=8, stored_events=False, markers=True)
WALK = MADE.recording
EMG_ONLY = replace(WALK, channels=WALK.emg, plates=(), markers=())
RIGHT, LEFT = (plate.vertical for plate in WALK.plates)
TIMES = WALK.channels[0].times


def found_in(source="", **parts):
    sides = parts.pop("sides", ())
    recording = replace(EMG_ONLY, **parts)
    return (
        detect(recording, Detection(source, sides=sides), Events())
        if source
        else segment(recording, Events())
    )


def used(found):
    return [cycle for cycle in cycles_from_events(found.events) if not cycle.rejected]


def assert_true(cycles, within_s, truth=MADE.cycles):
    assert [cycle.side for cycle in cycles] == [cycle.side for cycle in truth]
    for field in ("start_s", "end_s"):
        assert [getattr(c, field) for c in cycles] == pytest.approx(
            [getattr(c, field) for c in truth], abs=within_s
        )


def during(cycle):
    return (cycle.start_s - 0.02 <= TIMES) & (cycle.foot_off_s + 0.02 > TIMES)


def test_a_treadmill_that_gives_the_load_on_each_corner():
    corners = tuple(
        ForcePlate(f"Fz{n}", (RIGHT + LEFT) * share, 1000) for n, share in enumerate((0.3, 0.3, 0.2, 0.2))
    )
    assert_true(used(found_in("plates", plates=corners, sides=(("All plates", "right"),))), 0.025)


@pytest.mark.parametrize("with_markers", [True, False])
def test_a_treadmill_with_a_front_and_a_rear_belt(with_markers):
    front = np.zeros(len(TIMES))
    for force in (RIGHT, LEFT):
        landings = TIMES[1:][np.diff((force > 20).astype(int)) > 0] - 0.01
        since_s = TIMES - np.r_[landings[0] - 1.1, landings][np.searchsorted(landings, TIMES)]
        front += force * np.clip((0.42 - since_s) / 0.15, 0, 1)
    plates = ForcePlate("Front", front, 1000), ForcePlate("Rear", RIGHT + LEFT - front, 1000)
    if with_markers:
        found = found_in("plates", plates=plates, markers=WALK.markers)
    else:
        found = found_in("plates", plates=plates, sides=(("Front", "right"),))
    assert_true(used(found), 0.01)
    assert [c.foot_off_s for c in used(found)] == pytest.approx([c.foot_off_s for c in MADE.cycles], abs=0.01)


def test_a_step_onto_the_other_belt_spoils_only_its_own_strides():
    crossed = during(MADE.cycles[6])
    belts = (
        ForcePlate("Right", np.where(crossed, 0, RIGHT), 1000, side="right"),
        ForcePlate("Left", LEFT + np.where(crossed, RIGHT, 0), 1000, side="left"),
    )
    assert_true(used(found_in(plates=belts)), 0.008, MADE.cycles[:4] + MADE.cycles[8:])


def test_passes_to_and_fro_over_one_plate_are_not_strides():
    steps = during(MADE.cycles[0]) | during(MADE.cycles[6]) | during(MADE.cycles[12])
    plate = (ForcePlate("Plate", np.where(steps, RIGHT, 0), 1000),)
    assert used(found_in(plates=plate)) == []
    assert used(found_in("plates", plates=plate, sides=(("Plate", "right"),))) == []


@pytest.mark.parametrize(("count", "strides"), [(2, slice(1, 3)), (3, slice(2, 4))])
def test_strikes_beside_overground_plates_are_estimated_only_on_request(count, strides):
    plates = tuple(
        ForcePlate(
            f"Plate {n}", np.where(during(c), RIGHT if c.side == "right" else LEFT, 0), 1000, side=c.side
        )
        for n, c in enumerate(MADE.cycles[2 : 2 + count])
    )
    recording = replace(EMG_ONLY, plates=plates)
    plain = segment(recording, Events())
    assert len(used(plain)) == count - 2
    offer = fallbacks(recording, plain.events, plain.detection, Events())[0]
    estimated = detect(recording, offer, Events())
    assert_true(used(estimated), 0.04, MADE.cycles[strides])
    assert "estimated foot strike" in estimated.description


def test_a_pulse_that_only_synchronises_is_not_taken_for_cycles():
    pulses = ((TIMES % 9 > 0.5) & (TIMES % 9 < 0.52)).astype(float)
    assert found_in(channels=(*WALK.emg, Channel("Sync", pulses, 1000))).detection.source == "none"


def renamed(*labels):
    return tuple(replace(marker, label=label) for marker, label in zip(WALK.markers, labels, strict=True))


def test_a_marker_set_with_unknown_names_is_followed_by_how_it_moves():
    markers = renamed("R_P1", "R_P2", "L_P1", "L_P2", "Back")
    hands = [
        replace(markers[n], label=label, positions=markers[n].positions * [1.5, 1, 1] + [0, 0, 0.8])
        for n, label in ((0, "L_P9"), (2, "R_P9"))
    ]
    found = found_in(markers=(*hands, *markers))
    assert_true(used(found), 0.02)
    assert "move like feet" in found.warnings[0]
    assert found_in(markers=(*hands, markers[-1])).events == ()


def test_a_reflection_far_down_the_room_does_not_turn_the_body_on_its_side():
    markers = renamed("R_P1", "R_P2", "L_P1", "L_P2", "Back")
    hips = [replace(markers[-1], label=label) for label in ("L_P5", "R_P5")]
    reflection = replace(markers[0], label="*12", positions=markers[0].positions * 0 + [4, 0.5, 0.1])
    assert_true(used(found_in(markers=(*markers, *hips, reflection))), 0.02)


def test_a_prefix_joined_by_an_underscore():
    found = found_in(markers=renamed(*(f"Skeleton_01_{marker.label}" for marker in WALK.markers)))
    assert "Skeleton_01_LTOE" in found.description


def test_two_people_are_never_mixed():
    patient = renamed(*(f"Patient:{marker.label}" for marker in WALK.markers))
    helper = Marker("Helper:LHEE", np.roll(WALK.markers[2].positions, 30, axis=0), 100)
    found = found_in(markers=(helper, *patient))
    assert_true(used(found), 0.02)
    assert "2 people" in found.warnings[0]


@pytest.mark.parametrize("fault", ["zeros", "jumps", "hidden pelvis"])
def test_faults_of_tracking(fault):
    markers = [replace(marker, positions=marker.positions + 1) for marker in WALK.markers]
    if fault == "zeros":
        markers[0].positions[np.arange(len(markers[0].positions)) % 83 > 79] = 0
    elif fault == "jumps":
        markers[0].positions[40::67] += [0.9, 0, 0]
    else:
        markers[-1].positions[150:] = np.nan
    assert_true(used(found_in(markers=tuple(markers))), 0.02)


def test_walking_backwards():
    last_s = (len(WALK.markers[0].positions) - 1) / 100
    found = found_in(markers=tuple(replace(m, positions=m.positions[::-1]) for m in WALK.markers))
    strikes = [last_s - e.time_s for e in found.events if (e.kind, e.side) == ("foot_strike", "right")]
    for cycle in MADE.cycles[::2]:  # run backwards, a foot-off is a landing
        assert min(abs(time_s - cycle.foot_off_s) for time_s in strikes) < 0.02
    assert any("backwards" in warning for warning in found.warnings)


@pytest.mark.parametrize("way", [1, -1])
def test_running_on_a_treadmill_with_one_marker_a_foot(way):
    run = simulate_gait(strides=8, stride_s=0.72, stance=0.38, markers=True)
    heels = tuple(replace(m, positions=m.positions * [way, way, 1]) for m in run.recording.markers[0:4:2])
    found = found_in("markers", markers=heels)
    assert_true(used(found), 0.025, run.cycles)
    assert any("running" in warning for warning in found.warnings)


def test_swapped_sides_are_pointed_out():
    events = found_in(plates=WALK.plates).events
    assert SWAPPED not in found_in(events=events).warnings
    assert SWAPPED in found_in(events=tuple(replace(e, side=OTHER_SIDE[e.side]) for e in events)).warnings


def test_a_late_foot_off_is_doubted_in_a_short_trial():
    events = [Event("foot_strike", time, "left") for time in (0, 1, 2, 3)]
    events += [Event("foot_off", time, "left") for time in (0.6, 1.75, 2.62)]
    assert doubtful_strides(cycles_from_events(events)) == {
        1: "Foot-off at 75 % of the stride, and at 62 % in the others"
    }


@pytest.mark.parametrize("name", ["child_walk_a.c3d", "qualisys_walk.c3d", "dec_walk.c3d"])
@pytest.mark.parametrize("change", ["other axes", "unknown names"])
def test_real_markers_against_the_events_that_the_lab_stored(recordings, name, change):
    real = read_recording(recordings / "c3d" / name)
    if change == "other axes":
        markers = [replace(m, positions=m.positions[:, [1, 2, 0]] * [-1, 1, -1]) for m in real.markers]
    else:
        markers = [replace(m, label=m.label + "qq") for m in real.markers]
    found = detect(replace(real, markers=tuple(markers)), Detection("markers"), Events())
    assert SWAPPED not in found.warnings
    for stored in real.events:
        own = [e.time_s for e in found.events if (e.kind, e.side) == (stored.kind, stored.side)]
        assert min(abs(time_s - stored.time_s) for time_s in own) < 0.08


def test_a_plate_that_rests_above_the_threshold_is_zeroed(recordings):
    # Its first plate reads 23 N when empty, and leaves that level between 0.511 and 1.149 s.
    real = read_recording(recordings / "c3d" / "blank_labels_walk.c3d")
    left = [e.time_s for e in detect(real, Detection("plates"), Events()).events if e.side == "left"]
    assert left == pytest.approx([0.511, 1.149], abs=0.01)
