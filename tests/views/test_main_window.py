import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QSize, Qt
from PySide6.QtTest import QTest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.charts.chart import PALETTE
from emgsynergy_gui.controllers.faults import log_path
from emgsynergy_gui.controllers.settings import recent_projects
from emgsynergy_gui.project.storage.saving import open_project
from emgsynergy_gui.views.docks import PANELS
from emgsynergy_gui.workflow.synergies import running
from tests.studies import walking_project, write_walk
from tests.views.using import (
    click,
    click_text,
    click_tool,
    drop,
    open_dialog,
    pixels_of,
    show_project,
    will_save_to,
    words_in,
)


def test_from_real_recordings_to_a_pdf_and_a_project_that_outlives_them(
    window, settle, recordings, tmp_path, monkeypatch
):
    folder = tmp_path / "Données"
    folder.mkdir()
    walks = sorted(recordings.glob("c3d/child_walk_*"))
    drop(window, [shutil.copyfile(path, folder / path.name) for path in walks])
    settle()
    assert window.docks.current == "electrodes"
    click_tool(window, "analyse")
    settle()
    overview = window.panel("synergies").overview
    assert [side.title.text() for side in overview.sides] == ["Left", "Right"]
    for side in overview.sides:
        assert all(pixels_of(side.chart, color) > 300 for color in PALETTE[:3])
    assert pixels_of(overview.curves, "#D55E00") > 20

    will_save_to(monkeypatch, tmp_path / "report.pdf")
    click_tool(window, "export")
    settle()
    click_text(open_dialog(window), "Save PDF…")
    settle()
    assert "Push-off" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()

    click(overview.curves.canvas, overview.curves.canvas.position_of(1, 0, 3, 80))
    settle()
    before = [(side.rank.value(), side.result.fit().weights) for side in overview.sides]
    assert before[1][0] == 3 and window.isWindowModified()
    will_save_to(monkeypatch, tmp_path / "visit.emgsyn")
    window.commands["save"].trigger()
    settle()
    assert not window.isWindowModified() and window.windowTitle().startswith("visit")

    window.commands["new"].trigger()
    shutil.rmtree(folder)
    settle()
    click(window.start_page.recent_cards[0])
    settle()
    assert window.docks.current == "synergies"
    for side, (rank, weights) in zip(overview.sides, before, strict=True):
        assert side.rank.value() == rank
        assert np.array_equal(side.result.fit().weights, weights)
        assert pixels_of(side.chart, PALETTE[0]) > 300
    assert len(window.session.project.recording(window.session.study.trials[0]).emg) >= 14


def test_bad_files_are_each_explained_and_the_good_one_loads(window, settle, recordings, tmp_path):
    (tmp_path / "cut.c3d").write_bytes((recordings / "c3d" / "child_walk_a.c3d").read_bytes()[:3000])
    (tmp_path / "empty.csv").touch()
    forces = shutil.copy(recordings / "text" / "opensim_grf.mot", tmp_path / "forces.mot")
    short = write_walk(tmp_path / "short.csv")
    short.write_text("\n".join(short.read_text(encoding="utf-8").splitlines()[:900]), encoding="utf-8")
    drop(
        window,
        [tmp_path / "cut.c3d", tmp_path / "empty.csv", forces, short, write_walk(tmp_path / "good.csv")],
    )
    settle()
    dialog = open_dialog(window)
    assert [trial.name for trial in window.session.study.trials] == ["short.csv", "good.csv"]
    for name in ("cut.c3d", "empty.csv", "forces.mot holds no EMG"):
        assert name in words_in(dialog)
    assert all(problem.remedy for problem in dialog.problems)
    dialog.accept()
    click_tool(window, "analyse")
    settle()
    panel = window.panel("synergies")
    assert "short.csv has no complete cycle" in words_in(panel)
    assert len(panel.results) == 2


def test_the_clinic_example_opens_in_one_click_and_is_nothing_to_save(window, settle):
    click(window.start_page.examples["clinic"])
    settle()
    panel = window.panel("synergies")
    assert "(simulated)" in window.windowTitle() and not window.isWindowModified()
    assert [side.rank.value() for side in panel.overview.sides] == [4, 4]
    assert "walk-DMC" in words_in(panel)
    assert "Visit 2" in panel.chooser.currentText()


@pytest.mark.parametrize("answer", ["Save", "Don’t save", "Cancel"])
def test_closing_with_unsaved_work_asks(window, settle, tmp_path, monkeypatch, answer):
    drop(window, [write_walk(tmp_path / "walk.csv")])
    settle()
    will_save_to(monkeypatch, tmp_path / "kept.emgsyn")
    window.close()
    click_text(open_dialog(window), answer)
    settle()
    assert window.isVisible() == (answer == "Cancel")
    assert recent_projects() == [tmp_path / "kept.emgsyn"] * (answer == "Save")
    if answer == "Save":
        saved = open_project(tmp_path / "kept.emgsyn")
        saved.store.close()
        assert [trial.name for trial in saved.study.trials] == ["walk.csv"]


def test_undoing_an_import_brings_the_start_page_back(window, settle, tmp_path):
    drop(window, [write_walk(tmp_path / "walk.csv")])
    settle()
    assert not window.start_page.isVisible()
    window.commands["undo"].trigger()
    assert window.start_page.isVisible() and not window.commands["analyse"].isEnabled()
    window.commands["redo"].trigger()
    assert not window.start_page.isVisible() and window.commands["analyse"].isEnabled()


def test_cancel_in_the_status_bar_stops_an_analysis(window, settle, qtbot):
    show_project(window, walking_project(tuple("ABCD")), settle)
    click_tool(window, "analyse")
    assert "Finding synergies" in window.status.activity.text()
    click(window.status.cancel)
    settle()
    assert window.session.project.pending_units
    assert window.commands["analyse"].isEnabled() and not window.status.progress.isVisible()


def test_an_unexpected_error_gives_a_dialog_and_a_nameless_log_and_saving_still_works(
    window, settle, faults, tmp_path, monkeypatch
):
    def fail(prepared):
        raise KeyError(prepared.labels.subject)

    show_project(window, walking_project(("Jane Doe",)), settle)
    monkeypatch.setattr(running, "factorize_prepared", fail)
    click_tool(window, "analyse")
    settle()
    assert isinstance(faults.pop(), KeyError)
    assert "Something went wrong" in words_in(open_dialog(window))
    assert "KeyError" in log_path().read_text(encoding="utf-8") and "Jane" not in log_path().read_text(
        encoding="utf-8"
    )
    open_dialog(window).accept()
    will_save_to(monkeypatch, tmp_path / "saved.emgsyn")
    window.commands["save"].trigger()
    settle()
    assert (tmp_path / "saved.emgsyn").exists()


def test_every_panel_fits_the_window_and_has_its_page_in_the_manual(window, settle, qtbot):
    show_project(window, walking_project(), settle)
    window.session.analyse()
    for spec in PANELS[1:]:
        window.commands[f"show_{spec.name}"].trigger()
        settle()
        assert window.docks.current == spec.name
        assert window.minimumSizeHint().width() <= 1366 and window.minimumSizeHint().height() <= 700
        window.commands["manual"].trigger()
        manual = open_dialog(window)
        assert manual.shown_page == spec.name and len(manual.page.toPlainText()) > 500
        QTest.keyClick(manual, Qt.Key.Key_Escape)


@pytest.mark.parametrize(("screen", "fills"), [(QSize(1366, 768), True), (QSize(1920, 1080), False)])
def test_the_window_first_fills_a_small_screen(window, monkeypatch, screen, fills):
    monkeypatch.setattr(window, "screen", lambda: SimpleNamespace(availableSize=lambda: screen))
    window.show_as_last_time()
    assert window.isMaximized() == fills


def test_a_floated_panel_comes_back_when_the_layout_is_reset(window, settle):
    show_project(window, walking_project(), settle)
    window.commands["float"].trigger()
    assert window.docks.by_name["synergies"].isFloating()
    window.commands["reset"].trigger()
    assert not any(dock.isFloating() for dock in window.docks.by_name.values())


def test_the_study_keeps_its_width_from_one_project_to_the_next(window, settle):
    for _ in range(2):
        show_project(window, walking_project(strides=3), settle)
        assert window.docks.by_name["study"].width() < 300
        window.commands["new"].trigger()
        settle()


def test_an_error_s_button_goes_to_the_place_of_its_remedy(window, settle, tmp_path):
    drop(window, [write_walk(tmp_path / "walk.csv")])
    settle()
    window.session.failed.emit(InputError("No cycle.", "", "Words that name no panel.", place="segmentation"))
    click_text(open_dialog(window), "Go to Import and segmentation")
    settle()
    assert window.docks.current == "segmentation"
