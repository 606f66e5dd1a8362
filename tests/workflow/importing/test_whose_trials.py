from dataclasses import replace

import pytest

from emgsynergy_gui.importers.options import DEFAULT_OPTIONS
from emgsynergy_gui.project.people import with_person
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.study import ChannelInfo, Source, Study, Trial, new_id
from emgsynergy_gui.workflow.importing.import_files import with_imported
from emgsynergy_gui.workflow.importing.watched_folder import read_arrival
from emgsynergy_gui.workflow.importing.whose_trials import Placement, arrivals, named_apart, placed
from tests.named_walks import write_named_walk


def trial(path, name="", kg=None, day="", muscle="soleus", **labels):
    folder, _, file = path.rpartition("/")
    channel = ChannelInfo(muscle, muscle, "V", 1000, 0, 1, "emg", muscle, "right")
    stated = {"subject_name": name, "body_mass_kg": kg, "recorded_on": day}
    return Trial(new_id(), file, "", (channel,), (Source(file, folder),), **stated, **labels)


LISTED = with_person(
    Study((trial("/lab/a/walk1.c3d", "DOE, Jane", 60, "2024-01-10", subject="Ann"),)), "Ann", code="K17"
)


@pytest.mark.parametrize(
    ("new", "subject", "visit", "sure"),
    [
        (trial("/lab/a/walk2.c3d", "Jane_Doe", 60, "2024-01-10"), "Ann", "", True),
        (trial("/lab/a/walk2.c3d"), "Ann", "", True),
        (trial("/lab/a/walk2.c3d", "Jane Doe", 61, "2024-06-01"), "Ann", "Visit 2", True),
        (trial("/lab/K17/gait.c3d"), "Ann", "Visit 2", True),
        (trial("/lab/b/gait.c3d"), "Ann", "Visit 2", False),
        (trial("/lab/a/walk2.c3d", "John Doe", 60, "2024-01-10"), "John Doe", "", True),
        (trial("/lab/a/walk2.c3d", kg=90), "Subject 2", "", True),
        (trial("/lab/a/walk2.c3d", muscle="deltoid"), "Subject 2", "", False),
        (trial("/lab/sub-02/ses-03/walk.c3d"), "sub-02", "Visit 3", True),
    ],
)
def test_the_best_guess_follows_the_evidence(new, subject, visit, sure):
    (arrival,) = arrivals(LISTED, [new])
    assert (arrival.guess.subject, arrival.guess.visit, arrival.sure) == (subject, visit, sure)


def test_with_several_people_listed_nobody_is_guessed_without_evidence():
    study = replace(LISTED, trials=(*LISTED.trials, trial("/lab/c/walk1.c3d", subject="Bob")))
    assert arrivals(study, [trial("/lab/b/gait.c3d")])[0].guess.subject == "Subject 3"


def test_files_that_name_different_people_are_set_apart_unless_a_sheet_labelled_them():
    trials = [trial("/a.c3d", "P01"), trial("/b.c3d", "p1"), trial("/c.c3d", "P02"), trial("/d.c3d")]
    apart, (note,) = named_apart(trials, ())
    assert [each.subject for each in apart] == ["P01", "P01", "P02", "Subject 1"]
    assert "2 different people" in note and "name nobody are Subject 1" in note
    assert named_apart(trials, {trials[2].id}) == (trials, [])


def test_a_watched_file_that_is_overwritten_with_someone_elses_walk_is_theirs(tmp_path):
    project = Project()
    for seed, name in enumerate(("Alpha", "Beta")):
        path = write_named_walk(tmp_path / "walk.c3d", seed, name)
        arrived = read_arrival(project, path, DEFAULT_OPTIONS, lambda *_: None)
        project = project.with_study(with_imported(project.study, arrived.trials))
    assert [(t.subject, t.subject_name) for t in project.study.trials] == [
        ("Subject 1", "Alpha"),
        ("Beta", "Beta"),
    ]


def test_files_that_name_nobody_are_not_said_to_name_the_person_in_another_folder():
    found = {a.folder: a for a in arrivals(LISTED, [trial("/x/walk.c3d", "Bob"), trial("/y/gait.csv")])}
    assert found["x"].sure and found["x"].reason.startswith("The files name Bob")
    assert not found["y"].sure and found["y"].reason.startswith("These files do not say whose they are")


@pytest.mark.parametrize(("path", "condition"), [("/lab/a/bare2.c3d", "barefoot"), ("/lab/a/afo1.c3d", "")])
def test_only_the_next_trial_of_a_series_takes_its_condition(path, condition):
    study = Study((trial("/lab/a/bare1.c3d", subject="Ann", condition="barefoot"),))
    (arrival,) = arrivals(study, [trial(path)])
    assert [each.condition for each in placed(study, arrival, Placement("Ann"))] == [condition]
