from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.progress import Cancelled
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.project.planning import plan
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.synergies import running
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import QUICK, edited, walking_project, with_recording


def analysed(project, **options):
    analyse_study(project, **options)
    return current_results(project)


def test_each_leg_is_cut_by_its_own_cycles():
    walk = simulate_gait(strides=7)
    left, right = analysed(with_recording(Project(Study(recipe=QUICK)), walk.recording))
    for result, side in ((left, "left"), (right, "right")):
        planted = [cycle.start_s for cycle in walk.cycles if cycle.side == side]
        assert result.labels.side == side
        assert [episode.cycle.start_s for episode in result.envelopes.episodes] == pytest.approx(planted)
        assert {muscle.label[0] for muscle in result.envelopes.muscles} == {side[0].upper()}
        soleus = [muscle.muscle for muscle in result.envelopes.muscles].index("soleus")
        assert result.envelopes.by_cycle().mean(axis=0)[soleus].argmax() == pytest.approx(42, abs=5)


def test_channels_with_no_side_say_which_foot_cut_them_until_it_is_confirmed():
    project = walking_project()
    trial = project.study.trials[0]
    channels = tuple(replace(c, side=None) for c in trial.emg if c.side == "left")
    project = edited(project, trial, channels=channels)
    (guessed,) = analysed(project)
    assert guessed.cut_by == "right"
    assert any("cut by the right foot" in note for note in guessed.notes)
    (confirmed,) = analysed(edited(project, trial, unsided_foot="left"))
    assert (confirmed.cut_by, confirmed.notes) == ("left", ())


def test_only_what_changed_is_out_of_date_and_recomputed():
    project = walking_project(("Ann", "Bob"))
    before = {result.labels: result.key for result in analysed(project)}
    bob = project.study.trials[1]
    project = edited(project, bob, events=tuple(e for e in bob.events if e.side != "left" or e.time_s < 6))
    (stale,) = project.pending_units
    assert (stale.labels.subject, stale.labels.side) == ("Bob", "left")
    assert project.result(stale) is None
    assert project.outdated_result(stale).key == before[stale.labels]
    stored = project.store.serial
    assert len(analysed(project)) == 4
    assert project.store.serial == stored + 1


def test_renaming_a_subject_keeps_the_results_and_changing_the_recipe_does_not():
    project = walking_project()
    analyse_study(project)
    renamed = edited(project, project.study.trials[0], subject="Eve")
    assert [result.labels.subject for result in current_results(renamed)] == ["Eve", "Eve"]
    reseeded = replace(project.study, recipe=QUICK.with_choices(factorization={"seed": 1}))
    assert current_results(project.with_study(reseeded)) == []


@pytest.mark.parametrize("people", [2, 3])  # few batches are shared out by unit, more by batch
def test_results_do_not_depend_on_the_number_of_workers(people):
    alone, shared = (analysed(walking_project(tuple("ABC"[:people])), workers=n) for n in (1, 2))
    assert len(alone) == 2 * people
    for one, other in zip(alone, shared, strict=True):
        assert one.rank == other.rank
        assert np.array_equal(one.fit().weights, other.fit().weights)


def test_a_trial_with_no_cycles_is_named_and_the_rest_are_analysed():
    project = walking_project(("Ann", "Bob"))
    project = edited(project, project.study.trials[0], events=())
    assert {result.labels.subject for result in analysed(project)} == {"Bob"}
    assert [problem.headline for problem in project.problems] == ["walk1 has no complete cycle."]


def test_an_unexpected_error_in_one_result_is_raised_after_the_others_are_kept(monkeypatch):
    real = running.factorize_prepared
    monkeypatch.setattr(
        running, "factorize_prepared", lambda p: 1 / 0 if p.labels.subject == "Ann" else real(p)
    )
    project = walking_project(("Ann", "Bob"))
    with pytest.raises(ZeroDivisionError):
        analyse_study(project, workers=1)
    assert [result.labels.subject for result in current_results(project)] == ["Bob", "Bob"]


def test_cancelling_keeps_what_had_finished():
    project = walking_project(("Ann", "Bob"))

    def cancel_after_one(done, words):
        if project.store.serial:
            raise Cancelled

    with pytest.raises(Cancelled):
        analyse_study(project, cancel_after_one, workers=1)
    assert (len(current_results(project)), len(project.pending_units)) == (1, 3)


def test_trials_pool_on_the_muscles_that_they_share_whatever_their_order():
    first, second = (simulate_gait({"right": gait_synergies()}, strides=6, seed=s).recording for s in (0, 1))
    shuffled = replace(second, channels=tuple(c for c in second.channels[::-1] if c.label != "R_RF"))
    pooled = with_recording(with_recording(Project(Study(recipe=QUICK)), first), shuffled)
    (result,) = analysed(pooled)
    assert [(c.key, c.reason) for c in result.left_out] == [("R_RF", "not recorded in every trial")]
    cycles = result.envelopes.by_cycle()
    for row in range(7):
        assert np.corrcoef(cycles[:6, row].mean(axis=0), cycles[6:, row].mean(axis=0))[0, 1] > 0.85


def test_millivolts_and_volts_pool_on_one_scale():
    recording = simulate_gait({"right": gait_synergies()}, strides=6).recording
    factor = {"V": 1, "mV": 1e-3, "µV": 1e-6}[recording.emg[0].unit]
    rescaled = tuple(
        replace(c, samples=c.samples * factor * 1e6, unit="uV") if c.role == "emg" else c
        for c in recording.channels
    )
    project = with_recording(Project(Study(recipe=QUICK)), recording)
    (result,) = analysed(with_recording(project, replace(recording, channels=rescaled)))
    cycles = result.envelopes.by_cycle()
    assert cycles[6:] == pytest.approx(cycles[:6], abs=1e-4)


def test_visits_and_conditions_each_get_their_own_result():
    project = walking_project(trials=3)
    _, second, third = project.study.trials
    project = edited(edited(project, second, visit="Later"), third, condition="Fast")
    found = {(unit.labels.visit, unit.labels.condition) for unit in plan(project.study).units}
    assert found == {("", ""), ("Later", ""), ("", "Fast")}


def test_few_muscles_and_cycles_are_warned_of():
    recording = simulate_gait({"right": gait_synergies()}, strides=3).recording
    few = replace(recording, channels=recording.emg[:4])
    (result,) = analysed(with_recording(Project(Study(recipe=QUICK)), few))
    assert "only 4 muscles" in " ".join(result.cautions)
    assert "only 3 cycles" in " ".join(result.cautions)
