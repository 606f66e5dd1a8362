"""Seeded sequences of what users do, without waiting for the jobs that they start."""

import json
import random
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QDialog

from emgsynergy_gui.project.storage.packing import pack
from emgsynergy_gui.project.storage.saving import open_project
from emgsynergy_gui.views.dialogs.whose_trials import WhoseTrialsDialog
from emgsynergy_gui.views.docks import PANELS
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import walking_project, write_walk
from tests.views.using import drop, show_project, will_save_to


def actions(window, rng, tmp_path):
    session = window.session

    def some_trials():
        return [trial.id for trial in session.study.trials if rng.random() < 0.5]

    def edit(change):
        return lambda: session.edit_trials("Edit", some_trials(), change)

    def command(name):
        return lambda: window.commands[name].trigger()

    def change_recipe():
        recipe = session.study.recipe.with_choices(smoothing={"cutoff_hz": rng.choice([6, 10])})
        session.edit("Recipe", lambda study: replace(study, recipe=recipe))

    walks = [write_walk(tmp_path / f"visit{seed}.csv", seed, strides=3) for seed in (7, 8)]
    return [
        *map(command, ["analyse", "analyse", "undo", "undo", "redo", "remove", "save"]),
        *(command(f"show_{spec.name}") for spec in PANELS[1:]),
        session.jobs.cancel_shown,
        change_recipe,
        lambda: drop(window, [rng.choice(walks)]),
        lambda: session.select(some_trials()),
        lambda: window.panel("synergies").overview.sides[0].choose_rank(rng.randint(1, 5)),
        lambda: window.panel("synergies").tabs.setCurrentIndex(rng.randrange(4)),
        edit(lambda trial: replace(trial, subject=rng.choice(["Ann", "Bob"]))),
        edit(lambda trial: replace(trial, included=not trial.included)),
        edit(lambda trial: replace(trial, events=trial.events[: rng.randrange(12)])),
        edit(lambda trial: trial.with_channel("R_TA", role=rng.choice(["emg", "other"]))),
    ]


@pytest.fixture
def wander(window, settle, qtbot, tmp_path, monkeypatch):
    def run(seed):
        rng = random.Random(seed)
        show_project(window, walking_project(("Ann", "Bob"), strides=4), settle)
        will_save_to(monkeypatch, tmp_path / "study.emgsyn")
        possible = actions(window, rng, tmp_path)
        for _ in range(60):
            rng.choice(possible)()
            qtbot.wait(rng.choice([0, 1, 20]))
            for dialog in window.findChildren(QDialog):
                if isinstance(dialog, WhoseTrialsDialog) and dialog.isVisible():
                    dialog.accept()
                else:
                    dialog.reject()

    return run


@pytest.mark.parametrize("seed", range(3))
def test_whatever_was_done_is_saved_whole_and_can_be_undone(window, settle, wander, tmp_path, seed):
    wander(seed)
    settle()
    session = window.session
    window.commands["save"].trigger()
    settle()
    study, shown = session.study, [(r.key, r.rank) for r in current_results(session.project)]
    session.undo_stack.setIndex(0)
    assert [(trial.name, trial.subject) for trial in session.study.trials] == [
        ("walk1", "Ann"),
        ("walk2", "Bob"),
    ]
    analyse_study(session.project)
    assert len(current_results(session.project)) == 4
    window.close_without_asking()
    saved = open_project(tmp_path / "study.emgsyn")
    assert json.loads(pack(saved.study).text) == json.loads(pack(study).text)
    assert [(r.key, r.rank) for r in current_results(saved)] == shown
    assert all(saved.recording(trial).channels for trial in saved.study.trials)
    saved.store.close()


def test_quitting_while_jobs_run_leaves_no_thread_and_no_unsaved_file(window, wander, home):
    wander(11)
    window.session.analyse()
    threads = [job.thread for job in window.session.jobs.shown if job.thread]
    window.close_without_asking()
    assert threads and not any(thread.is_alive() for thread in threads)
    assert list(home.rglob("*.work")) == []
