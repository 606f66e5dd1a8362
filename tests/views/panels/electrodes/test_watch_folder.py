from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from emgsynergy_gui.controllers import folder_watch
from emgsynergy_gui.importers.options import ReadOptions
from emgsynergy_gui.views.dialogs import import_options
from emgsynergy_gui.workflow.examples import write_recording
from emgsynergy_gui.workflow.importing.watched_folder import NewRecordings
from tests.faulty import unplugged, walk


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "today").mkdir()
    (tmp_path / "today" / "old.csv").write_text("time,TA\n0,1\n0.001,2\n", encoding="utf-8")
    return tmp_path / "today"


@pytest.fixture
def move(until):
    """Windows refuses for the moment in which the watch lists the folder or reads a file in it."""

    def moved(source, target):
        with suppress(PermissionError):
            return source.replace(target)

    return lambda source, target: until(lambda: moved(source, target))


@pytest.fixture
def save(folder, tmp_path, move):
    def save(name, content):
        draft = tmp_path / "draft.csv"
        draft.write_bytes(content) if isinstance(content, bytes) else write_recording(content, draft)
        move(draft, folder / name)

    return save


@pytest.fixture
def panel(window, folder, monkeypatch, settle):
    """Watching, from an empty project."""
    monkeypatch.setattr(folder_watch, "POLL_MS", 60)
    monkeypatch.setattr(folder_watch, "QUIET_S", 0.05)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    window.commands["watch"].trigger()
    settle()
    return window.panel("electrodes")


@pytest.fixture
def until(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=30_000)


def test_a_file_is_complete_once_it_has_stopped_changing():
    old, new, empty = Path("old"), Path("new"), Path("empty")
    arrivals = NewRecordings({old: (5, 1)}, quiet_s=2)
    seen = [(0, 10), (1.5, 20), (3.0, 20), (3.6, 20)]
    ready = [arrivals.complete({old: (5, 1), empty: (0, 1), new: (size, size)}, now) for now, size in seen]
    assert ready == [[], [], [], [new]]
    arrivals.handle(new)
    assert arrivals.complete({new: (20, 20)}, 9) == arrivals.complete({new: (20, 21)}, 10) == []
    assert arrivals.complete({new: (20, 21)}, 12) == [new]


def test_each_new_recording_is_checked_and_shown(window, panel, save, until, qtbot):
    session = window.session
    assert panel.watch_status.isVisible() and panel.watch_status.label.text() == "Watching today"
    save("video.avi", b"not a recording")
    save("walk1.csv", walk(R_TA=unplugged))
    until(lambda: panel.isVisible() and "redo right tibialis anterior" in panel.headline.text())
    session.edit_trials("Label", [session.study.trials[0].id], lambda trial: replace(trial, subject="Ann"))
    save("walk2.csv", walk(seed=1))
    until(lambda: panel.headline.text() == "8 of 8 channels usable")
    labels = [(trial.name, trial.subject, trial.order) for trial in session.study.trials]
    assert labels == [("walk1.csv", "Ann", 1), ("walk2.csv", "Ann", 2)]
    assert not panel.watch_status.problem.isVisible()
    qtbot.mouseClick(panel.watch_status.stop, Qt.MouseButton.LeftButton)
    assert panel.controller.watch.state.folder is None and not panel.watch_status.isVisible()


def test_a_file_that_grows_after_a_pause_replaces_its_trial(window, panel, save, until, tmp_path):
    session = window.session
    write_recording(walk(), tmp_path / "whole.csv")
    lines = (tmp_path / "whole.csv").read_bytes().splitlines(keepends=True)
    save("walk.csv", b"".join(lines[:3000]))
    until(lambda: session.study.trials)
    first = session.study.trials[0]
    session.edit_trials("Note", [first.id], lambda trial: trial.with_channel("R_TA", note="shaved"))
    save("walk.csv", b"".join(lines))
    until(lambda: session.study.trials[0].recording_id != first.recording_id)
    (trial,) = session.study.trials
    info = next(info for info in trial.emg if info.key == "R_TA")
    assert (trial.id, info.note, info.end_s) == (first.id, "shaved", pytest.approx(walk().emg[0].end_s))
    assert len(trial.events) > len(first.events)
    save("copy.csv", b"".join(lines))
    until(lambda: "copy.csv is the same as walk.csv" in panel.notices.watch.label.text())
    assert len(session.study.trials) == 1


def test_damaged_files_and_a_lost_folder_are_told_and_watching_goes_on(
    panel, window, save, move, until, folder
):
    save("walk.c3d", b"\x02\x50" + bytes(40))
    until(panel.watch_status.problem.isVisible)
    assert "walk.c3d" in panel.notices.watch.label.text()
    away = folder.with_name("away")
    move(folder, away)
    until(lambda: panel.watch_status.label.text() == "Cannot reach today")
    move(away, folder)
    save("walk.csv", walk())
    until(lambda: window.session.study.trials)
    assert panel.watch_status.label.text() == "Watching today"


def test_a_missing_rate_is_asked_once(window, panel, save, until, monkeypatch):
    def without_times(seed):
        rows = zip(*(channel.samples[:2000] for channel in walk(seed=seed).emg[:2]), strict=True)
        return ("TA,SOL\n" + "".join(f"{a:.5f},{b:.5f}\n" for a, b in rows)).encode()

    monkeypatch.setattr(import_options, "ask_import_options", lambda *_: ReadOptions(rate_hz=1000))
    save("one.csv", without_times(0))
    until(panel.watch_status.problem.isVisible)
    assert not window.session.study.trials
    panel.watch_status.problem.click()
    save("two.csv", without_times(1))
    until(lambda: len(window.session.study.trials) == 2)
    assert {info.rate_hz for trial in window.session.study.trials for info in trial.emg} == {1000}


def test_another_project_ends_the_watch(window, panel):
    window.commands["new"].trigger()
    assert panel.controller.watch.state.folder is None
