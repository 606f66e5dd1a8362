import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from scipy.io import savemat

from emgsynergy_gui.project.people import person_of, visit_date
from emgsynergy_gui.views.dialogs.import_options import ImportOptionsDialog
from tests.importers.bids_writer import write_dataset
from tests.importers.text_samples import lines

NOISE = np.random.default_rng(0).normal(0, 0.1, (4, 2000)).round(4)


@pytest.fixture
def asking(qtbot, window):
    """Waits for the dialog to show these words about its trial reading."""

    def wait(words):
        def found():
            dialogs = window.findChildren(ImportOptionsDialog)
            return [d for d in dialogs if d.isVisible() and words in d.outcome.label.text()]

        qtbot.waitUntil(lambda: bool(found()), timeout=60_000)
        return found()[0]

    return wait


def type_into(qtbot, box, text):
    box.selectAll()
    qtbot.keyClicks(box, text)


def click(qtbot, button):
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=QPoint(8, button.height() // 2))


def test_one_rate_serves_the_files_with_the_same_columns(qtbot, window, settle, asking, tmp_path):
    for number, names in enumerate(("TA,SOL", "TA,SOL", "VL,RF")):
        (tmp_path / f"walk{number}.csv").write_text(
            f"{names}\n" + lines(*NOISE[number : number + 2]), encoding="utf-8"
        )
    window.flow.take([tmp_path])
    dialog = asking("2.00 s at 1000 Hz")
    assert dialog.headline.text() == "walk0.csv does not state its sampling rate."
    assert dialog.preview.item(0, 1).text() == "SOL"
    assert dialog.for_all.isVisible() and "the other file" in dialog.for_all.text()
    type_into(qtbot, dialog.fields["rate_hz"], "2000")
    click(qtbot, asking("1.00 s at 2000 Hz").import_button)

    dialog = asking("VL, RF")
    assert not dialog.for_all.isVisible()
    click(qtbot, dialog.skip_button)
    settle()
    assert [(t.name, t.emg[0].rate_hz) for t in window.session.study.trials] == [
        ("walk0.csv", 2000),
        ("walk1.csv", 2000),
    ]


def test_picking_a_mat_variable(qtbot, window, settle, asking, tmp_path):
    labels = np.array(["R_TA", "R_SOL"], dtype=object)
    savemat(
        tmp_path / "walk.mat", {"rest": NOISE.T, "walk": {"data": NOISE[:2].T, "labels": labels}, "fs": 1000}
    )
    window.flow.take([tmp_path / "walk.mat"])
    picker = asking("R_TA, R_SOL").fields["variable"]
    assert picker.isVisible() and picker.itemText(1) == "rest  (2,000 samples × 4 channels)"
    qtbot.keyClick(picker, Qt.Key.Key_Down)
    asking("Channels (4)")
    qtbot.keyClick(picker, Qt.Key.Key_Up)
    dialog = asking("R_TA, R_SOL")
    assert dialog.preview.horizontalHeaderItem(1).text() == "R_SOL"
    click(qtbot, dialog.import_button)
    settle()
    assert [channel.muscle for channel in window.session.study.trials[0].emg] == [
        "tibialis_anterior",
        "soleus",
    ]


def test_envelopes_are_offered_as_cycles_and_each_file_may_be_asked(qtbot, window, settle, asking, tmp_path):
    for number in (0, 1):
        (tmp_path / f"s{number}.csv").write_text(
            "TA,SOL\n" + lines(*np.abs(NOISE[number : number + 2, :303])), encoding="utf-8"
        )
    window.flow.take([tmp_path])
    dialog = asking("Cycles: 3")
    assert not dialog.fields["rate_hz"].isVisible()
    type_into(qtbot, dialog.cycle_rows, "100")
    assert not asking("not whole cycles of 100").import_button.isEnabled()
    type_into(qtbot, dialog.cycle_rows, "101")
    click(qtbot, dialog.for_all)
    click(qtbot, asking("Cycles: 3").import_button)

    dialog = asking("Cycles: 3")
    assert dialog.headline.text().startswith("s1.csv")
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    settle()
    assert [(trial.name, trial.points_per_cycle) for trial in window.session.study.trials] == [
        ("s0.csv", 101)
    ]


def test_choosing_the_axes_of_epochs(qtbot, window, settle, asking, tmp_path):
    savemat(tmp_path / "reach.mat", {"emg": np.stack([NOISE[:3], NOISE[1:]], axis=2), "fs": 1000})
    window.flow.take([tmp_path / "reach.mat"])
    dialog = asking("This makes 2 trials")
    assert dialog.headline.text() == "reach.mat does not say which axis holds the channels."
    qtbot.keyClick(dialog.fields["variable"], Qt.Key.Key_Down)
    click(qtbot, asking("This makes 3 trials").import_button)
    settle()
    assert [(t.name, len(t.emg)) for t in window.session.study.trials] == [
        (f"reach.mat (epoch {number})", 2) for number in (1, 2, 3)
    ]


def test_a_bids_dataset_needs_no_question(window, settle, tmp_path):
    write_dataset(root := tmp_path / "walks")
    (root / "derivatives").mkdir()
    write_dataset(root / "derivatives/filtered", ("01",))
    window.flow.take([root])
    settle()
    study = window.session.study
    assert [(t.subject, t.group, t.visit, t.condition, len(t.emg), len(t.events)) for t in study.trials] == [
        ("sub-01", "stroke", "pre", "walk", 3, 4),
        ("sub-02", "control", "pre", "walk", 3, 4),
    ]
    person = person_of(study, "sub-01")
    assert (person.affected_side, person.diagnosis, person.birth_year) == ("left", "Stroke", 1960)
    assert visit_date(study, "sub-01", "pre") == "2024-02-15"
