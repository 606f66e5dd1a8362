import numpy as np
import pytest

from emgsynergy_gui.analysis.gait.co_contraction import co_contraction_index, co_contractions
from emgsynergy_gui.analysis.gait.cycles import PERCENT, with_foot_off_at
from emgsynergy_gui.analysis.gait.on_off import is_on, phases_of
from emgsynergy_gui.analysis.gait.strides import marker_strides, stride_length
from emgsynergy_gui.analysis.gait.timing_rules import timing_fault
from emgsynergy_gui.analysis.recording import Marker
from emgsynergy_gui.importers.registry import read_recording


def on(*phases, level=1.0, floor=0.0):
    return floor + level * np.any([(start <= PERCENT) & (end >= PERCENT) for start, end in phases], axis=0)


def test_co_contraction_by_hand():
    assert co_contraction_index(np.array([1, 0.5, 0]), np.array([0.5, 0.5, 1])) == pytest.approx(200 / 3.5)
    assert co_contraction_index(np.zeros(3), np.zeros(3)) is None


def test_co_contraction_by_phase_ignores_gain():
    # Each is on at 40 points, and they share 10, all in stance. In swing only the tibialis is on.
    cycles = np.array([[on((41, 80)), on((11, 50), level=300)]])
    (found,) = co_contractions(cycles, ["tibialis_anterior", "soleus"], [60.5])
    assert (found.cycle, found.stance, found.swing) == pytest.approx((200 * 10 / 80, 200 * 10 / 60, 0))
    (found,) = co_contractions(cycles, ["tibialis_anterior", "soleus"], [None])
    assert (found.cycle, found.stance, found.swing) == (25, None, None)


def test_bars_close_brief_pauses_drop_brief_bursts_and_wrap():
    curve = on((0, 1), (20, 30), (34, 45), (70, 70), (96, 100), floor=0.5)
    assert phases_of(is_on(curve)) == ((0, 2), (19, 46), (95, 100))


def test_moving_the_foot_off_stretches_stance_and_swing_apart():
    assert with_foot_off_at(PERCENT, 70, 60)[[0, 30, 60, 80, 100]] == pytest.approx([0, 35, 70, 85, 100])


@pytest.mark.parametrize(
    ("muscle", "phases", "fault"),
    [
        ("soleus", [(15, 50)], None),
        ("soleus", [(0, 45), (92, 100)], "early"),
        ("gastrocnemius_medialis", [(20, 88)], "prolonged"),
        ("soleus", [(52, 60)], "absent"),
        ("tibialis_anterior", [(0, 12), (58, 100)], None),
        ("tibialis_anterior", [(0, 30)], "absent"),
        ("vastus_lateralis", [(0, 18), (88, 100)], None),
        ("vastus_lateralis", [(0, 50), (88, 100)], "prolonged"),
        ("rectus_femoris", [(0, 15), (55, 85)], None),
        (None, [(0, 45), (92, 100)], None),
    ],
)
def test_timing_rules_at_any_gain_and_noise_floor(muscle, phases, fault):
    for level, floor in ((1, 0), (1e-4, 3e-5)):
        found = timing_fault(np.tile(on(*phases, level=level, floor=floor), (3, 1)), muscle)
        assert (found and found.rule.fault) == fault


def test_a_fault_needs_most_strides_clear_bursts_and_more_than_the_controls_show():
    usual, early = on((15, 50)), on((0, 50), (92, 100))
    found = timing_fault(np.array([early, early, usual]), "soleus")
    assert (found.ratio, found.strides) == (pytest.approx(1), 2)
    assert timing_fault(np.array([early, usual, usual]), "soleus") is None
    assert timing_fault(np.array([early]), "soleus") is None
    assert timing_fault(np.array([early, early]) + 2, "soleus") is None
    assert timing_fault(np.array([early, early]), "soleus", np.tile(usual, (9, 1))).controls_ratio < 0.1
    like_it = np.tile(early + 0.1 * on((0, 15)), (9, 1))
    assert timing_fault(np.array([early, early]), "soleus", like_it) is None


@pytest.mark.parametrize("belt_m_s", [0, 1.3])
def test_stride_length_is_the_same_over_ground_and_on_a_treadmill(belt_m_s):
    time = np.arange(201) / 100
    forward = np.interp(time, [0, 0.6, 1, 1.6, 2], [0, 0, 1.3, 1.3, 2.6]) - belt_m_s * time
    foot = Marker("RHEE", np.column_stack([0.6 * forward, 0.8 * forward, np.full(201, 0.04)]), 100.0)
    assert stride_length(foot, foot, 0, 1) == pytest.approx(1.3)


@pytest.mark.parametrize(("name", "label"), [("child_walk_a", "SACR"), ("bts_walk", "sacrum")])
def test_a_real_stride_is_as_long_as_the_pelvis_travels(recordings, name, label):
    walk = read_recording(recordings / "c3d" / f"{name}.c3d")
    (pelvis,) = (marker for marker in walk.markers if marker.label == label)
    strides = marker_strides(walk)
    assert {stride.side for stride in strides} == {"left", "right"}
    for stride in strides:
        frames = np.round((np.array([stride.start_s, stride.end_s]) - pelvis.start_s) * pelvis.rate_hz)
        start, end = pelvis.positions[frames.astype(int)]
        assert stride.length_m == pytest.approx(np.linalg.norm(end - start), abs=0.06)
