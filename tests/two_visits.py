"""Six simulated people at two visits. At the second, push-off comes later and strides take longer."""

import shutil
from dataclasses import replace
from functools import cache

import numpy as np

from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.synergies.running import analyse_study
from tests.studies import QUICK, with_recording

GROUPS = {"Ann": "Old", "Bo": "Old", "Cy": "Old", "Di": "Young", "Ed": "Young", "Flo": "Young"}
STRIDE_S = dict(zip(GROUPS, (1.3, 1.35, 1.25, 1.0, 1.05, 0.95), strict=True))
STRIDES, DELAY_PERCENT, SLOWING_S = 6, 8, 0.1


@cache
def _saved(folder):
    rng = np.random.default_rng(0)
    project = Project(Study(recipe=QUICK.with_choices(rank={"rule": "fixed", "fixed": 4})))
    for subject, group in GROUPS.items():
        first = gait_synergies(rng=rng)
        later = first.activations.copy()
        later[1] = np.roll(later[1], DELAY_PERCENT)
        for visit, leg in enumerate((first, replace(first, activations=later))):
            stride_s, name = STRIDE_S[subject] + visit * SLOWING_S, f"{subject}{visit + 1}"
            walk = simulate_gait(
                {"right": leg}, strides=STRIDES, stride_s=stride_s, plates=False, name=name, seed=rng
            )
            project = with_recording(
                project, walk.recording, subject=subject, group=group, visit=f"Visit {visit + 1}"
            )
    trials = tuple(replace(trial, order=0) for trial in project.study.trials)
    project = project.with_study(replace(project.study, trials=trials))
    analyse_study(project, workers=1)
    save_project(project, folder / "two_visits.emgsyn")
    project.store.close()
    return folder / "two_visits.emgsyn"


def two_visits(tmp_path_factory):
    """A fresh copy, already analysed."""
    copy = tmp_path_factory.mktemp("study") / "study.emgsyn"
    shutil.copy(_saved(tmp_path_factory.getbasetemp()), copy)
    return open_project(copy)
