"""What the headlines claim, on small studies from raw EMG. The benchmark measures how often."""

import numpy as np
import pytest

from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.charts.chart import Chart
from emgsynergy_gui.charts.section import section_from_json
from emgsynergy_gui.project.people import with_person, with_visit
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.compare.registry import answer_question, filled_form, is_up_to_date
from emgsynergy_gui.workflow.synergies.names_and_colours import synergy_styles
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import QUICK, edited, walking_project, with_recording
from tests.workflow.compare import null_studies as studies
from tests.workflow.compare.planted import lead, opened, rows, texts


def answered(simulated, method, settings=None):
    with opened(simulated) as project:
        return answer_question(project, method, settings)


def before_and_after(change=studies.unchanged, **design):
    return studies.before_and_after(np.random.default_rng(0), change, **design)


def test_one_person_does_not_speak_for_the_group():
    study = before_and_after(studies.earlier, people=3, changed=1, strides=(10, 10))
    answer = answered(study, "timing-weights", {"rank": 4})
    assert "The timing differs in 1 of 3 people" in lead(answer) and answer.finding is False
    assert [row["Who changed"] for row in rows(answer, "How many people")] == ["Nobody", "P0"]


def test_new_electrodes_are_not_taken_for_new_weights():
    study = before_and_after(studies.earlier, people=1, across="visit", trials=4, strides=(4, 4))
    answer = answered(study, "timing-weights", {"rank": 4})
    assert "the timing changed, not the weights" in lead(answer) and answer.finding
    assert "The visits were put on one amplitude scale" in " ".join(texts(answer, "point"))


def test_noise_that_fools_the_papers_rule_is_no_finding():
    study = before_and_after(people=1, later={"noise": 0.15, "unsteady": 0.4})
    answer = answered(study, "complementary")
    assert rows(answer, "Phases")[1]["New synergies"] > 0
    assert "nothing new appears beyond chance" in lead(answer) and not answer.finding


@pytest.mark.parametrize("method", ["alike", "complementary", "shared", "timing-weights"])
def test_too_few_cycles_are_not_taken_for_no_change(method):
    answer = answered(before_and_after(studies.with_new_synergy, people=1, strides=(2, 2)), method)
    assert "too few cycles to tell" in lead(answer) and not answer.finding


def test_groups_get_equal_cycle_counts_and_the_notes_take_one_line():
    study = studies.two_groups(np.random.default_rng(0), strides=(3, 6), people=2)
    with opened(study) as project:
        trial = project.study.trials[0]
        fewer = edited(project, trial, channels=trial.with_channel(trial.emg[0].key, use=False).channels)
        answer = answer_question(fewer, "sensitivity", {"ranks": "2"})
    assert texts(answer, "point")[0].startswith("Everyone's first 3 cycles are used")
    _, folded, figure, *_ = section_from_json(answer.content).blocks
    assert folded.text.startswith("2 notes on the data") and isinstance(figure, Chart)


def test_affected_legs_are_taken_together_and_the_answer_follows_the_records():
    project = walking_project(("Ann", "Bo", "Cy"), strides=3)
    study = with_person(with_person(project.study, "Ann", affected_side="left"), "Bo", affected_side="right")
    for side, legs in (("affected", ["left", "right"]), ("less affected", ["right", "left"])):
        settings = {"side": side, "others_side": "right", "rank": 4}
        answer = answer_question(project.with_study(study), "typical", settings)
        used = {measure.subject: measure.side for measure in answer.measures}
        assert [used[name] for name in ("Ann", "Bo", "Cy")] == [*legs, "right"]
        assert answer.title.endswith(f"{side} side") and "(Cy): right" in texts(answer, "point")[-1]
    assert is_up_to_date(study, answer)
    assert not is_up_to_date(with_person(study, "Bo", affected_side="left"), answer)
    project.store.close()


@pytest.fixture(scope="module")
def post_then_pre():
    project = Project(Study(recipe=QUICK))
    for seed, visit in enumerate(("Post", "Pre")):
        walk = simulate_gait({"right": studies.person(None)}, strides=5, seed=seed, name=visit)
        project = with_recording(project, walk.recording, subject="Ann", visit=visit)
    yield project
    project.store.close()


@pytest.mark.parametrize(
    ("method", "key"), [("complementary", "baseline"), ("shared", "reference"), ("timing-weights", "first")]
)
def test_the_earliest_visit_is_the_baseline(post_then_pre, method, key):
    study = post_then_pre.study
    assert filled_form(study, method).values[key] == "Pre"
    dated = with_visit(with_visit(study, "Ann", "Pre", date="2024-05-01"), "Ann", "Post", date="2024-01-01")
    assert filled_form(dated, method).values[key] == "Post"


def test_alike_uses_the_synergies_panels_names_and_order(post_then_pre):
    project = post_then_pre
    analyse_study(project, workers=1)
    (result,) = (one for one in current_results(project) if one.labels.visit == "Pre")
    answer = answer_question(project, "alike")
    named = [row["Synergy (Pre)"] for row in rows(answer, "Similarity of each pair")]
    assert named == [style.name for style in synergy_styles(project, result)] and "Push-off" in named
    chart = next(block for block in section_from_json(answer.content).blocks if isinstance(block, Chart))
    muscles = chart.rows[-1][0].x.categories
    assert (muscles[0], muscles[-1]) == ("GMed", "Sol")
