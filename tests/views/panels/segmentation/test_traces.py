"""Reading the traces: scale, gain, filters, zoom and the overview."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage

from emgsynergy_gui.analysis.recording import Channel, Event, Recording
from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from tests.views.plots import mouse
from tests.views.using import will_save_to

MADE = simulate_gait(strides=5)
WALK = MADE.recording


def tones(seconds=4, rate_hz=1000):
    """100 Hz sines: 400 µV on an offset of 1 mV, stored in volts; and 0.1 mV, stored in millivolts."""
    sine = np.sin(2 * np.pi * 100 * np.arange(seconds * rate_hz) / rate_hz + np.pi / 10)
    channels = (
        Channel("A", 400e-6 * sine + 1e-3, rate_hz, unit="V", role="emg", muscle="soleus"),
        Channel("B", 0.1 * sine, rate_hz, unit="mV", role="emg", muscle="tibialis_anterior"),
    )
    events = tuple(Event("foot_strike", second + 0.5) for second in range(seconds))
    return replace(WALK, channels=channels, plates=(), markers=(), events=events)


def open_tones(user, recording: Recording):
    """Used although the electrode check rightly dislikes them, and taken for raw EMG."""
    user.open(recording)
    recipe = user.session.study.recipe.with_choices(filters={"signal": "raw"})
    user.session.edit("", lambda study: replace(study, recipe=recipe))
    user.session.edit_trials(
        "", [user.trial.id], lambda trial: trial.with_channel("A", use=True).with_channel("B", use=True)
    )
    user.settle()
    return user.panel.plot


def inked_height(user, key, x):
    image, lane = user.traces.grab().toImage(), user.lane(key)
    rows = range(int(lane.top) + 1, int(lane.bottom))
    return sum(any(image.pixelColor(x + n, y).lightness() < 110 for n in range(2)) for y in rows)


def amplitude_by_scale_bar(user, key):
    """From peak to peak in µV, read off the picture as one would with a ruler."""
    lane, right = user.lane(key), int(user.traces.frame.box.right)
    (words,) = (t.text for t in user.traces.fixed_lettering.texts if t.x > right and t.y == lane.middle)
    number, unit = words.split()
    trace, bar = (inked_height(user, key, x) for x in (user.point(2.0).x(), right + 3))
    return float(number) * {"µV": 1, "mV": 1000}[unit] * trace / bar


def test_the_scale_bar_measures_the_trace_at_any_gain_and_on_one_scale(user):
    plot = open_tones(user, tones())
    x = user.point(2.0).x()
    full = inked_height(user, "A", x)
    assert inked_height(user, "B", x) == pytest.approx(full, abs=2)
    for widget in (plot.gain_down, plot.gain_down, plot.same_scale):
        assert [amplitude_by_scale_bar(user, key) for key in "AB"] == pytest.approx([800, 200], rel=0.04)
        if widget is plot.same_scale:
            assert inked_height(user, "A", x) == pytest.approx(full / 2, abs=2)
        user.click(widget, QPoint(8, widget.height() // 2))
    assert inked_height(user, "B", x) == pytest.approx(inked_height(user, "A", x) / 4, abs=2)


def test_pointing_reads_the_raw_filtered_or_envelope_value(user):
    plot = open_tones(user, tones())

    def read():
        name, value, *_ = mouse.hover(user.traces, QPoint(user.point(2.0).x(), round(user.lane("A").middle)))
        number, unit, _, seconds, _ = value.replace("−", "-").split()
        assert (name, unit, float(seconds)) == ("Soleus", "µV", pytest.approx(2.0, abs=0.01))
        return float(number)

    assert abs(read() - 1000) == pytest.approx(400, abs=2)
    user.pick(plot.stage, "Filtered")
    assert abs(read()) == pytest.approx(400, abs=4)
    user.pick(plot.stage, "Envelope")
    assert read() == pytest.approx(400 * 2 / np.pi, rel=0.03)


def test_a_signal_that_cannot_be_filtered_stays_raw_and_says_why(user):
    slow = tones()
    plot = open_tones(user, replace(slow, channels=tuple(replace(c, rate_hz=30) for c in slow.channels)))
    user.pick(plot.stage, "Filtered")
    assert "cannot be filtered" in user.panel.notices.warning.label.text()
    assert user.traces.isVisible()


def test_the_wheel_zooms_about_the_pointer_a_drag_pans_and_a_double_click_resets(user):
    user.open(WALK)
    whole, place = user.traces.view, user.point(MADE.cycles[4].start_s + 0.3, MADE.cycles[4].side)
    under_s = user.traces.time_at(place.x())
    mouse.wheel(user.traces, place, 4)
    assert np.ptp(user.traces.view) == pytest.approx(0.8**4 * np.ptp(whole))
    user.drag(place, place + QPoint(40, 0))
    assert user.traces.time_at(place.x() + 40) == pytest.approx(under_s, abs=0.005)
    mouse.double_click(user.traces, place + QPoint(40, 0))
    assert user.traces.view == pytest.approx(whole)
    assert user.session.undo_stack.count() == 0


def test_the_overview_of_a_long_trial_marks_a_rejected_cycle_and_leads_to_it(user):
    assert not user.open(WALK).plot.overview.isVisible()
    long = tones(60)
    strip = open_tones(user, replace(long, events=long.events[:40] + long.events[41:])).overview
    place = QPoint(round(strip.width() * 40.5 / 60), strip.height() - 4)
    assert "a missed foot strike" in mouse.hover(strip, place)[0]
    user.click(strip, place)
    assert user.traces.view == pytest.approx((34.5, 46.5), abs=0.2)
    assert strip.region.getRegion() == pytest.approx(user.traces.view)
    assert any(text.text.startswith("✕ 40") for text in user.traces.moving_lettering.texts)
    mouse.drag(strip, place, QPoint(strip.width() // 2, 5), QPoint(0, 5))
    assert user.traces.view == pytest.approx((0, 12), abs=0.01)


def test_another_panel_leads_to_a_cycle_of_another_trial_which_is_then_rejected(user):
    second = simulate_gait(strides=9, name="second", seed=1)
    user.open(WALK, second.recording)
    user.window.show_panel("study")
    user.window.show_panel("compare")
    cycle = [cycle for cycle in second.cycles if cycle.side == "left"][6]
    trial_id = user.session.study.trials[1].id
    user.session.recording_wanted.emit(trial_id, "L_TA", (cycle.start_s + cycle.end_s) / 2)
    user.settle()
    assert user.panel.trial_box.currentText() == "second"
    assert cycle.start_s - 3 < user.traces.view[0] < cycle.start_s < cycle.end_s < user.traces.view[1]
    image = user.traces.grab().toImage()
    marked, plain = (image.pixelColor(2, round(user.lane(key).middle)) for key in ("L_TA", "R_TA"))
    assert marked != plain
    user.press("Reject")
    assert [row[1] for row in user.rows if not row[0]] == ["Left 7"]


def test_the_traces_are_saved_as_a_picture(user, qtbot, monkeypatch, tmp_path):
    user.open(WALK)
    will_save_to(monkeypatch, path := tmp_path / "traces.png")
    user.choose(user.right_click(user.point(MADE.cycles[4].start_s + 0.3, "left")), "Save as PNG…")
    qtbot.waitUntil(lambda: QImage(str(path)).size() == user.traces.size())


def test_with_many_channels_the_wheel_scrolls_and_ctrl_zooms(user):
    many = tuple(replace(WALK.emg[n % 16], label=f"EMG{n}", key="", muscle=None) for n in range(64))
    user.open(replace(WALK, channels=many))
    whole, place = user.traces.view, QPoint(400, 200)
    mouse.wheel(user.traces, place, -1)
    assert user.traces.view == whole
    assert user.traces.y() < 0
    mouse.wheel(user.traces, place, 1, Qt.KeyboardModifier.ControlModifier)
    assert np.ptp(user.traces.view) < np.ptp(whole)
