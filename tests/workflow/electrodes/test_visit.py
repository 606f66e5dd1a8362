from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.quality.model import Limits
from emgsynergy_gui.analysis.quality.still_trials import task_of
from emgsynergy_gui.analysis.simulation import faults
from emgsynergy_gui.analysis.simulation.examples.electrodes import build
from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.project.electrodes import screen, with_overrule, with_use
from emgsynergy_gui.project.lab_limits import lab_limits, read_limits, set_lab_limits
from emgsynergy_gui.reports.sections.without_channel import shift_sentence
from emgsynergy_gui.workflow.electrodes.visit import absences, check_visits
from emgsynergy_gui.workflow.electrodes.without_channel import shift_without
from emgsynergy_gui.workflow.synergies.running import prepare_envelopes
from tests.faulty import RATE, dropping_out, humming, unplugged, visit, walk
from tests.studies import edited

LABELS = [channel.label for channel in walk().emg]


def found_in(project):
    """Channel, kind and the trial's number, for all that asks for attention."""
    return {
        (channel.info.key, finding.kind, trial.order)
        for trial in project.study.trials
        for channel in screen(project.study, trial).channels
        for finding in channel.findings
        if finding.verdict != "good"
    }


def test_the_example_shows_its_planted_faults_and_nothing_else():
    simulated = build()
    planted = {(f["channel"], f["kind"], n) for f in simulated.truth["faults"] for n in f["walks"]}
    assert found_in(visit(*(trial.recording for trial in simulated.trials))) == planted


def test_the_headline_says_what_to_redo():
    study = visit(walk(R_TA=unplugged, R_SOL=dropping_out)).study
    assert screen(study, study.trials[0]).headline == (
        "7 of 8 channels usable; redo right tibialis anterior; check right soleus"
    )


def test_a_label_cut_short_at_a_colon_reads_well_in_the_headline():
    recording = walk(R_TA=unplugged)
    channels = tuple(
        replace(c, label="Mini sensor 10:", muscle=None, key="") if c.label == "R_TA" else c
        for c in recording.channels
    )
    study = visit(replace(recording, channels=channels)).study
    assert screen(study, study.trials[0]).headline == "7 of 8 channels usable; redo Mini sensor 10"


def test_spare_inputs_are_not_sent_back_to_be_redone():
    recording = walk()
    blank = replace(recording.emg[0], samples=np.zeros(7000), muscle=None, side=None, key="")
    spare = tuple(replace(blank, label=f"Sensor {n}") for n in range(9, 17))
    study = visit(replace(recording, channels=recording.channels + spare)).study
    screening = screen(study, study.trials[0])
    assert (screening.headline, screening.verdict) == ("8 of 8 channels usable; 8 inputs are empty", "good")
    assert len(screening.left_out) == 8


def test_a_bad_channel_is_left_out_and_a_dropout_costs_only_its_cycle():
    project = visit(walk(R_TA=unplugged, R_SOL=dropping_out))
    (prepared,) = prepare_envelopes(project)
    assert [(channel.key, channel.reason) for channel in prepared.left_out] == [("R_TA", "no signal")]
    assert [muscle.label for muscle in prepared.envelopes.muscles] == [k for k in LABELS if k != "R_TA"]
    (rejected,) = (each.cycle for each in prepared.rejected)
    assert rejected.start_s < 3.0 < rejected.end_s and "Soleus" in rejected.rejected

    ids = [project.study.trials[0].id]
    study = with_overrule(with_use(project.study, ids, "R_TA", True), ids, "R_SOL", "good", "")
    (prepared,) = prepare_envelopes(project.with_study(study))
    assert (len(prepared.envelopes.muscles), prepared.left_out, prepared.rejected) == (8, (), ())


def test_a_channel_that_is_bad_once_is_out_of_the_whole_visit():
    study = visit(walk("a", R_VM=humming), walk("b", 1)).study
    assert absences(study, study.trials[1]) == {"R_VM": study.trials[:1]}
    (check,) = check_visits(study, study.trials)
    assert check.headline == "7 of 8 channels usable in every trial"
    assert [cell.verdict for cell in check.electrodes[0].cells] == ["bad", "good"]


@pytest.mark.parametrize(
    ("gains", "words"),
    [((1, 1, 1, 0.3), "abruptly, at walk3"), ((1, 0.75, 0.5, 0.25), "gradually since walk0")],
)
def test_a_change_of_amplitude_is_told_as_abrupt_or_gradual(gains, words):
    study = visit(*(walk(f"walk{n}", R_TA=lambda x, g=gain: g * x) for n, gain in enumerate(gains))).study
    (finding,) = screen(study, study.trials[3]).channel("R_TA").findings
    assert finding.kind == "amplitude_change" and words in finding.message
    assert finding.value == pytest.approx(np.median(gains[:3]) / gains[3], rel=0.02)


def test_a_rising_baseline_is_found():
    noisier = walk("b", R_TA=lambda x: faults.with_noise(x, np.random.default_rng(0), 0.3))
    assert found_in(visit(walk("a"), noisier)) == {("R_TA", "noise_change", 2)}


def test_a_common_gain_another_task_or_another_day_is_no_change():
    assert not found_in(visit(walk("a"), walk("b", **dict.fromkeys(LABELS, lambda x: 5 * x))))
    project = visit(walk("a"), walk("b", R_TA=lambda x: x / 5))
    assert found_in(project)
    for label in ({"condition": "Stairs"}, {"recorded_on": "2026-01-02"}, {"visit": "Later"}):
        assert not found_in(edited(project, project.study.trials[1], **label))


def silent_but(name, *active):
    noise = np.random.default_rng(0)
    return walk(name, **{k: lambda x: faults.unplugged(x, noise) for k in LABELS if k not in active})


def test_silence_while_standing_is_doubted_until_a_walk_shows_the_electrode_working():
    study = visit(silent_but("static01")).study
    assert {channel.verdict for channel in screen(study, study.trials[0]).channels} == {"check"}
    project = visit(silent_but("static01"), walk(R_TA=unplugged))
    assert found_in(project) == {("R_TA", "no_signal", 1), ("R_TA", "no_signal", 2)}
    assert len(found_in(visit(silent_but("walk01"), walk()))) == 8


def test_a_muscle_may_be_silent_in_other_muscles_maximal_contractions_but_not_in_all():
    project = visit(silent_but("MVC_1", *LABELS[:4]), silent_but("MVC_2", *LABELS[4:7]), walk())
    assert found_in(project) == {(LABELS[7], "no_signal", 1), (LABELS[7], "no_signal", 2)}


@pytest.mark.parametrize(
    ("name", "condition", "task"),
    [
        ("P01 Cal 01.c3d", "", "rest"),
        ("Forrest_03.c3d", "", "moving"),
        ("calf_raise.c3d", "", "moving"),
        ("walk_after_rest.c3d", "", "moving"),
        ("static.c3d", "Stairs", "moving"),
        ("trial7.c3d", "Maximum", "effort"),
    ],
)
def test_still_trials_are_known_by_whole_words(name, condition, task):
    assert task_of(name, condition, "maximum") == task


def test_synergies_hardly_move_without_a_muscle_that_has_a_partner():
    project = visit(walk())
    shift = shift_without(project, project.study.trials[0], "R_SOL")
    assert (shift.rank, shift.rank_without) == (4, 4)
    assert shift.weights[shift.row].max() > 0.5 and not shift.weights_without[shift.row].any()
    assert np.delete(shift.weights_without - shift.weights, shift.row, axis=0) == pytest.approx(0, abs=0.12)
    assert "hardly move" in shift_sentence(shift, "soleus")


def test_a_left_out_channel_with_a_synergy_to_itself_changes_the_count():
    def own_rhythm(samples):
        swell = np.sin(2 * np.pi * 0.37 * np.arange(len(samples)) / RATE) ** 8
        return swell * np.random.default_rng(0).standard_normal(len(samples))

    project = visit(walk(R_SOL=lambda x: faults.clipped(own_rhythm(x), 0.06)))
    trial = project.study.trials[0]
    assert "R_SOL" in screen(project.study, trial).left_out
    shift = shift_without(project, trial, "R_SOL")
    assert (shift.rank, shift.rank_without) == (5, 4)
    assert "change clearly" in shift_sentence(shift, "soleus")


def test_without_cycles_the_comparison_says_why_it_cannot_be_made():
    project = visit(walk())
    project = edited(project, project.study.trials[0], events=())
    with pytest.raises(InputError, match="no complete cycle"):
        shift_without(project, project.study.trials[0], "R_SOL")


def test_the_labs_limits_are_kept():
    assert lab_limits() == Limits()
    set_lab_limits(Limits(mains_percent=22.5))
    assert lab_limits() == Limits(mains_percent=22.5)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"mains = 3", "no limit “mains”"),
        (b"mains_percent = 300", "from 2 to 100"),
        (b"mains_percent = nan", "from 2 to 100"),
        (b'mains_percent = "5"', "from 2 to 100"),
        (b"mains_percent: 5", "not a TOML file"),
        (b"\xff\xfem\x00", "UTF-8"),
    ],
)
def test_bad_limits_are_explained(tmp_path, content, words):
    (tmp_path / "ours.toml").write_bytes(content)
    with pytest.raises(InputError, match=f"ours.toml.*{words}"):
        read_limits(tmp_path / "ours.toml")


def test_a_dead_side_is_named_in_the_headline_and_lacks_signal():
    rng = np.random.default_rng(0)
    both = simulate_gait(strides=4).recording

    def screened(dead):
        channels = [replace(c, samples=faults.ticking(c.samples, rng)) if dead(c) else c for c in both.emg]
        study = visit(replace(both, channels=tuple(channels))).study
        return screen(study, study.trials[0])

    left, right = ([c.key for c in both.emg if c.side == side] for side in ("left", "right"))
    screening = screened(lambda c: c.side == "left")
    assert screening.headline == "8 of 16 channels usable; no signal on the left"
    assert (screening.lacks_signal(left), screening.lacks_signal(right)) == (True, False)
    assert screened(lambda c: True).headline == "0 of 16 channels usable; no signal in any channel"
    assert screened(lambda c: c.key in left[2:]).lacks_signal(left)
    assert not screened(lambda c: c.key in left[:3]).lacks_signal(left)
