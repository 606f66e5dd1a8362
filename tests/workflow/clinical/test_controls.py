import json
from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.project.study import Study, Trial
from emgsynergy_gui.workflow.clinical.against_controls import against_controls
from emgsynergy_gui.workflow.clinical.findings import project_findings
from emgsynergy_gui.workflow.clinical.references import load_reference, make_reference
from emgsynergy_gui.workflow.clinical.visits import occasions_of
from emgsynergy_gui.workflow.importing.labelling import visit_dates
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import QUICK, edited, walking_project

PATIENT = "Simulated patient"


def with_reference(project, text):
    analyse_study(project)
    return project.with_study(replace(project.study, reference=text))


def test_a_synergy_keeps_its_colour_across_legs_and_visits(clinic):
    styles = [style for one in occasions_of(clinic, PATIENT) for leg in one.legs for style in leg.styles]
    assert (
        len({(style.name, style.color_index) for style in styles})
        == len({style.name for style in styles})
        == 5
    )


def test_controls_left_out_of_their_own_reference_average_100(clinic):
    found = [against_controls(clinic, r) for r in current_results(clinic) if r.labels.group == "Control"]
    assert all(one.is_control and one.people == 7 for one in found)
    scores = [one.walk_dmc for one in found]
    assert np.mean(scores) == pytest.approx(100, abs=2)
    assert np.std(scores) == pytest.approx(10, abs=4)


def test_in_the_example_only_the_patients_right_leg_has_findings(clinic):
    assert {(one.labels.subject, one.labels.side) for one in project_findings(clinic)} == {(PATIENT, "right")}


def test_walk_dmc_is_recomputed_on_the_muscles_in_common(clinic):
    project = walking_project()
    trial = project.study.trials[0]
    project = edited(project, trial, channels=tuple(c for c in trial.channels if c.key != "L_SOL"))
    project = with_reference(project, clinic.study.reference)
    left = current_results(project)[0]

    def tvaf1(result):
        values = result.envelopes.with_muscles([muscle.identity for muscle in left.envelopes.muscles]).values
        return np.linalg.svd(values, compute_uv=False)[0] ** 2 / (values**2).sum()

    controls = [tvaf1(result) for result in current_results(clinic) if result.labels.group == "Control"]
    expected = 100 + 10 * (np.mean(controls) - tvaf1(left)) / np.std(controls, ddof=1)
    assert against_controls(project, left).walk_dmc == pytest.approx(expected, abs=0.01)


def test_controls_that_were_processed_otherwise_are_refused_with_the_difference(clinic):
    project = walking_project(recipe=QUICK.with_choices(smoothing={"cutoff_hz": 4}))
    project = with_reference(project, clinic.study.reference)
    refusal = against_controls(project, current_results(project)[0])
    assert "4 Hz butterworth, order 4 here, 10 Hz" in refusal.cause


def test_two_legs_with_no_sides_get_no_names_and_no_score(clinic):
    project = walking_project()
    trial = project.study.trials[0]
    project = edited(project, trial, channels=tuple(replace(c, side=None) for c in trial.channels))
    ((leg,),) = (one.legs for one in occasions_of(with_reference(project, clinic.study.reference), "Ann"))
    assert all(style.name.startswith("Synergy ") for style in leg.styles)
    assert "not the muscles of one leg" in leg.refusal.cause


def test_a_reference_holds_no_identities_and_says_that_it_is_simulated(clinic):
    controls = [result for result in current_results(clinic) if result.labels.group == "Control"]
    text = make_reference(clinic, controls, "Adults")
    assert not any(
        word in text for word in ("control 1", "Visit", "walk_1", "L_TA", controls[0].trial_ids[0])
    )
    project = clinic.with_study(replace(clinic.study, reference=text))
    assert against_controls(project, controls[0]).title == "Adults (simulated)"
    with pytest.raises(InputError, match="at least 3 people, and 2"):
        make_reference(clinic, controls[:4], "Few")


def test_a_damaged_reference_file_is_named(clinic, tmp_path):
    content = json.loads(clinic.study.reference)
    content["legs"][0]["products"].pop()
    for text in (json.dumps(content), "", "[" * 5000):
        (tmp_path / "norms.json").write_text(text, encoding="utf-8")
        with pytest.raises(InputError, match=r"norms\.json is not a reference set"):
            load_reference(tmp_path / "norms.json")


@pytest.mark.parametrize(
    "visits",
    [
        [("Visit 2", ""), ("Visit 10", "")],
        [("Pre-op", ""), ("After", "")],
        [("30.01.2024", ""), ("02.03.2024", "")],
        [("Visit 2", "2023-05-01"), ("Visit 1", "2024-01-01")],
    ],
)
def test_visits_are_put_in_order_of_time(visits):
    trials = tuple(
        Trial(name, name, "", (), subject="A", visit=name, recorded_on=day) for name, day in visits
    )
    assert list(visit_dates(Study(trials[::-1]), "A")) == [name for name, _ in visits]
