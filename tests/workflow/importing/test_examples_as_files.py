"""An example's folder, imported afresh, gives the trials that the bundled example has."""

import numpy as np
import pytest

from emgsynergy_gui.project.cycles import marked_cycles
from emgsynergy_gui.project.electrodes import screen
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.recipes import read_recipe
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.examples import write_example
from emgsynergy_gui.workflow.importing.import_files import import_files, with_imported
from tests.named_walks import write_named_walk
from tests.project.storage.drives import opened


def described(study, trial):
    return (
        (trial.subject, trial.group, trial.visit, trial.condition, trial.order, trial.simulated),
        [
            (channel.label, channel.unit, channel.role, channel.muscle, channel.side)
            for channel in trial.channels
        ],
        [(event.kind, event.side, event.direction, event.condition) for event in trial.events],
        [cycle.rejected for cycle in marked_cycles(trial)],
        screen(study, trial).headline,
        trial.warnings,
    )


@pytest.mark.parametrize("name", ["electrodes", "reaching"])
def test_the_folder_gives_the_same_labels_channels_events_and_verdicts(tmp_path, name):
    write_example(name, tmp_path)
    fresh = Project(Study(recipe=read_recipe(tmp_path / "recipe.toml")))
    imported = import_files(fresh, [tmp_path])
    study = with_imported(fresh.study, imported.trials, imported.rows)
    assert not imported.problems and not imported.questions
    with opened(tmp_path / "project.emgsyn") as bundled:
        for ours, theirs in zip(study.trials, bundled.study.trials, strict=True):
            assert described(study, ours) == described(bundled.study, theirs)
            times = ([event.time_s for event in trial.events] for trial in (ours, theirs))
            assert np.allclose(*times, rtol=0, atol=1e-5)


def test_a_file_is_not_called_simulated_for_its_name(tmp_path):
    (trial,) = import_files(Project(), [write_named_walk(tmp_path / "simulated_fall.c3d", 0)]).trials
    assert not trial.simulated
