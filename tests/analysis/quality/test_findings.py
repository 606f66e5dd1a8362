"""Each fault is planted at a known size and time, and must be named, measured and placed."""

from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from emgsynergy_gui.analysis.quality.judge import scope_notes
from emgsynergy_gui.analysis.quality.limits import LIMIT_INFO
from emgsynergy_gui.analysis.quality.measure import measure_recording
from emgsynergy_gui.analysis.quality.model import Limits
from emgsynergy_gui.analysis.quality.outline import sketch_channels, spectrum_of, trace_of
from emgsynergy_gui.analysis.quality.series import quantile
from emgsynergy_gui.analysis.recording import Channel, Recording
from emgsynergy_gui.analysis.simulation import faults
from emgsynergy_gui.analysis.simulation.emg import raw_emg
from tests.benchmarks.bench_electrodes import FAULTS
from tests.faulty import RATE, alone, check, dropping_out, humming, unplugged, walk


@pytest.fixture
def emg():
    return walk().channel("R_SOL").samples.astype(float)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize("rate_hz", [1000, 2000, 4000])
def test_a_clean_walk_has_no_finding_and_each_planted_fault_is_named(rate_hz, rng):
    recording = walk(rate_hz=rate_hz)
    assert not any(check(recording).values())
    for number, (name, (kind, plant)) in enumerate(FAULTS.items()):
        clean = recording.emg[number % 8]
        faulty = replace(clean, key="faulty", samples=plant(clean.samples.astype(float), rate_hz, rng))
        found = check(replace(recording, channels=(*recording.emg, faulty)))["faulty"]
        assert kind in [finding.kind for finding in found if finding.verdict != "good"], name


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_hum_is_measured_and_a_notch_makes_it_milder(emg, mains_hz):
    spoiled = faults.with_hum(emg, RATE, 1.5, mains_hz)
    power = 1.5**2 * (1 + 0.3**2 + 0.1**2)
    hum = alone(spoiled)["mains"]
    assert hum.value == pytest.approx(100 * power / (1 + power), abs=4)
    assert hum.message.startswith(f"{mains_hz} Hz with its harmonics")
    assert (hum.verdict, hum.remedy) == ("bad", "notch")
    assert alone(spoiled, notch="auto")["mains"].verdict == "check"
    assert alone(spoiled, notch=str(110 - mains_hz))["mains"].verdict == "bad"
    assert alone(spoiled, limits=Limits(mains_bad_percent=90))["mains"].verdict == "check"


def test_a_recording_has_one_mains_frequency():
    def hum(size, hz):
        return lambda samples: faults.with_hum(samples, RATE, size, hz)

    found = check(walk(R_SOL=hum(1.5, 50), R_TA=hum(1.5, 50), R_VM=hum(0.5, 60), R_BF=hum(1.5, 60)))
    sources = {key: f.message.split(" makes")[0] for key in found for f in found[key] if f.kind == "mains"}
    assert sources == {
        "R_SOL": "50 Hz with its harmonics",
        "R_TA": "50 Hz with its harmonics",
        "R_BF": "A steady tone that is not the mains",
    }


@pytest.mark.parametrize("share", [0.002, 0.04, 0.15])
@pytest.mark.parametrize("dead", [1, 6, 8])
def test_open_inputs_that_tick_are_no_signal_and_no_yardstick_for_the_others(dead, share, rng):
    labels = [channel.label for channel in walk().emg[:dead]]
    found = check(walk(**dict.fromkeys(labels, lambda samples: faults.ticking(samples, rng, share))))
    assert {key: [f.kind for f in found[key]] for key in found if found[key]} == {
        label: ["no_signal"] for label in labels
    }


def test_bursts_with_a_flat_spectrum_are_a_signal_unless_far_fainter_than_the_muscles(rng):
    def white_bursts(size):
        level = 0.1 + np.maximum(np.sin(np.arange(len(walk().emg[0].samples)) / RATE * 6), 0)
        return lambda samples: size * samples.std() * level * rng.standard_normal(len(samples))

    assert not check(walk(R_SOL=white_bursts(1)))["R_SOL"]
    assert [f.kind for f in check(walk(R_SOL=white_bursts(0.01)))["R_SOL"]] == ["no_signal"]
    assert not check(walk(R_SOL=lambda samples: 0.01 * samples))["R_SOL"]  # a weak muscle


@pytest.mark.parametrize("shape", ["drift", "square", "one-sided", "hum"])
def test_a_channel_that_swings_from_rail_to_rail_is_clipping(shape, emg, rng):
    times, rail = np.arange(len(emg)) / RATE, 20 * emg.std()
    swinging = {
        "drift": faults.between_rails(emg, RATE, rng),
        "square": np.where(np.sin(9 * times) > -0.4, rail, -rail),
        "one-sided": rail + np.clip(9 * rail * np.sin(4 * times), -rail, rail),
        "hum": np.clip(5 * rail * np.sin(314 * times), -rail, rail),
    }[shape]
    for found in (alone(swinging).values(), check(walk(R_SOL=lambda _: swinging))["R_SOL"]):
        assert [(f.kind, f.verdict) for f in found] == [("clipping", "bad")]


def test_a_converters_flickering_last_bit_is_not_a_pair_of_rails(emg, rng):
    found = check(walk(R_SOL=lambda x: (rng.random(len(x)) < 0.4) * emg.std() / 100))["R_SOL"]
    assert [f.kind for f in found] == ["no_signal"]


def test_beats_that_keep_step_with_the_stride_are_jolts_and_others_a_heart(rng):
    strikes = [e.time_s for e in walk().events if (e.kind, e.side) == ("foot_strike", "right")]

    def jolted(samples):
        return faults.with_knocks(samples, RATE, np.add(strikes, 0.7), 12, 0.01)

    assert "ecg" in alone(jolted(walk().channel("R_SOL").samples))  # alone, nothing tells them apart
    assert [f.kind for f in check(walk(R_SOL=jolted))["R_SOL"]] == ["motion_artifact"]
    for per_minute in (55, 70, 110):  # 55 is the pace of the strides
        beating = walk(R_SOL=lambda x, pace=per_minute: faults.with_heartbeat(x, RATE, rng, 8, pace))
        assert [f.kind for f in check(beating)["R_SOL"]] == ["ecg"]


def test_heartbeat_is_counted_and_a_higher_cut_off_makes_it_milder(emg, rng):
    spoiled = faults.with_heartbeat(emg, RATE, rng, 5, per_minute=90)
    beat = alone(spoiled)["ecg"]
    assert int(beat.message.split()[0]) == pytest.approx(90, abs=3)
    assert (beat.verdict, beat.remedy) == ("check", "high_pass")
    assert alone(spoiled, against_heartbeat=True)["ecg"].verdict == "good"


def test_a_sensor_that_rings_at_each_step_is_not_a_heartbeat(emg):
    assert list(alone(faults.with_ringing(emg, RATE, 12, 15, 1.05))) == ["motion_artifact"]


@pytest.mark.parametrize(("ring_hz", "size", "limit"), [(40, 25, 5), (85, 90, 12)])
def test_a_jolt_inside_the_muscles_band_shows_by_its_pitch_or_its_size(ring_hz, size, limit):
    def jolt(samples):
        since = np.arange(len(samples)) / RATE - 3.0
        return samples + size * samples.std() * np.exp(-((since / 0.02) ** 2)) * np.sin(
            2 * np.pi * ring_hz * since
        )

    (found,) = check(walk(R_SOL=jolt))["R_SOL"]
    assert (found.kind, found.limit, found.spoils) == ("motion_artifact", limit, ())
    assert found.stretches[0][0] < 3.0 < found.stretches[0][1]


def test_sway_is_bad_only_if_the_filters_leave_it(emg, rng):
    spoiled = faults.with_sway(emg, RATE, rng, 2)
    assert alone(spoiled)["motion_artifact"].value == pytest.approx(80, abs=5)
    assert alone(spoiled)["motion_artifact"].verdict == "check"
    assert alone(spoiled, high_pass_hz=0)["motion_artifact"].verdict == "bad"


@pytest.mark.parametrize(("share", "verdict"), [(0.01, "check"), (0.1, "bad")])
def test_clipping_is_measured(emg, share, verdict):
    found = alone(faults.clipped(emg, share))["clipping"]
    assert (found.value, found.verdict) == (pytest.approx(100 * share, rel=0.15), verdict)


def test_faults_are_placed_on_the_files_own_clock():
    recording = walk(R_SOL=dropping_out, R_TA=lambda x: faults.with_spikes(x, RATE, [2.0], 30))
    found = check(replace(recording, channels=tuple(replace(c, start_s=10.0) for c in recording.emg)))
    (gap,), (spike,) = found["R_SOL"], found["R_TA"]
    assert gap.spoils == gap.stretches == ((13.0, 13.3),)
    assert (gap.where, spike.where) == ("At 13.00–13.30 s.", "At 12.00 s.")


def test_dropouts_that_would_spoil_most_cycles_cost_the_channel_instead(emg):
    for at_s in range(1, 7):
        emg = faults.with_dropout(emg, RATE, at_s, 0.1, np.nan)
    assert alone(emg)["dropout"].verdict == "bad"


def test_a_recorder_that_starts_with_zeros_is_no_fault():
    recording = walk()
    late = tuple(replace(c, samples=faults.with_dropout(c.samples, RATE, 0, 0.2, 0)) for c in recording.emg)
    assert not any(check(replace(recording, channels=late)).values())


def test_a_sensor_that_drops_off_is_told_from_a_person_who_stops(rng):
    def fall(samples):
        return faults.fallen_off(samples, RATE, rng, 4.5)

    (found,) = check(walk(R_SOL=fall))["R_SOL"]
    assert found.kind == "falls_silent"
    assert found.stretches[0] == (pytest.approx(4.2, abs=0.6), pytest.approx(walk().emg[0].end_s, abs=0.05))
    assert not any(check(walk(**{channel.label: fall for channel in walk().emg})).values())


def test_a_copy_is_a_duplicate_and_a_mixture_only_a_hint(emg):
    found = check(walk(R_TA=lambda x: 3 * np.roll(emg, 4)))
    assert [(f.kind, f.verdict) for f in (*found["R_TA"], *found["R_SOL"])] == [("duplicate", "check")] * 2
    (hint,) = check(walk(R_TA=lambda x: x / x.std() + 1.2 * emg / emg.std()))["R_TA"]
    assert (hint.kind, hint.verdict) == ("crosstalk", "good")


def test_a_muscle_that_never_rests_is_doubted_but_not_called_dead(rng):
    (found,) = alone(raw_emg(np.ones((1, 6000)), RATE, rng)[0]).values()
    assert (found.kind, found.verdict) == ("low_snr", "check")
    assert "continuously active" in found.advice


def test_microvolts_count_only_where_they_are_believable(emg, rng):
    noisy = 300 * emg / emg.std() + 40 * rng.standard_normal(len(emg))
    assert alone(noisy, unit="µV")["low_snr"].value == pytest.approx(36, abs=6)  # the part within 20–450 Hz
    assert not alone(noisy, unit="mV")
    assert not alone(noisy)


def test_what_cannot_be_checked_does_not_pass_as_good(emg):
    assert alone(emg[:400])["too_short"].verdict == "check"
    assert alone(emg[::3], RATE / 3)["low_rate"].verdict == "check"
    assert alone(emg, 800)["low_rate"].verdict == "good"


def test_envelopes_are_judged_only_on_what_applies():
    def smoothed(channel):
        return replace(
            channel, samples=np.convolve(np.abs(channel.samples), np.hanning(150))[::10], rate_hz=100
        )

    recording = Recording("", "", tuple(map(smoothed, walk(R_TA=np.zeros_like).emg)))
    assert {key: [f.kind for f in found] for key, found in check(recording).items() if found} == {
        "R_TA": ["no_signal"]
    }
    assert "already rectified or smoothed" in scope_notes(measure_recording(recording))[0]


@pytest.mark.parametrize("factor", [1e-6, -1, 3.7, 1e7])
def test_verdicts_survive_rescaling_and_reordering(factor, rng):
    recording = walk(
        R_TA=unplugged,
        R_VM=humming,
        R_SOL=dropping_out,
        R_BF=lambda x: faults.with_sway(x, RATE, rng, 2),
        R_ST=lambda x: faults.clipped(x, 0.02),
        R_RF=lambda x: faults.with_heartbeat(x, RATE, rng, 6),
    )
    changed = [replace(c, samples=factor * c.samples.astype(float)) for c in recording.emg]
    before, after = check(recording), check(Recording("", "", tuple(changed[n] for n in rng.permutation(8))))
    assert sum(map(bool, before.values())) == 6
    for key, findings in before.items():
        assert [(f.kind, f.verdict) for f in after[key]] == [(f.kind, f.verdict) for f in findings]
        assert [f.value for f in after[key]] == pytest.approx([f.value for f in findings], rel=0.02)


@given(
    arrays(
        st.sampled_from([np.float32, np.float64]),
        st.sampled_from([0, 1, 2, 40, 300, 1500]),
        elements=st.floats(width=32),
    ),
    st.sampled_from([0.5, 10.0, 100.0, 200.0, 1000.0, 1925.9]),
)
def test_any_samples_give_findings_with_finite_numbers(samples, rate_hz):
    assert all(np.isfinite([f.value, f.limit]).all() for f in alone(samples, rate_hz).values())
    sketch = sketch_channels([Channel("x", samples, rate_hz, key="x")])["x"]
    assert np.isfinite(sketch.spectrum.db).all()
    assert sketch.limits[0] < sketch.limits[1]


def test_an_outline_keeps_a_one_sample_spike_and_a_spectrum_its_line():
    samples = np.sin(2 * np.pi * 120 * np.arange(60_000) / RATE)
    samples[41_234] = 9
    trace = trace_of(Channel("x", samples, RATE, start_s=5.0), 200)
    assert (trace.high.max(), trace.times[trace.high.argmax()]) == (9, pytest.approx(46.234, abs=0.15))
    spectrum = spectrum_of(Channel("x", samples, RATE))
    assert spectrum.hz[spectrum.db.argmax()] == 120


def test_every_limit_is_described_and_documented_with_its_standard_value(pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "electrodes.md").read_text(encoding="utf-8")
    assert set(LIMIT_INFO) == {field.name for field in fields(Limits)}
    for name, info in LIMIT_INFO.items():
        standard = getattr(Limits(), name)
        assert info.lowest <= standard <= info.highest
        assert f"`{name}` | {standard:g} {info.unit}".rstrip() + " |" in manual


@pytest.mark.parametrize(
    ("dead", "size", "verdict"), [(1, 0.005, "bad"), (4, 0.005, "bad"), (1, 0.1, "check")]
)
def test_an_envelope_without_bursts_is_no_signal_only_if_far_smaller_than_the_others(
    dead, size, verdict, rng
):
    bursts = 0.05 + np.sin(np.arange(6000) * np.pi / RATE + rng.uniform(0, 3, (8, 1))) ** 8
    bursts[:dead] = size * (1 + 0.2 * np.sin(np.arange(6000) / rng.uniform(20, 60, (dead, 1))))
    bursts[-1] *= 0.005  # a muscle at another gain
    found = check(
        Recording("", "", tuple(Channel(str(n), x, RATE, role="emg") for n, x in enumerate(bursts)))
    )
    assert {found[str(n)][0].verdict for n in range(dead)} == {verdict}
    assert not [f for n in range(dead, 8) for f in found[str(n)] if f.verdict == "bad"]


@given(arrays(float, st.integers(1, 40), elements=st.floats(-1e6, 1e6)), st.floats(0, 1))
def test_quantiles_are_numpys(values, share):
    assert quantile(values, share) == pytest.approx(np.quantile(values, share), abs=1e-6)
