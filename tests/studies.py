"""Small simulated studies for tests."""

from dataclasses import replace

import numpy as np

from emgsynergy_gui.analysis.recipe import Recipe
from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.examples import write_recording
from emgsynergy_gui.workflow.importing.trials import make_trial

QUICK = Recipe().with_choices(factorization={"restarts": 3, "highest_rank": 5})


def with_recording(project, recording, **labels):
    trial = replace(make_trial(project, recording), order=len(project.study.trials) + 1, **labels)
    return project.with_study(replace(project.study, trials=(*project.study.trials, trial)))


def walking_project(subjects=("Ann",), trials=1, recipe=QUICK, **gait):
    project = Project(Study(recipe=recipe))
    for seed, subject in enumerate(np.repeat(subjects, trials).tolist()):
        walk = simulate_gait(**{"strides": 6, "name": f"walk{seed + 1}", "seed": seed, **gait})
        project = with_recording(project, walk.recording, subject=subject)
    return project


def edited(project, trial, **changes):
    return project.with_study(project.study.with_trials([trial.id], lambda t: replace(t, **changes)))


def write_walk(path, seed=0, **gait):
    """A CSV whose cycles come from its force columns."""
    write_recording(simulate_gait(**{"strides": 6, "seed": seed, **gait}).recording, path)
    return path


def with_empty_column(path, label):
    _, header, *rows = path.read_text(encoding="utf-8-sig").splitlines()
    path.write_text("\n".join([f"{header},{label}", *(f"{row}," for row in rows)]) + "\n", encoding="utf-8")
    return path
