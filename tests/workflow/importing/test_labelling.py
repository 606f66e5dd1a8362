import pytest

from emgsynergy_gui.analysis.dates import natural_key
from emgsynergy_gui.importers.trial_sheet import SheetRow
from emgsynergy_gui.project.study import Source, Trial
from emgsynergy_gui.workflow.importing.labelling import (
    from_name_parts,
    from_plain_words,
    row_for,
)


def trial_at(folder, name):
    return Trial("id", name, "", (), (Source(name, folder),))


@pytest.mark.parametrize(
    ("folder", "name", "subject", "visit"),
    [
        ("/data", "walk_visit2_a.C3D", "Subject 1", "Visit 2"),
        ("/data/sub-03/ses-01", "walk.c3d", "sub-03", "Visit 1"),
        (r"C:\Lab\Patient 12", "walk 4.c3d", "Patient 12", ""),
        ("/data", "rapid5_revisit3.c3d", "Subject 1", ""),
    ],
)
def test_only_what_a_name_says_outright_becomes_a_label(folder, name, subject, visit):
    trial = from_plain_words(trial_at(folder, name))
    assert (trial.subject, trial.visit) == (subject, visit)


def test_labels_come_from_chosen_pieces_and_a_missing_piece_changes_nothing():
    parts = {"subject": "folder 1", "condition": "word 2", "visit": "word 9"}
    trial = from_name_parts(trial_at("/lab/Müller", "walk_fast_01.c3d"), parts)
    assert (trial.subject, trial.condition, trial.visit) == ("Müller", "fast", "")


def test_a_sheet_row_is_matched_by_folder_where_names_repeat_and_never_guessed():
    rows = [SheetRow(file="ann/walk.c3d", subject="Ann"), SheetRow(file=r"bob\walk.c3d", subject="Bob")]
    assert row_for(trial_at("/lab/bob", "walk.c3d"), rows).subject == "Bob"
    assert row_for(trial_at("/lab/eve", "walk.c3d"), rows) is None


def test_trial_2_sorts_before_trial_10():
    assert sorted(["Trial10", "trial2"], key=natural_key) == ["trial2", "Trial10"]


def test_a_name_from_macos_is_the_name_as_typed():
    trial = trial_at("/lab/Zoe\u0308", "Zoe\u0308.c3d")
    assert from_name_parts(trial, {"subject": "folder 1"}).subject == "Zo\u00eb"
    assert row_for(trial, [SheetRow(file="Zo\u00eb.c3d", group="Control")]).group == "Control"
