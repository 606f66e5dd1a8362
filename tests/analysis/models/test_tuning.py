from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.factorization.matching import match
from emgsynergy_gui.analysis.models.tuning import cosine_tuning, span_a_circle, stated_angles
from emgsynergy_gui.reports.figures.tuning import tuning_section
from emgsynergy_gui.workflow.examples import project_from_simulation, simulate
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from emgsynergy_gui.workflow.synergies.tuning import directional_tuning

DEGREES = np.arange(48) * 45.0 % 360


def test_a_cosine_comes_back_and_noise_is_significant_as_often_as_it_should_be():
    fit = cosine_tuning(DEGREES, 2 + 0.5 * np.cos(np.radians(DEGREES - 350)))
    assert (fit.mean, fit.depth, fit.preferred_deg, fit.r2) == pytest.approx((2, 0.5, 350, 1))
    noise = np.random.default_rng(0).lognormal(0, 0.3, (1000, 48))
    assert 0.03 < np.mean([cosine_tuning(DEGREES, each).p < 0.05 for each in noise]) < 0.07


@pytest.mark.parametrize(
    ("labels", "degrees"),
    [
        (["0", "120", "-120"], [0, 120, 240]),
        (["22,5°", "45 deg"], [22.5, 45]),
        (["N", "SW"], [90, 225]),
        (["left", "forward"], [180, 90]),
        (["1", "2", "8"], None),
        (["up", "forward"], None),
        (["positive", "negative"], None),
    ],
)
def test_only_labels_that_state_an_angle_give_one(labels, degrees):
    found = stated_angles(labels)
    assert (found if found is None else found.tolist()) == degrees


def test_out_and_back_along_a_line_has_no_tuning():
    assert span_a_circle(DEGREES)
    assert not span_a_circle(np.arange(48) * 180.0 + np.random.default_rng(0).normal(0, 6, 48))


@pytest.mark.parametrize("labelled", [True, False])
def test_the_centre_out_example_gives_its_planted_tuning_from_labels_or_from_the_hand(labelled):
    simulated = simulate("centre_out", seed=int(labelled))
    project = project_from_simulation(simulated)
    if not labelled:
        unlabelled = lambda t: replace(t, events=tuple(replace(e, direction="") for e in t.events))  # noqa: E731
        project = project.with_study(
            project.study.with_trials([t.id for t in project.study.trials], unlabelled)
        )
    analyse_study(project)
    for result, truth in zip(current_results(project), simulated.truth["planted"], strict=True):
        _, order, cosines = match(np.array(truth["weights"]), result.fit().weights)
        assert result.rank == 4 and cosines.min() > 0.95
        assert not any("not repeats" in note for note in result.notes) or not labelled
        tuning = directional_tuning(project, result)
        missed = np.array([tuning.fits[k].preferred_deg for k in order]) - truth["preferred_deg"]
        assert abs((missed + 180) % 360 - 180).max() < 15 and all(map(tuning.is_tuned, order))
        assert all(plot.polar for plot in tuning_section(project, result).blocks[0].rows[0])
