from dataclasses import replace

import pytest

from emgsynergy_gui.project.mixed_origins import OTHER_DAYS, difference, mixed_note, origins
from emgsynergy_gui.project.study import Source, Trial


def trials_in(*folders):
    return [Trial(str(n), "walk", "", (), (Source("walk.c3d", folder),)) for n, folder in enumerate(folders)]


@pytest.mark.parametrize(
    ("folders", "visits"),
    [
        ((r"C:\Lab\Doe 2024-03-01", r"C:\Lab\Doe 2024-10-05"), ["2024-03-01", "2024-10-05"]),
        (("/lab/Day 1", "/lab/Day 2"), ["Visit 1", "Visit 2"]),
        (("/lab/doe", "/lab/doe/later"), ["doe", "later"]),
        (("/a/b", "/b/a"), ["Visit b", "Visit a"]),
        (("/lab/pre op", "/lab/op pre"), ["Visit 1", "Visit 2"]),
    ],
)
def test_each_folder_gets_a_visit_of_its_own(folders, visits):
    assert list(origins(trials_in(*folders), "visit").values()) == visits


def test_days_tell_visits_apart_within_a_folder():
    days = ["2024-03-01", "2024-10-05"]
    trials = [replace(t, recorded_on=day) for t, day in zip(trials_in("/lab", "/lab"), days, strict=True)]
    assert mixed_note(trials) == OTHER_DAYS
    assert list(origins(trials, "visit").values()) == days


def test_a_named_visit_may_span_folders():
    assert not mixed_note([replace(trial, visit="Pre") for trial in trials_in("/a", "/b")])


@pytest.mark.parametrize(
    ("folders", "shown"),
    [
        ((r"C:\Lab\Doe\pre op", r"C:\Lab\Roe\post op"), ["Doe/pre op", "Roe/post op"]),
        (("/home/me/Desktop/walks", "/media/stick/gait lab/export"), ["walks", "export"]),
        (("/a/b/c/walks", "/d/e/f/walks"), ["a/b/c", "d/e/f"]),
    ],
)
def test_folders_are_shown_as_paths_as_far_as_they_differ(folders, shown):
    assert difference(trials_in(*folders)) == ("folders", shown)


def test_names_and_then_days_are_shown_before_folders():
    trials = [replace(t, recorded_on=f"2024-03-0{t.id}") for t in trials_in("/a", "/b", "/c")[1:]]
    assert difference(trials) == ("days", ["2024-03-01", "2024-03-02"])
    assert difference([replace(t, subject_name=f"P{t.id}") for t in trials]) == ("people", ["P1", "P2"])
