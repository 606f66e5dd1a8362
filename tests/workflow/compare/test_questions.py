"""The two general questions, what each question needs, and the real recordings."""

import json
from dataclasses import replace

import numpy as np
import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.factorization.matching import match
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.compare.registry import QUESTIONS, answer_question, filled_form
from emgsynergy_gui.workflow.importing.import_files import import_files
from tests.studies import QUICK, edited, with_recording
from tests.workflow.compare.planted import lead, rows, texts

USUAL = gait_synergies(8, np.random.default_rng(0))


def study_of(*walks):
    """Each walk is (synergies, labels)."""
    project = Project(Study(recipe=QUICK.with_choices(rank={"rule": "overall", "overall": 0.95})))
    for seed, (synergies, labels) in enumerate(walks):
        walk = simulate_gait({"right": synergies}, strides=6, seed=seed, name=f"walk{seed}")
        project = with_recording(project, walk.recording, **labels)
    return project


@pytest.fixture(scope="module")
def visits():
    later = replace(USUAL, activations=np.roll(USUAL.activations, 5, axis=1))
    project = study_of((USUAL, {"visit": "Before"}), (later, {"visit": "After"}))
    yield project
    project.store.close()


def test_alike_matches_the_synergies_and_measures_their_delay(visits):
    answer = answer_question(visits, "alike")
    assert lead(answer).startswith(
        "Before and After each have 4 synergies; their weights are more alike than"
    )
    pairs = rows(answer, "Similarity of each pair")
    assert min(pair["Weight similarity"] for pair in pairs) > 0.97
    assert [pair["Delay in After (% of gait cycle)"] for pair in pairs] == pytest.approx([5] * 4, abs=1.1)
    for row in rows(answer, "One reconstructed"):
        assert row["By chance (%)"] < row["VAF (%)"] <= row["With its own weights (%)"]


def test_a_muscle_missing_from_one_side_is_left_out_by_name(visits):
    trial = visits.study.trials[1]
    fewer = edited(visits, trial, channels=trial.with_channel(trial.emg[0].key, use=False).channels)
    (warning,) = (w for w in texts(answer_question(fewer, "alike", {"rank": 3}), "point") if "Left out" in w)
    assert "Tibialis anterior" in warning and "After" in warning


def test_typical_says_who_lacks_which():
    merged = replace(USUAL, weights=USUAL.weights[:, :3], activations=USUAL.activations[:3])
    project = study_of((USUAL, {"subject": "Ann"}), (merged, {"subject": "Bo"}), (USUAL, {"subject": "Cy"}))
    keep_all = [
        replace(t, channels=tuple(replace(c, use=True) for c in t.channels)) for t in project.study.trials
    ]
    recipe = project.study.recipe.with_choices(amplitude={"method": "none"})
    answer = answer_question(
        project.with_study(replace(project.study, trials=tuple(keep_all), recipe=recipe)), "typical"
    )
    assert [row["Who lacks it"] for row in rows(answer, "Clusters")] == ["", "", "", "Bo"]
    assert "4 synergies are typical of these 3 people" in lead(answer)
    project.store.close()


def test_a_trial_without_cycles_is_named(visits):
    broken = edited(visits, visits.study.trials[1], events=())
    assert "walk1 has no complete cycle" in texts(answer_question(broken, "sensitivity"), "point")[0]
    alone = replace(broken.study, trials=broken.study.trials[1:])
    assert "walk1 has no complete cycle" in filled_form(alone, "alike").missing.cause


@pytest.mark.parametrize("method", QUESTIONS)
def test_each_question_says_what_is_missing(method, visits):
    assert "no trials" in filled_form(Study(), method).missing.headline
    missing = filled_form(replace(visits.study, trials=visits.study.trials[:1]), method).missing
    if method in ("sensitivity", "models"):  # one person is enough
        assert missing is None
    else:
        assert "needs" in missing.headline and "Label trials" in missing.remedy


@pytest.mark.parametrize("method", ["complementary", "sensitivity", "shared", "timing-weights"])
def test_the_papers_questions_work_on_an_ordinary_study_with_awkward_labels(method, visits):
    project = visits
    for trial, visit in zip(visits.study.trials, ("", "<b>{a}, b"), strict=True):
        project = edited(project, trial, subject="=Zoë {0}", visit=visit)
    seen = []
    answer = answer_question(project, method, progress=lambda done, _: seen.append(done))
    assert {measure.subject for measure in answer.measures} == {"=Zoë {0}"}
    assert len(seen) > 3 and min(seen) >= 0 and max(seen) <= 1
    assert (
        filled_form(project.study, method, json.loads(json.dumps(answer.settings))).values == answer.settings
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"rank": "two"}, "whole number from 0 to 16"),
        ({"rank": 9}, "9 synergies cannot be found in 8 muscles"),
        ({"reference": "During"}, "Choose from: Before; After"),
        ({"others": ""}, "Tick at least one visit"),
        ({"colour": "red"}, "no setting called colour"),
    ],
)
def test_bad_settings_are_refused(visits, settings, words):
    with pytest.raises(InputError, match=words):
        answer_question(visits, "shared", settings)


def imported(paths, labels, **options):
    project = Project(Study(recipe=QUICK))
    trials = import_files(project, sorted(paths), **options).trials
    return project.with_study(
        replace(project.study, trials=tuple(replace(t, **labels(t.name)) for t in trials))
    )


def test_two_real_walks_of_one_person_are_compared(recordings):
    project = imported(
        (recordings / "c3d").glob("child_walk_*"), lambda name: {"visit": f"Visit {1 + ('_b' in name)}"}
    )
    answer = answer_question(project, "alike", {"rank": 3})
    assert answer.title == "How alike: Visit 1 and Visit 2 · Subject 1 · Left"
    for row in rows(answer, "One reconstructed"):
        assert row["By chance (%)"] < row["VAF (%)"] < row["With its own weights (%)"]
    project.store.close()


def test_a_real_cohort_shows_the_classic_synergies_with_another_program_s_weights(recordings):
    paths = (recordings / "treadmill" / "cohort").glob("*.csv")
    project = imported(paths, lambda name: {"subject": name[:6]}, points_per_cycle=200)
    answer = answer_question(project, "typical", {"rank": 5})
    common = " | ".join(row["Main muscles"] for row in rows(answer, "Clusters") if row["People"] >= 7)
    assert all(muscle in common for muscle in ("Vastus", "Soleus", "Tibialis anterior", "Semitendinosus"))
    ours = np.reshape(
        [row["Weight"] for row in rows(answer, "Weights") if row["Person"] == "ID0001"], (5, 13)
    )
    theirs = json.loads((recordings / "treadmill" / "cohort_reference.json").read_text(encoding="utf-8"))[
        "ID0001"
    ]["weights"]
    assert match(ours.T, np.array(theirs))[2].min() > 0.95
    project.store.close()
