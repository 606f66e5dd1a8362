"""Each shipped recipe against a calculation written out from its published description.

The filters here are applied in the frequency domain from their textbook responses, without SciPy.
"""

from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.factorization.matching import match
from emgsynergy_gui.analysis.factorization.rank_rules import choose_rank
from emgsynergy_gui.analysis.factorization.sweep import fit_ranks
from emgsynergy_gui.analysis.pipeline import NO_REST, cut_trial, normalise_trials, take_cycles
from emgsynergy_gui.analysis.processing.amplitude import Levels, normalise
from emgsynergy_gui.analysis.processing.filters import bridge_gaps, long_gaps
from emgsynergy_gui.analysis.processing.stages import process_channel
from emgsynergy_gui.analysis.recipe import Recipe
from emgsynergy_gui.analysis.recording import Channel, Cycle
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.project.recipes import find_recipe, shipped_recipes

WITHOUT_RESTS = [recipe.name for recipe in shipped_recipes() if not recipe.amplitude.remove_tonic]
RATE = 1000.0
TIMES = np.arange(9000) / RATE
# Quiet at both ends, so that how the ends are padded makes no difference.
_SIZE = (0.05 + np.sin(np.pi * TIMES / 1.25) ** 4) * np.exp(-(((TIMES - 4.5) / 3) ** 8))
RAW = np.random.default_rng(0).standard_normal(len(TIMES)) * _SIZE + 0.3
CHANNEL = Channel("TA", RAW, RATE, role="emg")
CYCLES = [Cycle(2.0, 3.2, None, 2.7), Cycle(3.2, 4.5, None, 4.0), Cycle(4.5, 5.75, None, 5.3)]
INSIDE = slice(1500, -1500)


def butterworth(values, order, low=None, high=None):
    """Forward and backward: the squared magnitude 1 / (1 + x²ⁿ), on the bilinear transform's axis."""
    w = np.tan(np.pi * np.clip(np.fft.rfftfreq(len(values)), 1e-9, 0.5 - 1e-9))
    a, b = (np.tan(np.pi * hz / RATE) if hz else None for hz in (high, low))
    x = (w**2 - a * b) / (w * (b - a)) if a and b else a / w if a else w / b
    return np.fft.irfft(np.fft.rfft(values) / (1 + x ** (2 * order)), len(values))


def windowed_sinc(values, hz, high_pass=False):
    n = np.arange(-25, 26)
    taps = 2 * hz / RATE * np.sinc(2 * hz / RATE * n)
    taps = (((n == 0) - taps) if high_pass else taps) * np.hamming(51)
    return np.convolve(
        np.pad(values, 25, "reflect"), taps / abs(taps @ (-1.0 if high_pass else 1.0) ** n), "valid"
    )


def mean_over(values, samples):
    return np.convolve(values, np.ones(samples) / samples, "same")


def whole(points):
    return np.concatenate([np.linspace(c.start_s, c.end_s, points) for c in CYCLES])


def by_hand(name):
    """The filtered signal, the envelope, and the normalised cycles end to end."""
    filtered = {
        "clinical-gait": lambda: butterworth(RAW, 4, 400, 20),
        "gait-each-muscle": lambda: butterworth(RAW, 4, 400, 20),
        "oscari-2016": lambda: butterworth(RAW, 4, high=30),
        "banks-2017": lambda: butterworth(RAW, 4, 200, 20),
        "cheung-2009": lambda: windowed_sinc(RAW, 50, high_pass=True),
        "jacobs-2018": lambda: butterworth(RAW, 2, 450, 20),
        "santuz-2017": lambda: butterworth(RAW, 4, high=50),
    }[name]()
    if name == "cheung-2009":
        smooth = windowed_sinc(abs(filtered), 20)
        sums = smooth[2000:5750].reshape(-1, 10).sum(axis=1)
        return filtered, mean_over(smooth, 10), sums / sums.std(ddof=1)
    order, hz = {
        "oscari-2016": (4, 4),
        "banks-2017": (4, 7 / 1.25),
        "jacobs-2018": (2, 10),
        "santuz-2017": (4, 20),
    }.get(name, (4, 10))
    envelope = np.maximum(butterworth(abs(filtered), order, hz), 0)
    if name == "santuz-2017":
        phases = [span for c in CYCLES for span in ((c.start_s, c.foot_off_s), (c.foot_off_s, c.end_s))]
        points = np.interp(
            np.concatenate([np.linspace(a, b - 0.001, 100) for a, b in phases]), TIMES, envelope
        )
        return filtered, envelope, (points - envelope[400:-400].min()) / np.ptp(envelope[400:-400])
    points = np.interp(whole({"oscari-2016": 100, "jacobs-2018": 400}.get(name, 101)), TIMES, envelope)
    scale = {
        "oscari-2016": mean_over(abs(filtered), 90).max(),
        "jacobs-2018": points.std(ddof=1),
    }.get(name, points.max())
    return filtered, envelope, points / scale


def cut(recipe, channel=CHANNEL, cycles=CYCLES):
    return cut_trial("", [channel], cycles, recipe, 1.25)


@pytest.mark.parametrize("name", WITHOUT_RESTS)
def test_each_recipes_stages(name):
    recipe = find_recipe(name)
    filtered, envelope, points = by_hand(name)
    stages = process_channel(CHANNEL, recipe, mean_cycle_s=1.25)
    assert abs(stages.filtered - filtered)[INSIDE].max() < 1e-6
    assert abs(stages.envelope - envelope)[INSIDE].max() < 1e-6
    assert abs(np.hstack(normalise_trials([cut(recipe)], recipe)[0].pieces)[0] - points).max() < 1e-5
    assert not stages.notes


@pytest.mark.parametrize("name", WITHOUT_RESTS)
def test_planted_synergies_come_back_from_raw_emg(name):
    recipe, truth = find_recipe(name), gait_synergies(10, np.random.default_rng(1))
    walk = simulate_gait({"right": truth}, strides=12, plates=False, seed=1)
    raw = cut_trial("", walk.recording.channels, walk.cycles, recipe, 1.1)
    (scaled,) = normalise_trials([raw], recipe)
    values, lengths = np.hstack(scaled.pieces), [piece.shape[1] for piece in scaled.pieces]
    fits = fit_ranks(values, lengths, recipe)
    factors = np.hstack(raw.pieces).std(axis=1) / values.std(axis=1)  # undoes the normalisation
    assert match(truth.weights, fits[3].weights * factors[:, None])[2].min() >= 0.95
    if name in ("clinical-gait", "oscari-2016"):
        assert choose_rank(values, lengths, fits, recipe).rank == 4


def test_the_real_walk_agrees_with_musclesynergies(recordings):
    def table(name):
        return np.genfromtxt(recordings / "treadmill" / name, delimiter=",", names=True)

    walk, events, theirs = table("walk.csv"), table("walk_cycles.csv"), table("walk_reference_envelopes.csv")
    muscles = walk.dtype.names[1:]
    channels = [Channel(name, walk[name], RATE, walk["time"][0]) for name in muscles]
    cycles = [Cycle(events[n][0], events[n + 1][0], None, events[n][1]) for n in (1, 2, 3)]
    recipe = find_recipe("santuz-2017")
    (ours,) = normalise_trials([cut_trial("", channels, cycles, recipe, 1.0)], recipe)
    assert abs(np.hstack(ours.pieces) - [theirs[name] for name in muscles]).max() <= 0.03


def stages_with(samples=RAW, rate_hz=RATE, **sections):
    return process_channel(Channel("TA", samples, rate_hz, key="TA"), Recipe().with_choices(**sections))


def size_at(values, hz):
    return 2 * abs(np.mean(values[INSIDE] * np.exp(2j * np.pi * hz * TIMES[INSIDE])))


def test_rms():
    stages = stages_with(smoothing={"method": "rms", "rms_window_ms": 51})
    assert stages.envelope[INSIDE] == pytest.approx(np.sqrt(mean_over(stages.filtered**2, 51))[INSIDE])


@pytest.mark.parametrize(("notch", "mains"), [("50", 50), ("60", 60), ("auto", 50), ("auto", 60)])
def test_the_notch_removes_hum_and_harmonics_and_spares_the_rest(notch, mains):
    lines = sum(np.sin(2 * np.pi * hz * TIMES) for hz in (mains, 3 * mains)) + 0.5 * np.sin(
        2 * np.pi * 85 * TIMES
    )
    filtered = stages_with(0.1 * RAW + lines, filters={"notch": notch}).filtered
    assert max(size_at(filtered, mains), size_at(filtered, 3 * mains)) < 0.005
    assert size_at(filtered, 85) == pytest.approx(0.5, abs=0.01)


def test_the_automatic_notch_leaves_a_clean_signal_alone():
    assert np.array_equal(stages_with(filters={"notch": "auto"}).filtered, stages_with().filtered)


@pytest.mark.parametrize(("own", "used"), [(0, 30), (20, 30), (50, 50)])
def test_the_heartbeat_high_pass_is_at_least_30_hz(own, used):
    filtered = stages_with(filters={"against_heartbeat": True, "high_pass_hz": own}).filtered
    assert abs(filtered - butterworth(RAW, 4, 400, used))[INSIDE].max() < 1e-6


def test_a_cut_off_above_nyquist_is_lowered_with_a_note():
    stages = stages_with(rate_hz=500)
    assert "lowered from 400 to 225 Hz" in stages.notes[0]
    assert np.array_equal(stages.envelope, stages_with(rate_hz=500, filters={"low_pass_hz": 225}).envelope)


def test_a_high_pass_that_leaves_nothing_is_refused():
    with pytest.raises(InputError, match=r"TA cannot be filtered.*sampled at 40 Hz"):
        stages_with(rate_hz=40)


def test_a_fir_filter_too_short_for_the_rate_is_noted():
    notes = process_channel(replace(CHANNEL, rate_hz=4000), find_recipe("cheung-2009")).notes
    assert len(notes) == 2 and all("too short" in note for note in notes)


def test_envelopes_are_not_filtered_again_and_rectified_signals_only_smoothed():
    assert np.array_equal(stages_with(_SIZE).envelope, _SIZE)
    rectified = abs(RAW - 0.3)
    assert stages_with(rectified).envelope[INSIDE] == pytest.approx(
        np.maximum(butterworth(rectified, 4, 10), 0)[INSIDE], abs=1e-6
    )
    assert stages_with(_SIZE, filters={"signal": "raw"}).envelope.max() < 1e-3


def test_a_large_offset_is_still_raw():
    assert stages_with(RAW + 512).envelope == pytest.approx(stages_with().envelope, abs=1e-6)


@pytest.mark.parametrize("level", [0.0, 0.1, np.nan])
@pytest.mark.parametrize("name", ["clinical-gait", "jacobs-2018"])
def test_a_flat_channel_stays_zero(level, name):
    recipe = find_recipe(name)
    flat = cut(recipe, replace(CHANNEL, samples=np.full(9000, level)))
    assert not np.hstack(normalise_trials([flat], recipe)[0].pieces).any()


def test_gaps():
    samples = np.array([0, 1, np.nan, 3, np.nan, np.nan, np.nan, 7])
    assert bridge_gaps(samples).tolist() == list(range(8))
    assert long_gaps(samples, 100, 20) == [(0.04, 0.06)]


def test_the_device_delay_and_units_are_undone():
    late = replace(CHANNEL, samples=RAW * 1000, start_s=0.048, unit="mV")
    undone = cut(Recipe().with_choices(filters={"emg_delay_ms": 48}), late)
    assert np.hstack(undone.pieces) == pytest.approx(np.hstack(cut(Recipe()).pieces))


@pytest.mark.parametrize(
    ("method", "wanted"),
    [
        ("none", [3, 4, 6, 8]),
        ("max_over", [3 / 8, 4 / 8, 6 / 8, 1]),
        ("max_per", [0.75, 1, 0.75, 1]),
        ("mag_per", [0.6, 0.8, 0.6, 0.8]),
        ("unit_per", np.array([3, 4, 3, 4]) * 2**0.5),
        ("unit_over", np.array([3, 4, 6, 8]) / (14.75 / 3) ** 0.5),
        ("range", [1 / 8, 2 / 8, 4 / 8, 6 / 8]),
        ("moving_mean_max", [0.6, 0.8, 1.2, 1.6]),
        ("reference", [0.3, 0.4, 0.6, 0.8]),
    ],
)
def test_amplitude_by_hand(method, wanted):
    levels = Levels(np.array([2.0]), np.array([10.0]), np.array([5.0]))
    pieces = normalise([np.array([[3.0, 4.0]]), np.array([[6.0, 8.0]])], method, levels)
    assert np.hstack(pieces)[0] == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("scope", "peaks"), [("trial", [1, 1, 1]), ("condition", [0.5, 1, 1]), ("visit", [0.25, 0.5, 1])]
)
def test_what_shares_a_scale_factor(scope, peaks):
    recipe = Recipe().with_choices(amplitude={"scope": scope})
    trials = [
        cut(recipe, replace(CHANNEL, samples=gain * RAW), [replace(c, condition=condition) for c in CYCLES])
        for gain, condition in ((1, "slow"), (2, "slow"), (4, "fast"))
    ]
    assert [np.hstack(trial.pieces).max() for trial in normalise_trials(trials, recipe)] == pytest.approx(
        peaks
    )


def test_a_table_of_cycles_is_taken_as_it_is():
    table = take_cycles("", [Channel("TA", np.arange(-1.0, 5), 3)], [Cycle(0, 1), Cycle(1, 2)], 3)
    (same,) = normalise_trials([table], Recipe())
    assert [piece[0].tolist() for piece in same.pieces] == [[0, 0, 1], [2, 3, 4]]
    assert "set to zero" in same.notes[1]


@pytest.mark.parametrize("method", ["range", "moving_mean_max", "reference"])
def test_a_wild_first_and_last_sample_set_no_scale(method):
    recipe = find_recipe("santuz-2017").with_choices(amplitude={"method": method})
    wild = replace(CHANNEL, samples=np.concatenate([[200], RAW[1:-1], [-200]]))

    def scaled(channel):
        reference = cut(recipe, channel, ()).levels if method == "reference" else None
        return np.hstack(normalise_trials([cut(recipe, channel)], recipe, reference)[0].pieces)

    assert scaled(wild) == pytest.approx(scaled(CHANNEL), abs=1e-4)


def test_tonic_removal_leaves_the_burst_above_the_line_between_the_rests():
    burst = np.exp(-(((TIMES - 4.5) / 0.1) ** 2))
    held = Channel("deltoid", np.interp(TIMES, (4, 5), (0.2, 0.8)) + burst, RATE)
    recipe = Recipe().with_choices(filters={"signal": "envelope"}, amplitude={"remove_tonic": True})
    found = cut(recipe, held, [Cycle(4.0, 5.0)])
    assert found.pieces[0][0] == pytest.approx(burst[4000:5001:10], abs=1e-9)
    strides = cut(recipe, held)
    assert NO_REST in strides.notes and NO_REST not in found.notes
    assert strides.pieces[1][0, 0] == pytest.approx(0.2)


def test_a_written_recipe_scales_inside_the_cycles_and_a_saved_one_as_it_did(tmp_path):
    (tmp_path / "written.toml").write_text('[amplitude]\nmethod = "range"', encoding="utf-8")
    (tmp_path / "saved.toml").write_text(
        '[amplitude]\nmethod = "range"\nscope = "trial"\nwindow_ms = 90\nreference_condition = "MVC"',
        encoding="utf-8",
    )
    bumped = replace(CHANNEL, samples=RAW * np.where(abs(TIMES - 7) < 0.1, 50, 1))
    written, saved = (find_recipe(str(tmp_path / name)) for name in ("written.toml", "saved.toml"))
    peaks = [np.hstack(normalise_trials([cut(r, bumped)], r)[0].pieces).max() for r in (written, saved)]
    assert peaks[0] > 0.99 and peaks[1] < 0.2
